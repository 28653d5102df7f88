//! Masks of tokens, which hold a language model to a language.
//!
//! A `reader` is a language as an automaton over bytes that can also say which tokens of a `vocabulary` it takes. There
//! is one for a grammar with a lexer, for one without, for a JSON Schema, and for a combination. It knows nothing of
//! what must follow. That is the `goal`, which narrows its masks for a suffix and for a budget, and finds closings.

mod bits;
mod bounds;
mod bridges;
mod decoder;
mod goal;
mod index;
mod joint;
mod lexed;
#[cfg(feature = "schema")]
mod members;
mod options;
mod reader;
mod referee;
#[cfg(feature = "schema")]
mod schema;
mod shelter;
mod store;
mod tables;
#[cfg(feature = "tokenizer")]
mod tokenizer;
mod trie;
mod vocabulary;
mod words;

pub use decoder::Decoder;
pub(crate) use joint::JointReader;
pub(crate) use lexed::LexedReader;
pub use options::DecoderOptions;
pub(crate) use reader::ByteReader;
pub(crate) use referee::{Referee, Ruling};
#[cfg(feature = "schema")]
pub(crate) use schema::ConformingReader;
#[cfg(feature = "tokenizer")]
pub use tokenizer::EndToken;
pub use vocabulary::Vocabulary;
pub(crate) use words::WordReader;
