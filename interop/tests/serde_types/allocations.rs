//! Streaming into borrowed types allocates nothing for each value.

use std::{fmt, time::Duration};

use serde::{
    Deserialize, Deserializer,
    de::{IgnoredAny, SeqAccess, Visitor},
};

#[derive(Deserialize)]
enum State<'a> {
    Up,
    Down(&'a str),
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "only the binding matters")]
struct Record<'a> {
    name: &'a str,
    escaped: char,
    size: (u32, f64),
    limits: Limits,
    owner: Limits,
    wait: Duration,
    #[serde(borrow)]
    states: [State<'a>; 2],
    skipped: IgnoredAny,
}

#[derive(Deserialize)]
struct Limits {
    low: i64,
    high: Option<u128>,
}

/// Sums records without keeping them.
struct Total(u128);

impl<'de> Visitor<'de> for Total {
    type Value = Total;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("records")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut records: A) -> Result<Total, A::Error> {
        while let Some(record) = records.next_element::<Record>()? {
            assert!(
                matches!(record.states, [State::Up, State::Down("why")]) && record.limits.low == -1
            );
            self.0 += record.owner.high.unwrap();
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for Total {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Total(0))
    }
}

#[test]
fn the_count_does_not_grow_with_the_document() {
    let record = "{
        /// A comment.
        name \"a b\", escaped \"\\n\", size (1 2.5), wait 1h30m
        limits.low -1
        limits.high @
        owner low=0x10 high=2
        states (@Up @Down\"why\")
        skipped {\"\\u0061\" (1 {b <<END\n text\n END\n})}
    }\n";
    let allocations = |count: usize| {
        let source = format!("@ ({})", record.repeat(count));
        let bind =
            || assert_eq!(styx_bind::from_str::<Total>(&source).unwrap().0, 2 * count as u128);
        allocation_counter::measure(bind).count_total
    };
    assert_eq!(allocations(1), allocations(2000));
    assert!(allocations(1) < 10);
}
