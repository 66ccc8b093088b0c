//! Which version of JSON Schema a file is written in.

use serde_json::Value;

use super::subschemas;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::schema::json) enum Draft {
    V4,
    V6,
    V7,
    V2019,
    V2020,
}

const URIS: [(Draft, &str); 5] = [
    (Draft::V4, "http://json-schema.org/draft-04/schema"),
    (Draft::V6, "http://json-schema.org/draft-06/schema"),
    (Draft::V7, "http://json-schema.org/draft-07/schema"),
    (Draft::V2019, "https://json-schema.org/draft/2019-09/schema"),
    (Draft::V2020, "https://json-schema.org/draft/2020-12/schema"),
];

impl Draft {
    /// The draft that `$schema` names. Failing that, the latest that has all the keywords in use, but
    /// `inherited` if that has them too.
    pub(super) fn of(schema: &Value, inherited: Option<Draft>) -> Self {
        if let Some(draft) = schema.get("$schema").and_then(|uri| Draft::named(uri.as_str()?)) {
            return draft;
        }
        let (mut earliest, mut latest, mut pending) = (Draft::V4, Draft::V2020, vec![schema]);
        while let Some(schema) = pending.pop() {
            for (keyword, value) in schema.as_object().into_iter().flatten() {
                let (first, last) = drafts_with(keyword, value);
                (earliest, latest) = (earliest.max(first), latest.min(last));
            }
            pending.extend(subschemas(schema).into_iter().map(|(_, subschema)| subschema));
        }
        inherited
            .filter(|draft| (earliest..=latest).contains(draft))
            .unwrap_or(latest.max(earliest))
    }

    /// The draft whose own schema is at `uri`.
    pub(in crate::schema::json) fn named(uri: &str) -> Option<Self> {
        let path = |uri: &'static str| uri.split_once(':').map(|(_, path)| path);
        let wanted = uri.split('#').next()?.split_once(':')?.1;
        URIS.into_iter().find(|&(_, uri)| path(uri) == Some(wanted)).map(|(draft, _)| draft)
    }

    #[cfg(feature = "json-validator")]
    pub(in crate::schema::json) fn uri(self) -> &'static str {
        URIS[self as usize].1
    }
}

/// The first and the last draft in which `keyword` may have `value`.
fn drafts_with(keyword: &str, value: &Value) -> (Draft, Draft) {
    match (keyword, value) {
        ("exclusiveMinimum" | "exclusiveMaximum", Value::Bool(_)) => (Draft::V4, Draft::V4),
        ("$id", Value::String(id)) if id.trim_end_matches('#').contains('#') => {
            (Draft::V6, Draft::V7)
        }
        ("items", Value::Array(_)) | ("additionalItems", _) => (Draft::V4, Draft::V2019),
        ("$recursiveRef" | "$recursiveAnchor", _) => (Draft::V2019, Draft::V2019),
        ("prefixItems" | "$dynamicRef" | "$dynamicAnchor", _) => (Draft::V2020, Draft::V2020),
        ("const" | "contains" | "propertyNames", _) => (Draft::V6, Draft::V2020),
        ("if", _) => (Draft::V7, Draft::V2020),
        (
            "$anchor" | "dependentRequired" | "dependentSchemas" | "minContains" | "maxContains",
            _,
        )
        | ("unevaluatedProperties" | "unevaluatedItems", _) => (Draft::V2019, Draft::V2020),
        _ => (Draft::V4, Draft::V2020),
    }
}
