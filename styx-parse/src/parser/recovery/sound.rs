//! Takes whole the containers that need no recovery, since the reader alone is much faster.

use super::{Comment, Kind, Node, Reader, Recovery, line::Line};
use crate::{ParseOptions, tape::read_value};

/// A larger container is taken in parts, so that no node is examined more often than this.
const MOST_NODES: usize = 256;

/// A reading that fails may have scanned all the rest of the text, so only so many are tried.
const MOST_FAILURES: usize = 10;

/// What the reader alone makes of the text. Text between brackets reads the same wherever it is.
pub(super) struct Readings<'a> {
    reader: Reader<'a>,
    /// In the order of the source. A container that met an error ends where it starts.
    tape: Vec<Node>,
    comments: Vec<Comment>,
    /// How many nodes and comments came before the first error. Of later readings, one is kept.
    kept: (usize, usize),
    /// The first node that recovery has not passed.
    next: usize,
    failures: usize,
}

impl<'a> Readings<'a> {
    /// Starts with what was read up to the first error.
    pub(super) fn new(
        source: &'a str,
        options: ParseOptions,
        tape: Vec<Node>,
        comments: Vec<Comment>,
    ) -> Self {
        let (reader, kept) = (Reader::unworded(source, options), (tape.len(), comments.len()));
        Readings { reader, tape, comments, kept, next: 0, failures: 0 }
    }

    /// Moves all that was read out, for another run.
    pub(super) fn take(&mut self) -> Self {
        let empty = Self::new(self.reader.source, self.reader.options, Vec::new(), Vec::new());
        std::mem::replace(self, empty)
    }

    fn forget_latest(&mut self) {
        self.tape.truncate(self.kept.0);
        self.comments.truncate(self.kept.1);
        self.next = self.next.min(self.tape.len());
    }

    /// Starts again from the top. Gives how many nodes to expect.
    pub(super) fn rewind(&mut self) -> usize {
        self.forget_latest();
        self.next = 0;
        self.tape.capacity()
    }

    /// The nodes of the container that has just been opened, if it is valid.
    fn nodes(&mut self, opened: Node) -> Option<&[Node]> {
        let is_unread = self.tape.last().is_none_or(|last| last.start < opened.start)
            && self.comments.last().is_none_or(|last| last.start < opened.start);
        if is_unread && self.failures < MOST_FAILURES {
            self.read(opened);
        }
        self.next += self.tape[self.next..].iter().take_while(|it| it.start < opened.start).count();
        let node = self.tape.get(self.next)?;
        let is_whole =
            (node.start, node.kind) == (opened.start, opened.kind) && node.end > node.start;
        is_whole.then(|| &self.tape[self.next..][..node.size as usize])
    }

    fn read(&mut self, mut container: Node) {
        self.forget_latest();
        let reader = &mut self.reader;
        reader.keep_comments();
        let opened = reader.open(container.kind, container.start as usize, &mut container);
        let read = opened.and_then(|_| read_value(reader, container, &mut self.tape));
        self.comments.append(&mut reader.comments);
        if read.is_err() {
            *reader = Reader::unworded(reader.source, reader.options);
            self.failures += 1;
        }
    }

    fn comments_in(&self, container: Node) -> impl Iterator<Item = &Comment> {
        let first = self.comments.partition_point(|it| it.start < container.start);
        self.comments[first..].iter().take_while(move |it| it.start < container.end)
    }
}

impl Recovery<'_> {
    /// Finishes the container that has just been opened, if stepping through it would change nothing.
    pub(super) fn take_if_sound(&mut self, opened: Node) {
        let Some(open) = self.open.last().filter(|_| has_brackets(&opened)) else { return };
        let (bytes, depth_left) = (
            self.reader.bytes(),
            self.reader.options.max_depth.saturating_sub(self.reader.depth()),
        );
        let is_sound = |nodes: &&[Node]| {
            nodes.len() <= MOST_NODES.min(depth_left)
                && !nodes.iter().any(|node| may_mislead(bytes, node))
                && (!self.uses_indentation || is_evenly_indented(bytes, open.line, nodes))
        };
        let Some(nodes) = self.readings.nodes(opened).filter(is_sound) else { return };
        let (whole, end) = (nodes[0], nodes[0].end as usize);
        self.last_closed = Some((end, open.line.start));
        self.tape.truncate(open.position);
        self.tape.extend_from_slice(nodes);
        self.readings.next += whole.size as usize;
        self.reader.comments.extend(self.readings.comments_in(whole));
        self.open.pop();
        self.reader.close(end);
        self.go_on_from(end);
    }
}

fn has_brackets(node: &Node) -> bool {
    matches!(node.kind, Kind::Braced | Kind::Sequence)
}

/// Whether it may have lost its closing quote, or be the mark of a YAML list or text.
fn may_mislead(bytes: &[u8], node: &Node) -> bool {
    match node.kind {
        Kind::Quoted | Kind::Escaped | Kind::Raw => {
            memchr::memchr(b'\n', &bytes[node.span()]).is_some()
        }
        _ => matches!(bytes[node.start as usize..], [b'|', ..] | [b'-', b' ', ..]),
    }
}

/// A container of several lines.
struct Block {
    closer: usize,
    indentation: usize,
    child_indentation: Option<usize>,
}

/// Whether the children of each container line up, further in than the line that it starts on, and
/// its closing bracket lines up with that line. The first of the `nodes` starts on `line`.
fn is_evenly_indented(bytes: &[u8], mut line: Line, nodes: &[Node]) -> bool {
    if (nodes[0].end as usize) < line.next {
        return true;
    }
    let (mut below, mut blocks, mut heredoc_end) = (line.following(bytes), Vec::new(), 0);
    let mut nodes = nodes.iter().peekable();
    loop {
        while let Some(node) = nodes.next_if(|node| (node.start as usize) < line.next) {
            let (end, indentation) = (node.end as usize, line.indentation);
            if end >= line.next && has_brackets(node) {
                blocks.push(Block { closer: end - 1, indentation, child_indentation: None });
            } else if node.kind == Kind::Heredoc {
                heredoc_end = end;
            }
        }
        let Some(block) = blocks.last_mut() else { return true };
        let Some(next) = below.next().filter(|next| next.first <= block.closer) else {
            return false;
        };
        line = next;
        let is_even = if line.first == block.closer {
            blocks.pop().is_some_and(|block| block.indentation == line.indentation)
        } else {
            line.first < heredoc_end
                || line.indentation > block.indentation
                    && line.indentation == *block.child_indentation.get_or_insert(line.indentation)
        };
        if !is_even {
            return false;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{super::read_on, *};
    use crate::parser::recover;

    const SAMPLE: &str = "a {\n  b (\n    {c 1, d \"x y\"} // e\n    {\n      f.g <<E\n    h\n    E\n    \
        }\n  )\n  i @t{\n    /// j\n    k x=(1 2)\n  }\n}\nl ({\n  m |\n    n\n  - o\n})\np {q \"r\ns\"}\n";

    #[test]
    fn taking_containers_whole_changes_nothing() {
        let slips = ["{", "}", "(", ")", "\"", " ", "\n", " = ", ",", "\n- "];
        let inserted = |at| slips.map(|slip| [&SAMPLE[..at], slip, &SAMPLE[at..]].concat());
        let deleted = |at| [&SAMPLE[..at], &SAMPLE[at + 1..]].concat();
        let mut compared = 0;
        for source in (0..SAMPLE.len()).flat_map(|at| inserted(at).into_iter().chain([deleted(at)]))
        {
            for options in [ParseOptions::new(), ParseOptions::new().max_depth(3)] {
                let quick = recover(&source, options);
                let Some(damage) = &quick.2 else { continue };
                let none = Readings::new(&source, options, Vec::new(), Vec::new());
                let none = Readings { failures: MOST_FAILURES, ..none };
                let stepwise = read_on(&source, options, damage.errors[0].clone(), none);
                assert_eq!(format!("{quick:?}"), format!("{stepwise:?}"), "{source}");
                compared += 1;
            }
        }
        assert!(compared > 1000);
    }
}
