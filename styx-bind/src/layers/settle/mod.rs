//! Learns from the type how the layers merge, by binding them and reading the errors.
//!
//! That needs no knowledge of the type, so flattened and tagged types and schemas are all served
//! alike. A lesson that its error does not name outright is taken only if it ends that error, and
//! each source's own mistakes stay errors.

mod variants;

use std::sync::Arc;

use styx_tree::Document;

use super::{
    merge::{Lessons, Merger, Node, Rule, are_alike},
    source::{Content, Reading, Sources},
    stack::Stack,
};
use crate::{Code, Diagnostic, Options, Segment, names::folded};

/// Gives the errors of a document.
pub(super) type Judge<'a> = &'a dyn Fn(&Document, Options) -> Vec<Diagnostic>;

struct Settler<'a> {
    sources: &'a Arc<Sources>,
    /// How many of the sources are merged so far.
    count: usize,
    judge: Judge<'a>,
    /// Strict, since lenient binding would skip the later of two variants.
    options: Options,
    lessons: Lessons,
}

/// The merged document, and the options to bind it with.
pub(super) fn settle(
    sources: Arc<Sources>,
    options: Options,
    judge: Judge<'_>,
) -> Result<(Stack, Options), Diagnostic> {
    let list = &sources.list;
    let has_settings = list.iter().any(|it| matches!(it.content, Content::Setting(_)));
    let wide = options.naming(options.naming || has_settings);
    let mut settler = Settler {
        sources: &sources,
        count: 0,
        judge,
        options: wide.lenient(false),
        lessons: Lessons::default(),
    };
    // One layer at a time, so that what a layer replaces is gone before the next one comes.
    for layer in list.chunk_by(|one, next| one.rank == next.rank) {
        settler.count += layer.len();
        let is_lone_document =
            settler.count == 1 && matches!(layer[0].content, Content::Document(_));
        while !is_lone_document && settler.learn() {}
    }
    if wide != options && !options.lenient {
        settler.check_spelling()?;
    }
    Ok((Stack::new(&sources, &settler.tree(&settler.lessons))?, wide))
}

/// The object that a fault is about: its own place, or the one that has its key.
fn object_of(fault: &Diagnostic) -> &[Segment] {
    let path = fault.path().segments();
    match fault.code() {
        Code::MissingField | Code::NoMatch => path,
        _ => &path[..path.len().saturating_sub(1)],
    }
}

impl<'a> Settler<'a> {
    fn tree(&self, lessons: &Lessons) -> Node<'a> {
        Merger::merge(self.sources, lessons, 0..self.count)
    }

    fn faults(&self, tree: &Node<'_>) -> Vec<Diagnostic> {
        Stack::new(self.sources, tree)
            .map_or_else(|error| vec![error], |stack| (self.judge)(&stack.document, self.options))
    }

    /// Binds, and gives whether an error taught something new. Nothing is unlearned, so this ends.
    fn learn(&mut self) -> bool {
        let (tree, mut has_learned) = (self.tree(&self.lessons), false);
        for fault in self.faults(&tree).iter().filter(|it| it.code() != Code::MissingField) {
            has_learned |= self.learn_from(fault, &tree);
        }
        has_learned
    }

    fn learn_from(&mut self, fault: &Diagnostic, tree: &Node<'a>) -> bool {
        let (path, object) = (fault.path().segments(), object_of(fault));
        let is_merged = |path| tree.merged_at(path).is_some();
        // A flattened enum gives the same code in other words, and its object has other keys too.
        let is_enum = fault.code() == Code::InvalidEnum && fault.message().contains("one key");
        if is_enum && is_merged(path) && self.lessons.add(path, [Rule::Enum]) {
            return true;
        } else if fault.code() == Code::DuplicateKey {
            return self.alias(tree, fault).is_some_and(|rule| self.lessons.add(object, [rule]));
        }
        let mut trials = self.rereadings(fault);
        if fault.code() == Code::TypeMismatch && is_merged(path) {
            let mut whole = self.lessons.clone();
            trials.extend(whole.add(path, [Rule::Whole]).then_some(whole));
        }
        let is_same =
            |other: &Diagnostic| other.path() == fault.path() && other.code() != Code::MissingField;
        if let Some(lessons) =
            trials.into_iter().find(|it| !self.faults(&self.tree(it)).iter().any(is_same))
        {
            self.lessons = lessons;
            return true;
        }
        let found = [object, path]
            .into_iter()
            .find_map(|object| Some((object, self.old_keys(tree, object, fault)?)));
        found.is_some_and(|(object, rules)| self.lessons.add(object, rules))
    }

    /// The other readings of the settings that `fault` may be due to.
    fn rereadings(&self, fault: &Diagnostic) -> Vec<Lessons> {
        let (path, code) = (fault.path().segments(), fault.code());
        let (mut each, mut all_as_text) = (Vec::new(), self.lessons.clone());
        for (position, source) in self.sources.list[..self.count].iter().enumerate() {
            let Content::Setting(setting) = &source.content else { continue };
            let mut steps = path.iter().zip(&setting.keys);
            // A choice that fails does not say which value inside it is at fault.
            let is_near = setting.keys.len() == path.len()
                || code == Code::NoMatch && setting.keys.len() > path.len();
            if !is_near || !steps.all(|(step, key)| are_alike(step, &Segment::Key(key.clone()))) {
                continue;
            }
            let current = self.lessons.readings.get(&position).copied().unwrap_or(0);
            for (next, reading) in setting.readings.iter().enumerate().skip(current + 1) {
                let may_help = match reading {
                    Reading::Variant(..) => {
                        code == Code::InvalidEnum || fault.message().contains("expected enum ")
                    }
                    Reading::Bool(_) => fault.message().starts_with("expected a bool"),
                    _ => !matches!(code, Code::UnknownKey | Code::WrongLength),
                };
                if !may_help {
                    continue;
                }
                let mut lessons = self.lessons.clone();
                lessons.readings.insert(position, next);
                each.push(lessons);
                if matches!(reading, Reading::Text(_)) {
                    all_as_text.readings.insert(position, next);
                }
            }
        }
        each.extend((all_as_text.readings != self.lessons.readings).then_some(all_as_text));
        each
    }

    /// Names are matched loosely for the sake of the settings. A document must still spell them right.
    fn check_spelling(&self) -> Result<(), Diagnostic> {
        let documents = (0..self.sources.list.len())
            .filter(|&it| matches!(self.sources.list[it].content, Content::Document(_)));
        let stack =
            Stack::new(self.sources, &Merger::merge(self.sources, &self.lessons, documents))?;
        let is_respelling = |fault: &&Diagnostic| {
            let mut edits = fault.fixes().iter().flat_map(|fix| fix.edits());
            matches!(fault.code(), Code::UnknownKey | Code::UnknownVariant)
                && edits.any(|(span, name)| folded(&stack.document.source()[span]).eq(folded(name)))
        };
        let faults = (self.judge)(&stack.document, self.options.naming(false));
        faults.iter().find(is_respelling).map_or(Ok(()), |fault| Err(stack.trace(fault)))
    }
}
