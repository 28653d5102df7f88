//! JSON that arrives in pieces. Each piece is read once, and the value grows in place.

mod scalar;
mod value;

use crate::base::budget::Stop;
use crate::{Error, Result, limits};
use scalar::{NumberPart, Progressed};
pub use value::JsonValue;

const WORDS: [(&str, Option<bool>); 6] = [
    ("true", Some(true)),
    ("false", Some(false)),
    ("null", None),
    ("True", Some(true)),
    ("False", Some(false)),
    ("None", None),
];
const REASONING: (&str, &str) = ("<think>", "</think>");

/// What the reader looks for next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Awaited {
    Document,
    EndOfReasoning,
    /// The first thing inside the bracket at this offset, which shows whether a document starts there.
    Proof(usize),
    /// A value, or in an array its end.
    Value,
    /// A key, or the end of an object.
    Key,
    KeyText(char),
    Colon,
    Text(char),
    Digit(NumberPart),
    /// A comma or a closing bracket.
    Separator,
    Nothing,
    /// Nothing either, since the text is broken here.
    Repair,
}

/// Reads one JSON object or array from chunks, and has the value so far after each. The time is linear in the whole text.
///
/// The value only grows: a string or a number gets longer, and an array or an object gets more in it. A member shows once
/// its value has begun. Prose, fences and reasoning before the document are skipped, and so is all that follows it. Single
/// quotes, trailing commas, line breaks in strings and Python's constants are taken as they come. At any other error the
/// reader [stalls](Self::stalled_at) rather than guess; [`Language::repair`](crate::Language::repair) mends the whole
/// [text](Self::text).
///
/// ```
/// let mut stream = spackle::JsonStream::new();
/// stream.push("```json\n{\"city\": \"Os")?;
/// assert_eq!(stream.value().unwrap().to_string(), r#"{"city":"Os"}"#);
/// stream.push("lo\", \"days\": [1, 2]}")?;
/// assert_eq!(stream.value().unwrap().to_string(), r#"{"city":"Oslo","days":[1,2]}"#);
/// assert!(stream.is_complete());
/// # Ok::<(), spackle::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct JsonStream {
    text: String,
    /// The first bytes of a character whose last have not come.
    half_character: Vec<u8>,
    /// How far the text is read.
    at: usize,
    awaited: Awaited,
    root: Option<JsonValue>,
    /// The open brackets. Each is the last value in the one before.
    depth: usize,
    /// The key whose value has not begun.
    key: String,
}

impl Default for JsonStream {
    fn default() -> Self {
        Self::new()
    }
}

impl JsonStream {
    /// A reader that has had no chunk.
    pub fn new() -> Self {
        Self {
            text: String::new(),
            half_character: Vec::new(),
            at: 0,
            awaited: Awaited::Document,
            root: None,
            depth: 0,
            key: String::new(),
        }
    }

    /// Reads the next chunk of UTF-8, which may end inside a character.
    ///
    /// # Errors
    /// [`Error::Usage`] when the chunk is not UTF-8, in which case it is not taken. [`Error::Limit`] past
    /// [`limits::TEXT_BYTES`] or [`limits::STREAM_NESTING`].
    pub fn push(&mut self, chunk: impl AsRef<[u8]>) -> Result<()> {
        let bytes = [&self.half_character, chunk.as_ref()].concat();
        Stop::within("the input", self.text.len() + bytes.len(), limits::TEXT_BYTES, "bytes")?;
        let whole = match str::from_utf8(&bytes) {
            Ok(_) => bytes.len(),
            Err(error) if error.error_len().is_none() => error.valid_up_to(),
            Err(error) => {
                return Err(Error::Usage(format!("byte {} is not UTF-8", self.text.len() + error.valid_up_to())));
            }
        };
        self.text += &String::from_utf8_lossy(&bytes[..whole]);
        self.half_character = bytes[whole..].to_vec();
        let text = std::mem::take(&mut self.text);
        let read = self.read(&text);
        self.text = text;
        read
    }

    /// The value so far, once the document has begun.
    pub fn value(&self) -> Option<&JsonValue> {
        self.root.as_ref()
    }

    /// Whether the document's last bracket has come.
    pub fn is_complete(&self) -> bool {
        self.awaited == Awaited::Nothing
    }

    /// The offset of the error at which the value stopped growing, if there is one.
    pub fn stalled_at(&self) -> Option<usize> {
        (self.awaited == Awaited::Repair).then_some(self.at)
    }

    /// All chunks so far.
    pub fn text(&self) -> &str {
        &self.text
    }

    fn read(&mut self, text: &str) -> Result<()> {
        while let Some(c) = text[self.at..].chars().next() {
            match self.step(text, c) {
                Progressed::Read(awaited, length) => {
                    self.awaited = awaited;
                    self.at += length;
                }
                Progressed::Waiting => break,
                Progressed::Wrong => {
                    self.awaited = Awaited::Repair;
                    break;
                }
            }
            if let Err(stop) = Stop::within("the nesting of brackets", self.depth, limits::STREAM_NESTING, "levels") {
                self.awaited = Awaited::Repair;
                return Err(stop.into());
            }
        }
        Ok(())
    }

    /// Reads the piece that starts with `c`, and says what comes after it.
    fn step(&mut self, text: &str, c: char) -> Progressed<Awaited> {
        let rest = &text[self.at..];
        let pass = |awaited| Progressed::Read(awaited, c.len_utf8());
        let is_in_object = matches!(self.last_at(self.depth), Some(JsonValue::Object(_)));
        match (self.awaited, c) {
            (Awaited::Nothing | Awaited::Repair, _) => Progressed::Waiting,
            (Awaited::Document, '{' | '[') => pass(Awaited::Proof(self.at)),
            (Awaited::Document, _) => marker(rest, REASONING.0, Awaited::EndOfReasoning).unwrap_or(pass(self.awaited)),
            (Awaited::EndOfReasoning, _) => marker(rest, REASONING.1, Awaited::Document).unwrap_or(pass(self.awaited)),
            (Awaited::KeyText(quote), _) if c == quote => pass(Awaited::Colon),
            (Awaited::Text(quote), _) if c == quote => pass(Awaited::Separator),
            (Awaited::KeyText(quote) | Awaited::Text(quote), _) => self.characters(rest, quote),
            (Awaited::Digit(part), _) => self.digit(rest, part),
            (_, ' ' | '\t' | '\r' | '\n') => pass(self.awaited),
            (Awaited::Proof(bracket), _) => {
                if !starts_document(text, bracket, c) {
                    return Progressed::Read(Awaited::Document, 0);
                }
                Progressed::Read(self.open(text[bracket..].starts_with('{')), 0)
            }
            (Awaited::Key, '"' | '\'') => pass(Awaited::KeyText(c)),
            (Awaited::Colon, ':') => pass(Awaited::Value),
            (Awaited::Separator, ',') => pass(if is_in_object { Awaited::Key } else { Awaited::Value }),
            (Awaited::Key | Awaited::Separator, '}') if is_in_object => pass(self.close()),
            (Awaited::Value | Awaited::Separator, ']') if !is_in_object => pass(self.close()),
            (Awaited::Value, '{' | '[') => pass(self.open(c == '{')),
            (Awaited::Value, '"' | '\'') => {
                self.add(JsonValue::String(String::new()));
                pass(Awaited::Text(c))
            }
            (Awaited::Value, '-' | '0'..='9') => self.digit(rest, NumberPart::Start),
            (Awaited::Value, _) => self.word(rest),
            _ => Progressed::Wrong,
        }
    }

    /// The last value at this depth, where the document is at 1.
    fn last_at(&mut self, depth: usize) -> Option<&mut JsonValue> {
        (1..depth).try_fold(self.root.as_mut()?, |outer, _| match outer {
            JsonValue::Array(items) => items.last_mut(),
            JsonValue::Object(members) => members.last_mut().map(|(_, value)| value),
            _ => None,
        })
    }

    fn add(&mut self, value: JsonValue) {
        let key = std::mem::take(&mut self.key);
        match self.last_at(self.depth) {
            Some(JsonValue::Array(items)) => items.push(value),
            Some(JsonValue::Object(members)) => members.push((key, value)),
            _ => self.root = Some(value),
        }
    }

    fn open(&mut self, is_object: bool) -> Awaited {
        self.add(if is_object { JsonValue::Object(Vec::new()) } else { JsonValue::Array(Vec::new()) });
        self.depth += 1;
        if is_object { Awaited::Key } else { Awaited::Value }
    }

    fn close(&mut self) -> Awaited {
        self.depth -= 1;
        if self.depth == 0 { Awaited::Nothing } else { Awaited::Separator }
    }

    /// Adds `more` to the key, string or number that is being read.
    fn extend(&mut self, more: &str) {
        if matches!(self.awaited, Awaited::KeyText(_)) {
            self.key += more;
        } else if let Some(JsonValue::String(text) | JsonValue::Number(text)) = self.last_at(self.depth + 1) {
            *text += more;
        }
    }

    fn characters(&mut self, rest: &str, quote: char) -> Progressed<Awaited> {
        let length = rest.find([quote, '\\']).unwrap_or(rest.len());
        if length > 0 {
            self.extend(&rest[..length]);
            return Progressed::Read(self.awaited, length);
        }
        match scalar::escape(rest) {
            Progressed::Read(c, length) => {
                self.extend(c.encode_utf8(&mut [0; 4]));
                Progressed::Read(self.awaited, length)
            }
            Progressed::Waiting => Progressed::Waiting,
            Progressed::Wrong => Progressed::Wrong,
        }
    }

    fn digit(&mut self, rest: &str, part: NumberPart) -> Progressed<Awaited> {
        match scalar::digit(rest, part) {
            Progressed::Read(next, length) => {
                if part == NumberPart::Start {
                    self.add(JsonValue::Number(String::new()));
                }
                self.extend(&rest[..length]);
                Progressed::Read(Awaited::Digit(next), length)
            }
            Progressed::Waiting => Progressed::Waiting,
            Progressed::Wrong if part == NumberPart::Start => Progressed::Wrong,
            Progressed::Wrong => Progressed::Read(Awaited::Separator, 0),
        }
    }

    fn word(&mut self, rest: &str) -> Progressed<Awaited> {
        for (word, value) in WORDS {
            if let Some(found) = marker(rest, word, Awaited::Separator) {
                if matches!(found, Progressed::Read(..)) {
                    self.add(value.map_or(JsonValue::Null, JsonValue::Bool));
                }
                return found;
            }
        }
        Progressed::Wrong
    }
}

/// Passes `wanted` if `rest` starts with it, and waits if it still may.
fn marker(rest: &str, wanted: &str, then: Awaited) -> Option<Progressed<Awaited>> {
    if rest.starts_with(wanted) {
        return Some(Progressed::Read(then, wanted.len()));
    }
    wanted.starts_with(rest).then_some(Progressed::Waiting)
}

/// Whether the bracket at `bracket`, whose first sign is `first`, starts a document rather than a remark in prose.
fn starts_document(text: &str, bracket: usize, first: char) -> bool {
    let before = text[..bracket].trim_end_matches([' ', '\t', '\u{feff}']);
    let starts_line = before.is_empty() || before.ends_with('\n');
    match first {
        '"' | '\'' => true,
        _ if text[bracket..].starts_with('{') => starts_line,
        '{' => true,
        _ => starts_line && !first.is_uppercase(),
    }
}
