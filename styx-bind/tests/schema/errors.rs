use styx_bind::{Code, Options};

use crate::{faults, schema};

#[track_caller]
fn says(source: &str, document: &str, expected: &str) {
    assert_eq!(schema(source).check_str(document).to_string(), expected);
}

#[test]
fn all_at_once_with_both_places() {
    let source = "name @string\nport @u16\ntls? {\n  cert @string\n  key @string\n}";
    let found = schema(source).check_str("name a\nsize 1\ntls {cert (), pem k}");
    let places: Vec<_> = found
        .iter()
        .map(|error| {
            (error.code(), error.path().to_string(), error.related().last().unwrap().1.line())
        })
        .collect();
    let expected = [
        (Code::UnknownKey, "size", 1),
        (Code::TypeMismatch, "tls.cert", 4),
        (Code::UnknownKey, "tls.pem", 3),
        (Code::MissingField, "tls", 5),
        (Code::MissingField, "", 2),
    ];
    assert_eq!(places, expected.map(|(code, path, line)| (code, path.to_owned(), line)));
    let named = found.with_file("app.styx");
    assert_eq!(
        (named[0].file(), named[0].related().last().unwrap().1.file()),
        (Some("app.styx"), Some("<schema>"))
    );
}

#[test]
fn a_misspelt_key_is_one_error() {
    for (source, document, expected) in [
        ("name @string", "nmae a", "unknown-key `nmae`"),
        ("id @string", "id: a", "unknown-key `id:`"),
        ("\"a.b\" @string", "a.b c", "unknown-key `a`"),
        ("f @flatten({name @string})", "nmae a", "unknown-key `nmae`"),
        ("f @flatten(@enum{file, pipe})", "flie", "unknown-key `flie`"),
        ("name @string, port @u16", "nmae a", "unknown-key `nmae`, missing-field `nmae a`"),
        ("name @u8, o {name? @u8}", "o.nmae 1", "unknown-key `nmae`, missing-field `o.nmae 1`"),
    ] {
        assert_eq!(faults(&schema(source).check_str(document), document), expected, "{source}");
    }
    let lenient = schema("name @string").options(Options::new().lenient(true));
    assert_eq!(lenient.check_str("nmae a").errors().next().unwrap().code(), Code::MissingField);
}

#[test]
fn suggestions() {
    for (source, document, help) in [
        ("port? @u16", "prot 1", "did you mean `port`?"),
        ("f @flatten({port? @u16})", "prot 1", "did you mean `port`?"),
        ("s @enum{stopped}", "s.stoped", "did you mean `stopped`?"),
        (
            "s @enum{stopped}",
            "s stopped",
            "write `s.stopped`, followed by its payload if it has one",
        ),
        ("s @one-of(@string (debug info))", "s debgu", "did you mean `debug`?"),
        ("s @union(debug info)", "s inof", "did you mean `info`?"),
        ("s @union({kind circle} {kind square})", "s.kind sqare", "did you mean `square`?"),
    ] {
        assert_eq!(schema(source).check_str(document)[0].help(), Some(help), "{source}");
    }
}

#[test]
fn a_bound_points_at_itself() {
    says(
        "port @int{min 1, max 9}",
        "port 10",
        "line 1, column 6, at `port`: `10` is above the maximum of 9 \
         (required by the schema at <schema>, line 1, column 22); write at most 9",
    );
}

#[test]
fn a_failed_union_names_the_nearest() {
    let source = "Path {path @string}, Git {git @string, branch? @string}, src @union(@string @Path @Git (@u8))";
    let found = schema(source).check_str("src {git u, brnch m, path p}");
    let notes: Vec<_> = found[0].notes().collect();
    assert_eq!(
        notes,
        [
            "as `@Path`: unknown key `git`, and unknown key `brnch`",
            "as `@Git`: unknown key `brnch`, and unknown key `path`",
            "as `@string`: expected a string, found an object",
        ],
    );
    assert_eq!(
        (found[0].message(), found[0].help()),
        ("none of the 4 alternatives fits these entries", Some("did you mean `branch`?"))
    );
    assert_eq!(found[0].related().next().unwrap().1.span(), 5..8);

    let misspelt = "src {git u, brnch m}";
    assert_eq!(faults(&schema(source).check_str(misspelt), misspelt), "unknown-key `brnch`");
}

#[test]
fn nested_unions_lead_to_the_innermost_fault() {
    let found = schema("v @T, T @union(@int (@T))").check_str("v (1 (2 (x)))");
    assert_eq!(
        found[0].notes().next(),
        Some("as `(@T)`: expected an integer, found `x` at `[1][1][0]`")
    );
}

#[test]
fn the_cap() {
    let source = format!("v ({})", "x ".repeat(500));
    let found = schema("v (@u8)").check_str(&source);
    assert_eq!((found.len(), found[100].code()), (101, Code::TooManyErrors));
    assert_eq!(schema("v (@u8)").max_errors(500).check_str(&source).len(), 500);

    let lenient = schema("").options(Options::new().lenient(true)).max_errors(2);
    let bound = lenient.bind_str("a, b, c").unwrap();
    assert_eq!(
        faults(bound.warnings(), "a, b, c"),
        "?unknown-key `a`, ?unknown-key `b`, ?too-many-errors ``"
    );
}

#[test]
fn a_syntax_error_stands_alone() {
    assert_eq!(
        faults(&schema("a @u8").check_str("a x, b (,)"), "a x, b (,)"),
        "comma-in-sequence `,`"
    );
}
