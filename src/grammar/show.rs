//! The normal form, written out.

use super::{Body, Grammar, Nonterminal, Normal, Root};
use rustc_hash::FxHashSet;
use serde::Serialize;
use std::fmt;

/// A grammar as the engines see it. It displays in the `.cfg` notation; a complement, which that notation lacks, is
/// given in a comment.
///
/// Each alternative is one terminal, one nonterminal, two nonterminals, or the conjunction of two.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NormalForm {
    /// The number of terminals.
    pub terminals: usize,
    /// The number of nonterminals, helpers included.
    pub nonterminals: usize,
    /// The number of alternatives.
    pub rules: usize,
    text: String,
}

impl fmt::Display for NormalForm {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

/// A terminal as the `.cfg` notation writes it.
fn written(terminal: &str, is_taken: bool) -> String {
    if is_taken || !super::cfg::is_plain(terminal) { format!("`{terminal}`") } else { terminal.into() }
}

impl Normal {
    /// A distinct name for each symbol: the author's where there is one.
    pub fn names(&self, grammar: &Grammar) -> Vec<String> {
        let mut taken: FxHashSet<String> = FxHashSet::from_iter(["START".into()]);
        let mut name = |symbol: Nonterminal| {
            let own = self.origins[symbol.index()].map(|origin| &grammar.nonterminals[origin.index()].name);
            let name = own.filter(|name| !name.is_empty() && !taken.contains(*name)).cloned();
            let mut name = name.unwrap_or_else(|| format!("{}.{}", own.map_or("N", String::as_str), symbol.0));
            while !taken.insert(name.clone()) {
                name.push('\'');
            }
            name
        };
        self.symbols().map(&mut name).collect()
    }

    pub fn show(&self, grammar: &Grammar) -> NormalForm {
        let names = self.names(grammar);
        let taken: FxHashSet<&str> = names.iter().map(String::as_str).chain(["START"]).collect();
        let name = |symbol: Nonterminal| &names[symbol.index()];
        let empty = if self.accepts_empty { " | ε" } else { "" };
        let mut lines = vec![match self.root {
            Root::Symbol(start) if self.rules.iter().any(|rule| rule.0 == start) => {
                format!("START -> {}{empty}", name(start))
            }
            Root::Symbol(_) => format!("START -> START{empty}"),
            _ => format!("# START -> {}{empty}", formula(&self.root, &names)),
        }];
        for rules in self.rules.chunk_by(|a, b| a.0 == b.0).rev() {
            let bodies = rules.iter().map(|rule| match rule.1 {
                Body::Token(token) => {
                    let text = &grammar.terminals[token.index()].name;
                    written(text, taken.contains(&**text))
                }
                Body::Unit(only) => name(only).clone(),
                Body::Pair(left, right) => format!("{} {}", name(left), name(right)),
                Body::Both(first, second) => format!("{} &&& {}", name(first), name(second)),
            });
            lines.push(format!("{} -> {}", name(rules[0].0), bodies.collect::<Vec<_>>().join(" | ")));
        }
        let terminals = self.heads.iter().filter(|heads| !heads.is_empty()).count();
        NormalForm { terminals, nonterminals: self.len(), rules: self.rules.len(), text: lines.join("\n") }
    }
}

fn formula(root: &Root, names: &[String]) -> String {
    let joined = |parts: &[Root], by| {
        format!("( {} )", parts.iter().map(|part| formula(part, names)).collect::<Vec<_>>().join(by))
    };
    match root {
        Root::Symbol(symbol) => names[symbol.index()].clone(),
        Root::All(parts) => joined(parts, " and "),
        Root::Any(parts) => joined(parts, " or "),
        Root::Not(inner) => format!("not {}", formula(inner, names)),
    }
}
