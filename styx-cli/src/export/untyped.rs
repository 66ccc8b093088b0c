//! A document's value with no schema: scalars are strings, unless they are inferred.

use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use styx_bind::internal::{Inferred, infer};
use styx_parse::internal::{DiagnosticBuilder, excerpt};
use styx_tree::{Code, Diagnostic, Document, Form, Location, Segment, Value};

#[derive(Clone, Copy)]
pub(crate) struct Untyped<'d> {
    value: Value<'d>,
    infer: bool,
}

impl<'d> Untyped<'d> {
    /// Fails if two keys of one object would be spelled the same.
    pub(crate) fn new(document: &'d Document, infer: bool) -> Result<Self, Diagnostic> {
        let root = document.root();
        let lone = root.get(Segment::Tag("@".into())).filter(|_| root.len() == 1);
        let value = lone.unwrap_or(root.into());
        refuse_collisions(value)?;
        Ok(Untyped { value, infer })
    }

    fn child(self, value: Value<'d>) -> Self {
        Untyped { value, ..self }
    }
}

impl Serialize for Untyped<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.value {
            Value::Unit(_) => serializer.serialize_unit(),
            Value::Scalar(scalar) => {
                let text = scalar.text();
                match (self.infer && scalar.form() == Form::Bare).then(|| infer(&text)).flatten() {
                    Some(Inferred::Bool(value)) => serializer.serialize_bool(value),
                    Some(Inferred::Unsigned(value)) => serializer.serialize_u64(value),
                    Some(Inferred::Signed(value)) => serializer.serialize_i64(value),
                    Some(Inferred::Float(value)) => {
                        match serde_json::from_str::<&RawValue>(&text) {
                            Ok(digits) => digits.serialize(serializer),
                            Err(_) => serializer.serialize_f64(value),
                        }
                    }
                    None => serializer.serialize_str(&text),
                }
            }
            Value::Sequence(sequence) => {
                serializer.collect_seq(sequence.iter().map(|element| self.child(element)))
            }
            Value::Object(object) => serializer.collect_map(
                object.iter().map(|entry| (entry.key().text(), self.child(entry.value()))),
            ),
        }
    }
}

fn refuse_collisions(value: Value<'_>) -> Result<(), Diagnostic> {
    match value {
        Value::Unit(_) | Value::Scalar(_) => Ok(()),
        Value::Sequence(sequence) => sequence.iter().try_for_each(refuse_collisions),
        Value::Object(object) => object.iter().try_for_each(|entry| {
            let key = entry.key();
            let Some(twin) = (!key.is_scalar()).then(|| object.entry(&*key.text())).flatten()
            else {
                return refuse_collisions(entry.value());
            };
            let source = value.document().source();
            let message = format!(
                "the keys `{}` and `{}` differ in Styx, but would be one key in the output",
                excerpt(key.source()),
                excerpt(twin.key().source()),
            );
            Err(DiagnosticBuilder::new(Code::Unrepresentable, message)
                .at(source, key.span())
                .path(entry.value().path())
                .related("the other key", Location::new(source, twin.key().span()))
                .help("rename one of them")
                .build())
        }),
    }
}
