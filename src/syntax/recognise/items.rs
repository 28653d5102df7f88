//! The dotted rules of a grammar's useful part. Symbols are numbered terminals first, then the end marker, then
//! nonterminals.

use crate::grammar::{Dependencies, Grammar, Root, Symbol};
use bitvec::vec::BitVec;

/// Marks the dot at the end of a rule.
pub(super) const COMPLETE: u32 = u32::MAX;

/// A rule with a place in it. The next place of the same rule is the next dot.
#[derive(Clone, Copy)]
pub(super) struct Dot {
    pub next: u32,
    pub head: u32,
}

#[derive(Clone)]
pub(crate) struct Items {
    /// The end marker, which is also the number of terminals.
    pub(super) end: u32,
    pub(super) dots: Vec<Dot>,
    /// For each symbol, the first dots of its rules. Dot 0 starts the added rule `goal: start END END`.
    pub(super) rules: Vec<Vec<u32>>,
    pub(super) nullable: Vec<bool>,
    /// For each symbol, the dots before it that have only nullable symbols before them.
    pub(super) corners: Vec<Vec<u32>>,
}

impl Items {
    pub fn new(grammar: &Grammar) -> Self {
        let end = grammar.terminals.len() as u32;
        let number = |symbol: &Symbol| match symbol {
            Symbol::Terminal(terminal) => terminal.0,
            Symbol::Nonterminal(nonterminal) => end + 1 + nonterminal.0,
        };
        let goal = end + 1 + grammar.nonterminals.len() as u32;
        let start = if let Root::Symbol(start) = grammar.root { end + 1 + start.0 } else { goal };
        let mut bodies = vec![(goal, vec![start, end, end])];
        for rule in &grammar.rules {
            bodies
                .extend(rule.conjuncts.first().map(|body| (end + 1 + rule.head.0, body.iter().map(number).collect())));
        }
        let symbols = goal as usize + 1;
        let productive = derivable(symbols, &bodies, 0..end + 1);
        bodies.retain(|(head, body)| *head == goal || body.iter().all(|&symbol| productive[symbol as usize]));
        let nullable = derivable(symbols, &bodies, 0..0);
        let (mut dots, mut rules, mut corners) = (Vec::new(), vec![Vec::new(); symbols], vec![Vec::new(); symbols]);
        for (head, body) in bodies {
            let first = dots.len() as u32;
            rules[head as usize].push(first);
            let reach =
                body.iter().position(|&symbol| !nullable[symbol as usize]).map_or(body.len(), |index| index + 1);
            (first..).zip(&body[..reach]).for_each(|(dot, &symbol)| corners[symbol as usize].push(dot));
            dots.extend(body.into_iter().chain([COMPLETE]).map(|next| Dot { next, head }));
        }
        Self { end, dots, rules, nullable, corners }
    }

    /// The same rules, with `symbol` as the start.
    pub fn rooted_at(&self, symbol: u32) -> Self {
        let mut items = self.clone();
        items.dots[0].next = symbol;
        items
    }

    /// The symbol after `dot`, unless that ends its rule.
    pub fn next(&self, dot: u32) -> Option<u32> {
        Some(self.dots[dot as usize].next).filter(|&next| next != COMPLETE)
    }

    pub fn head(&self, dot: u32) -> u32 {
        self.dots[dot as usize].head
    }

    /// The first dot of each rule of `symbol`.
    pub fn rules_of(&self, symbol: u32) -> &[u32] {
        &self.rules[symbol as usize]
    }

    /// The head and the first dot of every rule.
    pub fn rules(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..).zip(&self.rules).flat_map(|(head, firsts)| firsts.iter().map(move |&dot| (head, dot)))
    }

    pub fn is_nullable(&self, symbol: u32) -> bool {
        self.nullable[symbol as usize]
    }

    /// For each symbol, the terminals and end marker that its strings can start with.
    pub fn firsts(&self) -> Vec<BitVec> {
        let mut firsts = vec![BitVec::repeat(false, self.end as usize + 1); self.rules.len()];
        for terminal in 0..=self.end as usize {
            let mut agenda = vec![terminal];
            while let Some(symbol) = agenda.pop() {
                if !firsts[symbol].replace(terminal, true) {
                    agenda.extend(self.corners[symbol].iter().map(|&dot| self.head(dot) as usize));
                }
            }
        }
        firsts
    }

    /// Adds `dot` and those after it across nullable symbols to `into`. Says whether that reaches the rule's end.
    pub(super) fn close(&self, mut dot: u32, into: &mut Vec<u32>) -> bool {
        loop {
            let next = self.dots[dot as usize].next;
            if next == COMPLETE {
                return true;
            }
            into.push(dot);
            if !self.nullable[next as usize] {
                return false;
            }
            dot += 1;
        }
    }

    /// The symbols from `dot` to the end of its rule.
    pub fn rest(&self, dot: u32) -> impl Iterator<Item = u32> {
        self.dots[dot as usize..].iter().map(|dot| dot.next).take_while(|&next| next != COMPLETE)
    }
}

/// Which symbols derive a string of the terminals in `given`.
fn derivable(symbols: usize, bodies: &[(u32, Vec<u32>)], given: std::ops::Range<u32>) -> Vec<bool> {
    let rules = given.map(|terminal| (terminal, &[][..])).chain(bodies.iter().map(|(head, body)| (*head, &body[..])));
    let rules = rules.map(|(head, body)| (head as usize, body.iter().map(|&symbol| symbol as usize)));
    Dependencies::new(symbols, rules).derivable()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(grammar: &Grammar, name: &str) -> usize {
        grammar.terminals.len() + 1 + grammar.nonterminals.iter().position(|info| info.name == name).unwrap()
    }

    #[test]
    fn rules_that_derive_nothing_are_dropped() {
        let grammar = Grammar::of("S -> a | b Loop    Loop -> b Loop");
        let items = Items::new(&grammar);
        assert_eq!(items.rules[number(&grammar, "S")].len(), 1);
        assert!(items.rules[number(&grammar, "Loop")].is_empty());
    }

    #[test]
    fn a_dot_passes_nullable_symbols() {
        let grammar = Grammar::of("S -> A B c    A -> a | ε    B -> A A");
        let items = Items::new(&grammar);
        let [s, a, b] = ["S", "A", "B"].map(|name| number(&grammar, name));
        assert_eq!([s, a, b].map(|symbol| items.nullable[symbol]), [false, true, true]);
        let first = items.rules[s][0];
        let mut dots = Vec::new();
        assert!(!items.close(first, &mut dots));
        assert_eq!(dots, [first, first + 1, first + 2]);
        assert_eq!(items.corners[grammar.word("c")[0].index()], [first + 2]);
        assert!(items.close(items.rules[b][0], &mut dots));
    }
}
