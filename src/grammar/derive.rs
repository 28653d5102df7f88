//! Which symbols derive a string, and what their cheapest one costs, for rules of any shape.

use crate::base::budget::{Budget, Stop};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Ends a list of uses.
const NO_USE: u32 = u32::MAX;

/// Rules seen only as a head that needs some children. Symbols and rules are numbered from 0. A rule without children
/// holds outright, which is how a terminal or the empty string comes in.
pub(crate) struct Dependencies {
    heads: Vec<u32>,
    /// For each rule, the children that are not yet derived.
    missing: Vec<u32>,
    /// For each symbol, its newest entry in `uses`.
    newest_use: Vec<u32>,
    /// A rule that has the symbol as a child, and the symbol's entry before this one.
    uses: Vec<(u32, u32)>,
}

/// The cheapest way to derive a symbol. Ways are ordered by their fields, so of equally cheap rules the one wins that
/// repeated passes over the list would find first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CheapestRule {
    pub cost: u32,
    pass: u32,
    pub rule: u32,
}

impl Dependencies {
    pub fn new<C: IntoIterator<Item = usize>>(symbols: usize, rules: impl IntoIterator<Item = (usize, C)>) -> Self {
        let mut this =
            Self { heads: Vec::new(), missing: Vec::new(), newest_use: vec![NO_USE; symbols], uses: Vec::new() };
        for (rule, (head, children)) in (0..).zip(rules) {
            let first = this.uses.len();
            for child in children {
                this.uses.push((rule, this.newest_use[child]));
                this.newest_use[child] = this.uses.len() as u32 - 1;
            }
            this.heads.push(head as u32);
            this.missing.push((this.uses.len() - first) as u32);
        }
        this
    }

    /// Counts `symbol` as derived, and visits each use of it with whether that rule now has all its children.
    fn supply(&mut self, symbol: usize, mut visit: impl FnMut(usize, bool)) {
        let mut link = std::mem::replace(&mut self.newest_use[symbol], NO_USE);
        while link != NO_USE {
            let (rule, older) = self.uses[link as usize];
            self.missing[rule as usize] -= 1;
            visit(rule as usize, self.missing[rule as usize] == 0);
            link = older;
        }
    }

    fn leaves(&self) -> impl Iterator<Item = usize> {
        (0..self.heads.len()).filter(|&rule| self.missing[rule] == 0)
    }

    /// Whether each symbol derives anything, in time linear in the rules.
    pub fn derivable(mut self) -> Vec<bool> {
        let mut derived = vec![false; self.newest_use.len()];
        let mut ready: Vec<usize> = self.leaves().collect();
        while let Some(rule) = ready.pop() {
            let head = self.heads[rule] as usize;
            derived[head] = true;
            self.supply(head, |user, is_ready| ready.extend(is_ready.then_some(user)));
        }
        derived
    }

    /// The cheapest rule of each symbol that derives anything (Knuth's algorithm).
    ///
    /// `leaf` gives the cost of a rule without children, or `None` to leave it out. `join` takes a rule, the cost of
    /// its children so far and that of one more, and returns no less than either.
    pub fn cheapest(
        mut self,
        leaf: impl Fn(usize) -> Option<u32>,
        join: impl Fn(usize, u32, u32) -> u32,
        budget: &Budget,
    ) -> Result<Vec<Option<CheapestRule>>, Stop> {
        let mut best = vec![None; self.newest_use.len()];
        let mut ways: Vec<_> =
            (0..self.heads.len() as u32).map(|rule| CheapestRule { cost: 0, pass: 0, rule }).collect();
        let leaves = self.leaves().filter_map(|rule| Some(Reverse(CheapestRule { cost: leaf(rule)?, ..ways[rule] })));
        let mut heap: BinaryHeap<_> = leaves.collect();
        while let Some(Reverse(child)) = heap.pop() {
            let head = self.heads[child.rule as usize] as usize;
            if best[head].is_some() {
                continue;
            }
            budget.check()?;
            best[head] = Some(child);
            self.supply(head, |user, is_ready| {
                let way = &mut ways[user];
                way.cost = join(user, way.cost, child.cost);
                way.pass = way.pass.max(child.pass + u32::from(child.rule >= way.rule));
                debug_assert!(*way > child, "a rule costs no less than its child");
                heap.extend(is_ready.then_some(Reverse(*way)));
            });
        }
        Ok(best)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn both_answers_are_those_of_repeated_passes() {
        const SYMBOLS: usize = 6;
        let mut random = rand_pcg::Pcg64::seed_from_u64(0);
        for _ in 0..2000 {
            let mut rules: Vec<(usize, Vec<usize>)> = Vec::new();
            for _ in 0..10 {
                let children = (0..random.random_range(0..3)).map(|_| random.random_range(0..SYMBOLS)).collect();
                rules.push((random.random_range(0..SYMBOLS), children));
            }
            let leaf = |rule: usize| rule as u32 % 2;
            let mut expected: Vec<Option<(u32, u32)>> = vec![None; SYMBOLS];
            for _ in 0..=SYMBOLS {
                for (rule, (head, children)) in rules.iter().enumerate() {
                    let sum = children.iter().map(|&child| Some(expected[child]?.0)).sum::<Option<u32>>();
                    let cost = if children.is_empty() { Some(leaf(rule)) } else { sum };
                    if let Some(cost) = cost.filter(|&cost| expected[*head].is_none_or(|old| cost < old.0)) {
                        expected[*head] = Some((cost, rule as u32));
                    }
                }
            }
            let graph = || Dependencies::new(SYMBOLS, rules.clone());
            assert_eq!(graph().derivable(), expected.iter().map(Option::is_some).collect::<Vec<_>>());
            let found = graph().cheapest(|rule| Some(leaf(rule)), |_, a, b| a + b, &Budget::default()).unwrap();
            let found: Vec<_> = found.iter().map(|way| way.map(|way| (way.cost, way.rule))).collect();
            assert_eq!(found, expected, "{rules:?}");
        }
    }
}
