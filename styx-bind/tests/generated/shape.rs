//! Types that are chosen at run time, yet read by serde's own derived code and buffer.

use std::{cell::RefCell, collections::BTreeMap, fmt, net::IpAddr, rc::Rc, time::Duration};

use serde::{
    Deserialize, Deserializer,
    de::{self, MapAccess, Visitor, value::MapAccessDeserializer},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    U8,
    I32,
    F32,
    F64,
    Bool,
    Text,
    Wait,
    Address,
    Any,
    Mode,
    Even,
    Ratio,
    Optional,
    List,
    /// A list whose length a conversion checks.
    LongList,
    Pair,
    Map,
    NumberedMap,
    /// Structs with the fields `a`; `a` and `b`; `b` and `c_d`; and `a` and `c_d`, closed.
    A,
    Ab,
    Bc,
    Closed,
    /// A string, or the struct `Ab`, by a hand-written visitor.
    TextOrTable,
    /// The field `x`, and the flattened second part.
    Flat,
    /// The tag `t`, which is `1` or `2`, beside the fields of either part.
    Tagged,
    Adjacent,
    Either,
    Three,
    /// The outermost type again.
    Again,
}

impl Kind {
    /// Whether serde might fill it from a sequence, for all that the binder can tell.
    pub(crate) fn has_fields(self) -> bool {
        use Kind::*;
        matches!(self, Wait | A | Ab | Bc | Closed | TextOrTable | Flat | Tagged | Adjacent)
    }
}

#[derive(Debug)]
pub(crate) struct Shape {
    pub(crate) kind: Kind,
    pub(crate) parts: Vec<Rc<Shape>>,
}

thread_local!(static OPEN: RefCell<Vec<Rc<Shape>>> = const { RefCell::new(Vec::new()) });

/// Runs `work` with `shape` as the type whose parts are read.
pub(crate) fn within<T>(shape: &Rc<Shape>, work: impl FnOnce() -> T) -> T {
    OPEN.with_borrow_mut(|open| open.push(shape.clone()));
    let result = work();
    OPEN.with_borrow_mut(Vec::pop);
    result
}

/// A value of the `N`th part of the current shape, written out.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Part<const N: usize>(pub(crate) String);

macro_rules! types {
    ($($item:item)+) => { $(#[derive(Deserialize)] $item)+ };
}

types! {
    #[derive(Debug)] pub(crate) enum Mode { Off, On, Rate(#[expect(dead_code)] u8) }
    #[derive(Debug)] #[serde(try_from = "u8")] pub(crate) struct Even(#[expect(dead_code)] u8);
    #[serde(try_from = "Vec<Part<0>>")] struct LongList(Vec<Part<0>>);
    struct A { a: Part<0> }
    struct Ab { a: Part<0>, b: Part<1> }
    struct Bc { b: Part<0>, c_d: Part<1> }
    #[serde(deny_unknown_fields)] struct Closed { a: Part<0>, c_d: Part<1> }
    struct Flat { x: Part<0>, #[serde(flatten)] rest: Part<1> }
    #[serde(tag = "t")] enum Tagged { #[serde(rename = "1")] One(Part<0>), #[serde(rename = "2")] Two(Part<1>) }
    #[serde(tag = "t", content = "c")] enum Adjacent { #[serde(rename = "1")] One(Part<0>), #[serde(rename = "2")] Two(Part<1>) }
    #[serde(untagged)] enum Either { First(Part<0>), Second(Part<1>) }
    #[serde(untagged)] enum Three { First(Part<0>), Second(Part<1>), Third(Part<2>) }
}

impl TryFrom<u8> for Even {
    type Error = &'static str;
    fn try_from(value: u8) -> Result<Self, Self::Error> {
        value.is_multiple_of(2).then_some(Even(value)).ok_or("odd")
    }
}

impl TryFrom<Vec<Part<0>>> for LongList {
    type Error = &'static str;
    fn try_from(list: Vec<Part<0>>) -> Result<Self, Self::Error> {
        (list.len() >= 3).then_some(LongList(list)).ok_or("too short")
    }
}

/// Takes only a float.
#[derive(Debug)]
pub(crate) struct Ratio(#[expect(dead_code)] f64);

impl<'de> Deserialize<'de> for Ratio {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Float;
        impl Visitor<'_> for Float {
            type Value = Ratio;
            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a ratio")
            }
            fn visit_f64<E>(self, value: f64) -> Result<Ratio, E> {
                Ok(Ratio(value))
            }
        }
        deserializer.deserialize_any(Float)
    }
}

struct TextOrTable;

impl<'de> Visitor<'de> for TextOrTable {
    type Value = String;
    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("string or map")
    }
    fn visit_str<E: de::Error>(self, text: &str) -> Result<String, E> {
        Ok(format!("{text:?}"))
    }
    fn visit_map<M: MapAccess<'de>>(self, map: M) -> Result<String, M::Error> {
        Ab::deserialize(MapAccessDeserializer::new(map)).map(|it| group([it.a.0, it.b.0]))
    }
}

pub(crate) fn group(parts: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(parts).join(" "))
}

pub(crate) fn variant(index: usize, payload: String) -> String {
    format!("#{index} {payload}")
}

pub(crate) fn entries<K: fmt::Debug>(map: BTreeMap<K, String>) -> String {
    group(map.into_iter().map(|(key, value)| format!("{key:?}: {value}")))
}

pub(crate) fn outermost() -> Rc<Shape> {
    OPEN.with_borrow(|open| open[0].parts[0].clone())
}

fn read<'de, D: Deserializer<'de>>(kind: Kind, d: D) -> Result<String, D::Error> {
    fn shown<'de, T: Deserialize<'de> + fmt::Debug, D: Deserializer<'de>>(
        d: D,
    ) -> Result<String, D::Error> {
        T::deserialize(d).map(|value| format!("{value:?}"))
    }
    fn map<'de, K: Deserialize<'de> + Ord + fmt::Debug, D: Deserializer<'de>>(
        d: D,
    ) -> Result<String, D::Error> {
        let map = BTreeMap::<K, Part<0>>::deserialize(d)?;
        Ok(entries(map.into_iter().map(|(key, value)| (key, value.0)).collect()))
    }
    Ok(match kind {
        Kind::U8 => shown::<u8, D>(d)?,
        Kind::I32 => shown::<i32, D>(d)?,
        Kind::F32 => shown::<f32, D>(d)?,
        Kind::F64 => shown::<f64, D>(d)?,
        Kind::Bool => shown::<bool, D>(d)?,
        Kind::Text => shown::<String, D>(d)?,
        Kind::Wait => shown::<Duration, D>(d)?,
        Kind::Address => shown::<IpAddr, D>(d)?,
        Kind::Any => shown::<serde_json::Value, D>(d)?,
        Kind::Mode => shown::<Mode, D>(d)?,
        Kind::Even => shown::<Even, D>(d)?,
        Kind::Ratio => shown::<Ratio, D>(d)?,
        Kind::Optional => Option::<Part<0>>::deserialize(d)?.map_or("none".into(), |it| it.0),
        Kind::List => group(Vec::<Part<0>>::deserialize(d)?.into_iter().map(|it| it.0)),
        Kind::LongList => group(LongList::deserialize(d)?.0.into_iter().map(|it| it.0)),
        Kind::Pair => <(Part<0>, Part<1>)>::deserialize(d).map(|(a, b)| group([a.0, b.0]))?,
        Kind::Map => map::<String, D>(d)?,
        Kind::NumberedMap => map::<u8, D>(d)?,
        Kind::A => group([A::deserialize(d)?.a.0]),
        Kind::Ab => Ab::deserialize(d).map(|it| group([it.a.0, it.b.0]))?,
        Kind::Bc => Bc::deserialize(d).map(|it| group([it.b.0, it.c_d.0]))?,
        Kind::Closed => Closed::deserialize(d).map(|it| group([it.a.0, it.c_d.0]))?,
        Kind::TextOrTable => d.deserialize_any(TextOrTable)?,
        Kind::Flat => Flat::deserialize(d).map(|it| group([it.x.0, it.rest.0]))?,
        Kind::Tagged => match Tagged::deserialize(d)? {
            Tagged::One(part) => variant(0, part.0),
            Tagged::Two(part) => variant(1, part.0),
        },
        Kind::Adjacent => match Adjacent::deserialize(d)? {
            Adjacent::One(part) => variant(0, part.0),
            Adjacent::Two(part) => variant(1, part.0),
        },
        Kind::Either => match Either::deserialize(d)? {
            Either::First(part) => variant(0, part.0),
            Either::Second(part) => variant(1, part.0),
        },
        Kind::Three => match Three::deserialize(d)? {
            Three::First(part) => variant(0, part.0),
            Three::Second(part) => variant(1, part.0),
            Three::Third(part) => variant(2, part.0),
        },
        Kind::Again => unreachable!(),
    })
}

impl<'de, const N: usize> Deserialize<'de> for Part<N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let shape = OPEN.with_borrow(|open| open.last().unwrap().parts[N].clone());
        let shape = if shape.kind == Kind::Again { outermost() } else { shape };
        within(&shape, || read(shape.kind, deserializer)).map(Part)
    }
}
