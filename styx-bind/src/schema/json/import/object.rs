//! Objects, maps and arrays.

use std::rc::Rc;

use foldhash::{HashSet, fast::RandomState};
use indexmap::IndexSet;
use serde_json::Value;

use super::{
    Importer,
    expression::{Expression, Field, Object},
    layers::{Kinds, Layer, Layers, peek},
};

/// The longest array that is written as a tuple because its length is fixed.
const LONGEST_TUPLE: u64 = 32;

/// The keys that `properties` and `required` name.
pub(super) fn named_keys<'j>(layers: &[Layer<'j>]) -> IndexSet<&'j str, RandomState> {
    let properties = peek(layers, "properties").into_iter().filter_map(Value::as_object);
    let required = peek(layers, "required").into_iter().filter_map(Value::as_array).flatten();
    let keys = properties.flat_map(|properties| properties.keys().map(String::as_str));
    keys.chain(required.filter_map(Value::as_str)).collect()
}

/// What a layer says about the keys that its `properties` leave out. Those that a pattern finds
/// are not among them.
fn additional(layer: Layer<'_>) -> Option<&Value> {
    let has_patterns = layer.schema.get("patternProperties").is_some();
    layer.schema.get("additionalProperties").filter(|_| !has_patterns)
}

fn layers_of<'j>(schemas: impl IntoIterator<Item = &'j Value>) -> Layers<'j> {
    schemas.into_iter().map(Layer::new).collect()
}

impl<'j> Importer<'j> {
    /// An object with the fields that `layers` name, after which come the `flattened` ones.
    pub(super) fn object(
        &mut self,
        layers: &[Layer<'j>],
        flattened: Vec<Field<'j>>,
        is_part: bool,
    ) -> Expression<'j> {
        let keys = named_keys(layers);
        self.steps_left = self.steps_left.saturating_sub(keys.len() * layers.len() / 4);
        self.take(layers, "properties", Value::as_object);
        self.take(layers, "minProperties", |count| (count == 0).then_some(()));
        let required = self.take(layers, "required", Value::as_array).into_iter().flatten();
        let required: HashSet<&str> = required.filter_map(Value::as_str).collect();
        let is_map = keys.is_empty() && flattened.is_empty();
        if is_map && let Some(map) = self.pattern_map(layers) {
            return map;
        }
        let rest = self.rest(layers, is_part);
        if is_map && let Some(rest) = rest {
            return Expression::Map(self.key_type(layers).map(Rc::new), rest.into());
        }
        let mut fields = Vec::new();
        for key in keys {
            if self.steps_left == 0 {
                break;
            }
            let property = |layer: &Layer<'j>| layer.schema.get("properties")?.get(key);
            let mut schemas =
                layers_of(layers.iter().filter_map(|layer| property(layer).or(additional(*layer))));
            if schemas.is_empty() {
                schemas = layers_of(peek(layers, "unevaluatedProperties"));
            }
            let (expression, is_required) =
                (self.convert(schemas.clone(), false), required.contains(key));
            match expression {
                Expression::Never(_) if is_required => return expression,
                Expression::Never(_) if rest.is_none() => {}
                _ => fields.push(Field { is_required, ..Field::new(key, expression, &schemas) }),
            }
        }
        fields.extend(flattened);
        Expression::Object(Object { fields, rest }.into())
    }

    /// The type of the values of other keys, unless there can be none.
    pub(super) fn rest(&mut self, layers: &[Layer<'j>], is_part: bool) -> Option<Expression<'j>> {
        let mut schemas: Vec<_> = layers.iter().copied().filter_map(additional).collect();
        self.used.extend(schemas.iter().map(|&schema| schema as super::Id));
        let unevaluated = self.take(layers, "unevaluatedProperties", Some);
        let patterns = peek(layers, "patternProperties");
        if schemas.is_empty() && patterns.is_empty() {
            schemas = unevaluated;
        } else if schemas.is_empty() {
            unevaluated
                .into_iter()
                .for_each(|keyword| self.lose(keyword, "it depends on `patternProperties`"));
            return Some(Expression::ANY);
        }
        if schemas.is_empty() {
            return (!self.is_rust && !is_part).then_some(Expression::ANY);
        }
        Some(self.convert(layers_of(schemas), false)).filter(|rest| !rest.is_never())
    }

    /// A map whose keys must each match one of some patterns, all with one type of value.
    fn pattern_map(&mut self, layers: &[Layer<'j>]) -> Option<Expression<'j>> {
        let has_rules = |layer: &&Layer<'j>| {
            layer.assertions().any(|(keyword, _)| keyword.ends_with("Properties"))
        };
        let mut ruling = layers.iter().filter(has_rules);
        let (Some(&layer), None) = (ruling.next(), ruling.next()) else { return None };
        let patterns = layer.schema.get("patternProperties")?.as_object()?;
        let value = patterns
            .values()
            .next()
            .filter(|&first| patterns.values().all(|value| value == first))?;
        let takes_all = patterns.keys().any(|pattern| matches!(&**pattern, "" | ".*" | "^.*$"));
        let is_closed =
            layer.schema.get("additionalProperties").is_some_and(|others| others == false);
        let keys = match takes_all {
            true => None,
            false if is_closed => Some(
                patterns.keys().map(|search| self.key_pattern(search)).collect::<Option<_>>()?,
            ),
            false => return None,
        };
        self.take(&[layer], "patternProperties", Some);
        self.take(&[layer], "additionalProperties", Some);
        let key = keys.map(|keys| Expression::union(keys, layer.schema).into());
        Some(Expression::Map(key, self.convert_one(value).into()))
    }

    fn key_type(&mut self, layers: &[Layer<'j>]) -> Option<Expression<'j>> {
        let names = layers_of(self.take(layers, "propertyNames", Some));
        let names = self.expand(names);
        self.kinds(&names);
        let key = match self.listed_values(&names, Kinds::STRING) {
            _ if names.is_empty() => return None,
            Some(listed) => listed,
            None => self.string(&names),
        };
        (!key.is_leaf("@string")).then_some(key)
    }

    pub(super) fn array(&mut self, layers: &[Layer<'j>]) -> Expression<'j> {
        let is_rust = self.is_rust;
        // Serde takes a set with repeats in it.
        self.take(layers, "uniqueItems", |flag| (flag == false || is_rust).then_some(()));
        let count = |keyword: &str| peek(layers, keyword).into_iter().filter_map(Value::as_u64);
        let (min, mut max) = (count("minItems").max().unwrap_or(0), count("maxItems").min());
        // Before 2020-12, a list under `items` is the prefix and `additionalItems` is the rest.
        let is_list = |keyword: &str| {
            layers.iter().find_map(|layer| {
                Some((layer.schema, layer.schema.get(keyword).filter(|list| list.is_array())?))
            })
        };
        let prefixed = is_list("prefixItems").or_else(|| is_list("items"));
        let prefix = prefixed.and_then(|(_, list)| list.as_array()).map_or(&[][..], Vec::as_slice);
        let mut tail = self.take(layers, "items", |items| (!items.is_array()).then_some(items));
        tail.extend(
            self.take(layers, "additionalItems", Some).into_iter().filter(|_| prefixed.is_some()),
        );
        let element = self.convert(layers_of(tail.iter().copied()), false);
        if element.is_never() {
            max = Some(max.map_or(prefix.len() as u64, |max| max.min(prefix.len() as u64)));
        }
        let is_tuple = |max: &u64| match prefix.len() as u64 {
            0 => *max == min && *max <= LONGEST_TUPLE,
            length => *max <= length && max.saturating_sub(min) <= 4,
        };
        let Some(max) = max.filter(is_tuple) else {
            self.take(layers, "minItems", |count| (count == 0).then_some(()));
            if prefix.is_empty() {
                return Expression::Sequence(element.into());
            }
            tail.into_iter()
                .for_each(|items| self.lose(items, "it is about only some of the elements"));
            return Expression::Sequence(Expression::ANY.into());
        };
        self.take(layers, "minItems", Value::as_u64);
        self.take(layers, "maxItems", Value::as_u64);
        self.used.extend(prefixed.map(|(_, list)| list as super::Id));
        let mut types: Vec<_> = prefix.iter().map(|schema| self.convert_one(schema)).collect();
        // Repeating a large type in place would multiply the text at each level.
        let element = match element {
            Expression::Leaf(..) | Expression::Named(_) | Expression::Never(_) => element,
            _ if max as usize <= types.len() + 1 => element,
            _ => self.name(layers_of(tail), "Element"),
        };
        types.resize(max as usize, element);
        let tuples = (min..=max).map(|length| Expression::Tuple(types[..length as usize].to_vec()));
        Expression::union(tuples.collect(), layers[0].schema)
    }
}
