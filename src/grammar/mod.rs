//! Grammars: the rules as their author wrote them, the notations, the normal form and its analyses.

mod rules;

pub(crate) use rules::{Grammar, Nonterminal, NonterminalInfo, Root, Rule, Symbol, Terminal, TerminalInfo};
