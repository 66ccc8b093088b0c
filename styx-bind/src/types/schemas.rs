//! What the field types are in a schema that is made from a Rust type.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator};

use super::{Field, RawValue, Spanned};

/// Gives a type the schema of another, down to whether a field of it is required.
macro_rules! same_schema {
    ($(impl$(<$parameter:ident>)? for $type:ty as $other:ty;)+) => {$(
        impl$(<$parameter: JsonSchema>)? JsonSchema for $type {
            fn inline_schema() -> bool {
                <$other>::inline_schema()
            }

            fn schema_name() -> Cow<'static, str> {
                <$other>::schema_name()
            }

            fn schema_id() -> Cow<'static, str> {
                <$other>::schema_id()
            }

            fn json_schema(generator: &mut SchemaGenerator) -> Schema {
                <$other>::json_schema(generator)
            }

            // Schemars has no public way to say that a field may be absent.
            fn _schemars_private_non_optional_json_schema(generator: &mut SchemaGenerator) -> Schema {
                <$other>::_schemars_private_non_optional_json_schema(generator)
            }

            fn _schemars_private_is_option() -> bool {
                <$other>::_schemars_private_is_option()
            }
        }
    )+};
}

same_schema! {
    impl<T> for Field<T> as Option<T>;
    impl<T> for Spanned<T> as T;
    impl for RawValue as serde_json::Value;
}
