//! The formatter: one pass over the tape, with the comments merged in.

use styx_parse::internal::{self as parse, Kind, Node};

use super::{
    DEEPEST_INDENT, INDENT, WIDTH,
    measure::{Measure, measure},
    push_heredoc, push_in_quotes,
};
use crate::{Document, Value, value::Handle};

/// Tidies indentation, spacing and separators.
///
/// The value, every comment, single blank lines, the line ends and the form of every key and
/// value stay. Brackets that the author kept on one line stay on one line, unless they are
/// nested and pass the [width](Self::width). Formatting twice changes nothing.
///
/// ```
/// use styx_tree::Formatter;
///
/// let document = styx_tree::parse("server {\nport   0x50 // web\n\n\n tls.on,hosts ( a b )}")?;
/// assert_eq!(
///     Formatter::new().format(&document),
///     "server {\n    port 0x50 // web\n\n    tls.on\n    hosts (a b)\n}\n",
/// );
/// assert_eq!(
///     Formatter::new().compact(true).comments(false).format(&document),
///     "server {port 0x50, tls.on, hosts (a b)}",
/// );
/// # Ok::<(), styx_tree::Diagnostic>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Formatter {
    is_compact: bool,
    keeps_comments: bool,
    spaces: u8,
    uses_tabs: bool,
    width: usize,
}

impl Formatter {
    /// Readable output, indented by four spaces.
    pub const fn new() -> Self {
        Formatter {
            is_compact: false,
            keeps_comments: true,
            spaces: 4,
            uses_tabs: false,
            width: WIDTH,
        }
    }

    /// Breaks lines only in containers that hold a comment, and not after the last entry.
    /// Scalars of several lines are quoted.
    #[must_use]
    pub const fn compact(self, is_compact: bool) -> Self {
        Formatter { is_compact, ..self }
    }

    /// Sets whether comments are kept. Without them, compact output is always one line.
    #[must_use]
    pub const fn comments(self, keeps_comments: bool) -> Self {
        Formatter { keeps_comments, ..self }
    }

    /// Sets how many spaces make one level of indentation.
    #[must_use]
    pub const fn indent(self, spaces: u8) -> Self {
        Formatter { spaces, ..self }
    }

    /// Indents with tabs instead of spaces.
    #[must_use]
    pub const fn tabs(self, uses_tabs: bool) -> Self {
        Formatter { uses_tabs, ..self }
    }

    /// Sets the column past which nested brackets are broken into lines: 100 by default. Each
    /// character is a column, a tab too. Lines are never joined, and brackets that hold only
    /// scalars are never broken.
    ///
    /// ```
    /// let document = styx_tree::parse("pool {size (2 16), idle 30s}")?;
    /// assert_eq!(
    ///     styx_tree::Formatter::new().width(20).format(&document),
    ///     "pool {\n    size (2 16)\n    idle 30s\n}\n",
    /// );
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    #[must_use]
    pub const fn width(self, columns: usize) -> Self {
        Formatter { width: columns, ..self }
    }

    /// The document's text, formatted. A byte-order mark stays, and the commoner line end wins.
    pub fn format(&self, document: &Document) -> String {
        let source = document.source();
        if document.damage.is_some() {
            return source.to_owned();
        }
        // A line whose text ends in CR has no choice of line end, and so no vote.
        let [all, crlf, forced] = ["\n", "\r\n", "\r\r\n"].map(|end| source.matches(end).count());
        let is_crlf = crlf - forced > all - crlf;
        let unit = self.unit();
        let layout = Layout { newline: if is_crlf { "\r\n" } else { "\n" }, ..self.layout(&unit) };
        let mut printer = Printer::new(document.root().0, &layout);
        printer.document();
        printer.out
    }

    /// Any value as Styx that stands alone, with the comments inside it. It can follow a key,
    /// and [`ValueBuf`](crate::ValueBuf) parses it. There is no line break at the end.
    ///
    /// ```
    /// let document = styx_tree::parse("db.host h\ndb.port 1")?;
    /// let text = styx_tree::Formatter::new().format_value(document.lookup("db")?);
    /// assert_eq!(text, "{\n    host h\n    port 1\n}");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn format_value<'d>(&self, value: impl Into<Value<'d>>) -> String {
        self.layout(&self.unit()).render(value.into())
    }

    fn unit(&self) -> String {
        if self.uses_tabs { "\t".to_owned() } else { " ".repeat(self.spaces.into()) }
    }

    fn layout<'a>(&self, unit: &'a str) -> Layout<'a> {
        let Formatter { is_compact, keeps_comments, width, .. } = *self;
        Layout { unit, is_compact, keeps_comments, width, ..Layout::PLAIN }
    }
}

impl Default for Formatter {
    fn default() -> Self {
        Self::new()
    }
}

/// Where a value stands, which limits the forms it can take.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Entry,
    /// In a sequence, or after an attribute's name.
    Inner,
    /// After a tag's name.
    Payload,
}

/// The surroundings that a value is written into.
pub(crate) struct Layout<'a> {
    /// The indentation of the line that the value starts on.
    pub(crate) base: &'a str,
    pub(crate) unit: &'a str,
    pub(crate) newline: &'a str,
    pub(crate) place: Place,
    pub(crate) is_compact: bool,
    pub(crate) keeps_comments: bool,
    pub(crate) width: usize,
    /// Whether nothing follows the value on its line, as a heredoc needs.
    pub(crate) ends_line: bool,
    /// Whether the text will be read under the other syntax.
    pub(crate) avoids_equals: bool,
}

impl Layout<'_> {
    pub(crate) const PLAIN: Layout<'static> = Layout {
        base: "",
        unit: INDENT,
        newline: "\n",
        place: Place::Entry,
        is_compact: false,
        keeps_comments: true,
        width: WIDTH,
        ends_line: true,
        avoids_equals: false,
    };

    pub(crate) fn render(&self, value: Value<'_>) -> String {
        if value.document().damage.is_some() {
            return crate::recovered::without_layout(value);
        }
        let mut printer = Printer::new(Handle::of(value), self);
        printer.walk(false);
        printer.out
    }
}

/// An open container.
#[derive(Clone, Copy)]
struct Frame {
    position: usize,
    /// The kind that it is written as.
    kind: Kind,
    /// The nearest frame, this one included, that has brackets or is the root.
    list: Option<usize>,
    is_expanded: bool,
    is_empty: bool,
    ends_in_attributes: bool,
}

struct Printer<'a> {
    top: Handle<'a>,
    nodes: &'a [Node],
    source: &'a str,
    layout: &'a Layout<'a>,
    measures: Vec<Measure>,
    frames: Vec<Frame>,
    out: String,
    /// How far the source has been read.
    cursor: usize,
    line_start: usize,
    level: usize,
    /// Whether a blank line may come next: not at the start of a container.
    allows_blank: bool,
}

impl<'a> Printer<'a> {
    fn new(top: Handle<'a>, layout: &'a Layout<'a>) -> Self {
        Printer {
            top,
            nodes: top.subtree(),
            source: top.document.source(),
            layout,
            measures: measure(top, layout),
            frames: Vec::new(),
            out: String::with_capacity(top.node().span().len()),
            cursor: 0,
            line_start: 0,
            level: 0,
            allows_blank: false,
        }
    }

    fn document(&mut self) {
        let root = self.nodes[0];
        if root.kind == Kind::Braced {
            self.comments_until(root.start as usize, false);
            self.next_line(root.start as usize);
        }
        self.walk(root.kind == Kind::Root);
        let length = self.out.len();
        self.comments_until(self.source.len(), root.kind == Kind::Root);
        if !self.out.is_empty() && (!self.layout.is_compact || self.out.len() > length) {
            self.out.push_str(self.layout.newline);
        }
        if self.source.starts_with('\u{feff}') {
            self.out.insert(0, '\u{feff}');
        }
    }

    fn walk(&mut self, is_bare_root: bool) {
        match self.nodes[0].kind {
            _ if is_bare_root => self.open(0, Kind::Root),
            Kind::Root | Kind::Dotted => self.open(0, Kind::Braced),
            Kind::Attributes if self.layout.place != Place::Entry => self.open(0, Kind::Braced),
            _ => self.value(0, self.layout.place),
        }
        let mut position = 1;
        while let Some(&frame) = self.frames.last() {
            if position == frame.position + self.nodes[frame.position].size as usize {
                self.close(frame);
                continue;
            }
            let place = self.lead_in(frame, position);
            position += usize::from(frame.kind != Kind::Sequence);
            if self.would_merge(position) {
                self.open(position, Kind::Braced);
            } else {
                self.value(position, place);
            }
            position += 1;
        }
    }

    /// Whether the value is attributes that would join those before it, on one line.
    fn would_merge(&mut self, position: usize) -> bool {
        let Some(frame) = self.frames.last_mut() else { return false };
        let is_attributes = self.nodes[position].kind == Kind::Attributes;
        let is_row = frame.kind == Kind::Sequence && !frame.is_expanded;
        std::mem::replace(&mut frame.ends_in_attributes, is_attributes) && is_attributes && is_row
    }

    /// Writes all that comes before the next value in `frame`.
    fn lead_in(&mut self, frame: Frame, position: usize) -> Place {
        let node = self.nodes[position];
        match frame.kind {
            Kind::Sequence => {
                self.separate(node.start as usize);
                return Place::Inner;
            }
            Kind::Tag => {
                self.out.extend(["@", &self.source[node.span()]]);
                return Place::Payload;
            }
            Kind::Attributes => {
                let space = if position > frame.position + 1 { " " } else { "" };
                let sign = &self.source[node.end as usize..][..1];
                let sign = if self.layout.avoids_equals { ">" } else { sign };
                self.out.extend([space, &self.source[node.span()], sign]);
                return Place::Inner;
            }
            _ => {}
        }
        // The first entry of a dotted object goes on with the line that its key began.
        if frame.kind != Kind::Dotted || position > frame.position + 1 {
            let is_later =
                self.nodes[frame.position].kind == Kind::Dotted && position > frame.position + 1;
            let prefix = if is_later {
                parse::repeated_prefix(self.source, self.cursor, node)
            } else {
                Vec::new()
            };
            self.separate(prefix.first().unwrap_or(&node).start as usize);
            let open = self.frames.len() - frame.list.map_or(0, |list| list + 1);
            for &segment in &prefix[prefix.len().saturating_sub(open)..] {
                self.key(segment);
                self.out.push('.');
            }
        }
        self.key(node);
        self.out.push_str(match self.nodes[position + 1].kind {
            Kind::Dotted => ".",
            Kind::ImplicitUnit => "",
            _ => " ",
        });
        Place::Entry
    }

    /// Whether the innermost container was written in another form than it gets now.
    fn is_reformed(&self) -> bool {
        self.frames.last().is_none_or(|frame| frame.kind != self.nodes[frame.position].kind)
    }

    fn key(&mut self, node: Node) {
        let written = &self.source[node.span()];
        let needs_quotes = match node.kind {
            Kind::Bare if self.layout.avoids_equals || self.is_reformed() => {
                !parse::is_bare_key(written)
            }
            _ => self.layout.is_compact && written.contains('\n'),
        };
        match node.kind {
            Kind::TagKey if needs_quotes => self.out.push_str(&node.text(self.source)),
            _ => self.scalar(node, needs_quotes),
        }
    }

    fn scalar(&mut self, node: Node, needs_quotes: bool) {
        if needs_quotes {
            return push_in_quotes(&node.text(self.source), &mut self.out);
        }
        let mut rest = &self.source[node.span()];
        while node.kind != Kind::Bare
            && let Some((line, after)) = rest.split_once('\n')
        {
            let line = line.strip_suffix('\r').unwrap_or(line);
            // A carriage return that is text survives only before another.
            self.out
                .extend([line, if line.ends_with('\r') { "\r\n" } else { self.layout.newline }]);
            rest = after;
        }
        self.out.push_str(rest);
    }

    /// Writes a scalar or unit, or opens a container.
    fn value(&mut self, position: usize, place: Place) {
        let node = self.nodes[position];
        let written = &self.source[node.span()];
        let is_payload = place == Place::Payload;
        match node.kind {
            kind if kind.is_container() => {
                // An editor puts the slash before a payload itself.
                if kind == Kind::Tag && is_payload && position > 0 {
                    self.out.push('/');
                }
                return self.open(position, kind);
            }
            Kind::Unit | Kind::ImplicitUnit if position == 0 => self.out.push('@'),
            Kind::Heredoc => self.heredoc(node),
            Kind::Bare => {
                let is_moved = self.layout.avoids_equals || self.is_reformed();
                self.scalar(node, is_payload || (is_moved && !parse::is_bare_value(written)));
            }
            _ => {
                let joins_name = is_payload && written.starts_with("r\"");
                self.scalar(node, joins_name || (self.layout.is_compact && written.contains('\n')));
            }
        }
        self.cursor = node.end as usize;
    }

    fn heredoc(&mut self, node: Node) {
        let ends_line = self.list().map_or(self.layout.ends_line, |list| list.is_expanded);
        let text = node.text(self.source);
        if self.layout.is_compact || !ends_line {
            return push_in_quotes(&text, &mut self.out);
        }
        if text.contains('\r') {
            return self.scalar(node, false);
        }
        let opening = self.source[node.span()][2..].lines().next().unwrap_or_default().trim_end();
        let levels = self.layout.unit.repeat(DEEPEST_INDENT.min(self.level + 1));
        let indentation = [self.layout.base, &levels].concat();
        push_heredoc(&text, opening, &indentation, self.layout.newline, &mut self.out);
    }

    fn list(&self) -> Option<Frame> {
        Some(self.frames[self.frames.last()?.list?])
    }

    fn open(&mut self, position: usize, kind: Kind) {
        let (node, measure) = (self.nodes[position], self.measures[position]);
        let mut list = self.frames.last().and_then(|frame| frame.list);
        let mut is_expanded = false;
        if matches!(kind, Kind::Root | Kind::Braced | Kind::Sequence) {
            let is_crowded = || measure.nests && !measure.is_tall && self.overflows(measure.width);
            let is_root = node.kind == Kind::Root && node.len > 0;
            is_expanded = measure.breaks || (!self.layout.is_compact && (is_root || is_crowded()));
            list = Some(self.frames.len());
            self.cursor = node.start as usize;
            self.allows_blank = false;
            if kind != Kind::Root {
                self.out.push(if kind == Kind::Sequence { '(' } else { '{' });
                self.level += usize::from(is_expanded);
            }
        }
        let (is_empty, ends_in_attributes) = (true, false);
        self.frames.push(Frame { position, kind, list, is_expanded, is_empty, ends_in_attributes });
    }

    /// Whether so many more characters would take the line past the width.
    fn overflows(&self, more: u32) -> bool {
        let line = &self.out[self.line_start..];
        let room = self.layout.width.checked_sub(more as usize);
        room.is_none_or(|room| line.len() > room && line.chars().nth(room).is_some())
    }

    fn close(&mut self, frame: Frame) {
        if matches!(frame.kind, Kind::Braced | Kind::Sequence) {
            let end = self.nodes[frame.position].end as usize;
            if frame.is_expanded {
                self.comments_until(end, frame.kind == Kind::Braced);
                self.level -= 1;
                self.new_line(false);
            }
            self.out.push(if frame.kind == Kind::Sequence { ')' } else { '}' });
            self.cursor = end;
            self.allows_blank = true;
        }
        self.frames.pop();
    }

    /// Writes what stands before the entry or element at `start`.
    fn separate(&mut self, start: usize) {
        let Some(index) = self.frames.last().and_then(|frame| frame.list) else { return };
        let list = self.frames[index];
        self.frames[index].is_empty = false;
        let is_sequence = list.kind == Kind::Sequence;
        // The author's rows in a sequence, such as those of a matrix, stay rows.
        let shares_line = !list.is_expanded
            || (is_sequence
                && !list.is_empty
                && self.measures[list.position].breaks
                && !self.source[self.cursor..start].contains('\n'));
        if !shares_line {
            self.comments_until(start, !is_sequence);
            self.next_line(start);
        } else if !list.is_empty {
            self.out.push_str(if is_sequence { " " } else { ", " });
        }
    }

    fn comments_until(&mut self, end: usize, is_in_object: bool) {
        if !self.layout.keeps_comments {
            return;
        }
        for comment in self.top.document.comments_in(self.cursor..end) {
            let span = comment.span();
            let text = self.source[span.clone()].trim_end_matches('\r');
            let before = &self.source[self.cursor..span.start];
            let began_line = before.contains('\n') || self.follows_nothing();
            if began_line {
                self.next_line(span.start);
                // Only its comma keeps `, /// text` from being a doc comment.
                let looks_like_doc = text.starts_with("///") && !text.starts_with("////");
                if is_in_object && looks_like_doc && !comment.is_doc() {
                    self.out.push_str(", ");
                }
            } else {
                self.out.push(' ');
            }
            self.out.push_str(text);
            self.cursor = span.end;
        }
    }

    /// Whether the source has had neither a token nor a comment yet.
    fn follows_nothing(&self) -> bool {
        self.out.is_empty() || (self.nodes[0].kind == Kind::Root && self.out == "{")
    }

    /// Starts the line for what stands at `start`, after a blank line if the author left any.
    fn next_line(&mut self, start: usize) {
        let mut lines = self.source[self.cursor..start].split_inclusive('\n').skip(1);
        if !self.out.is_empty() {
            let is_blank = |line: &str| line.ends_with('\n') && line.trim_ascii().is_empty();
            self.new_line(self.allows_blank && !self.layout.is_compact && lines.any(is_blank));
        }
        self.allows_blank = true;
    }

    fn new_line(&mut self, after_blank: bool) {
        let Layout { base, unit, newline, .. } = *self.layout;
        self.out.extend([if after_blank { newline } else { "" }, newline]);
        self.line_start = self.out.len();
        self.out.push_str(base);
        self.out.extend(std::iter::repeat_n(unit, self.level.min(DEEPEST_INDENT)));
    }
}
