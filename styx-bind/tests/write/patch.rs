use std::{
    collections::{BTreeMap, BTreeSet, HashMap, HashSet},
    time::Duration,
};

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use styx_bind::{Code, Options, patch};

#[track_caller]
pub(crate) fn saved_with<T>(options: Options, source: &str, change: impl FnOnce(&mut T)) -> String
where
    T: Serialize + DeserializeOwned,
{
    let mut value = options.from_str(source).unwrap();
    assert_eq!(options.patch(source, &value).unwrap(), source);
    change(&mut value);
    options.patch(source, &value).unwrap()
}

#[track_caller]
pub(crate) fn saved<T: Serialize + DeserializeOwned>(
    source: &str,
    change: impl FnOnce(&mut T),
) -> String {
    saved_with(Options::new(), source, change)
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Config {
    mode: u32,
    wait: Duration,
    #[serde(alias = "threads")]
    jobs: u8,
    dry_run: bool,
    owner: Option<String>,
    status: Option<Status>,
    limits: Limits,
    hosts: Vec<Host>,
    size: (u16, u16),
    pages: BTreeMap<u16, String>,
    env: HashMap<String, String>,
    sorted: BTreeSet<u8>,
    tags: HashSet<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(default)]
struct Limits {
    files: u32,
    memory: Option<u32>,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { files: 64, memory: Some(512) }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Status {
    Ok,
    Idle,
    Err { code: u8 },
}

#[derive(Serialize, Deserialize)]
struct Host {
    name: String,
    #[serde(default)]
    port: u16,
}

#[test]
fn only_what_changed_is_rewritten() {
    let source = "@schema app.styx\nmode 0o644 // rw\nwait 90s\njobs 2";
    assert_eq!(saved(source, |c: &mut Config| c.jobs = 4), source.replace("jobs 2", "jobs 4"));
}

#[test]
fn no_field_is_added_that_has_its_default() {
    assert_eq!(saved("", |c: &mut Config| c.limits.files = 1), "limits {\n    files 1\n}\n");
    let text = saved("hosts (\n  {name a}\n)\n", |c: &mut Config| {
        c.hosts.extend([Host { name: "b".into(), port: 0 }, Host { name: "c".into(), port: 1 }]);
    });
    assert_eq!(text, "hosts (\n  {name a}\n  {name b}\n  {name c, port 1}\n)\n");
}

#[test]
fn none_is_written_where_the_field_was_or_the_default_is_some() {
    assert_eq!(saved("owner me // who\n", |c: &mut Config| c.owner = None), "owner @ // who\n");
    assert_eq!(saved("jobs 1\n", |c: &mut Config| c.jobs = 2), "jobs 2\n");
    let text = saved("limits.files 1\n", |c: &mut Config| c.limits.memory = None);
    assert_eq!(text, "limits.files 1\nlimits.memory @\n");
    assert_eq!(saved("", |c: &mut Config| c.limits.memory = None), "limits {memory @}\n");
}

const HOSTS: [&str; 3] = [
    "  // first\n  {name a, port 0x1} // one\n",
    "  // second\n  {name b, port 0x2} // two\n",
    "  // third\n  {name c, port 0x3} // three\n",
];

#[test]
fn records_keep_their_comments() {
    let list = |records: &[&str]| format!("hosts (\n{})\n", records.concat());
    let ([a, b, c], source) = (HOSTS, list(&HOSTS));
    let check = |change: fn(&mut Vec<Host>), expected: &[&str]| {
        assert_eq!(saved(&source, |config: &mut Config| change(&mut config.hosts)), list(expected));
    };
    check(|hosts| _ = hosts.remove(0), &[b, c]);
    check(
        |hosts| {
            hosts.rotate_left(1);
            (hosts[0].port, hosts[1].port) = (9, 8);
        },
        &[&b.replace("0x2", "9"), &c.replace("0x3", "8"), a],
    );
    check(|hosts| hosts.reverse(), &[c, b, a]);
    check(|hosts| hosts[1].name = "z".into(), &[a, &b.replace("name b", "name z"), c]);
    check(|hosts| hosts.insert(1, Host { name: "n".into(), port: 0 }), &[a, "  {name n}\n", b, c]);
    check(
        |hosts| {
            hosts.remove(0);
            hosts[0].port = 9;
            hosts[1].port = 8;
        },
        &[&b.replace("0x2", "9"), &c.replace("0x3", "8")],
    );
}

#[test]
fn the_comments_of_a_tuple_stay_at_their_positions() {
    let text = saved("size (\n 1 // w\n 2 // h\n)", |c: &mut Config| c.size = (2, 1));
    assert_eq!(text, "size (\n 2 // w\n 1 // h\n)");
}

#[test]
fn maps_and_sets_keep_the_authors_order() {
    let source = "env {z 1, y 2, x 3, w 4}\ntags (z y x w)\nsorted (0x3 1 2)\npages {0404 a, 1 b}";
    let text = saved(source, |c: &mut Config| {
        c.env.remove("y");
        c.tags.remove("y");
        c.tags.insert("a".into());
        c.sorted.remove(&3);
        c.pages.insert(404, "gone".into());
    });
    assert_eq!(text, "env {z 1, x 3, w 4}\ntags (z x w a)\nsorted (1 2)\npages {0404 gone, 1 b}");
}

#[test]
fn an_enum_keeps_its_form() {
    for (source, status, expected) in [
        ("status.ok // s\n", Status::Idle, "status.idle // s\n"),
        ("status @ok\n", Status::Err { code: 1 }, "status @err{\n    code 1\n}\n"),
        ("status.err code>1\n", Status::Err { code: 2 }, "status.err code>2\n"),
        ("status.err {code 1}\n", Status::Ok, "status.ok\n"),
        ("jobs 1\n", Status::Ok, "jobs 1\nstatus.ok\n"),
    ] {
        assert_eq!(saved(source, |c: &mut Config| c.status = Some(status)), expected);
    }
}

#[test]
fn the_options_apply() {
    let lenient = Options::new().lenient(true);
    let text = saved_with(lenient, "future 0\nmode 1\n", |c: &mut Config| c.jobs = 2);
    assert_eq!(text, "future 0\nmode 1\njobs 2\n");
    assert_eq!(patch("future 0", &Config::default()).unwrap_err().code(), Code::UnknownKey);

    let relaxed = Options::new().naming(true).loose(true);
    let text = saved_with(relaxed, "dry-run\nstatus ok\nsorted 1", |c: &mut Config| {
        (c.dry_run, c.status) = (false, Some(Status::Idle));
        c.sorted.insert(2);
    });
    assert_eq!(text, "dry-run false\nstatus idle\nsorted (1 2)");
}

#[test]
fn an_alias_is_kept() {
    assert_eq!(saved("threads 0x2 // n\n", |c: &mut Config| c.jobs = 3), "threads 3 // n\n");
}

#[test]
fn any_value_can_be_the_document() {
    let text = saved("@schema s\n@ (0x1 2) // t\n", |list: &mut Vec<u8>| list.push(3));
    assert_eq!(text, "@schema s\n@ (0x1 2 3) // t\n");
    assert_eq!(saved("ok // s\n", |status: &mut Status| *status = Status::Idle), "idle // s\n");
    assert_eq!(saved("name a\n", |host: &mut Option<Host>| *host = None), "@ @\n");
}

#[test]
fn a_type_that_reorders_its_list_is_still_saved() {
    #[derive(Serialize, Deserialize)]
    #[serde(from = "Vec<u8>")]
    struct Sorted(Vec<u8>);
    impl From<Vec<u8>> for Sorted {
        fn from(mut list: Vec<u8>) -> Self {
            list.sort_unstable();
            Sorted(list)
        }
    }
    let text = saved("@ (9 8 7 6 5 4 3)", |sorted: &mut Sorted| sorted.0.truncate(3));
    assert_eq!(styx_bind::from_str::<Sorted>(&text).unwrap().0, [3, 4, 5]);
}

#[test]
fn a_value_that_would_not_read_back_is_an_error() {
    #[derive(Serialize, Deserialize)]
    struct Shouted {
        #[serde(deserialize_with = "upper")]
        name: String,
    }
    fn upper<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
        String::deserialize(deserializer).map(|name| name.to_uppercase())
    }
    let error = patch("name A", &Shouted { name: "b".into() }).unwrap_err();
    assert_eq!((error.code(), error.path().to_string()), (Code::Unrepresentable, "name".into()));
}

#[test]
fn a_record_that_moves_and_is_renamed_keeps_its_comment() {
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Disk {
        name: String,
        size: u32,
        slot: u8,
    }
    let (b, c) =
        ("    // b\n    {name b, size 0x10, slot 1}\n", "    // c\n    {name c, size 2, slot 2}\n");
    let source = format!("@ (\n{b}{c})\n");
    let mut disks: Vec<Disk> = styx_bind::from_str(&source).unwrap();
    disks.swap(0, 1);
    disks[1].name = "z".into();
    assert_eq!(
        styx_bind::patch(&source, &disks).unwrap(),
        format!("@ (\n{c}{})\n", b.replace("name b", "name z"))
    );
}

#[test]
fn a_string_that_is_written_as_an_attribute_can_change() {
    let changed = std::collections::BTreeMap::from([("dsn".to_owned(), "local".to_owned())]);
    assert_eq!(patch("dsn host=db // why", &changed).unwrap(), "dsn local // why");
}
