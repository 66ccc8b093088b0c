//! Brackets that are missing, left over, or of the wrong kind.

use super::{Kind, Open, Recovery, line::is_closer, skip::text_end};
use crate::{Fix, scan};

/// What a closing bracket does to the innermost container.
#[derive(PartialEq)]
enum Closer {
    Ends,
    Stray,
    /// It belongs to a container further out, so this one was left open.
    Outer,
}

fn closer_of(open: &Open) -> Option<u8> {
    match open.kind {
        Kind::Braced => Some(b'}'),
        Kind::Sequence => Some(b')'),
        _ => None,
    }
}

impl Recovery<'_> {
    /// Looks at what comes next in a container with brackets, or the root. Gives whether it has
    /// dealt with that, rather than leaving it to the reader.
    pub(super) fn settle_brackets(&mut self) -> bool {
        let is_delimited = |open: &&Open| open.kind == Kind::Root || closer_of(open).is_some();
        let Some(&open) = self.open.last().filter(is_delimited) else { return false };
        let pos = self.next_token(self.reader.pos);
        let found = self.reader.byte(pos);
        if pos == self.reader.source.len() {
            return open.kind != Kind::Root && self.leave_open(open);
        } else if !is_closer(found) {
            return self.uses_indentation && self.follow_indentation(open, pos);
        }
        match self.judge(open, pos) {
            Closer::Ends if closer_of(&open) == Some(found) => false,
            Closer::Outer => self.leave_open(open),
            verdict => self.take_wrong_closer(open, pos, verdict),
        }
    }

    fn judge(&mut self, open: Open, pos: usize) -> Closer {
        let Some(wanted) = closer_of(&open) else { return Closer::Stray };
        let (found, line) = (self.reader.byte(pos), self.line_of(pos));
        if found == wanted && !self.uses_indentation {
            return Closer::Ends;
        }
        let (leads, home) = (line.first == pos, open.line.indentation);
        let is_alone =
            !is_closer(self.reader.byte(scan::skip_blanks(self.reader.bytes(), pos + 1)));
        if leads && is_alone && line.indentation < home {
            return Closer::Outer;
        }
        let is_inside = open.line.start < line.start && (!leads || line.indentation > home);
        if is_inside && self.goes_on_below(pos, home) {
            return Closer::Stray;
        }
        let mut outer = self.open.iter().rev().skip(1);
        match outer.find(|it| closer_of(it).is_some()).copied() {
            Some(outer) if found != wanted && closer_of(&outer) == Some(found) => {
                let outer_goes_on = outer.line.start < line.start
                    && self.goes_on_below(pos, outer.line.indentation);
                if outer_goes_on { Closer::Ends } else { Closer::Outer }
            }
            _ => Closer::Ends,
        }
    }

    /// Closes or opens a container if the indentation of the entry or element at `pos` says to.
    fn follow_indentation(&mut self, open: Open, pos: usize) -> bool {
        let (line, bytes) = (self.line_of(pos), self.reader.bytes());
        let (home, is_root) = (open.line.indentation, open.kind == Kind::Root);
        let is_indented = is_root || open.child_indentation.is_none_or(|children| children > home);
        if line.first != pos || !is_indented {
            return false;
        } else if line.indentation <= home && !is_root && open.line.start < line.start {
            return self.leave_open(open);
        }
        if let Some(children) =
            open.child_indentation.filter(|&it| it < line.indentation && pos >= self.opened_up_to)
        {
            match line.following(bytes).find(|below| below.indentation <= children) {
                Some(below) if below.indentation == children && is_closer(bytes[below.first]) => {
                    return self.open_unwritten(below.first);
                }
                below => self.opened_up_to = below.map_or(usize::MAX, |below| below.first),
            }
        }
        if let Some(open) = self.open.last_mut() {
            open.child_indentation = Some(line.indentation);
        }
        false
    }

    /// Ends a container whose closing bracket is missing.
    fn leave_open(&mut self, open: Open) -> bool {
        self.has_bracket_fault = true;
        let (bytes, source) = (self.reader.bytes(), self.reader.source);
        let closer = char::from(closer_of(&open).unwrap_or(b'}'));
        // An error on its first line explains it only if it holds nothing more.
        let place = if self.end < open.line.next { open.line.start } else { open.line.next - 1 };
        let is_new = self.report_on_line(place, |reader| reader.never_closed());
        let is_same_line = self.last_left_open == Some((open.line.start, self.found.len()));
        if is_new || is_same_line {
            self.last_left_open = Some((open.line.start, self.found.len()));
            let (at, lead) = if self.end < open.line.next {
                (self.end, String::new())
            } else {
                let line_break =
                    if source[..open.line.next].ends_with("\r\n") { "\r\n" } else { "\n" };
                (
                    text_end(bytes, self.end),
                    [line_break, &source[open.line.start..open.line.first]].concat(),
                )
            };
            if let Some(found) = self.found.last_mut() {
                let fix = found
                    .fix
                    .take()
                    .unwrap_or_else(|| Fix::new(format!("add the missing `{closer}`")));
                found.fix = Some(fix.replace(at..at, format!("{lead}{closer}")));
            }
        } else {
            self.withdraw_fixes(place);
        }
        // Where it ends is a guess.
        self.lose_child();
        self.close_early();
        true
    }

    fn take_wrong_closer(&mut self, open: Open, pos: usize, verdict: Closer) -> bool {
        self.has_bracket_fault = true;
        let wanted = closer_of(&open).filter(|_| verdict == Closer::Ends);
        // In `})`, the line that opened the first may have lost the partner of the second.
        let opened_on =
            self.last_closed.filter(|&(end, line)| end == pos && self.faulty_lines.contains(&line));
        let line = opened_on.map_or(self.line_of(pos).start, |(_, line)| line);
        self.withdraw_fixes(line);
        self.report_on_line(line, |reader| match wanted.map(char::from) {
            Some(wanted) => {
                let fix = Fix::new(format!("write `{wanted}`")).replace(pos..pos + 1, wanted);
                reader.unexpected_closer(pos).fix(fix)
            }
            None => reader.stray_closer(pos).fix(Fix::new("remove it").replace(pos..pos + 1, "")),
        });
        self.take_comments();
        self.go_on_from(pos + 1);
        match wanted {
            Some(_) => self.close_early(),
            None => self.pass_over(pos..pos + 1),
        }
        true
    }

    /// Opens the container that the bracket at `closer` ends, after the last text that was read.
    fn open_unwritten(&mut self, closer: usize) -> bool {
        let (end, is_value) = (self.end, self.is_last_value_absent());
        let (kind, opener) = if self.reader.byte(closer) == b'}' {
            (Kind::Braced, '{')
        } else {
            (Kind::Sequence, '(')
        };
        let line = self.line_of(end).start;
        self.withdraw_fixes(line);
        if !self.faulty_lines.contains(&line) {
            let space = if is_value { " " } else { "" };
            let fix = Fix::new(format!("add the missing `{opener}`"))
                .replace(end..end, format!("{space}{opener}"));
            let is_tag = self.open.last().and_then(|open| open.last).is_some_and(|last| {
                matches!(self.tape[last..], [tag, _, unit] if tag.kind == Kind::Tag && unit.span().is_empty())
            });
            let fixes = (is_value || is_tag).then_some(fix).into_iter();
            self.report(closer, |reader| {
                fixes.fold(reader.never_opened(closer, end, opener), |error, fix| error.fix(fix))
            });
        }
        if !is_value {
            self.break_last(end);
        }
        self.open_anyway(kind, end, is_value);
        self.go_on_from(end);
        // It is indented as its closing bracket is, even if the line above it is not.
        let indentation = self.line_of(closer).indentation;
        if let Some(open) = self.open.last_mut() {
            open.line.indentation = indentation;
        }
        true
    }

    /// Lets the reader collect the comments up to the next token.
    fn take_comments(&mut self) {
        if self.reader.in_sequence() {
            self.reader.skip_space(self.reader.pos);
        } else if self.reader.skip_separators(self.reader.pos).is_err() {
            self.reader.restart();
        }
    }
}
