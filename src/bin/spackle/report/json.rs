//! JSON output: one object a line, in which no character can drive a terminal.

use crate::exit::Failure;
use crate::terminal::is_command;
use serde::Serialize;
use serde_json::ser::Formatter;
use spackle::Suggestion;
use std::io::{self, Write};

/// Appends `value` and a line feed.
pub fn append(line: &mut Vec<u8>, value: &impl Serialize) {
    let mut serializer = serde_json::Serializer::with_formatter(&mut *line, Inert);
    value.serialize(&mut serializer).expect("answers hold only strings, numbers, lists and structs");
    line.push(b'\n');
}

pub fn line(value: &impl Serialize) -> Vec<u8> {
    let mut line = Vec::new();
    append(&mut line, value);
    line
}

/// The object that stands for an input without an answer.
pub fn error(failure: &Failure) -> impl Serialize {
    #[derive(Serialize)]
    struct ErrorObject<'a> {
        status: &'a str,
        exhaustive: bool,
        results: [(); 0],
        message: &'a str,
    }
    ErrorObject { status: "error", exhaustive: false, results: [], message: &failure.message }
}

/// An answer's line, made as its results are found, so that the time to write them counts towards the deadline.
#[derive(Default)]
pub struct AnswerLine {
    started: bool,
}

impl AnswerLine {
    pub fn result(&mut self, line: &mut Vec<u8>, result: &Suggestion) {
        line.extend(if self.started { "," } else { r#"{"results":["# }.bytes());
        append(line, result);
        line.pop();
        self.started = true;
    }

    /// Ends the line with the other fields of `answer`.
    pub fn finish(self, line: &mut Vec<u8>, answer: &impl Serialize) {
        if !self.started {
            return append(line, answer);
        }
        let mut fields = serde_json::json!(answer);
        fields.as_object_mut().map(|fields| fields.remove("results"));
        line.push(b']');
        let brace = line.len();
        append(line, &fields);
        line[brace] = b',';
    }
}

/// JSON itself escapes only the control characters below the space.
struct Inert;

impl Formatter for Inert {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, mut fragment: &str) -> io::Result<()> {
        if fragment.bytes().fold(0, u8::max) >= 0x7F {
            while let Some((index, c)) = fragment.char_indices().find(|&(_, c)| is_command(c)) {
                write!(out, "{}\\u{:04x}", &fragment[..index], u32::from(c))?;
                fragment = &fragment[index + c.len_utf8()..];
            }
        }
        out.write_all(fragment.as_bytes())
    }
}
