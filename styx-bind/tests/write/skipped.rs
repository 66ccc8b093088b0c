//! Fields that `skip_serializing_if` leaves out of the old value or the new one.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use styx_bind::{Code, Options};

use crate::patch::{saved, saved_with};

const LENIENT: Options = Options::new().lenient(true);

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct App {
    #[serde(alias = "servers", skip_serializing_if = "Vec::is_empty")]
    hosts: Vec<String>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    extra_env: BTreeMap<String, u8>,
    #[serde(skip_serializing_if = "is_default")]
    ui: Ui,
    #[serde(skip_serializing_if = "is_default")]
    ports: Ports,
    #[serde(skip_serializing_if = "is_default")]
    mode: Mode,
    #[serde(skip_serializing_if = "is_default")]
    size: Size,
    #[serde(skip_serializing_if = "Option::is_none")]
    preview: Option<Ui>,
    #[serde(alias = "threads")]
    jobs: u8,
    level: u8,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Ui {
    dark: bool,
    scale: u8,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
struct Size {
    width: u8,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Ports(Vec<u16>);

impl Default for Ports {
    fn default() -> Self {
        Ports(vec![80, 443])
    }
}

#[derive(PartialEq, Serialize, Deserialize)]
enum Mode {
    Fast { level: u8 },
    Slow { level: u8 },
}

impl Default for Mode {
    fn default() -> Self {
        Mode::Fast { level: 1 }
    }
}

#[test]
fn a_container_that_was_skipped_keeps_its_comments() {
    let text =
        saved("hosts (\n    // one to a line\n)\n", |app: &mut App| app.hosts.push("a".into()));
    assert_eq!(text, "hosts (\n    // one to a line\n\n    a\n)\n");
    let text = saved("extra_env {\n    // none\n}\n", |app: &mut App| {
        app.extra_env.insert("a".into(), 1);
    });
    assert_eq!(text, "extra_env {\n    // none\n\n    a 1\n}\n");
}

#[test]
fn a_struct_that_was_skipped_keeps_its_unknown_keys_and_spelling() {
    let darken = |app: &mut App| app.ui.dark = true;
    assert_eq!(saved_with(LENIENT, "ui {zoom 2}", darken), "ui {zoom 2, dark true}");
    assert_eq!(saved("ui {scale 0x0, dark false}", darken), "ui {scale 0x0, dark true}");
}

#[test]
fn a_list_that_was_skipped_as_the_default_is_edited_by_element() {
    let source = "ports (\n    0x50 // web\n    443 // tls\n)\n";
    assert_eq!(saved(source, |app: &mut App| app.ports.0.push(1)), source.replace(")", "    1\n)"));
    assert_eq!(
        saved(source, |app: &mut App| _ = app.ports.0.remove(0)),
        "ports (\n    443 // tls\n)\n"
    );
}

#[test]
fn a_variant_that_was_skipped_is_edited_in_place() {
    let source = "mode.Fast {level 1, future 2}";
    let text = saved_with(LENIENT, source, |app: &mut App| app.mode = Mode::Fast { level: 3 });
    assert_eq!(text, "mode.Fast {level 3, future 2}");
    let text = saved("mode.Fast {level 1}", |app: &mut App| app.mode = Mode::Slow { level: 1 });
    assert_eq!(text, "mode.Slow {level 1}");
    let slow = App { mode: Mode::Slow { level: 1 }, ..App::default() };
    assert_eq!(LENIENT.patch(source, &slow).unwrap_err().path().to_string(), "mode.Fast.future");
}

#[test]
fn a_field_that_is_now_skipped_goes_unless_something_remains_inside() {
    let clear = |app: &mut App| app.hosts.clear();
    assert_eq!(saved("hosts (\n    a // first\n)\njobs 1\n", clear), "jobs 1\n");
    assert_eq!(saved("hosts (\n    // sorted\n\n    a\n)\n", clear), "hosts (\n    // sorted\n)\n");
    let text = saved("extra_env { // vars\n    a 1\n}\n", |app: &mut App| app.extra_env.clear());
    assert_eq!(text, "extra_env { // vars\n}\n");

    let lighten = |app: &mut App| app.ui.dark = false;
    assert_eq!(saved("ui.dark true\njobs 1\n", lighten), "jobs 1\n");
    assert_eq!(saved_with(LENIENT, "ui {dark true, zoom 2}", lighten), "ui {zoom 2}");
    assert_eq!(saved_with(LENIENT, "ui.dark true\nui.zoom 2\n", lighten), "ui.zoom 2\n");
}

#[test]
fn none_removes_the_whole_record() {
    let text = saved_with(LENIENT, "preview {zoom 2}\njobs 1", |app: &mut App| app.preview = None);
    assert_eq!(text, "jobs 1");
}

#[test]
fn a_struct_that_cannot_be_emptied_is_removed_only_if_nothing_is_hidden_in_it() {
    assert_eq!(saved("size {width 2}\njobs 1", |app: &mut App| app.size.width = 0), "jobs 1");
    let error = LENIENT.patch("size {width 2, depth 3}", &App::default()).unwrap_err();
    assert_eq!((error.code(), error.span()), (Code::Unrepresentable, Some(21..22)));
}

#[test]
fn aliases_and_naming_find_a_skipped_field() {
    let (empty, full) = ("servers ( // list\n)\n", "servers ( // list\n    a\n)\n");
    assert_eq!(saved(empty, |app: &mut App| app.hosts.push("a".into())), full);
    assert_eq!(saved(full, |app: &mut App| app.hosts.clear()), empty);
    let text = saved_with(LENIENT.naming(true), "UI {Dark false, zoom 2}", |app: &mut App| {
        app.ui.dark = true;
    });
    assert_eq!(text, "UI {Dark true, zoom 2}");
}

#[test]
fn an_unknown_key_is_never_taken_for_an_alias() {
    let text = saved_with(LENIENT, "future 0\nthreads 0\n", |app: &mut App| {
        (app.jobs, app.level) = (2, 5);
    });
    assert_eq!(text, "future 0\nthreads 2\nlevel 5\n");
}

#[test]
fn flattened_and_tagged_structs_skip_in_the_same_way() {
    #[derive(Serialize, Deserialize)]
    #[serde(tag = "kind")]
    enum Tagged {
        Web {
            #[serde(flatten)]
            app: App,
        },
    }
    let (empty, full) = ("kind Web\nhosts ( // list\n)\n", "kind Web\nhosts ( // list\n    a\n)\n");
    assert_eq!(saved(empty, |Tagged::Web { app }| app.hosts.push("a".into())), full);
    assert_eq!(saved(full, |Tagged::Web { app }| app.hosts.clear()), empty);
}
