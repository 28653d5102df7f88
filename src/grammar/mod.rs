//! Grammars: the rules as their author wrote them, the notations, the normal form and its analyses.

mod analysis;
pub(crate) mod antlr;
pub(crate) mod cfg;
mod combine;
mod derive;
mod deterministic;
pub(crate) mod ebnf;
pub(crate) mod lexis;
mod lint;
mod lookahead;
mod normal;
mod normalize;
mod notation;
mod operators;
mod rules;
mod show;

pub(crate) use analysis::{Alphabet, Bigrams, UNBOUNDED};
pub use cfg::Sample;
pub(crate) use derive::Dependencies;
pub(crate) use deterministic::is_deterministic;
pub(crate) use lint::lint;
pub(crate) use lookahead::Lookahead;
pub use notation::Notation;
pub use show::NormalForm;

pub(crate) use normal::{Body, Normal};
pub(crate) use normalize::{normalize, normalize_keeping};
pub(crate) use rules::{Grammar, Nonterminal, NonterminalInfo, Root, Rule, Symbol, Terminal, TerminalInfo};
