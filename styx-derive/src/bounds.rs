//! The generics of the implementation. They must ask no more of a user than serde's would.

use serde_derive_internals::{
    ast::{Container, Data, Field, Variant},
    attr,
};
use syn::{
    GenericParam, Generics, Lifetime, Path, TypePath, WherePredicate, parse_quote,
    visit::{self, Visit},
};

pub(crate) struct Bounds {
    pub(crate) generics: Generics,
    /// The lifetime of the input.
    pub(crate) de: Lifetime,
    /// What `generics` asks beyond the type's own declaration.
    pub(crate) predicates: Vec<WherePredicate>,
}

impl Bounds {
    pub(crate) fn of(container: &Container<'_>, styx: &Path) -> Self {
        let fields = container.data.all_fields().filter(|it| !it.attrs.skip_deserializing());
        let borrowed: Vec<_> = fields.flat_map(|field| field.attrs.borrowed_lifetimes()).collect();
        let mut generics = container.generics.clone();
        let de: Lifetime = if borrowed.iter().any(|lifetime| lifetime.ident == "static") {
            parse_quote!('static)
        } else {
            generics.params.insert(0, GenericParam::Lifetime(parse_quote!('de: #(#borrowed)+*)));
            parse_quote!('de)
        };
        let deserialize = parse_quote!(#styx::internal::direct::serde::Deserialize<#de>);
        let predicates = predicates(container, &deserialize);
        generics.make_where_clause().predicates.extend(predicates.iter().cloned());
        Bounds { generics, de, predicates }
    }
}

fn predicates(container: &Container<'_>, deserialize: &Path) -> Vec<WherePredicate> {
    let (variants, fields): (&[Variant<'_>], &[Field<'_>]) = match &container.data {
        Data::Enum(variants) => (variants, &[]),
        Data::Struct(_, fields) => (&[], fields),
    };
    let written = container.data.all_fields().map(|field| field.attrs.de_bound());
    let written = written.chain(variants.iter().map(|variant| variant.attrs.de_bound()));
    let mut predicates: Vec<_> = written.flatten().flatten().cloned().collect();
    if let Some(own) = container.attrs.de_bound() {
        predicates.extend_from_slice(own);
        return predicates;
    }

    let is_derived = |variant: &&Variant<'_>| {
        let attrs = &variant.attrs;
        !attrs.skip_deserializing()
            && attrs.deserialize_with().is_none()
            && attrs.de_bound().is_none()
    };
    let read = variants.iter().filter(is_derived).flat_map(|variant| &variant.fields).chain(fields);
    let read = read.filter(|Field { attrs, .. }| {
        !attrs.skip_deserializing()
            && attrs.deserialize_with().is_none()
            && attrs.de_bound().is_none()
    });
    let is_default = |default: &attr::Default| matches!(default, attr::Default::Default);
    let defaulted = container.data.all_fields().filter(|field| is_default(field.attrs.default()));
    for used in parameters_in(read, container.generics) {
        predicates.push(parse_quote!(#used: #deserialize));
    }
    for used in parameters_in(defaulted, container.generics) {
        predicates.push(parse_quote!(#used: ::core::default::Default));
    }
    if is_default(container.attrs.default()) {
        let (name, (_, arguments, _)) = (&container.ident, container.generics.split_for_impl());
        predicates.push(parse_quote!(#name #arguments: ::core::default::Default));
    }
    predicates
}

/// The type parameters that the fields hold a value of, and the fields such as `T::Item`.
fn parameters_in<'a>(
    fields: impl Iterator<Item = &'a Field<'a>>,
    generics: &Generics,
) -> Vec<TypePath> {
    let mut finder = Finder { generics, found: Vec::new() };
    for field in fields {
        match serde_derive_internals::ungroup(field.ty) {
            syn::Type::Path(whole) if finder.starts_with_parameter(&whole.path) => {
                finder.found.push(whole.clone());
            }
            other => finder.visit_type(other),
        }
    }
    finder.found
}

struct Finder<'a> {
    generics: &'a Generics,
    found: Vec<TypePath>,
}

impl Finder<'_> {
    fn starts_with_parameter(&self, path: &Path) -> bool {
        let first = path.segments.first().filter(|_| path.leading_colon.is_none());
        first.is_some_and(|first| self.generics.type_params().any(|it| it.ident == first.ident))
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_path(&mut self, path: &Path) {
        if path.segments.len() == 1 && self.starts_with_parameter(path) {
            self.found.push(parse_quote!(#path));
        } else if path.segments.last().is_none_or(|last| last.ident != "PhantomData") {
            visit::visit_path(self, path);
        }
    }
}
