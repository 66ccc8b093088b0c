//! The table that tells the binder what the unbuffered copy of the type leaves out.

use proc_macro2::TokenStream;
use quote::quote;
use serde_derive_internals::{
    ast::{Container, Data, Variant},
    attr::TagType,
};

/// Whether serde's derive would buffer the type. If not, there is nothing to improve.
pub(crate) fn is_buffered(container: &Container<'_>) -> bool {
    !matches!(container.attrs.tag(), TagType::External)
        || container.data.all_fields().any(|field| field.attrs.flatten())
        || matches!(&container.data, Data::Enum(all) if all.iter().any(|it| it.attrs.untagged()))
}

/// An expression of the type `Layout`.
pub(crate) fn of(container: &Container<'_>) -> TokenStream {
    let attrs = &container.attrs;
    let variants: &[Variant<'_>] = match &container.data {
        Data::Enum(variants) => variants,
        Data::Struct(..) => &[],
    };
    // Serde numbers only the variants that it reads.
    let variants = (0_u32..).zip(variants.iter().filter(|it| !it.attrs.skip_deserializing()));
    let (untagged, tagged): (Vec<_>, Vec<_>) = variants
        .partition(|(_, variant)| variant.attrs.untagged() || matches!(attrs.tag(), TagType::None));

    let own_name = attrs.name().deserialize_name();
    let first = match (&container.data, attrs.tag()) {
        (Data::Struct(..), TagType::Internal { tag }) => {
            Some(quote!(TaggedStruct(&[#tag], &[#own_name])))
        }
        (Data::Struct(..), _) => Some(quote!(Struct)),
        _ if tagged.is_empty() && !untagged.is_empty() => None,
        (_, TagType::Internal { tag }) => Some(quote!(Internal(&[#tag]))),
        (_, TagType::Adjacent { tag, content }) => Some(quote!(Adjacent(&[#tag, #content]))),
        (_, TagType::External | TagType::None) => Some(quote!(External)),
    };
    let ways = first.into_iter().chain(untagged.iter().map(|(index, variant)| {
        let name = variant.ident.to_string();
        quote!(Untagged(#index, #name))
    }));
    let (indices, names): (Vec<u32>, Vec<_>) = tagged
        .iter()
        .flat_map(|(index, variant)| variant.attrs.aliases().iter().map(move |name| (*index, name)))
        .unzip();
    let other = optional(tagged.iter().find(|(_, it)| it.attrs.other()).map(|(index, _)| index));
    let (name, expecting) = (container.ident.to_string(), optional(attrs.expecting()));
    let denies_unknown_keys = attrs.deny_unknown_fields();
    quote! {
        __direct::Layout {
            name: #name,
            expecting: #expecting,
            ways: &[#(__direct::Way::#ways),*],
            names: &[#(#names),*],
            indices: &[#(#indices),*],
            other: #other,
            denies_unknown_keys: #denies_unknown_keys,
        }
    }
}

fn optional(value: Option<impl quote::ToTokens>) -> TokenStream {
    match value {
        Some(value) => quote!(::core::option::Option::Some(#value)),
        None => quote!(::core::option::Option::None),
    }
}
