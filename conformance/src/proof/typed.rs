//! The streaming path against the tree path, and the serializer against the binder.

use std::fmt::Debug;

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use styx_bind::{Code, Deserializer, Diagnostic, Options, ParseOptions, Syntax};
use styx_tree::Document;

use super::{Switches, assert_sound};

/// A Rust type, and a document that binds to it.
#[derive(Debug)]
pub struct Shape {
    /// The type, as written.
    pub name: &'static str,
    /// A document that binds with no options, and uses most of the type.
    pub sample: &'static str,
    pub(super) bind: fn(&mut Deserializer<'_>) -> Result<String, Diagnostic>,
    pub(super) round_trip: Option<fn(&str, &str) -> bool>,
}

impl Shape {
    /// Both paths give the same value and warnings, or the same error in every part. Gives the
    /// error's code, if there is one.
    pub fn paths_agree(&self, source: &str, switches: Switches) -> Option<Code> {
        let run = |mut deserializer: Deserializer<'_>| {
            (self.bind)(&mut deserializer).map(|value| (value, deserializer.warnings()))
        };
        let streamed = run(Deserializer::new(source, switches.options()));
        let from_tree = Document::parse_with(source, switches.parse())
            .and_then(|document| run(Deserializer::from_value(&document, switches.options())));
        assert_eq!(streamed, from_tree, "as {}, with {switches:?}, for {source:?}", self.name);
        let error = streamed.err()?;
        assert_sound(&error, source);
        Some(error.code())
    }

    /// If `source` binds, its value is written and patched so that it reads back equal. Gives
    /// whether there was a value to check.
    pub fn writing_round_trips(&self, source: &str) -> bool {
        self.round_trip.is_some_and(|check| check(source, self.sample))
    }
}

/// Values are compared as they print, which tells `-0.0` from `0.0` and lets NaN equal itself.
pub(super) fn bind<'de, T: Deserialize<'de> + Debug>(
    deserializer: &mut Deserializer<'de>,
) -> Result<String, Diagnostic> {
    Ok(format!("{:?}", deserializer.bind::<T>()?))
}

pub(super) fn round_trip<T: DeserializeOwned + Serialize + Debug>(
    source: &str,
    sample: &str,
) -> bool {
    let Ok(value) = styx_bind::from_str::<T>(source) else { return false };
    let name = std::any::type_name::<T>();
    let assert_reads_as = |text: &str, value: &T, syntax: Syntax| {
        let options = Options::new().parse_options(ParseOptions::new().syntax(syntax));
        let read = options.from_str::<T>(text).map(|read| format!("{read:?}"));
        assert_eq!(read, Ok(format!("{value:?}")), "{text:?} as {name}, from {source:?}");
    };
    let context = format!("as {name}, from {source:?}");
    for style in 0..4 {
        let style = styx_bind::WriteOptions::new().compact(style & 1 > 0).tags(style & 2 > 0);
        let text = style.to_string(&value).expect(&context);
        assert_reads_as(&text, &value, Syntax::Unified);
        assert_reads_as(&text, &value, Syntax::Published);
    }

    assert_eq!(styx_bind::patch(source, &value).as_deref(), Ok(source), "{context}");
    let other: T = styx_bind::from_str(sample).expect(sample);
    for (old, new) in [(source, &other), (sample, &value)] {
        assert_reads_as(&styx_bind::patch(old, new).expect(&context), new, Syntax::Unified);
    }
    true
}
