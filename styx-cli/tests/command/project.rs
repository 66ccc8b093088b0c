//! `check` and `fmt` in a project: what they take, standard input's name, and reports for CI.

use crate::sandbox::{Run, Sandbox, pipe};

/// The files that a run of `check --format short --quiet` complains of.
fn blamed(run: Run) -> Vec<String> {
    run.errors.lines().map(|line| line.split(':').next().unwrap().replace('\\', "/")).collect()
}

fn broken(names: &str) -> Sandbox {
    Sandbox::with(&names.split(' ').map(|name| (name, "(")).collect::<Vec<_>>())
}

#[test]
fn no_argument_is_the_current_folder_unless_files_would_change() {
    let sandbox = Sandbox::with(&[("a.styx", "a  1\n"), ("sub/b.styx", "b 1\n")]);
    sandbox.run("check").refuses(0, &["2 files checked"]);
    sandbox.run("fmt --check").says(1, &["2 files: 1 would change"]);
    for line in ["fmt", "fmt --in-place", "check --fix", "check --lines"] {
        sandbox.run(line).refuses(2, &["needs a <FILE>"]);
    }
}

#[test]
fn exclude_leaves_out_what_is_found_or_named() {
    let sandbox = broken("a.styx a.gen.styx vendor/b.styx sub/vendor/c.styx sub/d.styx");
    let checked = |line: &str| blamed(sandbox.run(&format!("check --format short -q {line}")));
    assert_eq!(checked("--exclude vendor --exclude *.gen.styx"), ["a.styx", "sub/d.styx"]);
    assert_eq!(checked("sub --exclude ./sub/vendor/"), ["sub/d.styx"]);
    let whole = sandbox.path("sub/vendor").canonicalize().unwrap();
    assert_eq!(checked(&format!("sub --exclude {}", whole.display())), ["sub/d.styx"]);
    assert_eq!(checked("--exclude *.styx --exclude !d.styx"), ["sub/d.styx"]);
    assert_eq!(checked("a.styx vendor/b.styx vendor --exclude vendor"), ["a.styx"]);
    sandbox.run("fmt -i a.styx --exclude a.styx").refuses(0, &["0 files"]);
    sandbox.run("fmt a.styx --exclude a.styx").refuses(2, &["--in-place"]);
    sandbox.run("check --exclude [a").refuses(2, &["`[a`: invalid glob"]);

    let outside = sandbox.path("sub");
    let run = broken("x").run_with(&["check", outside.to_str().unwrap(), "--exclude", "vendor"]);
    run.refuses(1, &["d.styx", "1 file checked"]);
}

#[test]
fn a_name_for_standard_input_finds_its_schema_and_settings() {
    let sandbox = Sandbox::with(&[
        ("app/.styx-config.styx", "schemas ({files (web.styx), schema s.styx}), format.indent 1"),
        ("app/s.styx", "port @u16"),
        ("app/web.styx", "on disk"),
    ]);
    let run =
        |line: &str, text: &str| sandbox.pipe(&format!("{line} --stdin-name app/web.styx"), text);
    run("check", "port http").refuses(1, &["app/web.styx:1:6", "expected an integer"]);
    assert_eq!(run("json - --typed --compact", "port 80").quiet(), "{\"port\":80}\n");
    assert_eq!(run("get - port --json --typed", "@schema s.styx, port 80").quiet(), "80\n");
    assert_eq!(run("fmt", "a {\nb 1\n}").quiet(), "a {\n b 1\n}\n");
    let commands = "toml -,yaml -,tree -,get - a,set - a 1,rm - a,edit - --rm a,fmt - --check,\
                    json - --lines,import - --from json,schema check -,schema import -";
    for line in commands.split(',') {
        run(line, "{").refuses(1, &["app/web.styx"]);
    }
    for line in ["set - a 1 --in-place", "fmt --in-place", "check --fix"] {
        run(line, "a  1;").refuses(2, &["needs a file"]);
    }
    assert_eq!(sandbox.read("app/web.styx"), "on disk");
    assert_eq!(pipe("import - --stdin-name a.toml", "a = 1").quiet(), "a 1\n");
    pipe("fmt --stdin-name a.yaml", "a 1").refuses(1, &["looks like YAML"]);

    sandbox.write("app/.styx-config.styx", "exlude ()");
    sandbox.pipe("check --stdin-name app/.styx-config.styx -q", "exclude ()").quiet();
}

#[test]
fn the_width_comes_from_the_flag_or_else_the_settings() {
    let sandbox =
        Sandbox::with(&[(".styx-config.styx", "format.width 10"), ("a.styx", "a {b (1 2)}")]);
    assert_eq!(sandbox.run("fmt a.styx").quiet(), "a {\n    b (1 2)\n}\n");
    assert_eq!(sandbox.run("fmt a.styx --width 11").quiet(), "a {b (1 2)}\n");
    sandbox.run("fmt a.styx --width 0").refuses(2, &["--width"]);
    sandbox.write(".styx-config.styx", "format.width 0");
    sandbox.run("fmt a.styx").refuses(1, &[".styx-config.styx:1:14"]);
}

#[test]
#[cfg(unix)]
fn no_text_or_name_can_add_a_workflow_command() {
    let sandbox = Sandbox::with(&[("s.styx", "a @u8")]);
    sandbox
        .write("sub/x,line=9::%0A\r\n::stop-commands::##[y.styx", "a \"\\n::error::%0A##[group]\"");
    let run = sandbox.run("check sub --schema s.styx --format github").says(1, &["1 error"]);
    let (properties, message) = run.out.strip_prefix("::error ").unwrap().split_once("::").unwrap();
    let file = r"file=sub/x%2Cline=9%3A%3A%250A\r\n%3A%3Astop-commands%3A%3A##\u005by.styx";
    assert_eq!(properties, format!("title=styx invalid-scalar,{file},line=1,col=3"));
    assert!(message.contains("::error::%250A##\\u005bgroup]"), "{message}");
    assert_eq!(run.out.find(['\r', '\n']), Some(run.out.len() - 1));
    assert_eq!(run.errors.lines().count(), 1);
}

#[test]
#[cfg(unix)]
fn annotations_name_files_from_the_top_of_the_checkout() {
    let sandbox = Sandbox::with(&[("sub/a.styx", "a 1;")]);
    let run = sandbox.shell("export GITHUB_WORKSPACE=$PWD; cd sub; styx check --format github -q");
    let start =
        "::warning title=styx trailing-semicolon,file=sub/a.styx,line=1,col=4::a.styx:1:4: ";
    assert!(run.out.starts_with(start) && run.code == Some(0), "{run:?}");
}

#[test]
fn the_commit_hooks_run_and_obey_the_settings() {
    let hooks = include_str!("../../../.pre-commit-hooks.yaml");
    let hooks = pipe("import - --from yaml", hooks).quiet();
    let sandbox = broken("vendor/b.styx c.styx");
    sandbox.write(".styx-config.styx", "exclude (vendor)");
    sandbox.write("a.styx", "a  1");
    for position in 0..2 {
        let entry = pipe(&format!("get - [{position}].entry"), &hooks).quiet();
        let run = |files| sandbox.run(&format!("{} {files}", entry.strip_prefix("styx ").unwrap()));
        run("a.styx vendor/b.styx").says(0, &["1 file"]);
        run("vendor/b.styx").says(0, &["0 files"]);
        run("c.styx").says(1, &["c.styx:1:1"]);
    }
    assert_eq!(sandbox.read("a.styx"), "a 1\n");
}

#[test]
fn a_gitignore_above_a_folder_in_no_repository_does_not_count() {
    let sandbox = broken("sub/a.styx sub/b.styx repo/c.styx");
    sandbox.write(".gitignore", "*.styx");
    sandbox.write(".config/git/ignore", "*.styx");
    sandbox.write("sub/.gitignore", "b.styx");
    sandbox.write("repo/.git/HEAD", "");
    assert_eq!(blamed(sandbox.run("check sub --format short -q")), ["sub/a.styx"]);
    sandbox.write(".config/git/ignore", "");
    assert_eq!(blamed(sandbox.run("check --format short -q")), ["repo/c.styx"]);
}

#[cfg(unix)]
mod with_git {
    use super::*;

    const CHECK: &str = "styx check --format short -q";

    fn git(sandbox: &Sandbox, script: &str) {
        let author = "git config --global user.name a; git config --global user.email a@b";
        sandbox.shell(&format!("set -e; {author}; {script}")).says(0, &[]);
    }

    #[test]
    fn a_tracked_file_is_checked_in_every_form_of_index() {
        let long = format!("out/{}/b.styx", "x".repeat(200));
        for (init, form) in [
            ("", "true"),
            ("", "git update-index --skip-worktree out/z.txt"),
            ("", "git update-index --index-version 4"),
            ("", "git update-index --split-index"),
            ("--object-format=sha256", "git update-index --index-version 4 --split-index"),
        ] {
            let sandbox = broken(&format!(
                "a.styx loose.styx {long} out/c.styx out/loose.styx out/z.txt gone.styx"
            ));
            sandbox.write(".gitignore", "*.styx\nout");
            let add = format!("git add -f {long} out/c.styx out/z.txt gone.styx");
            git(
                &sandbox,
                &format!("git init {init}; {add}; {form}; git add -f a.styx; rm gone.styx"),
            );
            assert_eq!(blamed(sandbox.shell(CHECK)), ["a.styx", "out/c.styx", &long], "{form}");
            let below = sandbox.shell(&format!("cd out; {CHECK} --exclude 'x*'"));
            assert_eq!(blamed(below), ["c.styx"]);
        }
    }

    #[test]
    fn worktrees_and_submodules_have_their_own_index() {
        let sandbox = broken("main/a.styx main/lib/in/b.styx main/lib/in/c.styx");
        sandbox.write("main/.gitignore", "*.styx\nlib");
        sandbox.write("main/lib/in/.gitignore", "*.styx");
        let inner = "cd main/lib/in; git init; git add -f b.styx; git commit -m b; cd ../..";
        let outer = "git init; git add -f a.styx .gitignore lib/in; git commit -m a";
        git(&sandbox, &format!("{inner}; {outer}; git worktree add ../other"));
        let expected = ["main/a.styx", "main/lib/in/b.styx", "other/a.styx"];
        assert_eq!(blamed(sandbox.shell(CHECK)), expected);
    }

    #[test]
    fn an_index_that_cannot_be_read_hides_nothing() {
        let sandbox = broken("a.styx b.styx");
        sandbox.write(".gitignore", "*.styx");
        git(&sandbox, "git init; git add -f a.styx");
        let index = std::fs::read(sandbox.path(".git/index")).unwrap();
        for length in (0..index.len()).step_by(9) {
            sandbox.write(".git/index", &index[..length]);
            assert_eq!(blamed(sandbox.shell(CHECK)), ["a.styx", "b.styx"], "{length}");
        }
    }
}

#[test]
fn a_failed_check_of_another_formats_file_says_to_import_it() {
    let sandbox = Sandbox::with(&[("bad.yml", "a: b c\n"), ("good.yml", "a b\n")]);
    sandbox.run("check bad.yml").refuses(1, &["looks like YAML", "styx import --from yaml"]);
    sandbox.run("check good.yml --deny-warnings --quiet").quiet();
}
