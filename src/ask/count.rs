//! The number of a question's results.

use num_bigint::BigUint;
use std::fmt;

/// A number of distinct strings.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Count {
    /// The number itself.
    Exact(BigUint),
    /// A bound. Either the strings were past [`limits::AUTOMATON_SIZE`](crate::limits::AUTOMATON_SIZE) and their derivations were counted, or the
    /// language has a schema or combines different lexers, and the strings of its grammars were.
    AtMost(BigUint),
    /// The number of sequences of tokens, in a language with a lexer where that is not the number of texts: a token
    /// such as a name has many texts, or a gap could end inside a token, or one token change how others are read.
    Sequences(BigUint),
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(count) => write!(out, "{count}"),
            Self::Sequences(count) => write!(out, "{count} (sequences of tokens)"),
            Self::AtMost(count) => write!(out, "at most {count}"),
        }
    }
}
