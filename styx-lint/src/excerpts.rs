//! Reads the lines that have a clue, and as much after each as a lint may look at.
//!
//! No lint needs to look back: a line that bears on the next, such as `key:`, has a clue itself.

use std::ops::Range;

use styx_tree::Recovered;

use crate::word::{Role, Word, read_line};

/// The words of all the excerpts for these `places`, which are in order.
pub(crate) fn words<'d>(recovered: &'d Recovered, places: &[Range<usize>]) -> Vec<Word<'d>> {
    let (source, mut places) = (recovered.source(), places.iter().peekable());
    let (mut words, mut pos, mut clues_end) = (Vec::new(), 0, 0);
    while let Some(place) = places.peek().filter(|_| pos < source.len()) {
        pos = line_start(recovered, pos..place.start);
        let (mut tokens, mut wanted) = (recovered.tokens_from(pos), Wanted::default());
        loop {
            let (start, first) = (pos, words.len());
            pos = read_line(source, &mut tokens, &mut words);
            while let Some(place) = places.next_if(|place| place.start < pos) {
                clues_end = place.end.max(place.start + 1).max(clues_end);
            }
            for line in words[first..].chunk_by(|_, next| !next.starts_line) {
                wanted.follow(source, line, start < clues_end);
            }
            if pos == source.len() || pos >= clues_end && wanted == Wanted::default() {
                break;
            }
        }
    }
    words
}

/// The last start of a line within `span` that is not inside a token, as one in a heredoc is.
fn line_start(recovered: &Recovered, mut span: Range<usize>) -> usize {
    while let Some(line_break) = recovered.source()[span.clone()].rfind('\n') {
        let start = span.start + line_break + 1;
        match recovered.tokens_from(start).next().map(|token| token.span().start) {
            Some(earlier) if earlier < start => span.end = earlier,
            _ => return start,
        }
    }
    span.start
}

/// What an excerpt must still take in.
#[derive(Default, PartialEq)]
struct Wanted {
    /// One more line that is no comment.
    next_line: bool,
    /// The block below a lone key or a dash with this indentation.
    block: Option<usize>,
    /// The rest of the container at this depth, after a `[section]` or a comment that silences it.
    container: Option<i32>,
    /// The rest of a `[list]` at this depth, with so many square brackets open.
    list: Option<(i32, isize)>,
}

impl Wanted {
    fn follow(&mut self, source: &str, line: &[Word<'_>], has_clue: bool) {
        let (first, indentation) = (&line[0], line[0].indentation(source).len());
        if !first.is_remark() {
            self.next_line = false;
            self.block.take_if(|outer| indentation <= *outer);
            let is_alone = line.get(1).is_none_or(|next| next.role == Role::Comment);
            if first.is_key() && is_alone || first.source == "-" {
                self.block.get_or_insert(indentation);
            }
        }
        self.next_line |= has_clue;
        for (at, word) in line.iter().enumerate() {
            self.container.take_if(|depth| word.depth < *depth);
            let is_square = word.source.starts_with('[');
            let follows_opener = line[..at].last().is_some_and(Word::is_opener);
            if is_square && word.is_key() || follows_opener && word.source.contains("styx:") {
                self.container.get_or_insert(word.depth);
            }
            let list = self.list.or(is_square.then_some((word.depth, 0)));
            let list = list.map(|(depth, open)| (depth, open + word.open_square_brackets()));
            self.list = list.filter(|&(depth, open)| open > 0 && word.depth >= depth);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{
        Lint,
        check::{habits, reportable},
        text::Text,
    };

    const SAMPLE: &str = "a 1\nb {\n  c.d x=1\n  c.e (1\n    2)\n\n  // f\n  g <<E\n  h\n  E\n  i 2, j 3\n}\n\
        k \"l\nm\"\nn 4\n  o 5\n  p @t\n  q 6\nr 7\n";

    fn findings(text: &Text<'_>) -> Vec<String> {
        let found = reportable(text, habits(text)).into_iter();
        found.map(|(lint, it)| format!("{} {:?} {:?}", lint.name(), it.span, it.fixes)).collect()
    }

    #[test]
    fn the_excerpts_give_the_findings_of_the_whole_text() {
        let pieces = "[ ] : ; ' ''' # - | \\ , \" { } = ~> /*a*/ //a.b \u{200b} \n".split(' ');
        let silencer = " // styx: allow(key-colon)\n  s 1\n  t 2\n  u: 3\n";
        for piece in pieces.chain([silencer]).chain(Lint::ALL.iter().map(Lint::example)) {
            for at in 0..=SAMPLE.len() {
                let source = [&SAMPLE[..at], piece, &SAMPLE[at..]].concat();
                let recovered = styx_tree::recover(&source);
                let whole = Text::around(&recovered, std::slice::from_ref(&(0..source.len())));
                assert_eq!(findings(&Text::new(&recovered)), findings(&whole), "{source}");
            }
        }
    }
}
