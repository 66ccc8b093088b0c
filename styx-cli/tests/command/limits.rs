//! The limits on depth and size, in every command.

use crate::sandbox::pipe;

const COMMANDS: [&str; 9] =
    ["check -", "json -", "toml -", "yaml -", "tree -", "get - a", "set - b 1", "rm - a", "fmt -"];

fn nest(open: &str, inner: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inner, &close.repeat(depth)].concat()
}

#[test]
fn every_command_reaches_the_depth_limit_and_stops_past_it() {
    for command in COMMANDS {
        pipe(command, format!("a {}", nest("({a ", "x", "})", 64))).says(0, &[]);
        pipe(command, format!("a {}", "(".repeat(50_000))).refuses(1, &["too-deep", "128"]);
        let deeper = format!("a {}", nest("(", "x", ")", 1000));
        pipe(&format!("{command} --max-depth 1000"), deeper).says(0, &[]);
    }
}

#[test]
fn every_command_stops_at_the_size_limit() {
    for command in COMMANDS.iter().chain(&["import - --from toml", "json - --lines"]) {
        let run = pipe(&format!("{command} --max-size 1KiB"), " ".repeat(1025));
        run.refuses(1, &["input-too-large", "1024 bytes"]);
    }
    pipe("check - --max-size 1kb", "").refuses(2, &["KiB"]);
}

#[test]
fn import_stops_at_the_depth_limit() {
    for depth in [200, 50_000] {
        let cases = [
            ("json", nest("[", "", "]", depth)),
            ("yaml", nest("[", "", "]", depth)),
            ("yaml", nest("- ", "x", "", depth)),
            ("toml", format!("a = {}", nest("[", "", "]", depth))),
            ("toml", nest("a.", "a = 1", "", depth)),
            ("toml", format!("a = {}", nest(&format!("{{{}a = ", "a.".repeat(78)), "1", "}", 79))),
        ];
        for (format, source) in cases {
            pipe(&format!("import - --from {format}"), source).refuses(1, &["too-deep"]);
        }
    }
    for format in ["json", "yaml"] {
        let styx = pipe(&format!("import - --from {format}"), nest("{\"a\": ", "1", "}", 129));
        pipe("check -", styx.quiet()).says(0, &[]);
    }
}

#[test]
fn yaml_aliases_cannot_blow_up() {
    let chain = |count: usize, link: &dyn Fn(usize) -> String| {
        let lines = (1..count).map(|n| format!("k{n}: &k{n} {}\n", link(n - 1)));
        pipe("import - --from yaml", format!("k0: &k0 {{x: y}}\n{}", lines.collect::<String>()))
    };
    chain(40, &|n| format!("[*k{n}, *k{n}, *k{n}]")).refuses(1, &["input-too-large", "aliases"]);
    chain(40, &|n| format!("{{<<: *k{n}, a{n}: *k{n}}}")).refuses(1, &["input-too-large"]);
    chain(5000, &|n| format!("[*k{n}]")).refuses(1, &["too-deep"]);
}
