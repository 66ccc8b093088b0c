//! Gives `Spanned` a value and then its span.

use serde::de::{self, Deserialize, DeserializeSeed, IntoDeserializer, Visitor};
use styx_parse::internal::Node;

use super::{
    Binder,
    cursor::Open,
    key::{Fields, KeyDeserializer},
};
use crate::Error;

pub(super) fn visit_spanned<'de, V: Visitor<'de>>(
    binder: &mut Binder<'de, '_>,
    node: &Node,
    is_key: bool,
    visitor: V,
) -> Result<V::Value, Error> {
    visitor.visit_seq(Parts { parent: binder.cursor.around(node), binder, node, is_key, given: 0 })
}

/// The value comes first, since the end of a container is not known until it has been read.
struct Parts<'a, 'de, 's> {
    binder: &'a mut Binder<'de, 's>,
    node: &'a Node,
    parent: Open,
    is_key: bool,
    given: u8,
}

impl<'de> de::SeqAccess<'de> for Parts<'_, 'de, '_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        self.given += 1;
        let (binder, node) = (&mut *self.binder, self.node);
        match self.given {
            1 if self.is_key => {
                seed.deserialize(KeyDeserializer { binder, node, fields: &Fields::Unknown })
            }
            1 => binder.bind_seed(node, seed),
            2 => seed.deserialize(node.start.into_deserializer()),
            3 => seed.deserialize(binder.cursor.skip(node, &self.parent)?.end.into_deserializer()),
            _ => return Ok(None),
        }
        .map(Some)
    }

    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Error> {
        if self.given > 0 || self.is_key {
            return self.next_element_seed(std::marker::PhantomData);
        }
        self.given = 1;
        self.binder.bind(self.node, &self.parent).map(Some)
    }
}
