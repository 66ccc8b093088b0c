//! `RawValue`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use styx_bind::{Code, Options, RawValue, Spanned, schema::Schema};

use crate::fault;

#[derive(Deserialize, Debug)]
struct Cache<'a> {
    path: &'a str,
    size: Spanned<u8>,
}

#[derive(Deserialize, Serialize, Debug)]
struct Holder {
    name: String,
    settings: RawValue,
}

#[styx_bind::direct]
#[derive(Deserialize, Serialize, Debug)]
struct Plugin {
    name: String,
    #[serde(flatten)]
    settings: RawValue,
}

#[test]
fn binding_later_gives_the_spans_and_errors_of_the_document() {
    let source = "name a\nsettings {path p, size 0x10}";
    let document = styx_tree::parse(source).unwrap();
    let schema: Schema = "name @string, settings {path @string, size @u8}".parse().unwrap();
    let holders: [Holder; 3] = [
        styx_bind::from_str(source).unwrap(),
        styx_bind::from_tree(&document).unwrap(),
        schema.deserialize(&document).unwrap().into_value(),
    ];
    for Holder { settings, .. } in holders {
        let cache: Cache = settings.bind().unwrap();
        assert_eq!((cache.path, *cache.size, &source[cache.size.span()]), ("p", 16, "0x10"));
        assert_eq!(settings.span(), 16..source.len());
        let error = settings.bind::<BTreeMap<String, u8>>().unwrap_err();
        assert!(error.to_string().starts_with("line 2, column 16, at `settings.path`"), "{error}");
    }
}

#[test]
fn a_flattened_raw_value_has_only_the_keys_that_are_left() {
    let plugin: Plugin = styx_bind::from_str("@schema s\npath p, name a, size 1").unwrap();
    assert_eq!(plugin.settings.bind::<Cache>().unwrap().size.span(), 31..32);
    assert_eq!(plugin.settings, styx_bind::from_str("path \"p\", size 1").unwrap());
    assert_ne!(plugin.settings, styx_bind::from_str("path p, size 2").unwrap());
    assert_eq!(format!("{:?}", plugin.settings), r#"RawValue("path p, size 1")"#);
}

#[test]
fn it_keeps_its_options_unless_given_others() {
    let raw: RawValue = Options::new().loose(true).from_str("@ yes").unwrap();
    assert_eq!(raw.bind(), Ok(true));
    assert_eq!(raw.bind_with::<bool>(Options::new()).unwrap_err().code(), Code::InvalidScalar);
}

#[test]
fn it_is_written_and_patched_with_its_values_unchanged() {
    let source = "name a\nsettings {\n  size 0x10 // kept\n  all (1.10 2 \"3\")\n}\n";
    let mut holder: Holder = styx_bind::from_str(source).unwrap();
    let json = serde_json::to_string(&holder.settings).unwrap();
    assert_eq!(json, r#"{"size":"0x10","all":["1.10",2,"3"]}"#);

    holder.name = "b".into();
    assert_eq!(styx_bind::patch(source, &holder).unwrap(), source.replace("name a", "name b"));
}

#[test]
fn a_buffer_and_other_formats_refuse_it() {
    #[derive(Deserialize, Debug)]
    struct Unmarked {
        #[serde(flatten)]
        holder: Holder,
    }
    let error = fault::<Unmarked>("name a, settings 1");
    assert!(error.message().contains("#[styx_bind::direct]"), "{error}");
    for json in ["1", "null"] {
        assert!(
            serde_json::from_str::<RawValue>(json)
                .unwrap_err()
                .to_string()
                .contains("only with Styx")
        );
    }
}

#[test]
fn a_syntax_error_after_it_is_reported() {
    let source = "settings 1, name {";
    assert_eq!(
        styx_bind::from_str::<Holder>(source).unwrap_err(),
        styx_tree::parse(source).unwrap_err().into()
    );
}
