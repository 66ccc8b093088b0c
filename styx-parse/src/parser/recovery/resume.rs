//! Sets the reader going again after a fault, at the next entry or bracket.

use super::{Kind, Node, Recovery, line::is_closer, skip::Rest};
use crate::parser::{Fault, read_scalar};

impl Recovery<'_> {
    /// The step that failed at `pos` began at `from`, when the reader had seen this many `keys`.
    pub(super) fn resume(&mut self, fault: Fault, pos: usize, from: usize, keys: usize) {
        let (kind, found) = (self.reader.frame.kind, self.reader.byte(pos));
        let word = move |reader: &super::Reader<'_>| reader.describe(fault, pos).into();
        match fault {
            Fault::AfterValue if kind == Kind::Dotted && is_closer(found) => self.close_early(),
            Fault::TooDeep => {
                self.report(pos, word);
                self.is_stopped = true;
            }
            Fault::DanglingDoc => {
                self.report(pos, word);
                let end = self.end;
                self.go_on_from(self.next_token(pos));
                self.end = end;
            }
            Fault::AfterValue | Fault::NotAValue if kind == Kind::Sequence && found == b',' => {
                self.report(pos, word);
                self.go_on_from(pos + 1);
                self.reader.separated_at = pos + 1;
            }
            _ => self.drop_rest(fault, pos, from, keys),
        }
    }

    fn drop_rest(&mut self, mut fault: Fault, mut pos: usize, from: usize, keys: usize) {
        let is_word = |open: &&super::Open| matches!(open.kind, Kind::Tag | Kind::Attributes);
        let words = self.open.iter().rev().take_while(is_word).count();
        let start = match fault {
            Fault::AfterValue
                if self.reader.bytes().get(..pos + 1).is_some_and(|it| it.ends_with(b"\"\"\"")) =>
            {
                pos - 2
            }
            Fault::AfterValue => pos,
            _ if words > 0 => from,
            _ => self.next_token(from),
        };
        // In a list of entries on one line, the next one is still worth reading.
        let (frame, line) = (self.reader.delimited_frame(), self.line_of(start));
        let rest =
            self.rest_from(start, frame.kind == Kind::Braced && frame.start as usize >= line.start);
        if let Some(quote) = rest.open_quote.filter(|_| pos >= rest.end) {
            (fault, pos) = (Fault::UnclosedQuote, quote);
        }
        if let Fault::UnclosedQuote = fault {
            // The wording tells a key from a value by where the step began.
            self.reader.pos = from;
        }
        self.notice_foreign_block(pos);
        if !self.has_just_reopened(fault) {
            self.report(pos, |reader| reader.describe(fault, pos).into());
        }

        let mut takes_container = false;
        if words > 0 {
            // Any part of `@a/@b…` or `a>1 b>…` may have been meant as text.
            (0..words).for_each(|_| self.close_word());
            self.break_last(rest.end);
        } else if let Fault::AfterValue = fault {
            self.drop_extra_value(start, &rest);
        } else if self.reader.in_sequence() {
            self.push_broken(None, start);
            self.break_last(rest.end);
            self.lose_child();
        } else {
            takes_container = self.keep_key(fault, pos, start, keys, &rest);
        }
        if rest.has_comma {
            self.lose_child();
        }
        self.go_on_from(rest.end);
        if let Some(opener) = rest.opener {
            let kind = if self.reader.byte(opener) == b'{' { Kind::Braced } else { Kind::Sequence };
            self.open_anyway(kind, opener, takes_container);
        }
    }

    /// Whether the entry before this one returned to the same closed prefix.
    fn has_just_reopened(&mut self, fault: Fault) -> bool {
        let Fault::Repeated { first, key } = fault else { return false };
        let now =
            (self.reader.byte(key.end as usize) == b'.').then_some((first.start, self.tape.len()));
        std::mem::replace(&mut self.last_reopened, now) == now && now.is_some()
    }

    fn close_word(&mut self) {
        self.reader.close(0);
        self.open.pop();
    }

    fn drop_extra_value(&mut self, start: usize, rest: &Rest) {
        let (bytes, open) =
            (self.reader.bytes(), self.open.last().filter(|it| it.kind.is_object()));
        let key = open.and_then(|open| open.last).map(|value| self.tape[value - 1]);
        match key.map(|key| &bytes[key.span()]) {
            Some([b'#' | b';', ..] | [b'/', b'*', ..]) => self.drop_last_entry(rest.end),
            // What comes before a comment is a whole value.
            _ if matches!(bytes[start..], [b'#', b' ', ..]) => self.pass_over(start..rest.end),
            key => {
                if !self.break_last(rest.end) {
                    self.pass_over(start..rest.end);
                }
                // The rest may be entries that lack their comma, and `name:` may be `name`.
                if bytes[start..rest.end].contains(&b' ')
                    || key.is_some_and(|it| it.ends_with(b":"))
                {
                    self.lose_child();
                }
            }
        }
    }

    /// Keeps the entry with a broken value, if its key can be told. Gives whether a container that
    /// follows is that value.
    fn keep_key(
        &mut self,
        fault: Fault,
        pos: usize,
        start: usize,
        keys: usize,
        rest: &Rest,
    ) -> bool {
        let source = self.reader.source;
        let read = (self.reader.seen.len() > keys).then(|| self.reader.seen.key(source, keys));
        self.reader.seen.forget_from(keys);
        let key = match fault {
            Fault::AfterKey { start } => read_scalar(source, start)
                .ok()
                .flatten()
                .or(Some(Node::new(Kind::Bare, start, pos))),
            Fault::EqualsInKey { sign } => Some(Node::new(Kind::Bare, pos, sign)),
            Fault::Repeated { first, .. } => {
                // The entry that is dropped may have had more to add to the first.
                let position = self.tape.partition_point(|node| node.start <= first.start);
                let is_prefix = self.tape.get(position).is_some_and(|it| it.kind == Kind::Dotted);
                self.prefixes_cut_short.extend(is_prefix.then_some(position));
                None
            }
            _ => read,
        };
        let is_whole = |key: &Node| {
            key.end as usize <= rest.end && rest.open_quote != Some(key.start as usize)
        };
        let Some(key) = key.filter(is_whole).filter(|&key| self.is_new_key(key)) else {
            return self.drop_keyless(fault, start, rest);
        };
        self.push_broken(Some(key), key.end as usize);
        self.break_last(rest.end);
        source[key.end as usize..rest.end].trim_matches([' ', '\t', '=', ':', '>']).is_empty()
    }

    fn is_new_key(&mut self, key: Node) -> bool {
        let keys = self.reader.seen.len();
        let is_new = self.reader.add_key(key).is_none();
        self.reader.seen.forget_from(keys + usize::from(is_new));
        is_new
    }

    fn drop_keyless(&mut self, fault: Fault, start: usize, rest: &Rest) -> bool {
        // A bracket on a line of its own belongs to the key above it.
        let is_value_above = rest.opener == Some(start) && self.is_last_value_absent();
        if !is_value_above && !matches!(fault, Fault::Repeated { .. }) {
            self.lose_child();
        }
        self.pass_over(start..rest.end);
        is_value_above
    }

    /// Whether the last thing on the tape is the unit of a key that has nothing after it.
    pub(super) fn is_last_value_absent(&self) -> bool {
        let last = self.open.last().filter(|open| open.kind.is_object()).and_then(|open| open.last);
        last.is_some_and(|last| {
            self.tape[last].kind == Kind::ImplicitUnit && self.tape[last].span().is_empty()
        })
    }
}
