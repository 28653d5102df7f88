//! Alignments of one list of tokens with another.

use crate::grammar::Terminal;

/// One step of an alignment. Each but `Insert` passes one slot of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AlignStep {
    /// A given token stays.
    Keep,
    /// A hole takes a token.
    Fill(Terminal),
    Replace(Terminal),
    Insert(Terminal),
    /// A token or hole goes; an optional hole for free.
    Delete,
}
