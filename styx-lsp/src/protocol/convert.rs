//! Spans, files and diagnostics, in the protocol's terms.

use std::{ops, path::Path};

use gen_lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, Location,
    Position, Range, TextEdit, Uri,
};
use styx_tree::Code;

use super::{Server, uri};
use crate::{
    text::Text,
    workspace::{Document, Finding, real_path},
};

type Span = ops::Range<usize>;

pub(super) fn to_offset(text: &Text, position: Position) -> usize {
    text.offset(position.line as usize, position.character as usize)
}

pub(super) fn to_span(text: &Text, range: Range) -> Span {
    let (start, end) = (to_offset(text, range.start), to_offset(text, range.end));
    start.min(end)..start.max(end)
}

pub(super) fn to_range(text: &Text, span: Span) -> Range {
    let [start, end] = [span.start, span.end].map(|offset| {
        let (line, column) = text.position(offset);
        Position { line: line as u32, character: column as u32 }
    });
    Range { start, end }
}

pub(super) fn to_edit(text: &Text, span: Span, new: impl Into<String>) -> TextEdit {
    TextEdit { range: to_range(text, span), new_text: new.into() }
}

impl Server {
    /// An open file keeps the URI that the client gave it.
    pub(super) fn uri(&self, path: &Path) -> Uri {
        let path = real_path(path);
        Uri::from(
            self.workspace
                .open_at(&path)
                .map_or_else(|| uri::from_path(&path), |it| it.uri.clone()),
        )
    }

    pub(super) fn location(&self, path: &Path, span: Span) -> Option<Location> {
        let path = self.workspace.resolve(path)?;
        Some(match self.workspace.open_at(&path) {
            Some(open) => {
                Location { uri: Uri::from(&*open.uri), range: to_range(&open.text, span) }
            }
            None => Location {
                range: to_range(&*self.workspace.closed_text(&path)?, span),
                uri: Uri::from(uri::from_path(&path)),
            },
        })
    }

    pub(super) fn diagnostic(&self, document: &Document, finding: &Finding) -> Diagnostic {
        let Finding { diagnostic, span, is_elsewhere } = finding;
        let mut message = String::new();
        if let Some(file) = diagnostic.file().filter(|_| *is_elsewhere) {
            let path = Path::new(file);
            let near = document
                .path
                .parent()
                .and_then(|folder| path.strip_prefix(folder).ok())
                .unwrap_or(path);
            let line = diagnostic.location().map(|place| format!(", line {}", place.line()));
            message = format!("in {}{}: ", near.display(), line.unwrap_or_default());
        }
        message += diagnostic.message();
        message.extend(diagnostic.notes().flat_map(|note| ["\nnote: ", note]));
        message.extend(diagnostic.help().into_iter().flat_map(|help| ["\nhelp: ", help]));
        let origin = diagnostic
            .location()
            .filter(|_| *is_elsewhere)
            .map(|place| ("the fault is here", place));
        let related =
            origin.into_iter().chain(diagnostic.related()).filter_map(|(label, place)| {
                let path = place.file().or(diagnostic.file()).map_or(&*document.path, Path::new);
                Some(DiagnosticRelatedInformation {
                    location: self.location(path, place.span())?,
                    message: label.to_owned(),
                })
            });
        let is_deprecated =
            diagnostic.code() == Code::Deprecated && self.client.has_diagnostic_tags;
        Diagnostic {
            range: to_range(&document.text, span.clone()),
            severity: Some(if diagnostic.is_warning() {
                DiagnosticSeverity::Warning
            } else {
                DiagnosticSeverity::Error
            }),
            code: Some(diagnostic.name().to_owned().into()),
            source: Some("styx".to_owned()),
            message: message.into(),
            tags: is_deprecated.then(|| vec![DiagnosticTag::Deprecated]),
            related_information: self.client.has_related_information.then(|| related.collect()),
            ..Diagnostic::default()
        }
    }
}
