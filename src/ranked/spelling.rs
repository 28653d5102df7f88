//! The texts of tokens as numbers.

use super::model::feature;
use super::tuning::TUNING;

/// A hash of the text of a token. Stored models depend on it.
pub(crate) type Spelling = u32;

pub(crate) fn spelling(text: &str) -> Spelling {
    text.bytes().take(TUNING.longest_word).fold(1, |hash, byte| feature(hash, [byte.into()]))
}
