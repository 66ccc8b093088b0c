//! The schema group, and the other typed groups by way of schemas.

use serde_json::{Value as Json, json};
use styx_bind::schema::{Bound, Declaration, Diagnostics, Loader, Schema, Typed};
use styx_tree::Document;

use super::{Request, answer_with, refused, scalars};
use crate::{Failure, answer::Answer};

/// Binds to the schema that the request names, or else to the one that the document declares.
pub(super) fn answer(request: &Request, source: &str) -> Result<Answer, Failure> {
    let mut loader = Loader::new().strict(request.strict);
    if let Some(name) = &request.root_type {
        loader = loader.root(name);
    }
    let mut warnings = Vec::new();
    let schema = match (&request.schema, Document::parse_with(source, request.parse_options())) {
        (Some(path), _) => loader.load(path),
        (None, Err(error)) => Err(error.into()),
        (None, Ok(document)) => {
            if let Some(Declaration::Reference(warning)) = Declaration::find(&document) {
                warnings.push(warning);
            }
            let declared = loader.load_declared(&document, &request.document).transpose();
            declared.unwrap_or_else(|| "schema {@ @any}".parse())
        }
    };
    let bound = schema.and_then(|schema| {
        warnings.extend_from_slice(schema.warnings());
        bind(request, schema, source)
    });
    match bound {
        Ok(bound) => {
            warnings.extend_from_slice(bound.warnings());
            answer_with(Ok(bound.value()), &warnings)
        }
        Err(found) => Ok(refused(found.errors())),
    }
}

/// Binds the entry `v` to the scalar type `target`.
pub(super) fn scalar(request: &Request, source: &str, target: &str) -> Result<Answer, Failure> {
    let schema = Loader::new().strict(true).load_str(&format!("v @{target}"), None)?;
    match bind(request, schema, source) {
        Ok(bound) => {
            let exact = bound.value().get("v").and_then(|value| exact(value, target));
            answer_with(Ok(exact.ok_or("the value does not have its type")?), &[])
        }
        Err(found) => Ok(refused(found.errors())),
    }
}

fn bind(request: &Request, schema: Schema, source: &str) -> Result<Bound, Diagnostics> {
    let schema = schema.options(request.options());
    match request.tree {
        true => schema.bind(&Document::parse_with(source, request.parse_options())?),
        false => schema.bind_str(source),
    }
}

fn exact(value: &Typed, target: &str) -> Option<Json> {
    Some(match target {
        "string" | "timestamp" => json!(value.text()?),
        "bool" => json!(value.as_bool()?),
        "f32" => json!(scalars::bits_32(value.as_f64()? as f32)),
        "f64" => json!(scalars::bits_64(value.as_f64()?)),
        "duration" => json!(value.as_duration()?.as_nanos().to_string()),
        "bytes" => json!(hex::encode(value.to_bytes()?)),
        _ if target.starts_with('u') => json!(value.as_u128()?.to_string()),
        _ => json!(value.as_i128()?.to_string()),
    })
}
