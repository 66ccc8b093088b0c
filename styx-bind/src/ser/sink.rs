//! What the serializer feeds: the writer, or the model that `patch` compares.

use styx_tree::internal::Writer;

use crate::Diagnostic;

pub(crate) type Outcome = Result<(), Diagnostic>;

/// What the order of a sequence's elements means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Order {
    List,
    /// Each position has a meaning of its own.
    Tuple,
    /// Nothing: the type chooses the order.
    Set,
}

/// What serde's calls reveal about a type, and text does not show.
pub(crate) enum Hint {
    /// The next value is inside `Some`.
    Optional,
    /// The next value names the variant of an internally or adjacently tagged enum.
    Tag,
    /// The object just begun is a struct, or a variant of an enum, with this name.
    TypeName(&'static str),
    /// The object just begun is a map that keeps its entries in the order they were added.
    Ordered,
    /// `skip_serializing_if` leaves out this field of the open object.
    SkippedField(&'static str),
}

/// Apart from hints, the methods of [`Writer`], which documents them.
pub(crate) trait Sink {
    /// Whether it is worth finding out which sequences are sets, and which fields are tags.
    const WANTS_HINTS: bool;

    #[inline]
    fn hint(&mut self, _: Hint) {}

    fn unit(&mut self);
    fn none(&mut self);
    fn keep_field(&mut self);
    fn string(&mut self, text: &str);
    fn number(&mut self, text: &str);
    fn begin_object(&mut self) -> Outcome;
    fn before_key(&mut self);
    fn key(&mut self, text: &str) -> Outcome;
    fn field(&mut self, name: &str, may_repeat: bool);
    fn begin_sequence(&mut self, order: Order) -> Outcome;
    fn element(&mut self) -> Outcome;
    fn begin_variant(&mut self, name: &str) -> Outcome;
    fn unit_variant(&mut self, name: &str) -> Outcome;
    fn end(&mut self) -> Outcome;

    fn empty_sequence(&mut self, order: Order) -> Outcome {
        self.begin_sequence(order).and_then(|()| self.end())
    }
}

/// The field that is written as a tag key, since readers take that for the directive.
pub(crate) const SCHEMA: &str = "@schema";

macro_rules! forward {
    ($($method:ident($($text:ident)?) $(-> $result:ty)?;)+) => {$(
        #[inline]
        fn $method(&mut self $(, $text: &str)?) $(-> $result)? {
            Writer::$method(self $(, $text)?)
        }
    )+};
}

impl Sink for Writer {
    const WANTS_HINTS: bool = false;

    forward! {
        unit();
        none();
        keep_field();
        string(text);
        number(text);
        begin_object() -> Outcome;
        before_key();
        key(text) -> Outcome;
        element() -> Outcome;
        begin_variant(name) -> Outcome;
        unit_variant(name) -> Outcome;
        end() -> Outcome;
    }

    #[inline]
    fn field(&mut self, name: &str, may_repeat: bool) {
        if name == SCHEMA { self.schema_field() } else { Writer::field(self, name, may_repeat) }
    }

    #[inline]
    fn begin_sequence(&mut self, _: Order) -> Outcome {
        Writer::begin_sequence(self)
    }

    #[inline]
    fn empty_sequence(&mut self, _: Order) -> Outcome {
        Writer::empty_sequence(self)
    }
}
