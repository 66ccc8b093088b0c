//! Hover, definitions, references, rename and links.

use std::{collections::HashMap, ops, path::Path};

use gen_lsp_types::{
    DocumentLink, Hover, Location, Range, ReferenceParams, RenameParams,
    TextDocumentPositionParams, TextEdit, WorkspaceEdit,
};
use lsp_server::ErrorCode;
use serde::de::IgnoredAny;
use styx_bind::schema::Definition;

use super::{
    Answer, Refusal, Server,
    convert::{to_offset, to_range},
    markup::markup,
};
use crate::{
    analysis::{
        describe,
        schemas::{builtin_at, definition_at},
        touches,
    },
    workspace::Document,
};

impl Server {
    fn type_at<'a>(
        &self,
        document: &'a Document,
        at: &TextDocumentPositionParams,
    ) -> Option<(ops::Range<usize>, &'a Definition)> {
        definition_at(
            self.workspace.outline(document)?,
            &document.path.to_string_lossy(),
            to_offset(&document.text, at.position),
        )
    }

    pub(super) fn hover(
        &self,
        document: &Document,
        at: TextDocumentPositionParams,
    ) -> Answer<Option<Hover>> {
        let (tree, offset) =
            (self.workspace.tree(document), to_offset(&document.text, at.position));
        let found = match self
            .workspace
            .schema_part(document, tree)
            .filter(|part| touches(&part.span(), offset))
        {
            Some(part) => match self.type_at(document, &at) {
                Some((span, definition)) => Some((span, vec![describe::definition(definition)])),
                None => builtin_at(tree, offset, part)
                    .map(|(span, builtin)| (span, vec![describe::builtin(builtin)])),
            },
            None => self.workspace.schema(document, tree).and_then(|schema| {
                let (span, slots) = describe::slots_at(tree, offset, &schema)?;
                Some((span, slots.iter().map(describe::slot).collect()))
            }),
        };
        Ok(found.map(|(span, mut descriptions)| {
            descriptions.dedup();
            let contents = markup(&descriptions, self.client.has_markdown_in_hover).into();
            Hover { contents, range: Some(to_range(&document.text, span)) }
        }))
    }

    pub(super) fn definition(
        &self,
        document: &Document,
        at: TextDocumentPositionParams,
    ) -> Answer<Vec<Location>> {
        let (tree, offset) =
            (self.workspace.tree(document), to_offset(&document.text, at.position));
        if let Some((_, path)) =
            self.workspace.links(document).into_iter().find(|(span, _)| touches(span, offset))
        {
            return Ok(Vec::from_iter(self.location(&path, 0..0)));
        }
        if let Some((_, definition)) = self.type_at(document, &at) {
            return Ok(Vec::from_iter(
                self.location(Path::new(definition.file()), definition.span()),
            ));
        }
        let schema = self.workspace.schema(document, tree);
        let slots = schema
            .iter()
            .filter_map(|schema| describe::slots_at(tree, offset, schema))
            .flat_map(|(_, slots)| slots);
        Ok(slots
            .map(|slot| slot.location())
            .filter_map(|place| self.location(Path::new(place.file()?), place.span()))
            .collect())
    }

    pub(super) fn references(
        &self,
        document: &Document,
        params: ReferenceParams,
    ) -> Answer<Vec<Location>> {
        let Some((_, definition)) = self.type_at(document, &params.text_document_position_params)
        else {
            return Ok(Vec::new());
        };
        let places = self.workspace.uses(document, definition).places.into_iter();
        let places = places.skip(usize::from(!params.context.include_declaration));
        Ok(places.filter_map(|(path, span)| self.location(&path, span)).collect())
    }

    pub(super) fn prepare_rename(
        &self,
        document: &Document,
        at: TextDocumentPositionParams,
    ) -> Answer<Option<Range>> {
        let is_type = |it: &Definition| it.is_type() || it.name().starts_with(char::is_uppercase);
        Ok(self
            .type_at(document, &at)
            .filter(|(_, it)| is_type(it))
            .map(|(span, _)| to_range(&document.text, span)))
    }

    pub(super) fn rename(
        &self,
        document: &Document,
        params: RenameParams,
    ) -> Answer<WorkspaceEdit> {
        let refuse = |why: String| Refusal(ErrorCode::RequestFailed, why);
        let found = self.type_at(document, &params.text_document_position_params);
        let (_, definition) = found
            .ok_or_else(|| refuse("only the types that a schema defines can be renamed".into()))?;
        let (uses, name) =
            (self.workspace.uses(document, definition), params.new_name.trim_start_matches('@'));
        if let Some(why) = uses.refusal(definition, name) {
            return Err(refuse(why));
        }
        let mut changes = HashMap::<_, Vec<_>>::new();
        for (path, span) in uses.places {
            let Location { uri, range } = self
                .location(&path, span)
                .ok_or_else(|| refuse(format!("cannot read {}", path.display())))?;
            changes.entry(uri).or_default().push(TextEdit { range, new_text: name.to_owned() });
        }
        Ok(WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() })
    }

    pub(super) fn links(&self, document: &Document, _: IgnoredAny) -> Answer<Vec<DocumentLink>> {
        let links = self.workspace.links(document).into_iter().map(|(span, path)| DocumentLink {
            range: to_range(&document.text, span),
            target: Some(self.uri(&path)),
            ..DocumentLink::default()
        });
        Ok(links.collect())
    }
}
