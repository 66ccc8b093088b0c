//! Saves a value back into the text that it came from.
//!
//! The text is bound and serialized, and that model is compared with the new value's. So equal
//! meaning is whatever the type says it is. Serde tells nothing of defaults or aliases, so they
//! are found by trial, and every result is bound again before it is trusted.

mod align;
mod compare;
mod model;
mod rewrite;

use std::{hash::RandomState, marker::PhantomData};

use foldhash::HashSet;
use indexmap::IndexMap;
use serde::{Serialize, de::DeserializeOwned};
use styx_parse::internal::DiagnosticBuilder;
use styx_tree::Document;

use crate::{Code, Diagnostic, Error, KeyPath, Options, WriteOptions};
use compare::{find_defaults, first_difference};
use model::Model;
use rewrite::{Rewriter, Strategy};

/// The most fields that are tried for a default. Each costs one edit and one bind of the text.
const MOST_TRIALS: usize = 200;
/// A later round mends what only binding shows: a `None` whose default is `Some`, for one.
const ROUNDS: usize = 3;

/// `source`, with only what differs from `value` rewritten.
///
/// Values are compared by meaning, so `0o644` and `90s` stay as typed. Comments, layout and
/// `@schema` stay, and list items keep their comments when they shift. No field is added that
/// merely has its default. A field that became `None` is set to `@` if it was there.
///
/// `source` must bind as `T`. The result is bound again, and it is an error unless that gives
/// `value`.
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Build {
///     mode: u32,
///     jobs: u8,
///     #[serde(default)]
///     verbose: bool,
/// }
///
/// let source = "mode 0o644 // rw\njobs 2\n";
/// let mut build: Build = styx_bind::from_str(source)?;
/// build.jobs = 4;
/// assert_eq!(styx_bind::patch(source, &build)?, "mode 0o644 // rw\njobs 4\n");
/// # Ok::<(), styx_bind::Error>(())
/// ```
pub fn patch<T: Serialize + DeserializeOwned>(source: &str, value: &T) -> Result<String, Error> {
    Options::new().patch(source, value)
}

impl Options {
    /// [`patch`] with these options. When lenient, keys that the type does not know stay.
    pub fn patch<T: Serialize + DeserializeOwned>(
        self,
        source: &str,
        value: &T,
    ) -> Result<String, Error> {
        // The writer finds what cannot be written, and says where it is.
        WriteOptions::new().compact(true).limits(self.parse).to_string(value)?;
        let hasher = RandomState::new();
        let new = Model::of(value, &hasher, self.parse)?;
        let patcher = Patcher::<T> { options: self, hasher, new, target: PhantomData };
        let document = Document::parse_with(source, self.parse)?;
        let old = patcher.read(&document)?;
        if old.digest == patcher.new.digest {
            return Ok(source.to_owned());
        }
        let attempt = |finds_aliases, replaces_sequences| {
            patcher.patch(&document, &old, Strategy { finds_aliases, replaces_sequences })
        };
        let patched = attempt(false, false).or_else(|error| {
            let others = [(true, false), (false, true), (true, true)];
            others.into_iter().find_map(|(a, b)| attempt(a, b).ok()).ok_or(error)
        })?;
        Ok(patched.to_string())
    }
}

struct Patcher<T> {
    options: Options,
    hasher: RandomState,
    new: Model,
    target: PhantomData<T>,
}

/// An edited document, what it is read as, and the role and id of each field that it gained.
struct Round {
    document: Document,
    read: Model,
    added: Vec<(u64, usize)>,
}

impl<T: Serialize + DeserializeOwned> Patcher<T> {
    fn read(&self, document: &Document) -> Result<Model, Error> {
        Model::of(&self.options.from_tree::<T>(document)?, &self.hasher, self.options.parse)
    }

    fn patch(&self, source: &Document, old: &Model, strategy: Strategy) -> Result<Document, Error> {
        let full = self.round(source, old, strategy, &HashSet::default())?;
        let mut by_role: IndexMap<u64, HashSet<usize>> = IndexMap::new();
        for &(role, id) in &full.added {
            by_role.entry(role).or_default().insert(id);
        }
        let full = self.settle(full, strategy)?;
        let mut defaults = HashSet::default();
        for omitted in by_role.values().take(MOST_TRIALS) {
            if let Ok(trial) = self.round(source, old, strategy, omitted) {
                find_defaults(&trial.read, &self.new, omitted, &mut defaults);
            }
        }
        if defaults.is_empty() {
            return Ok(full);
        }
        let lean = self.round(source, old, strategy, &defaults);
        Ok(lean.and_then(|lean| self.settle(lean, strategy)).unwrap_or(full))
    }

    fn round(
        &self,
        source: &Document,
        old: &Model,
        strategy: Strategy,
        omitted: &HashSet<usize>,
    ) -> Result<Round, Error> {
        let (document, added) =
            Rewriter::run(source, [old, &self.new], self.options, strategy, omitted)?;
        let read = self.read(&document).map_err(|error| {
            unrepresentable(error.path().clone(), &format!("reading it fails: {}", error.message()))
        })?;
        Ok(Round { document, read, added })
    }

    /// Edits until the document reads as the new value.
    fn settle(&self, mut round: Round, strategy: Strategy) -> Result<Document, Error> {
        for _ in 1..ROUNDS {
            if round.read.digest != self.new.digest {
                round = self.round(&round.document, &round.read, strategy, &HashSet::default())?;
            }
        }
        match first_difference(&round.read, &self.new) {
            Some(path) => Err(unrepresentable(path, "it is read as another value").into()),
            None => Ok(round.document),
        }
    }
}

fn unrepresentable(path: KeyPath, why: &str) -> Diagnostic {
    DiagnosticBuilder::new(Code::Unrepresentable, format!("the value cannot be saved, since {why}"))
        .path(path)
        .help("check that the type's `Deserialize` accepts what its `Serialize` gives")
        .build()
}
