//! Binds one value: the target says what it wants, and the text is read that way.

use std::borrow::Cow;

use serde::de::{
    self, Expected, Visitor,
    value::{MapDeserializer, SeqDeserializer},
};
use styx_parse::internal::{self as parse, Kind, Node, ScalarError};

use super::{
    Binder,
    buffer::{as_name, is_failing, refuse_failing},
    key::Fields,
    object::visit_object,
    placed,
    root::ROOT,
    sequence::{LONE, visit_sequence},
    spans::visit_spanned,
    variant::visit_enum,
};
use crate::{
    Error,
    error::{Problem, Wanted},
    scalar::{self, Inferred},
    serde_private::{TOML_DATETIME, TOML_DATETIME_KEY, is_duration},
    types::{RAW_NAME, SPANNED_NAME, visit_raw},
};

/// The deserializer for `node`, which the cursor has just given.
pub(super) struct ValueDeserializer<'a, 'de, 's> {
    pub(super) binder: &'a mut Binder<'de, 's>,
    pub(super) node: &'a Node,
}

#[cold]
#[inline(never)]
pub(super) fn mismatch(node: &Node, wanted: Wanted, expected: &dyn Expected) -> Error {
    mismatch_in_words(node, wanted, expected.to_string())
}

fn mismatch_in_words(node: &Node, wanted: Wanted, expected: String) -> Error {
    let problem = Problem::Mismatch(wanted, expected);
    if is_failing(node) { refuse_failing(node, problem) } else { Error::new(problem).at(node) }
}

impl<'de> Binder<'de, '_> {
    /// Counts `node` if the target wants another type than JSON would give it, for a marked enum to weigh.
    #[inline(always)]
    fn note_type(&mut self, node: &Node, is_wanted: fn(Option<Inferred>) -> bool) {
        if cfg!(feature = "derive") && self.options.is_portable {
            self.count_if_retyped(node, is_wanted);
        }
    }

    #[inline(never)]
    fn count_if_retyped(&mut self, node: &Node, is_wanted: fn(Option<Inferred>) -> bool) {
        #[cfg(feature = "derive")]
        if self.hosting.memo.depth == 0 {
            return;
        }
        let bare = (node.kind == Kind::Bare).then(|| &self.source[node.span()]);
        let is_retyped = self.options.infer
            && !is_wanted(bare.and_then(scalar::infer))
            && !bare.is_some_and(scalar::is_number_beyond_json);
        self.retyped = self.retyped.wrapping_add(is_retyped.into());
    }

    /// Reads `node` straight from the bytes if `fast` can, or else by the whole grammar.
    #[inline(always)]
    pub(super) fn read_fast<T>(
        &mut self,
        node: &Node,
        fast: impl Fn(&[u8], usize) -> Option<T>,
        read: impl Fn(&str) -> Result<T, ScalarError>,
    ) -> Result<T, Error> {
        let text =
            self.source.as_bytes().get(..node.end as usize).filter(|_| node.kind == Kind::Bare);
        match text.and_then(|text| fast(text, (node.end - node.start) as usize)) {
            Some(value) => Ok(value),
            None => self.read(node, &read),
        }
    }

    /// Reads `node` with one of the scalar grammars.
    #[inline(never)]
    pub(super) fn read<T>(
        &mut self,
        node: &Node,
        read: &dyn Fn(&str) -> Result<T, ScalarError>,
    ) -> Result<T, Error> {
        if node.kind.has_text() {
            let text = node.plain_text(self.source).unwrap_or_else(|| {
                self.scratch.clear();
                node.decode_into(self.source, &mut self.scratch);
                &self.scratch
            });
            return read(text).map_err(|error| Error::new(Problem::Scalar(error)).at(node));
        }
        if let Some(inner) = self.unwrap_root(node)? {
            return self.read(&inner, read);
        }
        // No grammar accepts this text, so the refusal names the type.
        let target = read("?!").err().map_or("a scalar", |error| error.target);
        let wanted = if target == "a bool" { Wanted::Bool } else { Wanted::Scalar };
        Err(mismatch_in_words(node, wanted, target.to_owned()))
    }

    #[inline(never)]
    fn read_any_bool(&mut self, node: &Node) -> Result<bool, Error> {
        self.note_type(node, |it| matches!(it, Some(Inferred::Bool(_))));
        let loose = self.options.loose;
        let node = &if loose { self.unwrapped(node, Kind::is_unit)? } else { *node };
        Ok((loose && node.kind.is_unit())
            || self.read(node, &|text| parse::parse_bool(text, loose))?)
    }

    /// Gives `visitor` the text of `node`, borrowed if it can be.
    #[inline(always)]
    pub(super) fn visit_text<V: Visitor<'de>>(
        &mut self,
        node: &Node,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let text = match node.kind <= Kind::Quoted {
            true => node.plain_text(self.lendable),
            false => None,
        };
        match text.map_or_else(|| self.text(node, &visitor), |text| Ok(Text::Lent(text)))? {
            Text::Lent(text) => visitor.visit_borrowed_str(text),
            Text::Transient(text) => visitor.visit_str(text),
        }
    }

    #[inline(never)]
    fn text(&mut self, node: &Node, expected: &dyn Expected) -> Result<Text<'de, '_>, Error> {
        let node = match node.kind {
            kind if kind.has_text() => *node,
            Kind::Attributes => {
                match parse::lone_attribute_text(
                    self.source,
                    self.cursor.skip(node, &self.cursor.around(node))?,
                ) {
                    Some(text) => {
                        Node::new(Kind::Bare, node.start as usize, node.start as usize + text.len())
                    }
                    None => return Err(mismatch(node, Wanted::Scalar, expected)),
                }
            }
            _ => match self.unwrap_root(node)? {
                Some(inner) => return self.text(&inner, expected),
                None => return Err(mismatch(node, Wanted::Scalar, expected)),
            },
        };
        if let Some(text) = self.lend(&node) {
            return Ok(Text::Lent(text));
        } else if let Some(text) = self.cursor.reader.unescaped(&node) {
            return Ok(Text::Transient(text));
        }
        self.scratch.clear();
        node.decode_into(self.source, &mut self.scratch);
        Ok(Text::Transient(&self.scratch))
    }

    /// The text of `node`, if the target may borrow it.
    #[inline(always)]
    pub(super) fn lend(&self, node: &Node) -> Option<&'de str> {
        if self.lendable.is_empty() { None } else { node.plain_text(self.lendable) }
    }

    /// Gives `visitor` the value as the kind that it is.
    #[inline]
    pub(super) fn visit_any<V: Visitor<'de>>(
        &mut self,
        node: &Node,
        infer: bool,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if infer
            && node.kind == Kind::Bare
            && let Some(reading) = scalar::infer(&self.source[node.span()])
        {
            return visit_inferred(reading, visitor);
        }
        match node.kind {
            kind if kind.has_text() => self.visit_text(node, visitor),
            kind if kind.is_unit() => visitor.visit_unit(),
            Kind::Sequence => visit_sequence(self, node, visitor),
            _ => visit_object(self, node, Fields::Unknown, visitor),
        }
    }

    /// What a sequence target gets when `node` is something else: the value of `@ (…)`, or with
    /// the loose option `node` as its only element.
    #[cold]
    fn as_sequence(&mut self, node: &Node, expected: &dyn Expected) -> Result<Node, Error> {
        let may_be_lone = self.options.loose && node.mark & LONE == 0;
        if may_be_lone && !self.is_wrapped(node, |_| true) {
            self.wrapped = self.wrapped.wrapping_add(1);
            return Ok(Node { mark: node.mark | LONE, ..*node });
        }
        match self.unwrap_root(node)? {
            Some(inner) if inner.kind == Kind::Sequence => Ok(inner),
            Some(inner) => self.as_sequence(&inner, expected),
            None => Err(mismatch(node, Wanted::Sequence, expected)),
        }
    }

    /// The value of `@ value`, or `node` itself. For targets that could also be an object.
    #[inline]
    pub(super) fn unwrapped(
        &mut self,
        node: &Node,
        accepts: fn(Kind) -> bool,
    ) -> Result<Node, Error> {
        if node.mark & ROOT != 0 && self.is_wrapped(node, accepts) {
            return Ok(self.unwrap_root(node)?.unwrap_or(*node));
        }
        Ok(*node)
    }
}

enum Text<'de, 'a> {
    Lent(&'de str),
    Transient(&'a str),
}

pub(super) fn visit_inferred<'de, V: Visitor<'de>>(
    reading: Inferred,
    visitor: V,
) -> Result<V::Value, Error> {
    match reading {
        Inferred::Bool(value) => visitor.visit_bool(value),
        Inferred::Unsigned(value) => visitor.visit_u64(value),
        Inferred::Signed(value) => visitor.visit_i64(value),
        Inferred::Float(value) => visitor.visit_f64(value),
    }
}

pub(super) fn visit_toml_datetime<'de, V: Visitor<'de>>(
    text: &str,
    visitor: V,
) -> Result<V::Value, Error> {
    visitor.visit_map(MapDeserializer::new([(TOML_DATETIME_KEY, text)].into_iter()))
}

pub(super) fn visit_duration<'de, V: Visitor<'de>>(
    duration: std::time::Duration,
    visitor: V,
) -> Result<V::Value, Error> {
    let parts = [duration.as_secs(), duration.subsec_nanos().into()];
    visitor.visit_seq(SeqDeserializer::new(parts.into_iter()))
}

macro_rules! scalars {
    ($($method:ident $visit:ident $fast:ident $read:ident,)+) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            self.binder.note_type(self.node, |it| !matches!(it, None | Some(Inferred::Bool(_))));
            visitor.$visit(self.binder.read_fast(self.node, parse::$fast, parse::$read)?)
        }
    )+};
}

impl<'de> de::Deserializer<'de> for ValueDeserializer<'_, 'de, '_> {
    type Error = Error;

    #[cfg(feature = "derive")]
    #[inline]
    fn is_human_readable(&self) -> bool {
        crate::direct::answer()
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let node = &self.binder.unwrapped(self.node, |_| true)?;
        placed(self.binder.offer_value(node, visitor), node)
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let (binder, node) = (self.binder, self.node);
        visitor.visit_bool(match binder.source.as_bytes().get(node.span()) {
            Some(b"true") if node.kind == Kind::Bare => true,
            Some(b"false") if node.kind == Kind::Bare => false,
            _ => binder.read_any_bool(node)?,
        })
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.binder.note_type(self.node, |it| it.is_none());
        visitor.visit_char(self.binder.read(self.node, &parse::parse_char)?)
    }

    scalars! {
        deserialize_i8 visit_i8 usual_integer parse_integer,
        deserialize_i16 visit_i16 usual_integer parse_integer,
        deserialize_i32 visit_i32 usual_integer parse_integer,
        deserialize_i64 visit_i64 usual_integer parse_integer,
        deserialize_i128 visit_i128 usual_integer parse_integer,
        deserialize_u8 visit_u8 usual_integer parse_integer,
        deserialize_u16 visit_u16 usual_integer parse_integer,
        deserialize_u32 visit_u32 usual_integer parse_integer,
        deserialize_u64 visit_u64 usual_integer parse_integer,
        deserialize_u128 visit_u128 usual_integer parse_integer,
        deserialize_f32 visit_f32 usual_float parse_float,
        deserialize_f64 visit_f64 usual_float parse_float,
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.binder.note_type(self.node, |it| it.is_none());
        self.binder.visit_text(self.node, visitor)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        // An indented heredoc goes straight into the string that the visitor keeps.
        if self.node.kind == Kind::Heredoc
            && let Cow::Owned(text) = self.node.text(self.binder.source)
        {
            return visitor.visit_string(text);
        }
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.binder.buffering.is_rehearsing()
            && (self.node.kind.is_scalar() || is_failing(self.node))
        {
            return self.binder.offer_leaf(&as_name(self.node), visitor);
        }
        self.binder.visit_text(self.node, visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let node = &self.binder.unwrapped(self.node, |_| true)?;
        match node.kind {
            Kind::Sequence => visit_sequence(self.binder, node, visitor),
            _ => visitor.visit_byte_buf(self.binder.read(node, &scalar::parse_bytes)?),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let is_none = self.node.kind.is_unit()
            || (self.node.mark & ROOT != 0 && self.binder.is_wrapped(self.node, Kind::is_unit));
        if is_none { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let node = self.binder.unwrap_root(self.node)?.unwrap_or(*self.node);
        match node.kind.is_unit() {
            true => visitor.visit_unit(),
            false => Err(mismatch(&node, Wanted::Unit, &"unit")),
        }
    }

    #[inline]
    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match name {
            #[cfg(feature = "derive")]
            crate::direct::DIRECT_NAME => self.binder.visit_marked(self.node, false, visitor),
            RAW_NAME => {
                let node = self.binder.unwrapped(self.node, |_| true)?;
                visit_raw(self.binder.raw_value(&node)?, visitor)
            }
            _ => self.deserialize_unit(visitor),
        }
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if name == SPANNED_NAME {
            let node = &self.binder.unwrapped(self.node, |kind| !kind.is_object())?;
            return visit_spanned(self.binder, node, false, visitor);
        }
        visitor.visit_newtype_struct(self)
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let stand_in;
        let node = if self.node.kind == Kind::Sequence {
            self.node
        } else {
            stand_in = self.binder.as_sequence(self.node, &visitor)?;
            &stand_in
        };
        visit_sequence(self.binder, node, visitor)
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_seq(visitor)
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_seq(visitor)
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visit_object(self.binder, self.node, Fields::Unknown, visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        if is_duration(name, fields) {
            let node = &self.binder.unwrapped(self.node, Kind::is_scalar)?;
            if !node.kind.is_object() {
                return visit_duration(self.binder.read(node, &parse::parse_duration)?, visitor);
            }
        } else if name == TOML_DATETIME && self.node.kind.has_text() {
            return visit_toml_datetime(&self.node.text(self.binder.source), visitor);
        }
        visit_object(self.binder, self.node, Fields::Listed(fields), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let node = &self.binder.unwrapped(self.node, |_| true)?;
        visit_enum(self.binder, node, variants, visitor)
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if is_failing(self.node) {
            return Err(mismatch(self.node, Wanted::Unit, &visitor));
        }
        // The cursor reads past the value, with every check, when it is next asked for one.
        self.binder.ignored = self.node.start;
        visitor.visit_unit()
    }
}
