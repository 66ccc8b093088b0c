//! Edits of lists, tuples and sets.

use foldhash::HashMap;
use styx_tree::{Sequence, Value, internal::Lifted};

use super::{Rewriter, has_comment};
use crate::{
    Segment,
    patch::{
        align::Alignment,
        ledger::{Doubt, blame, refuse},
        model::{Content, Model},
    },
    ser::{Order, Outcome},
};

impl<'d> Rewriter<'_, 'd> {
    pub(super) fn sequence(&mut self, source: Sequence<'d>, old: &Model, new: &Model) -> Outcome {
        let is_tuple = new.content == Content::Sequence(Order::Tuple);
        if self.strategy.replaces_whole && !self.would_lose(source.into(), old) {
            return self.replace(source.into(), old, new);
        }
        let elements: Vec<_> = source.iter().collect();
        match self.reading.reordering(source, old) {
            None if is_tuple => self.ordered(
                &elements,
                old,
                new,
                Alignment::of_tuple(source.len(), new.children.len()),
            ),
            None => {
                let alignment =
                    Alignment::of_list(&old.children, &new.children, self.reading.hasher);
                self.check_pairs(&alignment, |at| Some(elements[at]), old, new)?;
                self.ordered(&elements, old, new, alignment)
            }
            Some(_) if is_tuple => self.afresh(source, old, new),
            Some(positions) => self.unordered(source, &positions, old, new),
        }
    }

    /// Refuses to guess which new element, if any, an old one with hidden data has become.
    fn check_pairs(
        &mut self,
        alignment: &Alignment,
        source_of: impl Fn(usize) -> Option<Value<'d>>,
        old: &Model,
        new: &Model,
    ) -> Outcome {
        let mut doubtful: Vec<_> = old.children.iter().map(Some).collect();
        let mut has_newcomer = false;
        for (position, child) in new.children.iter().enumerate() {
            match alignment.sure_origin(position) {
                Some(origin) => doubtful[origin] = None,
                None => {
                    has_newcomer = true;
                    self.ledger.add(child);
                }
            }
        }
        let mut doubtful = doubtful.into_iter().enumerate().filter(|_| has_newcomer);
        let hidden = doubtful.find_map(|(at, old)| self.first_hidden(source_of(at)?, old?));
        refuse(hidden, Doubt::Record)
    }

    fn ordered(
        &mut self,
        elements: &[Value<'d>],
        old: &Model,
        new: &Model,
        Alignment { origins, stays, .. }: Alignment,
    ) -> Outcome {
        let mut is_kept = vec![false; elements.len()];
        for (child, origin) in new.children.iter().zip(&origins) {
            if let &Some(at) = origin {
                is_kept[at] = true;
                self.at(Segment::Index(at), |this| {
                    this.value(elements[at], &old.children[at], child)
                })?;
            }
        }
        let mut lifted = HashMap::default();
        for at in (0..stays.len()).rev().filter(|&at| !stays[at]) {
            self.at(Segment::Index(at), |this| {
                if !is_kept[at] {
                    return this.remove(elements[at], &old.children[at]);
                }
                lifted.insert(at, Lifted::take(&mut this.editor, &this.path)?);
                Ok(())
            })?;
        }
        for (position, origin) in origins.into_iter().enumerate() {
            match origin.map(|origin| lifted.remove(&origin)) {
                Some(None) => {}
                Some(Some(element)) => element.put(&mut self.editor, position),
                None => {
                    let value = self.build(&new.children[position])?;
                    self.editor.insert(&self.path, position, value)?;
                }
            }
        }
        Ok(())
    }

    /// Keeps the author's order, since the type chooses its own. `positions` says where each old
    /// child is in the text.
    fn unordered(
        &mut self,
        source: Sequence<'d>,
        positions: &[Option<usize>],
        old: &Model,
        new: &Model,
    ) -> Outcome {
        let elements: Vec<_> = source.iter().collect();
        let alignment = Alignment::of_list(&old.children, &new.children, self.reading.hasher);
        let mut fates = vec![None; old.children.len()];
        let mut added = Vec::new();
        for (position, child) in new.children.iter().enumerate() {
            let equal =
                alignment.origins[position].filter(|&at| old.children[at].digest == child.digest);
            match equal.or(alignment.sure_origin(position)) {
                Some(origin) => fates[origin] = Some(child),
                None => added.push(child),
            }
        }
        let changes = old.children.iter().zip(fates).zip(positions);
        let changes = changes.filter(|((old, new), _)| new.is_none_or(|n| n.digest != old.digest));
        let changes = changes.map(|((old, new), &at)| Some((at?, old, new)));
        let Some(mut changes) = changes.collect::<Option<Vec<_>>>() else {
            return self.afresh(source, old, new);
        };
        self.check_pairs(&alignment, |at| Some(elements[positions[at]?]), old, new)?;
        for child in added {
            let value = self.build(child)?;
            self.editor.push(&self.path, value)?;
        }
        changes.sort_unstable_by_key(|&(at, ..)| std::cmp::Reverse(at));
        changes.into_iter().try_for_each(|(at, old, new)| {
            self.at(Segment::Index(at), |this| match new {
                Some(new) => this.value(elements[at], old, new),
                None => this.remove(elements[at], old),
            })
        })
    }

    /// The last resort, when the element to edit cannot be found in the text.
    fn afresh(&mut self, source: Sequence<'d>, old: &Model, new: &Model) -> Outcome {
        if has_comment(&Value::from(source).into()) {
            let why = "this sequence must be written afresh, which would lose its comments";
            let help =
                "make the change in the text with `Document::edit`, or move the comments out";
            return Err(blame(source.into(), why.to_owned(), help));
        }
        self.replace(source.into(), old, new)
    }
}
