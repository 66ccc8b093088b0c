//! typetag and erased-serde, which hide the types of visitors and buffer values themselves.

use std::fmt::Debug;

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use styx_bind::{Deserializer, Error, Options};

#[typetag::serde(tag = "type")]
trait Internal: Debug {}

#[typetag::serde(tag = "type", content = "with")]
trait Adjacent: Debug {}

#[typetag::serde]
trait External: Debug {}

#[derive(Deserialize, Serialize, Debug)]
struct Http {
    version: String,
    port: u16,
    tls: Option<bool>,
}

#[typetag::serde]
impl Internal for Http {}

#[typetag::serde]
impl Adjacent for Http {}

#[typetag::serde]
impl External for Http {}

#[derive(Deserialize, Debug)]
struct Holder<T> {
    v: T,
}

/// Reads `T` through an erased deserializer.
struct Erased<T>(T);

impl<T: Debug> Debug for Erased<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Erased<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut erased = <dyn erased_serde::Deserializer>::erase(deserializer);
        erased_serde::deserialize(&mut erased).map(Erased).map_err(serde::de::Error::custom)
    }
}

/// Binds on both paths, as a field, and at the root through serde's trait.
fn each_way<T: DeserializeOwned + Debug>(
    options: Options,
    source: &str,
) -> [Result<String, Error>; 4] {
    [
        options.from_str::<T>(source),
        options.from_tree(&styx_tree::parse(source).unwrap()),
        options.from_str::<Holder<T>>(&format!("v {{{source}}}")).map(|holder| holder.v),
        T::deserialize(&mut Deserializer::new(source, options)),
    ]
    .map(|result| result.map(|value| format!("{value:?}")))
}

#[track_caller]
fn reads<T: DeserializeOwned + Debug>(options: Options, source: &str, expected: impl Debug) {
    for result in each_way::<T>(options, source) {
        assert_eq!(result.unwrap(), format!("{expected:?}"));
    }
}

#[track_caller]
fn refuses<T: DeserializeOwned + Debug>(source: &str, words: &str) {
    for result in each_way::<T>(Options::new(), source) {
        let error = result.unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

const FIELDS: &str = "version 1.10, port \"80\", tls true";

fn http() -> Http {
    Http { version: "1.10".into(), port: 80, tls: Some(true) }
}

#[test]
fn after_the_tag_the_fields_decide() {
    reads::<Box<dyn Internal>>(Options::new(), &format!("type Http, {FIELDS}"), http());
    reads::<Box<dyn Adjacent>>(Options::new(), &format!("type Http, with {{{FIELDS}}}"), http());
    reads::<Box<dyn External>>(Options::new(), &format!("Http {{{FIELDS}}}"), http());
}

#[test]
fn before_the_tag_the_fields_decide_too() {
    for options in [Options::new(), Options::portable()] {
        let internal = each_way::<Box<dyn Internal>>(options, &format!("{FIELDS}, type Http"));
        let adjacent =
            each_way::<Box<dyn Adjacent>>(options, &format!("with {{{FIELDS}}}, type Http"));
        for [streamed, from_tree, as_field, with_hidden_root] in [internal, adjacent] {
            for result in [streamed, from_tree, as_field] {
                assert_eq!(result.unwrap(), format!("{:?}", http()));
            }
            assert!(with_hidden_root.unwrap_err().to_string().contains("a wrapper hides its type"));
        }
    }
}

#[test]
fn an_unknown_key_after_many_trait_objects_is_an_error() {
    let valid = "{version 1, port 80, type Http} ".repeat(50);
    let source = format!("@ ({valid} {{version 1, port 80, tsl true, type Http}})");
    let error = styx_bind::from_str::<Vec<Box<dyn Internal>>>(&source).unwrap_err();
    assert_eq!(error.message(), "unknown key `tsl`");
}

#[test]
fn before_the_tag_json_spellings_bind_in_every_way() {
    let fields = "version \"1.10\", port 80, tls true";
    let (internal, adjacent) =
        (format!("{fields}, type Http"), format!("with {{{fields}}}, type Http"));
    reads::<Box<dyn Internal>>(Options::portable(), &internal, http());
    reads::<Box<dyn Adjacent>>(Options::portable(), &adjacent, http());
}

#[test]
fn an_unknown_key_in_a_payload_is_an_error() {
    refuses::<Box<dyn Adjacent>>("type Http, with {version a, port 1, tsl true}", "unknown key");
    refuses::<Box<dyn External>>("Http {version a, port 1, tsl true}", "unknown key");
}

#[test]
fn a_number_out_of_range_is_an_error() {
    refuses::<Box<dyn Internal>>("type Http, version a, port 65536", "0 to 65535");
    refuses::<Box<dyn Adjacent>>("type Http, with {version a, port 65536}", "0 to 65535");
    refuses::<Box<dyn External>>("Http {version a, port 65536}", "0 to 65535");
}

#[test]
fn an_erased_type_that_does_not_buffer_is_exact() {
    #[derive(Deserialize, Debug)]
    enum Protocol {
        Http(#[allow(dead_code)] Http),
    }
    reads::<Erased<Http>>(Options::new(), FIELDS, http());
    reads::<Erased<Protocol>>(
        Options::new(),
        &format!("Http {{{FIELDS}}}"),
        Protocol::Http(http()),
    );
    refuses::<Erased<Protocol>>("Http {version a, port 1, tsl true}", "unknown key");
}

#[test]
fn an_erased_buffer_at_the_root_names_the_wrapper() {
    #[derive(Deserialize, Debug)]
    #[serde(tag = "type")]
    enum Protocol {
        Http(#[allow(dead_code)] Http),
    }
    let mut deserializer = Deserializer::new("version a, port 80, type Http", Options::new());
    let error = Erased::<Protocol>::deserialize(&mut deserializer).unwrap_err();
    assert!(error.to_string().contains("a wrapper hides its type"), "{error}");
}

#[test]
fn an_unknown_key_beside_the_tag_is_an_error() {
    refuses::<Box<dyn Internal>>("type Http, version a, port 80, tsl true", "tsl");
    for source in [
        "type Http, version a, port 80, tsl true",
        "version a, port 80, tsl true, type Http",
        "version a, type Http, port 80, tsl true",
    ] {
        // The fourth way hides the root's type, so it only warns that keys went unchecked.
        for result in each_way::<Box<dyn Internal>>(Options::portable(), source).into_iter().take(3)
        {
            let error = result.expect_err(source);
            assert!(error.to_string().contains("tsl"), "{source}: {error}");
        }
    }
    let source = "with {version a, port 80, tsl true}, type Http";
    let error = Options::portable().from_str::<Box<dyn Adjacent>>(source).unwrap_err();
    assert!(error.to_string().contains("tsl"), "{error}");
}

#[test]
fn an_untagged_enum_that_is_erased_is_an_error_where_text_may_be_wrong() {
    #[derive(Deserialize, Debug, PartialEq)]
    #[serde(untagged)]
    enum Listen {
        Port(u16),
        Name(String),
    }
    let read = |text| styx_bind::from_str::<Holder<Erased<Listen>>>(text).map(|holder| holder.v.0);
    assert_eq!(read("v http"), Ok(Listen::Name("http".into())));
    assert_eq!(read("v 80").unwrap_err().code(), styx_bind::Code::UnsupportedType);
}
