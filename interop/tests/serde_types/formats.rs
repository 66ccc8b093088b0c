//! Nothing in a type has to be written for Styx.

use serde::{Deserialize, Serialize};
use styx_bind::Field;

use crate::bind;

#[derive(Deserialize, Serialize, Debug, PartialEq)]
struct Server {
    #[serde(rename = "@id")]
    id: String,
    port: u16,
    hosts: Vec<String>,
    tls: Tls,
    #[serde(skip_serializing_if = "Field::is_absent")]
    note: Field<String>,
    #[serde(skip_serializing_if = "Field::is_absent")]
    retries: Field<u8>,
}

#[derive(Deserialize, Serialize, Debug, PartialEq)]
struct Tls {
    required: bool,
    ratio: f64,
}

#[test]
fn one_type_goes_through_four_formats() {
    let server: Server =
        bind("\"@id\" 007, port 80, hosts (a b), tls {required true, ratio 0.5}, retries 3");
    assert_eq!((&server.note, server.retries), (&Field::Absent, Field::Value(3)));
    assert_eq!(bind::<Server>(&styx_bind::to_string(&server).unwrap()), server);
    assert_eq!(
        serde_json::from_str::<Server>(&serde_json::to_string(&server).unwrap()).unwrap(),
        server
    );
    assert_eq!(toml::from_str::<Server>(&toml::to_string(&server).unwrap()).unwrap(), server);
    assert_eq!(
        quick_xml::de::from_str::<Server>(&quick_xml::se::to_string(&server).unwrap()).unwrap(),
        server
    );
}

#[test]
fn the_helpers_work_in_json_too() {
    #[derive(Deserialize, Serialize, Debug, PartialEq)]
    struct Helped {
        #[serde(with = "styx_bind::int128")]
        id: u128,
        #[serde(with = "styx_bind::bytes")]
        key: Option<Vec<u8>>,
        cleared: Field<u8>,
    }
    let helped = Helped { id: u128::MAX, key: Some(vec![1, 2]), cleared: Field::Unit };
    assert_eq!(
        serde_json::from_str::<Helped>(&serde_json::to_string(&helped).unwrap()).unwrap(),
        helped
    );
    assert_eq!(bind::<Helped>(&styx_bind::to_string(&helped).unwrap()), helped);
}
