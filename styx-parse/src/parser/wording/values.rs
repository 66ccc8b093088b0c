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

    /// The Styx for a `value` from another format, if it is clear.
    pub(super) fn restyled(&self, value: &str) -> Option<String> {
        let unquote = |[open, close]: [char; 2]| {
            Some((value.strip_prefix(open)?.strip_suffix(close)?, close))
        };
        match [['\'', '\''], ['“', '”'], ['‘', '’']].into_iter().find_map(unquote) {
            Some((text, close)) => (!text.contains([close, '\\'])).then(|| in_quotes(text)),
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
        let (name, start) = (self.whole_key(key.clone()), scan::skip_blanks(self.bytes(), after));
        let entry =
            |value: &str| format!("write `{}`", format!("{name} {}", excerpt(value)).trim_end());
        let Some((end, value, is_clear)) = self.foreign_value(start) else {
            return error.help(entry(if self.rest_of_entry(start).is_empty() {
                ""
            } else {
                "…"
            }));
        };
        let help = entry(if value.is_empty() { "…" } else { &value });
        let fix = Fix::new(&help).replace(key.end..end, format!(" {value}"));
        // In `a =b`, the sign may be the start of the text.
        let may_be_text = self.byte(key.end) == b' ' && start == after;
        error.help(help).fix(if is_clear && !may_be_text { fix.certain() } else { fix })
    }

    /// The value at `start`, after a `=` or `:`: where the part to rewrite ends, its Styx, and
    /// whether that surely means the same.
    fn foreign_value(&self, start: usize) -> Option<(usize, String, bool)> {
        let line = self.source[start..].lines().next()?;
        let whole = match line.as_bytes() {
            [b'/', b'/', b'!'..=0xff, ..] => {
                return Some((
                    self.run(start).end,
                    in_quotes(&self.source[self.run(start)]),
                    false,
                ));
            }
            [b'/', b'/', ..] => return None,
            [b'[', ..] => &line[..=line.find(']')?],
            _ => self.rest_of_entry(start),
        };
        let (before, comment) = whole
            .split_once(" # ")
            .filter(|_| self.span_of(whole).end == start + line.trim_end().len())
            .unzip();
        let readings =
            [before.map(|it| (it.trim_end(), comment)), Some((whole.trim_end_matches(','), None))];
        for (written, comment) in readings.into_iter().flatten() {
            let Some(value) = self.restyled(written) else { continue };
            // These are text or null elsewhere, and would become an object or text.
            let is_object = !value.starts_with(['"', '{', '('])
                && value.contains(['=', '>', '@'])
                && spell_value(&value) != value;
            let is_clear = !is_object && !matches!(written, "null" | "~" | "None" | "nil");
            return Some(match comment {
                Some(comment) => {
                    (self.span_of(comment).end, format!("{value} // {comment}"), is_clear)
                }
                None => (self.span_of(written).end, value, is_clear),
            });
        }
        match whole.as_bytes() {
            [b'"', b'"', b'"', ..] => None,
            // It goes on below, or has faults of its own.
            [b'"' | b'{' | b'(', ..] | [b'<', b'<', b'A'..=b'Z', ..] => {
                Some((start, String::new(), true))
            }
            _ if whole.contains(' ') && !whole.contains(|c| "\"'(){}[],#=".contains(c)) => {
                Some((self.span_of(whole).end, in_quotes(whole), false))
            }
            _ => None,
        }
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
