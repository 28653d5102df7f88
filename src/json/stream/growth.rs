//! The documents of a stream as they grow, and the changes that say how.

use crate::json::reading::JsonPart;
use crate::json::scan::{Holdup, Scanned};
use crate::json::value::JsonValue;

/// One step from an object or array to a value in it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum JsonStep {
    /// The member with this key.
    Key(String),
    /// The item at this index.
    Index(usize),
}

/// What happens to one value of a stream.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum JsonEvent {
    /// It is now this. A value begins so, a number gets more digits so, and a schema mends a document so.
    Set(JsonValue),
    /// It is a string, and this is added to its end.
    Append(String),
    /// It is whole, and will not change again unless a schema mends its document.
    Done,
    /// It is a whole document that breaks the stream's schema in this way. It gets no [`Done`](Self::Done).
    Violation(String),
}

/// One change of a [`JsonStream`](crate::JsonStream).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct JsonChange {
    /// The index of the document.
    pub document: usize,
    /// The way from the document to the value.
    pub path: Vec<JsonStep>,
    /// What happens to it.
    pub event: JsonEvent,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Growth {
    pub documents: Vec<JsonValue>,
    pub changes: Vec<JsonChange>,
    /// The way to the last value that is open.
    path: Vec<JsonStep>,
    /// Whether a document is open, and whether the last open value is a string, number or literal.
    is_in_document: bool,
    is_in_scalar: bool,
    /// The key whose value has not begun.
    key: String,
}

impl Growth {
    fn open_value(&mut self) -> Option<&mut JsonValue> {
        let root = self.documents.last_mut().filter(|_| self.is_in_document)?;
        self.path.iter().try_fold(root, |outer, _| outer.last_mut())
    }

    pub fn record(&mut self, event: JsonEvent) {
        self.changes.push(JsonChange { document: self.documents.len() - 1, path: self.path.clone(), event });
    }

    fn begin(&mut self, value: JsonValue) {
        let key = std::mem::take(&mut self.key);
        self.is_in_scalar = !matches!(value, JsonValue::Object(_) | JsonValue::Array(_));
        match self.open_value() {
            Some(holder) => {
                let index = if let JsonValue::Array(items) = holder { Some(items.len()) } else { None };
                holder.add(&key, value.clone());
                self.path.push(index.map_or(JsonStep::Key(key), JsonStep::Index));
            }
            None => self.documents.push(value.clone()),
        }
        self.is_in_document = true;
        self.record(JsonEvent::Set(value));
    }

    /// Ends the last open value. What becomes of a whole document is for the stream to say.
    fn end(&mut self) {
        self.is_in_scalar = false;
        if self.path.is_empty() {
            self.is_in_document = false;
        } else {
            self.record(JsonEvent::Done);
            self.path.pop();
        }
    }

    /// Adds `more` to the string that is open, which begins if none is.
    pub fn append(&mut self, more: &str) {
        if !self.is_in_scalar {
            return self.begin(JsonValue::String(more.into()));
        }
        if let Some(JsonValue::String(content)) = self.open_value().filter(|_| !more.is_empty()) {
            *content += more;
            self.record(JsonEvent::Append(more.into()));
        }
    }

    /// Shows a string, number or literal that may go on. It is wrong if that would take back what has been shown.
    pub fn show(&mut self, part: JsonPart<'_>) -> Scanned<()> {
        let value = part.begun().ok_or(Holdup::Wrong)?;
        if !self.is_in_scalar {
            self.begin(value);
            return Ok(());
        }
        match (self.open_value().ok_or(Holdup::Wrong)?, part) {
            (shown, _) if *shown == value => {}
            (JsonValue::String(shown), JsonPart::String(content)) => {
                let more = content.strip_prefix(&**shown).ok_or(Holdup::Wrong)?;
                self.append(more);
            }
            (JsonValue::Number(shown), JsonPart::Number(digits)) if digits.starts_with(&**shown) => {
                *shown = digits.into();
                self.record(JsonEvent::Set(value));
            }
            _ => return Err(Holdup::Wrong),
        }
        Ok(())
    }

    /// Takes a part that is whole.
    pub fn take(&mut self, part: JsonPart<'_>) -> Scanned<()> {
        match part {
            JsonPart::Key(key) => self.key = key.into(),
            JsonPart::Object | JsonPart::Array => self.begin(part.begun().ok_or(Holdup::Wrong)?),
            JsonPart::End => self.end(),
            _ => {
                self.show(part)?;
                self.end();
            }
        }
        Ok(())
    }
}
