//! Properties that hold for every input. Each function panics if its property does not.
//!
//! The tests give them the suite's cases and generated documents, and `fuzz/` whatever it finds.

mod edit;
mod format;
pub mod fuzz;
pub mod recovery;
mod schema;
mod shapes;
mod tree;
pub mod twins;
mod typed;

pub use edit::edits_match_a_model;
pub use format::formatting_keeps_meaning;
pub use schema::schema_entry_points_agree;
pub use shapes::SHAPES;
use styx_bind::{Diagnostic, Options, ParseOptions, Syntax};
pub use tree::tree_is_faithful;
pub use typed::Shape;

/// One combination of the four binding options, the syntax and the portable choice of variants, as bits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Switches(pub u8);

impl Switches {
    /// The syntax.
    pub fn syntax(self) -> Syntax {
        if self.is_on(4) { Syntax::Published } else { Syntax::Unified }
    }

    /// The options for parsing.
    pub fn parse(self) -> ParseOptions {
        ParseOptions::new().syntax(self.syntax())
    }

    /// The options for binding.
    pub fn options(self) -> Options {
        let options = if self.is_on(5) { Options::portable() } else { Options::new() };
        let options = options.parse_options(self.parse()).lenient(self.is_on(0));
        options.loose(self.is_on(1)).naming(self.is_on(2)).infer(self.is_on(3))
    }

    fn is_on(self, bit: u8) -> bool {
        self.0 >> bit & 1 == 1
    }
}

/// The span lies in `source`, and neither form of the message can act on a terminal.
fn assert_sound(diagnostic: &Diagnostic, source: &str) {
    let span = diagnostic.span().unwrap_or_default();
    assert!(source.get(span).is_some(), "{diagnostic:?} points outside {source:?}");
    let (line, report) = (diagnostic.to_string(), diagnostic.report().to_string());
    let is_safe = !line.contains(char::is_control)
        && !report.contains(|character: char| character.is_control() && character != '\n');
    assert!(is_safe, "{line:?} or {report:?} has a control character, for {source:?}");
}
