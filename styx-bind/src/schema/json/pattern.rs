//! Patterns. Ours match the whole text and use Rust's syntax; JSON Schema's search, in ECMAScript's.

/// The scalar types that JSON holds as strings, and a pattern for each.
pub(super) const TEXT_TYPES: &[(&str, &str)] = &[
    ("duration", r"^([0-9]+(_[0-9]+)*(\.[0-9]+(_[0-9]+)*)?(ns|us|µs|μs|ms|s|m|h|d))+$"),
    (
        "timestamp",
        concat!(
            "^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])",
            r"([Tt ]([01][0-9]|2[0-3]):[0-5][0-9]:([0-5][0-9]|60)(\.[0-9]+)?",
            "([Zz]|[+-]([01][0-9]|2[0-3]):[0-5][0-9])?)?$",
        ),
    ),
    ("bytes", "^((0[xX])?([0-9a-fA-F]{2}(_?[0-9a-fA-F]{2})*)?|base64:[A-Za-z0-9+/_-]*={0,2})$"),
    ("regex", r"^/[\s\S]*/[imsxu]*$"),
];

const ANYTHING: &str = r"[\s\S]*";

/// A character or an escape, and where it stands.
struct Token<'p> {
    text: &'p str,
    rest: &'p str,
    is_in_class: bool,
    depth: usize,
}

fn tokens(pattern: &str) -> impl Iterator<Item = Token<'_>> {
    let (mut rest, mut is_in_class, mut depth) = (pattern, false, 0usize);
    std::iter::from_fn(move || {
        let count = if rest.starts_with('\\') { 2 } else { 1 };
        let length = rest.chars().take(count).map(char::len_utf8).sum();
        let text;
        (text, rest) = rest.split_at(length);
        let token = Token { text, rest, is_in_class, depth };
        match (text, is_in_class) {
            ("[", false) | ("]", true) => is_in_class = !is_in_class,
            ("(", false) => depth += 1,
            (")", false) => depth = depth.saturating_sub(1),
            _ => {}
        }
        (length > 0).then_some(token)
    })
}

fn has_alternatives(pattern: &str) -> bool {
    tokens(pattern).any(|token| token.text == "|" && !token.is_in_class && token.depth == 0)
}

/// A pattern that searches as `whole` matches, unless it has syntax that only Rust reads.
pub(super) fn to_search(whole: &str) -> Option<String> {
    let is_rust_only = |token: Token<'_>| match token.text {
        r"\A" | r"\z" | r"\U" | r"\<" | r"\>" => true,
        r"\x" => token.rest.starts_with('{'),
        r"\p" | r"\P" => !token.rest.starts_with('{'),
        "(" if !token.is_in_class => {
            token.rest.starts_with('?') && !token.rest[1..].starts_with([':', '<'])
        }
        "[" => token.is_in_class,
        "&" | "~" | "-" => token.is_in_class && token.rest.starts_with(token.text),
        _ => false,
    };
    let search =
        if has_alternatives(whole) { format!("^(?:{whole})$") } else { format!("^{whole}$") };
    (!tokens(whole).any(is_rust_only)).then_some(search)
}

/// A pattern that matches the whole of each text in which `search` finds a match, if it compiles.
pub(super) fn to_whole(search: &str, is_ecmascript: bool) -> Option<String> {
    let mut body = String::new();
    for token in tokens(search) {
        body += match token.text {
            _ if !is_ecmascript => token.text,
            // These classes are ASCII in ECMAScript, and Unicode in Rust.
            r"\d" if token.is_in_class => "0-9",
            r"\d" => "[0-9]",
            r"\D" => "[^0-9]",
            r"\w" if token.is_in_class => "A-Za-z0-9_",
            r"\w" => "[A-Za-z0-9_]",
            r"\W" => "[^A-Za-z0-9_]",
            r"\b" if !token.is_in_class => r"(?-u:\b)",
            "[" if token.is_in_class => r"\[",
            "&" if token.is_in_class && token.rest.starts_with('&') => r"\&",
            "~" if token.is_in_class && token.rest.starts_with('~') => r"\~",
            text => text,
        };
    }
    regex::Regex::new(&body).ok()?;
    let whole = if has_alternatives(&body) || body.starts_with("(?") {
        format!("{ANYTHING}(?:{body}){ANYTHING}")
    } else {
        let ends_anchored = tokens(&body).last().is_some_and(|token| token.text == "$");
        let body = if ends_anchored { body[..body.len() - 1].to_owned() } else { body + ANYTHING };
        body.strip_prefix('^').map_or_else(|| format!("{ANYTHING}{body}"), str::to_owned)
    };
    regex::Regex::new(&whole).is_ok().then_some(whole)
}
