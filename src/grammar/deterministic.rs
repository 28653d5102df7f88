//! A cheap proof that a grammar is unambiguous: its LALR(1) table has no conflict.

use super::{Grammar, Lookahead, Nonterminal, Root, Symbol, Terminal};
use crate::base::budget::{Budget, Stop};
use bitvec::prelude::*;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The words of lookahead that the proof may look at before it gives up.
const EFFORT: usize = 4_000_000;

/// A rule, and how much of it has been read.
type Dotted = (usize, usize);

/// The items of a state, each with the tokens that may follow its rule. The last bit is the end of the input.
type Followed = BTreeMap<Dotted, BitVec>;

struct Prover<'a> {
    grammar: &'a Grammar,
    /// The body of the rule past the last one, which derives the start symbol.
    top: [Symbol; 1],
    rules_of: Vec<Vec<usize>>,
    nullable: Vec<bool>,
    firsts: Vec<BitVec>,
}

/// Adds `more` to `set`, and says whether that grew.
fn absorb(set: &mut BitVec, more: &BitVec) -> bool {
    let before = set.count_ones();
    *set |= more;
    set.count_ones() > before
}

impl Prover<'_> {
    fn rest(&self, (rule, dot): Dotted) -> &[Symbol] {
        &self.grammar.rules.get(rule).map_or(&self.top[..], |rule| &rule.conjuncts[0])[dot..]
    }

    fn no_tokens(&self) -> BitVec {
        bitvec![0; self.grammar.terminals.len() + 1]
    }

    /// The tokens that can start `symbols` when one of `after` follows them.
    fn first(&self, symbols: &[Symbol], after: &BitVec) -> BitVec {
        let mut tokens = self.no_tokens();
        for symbol in symbols {
            match *symbol {
                Symbol::Terminal(token) => tokens.set(token.index(), true),
                Symbol::Nonterminal(inner) => tokens |= &self.firsts[inner.index()],
            }
            if !matches!(symbol, Symbol::Nonterminal(inner) if self.nullable[inner.index()]) {
                return tokens;
            }
        }
        tokens | after
    }

    /// `items` with all that they predict, and the number of steps that this took.
    fn closure(&self, mut items: Followed) -> (Followed, usize) {
        let mut agenda: Vec<Dotted> = items.keys().copied().collect();
        let mut steps = 0;
        while let Some(item) = agenda.pop() {
            steps += 1;
            let [Symbol::Nonterminal(predicted), after @ ..] = self.rest(item) else { continue };
            let followers = self.first(after, &items[&item]);
            for &rule in &self.rules_of[predicted.index()] {
                steps += 1;
                if absorb(items.entry((rule, 0)).or_insert_with(|| self.no_tokens()), &followers) {
                    agenda.push((rule, 0));
                }
            }
        }
        (items, steps)
    }

    /// The items after each symbol, unless some token allows two actions.
    fn successors(&self, items: Followed) -> Option<BTreeMap<Symbol, Followed>> {
        let mut shifts = BTreeMap::<Symbol, Followed>::new();
        let mut reduced = self.no_tokens();
        for (item, followers) in items {
            match self.rest(item).first() {
                Some(&next) => _ = shifts.entry(next).or_default().insert((item.0, item.1 + 1), followers),
                None if followers.iter_ones().any(|token| reduced[token]) => return None,
                None => reduced |= followers,
            }
        }
        let is_reduced = |symbol: &Symbol| matches!(symbol, Symbol::Terminal(token) if reduced[token.index()]);
        (!shifts.keys().any(is_reduced)).then_some(shifts)
    }
}

/// False says nothing.
pub(crate) fn is_deterministic(grammar: &Grammar, budget: &Budget) -> Result<bool, Stop> {
    let Root::Symbol(start) = grammar.root else { return Ok(false) };
    let (symbols, terminals) = (grammar.nonterminals.len(), grammar.terminals.len());
    if grammar.rules.iter().any(|rule| rule.conjuncts.len() != 1) || symbols * terminals > EFFORT {
        return Ok(false);
    }
    let lookahead = Lookahead::new(grammar, budget)?;
    let first = |symbol| {
        let starts = (0..terminals as u32).map(|token| lookahead.starts(Some(Terminal(token)), Nonterminal(symbol)));
        starts.chain([false]).collect()
    };
    let firsts = (0..symbols as u32).map(first).collect();
    let mut rules_of = vec![Vec::new(); symbols];
    grammar.rules.iter().enumerate().for_each(|(index, rule)| rules_of[rule.head.index()].push(index));
    let prover = Prover { grammar, top: [Symbol::Nonterminal(start)], rules_of, nullable: lookahead.nullable, firsts };

    let mut end = prover.no_tokens();
    end.set(terminals, true);
    // States with the same items are one. A state is looked at again whenever its lookahead grows.
    let mut states = vec![Followed::from([((grammar.rules.len(), 0), end)])];
    let mut numbers: FxHashMap<Vec<Dotted>, usize> = FxHashMap::default();
    let mut agenda = std::collections::BTreeSet::from([0]);
    let mut effort = 0;
    while let Some(state) = agenda.pop_first() {
        budget.check()?;
        let (items, steps) = prover.closure(states[state].clone());
        effort += steps * (terminals / 64 + 1);
        let Some(successors) = prover.successors(items).filter(|_| effort <= EFFORT) else { return Ok(false) };
        for kernel in successors.into_values() {
            let number = *numbers.entry(kernel.keys().copied().collect()).or_insert(states.len());
            if number == states.len() {
                states.push(kernel);
                agenda.insert(number);
                continue;
            }
            for (known, followers) in states[number].values_mut().zip(kernel.values()) {
                if absorb(known, followers) {
                    agenda.insert(number);
                }
            }
        }
    }
    Ok(true)
}
