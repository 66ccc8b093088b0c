//! A scratch folder to run the command in.

use std::{
    env, fs,
    io::Write,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    thread,
};

use tempfile::TempDir;

const STYX: &str = env!("CARGO_BIN_EXE_styx");

pub(crate) struct Sandbox(TempDir);

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) code: Option<i32>,
    pub(crate) bytes: Vec<u8>,
    pub(crate) out: String,
    pub(crate) errors: String,
}

impl Sandbox {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Sandbox(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// A program that runs in the folder, with `styx` on its path and no settings of the user's.
    fn program(&self, program: &str) -> Command {
        let inherited = env::var_os("PATH").unwrap_or_default();
        let ours = Path::new(STYX).parent().map(Path::to_owned);
        let path = env::join_paths(ours.into_iter().chain(env::split_paths(&inherited))).unwrap();
        let mut command = Command::new(program);
        command.current_dir(&self.0).env("PATH", path).env("HOME", self.0.path());
        for name in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "XDG_CONFIG_HOME"] {
            command.env_remove(name);
        }
        // Under a commit hook or in CI, these lead to the real repository.
        for (name, _) in env::vars_os().filter(|it| it.0.as_encoded_bytes().starts_with(b"GIT")) {
            command.env_remove(name);
        }
        command
    }

    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.program(STYX);
        command.args(arguments);
        command
    }

    /// Runs `styx` with arguments that hold no spaces.
    pub(crate) fn run(&self, line: &str) -> Run {
        self.run_with(&line.split_whitespace().collect::<Vec<_>>())
    }

    pub(crate) fn run_with(&self, arguments: &[&str]) -> Run {
        feed(self.command(arguments), b"")
    }

    /// Like [`run`](Self::run), with `input` on standard input.
    pub(crate) fn pipe(&self, line: &str, input: impl AsRef<[u8]>) -> Run {
        feed(self.command(&line.split_whitespace().collect::<Vec<_>>()), input.as_ref())
    }

    #[cfg(unix)]
    pub(crate) fn shell(&self, script: &str) -> Run {
        let mut command = self.program("sh");
        command.args(["-c", script]);
        feed(command, b"")
    }
}

/// Runs `styx` on standard input.
pub(crate) fn pipe(line: &str, input: impl AsRef<[u8]>) -> Run {
    Sandbox::with(&[]).pipe(line, input)
}

fn feed(mut command: Command, input: &[u8]) -> Run {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        // The command may stop reading early.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    Run {
        code: output.status.code(),
        out: String::from_utf8_lossy(&output.stdout).into_owned(),
        errors: String::from_utf8(output.stderr).unwrap(),
        bytes: output.stdout,
    }
}

impl Run {
    /// The output of a run that succeeded and had nothing to remark.
    #[track_caller]
    pub(crate) fn quiet(self) -> String {
        assert_eq!((self.code, &*self.errors), (Some(0), ""));
        self.out
    }

    /// Asserts the exit code, and that standard error holds each of `words`.
    #[track_caller]
    pub(crate) fn says(self, code: i32, words: &[&str]) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.errors);
        for word in words {
            assert!(self.errors.contains(word), "no `{word}` in:\n{}", self.errors);
        }
        self
    }

    /// Like [`Run::says`], and that nothing was printed.
    #[track_caller]
    pub(crate) fn refuses(self, code: i32, words: &[&str]) {
        assert_eq!(self.says(code, words).out, "");
    }
}
