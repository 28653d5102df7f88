//! The texts of tokens: their hashes, and how near two words are.

use super::model::feature;
use super::tuning::TUNING;

/// A hash of the text of a token. Stored models depend on it.
pub(crate) type Spelling = u32;

pub(crate) fn spelling(text: &str) -> Spelling {
    text.bytes().take(TUNING.longest_word).fold(1, |hash, byte| feature(hash, [byte.into()]))
}

/// The number of slips of the finger that turn `meant` into `typed`, if it is small for a word of that length.
pub(crate) fn misspelling(typed: &str, meant: &str) -> Option<usize> {
    let allowed = if meant.len() >= TUNING.long_word { 2 } else { 1 };
    if typed.len().abs_diff(meant.len()) > allowed {
        return None;
    }
    // Most words share too few letters to be worth the comparison: one slip adds or removes at most two.
    let letters = |word: &str| word.bytes().fold(0u64, |set, byte| set | 1 << (byte.to_ascii_lowercase() % 64));
    if typed.is_ascii() && meant.is_ascii() && (letters(typed) ^ letters(meant)).count_ones() as usize > 2 * allowed {
        return None;
    }
    let slips = strsim::osa_distance(&typed.to_lowercase(), &meant.to_lowercase());
    (slips <= allowed).then_some(slips)
}
