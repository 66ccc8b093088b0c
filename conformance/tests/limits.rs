//! The limits hold at every entry point, with 1 GiB of heap and 2 MiB of stack.
//!
//! Nothing here is timed: the `growth` example measures time.

use std::{alloc::System, collections::BTreeMap, fs, io, thread};

use cap::Cap;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value as Json;
use styx_bind::{Code, Options, ParseOptions, schema::Schema};
use styx_conformance::limits::{ENTRY_POINTS, GARBAGE, LARGE, NESTINGS, join, recover};

#[global_allocator]
static HEAP: Cap<System> = Cap::new(System, 1 << 30);

/// Runs `test` on a small stack. Tests take turns, so that each has the whole heap.
fn capped(test: impl FnOnce() + Send + 'static) {
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock();
    thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn assert_everywhere(source: &str, expected: Option<Code>, name: &str) {
    for (entry_point, run) in ENTRY_POINTS {
        let error = run(source).err();
        assert_eq!(error.as_ref().map(|e| e.code()), expected, "{entry_point}, {name}: {error:?}");
        let report = error.map(|error| error.report().to_string()).unwrap_or_default();
        assert!(report.len() < 4000, "{entry_point}, {name}: a report shows only a window");
    }
}

fn schema_error(source: &str) -> Option<Code> {
    source.parse::<Schema>().err().map(|errors| errors[0].code())
}

fn large_inputs(divisor: usize) {
    capped(move || {
        for input in LARGE {
            assert_everywhere(&(input.make)(input.count / divisor), input.error, input.name);
        }
        GARBAGE.iter().for_each(|(_, make)| recover(&make(400_000 / divisor)));
    });
}

#[test]
fn large_inputs_at_a_twentieth_of_their_size() {
    large_inputs(20);
}

#[test]
#[ignore = "takes two minutes in a debug build"]
fn large_inputs_at_full_size() {
    large_inputs(1);
}

#[test]
fn nesting_works_up_to_the_limit_and_is_refused_past_it() {
    capped(|| {
        for nest in NESTINGS {
            assert_everywhere(&nest(128), None, &nest(3));
            assert_ne!(schema_error(&nest(128)), Some(Code::TooDeep), "{}", nest(3));
            for depth in [129, 50_000] {
                assert_everywhere(&nest(depth), Some(Code::TooDeep), &nest(3));
                assert_eq!(schema_error(&nest(depth)), Some(Code::TooDeep));
            }
        }
        assert_everywhere(&format!("k {}", "(".repeat(50_000)), Some(Code::TooDeep), "unclosed");
    });
}

#[test]
fn recursive_types_work_up_to_the_limit() {
    #[derive(Debug, Deserialize, Serialize)]
    #[serde(untagged)]
    enum Untagged {
        Number(u8),
        List(Vec<Untagged>),
    }
    #[derive(Debug, Deserialize, Serialize)]
    struct Flattened {
        #[serde(flatten)]
        inner: Inner,
    }
    #[derive(Debug, Deserialize, Serialize)]
    struct Inner {
        n: Option<u8>,
        k: Option<Box<Flattened>>,
    }
    capped(|| {
        let lists = format!("@ {}1{}", "(".repeat(128), ")".repeat(128));
        let value: Untagged = styx_bind::from_str(&lists).unwrap();
        assert!(format!("{value:?}").contains("Number(1)") && styx_bind::to_string(&value).is_ok());
        let value: Flattened = styx_bind::from_str(&format!("{}n 1", "k.".repeat(128))).unwrap();
        assert!(format!("{value:?}").contains("Some(1)") && styx_bind::to_string(&value).is_ok());
    });
}

#[test]
fn writing_and_editing_stop_at_the_depth_limit() {
    struct Deep(usize);
    impl Serialize for Deep {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq((self.0 > 1).then(|| Deep(self.0 - 1)))
        }
    }
    capped(|| {
        assert!(styx_bind::to_string(&Deep(128)).is_ok());
        for depth in [129, 50_000] {
            assert_eq!(styx_bind::to_string(&Deep(depth)).unwrap_err().code(), Code::TooDeep);
            // Here the outermost sequence is the root, and does not count.
            assert_eq!(styx_bind::to_value(&Deep(depth + 1)).unwrap_err().code(), Code::TooDeep);
            let mut editor = styx_tree::parse("").unwrap().editor();
            assert_eq!(editor.set("k.".repeat(depth) + "k", 1).unwrap_err().code(), Code::TooDeep);
            editor.set("k.".repeat(128) + "k", 1).unwrap();
            editor.finish().unwrap();
        }
    });
}

#[test]
fn input_past_the_size_limit_is_refused() {
    capped(|| {
        assert_everywhere(&" ".repeat((256 << 20) + 1), Some(Code::InputTooLarge), "blanks");
        let endless = styx_bind::from_reader::<Json>(io::repeat(b' ')).unwrap_err();
        assert!(endless.to_string().contains("256 MiB"), "{endless}");
    });
}

#[test]
fn callers_can_change_both_limits() {
    let bind = |source: &str, parse| Options::new().parse_options(parse).from_str::<Json>(source);
    let (deep, limits) = (NESTINGS[0](150), ParseOptions::new());
    assert!(bind(&deep, limits.max_depth(150)).is_ok());
    assert!(bind(&deep, limits.max_depth(149)).unwrap_err().to_string().contains("149"));
    assert!(bind("a 1", limits.max_size(2)).unwrap_err().to_string().contains("2 bytes"));
}

#[test]
fn integer_keys_that_share_their_low_bits() {
    capped(|| {
        let source = join(200_000, |n| format!("{} 1\n", (200_000 - n as u128) << 64));
        assert_eq!(styx_bind::from_str::<BTreeMap<u128, u8>>(&source).unwrap().len(), 200_000);
    });
}

#[test]
fn schema_cycles_are_errors() {
    capped(|| {
        assert_eq!(schema_error("T @union(@int @T)\nv @T"), Some(Code::SchemaCycle));
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a.styx"), "@import {b b.styx}\nA {b? @b.B}").unwrap();
        fs::write(folder.path().join("b.styx"), "@import {a a.styx}\nB {a? @a.A}").unwrap();
        let errors = Schema::from_path(folder.path().join("a.styx")).unwrap_err();
        assert_eq!(errors[0].code(), Code::SchemaCycle);
    });
}

#[test]
fn nested_unions_that_fail_at_the_innermost_value_give_an_answer() {
    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    #[expect(dead_code)]
    enum Nested {
        Leaf(u8),
        Inner { k: Box<Nested> },
    }
    capped(|| {
        let source = format!("{}k x", "k.".repeat(30));
        let chain = join(31, |n| format!("T{n} @union({{k @T{0}}} {{k @T{0}, a? @u8}})\n", n + 1));
        let schema: Schema = format!("schema {{@ @T0\n{chain}T31 @u8}}").parse().unwrap();
        assert_eq!(schema.check_str(&source).errors().count(), 1);
        assert!(schema.check_str(&source.replace('x', "1")).is_empty());
        assert!(styx_bind::from_str::<Nested>(&source).is_err());
    });
}

#[test]
fn schemas_that_are_long_rather_than_deep() {
    capped(|| {
        let count = 5_000;
        let fields: Schema = join(count, |n| format!("k{n} @u8\n")).parse().unwrap();
        assert!(fields.check_str(&join(count, |n| format!("k{n} 1\n"))).is_empty());
        assert!(fields.check_str(&join(count, |n| format!("j{n} 1\n"))).has_errors());
        // Each type leads to the next with no nesting in the text, and none in the document.
        for link in ["@T{}", "@optional(@T{})", "@union(@bool @T{})", "{f @flatten(@T{})}"] {
            let chain =
                join(count, |n| format!("T{n} {}\n", link.replace("T{}", &format!("T{}", n + 1))));
            match format!("schema {{@ {{v @T0}}\n{chain}T{count} {{}}}}").parse::<Schema>() {
                Ok(schema) => assert!(schema.bind_str("v {}").is_ok(), "{link}"),
                Err(errors) => assert_eq!(errors[0].code(), Code::TooDeep, "{link}: {errors}"),
            }
        }
    });
}
