//! `styx get`.

use std::io::Write;

use serde::de::IgnoredAny;
use styx_bind::schema::{Typed, TypedKind};
use styx_parse::internal::{DiagnosticBuilder, excerpt};
use styx_tree::{
    Code, Diagnostic, Document, Form, Formatter, KeyPath, Segment, Value, ValueBuf,
    internal::{list_names, nearest},
};

use super::convert;
use crate::{
    address::{Address, Step},
    arguments::Get,
    export::{Data, Format, lone_value},
    failure::Failure,
    settings::SettingsFinder,
    terminal::Terminal,
};

pub(super) fn run(
    command: &Get,
    finder: &SettingsFinder,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    let address = Address::of_existing(&command.path)?;
    let query = Query { address, default: command.default.as_deref() };
    if command.json {
        if query.default.is_some_and(|text| serde_json::from_str::<IgnoredAny>(text).is_err()) {
            let message = r#"with `--json`, the default must be JSON, such as `null` or `"text"`"#;
            return Err(Failure::Usage(message.into()));
        }
        let format = Format::Json { is_compact: command.compact };
        return convert::document(&command.export, format, Some(&query), finder, terminal);
    }
    let input = &command.export.file;
    let document = input.parse(finder.setup(input)?.parse)?;
    let found = query.follow(Value::from(&document), &query.address.steps_in(&document), &document);
    let text = match found.map_err(|error| input.blame(error))? {
        Part::Default(text) => text.into(),
        Part::Found(Value::Scalar(scalar), _) => scalar.text(),
        // In braces, the output is also a document that the next command can read.
        Part::Found(Value::Object(object), _) if object.form() == Form::Attributes => {
            let entries = object.iter().map(|entry| (entry.key().text(), entry.value()));
            ValueBuf::object(entries).to_string().into()
        }
        Part::Found(value, _) => Formatter::new().format_value(value).into(),
    };
    Ok(write!(terminal.out, "{text}{}", if text.ends_with('\n') { "" } else { "\n" })?)
}

pub(super) struct Query<'a> {
    address: Address,
    default: Option<&'a str>,
}

/// What a query gives.
pub(super) enum Part<'q, T> {
    Found(T, KeyPath),
    Default(&'q str),
}

impl<'q, T> Part<'q, T> {
    fn map<U>(self, change: impl FnOnce(T) -> U) -> Part<'q, U> {
        match self {
            Part::Found(value, path) => Part::Found(change(value), path),
            Part::Default(text) => Part::Default(text),
        }
    }
}

impl<'q> Query<'q> {
    /// The part of `whole`, which is what `styx json` would print of `document`.
    pub(super) fn select<'d>(
        &self,
        whole: Data<'d>,
        document: &'d Document,
    ) -> Result<Part<'q, Data<'d>>, Diagnostic> {
        let steps = self.address.steps_in(document);
        let in_tree = || self.follow(Value::from(document), &steps, document);
        Ok(match whole {
            _ if steps.is_empty() => Part::Found(whole, KeyPath::new()),
            Data::Untyped(_) => in_tree()?.map(Data::Untyped),
            Data::Inferred(_) => in_tree()?.map(Data::Inferred),
            Data::Typed(value) => {
                // Binding has taken the `@` away.
                let is_unit = matches!(&steps[0], Step::Plain(Segment::Tag(key)) if key == "@");
                let skipped = usize::from(is_unit && lone_value(document).is_some());
                self.follow(value, &steps[skipped..], document)?.map(Data::Typed)
            }
        })
    }

    fn follow<N: Node>(
        &self,
        mut node: N,
        steps: &[Step],
        document: &Document,
    ) -> Result<Part<'q, N>, Diagnostic> {
        let mut path = KeyPath::new();
        for step in steps {
            let segment = step.segment(node.length());
            node = match (node.child(&segment), self.default) {
                (Some(child), _) => child,
                // A parent of the wrong kind is a fault in the document, which must not be hidden.
                (None, Some(default)) if node.could_have(step) => {
                    return Ok(Part::Default(default));
                }
                (None, _) => {
                    let error = node.not_found(&segment, path, document);
                    return Err(step.reword(error, node.length()));
                }
            };
            path.push(segment);
        }
        Ok(Part::Found(node, path))
    }
}

/// A value that a path can go through: as it is written, or as its schema reads it.
trait Node: Copy {
    fn child(self, segment: &Segment) -> Option<Self>;
    /// Its length, if it is a sequence.
    fn length(self) -> Option<usize>;
    /// Whether it is unit, or the kind of container that `step` goes into.
    fn could_have(self, step: &Step) -> bool;
    fn not_found(self, segment: &Segment, path: KeyPath, document: &Document) -> Diagnostic;
}

impl Node for Value<'_> {
    fn child(self, segment: &Segment) -> Option<Self> {
        self.get(segment)
    }

    fn length(self) -> Option<usize> {
        self.as_sequence().map(|sequence| sequence.len())
    }

    fn could_have(self, step: &Step) -> bool {
        match self {
            Value::Unit(_) => true,
            Value::Scalar(_) => false,
            Value::Sequence(_) => step.is_position(),
            Value::Object(_) => !step.is_position(),
        }
    }

    fn not_found(self, segment: &Segment, _: KeyPath, _: &Document) -> Diagnostic {
        styx_tree::internal::not_found(self, segment)
    }
}

impl Node for &Typed {
    fn child(self, segment: &Segment) -> Option<Self> {
        match segment {
            Segment::Key(key) | Segment::Tag(key) => self.get(key),
            Segment::Index(position) => self.as_sequence()?.get(*position),
            _ => None,
        }
    }

    fn length(self) -> Option<usize> {
        self.as_sequence().map(<[_]>::len)
    }

    fn could_have(self, step: &Step) -> bool {
        match self.kind() {
            TypedKind::Unit => true,
            TypedKind::Sequence => step.is_position(),
            TypedKind::Object | TypedKind::Enum => !step.is_position(),
            _ => false,
        }
    }

    fn not_found(self, segment: &Segment, path: KeyPath, document: &Document) -> Diagnostic {
        let wanted = excerpt(&segment.to_string());
        let keys = || self.entries().map(|(key, _)| key);
        let help = match (self.length(), nearest(&wanted, keys())) {
            (Some(length), _) => {
                format!("it is a sequence of {length}, and positions count from 0")
            }
            (None, Some(key)) => format!("did you mean `{key}`?"),
            (None, None) if keys().len() == 0 => "it has no keys and no elements".to_owned(),
            (None, None) => format!("the keys are {}", list_names(keys())),
        };
        let message = format!("there is no `{wanted}` in the value as its schema reads it");
        let error = DiagnosticBuilder::new(Code::PathNotFound, message).help(help).path(path);
        self.span().into_iter().fold(error, |error, span| error.at(document.source(), span)).build()
    }
}
