//! Finds the uses of a schema's type, in the open documents and the files around them.

use std::{
    collections::BTreeSet,
    ops::Range,
    path::{Path, PathBuf},
};

use styx_bind::schema::{Builtin, Definition};
use styx_settings::internal::Search;
use styx_tree::{Form, Found, Recovered};

use super::{Document, Reads, Workspace, reads, real_path};
use crate::analysis::{schemas::inline_schema, snippet::is_name};

/// How many files and folders are looked at, in case the workspace is a whole disk.
const MOST_VISITED: usize = 200_000;

#[derive(Default)]
pub(crate) struct Uses {
    /// The real path of a file, and a span in it. The first is the definition.
    pub(crate) places: Vec<(PathBuf, Range<usize>)>,
    /// Why changing these alone could break something.
    obstacle: Option<String>,
    /// The names that are defined beside it.
    neighbours: Vec<String>,
}

impl Workspace {
    pub(crate) fn uses(&self, document: &Document, definition: &Definition) -> Uses {
        let (home, span) = (real_path(Path::new(definition.file())), definition.span());
        let name = definition.name().rsplit('.').next().unwrap_or_default();
        let (loader, options) =
            (self.loader(document, &Reads::default()), self.settings(document).parse_options());
        let mut uses = Uses { places: vec![(home.clone(), span.clone())], ..Uses::default() };
        for path in self.files_around(&home, &mut uses) {
            let open = self.open_at(&path);
            let closed = if open.is_none() { reads::read(&path, options) } else { None };
            let Some(tree) = open.map(|it| self.tree(it)).or(closed.as_ref()) else { continue };
            if path != home && !(tree.source().contains("import") && tree.source().contains(name)) {
                continue;
            }
            let named = open.map_or(&path, |it| &it.path);
            let outline = loader.outline(inline_schema(tree).unwrap_or(tree.into()), named);
            let is_meant =
                |it: &Definition| it.span() == span && real_path(Path::new(it.file())) == home;
            let references = outline.references().filter(|(_, it)| is_meant(it));
            uses.places.extend(references.map(|(span, _)| (path.clone(), span)));
            if path == home {
                uses.neighbours =
                    outline.definitions().iter().map(|it| it.name().to_owned()).collect();
            }
            if outline.definitions().iter().any(is_meant) {
                let obstacle = obstacle(tree, name, (path == home).then_some(span.start));
                uses.obstacle =
                    uses.obstacle.or(obstacle.map(|why| format!("in {}, {why}", path.display())));
            }
        }
        uses
    }

    /// The open documents, the Styx files of the workspace that git does not ignore, and those beside `home`.
    fn files_around(&self, home: &Path, uses: &mut Uses) -> BTreeSet<PathBuf> {
        let mut files: BTreeSet<_> =
            self.documents.values().map(|it| it.real_path.clone()).collect();
        files.insert(home.to_owned());
        let beside = home.parent().map(|folder| (folder, false));
        for (folder, is_deep) in self.folders.iter().map(|it| (it.as_path(), true)).chain(beside) {
            let search =
                Search::run(folder, MOST_VISITED, move |_, is_folder| is_deep || !is_folder);
            files.extend(search.files.iter().map(|path| real_path(path)));
            if search.visited > MOST_VISITED {
                uses.obstacle = Some(format!("{} has too many files to search", folder.display()));
            }
        }
        files
    }
}

/// What hides a use of `name` in a text. `key` is where the text defines it, if it does.
fn obstacle(tree: &Recovered, name: &str, key: Option<usize>) -> Option<&'static str> {
    if tree.invalid_spans().any(|span| tree.source()[span].contains(name)) {
        return Some("a syntax error hides a use of the name; mend it first");
    }
    let Found::Key(key, value) = tree.at_offset(key?)? else { return None };
    let is_touched = key.span().end == value.span().start && !value.source().is_empty();
    let is_repeated = value.form() == Form::Dotted && value.source().contains(name);
    (is_touched || is_repeated)
        .then_some("the type is not written as a name, a space and a value; write it so first")
}

impl Uses {
    /// Why the definition cannot be given `name`.
    pub(crate) fn refusal(&self, definition: &Definition, name: &str) -> Option<String> {
        let is_old = definition.name().rsplit('.').next() == Some(name);
        Some(if !is_name(name) {
            "a type's name starts with a letter or `_`, and goes on with letters, digits, `_` and `-`".to_owned()
        } else if Builtin::all().any(|builtin| builtin.name() == name) {
            format!("`@{name}` is built in")
        } else if !is_old && self.neighbours.iter().any(|it| it.trim_end_matches('?') == name) {
            format!("`{name}` is defined already")
        } else if self.places.len() == 1 && !definition.is_type() {
            "this is a field of the document, and only types can be renamed".to_owned()
        } else if !name.starts_with(char::is_uppercase)
            && !self.places[1..].iter().any(|(path, _)| *path == self.places[0].0)
        {
            "a type that its own file does not use needs a capital, or it would become a field"
                .to_owned()
        } else {
            return self.obstacle.clone();
        })
    }
}
