//! Fixes as data, for the errors that come with a concrete suggestion. None is certain.

use styx_parse::internal::{
    DiagnosticBuilder as Builder, Kind, excerpt, is_tag_name, spell_key, spell_value,
};

use super::Spot;
use crate::{Fix, names::folded};

/// A larger object is not searched for a key that a renamed one would collide with.
const MAX_SIBLINGS: u16 = 1000;

pub(super) fn offer(error: Builder, fix: Option<Fix>) -> Builder {
    fix.into_iter().fold(error, Builder::fix)
}

/// Writes `name` in place of a key or scalar.
pub(super) fn rename(spot: Spot<'_>, name: &str) -> Option<Fix> {
    let fix = Fix::new(format!("change it to `{}`", excerpt(name)));
    let parent = spot.parent()?;
    if !spot.is_key {
        // Only quotes can follow the name of a tag.
        let spelled = match spell_value(name) {
            bare if parent.kind == Kind::Tag && bare == name => format!("\"{name}\""),
            spelled => spelled.to_string(),
        };
        return spot.node().kind.is_scalar().then(|| fix.replace(spot.span(), spelled));
    }
    let spelled = spell_key(name);
    let can_be_written = match parent.kind {
        Kind::Tag => is_tag_name(name),
        Kind::Attributes => spelled == name,
        _ => true,
    };
    let mut others = spot.sibling_keys().filter(|&key| key != spot.node());
    if !can_be_written
        || parent.len > MAX_SIBLINGS
        || others.any(|key| folded(&key.text(spot.source)).eq(folded(name)))
    {
        return None;
    }
    Some(spot.key_spans()?.into_iter().fold(fix, |fix, span| fix.replace(span, &*spelled)))
}

/// Makes a lone value the only element of a sequence, unless `expected` has a fixed length.
pub(super) fn wrap(spot: Spot<'_>, expected: &str) -> Option<Fix> {
    let (kind, span) = (spot.node().kind, spot.span());
    let is_one_value = kind < Kind::Heredoc || matches!(kind, Kind::Braced | Kind::Tag);
    let is_fixed = ["tuple", "array", "sequence of"].iter().any(|word| expected.contains(word));
    let is_foreign_list = spot.source[span.clone()].starts_with('[');
    (is_one_value && !is_fixed && !is_foreign_list && !spot.is_key && spot.parent().is_some()).then(
        || {
            let fix = Fix::new("put it in `( )`").replace(span.start..span.start, "(");
            fix.replace(span.end..span.end, ")")
        },
    )
}

/// How `variant` is written at `spot`, and the fix that writes it so in place of a scalar.
pub(super) fn spell_variant(spot: Spot<'_>, variant: &str) -> (String, Option<Fix>) {
    let (name, value) = (spell_key(variant), spot.node());
    let parent = spot.parent().map(|parent| parent.kind);
    let takes_dot = !matches!(parent, Some(Kind::Attributes | Kind::Tag));
    let (example, span, text) = match spot.key().filter(|key| takes_dot && key.kind.is_scalar()) {
        Some(key) => {
            let example = format!("{}.{name}", excerpt(&spot.source[key.span()]));
            (example, key.end as usize..value.end as usize, format!(".{name}"))
        }
        None => {
            let text = match parent {
                Some(parent) if parent != Kind::Tag && is_tag_name(variant) => {
                    format!("@{variant}")
                }
                _ => format!("{{{name}}}"),
            };
            (text.clone(), value.span(), text)
        }
    };
    let is_replaceable = value.kind.is_scalar() && !spot.is_key;
    let fix = is_replaceable.then(|| Fix::new(format!("write `{example}`")).replace(span, text));
    (example, fix)
}
