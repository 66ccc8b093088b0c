//! Patterns mean in one syntax what they did in the other. What ECMAScript finds is written out here,
//! since the validator runs on Rust's engines.

use serde_json::json;
use styx_bind::schema::{Schema, export_json_schema, import_json_schema};

use crate::{compile, styx};

#[test]
fn imported_patterns_find_what_ecmascript_finds() {
    for (pattern, found, missed) in [
        ("^.$", &["a", "\u{85}", "😀"][..], &["\n", "\r", "\u{2028}", "\u{2029}"][..]),
        ("^a.*", &["a", "a\nb"], &["ba"]),
        (r"^\s$", &[" ", "\u{feff}", "\u{a0}"], &["\u{85}", "a"]),
        (r"^\S$", &["\u{85}", "a"], &["\u{feff}"]),
        (r"^[^\s,]$", &["\u{85}"], &["\u{feff}", ","]),
        (r"a\B", &["ab"], &["aé", "a"]),
        (r"a\b", &["aé"], &["ab"]),
        (r"^[\b]$", &["\u{8}"], &["b"]),
        (r"^[\w-.]$", &["-", ".", "_"], &["é", ","]),
        (r"^[.-\d]$", &["-", ".", "1"], &["/"]),
        (r"^[+--]$", &[",", "-"], &["."]),
        (r"^[a&&b~~[]$", &["&", "~", "[", "a"], &["c"]),
        (r"^[\D]|x$", &["a1", "1x"], &["1"]),
        (r"^\cJ\0\uD83D\uDE00\u{e9}$", &["\n\0😀é"], &["J"]),
        (r"^[^]$", &["\n"], &[""]),
        (r"^a[]?$", &["a"], &["a]"]),
        (r"^\<\/{a}x{2}$", &["</{a}xx"], &["/{a}xx"]),
        (r"^\p{Script=Greek}$", &["α"], &["a"]),
    ] {
        let conversion =
            import_json_schema(&json!({"type": "string", "pattern": pattern}).to_string()).unwrap();
        assert!(conversion.warnings().is_empty(), "{pattern}");
        let schema = compile(&conversion);
        let finds = |text: &&str| schema.check_str(&styx_bind::to_string(text).unwrap()).is_empty();
        assert!(found.iter().all(finds) && !missed.iter().any(finds), "{}", conversion.text());
    }
}

#[test]
fn a_pattern_that_cannot_be_imported_is_a_warning() {
    for pattern in
        ["(?=a)", r"(a)\1", r"\Aa", r"a\z", r"\pL", r"\07", r"\uD83D", "a)(b", "[a", "\\"]
    {
        let conversion = import_json_schema(&json!({"pattern": pattern}).to_string()).unwrap();
        assert_eq!(conversion.warnings().len(), 1, "{pattern}");
        assert!(compile(&conversion).check_str("@ zzz").is_empty());
    }
}

fn with_pattern(pattern: &str) -> Schema {
    format!("schema {{@ @string{{pattern r#\"{pattern}\"#}}}}").parse().unwrap()
}

#[test]
fn exported_patterns_are_ecmascript_and_match_the_same() {
    let texts = [
        "", "a", "a-b", "#", "&", "α", "é", "٣", "1", " ", "\u{85}", "\u{feff}", "\r", "\n", "aa",
        "😀",
    ];
    for (pattern, expected) in [
        (r"a\-b", "^a-b$"),
        (r"\#|\&", "^(?:#|&)$"),
        (r"[\#\-]", r"^[#\-]$"),
        (".", r"^[^\n]$"),
        (r"\d\pL?", r"^\p{Nd}\p{L}?$"),
        (r"[\w-]", r"^[\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\u200c\u200d\-]$"),
        (r"\s", r"^[\t-\r \u0085\u00a0\u1680\u2000-\u200a\u2028-\u2029\u202f\u205f\u3000]$"),
        (r"[\s\S]", r"^[\s\S]$"),
        (r"\A[[:digit:]]\z", "^^[0-9]$$"),
        ("[a-c&&[^b]]", "^[ac]$"),
        (r"(?P<n>\x{1F600}|a){1}{2}", "^(?:(😀|a){1}){2}$"),
        (r"a(?-u:\b)", r"^a\b$"),
        (r"\p{Greek}", r"^[Ͱ-ͳ"),
    ] {
        let schema = with_pattern(pattern);
        let conversion = export_json_schema(&schema);
        let json: serde_json::Value = serde_json::from_str(conversion.text()).unwrap();
        assert!(json["pattern"].as_str().unwrap().starts_with(expected), "{pattern}: {json}");
        let again = compile(&import_json_schema(conversion.text()).unwrap());
        for document in texts.map(|text| styx(&json!(text))) {
            let [one, other] = [&schema, &again].map(|it| it.check_str(&document).is_empty());
            assert_eq!(one, other, "{pattern}: {document}");
        }
    }
    for pattern in [r"a\b", r"\Ba", r"\<a", "(?s:.)", "(?x) a"] {
        assert_eq!(export_json_schema(&with_pattern(pattern)).warnings().len(), 1, "{pattern}");
    }
}
