//! Refuses the attributes that `direct` could only give another meaning, or none.

use serde_derive_internals::Ctxt;
use syn::DeriveInput;

use crate::copies::serde_arguments;

const CONVERTED: &str =
    "this type is read through another one, so put `direct` on that one instead";
const IDENTIFIER: &str = "an identifier is never buffered, so remove `direct` from it";

const REASONS: [(&str, &str); 6] = [
    ("from", CONVERTED),
    ("try_from", CONVERTED),
    ("transparent", CONVERTED),
    ("remote", "`direct` cannot be used with `remote`, which implements no `Deserialize`"),
    ("field_identifier", IDENTIFIER),
    ("variant_identifier", IDENTIFIER),
];

pub(crate) fn check(errors: &Ctxt, item: &DeriveInput) {
    for argument in serde_arguments(&item.attrs) {
        if let Some((_, reason)) = REASONS.iter().find(|(name, _)| argument.name == name) {
            errors.error_spanned_by(&argument, reason);
        }
    }
    for parameter in item.generics.lifetimes().filter(|it| it.lifetime.ident == "de") {
        errors.error_spanned_by(parameter, "`Deserialize` needs the name `'de`, so rename this");
    }
}
