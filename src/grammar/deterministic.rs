//! A cheap proof that a grammar is unambiguous: its SLR(1) table has no conflict.

use super::{Grammar, Lookahead, Root, Symbol, Terminal};
use crate::base::budget::{Budget, Stop};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// The items that the proof may look at before it gives up.
const EFFORT: usize = 2_000_000;

/// False says nothing.
pub(crate) fn is_deterministic(grammar: &Grammar, budget: &Budget) -> Result<bool, Stop> {
    let Root::Symbol(start) = grammar.root else { return Ok(false) };
    if grammar.rules.iter().any(|rule| rule.conjuncts.len() != 1) {
        return Ok(false);
    }
    let lookahead = Lookahead::new(grammar, budget)?;
    let mut rules_of = vec![Vec::new(); grammar.nonterminals.len()];
    grammar.rules.iter().enumerate().for_each(|(index, rule)| rules_of[rule.head.index()].push((index, 0)));
    // The rule past the last one derives the start symbol.
    let top = [Symbol::Nonterminal(start)];
    let body = |rule: usize| grammar.rules.get(rule).map_or(&top[..], |rule| &rule.conjuncts[0]);
    let (mut agenda, mut seen, mut effort) = (vec![vec![(grammar.rules.len(), 0)]], FxHashSet::default(), 0);
    while let Some(mut items) = agenda.pop() {
        budget.check()?;
        let (mut shifts, mut reductions) = (BTreeMap::<Symbol, Vec<_>>::new(), Vec::new());
        while let Some((rule, dot)) = items.pop() {
            effort += 1;
            let Some(&next) = body(rule).get(dot) else {
                reductions.push(grammar.rules.get(rule).map(|rule| rule.head));
                continue;
            };
            if let (Symbol::Nonterminal(symbol), false) = (next, shifts.contains_key(&next)) {
                items.extend(&rules_of[symbol.index()]);
            }
            shifts.entry(next).or_default().push((rule, dot + 1));
        }
        effort += reductions.len() * grammar.terminals.len() / 8;
        let has_conflict = |token: Option<Terminal>| {
            let reduces =
                reductions.iter().filter(|head| head.map_or(token.is_none(), |head| lookahead.follows(token, head)));
            reduces.count() + usize::from(token.is_some_and(|token| shifts.contains_key(&Symbol::Terminal(token)))) > 1
        };
        let mut tokens = (0..grammar.terminals.len() as u32).map(|id| Some(Terminal(id))).chain([None]);
        if effort > EFFORT || (!reductions.is_empty() && tokens.any(has_conflict)) {
            return Ok(false);
        }
        for mut kernel in shifts.into_values() {
            kernel.sort_unstable();
            if seen.insert(kernel.clone()) {
                agenda.push(kernel);
            }
        }
    }
    Ok(true)
}
