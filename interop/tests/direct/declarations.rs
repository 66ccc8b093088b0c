//! Whatever serde's derive compiles must compile with the attribute, and mean the same.

use std::{borrow::Cow, collections::BTreeMap, marker::PhantomData};

use serde::{Deserialize, Deserializer};
use styx_bind as renamed;

use crate::value;

#[test]
fn fields_borrow_from_the_text() {
    #[derive(Deserialize)]
    struct User<'a> {
        name: &'a str,
    }

    #[styx_bind::direct]
    #[derive(Deserialize)]
    #[serde(tag = "role")]
    enum Account<'a, 'unrelated> {
        Admin {
            #[serde(flatten, borrow)]
            user: User<'a>,
            #[serde(borrow)]
            note: Cow<'a, str>,
            #[serde(skip)]
            marker: PhantomData<&'unrelated ()>,
        },
    }

    let Account::Admin { user, note, .. } =
        styx_bind::from_str("name 007, note n, role Admin").unwrap();
    assert_eq!(user.name, "007");
    assert!(matches!(note, Cow::Borrowed("n")));
}

#[test]
fn generics_need_only_the_bounds_that_serde_asks_for() {
    #[derive(Debug, Default)]
    struct Opaque;

    trait Kind {
        type Id;
    }
    impl Kind for Opaque {
        type Id = u8;
    }

    #[styx_bind::direct]
    #[derive(Deserialize, Debug)]
    struct Record<K: Kind, S, P, T = u16, const N: usize = 0>
    where
        T: Copy,
    {
        id: K::Id,
        #[serde(skip)]
        state: S,
        #[serde(skip)]
        marker: PhantomData<P>,
        #[serde(flatten, bound = "T: Deserialize<'de>")]
        rest: BTreeMap<String, T>,
        #[serde(bound = "K::Id: Deserialize<'de>, S: Default")]
        next: Option<Box<Self>>,
    }

    let record: Record<Opaque, Opaque, Opaque> =
        styx_bind::from_str("id 1, a 2, next {id 3}").unwrap();
    assert_eq!((record.id, record.rest["a"], record.next.unwrap().id), (1, 2, 3));
}

#[test]
fn a_container_default_fills_own_fields() {
    #[styx_bind::direct(crate = renamed)]
    #[derive(Deserialize, Debug)]
    #[serde(default)]
    struct Settings<T> {
        jobs: u8,
        #[cfg(any())]
        absent: Undeclared,
        #[cfg_attr(all(), serde(flatten))]
        rest: BTreeMap<String, T>,
    }

    impl<T> Default for Settings<T> {
        fn default() -> Self {
            Settings { jobs: 4, rest: BTreeMap::new() }
        }
    }

    assert_eq!(value::<Settings<u8>>("a 1"), r#"Settings { jobs: 4, rest: {"a": 1} }"#);
}

#[test]
fn functions_read_fields_variants_and_flattened_fields() {
    serde_with::with_prefix!(prefix_db "db_");

    #[derive(Deserialize, Debug)]
    struct Database {
        port: u16,
    }

    #[styx_bind::direct]
    #[serde_with::serde_as]
    #[derive(Deserialize, Debug)]
    #[serde(untagged)]
    enum Store {
        #[serde(deserialize_with = "Self::halves")]
        Halves(u8, u8),
        Remote {
            #[serde(flatten, with = "prefix_db")]
            database: Database,
            #[serde_as(as = "serde_with::DisplayFromStr")]
            ip: std::net::IpAddr,
        },
    }

    impl Store {
        fn halves<'de, D: Deserializer<'de>>(whole: D) -> Result<(u8, u8), D::Error> {
            u16::deserialize(whole).map(|whole| whole.to_be_bytes().into())
        }
    }

    assert_eq!(
        value::<Vec<Store>>("@ (0x0102 {db_port 1, ip 1.2.3.4})"),
        "[Halves(1, 2), Remote { database: Database { port: 1 }, ip: 1.2.3.4 }]"
    );
}

#[test]
fn a_type_that_does_not_buffer_may_be_marked() {
    #[styx_bind::direct]
    #[derive(Deserialize, Debug)]
    #[repr(u8)]
    enum Level {
        Low = 3,
    }

    #[styx_bind::direct]
    #[derive(Deserialize, Debug)]
    struct Levels(Level, u8);

    assert_eq!(value::<Levels>("@ (@Low 1)"), "Levels(Low, 1)");
}
