//! Standard output and standard error, and the exit code that follows from what was said there.

use std::{
    borrow::Cow,
    io::{self, BufWriter, IsTerminal, Stderr, StdoutLock, Write},
    mem,
    time::{Duration, Instant},
};

use anstream::AutoStream;
use clap::ColorChoice;
use styx_parse::{Diagnostic, Encoding, internal::is_unprintable};

use crate::failure::{Failure, Status, io_error};

/// Fewer files than this are done before progress could be read.
const MANY_FILES: usize = 50;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

pub(crate) struct Terminal {
    pub(crate) out: Output,
    errors: AutoStream<Stderr>,
    status: Status,
    is_output_lost: bool,
    has_reported_once: bool,
    /// How wide the progress line is, while one is showing.
    progress_width: usize,
    next_progress: Instant,
}

impl Terminal {
    pub(crate) fn new(color: ColorChoice) -> Self {
        let color = match color {
            ColorChoice::Auto => anstream::ColorChoice::Auto,
            ColorChoice::Always => anstream::ColorChoice::Always,
            ColorChoice::Never => anstream::ColorChoice::Never,
        };
        let stdout = io::stdout().lock();
        Terminal {
            out: Output {
                is_terminal: stdout.is_terminal(),
                writer: BufWriter::with_capacity(1 << 16, stdout),
            },
            errors: AutoStream::new(io::stderr(), color),
            status: Status::Success,
            is_output_lost: false,
            has_reported_once: false,
            progress_width: 0,
            next_progress: Instant::now(),
        }
    }

    /// Draws a diagnostic on standard error, and counts it toward the exit code.
    pub(crate) fn report(&mut self, diagnostic: &Diagnostic) {
        self.raise(Status::of(diagnostic));
        let has_color = self.errors.current_choice() != anstream::ColorChoice::Never;
        self.say(diagnostic.report().color(has_color).to_string().trim_end());
    }

    pub(crate) fn report_all(&mut self, diagnostics: &[Diagnostic]) {
        diagnostics.iter().for_each(|diagnostic| self.report(diagnostic));
    }

    /// Like [`report`](Self::report), on one line, in the form that editors follow.
    pub(crate) fn report_briefly(&mut self, diagnostic: &Diagnostic) {
        self.raise(Status::of(diagnostic));
        self.say(&brief(diagnostic));
    }

    /// Reports briefly, but only the first time, for a warning that every record could repeat.
    pub(crate) fn report_once(&mut self, diagnostic: &Diagnostic) {
        if !mem::replace(&mut self.has_reported_once, true) {
            self.report_briefly(diagnostic);
        }
    }

    /// Prints a line on standard error. If that fails, there is nowhere left to complain.
    pub(crate) fn say(&mut self, line: &str) {
        self.clear_progress();
        _ = self.out.flush();
        _ = self.errors.write_all(format!("{line}\n").as_bytes());
    }

    /// Shows how far a run over many files is, if standard error is a terminal.
    pub(crate) fn progress(&mut self, verb: &str, done: usize, total: usize) {
        if total >= MANY_FILES && Instant::now() >= self.next_progress && self.errors.is_terminal()
        {
            let line = format!("{verb} file {} of {total}", done + 1);
            _ = self.out.flush();
            _ = write!(self.errors, "\r{line}");
            self.progress_width = line.len();
            self.next_progress = Instant::now() + PROGRESS_INTERVAL;
        }
    }

    pub(crate) fn clear_progress(&mut self) {
        if let width @ 1.. = mem::take(&mut self.progress_width) {
            _ = write!(self.errors, "\r{:width$}\r", "");
        }
    }

    /// Prints a whole document, in the encoding that it came in unless a person is reading.
    pub(crate) fn print_document(&mut self, text: &str, encoding: Encoding) -> io::Result<()> {
        match self.out.is_terminal {
            true => self.out.write_all(text.trim_start_matches('\u{feff}').as_bytes()),
            false => self.out.write_all(&encoding.encode(text)),
        }
    }

    pub(crate) fn raise(&mut self, status: Status) {
        self.status = self.status.max(status);
    }

    pub(crate) fn fail(&mut self, failure: Failure) {
        match failure {
            Failure::Diagnostics(all) => self.report_all(&all),
            Failure::Usage(message) => {
                self.raise(Status::Trouble);
                self.say(&format!("error: {}", printable_line(&message)));
            }
            Failure::Output(error) => {
                let is_new = !mem::replace(&mut self.is_output_lost, true);
                // A closed pipe means that the reader has seen enough.
                if is_new && error.kind() != io::ErrorKind::BrokenPipe {
                    self.report(&io_error("cannot write to standard output", &error));
                }
            }
        }
    }

    pub(crate) fn finish(mut self) -> Status {
        self.clear_progress();
        if let Err(error) = self.out.flush() {
            self.fail(error.into());
        }
        self.status
    }
}

/// Standard output. A pipe or file gets the exact bytes. A terminal gets control characters
/// spelled out, so that a document cannot give it commands.
pub(crate) struct Output {
    writer: BufWriter<StdoutLock<'static>>,
    is_terminal: bool,
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_terminal {
            let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n");
            let shown = printable(&text, &['\n', '\t']);
            self.writer.write_all(shown.as_bytes())?;
        } else {
            self.writer.write_all(bytes)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// A diagnostic on one line, with nothing that a terminal would act on.
pub(crate) fn brief(diagnostic: &Diagnostic) -> String {
    let (file, line) = (diagnostic.file().unwrap_or("styx"), diagnostic.to_string());
    let (place, spelled) = match diagnostic.location() {
        Some(at) => (format!("{file}:{}:{}", at.line(), at.column()), at.to_string()),
        None => (file.to_owned(), diagnostic.file().unwrap_or_default().to_owned()),
    };
    let rest = line.strip_prefix(&spelled).unwrap_or(&line).trim_start_matches([',', ':', ' ']);
    let (severity, code) = (severity(diagnostic), diagnostic.name());
    printable_line(&format!("{place}: {severity}[{code}]: {rest}")).into_owned()
}

pub(crate) fn severity(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_warning() { "warning" } else { "error" }
}

/// A number with its noun, such as "1 file" or "2 files".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `text` on one line, with nothing that a terminal would act on.
pub(crate) fn printable_line(text: &str) -> Cow<'_, str> {
    printable(text, &[])
}

/// The escapes are valid in the quoted strings of Styx, JSON, TOML and YAML alike.
fn printable<'a>(text: &'a str, allowed: &[char]) -> Cow<'a, str> {
    let is_hidden = |character: char| is_unprintable(character) && !allowed.contains(&character);
    if !text.contains(is_hidden) {
        return text.into();
    }
    let mut shown = String::new();
    for character in text.chars() {
        match is_hidden(character) {
            true => shown.push_str(&format!("\\u{:04x}", character as u32)),
            false => shown.push(character),
        }
    }
    shown.into()
}
