use std::fs;

use clap::Parser;

use crate::example::{Arguments, run};

fn output(user: Option<&str>, variables: &[(&str, &str)], flags: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    fs::write(path("system.styx"), "port 443\nverbose true\n").unwrap();
    user.into_iter().for_each(|text| fs::write(path("user.styx"), text).unwrap());
    let files = ["app", "--system", &path("system.styx"), "--user", &path("user.styx")];
    let variables = variables.iter().map(|&(name, text)| (name.into(), text.into())).collect();
    let output = run(&Arguments::parse_from(files.iter().chain(flags)), variables);
    output.unwrap_or_else(|error| error.to_string()).replace(&path(""), "")
}

#[test]
fn each_layer_overrides_those_before_it() {
    let variables = [("APP_DB__POOL_SIZE", "2"), ("APP_PORT", "1"), ("HOME", "/")];
    assert_eq!(
        output(Some("db.url pg://a\nlog.stderr"), &variables, &["--port", "8080"]),
        "port 8080, 2 connections to pg://a, logging to standard error
port is from the flag --port
verbose is from system.styx
log.stderr is from user.styx
db.pool-size is from the variable APP_DB__POOL_SIZE
db.url is from user.styx
"
    );
    let flags = ["--set", "verbose=no", "--set", "db.url=a=b", "--set", "log=stderr"];
    assert_eq!(
        output(None, &[], &flags),
        "port 443, 8 connections to a=b, logging to standard error\n"
    );
}

#[test]
fn an_error_names_its_source() {
    let url = ("APP_DB__URL", "u");
    for (user, variables, flags, expected) in [
        (
            Some("\nport http"),
            &[url][..],
            &[][..],
            "user.styx, line 2, column 6, at `port`: expected an integer (u16)",
        ),
        (
            Some("port (1"),
            &[],
            &[],
            "user.styx, line 1, column 6, at `port`: this `(` is never closed",
        ),
        (
            None,
            &[url, ("APP_PORT", "70000")],
            &[],
            "the variable APP_PORT, at `port`: `70000` is out of range",
        ),
        (
            None,
            &[url, ("APP_PROT", "1")],
            &[],
            "the variable APP_PROT, at `PROT`: unknown key `PROT`; did you mean `port`?",
        ),
        (
            None,
            &[("APP_DB_URL", "u")],
            &[],
            "the variable APP_DB_URL, at `DB_URL`: unknown key `DB_URL`; nested keys are joined by `__`",
        ),
        (
            None,
            &[("APP_DB__POOL_SIZE", "1")],
            &[],
            "at `db`: missing field `url`; these were read: the defaults, system.styx, the variables APP_*; these do not exist: user.styx",
        ),
        (
            None,
            &[url],
            &["--set", "log=stdrr"],
            "the flag --set log, at `log.stdrr`: unknown variant `stdrr`; did you mean `stderr`?",
        ),
        (None, &[url], &["--set", "port"], "the flag --set: `port` has no `=`"),
        (None, &[url], &["--set", "a[0]=1"], "the flag --set a[0]: `a[0]` cannot be set"),
    ] {
        let output = output(user, variables, flags);
        assert!(output.starts_with(expected), "{output}");
    }
}
