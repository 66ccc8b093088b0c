//! Walks a site beside what is known of its type. Each scalar gets the reading that its class
//! suggests, and each node that the class cannot vouch for is left in doubt, for the audit.

use std::{
    hash::{BuildHasher, Hash, Hasher},
    sync::Arc,
};

use foldhash::quality::FixedState;
use styx_parse::internal::{Kind, children};

use super::{
    frame::Frame,
    memory::{BranchId, ClassId, Fact, Tag},
    reading::Reading,
    site::{ALIKE, IN_DOUBT, INDEPENDENT, LATE, Note, OWN, PASSES, Site},
    taker::{Taker, readings_for},
};
use crate::{Error, error::refusal::Found, serde_private::Expects};

/// How many elements or entries are compared before the rest are taken to be like them.
const COMPARED_ELEMENTS: usize = 4;
const COMPARED_ENTRIES: usize = 8;
/// Up to this many keys, a map that does not call itself one has each of them probed.
const PROBED_KEYS: usize = 512;
/// Past this many new keys, an object is searched for a map that takes the rest.
const MANY_KEYS: usize = 16;
/// More elements than any tuple or array that serde knows.
const LONGEST_TUPLE: usize = 33;
/// A scalar with more texts than this is taken for data, not for a tag.
const MOST_TAG_TEXTS: usize = 64;
/// A type that looks the same at this many levels is taken to be recursive.
const RECURSION: usize = 6;

/// Why a walk ends early.
pub(super) enum Halt {
    /// Classes are now told apart by more than when it began.
    Again,
    /// The value has a fault, which the search will report.
    GiveUp,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Halt::Failed(error)
    }
}

impl Site<'_, '_, '_> {
    pub(super) fn survey(&mut self, root: ClassId) -> Result<(), Error> {
        loop {
            match self.classify(0, root).and_then(|()| self.visit(0, &mut Vec::new())) {
                Ok(()) => return Ok(()),
                Err(Halt::Again) => self.notes.fill(Note::default()),
                Err(Halt::GiveUp) => return Ok(self.leave_in_doubt(0)),
                Err(Halt::Failed(error)) => return Err(error),
            }
        }
    }

    /// Forgets what is known of the value at `at` and all that is inside it.
    pub(super) fn leave_in_doubt(&mut self, at: usize) {
        let place = self.notes[at].flags & (ALIKE | INDEPENDENT);
        self.notes[at] = Note { class: None, flags: place };
        self.set(at, self.plain(at));
        self.leave_inside(at, IN_DOUBT);
    }

    /// Forgets what is known of all that is inside the value at `at`, but keeps its readings.
    pub(super) fn forget_inside(&mut self, at: usize) {
        let inside = at + 1..self.end(at);
        self.notes[inside].fill(Note { class: None, flags: IN_DOUBT });
    }

    /// Offers all that is inside the value at `at` as a dynamic value would get it.
    fn leave_inside(&mut self, at: usize, flags: u8) {
        let keys = usize::from(self.tape[at].kind.is_object());
        let mut child = at + 1 + keys;
        while child < self.end(at) {
            let node = self.tape[child];
            self.tape[child] = Reading::for_any_type(&node, self.source, self.options).on(node);
            self.notes[child] = Note { class: None, flags };
            self.leave_inside(child, flags);
            child = self.end(child) + keys;
        }
    }

    /// Puts the value at `at` into `class`, and guesses its reading.
    fn classify(&mut self, at: usize, class: ClassId) -> Result<(), Halt> {
        let node = self.tape[at];
        self.notes[at].class = Some(class);
        self.notes[at].flags &= !IN_DOUBT;
        let known = &self.shared().memory[class];
        match (known.fixed, &known.fact) {
            (Some(reading), _) if node.kind.is_scalar() => {
                self.tape[at] = reading.on(node);
                return Ok(());
            }
            (_, None) => self.learn(at, class)?,
            _ => {}
        }
        let fact = self.fact(at);
        if fact.as_ref().is_some_and(|fact| fact.is_own) {
            self.notes[at].flags |= OWN;
            return Ok(());
        } else if node.kind.is_scalar() {
            self.tape[at] = self.guess(at, class, fact.as_deref())?.on(node);
        }
        if !fact.is_some_and(|fact| fact.is_needed && self.doubts(at, &fact.takers).is_empty()) {
            self.notes[at].flags |= IN_DOUBT;
        }
        Ok(())
    }

    /// The reading that the first taker which has one wants.
    fn guess(&mut self, at: usize, class: ClassId, fact: Option<&Fact>) -> Result<Reading, Error> {
        let plain = Reading::for_any_type(&self.tape[at], self.source, self.options);
        let (text, takers) = (self.text(at), fact.map_or(&[][..], |fact| &fact.takers));
        for taker in takers {
            let readings = readings_for(taker.expects, &text, self.options);
            let reading = match taker.expects {
                _ if taker.is_direct => Some(Reading::Text),
                Expects::Anything | Expects::Other => return Ok(plain),
                Expects::Bytes if takers.len() > 1 => return Ok(plain),
                Expects::Bytes => readings.into_iter().find(|&it| it == Reading::Bytes),
                Expects::List | Expects::Tuple | Expects::Map | Expects::Fields => None,
                Expects::Unit => None,
                _ => readings.first().copied(),
            };
            let Some(reading) = reading else { continue };
            if reading == plain && reading != Reading::Text {
                return Ok(plain);
            } else if reading != Reading::Text && !self.confirms(at, class, taker, reading)? {
                return Ok(plain);
            }
            let is_simple = taker.is_direct
                || matches!(taker.expects, Expects::Integer(_) | Expects::F32 | Expects::F64)
                || matches!(taker.expects, Expects::Bool | Expects::Text | Expects::Duration);
            if is_simple && takers.len() == 1 && fact.is_some_and(|fact| fact.is_needed) {
                self.shared().memory[class].fixed = Some(reading);
            }
            return Ok(reading);
        }
        Ok(plain)
    }

    /// Surveys the inside of the value at `at`, which has its class. `around` are its containers.
    fn visit(&mut self, at: usize, around: &mut Vec<usize>) -> Result<(), Halt> {
        if self.tape[at].size == 1 || self.has(at, OWN) {
            return Ok(());
        }
        let fact = self.fact(at).filter(|fact| !fact.takers.is_empty());
        let (Some(fact), Some(class)) = (fact, self.notes[at].class) else {
            return Ok(self.leave_inside(at, IN_DOUBT));
        };
        if self.is_dynamic(at, &fact.takers)? {
            return Ok(self.leave_inside(at, 0));
        }
        if self.shared().memory[class].is_late {
            self.notes[at].flags |= LATE;
        }
        let class = self.recurring(at, &fact, around).unwrap_or(class);
        self.notes[at].class = Some(class);
        around.push(at);
        match self.tape[at].kind {
            Kind::Sequence => self.visit_sequence(at, class, &fact, around)?,
            _ => self.visit_object(at, class, &fact, around)?,
        }
        around.pop();
        Ok(())
    }

    /// The class of the container that a recursive type has come back to at `at`.
    fn recurring(&mut self, at: usize, fact: &Arc<Fact>, around: &[usize]) -> Option<ClassId> {
        if around.len() <= RECURSION {
            return None;
        }
        let name = |site: &Self, at: usize| (!site.has(at, ALIKE)).then(|| site.text(at - 1));
        let alike: Vec<usize> = (around.iter().copied().skip(1))
            .filter(|&other| {
                name(self, other) == name(self, at)
                    && self.fact(other).is_some_and(|other| other.takers == fact.takers)
            })
            .collect();
        self.notes[*alike.get(RECURSION - 1)?].class
    }

    /// Whether every taker that can open the container is a dynamic value or one of `kind`.
    fn is_only(&self, at: usize, fact: &Fact, kind: fn(Expects) -> bool) -> bool {
        let mut openers = fact.takers.iter().filter(|taker| taker.may_open(self.tape[at].kind));
        openers.clone().any(|taker| kind(taker.expects))
            && openers
                .all(|taker| kind(taker.expects) || matches!(taker.expects, Expects::Anything))
    }

    fn visit_sequence(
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

    fn visit_object(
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

    /// A flattened enum uses only the first key that names a variant, so two keys that are each
    /// used need not be used together.
    fn check_pairs(&mut self, object: usize) -> Result<(), Error> {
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

    /// Whether it is worth asking if a flattened map takes the entry, even in a small object.
    fn is_unlike_a_field(&self, value: usize) -> bool {
        self.tape[value].size > 1 && !self.text(value - 1).starts_with(char::is_alphabetic)
    }

    /// Marks those of `values` that a flattened map takes as alike, and gives the others.
    fn set_apart_entries(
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

    fn mark_alike(&mut self, value: usize, branch: BranchId) {
        let is_independent = self.shared().memory[branch].is_independent;
        self.notes[value].flags |= if is_independent { ALIKE | INDEPENDENT } else { ALIKE };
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

    fn classify_with_key(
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

    /// The probe of a new entry came after the scalars before it that always pass, and so has shown
    /// that it is used beside them.
    fn note_pairs(&mut self, object: usize, value: usize, class: ClassId) -> Result<(), Halt> {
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
        let is_dynamic = |taker: &Taker| matches!(taker.expects, Expects::Anything);
        let is_simple = |taker: &Taker| {
            matches!(
                taker.expects,
                Expects::Text | Expects::Bool | Expects::Integer(_) | Expects::F64
            )
        };
        if let [first, rest @ ..] = &fact.takers[..]
            && self.tape[value].kind.is_scalar()
            && is_simple(first)
            && rest.iter().all(is_dynamic)
        {
            self.notes[value].flags |= PASSES;
        }
        Ok(())
    }

    /// Gives an entry of a map the class of those before it that have the same takers. In a large
    /// map, only the first few and each with a new first letter are probed.
    fn classify_entry(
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
            return Ok(self.leave_in_doubt(value));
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
