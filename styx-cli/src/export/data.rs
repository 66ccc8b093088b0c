//! One view of a value for every output format, with or without a schema. Nothing is copied.

use std::{borrow::Cow, collections::HashMap, ops::Range};

use styx_bind::{
    internal::{Inferred, infer},
    schema::Typed,
};
use styx_parse::internal::{DiagnosticBuilder, excerpt};
use styx_tree::{Code, Diagnostic, Document, Form, KeyPath, Location, Segment, Value};

#[derive(Clone, Copy)]
pub(crate) enum Data<'a> {
    /// Scalars are text.
    Untyped(Value<'a>),
    /// Bare scalars are numbers and bools where JSON would spell them so.
    Inferred(Value<'a>),
    Typed(&'a Typed),
}

pub(super) enum Shape<'a> {
    Null,
    Bool(bool),
    /// Spelled as in JSON.
    Integer(Cow<'a, str>),
    /// Spelled as in JSON.
    Float(Cow<'a, str>),
    NotFinite(f64),
    Text(Cow<'a, str>),
    /// A bare scalar that is text by JSON's rules. Another format may have a type for it.
    Word(Cow<'a, str>),
    List(Box<dyn Iterator<Item = Data<'a>> + 'a>),
    Map(Box<dyn Iterator<Item = (Cow<'a, str>, Data<'a>)> + 'a>),
}

/// Why a format cannot express a value, if it cannot.
pub(super) type Objection<'o> = &'o mut dyn FnMut(Data<'_>, &Shape<'_>) -> Option<&'static str>;

impl<'a> Data<'a> {
    /// A document's value. That of `@ value` alone is the value.
    pub(crate) fn of(document: &'a Document, infers: bool) -> Self {
        let root = document.root();
        let lone = root.get(Segment::Tag("@".into())).filter(|_| root.len() == 1);
        let value = lone.unwrap_or(root.into());
        if infers { Data::Inferred(value) } else { Data::Untyped(value) }
    }

    pub(super) fn shape(self) -> Shape<'a> {
        match self {
            Data::Inferred(Value::Scalar(scalar)) if scalar.form() == Form::Bare => {
                inferred_shape(scalar.text())
            }
            Data::Inferred(value) => tree_shape(value, Data::Inferred),
            Data::Untyped(value) => tree_shape(value, Data::Untyped),
            Data::Typed(value) => typed_shape(value),
        }
    }

    /// Fails at the first value that meets an objection, or that has two keys spelled the same.
    pub(super) fn inspect(self, source: &str, objection: Objection<'_>) -> Result<(), Diagnostic> {
        self.first_fault(source, objection).map_err(|(error, upward)| {
            DiagnosticBuilder::from(error)
                .path(upward.into_iter().rev().collect::<KeyPath>())
                .build()
        })
    }

    pub(super) fn refuse(self, source: &str, message: &str) -> Diagnostic {
        let error = DiagnosticBuilder::new(Code::Unrepresentable, message)
            .help("change the value, or print another format");
        self.span().into_iter().fold(error, |error, span| error.at(source, span)).build()
    }

    fn first_fault(
        self,
        source: &str,
        objection: Objection<'_>,
    ) -> Result<(), (Diagnostic, Vec<Segment>)> {
        let below = |(error, mut upward): (Diagnostic, Vec<Segment>), step| {
            upward.push(step);
            (error, upward)
        };
        let shape = self.shape();
        if let Some(message) = objection(self, &shape) {
            return Err((self.refuse(source, message), Vec::new()));
        }
        match shape {
            Shape::List(elements) => elements.enumerate().try_for_each(|(index, element)| {
                let outcome = element.first_fault(source, objection);
                outcome.map_err(|fault| below(fault, Segment::Index(index)))
            }),
            Shape::Map(mut entries) => {
                // Only a unit or tag key can be spelled like another key.
                let mut seen = HashMap::new();
                entries.try_for_each(|(key, value)| {
                    if key.starts_with('@')
                        && let Some(first) = seen.insert(key.clone(), value)
                    {
                        return Err((collision(&key, first, value, source), Vec::new()));
                    }
                    let outcome = value.first_fault(source, objection);
                    outcome.map_err(|fault| below(fault, Segment::Key(key.into_owned())))
                })
            }
            _ => Ok(()),
        }
    }

    /// A schema's default has none.
    pub(super) fn span(self) -> Option<Range<usize>> {
        match self {
            Data::Untyped(value) | Data::Inferred(value) => Some(value.span()),
            Data::Typed(value) => value.span(),
        }
    }
}

fn collision(key: &str, first: Data<'_>, second: Data<'_>, source: &str) -> Diagnostic {
    let key = excerpt(key);
    let message = format!("the key `{key}` and its quoted twin would be one key in the output");
    let mut error =
        DiagnosticBuilder::new(Code::Unrepresentable, message).help("rename one of them");
    if let (Some(first), Some(second)) = (first.span(), second.span()) {
        error = error.at(source, second).related("the other entry", Location::new(source, first));
    }
    error.build()
}

fn tree_shape<'a>(value: Value<'a>, wrap: fn(Value<'a>) -> Data<'a>) -> Shape<'a> {
    match value {
        Value::Unit(_) => Shape::Null,
        Value::Scalar(scalar) => Shape::Text(scalar.text()),
        Value::Sequence(sequence) => Shape::List(Box::new(sequence.iter().map(wrap))),
        Value::Object(object) => {
            Shape::Map(Box::new(object.iter().map(move |it| (it.key().text(), wrap(it.value())))))
        }
    }
}

fn inferred_shape(text: Cow<'_, str>) -> Shape<'_> {
    match infer(&text) {
        Some(Inferred::Bool(value)) => Shape::Bool(value),
        Some(Inferred::Unsigned(_) | Inferred::Signed(_)) => Shape::Integer(text),
        Some(Inferred::Float(_)) if text == "-0" => Shape::Integer(text),
        Some(Inferred::Float(_)) => Shape::Float(text),
        None => Shape::Word(text),
    }
}

fn typed_shape(value: &Typed) -> Shape<'_> {
    if let Some(elements) = value.as_sequence() {
        Shape::List(Box::new(elements.iter().map(Data::Typed)))
    } else if let Some(value) = value.as_bool() {
        Shape::Bool(value)
    } else if let Some(natural) = value.as_u128() {
        Shape::Integer(natural.to_string().into())
    } else if let Some(negative) = value.as_i128() {
        Shape::Integer(negative.to_string().into())
    } else if let Some(digits) = value.digits() {
        Shape::Float(digits.into())
    } else if let Some(float) = value.as_f64() {
        // The value's own `Serialize` knows the float's width.
        match serde_json::to_string(value) {
            Ok(digits) if float.is_finite() => Shape::Float(digits.into()),
            _ => Shape::NotFinite(float),
        }
    } else if let Some(text) = value.text() {
        Shape::Text(text.into())
    } else if value.is_unit() {
        Shape::Null
    } else {
        Shape::Map(Box::new(value.entries().map(|(key, value)| (key.into(), Data::Typed(value)))))
    }
}
