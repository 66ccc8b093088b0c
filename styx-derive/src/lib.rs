//! The `#[styx_bind::direct]` attribute. Use it through the `derive` feature of `styx-bind`.
//!
//! Serde's own derive still writes all the code that builds a value. It is run on two private
//! copies of the type (`copies`): one as written, for other formats, and one with nothing that
//! buffers. What was taken out of the second becomes a table (`layout`), which the binder follows.

mod bounds;
mod copies;
mod expand;
mod layout;
mod unsupported;

use proc_macro::TokenStream;
use quote::ToTokens;
use syn::{DeriveInput, Error, Path, Token, parse_quote, punctuated::Punctuated};

///
/// It takes `crate = path` if `styx_bind` has another name.
#[proc_macro_attribute]
pub fn direct(arguments: TokenStream, item: TokenStream) -> TokenStream {
    // The item stays even after an error, so that its uses do not fail too.
    replace_derive(arguments, item.clone())
        .unwrap_or_else(|error| [error.into_compile_error().into(), item].into_iter().collect())
}

/// What [`macro@direct`] puts in the place of `Deserialize`. Only a derive sees the type after
/// `cfg` has been applied, and can let `#[serde]` attributes stay on it.
#[doc(hidden)]
#[proc_macro_derive(DirectDeserialize, attributes(serde, styx_crate))]
pub fn direct_deserialize(item: TokenStream) -> TokenStream {
    syn::parse(item).and_then(expand::implement).unwrap_or_else(Error::into_compile_error).into()
}

fn replace_derive(arguments: TokenStream, item: TokenStream) -> syn::Result<TokenStream> {
    let mut styx: Path = parse_quote!(::styx_bind);
    let argument = syn::meta::parser(|argument| match argument.path.is_ident("crate") {
        true => argument.value()?.parse().map(|path| styx = path),
        false => Err(argument.error("the only argument of `direct` is `crate = path`")),
    });
    syn::parse::Parser::parse(argument, arguments)?;
    let mut item: DeriveInput = syn::parse(item)
        .map_err(|error| Error::new(error.span(), "`direct` goes on a struct or an enum"))?;

    let is_deserialize =
        |path: &Path| path.segments.last().is_some_and(|s| s.ident == "Deserialize");
    let mut replaced = None;
    for attribute in item.attrs.iter_mut().filter(|attribute| attribute.path().is_ident("derive")) {
        let mut derives =
            attribute.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated)?;
        if let Some(derive) = derives.iter_mut().find(|path| is_deserialize(path)) {
            let ours = parse_quote!(#styx::internal::DirectDeserialize);
            replaced = Some(std::mem::replace(derive, ours));
            *attribute = parse_quote!(#[derive(#derives)]);
        }
    }
    let Some(replaced) = replaced else {
        let message = "`direct` needs `#[derive(Deserialize)]` below it, on the same type";
        return Err(Error::new(proc_macro2::Span::call_site(), message));
    };
    item.attrs.push(parse_quote!(#[styx_crate(#styx, #replaced)]));
    Ok(item.into_token_stream().into())
}
