//! Messages over a pair of streams. `lsp-server` writes them, but its reader stops at the first bad one.

use std::{
    io::{self, BufRead, BufReader, BufWriter, Read, Write},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde_json::{Value, json};

use super::{Refusal, Server};

/// How often the schemas and settings on disk are looked at. Not every editor can watch files.
const POLL: Duration = Duration::from_millis(500);

pub(super) enum Incoming {
    Request(Request),
    Notification(Notification),
    Refused(Option<RequestId>, Refusal),
}

/// Serves one client until it sends `exit` or closes `input`, and gives the exit code.
///
/// ```
/// let exit = r#"{"jsonrpc": "2.0", "method": "exit"}"#;
/// let input = std::io::Cursor::new(format!("Content-Length: {}\r\n\r\n{exit}", exit.len()));
/// assert_eq!(styx_lsp::serve(input, std::io::sink())?, 1, "there was no `shutdown`");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn serve(input: impl Read + Send + 'static, output: impl Write) -> io::Result<u8> {
    let (sender, arrivals) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut input = BufReader::new(input);
        while let Ok(Some(body)) = read_body(&mut input)
            && sender.send(Incoming::parse(&body)).is_ok()
        {}
    })?;
    let (mut server, mut output, mut polled) =
        (Server::new(), BufWriter::new(output), Instant::now());
    loop {
        arrivals.try_iter().for_each(|message| server.accept(message));
        if polled.elapsed() >= POLL {
            server.check_files();
            polled = Instant::now();
        }
        if server.step(&mut output)? {
            continue;
        }
        if let Some(code) = server.exit_code() {
            return Ok(code);
        }
        match arrivals.recv_timeout(POLL.saturating_sub(polled.elapsed())) {
            Ok(message) => server.accept(message),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Ok(u8::from(server.stage != super::Stage::ShutDown));
            }
        }
    }
}

/// The next body. With no length in its header it is empty, and the header after it is still found.
fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let (mut length, mut line, mut is_first) = (0, Vec::new(), true);
    loop {
        line.clear();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match header.rsplit_once("content-length:") {
            Some((_, digits)) => length = digits.trim().parse().unwrap_or(0),
            None if header.trim().is_empty() && is_first => continue,
            None if header.trim().is_empty() => break,
            None => {}
        }
        is_first = false;
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(Some(body))
}

impl Incoming {
    /// A response is nothing, since the server asks nothing.
    pub(super) fn parse(body: &[u8]) -> Option<Self> {
        let refuse =
            |id, code, message: String| Some(Incoming::Refused(id, Refusal(code, message)));
        let parsed =
            serde_json::from_slice(body).or_else(|_| serde_json::from_str(&as_unicode(body)));
        let mut fields = match parsed {
            Ok(Value::Object(fields)) => fields,
            Ok(_) => {
                return refuse(None, ErrorCode::InvalidRequest, "a message is an object".into());
            }
            Err(error) => {
                return refuse(None, ErrorCode::ParseError, format!("invalid JSON: {error}"));
            }
        };
        let id = fields.remove("id").map(|id| serde_json::from_value::<RequestId>(id).ok());
        let params = fields.remove("params").unwrap_or_default();
        match (fields.remove("method"), id) {
            (Some(Value::String(method)), Some(Some(id))) => {
                Some(Incoming::Request(Request { id, method, params }))
            }
            (Some(Value::String(method)), None) => {
                Some(Incoming::Notification(Notification { method, params }))
            }
            (None, _) if fields.contains_key("result") || fields.contains_key("error") => None,
            (_, id) => {
                let message =
                    "a request has a string for its method, and a string or an integer for its id";
                refuse(id.flatten(), ErrorCode::InvalidRequest, message.into())
            }
        }
    }
}

/// Replaces bytes that are no UTF-8, and escapes that are half a character. A buffer can hold either, and
/// to drop an edit would put every later one in the wrong place.
fn as_unicode(body: &[u8]) -> String {
    let text = String::from_utf8_lossy(body);
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), &*text);
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let (length, replacement) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (12, None),
            (Some(0xd800..0xe000), _) => (6, Some("\u{fffd}")),
            _ => (1 + usize::from(rest.starts_with("\\\\")), None),
        };
        mended += replacement.unwrap_or(&rest[..length]);
        rest = &rest[length..];
    }
    mended + rest
}

pub(super) fn refuse(
    id: Option<RequestId>,
    Refusal(code, message): Refusal,
    output: &mut impl Write,
) -> io::Result<()> {
    if let Some(id) = id {
        return Message::from(Response::new_err(id, code as i32, message)).write(output);
    }
    let body =
        json!({"jsonrpc": "2.0", "id": null, "error": {"code": code as i32, "message": message}})
            .to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
