//! JSON-Schema-Test-Suite, applied as it is. `JSON_SCHEMA_SUITE` names the folder of its draft 7 cases.

use std::{env, fs};

use serde_json::Value;
use styx_bind::Options;

use crate::{applied::load, is_same};

#[test]
#[ignore = "needs the suite"]
fn every_verdict_is_right_but_for_the_types_of_scalars() {
    let (mut count, mut wrong) = (0, Vec::new());
    let files =
        fs::read_dir(env::var("JSON_SCHEMA_SUITE").unwrap()).unwrap().map(|it| it.unwrap().path());
    for file in files.filter(|it| {
        it.extension().is_some_and(|it| it == "json") && !it.ends_with("refRemote.json")
    }) {
        for mut group in serde_json::from_slice::<Vec<Value>>(&fs::read(file).unwrap()).unwrap() {
            if group["schema"].is_object() {
                group["schema"]["$schema"] = "http://json-schema.org/draft-07/schema#".into();
            }
            let schema = load(&group["schema"]).options(Options::new().infer(true));
            for case in group["tests"].as_array().unwrap() {
                let bound = schema.bind_str(&styx_bind::to_string(&case["data"]).unwrap());
                // An invalid value may pass only as another value, such as `1` as a string.
                let is_back = bound.is_ok_and(|it| {
                    is_same(&serde_json::to_value(it.value()).unwrap(), &case["data"])
                });
                wrong.extend(
                    (case["valid"] != is_back)
                        .then(|| format!("{}: {}", group["description"], case["description"])),
                );
                count += 1;
            }
        }
    }
    assert!(count > 800 && wrong.is_empty(), "of {count}: {wrong:#?}");
}
