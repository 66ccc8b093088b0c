//! Types that serialize other keys, or a shorter form, than the text that they were read from.

use std::{collections::BTreeMap, net::IpAddr};

use serde::{Deserialize, Serialize};
use styx_bind::{Code, patch};

use crate::patch::saved;

#[derive(Clone, Serialize, Deserialize)]
struct Host {
    name: String,
    port: u16,
    #[serde(default, skip_serializing)]
    #[expect(dead_code)]
    token: String,
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "String")]
struct Lower(String);

impl From<String> for Lower {
    fn from(text: String) -> Self {
        Lower(text.to_lowercase())
    }
}

type Hosts = BTreeMap<IpAddr, Host>;

fn address(text: &str) -> IpAddr {
    text.parse().unwrap()
}

#[test]
fn an_entry_is_edited_under_the_key_that_the_author_wrote() {
    let source = "0:0::1 {name a, port 1, token A} // one\nFE80::1 {name b, port 1, token B}\n";
    let set = |hosts: &mut Hosts| hosts.values_mut().for_each(|host| host.port = 2);
    assert_eq!(saved(source, set), source.replace("port 1", "port 2"));
    let remove = |hosts: &mut Hosts| _ = hosts.remove(&address("::1"));
    assert_eq!(saved(source, remove), "FE80::1 {name b, port 1, token B}\n");

    let set = |headers: &mut BTreeMap<Lower, u8>| _ = headers.insert(Lower("max-age".into()), 3);
    assert_eq!(saved("Accept 1\nMax-Age 2 // s\n", set), "Accept 1\nMax-Age 3 // s\n");
}

#[test]
fn so_is_one_under_a_variant_s_alias_or_beside_fields() {
    #[derive(PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
    enum System {
        #[serde(alias = "Osx")]
        Mac,
    }
    let set = |jobs: &mut BTreeMap<System, u8>| _ = jobs.insert(System::Mac, 2);
    assert_eq!(saved("Osx 1 // c\n", set), "Osx 2 // c\n");

    #[derive(Serialize, Deserialize)]
    struct Request {
        port: u16,
        #[serde(flatten)]
        headers: BTreeMap<Lower, u8>,
    }
    let set = |request: &mut Request| _ = request.headers.insert(Lower("age".into()), 3);
    assert_eq!(saved("Via 2, port 1, Age 2", set), "Via 2, port 1, Age 3");
}

#[test]
fn a_key_that_the_trials_cannot_find_is_refused() {
    let source: String = (1..400).map(|at| format!("0::{at} 1\n")).collect();
    let mut counts: BTreeMap<IpAddr, u8> = styx_bind::from_str(&source).unwrap();
    counts.insert(address("::399"), 2);
    let error = patch(&source, &counts).unwrap_err();
    assert_eq!(error.code(), Code::Unrepresentable);
    assert!(error.message().contains("spells this map's keys"), "{error}");
}

/// A list that is serialized as its item if it has only one.
#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "Form<T>", into = "Form<T>")]
struct OneOrMany<T: Clone>(Vec<T>);

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Form<T> {
    Many(Vec<T>),
    One(T),
}

impl<T: Clone> From<Form<T>> for OneOrMany<T> {
    fn from(form: Form<T>) -> Self {
        match form {
            Form::Many(all) => OneOrMany(all),
            Form::One(only) => OneOrMany(vec![only]),
        }
    }
}

impl<T: Clone> From<OneOrMany<T>> for Form<T> {
    fn from(OneOrMany(mut all): OneOrMany<T>) -> Self {
        if all.len() == 1 { Form::One(all.remove(0)) } else { Form::Many(all) }
    }
}

type Field<T> = BTreeMap<String, T>;

fn only<T>(field: &mut Field<T>) -> &mut T {
    field.get_mut("v").unwrap()
}

#[test]
fn a_list_of_one_keeps_its_brackets_and_comments() {
    type Names = Field<OneOrMany<String>>;
    let (one, two) = ("v (\n  // first\n  a // A\n)\n", "v (\n  // first\n  a // A\n  b\n)\n");
    assert_eq!(saved(one, |it: &mut Names| only(it).0.push("b".into())), two);
    assert_eq!(saved(two, |it: &mut Names| _ = only(it).0.pop()), one);
    assert_eq!(
        saved(one, |it: &mut Names| only(it).0[0] = "c".into()),
        one.replace("a //", "c //")
    );

    let set = |it: &mut Field<OneOrMany<Host>>| only(it).0[0].port = 2;
    assert_eq!(saved("v ({name a, port 1, token A})", set), "v ({name a, port 2, token A})");
}

#[test]
fn a_lone_record_that_becomes_a_list_keeps_its_hidden_data() {
    let push = |it: &mut Field<OneOrMany<Host>>| {
        only(it).0.insert(0, Host { name: "b".into(), port: 2, token: String::new() });
    };
    let source = saved("v {name a, port 1, token A}", push);
    assert_eq!(source, "v ({name b, port 2} {name a, port 1, token A})");
}

#[test]
fn a_tagged_variant_with_another_name_is_another_record() {
    #[derive(Serialize, Deserialize)]
    #[serde(tag = "kind")]
    enum Target {
        Remote(Host),
    }
    #[derive(Serialize, Deserialize)]
    struct Backup {
        target: Target,
    }
    let source = "target {kind Remote, name a, port 1, token A}";
    let Backup { target: Target::Remote(mut host) } = styx_bind::from_str(source).unwrap();
    host.name = "b".into();
    let error = patch(source, &Backup { target: Target::Remote(host) }).unwrap_err();
    assert_eq!(
        (error.code(), error.path().to_string()),
        (Code::Unrepresentable, "target.token".into())
    );
}

#[test]
fn a_list_that_becomes_another_variant_is_still_replaced() {
    let set = |it: &mut Field<Form<String>>| *only(it) = Form::One("a".into());
    assert_eq!(saved("v (\n  a // A\n  b\n)\n", set), "v a\n");
}

/// A table that is serialized as its version if it is not optional.
#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "Written", into = "Written")]
struct Dependency {
    version: String,
    optional: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Written {
    Short(String),
    Long {
        version: String,
        #[serde(default)]
        optional: bool,
    },
}

impl From<Written> for Dependency {
    fn from(written: Written) -> Self {
        match written {
            Written::Short(version) => Dependency { version, optional: false },
            Written::Long { version, optional } => Dependency { version, optional },
        }
    }
}

impl From<Dependency> for Written {
    fn from(Dependency { version, optional }: Dependency) -> Self {
        if optional { Written::Long { version, optional } } else { Written::Short(version) }
    }
}

#[test]
fn a_table_that_is_serialized_as_text_keeps_its_comments() {
    type Needs = Field<Dependency>;
    let short = "v {\n  // why\n  version old // pinned\n}\n";
    let long = short.replace("}", "  optional true\n}");
    assert_eq!(
        saved(short, |it: &mut Needs| only(it).version = "new".into()),
        short.replace("old", "new")
    );
    assert_eq!(saved(short, |it: &mut Needs| only(it).optional = true), long);
    assert_eq!(saved(&long, |it: &mut Needs| only(it).optional = false), short);
    // With nothing to lose, it takes the type's form.
    assert_eq!(
        saved("v {version a, optional true}", |it: &mut Needs| only(it).optional = false),
        "v a"
    );
}
