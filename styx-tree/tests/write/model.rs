//! A plain value in memory, and random edits that apply to it and to an editor alike.

use styx_tree::{Diagnostic, Editor, KeyPath, Segment, Value, ValueBuf};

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

    /// An edit that is valid for this value.
    pub(crate) fn random_edit(&mut self, random: &mut Generator) -> (KeyPath, Edit) {
        let mut path = KeyPath::new();
        while let steps @ [_, ..] = &self.at(path.segments()).steps()[..]
            && random.below(5) > 0
        {
            path.push(steps[random.below(steps.len())].clone());
        }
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
            _ => {}
        }
    }
}

impl Edit {
    pub(crate) fn run(&self, editor: &mut Editor, path: &KeyPath) -> Result<(), Diagnostic> {
        match self {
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
