//! Names each keyword that was not expressed, at its place in the JSON.

use serde_json::Value;
use styx_parse::internal::{DiagnosticBuilder, LineCounter, excerpt};

use super::{Id, Importer, is_annotation};
use crate::{
    Code, Diagnostic, KeyPath, Segment,
    schema::{Diagnostics, json::sources::Address},
};

struct Walk<'a, 'j> {
    importer: &'a Importer<'j>,
    lines: LineCounter<'j>,
    path: KeyPath,
    warnings: Vec<Diagnostic>,
}

impl Importer<'_> {
    pub(super) fn warnings(&self) -> Diagnostics {
        let (lines, path) = (LineCounter::new(&self.sources.files[0].text), KeyPath::new());
        let mut walk = Walk { importer: self, lines, path, warnings: Vec::new() };
        walk.children(self.root);
        Diagnostics(walk.warnings)
    }
}

impl Walk<'_, '_> {
    fn children(&mut self, value: &Value) {
        let is_schema = self.importer.visited.contains(&(value as Id));
        for (key, child) in value.as_object().into_iter().flatten() {
            self.child(Segment::Key(key.clone()), child, is_schema && !is_annotation(key));
        }
        for (index, child) in value.as_array().into_iter().flatten().enumerate() {
            self.child(Segment::Index(index), child, false);
        }
    }

    fn child(&mut self, step: Segment, value: &Value, is_rule: bool) {
        self.path.push(step);
        if let Some(why) = self.importer.lost.get(&(value as Id)) {
            self.warn(value, why);
        } else if is_rule && !self.importer.used.contains(&(value as Id)) {
            self.warn(value, "Styx schemas have no such rule here, so it is not checked");
        }
        self.children(value);
        self.path.pop();
    }

    fn warn(&mut self, value: &Value, why: &str) {
        let mut steps = self.path.segments().iter().rev();
        let keyword =
            steps.find_map(|step| if let Segment::Key(key) = step { Some(&**key) } else { None });
        let message = format!("`{}` cannot be expressed", excerpt(keyword.unwrap_or_default()));
        let mut warning = DiagnosticBuilder::new(Code::Unrepresentable, message).note(why);
        if let Some((_, span)) = self.importer.sources.place(Address::of(value)) {
            warning = warning.location(self.lines.locate(span));
        }
        self.warnings.push(warning.path(self.path.clone()).warning().build());
    }
}
