//! Seeded documents in every spelling.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde::de::DeserializeOwned;
use serde_json::Value;
use styx_bind::{Options, Spanned, Syntax, layers::Layers};
use styx_conformance::generate::{self, spell};

fn document(rng: &mut Rng) -> String {
    let model = generate::object(rng, 3);
    spell(rng, &model, Syntax::Unified)
}

fn layers(texts: &[&str]) -> Layers {
    texts.iter().fold(Layers::new(), |layers, text| layers.text("a.styx", *text))
}

fn merged(texts: &[&str]) -> Option<Value> {
    Some(layers(texts).options(Options::new().infer(true)).bind().ok()?.into_value())
}

fn assert_as_from_str<T: DeserializeOwned + std::fmt::Debug>(text: &str) {
    let show = |bound: Result<T, styx_bind::Error>| match bound {
        Ok(value) => format!("{value:?}"),
        Err(error) => format!(
            "{:?} {:?} {} {}",
            error.code(),
            error.location(),
            error.path(),
            error.message()
        ),
    };
    let direct = styx_bind::from_str::<T>(text).map_err(|error| error.with_file("a.styx"));
    assert_eq!(show(layers(&[text]).bind().map(|it| it.into_value())), show(direct), "{text}");
}

#[test]
fn one_layer_binds_as_from_str_does() {
    #[derive(serde::Deserialize, Debug)]
    #[expect(dead_code)]
    struct Record {
        a: Spanned<Value>,
        name: Option<String>,
    }
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let text = document(rng);
        let text = if seed % 4 == 0 { generate::damage(rng, &text) } else { text };
        assert_as_from_str::<Value>(&text);
        assert_as_from_str::<BTreeMap<String, Spanned<String>>>(&text);
        assert_as_from_str::<Record>(&text);
    }
}

#[test]
fn a_document_over_itself_or_beside_an_empty_one_is_itself() {
    for seed in 0..1500 {
        let text = &*document(&mut Rng::with_seed(seed));
        for texts in [[text, text], ["", text], [text, ""]] {
            assert_eq!(merged(&texts), merged(&[text]), "{texts:?}");
        }
    }
}

/// Keys in capitals always hold objects, and the others never do.
fn steady_object(rng: &mut Rng, depth: usize) -> String {
    let entry = |rng: &mut Rng, key: char| match key.is_uppercase() {
        true => format!("{key} {}", steady_object(rng, depth - 1)),
        false => format!("{key} {}", generate::pick(rng, &["1", "x", "@", "(1 2)", "({a 1})"])),
    };
    let keys = if depth == 0 { "abc" } else { "abAB" };
    let entries = Vec::from_iter(keys.chars().flat_map(|key| rng.bool().then(|| entry(rng, key))));
    format!("{{{}}}", entries.join(", "))
}

#[test]
fn merging_is_associative_where_a_key_is_an_object_in_all_layers_or_none() {
    let pair = |a: &str, b: &str| {
        styx_bind::to_string(&layers(&[a, b]).bind::<styx_bind::RawValue>().unwrap().into_value())
            .unwrap()
    };
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let [a, b, c] = &[(); 3].map(|()| steady_object(rng, 3));
        let all = merged(&[a, b, c]).unwrap();
        assert_eq!(merged(&[&pair(a, b), c]).unwrap(), all, "{a} {b} {c}");
        assert_eq!(merged(&[a, &pair(b, c)]).unwrap(), all, "{a} {b} {c}");
    }
    assert_ne!(merged(&["k.a 1", "k 2", "k.b 3"]), merged(&["k.a 1", &pair("k 2", "k.b 3")]));
}

#[test]
fn layers_merge_as_the_editor_does() {
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let mut model = generate::object(rng, 3);
        let earlier = spell(rng, &model, Syntax::Unified);
        (0..3).for_each(|_| generate::mutate(rng, &mut model));
        let later = spell(rng, &model, Syntax::Unified);
        let mut edited = styx_tree::parse(&earlier).unwrap();
        edited.edit(|editor| editor.merge(&styx_tree::parse(&later)?)).unwrap();
        let text = |texts: &[&str]| layers(texts).bind::<Value>().ok().map(|it| it.into_value());
        assert_eq!(text(&[&earlier, &later]), text(&[edited.source()]), "{earlier}\n---\n{later}");
    }
}
