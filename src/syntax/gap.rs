//! The white space between two tokens.

use super::lex::{Tabs, is_break};
use std::cmp::Ordering;

/// What stands between two tokens. A line break is told apart by the next line's indentation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gap {
    None,
    Space,
    Deeper,
    Level,
    Shallower,
}

impl Gap {
    pub fn is_break(self) -> bool {
        !matches!(self, Self::None | Self::Space)
    }
}

/// What stands in `text[from..to]`, between two tokens.
pub(crate) fn gap(text: &str, from: usize, to: usize) -> Gap {
    if from >= to {
        return Gap::None;
    }
    if !text.as_bytes()[from..to].iter().any(|&byte| is_break(byte.into())) {
        return Gap::Space;
    }
    match Tabs::USUAL.at(text, to).width.cmp(&Tabs::USUAL.at(text, from).width) {
        Ordering::Greater => Gap::Deeper,
        Ordering::Equal => Gap::Level,
        Ordering::Less => Gap::Shallower,
    }
}
