//! Draws a diagnostic with its source lines.

use std::{fmt, ops::Range};

use ariadne::{Cache, Color, Config, Label, ReportKind, Source};

use crate::{Diagnostic, Location};

/// A diagnostic drawn with its source lines. `Display` prints it.
#[derive(Clone, Copy, Debug)]
pub struct Report<'a> {
    diagnostic: &'a Diagnostic,
    color: bool,
}

impl Diagnostic {
    /// The full report, without colour.
    ///
    /// ```
    /// let error = styx_parse::Parser::new("ports (80, 443)").find_map(Result::err).unwrap();
    /// let report = error.with_file("app.styx").report().to_string();
    /// assert!(report.contains("app.styx:1:10"));
    /// assert!(report.contains("ports (80, 443)"));
    /// ```
    pub fn report(&self) -> Report<'_> {
        Report { diagnostic: self, color: false }
    }
}

impl Report<'_> {
    /// Turns terminal colours on or off.
    #[must_use]
    pub fn color(mut self, color: bool) -> Self {
        self.color = color;
        self
    }
}

/// Kept lines that are drawn as one block: the places on one line of one file.
struct Block<'a> {
    first: &'a Location,
    source: Source<String>,
}

struct Blocks<'a>(Vec<Block<'a>>);

impl<'a> Blocks<'a> {
    fn add(&mut self, location: &'a Location) -> (usize, Range<usize>) {
        let shares_line = |block: &Block<'_>| {
            let first = block.first;
            (first.file(), first.line(), &first.window)
                == (location.file(), location.line(), &location.window)
        };
        let id = self.0.iter().position(shares_line).unwrap_or_else(|| {
            // The blank gives a mark at the end of the line a character to point at.
            let source = Source::from(format!("{} ", location.window));
            self.0.push(Block { first: location, source });
            self.0.len() - 1
        });
        (id, location.mark.start..location.mark.end.max(location.mark.start + 1))
    }
}

impl Cache<usize> for &Blocks<'_> {
    type Storage = String;

    fn fetch(&mut self, id: &usize) -> Result<&Source<String>, impl fmt::Debug> {
        self.0.get(*id).map(|block| &block.source).ok_or(*id)
    }

    /// Ariadne appends a column counted in the window, so `renumber` cuts at the marker.
    fn display<'a>(&self, id: &'a usize) -> Option<impl fmt::Display + 'a> {
        let place = self.0.get(*id)?.first;
        let file = place.file().unwrap_or("<input>");
        Some(format!("{file}:{}:{}{HEADER_END}", place.line(), place.column()))
    }
}

const HEADER_END: char = '\0';

/// Ariadne takes each kept line for line 1 of a file. This puts the true places in the headers
/// and the gutter, which is cheaper than padding a source to a million lines.
fn renumber(drawn: &str, blocks: &Blocks<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let numbers: Vec<String> =
        blocks.0.iter().map(|block| block.first.line().to_string()).collect();
    let width = numbers.iter().map(String::len).max().unwrap_or(1);
    let mut numbers = numbers.iter();
    let mut number = None;
    let last = drawn.lines().count().saturating_sub(1);
    for (position, line) in drawn.lines().map(str::trim_end).enumerate() {
        let padding = if position == last { "─" } else { " " }.repeat(width - 1);
        if position == 0 {
            writeln!(f, "{line}")?;
        } else if let Some((header, rest)) = line.split_once(HEADER_END) {
            let rest = rest.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit());
            writeln!(f, "{padding}{header}{rest}")?;
            number = numbers.next();
        } else if let Some(number) = number.take_if(|_| line.contains("1 │")) {
            writeln!(f, "{}", line.replacen("1 │", &format!("{number:>width$} │"), 1))?;
        } else {
            writeln!(f, "{padding}{line}")?;
        }
    }
    Ok(())
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let diagnostic = self.diagnostic;
        let (kind, color) = match diagnostic.is_warning() {
            true => (ReportKind::Warning, Color::Yellow),
            false => (ReportKind::Error, Color::Red),
        };
        let Some(location) = diagnostic.location() else {
            return writeln!(f, "[{}] {kind}: {diagnostic}", diagnostic.name());
        };
        let mut blocks = Blocks(Vec::new());
        let span = blocks.add(location);
        let label = match diagnostic.path() {
            path if path.is_empty() => "here".to_owned(),
            path => format!("at `{}`", path.abridged()),
        };
        let mut report = ariadne::Report::build(kind, span.clone())
            .with_config(Config::new().with_color(self.color))
            .with_code(diagnostic.name())
            .with_message(diagnostic.message())
            .with_label(Label::new(span).with_message(label).with_color(color));
        for (label, location) in diagnostic.related() {
            let span = blocks.add(location);
            let order = span.0 as i32;
            let label = Label::new(span).with_message(format!("{label} here"));
            report.add_label(label.with_color(Color::Blue).with_order(order));
        }
        report.with_notes(diagnostic.notes());
        report.with_helps(diagnostic.help());

        let mut drawn = Vec::new();
        report.finish().write(&blocks, &mut drawn).map_err(|_| fmt::Error)?;
        renumber(&String::from_utf8_lossy(&drawn), &blocks, f)
    }
}
