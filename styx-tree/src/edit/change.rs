//! The edits themselves, and the changes of form that they need. Nothing here can fail.

use styx_parse::internal::{self as parse, Kind, Node};

use super::overlay::{Id, Item, NONE, Overlay, Slot, Span};
use crate::{
    Document, Segment, Syntax, ValueBuf,
    value_buf::UNLIMITED,
    write::{self, Layout, Place},
};

impl Overlay {
    /// Gives an item another value.
    pub(super) fn replace(&mut self, item: Id, value: &ValueBuf) {
        if self.dotted(item).is_some() {
            self.collapse(item);
        } else if value.text() == "@" && self.kind_of(item).is_unit() {
            return;
        }
        let is_variant = self.owner(item).kind == Kind::Dotted && self.owner(item).len == 1;
        self.items[item].value = match self.restyle(item, value) {
            None if is_variant && value.text() == "@" => self.keep_word(Kind::ImplicitUnit, ""),
            Some(text) => self.keep_value(&text),
            None => self.render(item, value),
        };
    }

    /// Adds a child. `keys` is empty for an element, and has more than one key for new parents.
    pub(super) fn add(
        &mut self,
        container: Id,
        position: usize,
        keys: &[Segment],
        value: &ValueBuf,
    ) {
        let container = self.make_room(container, keys.first());
        let (kind, len) = (self.containers[container].kind, self.containers[container].len);
        let is_scalar = |key: &&Segment| matches!(key, Segment::Key(_));
        let parents = match kind {
            Kind::Sequence | Kind::Attributes => 0,
            _ => keys.iter().take_while(is_scalar).count().saturating_sub(1),
        };
        let nested =
            keys.get(parents + 1..).filter(|rest| !rest.is_empty()).map(|r| nest(r, value));
        let value = nested.as_ref().unwrap_or(value);

        let owner = self.containers[container].item;
        let is_tall = value.text().contains('\n');
        if len == 0 && is_tall && kind != Kind::Root && self.has_own_line(owner) {
            self.break_open(container);
        }
        let previous = match position.checked_sub(1) {
            Some(before) => self.lines(self.child_at(container, before)).1,
            None if len == 0 => self.containers[container].opener,
            None => self.items[self.lines(self.child_at(container, 0)).0].previous,
        };

        let mut item = self.new_child(container, position, keys.first());
        for key in keys.iter().skip(1).take(parents) {
            let dotted = self.new_container(item, Kind::Dotted, self.items[item].key.into());
            item = self.new_child(dotted, 0, Some(key));
        }
        self.place(item, previous, position == 0);
        if kind == Kind::Attributes {
            let neighbour = if position == 0 { self.items[item].next } else { previous };
            self.items[item].sign = self.items[neighbour].sign;
            self.settle_name(item);
        }
        self.items[item].value = match value.text() {
            // `status.ok` needs no `@`.
            "@" if parents > 0 => self.keep_word(Kind::ImplicitUnit, ""),
            _ => self.render(item, value),
        };
    }

    pub(super) fn remove(&mut self, item: Id) {
        let owner = self.items[item].owner;
        let (kind, is_only) = (self.containers[owner].kind, self.containers[owner].len == 1);
        if is_only && matches!(kind, Kind::Dotted | Kind::Tag | Kind::Attributes) {
            let parent = self.containers[owner].item;
            if kind == Kind::Dotted {
                self.collapse(parent);
                self.strip_comments(parent);
            }
            self.items[parent].value = self.keep_value("{}");
            return;
        }
        if self.dotted(item).is_some() {
            self.collapse(item);
        }
        let Item { previous, next, .. } = self.items[item];
        self.unlink(item);
        self.disown(item);
        if kind == Kind::Sequence {
            self.keep_apart(previous, next);
        }
    }

    /// Keeps two elements from being read as one, as attributes that meet on a line would be.
    pub(super) fn keep_apart(&mut self, previous: Id, next: Id) {
        if [previous, next].iter().all(|&side| self.kind_of(side) == Kind::Attributes)
            && !self.starts_line(next)
            && let Some(attributes) = self.open(next)
        {
            self.put_in_braces(attributes);
        }
    }

    pub(super) fn rename(&mut self, mut item: Id, key: &Segment) {
        if !matches!(key, Segment::Key(_)) {
            if let Some(dotted) = self.dotted(item) {
                self.put_in_braces(dotted);
            }
            let old = self.items[item].key.segment(&self.store.source);
            let owner = self.make_room(self.items[item].owner, Some(key));
            item = self.child(owner, &old).unwrap_or(item);
        }
        self.unlist_key(item);
        self.items[item].key = self.keep_key(key);
        self.list_key(item);
        if let Some(dotted) = self.dotted(item) {
            self.containers[dotted].is_renamed = true;
        }
        self.settle_name(item);
    }

    /// Rewrites a tag, attributes or a dotted object as `{ … }`, and gives the new container.
    pub(super) fn put_in_braces(&mut self, container: Id) -> Id {
        let item = self.containers[container].item;
        if self.containers[container].kind == Kind::Dotted {
            let value = self.snapshot(item);
            self.drop_comments(item);
            self.collapse(item);
            self.items[item].value = self.render_as(item, &value, false);
            return self.open(item).unwrap_or(container);
        }
        let (opener, closer) =
            (self.containers[container].opener, self.containers[container].closer);
        self.containers[container].kind = Kind::Braced;
        self.items[opener].value = Slot::Bracket(self.keep("{"));
        self.items[closer].value = Slot::Bracket(self.keep("}"));
        let (space, comma) = (self.keep(" "), self.keep(", "));
        let children: Vec<Id> = self.children(container).collect();
        for (position, &child) in children.iter().enumerate() {
            self.items[child].gap = if position == 0 { Span::default() } else { comma };
            self.items[child].sign = space;
            // As an entry, `a.b` would be two keys and `x=y` an attribute.
            let key = self.items[child].key;
            if key.kind == Kind::Bare && !parse::is_bare_key(self.text(key)) {
                self.items[child].key = self.keep_key(&key.segment(&self.store.source));
            }
            if let Slot::Tape(position) = self.items[child].value
                && let node = self.handle(position).node()
                && node.kind == Kind::Bare
                && !parse::is_bare_value(self.text(node))
            {
                let quoted = parse::spell_value(self.text(node)).into_owned();
                self.items[child].value = self.keep_value(&quoted);
            }
        }
        if children.last().is_some_and(|&last| self.ends_in_heredoc(last)) {
            self.break_open(container);
        }
        container
    }

    /// Changes the form of a container that cannot take one more `key`.
    pub(super) fn make_room(&mut self, container: Id, key: Option<&Segment>) -> Id {
        let fits = match (self.containers[container].kind, key) {
            (Kind::Tag, _) => false,
            (Kind::Attributes, Some(Segment::Key(text))) => {
                parse::is_bare_key(text) && !self.ends_in_heredoc(self.last_child(container))
            }
            (Kind::Dotted, Some(Segment::Key(_))) => true,
            (kind, _) => !matches!(kind, Kind::Attributes | Kind::Dotted),
        };
        if fits { container } else { self.put_in_braces(container) }
    }

    /// Changes the sign or the form, if an item's key cannot name its tag or attribute.
    fn settle_name(&mut self, item: Id) {
        let Item { key, owner, .. } = self.items[item];
        match self.containers[owner].kind {
            Kind::Tag | Kind::Attributes if write::is_plain_name(self.text(key)) => {}
            Kind::Attributes if key.kind == Kind::Bare => self.items[item].sign = self.keep(">"),
            Kind::Tag | Kind::Attributes => _ = self.put_in_braces(owner),
            _ => {}
        }
    }

    /// Links a dotted parent in place of its lines, with the comments of the first. It is left
    /// with unit for its value.
    fn collapse(&mut self, item: Id) {
        let (first, mut last) = self.lines(item);
        while last != first {
            self.unlink(last);
            last = self.items[last].previous;
        }
        let Item { inherited, gap, lead, trail, previous, next, .. } = self.items[first];
        let (sign, value) = (self.keep(" "), self.keep_word(Kind::Unit, "@"));
        self.items[item] = Item { inherited, gap, lead, trail, sign, value, ..self.items[item] };
        self.join(previous, item);
        self.join(item, next);
    }

    pub(super) fn new_child(
        &mut self,
        container: Id,
        position: usize,
        key: Option<&Segment>,
    ) -> Id {
        let mut item = Item::new(container, Slot::Tape(NONE));
        if let Some(key) = key {
            item.key = self.keep_key(key);
        }
        let item = self.items.add(item);
        self.adopt(item, position);
        item
    }

    /// Whether a value of several lines can stand here without breaking up a line of others.
    pub(super) fn has_own_line(&self, item: Id) -> bool {
        if self.items[item].owner == NONE {
            return true;
        }
        let line = self.outside_tags(item);
        self.starts_line(line) && self.ends_line(line)
    }

    /// Spells a Rust string the way that the scalar it replaces was spelled, if that is exact.
    fn restyle(&self, item: Id, value: &ValueBuf) -> Option<String> {
        let Slot::Tape(position) = self.items[item].value else { return None };
        let old = self.handle(position).node();
        if !old.kind.is_scalar() || old.kind == Kind::Bare {
            return None;
        }
        let (text, written) = (value.string()?, self.text(old));
        let mut spelled = String::new();
        match old.kind {
            Kind::Heredoc if text.ends_with('\n') && write::is_plain_text(&text) => {
                let opening = written[2..].lines().next()?.trim_end();
                let closing = written.lines().next_back()?;
                let indentation = &closing[..closing.len() - closing.trim_start().len()];
                write::push_heredoc(&text, opening, indentation, self.newline, &mut spelled);
            }
            Kind::Raw if write::is_plain_text(&text) && !text.contains('\n') => {
                let fence = &written[written.rfind('"')?..];
                if text.contains(fence) {
                    return None;
                }
                spelled.extend([&written[..fence.len() + 1], &text, fence]);
            }
            Kind::Quoted | Kind::Escaped if !write::fits_heredoc(&text) => {
                write::push_in_quotes(&text, &mut spelled);
            }
            _ => return None,
        }
        Some(spelled)
    }

    /// Writes `value` as the surroundings of a linked item allow.
    fn render(&mut self, item: Id, value: &ValueBuf) -> Slot {
        let Item { previous, next, .. } = self.items[item];
        let is_element = self.owner(item).kind == Kind::Sequence;
        let is_short = value.text().len() <= write::WIDTH && !value.text().contains("<<");
        let has_model = self.is_one_line_record(item)
            || (is_element && [previous, next].iter().any(|&side| self.is_one_line_record(side)));
        self.render_as(item, value, !self.has_own_line(item) || (is_short && has_model))
    }

    /// Whether an item's value is a short object with entries, on one line.
    fn is_one_line_record(&self, item: Id) -> bool {
        let span = match self.items[item].value {
            Slot::Tape(NONE) | Slot::Bracket(_) => return false,
            Slot::Tape(position) => self.handle(position).node().into(),
            Slot::Open(container) => self.containers[container].span,
        };
        let text = self.text(span);
        (3..2 * write::WIDTH).contains(&text.len()) && text.ends_with('}') && !text.contains('\n')
    }

    pub(super) fn render_as(&mut self, item: Id, value: &ValueBuf, is_compact: bool) -> Slot {
        let place = match self.owner(item).kind {
            Kind::Tag => Place::Payload,
            Kind::Sequence | Kind::Attributes => Place::Inner,
            _ => Place::Entry,
        };
        match (value.word_kind(), place) {
            (Some(Kind::Unit), Place::Payload) => return self.keep_word(Kind::ImplicitUnit, ""),
            (Some(Kind::Bare), Place::Payload) | (None, _) => {}
            (Some(kind), _) => return self.keep_word(kind, value.text()),
        }
        let line = self.outside_tags(item);
        let layout = Layout {
            width: write::WIDTH,
            base: self.indentation(line),
            unit: self.unit(),
            newline: self.newline_near(line),
            place,
            is_compact,
            keeps_comments: true,
            ends_line: self.text(self.items[line].trail).trim_ascii().is_empty(),
            avoids_equals: self.store.options.get_syntax() != Syntax::Unified,
        };
        self.keep_value(&layout.render(value.as_value()))
    }

    fn keep_key(&mut self, key: &Segment) -> Node {
        let (text, kind) = match key {
            Segment::Key(text) if parse::is_bare_key(text) => (text.into(), Kind::Bare),
            Segment::Key(text) => (parse::spell_key(text), Kind::Escaped),
            _ => (key.to_string().into(), Kind::TagKey),
        };
        let span = self.keep(&text).range();
        Node::new(kind, span.start, span.end)
    }

    pub(super) fn keep_word(&mut self, kind: Kind, text: &str) -> Slot {
        let span = self.keep(text).range();
        self.store.tape.push(Node::new(kind, span.start, span.end));
        Slot::Tape(self.store.tape.len() as u32 - 1)
    }

    /// Adds a value that the writer made to the store, with its nodes and comments.
    pub(super) fn keep_value(&mut self, text: &str) -> Slot {
        let parsed = self.parse_printed(["@ ", text].concat());
        let (shift, position) = (self.keep(parsed.source()).start, self.store.tape.len());
        let moved =
            |node: &Node| Node { start: node.start + shift, end: node.end + shift, ..*node };
        self.store.tape.extend(parsed.tape[2..].iter().map(moved));
        self.store.comments.extend(parsed.comments.iter().map(|&comment| parse::Comment {
            start: comment.start + shift,
            end: comment.end + shift,
            ..comment
        }));
        Slot::Tape(position as u32)
    }

    pub(super) fn parse_printed(&self, text: String) -> Document {
        Document::parse_printed(text, UNLIMITED.syntax(self.store.options.get_syntax()))
            .expect("printed text is valid")
    }
}

/// `value` inside one object for each key. The keys have been checked.
pub(super) fn nest(keys: &[Segment], value: &ValueBuf) -> ValueBuf {
    let newline = if value.text().contains('\n') { "\n" } else { "" };
    let mut text = String::new();
    for key in keys {
        text.extend(["{", newline]);
        match key {
            Segment::Key(key) => write::push_key(key, &mut text),
            _ => text.push_str(&key.to_string()),
        }
        text.push(' ');
    }
    text.push_str(value.text());
    text.extend(keys.iter().flat_map(|_| [newline, "}"]));
    ValueBuf::from_valid_text(text)
}
