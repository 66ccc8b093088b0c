//! A value with no spelling: what a document is expected to mean.

use fastrand::Rng;
use styx_tree::{Segment, Value};

/// A plain, owned value.
#[derive(Clone, Debug, PartialEq)]
pub enum Model {
    /// Unit.
    Unit,
    /// A scalar's text.
    Scalar(String),
    /// Elements.
    Sequence(Vec<Model>),
    /// Entries.
    Object(Vec<(Segment, Model)>),
}

impl Model {
    /// A copy of a value of a tree.
    pub fn of<'d>(value: impl Into<Value<'d>>) -> Self {
        match value.into() {
            Value::Unit(_) => Model::Unit,
            Value::Scalar(scalar) => Model::Scalar(scalar.text().into_owned()),
            Value::Sequence(sequence) => Model::Sequence(sequence.iter().map(Model::of).collect()),
            Value::Object(object) => Model::Object(
                object.iter().map(|item| (item.key().segment(), Model::of(item.value()))).collect(),
            ),
        }
    }

    /// The path of a random value within it, or the empty path.
    pub fn any_path(&self, rng: &mut Rng) -> Vec<Segment> {
        let (mut path, mut here) = (Vec::new(), self);
        while rng.u8(..5) > 0 {
            let (step, child) = match here {
                Model::Sequence(elements) if !elements.is_empty() => {
                    let position = rng.usize(..elements.len());
                    (Segment::Index(position), &elements[position])
                }
                Model::Object(entries) if !entries.is_empty() => {
                    let (key, value) = super::pick(rng, entries);
                    (key.clone(), value)
                }
                _ => break,
            };
            path.push(step);
            here = child;
        }
        path
    }

    /// The value at `path`, which must exist.
    pub fn at(&mut self, path: &[Segment]) -> &mut Model {
        path.iter().fold(self, |here, step| {
            let position = here.position_of(step);
            match here {
                Model::Sequence(elements) => &mut elements[position],
                Model::Object(entries) => &mut entries[position].1,
                _ => unreachable!("only a container has positions"),
            }
        })
    }

    /// Where `step`, which must exist, is among its children.
    pub fn position_of(&self, step: &Segment) -> usize {
        let position = match (self, step) {
            (Model::Sequence(_), Segment::Index(position)) => Some(*position),
            (Model::Object(entries), _) => entries.iter().position(|(key, _)| key == step),
            _ => None,
        };
        position.expect("the path was taken from this value")
    }
}
