//! Carries comments over: each goes beside the entry on its line, or else above the next one.

use std::{collections::BTreeMap, iter, ops::Range};

use styx_tree::{Diagnostic, Document, KeyPath, ParseOptions, Segment};

use super::{Comment, Data, Node};

/// Adds `comments` to `styx`, which is `root` as it was written without them.
pub(super) fn add(
    styx: String,
    root: &Node<'_>,
    comments: &[Comment<'_>],
    source: &str,
    limits: ParseOptions,
) -> Result<String, Diagnostic> {
    if comments.is_empty() {
        return Ok(styx);
    }
    let items = Items::of(root);
    let mut blocks: BTreeMap<Spot, Vec<String>> = BTreeMap::new();
    let mut previous = 0;
    for comment in comments {
        // Looking back no further than the previous comment keeps the time linear.
        let since = &source[previous..comment.start];
        let line_start = previous + since.rfind('\n').map_or(0, |at| at + 1);
        let spot = items.spot(line_start..comment.start, comment);
        let lines = blocks.entry(spot).or_default();
        if !lines.is_empty() && has_blank_line(since) {
            lines.push(String::new());
        }
        lines.extend(tidy(&comment.text));
        previous = comment.start;
    }

    let mut editor = Document::parse_with(styx, limits)?.editor();
    let mut closing = String::new();
    for (spot, lines) in blocks {
        match spot {
            Spot::Above(item) => editor.set_comment(items.path(item), &lines.join("\n"))?,
            Spot::Beside(item) => {
                editor.set_trailing_comment(items.path(item), &lines.join(" "))?
            }
            Spot::End => {
                closing
                    .extend(lines.iter().map(|it| format!("// {it}").trim_end().to_owned() + "\n"));
            }
        }
    }
    Ok(editor.finish()?.to_string() + &closing)
}

fn has_blank_line(text: &str) -> bool {
    text.split_inclusive('\n').skip(1).any(|line| line.ends_with('\n') && line.trim().is_empty())
}

/// The lines of a comment, each without the space after its marker.
fn tidy(text: &str) -> impl Iterator<Item = String> {
    let is_block = text.contains('\n');
    let text = if is_block { text.trim_matches(['*', ' ', '\r', '\n']) } else { text };
    text.split('\n').map(move |line| {
        let line = if is_block { line.trim_start().trim_start_matches('*') } else { line };
        line.strip_prefix(' ').unwrap_or(line).trim_end().replace(char::is_control, " ")
    })
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Spot {
    Above(usize),
    Beside(usize),
    End,
}

/// An entry or element.
struct Item {
    /// From its key to the end of its value.
    span: Range<usize>,
    /// Whether it has no inner lines of its own in Styx, so that a comment reads well after it.
    is_flat: bool,
    parent: Option<usize>,
    segment: Segment,
}

struct Items {
    all: Vec<Item>,
    /// Positions in `all`, in the order of the source. An alias comes after what it repeats.
    sorted: Vec<usize>,
}

impl Items {
    fn of(root: &Node<'_>) -> Self {
        let mut items = Items { all: Vec::new(), sorted: Vec::new() };
        match root.data {
            Data::Map(_) | Data::Tagged(_) => items.add_children(root, None),
            _ => items.add(root.span.start, root, None, Segment::Tag("@".into())),
        }
        items.sorted.sort_by_key(|&item| items.all[item].span.start);
        items
    }

    fn add(&mut self, start: usize, node: &Node<'_>, parent: Option<usize>, segment: Segment) {
        let is_word = |node: &Node<'_>| match &node.data {
            Data::Null | Data::Word(_) => true,
            Data::Text(text) => !text.contains('\n'),
            _ => false,
        };
        let is_flat = match &node.data {
            Data::List(elements) => elements.iter().all(is_word),
            _ => is_word(node),
        };
        self.sorted.push(self.all.len());
        self.all.push(Item { span: start..node.span.end, is_flat, parent, segment });
        self.add_children(node, Some(self.all.len() - 1));
    }

    fn add_children(&mut self, node: &Node<'_>, parent: Option<usize>) {
        match &node.data {
            Data::Null | Data::Word(_) | Data::Text(_) => {}
            Data::List(elements) => {
                for (index, element) in elements.iter().enumerate() {
                    self.add(element.span.start, element, parent, Segment::Index(index));
                }
            }
            Data::Map(entries) => {
                for entry in entries.iter() {
                    let segment = Segment::Key(entry.key.to_string());
                    self.add(entry.key_span.start, &entry.value, parent, segment);
                }
            }
            // A tag is a step of the path, but has no line to put a comment on.
            Data::Tagged(tagged) => {
                let segment = Segment::Key(tagged.0.clone());
                self.all.push(Item { span: 0..0, is_flat: false, parent, segment });
                self.add_children(&tagged.1, Some(self.all.len() - 1));
            }
        }
    }

    /// Where a comment goes that has the bytes `lead` before it on its line.
    fn spot(&self, lead: Range<usize>, comment: &Comment<'_>) -> Spot {
        let first_from =
            |offset| self.sorted.partition_point(|&it| self.all[it].span.start < offset);
        let (on_line, later) = self.sorted[..].split_at(first_from(lead.end));
        let on_line = &on_line[first_from(lead.start)..];
        let fits = |item: &Item| item.is_flat && item.span.end <= lead.end;
        let outermost = on_line.iter().find(|&&item| self.all[item].span.end <= lead.end);
        match (outermost.or(on_line.first()), later.first()) {
            (Some(&item), _) if fits(&self.all[item]) && !comment.text.contains('\n') => {
                Spot::Beside(item)
            }
            (Some(&item), _) | (None, Some(&item)) => Spot::Above(item),
            (None, None) => Spot::End,
        }
    }

    fn path(&self, item: usize) -> KeyPath {
        let upward: Vec<usize> = iter::successors(Some(item), |&it| self.all[it].parent).collect();
        upward.iter().rev().map(|&item| self.all[item].segment.clone()).collect()
    }
}
