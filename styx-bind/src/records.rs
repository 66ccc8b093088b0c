//! Streams of one-line documents.

use std::{
    fmt,
    io::{self, BufRead, Read},
    iter::FusedIterator,
    marker::PhantomData,
};

use serde::de::DeserializeOwned;
use styx_parse::{
    Encoding, decode,
    internal::{DiagnosticBuilder, Entry, Kind, Reader},
};

use crate::{Code, Diagnostic, Error, Options};

/// An iterator over a stream with one `{…}` document on each line, such as a log.
///
/// It holds one line at a time. Blank lines and comment lines are passed over. The stream is
/// UTF-8, or UTF-16 with a byte-order mark.
///
/// A bad record gives an error with its line and span in the whole stream, and the next record
/// follows. Only an I/O error ends the stream early.
///
/// ```
/// #[derive(serde::Deserialize, Debug)]
/// struct Request {
///     status: u16,
/// }
///
/// let log = "{status 200}\n// restarted\n{status teapot}\n{status 404}\n";
/// let records: Vec<Result<Request, _>> = styx_bind::Records::new(log.as_bytes()).collect();
/// assert_eq!(records[1].as_ref().unwrap_err().location().unwrap().line(), 3);
/// assert_eq!(records[2].as_ref().unwrap().status, 404);
/// ```
pub struct Records<R, T> {
    reader: R,
    options: Options,
    /// Unknown until the first two bytes are read.
    encoding: Option<Encoding>,
    /// The current line as it was read, or as much of it as the limit allows.
    bytes: Vec<u8>,
    text: String,
    line: usize,
    /// Where the current line and the next one start, in the stream as UTF-8.
    start: usize,
    next_start: usize,
    /// Whether the rest of a line that is too long has yet to be passed over.
    is_mid_line: bool,
    is_finished: bool,
    record: PhantomData<fn() -> T>,
}

impl<R: BufRead, T> Records<R, T> {
    /// Reads with the default options.
    pub fn new(reader: R) -> Self {
        Self::with_options(reader, Options::new())
    }

    /// Reads with the given options. The size limit applies to each line, and so bounds the
    /// memory. The stream can be of any length.
    ///
    /// ```
    /// use std::collections::HashMap;
    /// use styx_bind::{Code, Options, ParseOptions, Records};
    ///
    /// let options = Options::new().parse_options(ParseOptions::new().max_size(8));
    /// let mut records = Records::with_options(&b"{a 123456789}\n{a 1}"[..], options);
    /// assert_eq!(records.next().unwrap().unwrap_err().code(), Code::InputTooLarge);
    /// let record: HashMap<String, u8> = records.next().unwrap()?;
    /// assert_eq!((record["a"], records.line()), (1, 2));
    /// # Ok::<(), styx_bind::Error>(())
    /// ```
    pub fn with_options(reader: R, options: Options) -> Self {
        Records {
            reader,
            options,
            encoding: None,
            bytes: Vec::new(),
            text: String::new(),
            line: 0,
            start: 0,
            next_start: 0,
            is_mid_line: false,
            is_finished: false,
            record: PhantomData,
        }
    }

    /// The line of the latest record or error, counting from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The reader.
    pub fn get_ref(&self) -> &R {
        &self.reader
    }

    /// The text of the next record, not yet checked past its opening brace.
    #[doc(hidden)]
    pub fn next_text(&mut self) -> Option<Result<&str, Diagnostic>> {
        self.next_where(Self::holds_record)
    }

    /// The next line, whatever it holds.
    #[doc(hidden)]
    pub fn next_line(&mut self) -> Option<Result<&str, Diagnostic>> {
        self.next_where(|_| Ok(true))
    }

    fn next_where(
        &mut self,
        is_wanted: fn(&Self) -> Result<bool, Diagnostic>,
    ) -> Option<Result<&str, Diagnostic>> {
        while !self.is_finished {
            match self.advance().and_then(|has_line| Ok(has_line && is_wanted(self)?)) {
                Ok(true) => return Some(Ok(&self.text)),
                Ok(false) => {}
                Err(error) => {
                    self.is_finished = error.code() == Code::Io;
                    return Some(Err(self.in_stream(error)));
                }
            }
        }
        None
    }

    /// Moves a diagnostic from the latest record's text to its place in the stream.
    #[doc(hidden)]
    pub fn in_stream(&self, diagnostic: Diagnostic) -> Diagnostic {
        DiagnosticBuilder::from(diagnostic).after(self.line.saturating_sub(1), self.start).build()
    }

    /// Reads a line, and says whether there was one.
    fn advance(&mut self) -> Result<bool, Diagnostic> {
        while self.is_mid_line {
            self.read_piece(1 << 16)?;
        }
        self.start = self.next_start;
        let limit = self.options.parse.get_max_size();
        // There is room for a line end of two UTF-16 units.
        self.read_piece(limit + 4)?;
        if self.bytes.is_empty() {
            self.is_finished = true;
            return Ok(false);
        }
        self.line = self.line.saturating_add(1);
        let len = self.bytes.len() - self.line_end_len();
        if len > limit {
            let message = format!("the line is longer than the size limit of {limit} bytes");
            let help = "put each record on a line of its own, or raise `max_size`";
            let error = DiagnosticBuilder::new(Code::InputTooLarge, message).at("…", 0..0);
            return Err(error.help(help).build());
        }
        self.bytes.truncate(len);
        self.decode_line()?;
        Ok(true)
    }

    /// Reads through the next line break, or until `room` bytes are taken.
    fn read_piece(&mut self, room: usize) -> io::Result<()> {
        self.bytes.clear();
        let encoding = match self.encoding {
            Some(encoding) => encoding,
            None => self.read_mark()?,
        };
        let line_break = lf(encoding);
        let unit = line_break.len();
        let room = room.next_multiple_of(unit);
        self.is_mid_line = false;
        while !self.bytes.ends_with(line_break) {
            let mut rest = self.reader.by_ref().take((room - self.bytes.len()) as u64);
            if rest.read_until(b'\n', &mut self.bytes)? == 0 {
                self.is_mid_line = self.bytes.len() == room;
                break;
            }
            // In UTF-16 that byte can be the first half of a unit.
            if !self.bytes.len().is_multiple_of(unit) {
                rest.take(1).read_to_end(&mut self.bytes)?;
            }
        }
        self.next_start = self.next_start.saturating_add(utf8_len(encoding, &self.bytes));
        Ok(())
    }

    /// Tells the encoding by the first two bytes, which stay as part of the line.
    fn read_mark(&mut self) -> io::Result<Encoding> {
        self.reader.by_ref().take(2).read_until(b'\n', &mut self.bytes)?;
        Ok(*self.encoding.insert(match self.bytes[..] {
            [0xff, 0xfe] => Encoding::Utf16Le,
            [0xfe, 0xff] => Encoding::Utf16Be,
            _ => Encoding::Utf8,
        }))
    }

    fn line_end_len(&self) -> usize {
        let encoding = self.encoding.unwrap_or(Encoding::Utf8);
        let mut line_ends = [crlf(encoding), lf(encoding)].into_iter();
        line_ends.find(|end| self.bytes.ends_with(end)).map_or(0, <[u8]>::len)
    }

    fn decode_line(&mut self) -> Result<(), Diagnostic> {
        // `decode` knows UTF-16 by its mark, which only the first line has.
        let lent_mark = self.encoding.filter(|&it| it != Encoding::Utf8 && self.line > 1);
        if let Some(encoding) = lent_mark {
            self.bytes.splice(..0, encoding.encode("").iter().copied());
        }
        let text = decode(&self.bytes)?.0;
        self.text.clear();
        self.text.push_str(&text[lent_mark.map_or(0, |_| '\u{feff}'.len_utf8())..]);
        Ok(())
    }

    fn holds_record(&self) -> Result<bool, Diagnostic> {
        if self.text.starts_with('{') {
            return Ok(true);
        }
        let mut reader = Reader::new(&self.text, self.options.parse);
        if reader.open_root().map_err(|_| reader.error())?.kind == Kind::Braced {
            return Ok(true);
        }
        let mut entry = Entry::default();
        if !reader.next_entry(&mut entry).map_err(|_| reader.error())? {
            return Ok(false);
        }
        // Without the braces, a line that was cut short could pass for a record.
        Err(DiagnosticBuilder::new(Code::TypeMismatch, "a record must be in braces")
            .at(&self.text, entry.key.span().start..self.text.len())
            .help("write each record on one line, like `{id 1, name demo}`")
            .build())
    }
}

impl<R: BufRead, T: DeserializeOwned> Iterator for Records<R, T> {
    type Item = Result<T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let options = self.options;
        Some(match self.next_text()? {
            Ok(text) => options.from_str(text).map_err(|error| self.in_stream(error.into()).into()),
            Err(error) => Err(error.into()),
        })
    }
}

impl<R: BufRead, T: DeserializeOwned> FusedIterator for Records<R, T> {}

impl<R, T> fmt::Debug for Records<R, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Records").field("line", &self.line).finish_non_exhaustive()
    }
}

/// How many bytes the text takes in UTF-8, which is what spans count.
fn utf8_len(encoding: Encoding, bytes: &[u8]) -> usize {
    let to_unit = match encoding {
        Encoding::Utf16Le => u16::from_le_bytes,
        Encoding::Utf16Be => u16::from_be_bytes,
        _ => return bytes.len(),
    };
    // Each half of a surrogate pair stands for two of four bytes.
    let unit_len = |&pair| char::from_u32(to_unit(pair).into()).map_or(2, char::len_utf8);
    bytes.as_chunks::<2>().0.iter().map(unit_len).sum()
}

/// The bytes of CRLF. The second half is LF alone.
fn crlf(encoding: Encoding) -> &'static [u8] {
    match encoding {
        Encoding::Utf16Le => b"\r\0\n\0",
        Encoding::Utf16Be => b"\0\r\0\n",
        _ => b"\r\n",
    }
}

fn lf(encoding: Encoding) -> &'static [u8] {
    &crlf(encoding)[crlf(encoding).len() / 2..]
}
