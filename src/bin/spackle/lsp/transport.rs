//! Messages on standard input and output. One that is malformed costs an error response, never the session.

use crate::files::read::MAX_BYTES;
use crossbeam_channel::{Receiver, Sender, unbounded};
use lsp_server::{ErrorCode, Notification, Request};
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};
use std::path::PathBuf;
use std::time::Duration;

/// The longest line of a header, in bytes.
const LONGEST_HEADER: u64 = 1 << 16;
/// How often the editor's process is looked for.
const WATCH_INTERVAL: Duration = Duration::from_secs(1);

pub enum Incoming {
    Request(Request),
    Notification(Notification),
    /// The response to what is not a message.
    Malformed(Value),
    /// Why no further message can be found.
    Broken(String),
    /// The input or the editor's process has ended.
    End,
}

/// Reads standard input on a thread that ends with the process.
pub fn listen() -> (Sender<Incoming>, Receiver<Incoming>) {
    let (inbox, messages) = unbounded();
    let sender = inbox.clone();
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        let last = loop {
            match read_body(&mut input) {
                Ok(Some(body)) => interpret(body).into_iter().for_each(|message| drop(sender.send(message))),
                Ok(None) => break Incoming::End,
                Err(error) => break Incoming::Broken(error.to_string()),
            }
        };
        let _ = sender.send(last);
    });
    (inbox, messages)
}

/// Reports the end of a process. One that `/proc` does not list now may be outside a container, and is not watched.
pub fn watch(process: u64, inbox: Sender<Incoming>) {
    let entry = PathBuf::from(format!("/proc/{process}"));
    if entry.exists() {
        std::thread::spawn(move || {
            while entry.exists() {
                std::thread::sleep(WATCH_INTERVAL);
            }
            let _ = inbox.send(Incoming::End);
        });
    }
}

/// Writes messages until their senders or the editor have gone.
pub fn write_all(messages: &Receiver<Value>) -> io::Result<()> {
    let mut output = io::stdout().lock();
    for mut message in messages {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
        output.flush()?;
    }
    Ok(())
}

/// The next message's bytes. What comes before a `Content-Length` is passed over, so a wrong length loses little.
fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    let mut has_passed_over = false;
    let length = loop {
        let mut line = Vec::new();
        if input.by_ref().take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return if has_passed_over { Err(io::Error::other("no Content-Length header")) } else { Ok(None) };
        }
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        match (line.rsplit_once("content-length:"), length) {
            (Some((_, value)), _) => length = value.trim().parse::<u64>().ok(),
            (None, Some(length)) if line.is_empty() => break length,
            _ => has_passed_over |= !line.is_empty(),
        }
    };
    if length > MAX_BYTES {
        return Err(io::Error::other(format!("a message is larger than the limit of {} MiB", MAX_BYTES >> 20)));
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(Some(body))
}

/// What a body says. A response says nothing, since the server asks nothing.
fn interpret(mut body: Vec<u8>) -> Option<Incoming> {
    let refusal = |id: Value, code: ErrorCode, message: String| {
        Incoming::Malformed(json!({ "id": id, "error": { "code": code as i32, "message": message } }))
    };
    replace_lone_surrogates(&mut body);
    let message: Value = match serde_json::from_str(&String::from_utf8_lossy(&body)) {
        Ok(message) => message,
        Err(error) => return Some(refusal(Value::Null, ErrorCode::ParseError, format!("not JSON: {error}"))),
    };
    let has = |key: &str| message.get(key).is_some();
    if !has("method") && (has("result") || has("error")) {
        return None;
    }
    let id = message.get("id").filter(|id| id.is_number() || id.is_string()).cloned().unwrap_or_default();
    let parsed = if !message.is_object() {
        Err(serde::de::Error::custom("expected an object"))
    } else if has("id") {
        serde_json::from_value(message).map(Incoming::Request)
    } else {
        serde_json::from_value(message).map(Incoming::Notification)
    };
    Some(parsed.unwrap_or_else(|error| refusal(id, ErrorCode::InvalidRequest, format!("not a request: {error}"))))
}

/// An editor's text may hold half a surrogate pair. U+FFFD is one UTF-16 unit too, so every position stays right.
fn replace_lone_surrogates(json: &mut [u8]) {
    let escape = |bytes: &[u8], at: usize| {
        let digits = bytes.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < json.len() {
        match json[at..] {
            [b'\\', ..] => match (escape(json, at), escape(json, at + 6)) {
                (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => at += 12,
                (Some(0xD800..=0xDFFF), _) => json[at..at + 6].copy_from_slice(b"\\uFFFD"),
                _ => at += 2,
            },
            [0xED, 0xA0..=0xBF, 0x80..=0xBF, ..] => json[at..at + 3].copy_from_slice("\u{FFFD}".as_bytes()),
            _ => at += 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        let mut json = br"\ud83d\ude00 \ud83d \ude00 \\ud83d ".to_vec();
        json.extend([0xED, 0xA0, 0xBD]);
        replace_lone_surrogates(&mut json);
        assert_eq!(String::from_utf8(json).unwrap(), "\\ud83d\\ude00 \\uFFFD \\uFFFD \\\\ud83d \u{FFFD}");
    }
}
