//! Rewrites a value that was written as in another format, to advise it and to offer it as a fix.

use std::ops::Range;

use super::Builder;
use crate::{
    Fix,
    diagnostic::excerpt,
    parser::{Entry, Reader},
    quote::{push_quoted, spell_value},
    scan,
};

/// All of `text` in quotes.
pub(super) fn in_quotes(text: &str) -> String {
    let mut quoted = String::new();
    push_quoted(text, &mut quoted);
    quoted
}

/// `(a b)` for `["a", 'b']`, if the list holds only scalars.
pub(super) fn as_sequence(list: &str) -> Option<String> {
    let mut rest = list.strip_prefix('[')?.strip_suffix(']')?.trim_start();
    let mut elements = Vec::new();
    while !rest.is_empty() {
        let (element, after) = match rest.chars().next()? {
            quote @ ('"' | '\'') => rest[1..].split_once(quote)?,
            _ => rest.split_at(rest.find([',', ' ']).unwrap_or(rest.len())),
        };
        if element.contains('\\')
            || !rest.starts_with(['"', '\''])
                && (element.is_empty() || element.contains(['[', ']', '{', '}', '"']))
        {
            return None;
        }
        // Text that looks like a number stays in its quotes, which `infer` goes by.
        let is_word =
            element.starts_with(char::is_alphabetic) && !matches!(element, "true" | "false");
        elements.push(if is_word || !rest.starts_with(['"', '\'']) {
            spell_value(element).into()
        } else {
            in_quotes(element)
        });
        rest = after.trim_start().strip_prefix(',').unwrap_or(after).trim_start();
    }
    Some(format!("({})", elements.join(" ")))
}

impl Reader<'_> {
    /// Where `part`, which is a slice of the source, stands in it.
    pub(super) fn span_of(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr().addr().saturating_sub(self.source.as_ptr().addr());
        start..start + part.len()
    }

    /// Whether `text` is one value, or the first line of one.
    pub(super) fn is_one_value(&self, text: &str) -> bool {
        let source = format!("k {text}");
        let (mut reader, mut entry) = (Reader::unworded(&source, self.options), Entry::default());
        let mut read = || {
            reader.open_root()?;
            reader.next_entry(&mut entry)?;
            reader.unwind_to(1)?;
            reader.next_entry(&mut entry)
        };
        matches!(text, "{" | "(") || !text.is_empty() && matches!(read(), Ok(false))
    }

    /// The Styx for the `value` after a `=` or `:`, if it is clear.
    pub(super) fn restyled(&self, value: &str) -> Option<String> {
        let single_quoted = value.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
        match single_quoted {
            Some(text) => (!text.contains(['\'', '\\'])).then(|| in_quotes(text)),
            None if value.starts_with('[') => as_sequence(value),
            None => self.is_one_value(value).then(|| value.to_owned()),
        }
    }

    /// Advises the entry with a space after `key`, in place of the signs that end at `after`.
    pub(super) fn with_space_instead(
        &self,
        error: Builder,
        key: Range<usize>,
        after: usize,
    ) -> Builder {
        let (name, value) = (self.whole_key(key.clone()), self.rest_of_entry(after));
        let entry =
            |value: &str| format!("write `{}`", format!("{name} {}", excerpt(value)).trim_end());
        let is_prose = value.contains(' ') && !value.contains(|c| "\"'(){}[],#=".contains(c));
        let written = value.strip_suffix(',').unwrap_or(value);
        let Some(new) = self.restyled(written).or_else(|| is_prose.then(|| in_quotes(value)))
        else {
            return error.help(entry(value));
        };
        let fix =
            Fix::new(entry(&new)).replace(key.end..self.span_of(written).end, format!(" {new}"));
        // `null` would become text, and in `a =b` the sign may be the start of the text.
        let is_null = matches!(written, "null" | "~" | "None" | "nil");
        let may_be_text = self.byte(key.end) == b' ' && self.span_of(value).start == after;
        error.help(entry(&new)).fix(if may_be_text || is_prose || is_null {
            fix
        } else {
            fix.certain()
        })
    }

    /// The word at `start`, through any brackets that open and close within it, as in `${HOME}/bin`.
    pub(super) fn whole_word(&self, start: usize) -> Option<Range<usize>> {
        let mut depth = 0;
        let ends = |character: char| {
            depth += i32::from(matches!(character, '{' | '('))
                - i32::from(matches!(character, '}' | ')'));
            depth < 0
                || character == '\n'
                || depth == 0 && (scan::is_forbidden(character) || character == ',')
        };
        let end = self.source[start..].find(ends).map_or(self.source.len(), |at| start + at);
        (depth <= 0 && !self.source[start..end].contains('"')).then_some(start..end)
    }

    /// Offers to put `span` in quotes.
    pub(super) fn quoting(&self, span: Range<usize>) -> Fix {
        Fix::new("put it in quotes").replace(span.clone(), in_quotes(&self.source[span]))
    }

    /// Takes the commas out of a sequence, from the one at `pos` to the end of its line.
    pub(super) fn without_commas(&self, mut pos: usize) -> Fix {
        let (bytes, mut depth, mut is_clear) = (self.bytes(), 0, true);
        let mut fix = Fix::new("remove the commas");
        while depth >= 0 && !scan::at_line_end(bytes, pos) && !bytes[pos..].starts_with(b" //") {
            match bytes[pos] {
                b',' if depth == 0 => {
                    let is_spaced = scan::at_boundary(bytes, pos + 1);
                    // `1,000` and `a,b` may each be one text.
                    is_clear &= is_spaced || matches!(bytes[pos - 1], b'"' | b')' | b'}');
                    fix = fix.replace(pos..pos + 1, if is_spaced { "" } else { " " });
                }
                b'{' | b'(' => depth += 1,
                b'}' | b')' => depth -= 1,
                b'"' => pos = self.word(pos).end - 1,
                _ => {}
            }
            pos += 1;
        }
        if is_clear { fix.certain() } else { fix }
    }
}
