//! Copying an entry or element out of one place and into another, with its comments and spelling.

use styx_parse::internal::{Kind, Node};

use super::{
    comment::Spot,
    expand::is_doc_line,
    notes::{CommentLines, Notes, lines_of},
    overlay::{Id, Item, Overlay, Slot},
};
use crate::{Segment, Syntax, ValueBuf};

/// An entry or element with its comments, from [`Editor::cut`](crate::Editor::cut). It owns its
/// text, and can be pasted any number of times, into any document.
#[derive(Clone, Debug)]
pub struct Clipping {
    pub(super) key: Option<Key>,
    /// What stood above it and was not its own.
    pub(super) loose: CommentLines,
    pub(super) had_own_line: bool,
    /// Whether blank lines parted it from all its neighbours.
    pub(super) was_apart: bool,
    pub(super) body: Body,
}

#[derive(Clone, Debug)]
pub(super) struct Key {
    pub(super) segment: Segment,
    kind: Kind,
    spelling: String,
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    Value(Box<Written>, Notes),
    /// The lines of a dotted key, each with comments of its own.
    Dotted(Vec<Clipping>),
}

/// A value, and the way it was written.
#[derive(Clone, Debug)]
pub(super) struct Written {
    pub(super) value: ValueBuf,
    pub(super) text: String,
    kind: Kind,
    /// The blanks after its key.
    sign: String,
    ends_in_heredoc: bool,
    surroundings: Option<Surroundings>,
}

/// All that a value's text depends on. Where this is the same, the text is copied as it is.
#[derive(Clone, Debug, PartialEq)]
struct Surroundings {
    is_element: bool,
    syntax: Syntax,
    /// For text of several lines: the indentation, one level of it, and the line end.
    margins: Option<[String; 3]>,
}

impl Overlay {
    pub(super) fn clip(&self, item: Id) -> Clipping {
        let (first, last) = self.lines(item);
        let key = self.owner(item).kind.is_object().then(|| self.clip_key(item));
        let body = match self.dotted(item) {
            Some(dotted) => Body::Dotted(Vec::from_iter(self.children(dotted).map(|child| {
                let line = self.lines(child).0;
                let gap = if line == first { String::new() } else { self.whole_gap(line) };
                Clipping { loose: lines_of(&gap, |_| true), ..self.clip(child) }
            }))),
            None => Body::Value(Box::new(self.clip_value(item)), self.notes(item)),
        };
        let (previous, next) = (self.items[first].previous, self.items[last].next);
        let sides = [(previous, first), (next, next)];
        let mut inner_sides = sides.iter().filter(|side| !self.is_bracket(side.0)).peekable();
        Clipping {
            key,
            loose: Vec::new(),
            had_own_line: self.starts_line(first) && self.ends_line(last),
            was_apart: inner_sides.peek().is_some() && inner_sides.all(|it| self.is_parted(it.1)),
            body,
        }
    }

    /// Whether a blank line or a loose comment stands before a linked item.
    pub(super) fn is_parted(&self, item: Id) -> bool {
        let Item { inherited, gap, .. } = self.items[item];
        self.starts_line(item) && (inherited.is_some() || !gap.is_empty())
    }

    fn clip_key(&self, item: Id) -> Key {
        let key = self.items[item].key;
        let segment = key.segment(&self.store.source);
        Key { segment, kind: key.kind, spelling: self.text(key).to_owned() }
    }

    fn clip_value(&self, item: Id) -> Written {
        let text = self.print_value(item);
        Written {
            value: self.snapshot(item),
            kind: self.kind_of(item),
            sign: self.text(self.items[item].sign).to_owned(),
            ends_in_heredoc: self.ends_in_heredoc(item),
            surroundings: self.surroundings(item, &text),
            text,
        }
    }

    /// A tag's payload and an attribute's value have none, and are always written afresh.
    fn surroundings(&self, item: Id, text: &str) -> Option<Surroundings> {
        let kind = self.owner(item).kind;
        let margins = || [self.indentation(item), self.unit(), self.newline_near(item)];
        (!matches!(kind, Kind::Tag | Kind::Attributes)).then(|| Surroundings {
            is_element: kind == Kind::Sequence,
            syntax: self.store.options.get_syntax(),
            margins: text.contains('\n').then(|| margins().map(String::from)),
        })
    }

    /// Adds a clipping to a container that is of its kind and lacks its key, and gives the item.
    pub(super) fn paste(&mut self, container: Id, position: usize, clipping: &Clipping) -> Id {
        let key = clipping.key.as_ref().map(|key| &key.segment);
        let container = self.make_room(container, key);
        let (kind, owner) = (self.containers[container].kind, self.containers[container].item);
        let is_empty = self.containers[container].len == 0;
        if is_empty && kind != Kind::Root && clipping.had_own_line && self.has_own_line(owner) {
            self.break_open(container);
        }
        self.add(container, position, key.map_or(&[], std::slice::from_ref), &().into());
        let item = self.child_at(container, position);
        self.spell_key(item, clipping);
        self.add_loose(item, &clipping.loose);
        self.fill(item, &clipping.body);
        item
    }

    /// Gives a linked item a value and its comments.
    pub(super) fn fill(&mut self, item: Id, body: &Body) {
        let lines = match body {
            Body::Dotted(lines) => lines,
            Body::Value(written, notes) => {
                // The comments decide whether it has a line of its own, and that its layout.
                let line = self.outside_tags(item);
                self.add_above(line, &notes.above);
                self.write_value(item, written);
                return self.annotate(item, &Notes { above: Vec::new(), ..notes.clone() });
            }
        };
        let can_be_dotted = !matches!(self.owner(item).kind, Kind::Tag | Kind::Attributes)
            && self.items[item].key.kind.is_scalar()
            && !self.has_doc_comment(item);
        let mut done = 0;
        if can_be_dotted && let [first @ Clipping { key: Some(key), .. }, ..] = &lines[..] {
            let line = self.extend_key(item, &key.segment);
            self.spell_key(line, first);
            self.fill(line, &first.body);
            done = 1;
        } else {
            self.replace(item, &ValueBuf::from_valid_text("{}".into()));
        }
        for (position, line) in lines.iter().enumerate().skip(done) {
            if let Some(object) = self.open(item) {
                self.paste(object, position, line);
            }
        }
    }

    /// Turns `a …` into `a.key`, and gives the new entry, which takes over the line.
    fn extend_key(&mut self, item: Id, key: &Segment) -> Id {
        let Item { inherited, gap, lead, trail, previous, next, .. } = self.items[item];
        let dotted = self.new_container(item, Kind::Dotted, self.items[item].key.into());
        let line = self.new_child(dotted, 0, Some(key));
        let value = self.keep_word(Kind::ImplicitUnit, "");
        self.items[line] = Item { inherited, gap, lead, trail, value, ..self.items[line] };
        self.join(previous, line);
        self.join(line, next);
        line
    }

    /// Gives a new entry's key its old quotes, and its value its old column.
    fn spell_key(&mut self, item: Id, clipping: &Clipping) {
        let is_attribute = self.owner(item).kind == Kind::Attributes;
        let Some(key) = clipping.key.as_ref().filter(|_| !is_attribute) else { return };
        if key.kind != Kind::Bare && !key.spelling.contains('\n') {
            let span = self.keep(&key.spelling).range();
            self.items[item].key = Node::new(key.kind, span.start, span.end);
        }
        if let Body::Value(written, _) = &clipping.body
            && written.surroundings.is_some()
            && self.starts_line(item)
        {
            self.items[item].sign = self.keep(&written.sign);
        }
    }

    fn write_value(&mut self, item: Id, written: &Written) {
        let is_enclosed = matches!(self.owner(item).kind, Kind::Tag | Kind::Attributes);
        if !is_enclosed && written.text.contains('\n') && !self.has_own_line(item) {
            self.isolate(item, Spot::Above);
        }
        if !is_enclosed && written.ends_in_heredoc {
            self.lift_beside(item);
            let has_line_end = self.text(self.items[item].trail).ends_with('\n');
            self.items[item].trail =
                self.keep(if has_line_end { self.newline_near(item) } else { "" });
        }
        let here = self.surroundings(item, &written.text);
        // Attributes that meet on one line of a sequence would be one object.
        let may_join = written.kind == Kind::Attributes
            && self.owner(item).kind == Kind::Sequence
            && !self.has_own_line(item);
        let fits = here.is_some() && here == written.surroundings && !may_join;
        self.items[item].value = match fits {
            true if written.kind.is_container() => self.keep_value(&written.text),
            true => self.keep_word(written.kind, &written.text),
            false => self.render_as(item, &written.value, !self.has_own_line(item)),
        };
    }

    fn has_doc_comment(&self, item: Id) -> bool {
        let mut lines = self.text(self.items[item].lead).lines();
        lines.any(|line| is_doc_line(line.as_bytes()))
    }

    /// Whether an item's value is written just as that of `other`, and so means the same.
    pub(super) fn is_written_as(&self, item: Id, theirs: &Overlay, other: Id) -> bool {
        let (Slot::Tape(ours), Slot::Tape(position)) =
            (self.items[item].value, theirs.items[other].value)
        else {
            return false;
        };
        let (ours, other) = (self.handle(ours), theirs.handle(position));
        self.text(ours.node()) == theirs.text(other.node()) && ours.value() == other.value()
    }
}
