//! Follows paths, and makes every check that can refuse an edit before anything changes.

use styx_parse::internal::{DiagnosticBuilder, Kind, excerpt};

use super::{
    Outcome,
    overlay::{Id, Overlay, ROOT, Slot},
};
use crate::{
    Code, Diagnostic, Segment, ValueBuf, lookup,
    read::describe_kind,
    write::{too_deep, too_large},
};

/// How far a path leads: to `item`, after `found` steps.
pub(super) struct Reach {
    pub(super) item: Id,
    pub(super) found: usize,
}

impl Overlay {
    pub(super) fn reach(&mut self, path: &[Segment]) -> Reach {
        let mut item = ROOT;
        for (found, step) in path.iter().enumerate() {
            match self.open(item).and_then(|container| self.child(container, step)) {
                Some(child) => item = child,
                None => return Reach { item, found },
            }
        }
        Reach { item, found: path.len() }
    }

    pub(super) fn find(&mut self, path: &[Segment]) -> Outcome<Id> {
        match self.reach(path) {
            Reach { item, found } if found < path.len() => Err(self.not_found(item, path, found)),
            Reach { item, .. } => Ok(item),
        }
    }

    /// Finds an entry or an element.
    pub(super) fn find_child(&mut self, path: &[Segment]) -> Outcome<Id> {
        self.refuse_root(path)?;
        self.find(path)
    }

    /// Finds an entry. `objection` says why an element will not do.
    pub(super) fn find_entry(&mut self, path: &[Segment], objection: &str) -> Outcome<Id> {
        let item = self.find_child(path)?;
        match self.owner(item).kind {
            Kind::Sequence => Err(self.refuse(item, path, objection, "name an entry of an object")),
            _ => Ok(item),
        }
    }

    /// Finds an object or a sequence, like `wanted`, that can take a child at `position`.
    pub(super) fn find_container(
        &mut self,
        path: &[Segment],
        wanted: Kind,
        position: usize,
    ) -> Outcome<Id> {
        let container = self.find_like(path, wanted, "set the whole value instead")?;
        let (item, length) = (self.containers[container].item, self.containers[container].len);
        if position > length {
            let help = format!("the length is {length}, and positions count from 0");
            let message = format!("position {position} is past the end");
            return Err(self.refuse(item, path, &message, &help));
        }
        Ok(container)
    }

    /// Finds an object or a sequence, like `wanted`. `help` is for a value of another kind.
    pub(super) fn find_like(&mut self, path: &[Segment], wanted: Kind, help: &str) -> Outcome<Id> {
        let item = self.find(path)?;
        let kind = self.kind_of(item);
        self.open(item).filter(|_| kind.is_object() == wanted.is_object()).ok_or_else(|| {
            let message =
                format!("expected {}, found {}", describe_kind(wanted), describe_kind(kind));
            self.blame(item, path, DiagnosticBuilder::new(Code::TypeMismatch, message).help(help))
        })
    }

    pub(super) fn refuse_root(&self, path: &[Segment]) -> Outcome {
        if !path.is_empty() {
            return Ok(());
        }
        Err(DiagnosticBuilder::new(
            Code::InvalidEdit,
            "this edit cannot apply to the whole document",
        )
        .help("name one of its keys")
        .build())
    }

    /// Checks the limits for a value that goes inside `depth` containers, the root included.
    pub(super) fn check_room(&self, path: &[Segment], depth: usize, value: &ValueBuf) -> Outcome {
        let limits = self.store.options;
        self.check_length(path, value.text().len())?;
        match depth - 1 + value.depth() > limits.get_max_depth() {
            true => Err(too_deep(limits).path(path.iter().cloned().collect()).build()),
            false => Ok(()),
        }
    }

    pub(super) fn check_length(&self, path: &[Segment], length: usize) -> Outcome {
        // Spans have 32 bits, and the store keeps replaced text too.
        let is_full = self.store.source.len().saturating_add(length) > u32::MAX as usize / 4 * 3;
        match is_full || length > self.store.options.get_max_size() {
            true => Err(too_large(self.store.options).path(path.iter().cloned().collect()).build()),
            false => Ok(()),
        }
    }

    /// Checks that `key` can be written, so that its text cannot become other syntax.
    pub(super) fn check_key(&self, item: Id, path: &[Segment], key: &Segment) -> Outcome {
        if let Segment::Key(text) = key {
            return self.check_length(path, text.len());
        }
        key_fault(key).map_or(Ok(()), |error| Err(self.blame(item, path, error)))
    }

    pub(super) fn check_new_key(&mut self, object: Id, path: &[Segment], key: &Segment) -> Outcome {
        self.check_key(self.containers[object].item, path, key)?;
        let Some(other) = self.child(object, key) else { return Ok(()) };
        let message = format!("the key `{}` is there already", excerpt(&key.to_string()));
        let error = DiagnosticBuilder::new(Code::DuplicateKey, message);
        Err(self.blame(other, path, error.help("set or remove that entry, or choose another key")))
    }

    #[cold]
    pub(super) fn not_found(&self, item: Id, path: &[Segment], found: usize) -> Diagnostic {
        let value = self.snapshot(item);
        let lookup = lookup::not_found(value.as_value(), &path[found]);
        let error = DiagnosticBuilder::new(lookup.code(), lookup.message());
        self.blame(item, &path[..found], error.help(lookup.help().unwrap_or_default()))
    }

    #[cold]
    pub(super) fn refuse(&self, item: Id, path: &[Segment], why: &str, help: &str) -> Diagnostic {
        self.blame(item, path, DiagnosticBuilder::new(Code::InvalidEdit, why).help(help))
    }

    /// Gives an error its path, and the item's place if the original text has it.
    fn blame(&self, item: Id, path: &[Segment], error: DiagnosticBuilder) -> Diagnostic {
        let span = match self.items[item].value {
            Slot::Tape(position) => self.handle(position).node().span(),
            Slot::Open(container) => self.containers[container].span.range(),
            Slot::Bracket(span) => span.range(),
        };
        let error = error.path(path.iter().cloned().collect());
        match span.end <= self.original_length {
            true => error.at(&self.store.source[..self.original_length], span).build(),
            false => error.build(),
        }
    }
}

/// Why `key` cannot be written as one, if it cannot.
pub(crate) fn key_fault(key: &Segment) -> Option<DiagnosticBuilder> {
    let is_key = match key {
        Segment::Key(_) => true,
        Segment::Tag(spelling) => crate::parse(spelling).is_ok_and(|document| {
            document.root().iter().next().is_some_and(|entry| entry.key().segment() == *key)
        }),
        _ => false,
    };
    (!is_key).then(|| {
        let message = format!("`{}` cannot be a key", excerpt(&key.to_string()));
        DiagnosticBuilder::new(Code::InvalidEdit, message)
            .help("use text, `@`, or a tag such as `@schema`")
    })
}
