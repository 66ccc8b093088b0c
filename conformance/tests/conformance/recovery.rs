//! Recovery from syntax errors: its agreement with `parse`, its errors, its tree and its fixes.

use fastrand::Rng;
use styx_bind::schema::Schema;
use styx_conformance::{
    generate,
    proof::{
        Switches,
        recovery::{Slip, error_lines, recovery_agrees, with_slips},
    },
};
use styx_tree::{Code, Fix, Formatter, ParseOptions, Recovered, TokenKind, Value};

use crate::proof::{rounds, texts};

const SAMPLE: &str = r#"// A sample with one of everything.
name "edge proxy"
server {
    host example.com
    ports (80 443)
    tls.cert "/etc/site.pem"
    tls.key /etc/site.key
    limits {jobs 4, note "a b"}
}
routes (
    {
        path /api
        retry @backoff{base 250ms, most 3}
    }
    {
        path /static
        roots (
            "one"
            two
        )
    }
)
motd <<END
    Welcome (all)!
    END
size w>4 h>3
last true
"#;

fn recover(source: &str) -> Recovered {
    recovery_agrees(source, ParseOptions::new())
}

#[test]
fn recovery_agrees_with_parse_on_every_case_and_on_damaged_documents() {
    texts().for_each(|(_, source)| drop(recover(source)));
    let mut with_several = 0;
    for mut rng in rounds(2500) {
        let switches = Switches(rng.u8(..));
        let model = generate::object(&mut rng, 3);
        let mut source = if rng.u8(..4) == 0 {
            SAMPLE.to_owned()
        } else {
            generate::spell(&mut rng, &model, switches.syntax())
        };
        (0..rng.u8(..6)).for_each(|_| source = generate::damage(&mut rng, &source));
        with_several += usize::from(recovery_agrees(&source, switches.parse()).errors().len() > 1);
    }
    assert!(with_several > 100, "{with_several}");
}

#[test]
fn recovery_agrees_with_parse_on_garbage() {
    const PIECES: [&str; 38] = [
        ";",
        "|",
        "- ",
        ":",
        "'",
        "]",
        "“",
        "$",
        "a",
        "b",
        "a.",
        "@",
        "@t",
        "/@u",
        "r#",
        "\"",
        "\"",
        "\\",
        "<<E",
        "E",
        "{",
        "}",
        "(",
        ")",
        "[",
        ",",
        "=",
        ">",
        "# ",
        "// ",
        "\n/// d\n",
        " ",
        " ",
        "\n",
        "\n",
        "\n  ",
        "\r",
        "é\u{a0}",
    ];
    for mut rng in rounds(15_000) {
        let source: String = (0..rng.u8(..24)).map(|_| *rng.choice(&PIECES).unwrap()).collect();
        recovery_agrees(&source, ParseOptions::new().max_depth(rng.usize(2..20)));
    }
}

#[test]
fn one_slip_gives_one_error_and_three_give_three() {
    let crlf = SAMPLE.replace('\n', "\r\n");
    for (source, seed) in
        [SAMPLE, &crlf].into_iter().flat_map(|it| (0..60).map(move |seed| (it, seed)))
    {
        let (document, mut rng) = (styx_tree::parse(source).unwrap(), Rng::with_seed(seed));
        for kind in Slip::STRUCTURAL {
            let (text, _) = with_slips(&mut rng, &document, &[kind], 1).unwrap();
            assert_eq!(recover(&text).errors().len(), 1, "{:?}\n{text}", recover(&text).errors());
        }
        let (text, lines) = with_slips(&mut rng, &document, &Slip::LOCAL, 3).unwrap();
        assert_eq!(error_lines(&recover(&text)), lines, "{text}");
    }
}

#[test]
fn the_tree_keeps_what_can_be_read() {
    for (source, tree) in [
        ("a = 1\nb 2", "{a @, b 2}"),
        ("a = {\n  x 1\n}\n\"b\": (1, 2)", "{a {x 1}, b (1 2)}"),
        ("a\n{\n  x 1\n}", "{a {x 1}}"),
        ("a {x 1 2, y 3}", "{a {x @, y 3}}"),
        ("a {\n  b {\n    x 1\n  c 2\n}\nd 3", "{a {b {x 1}, c 2}, d 3}"),
        ("a\n  x 1\n}\nb 2", "{a {x 1}, b 2}"),
        ("a \"x\nb \"y\"\nc \"two\nlines\"", "{a @, b y, c \"two\\nlines\"}"),
        ("a 1\na {x 1}\nb 2", "{a 1, b 2}"),
        ("db.a 1 2\ndb.\ndb.b 3", "{db {a @, b 3}}"),
        ("# a note\na 1 # more\n# another note", "{a 1}"),
        ("a <<end\n  x y z\n  end\nb 2", "{a @, b 2}"),
        ("a = [\n  1,\n]\nb \"\"\"\nx y z\n\"\"\"\nc 3", "{a @, b @, c 3}"),
        ("a (1 2}\nb 2", "{a (1 2), b 2}"),
    ] {
        let recovered = recover(source);
        assert_eq!(Formatter::new().format_value(&recovered), tree, "{source}");
    }
}

#[test]
fn a_run_of_lines_with_one_cause_has_one_error() {
    for source in [
        "a.b 1\nc 2\na.d 3\na.e 4\nz 1 2",
        "run: |\n  echo a b\n  echo c d\nz 1 2",
        "run: >\n  echo a b\nz 1 2",
        "users:\n  - name: a\n    age: 3\n  - name: b\n    age: 4\nz 1 2",
    ] {
        assert_eq!(recover(source).errors().len(), 2, "{:?}", recover(source).errors());
    }
}

#[test]
fn text_that_is_passed_over_is_one_token_and_a_broken_value() {
    let recovered = recover("a b c // why\nd @t{x 1}");
    let tokens: Vec<_> = recovered.tokens().filter(|it| it.kind() != TokenKind::Blanks).collect();
    let written: Vec<_> =
        tokens.iter().map(|it| format!("{:?} {}", it.kind(), it.source().trim())).collect();
    assert_eq!(
        written.join("|"),
        "Key a|Invalid b c|Comment // why|LineBreak |Key d|Tag @t|OpenBrace {|Key x|Bare 1|CloseBrace }"
    );
    let broken: Vec<_> = recovered.walk().filter(Value::is_broken).map(|it| it.source()).collect();
    assert_eq!(broken, ["b c"]);
}

#[test]
fn reading_stops_at_the_cap_and_says_so() {
    let source: String = (0..500).map(|line| format!("k{line} = 1\n")).collect();
    let recovered = Recovered::parse_with(source, ParseOptions::new());
    let (last, others) = recovered.errors().split_last().unwrap();
    assert_eq!((others.len(), last.code()), (Recovered::MAX_ERRORS, Code::TooManyErrors));
    assert_eq!(recover("a 1 2\n".repeat(100).as_str()).errors().len(), 100);
    assert_eq!(recovery_agrees("a 1", ParseOptions::new().max_size(2)).root().len(), 0);
}

#[test]
fn a_schema_checks_the_parts_that_parsed_and_calls_nothing_broken_missing() {
    let schema: Schema =
        "name @string, port @u16, db {host @string, pool @u8}, pair? @tuple(@u8 @u8)"
            .parse()
            .unwrap();
    let faults = |source: &str| -> Vec<_> {
        schema
            .check(&recover(source))
            .iter()
            .map(|it| format!("{} {}", it.code(), it.path()))
            .collect()
    };
    assert_eq!(faults("name = a\nport x\ndb {host=h, pool 1 2}"), ["invalid-scalar port"]);
    assert_eq!(faults("name a b\ndb = {host h}"), ["missing-field db", "missing-field "]);
    assert_eq!(
        faults("\"name a\nport 1\ndb {host h, pool 300}\npair (1\"x\" 2)"),
        ["out-of-range db.pool"]
    );
    assert_eq!(faults("name: a b\nport 1\ndb {host h pool 1}"), [""; 0]);
    assert_eq!(faults("db.host h\nname a\nport 1\ndb.pool 1"), [""; 0]);
    assert_eq!(schema.bind(&recover("name a b")).unwrap_err()[0].code(), Code::ExtraValue);
}

/// Applies the first fix of the first error.
fn fixed(source: &str) -> Option<(String, bool)> {
    let fix = recover(source).errors()[0].fixes().first()?.clone();
    Some((Fix::apply(source, [&fix]).0, fix.is_certain()))
}

#[test]
fn habits_from_other_formats_get_the_right_fix_and_advice() {
    for (typed, right, is_certain) in [
        ("deps (foo>=1.2 b)", "deps (\"foo>=1.2\" b)", true),
        ("v >=1.2", "v \">=1.2\"", true),
        ("a => b", "a b", true),
        ("home ${HOME}/bin", "home \"${HOME}/bin\"", true),
        ("l [\"a\",\"b\"]", "l (a b)", true),
        ("l = ['a b', 2, \"3\"]", "l (\"a b\" 2 \"3\")", true),
        ("port=80", "port 80", true),
        ("port : 80", "port 80", true),
        ("a = null", "a null", false),
        ("\"port\": 80,", "\"port\" 80,", true),
        ("a = b c", "a \"b c\"", false),
        ("a 'b c'", "a \"b c\"", true),
        ("a b c", "a \"b c\"", false),
    ] {
        assert_eq!(fixed(typed), Some((right.to_owned(), is_certain)), "{typed}");
        let (help, value) = (
            recover(typed).errors()[0].help().unwrap().to_owned(),
            right.split_once(' ').unwrap().1,
        );
        let word =
            value.trim_start_matches("(\"foo").trim_end_matches([',', ')']).trim_end_matches(" b");
        assert!(help.contains(word), "{typed}: {help}");
    }
    for (typed, right, is_certain) in [
        ("l (1, 2,3)", "l (1 2 3)", false),
        ("l (1, {a 1, b 2},\n)", "l (1 {a 1, b 2}\n)", true),
        ("# a note", "// a note", true),
        ("#### A title ####", "// A title ####", true),
        ("c: # to do", "c: // to do", true),
        ("title Issue #5", "title \"Issue #5\"", false),
        ("a = 1 # note", "a 1 // note", true),
        ("a = \"x # y\"", "a \"x # y\"", true),
        ("x = a=b", "x a=b", false),
        ("x = @y", "x @y", false),
        ("mail = a@b.c", "mail a@b.c", true),
        ("url = //cdn/x", "url \"//cdn/x\"", false),
        ("{\"b\": [1, 2]}", "{\"b\" (1 2)}", true),
        ("q = \"one\ntwo\"", "q \"one\ntwo\"", true),
        ("s = <<END\nx\nEND", "s <<END\nx\nEND", true),
        ("t “a b”", "t \"a b\"", true),
        ("name: Ann Lee;", "name \"Ann Lee\"", false),
        ("a \"x\";", "a \"x\"", true),
        ("a (1);", "a (1)", true),
        ("a 1 # note", "a 1 // note", true),
        ("dir \"C:\\dir\\sub\"", "dir r\"C:\\dir\\sub\"", false),
        ("a 1\n/// one\n/// two", "a 1\n// one\n// two", false),
        (
            "a {\n  b ({\n    x 1 // c\n  d 2\n}",
            "a {\n  b ({\n    x 1 // c\n  }\n  )\n  d 2\n}",
            false,
        ),
        ("a\n  x 1\n}", "a {\n  x 1\n}", false),
        ("a \"x\nb \"y\"", "a \"x\"\nb \"y\"", false),
    ] {
        assert_eq!(fixed(typed), Some((right.to_owned(), is_certain)), "{typed}");
    }
}

#[test]
fn every_fix_mends_its_fault_and_makes_no_other() {
    let document = styx_tree::parse(SAMPLE).unwrap();
    let kinds = [&Slip::LOCAL[..], &Slip::STRUCTURAL].concat();
    let planted =
        rounds(600).filter_map(|mut rng| Some(with_slips(&mut rng, &document, &kinds, 1)?.0));
    let mut applied = 0;
    for source in planted.chain(texts().map(|(_, source)| source.to_owned())) {
        let recovered = styx_tree::recover(&source);
        for (error, fix) in
            recovered.errors().iter().flat_map(|it| it.fixes().iter().map(move |fix| (it, fix)))
        {
            let mended = styx_tree::recover(&Fix::apply(&source, [fix]).0);
            assert!(
                mended.errors().len() < recovered.errors().len(),
                "{source:?}: {error}: {fix:?}: {:?}",
                mended.errors()
            );
            applied += 1;
        }
    }
    assert!(applied > 300, "{applied}");
}

#[test]
fn the_bracket_that_was_left_open_is_pointed_out() {
    for (line, lost, opener) in [
        ("        path /api\n", "        x {a 1\n", "{a 1"),
        ("most 3}\n    }\n", "most 3}\n", "{\n        path /api"),
        ("most 3}\n    }\n", "most 3}\n        a.b 1\n", "{\n        path /api"),
        ("note \"a b\"}", "note \"a b\"", "{jobs"),
    ] {
        let source = SAMPLE.replace(line, lost);
        let error = styx_tree::parse(&source).unwrap_err();
        let places: Vec<_> = error.related().map(|(_, place)| place.span().start).collect();
        assert_eq!(places, [source.find(opener).unwrap()], "{lost}");
        assert_eq!(error.help(), Some("add the missing `}`"));
    }
}
