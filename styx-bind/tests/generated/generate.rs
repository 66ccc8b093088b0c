//! Random shapes, and texts that mostly fit them.

use std::rc::Rc;

use fastrand::Rng;

use crate::shape::{Kind, Kind::*, Shape, outermost};

const LEAVES: &[Kind] =
    &[U8, U8, I32, F32, F64, Bool, Text, Text, Text, Wait, Address, Any, Mode, Even, Ratio];
const CONTAINERS: &[Kind] = &[
    List,
    List,
    LongList,
    Pair,
    Map,
    NumberedMap,
    A,
    Ab,
    Ab,
    Bc,
    Closed,
    TextOrTable,
    Flat,
    Tagged,
    Adjacent,
    Either,
    Either,
    Either,
    Three,
    Three,
];
/// What can be flattened, or stand beside a tag.
const OF_ENTRIES: &[Kind] = &[A, Ab, Ab, Bc, Map, Either];
const SCALARS: &[&str] = &[
    "1",
    "2",
    "\"2\"",
    "007",
    "0x10",
    "-3",
    "300",
    "1.10",
    "true",
    "30s",
    "x",
    "Off",
    "10.0.0.1",
    "\"\\u0037\"",
    "@",
    "()",
    "{}",
    "@On",
];

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

pub(crate) fn shape(rng: &mut Rng, depth: u32) -> Rc<Shape> {
    let kind =
        if depth == 0 || rng.u8(..4) == 0 { pick(rng, LEAVES) } else { pick(rng, CONTAINERS) };
    shape_of(rng, kind, depth.saturating_sub(1), false)
}

/// A type made mostly of untagged enums, whose variants compete for the same few keys and texts.
pub(crate) fn contested(rng: &mut Rng, depth: u32) -> Rc<Shape> {
    const LEAVES: &[Kind] = &[U8, U8, F64, Bool, Text, Text, Wait, Any, Any, Even];
    const CONTAINERS: &[Kind] =
        &[List, Pair, Map, A, Ab, Ab, Closed, Flat, Tagged, Either, Either, Either, Three, Three];
    let kind = pick(rng, if depth == 0 { LEAVES } else { CONTAINERS });
    let part = |rng: &mut Rng| {
        let depth = rng.u32(depth.saturating_sub(2)..depth);
        contested(rng, depth)
    };
    let of_entries = |rng: &mut Rng| {
        let plain = |rng: &mut Rng| {
            let kind = pick(rng, &[A, Ab, Bc, Map]);
            let count = if matches!(kind, A | Map) { 1 } else { 2 };
            Rc::new(Shape { kind, parts: Vec::from_iter((0..count).map(|_| part(rng))) })
        };
        match rng.bool() {
            true => plain(rng),
            false => Rc::new(Shape { kind: Either, parts: vec![plain(rng), plain(rng)] }),
        }
    };
    let parts = match kind {
        List | Map | A => vec![part(rng)],
        Pair | Ab | Closed | Either => vec![part(rng), part(rng)],
        Three => vec![part(rng), part(rng), part(rng)],
        Flat => vec![part(rng), of_entries(rng)],
        Tagged => vec![of_entries(rng), of_entries(rng)],
        _ => Vec::new(),
    };
    Rc::new(Shape { kind, parts })
}

fn shape_of(rng: &mut Rng, kind: Kind, depth: u32, is_of_entries: bool) -> Rc<Shape> {
    let of_entries = |rng: &mut Rng| {
        let kind = pick(rng, &OF_ENTRIES[..OF_ENTRIES.len() - usize::from(is_of_entries)]);
        shape_of(rng, kind, depth, true)
    };
    let field = |rng: &mut Rng| match rng.u8(..16) {
        0..4 => Rc::new(Shape { kind: Optional, parts: vec![shape(rng, depth)] }),
        4 => Rc::new(Shape { kind: Optional, parts: vec![shape_of(rng, Again, 0, false)] }),
        _ => shape(rng, depth),
    };
    let parts = match kind {
        List | LongList | Map | NumberedMap => vec![shape(rng, depth)],
        A => vec![field(rng)],
        Ab | Bc | Closed | TextOrTable => vec![field(rng), field(rng)],
        Flat => vec![field(rng), of_entries(rng)],
        Either if is_of_entries => vec![of_entries(rng), of_entries(rng)],
        Tagged => vec![of_entries(rng), of_entries(rng)],
        Pair | Adjacent | Either => vec![shape(rng, depth), shape(rng, depth)],
        Three => vec![shape(rng, depth), shape(rng, depth), shape(rng, depth)],
        _ => Vec::new(),
    };
    Rc::new(Shape { kind, parts })
}

/// A value for `shape`. One place in `slips` is something else.
pub(crate) fn text(rng: &mut Rng, shape: &Shape, slips: u32, depth: u32) -> String {
    if rng.u32(..slips) == 0 {
        return pick(rng, SCALARS).into();
    }
    let part = |rng: &mut Rng, index: usize| text(rng, &shape.parts[index], slips, depth + 1);
    let list =
        |rng: &mut Rng, count: usize| Vec::from_iter((0..count).map(|_| part(rng, 0))).join(" ");
    let count = rng.usize(..4);
    match shape.kind {
        U8 | Even => pick(rng, &["1", "2", "\"2\"", "0x10", "008"]).into(),
        I32 => pick(rng, &["1", "-3", "300"]).into(),
        F32 | F64 | Ratio => pick(rng, &["1", "1.10", "1e3"]).into(),
        Bool => pick(rng, &["true", "\"false\""]).into(),
        Wait => pick(rng, &["30s", "1.5h"]).into(),
        Address => pick(rng, &["10.0.0.1", "::1"]).into(),
        Mode => pick(rng, &["@Off", "{On}", "{Rate 2}"]).into(),
        Text => pick(rng, &SCALARS[..14]).into(),
        TextOrTable if count < 2 => pick(rng, &SCALARS[..14]).into(),
        Any => pick(rng, &["1", "x", "(1 2)", "{a 1}", "{a 2, b x}", "(1 x true)"]).into(),
        Again if depth > 5 => "@".into(),
        Again => text(rng, &outermost(), slips, depth + 1),
        Optional => part(rng, 0),
        List => format!("({})", list(rng, count)),
        LongList => format!("({})", list(rng, 2 + count)),
        Pair => format!("({} {})", part(rng, 0), part(rng, 1)),
        Either | Three => part(rng, count % shape.parts.len()),
        _ => {
            let mut all = entries(rng, shape, slips, depth);
            if rng.u32(..slips) == 0 {
                all.push((pick(rng, &["a", "b", "zz"]), pick(rng, SCALARS).into()));
            }
            all.sort();
            all.dedup_by_key(|entry| entry.0);
            rng.shuffle(&mut all);
            let all = Vec::from_iter(all.iter().map(|(key, value)| format!("{key} {value}")));
            format!("{{{}}}", all.join(", "))
        }
    }
}

fn entries(rng: &mut Rng, shape: &Shape, slips: u32, depth: u32) -> Vec<(&'static str, String)> {
    let fields = |rng: &mut Rng, names: &[(&'static str, usize)]| {
        let mut all = Vec::new();
        for &(name, index) in names {
            let part = &shape.parts[index];
            if rng.u32(..if part.kind == Optional { 2 } else { slips }) > 0 {
                let name = if name == "c_d" && rng.u32(..slips / 4) == 0 { "c-d" } else { name };
                all.push((name, text(rng, part, slips, depth + 1)));
            }
        }
        all
    };
    let (index, count) = (rng.usize(..2), rng.usize(..4));
    let tag = vec![("t", ["1", "2"][index].to_owned())];
    match shape.kind {
        A => fields(rng, &[("a", 0)]),
        Ab | TextOrTable => fields(rng, &[("a", 0), ("b", 1)]),
        Bc => fields(rng, &[("b", 0), ("c_d", 1)]),
        Closed => fields(rng, &[("a", 0), ("c_d", 1)]),
        Map => fields(rng, &[("a", 0), ("b", 0), ("k", 0)][..count]),
        NumberedMap => fields(rng, &[("0", 0), ("1", 0), ("7", 0)][..count]),
        Flat => [fields(rng, &[("x", 0)]), entries(rng, &shape.parts[1], slips, depth)].concat(),
        Tagged => [tag, entries(rng, &shape.parts[index], slips, depth)].concat(),
        Adjacent => [tag, fields(rng, &[("c", index)])].concat(),
        _ => entries(rng, &shape.parts[index], slips, depth),
    }
}
