//! The one model that both notations compile into: a graph of types.

use std::{
    ops::Index,
    sync::{Arc, OnceLock},
};

use foldhash::{HashSet, fast::RandomState};
use indexmap::IndexMap;
use styx_parse::internal::{DiagnosticBuilder, excerpt};
use styx_tree::{Document, Found, internal::Handle};

use super::{
    Typed,
    form::Forms,
    scalar::{Meaning, Scalar},
};
use crate::{Diagnostic, Location, error::Locator};

/// A position in [`Model::types`].
pub(super) type TypeId = usize;

/// The types that an object and a sequence have under `@any`, and `@any` itself.
pub(super) const ANY: TypeId = 0;
pub(super) const ANY_OBJECT: TypeId = 1;
pub(super) const ANY_SEQUENCE: TypeId = 2;

/// Names, in the order of their declaration.
pub(super) type Names<T> = IndexMap<Arc<str>, T, RandomState>;

#[derive(Default)]
pub(super) struct Model {
    /// The schema, then its imports.
    pub(super) files: Vec<File>,
    pub(super) types: Vec<Type>,
    pub(super) root: TypeId,
    pub(super) warnings: Vec<Diagnostic>,
    /// Where the schema's `meta` or `@meta` is.
    pub(super) meta: Option<Origin>,
    /// A JSON Schema that decides what is valid. The types are then only a guide to it.
    #[cfg(feature = "json-validator")]
    pub(super) applied: Option<super::json::applied::Applied>,
}

pub(super) struct File {
    pub(super) name: String,
    pub(super) document: Arc<Document>,
}

/// A key or value in one of the schema's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Origin {
    pub(super) file: u32,
    pub(super) position: u32,
}

pub(super) struct Type {
    pub(super) shape: Shape,
    pub(super) origin: Origin,
}

pub(super) enum Shape {
    Any,
    Never,
    Unit,
    Scalar(Box<Scalar>),
    Literal(Box<str>),
    OneOf(Box<OneOf>),
    Object(Box<Object>),
    Sequence(TypeId),
    Tuple(Vec<TypeId>),
    Enum(Box<Names<Variant>>),
    Union(Box<Union>),
    /// A type that says something about another, and takes no input of its own.
    Wrapper(Wrapper, TypeId),
}

pub(super) enum Wrapper {
    /// A definition. Its origin is its key.
    Named(Arc<str>),
    Optional,
    Default(Box<DefaultValue>),
    Deprecated(Box<str>),
    Flatten,
    With(Box<[(Rule, Origin)]>),
}

/// What `@with` demands of a sequence or an object.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rule {
    MinItems(usize),
    MaxItems(usize),
    Unique,
    MinEntries(usize),
    MaxEntries(usize),
}

impl Rule {
    pub(super) fn is_for_items(self) -> bool {
        !matches!(self, Rule::MinEntries(_) | Rule::MaxEntries(_))
    }

    pub(super) fn allows(self, count: usize) -> bool {
        match self {
            Rule::MinItems(min) | Rule::MinEntries(min) => count >= min,
            Rule::MaxItems(max) | Rule::MaxEntries(max) => count <= max,
            Rule::Unique => true,
        }
    }
}

pub(super) struct DefaultValue {
    pub(super) origin: Origin,
    /// Without the infer option, and with it.
    pub(super) typed: OnceLock<[Typed; 2]>,
}

pub(super) struct OneOf {
    pub(super) base: TypeId,
    pub(super) values: Names<Origin>,
    /// What the values mean, if the base type does not take them as text.
    pub(super) meanings: HashSet<Meaning>,
}

/// An object type. A map is one with no fields.
#[derive(Default)]
pub(super) struct Object {
    pub(super) fields: Vec<Field>,
    /// Each key that a document may hold here, and the field that takes it. Flattened fields
    /// share no keys, so each is solved on its own and their choices never multiply.
    pub(super) routes: Names<usize>,
    /// The fields that are flattened.
    pub(super) flattened: Vec<usize>,
    /// The flattened field that takes all other keys.
    pub(super) open_field: Option<usize>,
    /// The key and value types of `@entries`. The first whose key fits comes before `rest`.
    pub(super) patterned: Vec<(TypeId, TypeId)>,
    pub(super) rest: Option<Rest>,
    /// Whether it is a `@map`. As for serde's maps, a root's `@ value` is then an entry.
    pub(super) is_map: bool,
}

impl Object {
    pub(super) fn map(key: Option<TypeId>, value: TypeId) -> Self {
        Object { rest: Some(Rest { key, value }), is_map: true, ..Object::default() }
    }

    /// Whether it takes keys that it does not name.
    pub(super) fn is_open(&self) -> bool {
        self.rest.is_some() || self.open_field.is_some() || !self.patterned.is_empty()
    }
}

/// The type of the keys that no field names, unless they are plain text, and of their values.
#[derive(Clone, Copy)]
pub(super) struct Rest {
    pub(super) key: Option<TypeId>,
    pub(super) value: TypeId,
}

pub(super) struct Field {
    pub(super) name: Arc<str>,
    pub(super) ty: TypeId,
    /// The key.
    pub(super) origin: Origin,
    pub(super) is_flattened: bool,
    pub(super) absence: Absence,
}

/// What a field's absence means.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Absence {
    Refused,
    Allowed,
    /// The value of this `@default`.
    Filled(TypeId),
}

pub(super) struct Variant {
    pub(super) payload: TypeId,
    /// The key.
    pub(super) origin: Origin,
}

#[derive(Default)]
pub(super) struct Union {
    pub(super) alternatives: Vec<TypeId>,
    /// For each key, the bit set of the alternatives that name it.
    pub(super) by_key: Names<Box<[u64]>>,
    /// The bit set of the alternatives that no key rules out.
    pub(super) open: Box<[u64]>,
    /// Whether an alternative is a union too.
    pub(super) is_nested: bool,
    pub(super) tag: Option<Tag>,
    /// For `@as-written`, what the values of each alternative are written as.
    pub(super) forms: Option<Box<[Forms]>>,
}

/// A field that holds another literal in each alternative, and so decides alone.
pub(super) struct Tag {
    pub(super) key: Arc<str>,
    pub(super) alternatives: Names<TypeId>,
}

impl Index<TypeId> for Model {
    type Output = Shape;

    #[inline]
    fn index(&self, ty: TypeId) -> &Shape {
        &self.types[ty].shape
    }
}

impl Model {
    /// The wrappers around a type, from the outside in.
    pub(super) fn wrappers(&self, mut ty: TypeId) -> impl Iterator<Item = (TypeId, &Wrapper)> {
        std::iter::from_fn(move || match &self[ty] {
            Shape::Wrapper(wrapper, inner) => Some((std::mem::replace(&mut ty, *inner), wrapper)),
            _ => None,
        })
    }

    /// The type inside all wrappers.
    pub(super) fn core(&self, mut ty: TypeId) -> TypeId {
        while let Shape::Wrapper(_, inner) = self[ty] {
            ty = inner;
        }
        ty
    }

    pub(super) fn is_optional(&self, ty: TypeId) -> bool {
        self.wrappers(ty).any(|(_, wrapper)| matches!(wrapper, Wrapper::Optional))
    }

    /// The keys that a type names, and whether it takes others too.
    pub(super) fn keys(&self, ty: TypeId) -> (Vec<Arc<str>>, bool) {
        match &self[self.core(ty)] {
            Shape::Object(object) => (object.routes.keys().cloned().collect(), object.is_open()),
            Shape::Enum(variants) => (variants.keys().cloned().collect(), false),
            Shape::Union(union) => {
                (union.by_key.keys().cloned().collect(), union.open.iter().any(|&bits| bits != 0))
            }
            _ => (Vec::new(), true),
        }
    }

    pub(super) fn handle(&self, origin: Origin) -> Handle<'_> {
        let document = &self.files[origin.file as usize].document;
        Handle { document, position: origin.position as usize }
    }

    pub(super) fn location(&self, origin: Origin) -> Location {
        let file = &self.files[origin.file as usize];
        let span = self.handle(origin).node().span();
        #[cfg(feature = "json-validator")]
        if let Some(in_json) = self.applied.as_ref().and_then(|it| it.location(span.start)) {
            return in_json;
        }
        Location::new(file.document.source(), span).with_file(&file.name)
    }

    /// The doc comment of the entry whose key or value is at `origin`.
    pub(super) fn doc(&self, origin: Origin) -> Option<String> {
        let handle = self.handle(origin);
        let value = match handle.document.at_offset(handle.node().span().start) {
            Some(Found::Key(key, value)) if key.span() == handle.node().span() => value,
            _ => handle.value(),
        };
        value.entry()?.doc_comment()
    }

    /// Gives a diagnostic its place and path in the schema.
    pub(super) fn blame(&self, origin: Origin, error: DiagnosticBuilder) -> Diagnostic {
        let handle = self.handle(origin);
        let mut locator = Locator::new(handle.document.source(), handle.tape());
        let spot = locator.visit(handle.position);
        locator.blame(spot, error).build().with_file(&self.files[origin.file as usize].name)
    }

    /// A type as a message names it: as it is written, on one line.
    pub(super) fn spell(&self, ty: TypeId) -> String {
        if let Shape::Wrapper(Wrapper::Named(name), _) = &self[ty] {
            return format!("@{}", excerpt(name));
        }
        let handle = self.handle(self.types[ty].origin);
        let lines = handle.document.source()[handle.node().span()].lines().map(str::trim);
        let mut spelling = String::new();
        for line in lines.filter(|line| !line.is_empty() && !line.starts_with("//")).take(30) {
            let is_tight = spelling.is_empty()
                || spelling.ends_with(['{', '('])
                || line.starts_with(['}', ')']);
            spelling += if is_tight {
                ""
            } else if spelling.ends_with(',') {
                " "
            } else {
                ", "
            };
            spelling += &excerpt(line);
        }
        excerpt(&spelling)
    }
}
