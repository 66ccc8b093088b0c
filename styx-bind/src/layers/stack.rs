//! The merged tree as a document, and the way from each place in that back to its source.

use std::{borrow::Cow, ops::Range, sync::Arc};

use styx_parse::internal::{DiagnosticBuilder, spell_value};
use styx_tree::{Document, Form, Value};

use super::{
    merge::Node,
    source::{Content, NESTING, Setting, Source, Sources},
};
use crate::{Code, Diagnostic, Location, Segment};

pub(super) struct Stack {
    pub(super) sources: Arc<Sources>,
    pub(super) document: Document,
    /// In the order of the text. Each lasts until the next.
    pieces: Vec<Piece>,
}

struct Piece {
    start: usize,
    source: usize,
    /// What it stands for in that source.
    span: Option<Range<usize>>,
    kind: PieceKind,
}

#[derive(PartialEq)]
enum PieceKind {
    /// The source's own text, byte for byte.
    Copy,
    Respelled,
    /// The brace of an object that several layers have a part in.
    Shared,
}

struct Writer<'a> {
    sources: &'a Sources,
    text: String,
    pieces: Vec<Piece>,
}

impl Writer<'_> {
    fn push(&mut self, text: &str, source: usize, span: Option<Range<usize>>, kind: PieceKind) {
        self.pieces.push(Piece { start: self.text.len(), source, span, kind });
        self.text += text;
    }

    fn node(&mut self, node: &Node<'_>) {
        let Some(value) = node.written.filter(|_| node.members.is_none()) else {
            return self.object(node);
        };
        match (value, value.form(), node.parent) {
            // Their text means something else after a key of its own.
            (_, Form::Dotted, _) | (_, Form::Tag, Some(Form::Tag)) => {
                let mut opened = node.clone();
                opened.open();
                self.object(&opened);
            }
            (Value::Scalar(_), Form::Bare, Some(Form::Attributes))
                if matches!(spell_value(value.source()), Cow::Owned(_)) =>
            {
                self.push(
                    &spell_value(value.source()),
                    node.source,
                    Some(value.span()),
                    PieceKind::Respelled,
                );
            }
            _ => self.push(value.source(), node.source, Some(value.span()), PieceKind::Copy),
        }
    }

    fn object(&mut self, node: &Node<'_>) {
        let is_shared =
            self.sources.list.get(node.source).is_none_or(|last| last.rank != node.since);
        let kind = if is_shared { PieceKind::Shared } else { PieceKind::Respelled };
        self.push("{\n", node.source, node.written.map(|value| value.span()), kind);
        for (key, member) in node.members.iter().flatten() {
            let (source, span) = member.spelled.clone();
            self.push(&format!("{key} "), source, span, PieceKind::Respelled);
            match member
                .node
                .written
                .filter(|it| it.form() == Form::Implicit && source != member.node.source)
            {
                // Unwritten, it would be blamed on the key, which an earlier layer spelled.
                Some(unit) => {
                    self.push("@", member.node.source, Some(unit.span()), PieceKind::Respelled)
                }
                None => self.node(&member.node),
            }
            self.text.push('\n');
        }
        self.text.push('}');
    }
}

impl Stack {
    pub(super) fn new(sources: &Arc<Sources>, root: &Node<'_>) -> Result<Self, Diagnostic> {
        let mut writer = Writer { sources, text: String::new(), pieces: Vec::new() };
        match root.written.filter(|_| root.members.is_none()) {
            Some(lone) => {
                writer.push(lone.document().source(), root.source, Some(0..0), PieceKind::Copy)
            }
            None => writer.object(root),
        }
        let Writer { text, pieces, .. } = writer;
        // Each source was within the limit.
        match Document::parse_with(text, sources.parse.max_size(usize::MAX)) {
            Ok(document) => Ok(Stack { sources: Arc::clone(sources), document, pieces }),
            Err(error) => {
                Err(Stack { sources: Arc::clone(sources), document: styx_tree::parse("")?, pieces }
                    .trace(&error))
            }
        }
    }

    fn piece(&self, offset: usize) -> &Piece {
        &self.pieces[self.pieces.partition_point(|piece| piece.start <= offset).saturating_sub(1)]
    }

    /// The source of a span of the document, and the span there if that is a document too.
    pub(super) fn origin(&self, span: Range<usize>) -> Option<(&Source, Option<Range<usize>>)> {
        let piece = self.piece(span.start);
        let source = self.sources.list.get(piece.source)?;
        let moved = piece.span.clone().map(|whole| match piece.kind {
            PieceKind::Copy => {
                span.start - piece.start + whole.start..span.end - piece.start + whole.start
            }
            _ => whole,
        });
        Some((source, moved))
    }

    pub(super) fn is_in_setting(&self, fault: &Diagnostic) -> bool {
        let origin = fault.span().and_then(|span| self.origin(span));
        origin.is_some_and(|(source, _)| matches!(source.content, Content::Setting(_)))
    }

    /// Gives a diagnostic about the document its place in the source.
    pub(super) fn trace(&self, fault: &Diagnostic) -> Diagnostic {
        let mut error =
            DiagnosticBuilder::new(fault.code(), fault.message()).path(fault.path().clone());
        error = fault.notes().fold(error, DiagnosticBuilder::note);
        error = fault.help().into_iter().fold(error, DiagnosticBuilder::help);
        for (label, place) in fault.related() {
            let origin = self.origin(place.span()).filter(|_| place.file().is_none());
            error = match origin.map(|(source, span)| (source, source.location(span))) {
                None => error.related(label, place.clone()),
                Some((_, Some(place))) => error.related(label, place),
                Some((source, None)) => error.note(format!("{label} in {}", source.name)),
            };
        }
        let is_missing = fault.code() == Code::MissingField;
        if is_missing {
            let lists = [
                ("these were read", &self.sources.read),
                ("these do not exist", &self.sources.absent),
            ];
            let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
            error = lists.fold(error, |error, (lead, names)| {
                error.note(format!("{lead}: {}", names.join(", ")))
            });
        }
        error = if fault.is_warning() { error.warning() } else { error };
        // No one layer is to blame for what all of them lack.
        let span = fault
            .span()
            .filter(|span| !is_missing || self.piece(span.start).kind != PieceKind::Shared);
        let (file, place) = match (fault.file(), span.and_then(|span| self.origin(span))) {
            // A default of the schema is at fault.
            (Some(file), _) => (file, fault.location().cloned()),
            (None, Some((source, span))) => {
                if let Content::Setting(setting) = &source.content {
                    error = setting.advise(fault, error);
                }
                (&*source.name, source.location(span))
            }
            (None, None) => return error.build(),
        };
        place.into_iter().fold(error, DiagnosticBuilder::location).build().with_file(file)
    }
}

impl Source {
    pub(super) fn location(&self, span: Option<Range<usize>>) -> Option<Location> {
        let Content::Document(document) = &self.content else { return None };
        Some(Location::new(document.source(), span?).with_file(&self.name))
    }
}

impl Setting {
    /// The binder's advice is about Styx text, which a variable or a flag is not.
    fn advise(&self, fault: &Diagnostic, error: DiagnosticBuilder) -> DiagnosticBuilder {
        let steps = fault.path().segments();
        match (fault.code(), steps.last()) {
            (Code::UnknownKey, Some(Segment::Key(key)))
                if self.is_variable && steps.len() <= self.keys.len() && key.contains('_') =>
            {
                error.note(format!("nested keys are joined by `{NESTING}`"))
            }
            (Code::TypeMismatch, _) if steps.len() == self.keys.len() => {
                let error = self.syntax_error.iter().fold(error, |error, it| {
                    error.note(format!("it is text, since {}", it.message()))
                });
                match fault.message() {
                    message if message.starts_with("expected a sequence") => {
                        error.help("write a list as `(a b)`, with no commas")
                    }
                    _ => error,
                }
            }
            _ => error,
        }
    }
}
