//! From the text of a JSON Schema to its validator and its guide.

use std::{error::Error, path::Path};

use foldhash::{HashMap, fast::RandomState};
use indexmap::IndexSet;
use jsonschema::{PatternOptions, Retrieve, Uri, ValidationError, error::ValidationErrorKind};
use serde_json::Value;
use styx_parse::internal::{DiagnosticBuilder, excerpt};

use super::{Applied, budget};
use crate::{
    Code, Diagnostic,
    schema::{
        Diagnostics, Loader, MAX_ERRORS,
        json::{
            import,
            pattern::to_strict,
            sources::{Draft, Reference, Sources, pointer_step},
        },
        model::{Model, Shape, Wrapper},
    },
};

/// The steps after which a pattern with look-around or back-references gives up on one text.
const MOST_BACKTRACKS: usize = 100_000;

/// The files that were read, by URI. The validator can reach no others.
struct Files(HashMap<String, Value>);

impl Retrieve for Files {
    fn retrieve(&self, uri: &Uri<String>) -> Result<Value, Box<dyn Error + Send + Sync>> {
        Ok(self.0.get(uri.as_str()).ok_or("nothing is fetched")?.clone())
    }
}

pub(in crate::schema) fn compile(
    loader: &Loader,
    text: &str,
    path: Option<&Path>,
) -> Result<Model, Diagnostics> {
    let sources = Sources::parse(text, path.map(|path| (loader, path.to_owned())))?;
    let mut values: Vec<Value> = sources.files.iter().map(|file| (*file.value).clone()).collect();
    let mut found = Vec::new();
    let mut unfollowed = Vec::new();
    let mut gated = IndexSet::<_, RandomState>::default();
    for reference in &sources.references {
        let (file, pointer) = &reference.holder;
        let Some(Value::Object(holder)) = values[*file].pointer_mut(pointer) else { continue };
        if let Some(fault) = fault_of(reference, &sources, loader) {
            found.extend((found.len() < MAX_ERRORS).then_some(fault));
            holder.remove("$ref");
            unfollowed.push(&reference.holder);
        } else if pointer.contains("Of/") {
            let (gate, _) = gated.insert_full(&*reference.uri);
            holder.insert("$ref".into(), format!("{}#/$defs/{gate}", budget::GATES).into());
        }
    }
    for (file, pointer) in unfollowed {
        loosen_around(&mut values[*file], pointer);
    }
    for (file, pointer) in sources.patterned.iter().rev() {
        values[*file].pointer_mut(pointer).into_iter().for_each(respell_patterns);
    }
    for (position, (file, value)) in sources.files.iter().zip(&mut values).enumerate() {
        if let Value::Object(keywords) = value {
            keywords.insert("$schema".into(), file.draft.uri().into());
        }
        let fault = jsonschema::meta::validate(value).err();
        found.extend(fault.map(|fault| invalid(&fault, position, &sources)));
    }
    if found.iter().any(|it| !it.is_warning()) {
        return Err(Diagnostics(found));
    }
    let root = root(loader, &sources)?;
    let mut files: HashMap<_, _> =
        sources.files.iter().map(|file| file.uri.clone()).zip(values).collect();
    files.insert(budget::GATES.to_owned(), budget::gates(gated));
    let validator = jsonschema::options()
        .with_retriever(Files(files))
        .with_keyword(budget::KEYWORD, |_, _, _| Ok(Box::new(budget::Gate)))
        .with_pattern_options(PatternOptions::fancy_regex().backtrack_limit(MOST_BACKTRACKS))
        .build(&serde_json::json!({"$ref": root}))
        .map_err(|fault| invalid(&fault, 0, &sources))?;
    let target = sources.pointer(&root).and_then(|pointer| sources.value(&pointer));
    let (mut model, origins) = import::guide(&sources, target.unwrap_or(sources.root()))?;
    let has_deprecations =
        model.types.iter().any(|ty| matches!(ty.shape, Shape::Wrapper(Wrapper::Deprecated(_), _)));
    model.warnings = found;
    model.applied = Some(Applied { validator, sources, origins, has_deprecations });
    Ok(model)
}

/// The subschema at `pointer` matches anything, which under these keywords would refuse values.
fn loosen_around(file: &mut Value, pointer: &str) {
    for (end, _) in pointer.rmatch_indices('/') {
        let is_map = ["/properties", "/$defs", "/definitions"]
            .iter()
            .any(|map| pointer[..end].ends_with(map));
        let Some(Value::Object(holder)) = file.pointer_mut(&pointer[..end]).filter(|_| !is_map)
        else {
            continue;
        };
        match pointer[end + 1..].split('/').next() {
            Some(keyword @ ("not" | "if")) => _ = holder.remove(keyword),
            Some("oneOf") if !holder.contains_key("anyOf") => {
                let alternatives = holder.remove("oneOf");
                holder.extend(alternatives.map(|it| ("anyOf".to_owned(), it)));
            }
            _ => {}
        }
    }
}

fn respell_patterns(schema: &mut Value) {
    if let Some(Value::String(pattern)) = schema.get_mut("pattern") {
        *pattern = to_strict(pattern);
    }
    if let Some(Value::Object(patterns)) = schema.get_mut("patternProperties") {
        *patterns = std::mem::take(patterns)
            .into_iter()
            .map(|(pattern, it)| (to_strict(&pattern), it))
            .collect();
    }
}

/// The URI of the subschema that documents must match: the file, or the definition that the loader names.
fn root(loader: &Loader, sources: &Sources) -> Result<String, Diagnostic> {
    let Some(name) = &loader.root else { return Ok(sources.files[0].uri.clone()) };
    let lists = ["$defs", "definitions"];
    let names = |list: &str| {
        sources.root().get(list).and_then(Value::as_object).into_iter().flat_map(|it| it.keys())
    };
    if let Some(list) = lists.into_iter().find(|list| names(list).any(|it| it == name)) {
        let step = pointer_step(name);
        let step = percent_encoding::utf8_percent_encode(&step, percent_encoding::NON_ALPHANUMERIC);
        return Ok(format!("{}#/{list}/{step}", sources.files[0].uri));
    }
    let help = match styx_tree::internal::nearest(
        name,
        lists.into_iter().flat_map(names).map(String::as_str),
    ) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "name a key of `$defs` or `definitions`".to_owned(),
    };
    let error = DiagnosticBuilder::new(
        Code::InvalidSchema,
        format!("the schema has no type `{}`", excerpt(name)),
    );
    Err(sources.blame(&(0, String::new()), error.help(help)).build())
}

/// Why a reference cannot be followed, if it cannot.
fn fault_of(reference: &Reference, sources: &Sources, loader: &Loader) -> Option<Diagnostic> {
    let is_found = sources.pointer(&reference.uri).is_some_and(|it| sources.value(&it).is_some());
    if is_found || Draft::named(&reference.uri).is_some() {
        return None;
    }
    let written = excerpt(&reference.written);
    let error = if let Some(failure) = &reference.failure {
        return Some(failure.clone());
    } else if sources.has_file_of(reference) {
        DiagnosticBuilder::new(
            Code::UnknownType,
            format!("`{written}` leads to nothing, so it matches anything"),
        )
        .help("check its spelling")
    } else {
        DiagnosticBuilder::new(
            Code::SchemaNotApplied,
            format!("`{written}` was not applied, so it matches anything"),
        )
        .note("nothing is fetched")
        .help("save that schema beside this one, and refer to it by its path")
    };
    let error = sources.blame(&reference.keyword(), error);
    Some(if loader.strict { error } else { error.warning() }.build())
}

/// A fault in the schema itself, in the file at position `file` unless the fault knows better.
fn invalid(fault: &ValidationError<'_>, file: usize, sources: &Sources) -> Diagnostic {
    let reason = match fault.kind() {
        ValidationErrorKind::AnyOf { context } => context.iter().flatten().next().unwrap_or(fault),
        _ => fault,
    };
    let message = format!("this is not valid JSON Schema: {}", reason.masked_with("the value"));
    let help = match sources.files[file].value.get("$schema") {
        _ if matches!(reason.kind(), ValidationErrorKind::Format { format } if format == "regex") => {
            "write a regular expression in ECMAScript's syntax; check its brackets and escapes"
                .to_owned()
        }
        Some(_) => "mend it, or correct the draft in `$schema`".to_owned(),
        None => format!(
            "the file was read as `{}`; mend it, or name its draft in `$schema`",
            sources.files[file].draft.uri()
        ),
    };
    let error = DiagnosticBuilder::new(Code::InvalidSchema, message).help(help);
    sources.blame(&(file, fault.instance_path().to_string()), error).build()
}
