//! A type is only ever shown the document's own structure. These types panic at anything else.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
};

use serde::{
    Deserialize, Deserializer,
    de::{MapAccess, SeqAccess, Visitor},
};

use super::*;

types! {
    #[serde(from = "Vec<usize>")] struct Converted<const N: usize>;
    #[serde(try_from = "Vec<usize>")] struct AtLeastTen<const N: usize>;
    #[serde(from = "BTreeMap<String, usize>")] struct Table<const N: usize>;
    #[serde(from = "Vec<V<usize>>")] struct Rows<const N: usize>;
    #[serde(tag = "t")] enum Tagged<T> { Only { v: T } }
    #[serde(tag = "t", content = "c")] enum Adjacent<T> { Only(T) }
}

#[track_caller]
fn is_whole(items: impl IntoIterator<Item = usize>, size: usize) {
    assert_eq!(items.into_iter().collect::<Vec<_>>(), (0..size).collect::<Vec<_>>());
}

impl<const N: usize> From<Vec<usize>> for Converted<N> {
    fn from(items: Vec<usize>) -> Self {
        is_whole(items, N);
        Self
    }
}

impl<const N: usize> TryFrom<Vec<usize>> for AtLeastTen<N> {
    type Error = &'static str;

    fn try_from(items: Vec<usize>) -> Result<Self, Self::Error> {
        is_whole(items, N);
        if N < 10 { Err("fewer than ten") } else { Ok(Self) }
    }
}

impl<const N: usize> From<BTreeMap<String, usize>> for Table<N> {
    fn from(entries: BTreeMap<String, usize>) -> Self {
        is_whole(entries.into_values(), N);
        Self
    }
}

impl<const N: usize> From<Vec<V<usize>>> for Rows<N> {
    fn from(rows: Vec<V<usize>>) -> Self {
        is_whole(rows.into_iter().map(|row| row.v), N);
        Self
    }
}

/// Takes a list or a map of the numbers below `N`.
#[derive(Debug, PartialEq)]
struct Watcher<const N: usize>;

impl<'de, const N: usize> Deserialize<'de> for Watcher<N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self)
    }
}

impl<'de, const N: usize> Visitor<'de> for Watcher<N> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("some numbers")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element()? {
            items.push(item);
        }
        is_whole(items, N);
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self, A::Error> {
        let (mut keys, mut items) = (BTreeSet::new(), Vec::new());
        while let Some(key) = map.next_key::<String>()? {
            assert!(keys.insert(key), "a key came twice");
            items.push(map.next_value()?);
        }
        is_whole(items, N);
        Ok(self)
    }
}

fn list(size: usize) -> String {
    format!("({})", spaced(size, |i| i.to_string()))
}

fn map(size: usize) -> String {
    format!("{{{}}}", spaced(size, |i| format!("k{i:04} {i}\n")))
}

/// Binds in each kind of buffer, and beside a fault that the binder has to look for.
#[track_caller]
fn watch<T: DeserializeOwned + Debug>(text: &str) {
    flattened::<T>(text);
    assert!(matches!(value::<Either<T, bool>>(text), First(_)));
    assert!(matches!(value::<Either<Vec<V<bool>>, T>>(text), Second(_)));
    bind::<Tagged<T>>(&format!("v {text}, t Only"));
    bind::<Adjacent<T>>(&format!("c {text}, t Only"));
    refuse::<Flattened<V<T>>>(&format!("v {text}, stray 1"), Code::UnknownKey, "stray");
    refuse::<Flattened<V<(T, u8)>>>(&format!("v ({text} bad)"), Code::InvalidScalar, "bad");
}

/// Runs the code with a constant of that name at each size.
macro_rules! at_each_size {
    ($size:ident => $code:expr) => {
        at_each_size!($size in 1 20 200 1000 => $code)
    };
    ($size:ident in $($each:literal)+ => $code:expr) => {
        $({
            const $size: usize = $each;
            $code;
        })+
    };
}

#[test]
fn a_conversion_gets_the_whole_list() {
    at_each_size!(N => watch::<Converted<N>>(&list(N)));
}

#[test]
fn a_conversion_gets_the_whole_map() {
    at_each_size!(N => watch::<Table<N>>(&map(N)));
}

#[test]
fn a_conversion_gets_every_record() {
    at_each_size!(N => watch::<Rows<N>>(&format!("({})", spaced(N, |i| format!("{{v {i}}}")))));
}

#[test]
fn a_check_on_the_length_picks_the_variant_at_any_size() {
    at_each_size!(N => {
        let read: Either<AtLeastTen<N>, Vec<String>> = value(&list(N));
        let texts = (0..N).map(|i| i.to_string()).collect();
        assert_eq!(read, if N < 10 { Second(texts) } else { First(AtLeastTen) });
    });
}

#[test]
fn a_visitor_gets_the_whole_list() {
    at_each_size!(N in 1 20 200 => watch::<Watcher<N>>(&list(N)));
    flattened::<Watcher<1000>>(&list(1000));
}

#[test]
fn a_visitor_gets_each_key_once() {
    at_each_size!(N => watch::<Watcher<N>>(&map(N)));
}

#[test]
fn a_flattened_visitor_gets_each_key_once() {
    at_each_size!(N => bind::<Flattened<Watcher<N>>>(&map(N)));
}
