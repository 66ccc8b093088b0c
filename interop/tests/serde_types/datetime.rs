//! TOML's date and time, which goes through serde as a struct with a private name.

use serde::{Deserialize, Serialize};
use styx_bind::{Options, WriteOptions};
use toml::value::Datetime;

use crate::bind;

#[derive(Deserialize, Serialize, Debug, PartialEq)]
struct Release {
    at: Datetime,
}

#[derive(Deserialize, Serialize, Debug, PartialEq)]
struct Flat {
    #[serde(flatten)]
    release: Release,
}

fn releases() -> [Release; 4] {
    ["2024-02-29T07:32:00Z", "2024-02-29T07:32:00.5-07:00", "2024-02-29", "07:32:00"]
        .map(|text| Release { at: text.parse().unwrap() })
}

#[test]
fn it_reads_back_directly() {
    for release in releases() {
        assert_eq!(bind::<Release>(&styx_bind::to_string(&release).unwrap()), release);
    }
}

#[test]
fn it_reads_back_flattened() {
    for flat in releases().map(|release| Flat { release }) {
        assert_eq!(bind::<Flat>(&styx_bind::to_string(&flat).unwrap()), flat);
        let text = WriteOptions::portable().to_string(&flat).unwrap();
        assert_eq!(Options::portable().from_str::<Flat>(&text).unwrap(), flat);
    }
}

#[test]
fn it_binds_from_plain_text() {
    let at = "2024-02-29".parse().unwrap();
    assert_eq!(bind::<Release>("at 2024-02-29").at, at);
    assert_eq!(bind::<Flat>("at 2024-02-29").release.at, at);
}

#[test]
fn a_day_that_does_not_exist_is_an_error_at_the_value() {
    let source = "at 2023-02-30";
    let direct = styx_bind::from_str::<Release>(source).unwrap_err();
    for error in [direct, styx_bind::from_str::<Flat>(source).unwrap_err()] {
        assert_eq!(&source[error.span().unwrap()], "2023-02-30", "{error}");
    }
}
