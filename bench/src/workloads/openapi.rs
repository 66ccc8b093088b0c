//! OpenAPI 3.0 specifications: a generated one, and those in a folder.

use std::path::Path;

use serde_json::{Map, Value, json};

use super::{files, pick, word};

/// Enough for about 300 KB of pretty JSON.
const RESOURCES: usize = 36;

/// The generated specification, and each one among the JSON files in `folder`, by name.
pub fn specifications(folder: Option<&Path>) -> Vec<(String, Value)> {
    let found = folder.into_iter().flat_map(files::read).filter(|(_, data)| {
        data["openapi"].as_str().is_some_and(|version| version.starts_with("3.0"))
    });
    [("generated".to_owned(), generated())].into_iter().chain(found).collect()
}

fn generated() -> Value {
    let (mut paths, mut schemas) = (Map::new(), Map::new());
    for at in 0..RESOURCES {
        let name = name(at);
        paths.insert(format!("/v1/{name}"), collection(at));
        paths.insert(format!("/v1/{name}/{{id}}"), item(at));
        schemas.insert(format!("{name}-fields"), object(at, 2));
        let parts = [schema("resource"), schema(&format!("{name}-fields"))];
        schemas.insert(name, json!({"description": sentence(at, 1), "allOf": parts}));
    }
    let resource = json!({"id": {"type": "string", "format": "uuid", "readOnly": true}});
    schemas.insert("resource".into(), json!({"type": "object", "properties": resource}));
    json!({
        "openapi": "3.0.3",
        "info": {"title": "Fleet", "version": "2.4.1", "x-logo": {"url": "/logo.png"}},
        "servers": [{"url": "https://api.example.com"}],
        "security": [{"token": []}],
        "paths": paths,
        "components": {
            "schemas": schemas,
            "parameters": {"limit": {
                "name": "limit", "in": "query",
                "schema": {"type": "integer", "minimum": 1, "maximum": 100, "default": 20},
            }},
            "responses": {"error": response(0, object(RESOURCES, 0))},
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    })
}

fn name(at: usize) -> String {
    format!("{}{at}", word(at, 0))
}

fn sentence(at: usize, salt: u64) -> String {
    let words: Vec<&str> = (0..3 + pick(at, salt, 12) as u64).map(|n| word(at, salt + n)).collect();
    format!("The {}.", words.join(" "))
}

fn schema(name: &str) -> Value {
    json!({"$ref": format!("#/components/schemas/{name}")})
}

fn collection(at: usize) -> Value {
    let page = json!({"type": "array", "items": schema(&name(at))});
    let mut list = operation(at, "list", "200", response(at, page));
    let filter = |n: usize| {
        json!({
            "name": format!("{}{n}", word(at + n, 2)), "in": "query", "required": false,
            "description": sentence(at + n, 3), "schema": property(at * 7 + n, 0),
        })
    };
    let limit = json!({"$ref": "#/components/parameters/limit"});
    list["parameters"] = (0..pick(at, 4, 4)).map(filter).chain([limit]).collect();
    let mut create = operation(at, "create", "201", response(at, schema(&name(at))));
    let content = json!({"application/json": {"schema": schema(&name(at))}});
    create["requestBody"] = json!({"required": true, "content": content});
    json!({"get": list, "post": create})
}

fn item(at: usize) -> Value {
    json!({
        "parameters": [{"name": "id", "in": "path", "required": true, "schema": {"type": "string"}}],
        "get": operation(at, "get", "200", response(at, schema(&name(at)))),
        "delete": operation(at, "delete", "204", json!({"description": "It is gone."})),
    })
}

fn operation(at: usize, verb: &str, status: &str, response: Value) -> Value {
    json!({
        "operationId": format!("{verb}-{}", name(at)),
        "summary": sentence(at, verb.len() as u64),
        "tags": [word(at, 0)],
        "responses": {status: response, "default": {"$ref": "#/components/responses/error"}},
        "x-rate-limit": {"requests": pick(at, 5, 1000), "burst": pick(at, 6, 2) > 0},
    })
}

fn response(at: usize, schema: Value) -> Value {
    let example = json!({"id": name(at), "size": pick(at, 7, 5000), "labels": [word(at, 8)]});
    json!({
        "description": sentence(at, 9),
        "content": {"application/json": {"schema": schema, "example": example}},
    })
}

/// An object's schema, with up to `depth` more levels in it.
fn object(at: usize, depth: usize) -> Value {
    let entry = |n: usize| (format!("{}_{n}", word(at + n, 10)), property(at * 31 + n, depth));
    let properties: Map<String, Value> = (0..2 + pick(at, 11, 4 + 3 * depth)).map(entry).collect();
    let required: Vec<&String> = properties.keys().step_by(3).collect();
    json!({"type": "object", "required": required, "properties": properties})
}

fn property(at: usize, depth: usize) -> Value {
    let mut property = match pick(at, 12, if depth == 0 { 8 } else { 11 }) {
        0 => return schema(&name(pick(at, 13, RESOURCES))),
        1 => json!({"type": "string", "maxLength": 255, "example": word(at, 14)}),
        2 => json!({"type": "string", "format": "date-time", "nullable": true}),
        3 => json!({"type": "string", "enum": ["active", "paused", "failed"], "default": "active"}),
        4 => {
            json!({"type": "integer", "format": "int64", "minimum": 0, "example": pick(at, 15, 99)})
        }
        5 => json!({"type": "number", "format": "double", "maximum": 99.5}),
        6 => json!({"type": "boolean", "default": false, "x-internal": true}),
        7 => json!({"type": "object", "additionalProperties": {"type": "string"}}),
        8 => json!({"type": "array", "items": property(at + 1, depth - 1)}),
        9 => json!({"oneOf": [property(at + 1, depth - 1), property(at + 2, depth - 1)]}),
        _ => object(at + 1, depth - 1),
    };
    property["description"] = sentence(at, 16).into();
    property
}
