//! Text that the model does not show stays with its record, or the save is refused.

use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use styx_bind::{Code, Options};

use crate::patch::{saved, saved_with};

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(default)]
struct User {
    name: String,
    #[serde(alias = "p")]
    port: u16,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    tags: Vec<String>,
    #[serde(skip_serializing)]
    token: String,
}

type Users = Vec<User>;

fn user(name: &str) -> User {
    User { name: name.into(), ..User::default() }
}

/// The text that the refusal points at.
#[track_caller]
fn refused_with<T>(options: Options, source: &str, change: impl FnOnce(&mut T)) -> &str
where
    T: Serialize + DeserializeOwned,
{
    let mut value = options.from_str(source).unwrap();
    change(&mut value);
    let error = options.patch(source, &value).unwrap_err();
    assert_eq!(error.code(), Code::Unrepresentable);
    assert!(error.help().unwrap().contains("Document::edit"), "{error}");
    &source[error.span().unwrap()]
}

#[track_caller]
fn refused<T: Serialize + DeserializeOwned>(source: &str, change: impl FnOnce(&mut T)) -> &str {
    refused_with(Options::new(), source, change)
}

const TWO: &str = "@ ({name a, port 1, token A} {name b, port 2, token B})";

#[test]
fn a_secret_follows_its_record() {
    let text = saved(TWO, |users: &mut Users| {
        users.swap(0, 1);
        users[0].port = 9;
        users.insert(1, user("n"));
    });
    assert_eq!(text, "@ ({name b, port 9, token B} {name n} {name a, port 1, token A})");
    assert_eq!(
        saved(TWO, |users: &mut Users| _ = users.remove(0)),
        "@ ({name b, port 2, token B})"
    );
}

#[test]
fn a_record_that_is_replaced_or_renamed_is_refused() {
    assert_eq!(refused(TWO, |users: &mut Users| users[0] = user("new")), "A");
    assert_eq!(refused(TWO, |users: &mut Users| users[1].name = "z".into()), "B");
    let swap_names = |users: &mut Users| (users[0].name, users[1].name) = ("b".into(), "a".into());
    assert_eq!(refused(TWO, swap_names), "A");
    let lenient = Options::new().lenient(true);
    assert_eq!(
        refused_with(lenient, "@ ({name a, future 7})", |u: &mut Users| u[0] = user("z")),
        "7"
    );
}

#[test]
fn the_error_has_a_path_and_does_not_quote_the_secret() {
    let error = styx_bind::patch("@ ({name a, token hunter2})", &vec![user("b")]).unwrap_err();
    assert!(error.path().to_string().ends_with("[0].token"));
    assert!(!error.to_string().contains("hunter2"));
}

#[test]
fn aliases_and_skipped_fields_are_not_hidden() {
    let text = saved("@ ({name a, p 1, tags ()})", |users: &mut Users| users[0].name = "b".into());
    assert_eq!(text, "@ ({name b, p 1, tags ()})");
}

#[test]
fn records_that_differ_only_in_secrets_cannot_be_told_apart() {
    let source = "@ ({name a, token A} {name a, token B})";
    assert_eq!(refused(source, |users: &mut Users| _ = users.remove(0)), "A");
    assert_eq!(
        saved(source, |users: &mut Users| users.push(user("c"))),
        source.replace(")", " {name c})")
    );
}

#[test]
fn a_record_with_no_name_is_known_by_all_its_text() {
    #[derive(Serialize, Deserialize)]
    struct Link {
        kind: String,
        host: String,
        port: u16,
    }
    let (options, source) = (Options::new().lenient(true), "@ ({kind db, host a, port 1, x X})");
    let text = saved_with(options, source, |links: &mut Vec<Link>| links[0].port = 2);
    assert_eq!(text, source.replace("port 1", "port 2"));
    assert_eq!(refused_with(options, source, |l: &mut Vec<Link>| l[0].host = "b".into()), "X");
}

#[test]
fn a_map_entry_keeps_its_secret_under_its_own_key() {
    type Map = BTreeMap<String, User>;
    let source = "x {port 1, token A}\ny {port 2, token B}\n";
    let text = saved(source, |map: &mut Map| {
        map.remove("x");
        map.get_mut("y").unwrap().port = 3;
    });
    assert_eq!(text, "y {port 3, token B}\n");
    let rename = |map: &mut Map| {
        let moved = map.remove("x").unwrap();
        map.insert("z".into(), moved);
    };
    assert_eq!(refused(source, rename), "A");
    let swap = |map: &mut Map| {
        *map = ["y", "x"].map(String::from).into_iter().zip(map.values().cloned()).collect()
    };
    assert_eq!(refused(source, swap), "B");
    assert_eq!(refused(source, |map: &mut Map| _ = map.insert("x".into(), user("new"))), "A");
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Site {
    main: User,
    backup: User,
    active: Users,
    retired: Users,
    guest: Option<User>,
}

#[test]
fn a_field_keeps_its_secret_unless_its_record_moves() {
    let source = "main {name a, token A}\nbackup {name b}\nactive ({name c, token C})\n";
    let text = saved(source, |site: &mut Site| site.main.name = "z".into());
    assert_eq!(text, source.replace("name a", "name z"));
    assert_eq!(refused(source, |s: &mut Site| std::mem::swap(&mut s.main, &mut s.backup)), "A");
    assert_eq!(refused(source, |s: &mut Site| s.retired.append(&mut s.active)), "C");
    assert_eq!(refused(source, |s: &mut Site| s.guest = s.active.pop()), "C");
    assert_eq!(refused(source, |s: &mut Site| s.backup = s.active.remove(0)), "C");
    let rename_and_move = |s: &mut Site| s.backup = User { name: "z".into(), ..s.active.remove(0) };
    assert_eq!(refused(source, rename_and_move), "C");
    assert_eq!(saved("guest {name a, token A}", |site: &mut Site| site.guest = None), "guest @");
    let source = "@ ({name a, token A} {name b})";
    assert_eq!(refused(source, |(a, b): &mut (User, User)| std::mem::swap(a, b)), "A");
}

#[test]
fn a_lone_record_keeps_its_secret_when_its_list_grows() {
    let text =
        saved_with(Options::new().loose(true), "active {name a, token A}", |s: &mut Site| {
            s.active.push(User { port: 1, ..user("b") });
        });
    assert_eq!(text, "active ({name a, token A} {name b, port 1})");
}

#[derive(Serialize, Deserialize)]
#[serde(from = "Users")]
struct Sorted(Users);

impl From<Users> for Sorted {
    fn from(mut users: Users) -> Self {
        users.sort();
        Sorted(users)
    }
}

#[test]
fn sets_and_sorted_lists_are_edited_in_the_authors_order() {
    let [c, b, a] = ["c, token C} // 3", "b, token B} // 2", "a, token A} // 1"]
        .map(|r| format!("  {{name {r}\n"));
    let source = format!("@ (\n{c}{b}{a})");
    let text = saved(&source, |set: &mut BTreeSet<User>| _ = set.pop_first());
    assert_eq!(text, format!("@ (\n{c}{b})"));
    let text = saved(&source, |sorted: &mut Sorted| {
        sorted.0.remove(0);
        sorted.0[1].port = 5;
    });
    assert_eq!(text, format!("@ (\n{}{b})", c.replace("C}", "C, port 5}")));
    let replace = |set: &mut BTreeSet<User>| {
        set.pop_first();
        set.insert(user("z"));
    };
    assert_eq!(refused(&source, replace), "A");
}

#[test]
fn a_sequence_is_not_written_afresh_over_comments() {
    #[derive(Serialize, Deserialize)]
    #[serde(from = "Vec<u8>")]
    struct Sorted(Vec<u8>);
    impl From<Vec<u8>> for Sorted {
        fn from(mut list: Vec<u8>) -> Self {
            list.sort_unstable();
            Sorted(list)
        }
    }
    let text = saved("@ (\n 9 // nine\n 3 // three\n)", |sorted: &mut Sorted| sorted.0.truncate(1));
    assert_eq!(text, "@ (\n 3 // three\n)");
    assert_eq!(saved("@ (9 3 3 3)", |sorted: &mut Sorted| _ = sorted.0.remove(0)), "@ (3 3 9)");
    let source = "@ (9 3 3 3 // why\n)";
    assert_eq!(refused(source, |sorted: &mut Sorted| _ = sorted.0.remove(0)), &source[2..]);
}

#[test]
fn another_variant_does_not_inherit_or_drop_a_secret() {
    macro_rules! check {
        ($source:literal $(, $attribute:meta)?) => {{
            #[derive(Serialize, Deserialize)]
            $(#[$attribute])?
            enum Auth {
                Basic(User),
                Digest(User),
            }
            let change = |auth: &mut Auth| *auth = Auth::Digest(user("a"));
            assert_eq!(refused($source, change), "A");
        }};
    }
    check!("Basic {name a, token A}");
    check!("t Basic, name a, token A", serde(tag = "t"));
    check!("t Basic, c {name a, token A}", serde(tag = "t", content = "c"));

    #[derive(Serialize, Deserialize)]
    #[serde(untagged)]
    enum Login {
        Name(String),
        Full(User),
    }
    assert_eq!(refused("name a, token A", |l: &mut Login| *l = Login::Name("a".into())), "A");

    #[derive(Serialize, Deserialize)]
    enum Access {
        Off,
        As(User),
    }
    assert_eq!(saved("As {name a, token A}", |access: &mut Access| *access = Access::Off), "Off @");
}

#[test]
fn a_flattened_variant_is_replaced_unless_it_holds_a_secret() {
    #[derive(Serialize, Deserialize)]
    enum Who {
        One(User),
        Many(Vec<String>),
    }
    #[derive(Serialize, Deserialize)]
    struct Rule {
        #[serde(flatten)]
        who: Who,
    }
    let text = saved("Many ( // all\n a\n)\n", |rule: &mut Rule| rule.who = Who::One(user("a")));
    assert_eq!(text, "One {\n name a\n}\n");
    assert_eq!(
        refused("One {name a, token A}", |rule: &mut Rule| rule.who = Who::Many(vec![])),
        "A"
    );
}

#[test]
fn a_redacted_field_is_hidden() {
    #[derive(Serialize, Deserialize)]
    struct Login {
        name: String,
        #[serde(serialize_with = "stars")]
        password: String,
    }
    fn stars<S: serde::Serializer>(_: &str, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str("***")
    }
    assert_eq!(
        refused("@ ({name a, password P})", |l: &mut Vec<Login>| l[0].name = "b".into()),
        "P"
    );
}

#[test]
fn an_object_that_is_serialized_as_a_scalar_is_replaced_only_if_all_of_it_shows() {
    #[derive(Serialize, Deserialize)]
    struct Job {
        wait: Duration,
    }
    assert_eq!(saved("wait {secs 1, nanos 0}", |job: &mut Job| job.wait *= 2), "wait 2s");

    #[derive(Clone, Serialize, Deserialize)]
    #[serde(into = "String")]
    struct Remote {
        url: String,
        #[allow(dead_code)]
        token: String,
    }
    impl From<Remote> for String {
        fn from(remote: Remote) -> String {
            remote.url
        }
    }
    assert_eq!(refused("@ ({url a, token A})", |r: &mut Vec<Remote>| r[0].url = "b".into()), "A");
}
