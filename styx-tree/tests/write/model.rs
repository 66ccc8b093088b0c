//! A plain value in memory, and random edits that apply to it and to an editor alike.

use styx_tree::{Diagnostic, Document, Editor, Form, KeyPath, Segment, Sorting, Value, ValueBuf};

use crate::generate::Generator;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Plain {
    Unit,
    Text(String),
    List(Vec<Plain>),
    Map(Vec<(Segment, Plain)>),
}

#[derive(Clone, Debug)]
pub(crate) enum Edit {
    Set(ValueBuf),
    SetBelow(Vec<Segment>, ValueBuf),
    InsertEntry(usize, Segment, ValueBuf),
    Insert(usize, ValueBuf),
    Push(ValueBuf),
    Remove,
    Rename(Segment),
    Comment(&'static str),
    DocComment(&'static str),
    TrailingComment(&'static str),
    /// Into this container, at this position.
    Move(KeyPath, usize),
    /// The entry that a document holds, or the element of its `l`.
    Paste(usize, Document),
    /// By [`Plain::rank`], with this seed.
    Sort(usize),
    /// Those whose rank is not 0.
    Retain(usize),
    Merge(Document),
}

const HOSTILE: &[&str] = &[
    "x",
    "",
    "a b",
    "//x",
    "<<A",
    "@t",
    "a>b",
    "a=b",
    "1",
    "}",
    "\"#",
    "a\nb\n",
    "TEXT\nDOC\n",
    "  x\ny",
    "a\r\n",
    "\0",
    "/ x",
    "é",
];

impl From<Value<'_>> for Plain {
    fn from(value: Value<'_>) -> Self {
        match value {
            Value::Unit(_) => Plain::Unit,
            Value::Scalar(scalar) => Plain::Text(scalar.text().into()),
            Value::Sequence(sequence) => Plain::List(sequence.iter().map(Plain::from).collect()),
            Value::Object(object) => {
                Plain::Map(object.iter().map(|e| (e.key().segment(), e.value().into())).collect())
            }
        }
    }
}

impl Plain {
    pub(crate) fn at(&mut self, path: &[Segment]) -> &mut Plain {
        path.iter().fold(self, |parent, step| match (parent, step) {
            (Plain::List(list), &Segment::Index(position)) => &mut list[position],
            (Plain::Map(map), _) => &mut map.iter_mut().find(|entry| entry.0 == *step).unwrap().1,
            _ => unreachable!(),
        })
    }

    fn steps(&self) -> Vec<Segment> {
        match self {
            Plain::List(list) => (0..list.len()).map(Segment::Index).collect(),
            Plain::Map(map) => map.iter().map(|entry| entry.0.clone()).collect(),
            _ => Vec::new(),
        }
    }

    /// One of a few numbers, so that many values are equal by it.
    pub(crate) fn rank(&self, seed: usize) -> usize {
        format!("{self:?}").bytes().fold(seed, |hash, byte| (hash * 31 + usize::from(byte)) % 997)
            % 4
    }

    /// The same value with its keys in one order.
    pub(crate) fn unordered(mut self) -> Plain {
        for step in self.steps() {
            let child = self.at(&[step]);
            *child = child.clone().unordered();
        }
        if let Plain::Map(map) = &mut self {
            map.sort_by_key(|entry| format!("{:?}", entry.0));
        }
        self
    }

    fn random_path(&mut self, random: &mut Generator) -> KeyPath {
        let mut path = KeyPath::new();
        while let steps @ [_, ..] = &self.at(path.segments()).steps()[..]
            && random.below(5) > 0
        {
            path.push(steps[random.below(steps.len())].clone());
        }
        path
    }

    /// An edit that moves children about or brings some in, if the chosen paths allow one.
    fn random_rearrangement(&mut self, random: &mut Generator) -> Option<(KeyPath, Edit)> {
        let (from, mut path) = (self.random_path(random), self.random_path(random));
        if matches!(self.at(path.segments()), Plain::Unit | Plain::Text(_)) {
            path.pop();
        }
        let steps = self.at(path.segments()).steps();
        let is_list = matches!(self.at(path.segments()), Plain::List(_));
        let edit = match random.below(8) {
            0 | 1 => Edit::Sort(random.below(997)),
            2 => Edit::Retain(random.below(997)),
            3 => {
                let other = random.another_document(if is_list { "l" } else { "" });
                let first = if is_list { other.get("l")?.get(0)? } else { other.get(0)? };
                first.path().pop().filter(|step| is_list || !steps.contains(step))?;
                Edit::Paste(random.below(steps.len() + 1), other)
            }
            4 => return Some((KeyPath::new(), Edit::Merge(random.another_document("")))),
            _ => {
                let (last, parent) = from.segments().split_last()?;
                let is_element = matches!(last, Segment::Index(_));
                let can_go = is_element == is_list
                    && !path.segments().starts_with(from.segments())
                    && (is_list || !steps.contains(last));
                if !can_go || path.segments() == parent {
                    let position = random.below(self.at(parent).steps().len());
                    return Some((
                        from.clone(),
                        Edit::Move(parent.iter().cloned().collect(), position),
                    ));
                }
                return Some((from, Edit::Move(path, random.below(steps.len() + 1))));
            }
        };
        Some((path, edit))
    }

    /// The rule of a merge. Only the documents know which objects are written as tags.
    pub(crate) fn merged(earlier: Value<'_>, later: Value<'_>) -> Plain {
        let (Value::Object(ours), Value::Object(theirs)) = (earlier, later) else {
            return later.into();
        };
        let (our_keys, their_keys) = (Plain::from(earlier).steps(), Plain::from(later).steps());
        if (later.form() == Form::Tag && our_keys != their_keys)
            || (earlier.form() == Form::Tag && !their_keys.contains(&our_keys[0]))
        {
            return later.into();
        }
        let added = their_keys.iter().filter(|key| !our_keys.contains(key));
        let entry = |key: &Segment| match (ours.get(key), theirs.get(key)) {
            (Some(earlier), Some(later)) => (key.clone(), Plain::merged(earlier, later)),
            (earlier, later) => (key.clone(), earlier.or(later).unwrap().into()),
        };
        Plain::Map(our_keys.iter().chain(added).map(entry).collect())
    }

    fn insert(&mut self, position: usize, step: &Segment, child: Plain) {
        match self {
            Plain::List(list) => list.insert(position, child),
            Plain::Map(map) => map.insert(position, (step.clone(), child)),
            _ => unreachable!(),
        }
    }

    fn move_to(&mut self, from: &KeyPath, to: &KeyPath, position: usize) {
        let (last, parent) = from.segments().split_last().unwrap();
        let (child, mut to) = (self.at(from.segments()).clone(), to.segments().to_vec());
        self.apply(from, &Edit::Remove);
        // The elements after it have moved up.
        if to.starts_with(parent)
            && let (Segment::Index(gone), Some(Segment::Index(index))) =
                (last, to.get_mut(parent.len()))
        {
            *index -= usize::from(*index > *gone);
        }
        self.at(&to).insert(position, last, child);
    }

    /// An edit that is valid for this value.
    pub(crate) fn random_edit(&mut self, random: &mut Generator) -> (KeyPath, Edit) {
        if random.below(5) > 2
            && let Some(found) = self.random_rearrangement(random)
        {
            return found;
        }
        let path = self.random_path(random);
        let is_entry = !matches!(path.segments().last(), Some(Segment::Index(_)));
        let target = self.at(path.segments());
        let position = random.below(target.steps().len() + 1);
        let edit = match (if path.is_empty() { 0 } else { 2 } + random.below(12), target) {
            (0..=4, Plain::Map(_)) => Edit::InsertEntry(position, key(random), value(random)),
            (0..=4, Plain::List(_)) => Edit::Insert(position, value(random)),
            (5 | 6, Plain::List(_)) => Edit::Push(value(random)),
            (choice, Plain::Map(_) | Plain::Unit) if path.is_empty() || matches!(choice, 5 | 6) => {
                Edit::SetBelow((0..=random.below(3)).map(|_| key(random)).collect(), value(random))
            }
            (7 | 8, _) => Edit::Remove,
            (9, _) if is_entry => Edit::Rename(key(random)),
            (10, _) => Edit::Comment(random.pick(HOSTILE)),
            (11, _) if is_entry => Edit::DocComment(random.pick(HOSTILE)),
            (12, _) => Edit::TrailingComment(random.pick(&["x", "", "/ }"])),
            _ => Edit::Set(value(random)),
        };
        (path, edit)
    }

    pub(crate) fn apply(&mut self, path: &KeyPath, edit: &Edit) {
        if let Edit::Move(to, position) = edit {
            return self.move_to(path, to, *position);
        }
        let plain = |value: &ValueBuf| Plain::from(value.as_value());
        let (last, parent) = path.segments().split_last().unzip();
        let is_about_parent = matches!(edit, Edit::Remove | Edit::Rename(_));
        let target = self.at(parent.filter(|_| is_about_parent).unwrap_or(path.segments()));
        let position = target.steps().iter().position(|step| Some(step) == last);
        match (edit, target) {
            (Edit::Set(value), target) => *target = plain(value),
            (Edit::SetBelow(keys, value), target) => {
                let nest = |inner, key: &Segment| Plain::Map(vec![(key.clone(), inner)]);
                match (keys.iter().rev().fold(plain(value), nest), target) {
                    (Plain::Map(entry), Plain::Map(map)) => map.extend(entry),
                    (object, target) => *target = object,
                }
            }
            (Edit::InsertEntry(at, key, value), Plain::Map(map)) => {
                map.insert(*at, (key.clone(), plain(value)));
            }
            (Edit::Insert(at, value), Plain::List(list)) => list.insert(*at, plain(value)),
            (Edit::Push(value), Plain::List(list)) => list.push(plain(value)),
            (Edit::Remove, Plain::List(list)) => _ = list.remove(position.unwrap()),
            (Edit::Remove, Plain::Map(map)) => _ = map.remove(position.unwrap()),
            (Edit::Rename(key), Plain::Map(map)) => map[position.unwrap()].0 = key.clone(),
            (Edit::Paste(at, other), target) => {
                let first = first_child(other);
                target.insert(*at, &first.path().pop().unwrap(), first.into());
            }
            (Edit::Sort(seed), Plain::List(list)) => list.sort_by_key(|it| it.rank(*seed)),
            (Edit::Sort(seed), Plain::Map(map)) => map.sort_by_key(|it| it.1.rank(*seed)),
            (Edit::Retain(seed), Plain::List(list)) => list.retain(|it| it.rank(*seed) > 0),
            (Edit::Retain(seed), Plain::Map(map)) => map.retain(|it| it.1.rank(*seed) > 0),
            _ => {}
        }
    }
}

impl Edit {
    pub(crate) fn run(&self, editor: &mut Editor, path: &KeyPath) -> Result<(), Diagnostic> {
        let rank = |value: Value<'_>, seed: &usize| Plain::from(value).rank(*seed);
        let is_list =
            |editor: &mut Editor| editor.get(path).unwrap().as_value().as_sequence().is_some();
        match self {
            Edit::Move(to, position) => editor.move_to(path, to, *position),
            Edit::Paste(at, other) => {
                editor.paste(path, *at, &other.editor().cut(first_child(other).path())?)
            }
            Edit::Sort(seed) if is_list(editor) => {
                editor.sort_elements_by(path, Sorting::AcrossGroups, |a, b| {
                    rank(a, seed).cmp(&rank(b, seed))
                })
            }
            Edit::Sort(seed) => editor.sort_entries_by(path, Sorting::AcrossGroups, |a, b| {
                rank(a.value(), seed).cmp(&rank(b.value(), seed))
            }),
            Edit::Retain(seed) if is_list(editor) => {
                editor.retain_elements(path, |it| rank(it, seed) > 0)
            }
            Edit::Retain(seed) => editor.retain_entries(path, |it| rank(it.value(), seed) > 0),
            Edit::Merge(later) => editor.merge(later),
            Edit::Set(value) => editor.set(path, value),
            Edit::SetBelow(keys, value) => {
                editor.set(path.segments().iter().chain(keys).cloned().collect::<KeyPath>(), value)
            }
            Edit::InsertEntry(at, key, value) => editor.insert_entry(path, *at, key, value),
            Edit::Insert(at, value) => editor.insert(path, *at, value),
            Edit::Push(value) => editor.push(path, value),
            Edit::Remove => editor.remove(path),
            Edit::Rename(key) => editor.rename(path, key),
            Edit::Comment(text) => editor.set_comment(path, text),
            Edit::DocComment(text) => editor.set_doc_comment(path, text),
            Edit::TrailingComment(text) => match editor.set_trailing_comment(path, text) {
                Err(error) if error.message().contains("heredoc") => Ok(()),
                result => result,
            },
        }
    }
}

/// What [`Edit::Paste`] takes from a document.
pub(crate) fn first_child(document: &Document) -> Value<'_> {
    document.get("l").unwrap_or(document.into()).get(0).unwrap()
}

fn key(random: &mut Generator) -> Segment {
    match random.below(8) {
        7 => Segment::Tag(random.fresh(&["@new%", "@new\"% \""])),
        _ => Segment::Key(random.fresh(&["n%", "n%", "n%", "n %", "n.%", "n=%", "@n%", "%", "%?"])),
    }
}

fn value(random: &mut Generator) -> ValueBuf {
    match random.below(10) {
        0..=2 => random.pick(HOSTILE).into(),
        3 => ().into(),
        4 => ValueBuf::sequence([value(random), value(random)]),
        5 => ValueBuf::object([(random.pick(HOSTILE), value(random))]),
        6 => ValueBuf::tag(random.pick(&["t", "t t", "r"]), value(random)),
        _ => crate::styx(&random.value(2)),
    }
}
