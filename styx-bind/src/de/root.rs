//! What is special about a document's top level: starting and finishing, the `@schema`
//! directive, and `@ value` for a target that is not an object.

use std::borrow::Cow;

use styx_parse::internal::{Entry, Kind, Node, read_document};

use super::{
    Binder,
    buffer::GUESSED,
    cursor::{Cursor, Open},
};
use crate::{
    Code, Diagnostic, Error,
    error::{Locator, Problem, wording::describe},
};

/// The mark of the document's own object.
pub(super) const ROOT: u8 = 0x80;

#[derive(Default)]
pub(super) struct Root {
    node: Node,
    /// The value of `@ value`, if that is what the target got.
    pub(super) unwrapped: Option<Node>,
    /// The root, if the reader is inside its `@ value` and has yet to see what follows.
    unchecked: Option<Open>,
    /// An entry beside `@ value`. It wins over errors in the value, on either path.
    extra_entry: Option<Error>,
}

impl Root {
    /// Makes an entry beside `@ value` the fault of the type that has just taken the value.
    #[cfg(feature = "derive")]
    #[inline]
    pub(super) fn check_alone<T>(
        &mut self,
        node: &Node,
        result: Result<T, Error>,
    ) -> Result<T, Error> {
        self.extra_entry.take_if(|_| node.mark & ROOT != 0).map_or(result, Err)
    }

    /// For when the root is about to be bound again.
    pub(super) fn forget_unwrapping(&mut self) {
        *self = Root { node: self.node, ..Root::default() };
    }
}

/// Whether a key of the root is the directive that names a schema.
pub(crate) fn is_schema_directive(key: &Node, source: &str) -> bool {
    key.kind == Kind::TagKey && &source[key.span()] == "@schema"
}

impl<'s> Cursor<'s> {
    /// The next entry of the root that is data.
    fn next_data_entry(&mut self, open: &mut Open) -> Result<Option<Entry>, Error> {
        let mut entry = Entry::default();
        while self.next_entry(&mut entry, open).map_err(|stop| self.stopped(stop))? {
            if !is_schema_directive(&entry.key, self.reader.source()) {
                return Ok(Some(entry));
            }
        }
        Ok(None)
    }
}

impl<'s> Binder<'_, 's> {
    /// Gives the value to bind.
    pub(super) fn start(&mut self) -> Result<Node, Error> {
        self.root = Root::default();
        self.root.node = match self.tree {
            Some(value) => {
                value.check_valid()?;
                self.cursor.replace_tape(Cow::Borrowed(value.subtree()));
                self.cursor.position = 0;
                Node { mark: if value.position == 0 { ROOT } else { 0 }, ..value.node() }
            }
            None => {
                let root = self.cursor.reader.open_root().map_err(|s| self.cursor.stopped(s))?;
                Node { mark: ROOT, ..root }
            }
        };
        Ok(self.root.node)
    }

    /// Checks the rest of the text, since a syntax error anywhere wins, and words the error.
    #[inline]
    pub(super) fn finish<T>(&mut self, result: Result<T, Error>) -> Result<T, Error> {
        self.check_rest()?;
        result.map_err(|error| self.finish_error(error))
    }

    fn check_rest(&mut self) -> Result<(), Error> {
        if let Some(open) = self.root.unchecked.take() {
            self.check_no_more_entries(open)?;
        }
        if self.tree.is_none() {
            self.cursor.reader.finish().map_err(|stop| self.cursor.stopped(stop))?;
        }
        self.root.extra_entry.take().map_or(Ok(()), |error| Err(self.finish_error(error)))
    }

    #[cold]
    pub(super) fn finish_error(&self, error: Error) -> Error {
        let mut error = self.original_of(error).at(&self.root.node);
        if let Some(value) =
            self.root.unwrapped.filter(|_| error.place() == Some(self.root.node.into()))
        {
            error = Error::new(error.problem().clone()).at(&value);
        }
        match error.problem() {
            Problem::Finished(_) => error,
            _ if !self.words_errors => error,
            _ => self.diagnose(std::slice::from_ref(&error)).pop().map_or(error, Error::from),
        }
    }

    /// Words errors, which are in the order of their places.
    pub(super) fn diagnose(&self, errors: &[Error]) -> Vec<Diagnostic> {
        let tape = match self.tree {
            _ if errors.is_empty() => return Vec::new(),
            Some(value) => Cow::Borrowed(value.tape()),
            None => match read_document(&mut self.fresh_cursor().reader) {
                Ok(tape) => Cow::Owned(tape),
                Err(_) => return Vec::new(),
            },
        };
        let mut locator = Locator::new(self.source, &tape);
        let word = |error| match describe(error, &mut locator) {
            worded if self.buffering.first_guess().is_some() => worded.note(GUESSED).build(),
            worded => worded.build(),
        };
        errors.iter().map(word).collect()
    }

    pub(super) fn fresh_cursor(&self) -> Cursor<'s> {
        Cursor::new(self.source, self.options.parse)
    }

    /// The value of `@ value`, if `node` is the root and starts with that entry. Otherwise the
    /// cursor has moved on, and the caller can only fail.
    #[cold]
    pub(super) fn unwrap_root(&mut self, node: &Node) -> Result<Option<Node>, Error> {
        if node.mark & ROOT == 0 {
            return Ok(None);
        }
        let mut open = self.cursor.open(node);
        let first = self.cursor.next_data_entry(&mut open)?;
        let Some(entry) = first.filter(|entry| entry.key.kind == Kind::UnitKey) else {
            return Ok(None);
        };
        if self.cursor.is_streaming() {
            self.root.unchecked = Some(open);
        } else {
            let position = self.cursor.position;
            self.check_no_more_entries(open)?;
            self.cursor.position = position;
        }
        self.root.unwrapped = Some(entry.value);
        Ok(Some(entry.value))
    }

    fn check_no_more_entries(&mut self, mut open: Open) -> Result<(), Error> {
        if let Some(entry) = self.cursor.next_data_entry(&mut open)? {
            let message = "the document is one value, so `@` must be its only key";
            let error = Error::worded(Code::TypeMismatch, message, "remove this entry");
            self.root.extra_entry = Some(error.at(&entry.key));
        }
        Ok(())
    }

    /// Looks ahead, without moving, for whether `node` is the root and its only entry is
    /// `@ value`, with a value of a kind that `accepts`.
    #[cold]
    pub(super) fn is_wrapped(&mut self, node: &Node, accepts: fn(Kind) -> bool) -> bool {
        let look = |cursor: &mut Cursor<'_>| {
            let mut open = cursor.open(node);
            let first = cursor.next_data_entry(&mut open).ok()??;
            let is_wrapper = first.key.kind == Kind::UnitKey && accepts(first.value.kind);
            Some(is_wrapper && cursor.next_data_entry(&mut open).ok()?.is_none())
        };
        let found = if node.mark & ROOT == 0 {
            None
        } else if self.cursor.is_streaming() {
            let mut cursor = self.fresh_cursor();
            cursor.reader.open_root().ok().and_then(|_| look(&mut cursor))
        } else {
            let position = self.cursor.position;
            let found = look(&mut self.cursor);
            self.cursor.position = position;
            found
        };
        found.unwrap_or(false)
    }
}
