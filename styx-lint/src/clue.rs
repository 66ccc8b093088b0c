//! Finds the few places where a lint may have something to say, in one walk shared by all.

use std::{ops::Range, sync::LazyLock};

use styx_tree::{Comment, Diagnostic, Entry, Form, Object, Recovered, Value};

use crate::{Lint, text::is_plain};

/// A cheap sign of a habit. A lint is sure to see a line only if that has a clue or a syntax error.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Clue {
    /// A key or scalar that starts with this.
    Starts(&'static str),
    /// A key or scalar that ends with this.
    Ends(&'static str),
    /// A key with no value after it on its line.
    LoneKey,
    /// A quoted value, with its quotes, that passes this test. A quoted key needs only a backslash.
    Quoted(fn(&str) -> bool),
    /// The name of an attribute that passes this test.
    Attribute(fn(&str) -> bool),
    Comment(fn(Comment<'_>) -> bool),
    /// The offsets that this finds in the whole source.
    Search(fn(&str) -> Vec<usize>),
}

/// The clues of all the lints, by kind.
struct Clues {
    /// By their first byte.
    starts: [Vec<&'static str>; 256],
    /// By their last byte.
    ends: [Vec<&'static str>; 256],
    quoted: Vec<fn(&str) -> bool>,
    attributes: Vec<fn(&str) -> bool>,
    comments: Vec<fn(Comment<'_>) -> bool>,
    searches: Vec<fn(&str) -> Vec<usize>>,
}

static CLUES: LazyLock<Clues> = LazyLock::new(|| {
    let (starts, ends) = ([const { Vec::new() }; 256], [const { Vec::new() }; 256]);
    let (quoted, attributes, comments, searches) = Default::default();
    let mut clues = Clues { starts, ends, quoted, attributes, comments, searches };
    for &clue in Lint::ALL.iter().flat_map(|lint| lint.clues) {
        match clue {
            Clue::Starts(text) => clues.starts[usize::from(text.as_bytes()[0])].push(text),
            Clue::Ends(text) => clues.ends[usize::from(text.as_bytes()[text.len() - 1])].push(text),
            // The walk always looks for these, since they head blocks.
            Clue::LoneKey => {}
            Clue::Quoted(test) => clues.quoted.push(test),
            Clue::Attribute(test) => clues.attributes.push(test),
            Clue::Comment(test) => clues.comments.push(test),
            Clue::Search(search) => clues.searches.push(search),
        }
    }
    clues
});

/// The places that have a clue or a syntax error, in order.
pub(crate) fn find(recovered: &Recovered) -> Vec<Range<usize>> {
    let (clues, source) = (&*CLUES, recovered.source());
    let mut search = Search { clues, source, found: Vec::new(), deferred: Vec::new() };
    search.deferred.push(recovered.into());
    while let Some(container) = search.deferred.pop() {
        search.container(container, 0);
    }
    let mut found = search.found;
    let comments = recovered.comments().filter(|&it| clues.comments.iter().any(|test| test(it)));
    found.extend(comments.map(|comment| comment.span()));
    found.extend(clues.searches.iter().flat_map(|search| search(source)).map(|at| at..at));
    found.extend(
        recovered.errors().iter().filter_map(Diagnostic::span).map(|it| it.start..it.start),
    );
    found.extend(recovered.invalid_spans());
    found.sort_by_key(|place| place.start);
    found
}

/// Deeper containers wait for their turn, so that no nesting can use up the stack.
const DEEPEST_CALL: usize = 32;

struct Search<'d> {
    clues: &'d Clues,
    source: &'d str,
    found: Vec<Range<usize>>,
    deferred: Vec<Value<'d>>,
}

impl<'d> Search<'d> {
    fn container(&mut self, container: Value<'d>, depth: usize) {
        match container {
            _ if depth > DEEPEST_CALL => self.deferred.push(container),
            Value::Sequence(sequence) => sequence.iter().for_each(|it| self.value(it, depth)),
            Value::Object(object) => self.object(object, depth),
            _ => {}
        }
    }

    fn object(&mut self, object: Object<'d>, depth: usize) {
        let form = object.form();
        for entry in object.iter() {
            let (key, value) = (entry.key().span(), entry.value());
            match self.source.as_bytes()[key.end..] {
                _ if form == Form::Tag => {}
                _ if self.has_edge(key.clone()) => self.found.push(whole_key(entry)),
                [b' ', b'!'..=b'(' | b'0'..=b'{', ..] if entry.key().form() == Form::Bare => {}
                _ => self.unusual_key(entry, form),
            }
            self.value(value, depth);
        }
    }

    #[inline(never)]
    fn unusual_key(&mut self, entry: Entry<'d>, object: Form) {
        let (key, rest) = (entry.key(), &self.source[entry.key().span().end..]);
        let has_clue = match rest.trim_start_matches([' ', '\t']).as_bytes() {
            [] | [b'\n' | b'\r' | b',' | b'}' | b')', ..] | [b'/', b'/', ..] => true,
            _ if object == Form::Attributes => {
                self.clues.attributes.iter().any(|test| test(key.source()))
            }
            _ if key.form() == Form::Bare => false,
            // A later line may spell the same prefix without quotes.
            [b'.', ..] => !is_plain(&key.text()),
            _ => key.source().contains('\\'),
        };
        self.found.extend(has_clue.then(|| whole_key(entry)));
    }

    #[inline(always)]
    fn value(&mut self, value: Value<'d>, depth: usize) {
        let has_clue = match value {
            Value::Unit(_) => false,
            Value::Scalar(scalar) if scalar.form() == Form::Quoted => {
                self.clues.quoted.iter().any(|test| test(scalar.source()))
            }
            Value::Scalar(scalar) => self.has_edge(scalar.span()),
            container => return self.container(container, depth + 1),
        };
        if has_clue {
            self.found.push(value.span());
        }
    }

    /// Whether the text starts or ends with a clue.
    #[inline(always)]
    fn has_edge(&self, span: Range<usize>) -> bool {
        let text = &self.source.as_bytes()[span];
        let (Some(&first), Some(&last)) = (text.first(), text.last()) else { return false };
        // Clues are so short that this beats a call to compare them.
        let starts_with = |clue: &&str| clue.bytes().eq(text.iter().copied().take(clue.len()));
        self.clues.starts[usize::from(first)].iter().any(starts_with)
            || self.clues.ends[usize::from(last)].iter().any(|clue| text.ends_with(clue.as_bytes()))
    }
}

/// Everywhere that a key is written. The tree has the prefix of several dotted keys only once.
fn whole_key(entry: Entry<'_>) -> Range<usize> {
    if entry.value().form() == Form::Dotted { entry.span() } else { entry.key().span() }
}
