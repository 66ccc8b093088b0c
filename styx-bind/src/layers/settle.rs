//! Learns from the type how the layers merge, by binding them and reading the errors.
//!
//! That needs no knowledge of the type, so flattened and tagged types and schemas are all served
//! alike. A lesson is taken only if it ends its error, and each source's own mistakes stay errors.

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

/// A larger object is a map, and no variant. Each of its keys would cost a binding.
const MOST_FIELDS: usize = 256;

struct Settler<'a> {
    sources: &'a Arc<Sources>,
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
    let has_settings = sources.list.iter().any(|it| matches!(it.content, Content::Setting(_)));
    let wide = options.naming(options.naming || has_settings);
    let mut settler = Settler {
        sources: &sources,
        judge,
        options: wide.lenient(false),
        lessons: Lessons::default(),
    };
    if has_settings || sources.list.len() > 1 {
        while let Some(lessons) =
            settler.faults(&settler.tree()).iter().find_map(|fault| settler.lesson(fault))
        {
            settler.lessons = lessons;
        }
    }
    if wide != options && !options.lenient {
        settler.check_spelling()?;
    }
    Ok((Stack::new(&sources, &settler.tree())?, wide))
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
    fn tree(&self) -> Node<'a> {
        self.tree_with(&self.lessons)
    }

    fn tree_with(&self, lessons: &Lessons) -> Node<'a> {
        Merger::merge(self.sources, lessons, 0..self.sources.list.len())
    }

    fn faults(&self, tree: &Node<'_>) -> Vec<Diagnostic> {
        Stack::new(self.sources, tree)
            .map_or_else(|error| vec![error], |stack| (self.judge)(&stack.document, self.options))
    }

    fn rank(&self, source: usize) -> usize {
        self.sources.list[source].rank
    }

    /// The lessons so far, and one more that ends `fault`. None is ever taken back, so settling ends.
    fn lesson(&self, fault: &Diagnostic) -> Option<Lessons> {
        let ends_it = |lessons: &Lessons| {
            let is_same = |other: &Diagnostic| {
                other.path() == fault.path() && other.code() != Code::MissingField
            };
            !self.faults(&self.tree_with(lessons)).iter().any(is_same)
        };
        let path = fault.path().segments();
        let rule = match fault.code() {
            // The same code is given for a flattened enum, whose object has other keys too.
            Code::InvalidEnum if fault.message().contains("one key") => {
                self.with_rules(path, [Rule::Enum])
            }
            Code::TypeMismatch => self.with_rules(path, [Rule::Whole]).filter(ends_it),
            Code::DuplicateKey => self.with_rules(object_of(fault), [Rule::Fields]),
            _ => None,
        };
        rule.or_else(|| self.rereadings(fault).into_iter().find(ends_it)).or_else(|| {
            [object_of(fault), path]
                .into_iter()
                .find_map(|object| self.with_rules(object, self.outdated_keys(object, fault)?))
        })
    }

    /// The lessons with these rules, if they are new, and sources were merged at `path`.
    fn with_rules(
        &self,
        path: &[Segment],
        rules: impl IntoIterator<Item = Rule>,
    ) -> Option<Lessons> {
        self.tree().merged_at(path)?;
        let mut lessons = self.lessons.clone();
        let known = lessons.rules.entry(path.to_vec()).or_default();
        let new: Vec<_> = rules.into_iter().filter(|rule| !known.contains(rule)).collect();
        known.extend_from_slice(&new);
        (!new.is_empty()).then_some(lessons)
    }

    /// The other readings of the settings that `fault` may be due to.
    fn rereadings(&self, fault: &Diagnostic) -> Vec<Lessons> {
        let (path, code) = (fault.path().segments(), fault.code());
        let (mut each, mut all_as_text) = (Vec::new(), self.lessons.clone());
        for (position, source) in self.sources.list.iter().enumerate() {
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
                    _ => {
                        code != Code::UnknownKey
                            && code != Code::MissingField
                            && code != Code::WrongLength
                    }
                };
                let mut lessons = self.lessons.clone();
                lessons.readings.insert(position, next);
                each.extend(may_help.then_some(lessons));
                if may_help && matches!(reading, Reading::Text(_)) {
                    all_as_text.readings.insert(position, next);
                }
            }
        }
        each.extend((all_as_text.readings != self.lessons.readings).then_some(all_as_text));
        each
    }

    /// The keys of the object at `path` that were right until a later layer chose another variant.
    fn outdated_keys(&self, path: &[Segment], fault: &Diagnostic) -> Option<Vec<Rule>> {
        let mut tree = self.tree();
        let object = tree.merged_at(path).filter(|_| fault.code() != Code::MissingField)?.clone();
        let members = object.members.as_ref().filter(|members| members.len() <= MOST_FIELDS)?;
        let keys = |is_meant: &dyn Fn(&Node<'_>) -> bool| {
            Vec::from_iter(members.iter().filter(|it| is_meant(&it.1.node)).map(|it| it.0))
        };
        let mut ranks: Vec<_> = members
            .values()
            .map(|it| self.rank(it.node.source))
            .filter(|&rank| rank > object.since)
            .collect();
        ranks.sort_unstable();
        ranks.dedup();
        ranks.into_iter().find_map(|cut| {
            let (misfits, left) =
                self.misfits(&tree, path, &keys(&|node| self.rank(node.source) < cut));
            if misfits.is_empty() || !left.is_empty() {
                return None;
            }
            // With the earlier layers on top, their variant is back, and a misspelt key is still wrong.
            let all = 0..self.sources.list.len();
            let earlier = all.clone().filter(|&it| self.rank(it) < cut);
            let before = Merger::merge(self.sources, &self.lessons, all.chain(earlier));
            let (_, left) = self.misfits(&before, path, &keys(&|node| node.since >= cut));
            let was_right = |key: &&Segment| {
                !left.iter().any(|fault| {
                    fault.path().segments().get(path.len()).is_none_or(|it| are_alike(it, key))
                })
            };
            let rules = Vec::from_iter(
                misfits.into_iter().filter(was_right).map(|key| Rule::Outdated(key.clone(), cut)),
            );
            (!rules.is_empty()).then_some(rules)
        })
    }

    /// Which of the `optional` keys the object at `path` cannot have, and its faults without them.
    fn misfits<'k>(
        &self,
        tree: &Node<'_>,
        path: &[Segment],
        optional: &[&'k Segment],
    ) -> (Vec<&'k Segment>, Vec<Diagnostic>) {
        let faults_without = |keys: &[&Segment]| {
            let mut tree = tree.clone();
            if let Some(members) = tree.merged_at(path).and_then(Node::open) {
                members.retain(|key, _| !keys.iter().any(|it| key == *it || are_alike(key, it)));
            }
            let mut faults = self.faults(&tree);
            let is_here = |at: &[Segment]| {
                at.len() == path.len()
                    && at.iter().zip(path).all(|(a, b)| a == b || are_alike(a, b))
            };
            faults.retain(|fault| is_here(object_of(fault)) || is_here(fault.path().segments()));
            faults
        };
        let mut removed = Vec::new();
        for &key in optional {
            removed.push(key);
            let lacks_it = |fault: &Diagnostic| {
                folded(fault.message()).eq(folded(&format!("missing field `{key}`")))
            };
            if faults_without(&removed).iter().any(lacks_it) {
                removed.pop();
            }
        }
        let mut left = faults_without(&removed);
        for key in removed.clone() {
            let fewer: Vec<_> = removed.iter().copied().filter(|it| *it != key).collect();
            if faults_without(&fewer).len() <= left.len() {
                removed = fewer;
            }
        }
        left.retain(|fault| fault.code() != Code::MissingField);
        (removed, left)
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
