//! Takes `EOF` out of a grammar. It matches no text, may match many times, and no token can follow it.
//!
//! Each nonterminal keeps its strings without `EOF`. One that can hold `EOF` gets a twin of the same name for the rest,
//! which is used only where nothing has to follow.

use crate::grammar::{Dependencies, Grammar, Nonterminal, NonterminalInfo, Root, Rule, Symbol, Terminal};

/// Which nonterminals derive a string of the terminals that `is_allowed`.
fn deriving(grammar: &Grammar, is_allowed: impl Fn(Terminal) -> bool) -> Vec<bool> {
    let is_usable = |rule: &&Rule| {
        rule.conjuncts[0].iter().all(|&symbol| !matches!(symbol, Symbol::Terminal(token) if !is_allowed(token)))
    };
    let rules = grammar.rules.iter().filter(is_usable).map(|rule| (rule.head.index(), children(rule)));
    Dependencies::new(grammar.nonterminals.len(), rules).derivable()
}

fn children(rule: &Rule) -> impl Iterator<Item = usize> {
    rule.conjuncts[0]
        .iter()
        .filter_map(|symbol| if let Symbol::Nonterminal(child) = symbol { Some(child.index()) } else { None })
}

/// The nonterminals that can be reached from `seeds` by `edges`.
fn reached(size: usize, seeds: Vec<usize>, edges: impl Iterator<Item = (usize, usize)>) -> Vec<bool> {
    let rules = seeds.into_iter().map(|seed| (seed, None)).chain(edges.map(|(from, to)| (to, Some(from))));
    Dependencies::new(size, rules).derivable()
}

/// Removes `eof`, the first terminal, from `grammar`. The other terminals move down by one.
pub(super) fn remove_eof(grammar: &mut Grammar) {
    let eof = Symbol::Terminal(Terminal(0));
    let count = grammar.nonterminals.len();
    let vanishes = deriving(grammar, |token| token.0 == 0);
    let has_plain_string = deriving(grammar, |token| token.0 != 0);
    let seeds = grammar.rules.iter().filter(|rule| rule.conjuncts[0].contains(&eof)).map(|rule| rule.head.index());
    let upward = grammar.rules.iter().flat_map(|rule| children(rule).map(|child| (child, rule.head.index())));
    let holds_eof = reached(count, seeds.collect(), upward);
    let mut twins = vec![None; count];
    for index in (0..count).filter(|&index| holds_eof[index]) {
        twins[index] = Some(Nonterminal(grammar.nonterminals.len() as u32));
        grammar.nonterminals.push(grammar.nonterminals[index].clone());
    }
    let mut endings = Vec::new();
    for rule in &grammar.rules {
        let Some(head) = twins[rule.head.index()] else { continue };
        let body = &rule.conjuncts[0];
        // The first `EOF` lies in the symbol at `index`, and all after that must vanish.
        for (index, &symbol) in body.iter().enumerate().rev() {
            let (last, may_vanish) = match symbol {
                Symbol::Nonterminal(child) => (twins[child.index()].map(Symbol::Nonterminal), vanishes[child.index()]),
                Symbol::Terminal(_) => (None, symbol == eof),
            };
            if last.is_some() || symbol == eof {
                endings.push(Rule { head, conjuncts: vec![body[..index].iter().copied().chain(last).collect()] });
            }
            if !may_vanish {
                break;
            }
        }
    }
    let mut seen = rustc_hash::FxHashSet::default();
    endings.retain(|rule| seen.insert(rule.clone()));
    grammar.rules.extend(endings);
    grammar.rules.retain(|rule| !rule.conjuncts[0].contains(&eof));
    if let Root::Symbol(start) = grammar.root
        && let Some(twin) = twins[start.index()]
    {
        grammar.root =
            Root::Symbol(if has_plain_string[start.index()] { either(grammar, [start, twin]) } else { twin });
    }
    hide_idle_twins(grammar, &twins);
    grammar.terminals.remove(0);
    for symbol in grammar.rules.iter_mut().flat_map(|rule| &mut rule.conjuncts[0]) {
        if let Symbol::Terminal(token) = symbol {
            token.0 -= 1;
        }
    }
}

fn either(grammar: &mut Grammar, ways: [Nonterminal; 2]) -> Nonterminal {
    let head = Nonterminal(grammar.nonterminals.len() as u32);
    grammar.nonterminals.push(NonterminalInfo { hidden: true, ..grammar.nonterminals[ways[0].index()].clone() });
    grammar.rules.extend(ways.map(|way| Rule { head, conjuncts: vec![vec![Symbol::Nonterminal(way)]] }));
    head
}

/// Hides one of a pair where it is in no sentence, so that lint finds no fault that the author did not make.
fn hide_idle_twins(grammar: &mut Grammar, twins: &[Option<Nonterminal>]) {
    let is_productive = deriving(grammar, |_| true);
    let downward = grammar.rules.iter().flat_map(|rule| children(rule).map(|child| (rule.head.index(), child)));
    let roots = grammar.root.symbols().into_iter().map(Nonterminal::index).collect();
    let is_reached = reached(grammar.nonterminals.len(), roots, downward);
    let worth = |index: usize| (is_productive[index], is_reached[index]);
    for (plain, twin) in twins.iter().enumerate().filter_map(|(plain, twin)| Some((plain, (*twin)?.index()))) {
        let idler = if worth(twin) > worth(plain) { plain } else { twin };
        grammar.nonterminals[idler].hidden |= worth(idler) != (true, true);
    }
}
