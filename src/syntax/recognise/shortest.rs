//! The cheapest run of terminals that finishes a sentence from a state: the repair of a text that is cut off.

use super::Items;
use super::automaton::{Automaton, EarleySet};
use crate::base::budget::Budget;
use crate::grammar::Dependencies;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

/// Dearer than any ending worth offering.
const NEVER: u32 = 1 << 28;

/// For each symbol, the cost of its cheapest string and the rule that gives it.
pub(crate) struct Cheapest(Vec<(u32, u32)>);

impl Cheapest {
    /// `cost` is at least 1 for each terminal, or `None` for one that is never inserted.
    pub fn new(items: &Items, cost: impl Fn(u16) -> Option<u32>) -> Self {
        // Terminals and the end marker are rules without children. The order of the rules settles ties.
        let mut rules: Vec<(usize, Option<u32>)> = (0..=items.end as usize).map(|terminal| (terminal, None)).collect();
        for (head, firsts) in items.rules.iter().enumerate().rev() {
            rules.extend(firsts.iter().map(|&first| (head, Some(first))));
        }
        let children =
            |first: Option<u32>| first.into_iter().flat_map(|dot| items.rest(dot)).map(|child| child as usize);
        let graph = Dependencies::new(items.rules.len(), rules.iter().map(|&(head, first)| (head, children(first))));
        let leaf = |rule: usize| if rule < items.end as usize { cost(rule as u16) } else { Some(0) };
        let cheapest = graph.cheapest(leaf, |_, first, second| first.saturating_add(second), &Budget::default());
        let entries = cheapest.expect("there is no deadline").into_iter().map(|way| match way {
            Some(way) if way.cost < NEVER => (way.cost, rules[way.rule as usize].1.unwrap_or(0)),
            _ => (NEVER, 0),
        });
        Self(entries.collect())
    }

    /// The cost of the cheapest string of `symbol`, if it has one.
    pub fn cost(&self, symbol: u32) -> Option<u32> {
        Some(self.0[symbol as usize].0).filter(|&cost| cost < NEVER)
    }

    /// That of the symbols from `dot` to the end of its rule.
    pub fn rest(&self, items: &Items, dot: u32) -> u32 {
        items.rest(dot).fold(0, |total, symbol| NEVER.min(total + self.0[symbol as usize].0))
    }

    /// The terminals that lead from `from` to the end most cheaply. Dijkstra's search, where a move finishes one item.
    pub fn ending(&self, automaton: &mut Automaton, from: EarleySet) -> Option<Vec<u16>> {
        // The entries name states by their order of discovery, so that ties do not depend on what is cached.
        let mut found = vec![(from, 0usize, 0u32)];
        let mut best = FxHashMap::default();
        let mut heap = BinaryHeap::from([Reverse((0u32, 0usize))]);
        while let Some(Reverse((cost, mut index))) = heap.pop() {
            let set = found[index].0;
            if set == EarleySet::DEAD {
                let mut symbols = Vec::new();
                while index != 0 {
                    let first = symbols.len();
                    symbols.extend(automaton.items().rest(found[index].2));
                    symbols[first..].reverse();
                    index = found[index].1;
                }
                return Some(self.spell(automaton.items(), symbols));
            }
            let mut dots: Vec<(u32, EarleySet)> = automaton.dots(set).collect();
            dots.sort_by_key(|&(dot, _)| dot);
            for (dot, origin) in dots {
                let total = cost.saturating_add(self.rest(automaton.items(), dot));
                // Only the goal has the dead state as its origin.
                let next = automaton.step(origin, automaton.items().dots[dot as usize].head);
                if total < *best.get(&next).unwrap_or(&NEVER) {
                    best.insert(next, total);
                    heap.push(Reverse((total, found.len())));
                    found.push((next, index, dot));
                }
            }
        }
        None
    }

    /// The terminals of `stack`, whose last symbol comes first.
    pub fn spell(&self, items: &Items, mut stack: Vec<u32>) -> Vec<u16> {
        let mut terminals = Vec::new();
        while let Some(symbol) = stack.pop() {
            if symbol < items.end {
                terminals.push(symbol as u16);
            } else if self.0[symbol as usize].0 > 0 {
                let first = stack.len();
                stack.extend(items.rest(self.0[symbol as usize].1));
                stack[first..].reverse();
            }
        }
        terminals
    }
}

/// The cheapest endings of the states of one automaton. An ending is also that of each state on its way.
#[derive(Default)]
pub(crate) struct Endings(FxHashMap<EarleySet, Option<EndingFrom>>);

/// An ending from its terminal with the index `first` on.
struct EndingFrom {
    terminals: Arc<[u16]>,
    first: usize,
    cost: u32,
}

impl Endings {
    /// The cost and the terminals of the ending of `from`, if it has one.
    pub fn of(&mut self, cheapest: &Cheapest, automaton: &mut Automaton, from: EarleySet) -> Option<(u32, &[u16])> {
        if !self.0.contains_key(&from) {
            self.find(cheapest, automaton, from);
        }
        self.0.get(&from)?.as_ref().map(|ending| (ending.cost, &ending.terminals[ending.first..]))
    }

    fn find(&mut self, cheapest: &Cheapest, automaton: &mut Automaton, from: EarleySet) {
        self.0.insert(from, None);
        let Some(terminals) = (from != EarleySet::DEAD).then(|| cheapest.ending(automaton, from)).flatten() else {
            return;
        };
        let terminals: Arc<[u16]> = terminals.into();
        let cost_of = |terminal: u16| cheapest.0[usize::from(terminal)].0;
        let (mut set, mut cost) = (from, terminals.iter().map(|&terminal| cost_of(terminal)).sum());
        for first in 0..=terminals.len() {
            self.0.entry(set).or_default().get_or_insert(EndingFrom { terminals: Arc::clone(&terminals), first, cost });
            let Some(&terminal) = terminals.get(first) else { break };
            (set, cost) = (automaton.step(set, terminal.into()), cost - cost_of(terminal));
        }
    }

    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        2 * self.0.len() * size_of::<(EarleySet, EndingFrom)>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::{Grammar, Terminal};

    /// The cheapest ending of `prefix`, where `x` costs `dear` and every other terminal 1.
    fn ending(prefix: &str, dear: Option<u32>) -> Option<String> {
        let grammar = Grammar::of("S -> ( S ) | x | y y y | [ x ]");
        let mut automaton = Automaton::new(Arc::new(Items::new(&grammar)));
        let x = grammar.word("x")[0].0 as u16;
        let cheapest = Cheapest::new(automaton.items(), |terminal| if terminal == x { dear } else { Some(1) });
        let set = grammar.word(prefix).iter().fold(EarleySet::START, |set, token| automaton.step(set, token.0));
        Some(grammar.spell(cheapest.ending(&mut automaton, set)?.into_iter().map(|terminal| Terminal(terminal.into()))))
    }

    #[test]
    fn the_ending_follows_the_costs() {
        assert_eq!(ending("((", Some(1)).unwrap(), "x))");
        assert_eq!(ending("((", Some(4)).unwrap(), "yyy))");
        assert_eq!(ending("(x)", Some(1)).unwrap(), "");
    }

    #[test]
    fn a_terminal_without_a_cost_is_never_inserted() {
        assert_eq!(ending("(", None).unwrap(), "yyy)");
        assert_eq!(ending("([", None), None);
    }
}
