//! Types that were written with JSON, TOML or YAML in mind.

use std::collections::BTreeMap;

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    ser::{SerializeMap, SerializeStruct},
};
use styx_bind::{Code, Field, Options, WriteOptions, from_str, to_string};

use crate::patch::saved;

/// Is serialized as a variant, and read from a string.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", from = "String")]
enum Format {
    Date,
    #[serde(untagged)]
    Other(String),
}

impl From<String> for Format {
    fn from(text: String) -> Self {
        if text == "date" { Format::Date } else { Format::Other(text) }
    }
}

/// Needs its `geometry` key, even when there is none.
#[derive(Debug, PartialEq, Deserialize)]
struct Feature {
    #[serde(deserialize_with = "required")]
    geometry: Option<u8>,
    label: Option<String>,
}

fn required<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u8>, D::Error> {
    Option::deserialize(deserializer)
}

impl Serialize for Feature {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("geometry", &self.geometry)?;
        map.serialize_entry("label", &self.label)?;
        map.end()
    }
}

const EMPTY: Feature = Feature { geometry: None, label: None };

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Layer {
    format: Option<Format>,
    features: Vec<Feature>,
}

#[test]
fn portable_output_reads_back() {
    let layer = Layer { format: Some(Format::Date), features: vec![EMPTY] };
    let text = WriteOptions::portable().compact(true).to_string(&layer).unwrap();
    assert_eq!(text, "format date, features ({geometry @, label @})");
    assert_eq!(from_str(&text), Ok(layer));

    let results = vec![std::ops::Bound::Unbounded, std::ops::Bound::Included(1)];
    let text = WriteOptions::portable().tags(true).to_string(&results).unwrap();
    assert_eq!(Options::new().loose(true).infer(true).from_str(&text), Ok(results));
}

#[test]
fn explicit_none_leaves_out_an_absent_field_and_the_directive() {
    #[derive(Serialize)]
    struct Config {
        #[serde(rename = "@schema")]
        schema: Option<String>,
        limit: Field<u8>,
        owner: Option<String>,
    }
    let config = Config { schema: None, limit: Field::Absent, owner: None };
    assert_eq!(WriteOptions::portable().to_string(&config).unwrap(), "owner @\n");
}

#[test]
fn patch_finds_the_form_that_reads_back() {
    let date = |layer: &mut Layer| layer.format = Some(Format::Date);
    assert_eq!(saved("format uuid // f\n", date), "format date // f\n");
    assert_eq!(saved("", date), "format date\n");
    let text = saved("features ({geometry 1})", |layer: &mut Layer| layer.features.push(EMPTY));
    assert_eq!(text, "features ({geometry 1} {geometry @})");
}

/// Makes the calls with which a crate passes text to its own serializer.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Private([&'static str; 3]);

impl Serialize for Private {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let [name, field, text] = self.0;
        let mut fields = serializer.serialize_struct(name, 1)?;
        fields.serialize_field(field, text)?;
        fields.end()
    }
}

const NUMBER: &str = "$serde_json::private::Number";

#[test]
fn a_private_number_or_date_is_written_as_its_value() {
    let date = ["$__toml_private_Datetime", "$__toml_private_datetime", "1979-05-27T07:32:00Z"];
    let values = [Private([NUMBER, NUMBER, "-1.50e+400"]), Private(date)];
    assert_eq!(to_string(&values).unwrap(), "@ (-1.50e+400 1979-05-27T07:32:00Z)\n");
    assert_eq!(to_string(&BTreeMap::from([(Private([NUMBER, NUMBER, "7"]), 1)])).unwrap(), "7 1\n");
}

#[test]
fn any_other_private_name_is_an_error() {
    let raw = "$serde_json::private::RawValue";
    for calls in
        [[raw, raw, "[1]"], ["X", "$__x_private_y", "1"], [NUMBER, NUMBER, "1, admin true"]]
    {
        let error = to_string(&BTreeMap::from([("v", Private(calls))])).unwrap_err();
        assert_eq!((error.code(), error.path().to_string()), (Code::Unrepresentable, "v".into()));
    }
    assert_eq!(
        to_string(&BTreeMap::from([(NUMBER, 1)])).unwrap_err().code(),
        Code::Unrepresentable
    );
    assert_eq!(to_string(&BTreeMap::from([("$private", 1)])).unwrap(), "$private 1\n");
}
