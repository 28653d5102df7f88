//! JSON that arrives in pieces. The one-pass reader reads each piece once, and the value grows in place.

mod growth;

use super::outskirts::Outskirts;
use super::reader::{BracketPlan, JsonReader};
use super::scan::{Arrived, Holdup, Scanned, decoded, is_quote, is_space, without_half_escape};
use super::value::JsonValue;
use crate::base::backslashes::{ends_in_drive, starts_escape};
use crate::base::budget::{Budget, Stop};
use crate::syntax::define::JsonDialect;
use crate::{Error, Result, limits};
use growth::Growth;
pub use growth::{JsonChange, JsonEvent, JsonStep};
use std::ops::Range;

/// No more signs than this are held back at the end of a string.
const HELD_SIGNS: usize = 256;

/// The length of `piece` without the signs at its end that would be JSON's own if its string had lost its last quote.
fn sure_length(piece: &str) -> usize {
    let signs = piece.trim_end_matches([' ', '\t', '\r', '\n', ',', ']', '}']).len();
    let held = piece[signs..].trim_start_matches([' ', '\t']).len();
    piece.len() - if held <= HELD_SIGNS { held } else { 0 }
}

/// Whether a comma and a string stand at `at`, after a document. That was then closed too early.
fn goes_on(source: Arrived<'_>, at: usize) -> Scanned<bool> {
    let comma = source.run_end(at, is_space);
    Ok(source.byte(comma)? == Some(b',') && source.byte(source.run_end(comma + 1, is_space))?.is_some_and(is_quote))
}

/// Reads JSON objects and arrays from chunks, and has the value so far after each. The time is linear in the whole text.
///
/// The value only grows: a string or a number gets longer, and an array or an object gets more in it. A member shows once
/// its value has begun. Prose, fences and reasoning around the documents are skipped. Slips are mended as
/// [`JsonReading`](crate::JsonReading) mends them. The reader [stalls](Self::stalled_at) at a bracket that does not fit, where
/// it would have to take back what it has shown, and at any other error;
/// [`Language::repair`](crate::Language::repair) mends the whole [text](Self::text).
///
/// ```
/// use spackle::{JsonEvent, JsonStep};
///
/// let mut stream = spackle::JsonStream::new();
/// stream.push("```json\n{\"city\": \"Os")?;
/// assert_eq!(stream.value().unwrap().to_string(), r#"{"city":"Os"}"#);
/// stream.push("lo\", days: [1 2]}")?;
/// let change = &stream.changes()[0];
/// assert_eq!((&change.path[..], &change.event), (&[JsonStep::Key("city".into())][..], &JsonEvent::Append("lo".into())));
/// assert_eq!(stream.value().unwrap().to_string(), r#"{"city":"Oslo","days":[1,2]}"#);
/// assert!(stream.is_complete());
/// # Ok::<(), spackle::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct JsonStream {
    text: String,
    /// The first bytes of a character whose last have not come.
    half_character: Vec<u8>,
    outskirts: Outskirts,
    /// The reader of the document that is open.
    reader: Option<JsonReader>,
    growth: Growth,
    /// Whether the first document is whole, and whether nothing has been passed since the last one ended.
    is_complete: bool,
    has_just_finished: bool,
    /// How far the open string is shown, and whether the rest must wait for its end.
    shown: Option<(usize, bool)>,
    stalled_at: Option<usize>,
    #[cfg(feature = "schema")]
    schema: Option<crate::Schema>,
}

impl JsonStream {
    /// A reader that has had no chunk.
    pub fn new() -> Self {
        Self::default()
    }

    /// A reader whose documents must conform to `schema`. When one is whole it gets the small edits that a repair would
    /// give it, and is [set](JsonEvent::Set) anew. If a value would have to be made up, dropped or replaced, it stays as
    /// it is and has a [violation](JsonEvent::Violation).
    #[cfg(feature = "schema")]
    pub fn with_schema(schema: &crate::Schema) -> Self {
        Self { schema: Some(schema.clone()), ..Self::default() }
    }

    /// Reads the next chunk of UTF-8, which may end inside a character.
    ///
    /// # Errors
    /// [`Error::Usage`] when the chunk is not UTF-8, in which case it is not taken. [`Error::Limit`] past
    /// [`limits::TEXT_BYTES`] or [`limits::STREAM_NESTING`].
    pub fn push(&mut self, chunk: impl AsRef<[u8]>) -> Result<()> {
        self.growth.changes.clear();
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
        if self.stalled_at.is_some() {
            return Ok(());
        }
        let text = std::mem::take(&mut self.text);
        let holdup = loop {
            if let Err(holdup) = self.read_document(Arrived { text: &text, is_whole: false }) {
                break holdup;
            }
        };
        self.text = text;
        let at = self.reader.as_ref().map_or(self.outskirts.at, |reader| reader.at);
        self.stalled_at = (holdup == Holdup::Wrong).then_some(at);
        if self.reader.as_ref().is_some_and(JsonReader::is_too_deep) {
            return Err(Stop::Size("the nesting of brackets", limits::STREAM_NESTING, "levels").into());
        }
        Ok(())
    }

    /// The value so far of the first document, once that has begun.
    pub fn value(&self) -> Option<&JsonValue> {
        self.growth.documents.first()
    }

    /// The values so far of all documents that have begun. Only the last may be unfinished.
    pub fn documents(&self) -> &[JsonValue] {
        &self.growth.documents
    }

    /// What the last chunk changed, in order.
    pub fn changes(&self) -> &[JsonChange] {
        &self.growth.changes
    }

    /// Whether the first document's last bracket has come.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The offset of the error at which the documents stopped growing, if there is one.
    pub fn stalled_at(&self) -> Option<usize> {
        self.stalled_at
    }

    /// All chunks so far.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Reads to the end of the open document, or of the next.
    fn read_document(&mut self, source: Arrived<'_>) -> Scanned<()> {
        let reader = match &mut self.reader {
            Some(reader) => reader,
            none => {
                if self.has_just_finished && goes_on(source, self.outskirts.at)? {
                    return Err(Holdup::Wrong);
                }
                self.has_just_finished = false;
                let start = self.outskirts.next_document(source)?.ok_or(Holdup::Waiting)?;
                none.insert(JsonReader::new(JsonDialect::Json, BracketPlan::AsTyped, source.text, start))
            }
        };
        reader.parts = Some(Vec::new());
        let outcome = reader.read(source, &Budget::default());
        reader.slips.clear();
        for part in reader.parts.take().unwrap_or_default() {
            self.shown = None;
            self.growth.take(part.of(source.text))?;
        }
        if outcome == Err(Holdup::Waiting) {
            if let Some(part) = reader.open_scalar(source) {
                self.growth.show(part.of(source.text))?;
            } else if let Some(content) = reader.open_string() {
                self.show_string(source.text, content);
            }
            return outcome;
        }
        outcome?;
        self.outskirts.at = reader.at;
        self.reader = None;
        (self.is_complete, self.has_just_finished) = (true, true);
        self.finish_document();
        Ok(())
    }

    /// Shows what is new of the open string's `content`, up to a backslash that only the whole string can explain
    /// or the signs at its end.
    fn show_string(&mut self, text: &str, content: Range<usize>) {
        let (from, is_held) = self.shown.unwrap_or((content.start, false));
        let from = from.max(content.start);
        if is_held {
            return;
        }
        let piece = without_half_escape(&text[from..content.end.max(from)]);
        let mut signs = piece.bytes().enumerate();
        let mut doubtful = None;
        while let (None, Some((at, _))) = (doubtful, signs.find(|&(_, byte)| byte == b'\\')) {
            let before = &text[content.start..from + at];
            let is_drive = before.len() == "C:".len() && ends_in_drive(before);
            let is_plain = match signs.next() {
                Some((_, b'n' | b'r' | b't')) => !(before.ends_with('$') || is_drive),
                Some((_, b'u')) => starts_escape(&piece[at + 1..]),
                next => next.is_some_and(|(_, byte)| b"\"'\\/".contains(&byte)),
            };
            doubtful = (!is_plain).then_some(at);
        }
        let piece = &piece[..doubtful.unwrap_or_else(|| sure_length(piece))];
        self.growth.append(&decoded(piece));
        self.shown = Some((from + piece.len(), doubtful.is_some()));
    }

    fn finish_document(&mut self) {
        #[cfg(feature = "schema")]
        if let (Some(schema), Some(document)) = (&self.schema, self.growth.documents.last_mut()) {
            match schema.conformed(&document.to_string()) {
                Ok(None) => {}
                Ok(Some(value)) => {
                    document.clone_from(&value);
                    self.growth.record(JsonEvent::Set(value));
                }
                Err(violations) => {
                    return violations
                        .into_iter()
                        .for_each(|message| self.growth.record(JsonEvent::Violation(message)));
                }
            }
        }
        self.growth.record(JsonEvent::Done);
    }
}
