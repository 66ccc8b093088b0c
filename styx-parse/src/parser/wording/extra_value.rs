//! Something follows a value. What it is says much about what the author meant.

use std::ops::Range;

use super::{Builder, quoted, values::in_quotes};
use crate::{
    Code, Fix,
    diagnostic::excerpt,
    parser::{Kind, Node, Reader},
    quote::spell_value,
    scan,
};

const SEMICOLON: &str = "entries are separated by commas or line breaks, not `;`";
const SEVERAL: &str =
    "separate entries with a comma or a line break, and put several values in `( )`";

impl Reader<'_> {
    pub(super) fn after_value(&self, pos: usize) -> Builder {
        if self.byte(pos) == b'>' {
            return self.nameless_attribute(pos).help("quote the text that holds it");
        }
        if self.source[..pos].ends_with("\"\"") && self.byte(pos) == b'"' {
            return self
                .in_child(Code::MissingSpace, pos - 2..pos + 1, "Styx has no triple quotes")
                .help("for several lines, use a heredoc: `<<END`, the lines, then `END`");
        }
        let word = self.word(pos);
        let shown = self.shown(word.clone());
        let key = self
            .current_key()
            .filter(|_| pos > self.pos || !matches!(self.byte(pos - 1), b'"' | b'#'));
        let Some(key) = key else {
            let error = self.in_child(
                Code::MissingSpace,
                word,
                format!("`{shown}` directly follows a value"),
            );
            if self.byte(pos) == b';' {
                return self.without_semicolon(error, pos);
            }
            return self.with_runaway_quote(
                error.help("add a space, or write `\\\"` for a quote inside quotes"),
            );
        };
        let message = format!(
            "`{}` already has a value, so `{shown}` is one too many",
            self.shown(key.span())
        );
        self.with_runaway_quote(self.advise(
            self.in_child(Code::ExtraValue, word, message),
            key,
            pos,
        ))
    }

    /// A quoted value that spans lines, with something wrong after it, probably lost its end.
    fn with_runaway_quote(&self, error: Builder) -> Builder {
        let Some(key) = self.current_key() else { return error };
        let start = scan::skip_blanks(self.bytes(), key.end as usize);
        if self.byte(start) != b'"' || !self.source[start..self.pos.max(start)].contains('\n') {
            return error;
        }
        error
            .related("the value's quote was opened", self.locate(start..start + 1))
            .help("check that the quote is closed on its own line")
    }

    /// Adds the help and the fix for the value of `key`, which is followed by more at `pos`.
    fn advise(&self, error: Builder, key: Node, pos: usize) -> Builder {
        let (first, name) = (self.key_start(key.start as usize), self.whole_key(key.span()));
        let start = scan::skip_blanks(self.bytes(), key.end as usize);
        let (value, rest) = (&self.source[start..self.pos.max(start)], self.rest_of_entry(pos));
        let is_word = spell_value(value) == value;
        let starts_comment = |at: usize| {
            self.source[at..].trim_start_matches('#').starts_with(' ') && self.byte(at) == b'#'
        };
        if name.starts_with(['#', ';']) {
            self.as_comment(error, first)
        } else if let Some(at) = [start, pos].into_iter().find(|&at| starts_comment(at)) {
            self.as_comment(error, at)
        } else if name == "-" {
            error.help("sequences are written in parentheses, like `({name a} {name b})`")
        } else if matches!(value, ":" | ":=") {
            self.with_space_instead(error, key.span(), self.pos)
        } else if value.starts_with('[') {
            self.as_list(error, start)
        } else if rest.starts_with("/*") || name.starts_with("/*") {
            error.help("comments start with `//`, and end with the line")
        } else if is_word && value.ends_with("//") {
            error.help("put a space before a comment's `//`")
        } else if is_word && value.ends_with(';') {
            error.help(SEMICOLON)
        } else if rest.starts_with(';') {
            self.without_semicolon(error, pos)
        } else if value.starts_with('@')
            && !value.ends_with(['}', ')', '"'])
            && rest.starts_with(['{', '(', '"'])
        {
            let payload = match self.byte(pos) {
                b'{' => "{}".to_owned(),
                b'(' => "()".to_owned(),
                _ => self.shown(self.word(pos)),
            };
            error.help(format!("a tag touches its payload: write `{}{payload}`", excerpt(value)))
        } else if is_word && rest.starts_with('{') {
            error.help(format!("for nested keys, write `{name}.{} {{`", excerpt(value)))
        } else if is_word && self.span_of(self.rest_of_entry(start)).end > pos {
            self.as_one_text(error, key, start..pos)
        } else {
            error.help(SEVERAL)
        }
    }

    /// For words that may be one text. `word` is the first of them and the blanks after it.
    fn as_one_text(&self, error: Builder, key: Node, word: Range<usize>) -> Builder {
        let (whole, rest) = (self.rest_of_entry(word.start), self.rest_of_entry(word.end));
        // A colon or semicolon from another format would stay, and no longer be noticed.
        let colon = usize::from(
            key.kind == Kind::Bare
                && key.span().len() > 1
                && self.byte(key.end as usize - 1) == b':',
        );
        let (key_end, text) = (key.end as usize - colon, whole.trim_end_matches(';'));
        let name = self.whole_key(key.start as usize..key_end);
        let fix = |label, text: &str| {
            Fix::new(label).replace(key_end..self.span_of(whole).end, format!(" {text}"))
        };
        if let Some(text) = self.restyled(text).filter(|text| text.starts_with('"')) {
            let help = format!("only double quotes quote: write `{name} {}`", excerpt(&text));
            return error.help(help).fix(fix("use double quotes", &text).certain());
        } else if rest.contains(['"', '(', '{']) {
            return error.help(SEVERAL);
        }
        let quotes = format!("write `{name} {}`", quoted(text));
        let error = error.help(match rest.contains(' ') && colon == 0 {
            true => {
                let value = excerpt(self.source[word].trim_end());
                format!(
                    "for two entries, write `{name} {value}, {}`; for one text, {quotes}",
                    excerpt(rest)
                )
            }
            false => format!("quote text with spaces: {quotes}"),
        });
        let fix = (!text.contains([')', '}'])).then(|| fix("put it in quotes", &in_quotes(text)));
        fix.into_iter().fold(error, Builder::fix)
    }

    /// For a comment that starts with `#` or `;` at `at`.
    fn as_comment(&self, error: Builder, at: usize) -> Builder {
        let text = self.rest_of_entry(at).trim_start_matches(['#', ';']);
        let help = format!("comments start with `//`: write `// {}`", excerpt(text.trim_start()));
        let marks = at..self.span_of(text).start;
        // A bracket that closes later on the line would become a part of the comment.
        let frame = self.delimited_frame();
        if frame.kind != Kind::Root && !self.source[frame.start as usize..at].contains('\n')
            || text.starts_with('/')
        {
            return error.help(help);
        }
        let fix = Fix::new("start the comment with `//`").replace(marks, "//");
        error.help(help).fix(if text.starts_with(' ') { fix.certain() } else { fix })
    }

    fn without_semicolon(&self, error: Builder, pos: usize) -> Builder {
        let is_last = scan::at_no_value(self.bytes(), scan::skip_blanks(self.bytes(), pos + 1));
        let fix = is_last.then(|| Fix::new("remove the `;`").replace(pos..pos + 1, "").certain());
        fix.into_iter().fold(error.help(SEMICOLON), Builder::fix)
    }
}
