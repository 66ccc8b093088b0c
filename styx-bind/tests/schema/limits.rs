//! Each of these would run for hours, or overflow the stack, if its limit did not hold.

use styx_bind::{Code, Options, schema::Schema};

use crate::schema;

fn repeat(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|n| line(n) + "\n").collect()
}

fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

fn first_error(source: &str) -> Code {
    source.parse::<Schema>().unwrap_err()[0].code()
}

#[test]
fn nested_unions_answer_at_once() {
    let deep = |leaf: &str| format!("v {}{leaf}{}", "{a ".repeat(40), "}".repeat(40));
    for (line, good, bad) in [
        ("T{n} @union({a @T{m}, x? @u8} {a @T{m}, y? @u8})", deep("{v 1}"), deep("{v x}")),
        ("T{n} @union(@T{m} @T{m})", "v.v 1".into(), "v.v x".into()),
        ("T{n} @union({a @flatten(@T{m})} {b @flatten(@T{m})})", "v.v 1".into(), "v.v x".into()),
    ] {
        let types = repeat(40, |n| {
            line.replace("{n}", &n.to_string()).replace("{m}", &(n + 1).to_string())
        });
        let strict = schema(&format!("v @T0\nT40 {{v @u8}}\n{types}"));
        for schema in
            [strict.clone(), strict.options(Options::new().lenient(true).loose(true).naming(true))]
        {
            assert!(schema.bind_str(&good).is_ok());
            assert_eq!(schema.bind_str(&bad).unwrap_err()[0].code(), Code::NoMatch);
        }
    }
}

#[test]
fn independent_unions_do_not_multiply() {
    let fields = repeat(40, |n| {
        format!("f{n} @flatten(@union({{a{n} @u8}} {{a{n} @string}} {{b{n} @u8}}))")
    });
    let value = schema(&fields).bind_str(&repeat(40, |n| format!("a{n} x"))).unwrap().into_value();
    assert_eq!(value.get("f39").unwrap().get("a39").unwrap().text(), Some("x"));
}

#[test]
fn flattened_maps_in_nested_unions_run_out_of_work() {
    let types = repeat(40, |n| {
        format!(
            "T{n} @union({{a{n}? @u8, r @flatten(@T{m})}} {{b{n}? @u8, r @flatten(@T{m})}})",
            m = n + 1
        )
    });
    let schema = schema(&format!("v @flatten(@T0)\nT40 @map(@bool)\n{types}"));
    let found = schema.check_str(&repeat(40, |n| format!("a{n} 1, b{n} 1")));
    assert_eq!((found.len(), found[0].code()), (1, Code::TooComplex));
}

#[test]
fn large_objects() {
    let keys = repeat(30_000, |n| format!("{n} {n}"));
    for source in ["@ @u32", "f @flatten(@map(@u32 @union(@u8 @u32)))"] {
        assert!(schema(source).bind_str(&keys).is_ok());
    }
    let lenient = schema("a? @u8").options(Options::new().lenient(true)).max_errors(usize::MAX);
    assert_eq!(lenient.check_str(&repeat(10_000, |n| format!("k{n}"))).warnings().count(), 10_000);
    assert_eq!(schema(&repeat(500, |n| format!("k{n} @Unknown"))).warnings().len(), 101);
}

#[test]
fn the_deepest_documents() {
    on_small_stack(|| {
        let nested = |leaf: &str| format!("{}{leaf}{}", "a {".repeat(127), "}".repeat(127));
        for source in ["schema {@ @any}", "schema {@ @T, T @union(@u8 {f @flatten({a? @T})})}"] {
            let value = schema(source).bind_str(&nested("")).unwrap().into_value();
            assert!(serde_json::to_string(&value).unwrap().len() > 127);
            assert_eq!(value.clone(), value);
            assert!(schema(source).deserialize_str::<serde_json::Value>(&nested("")).is_ok());
        }
        let failing = schema("schema {@ @T, T @union(@u8 {f @flatten({a? @T})})}");
        assert_eq!(failing.check_str(&nested("a x"))[0].code(), Code::NoMatch);
    });
}

#[test]
fn types_that_nest_too_deeply_around_a_value() {
    on_small_stack(|| {
        for step in ["@union(@u8 @T{m})", "{f @flatten(@T{m})}", "@union({f @flatten(@T{m})})"] {
            let types =
                repeat(40, |n| format!("T{n} {}", step.replace("{m}", &(n + 1).to_string())));
            let schema = schema(&format!("schema {{@ @T0, T40 {{a? @T0, r? @regex}}\n{types}}}"));
            let mut codes = Vec::new();
            for depth in [1, 4, 8, 17, 127] {
                for leaf in [r#"r "/((a|b)*c)+/""#, "a x"] {
                    let document = format!("{}{leaf}{}", "a {".repeat(depth), "}".repeat(depth));
                    codes.push(
                        schema
                            .deserialize_str::<serde_json::Value>(&document)
                            .err()
                            .map(|found| found[0].code()),
                    );
                }
            }
            assert_eq!((codes[0], codes[9]), (None, Some(Code::TooDeep)));
        }
    });
}

#[test]
fn the_deepest_and_longest_schemas() {
    on_small_stack(|| {
        schema(&format!("v {}@u8{}", "{a ".repeat(126), "}".repeat(126)));
        schema(&format!("v {}@u8{}", "@union(".repeat(63), ")".repeat(63)));
        let chain = |line: &str| {
            let types = repeat(3000, |n| {
                line.replace("{n}", &n.to_string()).replace("{m}", &(n + 1).to_string())
            });
            format!("v @T0\nT3000 {{}}\n{types}")
        };
        schema(&chain("T{n} {a? @T{m}}"));
        assert_eq!(first_error(&chain("T{n} @T{m}")), Code::TooDeep);
        assert_eq!(first_error(&chain("T{n} {a @default({} @T{m})}")), Code::TooComplex);
        assert_eq!(
            first_error(&chain("T{n} {a @default({} @T{m}), b @default({} @T{m})}")),
            Code::TooComplex
        );
    });
}
