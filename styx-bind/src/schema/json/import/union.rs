//! What a union may turn out to be, and the short way to write one.

use foldhash::HashSet;

use super::{Importer, choice::kinds_of, expression::Expression, layers::Kinds};

type Alternative<'j> = (Expression<'j>, Option<&'j str>);

impl<'j> Importer<'j> {
    /// The expressions that a value of `pending` may turn out to match.
    pub(super) fn possibilities(&self, mut pending: Vec<Expression<'j>>) -> Vec<Expression<'j>> {
        let (mut found, mut seen) = (Vec::new(), HashSet::default());
        pending.reverse();
        while let Some(expression) = pending.pop() {
            match &expression {
                Expression::Named(named) if seen.insert(*named) => {
                    pending.push(self.definitions[*named].expression.clone())
                }
                Expression::Named(_) => {}
                Expression::With(_, inner) => pending.push((**inner).clone()),
                Expression::Union(all) => {
                    pending.extend(all.iter().rev().map(|(one, _)| one.clone()))
                }
                Expression::Object(object) => {
                    let flattened = object.fields.iter().filter(|field| field.is_flattened);
                    pending.extend(flattened.map(|field| field.expression.clone()));
                    found.push(expression);
                }
                _ => found.push(expression),
            }
        }
        found
    }

    /// The alternatives for an `@as-written`. Those that take every value of a type come last and
    /// once, and `@any` stands for several of them if no other alternative has their types.
    pub(super) fn shortened(&self, all: &[Alternative<'j>]) -> Vec<Alternative<'j>> {
        let (mut kept, open): (Vec<_>, Vec<_>) =
            all.iter().cloned().partition(|(one, _)| one.takes_all() == Kinds::NONE);
        let possible = self.possibilities(kept.iter().map(|(one, _)| one.clone()).collect());
        let taken = possible.iter().map(kinds_of).fold(Kinds::NONE, Kinds::or);
        let taker = |kind: Kinds| open.iter().find(|(one, _)| one.takes_all().has(kind));
        let left = || Kinds::EACH.into_iter().filter(|&kind| !taken.has(kind));
        let has_any = left().count() > 1 && left().all(|kind| taker(kind).is_some());
        for kind in Kinds::EACH.into_iter().filter(|&kind| taken.has(kind) || !has_any) {
            kept.extend(taker(kind).map(|(_, doc)| (every(kind), *doc)));
        }
        kept.extend(has_any.then_some((Expression::ANY, None)));
        kept
    }
}

/// The type of all values of one of [`Kinds::EACH`].
fn every<'j>(kind: Kinds) -> Expression<'j> {
    let name = match kind {
        Kinds::ARRAY => return Expression::Sequence(Expression::ANY.into()),
        Kinds::OBJECT => return Expression::Map(None, Expression::ANY.into()),
        Kinds::NULL => "@unit",
        Kinds::BOOL => "@bool",
        Kinds::NUMBER => "@number",
        _ => "@string",
    };
    Expression::Leaf(name.into(), kind)
}
