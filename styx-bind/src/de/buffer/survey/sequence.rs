//! Classes the elements of a sequence.

use super::*;

impl Site<'_, '_, '_> {
    pub(super) fn visit_sequence(
        &mut self,
        at: usize,
        class: ClassId,
        fact: &Fact,
        around: &mut Vec<usize>,
    ) -> Result<(), Halt> {
        let branch = self.shared().memory.branch(class, b"(");
        let mut is_list = self.is_only(at, fact, |expects| matches!(expects, Expects::List))
            && !self.shared().memory[branch].is_irregular;
        let alike = if fact.is_sole { ALIKE | INDEPENDENT } else { ALIKE };
        if is_list {
            children(&self.tape, at).for_each(|element| self.notes[element].flags |= alike);
        }
        let (mut element, mut index) = (at + 1, 0);
        while element < self.end(at) {
            let compared = self.shared().memory[branch].compared;
            if is_list && (compared.max(1)..COMPARED_ELEMENTS).contains(&index) {
                self.shared().memory[branch].compared = index + 1;
                is_list = self.is_like_first(at + 1, element)?;
                if !is_list {
                    self.shared().memory[branch].is_irregular = true;
                    children(&self.tape, at).for_each(|it| self.notes[it].flags &= !alike);
                }
            }
            let (slot, memory) = (index.min(LONGEST_TUPLE), &mut self.shared().memory);
            let slot = if is_list { 0 } else { slot };
            while memory[branch].alike.len() <= slot {
                let class = memory.new_class();
                memory[branch].alike.push(class);
            }
            let class = memory[branch].alike[slot];
            self.classify(element, class)?;
            self.visit(element, around)?;
            (element, index) = (self.end(element), index + 1);
        }
        Ok(())
    }

    /// Whether an element, where it stands, has no taker that the first lacks.
    fn is_like_first(&mut self, first: usize, element: usize) -> Result<bool, Error> {
        let Some(fact) = self.fact(first) else { return Ok(true) };
        let flags = std::mem::take(&mut self.notes[element].flags);
        let poisoned = Reading::Poison.instead_of(self.tape[element]);
        let mut probe = self.probe(Frame::Narrow(element), &[(element, poisoned)])?;
        if probe.met(Found::Block) {
            probe = self.probe(Frame::Wide(element), &[(element, poisoned)])?;
        }
        self.notes[element].flags = flags;
        let takers = probe.takers();
        Ok(takers.iter().all(|taker| fact.takers.contains(taker))
            && !(takers.is_empty() && probe.is_ok() && !fact.takers.is_empty()))
    }
}
