//! Which subschemas apply to the value under a key. Where that cannot be told, none does.

use foldhash::HashSet;
use serde_json::Value;

use super::{
    Id, Importer,
    layers::{CHOICES, Layer},
};
use crate::schema::json::pattern::{Finder, are_disjoint};

/// Keys that a Styx object treats alike.
#[derive(Clone, Copy)]
pub(super) enum Key<'k> {
    Named(&'k str),
    /// Those with no name that this pattern finds, and those earlier patterns do not.
    Found(&'k str, &'k [&'k str]),
    Other,
}

/// An `unevaluatedProperties`, and the subschemas whose keys it leaves alone.
pub(super) struct Scope<'j> {
    keyword: &'j Value,
    /// The subschema that has it, and then those inside that apply with it.
    certain: Vec<&'j Value>,
    /// Those inside that apply to only some values, such as a `then`.
    pub(super) doubtful: Vec<&'j Value>,
}

pub(super) fn patterns(schema: &Value) -> impl Iterator<Item = (&str, &Value)> {
    let patterns = schema.get("patternProperties").and_then(Value::as_object);
    patterns.into_iter().flatten().map(|(search, value)| (&**search, value))
}

pub(super) fn finds_all(search: &str) -> bool {
    matches!(search, "" | "^" | ".*" | "^.*")
}

impl<'j> Importer<'j> {
    pub(super) fn finder(&mut self, search: &'j str) -> Option<&Finder> {
        let is_ecmascript = !self.is_rust;
        self.finders.entry(search).or_insert_with(|| Finder::new(search, is_ecmascript)).as_ref()
    }

    pub(super) fn demands(
        &mut self,
        layers: &[Layer<'j>],
        scopes: &[Scope<'j>],
        key: Key<'_>,
    ) -> Vec<&'j Value> {
        let mut found = Vec::new();
        for layer in layers {
            found.extend(self.own_demands(layer.schema, key).unwrap_or_default());
            if let Some(none) = layer.schema.get("propertyNames").filter(|names| **names == false) {
                self.used.insert(none);
                found.push(none);
            }
        }
        for scope in scopes {
            let mut evaluates = |schema: &&'j Value| {
                let is_inner = !std::ptr::eq(*schema, scope.certain[0]);
                (is_inner && schema.get("unevaluatedProperties").is_some_and(|it| it != false))
                    || self
                        .own_demands(schema, key)
                        .is_none_or(|all| all.iter().any(|it| **it != false))
            };
            if scope.certain.iter().any(&mut evaluates) {
                continue;
            } else if !scope.doubtful.iter().any(evaluates) {
                found.push(scope.keyword);
                continue;
            }
            // Where `propertyNames` has a say in it too, that is what the warning names.
            let has_names = layers.iter().any(|it| it.schema.get("propertyNames").is_some());
            if !has_names && found.iter().all(|it| **it != false) {
                self.lose(
                    scope.keyword,
                    "it lets in every key that another alternative or a condition names",
                );
            }
        }
        found
    }

    /// What one subschema's `properties`, `patternProperties` and `additionalProperties` demand,
    /// unless it cannot be told which of them the key belongs to.
    fn own_demands(&mut self, schema: &'j Value, key: Key<'_>) -> Option<Vec<&'j Value>> {
        let (mut found, mut is_unsure) = (Vec::new(), false);
        if let Key::Named(name) = key {
            found.extend(schema.get("properties").and_then(|all| all.get(name)));
        }
        for (search, value) in patterns(schema) {
            match (key, self.finder(search)) {
                _ if finds_all(search) => found.push(value),
                (_, None) => {
                    self.lose(value, super::scalar::UNREADABLE_PATTERN);
                    is_unsure = true;
                }
                (Key::Named(name), Some(finder)) if finder.finds(name) => found.push(value),
                (Key::Found(own, _), _) if own == search => found.push(value),
                (Key::Found(own, earlier), _)
                    if !earlier.contains(&search) && !are_disjoint(own, search) =>
                {
                    let is_same = patterns(schema).any(|other| other == (own, value));
                    if !is_same {
                        self.lose(
                            value,
                            "it is not applied to the keys that an earlier pattern finds too",
                        );
                    }
                    is_unsure = true;
                }
                _ => {}
            }
        }
        let additional = schema.get("additionalProperties").filter(|_| found.is_empty());
        if is_unsure && found.is_empty() {
            additional
                .into_iter()
                .for_each(|it| self.lose(it, "it depends on `patternProperties`"));
            return None;
        }
        found.extend(additional);
        Some(found)
    }

    pub(super) fn scopes(&mut self, layers: &[Layer<'j>]) -> Vec<Scope<'j>> {
        let mut scopes = Vec::new();
        for layer in layers {
            for keyword in self.take(&[*layer], "unevaluatedProperties", Some) {
                match self.scope(layer.schema, keyword, layers) {
                    Some(scope) => scopes.push(scope),
                    None => self.lose(keyword, "it depends on a reference that cannot be followed"),
                }
            }
        }
        scopes
    }

    fn scope(
        &mut self,
        holder: &'j Value,
        keyword: &'j Value,
        layers: &[Layer<'j>],
    ) -> Option<Scope<'j>> {
        let mut scope = Scope { keyword, certain: Vec::new(), doubtful: Vec::new() };
        let applied: HashSet<_> = layers.iter().map(|layer| layer.schema as Id).collect();
        let (mut pending, mut seen) = (vec![(holder, true)], HashSet::default());
        while let Some((schema, is_certain)) = pending.pop() {
            // In Rust, the alternatives are flattened fields, which take their own keys.
            if (self.is_rust && !is_certain) || !seen.insert((schema as Id, is_certain)) {
                continue;
            }
            self.steps_left = self.steps_left.saturating_sub(1);
            if is_certain { &mut scope.certain } else { &mut scope.doubtful }.push(schema);
            let list = |keyword: &str| schema[keyword].as_array().into_iter().flatten();
            pending.extend(list("allOf").map(|part| (part, is_certain)));
            if let Some(reference) = schema.get("$ref") {
                pending.push((self.sources.target(reference)?.1, is_certain));
            }
            ["$dynamicRef", "$recursiveRef"]
                .iter()
                .all(|it| schema.get(it).is_none())
                .then_some(())?;
            for (choice, _) in CHOICES {
                let is_chosen = |it: &Value| is_certain && applied.contains(&(it as Id));
                let is_settled = choice == "oneOf" && list(choice).any(is_chosen);
                let possible = list(choice).filter(|it| !is_settled || is_chosen(it));
                pending.extend(possible.map(|it| (it, is_chosen(it))));
            }
            let dependent =
                schema["dependentSchemas"].as_object().into_iter().flat_map(|it| it.values());
            let conditional = ["if", "then", "else"].into_iter().filter_map(|it| schema.get(it));
            pending.extend(conditional.chain(dependent).map(|it| (it, false)));
        }
        Some(scope)
    }
}
