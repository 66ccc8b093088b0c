//! Serde takes a number for the position of a variant or field. A document never means that.

use std::collections::BTreeMap;

use super::*;

types! {
    #[serde(tag = "api")]
    enum Request { #[serde(rename = "1")] Old { url: String }, #[serde(rename = "2")] New { url: String } }
    struct Counted { api: u8, body: String }
    #[serde(tag = "api")] enum Worded { Get { url: String }, Put { url: String } }
    #[serde(tag = "api", content = "url")]
    enum Adjacent { #[serde(rename = "1")] Old(String), #[serde(rename = "2")] New(String) }
    struct Access { read: Option<String>, write: Option<String> }
    enum Action { Allow(String), Deny(String) }
}

#[test]
fn a_tag_that_an_earlier_variant_read_as_a_number_is_still_a_name() {
    for options in [Options::new(), Options::portable()] {
        let read = |text| value_with::<Either<Counted, Request>>(options, text);
        assert_eq!(read("{api 1, url u}"), Second(Request::Old { url: "u".into() }));
        assert_eq!(read("{url u, api 2}"), Second(Request::New { url: "u".into() }));
        assert_eq!(read("{api 1, body b}"), First(Counted { api: 1, body: "b".into() }));
        let read: Either<Counted, Adjacent> = value_with(options, "{api 1, url u}");
        assert_eq!(read, Second(Adjacent::Old("u".into())));
    }
}

#[test]
fn a_number_is_not_the_position_of_a_variant() {
    for options in [Options::new(), Options::portable()] {
        refuse_with::<Worded>(options, "api 1, url u", Code::UnknownVariant, "1");
        refuse_with::<Flattened<Worded>>(options, "api 0, url u", Code::UnknownVariant, "0");
        assert!(bind_with::<Either<Counted, Worded>>(options, "api 1, url u").is_err());
        assert!(bind_with::<Either<Counted, Request>>(options, "api 0, url u").is_err());
    }
}

#[test]
fn a_key_that_a_map_read_as_a_number_is_not_the_position_of_a_field() {
    type Ports = BTreeMap<u8, bool>;
    assert!(bind_with::<V<Either<Ports, Access>>>(Options::new(), "v {1 all}").is_err());
    assert!(bind_with::<V<Either<Ports, Action>>>(Options::new(), "v {0 all}").is_err());
    let read: Either<Ports, BTreeMap<String, String>> = value("{01 all}");
    assert_eq!(read, Second([("01".into(), "all".into())].into()));
}
