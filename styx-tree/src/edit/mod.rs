//! Lossless edits.
//!
//! An editor cuts the containers that edits pass through into items, and each item into spans of
//! text. Edits relink items and swap spans; finishing prints the spans and parses the result.

mod change;
mod clipping;
mod comment;
mod expand;
mod find;
mod layout;
mod merge;
mod moving;
mod notes;
mod order;
mod overlay;
mod print;
mod retain;
mod sort;

use std::fmt;

use styx_parse::internal::Kind;

use crate::{Diagnostic, Document, Segment, ToPath, ValueBuf};
pub use clipping::Clipping;
use comment::Spot;
use find::Reach;
pub(crate) use find::key_fault;
pub use moving::Lifted;
use overlay::Overlay;
pub use sort::Sorting;

type Outcome<T = ()> = Result<T, Diagnostic>;

impl Document {
    /// Makes any number of edits, for the cost of about one parse. If `edits` fails, the document
    /// stays as it was. Afterwards, spans refer to the new text.
    ///
    /// ```
    /// let mut document = styx_tree::parse("db.host h // primary\nlog on\n")?;
    /// document.edit(|editor| {
    ///     editor.set("db.user", "admin")?;
    ///     editor.remove("log")
    /// })?;
    /// assert_eq!(document.to_string(), "db.host h // primary\ndb.user admin\n");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn edit<T>(
        &mut self,
        edits: impl FnOnce(&mut Editor) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let mut editor = self.editor();
        let result = edits(&mut editor)?;
        *self = editor.finish()?;
        Ok(result)
    }

    /// Starts editing a copy. The document can be read meanwhile, and does not change.
    ///
    /// ```
    /// let document = styx_tree::parse("ports (80 443)")?;
    /// let mut editor = document.editor();
    /// for port in document.lookup("ports")?.as_sequence().unwrap() {
    ///     editor.set(port.path(), port.parse::<u16>()? + 8000)?;
    /// }
    /// assert_eq!(editor.finish()?.to_string(), "ports (8080 8443)");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn editor(&self) -> Editor {
        // A broken tree is not edited: every edit is made to an empty one, and `finish` refuses.
        match self.check_valid() {
            Ok(()) => Editor(Overlay::new(self.clone()), None),
            Err(error) => Editor(Overlay::new(Document::empty()), Some(error)),
        }
    }
}

/// Edits in progress, from [`Document::edit`] or [`Document::editor`].
///
/// Bytes outside an edit never change, and new text follows its neighbours' indentation,
/// separators and line ends. An edit that fails changes nothing, so the editor stays usable. Each
/// path refers to the state that earlier edits left. Errors point into the original text.
///
/// The first edit inside a container takes time for each of its children. Later ones do not.
/// Wording an error is slow by comparison, so ask [`contains`](Editor::contains) about paths that
/// are often missing.
#[derive(Clone)]
pub struct Editor(Overlay, Option<Diagnostic>);

impl Editor {
    /// Replaces the value at `path`, or adds it last in its object. Comments beside it stay.
    ///
    /// Missing parents are created, as dotted keys where that is possible. A parent that is unit
    /// becomes an object. A Rust string takes over the quotes of the scalar it replaces.
    ///
    /// ```
    /// let mut document = styx_tree::parse("version \"0.1.0\" // bump me\n")?;
    /// document.edit(|editor| {
    ///     editor.set("version", "0.2.0")?;
    ///     editor.set("tls.port", 443)
    /// })?;
    /// assert_eq!(document.to_string(), "version \"0.2.0\" // bump me\ntls.port 443\n");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn set(&mut self, path: impl ToPath, value: impl Into<ValueBuf>) -> Outcome {
        let (path, value) = (path.to_path()?, value.into());
        let path = path.segments();
        self.0.refuse_root(path)?;
        self.0.check_room(path, path.len(), &value)?;
        let Reach { item, found } = self.0.reach(path);
        if found == path.len() {
            self.0.replace(item, &value);
            return Ok(());
        }
        let is_keys = !path[found..].iter().any(|step| matches!(step, Segment::Index(_)));
        let kind = self.0.kind_of(item);
        if !is_keys || !(kind.is_object() || kind.is_unit()) {
            return Err(self.0.not_found(item, path, found));
        }
        path[found..].iter().try_for_each(|key| self.0.check_key(item, &path[..found], key))?;
        match self.0.open(item) {
            Some(object) => {
                self.0.add(object, self.0.containers[object].len, &path[found..], &value)
            }
            None => self.0.replace(item, &change::nest(&path[found..], &value)),
        }
        Ok(())
    }

    /// Adds an entry to the object at `object`, so that it has `position` among the entries. The
    /// root's path is `""`. It is an error if the key is there already.
    ///
    /// ```
    /// let mut document = styx_tree::parse("pool {min 1, max 9}")?;
    /// document.edit(|editor| editor.insert_entry("pool", 1, "idle", 2))?;
    /// assert_eq!(document.to_string(), "pool {min 1, idle 2, max 9}");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn insert_entry(
        &mut self,
        object: impl ToPath,
        position: usize,
        key: impl ToKey,
        value: impl Into<ValueBuf>,
    ) -> Outcome {
        let (path, key, value) = (object.to_path()?, key.to_key(), value.into());
        let path = path.segments();
        self.0.check_room(path, path.len() + 1, &value)?;
        let object = self.0.find_container(path, Kind::Braced, position)?;
        self.0.check_new_key(object, path, &key)?;
        self.0.add(object, position, &[key], &value);
        Ok(())
    }

    /// Adds an element to the sequence at `sequence`, so that it has `position`.
    ///
    /// ```
    /// let mut document = styx_tree::parse("steps (\n  build\n  // slow\n  ship\n)")?;
    /// document.edit(|editor| editor.insert("steps", 1, "test"))?;
    /// assert_eq!(document.to_string(), "steps (\n  build\n  test\n  // slow\n  ship\n)");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn insert(
        &mut self,
        sequence: impl ToPath,
        position: usize,
        value: impl Into<ValueBuf>,
    ) -> Outcome {
        let (path, value) = (sequence.to_path()?, value.into());
        self.0.check_room(path.segments(), path.segments().len() + 1, &value)?;
        let sequence = self.0.find_container(path.segments(), Kind::Sequence, position)?;
        self.0.add(sequence, position, &[], &value);
        Ok(())
    }

    /// Adds a last element to the sequence at `sequence`. One that is missing or unit is created.
    pub fn push(&mut self, sequence: impl ToPath, value: impl Into<ValueBuf>) -> Outcome {
        let path = sequence.to_path()?;
        let Reach { item, found } = self.0.reach(path.segments());
        if found < path.segments().len() || self.0.kind_of(item).is_unit() {
            return self.set(&*path, ValueBuf::sequence([value]));
        }
        let length = self.0.open(item).map_or(0, |sequence| self.0.containers[sequence].len);
        self.insert(&*path, length, value)
    }

    /// Removes an entry or element, with its doc comment, the comments directly above it and the
    /// one at the end of its line. An object that loses its last entry stays, as `{}`.
    pub fn remove(&mut self, path: impl ToPath) -> Outcome {
        let item = self.0.find_child(path.to_path()?.segments())?;
        self.0.remove(item);
        Ok(())
    }

    /// Gives an entry another key, which no other entry of its object may have.
    ///
    /// ```
    /// let mut document = styx_tree::parse("db.host h\ndb.port 1")?;
    /// document.edit(|editor| editor.rename("db", "main db"))?;
    /// assert_eq!(document.to_string(), "\"main db\".host h\n\"main db\".port 1");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn rename(&mut self, path: impl ToPath, key: impl ToKey) -> Outcome {
        let (path, key) = (path.to_path()?, key.to_key());
        let path = path.segments();
        let item = self.0.find_entry(path, "an element has no key")?;
        if path.last() != Some(&key) {
            self.0.check_new_key(self.0.items[item].owner, &path[..path.len() - 1], &key)?;
            self.0.rename(item, &key);
        }
        Ok(())
    }

    /// Replaces the plain comments directly above an entry or element. Empty text removes them.
    /// Entries that share a line get lines of their own.
    ///
    /// ```
    /// let mut document = styx_tree::parse("port 80\n")?;
    /// document.edit(|editor| {
    ///     editor.set_doc_comment("port", "Where to listen.")?;
    ///     editor.set_comment("port", "Changed for the proxy.")?;
    ///     editor.set_trailing_comment("port", "was 8080")
    /// })?;
    /// assert_eq!(
    ///     document.to_string(),
    ///     "// Changed for the proxy.\n/// Where to listen.\nport 80 // was 8080\n",
    /// );
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn set_comment(&mut self, path: impl ToPath, text: &str) -> Outcome {
        self.0.comment(path.to_path()?.segments(), Spot::Above, text)
    }

    /// Replaces the doc comment of an entry. Empty text removes it.
    pub fn set_doc_comment(&mut self, path: impl ToPath, text: &str) -> Outcome {
        self.0.comment(path.to_path()?.segments(), Spot::Doc, text)
    }

    /// Replaces the comment at the end of the last line of an entry or element. Empty text removes
    /// it. The text must be one line, and a heredoc can have no such comment.
    pub fn set_trailing_comment(&mut self, path: impl ToPath, text: &str) -> Outcome {
        self.0.comment(path.to_path()?.segments(), Spot::Trailing, text)
    }

    /// A copy of the value that `path` has now. The time taken grows with the value's size.
    pub fn get(&mut self, path: impl ToPath) -> Outcome<ValueBuf> {
        let item = self.0.find(path.to_path()?.segments())?;
        Ok(self.0.snapshot(item))
    }

    /// Whether `path` leads to a value now. A malformed path leads to none.
    pub fn contains(&mut self, path: impl ToPath) -> bool {
        path.to_path()
            .is_ok_and(|path| self.0.reach(path.segments()).found == path.segments().len())
    }

    /// The edited document, with the options and encoding of the original. Its spans refer to its
    /// own text. It is an error if that has grown past the size limit.
    pub fn finish(self) -> Outcome<Document> {
        self.1.clone().map_or(Ok(()), Err)?;
        let (options, encoding) = (self.0.store.options, self.0.store.encoding);
        let text = self.0.print_document();
        drop(self);
        Ok(Document { encoding, ..Document::parse_printed(text, options)? })
    }
}

impl fmt::Debug for Editor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Editor").field(&self.0.print_document()).finish()
    }
}

mod sealed {
    pub trait ToKey {
        fn to_key(&self) -> crate::Segment;
    }
}

/// A key to write: the exact text of a scalar key, or a [`Segment`] for a unit or tag key.
pub trait ToKey: sealed::ToKey {}
impl<T: sealed::ToKey + ?Sized> ToKey for T {}

impl sealed::ToKey for str {
    fn to_key(&self) -> Segment {
        Segment::Key(self.to_owned())
    }
}

impl sealed::ToKey for String {
    fn to_key(&self) -> Segment {
        Segment::Key(self.clone())
    }
}

impl sealed::ToKey for Segment {
    fn to_key(&self) -> Segment {
        self.clone()
    }
}

impl<T: sealed::ToKey + ?Sized> sealed::ToKey for &T {
    fn to_key(&self) -> Segment {
        (**self).to_key()
    }
}
