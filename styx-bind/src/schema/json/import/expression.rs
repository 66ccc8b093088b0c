//! A Styx type expression, before it is written.

use std::{borrow::Cow, rc::Rc};

use serde_json::Value;

use super::layers::{Kinds, Layer};
use crate::schema::json::sources::Address;

#[derive(Clone)]
pub(super) enum Expression<'j> {
    Never,
    /// A type with no types inside, as it is written, and the JSON types that it stands for.
    Leaf(Cow<'static, str>, Kinds),
    /// Some scalars of one JSON type.
    Listed(Vec<&'j Value>),
    Named(usize),
    Sequence(Rc<Expression<'j>>),
    Tuple(Vec<Expression<'j>>),
    Map(Option<Rc<Expression<'j>>>, Rc<Expression<'j>>),
    Object(Rc<Object<'j>>),
    Enum(Vec<Field<'j>>),
    /// The rules of a `@with`, as they are written, and its type.
    With(String, Rc<Expression<'j>>),
    /// Two or more alternatives, each with its description.
    Union(Vec<(Expression<'j>, Option<&'j str>)>),
}

pub(super) struct Object<'j> {
    pub(super) fields: Vec<Field<'j>>,
    pub(super) patterned: Vec<(Expression<'j>, Expression<'j>)>,
    pub(super) rest: Option<Expression<'j>>,
}

/// A field or a variant.
#[derive(Clone)]
pub(super) struct Field<'j> {
    pub(super) name: Cow<'j, str>,
    pub(super) expression: Expression<'j>,
    pub(super) doc: Option<&'j str>,
    pub(super) origin: Option<Address>,
    pub(super) is_required: bool,
    pub(super) is_flattened: bool,
    pub(super) default: Option<&'j Value>,
    pub(super) deprecation: Option<&'j str>,
}

pub(super) struct Definition<'j> {
    pub(super) name: String,
    pub(super) doc: Option<&'j str>,
    pub(super) origin: Option<Address>,
    pub(super) expression: Expression<'j>,
}

impl<'j> Expression<'j> {
    pub(super) const ANY: Self = Expression::Leaf(Cow::Borrowed("@any"), Kinds::ALL);
    pub(super) const UNIT: Self = Expression::Leaf(Cow::Borrowed("@unit"), Kinds::NULL);
    pub(super) const DURATION: Self = Expression::Leaf(Cow::Borrowed("@duration"), Kinds::STRING);

    pub(super) fn is_leaf(&self, spelling: &str) -> bool {
        matches!(self, Expression::Leaf(text, _) if text == spelling)
    }

    pub(super) fn is_never(&self) -> bool {
        matches!(self, Expression::Never)
    }

    /// The JSON types of which it takes every value.
    pub(super) fn takes_all(&self) -> Kinds {
        match self {
            Expression::Leaf(text, kinds) => match &**text {
                "@any" | "@unit" | "@bool" | "@number" | "@string" => *kinds,
                _ => Kinds::NONE,
            },
            Expression::Sequence(item) if item.is_leaf("@any") => Kinds::ARRAY,
            Expression::Map(None, value) if value.is_leaf("@any") => Kinds::OBJECT,
            _ => Kinds::NONE,
        }
    }

    /// Demands a number of `things`, which are `Items` or `Entries`.
    pub(super) fn with(self, things: &str, min: u64, max: Option<u64>, is_unique: bool) -> Self {
        let mut rules = Vec::from_iter((min > 0).then(|| format!("min{things} {min}")));
        rules.extend(max.map(|max| format!("max{things} {max}")));
        rules.extend(is_unique.then(|| "unique true".to_owned()));
        match max {
            Some(max) if min > max => Expression::Never,
            _ if rules.is_empty() || self.is_never() => self,
            _ => Expression::With(rules.join(", "), self.into()),
        }
    }

    pub(super) fn union(alternatives: Vec<Self>) -> Self {
        Self::described_union(alternatives.into_iter().map(|alternative| (alternative, None)))
    }

    pub(super) fn described_union(
        alternatives: impl IntoIterator<Item = (Self, Option<&'j str>)>,
    ) -> Self {
        let mut flat = Vec::new();
        for (alternative, doc) in alternatives {
            match alternative {
                Expression::Never => {}
                Expression::Union(inner) => flat.extend(inner),
                _ => flat.push((alternative, doc)),
            }
        }
        match flat.len() {
            0 => Expression::Never,
            1 => flat.remove(0).0,
            _ => Expression::Union(flat),
        }
    }

    /// The other alternatives, if unit is one, and not just as one of the many that `@any` stands for.
    pub(super) fn without_unit(&self) -> Option<Self> {
        let Expression::Union(all) = self else { return None };
        let others: Vec<_> = all.iter().filter(|(one, _)| !one.is_leaf("@unit")).cloned().collect();
        let open = others.iter().filter(|(one, _)| one.takes_all() != Kinds::NONE).count();
        ((1..all.len()).contains(&others.len()) && open < 3).then(|| Self::described_union(others))
    }
}

impl<'j> Field<'j> {
    /// A required field, with what `layers` say about it.
    pub(super) fn new(
        name: impl Into<Cow<'j, str>>,
        expression: Expression<'j>,
        layers: &[Layer<'j>],
    ) -> Self {
        let first = |keyword: &str| layers.iter().find_map(|layer| layer.schema.get(keyword));
        let is_deprecated = first("deprecated").is_some_and(|flag| flag == true);
        let why = first("deprecationMessage").and_then(Value::as_str);
        Field {
            name: name.into(),
            expression,
            doc: doc(layers),
            origin: origin(layers),
            is_required: true,
            is_flattened: false,
            default: first("default").filter(|default| !default.is_null()),
            deprecation: why.or(is_deprecated.then_some("it may be removed")),
        }
    }
}

/// The subschema that an editor goes to.
pub(super) fn origin(layers: &[Layer<'_>]) -> Option<Address> {
    layers.first().map(|layer| Address::of(layer.schema))
}

pub(super) fn doc<'j>(layers: &[Layer<'j>]) -> Option<&'j str> {
    let first = |keyword: &str| layers.iter().find_map(|layer| layer.schema.get(keyword)?.as_str());
    first("description").or_else(|| first("markdownDescription")).or_else(|| first("title"))
}

/// A name that can follow `@`. The capital keeps it apart from the built-in types.
pub(super) fn type_name(wish: &str) -> String {
    let words = wish.split(|character: char| !character.is_ascii_alphanumeric());
    let capitalized =
        words.filter(|word| !word.is_empty()).map(|word| word[..1].to_uppercase() + &word[1..]);
    let name: String = capitalized.collect();
    if name.starts_with(char::is_alphabetic) { name } else { format!("Type{name}") }
}
