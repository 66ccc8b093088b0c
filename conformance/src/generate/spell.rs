//! Writes a value in a random one of the spellings that docs/language.md allows.

use std::fmt::Write;

use fastrand::Rng;
use styx_tree::{Segment, Syntax};

use super::{Model, pick};

type Entries = [(Segment, Model)];

/// A document that means the object `root` under `syntax`.
pub fn spell(rng: &mut Rng, root: &Model, syntax: Syntax) -> String {
    let Model::Object(entries) = root else { panic!("a document is an object") };
    let mut speller = Speller { rng, syntax, out: String::new() };
    speller.maybe(12, "\u{feff}");
    if speller.chance(6) {
        speller.braces(entries);
        speller.maybe(2, " // end\n");
    } else {
        speller.entries(entries);
    }
    if speller.chance(5) { speller.out.replace('\n', "\r\n") } else { speller.out }
}

struct Speller<'a> {
    rng: &'a mut Rng,
    syntax: Syntax,
    out: String,
}

/// Where a value stands.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Entry,
    Element,
    Attribute,
}

impl Speller<'_> {
    fn chance(&mut self, one_in: u8) -> bool {
        self.rng.u8(..one_in) == 0
    }

    fn maybe(&mut self, one_in: u8, text: &str) {
        if self.chance(one_in) {
            self.out.push_str(text);
        }
    }

    fn any_of(&mut self, texts: &[&str]) {
        self.out.push_str(pick::<&str>(self.rng, texts));
    }

    fn braces(&mut self, entries: &Entries) {
        self.out.push('{');
        self.entries(entries);
        self.out.push('}');
    }

    fn entries(&mut self, entries: &Entries) {
        self.maybe(3, "\n  ");
        self.lines(&[], entries);
        if !entries.is_empty() && self.chance(2) {
            self.separator();
        }
    }

    /// Entries, each after the dotted `prefix`.
    fn lines(&mut self, prefix: &[&str], entries: &Entries) {
        for (position, (key, value)) in entries.iter().enumerate() {
            if position > 0 {
                self.separator();
            }
            if let (Segment::Key(key), Model::Object(inner)) = (key, value)
                && !inner.is_empty()
                && inner.iter().all(|(key, _)| matches!(key, Segment::Key(_)))
                && self.chance(3)
            {
                self.lines(&[prefix, &[key]].concat(), inner);
                continue;
            }
            self.maybe(12, "\n/// doc\n");
            for segment in prefix {
                self.segment(segment);
                self.out.push('.');
            }
            match key {
                Segment::Key(text) => self.segment(text),
                Segment::Tag(spelling) => self.out.push_str(spelling),
                other => unreachable!("{other} is no key"),
            }
            if *value != Model::Unit || self.chance(2) {
                self.any_of(&[" ", " ", " ", "\t", "  "]);
                self.value(value, Place::Entry);
            }
        }
    }

    fn separator(&mut self) {
        self.any_of(&[
            "\n",
            "\n",
            "\n  ",
            ", ",
            ",",
            " ,\n",
            "\n\n",
            " // note\n",
            "\n// above\n\t",
        ]);
    }

    fn segment(&mut self, text: &str) {
        if is_bare(text) && !text.contains(['.', '=']) && !self.chance(5) {
            self.out.push_str(text);
        } else {
            self.delimited(text, 0);
        }
    }

    fn value(&mut self, value: &Model, place: Place) {
        match value {
            Model::Unit => self.out.push('@'),
            Model::Scalar(text) => {
                let may_hold_equals = place != Place::Entry || self.syntax == Syntax::Published;
                if is_bare(text) && (may_hold_equals || !text.contains('=')) && !self.chance(4) {
                    self.out.push_str(text);
                } else if !self.heredoc(text) {
                    self.delimited(text, 0);
                }
            }
            Model::Sequence(elements) => self.sequence(elements),
            Model::Object(entries) => {
                if !(self.tag(entries)
                    || (place != Place::Attribute && self.attributes(entries, place)))
                {
                    self.braces(entries);
                }
            }
        }
    }

    fn sequence(&mut self, elements: &[Model]) {
        self.out.push('(');
        self.maybe(6, " // first\n");
        for (position, element) in elements.iter().enumerate() {
            if position > 0 {
                self.any_of(&[" ", " ", "\t", "\n  ", " // between\n", "\n/// plain\n"]);
            }
            self.value(element, Place::Element);
        }
        self.maybe(4, "\n");
        self.out.push(')');
    }

    /// Writes a tag, if the object can be one and chance wants it.
    fn tag(&mut self, entries: &Entries) -> bool {
        let [(Segment::Key(name), payload)] = entries else { return false };
        if !name.split('.').all(is_name) || self.chance(2) {
            return false;
        }
        let _ = write!(self.out, "@{name}");
        match payload {
            Model::Unit => self.maybe(3, "@"),
            Model::Scalar(text) if self.heredoc(text) => {}
            Model::Scalar(text) => self.delimited(text, 1),
            Model::Sequence(elements) => self.sequence(elements),
            Model::Object(inner) => {
                self.out.push('/');
                if !self.tag(inner) {
                    self.out.pop();
                    self.braces(inner);
                }
            }
        }
        true
    }

    /// Writes attributes, if the object can be those and chance wants it.
    fn attributes(&mut self, entries: &Entries, place: Place) -> bool {
        let can_be = |(key, _): &(Segment, Model)| matches!(key, Segment::Key(key) if is_bare(key));
        if entries.is_empty() || !entries.iter().all(can_be) || !self.chance(3) {
            return false;
        }
        let start = self.out.len();
        for (position, (key, value)) in entries.iter().enumerate() {
            let Segment::Key(name) = key else { continue };
            // A heredoc ends the line, and so the attributes.
            if position > 0 && self.out.ends_with('\n') {
                self.out.truncate(start);
                return false;
            }
            let can_equal =
                place == Place::Entry && self.syntax == Syntax::Unified && is_name(name);
            let sign = if can_equal && self.chance(2) { '=' } else { '>' };
            let _ = write!(self.out, "{}{name}{sign}", if position > 0 { " " } else { "" });
            self.value(value, Place::Attribute);
        }
        if place == Place::Element {
            self.out.push('\n');
        }
        true
    }

    /// Writes a heredoc, if the text can be one and chance wants it.
    fn heredoc(&mut self, text: &str) -> bool {
        if !(text.is_empty() || text.ends_with('\n')) || text.contains('\r') || self.chance(3) {
            return false;
        }
        let margin = *pick(self.rng, &["", "  ", "\t"]);
        self.any_of(&["<<TEXT_1\n", "<<TEXT_1,sh\n", "<<TEXT_1 \n"]);
        for line in text.lines().chain(["TEXT_1"]) {
            let _ = writeln!(self.out, "{margin}{line}");
        }
        true
    }

    /// A quoted scalar, or a raw one with at least `hashes` hashes.
    fn delimited(&mut self, text: &str, hashes: usize) {
        if !text.contains('\r') && self.chance(4) {
            let fence = "#".repeat(if text.contains('"') { text.len() } else { hashes });
            let _ = write!(self.out, "r{fence}\"{text}\"{fence}");
            return;
        }
        self.out.push('"');
        for character in text.chars() {
            let code = u32::from(character);
            let _ = match (character, self.rng.u8(..16)) {
                (_, 0) => write!(self.out, "\\u{{{code:x}}}"),
                (_, 1) if code <= 0xffff => write!(self.out, "\\u{code:04X}"),
                ('"' | '\\' | '\r', _) | ('\n' | '\t' | '\0', 8..) => {
                    write!(self.out, "{}", character.escape_debug())
                }
                _ => write!(self.out, "{character}"),
            };
        }
        self.out.push('"');
    }
}

fn is_bare(text: &str) -> bool {
    let ends = |c: char| c.is_whitespace() || c.is_control() || "{}(),\">\u{feff}".contains(c);
    !text.is_empty()
        && !text.contains(ends)
        && !["=", "@", "<<", "//"].iter().any(|start| text.starts_with(start))
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-'))
}
