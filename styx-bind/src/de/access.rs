//! Hands a visitor the elements of a sequence, the entries of an object, or an enum's variant.

use std::hash::BuildHasher;

use foldhash::{HashMap, quality::FixedState};
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer as _, Visitor};
use styx_parse::internal::{Entry, Kind, Node};

use super::{
    Binder, ValueDeserializer, cursor::Open, is_schema_directive, key::KeyDeserializer, placed,
    root::ROOT, value::mismatch,
};
use crate::{
    Error,
    error::{Problem, Wanted},
};

/// The mark of a value that stands for a sequence of itself. It can do so only once.
pub(super) const LONE: u8 = 0x40;

type Names = &'static [&'static str];

#[inline]
pub(super) fn visit_sequence<'de, V: Visitor<'de>>(
    binder: &mut Binder<'de, '_>,
    node: &Node,
    visitor: V,
) -> Result<V::Value, Error> {
    let is_lone = node.kind != Kind::Sequence;
    let open = if is_lone { binder.cursor.around(node) } else { binder.cursor.open(node) };
    let element = if is_lone { *node } else { Node::default() };
    let mut elements =
        Elements { binder, open, element, is_lone, is_done: false, len: node.len, given: 0 };
    let value = placed(visitor.visit_seq(&mut elements), node)?;
    if !elements.is_done {
        placed(elements.check_none_left(), node)?;
    }
    Ok(value)
}

struct Elements<'a, 'de, 's> {
    binder: &'a mut Binder<'de, 's>,
    open: Open,
    element: Node,
    /// Whether `element` is a lone value that is yet to be given.
    is_lone: bool,
    /// The length, as far as a tape tells it.
    len: u16,
    is_done: bool,
    given: usize,
}

impl Elements<'_, '_, '_> {
    #[inline(always)]
    fn advance(&mut self) -> Result<bool, Error> {
        match self.binder.cursor.next_element(&mut self.element, &mut self.open) {
            Ok(true) => {}
            Ok(false) if self.is_lone => self.is_lone = false,
            Ok(false) => {
                self.is_done = true;
                return Ok(false);
            }
            Err(stop) => return Err(self.binder.cursor.stopped(stop)),
        }
        self.given += 1;
        Ok(true)
    }

    /// A tuple stops asking once it is full.
    #[inline(always)]
    fn check_none_left(&mut self) -> Result<(), Error> {
        if self.advance()? { self.count_the_rest() } else { Ok(()) }
    }

    #[cold]
    fn count_the_rest(&mut self) -> Result<(), Error> {
        let wanted = self.given - 1;
        while self.advance()? {}
        Err(de::Error::invalid_length(self.given, &format!("a sequence of {wanted}").as_str()))
    }
}

impl<'de> de::SeqAccess<'de> for Elements<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        if !self.advance()? {
            return Ok(None);
        }
        self.binder.bind_seed(&self.element, seed).map(Some)
    }

    #[inline(always)]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Error> {
        if !self.advance()? {
            return Ok(None);
        }
        self.binder.bind(&self.element, &self.open).map(Some)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        let is_known = !self.is_lone && self.len < u16::MAX;
        usize::from(self.len).checked_sub(self.given).filter(|&left| is_known && left > 0)
    }
}

impl<'de> Binder<'de, '_> {
    #[inline(always)]
    pub(super) fn bind_seed<S: DeserializeSeed<'de>>(
        &mut self,
        node: &Node,
        seed: S,
    ) -> Result<S::Value, Error> {
        placed(seed.deserialize(ValueDeserializer { binder: self, node }), node)
    }
}

/// Binds a struct, if it has `fields`, or else a map.
#[inline]
pub(super) fn visit_object<'de, V: Visitor<'de>>(
    binder: &mut Binder<'de, '_>,
    node: &Node,
    fields: Option<Names>,
    visitor: V,
) -> Result<V::Value, Error> {
    if !node.kind.is_object() {
        return Err(mismatch(node, Wanted::Object, &visitor));
    }
    let mut entries = Entries::new(binder, node, fields);
    let value = visitor.visit_map(&mut entries).map_err(|error| entries.blame(error))?;
    if !entries.is_settled() {
        entries.settle()?;
    }
    Ok(value)
}

struct Entries<'a, 'de, 's> {
    binder: &'a mut Binder<'de, 's>,
    object: &'a Node,
    open: Open,
    entry: Entry,
    fields: Option<Names>,
    is_done: bool,
    /// Where this object's keys start in the binder's `typed_keys`.
    first_typed_key: usize,
    /// The keys whose text starts with `@`, since `@` and `"@"` give a target the same text.
    at_keys: Option<Box<HashMap<String, Node>>>,
}

impl<'a, 'de, 's> Entries<'a, 'de, 's> {
    #[inline(always)]
    fn new(binder: &'a mut Binder<'de, 's>, object: &'a Node, fields: Option<Names>) -> Self {
        let unread = Node { kind: Kind::Bare, ..Node::default() };
        Entries {
            open: binder.cursor.open(object),
            first_typed_key: binder.typed_keys.len(),
            entry: Entry { key: unread, value: unread },
            binder,
            object,
            fields,
            is_done: false,
            at_keys: None,
        }
    }

    #[inline(always)]
    fn advance(&mut self) -> Result<bool, Error> {
        if self.binder.ignored == self.entry.value.start {
            self.check_ignored()?;
        }
        let cursor = &mut self.binder.cursor;
        if !cursor
            .next_entry(&mut self.entry, &mut self.open)
            .map_err(|stop| cursor.stopped(stop))?
        {
            self.is_done = true;
            return Ok(false);
        }
        if self.entry.key.kind == Kind::Bare { Ok(true) } else { self.screen_key() }
    }

    /// Derived code ignores the value of a key that it does not know.
    #[cold]
    fn check_ignored(&mut self) -> Result<(), Error> {
        self.binder.ignored = u32::MAX;
        match self.fields {
            Some(fields) if self.binder.resolve_name(&self.entry.key, fields).is_none() => {
                if fields.is_empty() {
                    // The fields may just be unlisted, and a rehearsal can find them.
                    self.binder.rehearse()?;
                }
                self.binder.unknown_key(Error::new(Problem::UnknownKey(fields)).at(&self.entry.key))
            }
            _ => Ok(()),
        }
    }

    /// Passes over the schema directive, and refuses a key that reads the same as an earlier one.
    #[inline(never)]
    fn screen_key(&mut self) -> Result<bool, Error> {
        let key = self.entry.key;
        if self.object.mark & ROOT != 0
            && key.mark == 0
            && is_schema_directive(&key, self.binder.source)
            && !self.fields.is_some_and(|fields| fields.contains(&"@schema"))
        {
            return self.advance();
        }
        let text = key.text(self.binder.source);
        if text.starts_with('@')
            && let Some(first) = self.at_keys.get_or_insert_default().insert(text.into_owned(), key)
        {
            return Err(Error::new(Problem::SameKey(first)).at(&key));
        }
        Ok(true)
    }

    #[inline(always)]
    fn is_settled(&self) -> bool {
        self.is_done && self.binder.typed_keys.len() == self.first_typed_key
    }

    /// Places the visitor's error, unless two keys before it are the same.
    #[cold]
    #[inline(never)]
    fn blame(&mut self, error: Error) -> Error {
        let is_about_key =
            matches!(error.problem(), Problem::DuplicateField(_) | Problem::UnknownKey(_))
                && self.entry.key.end > 0
                && !self.is_done;
        let same_keys = self.binder.find_same_keys(self.first_typed_key);
        same_keys
            .unwrap_or_else(|| error.at(if is_about_key { &self.entry.key } else { self.object }))
    }

    /// Makes the checks that are left when the visitor has succeeded.
    #[inline(never)]
    fn settle(&mut self) -> Result<(), Error> {
        self.binder.find_same_keys(self.first_typed_key).map_or_else(|| self.check_none_left(), Err)
    }

    /// A visitor that stops early has not used the other keys.
    fn check_none_left(&mut self) -> Result<(), Error> {
        while self.advance()? {
            let problem = Problem::UnknownKey(self.fields.unwrap_or_default());
            self.binder.unknown_key(Error::new(problem).at(&self.entry.key))?;
        }
        Ok(())
    }
}

impl Binder<'_, '_> {
    /// Fails, or when lenient, notes the key and goes on.
    pub(super) fn unknown_key(&mut self, error: Error) -> Result<(), Error> {
        if !self.options.lenient {
            return Err(error);
        }
        self.skipped.push(error);
        Ok(())
    }
}

impl<'de> de::MapAccess<'de> for Entries<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        if !self.advance()? {
            return Ok(None);
        }
        let (node, names) = (&self.entry.key, self.fields.unwrap_or_default());
        placed(seed.deserialize(KeyDeserializer { binder: self.binder, node, names }), node)
            .map(Some)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        self.binder.bind_seed(&self.entry.value, seed)
    }

    #[inline]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T, Error> {
        self.binder.bind(&self.entry.value, &self.open)
    }

    #[inline]
    fn next_entry<K: Deserialize<'de>, T: Deserialize<'de>>(
        &mut self,
    ) -> Result<Option<(K, T)>, Error> {
        match self.next_key()? {
            Some(key) => Ok(Some((key, self.next_value()?))),
            None => Ok(None),
        }
    }
}

pub(super) fn visit_enum<'de, V: Visitor<'de>>(
    binder: &mut Binder<'de, '_>,
    node: &Node,
    variants: Names,
    visitor: V,
) -> Result<V::Value, Error> {
    let not_an_enum = || Error::new(Problem::NotAnEnum(variants)).at(node);
    // The tag of `#[serde(tag, content)]` asks for an enum, but is written as a plain name.
    let takes_name = |binder: &Binder<'_, '_>| {
        binder.options.loose || std::any::type_name::<V>().contains("AdjacentlyTaggedEnumVariant")
    };
    if node.kind.is_scalar() && takes_name(binder) {
        binder.note_tag();
        return visit_named_variant(binder, node, variants, false, visitor);
    } else if !node.kind.is_object() {
        return Err(not_an_enum());
    }
    let mut entries = Entries::new(binder, node, None);
    if !entries.advance()? {
        return Err(not_an_enum());
    }
    let result = visitor.visit_enum(Variant {
        binder: entries.binder,
        entry: &entries.entry,
        variants,
        is_map_key: false,
    });
    // A second key is the deeper fault: the value is no enum at all.
    if entries.advance()? { Err(not_an_enum()) } else { placed(result, node) }
}

/// Binds a unit variant that the text of `name` names.
pub(super) fn visit_named_variant<'de, V: Visitor<'de>>(
    binder: &mut Binder<'de, '_>,
    name: &Node,
    variants: Names,
    is_map_key: bool,
    visitor: V,
) -> Result<V::Value, Error> {
    let value = Node { kind: Kind::ImplicitUnit, ..*name };
    let entry = &Entry { key: *name, value };
    visitor.visit_enum(Variant { binder, entry, variants, is_map_key }).map_err(|error| match error
        .place()
    {
        Some(place) if place == value.into() => Error::new(Problem::NotAnEnum(variants)).at(name),
        _ => error.at(name),
    })
}

struct Variant<'a, 'de, 's> {
    binder: &'a mut Binder<'de, 's>,
    entry: &'a Entry,
    variants: Names,
    is_map_key: bool,
}

impl<'a, 'de, 's> Variant<'a, 'de, 's> {
    fn payload(self) -> ValueDeserializer<'a, 'de, 's> {
        ValueDeserializer { binder: self.binder, node: &self.entry.value }
    }
}

impl<'de> de::EnumAccess<'de> for Variant<'_, 'de, '_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Error> {
        let (node, names) = (&self.entry.key, self.variants);
        let variant = seed.deserialize(KeyDeserializer { binder: self.binder, node, names });
        let variant = placed(variant, node)?;
        // The derive answers with an enum of its own, whose discriminant is the same for aliases.
        if self.is_map_key && std::any::type_name::<S::Value>().ends_with("::__Field") {
            let meaning = FixedState::default().hash_one(std::mem::discriminant(&variant));
            self.binder.typed_keys.push((meaning.into(), *node));
        }
        Ok((variant, self))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_, 'de, '_> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        // `#[serde(other)]` stands for variants whose payloads the type cannot know.
        let Entry { key, value } = self.entry;
        if value.kind.is_unit() || self.binder.resolve_name(key, self.variants).is_none() {
            return Ok(());
        }
        Err(mismatch(value, Wanted::Unit, &"no payload"))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        self.binder.bind_seed(&self.entry.value, seed)
    }

    fn newtype_variant<T: Deserialize<'de>>(self) -> Result<T, Error> {
        self.binder.bind(&self.entry.value, &self.binder.cursor.around(&self.entry.value))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.payload().deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Error> {
        visit_object(self.binder, &self.entry.value, Some(fields), visitor)
    }
}
