//! Reads JSON, with the comments and trailing commas that configuration files allow themselves.
//!
//! It builds no tree: each token goes to the writer as it is read.

use std::{
    borrow::Cow,
    hash::{BuildHasher, RandomState},
    ops::Range,
};

use jsonc_parser::{Scanner, ScannerOptions, tokens::Token};
use styx_parse::{Diagnostic, internal::DiagnosticBuilder};
use styx_tree::internal::{Bracket, Event, EventWriter, Fold};

use super::fault::{Step, Trail, malformed};
use crate::notes::plain_comment;

const DIALECT: ScannerOptions = ScannerOptions {
    allow_single_quoted_strings: false,
    allow_hexadecimal_numbers: false,
    allow_unary_plus_numbers: false,
    allow_bare_decimal_point_numbers: false,
    allow_non_finite_numbers: true,
    allow_extended_string_escapes: false,
};

type Outcome = Result<(), Diagnostic>;

/// Prints the one value of the source, and says whether there is one.
pub(super) fn print<'s>(
    trail: Trail<'s>,
    writer: &mut EventWriter<'s, '_>,
) -> Result<bool, Diagnostic> {
    let mut reader = Reader {
        scanner: Scanner::new(trail.source, &DIALECT),
        trail,
        writer,
        token: None,
        span: 0..0,
        gap: "",
        keys: Vec::new(),
        hasher: RandomState::new(),
    };
    reader.scan()?;
    reader.pass_comments(false)?;
    match reader.token {
        None => return Ok(false),
        Some(Token::OpenBrace) => {
            // What stands above the brace is about the file, not about its first entry.
            reader.writer.push(Event::Blank);
            let open = reader.span.clone();
            reader.scan()?;
            reader.items(Bracket::Object, open)?;
        }
        _ => reader.value(Step::UnitKey)?,
    }
    reader.pass_comments(true)?;
    match reader.token {
        None => Ok(true),
        Some(_) => Err(reader
            .refuse("there is more after the value")
            .help("several values need a line each, and `--lines`")
            .build()),
    }
}

struct Reader<'s, 'p, 'o> {
    scanner: Scanner<'s>,
    trail: Trail<'s>,
    writer: &'p mut EventWriter<'s, 'o>,
    token: Option<Token<'s>>,
    span: Range<usize>,
    /// The white space before the token.
    gap: &'s str,
    /// The hash and start of each key of the open objects. A set of the keys themselves would
    /// take many times the size of a large object.
    keys: Vec<(u64, usize)>,
    hasher: RandomState,
}

impl<'s> Reader<'s, '_, '_> {
    fn scan(&mut self) -> Outcome {
        let source = self.trail.source;
        self.token = self.scanner.scan().map_err(|error| {
            let span = error.range().start..error.range().end;
            malformed("JSON", &error.kind().to_string()).at(source, span).build()
        })?;
        self.gap = &source[self.span.end..self.scanner.token_start()];
        self.span = self.scanner.token_start()..self.scanner.token_end();
        Ok(())
    }

    /// Prints the blank lines and comments up to the next token that is neither.
    fn pass_comments(&mut self, mut follows_value: bool) -> Outcome {
        loop {
            if self.gap.len() > 1 && self.gap.find('\n') != self.gap.rfind('\n') {
                self.writer.push(Event::Blank);
            }
            follows_value &= !self.gap.contains('\n');
            if !self.pass_comment(follows_value)? {
                return Ok(());
            }
        }
    }

    fn pass_comment(&mut self, is_beside: bool) -> Result<bool, Diagnostic> {
        let Some(Token::CommentLine(text) | Token::CommentBlock(text)) = self.token else {
            return Ok(false);
        };
        if text.contains('\n') {
            for line in text.trim_matches(['*', ' ', '\t', '\n']).lines() {
                let line = plain_comment(line.trim_start().trim_start_matches('*'));
                self.writer.push(Event::Comment(line));
            }
        } else if is_beside {
            self.writer.push(Event::Beside(plain_comment(text)));
        } else {
            self.writer.push(Event::Comment(plain_comment(text)));
        }
        self.scan().map(|()| true)
    }

    /// `value = null | bool | number | string | array | object`, with the key that leads to it.
    fn value(&mut self, step: Step<'s>) -> Outcome {
        let span = self.span.clone();
        let mut event = match self.token.take() {
            Some(Token::Null) => Event::Null,
            Some(Token::Boolean(_)) => Event::Word(self.trail.source[span.clone()].into()),
            Some(Token::Number(number)) => Event::Word(number_word(number).into()),
            Some(Token::String(text)) => Event::Text(text),
            Some(Token::OpenBrace) => Event::Open(Bracket::Object, Fold::Always),
            Some(Token::OpenBracket) => Event::Open(Bracket::Sequence, Fold::Always),
            Some(Token::Word(_)) => {
                return Err(self.refuse("expected a value").help("put text in quotes").build());
            }
            _ => return Err(self.refuse("expected a value").build()),
        };
        self.scan()?;
        let mut opened = None;
        if let Event::Open(bracket, fold) = &mut event {
            // A comment after the bracket is about the whole, so it goes above the key.
            while !self.gap.contains('\n') && self.pass_comment(false)? {}
            if self.gap.contains('\n') {
                // Most JSON is laid out by a program, which gives every element a line.
                *fold = if *bracket == Bracket::Object { Fold::Never } else { Fold::IfOnlyScalars };
            }
            opened = Some(*bracket);
        }
        match &step {
            Step::UnitKey => self.writer.push(Event::UnitKey),
            Step::Key(key) => self.writer.push(Event::Key(key.clone())),
            Step::Index(_) => {}
        }
        self.writer.push(event);
        if let Some(bracket) = opened {
            self.trail.steps.push(step);
            self.trail.check_depth(span.clone())?;
            self.items(bracket, span)?;
            self.trail.steps.pop();
            self.writer.push(Event::Close);
        }
        Ok(())
    }

    /// `items = [item {"," item} [","]] closer`, after the bracket at `open`.
    fn items(&mut self, bracket: Bracket, open: Range<usize>) -> Outcome {
        let closer = match bracket {
            Bracket::Object => Some(Token::CloseBrace),
            Bracket::Sequence => Some(Token::CloseBracket),
        };
        let first_key = self.keys.len();
        let mut is_separated = true;
        self.pass_comments(false)?;
        for index in 0.. {
            if self.token == closer {
                break;
            } else if self.token.is_none() {
                let error = malformed("JSON", "this bracket is never closed");
                return Err(error.at(self.trail.source, open).build());
            } else if !is_separated {
                let closer = closer.as_ref().map_or("", Token::as_str);
                return Err(self.refuse(&format!("expected `,` or `{closer}`")).build());
            }
            let step = match bracket {
                Bracket::Object => Step::Key(self.key()?),
                Bracket::Sequence => Step::Index(index),
            };
            self.value(step)?;
            self.pass_comments(true)?;
            is_separated = self.token == Some(Token::Comma);
            if is_separated {
                self.scan()?;
                self.pass_comments(true)?;
            }
        }
        self.check_keys(first_key)?;
        self.scan()
    }

    /// `key = string ":"`
    fn key(&mut self) -> Result<Cow<'s, str>, Diagnostic> {
        let Some(Token::String(key)) = self.token.take() else {
            return Err(self.refuse("expected a key in double quotes").build());
        };
        self.keys.push((self.hasher.hash_one(&key), self.span.start));
        self.scan()?;
        while self.pass_comment(false)? {}
        if self.token != Some(Token::Colon) {
            return Err(self.refuse("expected `:` after the key").build());
        }
        self.scan()?;
        while self.pass_comment(false)? {}
        Ok(key)
    }

    /// Refuses the earliest repeat among the keys from `first` on, and forgets them.
    fn check_keys(&mut self, first: usize) -> Outcome {
        let keys = &mut self.keys[first..];
        keys.sort_unstable();
        let key_at = |start: usize| {
            let mut scanner = Scanner::new(&self.trail.source[start..], &DIALECT);
            (scanner.scan().ok().flatten(), start..start + scanner.token_end())
        };
        let repeats = keys.chunk_by(|one, other| one.0 == other.0).filter_map(|alike| {
            (1..alike.len()).find_map(|later| {
                let (key, span) = key_at(alike[later].1);
                let earlier =
                    alike[..later].iter().map(|it| key_at(it.1)).find(|it| it.0 == key)?;
                Some((key?, earlier.1, span))
            })
        });
        if let Some((key, earlier, span)) = repeats.min_by_key(|(_, _, span)| span.start) {
            return Err(self.trail.repeated_key(key.as_str(), earlier, span));
        }
        self.keys.truncate(first);
        Ok(())
    }

    fn refuse(&self, reason: &str) -> DiagnosticBuilder {
        malformed("JSON", reason).at(self.trail.source, self.span.clone())
    }
}

/// Python writes the three words into JSON.
fn number_word(number: &str) -> &str {
    match number {
        "Infinity" => "inf",
        "-Infinity" => "-inf",
        "NaN" | "-NaN" => "nan",
        _ => number,
    }
}
