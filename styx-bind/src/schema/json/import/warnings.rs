//! Names each keyword that was not expressed, at its place in the JSON.

use foldhash::HashMap;
use serde_json::{Value, value::RawValue};
use styx_parse::internal::{DiagnosticBuilder, LineCounter, excerpt};

use super::{Id, Importer, is_annotation};
use crate::{Code, Diagnostic, KeyPath, Segment, schema::Diagnostics};

struct Walk<'a, 'j> {
    importer: &'a Importer<'j>,
    source: &'a str,
    lines: LineCounter<'a>,
    path: KeyPath,
    warnings: Vec<Diagnostic>,
}

impl Importer<'_> {
    pub(super) fn warnings(&self, source: Option<&str>) -> Diagnostics {
        let source = source.unwrap_or_default();
        let (lines, path) = (LineCounter::new(source), KeyPath::new());
        let mut walk = Walk { importer: self, source, lines, path, warnings: Vec::new() };
        walk.children(self.root, source.trim_start_matches('\u{feff}'));
        Diagnostics(walk.warnings)
    }
}

impl<'a> Walk<'a, '_> {
    /// `text` is the part of the source that spells `value`, or is empty.
    fn children(&mut self, value: &Value, text: &'a str) {
        if let Value::Object(members) = value {
            let texts: HashMap<String, &RawValue> = serde_json::from_str(text).unwrap_or_default();
            let is_schema = self.importer.visited.contains(&(value as Id));
            for (key, child) in members {
                let is_rule = is_schema && !is_annotation(key);
                self.child(Segment::Key(key.clone()), child, texts.get(key).copied(), is_rule);
            }
        } else if let Value::Array(elements) = value {
            let texts: Vec<&RawValue> = serde_json::from_str(text).unwrap_or_default();
            for (index, child) in elements.iter().enumerate() {
                self.child(Segment::Index(index), child, texts.get(index).copied(), false);
            }
        }
    }

    fn child(&mut self, step: Segment, value: &Value, text: Option<&'a RawValue>, is_rule: bool) {
        let text = text.map_or("", RawValue::get);
        self.path.push(step);
        if let Some(why) = self.importer.lost.get(&(value as Id)) {
            self.warn(text, why);
        } else if is_rule && !self.importer.used.contains(&(value as Id)) {
            self.warn(text, "Styx schemas have no such rule here, so it is not checked");
        }
        self.children(value, text);
        self.path.pop();
    }

    fn warn(&mut self, text: &str, why: &str) {
        let mut steps = self.path.segments().iter().rev();
        let keyword =
            steps.find_map(|step| if let Segment::Key(key) = step { Some(&**key) } else { None });
        let message = format!("`{}` cannot be expressed", excerpt(keyword.unwrap_or_default()));
        let mut warning = DiagnosticBuilder::new(Code::Unrepresentable, message).note(why);
        if !text.is_empty() {
            let start = text.as_ptr().addr() - self.source.as_ptr().addr();
            warning = warning.location(self.lines.locate(start..start + text.len()));
        }
        self.warnings.push(warning.path(self.path.clone()).warning().build());
    }
}
