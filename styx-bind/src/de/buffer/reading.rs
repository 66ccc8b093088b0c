//! The ways a node can be offered to a visitor that asks for no type.

use std::time::Duration;

use serde::de::{self, Visitor, value::MapDeserializer};
use styx_parse::internal::{self as parse, Kind, Node, Number};

use super::{
    Mode, VisitorKind, interruption,
    log::{POISON_BYTES, fingerprint},
    target, view,
};
use crate::{
    Error,
    de::{
        Binder,
        access::{self, LONE},
        key::KeyValue,
        value::{visit_duration, visit_inferred},
    },
    error::Problem,
    scalar::{self, Inferred},
};

/// The mark of a value that is offered as a sequence of itself.
pub(super) const WRAP: u8 = 0x20;
const READING: u8 = 0x1f;
/// The bits of a mark that say how to offer the node.
pub(super) const OFFER: u8 = READING | WRAP;

macro_rules! readings {
    ($($(#[$doc:meta])* $name:ident,)+) => {
        /// Kept in the low bits of a node's mark. A typed reading that the text does not have
        /// falls back to the text.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(super) enum Reading {
            $($(#[$doc])* $name,)+
        }

        const READINGS: &[Reading] = &[$(Reading::$name,)+];
    };
}

readings! {
    /// A scalar as text, and anything else as what it is.
    Plain,
    Integer,
    F32,
    F64,
    Bool,
    DurationAsSequence,
    DurationAsMap,
    Bytes,
    Inferred,
    /// The source of a lone `host=db`.
    Source,
    /// The text as bytes, which a string takes and an enum does not.
    TextAsBytes,
    /// The word whose position is in the node's `len`.
    Spelled,
    /// A key that lenient binding reports.
    Skipped,
    /// What every type refuses.
    Poison,
    /// What a struct ignores as a key, and a map refuses.
    PoisonBytes,
    /// What only a target of any type takes in place of text.
    EmptyMap,
    Zero,
    /// What a float takes, and an integer refuses.
    Half,
}

impl Reading {
    #[inline]
    pub(super) fn of(node: &Node) -> Self {
        READINGS.get(usize::from(node.mark & READING)).copied().unwrap_or(Reading::Plain)
    }

    /// `node`, marked with this reading.
    pub(super) fn on(self, node: Node) -> Node {
        Node { mark: node.mark & !READING | self as u8, ..node }
    }

    /// Whether it is the answer to a refusal of text.
    pub(super) fn is_typed(self) -> bool {
        (Reading::Integer as u8..=Reading::DurationAsMap as u8).contains(&(self as u8))
    }
}

/// The integer that serde's buffer can carry for `text`.
pub(super) fn integer(text: &str) -> Option<Inferred> {
    match parse::parse_integer(text) {
        Ok(value) => Some(Inferred::Unsigned(value)),
        Err(_) => match parse::parse_number(text).ok()? {
            Number::Negative(value) => value.try_into().ok().map(Inferred::Signed),
            Number::Natural(_) => None,
        },
    }
}

impl<'de> Binder<'de, '_> {
    /// `deserialize_any`, for a value.
    #[inline]
    pub(in crate::de) fn offer_value<V: Visitor<'de>>(
        &mut self,
        node: &Node,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let kind = self.buffering.visitor_kind::<V>();
        let is_buffer = kind == VisitorKind::Buffer;
        let (mut node, mut infer) = (*node, self.options.infer);
        match self.buffering.mode {
            Mode::Rehearsing => {
                self.buffering.observations.note(self.cursor.position, view::BUFFERED);
                if node.mark & OFFER != 0 || (node.kind.has_text() && (is_buffer || !infer)) {
                    let was_wrapped = node.mark & WRAP != 0;
                    node = match self.offer(&node)? {
                        Offer::Leaf(leaf) => return leaf.visit(visitor),

                        Offer::DurationAsMap(duration) => {
                            let parts = |d: Duration| {
                                [("secs", d.as_secs()), ("nanos", d.subsec_nanos().into())]
                            };
                            return visitor.visit_map(MapDeserializer::new(
                                duration.into_iter().flat_map(parts),
                            ));
                        }
                        Offer::Container(lone) if was_wrapped => {
                            return access::visit_sequence(self, &lone, visitor);
                        }
                        Offer::Container(node) => node,
                    };
                }
            }
            Mode::Direct if is_buffer => {
                self.buffering.interrupted = true;
                return Err(interruption());
            }
            Mode::Unowned if is_buffer => (self.buffering.has_guessed, infer) = (true, true),
            _ if kind == VisitorKind::Derived && node.kind.is_object() => {
                return access::visit_object(self, &node, Some(&[]), visitor);
            }
            _ => {}
        }
        let result = self.visit_any(&node, infer, visitor);
        if let Err(error) = &result {
            self.retry_if_typed(&node, error);
        }
        result
    }

    /// A flattened root may have a field for `@schema`, which only a rehearsal can find out.
    #[cold]
    pub(in crate::de) fn rehearse_if_flattened(
        &mut self,
        visitor: &dyn de::Expected,
    ) -> Result<(), Error> {
        if target::has_fields(&visitor.to_string()) { self.rehearse() } else { Ok(()) }
    }

    /// Starts the nearest known type again as a site, if that is possible and not under way.
    pub(in crate::de) fn rehearse(&mut self) -> Result<(), Error> {
        if self.buffering.mode == Mode::Direct {
            self.buffering.interrupted = true;
            return Err(interruption());
        }
        Ok(())
    }

    /// A visitor that asks for any type may still take only numbers.
    #[cold]
    fn retry_if_typed(&mut self, node: &Node, error: &Error) {
        if let Problem::Refused { expected, is_right_type: false, .. } = error.problem()
            && self.buffering.mode == Mode::Direct
            && node.kind.is_scalar()
        {
            let text = node.text(self.source);
            self.buffering.interrupted |=
                target::reading_for(expected, &text, self.options).is_some();
        }
    }

    /// What to give a visitor for a key inside a site.
    #[inline(never)]
    pub(in crate::de) fn offer_key(&mut self, key: &Node) -> Result<Leaf<'de>, Error> {
        if key.mark != 0 {
            self.note_marked_key(key);
            if let Offer::Leaf(leaf) = self.offer(key)? {
                return Ok(leaf);
            }
        }
        Ok(self.text_leaf(key))
    }

    /// The checks on keys that only the real run makes, since probes repeat keys on purpose.
    fn note_marked_key(&mut self, key: &Node) {
        if !self.buffering.observations.is_final {
            return;
        }
        let text = key.text(self.source);
        let meaning = match Reading::of(key) {
            Reading::Skipped => {
                return self.skipped.push(Error::new(Problem::UnknownKey(&[])).at(key));
            }
            Reading::Integer => parse::parse_integer::<i128>(&text).map(|value| value as KeyValue),
            Reading::Bool => parse::parse_bool(&text, true).map(KeyValue::from),
            Reading::F32 | Reading::F64 => {
                parse::parse_float::<f64>(&text).map(|v| v.to_bits().into())
            }
            Reading::DurationAsSequence => {
                parse::parse_duration(&text).map(|value| value.as_nanos())
            }
            _ => return,
        };
        self.typed_keys.extend(meaning.map(|meaning| (meaning, *key)));
    }

    /// The word that stands in for `node`, if the naming option has respelled it.
    pub(in crate::de) fn respelling(&self, node: &Node) -> Option<&str> {
        let word = self.buffering.words.get(usize::from(node.len))?;
        (Reading::of(node) == Reading::Spelled).then_some(word)
    }

    /// Notes that the scalar just given picks a variant.
    pub(in crate::de) fn note_tag(&mut self) {
        self.buffering.observations.note(self.cursor.position, view::TAG);
    }

    /// Text whose address leads back to `node`.
    #[inline(always)]
    fn text_leaf(&mut self, node: &Node) -> Leaf<'de> {
        self.lend(node).map_or_else(|| Leaf::Owned(self.owned_text(node)), Leaf::Lent)
    }

    #[inline(never)]
    fn owned_text(&mut self, node: &Node) -> String {
        // An empty string has no address of its own.
        let mut text = String::with_capacity(1);
        node.decode_into(self.source, &mut text);
        self.buffering.observations.owned.push((
            fingerprint(&text),
            text.as_ptr() as usize,
            node.start,
        ));
        text
    }

    /// What the mark on `node` says to offer. This is not generic, so it is compiled once.
    #[inline(never)]
    fn offer(&mut self, node: &Node) -> Result<Offer<'de>, Error> {
        let reading = Reading::of(node);
        if node.mark & WRAP != 0 && reading != Reading::Poison {
            return Ok(Offer::Container(Node { mark: node.mark & !WRAP | LONE, ..*node }));
        }
        let text = if node.kind.has_text() { node.text(self.source) } else { "".into() };
        let leaf = match reading {
            Reading::Plain | Reading::Skipped => None,
            Reading::Integer => integer(&text).map(Leaf::Inferred),
            // The wider value is right for both widths, unless rounding it twice goes astray.
            Reading::F32 => parse::parse_float(&text).ok().map(|narrow| {
                match parse::parse_float::<f64>(&text) {
                    Ok(wide) if wide as f32 == narrow => Leaf::Inferred(Inferred::Float(wide)),
                    _ => Leaf::F32(narrow),
                }
            }),
            Reading::Half => Some(Leaf::Inferred(Inferred::Float(0.5))),
            Reading::F64 => parse::parse_float(&text).ok().map(Inferred::Float).map(Leaf::Inferred),
            Reading::Bool if node.kind.is_unit() => Some(Leaf::Inferred(Inferred::Bool(true))),
            Reading::Bool => parse::parse_bool(&text, self.options.loose)
                .ok()
                .map(Inferred::Bool)
                .map(Leaf::Inferred),
            Reading::Inferred => {
                scalar::infer(&text).filter(|_| node.kind == Kind::Bare).map(Leaf::Inferred)
            }
            Reading::Zero => Some(Leaf::Inferred(Inferred::Unsigned(0))),
            Reading::DurationAsSequence | Reading::DurationAsMap => {
                match parse::parse_duration(&text) {
                    Ok(value) if reading == Reading::DurationAsMap => {
                        return Ok(Offer::DurationAsMap(Some(value)));
                    }
                    Ok(value) => Some(Leaf::Duration(value)),
                    Err(_) => None,
                }
            }
            Reading::Bytes => {
                let bytes = scalar::parse_bytes(&text);
                Some(Leaf::Bytes(
                    bytes.map_err(|error| Error::new(Problem::Scalar(error)).at(node))?,
                ))
            }
            Reading::Source => parse::lone_attribute_text(self.source, *node)
                .map(|_| self.text_leaf(&Node { kind: Kind::Bare, ..*node })),
            Reading::TextAsBytes => Some(Leaf::Bytes(self.owned_text(node).into_bytes())),
            Reading::Spelled => self.respelling(node).map(|word| Leaf::Owned(word.to_owned())),
            Reading::Poison => Some(Leaf::Poison),
            Reading::PoisonBytes => Some(Leaf::Bytes(POISON_BYTES.to_vec())),
            Reading::EmptyMap => return Ok(Offer::DurationAsMap(None)),
        };
        Ok(match leaf {
            Some(leaf) => Offer::Leaf(leaf),
            None if node.kind.has_text() => Offer::Leaf(self.text_leaf(node)),
            None => Offer::Container(*node),
        })
    }
}

/// A value, ready for a visitor.
enum Offer<'de> {
    Leaf(Leaf<'de>),
    /// With no duration, an empty map.
    DurationAsMap(Option<Duration>),
    /// A node to give as it is, or as a sequence of itself if it is marked lone.
    Container(Node),
}

/// A key or scalar, ready for a visitor.
pub(in crate::de) enum Leaf<'de> {
    Lent(&'de str),
    Owned(String),
    Inferred(Inferred),
    F32(f32),
    Duration(Duration),
    Bytes(Vec<u8>),
    Poison,
}

impl<'de> Leaf<'de> {
    pub(in crate::de) fn visit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self {
            Leaf::Lent(text) => visitor.visit_borrowed_str(text),
            Leaf::Owned(text) => visitor.visit_string(text),
            Leaf::Inferred(value) => visit_inferred(value, visitor),
            Leaf::F32(value) => visitor.visit_f32(value),
            Leaf::Duration(duration) => visit_duration(duration, visitor),
            Leaf::Bytes(bytes) => visitor.visit_byte_buf(bytes),
            Leaf::Poison => visitor.visit_newtype_struct(Poison { layers: 4 }),
        }
    }
}

/// Newtypes around bytes that are not text. The layers outlast any wrapper types.
struct Poison {
    layers: u8,
}

impl<'de> de::Deserializer<'de> for Poison {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.layers.checked_sub(1) {
            Some(layers) => visitor.visit_newtype_struct(Poison { layers }),
            None => visitor.visit_borrowed_bytes(POISON_BYTES),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
