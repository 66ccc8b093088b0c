//! The ways a node can be offered to a visitor that asks for no type.

use serde::de::{
    self, IntoDeserializer, Visitor,
    value::{MapDeserializer, SeqDeserializer},
};
use styx_parse::internal::{self as parse, Kind, Node};

use crate::{
    Error, Options,
    de::{
        Binder,
        root::ROOT,
        sequence::{LONE, visit_elements},
    },
    error::{
        Problem,
        refusal::{BAD_NAME, BLOCK, Found, POISON, fingerprint, report},
    },
    names,
    scalar::{self, Inferred},
    serde_private,
};

/// The mark of a value that is offered as a sequence of itself, for the loose option.
pub(super) const WRAP: u8 = 0x20;
const READING: u8 = 0x1f;
/// The bits of a mark that say how to offer the node.
pub(super) const OFFER: u8 = READING | WRAP;

/// How many options or newtypes stand around a value. They outlast the target's own.
const LAYERS: u8 = 3;

macro_rules! readings {
    ($($(#[$doc:meta])* $name:ident,)+) => {
        /// Kept in the low bits of a node's mark. A reading that the text does not have falls back
        /// to the text.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(super) enum Reading {
            $($(#[$doc])* $name,)+
        }

        const READINGS: &[Reading] = &[$(Reading::$name,)+];
    };
}

readings! {
    /// A scalar as text, and anything else as what it is.
    Text,
    Integer,
    /// An integer as an `i64`, for a visitor that has no method for the unsigned.
    Signed,
    F32,
    F64,
    Bool,
    DurationAsMap,
    DurationAsSequence,
    TomlDatetime,
    Bytes,
    /// The source of a lone `host=db`.
    Source,
    /// The text as bytes, which a string takes and an enum does not.
    TextAsBytes,
    /// For probes: what a dynamic value gets, inside options that only a dynamic value takes.
    InOptions,
    /// For probes: an integer as a float, which only a float takes.
    Widened,
    /// For probes: a value next to the real one, which tells it from its equals in a refusal.
    OtherInteger,
    OtherFloat,
    OtherBool,
    /// For probes: the spelling of `Spelled` as bytes.
    SpelledAsBytes,
    /// Another spelling, which the node's `len` picks: a convention, or after those a word.
    Spelled,

    // The rest make the value fail, and are for probes alone.
    /// What every type refuses.
    Poison,
    /// A cheaper poison, for the values that a probe is not about.
    Block,
    /// What a struct ignores as a key, and a map or an enum refuses.
    BadName,
    /// The same, but its refusals look like those of poison.
    StrayKey,
    PoisonInOptions,
    /// A duration whose second part is poison.
    PoisonedDuration,
    /// A variant that no enum has, so that the enum lists its own.
    BadVariant,
    /// An object whose key is poison, and a sequence with nothing in it.
    PoisonedKey,
    NoElements,
}

impl Reading {
    #[inline]
    pub(super) fn of(node: &Node) -> Self {
        READINGS.get(usize::from(node.mark & READING)).copied().unwrap_or(Reading::Text)
    }

    /// `node`, with this reading and no other way of being offered.
    #[inline]
    pub(super) fn on(self, node: Node) -> Node {
        Node { mark: node.mark & !OFFER | self as u8, ..node }
    }

    /// `node`, with this reading inside the sequence that it may be offered as.
    pub(super) fn within(self, node: Node) -> Node {
        Node { mark: node.mark & !READING | self as u8, ..node }
    }

    /// The value `node`, made to fail. It passes for a sequence, which typed requests refuse.
    pub(super) fn instead_of(self, node: Node) -> Node {
        Node { kind: Kind::Sequence, mark: node.mark & !(OFFER | ROOT) | self as u8, ..node }
    }

    /// What a dynamic value gets for the value `node`.
    #[inline]
    pub(super) fn for_any_type(node: &Node, source: &str, options: Options) -> Self {
        match (options.infer && node.kind == Kind::Bare)
            .then(|| scalar::infer(&source[node.span()]))
        {
            Some(Some(Inferred::Bool(_))) => Reading::Bool,
            Some(Some(Inferred::Float(_))) => Reading::F64,
            Some(Some(_)) => Reading::Integer,
            _ => Reading::Text,
        }
    }

    /// Whether it gives something other than the text.
    pub(super) fn is_typed(self) -> bool {
        (Reading::Integer..=Reading::Bytes).contains(&self)
    }

    pub(super) fn is_duration(self) -> bool {
        matches!(self, Reading::DurationAsMap | Reading::DurationAsSequence)
    }
}

/// Whether a probe has made the node fail.
#[inline(always)]
pub(in crate::de) fn is_failing(node: &Node) -> bool {
    node.mark & READING >= Reading::Poison as u8
}

/// The refusal of a failing value by a target that reads it directly, outside the buffer.
pub(in crate::de) fn refuse_failing(node: &Node, problem: Problem) -> Error {
    let found = if Reading::of(node) == Reading::Block { Found::Block } else { Found::Poison };
    report(problem, found, false).at(node)
}

/// `node`, for a target that takes it as a name. That would take a number for an index.
pub(in crate::de) fn as_name(node: &Node) -> Node {
    if Reading::of(node) >= Reading::Spelled { *node } else { Reading::Text.on(*node) }
}

/// The integer that serde's buffer can carry for `text`.
pub(super) fn integer(text: &str) -> Option<i128> {
    parse::parse_integer::<u64>(text)
        .map(i128::from)
        .or_else(|_| parse::parse_integer::<i64>(text).map(i128::from))
        .ok()
}

/// Whether a float would read `text` as the integer that it spells.
pub(super) fn is_also_float(text: &str) -> bool {
    let float = parse::parse_float::<f64>(text).ok().map(f64::to_bits);
    float == integer(text).map(|value| (value as f64).to_bits())
}

/// Whether the `f64` that `text` spells is right for an `f32` too. Rounding twice can go astray.
pub(super) fn fits_both_floats(text: &str) -> bool {
    match (parse::parse_float::<f32>(text), parse::parse_float::<f64>(text)) {
        (Ok(narrow), Ok(wide)) => wide as f32 == narrow || wide.is_nan(),
        _ => false,
    }
}

/// What a visitor is given.
enum Offer<'de> {
    Lent(&'de str),
    Owned(String),
    Integer(i128),
    Signed(i64),
    F32(f32),
    F64(f64),
    Bool(bool),
    Bytes(Vec<u8>),
    Invalid(&'static [u8]),
    /// Newtypes around bytes that are not text.
    Poison(u8),
    Some(Box<Self>),
    Sequence(Vec<Self>),
    Map(Vec<(Self, Self)>),
}

impl<'de> Binder<'de, '_> {
    /// `deserialize_any`, for a value inside a site.
    #[inline]
    pub(super) fn offer_marked<V: Visitor<'de>>(
        &mut self,
        node: &Node,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if node.mark & WRAP != 0 {
            let element = Node { mark: node.mark & !WRAP | LONE, ..*node };
            visit_elements(self, &element, true, visitor)
        } else if node.mark & READING != 0 || node.kind.has_text() {
            self.offer_leaf(node, visitor)
        } else {
            self.visit_any(node, false, visitor)
        }
    }

    /// Gives a key, a scalar or a failing value inside a site.
    #[inline]
    pub(in crate::de) fn offer_leaf<V: Visitor<'de>>(
        &mut self,
        node: &Node,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let bytes =
            || self.source.as_bytes().get(..node.end as usize).filter(|_| node.kind == Kind::Bare);
        if node.mark & READING == 0
            && let Some(text) = self.lend(node)
        {
            return visitor.visit_borrowed_str(text);
        } else if node.mark & READING == Reading::Integer as u8
            && let Some(value) = bytes().and_then(|it| parse::usual_integer(it, node.span().len()))
        {
            return serde_private::visit_unsigned(value, visitor);
        }
        de::Deserializer::deserialize_any(self.traceable_offer(node), visitor)
    }

    /// What the mark on `node` says to offer.
    #[inline]
    fn offer(&self, node: &Node) -> Offer<'de> {
        let in_options = |offer| (0..LAYERS).fold(offer, |offer, _| Offer::Some(Box::new(offer)));
        let duration = |secs, nanos| [(Offer::Lent("secs"), secs), (Offer::Lent("nanos"), nanos)];
        let source = self.source;
        let text = || node.text(source);
        let offer = match Reading::of(node) {
            Reading::Text => None,
            Reading::Integer => integer(&text()).map(Offer::Integer),
            Reading::Signed => parse::parse_integer(&text()).ok().map(Offer::Signed),
            Reading::F32 if !fits_both_floats(&text()) => {
                parse::parse_float(&text()).ok().map(Offer::F32)
            }
            Reading::F32 | Reading::F64 => parse::parse_float(&text()).ok().map(Offer::F64),
            Reading::Bool if node.kind.is_unit() => Some(Offer::Bool(true)),
            Reading::Bool => parse::parse_bool(&text(), self.options.loose).ok().map(Offer::Bool),
            reading @ (Reading::DurationAsMap | Reading::DurationAsSequence) => {
                parse::parse_duration(&text()).ok().map(|value| {
                    let secs = Offer::Integer(value.as_secs().into());
                    let nanos = Offer::Integer(value.subsec_nanos().into());
                    match reading {
                        Reading::DurationAsMap => Offer::Map(duration(secs, nanos).into()),
                        _ => Offer::Sequence(vec![secs, nanos]),
                    }
                })
            }
            Reading::TomlDatetime => {
                let key = Offer::Lent(serde_private::TOML_DATETIME_KEY);
                Some(Offer::Map(vec![(key, Offer::Owned(text().into()))]))
            }
            Reading::Bytes => scalar::parse_bytes(&text()).ok().map(Offer::Bytes),
            Reading::Source => Some(self.text_offer(&Node { kind: Kind::Bare, ..*node })),
            Reading::TextAsBytes => Some(Offer::Bytes(self.decode(node).into_bytes())),
            Reading::InOptions => {
                let inner = Reading::for_any_type(node, source, self.options).on(*node);
                Some(in_options(self.offer(&inner)))
            }
            Reading::Widened => integer(&text()).map(|value| Offer::F64(value as f64)),
            Reading::OtherInteger => integer(&text()).map(|value| Offer::Integer(value ^ 2)),
            Reading::OtherFloat => {
                parse::parse_float(&text()).ok().map(f64::next_up).map(Offer::F64)
            }
            Reading::OtherBool => parse::parse_bool(&text(), true).ok().map(|it| Offer::Bool(!it)),
            Reading::SpelledAsBytes => {
                Some(Offer::Bytes(self.spelling(&Reading::Spelled.on(*node)).into()))
            }
            Reading::Spelled => Some(Offer::Owned(self.spelling(node))),
            Reading::Poison => Some(Offer::Poison(LAYERS)),
            Reading::StrayKey => Some(Offer::Poison(0)),
            Reading::Block => Some(Offer::Invalid(BLOCK)),
            Reading::BadName => Some(Offer::Invalid(BAD_NAME)),
            Reading::PoisonInOptions => Some(in_options(Offer::Poison(LAYERS))),
            Reading::PoisonedDuration => {
                Some(Offer::Map(duration(Offer::Integer(0), Offer::Poison(LAYERS)).into()))
            }
            Reading::PoisonedKey => {
                Some(Offer::Map(vec![(Offer::Poison(LAYERS), Offer::Poison(0))]))
            }
            Reading::NoElements => Some(Offer::Sequence(Vec::new())),
            Reading::BadVariant => {
                Some(Offer::Map(vec![(Offer::Invalid(BAD_NAME), Offer::Poison(LAYERS))]))
            }
        };
        offer.unwrap_or_else(|| self.text_offer(node))
    }

    /// How a refusal names `node`, short of the address of its text.
    pub(super) fn found_as(&self, node: &Node) -> Found {
        match node.kind {
            _ if node.mark & WRAP != 0 => return Found::Sequence,
            _ if node.mark & READING != 0 => {}
            Kind::Sequence => return Found::Sequence,
            kind if kind.is_object() => return Found::Object,
            kind if kind.is_unit() => return Found::Unit,
            _ => return Found::Copy(fingerprint(&*node.text(self.source))),
        }
        match self.offer(node) {
            Offer::Lent(text) => Found::Copy(fingerprint(text)),
            Offer::Owned(text) => Found::Copy(fingerprint(text)),
            Offer::Bytes(bytes) => Found::Copy(fingerprint(bytes)),
            Offer::Integer(value) => Found::Integer(value),
            Offer::Signed(value) => Found::Integer(value.into()),
            Offer::F32(value) => Found::Float(f64::from(value).to_bits()),
            Offer::F64(value) => Found::Float(value.to_bits()),
            Offer::Bool(value) => Found::Bool(value),
            Offer::Invalid(BLOCK) => Found::Block,
            Offer::Invalid(_) => Found::BadName,
            Offer::Poison(_) => Found::Poison,
            Offer::Some(_) => Found::Option,
            Offer::Sequence(_) => Found::Sequence,
            Offer::Map(_) => Found::Object,
        }
    }

    /// The text of a key or tag, as it is offered.
    pub(super) fn spelling(&self, node: &Node) -> String {
        let text = node.text(self.source);
        match usize::from(node.len).checked_sub(names::CONVENTIONS) {
            _ if Reading::of(node) != Reading::Spelled => text.into(),
            Some(word) => self.buffering.shared.iter().map(|it| &*it.words[word]).collect(),
            None => names::conventions(&text).swap_remove(node.len.into()),
        }
    }

    fn text_offer(&self, node: &Node) -> Offer<'de> {
        self.lend(node).map_or_else(|| Offer::Owned(self.decode(node)), Offer::Lent)
    }

    fn decode(&self, node: &Node) -> String {
        // An empty string has no address of its own.
        let mut text = String::with_capacity(1);
        node.decode_into(self.source, &mut text);
        text
    }

    /// The offer for `node`, with a note that leads back to it from the address of its text.
    #[inline(never)]
    fn traceable_offer(&mut self, node: &Node) -> Offer<'de> {
        let offer = self.offer(node);
        let text = match &offer {
            Offer::Owned(text) => text.as_bytes(),
            Offer::Bytes(bytes) => bytes,
            _ => return offer,
        };
        let decoded = (fingerprint(text), text.as_ptr() as usize, node.start);
        self.buffering.shared().observations.decoded.push(decoded);
        offer
    }
}

impl<'de> de::Deserializer<'de> for Offer<'de> {
    type Error = Error;

    #[inline(never)]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self {
            Offer::Lent(text) => visitor.visit_borrowed_str(text),
            Offer::Owned(text) => visitor.visit_string(text),
            Offer::Integer(value @ 0..) => serde_private::visit_unsigned(value as u64, visitor),
            Offer::Integer(value) => visitor.visit_i64(value as i64),
            Offer::Signed(value) => visitor.visit_i64(value),
            Offer::F32(value) => visitor.visit_f32(value),
            Offer::F64(value) => visitor.visit_f64(value),
            Offer::Bool(value) => visitor.visit_bool(value),
            Offer::Bytes(bytes) => visitor.visit_byte_buf(bytes),
            Offer::Invalid(bytes) => visitor.visit_borrowed_bytes(bytes),
            Offer::Poison(0) => visitor.visit_borrowed_bytes(POISON),
            Offer::Poison(layers) => visitor.visit_newtype_struct(Offer::Poison(layers - 1)),
            Offer::Some(inner) => visitor.visit_some(*inner),
            Offer::Sequence(parts) => visitor.visit_seq(SeqDeserializer::new(parts.into_iter())),
            Offer::Map(entries) => visitor.visit_map(MapDeserializer::new(entries.into_iter())),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de> IntoDeserializer<'de, Error> for Offer<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
