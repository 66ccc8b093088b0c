//! A later variant replaces an earlier one, however the enum is represented.

use crate::{assert_binds, refusal};

macro_rules! types {
    ($name:ident $(#[$mark:meta])?) => {
        mod $name {
            use serde::Deserialize;

            $(#[$mark])?
            #[derive(Deserialize, Debug, PartialEq)]
            pub(super) struct Config {
                verbose: Option<bool>,
                log: Option<Log>,
                store: Option<Store>,
                job: Option<Job>,
                source: Option<Source>,
                link: Option<Link>,
                server: Option<Server>,
                #[serde(flatten)]
                common: Common,
            }

            #[derive(Deserialize, Debug, PartialEq)]
            struct Common {
                audit: Option<Log>,
            }

            #[derive(Deserialize, Debug, PartialEq)]
            #[serde(rename_all = "lowercase")]
            enum Log {
                Stderr,
                File { path: String, keep: Option<u8> },
            }

            $(#[$mark])?
            #[derive(Deserialize, Debug, PartialEq)]
            #[serde(tag = "type", rename_all = "lowercase")]
            enum Store {
                Memory,
                Disk { path: String, wait: Option<u8> },
                S3 { bucket: String, region: Option<String>, wait: Option<u8> },
            }

            $(#[$mark])?
            #[derive(Deserialize, Debug, PartialEq)]
            #[serde(tag = "t", content = "c")]
            enum Job {
                Idle,
                Copy { from: String },
                Sleep { secs: u8 },
            }

            $(#[$mark])?
            #[derive(Deserialize, Debug, PartialEq)]
            #[serde(untagged)]
            enum Source {
                Path { path: String },
                Git { git: String, rev: Option<String> },
            }

            $(#[$mark])?
            #[derive(Deserialize, Debug, PartialEq)]
            #[serde(untagged)]
            enum Link {
                Git { git: String, rev: Option<String> },
                Path { path: String },
            }

            $(#[$mark])?
            #[derive(Deserialize, Debug, PartialEq)]
            struct Server {
                name: String,
                port: Option<u8>,
                #[serde(flatten)]
                auth: Auth,
            }

            #[derive(Deserialize, Debug, PartialEq)]
            #[serde(rename_all = "lowercase")]
            enum Auth {
                Password(String),
                Agent,
            }
        }
    };
}

types!(plain);
types!(marked #[styx_bind::direct]);

#[test]
fn a_later_variant_replaces_an_earlier_one() {
    for (layers, merged) in [
        (&["log.file.path a", "log.stderr"][..], "log.stderr"),
        (&["audit.file.path a", "audit.stderr"], "audit.stderr"),
        (&["log @file{path a}", "log.file.keep 3"], "log.file {path a, keep 3}"),
        (&["log.file {path a, keep 3}", "log.stderr", "log.file.path b"], "log.file.path b"),
        (
            &["audit.file {path a, keep 3}", "audit.stderr", "audit.file.path b"],
            "audit.file.path b",
        ),
        (&["log.stderr", "APP_LOG__FILE__PATH=a"], "log.file.path a"),
        (
            &["log.file.path a, audit.file.path a", "APP_LOG=stderr;APP_AUDIT=stderr"],
            "log.stderr, audit.stderr",
        ),
        (&["log.stderr", "log @"], ""),
        (&["store {type disk, path a}", "store.wait 1"], "store {type disk, path a, wait 1}"),
        (&["store {type disk, path a}", "store.type memory"], "store.type memory"),
        (
            &["store {type disk, path a, wait 1}", "APP_STORE__TYPE=s3;APP_STORE__BUCKET=b"],
            "store {type s3, bucket b, wait 1}",
        ),
        (
            &["store {type disk, path a}", "store.type s3", "APP_STORE__BUCKET=b"],
            "store {type s3, bucket b}",
        ),
        (&["store {type s3, region eu}", "store {type disk, path a}"], "store {type disk, path a}"),
        (&["job {t Copy, c.from a}", "job {t Sleep, c.secs 1}"], "job {t Sleep, c.secs 1}"),
        (&["job {t Copy, c.from a}", "job.t Idle"], "job.t Idle"),
        (&["source.path a", "source.git g"], "source.git g"),
        (&["source {git g, rev r}", "source.path a"], "source.path a"),
        (
            &[
                "store {type s3, bucket a, region eu}",
                "store {type disk, path p}",
                "store {type s3, bucket b}",
            ],
            "store {type s3, bucket b}",
        ),
        (
            &["server {password p, name n}", "server.agent", "server.password q"],
            "server {name n, password q}",
        ),
        (&["source {git g, rev r}", "source.path a", "source.git h"], "source.git h"),
        (&["link {git g, rev r}", "link.path a"], "link.path a"),
        (&["source.git g", "source.rev r"], "source {git g, rev r}"),
        (
            &["server {password p, name n, port 1}", "server.agent"],
            "server {name n, port 1, agent}",
        ),
        (
            &[
                "store {type disk, path a}, source.path a, verbose true",
                "store.type memory, source.git g",
            ],
            "store.type memory, source.git g, verbose true",
        ),
    ] {
        assert_binds::<marked::Config>(layers, merged);
        assert_binds::<plain::Config>(layers, merged);
    }
}

#[test]
fn a_schemas_variants_are_replaced_too() {
    let schema = "name? @string, auth @optional(@flatten(@enum{password @string, agent})), \
        store? @union({type disk, path @string} {type memory})";
    let schema = schema.parse().unwrap();
    for (layers, merged) in [
        (&["name n", "password p", "agent"][..], "name n, agent"),
        (&["store {type disk, path a}", "APP_STORE__TYPE=memory"], "store.type memory"),
    ] {
        let bound = crate::stack(layers).bind_schema(&schema).unwrap();
        assert_eq!(bound.value(), schema.bind_str(merged).unwrap().value());
    }
}

#[test]
fn many_records_of_a_map_change_their_variants() {
    let all = |record: &str| String::from_iter((0..12).map(|it| format!("r{it}.store {record}\n")));
    let (disk, s3) = (all("{type disk, path p}"), all("{type s3, bucket b}"));
    assert_binds::<std::collections::BTreeMap<String, marked::Config>>(&[&disk, &s3], &s3);
}

#[test]
fn a_mistake_is_not_taken_for_an_old_variant() {
    for (layers, source, word) in [
        (&["store {type disk, path a, wiat 1}", "store.path b"][..], "0.styx", "wiat"),
        (&["store {type disk, path a, wiat 1}", "store.type memory"], "0.styx", "wiat"),
        (&["store {type disk, path a}", "store.bucket b"], "1.styx", "bucket"),
        (&["server {password p, name n, prot 1}", "server.agent"], "0.styx", "prot"),
        (&["server {password p, name n, port x}", "server.name m"], "0.styx", "`x`"),
        (&["store {type disk, path a}", "store.type memory", "store.path b"], "2.styx", "path"),
        (&["server {name n, agent}", "server.name"], "1.styx", "unit"),
        (&["@ {verbose true}", "log.stderr"], "0.styx", "`@`"),
        (&["verbos true", "log.stderr"], "0.styx", "verbos"),
        (&["log {stderr, file.path a}", "verbose true"], "0.styx", "one key"),
    ] {
        for error in [refusal::<marked::Config>(layers), refusal::<plain::Config>(layers)] {
            assert!(
                error.file() == Some(source) && error.message().contains(word),
                "{layers:?}: {error}"
            );
        }
    }
}
