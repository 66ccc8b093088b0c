//! Finds the end of text that the reader has refused, as its author would see it.

use memchr::memmem;

use super::{
    Kind, Node, Recovery,
    line::{Line, is_closer},
};
use crate::{parser::read_scalar, scan};

/// The rest of an entry or element.
pub(super) struct Rest {
    pub(super) end: usize,
    /// The bracket that opens after it. What is inside is still worth reading.
    pub(super) opener: Option<usize>,
    /// A quote that is not closed on its line.
    pub(super) open_quote: Option<usize>,
    /// Whether it seems to hold further entries.
    pub(super) has_comma: bool,
}

/// The end of the quoted text at `start`, whatever its escapes. If it spans lines and then does not
/// end as a value would, its closing quote is more likely the opening one of another text.
fn quote_end(bytes: &[u8], start: usize) -> Option<usize> {
    let mut pos = start + 1;
    while *bytes.get(pos)? != b'"' {
        pos += if bytes[pos] == b'\\' { 2 } else { 1 };
    }
    let end = pos + 1;
    if !bytes[start..end].contains(&b'\n') {
        return Some(end);
    }
    let rest = &bytes[end..scan::line_end(bytes, end)];
    let rest = &rest[..memmem::find(rest, b" //").unwrap_or(rest.len())];
    let quotes =
        (0..rest.len()).filter(|&at| rest[at] == b'"' && (at == 0 || rest[at - 1] != b'\\'));
    let is_apart = scan::at_boundary(bytes, end) || scan::at_comment(bytes, end);
    (is_apart && quotes.count() % 2 == 0).then_some(end)
}

impl Recovery<'_> {
    /// Whether the reader has taken a scalar that has lost its closing quote.
    pub(super) fn has_run_away(&self, node: Node) -> bool {
        let bytes = self.reader.bytes();
        matches!(node.kind, Kind::Quoted | Kind::Escaped)
            && memchr::memchr(b'\n', &bytes[node.span()]).is_some()
            && quote_end(bytes, node.start as usize).is_none()
    }

    /// From `start` to the end of the line, a comment or a bracket, or a comma if that `ends` it.
    pub(super) fn rest_from(&mut self, start: usize, ends_at_comma: bool) -> Rest {
        let bytes = self.reader.bytes();
        let mut rest = Rest { end: start, opener: None, open_quote: None, has_comma: false };
        let (mut pos, line_end) = (start, |pos| text_end(bytes, pos));
        while !scan::at_line_end(bytes, pos) {
            let starts_word = pos == start || matches!(bytes[pos - 1], b' ' | b'\t' | b'=' | b'>');
            pos = match bytes[pos..] {
                [b' ' | b'\t', ..] => {
                    pos += 1;
                    continue;
                }
                [b'/', b'/', ..] if starts_word => break,
                [b'#', b' ' | b'#', ..] if starts_word => line_end(pos),
                [b'{' | b'(', ..] => return Rest { opener: Some(pos), ..rest },
                [byte, ..] if is_closer(byte) || byte == b',' && ends_at_comma => break,
                [b'"', b'"', b'"', ..] => memmem::find(&bytes[pos + 3..], b"\"\"\"")
                    .map_or_else(|| line_end(pos), |at| pos + at + 6),
                // A quote that ends a word has lost its partner, and opens nothing.
                [b'"', ..]
                    if pos > start
                        && !b" \t=>:[,".contains(&bytes[pos - 1])
                        && scan::at_boundary(bytes, pos + 1) =>
                {
                    pos + 1
                }
                [b'"', ..] => quote_end(bytes, pos).unwrap_or_else(|| {
                    rest.open_quote = Some(pos);
                    line_end(pos)
                }),
                [b'r', b'"' | b'#', ..] if starts_word => {
                    match read_scalar(self.reader.source, pos) {
                        Ok(raw) => raw.map_or(pos + 1, |raw| raw.end as usize),
                        Err(_) => {
                            self.failed_searches += 1;
                            line_end(pos)
                        }
                    }
                }
                [b'<', b'<', ..] => self.heredoc_end(pos),
                [b'[', ..] if scan::at_line_end(bytes, scan::skip_blanks(bytes, pos + 1)) => {
                    self.block_end(pos, |line| line.starts_with(b"]"))
                }
                _ => {
                    rest.has_comma |= bytes[pos] == b',';
                    pos + 1
                }
            };
            rest.end = pos;
        }
        rest
    }

    /// Notes the lines that belong to the one of `pos`, if that starts with `- `, or if `pos` is
    /// at a `|` or `>` that ends it.
    pub(super) fn notice_foreign_block(&mut self, pos: usize) {
        let (line, bytes) = (self.line_of(pos), self.reader.bytes());
        let is_item = |line: &Line| bytes[line.first..].starts_with(b"- ");
        let is_text = matches!(self.reader.byte(pos), b'|' | b'>')
            && scan::at_line_end(
                bytes,
                pos + 1 + usize::from(matches!(self.reader.byte(pos + 1), b'-' | b'+')),
            );
        if pos >= self.foreign_block.end && (is_text || is_item(&line)) {
            let is_inside = |below: &Line| {
                below.indentation > line.indentation
                    || !is_text && below.indentation == line.indentation && is_item(below)
            };
            self.foreign_block =
                line.start..line.following(bytes).take_while(is_inside).last().unwrap_or(line).next;
        }
    }

    /// The end of the line that starts with the name after `<<`, or else of the indented lines.
    fn heredoc_end(&mut self, start: usize) -> usize {
        let bytes = self.reader.bytes();
        let signs = bytes[start..].iter().take_while(|byte| b"<-~'\" ".contains(byte)).count();
        let name = &bytes[start + signs..scan::name_end(bytes, start + signs)];
        let starts_with_name = |first: usize| &bytes[first..scan::name_end(bytes, first)] == name;
        let mut below = self.line_of(start).following(bytes).take_while(|_| !name.is_empty());
        match below.find(|line| starts_with_name(line.first)) {
            Some(closing) => closing.first + name.len(),
            None => {
                self.failed_searches += 1;
                self.block_end(start, |line| line.trim_ascii().iter().all(u8::is_ascii_uppercase))
            }
        }
    }

    /// The end of the lines that are indented below that of `pos`, and of one more if it `closes`.
    fn block_end(&mut self, pos: usize, closes: impl Fn(&[u8]) -> bool) -> usize {
        let (line, bytes) = (self.line_of(pos), self.reader.bytes());
        let mut last = pos;
        for below in line.following(bytes) {
            let is_inside = below.indentation > line.indentation;
            if is_inside || closes(&bytes[below.first..below.next - 1]) {
                last = below.first;
            }
            if !is_inside {
                break;
            }
        }
        text_end(bytes, last)
    }
}

/// The end of the line of `pos`, before its line break and the blanks in front of that.
pub(super) fn text_end(bytes: &[u8], pos: usize) -> usize {
    let line = &bytes[pos..scan::line_end(bytes, pos)];
    let is_last = pos + line.len() == bytes.len();
    let line = line.strip_suffix(b"\r").filter(|_| !is_last).unwrap_or(line);
    pos + line.iter().rposition(|byte| !matches!(byte, b' ' | b'\t')).map_or(0, |at| at + 1)
}
