//! The usual cases are only shortcuts: without them, every input reads the same.

use super::Reader;
use crate::{
    ParseOptions,
    internal::{parse_float, read_document, usual_float},
    scan,
};

/// A seeded stream of numbers below `limit`.
fn random(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    (*state >> 33) as usize % limit
}

#[test]
fn the_usual_cases_change_no_result() {
    let long = ["w".repeat(15), "x".repeat(16), "y".repeat(32), " ".repeat(16), " ".repeat(32)];
    let common = [
        "a 1\n", "b {", "}\n", "c (", ")", "k", " ", "\n", ", ", "1 ", "\r\n", "d x=1", " y>2",
        " z=3", "e @\n",
    ];
    let rare = ". @ / // \t \r , = > < << ? é \u{a0} \" \"q\" r # { ( - \0".split(' ');
    let rare: Vec<&str> = rare.chain(long.iter().map(String::as_str)).collect();
    let (mut state, mut valid) = (1, 0);
    for _ in 0..60_000 {
        let mut source = String::new();
        for _ in 0..random(&mut state, 9) {
            let choices = if random(&mut state, 3) == 0 { &rare[..] } else { &common };
            source.push_str(choices[random(&mut state, choices.len())]);
        }
        source.push_str(
            ["\n// far enough from the end for every window", "\n\n"][random(&mut state, 8) / 7],
        );
        let [with, without] = [source.as_bytes(), b""].map(|usual| {
            let mut reader = Reader { usual, ..Reader::new(&source, ParseOptions::new()) };
            read_document(&mut reader).map_err(|_| reader.error())
        });
        assert_eq!(with, without, "{source:?}");
        valid += usize::from(with.is_ok());
    }
    assert!(valid > 10_000, "{valid}");
}

#[test]
fn bare_text_ends_at_each_forbidden_character_wherever_it_is_in_a_block() {
    let lookalikes = "。、\u{3040}，\u{fefe}\u{fec0}\u{1681}\u{2010}¡".chars();
    for character in ('\u{80}'..='\u{ffff}').filter(|&it| scan::is_forbidden(it)).chain(lookalikes)
    {
        for (wide, narrow) in (0..22).flat_map(|wide| (0..3).map(move |narrow| (wide, narrow))) {
            let lead = "設".repeat(wide) + &"é".repeat(narrow);
            let text = format!("{lead}{character}{}", "の".repeat(12));
            let end = if scan::is_forbidden(character) { lead.len() } else { text.len() };
            assert_eq!(scan::bare_end::<{ scan::VALUE }>(&text, 0), end, "{text:?}");
        }
    }
}

#[test]
fn one_unusual_byte_is_found_in_text_of_any_length() {
    for (len, at) in (1..40).flat_map(|len| (0..len).map(move |at| (len, at))) {
        let with = |byte: u8| Vec::from_iter((0..len).map(|it| if it == at { byte } else { b'a' }));
        let found = [b'b', b' ', b'.'].map(|it| {
            [scan::is_all_usual::<true>(&with(it)), scan::is_all_usual::<false>(&with(it))]
        });
        assert_eq!(found, [[true, true], [false, false], [false, true]], "{len} {at}");
    }
}

#[test]
fn a_repeat_is_found_among_any_number_of_keys() {
    for count in [1, 31, 95, 96, 97, 300] {
        let keys: String = (0..count).map(|it| format!("key{it}_end {{key0_end 1}}\n")).collect();
        let read = |text: &str| read_document(&mut Reader::new(text, ParseOptions::new())).is_ok();
        assert!(read(&keys));
        for repeated in 0..count {
            for quote in ["", "\""] {
                assert!(!read(&format!(
                    "{keys}{quote}key{repeated}_end{quote} 1\n// {}",
                    "x".repeat(50)
                )));
            }
        }
    }
}

#[test]
fn usual_floats_round_as_the_standard_library_does() {
    let mut state = 1;
    let ties = [
        "9007199254740993",
        "9007199254740993.00",
        "9007199254740993.01",
        "16777217.000",
        "0.00000000000000001",
        "999999999999999999",
        "0.000000000",
    ];
    let texts = (0..200_000).map(|_| {
        let mut digits: String = (0..2 + random(&mut state, 19))
            .map(|_| ["0", "9", "5", "1", "7"][random(&mut state, 5)])
            .collect();
        digits.insert(1 + random(&mut state, digits.len() - 1), '.');
        ["", "-"][random(&mut state, 2)].to_owned() + &digits
    });
    for text in texts.chain(ties.map(String::from)) {
        assert_eq!(
            parse_float::<f64>(&text).unwrap().to_bits(),
            text.parse::<f64>().unwrap().to_bits(),
            "{text}"
        );
        assert_eq!(
            parse_float::<f32>(&text).unwrap().to_bits(),
            text.parse::<f32>().unwrap().to_bits(),
            "{text}"
        );
        let in_source =
            usual_float::<f64>(format!("1.2 3.4 5.6 7.8 {text}").as_bytes(), text.len());
        assert!(
            in_source.is_none_or(|value| value.to_bits() == text.parse::<f64>().unwrap().to_bits()),
            "{text}"
        );
    }
}
