//! The cheapest run of terminals that finishes a sentence from a state: the repair of a text that is cut off.

use super::Items;
use super::automaton::{Automaton, EarleySet};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Dearer than any ending worth offering.
const NEVER: u32 = 1 << 28;

/// For each symbol, the cost of its cheapest string and the rule that gives it.
pub(crate) struct Cheapest(Vec<(u32, u32)>);

impl Cheapest {
    /// `cost` is at least 1 for each terminal, or `None` for one that is never inserted.
    pub fn new(items: &Items, cost: impl Fn(u16) -> Option<u32>) -> Self {
        let initial = |symbol: u32| match symbol.cmp(&items.end) {
            std::cmp::Ordering::Less => cost(symbol as u16).unwrap_or(NEVER),
            std::cmp::Ordering::Equal => 0,
            std::cmp::Ordering::Greater => NEVER,
        };
        let mut this = Self((0..items.rules.len() as u32).map(|symbol| (initial(symbol), 0)).collect());
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (head, rules) in items.rules.iter().enumerate().rev() {
                for &first in rules {
                    let total = this.rest(items, first);
                    if total < this.0[head].0 {
                        (this.0[head], changed) = ((total, first), true);
                    }
                }
            }
        }
        this
    }

    fn rest(&self, items: &Items, dot: u32) -> u32 {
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
    fn spell(&self, items: &Items, mut stack: Vec<u32>) -> Vec<u16> {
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
