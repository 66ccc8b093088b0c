//! What a value means if each variant is simply tried on it in turn, with no buffer.

use std::{
    cell::RefCell,
    collections::{BTreeMap, BTreeSet},
    fmt::Debug,
    net::IpAddr,
    time::Duration,
};

use serde::de::DeserializeOwned;
use styx_bind::Options;
use styx_tree::Value;

use crate::shape::{Even, Kind, Mode, Ratio, Shape, entries, group, outermost, variant};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Switches {
    pub(crate) lenient: bool,
    pub(crate) loose: bool,
    pub(crate) naming: bool,
    pub(crate) infer: bool,
}

type Entries<'a> = Vec<(String, Value<'a>)>;

impl Switches {
    pub(crate) fn options(self) -> Options {
        Options::new().lenient(self.lenient).loose(self.loose).naming(self.naming).infer(self.infer)
    }

    /// The right result first. The others leave a lone value that a struct competes for as it is,
    /// which the binder does where it cannot keep the struct from taking the list that `loose` makes.
    pub(crate) fn results(self, shape: &Shape, value: Value) -> Vec<Option<String>> {
        let mut oracle = Oracle { switches: self, ..Default::default() };
        let mut results = vec![oracle.read(shape, value)];
        let contested = &oracle.wrapped.take() & &oracle.for_structs.take();
        for subset in 1..1u32 << contested.len().min(10) {
            let chosen = contested.iter().enumerate().filter(|(bit, _)| subset >> bit & 1 == 1);
            oracle.unwrapped = chosen.take(10).map(|(_, &start)| start).collect();
            results.push(oracle.read(shape, value));
        }
        results
    }

    /// Whether a struct competes for some sequence inside `value`.
    pub(crate) fn has_struct_for_sequence(self, shape: &Shape, value: Value) -> bool {
        let oracle = Oracle { switches: self, ..Default::default() };
        oracle.read(shape, value);
        let source = value.document().source();
        oracle.for_structs.take().iter().any(|&start| source[start..].starts_with('('))
    }
}

/// Values are named by where they start.
#[derive(Default)]
struct Oracle {
    switches: Switches,
    unwrapped: BTreeSet<usize>,
    wrapped: RefCell<BTreeSet<usize>>,
    for_structs: RefCell<BTreeSet<usize>>,
}

impl Oracle {
    fn leaf<T: DeserializeOwned + Debug>(&self, value: Value) -> Option<String> {
        self.switches.options().from_value::<T>(value).ok().map(|value| format!("{value:?}"))
    }

    fn read(&self, shape: &Shape, value: Value) -> Option<String> {
        self.read_once_wrapped(shape, value, false)
    }

    fn read_once_wrapped(&self, shape: &Shape, value: Value, is_wrapped: bool) -> Option<String> {
        let start = value.span().start;
        if shape.kind.has_fields() {
            self.for_structs.borrow_mut().insert(start);
        }
        let part = |index: usize| self.read_once_wrapped(&shape.parts[index], value, is_wrapped);
        let elements = |part_of: fn(usize) -> usize| -> Option<Vec<String>> {
            let part = |index| shape.parts.get(part_of(index));
            match value.as_sequence() {
                Some(all) => {
                    all.iter().enumerate().map(|(at, it)| self.read(part(at)?, it)).collect()
                }
                None if self.switches.loose && !is_wrapped && !self.unwrapped.contains(&start) => {
                    self.wrapped.borrow_mut().insert(start);
                    Some(vec![self.read_once_wrapped(part(0)?, value, true)?])
                }
                None => None,
            }
        };
        match shape.kind {
            Kind::U8 => self.leaf::<u8>(value),
            Kind::I32 => self.leaf::<i32>(value),
            Kind::F32 => self.leaf::<f32>(value),
            Kind::F64 => self.leaf::<f64>(value),
            Kind::Bool => self.leaf::<bool>(value),
            Kind::Text => self.leaf::<String>(value),
            Kind::Wait => self.leaf::<Duration>(value),
            Kind::Address => self.leaf::<IpAddr>(value),
            Kind::Any => self.leaf::<serde_json::Value>(value),
            Kind::Mode => self.leaf::<Mode>(value),
            Kind::Even => self.leaf::<Even>(value),
            Kind::Ratio => self.leaf::<Ratio>(value),
            Kind::TextOrTable if value.as_scalar().is_some() => self.leaf::<String>(value),
            Kind::Optional if value.is_unit() => Some("none".into()),
            Kind::Optional => part(0),
            Kind::List => elements(|_| 0).map(group),
            Kind::LongList => elements(|_| 0).filter(|all| all.len() >= 3).map(group),
            Kind::Pair => elements(|index| index).filter(|all| all.len() == 2).map(group),
            Kind::Either | Kind::Three => {
                let all = Vec::from_iter((0..shape.parts.len()).map(part));
                all.into_iter().enumerate().find_map(|(index, it)| Some(variant(index, it?)))
            }
            Kind::Again => self.read_once_wrapped(&outermost(), value, is_wrapped),
            _ => {
                let all = value.as_object()?.iter().map(|it| (it.key().text().into(), it.value()));
                self.read_entries(shape, all.collect())
            }
        }
    }

    fn take<'a>(&self, entries: &mut Entries<'a>, name: &str) -> Option<Value<'a>> {
        let is_named =
            |key: &str| key == name || self.switches.naming && key.replace('-', "_") == name;
        Some(entries.remove(entries.iter().position(|entry| is_named(&entry.0))?).1)
    }

    fn field(&self, entries: &mut Entries, name: &str, shape: &Shape) -> Option<String> {
        match self.take(entries, name) {
            Some(value) => self.read(shape, value),
            None => (shape.kind == Kind::Optional).then(|| "none".into()),
        }
    }

    fn read_entries(&self, shape: &Shape, mut rest: Entries) -> Option<String> {
        let parts = &shape.parts;
        let tag = |rest: &mut Entries| {
            let tag = self.take(rest, "t")?.as_scalar()?.text();
            ["1", "2"].iter().position(|name| *name == tag)
        };
        let names: &[&str] = match shape.kind {
            Kind::A => &["a"],
            Kind::Ab | Kind::TextOrTable => &["a", "b"],
            Kind::Bc => &["b", "c_d"],
            Kind::Closed => &["a", "c_d"],
            Kind::Map => {
                let read = |(key, value)| Some((key, self.read(&parts[0], value)?));
                return rest
                    .into_iter()
                    .map(read)
                    .collect::<Option<BTreeMap<String, _>>>()
                    .map(entries);
            }
            Kind::NumberedMap => {
                let read = |(key, value): (String, _)| {
                    Some((key.parse().ok()?, self.read(&parts[0], value)?))
                };
                return rest
                    .into_iter()
                    .map(read)
                    .collect::<Option<BTreeMap<u8, _>>>()
                    .map(entries);
            }
            Kind::Flat => {
                let own = self.field(&mut rest, "x", &parts[0])?;
                return Some(group([own, self.read_entries(&parts[1], rest)?]));
            }
            Kind::Tagged => {
                let index = tag(&mut rest)?;
                return Some(variant(index, self.read_entries(&parts[index], rest)?));
            }
            Kind::Adjacent => {
                let index = tag(&mut rest)?;
                let content = self.field(&mut rest, "c", &parts[index])?;
                return (rest.is_empty() || self.switches.lenient).then(|| variant(index, content));
            }
            _ => {
                let fit = |index: usize| {
                    Some(variant(index, self.read_entries(&parts[index], rest.clone())?))
                };
                return Vec::from_iter((0..parts.len()).map(fit)).into_iter().flatten().next();
            }
        };
        let fields = names.iter().zip(parts).map(|(name, part)| self.field(&mut rest, name, part));
        let fields: Vec<String> = fields.collect::<Option<_>>()?;
        (rest.is_empty() || self.switches.lenient && shape.kind != Kind::Closed)
            .then(|| group(fields))
    }
}
