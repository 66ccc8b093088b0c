//! Classes the entries of an object, by its tags and their keys.

use super::*;

impl Site<'_, '_, '_> {
    pub(super) fn visit_object(
        &mut self,
        at: usize,
        class: ClassId,
        fact: &Fact,
        around: &mut Vec<usize>,
    ) -> Result<(), Halt> {
        let is_map = self.is_only(at, fact, |expects| matches!(expects, Expects::Map));
        let (branch, likely) = loop {
            let branch = self.branch_of(at, class);
            let mut new = self.classify_known_entries(at, branch)?;
            let is_wide = new.len() > MANY_KEYS;
            let is_likely = |value: &mut usize| is_map || is_wide || self.is_unlike_a_field(*value);
            let likely: Vec<usize> = new.extract_if(.., is_likely).collect();
            if is_wide && !is_map {
                // The tags among so many can be looked for only when the rest are out of the way.
                new = self.set_apart_entries(at, branch, fact, &likely)?;
            }
            if new.is_empty() || !self.find_tags(at, (class, branch), fact, &new)? {
                break (branch, if is_wide && !is_map { Vec::new() } else { likely });
            }
        };
        if is_map {
            self.shared().memory[branch].is_independent = fact.is_sole;
            likely.iter().for_each(|&value| self.mark_alike(value, branch));
        }
        // Fields come first, since a flattened map is read after them.
        let mut has_entries = false;
        self.for_each_child(at, |site, value| {
            let is_entry = site.has(value, ALIKE) || likely.binary_search(&value).is_ok();
            has_entries |= is_entry;
            if is_entry {
                Ok(())
            } else {
                site.visit_entry(at, value, (branch, fact), is_map, around)
            }
        })?;
        if has_entries {
            let fields = if is_map {
                Vec::new()
            } else {
                self.set_apart_entries(at, branch, fact, &likely)?
            };
            self.for_each_child(at, |site, value| {
                match site.has(value, ALIKE) || fields.contains(&value) {
                    true => site.visit_entry(at, value, (branch, fact), is_map, around),
                    false => Ok(()),
                }
            })?;
        }
        // A scalar may have been out of reach until the containers before it had their readings.
        let is_unknown = |&value: &usize| {
            self.notes[value].class.is_some_and(|class| self.memory()[class].fact.is_none())
        };
        let late: Vec<usize> = children(&self.tape, at).filter(is_unknown).collect();
        if self.find_tags(at, (class, branch), fact, &late)? {
            return Err(Halt::Again);
        } else if !is_map {
            self.check_pairs(at)?;
        }
        Ok(())
    }

    /// The branch for the object's tags, and for the required fields that it has.
    fn branch_of(&mut self, at: usize, class: ClassId) -> BranchId {
        let mut signature = Vec::new();
        for position in 0..self.shared().memory.required.len() {
            let field = self.shared().memory.required[position];
            if self.entry_named(at, field).is_some() {
                signature.extend([field.as_bytes(), b"\xff"].into_iter().flatten());
            }
        }
        let mut tags = std::mem::take(&mut self.shared().memory[class].tags);
        for Tag { key, texts } in &mut tags {
            let Some(value) = self.entry_named(at, key) else { continue };
            // A tag can be written `t.A` too.
            let text = self.text(value + usize::from(self.tape[value].size == 3));
            let is_data = texts.as_mut().is_some_and(|texts| {
                let is_new = !texts.iter().any(|known| *known == text);
                if is_new && texts.len() < MOST_TAG_TEXTS {
                    texts.push(text.to_string());
                    return false;
                }
                is_new
            });
            let text = if is_data { b"\xfd" } else { text.as_bytes() };
            signature.extend([key.as_bytes(), b"\xfe", text, b"\xff"].into_iter().flatten());
        }
        self.shared().memory[class].tags = tags;
        self.shared().memory.branch(class, &signature)
    }

    fn for_each_child(
        &mut self,
        object: usize,
        mut step: impl FnMut(&mut Self, usize) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let mut value = object + 2;
        while value < self.end(object) {
            if !self.is_directive(value) {
                step(self, value)?;
            }
            value = self.end(value) + 1;
        }
        Ok(())
    }

    fn visit_entry(
        &mut self,
        object: usize,
        value: usize,
        (branch, fact): (BranchId, &Fact),
        is_map: bool,
        around: &mut Vec<usize>,
    ) -> Result<(), Halt> {
        if self.notes[value].class.is_none() && self.has(value, ALIKE) {
            let is_large = is_map || usize::from(self.tape[object].len) > PROBED_KEYS;
            self.classify_entry(value, branch, is_map, is_large)?;
        } else if self.notes[value].class.is_none() {
            self.classify_field(object, value, branch, fact)?;
        }
        self.visit(value, around)
    }

    /// Classifies the entries whose keys the branch has a fact for, and gives the others.
    fn classify_known_entries(&mut self, at: usize, branch: BranchId) -> Result<Vec<usize>, Halt> {
        let mut new = Vec::new();
        self.for_each_child(at, |site, value| {
            let (key, memory) = (site.text(value - 1), site.memory());
            let class = memory[branch].by_key.get(&*key).copied();
            match class.filter(|&class| memory[class].fact.is_some()) {
                Some(class) => site.classify_with_key(value, class, branch)?,
                None => {
                    site.notes[value].class = None;
                    new.push(value);
                }
            }
            Ok(())
        })?;
        Ok(new)
    }

    pub(super) fn classify_with_key(
        &mut self,
        value: usize,
        class: ClassId,
        branch: BranchId,
    ) -> Result<(), Halt> {
        let (key, known) = (self.tape[value - 1], &self.memory()[class]);
        let is_entry = known.is_entry;
        let typed = known
            .key_taker
            .as_ref()
            .map(|it| readings_for(it.expects, &self.text(value - 1), self.options));
        if let Some(convention) = known.convention {
            self.set(
                value - 1,
                Reading::Spelled.on(styx_parse::internal::Node { len: convention, ..key }),
            );
        } else if let Some(reading) =
            typed.and_then(|all| all.into_iter().find(|&it| it > Reading::Text))
        {
            self.set(value - 1, reading.on(key));
        }
        if is_entry {
            self.mark_alike(value, branch);
        }
        self.classify(value, class)
    }

    /// Classifies the new scalars. If one is a tag, the object belongs to another branch, and
    /// this gives true.
    fn find_tags(
        &mut self,
        at: usize,
        (class, branch): (ClassId, BranchId),
        fact: &Fact,
        new: &[usize],
    ) -> Result<bool, Halt> {
        let is_by_hand = fact.takers.iter().any(|taker| matches!(taker.expects, Expects::Other));
        let (mut learned, mut has_new_tag) = (Vec::new(), false);
        for &value in new {
            let is_name = self.tape[value].size == 3 && self.tape[value + 2].kind.is_unit();
            let is_scalar = self.tape[value].kind.is_scalar();
            if self.has(value, ALIKE) || !(is_scalar || is_name) {
                continue;
            }
            learned.push((value, self.classify_field(at, value, branch, fact)?));
            let own = self.fact(value);
            let has = |test: fn(&Taker) -> bool| own.iter().flat_map(|it| &it.takers).any(test);
            let is_tag = has(|it| matches!(it.expects, Expects::Identifier | Expects::Enum));
            let may_be_tag = is_by_hand || has(|it| matches!(it.expects, Expects::Other));
            let (key, tags) = (self.text(value - 1), &mut self.shared().memory[class].tags);
            if (is_tag || may_be_tag) && !tags.iter().any(|tag| tag.key == key) {
                tags.push(Tag { key: key.into(), texts: (!is_tag).then(Vec::new) });
                has_new_tag = true;
            }
        }
        if has_new_tag {
            self.shared().memory[branch].by_key.clear();
            let branch = self.branch_of(at, class);
            for (value, class) in learned {
                let key = self.text(value - 1).into();
                self.shared().memory[branch].by_key.insert(key, class);
            }
        }
        Ok(has_new_tag)
    }

    /// Gives the entry at `value` a class for its key alone.
    fn classify_field(
        &mut self,
        object: usize,
        value: usize,
        branch: BranchId,
        fact: &Fact,
    ) -> Result<ClassId, Halt> {
        let (key, memory) = (self.text(value - 1), &mut self.shared().memory);
        let class = memory[branch].by_key.get(&*key).copied().unwrap_or_else(|| memory.new_class());
        memory[branch].by_key.insert(key.into(), class);
        let may_have_fields = fact.takers.iter().any(|it| !matches!(it.expects, Expects::Enum));
        if self.options.naming && may_have_fields && self.tape[value - 1].mark == 0 {
            let key = self.field_spelling(Frame::Wide(value), object, value, false)?;
            self.shared().memory[class].convention = key.map(|key| key.len);
        }
        let is_new = self.memory()[class].fact.is_none();
        self.classify_with_key(value, class, branch)?;
        if is_new {
            self.note_pairs(object, value, class)?;
        }
        Ok(class)
    }
}
