//! `~>1.2`, `a->b`, `<b>bold` and `2>&1`.

use styx_tree::{Fix, TokenKind};

use super::Lint;
use crate::{
    clue::Clue,
    finding::Finding,
    text::{Role, Text, quoted},
};

pub(super) const LINT: Lint = Lint {
    name: "accidental-attribute",
    reason: "A `>` in bare text makes an object, whose key is the text before it.",
    example: "version ~>1.2\n",
    help: "quote the whole text",
    clues: &[Clue::Attribute(is_operator), Clue::Starts("&")],
    find,
};

/// Whether a `>` after this name is likely part of an operator or of markup.
fn is_operator(name: &str) -> bool {
    name.ends_with(['~', '-', '=']) || name.bytes().any(|byte| byte == b'<')
}

fn find(text: &Text<'_>) -> Vec<Finding> {
    let findings = text.words.windows(3).filter_map(|words| {
        let [name, sign, value] = words else { return None };
        if name.role != Role::AttributeName || sign.source != ">" {
            return None;
        }
        let is_accident = is_operator(name.source)
            || name.source.parse::<u8>().is_ok() && value.source.starts_with('&');
        is_accident.then(|| {
            let span = name.start..value.end();
            let fix =
                Fix::new("quote it").replace(span.clone(), quoted(&text.source[span.clone()]));
            let is_version =
                name.source == "~" && value.source.split('.').all(|it| it.parse::<u32>().is_ok());
            Finding::new(span, "the `>` makes this an object, not text")
                .fix((value.kind == TokenKind::Bare).then_some(fix), is_version)
        })
    });
    findings.collect()
}
