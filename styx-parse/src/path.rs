//! Key paths such as `a.b[0]."c.d"`.

use std::{fmt, str::FromStr};

use crate::{
    Code, Diagnostic,
    diagnostic::{DiagnosticBuilder, excerpt},
    node::{Kind, Node},
    parser::read_scalar,
    quote, scan,
};

/// One step of a [`KeyPath`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Segment {
    /// The entry whose scalar key has this text.
    Key(String),
    /// The entry whose unit or tag key has this spelling: `@`, `@schema`, `@env"PATH"`.
    Tag(String),
    /// The element at this position, counting from 0.
    Index(usize),
}

impl Node {
    /// The step that this key stands for.
    pub fn segment(self, source: &str) -> Segment {
        let text = self.text(source).into_owned();
        if self.kind.is_scalar() { Segment::Key(text) } else { Segment::Tag(text) }
    }
}

impl fmt::Display for Segment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Segment::Key(text) if quote::is_bare_key(text) && !text.contains(['[', ']']) => {
                f.write_str(text)
            }
            Segment::Key(text) => {
                let mut quoted = String::new();
                quote::push_quoted(text, &mut quoted);
                f.write_str(&quoted)
            }
            Segment::Tag(spelling) => f.write_str(spelling),
            Segment::Index(index) => write!(f, "[{index}]"),
        }
    }
}

/// The keys and positions that lead from the root to a value.
///
/// Keys are joined by dots and quoted as in a document. Positions are in brackets. A tag key's
/// name ends at the first dot, so `@schema.id` is two steps; write a dot of the name as `\.`.
/// The empty path, also written `.`, is the root.
///
/// ```
/// use styx_parse::{KeyPath, Segment};
///
/// let path: KeyPath = r#"hosts."example.com".ports[0]"#.parse()?;
/// assert_eq!(path.segments()[1], Segment::Key("example.com".into()));
/// assert_eq!(path.segments()[3], Segment::Index(0));
/// assert_eq!(path.to_string(), r#"hosts."example.com".ports[0]"#);
/// # Ok::<(), styx_parse::Diagnostic>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct KeyPath(Vec<Segment>);

impl KeyPath {
    /// The path of the root.
    pub fn new() -> Self {
        Self::default()
    }

    /// The steps, from the root.
    pub fn segments(&self) -> &[Segment] {
        &self.0
    }

    /// Whether this is the root.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds a step.
    pub fn push(&mut self, segment: Segment) {
        self.0.push(segment);
    }

    /// Takes the last step off.
    pub fn pop(&mut self) -> Option<Segment> {
        self.0.pop()
    }

    /// The path for a message: a very long one loses its middle.
    pub(crate) fn abridged(&self) -> String {
        const KEPT: usize = 60;
        let text = self.to_string();
        match text.chars().count() {
            count if count > 2 * KEPT => {
                excerpt(&text) + &text.chars().skip(count - KEPT).collect::<String>()
            }
            _ => text,
        }
    }
}

impl FromIterator<Segment> for KeyPath {
    fn from_iter<I: IntoIterator<Item = Segment>>(segments: I) -> Self {
        KeyPath(segments.into_iter().collect())
    }
}

impl fmt::Display for KeyPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, segment) in self.0.iter().enumerate() {
            if position > 0 && !matches!(segment, Segment::Index(_)) {
                f.write_str(".")?;
            }
            match segment {
                Segment::Tag(spelling) => {
                    let (name, payload) =
                        spelling.split_at(spelling.find('"').unwrap_or(spelling.len()));
                    write!(f, "{}{payload}", name.replace('.', "\\."))?;
                }
                _ => segment.fmt(f)?,
            }
        }
        Ok(())
    }
}

impl FromStr for KeyPath {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let mut path = KeyPath::new();
        let mut pos = usize::from(text == ".");
        if pos == 0 && text.starts_with('.') {
            return Err(malformed(text, 0));
        }
        while pos < text.len() {
            let (segment, end) = path_step(text, pos)?;
            path.push(segment);
            pos = end;
        }
        Ok(path)
    }
}

/// The step that starts at `pos`, with its dot if it has one, and where it ends.
pub fn path_step(text: &str, pos: usize) -> Result<(Segment, usize), Diagnostic> {
    let step = match text.as_bytes().get(pos) {
        Some(b'[') => index_at(text, pos),
        Some(b'.') => key_at(text, pos + 1),
        _ if pos == 0 => key_at(text, pos),
        _ => None,
    };
    step.ok_or_else(|| malformed(text, pos))
}

fn index_at(text: &str, pos: usize) -> Option<(Segment, usize)> {
    let (digits, _) = text[pos + 1..].split_once(']')?;
    let index = digits.parse().ok().filter(|_| !digits.starts_with('+'))?;
    Some((Segment::Index(index), pos + digits.len() + 2))
}

fn key_at(text: &str, pos: usize) -> Option<(Segment, usize)> {
    if let Some(key) = read_scalar(text, pos).ok()? {
        return Some((key.segment(text), key.end as usize));
    }
    if text[pos..].starts_with('@') {
        return tag_at(text, pos);
    }
    let end = text[pos..].find(['.', '[', ']', '"']).map_or(text.len(), |found| pos + found);
    let key = Node::new(Kind::Bare, pos, end);
    (end > pos && !text[pos..end].contains(scan::is_forbidden)).then(|| (key.segment(text), end))
}

fn tag_at(text: &str, pos: usize) -> Option<(Segment, usize)> {
    let mut end = scan::name_end(text.as_bytes(), pos + 1);
    while text[end..].starts_with("\\.") {
        end = scan::name_end(text.as_bytes(), end + 2);
    }
    let mut spelling = text[pos..end].replace('\\', "");
    if spelling != "@" {
        if !quote::is_tag_name(&spelling[1..]) {
            return None;
        }
        if let Some(payload) = read_scalar(text, end).ok()? {
            quote::push_quoted(&payload.text(text), &mut spelling);
            end = payload.end as usize;
        }
    }
    Some((Segment::Tag(spelling), end))
}

fn malformed(text: &str, pos: usize) -> Diagnostic {
    let message =
        format!("the path `{}` is malformed at `{}`", excerpt(text), excerpt(&text[pos..]));
    DiagnosticBuilder::new(Code::InvalidPath, message)
        .help(r#"paths look like `a.b[0]."c.d"`; quote a key that holds a dot, bracket or space"#)
        .build()
}
