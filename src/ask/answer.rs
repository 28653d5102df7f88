//! What a question returns. These types serialise to the objects of `--json` and `--batch`.

use crate::{Suggestion, SyntaxError};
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

/// Whether some text fits the gaps and holes of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Viability {
    /// One was found.
    Viable,
    /// It is proved that none does.
    Dead,
    /// None was found, and none is ruled out.
    Unknown,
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
    /// Why the input is not in this language at all, if it seems not to be: it is empty, has the signs of another
    /// language, or has too many errors for its length. Any result is then an invention. See [`Options::force`].
    ///
    /// [`Options::force`]: crate::Options::force
    #[serde(skip_serializing_if = "Option::is_none")]
    pub foreign: Option<String>,
    /// Whether a deadline, a cancellation or a size limit ended the search early.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub stopped: bool,
    /// Whether the text, which is JSON, stopped early and was closed. Whatever was to come is missing from the results.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub cut: bool,
}

impl Answer {
    pub(crate) fn new(status: Status, exhaustive: bool) -> Self {
        let (results, errors, notes) = (Vec::new(), Vec::new(), Vec::new());
        Self { status, exhaustive, results, errors, conflict: None, notes, foreign: None, stopped: false, cut: false }
    }

    /// The answer of a question that was stopped before it knew anything.
    pub(crate) fn stopped_by(stop: &crate::base::budget::Stop) -> Self {
        let mut answer = Self::new(Status::None, false);
        answer.stop(stop);
        answer
    }

    /// What this answer to a completion or a check shows.
    pub(crate) fn viability(&self) -> Viability {
        match self.status {
            Status::Valid | Status::Found => Viability::Viable,
            Status::Invalid | Status::None if self.exhaustive => Viability::Dead,
            Status::Invalid | Status::None => Viability::Unknown,
        }
    }

    /// Adds warnings about the options. They follow remarks on the text, and the name of a limit stays last.
    pub(crate) fn warned(mut self, warnings: Vec<String>) -> Self {
        let place = self.notes.len().saturating_sub(usize::from(self.stopped));
        self.notes.splice(place..place, warnings);
        self
    }

    /// Records that the search ended early.
    pub(crate) fn stop(&mut self, stop: &crate::base::budget::Stop) {
        (self.stopped, self.exhaustive) = (true, false);
        self.notes.push(stop.to_string());
    }
}

/// The errors that a check of a text with a lexer looks for before it stops.
pub(crate) const CHECKED_ERRORS: usize = 100;
