//! Runs one command, with bounds on its time and its output.

use std::{
    ffi::OsString,
    io::{self, Read},
    process::{Child, Command, ExitStatus, Stdio},
    sync::mpsc::{self, Receiver},
    thread,
    time::{Duration, Instant},
};

use crate::Failure;

/// How much of each stream is kept. No answer comes near it.
const MOST_OUTPUT: u64 = 1 << 20;

pub(super) enum Ending {
    /// It exited with 0, and wrote this.
    Finished(Vec<u8>),
    Crashed {
        reason: String,
        stderr: String,
    },
    TimedOut,
}

pub(super) fn run(
    command: &[OsString],
    arguments: &[OsString],
    timeout: Duration,
) -> Result<Ending, Failure> {
    let (program, leading) = command.split_first().ok_or("no command was given")?;
    let start = Instant::now();
    let left = || timeout.saturating_sub(start.elapsed());
    let mut child = Command::new(program)
        .args(leading)
        .args(arguments)
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .map_err(|error| format!("cannot start `{}`: {error}", program.display()))?;
    let (stdout, stderr) = (drain(child.stdout.take()), drain(child.stderr.take()));

    let stdout = stdout.recv_timeout(left());
    let (Ok(stdout), Some(status)) = (stdout, wait(&mut child, left)?) else {
        child.kill()?;
        child.wait()?;
        return Ok(Ending::TimedOut);
    };
    if status.success() {
        return Ok(Ending::Finished(stdout));
    }
    let stderr = stderr.recv_timeout(left()).unwrap_or_default();
    Ok(Ending::Crashed {
        reason: status.to_string(),
        stderr: String::from_utf8_lossy(&stderr).into_owned(),
    })
}

/// Reads on a thread that nobody joins, since a grandchild may hold the pipe open for ever.
fn drain(pipe: Option<impl Read + Send + 'static>) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut bytes = Vec::new();
        if let Some(mut pipe) = pipe {
            // What was read before an error is still the best account of the output.
            let _ = pipe.by_ref().take(MOST_OUTPUT).read_to_end(&mut bytes);
            let _ = io::copy(&mut pipe, &mut io::sink());
        }
        let _ = sender.send(bytes);
    });
    receiver
}

/// The output has ended by now, so the exit is nearly always moments away.
fn wait(child: &mut Child, left: impl Fn() -> Duration) -> io::Result<Option<ExitStatus>> {
    loop {
        match child.try_wait()? {
            None if !left().is_zero() => thread::sleep(Duration::from_micros(200)),
            status => return Ok(status),
        }
    }
}
