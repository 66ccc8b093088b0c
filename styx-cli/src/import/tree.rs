//! A whole TOML or YAML file, which cannot be printed as it is read: a table can be added to
//! later, and an alias repeats what came before.

use std::{borrow::Cow, collections::HashMap, ops::Range, rc::Rc};

use styx_parse::Diagnostic;
use styx_tree::internal::{Bracket, Event, EventWriter, Fold, is_plain_name};

use super::fault::{Step, Trail};
use crate::notes::{Note, Notes, Places};

pub(super) struct Tree<'s> {
    pub(super) root: Node<'s>,
    /// The start and text of each, in the order of the source.
    pub(super) comments: Vec<(usize, Cow<'s, str>)>,
    /// The start of each `---` line, which parts what is above it as a blank line does.
    pub(super) dividers: Vec<usize>,
    pub(super) warning: Option<Diagnostic>,
}

/// Containers are shared, so that a YAML alias costs no copy.
#[derive(Clone)]
pub(super) struct Node<'s> {
    pub(super) span: Range<usize>,
    pub(super) style: Style,
    pub(super) data: Data<'s>,
}

/// How a value was written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// A scalar, or brackets on one line.
    Inline,
    /// Brackets over several lines.
    Tall,
    /// On lines of its own, with no brackets.
    Block,
    /// Not at all: a dotted key or a table's header implies it.
    Implied,
}

impl Style {
    pub(super) fn of_brackets(written: &str) -> Self {
        if written.contains('\n') { Style::Tall } else { Style::Inline }
    }
}

#[derive(Clone)]
pub(super) enum Data<'s> {
    Null,
    /// A number, bool or date, spelled as Styx reads it.
    Word(Cow<'s, str>),
    Text(Cow<'s, str>),
    List(Rc<[Node<'s>]>),
    Map(Rc<[Entry<'s>]>),
    /// A YAML tag's name, and the value that it stands before.
    Tagged(Rc<(String, Node<'s>)>),
}

#[derive(Clone)]
pub(super) struct Entry<'s> {
    pub(super) key: Cow<'s, str>,
    pub(super) key_span: Range<usize>,
    pub(super) value: Node<'s>,
}

impl Tree<'_> {
    pub(super) fn print<'t>(
        &'t self,
        trail: Trail<'t>,
        writer: &mut EventWriter<'t, '_>,
    ) -> Result<(), Diagnostic> {
        let root = &self.root;
        let mut places = Places::default();
        add_places(root, &mut places);
        self.dividers.iter().for_each(|&start| places.divider(start));
        let has_own_line = !matches!(root.data, Data::Map(_) | Data::List(_) | Data::Tagged(_))
            || matches!(root.data, Data::List(_)) && root.style != Style::Block;
        if has_own_line {
            places.item(root.span.start);
        }
        let comments = self.comments.iter().map(|(start, text)| (*start, &**text));
        let notes = Notes::new(trail.source, comments, places);
        let mut walk = Walk { notes, trail, writer, handed_down: Vec::new() };
        walk.put(Notes::header);
        match &root.data {
            Data::Map(entries) => walk.entries(entries)?,
            Data::Tagged(tagged) => {
                walk.writer.push(Event::Key(tagged.0.as_str().into()));
                walk.under(Step::Key(tagged.0.as_str().into()), &tagged.1)?;
            }
            _ => {
                if has_own_line {
                    walk.put(|notes| notes.above(root.span.start));
                }
                walk.writer.push(Event::UnitKey);
                walk.under(Step::UnitKey, root)?;
            }
        }
        walk.put(Notes::rest);
        Ok(())
    }
}

fn add_places(node: &Node<'_>, places: &mut Places) {
    match &node.data {
        Data::Null | Data::Word(_) | Data::Text(_) => return places.scalar(node.span.end),
        Data::Tagged(tagged) => return add_places(&tagged.1, places),
        Data::List(elements) => elements.iter().for_each(|element| {
            places.item(element.span.start);
            add_places(element, places);
        }),
        Data::Map(entries) => entries.iter().for_each(|entry| {
            places.item(entry.key_span.start);
            add_places(&entry.value, places);
        }),
    }
    if matches!(node.style, Style::Inline | Style::Tall) {
        places.bracket(node.span.end);
    }
}

struct Walk<'t, 'p, 'o> {
    notes: Notes<'t>,
    trail: Trail<'t>,
    writer: &'p mut EventWriter<'t, 'o>,
    /// The comment above `[a.b]` is about `b`, so it waits here while `a` is opened.
    handed_down: Vec<Note>,
}

impl<'t> Walk<'t, '_, '_> {
    fn put(&mut self, take: impl FnOnce(&mut Notes<'t>) -> Vec<Note>) {
        for note in take(&mut self.notes) {
            self.writer.push(match note {
                Note::Blank => Event::Blank,
                Note::Comment { text, .. } => Event::Comment(text),
            });
        }
    }

    fn put_above(&mut self, start: usize) {
        let handed_down = std::mem::take(&mut self.handed_down);
        self.put(|notes| handed_down.into_iter().chain(notes.above(start)).collect());
    }

    fn entries(&mut self, entries: &'t [Entry<'_>]) -> Result<(), Diagnostic> {
        let mut seen = HashMap::with_capacity(entries.len());
        for entry in entries {
            if let Some(first) = seen.insert(&*entry.key, entry.key_span.clone()) {
                return Err(self.trail.repeated_key(&entry.key, first, entry.key_span.clone()));
            }
            let mut last = entry;
            loop {
                self.put(|notes| notes.far_above(last.key_span.start));
                self.handed_down.extend(self.notes.above(last.key_span.start));
                let Some(only) = dotted(&last.value) else { break };
                last = only;
            }
            if last.value.style != Style::Implied {
                self.put_above(last.key_span.start);
            }
            self.entry(entry)?;
        }
        Ok(())
    }

    fn entry(&mut self, entry: &'t Entry<'_>) -> Result<(), Diagnostic> {
        self.writer.push(Event::Key(Cow::Borrowed(&entry.key)));
        self.under(Step::Key(Cow::Borrowed(&entry.key)), &entry.value)
    }

    fn under(&mut self, step: Step<'t>, node: &'t Node<'_>) -> Result<(), Diagnostic> {
        self.trail.steps.push(step);
        self.value(node)?;
        self.trail.steps.pop();
        Ok(())
    }

    fn value(&mut self, node: &'t Node<'_>) -> Result<(), Diagnostic> {
        if matches!(node.data, Data::List(_) | Data::Map(_) | Data::Tagged(_)) {
            self.trail.check_depth(node.span.clone())?;
        }
        if let Some(only) = dotted(node) {
            return self.entry(only);
        }
        let fold = if node.style == Style::Inline { Fold::Always } else { Fold::Never };
        match &node.data {
            Data::Null => self.writer.push(Event::Null),
            Data::Word(word) => self.writer.push(Event::Word(Cow::Borrowed(word))),
            Data::Text(text) if node.style == Style::Block && text.ends_with('\n') => {
                self.writer.push(Event::Block(Cow::Borrowed(text)));
            }
            Data::Text(text) => self.writer.push(Event::Text(Cow::Borrowed(text))),
            Data::Tagged(tagged) => return self.tagged(&tagged.0, &tagged.1),
            Data::List(elements) => {
                self.writer.push(Event::Open(Bracket::Sequence, fold));
                for (index, element) in elements.iter().enumerate() {
                    self.put_above(element.span.start);
                    self.under(Step::Index(index), element)?;
                }
                let items = elements.first().zip(elements.last());
                self.close(node, items.map(|(first, last)| first.span.start..last.span.end));
            }
            Data::Map(entries) => {
                self.writer.push(Event::Open(Bracket::Object, fold));
                self.entries(entries)?;
                let items = entries.first().zip(entries.last());
                self.close(node, items.map(|(it, last)| it.key_span.start..last.value.span.end));
            }
        }
        let has_end = !matches!(node.data, Data::List(_) | Data::Map(_))
            || matches!(node.style, Style::Inline | Style::Tall);
        if has_end && let Some(text) = self.notes.beside(node.span.end) {
            self.writer.push(Event::Beside(text));
        }
        Ok(())
    }

    /// A name that no tag can have becomes a key.
    fn tagged(&mut self, name: &'t str, payload: &'t Node<'_>) -> Result<(), Diagnostic> {
        let is_element = !matches!(self.trail.steps.last(), Some(Step::Key(_)));
        let is_tag = is_plain_name(name);
        let needs_braces = is_element && !is_tag;
        if needs_braces {
            self.writer.push(Event::Open(Bracket::Object, Fold::Always));
        }
        self.writer.push(if is_tag { Event::Tag(name) } else { Event::Key(name.into()) });
        self.under(Step::Key(name.into()), payload)?;
        if needs_braces {
            self.writer.push(Event::Close);
        }
        Ok(())
    }

    fn close(&mut self, node: &Node<'_>, items: Option<Range<usize>>) {
        match node.style {
            Style::Inline | Style::Tall => self.put(|notes| notes.above_bracket(node.span.end)),
            _ => self.put(|notes| notes.below(items.unwrap_or(node.span.clone()))),
        }
        self.writer.push(Event::Close);
    }
}

/// The only entry of an implied table, which is best written with a dot again.
fn dotted<'t, 's>(node: &'t Node<'s>) -> Option<&'t Entry<'s>> {
    match &node.data {
        Data::Map(entries) if node.style == Style::Implied && entries.len() == 1 => entries.first(),
        _ => None,
    }
}
