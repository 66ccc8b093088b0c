//! Saves a value back into the text that it came from.
//!
//! The text is bound and serialized, and that model is compared with the new value's. So equal
//! meaning is whatever the type says it is. Serde tells nothing of defaults or aliases, so they
//! are found by trial, and every result is bound again before it is trusted.
//!
//! That last check cannot see hidden data: what the text holds and the model does not show, such
//! as unknown keys and `skip_serializing` fields. `reading` finds it, `align` says which records
//! are surely the same, and `ledger` refuses an edit that would have to guess where it belongs.

mod align;
mod assume;
mod compare;
mod identity;
mod ledger;
mod model;
mod probe;
mod reading;
mod rewrite;

use std::hash::RandomState;

use foldhash::HashSet;
use serde::{Serialize, de::DeserializeOwned};
use styx_parse::internal::DiagnosticBuilder;
use styx_tree::Document;

use crate::{Code, Diagnostic, Error, KeyPath, Options, WriteOptions};
use compare::{find_defaults, first_difference};
use model::Model;
use probe::Prober;
use reading::Reading;
use rewrite::{Rewriter, Strategy};

/// The most trials of one kind. Each costs an edit and a bind of the text.
const MOST_TRIALS: usize = 200;
/// A later round mends what only binding shows: a `None` whose default is `Some`, for one.
const ROUNDS: usize = 4;
/// In the order in which they are tried.
const STRATEGIES: [Strategy; 5] = [
    Strategy { probes: false, is_portable: false, replaces_whole: false },
    Strategy { probes: true, is_portable: false, replaces_whole: false },
    Strategy { probes: true, is_portable: true, replaces_whole: false },
    Strategy { probes: true, is_portable: false, replaces_whole: true },
    Strategy { probes: true, is_portable: true, replaces_whole: true },
];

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
///
/// # Text that the type does not serialize
///
/// A `skip_serializing` field, or an unknown key when lenient, stays with its record. If that
/// record may as well have been replaced as renamed, the error is `unrepresentable`.
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct User {
///     name: String,
///     #[serde(skip_serializing)]
///     token: String,
/// }
///
/// let source = "@ ({name a, token A} {name b, token B})";
/// let mut users: Vec<User> = styx_bind::from_str(source)?;
/// users.remove(0);
/// assert_eq!(styx_bind::patch(source, &users)?, "@ ({name b, token B})");
///
/// users[0].name = "c".into();
/// let error = styx_bind::patch(source, &users).unwrap_err();
/// assert_eq!(error.code(), styx_bind::Code::Unrepresentable);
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
        let hasher = &RandomState::new();
        let new = Model::of(value, hasher, self.parse)?;
        let read = &|text: &Document| Model::of(&self.from_tree::<T>(text)?, hasher, self.parse);
        let document = Document::parse_with(source, self.parse)?;
        let old = read(&document)?;
        if old.digest == new.digest {
            return Ok(source.to_owned());
        }
        let digest = |text: &Document| read(text).ok().map(|model| model.digest);
        let patcher = Patcher { options: self, hasher, read, prober: Prober::new(&digest), new };
        let attempt = |strategy| patcher.patch(&document, &old, strategy);
        // An error is not trusted until the type has been probed. Then one with a place says most.
        let [plain, probing, others @ ..] = STRATEGIES;
        let mut result = attempt(plain).or_else(|_| attempt(probing));
        for strategy in others {
            result = result.or_else(|error| {
                let is_better = |later: &Error| error.span().is_none() && later.span().is_some();
                attempt(strategy)
                    .map_err(|later| if is_better(&later) { later } else { error.clone() })
            });
        }
        Ok(result?.to_string())
    }
}

struct Patcher<'a> {
    options: Options,
    hasher: &'a RandomState,
    read: &'a dyn Fn(&Document) -> Result<Model, Error>,
    prober: Prober<'a>,
    new: Model,
}

/// An edited document, what it is read as, and the role and id of each field that it gained.
struct Round {
    document: Document,
    read: Model,
    added: Vec<(u64, usize)>,
}

impl Patcher<'_> {
    fn patch(&self, source: &Document, old: &Model, strategy: Strategy) -> Result<Document, Error> {
        let full = self.round(source, old, strategy, &HashSet::default())?;
        let mut by_role: Vec<(u64, HashSet<usize>)> = Vec::new();
        for &(role, id) in &full.added {
            match by_role.iter().position(|known| known.0 == role) {
                Some(known) => _ = by_role[known].1.insert(id),
                None if by_role.len() < MOST_TRIALS => {
                    by_role.push((role, HashSet::from_iter([id])))
                }
                None => {}
            }
        }
        let full = self.settle(full, strategy)?;
        let mut defaults = HashSet::default();
        for (_, omitted) in &by_role {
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
        let prober = strategy.probes.then_some(&self.prober);
        let reading =
            Reading { options: self.options, hasher: self.hasher, digest: old.digest, prober };
        let (document, added) =
            Rewriter::run(source, [old, &self.new], reading, strategy, omitted)?;
        let read = (self.read)(&document).map_err(|error| {
            unrepresentable(error.path().clone(), &format!("reading it fails: {}", error.message()))
        })?;
        Ok(Round { document, read, added })
    }

    /// Edits until the document reads as the new value.
    fn settle(&self, mut round: Round, strategy: Strategy) -> Result<Document, Error> {
        for _ in 1..ROUNDS {
            if round.read.digest != self.new.digest {
                let next = self.round(&round.document, &round.read, strategy, &HashSet::default());
                round = next.map_err(without_place)?;
            }
        }
        match first_difference(&round.read, &self.new) {
            Some(path) => Err(unrepresentable(path, "it is read as another value").into()),
            None => Ok(round.document),
        }
    }
}

/// The place of an error in a later round is in text that the caller has never seen.
fn without_place(error: Error) -> Diagnostic {
    let bare = DiagnosticBuilder::new(error.code(), error.message()).path(error.path().clone());
    error.help().into_iter().fold(bare, DiagnosticBuilder::help).build()
}

fn unrepresentable(path: KeyPath, why: &str) -> Diagnostic {
    DiagnosticBuilder::new(Code::Unrepresentable, format!("the value cannot be saved, since {why}"))
        .path(path)
        .help(
            "check that the type's `Deserialize` accepts what its `Serialize` gives, and that the \
             change leaves behind no key that it does not serialize",
        )
        .build()
}
