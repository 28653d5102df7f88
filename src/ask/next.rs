//! What can be typed at a caret.

use crate::{Error, Result};
use serde::Serialize;

/// How a text stands with a caret in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum NextState {
    /// It is a sentence as it stands.
    Finished,
    /// It is not, and some text at the caret makes it one.
    Open,
    /// It is proved that no text at the caret does.
    Dead,
    /// No such text was found, and none is ruled out.
    Unknown,
}

/// The tokens that can stand at a caret.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Next {
    /// Their names, in the grammar's order. Each is known to lead to a sentence.
    pub tokens: Vec<String>,
    /// True only when it is proved that no other token does.
    pub exhaustive: bool,
    /// Whether the text is finished, or can be.
    pub state: NextState,
    /// What can finish a half-typed token at the caret: `ue` after `[tr`.
    pub endings: Vec<String>,
    /// Those of `tokens` that are keywords elsewhere and only names here, as `match` is after `os.` in Python.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub soft_keywords: Vec<String>,
    /// Remarks for a person, such as the tokens that were left undecided.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// Whether a deadline, a cancellation or a size limit ended the search early.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub stopped: bool,
}

impl Next {
    /// `tokens`, with nothing proved.
    pub(crate) fn unproved(tokens: Vec<String>, notes: Vec<String>, stopped: bool) -> Self {
        let (endings, soft_keywords) = Default::default();
        Self { tokens, exhaustive: false, state: NextState::Unknown, endings, soft_keywords, notes, stopped }
    }
}

pub(crate) fn check_caret(text: &str, caret: usize) -> Result<()> {
    if !text.is_char_boundary(caret) {
        return Err(Error::Usage(format!("the caret at byte {caret} is outside the text or inside a character")));
    }
    Ok(())
}
