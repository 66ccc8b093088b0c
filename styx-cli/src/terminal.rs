//! Standard output and standard error, and the exit code that follows from what was said there.

use std::{
    borrow::Cow,
    io::{self, BufWriter, IsTerminal, Stderr, StdoutLock, Write},
};

use anstream::AutoStream;
use clap::ColorChoice;
use styx_parse::Diagnostic;

use crate::failure::{Failure, Status};

pub(crate) struct Terminal {
    pub(crate) out: Output,
    errors: AutoStream<Stderr>,
    status: Status,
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
        }
    }

    /// Draws a diagnostic on standard error, and counts it toward the exit code.
    pub(crate) fn report(&mut self, diagnostic: &Diagnostic) {
        self.raise(Status::of(diagnostic));
        let has_color = self.errors.current_choice() != anstream::ColorChoice::Never;
        self.say(diagnostic.report().color(has_color).to_string().trim_end());
    }

    /// Prints a line on standard error. If that fails, there is nowhere left to complain.
    pub(crate) fn say(&mut self, line: &str) {
        _ = self.out.flush();
        _ = self.errors.write_all(format!("{line}\n").as_bytes());
    }

    pub(crate) fn raise(&mut self, status: Status) {
        self.status = self.status.max(status);
    }

    pub(crate) fn fail(&mut self, failure: Failure) {
        match failure {
            Failure::Diagnostics(all) => all.iter().for_each(|each| self.report(each)),
            Failure::Usage(message) => {
                self.raise(Status::Trouble);
                self.say(&format!("error: {}", printable_line(&message)));
            }
            Failure::ClosedPipe => {}
        }
    }

    pub(crate) fn finish(mut self) -> Status {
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
            let shown = printable(text.trim_start_matches('\u{feff}'), &['\n', '\t']);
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

/// `text` on one line, with nothing that a terminal would act on.
pub(crate) fn printable_line(text: &str) -> Cow<'_, str> {
    printable(text, &[])
}

/// The escapes are valid in the quoted strings of Styx, JSON, TOML and YAML alike.
fn printable<'a>(text: &'a str, allowed: &[char]) -> Cow<'a, str> {
    let is_hidden = |character: char| {
        let reorders = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        (character.is_control() || reorders) && !allowed.contains(&character)
    };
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
