//! What the binder relies on in serde beyond what it checks at run time.
//! If one of these fails after an upgrade, start there.

use std::{collections::BTreeMap, fmt, time::Duration};

use serde::{
    Deserialize,
    de::{self, Expected, Unexpected},
};
use serde_json::{Value, from_value, json};

use crate::*;

types! {
    #[serde(tag = "t")] enum Tagged { A }
    #[serde(tag = "t", content = "c")] enum Adjacent { A }
    enum Plain { A }
    struct Flat<T> { #[serde(flatten)] inner: T }
}

#[derive(Debug)]
struct Message(String);

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Message {}

impl de::Error for Message {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Message(message.to_string())
    }

    fn invalid_type(_: Unexpected, expected: &dyn Expected) -> Self {
        Message(expected.to_string())
    }
}

fn expects<T: for<'de> Deserialize<'de> + Debug>() -> String {
    T::deserialize(de::value::UnitDeserializer::<Message>::new()).unwrap_err().0
}

fn message<T: DeserializeOwned + Debug>(value: Value) -> String {
    from_value::<T>(value).unwrap_err().to_string()
}

#[test]
fn visitors_say_what_they_expect_in_these_words() {
    assert_eq!([expects::<u16>(), expects::<isize>(), expects::<f32>()], ["u16", "isize", "f32"]);
    assert_eq!(
        [expects::<bool>(), expects::<char>(), expects::<String>()],
        ["a boolean", "a character", "a string"]
    );
    assert_eq!([expects::<Duration>(), expects::<V<u8>>()], ["struct Duration", "struct V"]);
    assert_eq!([expects::<Vec<u8>>(), expects::<BTreeMap<u8, u8>>()], ["a sequence", "a map"]);
    assert_eq!(
        [expects::<(u8,)>(), expects::<[u8; 2]>()],
        ["a tuple of size 1", "an array of length 2"]
    );
    assert_eq!(expects::<std::num::NonZeroU8>(), "a nonzero u8");
    assert_eq!(
        [expects::<Tagged>(), expects::<Adjacent>()],
        ["internally tagged enum Tagged", "adjacently tagged enum Adjacent"]
    );
}

#[test]
fn the_buffer_refuses_in_these_words() {
    assert!(message::<Flat<V<Plain>>>(json!({"v": 1})).ends_with("expected string or map"));
    assert!(
        message::<Flat<V<Plain>>>(json!({"v": {}})).ends_with("expected map with a single key")
    );
    assert!(message::<Flat<Tagged>>(json!({"t": true})).ends_with("expected variant identifier"));
    assert!(message::<Flat<V<(u8,)>>>(json!({"v": [1, 2]})).ends_with("1 element in sequence"));
    assert_eq!(message::<Flat<V<u128>>>(json!({"v": 1})), "u128 is not supported");
}
