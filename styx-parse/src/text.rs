//! Late decoding: from a node that the parser accepted to its text.

use std::borrow::Cow;

use crate::{
    node::{Kind, Node},
    parser::{quoted, read_scalar},
    quote::push_quoted,
    scan,
};

impl Node {
    /// The text of a scalar or key, borrowed where it needs no decoding. Unit and tag keys give
    /// their spelling. Other nodes give their source.
    #[inline]
    pub fn text(self, source: &str) -> Cow<'_, str> {
        match self.plain_text(source) {
            Some(text) => Cow::Borrowed(text),
            None => {
                let mut text = String::new();
                self.decode_into(source, &mut text);
                Cow::Owned(text)
            }
        }
    }

    /// The text, if it stands in the source as it is.
    #[inline(always)]
    pub fn plain_text(self, source: &str) -> Option<&str> {
        if self.kind <= Kind::Quoted {
            let quote = self.kind as usize;
            source.get(self.start as usize + quote..self.end as usize - quote)
        } else {
            self.plain_text_of_rare_form(source)
        }
    }

    fn plain_text_of_rare_form(self, source: &str) -> Option<&str> {
        let written = &source[self.span()];
        let text = match self.kind {
            Kind::Escaped => return None,
            Kind::Raw => raw_body(written),
            Kind::Heredoc => match heredoc_body(written) {
                (body, 0) | (body @ "", _) => body,
                _ => return None,
            },
            Kind::TagKey if written.ends_with(['"', '#']) => return None,
            _ => return Some(written),
        };
        (memchr::memchr(b'\r', text.as_bytes()).is_none() || !text.contains("\r\n")).then_some(text)
    }

    /// Appends the text to `out`.
    pub fn decode_into(self, source: &str, out: &mut String) {
        let written = &source[self.span()];
        out.reserve(written.len());
        match self.kind {
            Kind::Quoted | Kind::Escaped => {
                let start = self.start as usize;
                // The reader has accepted it, so this cannot fail.
                _ = quoted(
                    source,
                    start,
                    scan::quoted_stop(source.as_bytes(), start + 1),
                    Some(out),
                );
            }
            Kind::Raw => push_lines(raw_body(written), 0, out),
            Kind::Heredoc => {
                let (body, indentation) = heredoc_body(written);
                push_lines(body, indentation, out);
            }
            Kind::TagKey => {
                let name_end = scan::tag_name_end(written.as_bytes(), 1);
                out.push_str(&written[..name_end]);
                // One spelling for each payload, so that equal keys have equal text.
                if let Ok(Some(payload)) = read_scalar(written, name_end) {
                    push_quoted(&payload.text(written), out);
                }
            }
            _ => out.push_str(written),
        }
    }
}

fn raw_body(written: &str) -> &str {
    let hashes = scan::raw_hashes(written.as_bytes(), 0).unwrap_or(0);
    &written[hashes + 2..written.len() - hashes - 1]
}

/// The lines between the opening and the closing line, and the closing line's indentation.
fn heredoc_body(written: &str) -> (&str, usize) {
    let bytes = written.as_bytes();
    let start = scan::line_end(bytes, 0) + 1;
    let end = memchr::memrchr(b'\n', bytes).map_or(start, |line_break| line_break + 1);
    (&written[start..end], scan::skip_blanks(bytes, end) - end)
}

/// The `lang` of `<<NAME,lang`.
pub fn heredoc_language(written: &str) -> Option<&str> {
    let (_, language) = written.lines().next()?.split_once(',')?;
    Some(language.trim_end())
}

/// The source of `host=db`: one `=` attribute with a bare value, which the published syntax
/// reads as a scalar. `object` is a finished node.
pub fn lone_attribute_text(source: &str, object: Node) -> Option<&str> {
    let is_one_word = object.kind == Kind::Attributes
        && scan::bare_end::<{ scan::VALUE }>(source, object.start as usize) == object.end as usize;
    let written = source.get(object.span()).filter(|_| is_one_word)?;
    (!written.split_once('=')?.1.starts_with('@')).then_some(written)
}

fn push_lines(text: &str, indentation: usize, out: &mut String) {
    let bytes = text.as_bytes();
    let mut start = 0;
    while start < bytes.len() {
        let mut first = scan::skip_indentation(bytes, start);
        if first < start + indentation {
            first = scan::skip_blanks(bytes, first);
        }
        let (first, end) = (first.min(start + indentation), scan::line_end(bytes, first));
        if end == bytes.len() {
            return out.push_str(&text[first..]);
        } else if end > first && bytes[end - 1] == b'\r' {
            out.extend([&text[first..end - 1], "\n"]);
        } else {
            out.push_str(&text[first..=end]);
        }
        start = end + 1;
    }
}

/// The character that the backslash at `pos` stands for, and where the escape ends.
#[inline(always)]
pub(crate) fn escape(bytes: &[u8], pos: usize) -> Option<(char, usize)> {
    let character = match scan::byte_at(bytes, pos + 1) {
        b'\\' => '\\',
        b'"' => '"',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        b'0' => '\0',
        b'u' => {
            let (code, end) = unicode_escape(bytes, pos)?;
            return Some((char::from_u32(code)?, end));
        }
        _ => return None,
    };
    Some((character, pos + 2))
}

/// The number in the `\uXXXX` or `\u{X…}` at `pos`, whether or not it is a character.
pub(crate) fn unicode_escape(bytes: &[u8], pos: usize) -> Option<(u32, usize)> {
    let rest = bytes.get(pos..)?.strip_prefix(b"\\u")?;
    let (digits, length) = match rest.strip_prefix(b"{") {
        Some(inner) => {
            let count = inner.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
            (count > 0 && scan::byte_at(inner, count) == b'}')
                .then(|| (&inner[..count], count + 2))?
        }
        None => (rest.get(..4)?, 4),
    };
    let code = digits.iter().try_fold(0u32, |code, &digit| {
        Some(code.saturating_mul(16).saturating_add((digit as char).to_digit(16)?))
    })?;
    Some((code, pos + 2 + length))
}

/// The segments that a later entry of a dotted object repeats before its own `key`, as that entry
/// spells them. `pos` is the end of the entry before it.
pub fn repeated_prefix(source: &str, mut pos: usize, key: Node) -> Vec<Node> {
    let (bytes, mut segments) = (source.as_bytes(), Vec::new());
    while pos < key.start as usize {
        if scan::at_comment(bytes, pos) {
            pos = scan::line_end(bytes, pos);
        } else if !scan::at_boundary(bytes, pos) {
            let bare = || Node::new(Kind::Bare, pos, scan::bare_end::<{ scan::KEY }>(source, pos));
            let segment = read_scalar(source, pos).ok().flatten().unwrap_or_else(bare);
            segments.push(segment);
            pos = segment.end as usize;
        }
        pos += 1;
    }
    segments
}
