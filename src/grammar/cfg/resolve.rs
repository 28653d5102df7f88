//! Tells terminals from nonterminals and numbers both, in order of first appearance.

use super::Dialect;
use super::rules::{Name, Section};
use crate::grammar::{Grammar, Nonterminal, NonterminalInfo, Root, Rule, Symbol, Terminal, TerminalInfo};
use rustc_hash::{FxHashMap, FxHashSet};

/// `sections` is not empty, and nor is any of them.
pub(super) fn resolve(sections: &[Section<'_>], dialect: Dialect) -> Grammar {
    let (mut terminals, mut nonterminals, mut rules) = (Vec::new(), Vec::new(), Vec::new());
    let mut terminal_ids: FxHashMap<&str, Terminal> = FxHashMap::default();
    let mut seen = FxHashSet::default();
    let mut union: Vec<Vec<Root>> = Vec::new();
    for section in sections {
        let first = nonterminals.len() as u32;
        let mut defined: FxHashMap<&str, Nonterminal> = FxHashMap::default();
        for Name { text, span, .. } in section.rules.iter().map(|rule| &rule.head) {
            defined.entry(text).or_insert_with(|| {
                nonterminals.push(NonterminalInfo { name: text.to_string(), span: span.clone(), hidden: false });
                Nonterminal(nonterminals.len() as u32 - 1)
            });
        }
        for written in &section.rules {
            let mut conjuncts = Vec::new();
            for conjunct in &written.conjuncts {
                let symbols = conjunct.iter().map(|name| match defined.get(&*name.text) {
                    Some(&nonterminal) if !name.quoted => Symbol::Nonterminal(nonterminal),
                    _ => Symbol::Terminal(*terminal_ids.entry(&name.text).or_insert_with(|| {
                        terminals.push(TerminalInfo { name: name.text.to_string(), span: name.span.clone() });
                        Terminal(terminals.len() as u32 - 1)
                    })),
                });
                conjuncts.push(symbols.collect());
            }
            let rule = Rule { head: defined[&*written.head.text], conjuncts };
            if seen.insert(rule.clone()) {
                rules.push(rule);
            }
        }
        let root = match (defined.get("START"), dialect) {
            (Some(&start), _) => Root::Symbol(start),
            (None, Dialect::Cfg) => Root::Symbol(Nonterminal(first)),
            (None, Dialect::Tidy) => {
                joined((first..nonterminals.len() as u32).map(|id| Root::Symbol(Nonterminal(id))).collect(), Root::Any)
            }
        };
        match union.last_mut() {
            Some(intersection) if !section.united => intersection.push(root),
            _ => union.push(vec![root]),
        }
    }
    let root = joined(union.into_iter().map(|roots| joined(roots, Root::All)).collect(), Root::Any);
    Grammar { terminals, nonterminals, rules, root }
}

fn joined(mut roots: Vec<Root>, join: fn(Vec<Root>) -> Root) -> Root {
    if roots.len() == 1 { roots.remove(0) } else { join(roots) }
}
