//! The trees of an input.

use super::Status;
use crate::{SyntaxError, Tree};
use serde::Serialize;

/// The structure of one input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Parse {
    /// Valid or invalid; [`Status::None`] if the parser was stopped before it knew.
    pub status: Status,
    /// Whether `trees` is proved to hold every tree.
    pub exhaustive: bool,
    /// The trees of a valid input, in the grammar as its author wrote it.
    pub trees: Vec<Tree>,
    /// For an invalid input: disjoint runs of tokens that some nonterminal derives, chosen longest first.
    pub fragments: Vec<Tree>,
    /// What [`Language::check`](crate::Language::check) says of an invalid input.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<SyntaxError>,
    /// Remarks for a person, such as the name of the limit that was reached.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// Whether a deadline, a cancellation or a size limit ended the work early.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub stopped: bool,
}

impl Parse {
    pub(crate) fn new(status: Status) -> Self {
        let (trees, fragments, errors, notes) = Default::default();
        Self { status, exhaustive: false, trees, fragments, errors, notes, stopped: false }
    }
}
