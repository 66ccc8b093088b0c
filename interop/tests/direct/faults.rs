//! The errors of marked types.

use serde::Deserialize;

use crate::fault;

#[styx_bind::direct]
#[derive(Deserialize, Debug)]
#[serde(untagged)]
enum Listen {
    Port(u16),
    Full { host: String, port: u16 },
    Many(Vec<Listen>),
}

#[styx_bind::direct]
#[derive(Deserialize, Debug)]
#[serde(tag = "type")]
enum Store {
    Disk { path: String, quota: Option<u8> },
}

#[derive(Deserialize, Debug)]
enum Output {
    Stderr,
    File(String),
}

#[styx_bind::direct]
#[derive(Deserialize, Debug)]
struct Service {
    listen: Option<Listen>,
    #[serde(flatten)]
    output: Output,
    #[serde(flatten)]
    store: Store,
}

#[test]
fn an_untagged_enum_names_each_variant_with_its_own_fault() {
    let error = fault::<Service>("listen {host a, prot 80}");
    assert_eq!(error.message(), "the value fits no variant of `Listen`");
    assert_eq!(
        error.notes().collect::<Vec<_>>(),
        [
            "`Port` failed: expected an integer (u16), found an object",
            "`Full` failed at `listen.prot`: unknown key `prot` (did you mean `port`?)",
            "`Many` failed: expected a sequence, found an object",
        ]
    );
}

#[test]
fn a_fault_deep_in_a_recursive_enum_is_named() {
    let error = fault::<Service>("listen (1 (2 {host a, port x}))");
    let last = error.notes().last().unwrap();
    assert!(last.starts_with("`Many` failed at `listen[1][1].port`"), "{last}");
}

#[test]
fn other_faults_point_at_their_place() {
    for (source, expected) in [
        ("Stderr, type Disk, path p, quota 300", "line 1, column 34, at `quota`: "),
        ("Stderr, type Disk, path p, qouta 3", "unknown key `qouta`; did you mean `quota`?"),
        ("Stderr, type Disk, paht p", "unknown key `paht`; did you mean `path`?"),
        ("Stderr, tpye Disk, path p", "unknown key `tpye`; did you mean `type`?"),
        ("Stderr, type Dsik, path p", "unknown variant `Dsik`; did you mean `Disk`?"),
        ("Stderr, type.Disk, path p", "write `type Disk`"),
        ("Stderr, path p", "missing field `type`"),
        (
            "type Disk, path p",
            "no key names a variant; write exactly one of the keys `Stderr`, `File`",
        ),
        ("Stderr, File f, type Disk, path p", "column 9, at `File`: two keys name a variant"),
    ] {
        let error = fault::<Service>(source).to_string();
        assert!(error.contains(expected), "{source}: {error}");
    }
    assert_eq!(fault::<Vec<Store>>("@ (1)").message(), "expected an object (Store), found `1`");
}
