//! The ways a node can be offered to a visitor that asks for no type.

use serde::de::{self, Visitor, value::MapDeserializer};
use styx_parse::internal::{self as parse, Kind, Node, Number};

use super::{
    Mode, interruption,
    log::{POISON_BYTES, fingerprint},
    target, view,
};
use crate::{
    Error,
    de::{
        Binder,
        access::{self, LONE},
        key::KeyValue,
        placed,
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
        let is_buffer = self.buffering.is_buffer::<V>();
        match self.buffering.mode {
            Mode::Rehearsing => {
                self.buffering.observations.note(self.cursor.position, view::BUFFERED);
                if node.mark & OFFER != 0 {
                    return self.offer_marked(node, visitor);
                } else if node.kind.has_text() && (is_buffer || !self.options.infer) {
                    return self.offer_text(node, visitor);
                }
            }
            Mode::Direct if is_buffer => {
                self.buffering.interrupted = true;
                return Err(interruption());
            }
            Mode::Unowned if is_buffer => {
                self.buffering.has_guessed = true;
                return self.visit_any(node, true, visitor);
            }
            _ => {}
        }
        let result = self.visit_any(node, self.options.infer, visitor);
        if let Err(error) = &result {
            self.retry_if_typed(node, error);
        }
        result
    }

    /// A flattened root may have a field for `@schema`, which only a rehearsal can find out.
    #[cold]
    pub(in crate::de) fn rehearse_if_flattened(
        &mut self,
        visitor: &dyn de::Expected,
    ) -> Result<(), Error> {
        if self.buffering.mode == Mode::Direct && target::has_fields(&visitor.to_string()) {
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

    /// `deserialize_any` or `deserialize_identifier`, for a key inside a site.
    #[inline]
    pub(in crate::de) fn offer_key<V: Visitor<'de>>(
        &mut self,
        key: &Node,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if key.mark == 0 {
            return self.offer_text(key, visitor);
        }
        self.note_marked_key(key);
        self.offer_marked(key, visitor)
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
        if self.buffering.is_rehearsing() {
            self.buffering.observations.note(self.cursor.position, view::TAG);
        }
    }

    /// Offers text whose address leads back to `node`.
    #[inline(always)]
    fn offer_text<V: Visitor<'de>>(&mut self, node: &Node, visitor: V) -> Result<V::Value, Error> {
        match self.lend(node) {
            Some(text) => visitor.visit_borrowed_str(text),
            None => visitor.visit_string(self.owned_text(node)),
        }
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

    fn offer_marked<V: Visitor<'de>>(
        &mut self,
        node: &Node,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let reading = Reading::of(node);
        if node.mark & WRAP != 0 && reading != Reading::Poison {
            let lone = Node { mark: node.mark & !WRAP | LONE, ..*node };
            return access::visit_sequence(self, &lone, visitor);
        }
        let text = node.text(self.source);
        let inferred = match reading {
            Reading::Integer => integer(&text),
            Reading::F64 => parse::parse_float(&text).ok().map(Inferred::Float),
            Reading::Bool if node.kind.is_unit() => Some(Inferred::Bool(true)),
            Reading::Bool => parse::parse_bool(&text, self.options.loose).ok().map(Inferred::Bool),
            Reading::Inferred if node.kind == Kind::Bare => scalar::infer(&text),
            Reading::Zero => Some(Inferred::Unsigned(0)),
            _ => return self.offer_rare(reading, node, &text, visitor),
        };
        match inferred {
            Some(value) => visit_inferred(value, visitor),
            None => self.offer_text(node, visitor),
        }
    }

    #[inline(never)]
    fn offer_rare<V: Visitor<'de>>(
        &mut self,
        reading: Reading,
        node: &Node,
        text: &str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match reading {
            Reading::F32 => match parse::parse_float(text) {
                Ok(value) => visitor.visit_f32(value),
                Err(_) => self.offer_text(node, visitor),
            },
            Reading::DurationAsSequence | Reading::DurationAsMap => {
                match parse::parse_duration(text) {
                    Ok(value) if reading == Reading::DurationAsSequence => {
                        visit_duration(value, visitor)
                    }
                    Ok(value) => {
                        let parts =
                            [("secs", value.as_secs()), ("nanos", value.subsec_nanos().into())];
                        visitor.visit_map(MapDeserializer::new(parts.into_iter()))
                    }
                    Err(_) => self.offer_text(node, visitor),
                }
            }
            Reading::Bytes => match scalar::parse_bytes(text) {
                Ok(bytes) => visitor.visit_byte_buf(bytes),
                Err(error) => Err(Error::new(Problem::Scalar(error)).at(node)),
            },
            Reading::Source if parse::lone_attribute_text(self.source, *node).is_some() => {
                self.offer_text(&Node { kind: Kind::Bare, ..*node }, visitor)
            }
            Reading::TextAsBytes => visitor.visit_byte_buf(self.owned_text(node).into_bytes()),
            Reading::Spelled => visitor.visit_str(self.respelling(node).unwrap_or(text)),
            Reading::Poison => visitor.visit_newtype_struct(Poison { layers: 4 }),
            Reading::PoisonBytes => visitor.visit_borrowed_bytes(POISON_BYTES),
            Reading::EmptyMap => {
                visitor.visit_map(MapDeserializer::new(std::iter::empty::<((), ())>()))
            }
            _ if node.kind.has_text() => self.offer_text(node, visitor),
            _ => placed(self.visit_any(node, false, visitor), node),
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
