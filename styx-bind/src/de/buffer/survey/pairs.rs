//! Checks that keys which are each used are also used together.

use super::*;

impl Site<'_, '_, '_> {
    /// A flattened enum uses only the first key that names a variant, so two keys that are each
    /// used need not be used together.
    pub(super) fn check_pairs(&mut self, object: usize) -> Result<(), Error> {
        let class_of =
            |value: usize| self.notes[value].class.filter(|_| !self.has(value, OWN | ALIKE));
        let fields = children(&self.tape, object).filter_map(|it| Some((it, class_of(it)?)));
        let mut hasher = FixedState::default().build_hasher();
        fields.clone().for_each(|(_, class)| class.hash(&mut hasher));
        let shape = hasher.finish();
        if self.memory().shapes.contains(&shape) {
            return Ok(());
        }
        let mut fields: Vec<(usize, ClassId)> = fields.collect();
        let is_tag = |taker: &Taker| matches!(taker.expects, Expects::Identifier);
        let mut are_all_used = fields.iter().all(|&(value, _)| self.fact(value).is_some());
        fields.retain(|&(value, _)| {
            self.fact(value)
                .is_some_and(|fact| fact.takers.iter().any(|it| !it.is_direct && !is_tag(it)))
        });
        for (index, &(value, class)) in fields.iter().enumerate() {
            let pairs =
                fields[..index].iter().flat_map(|&(_, other)| [(class, other), (other, class)]);
            if pairs.clone().all(|pair| self.shared().memory.pairs.contains(&pair)) {
                continue;
            }
            let (takers, edit) = (
                self.fact(value).map(|it| it.takers.len()),
                (value, Reading::Poison.instead_of(self.tape[value])),
            );
            let mut is_used = false;
            for frame in [Frame::Narrow(object), Frame::Wide(object)] {
                is_used = is_used || Some(self.probe(frame, &[edit])?.takers().len()) >= takers;
            }
            if is_used {
                self.shared().memory.pairs.extend(pairs);
            } else {
                are_all_used = false;
                self.notes[value].class = None;
                self.notes[value].flags |= IN_DOUBT;
            }
        }
        if are_all_used {
            self.shared().memory.shapes.insert(shape);
        }
        Ok(())
    }

    /// The probe of a new entry came after the scalars before it that always pass, and so has shown
    /// that it is used beside them.
    pub(super) fn note_pairs(
        &mut self,
        object: usize,
        value: usize,
        class: ClassId,
    ) -> Result<(), Halt> {
        let Some(fact) = self.fact(value).filter(|fact| !fact.is_own) else { return Ok(()) };
        let ahead: Vec<usize> =
            children(&self.tape, object).filter(|&it| it < value && self.has(it, PASSES)).collect();
        if fact.takers.is_empty() && !ahead.is_empty() {
            // One of them may be why it is not.
            ahead.into_iter().for_each(|other| self.notes[other].flags &= !PASSES);
            self.shared().memory[class].fact = None;
            return self.classify(value, class);
        }
        for other in ahead.into_iter().filter_map(|it| self.notes[it].class).collect::<Vec<_>>() {
            self.shared().memory.pairs.extend([(class, other), (other, class)]);
        }
        let is_simple = |taker: &Taker| {
            matches!(
                taker.expects,
                Expects::Text | Expects::Bool | Expects::Integer(_) | Expects::F64
            )
        };
        if let [first, rest @ ..] = &fact.takers[..]
            && self.tape[value].kind.is_scalar()
            && is_simple(first)
            && rest.iter().all(Taker::is_dynamic)
        {
            self.notes[value].flags |= PASSES;
        }
        Ok(())
    }
}
