//! The two private copies of the type that serde's derive is run on. Both are `remote`, so they
//! build the user's type.

use proc_macro2::{Delimiter, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use serde_derive_internals::{ast::Container, attr};
use syn::{Attribute, Data, DeriveInput, Fields, Ident, Path, WherePredicate, parse_quote};

/// The binder knows a flattened field by a name that starts so.
const FLATTENED: &str = "\0flattened ";

/// One argument of a `#[serde(…)]` attribute.
pub(crate) struct Argument {
    pub(crate) name: Ident,
    rest: Vec<TokenTree>,
}

impl ToTokens for Argument {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Argument { name, rest } = self;
        tokens.extend(quote!(#name #(#rest)*));
    }
}

/// The arguments of all `#[serde(…)]` attributes. `serde_derive_internals` reports malformed ones.
pub(crate) fn serde_arguments(attributes: &[Attribute]) -> Vec<Argument> {
    let lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    let mut arguments = Vec::new();
    for list in lists.filter(|list| list.path.is_ident("serde")) {
        let tokens: Vec<_> = list.tokens.clone().into_iter().flat_map(ungrouped).collect();
        let is_comma =
            |token: &TokenTree| matches!(token, TokenTree::Punct(p) if p.as_char() == ',');
        for argument in tokens.split(is_comma) {
            if let [TokenTree::Ident(name), rest @ ..] = argument {
                arguments.push(Argument { name: name.clone(), rest: rest.to_vec() });
            }
        }
    }
    arguments
}

/// `macro_rules!` passes a fragment on inside invisible brackets.
fn ungrouped(token: TokenTree) -> Vec<TokenTree> {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            group.stream().into_iter().flat_map(ungrouped).collect()
        }
        token => vec![token],
    }
}

pub(crate) struct Copies<'a> {
    pub(crate) container: &'a Container<'a>,
    pub(crate) styx: &'a Path,
    /// Serde's derive as the user named it, so that their import of it is used.
    pub(crate) derive: &'a Path,
    pub(crate) predicates: &'a [WherePredicate],
}

impl Copies<'_> {
    /// The type as it is written.
    pub(crate) fn plain(&self) -> DeriveInput {
        self.copy("__Plain", &[], |_| {})
    }

    /// The type with no tag, no untagged variant and no flattened field, so nothing is buffered.
    pub(crate) fn unbuffered(&self) -> DeriveInput {
        self.copy("__Unbuffered", &["tag", "content", "untagged", "other"], |fields| {
            let Fields::Named(fields) = fields else { return };
            let is_flattened = |field: &syn::Field| {
                serde_arguments(&field.attrs).iter().any(|argument| argument.name == "flatten")
            };
            let (mut flattened, own): (Vec<_>, Vec<_>) =
                fields.named.iter().cloned().partition(is_flattened);
            for (position, field) in flattened.iter_mut().enumerate() {
                let name = format!("{FLATTENED}{position}");
                field.attrs = self.kept(&field.attrs, &["flatten", "rename", "alias"]);
                field.attrs.push(parse_quote!(#[serde(rename = #name)]));
            }
            fields.named = own.into_iter().chain(flattened).collect();
        })
    }

    fn copy(&self, name: &str, dropped: &[&str], change: impl Fn(&mut Fields)) -> DeriveInput {
        let Copies { container, styx, derive, predicates } = self;
        let mut copy = container.original.clone();
        copy.ident = Ident::new(name, Span::call_site());
        copy.vis = syn::Visibility::Inherited;

        let restated = ["crate", "rename", "bound", "default"];
        let serde = quote!(#styx::internal::direct::serde).to_string();
        let (remote, bound) = (container.ident.to_string(), quote!(#(#predicates),*).to_string());
        let rename = container.attrs.name().deserialize_name();
        let default = match container.attrs.default() {
            attr::Default::None => None,
            attr::Default::Default => Some(quote!(::core::default::Default::default)),
            attr::Default::Path(path) => Some(path.to_token_stream()),
        };
        let default = default.map(|path| path.to_string()).into_iter();
        let mut attributes: Vec<Attribute> = parse_quote! {
            #[derive(#derive)]
            #[serde(crate = #serde, remote = #remote, rename = #rename, bound = #bound #(, default = #default)*)]
        };
        attributes.extend(self.kept(&copy.attrs, &[dropped, &restated].concat()));
        // Serde must know not to take references into a packed struct.
        let is_repr = |attribute: &Attribute| attribute.path().is_ident("repr");
        attributes
            .extend(copy.attrs.into_iter().filter(|it| container.attrs.is_packed() && is_repr(it)));
        copy.attrs = attributes;

        let copy_fields = |fields: &mut Fields| {
            fields.iter_mut().for_each(|field| field.attrs = self.kept(&field.attrs, &[]));
            change(fields);
        };
        match &mut copy.data {
            Data::Struct(data) => copy_fields(&mut data.fields),
            Data::Enum(data) => data.variants.iter_mut().for_each(|variant| {
                (variant.attrs, variant.discriminant) = (self.kept(&variant.attrs, dropped), None);
                copy_fields(&mut variant.fields);
            }),
            Data::Union(_) => {}
        }
        copy
    }

    /// Only serde's attributes, without the `dropped` arguments.
    fn kept(&self, attributes: &[Attribute], dropped: &[&str]) -> Vec<Attribute> {
        let mut arguments = serde_arguments(attributes);
        arguments.retain(|argument| !dropped.iter().any(|name| argument.name == name));
        for argument in &mut arguments {
            if ["with", "deserialize_with", "default"].iter().any(|name| argument.name == name) {
                argument.rest = argument.rest.iter().map(|it| self.without_self(it)).collect();
            }
        }
        parse_quote!(#(#[serde(#arguments)])*)
    }

    /// In a copy, the `Self` of `"Self::function"` would be the copy.
    fn without_self(&self, token: &TokenTree) -> TokenTree {
        let path = syn::parse2::<syn::LitStr>(token.to_token_stream()).map(|path| path.value());
        let Some(function) = path.as_deref().ok().and_then(|path| path.strip_prefix("Self::"))
        else {
            return token.clone();
        };
        let (name, (_, arguments, _)) =
            (&self.container.ident, self.container.generics.split_for_impl());
        let arguments = arguments.as_turbofish();
        let mut path = Literal::string(&format!("{}::{function}", quote!(#name #arguments)));
        path.set_span(token.span());
        path.into()
    }
}
