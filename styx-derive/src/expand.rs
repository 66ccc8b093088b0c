//! Puts the implementation of `Deserialize` together.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use serde_derive_internals::{Ctxt, Derive, ast::Container, replace_receiver};
use syn::{DeriveInput, Error, Ident, Path, Token, punctuated::Punctuated};

use crate::{bounds::Bounds, copies::Copies, layout, unsupported};

pub(crate) fn implement(mut item: DeriveInput) -> syn::Result<TokenStream> {
    let (styx, derive) = paths_from_attribute(&item)?;
    replace_receiver(&mut item);
    let errors = Ctxt::new();
    unsupported::check(&errors, &item);
    let private = Ident::new("__private", Span::call_site());
    let container = Container::from_ast(&errors, &item, Derive::Deserialize, &private);
    errors.check()?;
    let Some(container) = container else { return Ok(TokenStream::new()) };

    let Bounds { generics, de, predicates } = Bounds::of(&container, &styx);
    let copies =
        Copies { container: &container, styx: &styx, derive: &derive, predicates: &predicates };
    let (plain, unbuffered, layout) = (copies.plain(), copies.unbuffered(), layout::of(&container));
    let (name, (_, arguments, _)) = (&item.ident, item.generics.split_for_impl());
    let (turbofish, (parameters, _, where_clause)) =
        (arguments.as_turbofish(), generics.split_for_impl());
    let read = match layout::is_buffered(&container) {
        true => quote!(__direct::deserialize),
        false => quote!(<Self as __direct::Marked<#de>>::plain),
    };
    let signature = quote! {
        <__D: __direct::serde::Deserializer<#de>>(__deserializer: __D)
            -> ::core::result::Result<Self, __D::Error>
    };
    Ok(quote! {
        #[allow(deprecated, dead_code, non_camel_case_types, non_snake_case, clippy::all)]
        const _: () = {
            use #styx::internal::direct as __direct;

            #plain
            #unbuffered

            #[automatically_derived]
            impl #parameters __direct::Marked<#de> for #name #arguments #where_clause {
                const LAYOUT: &'static __direct::Layout = &#layout;

                #[inline]
                fn plain #signature {
                    __Plain #turbofish::deserialize(__deserializer)
                }

                #[inline]
                fn unbuffered #signature {
                    __Unbuffered #turbofish::deserialize(__deserializer)
                }
            }

            #[automatically_derived]
            impl #parameters __direct::serde::Deserialize<#de> for #name #arguments #where_clause {
                #[inline]
                fn deserialize #signature {
                    #read(__deserializer)
                }
            }
        };
    })
}

/// The path of `styx_bind`, and that of serde's derive as the user wrote it.
fn paths_from_attribute(item: &DeriveInput) -> syn::Result<(Path, Path)> {
    let misused = || Error::new(Span::call_site(), "use `#[styx_bind::direct]` instead");
    let attribute = item.attrs.iter().find(|it| it.path().is_ident("styx_crate"));
    let parser = Punctuated::<Path, Token![,]>::parse_terminated;
    let mut paths = attribute.ok_or_else(misused)?.parse_args_with(parser)?.into_iter();
    paths.next().zip(paths.next()).ok_or_else(misused)
}
