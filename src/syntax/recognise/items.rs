//! The dotted rules of a grammar's useful part. Symbols are numbered terminals first, then the end marker, then
//! nonterminals.

use crate::grammar::{Grammar, Root, Symbol};

/// Marks the dot at the end of a rule.
pub(super) const COMPLETE: u32 = u32::MAX;

/// A rule with a place in it. The next place of the same rule is the next dot.
#[derive(Clone, Copy)]
pub(super) struct Dot {
    pub next: u32,
    pub head: u32,
}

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
        let productive = derivable(&bodies, (0..symbols).map(|symbol| symbol <= end as usize).collect());
        bodies.retain(|(head, body)| *head == goal || body.iter().all(|&symbol| productive[symbol as usize]));
        let nullable = derivable(&bodies, vec![false; symbols]);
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
    pub(super) fn rest(&self, dot: u32) -> impl Iterator<Item = u32> {
        self.dots[dot as usize..].iter().map(|dot| dot.next).take_while(|&next| next != COMPLETE)
    }
}

/// Extends `known` by every head with a body of known symbols, in time linear in the grammar.
fn derivable(bodies: &[(u32, Vec<u32>)], mut known: Vec<bool>) -> Vec<bool> {
    let mut users = vec![Vec::new(); known.len()];
    let mut missing = vec![0usize; bodies.len()];
    for (rule, (_, body)) in bodies.iter().enumerate() {
        for &symbol in body.iter().filter(|&&symbol| !known[symbol as usize]) {
            users[symbol as usize].push(rule);
            missing[rule] += 1;
        }
    }
    let mut ready: Vec<usize> = (0..bodies.len()).filter(|&rule| missing[rule] == 0).collect();
    while let Some(rule) = ready.pop() {
        let head = bodies[rule].0 as usize;
        if !std::mem::replace(&mut known[head], true) {
            for &user in &users[head] {
                missing[user] -= 1;
                ready.extend(Some(user).filter(|_| missing[user] == 0));
            }
        }
    }
    known
}
