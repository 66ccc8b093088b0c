//! The pull parser. The conformance suite covers the grammar rule by rule; these tests cover the
//! API and the wording.

mod encoding;
mod events;
mod messages;
mod paths;
mod scenarios;

use styx_parse::{Diagnostic, Parser};

#[track_caller]
fn error(source: &str) -> Diagnostic {
    Parser::new(source).find_map(Result::err).expect("the source should be refused")
}
