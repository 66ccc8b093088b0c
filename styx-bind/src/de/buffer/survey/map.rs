//! Classes the entries that a map takes, which share a class whatever their keys.

use super::*;

impl Site<'_, '_, '_> {
    /// Whether it is worth asking if a flattened map takes the entry, even in a small object.
    pub(super) fn is_unlike_a_field(&self, value: usize) -> bool {
        self.tape[value].size > 1 && !self.text(value - 1).starts_with(char::is_alphabetic)
    }

    /// Marks those of `values` that a flattened map takes as alike, and gives the others.
    pub(super) fn set_apart_entries(
        &mut self,
        object: usize,
        branch: BranchId,
        fact: &Fact,
        values: &[usize],
    ) -> Result<Vec<usize>, Error> {
        if values.is_empty() {
            return Ok(Vec::new());
        }
        let (entries, is_independent) = self.entries_for_a_map(object, values)?;
        self.shared().memory[branch].is_independent = is_independent && fact.is_sole;
        entries.into_iter().for_each(|value| self.mark_alike(value, branch));
        Ok(values.iter().copied().filter(|&value| !self.has(value, ALIKE)).collect())
    }

    pub(super) fn mark_alike(&mut self, value: usize, branch: BranchId) {
        let is_independent = self.shared().memory[branch].is_independent;
        self.notes[value].flags |= if is_independent { ALIKE | INDEPENDENT } else { ALIKE };
    }

    /// Gives an entry of a map the class of those before it that have the same takers. In a large
    /// map, only the first few and each with a new first letter are probed.
    pub(super) fn classify_entry(
        &mut self,
        value: usize,
        branch: BranchId,
        is_map: bool,
        is_large: bool,
    ) -> Result<(), Halt> {
        let key = self.text(value - 1);
        let initial = if is_map { 0 } else { 1 << (key.bytes().next().unwrap_or(0) & 127) };
        let known = &mut self.shared().memory[branch];
        if let [class] = known.alike[..]
            && is_large
            && known.compared >= COMPARED_ENTRIES
            && known.initials & initial == initial
        {
            return self.classify_with_key(value, class, branch);
        }
        (known.compared, known.initials) = (known.compared + 1, known.initials | initial);
        let new = self.shared().memory.new_class();
        self.learn(value, new)?;
        let key_taker = self.key_taker(value)?;
        let memory = &mut self.shared().memory;
        // A later flattened map may take what this one ignores.
        memory[new].fact.take_if(|fact| !is_map && fact.takers.is_empty());
        let Some(fact) = memory[new].fact.clone() else {
            self.leave_in_doubt(value);
            return Ok(());
        };
        let is_same = |&&class: &&ClassId| {
            memory[class].fact.as_ref().is_some_and(|other| other.takers == fact.takers)
        };
        let class = memory[branch].alike.iter().find(is_same).copied().unwrap_or(new);
        if class == new {
            memory[branch].alike.push(new);
        }
        memory[class].is_entry = true;
        memory[class].key_taker = key_taker.or(memory[class].key_taker.take());
        memory[branch].by_key.insert(key.into(), class);
        self.classify_with_key(value, class, branch)
    }

    /// The visitor that refuses the key of `value` as text, if the probe of the value met one.
    fn key_taker(&mut self, value: usize) -> Result<Option<Taker>, Error> {
        let key = self.tape[value - 1];
        if key.mark == 0 {
            return Ok(None);
        }
        let log = self.probe(Frame::Wide(value), &[(value - 1, Reading::Text.on(key))])?.log;
        let refusal = log
            .iter()
            .find(|it| matches!(it.found, Found::Text(_)) && self.subject(it) == Some(value - 1));
        Ok(refusal.map(|refusal| Taker::new(0, refusal)))
    }
}
