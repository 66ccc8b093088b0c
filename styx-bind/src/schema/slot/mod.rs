//! What a schema allows at a place in a document, for editors and other tools.

#[cfg(feature = "json-validator")]
pub(super) mod guide;
mod keys;

use std::fmt;

use styx_tree::{KeyPath, Segment, Value};

use super::{
    Schema,
    model::{Model, Origin, Shape, TypeId, Wrapper},
    scalar::Family,
};
use crate::Location;

/// A place in a document, as a schema describes it: the root, a field, a variant, a map's value or
/// a sequence's element.
///
/// ```
/// use styx_bind::schema::{Schema, SlotKind};
///
/// let schema: Schema = "peers ({\n/// Where it listens.\nport @default(80 @u16{min 1})\n})".parse()?;
/// let [port] = schema.slots_at(&"peers[0].port".parse()?)[..] else { panic!() };
/// assert_eq!((port.kind(), port.spelling()), (SlotKind::Integer, "@u16".into()));
/// assert_eq!(port.constraints(), [("min".into(), "1".into())]);
/// assert_eq!(port.default().unwrap().source(), "80");
/// assert_eq!(port.doc().as_deref(), Some("Where it listens."));
/// # Ok::<(), styx_bind::schema::Diagnostics>(())
/// ```
#[derive(Clone, Copy)]
pub struct Slot<'s> {
    schema: &'s Schema,
    ty: TypeId,
    /// The key that declares it, or else its type.
    origin: Origin,
    name: Option<&'s str>,
    is_required: bool,
    is_variant: bool,
    /// The type of the keys that it is for, if it comes from `@entries`.
    key: Option<TypeId>,
}

/// The sort of value that a [`Slot`] takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SlotKind {
    /// Anything.
    Any,
    /// Only unit.
    Unit,
    /// A string, or another scalar that has no kind of its own here, such as a literal.
    Text,
    /// `true` or `false`.
    Bool,
    /// An integer of any width.
    Integer,
    /// A float of either width, or a `@number`.
    Float,
    /// A duration.
    Duration,
    /// An object or a map.
    Object,
    /// An object with exactly one of its [keys](Slot::keys).
    Enum,
    /// A sequence or a tuple.
    Sequence,
    /// Any one of its [alternatives](Slot::alternatives).
    Union,
    /// Nothing at all.
    Never,
}

impl Schema {
    /// What may stand at `path`. A union on the way can give several answers, and a path that the
    /// schema does not describe gives none.
    pub fn slots_at(&self, path: &KeyPath) -> Vec<Slot<'_>> {
        self.descend(path.segments().iter().map(|step| (step, None)))
    }

    /// What may stand where `value` does. Each union on the way is narrowed to the alternatives that
    /// fit the entries around it best. What `value` itself holds has no say, since it may be half typed.
    ///
    /// ```
    /// let schema: styx_bind::schema::Schema =
    ///     "shape @union({kind circle, size @f64} {kind text, size @string})".parse()?;
    /// let document = styx_tree::recover("shape {kind text, size");
    /// let size = styx_tree::Value::from(&document).lookup("shape.size")?;
    /// let types: Vec<_> = schema.slots_for(size).iter().map(|slot| slot.spelling()).collect();
    /// assert_eq!(types, ["@string"]);
    /// # Ok::<(), styx_bind::schema::Diagnostics>(())
    /// ```
    pub fn slots_for(&self, value: Value<'_>) -> Vec<Slot<'_>> {
        let mut parents: Vec<_> = std::iter::successors(value.parent(), Value::parent).collect();
        parents.reverse();
        self.descend(value.path().segments().iter().zip(parents.into_iter().map(Some)))
    }

    fn descend<'a>(
        &self,
        steps: impl Iterator<Item = (&'a Segment, Option<Value<'a>>)>,
    ) -> Vec<Slot<'_>> {
        let mut slots = vec![Slot::of(self, self.model.root)];
        for (depth, (step, parent)) in steps.enumerate() {
            let is_object = |slot: &Slot<'_>| slot.kind() == SlotKind::Object;
            slots = match step {
                // `@ value` is a whole document whose type is no object.
                Segment::Tag(key) if depth == 0 && key == "@" && !slots.iter().all(is_object) => {
                    slots
                }
                Segment::Key(key) | Segment::Tag(key) => {
                    self.slots_under(&Vec::from_iter(slots.iter().map(|slot| slot.ty)), key, parent)
                }
                Segment::Index(index) => {
                    distinct(slots.iter().flat_map(|slot| slot.elements(*index)).collect())
                }
                _ => Vec::new(),
            };
        }
        slots
    }
}

fn distinct(mut slots: Vec<Slot<'_>>) -> Vec<Slot<'_>> {
    let mut seen = foldhash::HashSet::default();
    slots.retain(|slot| seen.insert((slot.origin, slot.ty, slot.name)));
    slots
}

impl<'s> Slot<'s> {
    fn of(schema: &'s Schema, ty: TypeId) -> Self {
        let origin = schema.model.types[ty].origin;
        Slot { schema, ty, origin, name: None, is_required: false, is_variant: false, key: None }
    }

    fn model(&self) -> &'s Model {
        &self.schema.model
    }

    fn shape(&self) -> &'s Shape {
        &self.model()[self.model().core(self.ty)]
    }

    /// The key, if the schema names one.
    pub fn name(&self) -> Option<&'s str> {
        self.name
    }

    /// Whether the object must have this key, whichever of the remaining alternatives it becomes.
    pub fn is_required(&self) -> bool {
        self.is_required
    }

    /// Whether the key is a variant of an enum, and so rules out the other variants.
    pub fn is_variant(&self) -> bool {
        self.is_variant
    }

    /// The sort of value that it takes.
    pub fn kind(&self) -> SlotKind {
        match self.shape() {
            Shape::Any | Shape::Wrapper(..) => SlotKind::Any,
            Shape::Never => SlotKind::Never,
            Shape::Unit => SlotKind::Unit,
            Shape::Scalar(scalar) => match scalar.grammar.family {
                Family::Bool => SlotKind::Bool,
                Family::Integer => SlotKind::Integer,
                Family::Float => SlotKind::Float,
                Family::Duration => SlotKind::Duration,
                _ => SlotKind::Text,
            },
            Shape::Literal(_) => SlotKind::Text,
            Shape::OneOf(one_of) => Slot::of(self.schema, one_of.base).kind(),
            Shape::Object(_) => SlotKind::Object,
            Shape::Enum(_) => SlotKind::Enum,
            Shape::Sequence(_) | Shape::Tuple(_) => SlotKind::Sequence,
            Shape::Union(_) => SlotKind::Union,
        }
    }

    /// The name of its type, if that is a definition.
    pub fn type_name(&self) -> Option<&'s str> {
        self.model().wrappers(self.ty).find_map(|(_, wrapper)| match wrapper {
            Wrapper::Named(name) => Some(&**name),
            _ => None,
        })
    }

    /// Its type as written, on one line that is cut if it is long. Names are followed, and the
    /// default and a scalar's constraints are left out.
    pub fn spelling(&self) -> String {
        match self.shape() {
            Shape::Any => "@any".to_owned(),
            Shape::Unit => "@".to_owned(),
            Shape::Scalar(scalar) => format!("@{}", scalar.grammar.name),
            _ => self.model().spell(self.model().core(self.ty)),
        }
    }

    /// The name and text of each constraint, such as `min` and `1`, and of each rule of `@with`.
    pub fn constraints(&self) -> Vec<(String, String)> {
        let mut origins = Vec::new();
        for (_, wrapper) in self.model().wrappers(self.ty) {
            if let Wrapper::With(rules) = wrapper {
                origins.extend(rules.iter().map(|&(_, origin)| origin));
            }
        }
        if let Shape::Scalar(scalar) = self.shape() {
            origins.extend(scalar.constraints.iter().map(|&(_, origin)| origin));
        }
        let text = |origin: Origin, back: usize| {
            let handle = self.model().handle(origin);
            handle.at(handle.position - back).node().text(handle.document.source()).into_owned()
        };
        origins.into_iter().map(|origin| (text(origin, 1), text(origin, 0))).collect()
    }

    /// The texts that it lists: a literal, those of a `@one-of`, or the two bools.
    pub fn values(&self) -> Vec<&'s str> {
        match self.shape() {
            Shape::Literal(text) => vec![text],
            Shape::OneOf(one_of) => one_of.values.keys().map(|text| &**text).collect(),
            _ if self.kind() == SlotKind::Bool => vec!["true", "false"],
            _ => Vec::new(),
        }
    }

    /// The value that its absence gives, as the schema writes it.
    pub fn default(&self) -> Option<Value<'s>> {
        self.model().wrappers(self.ty).find_map(|(_, wrapper)| match wrapper {
            Wrapper::Default(default) => Some(self.model().handle(default.origin).value()),
            _ => None,
        })
    }

    /// Why it is deprecated.
    pub fn deprecation(&self) -> Option<&'s str> {
        self.model().wrappers(self.ty).find_map(|(_, wrapper)| match wrapper {
            Wrapper::Deprecated(why) => Some(&**why),
            _ => None,
        })
    }

    /// The doc comment of its key, or else of its type's definition.
    pub fn doc(&self) -> Option<String> {
        let model = self.model();
        let names = model.wrappers(self.ty).filter(|(_, it)| matches!(it, Wrapper::Named(_)));
        let mut places =
            [self.origin].into_iter().chain(names.map(|(ty, _)| model.types[ty].origin));
        places.find_map(|origin| model.doc(origin))
    }

    /// Where the schema declares it.
    pub fn location(&self) -> Location {
        self.model().location(self.origin)
    }

    /// The alternatives of a union, and of the unions among them. Any other slot is its own.
    pub fn alternatives(&self) -> Vec<Slot<'s>> {
        let (mut found, mut ahead) = (Vec::new(), vec![*self]);
        let mut seen = foldhash::HashSet::default();
        while let Some(slot) = ahead.pop() {
            match slot.shape() {
                _ if !seen.insert(self.model().core(slot.ty)) => {}
                Shape::Union(union) => {
                    ahead.extend(
                        union.alternatives.iter().rev().map(|&ty| Slot::of(self.schema, ty)),
                    );
                }
                _ => found.push(slot),
            }
        }
        found
    }

    /// Whether a key with this text has this type.
    fn admits(&self, text: &str) -> bool {
        self.alternatives().iter().any(|slot| match slot.shape() {
            Shape::Scalar(scalar) => (scalar.grammar.read)(text, false).is_ok_and(|reading| {
                scalar.constraints.iter().all(|(constraint, _)| constraint.allows(text, reading))
            }),
            Shape::Enum(variants) => variants.contains_key(text),
            Shape::Any => true,
            _ => slot.values().contains(&text),
        })
    }

    /// What may stand at `index`, if its value is a sequence.
    fn elements(&self, index: usize) -> Vec<Slot<'s>> {
        let element = |slot: Slot<'s>| match slot.shape() {
            Shape::Sequence(ty) => Some(*ty),
            Shape::Tuple(types) => types.get(index).copied(),
            _ => None,
        };
        let types = self.alternatives().into_iter().filter_map(element);
        types.map(|ty| Slot::of(self.schema, ty)).collect()
    }
}

impl fmt::Debug for Slot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Slot").field("name", &self.name).field("type", &self.spelling()).finish()
    }
}
