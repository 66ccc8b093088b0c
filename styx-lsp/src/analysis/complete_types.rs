//! The types and constraints that can stand at a cursor in a schema.

use styx_bind::schema::{Builtin, Outline};
use styx_tree::{Form, Value};

use super::{
    complete::{Item, Kind, directives, key_spelling, others},
    cursor::{Role, Word},
    describe::{self, Description},
    schemas::{constraints_of, holds_type},
    snippet::{Snippet, is_name},
};

pub(crate) fn types(
    word: &Word<'_>,
    schema: Value<'_>,
    outline: impl FnOnce() -> Outline,
) -> Vec<Item> {
    match word.role {
        Role::Key(object, entry) => {
            let names = constraints_of(object).unwrap_or_default();
            let absent = names
                .iter()
                .filter(|name| others(object, entry).all(|it| it.key().text() != **name));
            let constraint = |name: &&str| {
                let key = key_spelling(word, name)?;
                let snippet = if word.is_alone {
                    Snippet::between(&format!("{key} "), "", "")
                } else {
                    Snippet::text(&key)
                };
                Some(Item::new(key, Kind::Key, snippet))
            };
            let mut items: Vec<_> =
                absent.filter(|_| object.form() == Form::Braced).filter_map(constraint).collect();
            items.extend(directives(word, &[("@import", ["{", "}"]), ("@meta", ["{", "}"])]));
            items
        }
        Role::Tag(value) | Role::Scalar(value) if !word.is_quoted && holds_type(value, schema) => {
            let outline = outline();
            let named = outline.definitions().iter().filter(|it| {
                let last = it.name().rsplit('.').next().unwrap_or_default();
                it.name().split('.').all(is_name)
                    && (it.is_type() || last.starts_with(char::is_uppercase))
            });
            let named =
                named.map(|it| item(word, it.name(), "", it.spelling(), describe::definition(it)));
            let builtin = |it: Builtin| {
                item(word, it.name(), it.arguments(), it.description(), describe::builtin(it))
            };
            named.chain(Builtin::all().map(builtin)).collect()
        }
        _ => Vec::new(),
    }
}

fn item(
    word: &Word<'_>,
    name: &str,
    arguments: &str,
    detail: &str,
    description: Description,
) -> Item {
    let label = format!("@{name}");
    let snippet = match arguments.len() {
        length @ 2.. if word.is_alone => {
            let open = format!("{label}{}", &arguments[..1]);
            Snippet::between(&open, &arguments[1..length - 1], &arguments[length - 1..])
        }
        _ => Snippet::text(&label),
    };
    let filter = matches!(word.role, Role::Scalar(_)).then(|| name.to_owned());
    Item {
        filter,
        detail: detail.to_owned(),
        description: Some(description),
        ..Item::new(label, Kind::Type, snippet)
    }
}
