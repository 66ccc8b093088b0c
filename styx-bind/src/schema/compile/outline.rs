//! Compiles a schema as far as it goes, and keeps its names rather than its types.

use styx_tree::internal::Handle;

use super::{Compiler, Source};
use crate::{
    Code,
    schema::{
        Definition, Diagnostics, Loader, Outline,
        model::{Origin, Shape, TypeId, Wrapper},
    },
};

pub(in crate::schema) fn outline(loader: &Loader, source: Source) -> Outline {
    let mut compiler = Compiler::run(loader, source, true);
    let mut outline = Outline::default();
    for (name, ty) in compiler.visible_definitions(0) {
        outline.definitions.extend(compiler.definition(name, ty));
    }
    for &(origin, ty) in compiler.references.iter().filter(|(origin, _)| origin.file == 0) {
        let tag = compiler.model.handle(origin);
        let name = tag.at(tag.position + 1).node();
        let Some(definition) = compiler.definition(name.text(tag.document.source()).into(), ty)
        else {
            continue;
        };
        let Shape::Wrapper(Wrapper::Named(last), _) = &compiler.model[ty] else { continue };
        outline.references.push((name.span().end - last.len()..name.span().end, definition));
    }
    for (origin, path) in compiler.imports.iter().filter(|(origin, _)| origin.file == 0) {
        outline.imports.push((compiler.model.handle(*origin).node().span(), path.clone()));
    }
    let mut found = compiler.take_diagnostics();
    let (root, file) = (compiler.model.handle(Origin::default()), &*compiler.model.files[0].name);
    found.retain(|fault| fault.file() != Some(file) || !is_echo(root, fault));
    Outline { diagnostics: Diagnostics(found), ..outline }
}

/// The text that a syntax error hides may define any name.
fn is_echo(root: Handle<'_>, fault: &crate::Diagnostic) -> bool {
    let name = fault.span().and_then(|span| root.document.source().get(span)).unwrap_or_default();
    let mut hidden = root.document.tokens().filter(|it| it.kind() == styx_tree::TokenKind::Invalid);
    root.is_echo(fault)
        || (fault.code() == Code::UnknownType
            && root.check_valid().is_err()
            && hidden.any(|token| token.source().contains(name.trim_start_matches('@'))))
}

impl Compiler<'_> {
    fn definition(&self, name: String, ty: TypeId) -> Option<Definition> {
        let Shape::Wrapper(_, inner) = self.model[ty] else { return None };
        let origin = self.model.types[ty].origin;
        let (key, file) = (self.model.handle(origin), origin.file as usize);
        Some(Definition {
            name,
            file: self.model.files[file].name.clone(),
            span: key.node().span(),
            spelling: self.model.spell(inner),
            doc: self.model.doc(origin),
            is_type: self.is_type(file, key.at(key.position + 1), inner),
        })
    }
}
