//! What a question returns. These types serialise to the objects of `--json` and `--batch`.

use serde::Serialize;
use std::ops::Range;

/// The outcome of one question about one input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The input is in the language as it stands, and has no holes.
    Valid,
    /// The input is not in the language. Only checking and parsing answer this.
    Invalid,
    /// There is at least one result.
    Found,
    /// There is no result. That is a proof only when the answer is exhaustive.
    None,
}

/// The replacement of one range of the input.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Edit {
    /// The UTF-8 offset of the first byte replaced.
    pub start: usize,
    /// The offset after the last byte replaced; `start` for an insertion.
    pub end: usize,
    /// What stands there instead; empty for a deletion.
    pub text: String,
    /// Whether `text` holds an invented name or literal, for which the author must supply the real one.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub placeholder: bool,
}

impl Edit {
    pub(crate) fn new(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { start: range.start, end: range.end, text: text.into(), placeholder: false }
    }

    /// `text` with sorted, disjoint `edits` applied.
    pub(crate) fn apply(text: &str, edits: &[Edit]) -> String {
        let mut patched = String::with_capacity(text.len() + 16);
        let mut position = 0;
        for edit in edits {
            patched.push_str(&text[position..edit.start]);
            patched.push_str(&edit.text);
            position = edit.end;
        }
        patched.push_str(&text[position..]);
        patched
    }
}

/// One completion or repair of the whole input.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Suggestion {
    /// The valid text.
    pub text: String,
    /// Its token Levenshtein distance from the input. Filling a hole is free.
    pub distance: u32,
    /// Sorted, disjoint edits that turn the input into `text`.
    pub edits: Vec<Edit>,
}

impl Suggestion {
    pub(crate) fn new(input: &str, edits: Vec<Edit>, distance: u32) -> Self {
        Self { text: Edit::apply(input, &edits), distance, edits }
    }

    /// Whether any edit holds an invented name or literal.
    pub fn has_placeholder(&self) -> bool {
        self.edits.iter().any(|edit| edit.placeholder)
    }
}

/// One way to mend one [`SyntaxError`], leaving the input's other errors alone.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Fix {
    /// The number of token edits.
    pub distance: u32,
    /// Sorted, disjoint edits of the input.
    pub edits: Vec<Edit>,
}

/// One place where the input leaves the language.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SyntaxError {
    /// The UTF-8 offset of the token at which the error shows.
    pub start: usize,
    /// The offset after that token; `start` at the end of the input.
    pub end: usize,
    /// The line of `start`, from 1.
    pub line: usize,
    /// The column of `start` in characters, from 1.
    pub column: usize,
    /// What is wrong, in a few words.
    pub message: String,
    /// The tokens that could stand here.
    pub expected: Vec<String>,
    /// The fixes of this error alone, best first. Empty when checking, and where the search found none.
    pub fixes: Vec<Fix>,
}

/// Everything known about one input after one question.
///
/// ```
/// use spackle::{Language, Options, Status};
///
/// let answer = Language::builtin("json")?.repair("[1 2]", &Options::new())?;
/// assert_eq!((answer.status, answer.errors[0].column), (Status::Found, 4));
/// let (best, edit) = (&answer.results[0], &answer.errors[0].fixes[0].edits[0]);
/// assert_eq!((best.text.as_str(), best.distance, best.has_placeholder()), ("[1, 2]", 1, false));
/// assert_eq!((edit.start, edit.end, edit.text.as_str()), (2, 2, ","));
/// # Ok::<(), spackle::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The outcome.
    pub status: Status,
    /// True only when `results` is proved to be the whole answer.
    pub exhaustive: bool,
    /// Distinct valid texts, best first.
    pub results: Vec<Suggestion>,
    /// The input's errors, in order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<SyntaxError>,
    /// When holes cannot be filled: the byte ranges of a minimal set of the given tokens that already rules it out.
    /// An empty set means that the language has no sentence of this length.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conflict: Option<Vec<Range<usize>>>,
    /// Remarks for a person, such as the name of the limit that was reached.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// Whether a deadline, a cancellation or a size limit ended the search early.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub stopped: bool,
}

impl Answer {
    pub(crate) fn new(status: Status, exhaustive: bool) -> Self {
        let (results, errors, notes) = (Vec::new(), Vec::new(), Vec::new());
        Self { status, exhaustive, results, errors, conflict: None, notes, stopped: false }
    }

    /// Records that the search ended early.
    pub(crate) fn stop(&mut self, stop: &crate::budget::Stop) {
        (self.stopped, self.exhaustive) = (true, false);
        self.notes.push(stop.to_string());
    }
}
