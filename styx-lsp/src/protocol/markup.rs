//! Descriptions as Markdown, and snippets in the protocol's syntax. A document's text stays text in both.

use gen_lsp_types::{MarkupContent, MarkupKind};

use crate::analysis::{
    describe::Description,
    snippet::{Part, Snippet},
};

pub(super) fn markup(descriptions: &[Description], is_markdown: bool) -> MarkupContent {
    let text = |text: &str| if is_markdown { escape_markdown(text) } else { text.to_owned() };
    let code = |text: &String| if is_markdown { fenced(text, 1, " ", " ") } else { text.clone() };
    let mut paragraphs = Vec::new();
    for Description { signature, doc, deprecation, facts } in descriptions {
        paragraphs.push(if is_markdown {
            fenced(signature, 3, "styx\n", "\n")
        } else {
            signature.clone()
        });
        paragraphs.extend(deprecation.iter().map(|why| format!("Deprecated: {}", text(why))));
        paragraphs.extend(doc.iter().map(|doc| text(doc)));
        for (label, pieces) in facts {
            paragraphs
                .push(format!("{label}: {}", Vec::from_iter(pieces.iter().map(code)).join(", ")));
        }
    }
    let kind = if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    MarkupContent { kind, value: paragraphs.join("\n\n") }
}

/// Code between more backticks than it holds in a row.
fn fenced(code: &str, least: usize, before: &str, after: &str) -> String {
    let longest = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let (fence, code) = ("`".repeat(least.max(longest + 1)), code.replace(['\r', '\n'], " "));
    if fence.len() == 1 {
        format!("`{code}`")
    } else {
        format!("{fence}{before}{code}{after}{fence}")
    }
}

/// Escapes what could start markup, a list or a link. The rest stays, for editors that show the source.
fn escape_markdown(text: &str) -> String {
    let mut escaped = String::new();
    for line in text.split(['\n', '\r']).map(str::trim) {
        let number = line.find(|character: char| !character.is_ascii_digit());
        for (at, character) in line.char_indices() {
            let is_markup = match character {
                '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '#' | '|' | '~' | '&' | '$'
                | '@' => true,
                '-' | '+' | '=' => at == 0,
                ':' => at == 0 || line[at..].starts_with("://"),
                '.' | ')' => number == Some(at) || line[..at].ends_with("www"),
                _ => false,
            };
            escaped.extend(is_markup.then_some('\\'));
            escaped.push(character);
        }
        escaped.push('\n');
    }
    escaped.trim_end().to_owned()
}

pub(super) fn snippet_syntax(snippet: &Snippet) -> String {
    let escape = |text: &str, special: &str| -> String {
        text.chars()
            .flat_map(|it| special.contains(it).then_some('\\').into_iter().chain([it]))
            .collect()
    };
    let (mut text, mut stops) = (String::new(), 0);
    for part in &snippet.0 {
        stops += usize::from(!matches!(part, Part::Text(_)));
        text += &match part {
            Part::Text(plain) => escape(plain, "\\$"),
            Part::Stop(plain) if plain.is_empty() => format!("${{{stops}}}"),
            Part::Stop(plain) => format!("${{{stops}:{}}}", escape(plain, "\\$}")),
            // Editors disagree on the escapes in a choice.
            Part::Choice(choices)
                if choices.iter().any(|it| it.contains(['\\', '$', '}', ',', '|'])) =>
            {
                format!("${{{stops}:{}}}", escape(&choices[0], "\\$}"))
            }
            Part::Choice(choices) => format!("${{{stops}|{}|}}", choices.join(",")),
        };
    }
    text
}
