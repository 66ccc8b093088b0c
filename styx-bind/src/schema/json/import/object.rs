//! Objects and maps.

use foldhash::{HashSet, fast::RandomState};
use indexmap::IndexSet;
use serde_json::Value;

use super::{
    Id, Importer,
    expression::{Expression, Field, Object},
    keys::{Key, Scope, finds_all, patterns},
    layers::{Kinds, Layer, count, layers_of, peek},
};

/// The keys that `properties` and `required` name.
pub(super) fn named_keys<'j>(layers: &[Layer<'j>]) -> IndexSet<&'j str, RandomState> {
    let properties = peek(layers, "properties").into_iter().filter_map(Value::as_object);
    let required = peek(layers, "required").into_iter().filter_map(Value::as_array).flatten();
    let keys = properties.flat_map(|properties| properties.keys().map(String::as_str));
    keys.chain(required.filter_map(Value::as_str)).collect()
}

impl<'j> Importer<'j> {
    /// An object with the fields that `layers` name, after which come the `flattened` ones.
    pub(super) fn object(
        &mut self,
        layers: &[Layer<'j>],
        flattened: Vec<Field<'j>>,
        is_part: bool,
    ) -> Expression<'j> {
        let min = self.take(layers, "minProperties", count).into_iter().max().unwrap_or(0);
        let max = self.take(layers, "maxProperties", count).into_iter().min();
        self.entries(layers, flattened, is_part).with("Entries", min, max, false)
    }

    fn entries(
        &mut self,
        layers: &[Layer<'j>],
        flattened: Vec<Field<'j>>,
        is_part: bool,
    ) -> Expression<'j> {
        self.take(layers, "properties", Value::as_object);
        self.take(layers, "patternProperties", Value::as_object);
        self.take(layers, "additionalProperties", Some);
        let required = self.take(layers, "required", Value::as_array).into_iter().flatten();
        let required: HashSet<&str> = required.filter_map(Value::as_str).collect();
        let scopes = self.scopes(layers);
        let doubtful = layers_of(scopes.iter().flat_map(|scope| scope.doubtful.iter().copied()));
        let naming = [layers, &doubtful].concat();
        let keys = named_keys(&naming);
        self.steps_left = self.steps_left.saturating_sub(keys.len() * naming.len() / 4);

        let mut patterned = self.patterned(layers, &naming, &scopes);
        let mut rest = match layers_of(self.demands(layers, &scopes, Key::Other)) {
            schemas if schemas.is_empty() => (!self.is_rust && !is_part).then_some(Expression::ANY),
            schemas => Some(self.convert(schemas, false)).filter(|rest| !rest.is_never()),
        };
        if rest.is_none() && patterned.iter().all(|(_, value)| value.is_never()) {
            patterned.clear();
        }
        let is_map = keys.is_empty() && flattened.is_empty();
        let names = match patterned.is_empty() {
            true => self.key_rules(layers, is_map),
            false => Vec::new(),
        };
        if let Some(key) = self.key_type(&names) {
            patterned.extend(rest.take().map(|rest| (key, rest)));
        }
        match (is_map, &patterned[..], &rest) {
            (true, [], Some(value)) => return Expression::Map(None, value.clone().into()),
            (true, [(key, value)], None) => {
                return Expression::Map(Some(key.clone().into()), value.clone().into());
            }
            _ => {}
        }

        let mut fields = Vec::new();
        for key in keys {
            if self.steps_left == 0 {
                break;
            }
            let schemas = layers_of(self.demands(layers, &scopes, Key::Named(key)));
            let expression = match names.iter().all(|rules| self.allows_key(rules.schema, key)) {
                true => self.convert(schemas.clone(), false),
                false => Expression::Never,
            };
            let is_required = required.contains(key);
            match expression {
                Expression::Never if is_required => return expression,
                Expression::Never if rest.is_none() && patterned.is_empty() => {}
                _ => fields.push(Field { is_required, ..Field::new(key, expression, &schemas) }),
            }
        }
        fields.extend(flattened);
        Expression::Object(Object { fields, patterned, rest }.into())
    }

    /// A key type and a value type for each pattern that `naming` has.
    fn patterned(
        &mut self,
        layers: &[Layer<'j>],
        naming: &[Layer<'j>],
        scopes: &[Scope<'j>],
    ) -> Vec<(Expression<'j>, Expression<'j>)> {
        let written = naming.iter().flat_map(|layer| patterns(layer.schema));
        let searches: IndexSet<_, RandomState> = written.map(|(search, _)| search).collect();
        let searches: Vec<_> = searches.into_iter().filter(|search| !finds_all(search)).collect();
        let mut pairs = Vec::new();
        for (position, &search) in searches.iter().enumerate() {
            self.steps_left = self.steps_left.saturating_sub(searches.len() / 4);
            if self.steps_left > 0
                && let Some(key) = self.key_pattern(search)
            {
                let schemas =
                    self.demands(layers, scopes, Key::Found(search, &searches[..position]));
                pairs.push((key, self.convert(layers_of(schemas), false)));
            }
        }
        pairs
    }

    /// The `propertyNames` that can be expressed. Beside fields, they must be plain enough to try
    /// each field's name against.
    fn key_rules(&mut self, layers: &[Layer<'j>], is_map: bool) -> Vec<Layer<'j>> {
        const PLAIN: &[&str] = &["type", "enum", "const", "pattern", "minLength", "maxLength"];
        let is_plain = |names| Layer::new(names).assertions().all(|(it, _)| PLAIN.contains(&it));
        let names = self.take(layers, "propertyNames", |it| (is_map || is_plain(it)).then_some(it));
        let names = self.expand(layers_of(names));
        self.visited.extend(names.iter().map(|layer| layer.schema as Id));
        names
    }

    /// The type of the keys, unless any text will do.
    fn key_type(&mut self, names: &[Layer<'j>]) -> Option<Expression<'j>> {
        let takes_text = self.kinds(names).is_none_or(|kinds| kinds.has(Kinds::STRING));
        let key = match self.listed_values(names, Kinds::STRING) {
            _ if !takes_text || names.iter().any(|layer| layer.schema == false) => {
                Expression::Never
            }
            Some(listed) => listed,
            None => self.string(names),
        };
        (!key.is_leaf("@string")).then_some(key)
    }

    fn allows_key(&mut self, names: &'j Value, key: &str) -> bool {
        let length = key.chars().count() as u64;
        let mut allows = |(keyword, value): (&str, &'j Value)| match keyword {
            "enum" => value.as_array().map(|listed| listed.iter().any(|it| it == key)),
            "const" => Some(value == key),
            "pattern" => Some(self.finder(value.as_str()?)?.finds(key)),
            "minLength" => count(value).map(|min| length >= min),
            "maxLength" => count(value).map(|max| length <= max),
            _ => None,
        };
        Layer::new(names).assertions().all(|keyword| allows(keyword) != Some(false))
    }
}
