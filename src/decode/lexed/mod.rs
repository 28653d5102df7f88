//! The reader for a grammar with a lexer.
//!
//! The lexer takes the longest match, which only later bytes show. So wherever a token could end, the reader forks: one
//! *thread* goes on in it, and another starts the next token under a `guard`, which dies with its thread if the longer
//! match comes after all. A thread is a `lexeme`, which is all that the lexer knows, in a `context`, which is all that
//! the parser knows.
//!
//! What a token of the model does to a lexeme does not depend on the parser. That is worked out once for the whole
//! vocabulary, as `tiers`, and a mask only has to ask the parser about the few ways in which the tokens differ.

mod contexts;
mod guards;
mod kinds;
mod lexemes;
mod moves;
mod notes;
mod profile;
mod reader;
mod spellings;
mod threads;
mod tiers;

pub(crate) use reader::LexedReader;
