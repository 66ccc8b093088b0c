//! From ECMAScript's syntax to Rust's.

use std::borrow::Cow;

use regex::Regex;

use super::ANYTHING;

/// A character, an escape or a count, and where it stands.
#[derive(Clone, Copy)]
struct Token<'p> {
    text: &'p str,
    is_in_class: bool,
    depth: usize,
}

fn is_hex(text: Option<&str>) -> bool {
    text.is_some_and(|text| text.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

/// The length of the token that starts `rest`.
fn token_length(rest: &str, is_in_class: bool) -> usize {
    let characters = |count: usize| rest.chars().take(count).map(char::len_utf8).sum();
    let is_surrogate = |at: usize, seconds: &str| {
        let escape = rest.get(at..at + 6).unwrap_or_default().to_ascii_lowercase();
        escape.starts_with(r"\ud") && is_hex(escape.get(2..)) && seconds.contains(&escape[3..4])
    };
    let braced = || rest.find('}').map(|end| end + 1);
    match rest.as_bytes() {
        [b'\\', b'p' | b'P' | b'u', b'{', ..] => braced().unwrap_or(2),
        [b'\\', b'u', ..] if is_surrogate(0, "89ab") && is_surrogate(6, "cdef") => 12,
        [b'\\', b'u', ..] if is_hex(rest.get(2..6)) => 6,
        [b'\\', b'x', ..] if is_hex(rest.get(2..4)) => 4,
        [b'\\', b'c', b'a'..=b'z' | b'A'..=b'Z', ..] => 3,
        [b'\\', b'0', b'0'..=b'9', ..] => 3,
        [b'\\', ..] => characters(2),
        _ if is_in_class => characters(1),
        _ if rest.starts_with(r"[\s\S]") => 6,
        [b'[', b'^', b']', ..] => 3,
        [b'[', b']' | b'^', ..] => 2,
        [b'{', b'0'..=b'9', ..] => {
            let end = rest[1..].trim_start_matches(|it: char| it.is_ascii_digit() || it == ',');
            if end.starts_with('}') { rest.len() - end.len() + 1 } else { 1 }
        }
        _ => characters(1),
    }
}

fn tokens(mut rest: &str) -> Vec<Token<'_>> {
    let (mut found, mut is_in_class, mut depth) = (Vec::new(), false, 0usize);
    while !rest.is_empty() {
        let text;
        (text, rest) = rest.split_at(token_length(rest, is_in_class));
        found.push(Token { text, is_in_class, depth });
        match (text, is_in_class) {
            ("[" | "[^", false) | ("]", true) => is_in_class = !is_in_class,
            ("(", false) => depth += 1,
            (")", false) => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    found
}

fn has_alternatives(tokens: &[Token<'_>]) -> bool {
    tokens.iter().any(|token| token.text == "|" && !token.is_in_class && token.depth == 0)
}

fn is_class_escape(token: &Token<'_>) -> bool {
    matches!(
        token.text.as_bytes(),
        [b'\\', b'd' | b'D' | b's' | b'S' | b'w' | b'W' | b'p' | b'P', ..]
    )
}

/// The tokens in Rust's syntax, unless one has no meaning in ECMAScript's.
fn translate(tokens: &[Token<'_>]) -> Option<String> {
    // In a class: whether the last token can start a range, and whether this one ends one.
    let (mut out, mut can_start, mut is_range_end) = (String::new(), false, false);
    for (position, token) in tokens.iter().enumerate() {
        let can_end = |next: &Token<'_>| next.text != "]" && !is_class_escape(next);
        let is_range =
            token.text == "-" && can_start && tokens.get(position + 1).is_some_and(can_end);
        can_start = token.is_in_class
            && token.text != "]"
            && !(is_range || is_range_end || is_class_escape(token));
        is_range_end = is_range;
        out += &if is_range { "-".into() } else { translate_one(*token)? };
    }
    Some(out)
}

fn translate_one(token: Token<'_>) -> Option<Cow<'_, str>> {
    let Token { text, is_in_class, .. } = token;
    let unit = |at: usize| u16::from_str_radix(text.get(at..at + 4)?, 16).ok();
    Some(Cow::Borrowed(match (text, is_in_class) {
        // These are ASCII in ECMAScript, and Unicode in Rust.
        (r"\d", true) => "0-9",
        (r"\d", false) => "[0-9]",
        (r"\D", _) => "[^0-9]",
        (r"\w", true) => "A-Za-z0-9_",
        (r"\w", false) => "[A-Za-z0-9_]",
        (r"\W", _) => "[^A-Za-z0-9_]",
        (r"\b", false) => r"(?-u:\b)",
        (r"\B", false) => r"(?-u:\B)",
        (r"\b", true) => r"\x08",
        // The two disagree on what is a space, and on what ends a line.
        (r"\s", _) => r"[\s\uFEFF--\x85]",
        (r"\S", _) => r"[^\s\uFEFF--\x85]",
        (".", false) => r"[^\n\r\u2028\u2029]",
        ("[^]", _) => r"[\s\S]",
        ("[]", _) => r"[^\s\S]",
        (r"\0", _) => r"\x00",
        (r"\<" | r"\>", _) => &text[1..],
        ("[" | "&" | "~" | "-", true) | ("{", false) => return Some(format!("\\{text}").into()),
        // Other dialects give these a meaning, and ECMAScript reads a letter or refuses them.
        (r"\A" | r"\z" | r"\a" | r"\U" | r"\x" | r"\p" | r"\P", _) => return None,
        _ => match text.as_bytes() {
            [b'\\', b'c', letter] => return Some(format!(r"\x{:02x}", letter % 32).into()),
            [b'\\', b'u', b'd' | b'D', ..] if text.len() == 12 => {
                let pair = char::decode_utf16([unit(2)?, unit(8)?]).next()?;
                return Some(pair.ok()?.to_string().into());
            }
            [b'\\', 0x80..=0xff, ..] => &text[1..],
            _ => text,
        },
    }))
}

/// A pattern that matches the whole of each text in which `search` finds a match, if it compiles.
pub(in crate::schema::json) fn to_whole(search: &str, is_ecmascript: bool) -> Option<String> {
    let all = tokens(search);
    let spell = |tokens: &[Token<'_>]| match is_ecmascript {
        true => translate(tokens),
        false => Some(tokens.iter().map(|token| token.text).collect()),
    };
    // On its own first, since `a)(b` would compile inside a group.
    let body = spell(&all)?;
    regex_syntax::parse(&body).ok()?;
    let texts: Vec<_> = all.iter().map(|token| token.text).collect();
    let whole = if has_alternatives(&all) || body.starts_with("(?") {
        format!("{ANYTHING}(?:{body}){ANYTHING}")
    } else {
        let (start, before) = match texts[..] {
            ["^", ..] => (1, ""),
            _ => (0, ANYTHING),
        };
        let (end, after) = match texts[start..] {
            [.., "$"] => (1, ""),
            [.., ".", "*"] => (2, ANYTHING),
            _ => (0, ANYTHING),
        };
        format!("{before}{}{after}", spell(&all[start..all.len() - end])?)
    };
    Regex::new(&whole).is_ok().then_some(whole)
}

/// Tells which keys a pattern finds.
#[derive(Clone)]
pub(in crate::schema::json) struct Finder(Regex);

impl Finder {
    pub(in crate::schema::json) fn new(search: &str, is_ecmascript: bool) -> Option<Self> {
        Regex::new(&format!(r"\A(?:{})\z", to_whole(search, is_ecmascript)?)).ok().map(Finder)
    }

    pub(in crate::schema::json) fn finds(&self, text: &str) -> bool {
        self.0.is_match(text)
    }
}

/// Whether no text can be found by both patterns, as far as their first letters tell.
pub(in crate::schema::json) fn are_disjoint(one: &str, other: &str) -> bool {
    let prefix = |search: &str| {
        let all = tokens(search);
        let anchored = search.strip_prefix('^').filter(|_| !has_alternatives(&all));
        let rest = anchored.unwrap_or_default();
        let after = rest.trim_start_matches(|it: char| !r"\[]^$.*+?(){}|".contains(it));
        let mut prefix = rest[..rest.len() - after.len()].to_owned();
        if after.starts_with(['*', '?', '{']) {
            prefix.pop();
        }
        prefix
    };
    prefix(one).chars().zip(prefix(other).chars()).any(|(one, other)| one != other)
}

/// The same search in the strict syntax that the validator reads. It would give `\b` Rust's meaning.
#[cfg(feature = "json-validator")]
pub(in crate::schema::json) fn to_strict(search: &str) -> String {
    let all = tokens(search);
    let spell = |(position, token): (usize, &Token<'_>)| {
        let mut around = all[position.saturating_sub(1)..].iter().take(3);
        match (token.text, token.is_in_class) {
            ("{" | "}" | "]", false) | ("[", true) => format!("\\{}", token.text),
            ("-", true) if around.any(is_class_escape) => r"\-".into(),
            ("[^]", _) => r"[\s\S]".into(),
            ("[]", _) => r"[^\s\S]".into(),
            (r"\b", false) => r"(?:(?<=W)(?!W)|(?<!W)(?=W))".replace('W', "[A-Za-z0-9_]"),
            (r"\B", false) => r"(?:(?<=W)(?=W)|(?<!W)(?!W))".replace('W', "[A-Za-z0-9_]"),
            (text, _) => text.into(),
        }
    };
    all.iter().enumerate().map(spell).collect()
}
