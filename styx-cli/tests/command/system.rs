//! What depends on the operating system: links, modes, full disks, pipes and terminals.

use std::{
    fs::{self, File, Permissions},
    io::Read,
    os::unix::fs::{MetadataExt, PermissionsExt, symlink},
    process::{Command, Stdio},
};

use rustix::pty::{self, OpenptFlags};

use crate::sandbox::Sandbox;

/// What a terminal receives from both output streams.
fn on_terminal(mut command: Command) -> String {
    let screen = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&screen).unwrap();
    pty::unlockpt(&screen).unwrap();
    let name = pty::ptsname(&screen, Vec::new()).unwrap().into_string().unwrap();
    let open = || File::options().write(true).open(&name).unwrap();
    let mut child = command.env("TERM", "xterm").stdout(open()).stderr(open()).spawn().unwrap();
    drop(command);
    let mut shown = Vec::new();
    // The end of a terminal's output is an error on Linux.
    _ = File::from(screen).read_to_end(&mut shown);
    child.wait().unwrap();
    String::from_utf8(shown).unwrap().replace("\r\n", "\n")
}

#[test]
fn in_place_keeps_the_link_and_the_mode() {
    for mode in [0o600, 0o755] {
        let sandbox = Sandbox::with(&[("real/a.styx", "a  1\n")]);
        fs::set_permissions(sandbox.path("real/a.styx"), Permissions::from_mode(mode)).unwrap();
        symlink("real/a.styx", sandbox.path("link.styx")).unwrap();
        sandbox.run("set link.styx a 2 --in-place").quiet();
        sandbox.run("fmt link.styx --in-place --quiet").quiet();
        assert_eq!(sandbox.read("real/a.styx"), "a 2\n");
        assert!(sandbox.path("link.styx").is_symlink());
        assert_eq!(sandbox.path("real/a.styx").metadata().unwrap().mode() & 0o7777, mode);
    }
}

#[test]
fn in_place_leaves_alone_a_file_that_is_read_only_or_needs_no_change() {
    let sandbox = Sandbox::with(&[("a.styx", "a 1\n")]);
    fs::set_permissions(sandbox.path("a.styx"), Permissions::from_mode(0o444)).unwrap();
    sandbox.run("set a.styx a 1 --in-place").quiet();
    sandbox.run("set a.styx a 2 --in-place").refuses(2, &["read-only"]);
    assert_eq!(sandbox.read("a.styx"), "a 1\n");
}

#[test]
fn a_write_that_runs_out_of_room_leaves_the_file_and_nothing_else() {
    let source = format!("a  1\nb {}\n", "x".repeat(100_000));
    let sandbox = Sandbox::with(&[("a.styx", &source)]);
    for command in ["set a.styx a 2", "rm a.styx a", "fmt a.styx"] {
        let run = sandbox.shell(&format!("trap '' XFSZ; ulimit -f 8; styx {command} --in-place"));
        run.refuses(2, &["a.styx", "left as it was"]);
        assert_eq!(sandbox.read("a.styx"), source);
        assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 1);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_cannot_be_written_is_an_error() {
    let sandbox = Sandbox::with(&[("a.styx", "a  1")]);
    for command in ["json a.styx", "fmt a.styx --check", "completions bash"] {
        let run = sandbox.shell(&format!("styx {command} > /dev/full"));
        assert_eq!(run.says(2, &[]).errors.matches("cannot write to standard output").count(), 1);
    }
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_verdict() {
    let sandbox = Sandbox::with(&[("a.styx", &format!("a  ({})", "x ".repeat(50_000)))]);
    sandbox.write("log", "{a 1}\n".repeat(20_000));
    let commands = ["json a.styx", "yaml a.styx", "tree a.styx", "fmt a.styx", "json log --lines"];
    for (line, code) in commands.map(|it| (it, 0)).into_iter().chain([("fmt --check a.styx", 1)]) {
        let mut command = sandbox.command(&line.split(' ').collect::<Vec<_>>());
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(code), &b""[..]), "{line}");
    }
}

#[test]
fn a_terminal_gets_colour_unless_no_color_is_set() {
    let sandbox = Sandbox::with(&[("a.styx", "a = 1")]);
    assert!(on_terminal(sandbox.command(&["check", "a.styx"])).contains('\x1b'));
    let mut command = sandbox.command(&["check", "a.styx"]);
    command.env("NO_COLOR", "1");
    let shown = on_terminal(command);
    assert!(shown.contains("a = 1") && !shown.contains('\x1b'), "{shown:?}");
}

#[test]
fn control_characters_never_reach_a_terminal() {
    let source = "a  \"\x1b[2J\u{9b}\u{202e}\" // \x07\n";
    let sandbox = Sandbox::with(&[("\x1b[2J.styx", source), ("\x1b[1J.styx", "a \"\x1b\" b")]);
    let good = "\x1b[2J.styx";
    let runs: [&[&str]; 9] = [
        &["get", good, "a"],
        &["tree", good],
        &["json", good],
        &["yaml", good],
        &["fmt", good],
        &["fmt", ".", "--check"],
        &["check", ".", "--format", "short"],
        &["check", ".", "--format", "json"],
        &["import", good],
    ];
    for arguments in runs {
        let mut command = sandbox.command(arguments);
        command.env("NO_COLOR", "1");
        let shown = on_terminal(command);
        let is_hidden = |it: char| it != '\n' && (it.is_control() || it == '\u{202e}');
        assert!(!shown.is_empty() && !shown.contains(is_hidden), "{arguments:?}: {shown:?}");
    }
    assert_eq!(sandbox.run_with(&["get", good, "a"]).quiet(), "\x1b[2J\u{9b}\u{202e}\n");
}

#[test]
fn progress_shows_on_a_terminal_only_and_is_wiped() {
    let sandbox = Sandbox::with(&[]);
    (0..60).for_each(|n| sandbox.write(&format!("{n}.styx"), "a 1\n"));
    let shown = on_terminal(sandbox.command(&["check", "."]));
    assert!(shown.starts_with("\rchecking file 1 of 60"), "{shown:?}");
    assert!(shown.ends_with(" \r60 files checked: no errors\n"), "{shown:?}");
    assert_eq!(sandbox.run("check .").errors, "60 files checked: no errors\n");
}
