//! What needs the whole graph: refusing cycles, routing keys to fields, and indexing unions.

use std::sync::Arc;

use styx_parse::internal::{DiagnosticBuilder, excerpt};

use super::{Compiler, invalid};
use crate::{
    Code,
    schema::{
        form::Forms,
        model::{
            ANY, Absence, Field, Model, Names, Object, OneOf, Shape, Tag, TypeId, Union, Wrapper,
        },
    },
};

/// How many types may stand for one another before one takes input.
const LONGEST_CHAIN: usize = 256;
/// How many keys flattened fields and unions may repeat in all.
const MOST_ROUTES: usize = 2_000_000;

#[derive(Clone, Copy)]
enum Mark {
    New,
    Open,
    /// The length of the longest chain from here.
    Done(usize),
}

/// The types that `ty` hands its own value to.
fn delegates(model: &Model, ty: TypeId) -> Vec<TypeId> {
    match &model[ty] {
        Shape::Wrapper(_, inner) => vec![*inner],
        Shape::OneOf(one_of) => vec![one_of.base],
        Shape::Union(union) => union.alternatives.clone(),
        Shape::Object(object) => {
            object.fields.iter().filter(|field| field.is_flattened).map(|field| field.ty).collect()
        }
        _ => Vec::new(),
    }
}

/// What a type can be used for.
#[derive(Clone, Copy, Default)]
struct Uses {
    as_flattened: bool,
    as_key: bool,
    /// What its values are written as.
    forms: Forms,
}

impl Compiler<'_> {
    /// Gives whether the types are sound enough to check defaults against.
    pub(super) fn link(&mut self) -> bool {
        let Some(order) = self.sort_types() else { return false };
        let mut uses = vec![Uses::default(); self.model.types.len()];
        let (mut routes, errors) = (0, self.errors.len());
        for &ty in &order {
            uses[ty] = self.uses_of(ty, &uses);
            let mut shape = std::mem::replace(&mut self.model.types[ty].shape, Shape::Any);
            let absences = self.absences(&shape);
            match &mut shape {
                Shape::Object(object) => self.route(object, absences, &uses, &mut routes),
                Shape::Union(union) => self.index(union, &uses, &mut routes),
                Shape::OneOf(one_of) => self.read_values(ty, one_of),
                _ => {}
            }
            self.model.types[ty].shape = shape;
            if routes > MOST_ROUTES {
                let message = format!("flattened fields and unions repeat over {MOST_ROUTES} keys");
                let error = DiagnosticBuilder::new(Code::TooComplex, message);
                self.report(self.model.types[ty].origin, |_| error.help("nest some of them"));
                return false;
            }
        }
        order.into_iter().for_each(|ty| self.check_use(ty, &uses));
        self.errors.len() == errors
    }

    /// Orders the types so that each follows its delegates, or reports why that cannot be done.
    pub(super) fn sort_types(&mut self) -> Option<Vec<TypeId>> {
        if self.errors.iter().any(|error| matches!(error.code(), Code::SchemaCycle | Code::TooDeep))
        {
            return None;
        }
        let mut marks = vec![Mark::New; self.model.types.len()];
        let (mut order, errors) = (Vec::new(), self.errors.len());
        for ty in 0..marks.len() {
            if self.visit(ty, 0, &mut marks, &mut order).is_none() {
                let message = format!("over {LONGEST_CHAIN} types in a row stand for one another");
                let error = DiagnosticBuilder::new(Code::TooDeep, message);
                let help = "refer to the last of them directly";
                self.report(self.model.types[ty].origin, |_| error.help(help));
                break;
            }
        }
        (self.errors.len() == errors).then_some(order)
    }

    /// Gives the length of the longest chain from `ty`, unless it is too long.
    fn visit(
        &mut self,
        ty: TypeId,
        depth: usize,
        marks: &mut [Mark],
        order: &mut Vec<TypeId>,
    ) -> Option<usize> {
        match marks[ty] {
            Mark::Done(length) => return Some(length),
            Mark::Open => {
                self.report(self.model.types[ty].origin, |compiler| {
                    let name = compiler.model.spell(ty);
                    let message = format!("`{name}` refers to itself without taking any input");
                    DiagnosticBuilder::new(Code::SchemaCycle, message).help(
                        "a type can recur only inside a field, a sequence, a map or a variant",
                    )
                });
                marks[ty] = Mark::Done(0);
                return Some(0);
            }
            Mark::New if depth > LONGEST_CHAIN => return None,
            Mark::New => marks[ty] = Mark::Open,
        }
        let mut length = 0;
        for delegate in delegates(&self.model, ty) {
            length = length.max(1 + self.visit(delegate, depth + 1, marks, order)?);
        }
        marks[ty] = Mark::Done(length);
        order.push(ty);
        (length <= LONGEST_CHAIN).then_some(length)
    }

    fn uses_of(&self, ty: TypeId, uses: &[Uses]) -> Uses {
        let forms = self.forms_of(ty, uses);
        let (as_flattened, as_key) = match &self.model[ty] {
            Shape::Wrapper(_, inner) => return Uses { forms, ..uses[*inner] },
            Shape::Union(union) => {
                let all = || union.alternatives.iter().map(|&alternative| uses[alternative]);
                (all().all(|uses| uses.as_flattened), all().all(|uses| uses.as_key))
            }
            Shape::Any | Shape::Enum(_) => (true, true),
            Shape::Object(_) => (true, false),
            Shape::Never | Shape::Scalar(_) | Shape::Literal(_) | Shape::OneOf(_) => (false, true),
            Shape::Unit | Shape::Sequence(_) | Shape::Tuple(_) => (false, false),
        };
        Uses { as_flattened, as_key, forms }
    }

    fn forms_of(&self, ty: TypeId, uses: &[Uses]) -> Forms {
        let own = match &self.model[ty] {
            Shape::Any => Forms::ALL,
            Shape::Unit | Shape::Wrapper(Wrapper::Optional, _) => Forms::UNIT,
            Shape::Scalar(scalar) => scalar.grammar.family.forms(),
            Shape::Literal(_) => Forms::TEXT,
            Shape::Sequence(_) | Shape::Tuple(_) => Forms::SEQUENCE,
            Shape::Object(_) | Shape::Enum(_) => return Forms::OBJECT,
            Shape::Never | Shape::OneOf(_) | Shape::Union(_) | Shape::Wrapper(..) => Forms::NONE,
        };
        delegates(&self.model, ty).into_iter().map(|it| uses[it].forms).fold(own, Forms::or)
    }

    fn check_use(&mut self, ty: TypeId, uses: &[Uses]) {
        let (culprit, message, help) = match &self.model[ty] {
            Shape::Wrapper(Wrapper::Flatten, inner) if !uses[*inner].as_flattened => (
                *inner,
                "cannot be flattened",
                "flatten an object, a map, an enum or a union of them",
            ),
            Shape::Wrapper(Wrapper::Named(_), inner)
                if self.is_flatten(*inner) && self.is_used(ty) =>
            {
                let help = "flatten it where it is used: `key @flatten(@Name)`";
                let origin = self.model.types[*inner].origin;
                return self.report(origin, |_| invalid("only a field can be flattened", help));
            }
            Shape::Wrapper(Wrapper::With(rules), inner) => {
                return self.check_rules(&rules.clone(), *inner);
            }
            Shape::Object(object) => {
                let patterned = object.patterned.iter().map(|&(key, _)| key);
                let mut keys = patterned.chain(object.rest.and_then(|rest| rest.key));
                let Some(key) = keys.find(|&key| !uses[key].as_key) else { return };
                (key, "cannot be the type of a key", "keys are scalars, or names of variants")
            }
            _ => return,
        };
        self.report(self.model.types[ty].origin, |compiler| {
            invalid(format!("`{}` {message}", compiler.model.spell(culprit)), help)
        });
    }

    fn absences(&self, shape: &Shape) -> Vec<Absence> {
        let absence = |field: &Field| {
            let mut wrappers = self.model.wrappers(field.ty);
            match wrappers.find(|(_, wrapper)| matches!(wrapper, Wrapper::Default(_))) {
                Some((default, _)) => Absence::Filled(default),
                None if self.model.is_optional(field.ty) => Absence::Allowed,
                None if matches!(self.model[field.ty], Shape::Never) => Absence::Allowed,
                None => Absence::Refused,
            }
        };
        if let Shape::Object(object) = shape {
            object.fields.iter().map(absence).collect()
        } else {
            Vec::new()
        }
    }

    fn route(
        &mut self,
        object: &mut Object,
        absences: Vec<Absence>,
        uses: &[Uses],
        routes: &mut usize,
    ) {
        for (position, absence) in absences.into_iter().enumerate() {
            object.fields[position].absence = absence;
            let field = &object.fields[position];
            let (names, is_open) = match field.is_flattened {
                true if !uses[field.ty].as_flattened || *routes > MOST_ROUTES => continue,
                true => self.model.keys(field.ty),
                false => (vec![Arc::clone(&field.name)], false),
            };
            if field.is_flattened {
                *routes += names.len();
                object.flattened.push(position);
            }
            let mut collision = None;
            for name in names {
                let first = *object.routes.entry(Arc::clone(&name)).or_insert(position);
                if first != position {
                    collision.get_or_insert((format!("the key `{}`", excerpt(&name)), Some(first)));
                }
            }
            if is_open && object.is_open() {
                collision.get_or_insert(("all other keys".to_owned(), object.open_field));
            } else if is_open {
                object.open_field = Some(position);
            }
            if let Some((what, first)) = collision {
                self.report_collision(&what, first.map(|first| &object.fields[first]), field);
            }
        }
    }

    fn report_collision(&mut self, what: &str, first: Option<&Field>, second: &Field) {
        let name = first.map_or("@".to_owned(), |first| excerpt(&first.name));
        let message = format!("`{name}` and `{}` both take {what}", excerpt(&second.name));
        let error = invalid(message, "rename the key in one of them, or do not flatten");
        self.report(second.origin, |compiler| match first {
            Some(first) => error.related("first taken", compiler.model.location(first.origin)),
            None => error,
        });
    }

    fn index(&mut self, union: &mut Union, uses: &[Uses], routes: &mut usize) {
        if let Some(forms) = &mut union.forms {
            // `@any` takes what the others leave.
            let own =
                |&ty: &TypeId| (!matches!(self.model[ty], Shape::Any)).then_some(uses[ty].forms);
            let left =
                union.alternatives.iter().filter_map(own).fold(Forms::NONE, Forms::or).others();
            *forms = union.alternatives.iter().map(|ty| own(ty).unwrap_or(left)).collect();
        }
        let words = union.alternatives.len().div_ceil(64);
        union.open = vec![0; words].into();
        for (position, &alternative) in union.alternatives.iter().enumerate() {
            let (names, is_open) = self.model.keys(alternative);
            *routes += names.len() * words.div_ceil(8);
            if *routes > MOST_ROUTES {
                return;
            }
            for name in names {
                let bits = union.by_key.entry(name).or_insert_with(|| vec![0; words].into());
                bits[position / 64] |= 1 << (position % 64);
            }
            union.open[position / 64] |= u64::from(is_open) << (position % 64);
            union.is_nested |= matches!(self.model[self.model.core(alternative)], Shape::Union(_));
        }
        union.tag = self.find_tag(&union.alternatives);
    }

    fn find_tag(&self, alternatives: &[TypeId]) -> Option<Tag> {
        let model = &self.model;
        let object = |ty: TypeId| match &model[model.core(ty)] {
            Shape::Object(object) if !model.is_optional(ty) => Some(object),
            _ => None,
        };
        let tag_under = |key: &Arc<str>| {
            let mut by_text = Names::default();
            for &alternative in alternatives {
                let object = object(alternative)?;
                let field = &object.fields[*object.routes.get(key)?];
                let Shape::Literal(text) = &model[model.core(field.ty)] else { return None };
                let is_new = by_text.insert(Arc::from(&**text), alternative).is_none();
                (is_new && field.absence == Absence::Refused).then_some(())?;
            }
            Some(Tag { key: Arc::clone(key), alternatives: by_text })
        };
        let [first, _, ..] = alternatives else { return None };
        object(*first)?.routes.keys().find_map(tag_under)
    }

    /// Reads the values of a `@one-of` by its type, so that `0x10` is one of `(16)`.
    fn read_values(&mut self, ty: TypeId, one_of: &mut OneOf) {
        let scalar = match &self.model[self.model.core(one_of.base)] {
            Shape::Scalar(scalar) => scalar,
            Shape::Any => return,
            _ => {
                let message = format!("`{}` is not a scalar type", self.model.spell(one_of.base));
                let help = "write it like `@one-of(@string (red green))`";
                one_of.base = ANY;
                return self.report(self.model.types[ty].origin, |_| invalid(message, help));
            }
        };
        let mut refused = Vec::new();
        for (text, &origin) in &one_of.values {
            match (scalar.grammar.read)(text, false) {
                Ok(reading) if scalar.constraints.iter().all(|(c, _)| c.allows(text, reading)) => {
                    one_of.meanings.extend(reading.meaning());
                }
                _ => refused.push((text, origin)),
            }
        }
        for (text, origin) in refused {
            self.report(origin, |compiler| {
                let base = compiler.model.spell(one_of.base);
                let message = format!("the value `{}` does not match `{base}`", excerpt(text));
                invalid(message, "change the value or the type")
            });
        }
    }
}
