//! Generated types and documents, through serde's buffer. `CASES` and `SEED` choose others, and
//! `SHOWN` is how many faults to list.

mod generate;
mod oracle;
mod shape;

use std::rc::Rc;

use fastrand::Rng;
use oracle::Switches;
use serde::Deserialize;
use shape::{Kind, Part, Shape, within};
use styx_bind::{Error, Options, internal::bind_without_shortcuts};

/// Puts the whole list into one buffer.
#[derive(Deserialize)]
struct Together {
    #[serde(flatten)]
    inner: Holder<Vec<Part<0>>>,
}

/// Puts each item into a buffer of its own.
#[derive(Deserialize)]
#[serde(untagged)]
enum Apart {
    Only(Part<0>),
}

#[derive(Deserialize)]
struct Holder<T> {
    v: T,
}

/// Makes a type of about this depth.
type Generator = fn(&mut Rng, u32) -> Rc<Shape>;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

fn source(items: &[String]) -> String {
    format!("v (\n{}\n)", items.join("\n"))
}

fn together(switches: Switches, items: &[String]) -> Result<Vec<String>, Error> {
    let bound: Together = switches.options().from_str(&source(items))?;
    Ok(bound.inner.v.into_iter().map(|part| part.0).collect())
}

fn apart(switches: Switches, items: &[String]) -> Result<Vec<String>, Error> {
    let document = styx_tree::parse(&source(items))?;
    let bound: Holder<Vec<Apart>> = switches.options().from_tree(&document)?;
    Ok(bound.v.into_iter().map(|Apart::Only(part)| part.0).collect())
}

fn plainly(switches: Switches, item: &str) -> Result<String, Error> {
    let bound = bind_without_shortcuts(switches.options(), &format!("v {item}"));
    bound.map(|Holder { v: Apart::Only(part) }| part.0)
}

fn by_oracle(switches: Switches, shape: &Shape, item: &str) -> Vec<Option<String>> {
    let document = styx_tree::parse(&format!("v {item}")).unwrap();
    switches.results(shape, document.get("v").unwrap())
}

fn describe(shape: &Shape) -> String {
    let parts = Vec::from_iter(shape.parts.iter().map(|part| describe(part))).join(", ");
    if parts.is_empty() {
        format!("{:?}", shape.kind)
    } else {
        format!("{:?}<{parts}>", shape.kind)
    }
}

/// Runs `check` on each generated type, and gives its complaints.
fn for_each_type(
    cases: u64,
    generate: Generator,
    mut check: impl FnMut(&mut Rng, Switches, &Shape) -> Result<(), String>,
) -> Vec<String> {
    let (first, mut faults) = (setting("SEED", 0), Vec::new());
    for seed in first..first + setting("CASES", cases) {
        let rng = &mut Rng::with_seed(seed);
        let depth = rng.u32(1..4);
        let shape = generate(rng, depth);
        let mut on = || rng.u8(..4) == 0;
        let switches = Switches { lenient: on(), loose: on(), naming: on(), infer: on() };
        let top = Rc::new(Shape { kind: Kind::List, parts: vec![shape.clone()] });
        if let Err(fault) = within(&top, || check(rng, switches, &shape)) {
            faults.push(format!("SEED={seed} {switches:?}\n  {}\n  {fault}", describe(&shape)));
        }
    }
    faults
}

/// Fails with the shortest of `faults`.
fn assert_none(mut faults: Vec<String>) {
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults[..faults.len().min(setting("SHOWN", 12) as usize)].join("\n")
    );
}

#[test]
fn a_value_is_that_of_the_first_variant_that_fits_or_an_error() {
    compare_with_oracle(3000, generate::shape);
}

#[test]
fn so_it_is_where_most_values_are_contested() {
    compare_with_oracle(600, |rng, depth| generate::contested(rng, depth + 1));
}

fn compare_with_oracle(cases: u64, generate: Generator) {
    let (mut fitting, mut refused) = (0, Vec::new());
    let faults = for_each_type(cases, generate, |rng, switches, shape| {
        for _ in 0..4 {
            let item = generate::text(rng, shape, 12, 0);
            let results = by_oracle(switches, shape, &item);
            let expected = &results[0];
            fitting += usize::from(expected.is_some());
            match plainly(switches, &item) {
                Ok(value) if results.contains(&Some(value.clone())) => {}
                Ok(value) => return Err(format!("{item}\n  gave {value}\n  not {expected:?}")),
                Err(error) if expected.is_some() => {
                    refused.push(format!("{switches:?} {}\n  {item}\n  {error}", describe(shape)))
                }
                Err(_) => {}
            }
        }
        Ok(())
    });
    refused.sort_by_key(String::len);
    println!(
        "{} of {fitting} refused:\n{}",
        refused.len(),
        refused[..refused.len().min(25)].join("\n")
    );
    assert_none(faults);
    assert!(refused.len() * 20 < fitting);
}

#[test]
fn the_portable_options_give_what_json_gives_or_an_error() {
    let (options, mut counts) = (Options::portable().lenient(true), [0, 0]);
    let faults = for_each_type(1500, generate::shape, |rng, _, shape| {
        let items = Vec::from_iter((0..4).map(|_| generate::text(rng, shape, 24, 0)));
        // JSON has no durations, and would take one for text.
        for item in items.iter().filter(|it| !it.contains("30s") && !it.contains("1.5h")) {
            // Serde would take a tag that is a number for an index.
            let source = format!("v {item}").replace("t 1", "t \"1\"").replace("t 2", "t \"2\"");
            // Bare, these are numbers that JSON cannot spell.
            let quoted = |source: String, text: &&str| source.replace(text, &format!("{text:?}"));
            let source = ["0x10", "007", "008"].iter().fold(source, quoted);
            // Serde also fills a struct from a sequence, which Styx never does.
            let document = styx_tree::parse(&source).unwrap();
            let switches = Switches { lenient: true, loose: true, ..Default::default() };
            if switches.has_struct_for_sequence(shape, document.get("v").unwrap()) {
                continue;
            }
            let json: serde_json::Value = options.from_str(&source).unwrap();
            let Ok(Holder { v: Apart::Only(expected) }) = serde_json::from_value(json) else {
                continue;
            };
            for result in [options.from_str(&source), bind_without_shortcuts(options, &source)] {
                counts[usize::from(result.is_ok())] += 1;
                match result {
                    Ok(Holder { v: Apart::Only(part) }) if part != expected => {
                        return Err(format!("{item}\n  gave {}\n  not {}", part.0, expected.0));
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    });
    println!("{} refused, {} equal", counts[0], counts[1]);
    assert_none(faults);
    assert!(counts[0] * 20 < counts[1]);
}

#[test]
fn shortcuts_size_and_order_change_nothing() {
    let faults = for_each_type(400, generate::shape, |rng, switches, shape| {
        let mut items = Vec::new();
        for _ in 0..8 {
            let item = generate::text(rng, shape, 24, 0);
            match plainly(switches, &item) {
                // How sure the binder can be does depend on what else is in the log.
                Err(_) if by_oracle(switches, shape, &item)[0].is_some() => {}
                result => items.push((result.ok(), item)),
            }
        }
        let (mut valid, invalid): (Vec<_>, Vec<_>) =
            items.into_iter().partition(|it| it.0.is_some());
        let size = if rng.u8(..100) == 0 { rng.usize(1..=1000) } else { rng.usize(1..=12) };
        valid = valid.iter().cycle().take(size).cloned().collect();
        rng.shuffle(&mut valid);
        let (expected, mut items): (Vec<_>, Vec<_>) = valid.into_iter().unzip();
        let expected: Vec<String> = expected.into_iter().flatten().collect();
        for (name, route) in [("together", together as fn(_, &[_]) -> _), ("apart", apart)] {
            match route(switches, &items) {
                Ok(values) if values == expected => {}
                other => {
                    return Err(format!(
                        "{name}: {}\n  gave {other:?}\n  not {expected:?}",
                        items.join(" ")
                    ));
                }
            }
            for (_, item) in &invalid {
                items.push(item.clone());
                if let Ok(values) = route(switches, &items) {
                    return Err(format!(
                        "{name}: {}\n  gave {:?}\n  not {:?}",
                        items.join(" "),
                        values.last(),
                        plainly(switches, item)
                    ));
                }
                items.pop();
            }
        }
        Ok(())
    });
    assert_none(faults);
}
