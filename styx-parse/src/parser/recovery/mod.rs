//! Carries on after syntax errors, with the same reader.
//!
//! When the reader stops, `resume` passes over the rest of the entry (`skip`) and sets it going
//! again. Before each entry or element, `brackets` settles which container a closing bracket ends,
//! and by the indentation (`line`) where one is missing. `tape` builds the partial tree,
//! and `sound` takes whole the containers in which nothing is amiss.
//!
//! Three rules keep one slip to one error:
//!
//! - A line has at most one error, beside a block that it opens and that is never closed.
//! - Indentation is consulted only if the brackets do not add up, and believed only if that leaves
//!   no more errors than ignoring it.
//! - The first error is the reader's own, and takes the place of the one that is its cause.
//!
//! Wording an error and looking for the end of a heredoc can each scan the whole text. Caps on both
//! keep the time linear.

mod brackets;
mod line;
mod resume;
mod skip;
mod sound;
mod tape;

use std::{cmp::Reverse, ops::Range};

use foldhash::HashSet;

use super::{Comment, Entry, Kind, Node, Reader};
use crate::{Code, Diagnostic, DiagnosticBuilder, Fix, ParseOptions, tape::read_or_give_part};
use line::Line;
use sound::Readings;
use tape::Open;

/// Reading stops at this many errors.
pub const MAX_SYNTAX_ERRORS: usize = 100;

/// Reading also stops after this many rounds in a row that get no further.
const MOST_STALLS: usize = 8;

/// What is wrong with a text, beside its tape.
#[derive(Clone, Debug, Default)]
pub struct Damage {
    /// There is at least one, and the first is the reader's own.
    pub errors: Vec<Diagnostic>,
    /// The text that was passed over, in order.
    pub invalid: Vec<Range<usize>>,
    /// The positions on the tape of the broken values, and of the containers that may have lost
    /// entries or elements, in order.
    pub incomplete: Vec<usize>,
}

/// Reads a whole document, valid or not.
pub fn recover(source: &str, options: ParseOptions) -> (Vec<Node>, Vec<Comment>, Option<Damage>) {
    let mut reader = Reader::new(source, options);
    reader.keep_comments();
    let part = match read_or_give_part(&mut reader) {
        Ok(tape) => return (tape, reader.comments, None),
        Err(part) => part,
    };
    let first = reader.error();
    read_on(source, options, first, Readings::new(source, options, part, reader.comments))
}

/// Reads a document whose `first` error is known.
fn read_on<'a>(
    source: &'a str,
    options: ParseOptions,
    first: Diagnostic,
    readings: Readings<'a>,
) -> (Vec<Node>, Vec<Comment>, Option<Damage>) {
    let mut best = Recovery::run(source, options, readings, false);
    // A missing bracket can cause so many errors that the end, where it shows, is not reached.
    if best.has_bracket_fault || best.found.len() > MAX_SYNTAX_ERRORS {
        let readings = best.readings.take();
        let by_indentation = Recovery::run(source, options, readings, true);
        let (ours, theirs) = (by_indentation.found.len(), best.found.len());
        if ours < theirs || ours == theirs && best.has_bracket_fault {
            best = by_indentation;
        }
    }
    let Recovery { tape, invalid, mut incomplete, found, reader: Reader { comments, .. }, .. } =
        best;
    incomplete.sort_unstable();
    incomplete.dedup();
    let errors = with_first(first, found);
    (tape, comments, Some(Damage { errors, invalid, incomplete }))
}

/// `first`, and then the others that were `found`.
fn with_first(first: Diagnostic, found: Vec<Found>) -> Vec<Diagnostic> {
    let word =
        |found: Found| found.fix.into_iter().fold(found.error, DiagnosticBuilder::fix).build();
    let mut errors: Vec<_> = found.into_iter().map(word).collect();
    let line = |error: &Diagnostic| error.location().map(|location| location.line());
    let is_beside =
        |error: &Diagnostic| line(error) == line(&first) && error.code() != Code::TooManyErrors;
    // Up to its first repair, recovery reads as the reader does. So that repair explains the rest.
    let same = errors.iter().position(|error| error.span() == first.span());
    let cause = same.or_else(|| errors.iter().position(is_beside)).unwrap_or(0);
    let first = match (cause < errors.len()).then(|| errors.remove(cause)) {
        Some(cause) => {
            let mut first = DiagnosticBuilder::from(first);
            first.clear_fixes();
            cause.fixes().iter().cloned().fold(first, DiagnosticBuilder::fix).build()
        }
        None => first,
    };
    errors.sort_by_key(|error| {
        (error.code() == Code::TooManyErrors, error.span().map(|it| it.start))
    });
    errors.insert(0, first);
    errors
}

struct Found {
    line: usize,
    error: DiagnosticBuilder,
    /// The closing brackets that it lacks. Another that is left open on its line adds to them.
    fix: Option<Fix>,
}

struct Recovery<'a> {
    reader: Reader<'a>,
    readings: Readings<'a>,
    uses_indentation: bool,
    tape: Vec<Node>,
    /// One for each of the reader's open containers.
    open: Vec<Open>,
    /// The end of the last key, value, bracket or invalid text.
    end: usize,
    /// The line that was last asked about.
    line: Line,
    /// The latest lines that are a text or a list of YAML. They count as one line.
    foreign_block: Range<usize>,
    /// The closed prefix that was last returned to, and the length of the tape then.
    last_reopened: Option<(u32, usize)>,
    /// No block that ends before here has lost its opening bracket.
    opened_up_to: usize,
    invalid: Vec<Range<usize>>,
    incomplete: Vec<usize>,
    /// The dotted objects that a later entry tried to add to.
    prefixes_cut_short: Vec<usize>,
    /// The line of the last bracket that was left open, and how many errors there were then.
    last_left_open: Option<(usize, usize)>,
    /// The end of the container that closed last, and the line that it started on.
    last_closed: Option<(usize, usize)>,
    found: Vec<Found>,
    /// The starts of the lines that have an error.
    faulty_lines: HashSet<usize>,
    /// How often a search for the end of a scalar has gone through all the rest of the text.
    failed_searches: usize,
    has_bracket_fault: bool,
    is_stopped: bool,
}

impl<'a> Recovery<'a> {
    fn run(
        source: &'a str,
        options: ParseOptions,
        mut readings: Readings<'a>,
        uses_indentation: bool,
    ) -> Self {
        let mut this = Recovery {
            reader: Reader::unworded(source, options),
            uses_indentation,
            tape: Vec::with_capacity(readings.rewind()),
            readings,
            open: Vec::new(),
            end: 0,
            line: Line::default(),
            foreign_block: 0..0,
            last_reopened: None,
            opened_up_to: 0,
            invalid: Vec::new(),
            incomplete: Vec::new(),
            prefixes_cut_short: Vec::new(),
            last_left_open: None,
            last_closed: None,
            found: Vec::new(),
            faulty_lines: HashSet::default(),
            failed_searches: 0,
            has_bracket_fault: false,
            is_stopped: false,
        };
        this.reader.keep_comments();
        let root = this.reader.open_root();
        this.push_value(root.unwrap_or(Node::new(Kind::Root, 0, 0)));
        this.is_stopped = root.is_err();
        let (mut furthest, mut stalls) = ((0, Reverse(usize::MAX)), 0);
        while !this.open.is_empty() && !this.is_stopped {
            if !this.settle_brackets() {
                this.step();
            }
            // Each round reads on or closes something, but for repairs that may undo each other.
            let now = (this.end, Reverse(this.open.len()));
            (furthest, stalls) = if now > furthest { (now, 0) } else { (furthest, stalls + 1) };
            this.is_stopped |= stalls > MOST_STALLS || this.failed_searches > 2 * MAX_SYNTAX_ERRORS;
        }
        this.finish();
        this
    }

    /// Reads one entry or element, or the end of a container.
    fn step(&mut self) {
        let (from, keys, depth) = (self.reader.pos, self.reader.seen.len(), self.reader.depth());
        let (mut entry, has_key) = (Entry::default(), !self.reader.in_sequence());
        let found = match has_key {
            true => self.reader.next_entry(&mut entry),
            false => self.reader.next_element(&mut entry.value),
        };
        let runaway = [entry.key, entry.value].into_iter().find(|&node| self.has_run_away(node));
        match (found, runaway) {
            (Ok(false), _) => self.close_as_read(),
            (Ok(true), None) => {
                self.tape.extend(has_key.then_some(entry.key));
                self.push_value(entry.value);
                self.notice_foreign_block(entry.value.start as usize);
                self.take_if_sound(entry.value);
            }
            (Ok(true), Some(scalar)) => {
                if self.reader.depth() > depth {
                    self.reader.close(0);
                }
                self.resume(super::Fault::UnclosedQuote, scalar.start as usize, from, keys);
            }
            (Err(_), _) => match self.reader.restart() {
                Some((fault, pos)) => self.resume(fault, pos, from, keys),
                None => self.is_stopped = true,
            },
        }
    }

    /// Deals with what follows the root, or the place where reading stopped.
    fn finish(&mut self) {
        if self.open.is_empty() {
            let pos = self.reader.skip_space(self.reader.pos);
            self.end = pos;
            if pos < self.reader.source.len() {
                self.report(pos, |reader| reader.describe(super::Fault::AfterRoot, pos).into());
            }
        }
        let end = self.reader.source.len();
        self.pass_over(self.end..end);
        self.incomplete.extend(self.open.iter().map(|open| open.position));
        while !self.open.is_empty() {
            self.close(end);
        }
        let is_kept =
            |&position: &usize| self.tape.get(position).is_some_and(|it| it.kind == Kind::Dotted);
        self.incomplete.extend(self.prefixes_cut_short.iter().copied().filter(is_kept));
    }

    /// Notes an error, unless the line of `pos` has one. Gives whether it did.
    fn report(&mut self, pos: usize, word: impl FnOnce(&Reader<'_>) -> DiagnosticBuilder) -> bool {
        let line = if self.foreign_block.contains(&pos) {
            self.foreign_block.start
        } else {
            self.line_of(pos).start
        };
        self.report_on_line(line, word)
    }

    fn report_on_line(
        &mut self,
        line: usize,
        word: impl FnOnce(&Reader<'_>) -> DiagnosticBuilder,
    ) -> bool {
        if !self.faulty_lines.insert(line) || self.is_stopped {
            return false;
        }
        self.is_stopped = self.found.len() == MAX_SYNTAX_ERRORS;
        let error = match self.is_stopped {
            true => self.reader.too_many_errors(self.end, MAX_SYNTAX_ERRORS),
            false => word(&self.reader),
        };
        self.found.push(Found { line, error, fix: None });
        !self.is_stopped
    }

    /// The error on this line has a deeper cause than it says, so its fixes would not mend it.
    fn withdraw_fixes(&mut self, line: usize) {
        if let Some(found) = self.found.iter_mut().rfind(|found| found.line == line) {
            found.error.clear_fixes();
        }
    }

    /// Lets the reader go on from `pos`, as after a value that ends there.
    fn go_on_from(&mut self, pos: usize) {
        (self.reader.pos, self.reader.separated_at, self.end) = (pos, usize::MAX, pos);
        self.reader.dotted_to_close = 0;
        self.forget_comments_from(pos);
    }

    fn forget_comments_from(&mut self, pos: usize) {
        while self.reader.comments.pop_if(|comment| comment.start as usize >= pos).is_some() {}
    }
}
