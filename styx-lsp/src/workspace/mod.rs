//! The open documents, and what each depends on. Nothing is worked out until it is asked for.

mod check;
mod reads;
mod references;
mod setup;

use std::{
    cell::{Cell, OnceCell, RefCell},
    collections::{BTreeMap, BTreeSet, HashMap},
    ops::Range,
    path::{Path, PathBuf},
    rc::Rc,
};

use styx_bind::schema::Outline;
use styx_tree::Recovered;

use crate::text::{Text, Unit};
pub(crate) use check::Finding;
use reads::Reads;
pub(crate) use reads::real_path;
use setup::{Applied, Setup};

#[derive(Default)]
pub(crate) struct Workspace {
    /// By URI.
    documents: BTreeMap<String, Document>,
    pub(crate) folders: Vec<PathBuf>,
    pub(crate) unit: Unit,
    /// The texts of the closed files that answers have pointed into.
    closed: RefCell<HashMap<PathBuf, Option<Rc<Text>>>>,
    /// The real path of each such file, which takes several system calls to find.
    real_paths: RefCell<HashMap<PathBuf, PathBuf>>,
    /// Whether a document may have begun or ceased to use another as its schema.
    have_uses_changed: Cell<bool>,
}

pub(crate) struct Document {
    pub(crate) uri: String,
    pub(crate) version: i32,
    /// A document that is no file has a made-up name in the workspace's folder.
    pub(crate) path: PathBuf,
    real_path: PathBuf,
    pub(crate) text: Text,
    /// The documents that had it for a schema or an import when they were last checked, open or not.
    users: BTreeSet<String>,
    setup: OnceCell<Setup>,
    applied: RefCell<Applied>,
    analysed: Analysed,
}

/// All that an edit outdates.
#[derive(Default)]
struct Analysed {
    tree: OnceCell<Recovered>,
    outline: OnceCell<Option<Outline>>,
    imports: Reads,
    findings: OnceCell<Vec<Finding>>,
    is_published: Cell<bool>,
}

impl Document {
    fn has_read(&self, is_meant: impl Fn(&Reads) -> bool) -> bool {
        self.setup.get().is_some_and(|setup| is_meant(&setup.reads))
            || self.has_read_schema(is_meant)
    }

    fn has_read_schema(&self, is_meant: impl Fn(&Reads) -> bool) -> bool {
        is_meant(&self.applied.borrow().reads) || is_meant(&self.analysed.imports)
    }

    fn start_over(&mut self) {
        self.setup.take();
        self.applied.get_mut().is_current = false;
        self.analysed = Analysed::default();
    }
}

impl Workspace {
    pub(crate) fn get(&self, uri: &str) -> Option<&Document> {
        self.documents.get(uri)
    }

    /// The open document that is the file at `real_path`.
    pub(crate) fn open_at(&self, real_path: &Path) -> Option<&Document> {
        self.documents.values().find(|document| document.real_path == real_path)
    }

    pub(crate) fn open(&mut self, uri: String, path: PathBuf, version: i32, source: String) {
        let real_path = real_path(&path);
        self.outdate_readers_of(&real_path);
        let document = Document {
            uri: uri.clone(),
            version,
            path,
            real_path,
            text: Text::new(source, self.unit),
            users: BTreeSet::new(),
            setup: OnceCell::new(),
            applied: RefCell::default(),
            analysed: Analysed::default(),
        };
        self.documents.insert(uri, document);
        self.have_uses_changed.set(true);
    }

    /// Puts `new` in place of the span that `locate` finds, and gives whether the document is open.
    pub(crate) fn edit(
        &mut self,
        uri: &str,
        version: i32,
        locate: impl FnOnce(&Text) -> Range<usize>,
        new: &str,
    ) -> bool {
        let Some(document) = self.documents.get_mut(uri) else { return false };
        document.text.replace(locate(&document.text), new);
        (document.version, document.analysed) = (version, Analysed::default());
        let real_path = document.real_path.clone();
        self.outdate_readers_of(&real_path);
        true
    }

    pub(crate) fn close(&mut self, uri: &str) {
        if let Some(document) = self.documents.remove(uri) {
            self.outdate_readers_of(&document.real_path);
            self.closed.take();
            self.have_uses_changed.set(true);
        }
    }

    fn outdate_readers_of(&mut self, real_path: &Path) {
        let readers =
            self.documents.values_mut().filter(|it| it.has_read(|reads| reads.has(real_path)));
        readers.for_each(Document::start_over);
    }

    /// Outdates the documents whose schemas or settings have changed on disk.
    pub(crate) fn check_files(&mut self) {
        self.closed.take();
        self.real_paths.take();
        let readers =
            self.documents.values_mut().filter(|it| it.has_read(Reads::have_changed_on_disk));
        readers.for_each(Document::start_over);
    }

    /// A document whose diagnostics have not been sent since it was outdated. The smallest is first.
    pub(crate) fn next_to_publish(&mut self) -> Option<String> {
        if self.have_uses_changed.take() {
            self.find_uses();
        }
        let waiting = self.documents.values().filter(|it| !it.analysed.is_published.get());
        let next = waiting.min_by_key(|it| it.text.source().len())?;
        next.analysed.is_published.set(true);
        Some(next.uri.clone())
    }

    fn find_uses(&mut self) {
        let users_of = |used: &Document| {
            let mut users = used.users.clone();
            for other in self.documents.values().filter(|it| it.uri != used.uri) {
                if other.has_read_schema(|reads| reads.has(&used.real_path)) {
                    users.insert(other.uri.clone());
                } else if other.analysed.findings.get().is_some() {
                    users.remove(&other.uri);
                }
            }
            users
        };
        let all: Vec<_> = self.documents.values().map(users_of).collect();
        for (document, users) in self.documents.values_mut().zip(all) {
            if users.is_empty() != document.users.is_empty() {
                document.analysed = Analysed::default();
            }
            document.users = users;
        }
    }

    pub(crate) fn tree<'a>(&self, document: &'a Document) -> &'a Recovered {
        let parse = || {
            Recovered::parse_with(
                document.text.source().as_str(),
                self.settings(document).parse_options(),
            )
        };
        document.analysed.tree.get_or_init(parse)
    }

    /// The real path of a file that a diagnostic names. A built-in schema has none.
    pub(crate) fn resolve(&self, path: &Path) -> Option<PathBuf> {
        let mut known = self.real_paths.borrow_mut();
        path.is_absolute()
            .then(|| known.entry(path.to_owned()).or_insert_with(|| real_path(path)).clone())
    }

    /// The text of a file that is not open.
    pub(crate) fn closed_text(&self, real_path: &Path) -> Option<Rc<Text>> {
        let read = || Some(Rc::new(Text::from_disk(reads::read_text(real_path)?, self.unit)));
        self.closed.borrow_mut().entry(real_path.to_owned()).or_insert_with(read).clone()
    }
}
