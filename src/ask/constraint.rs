//! Conditions on results besides the grammar.

use crate::Error;
use std::ops::RangeInclusive;

/// A condition on results besides the grammar. Holes are numbered from 0, left to right.
///
/// A repair never deletes a hole that a constraint names.
///
/// ```
/// use spackle::{Constraint, Language, Options};
///
/// let language = Language::from_cfg("S -> X X X    X -> a | b | c")?;
/// let options = Options::new()
///     .constraint(Constraint::forbid(0, ["a"]))
///     .constraint(Constraint::equal(0, 2))
///     .constraint(Constraint::count("b", 1..=1));
/// assert_eq!(language.complete("_ _ _", &options)?.results[0].text, "c b c");
/// # Ok::<(), spackle::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint(pub(crate) Condition);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    Hole { hole: usize, tokens: Vec<String>, allowed: bool },
    Equal(usize, usize),
    Count(String, RangeInclusive<usize>),
}

impl Constraint {
    /// The hole takes one of `tokens`.
    pub fn allow(hole: usize, tokens: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(Condition::Hole { hole, tokens: tokens.into_iter().map(Into::into).collect(), allowed: true })
    }

    /// The hole takes none of `tokens`.
    pub fn forbid(hole: usize, tokens: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(Condition::Hole { hole, tokens: tokens.into_iter().map(Into::into).collect(), allowed: false })
    }

    /// Two holes take the same token, so neither stays empty.
    pub fn equal(first: usize, second: usize) -> Self {
        Self(Condition::Equal(first, second))
    }

    /// A result holds `token` a number of times within `times`.
    pub fn count(token: impl Into<String>, times: RangeInclusive<usize>) -> Self {
        Self(Condition::Count(token.into(), times))
    }
}

pub(crate) fn no_such_token(name: &str, language: &str) -> Error {
    Error::Usage(format!("`{name}` is not a token of {language}"))
}

pub(crate) fn no_such_hole(number: usize, holes: usize) -> Error {
    Error::Usage(format!("a constraint names hole {number}, but the input has {holes}"))
}
