//! Objects, enums and unions, whole and flattened.
//!
//! A flattened type constrains only its own keys, and forbids those of the alternatives that it
//! did not choose. `unevaluatedProperties` then closes the object around it.

use serde_json::{Map, Value, json};

use super::{Exporter, Keywords, Use, keywords};
use crate::schema::{
    form::Forms,
    json::pattern::{Finder, any_of, are_disjoint},
    model::{Absence, Field, Names, Object, Rest, Shape, TypeId, Union, Variant, Wrapper},
};

/// Up to this many keys, each alternative forbids those of the others by name.
const FEW_KEYS: usize = 64;

const TYPES: [(Forms, &str); 6] = [
    (Forms::UNIT, "null"),
    (Forms::BOOL, "boolean"),
    (Forms::NUMBER, "number"),
    (Forms::TEXT, "string"),
    (Forms::SEQUENCE, "array"),
    (Forms::OBJECT, "object"),
];

/// The keys of a flattened enum or union.
enum Universe<'k> {
    Few(Vec<&'k str>),
    /// A reference to their list.
    Many(Value),
}

impl Universe<'_> {
    /// Makes `schema` refuse these keys, but for its `own`.
    fn forbid(&self, own: &[&str], mut schema: Keywords) -> Keywords {
        match self {
            Universe::Few(keys) => {
                for &key in keys.iter().filter(|key| !own.contains(key)) {
                    schema.entry("properties").or_insert(json!({}))[key] = false.into();
                }
            }
            Universe::Many(list) => {
                schema.insert(
                    "propertyNames".to_owned(),
                    json!({"anyOf": [{"enum": own}, {"not": list}]}),
                );
            }
        }
        schema
    }
}

impl Exporter<'_> {
    pub(super) fn object(&mut self, object: &Object, usage: Use) -> Keywords {
        let (mut properties, mut required, mut parts) = (Map::new(), Vec::new(), Vec::new());
        for field in &object.fields {
            if field.is_flattened {
                parts.push(self.part(field));
                if (object.rest.is_some() || !object.patterned.is_empty())
                    && !object.routes.contains_key(&field.name)
                {
                    properties.insert(field.name.to_string(), false.into());
                }
                continue;
            }
            let mut schema = Map::new();
            self.describe(&mut schema, field.origin);
            schema.extend(self.schema(field.ty, Use::Whole));
            properties.insert(field.name.to_string(), schema.into());
            required.extend((field.absence == Absence::Refused).then_some(&*field.name));
        }
        let closer =
            if parts.is_empty() { "additionalProperties" } else { "unevaluatedProperties" };
        let mut schema = keywords(json!({"type": "object"}));
        schema
            .extend((!properties.is_empty()).then(|| ("properties".to_owned(), properties.into())));
        schema.extend((!required.is_empty()).then(|| ("required".to_owned(), required.into())));
        schema.extend((!parts.is_empty()).then(|| ("allOf".to_owned(), parts.into())));
        if usage == Use::Whole {
            let others = self.other_keys(object, &mut schema);
            schema.insert(closer.to_owned(), others);
        }
        schema
    }

    /// The schema for the values of the keys that no field names.
    fn other_keys(&mut self, object: &Object, schema: &mut Keywords) -> Value {
        let (model, mut taker) = (self.model, object);
        while let Some(field) = taker.open_field.map(|field| &taker.fields[field]) {
            match &model[model.core(field.ty)] {
                Shape::Object(inner)
                    if field.absence == Absence::Refused || inner.fields.is_empty() =>
                {
                    taker = inner;
                }
                Shape::Any => return true.into(),
                _ => {
                    self.losses
                        .push((field.origin, "which keys this `@flatten` takes beyond its own"));
                    return true.into();
                }
            }
        }
        if !taker.patterned.is_empty() {
            let Some(patterns) = self.patterns(object, taker) else { return true.into() };
            schema.insert("patternProperties".to_owned(), patterns.into());
        }
        let Some(Rest { key, value }) = taker.rest else { return false.into() };
        if let Some(key) = key {
            let mut names = Value::from(self.schema(key, Use::Key));
            if !object.routes.is_empty() {
                let own: Vec<&str> = object.routes.keys().map(|key| &**key).collect();
                names = json!({"anyOf": [{"enum": own}, names]});
            }
            schema.insert("propertyNames".to_owned(), names);
        }
        self.other_value(object, taker, value)
    }

    /// Every pattern that finds a key applies to it, so each passes over the keys that go elsewhere.
    fn patterns(&mut self, object: &Object, taker: &Object) -> Option<Keywords> {
        let (mut patterns, mut earlier) = (Map::new(), Vec::<String>::new());
        for &(key, value) in &taker.patterned {
            let Some(own) = self.key_pattern(key) else {
                self.losses.push((self.model.types[key].origin, "these keys of `@entries`"));
                return None;
            };
            let finder = Finder::new(&own, true);
            let names = object.routes.keys().map(|name| &**name);
            let named =
                any_of(names.filter(|name| finder.as_ref().is_none_or(|it| it.finds(name))));
            let taken = earlier.iter().filter(|other| !are_disjoint(other, &own)).chain(&named);
            let guards: String = taken.map(|other| format!("(?!{other})")).collect();
            let pattern = if guards.is_empty() { own.clone() } else { format!("^{guards}{own}") };
            patterns.insert(pattern, self.other_value(object, taker, value));
            earlier.push(own);
        }
        Some(patterns)
    }

    fn other_value(&mut self, object: &Object, taker: &Object, value: TypeId) -> Value {
        match self.model[value] {
            Shape::Any | Shape::Scalar(_) | Shape::Wrapper(Wrapper::Named(_), _) => {}
            _ if std::ptr::eq(object, taker) => {}
            // The values of a flattened map may flatten that same map.
            _ => return self.reference(value, "OtherKeys", Use::Whole),
        }
        self.schema(value, Use::Whole).into()
    }

    fn part(&mut self, field: &Field) -> Keywords {
        let part = self.schema(field.ty, Use::Part);
        if field.absence == Absence::Refused {
            return part;
        }
        let (keys, _) = self.model.keys(field.ty);
        let absent = self.universe(keys.iter().map(|key| &**key)).forbid(&[], Map::new());
        keywords(json!({"anyOf": [part, absent]}))
    }

    fn universe<'k>(&mut self, keys: impl Iterator<Item = &'k str>) -> Universe<'k> {
        let keys: Vec<_> = keys.collect();
        if keys.len() <= FEW_KEYS {
            return Universe::Few(keys);
        }
        let name = self.reserve("FlattenedKeys");
        let reference = json!({"$ref": format!("#/$defs/{name}")});
        self.definitions.insert(name, json!({"enum": keys}));
        Universe::Many(reference)
    }

    pub(super) fn variants(&mut self, variants: &Names<Variant>, usage: Use) -> Value {
        let names = || variants.keys().map(|name| &**name);
        if usage == Use::Key {
            let takes_unit = |name: &&str| {
                let payload = variants[*name].payload;
                let shape = &self.model[self.model.core(payload)];
                self.model.is_optional(payload) || matches!(shape, Shape::Unit | Shape::Any)
            };
            return json!({"enum": names().filter(takes_unit).collect::<Vec<_>>()});
        }
        let universe = (usage == Use::Part).then(|| self.universe(names()));
        let mut branches = Vec::new();
        for (name, variant) in names().zip(variants.values()) {
            let (mut branch, payload) = (Map::new(), self.schema(variant.payload, Use::Whole));
            self.describe(&mut branch, variant.origin);
            branch.extend(keywords(
                json!({"type": "object", "properties": {name: payload}, "required": [name]}),
            ));
            match &universe {
                Some(universe) => branch = universe.forbid(&[name], branch),
                None => _ = branch.insert("additionalProperties".to_owned(), false.into()),
            }
            branches.push(branch);
        }
        json!({"oneOf": branches})
    }

    pub(super) fn union(&mut self, union: &Union, usage: Use) -> Value {
        let universe =
            (usage == Use::Part).then(|| self.universe(union.by_key.keys().map(|key| &**key)));
        let mut branches = Vec::new();
        for (position, &alternative) in union.alternatives.iter().enumerate() {
            let mut branch = self.schema(alternative, usage);
            if let (Some(forms), Shape::Any, Use::Whole) =
                (&union.forms, &self.model[alternative], usage)
            {
                let left = TYPES.iter().filter(|(form, _)| forms[position].has(*form));
                let names: Vec<_> = left.map(|(_, name)| name).collect();
                branch = keywords(if names.is_empty() {
                    json!({"not": {}})
                } else {
                    json!({"type": names})
                });
            }
            if let (Some(universe), (own, false)) = (&universe, self.model.keys(alternative)) {
                branch = universe.forbid(&own.iter().map(|key| &**key).collect::<Vec<_>>(), branch);
            }
            branches.push(branch);
        }
        json!({"anyOf": branches})
    }
}
