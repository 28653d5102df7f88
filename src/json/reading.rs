//! The value of a text that the one-pass reader can mend alone.

use super::attempts::{Attempts, ReadDocument};
use super::reader::{ValuePart, joint_chance};
use super::report::merged_edits;
use super::value::JsonValue;
use crate::base::budget::Budget;
use crate::base::confidence::Confidence;
use crate::syntax::define::JsonDialect;
use crate::{Edit, limits};
use std::borrow::Cow;
use std::fmt;

/// One part of a JSON value. The parts come in the order of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JsonPart<'a> {
    /// An object starts. Up to its end, each key is followed by a value.
    Object,
    /// An array starts.
    Array,
    /// The last object or array that is open ends.
    End,
    /// A key, with its escapes decoded.
    Key(&'a str),
    /// A string, with its escapes decoded. Half of a surrogate pair is U+FFFD.
    String(&'a str),
    /// A number as it is written.
    Number(&'a str),
    /// `true` or `false`.
    Bool(bool),
    /// `null`.
    Null,
}

impl ValuePart {
    pub(super) fn of<'a>(&'a self, text: &'a str) -> JsonPart<'a> {
        match self {
            Self::Object => JsonPart::Object,
            Self::Array => JsonPart::Array,
            Self::End => JsonPart::End,
            Self::Key(content) => JsonPart::Key(content.of(text)),
            Self::String(content) => JsonPart::String(content.of(text)),
            Self::Number(digits) => JsonPart::Number(&text[digits.clone()]),
            Self::Literal(value) => value.map_or(JsonPart::Null, JsonPart::Bool),
        }
    }
}

impl JsonPart<'_> {
    /// The value that this part is or starts.
    pub(super) fn begun(self) -> Option<JsonValue> {
        Some(match self {
            Self::End | Self::Key(_) => return None,
            Self::Object => JsonValue::Object(Vec::new()),
            Self::Array => JsonValue::Array(Vec::new()),
            Self::String(content) => JsonValue::String(content.into()),
            Self::Number(digits) => JsonValue::Number(digits.into()),
            Self::Bool(value) => JsonValue::Bool(value),
            Self::Null => JsonValue::Null,
        })
    }
}

/// A JSON document whose slips, if it has any, have only one plausible reading. It is read in linear time, with no
/// grammar, model or search, and its text is the first result of [`Language::repair`](crate::Language::repair).
///
/// ```
/// use spackle::JsonReading;
///
/// let reading = JsonReading::new("{city: 'Oslo' rain: True,}").unwrap();
/// assert_eq!(reading.text(), r#"{"city": "Oslo", "rain": true}"#);
/// assert_eq!(reading.value().to_string(), r#"{"city":"Oslo","rain":true}"#);
/// assert!(reading.confidence() > 0.9 && !reading.is_cut());
/// assert!(JsonReading::new("[1, , 2]").is_none());
/// ```
pub struct JsonReading<'t> {
    text: &'t str,
    document: ReadDocument,
}

impl<'t> JsonReading<'t> {
    /// The reading of `text`, or `None` if it needs the search. So does a document in prose, and one that nests more
    /// deeply than [`limits::STREAM_NESTING`].
    pub fn new(text: &'t str) -> Option<Self> {
        let budget = &Budget::default();
        let attempts = Attempts { dialect: JsonDialect::Json, budget, wants_parts: true, may_place_brackets: true };
        let document = (text.len() <= limits::TEXT_BYTES).then(|| attempts.read(text, 0))??;
        Some(Self { text, document })
    }

    /// The parts of the value, from which a caller can build one of its own types.
    pub fn parts(&self) -> impl Iterator<Item = JsonPart<'_>> {
        self.document.parts.iter().map(|part| part.of(self.text))
    }

    /// The value.
    pub fn value(&self) -> JsonValue {
        let mut open: Vec<(&str, JsonValue)> = Vec::new();
        let mut next_key = "";
        for part in self.parts() {
            let finished = match part {
                JsonPart::Key(key) => {
                    next_key = key;
                    continue;
                }
                JsonPart::Object | JsonPart::Array => {
                    open.extend(part.begun().map(|holder| (next_key, holder)));
                    continue;
                }
                JsonPart::End => open.pop(),
                _ => part.begun().map(|value| (next_key, value)),
            };
            match (open.last_mut(), finished) {
                (Some((_, holder)), Some((key, value))) => holder.add(key, value),
                (None, Some((_, value))) => return value,
                (_, None) => break,
            }
        }
        JsonValue::Null
    }

    /// The valid text, with all else in it as it was.
    pub fn text(&self) -> Cow<'t, str> {
        if self.document.slips.is_empty() { self.text.into() } else { Edit::apply(self.text, &self.edits()).into() }
    }

    /// The sorted, disjoint edits that make [`text`](Self::text). Valid JSON has none.
    pub fn edits(&self) -> Vec<Edit> {
        merged_edits(&self.document.slips)
    }

    /// As [`Suggestion::confidence`](crate::Suggestion::confidence). It is 1 for valid JSON.
    pub fn confidence(&self) -> f64 {
        Confidence::new(joint_chance(&self.document.slips)).get()
    }

    /// Whether the text stopped early and was closed.
    pub fn is_cut(&self) -> bool {
        self.document.slips.iter().any(|slip| slip.blunder.ends_text())
    }
}

impl fmt::Debug for JsonReading<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("JsonReading").field(&self.text()).finish()
    }
}
