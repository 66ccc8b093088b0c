//! Arrays, as sequences and tuples.

use serde_json::Value;

use super::{
    Id, Importer,
    expression::Expression,
    layers::{Layer, count, layers_of},
};

/// The longest array that is written as a tuple because its length is fixed.
const LONGEST_TUPLE: u64 = 32;
/// The most tuples that stand for one array, each of another length.
const MOST_TUPLES: u64 = 5;

/// What one subschema says about the items.
struct Items<'j> {
    /// The list of subschemas for the first few.
    prefix: Option<&'j Value>,
    tail: Option<&'j Value>,
}

impl<'j> Items<'j> {
    /// Before 2020-12, a list under `items` is the prefix and `additionalItems` is the tail.
    fn of(layer: &Layer<'j>) -> Self {
        let get = |keyword: &str| layer.schema.get(keyword);
        match get("items") {
            Some(list @ Value::Array(_)) => {
                Items { prefix: Some(list), tail: get("additionalItems") }
            }
            tail => Items { prefix: get("prefixItems").filter(|list| list.is_array()), tail },
        }
    }

    fn length(&self) -> u64 {
        self.prefix.and_then(Value::as_array).map_or(0, Vec::len) as u64
    }

    fn at(&self, index: u64) -> Option<&'j Value> {
        self.prefix.and_then(|list| list.get(index as usize)).or(self.tail)
    }
}

impl<'j> Importer<'j> {
    pub(super) fn array(&mut self, layers: &[Layer<'j>]) -> Expression<'j> {
        // Serde takes a set with repeats in it.
        let is_unique =
            self.take(layers, "uniqueItems", Value::as_bool).contains(&true) && !self.is_rust;
        let all: Vec<_> = layers.iter().map(Items::of).collect();
        self.take(layers, "additionalItems", Some);
        self.used
            .extend(all.iter().flat_map(|it| [it.prefix, it.tail]).flatten().map(|it| it as Id));
        let min = self.take(layers, "minItems", count).into_iter().max().unwrap_or(0);
        let closed = all.iter().filter(|it| it.tail.is_some_and(|tail| tail == false));
        let max =
            self.take(layers, "maxItems", count).into_iter().chain(closed.map(Items::length)).min();

        let prefix = all.iter().map(Items::length).max().unwrap_or(0);
        let is_fixed = max == Some(min) && min <= LONGEST_TUPLE;
        let longest = if is_fixed { min } else { prefix.min(max.unwrap_or(u64::MAX)) };
        let has_tuples =
            (is_fixed || prefix > 0) && (min..min.saturating_add(MOST_TUPLES)).contains(&longest);
        let (mut alternatives, mut least) = (Vec::new(), min);
        if has_tuples {
            let types = self.item_types(&all, longest, min < longest);
            let tuple = |length: u64| {
                Expression::Tuple(types[..length as usize].to_vec()).with(
                    "Items",
                    0,
                    None,
                    is_unique && length > 1,
                )
            };
            alternatives.extend((min..=longest).map(tuple));
            least = longest + 1;
        }
        if max.is_none_or(|max| least <= max) {
            let (partial, whole): (Vec<_>, Vec<_>) = all.iter().partition(|it| it.length() > 0);
            for list in partial.into_iter().filter_map(|it| it.prefix) {
                self.lose(
                    list,
                    "a sequence has one type of item, so this holds only for short ones, if any",
                );
            }
            let element = self.convert(layers_of(whole.iter().filter_map(|it| it.tail)), false);
            alternatives
                .push(Expression::Sequence(element.into()).with("Items", least, max, is_unique));
        }
        Expression::union(alternatives)
    }

    /// The types of the first items. Repeating a large type would multiply the text at each level,
    /// so one that is written more than once gets a name.
    fn item_types(
        &mut self,
        all: &[Items<'j>],
        length: u64,
        are_repeated: bool,
    ) -> Vec<Expression<'j>> {
        let prefix = all.iter().map(Items::length).max().unwrap_or(0);
        let mut types = Vec::new();
        for index in 0..length.min(prefix + 1) {
            let schemas = layers_of(all.iter().filter_map(|items| items.at(index)));
            types.push(match self.convert(schemas.clone(), false) {
                small @ (Expression::Leaf(..) | Expression::Named(_) | Expression::Never) => small,
                _ if are_repeated || (index == prefix && length > prefix + 1) => {
                    self.name(schemas, "Element")
                }
                once => once,
            });
        }
        types.resize(length as usize, types.last().cloned().unwrap_or(Expression::ANY));
        types
    }
}
