//! Whatever is done to records, a save that succeeds leaves each secret with its own.

use std::collections::{BTreeMap, BTreeSet};

use proptest::{collection::vec, prelude::*, test_runner::TestRunner};
use serde::{Deserialize, Serialize};
use styx_bind::{from_str, patch};

use crate::properties::seeded;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Record {
    name: String,
    port: u8,
    #[serde(default, skip_serializing)]
    token: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Slot {
    Read(Record),
    Write(Record),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Store {
    list: Vec<Record>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    spare: Vec<Record>,
    set: BTreeSet<Record>,
    map: BTreeMap<u8, Record>,
    slots: Vec<Slot>,
    chosen: Option<Record>,
}

const PLACES: usize = 6;

impl Store {
    fn take(&mut self, place: usize, at: usize) -> Option<Record> {
        fn from<T>(list: &mut Vec<T>, at: usize) -> Option<T> {
            Some(list.remove(at.checked_rem(list.len())?))
        }
        match place {
            0 => from(&mut self.list, at),
            1 => from(&mut self.spare, at),
            2 => self.set.take(&from(&mut self.set.iter().cloned().collect(), at)?),
            3 => self.map.remove(&from(&mut self.map.keys().copied().collect(), at)?),
            4 => from(&mut self.slots, at).map(|(Slot::Read(record) | Slot::Write(record))| record),
            _ => self.chosen.take(),
        }
    }

    fn put(&mut self, place: usize, at: usize, record: Record) {
        let slot = if at.is_multiple_of(2) { Slot::Read } else { Slot::Write };
        match place {
            0 => self.list.insert(at % (self.list.len() + 1), record),
            1 => self.spare.insert(at % (self.spare.len() + 1), record),
            2 => _ = self.set.insert(record),
            3 => _ = self.map.insert(at as u8, record),
            4 => self.slots.insert(at % (self.slots.len() + 1), slot(record)),
            _ => self.chosen = Some(record),
        }
    }
}

/// The records are in reverse order of name, so the set's text is not in the set's order.
fn text(records: &[(usize, u8, bool)]) -> String {
    let mut places = [const { String::new() }; PLACES];
    for (number, &(place, port, has_token)) in records.iter().enumerate().rev() {
        let token = if has_token { format!(", token T{number}") } else { String::new() };
        let record = format!("{{name r{number}, port {port}{token}}}");
        match place {
            3 => places[3] += &format!("{number} {record}\n"),
            4 => places[4] += &format!("@Read{record}\n"),
            5 => places[5] = record,
            _ => places[place] += &format!("{record}\n"),
        }
    }
    let [list, spare, set, map, slots, chosen] = places;
    format!(
        "list (\n{list})\nspare (\n{spare})\nset (\n{set})\nmap {{\n{map}}}\nslots (\n{slots})\nchosen {chosen}\n"
    )
}

#[test]
fn a_secret_is_never_moved_to_another_record_or_lost() {
    let records = vec((0..PLACES, 0..4u8, prop::bool::weighted(0.7)), 1..14);
    let changes = vec((0..7u8, 0..PLACES, 0..PLACES, 0..14usize, 0..14usize), 1..4);
    let config = seeded(1500);
    let (cases, saves) = (config.cases, std::cell::Cell::new(0));
    let outcome = TestRunner::new(config).run(&(records, changes), |(records, changes)| {
        let source = text(&records);
        let mut store: Store = from_str(&source).unwrap();
        for (step, (action, place, other, from, to)) in changes.into_iter().enumerate() {
            let fresh = Record { name: format!("new{step}"), port: to as u8 % 4, token: None };
            let taken = if action == 0 { None } else { store.take(place, from) };
            match (action, taken) {
                (0 | 1, _) => store.put(place, from, fresh),
                (2, Some(old)) => store.put(place, from, Record { name: fresh.name, ..old }),
                (3, Some(old)) => store.put(place, from, Record { port: fresh.port, ..old }),
                (4, Some(old)) => store.put(place, to, old),
                (5, Some(old)) => store.put(other, to, old),
                _ => {}
            }
        }
        match patch(&source, &store) {
            Ok(patched) => {
                saves.set(saves.get() + 1);
                prop_assert_eq!(
                    from_str::<Store>(&patched).unwrap(),
                    store,
                    "{}\n{}",
                    source,
                    patched
                );
            }
            Err(error) => {
                let blamed = error.span().map(|span| &source[span]);
                prop_assert!(blamed.is_some_and(|text| text.starts_with('T')), "{error}\n{source}");
            }
        }
        Ok(())
    });
    outcome.unwrap();
    // Refusing everything would pass too.
    assert!(saves.get() > cases / 2, "{} of {cases}", saves.get());
}
