//! Facts about the author's own rules: which nonterminals derive anything, and which tokens start and follow each.

use super::{Dependencies, Grammar, Nonterminal, Rule, Symbol, Terminal};
use crate::base::budget::{Budget, Stop};
use bitvec::prelude::*;

impl Rule {
    pub fn nonterminals(&self) -> impl Iterator<Item = Nonterminal> {
        self.conjuncts.iter().flatten().filter_map(|symbol| match symbol {
            Symbol::Nonterminal(nonterminal) => Some(*nonterminal),
            Symbol::Terminal(_) => None,
        })
    }
}

impl Grammar {
    pub fn rules_by_head(&self) -> Vec<Vec<&Rule>> {
        let mut rules = vec![Vec::new(); self.nonterminals.len()];
        self.rules.iter().for_each(|rule| rules[rule.head.index()].push(rule));
        rules
    }

    /// The nonterminals that derive something by the rules that pass `usable`.
    pub fn deriving(&self, usable: impl Fn(&Rule) -> bool) -> Vec<bool> {
        let rules = self.rules.iter().filter(|rule| usable(rule));
        let rules = rules.map(|rule| (rule.head.index(), rule.nonterminals().map(Nonterminal::index)));
        Dependencies::new(self.nonterminals.len(), rules).derivable()
    }

    pub fn nullable(&self) -> Vec<bool> {
        self.deriving(|rule| rule.conjuncts.iter().flatten().all(|symbol| matches!(symbol, Symbol::Nonterminal(_))))
    }
}

/// FIRST and FOLLOW, as supersets. A token of `None` is the end of the input.
#[derive(Debug)]
pub(crate) struct Lookahead {
    pub nullable: Vec<bool>,
    nonterminals: usize,
    /// For each terminal and then for the end: the nonterminals that it starts, then those that it follows. Empty for
    /// a grammar so large that everything is taken to be possible.
    sets: Vec<BitVec>,
}

impl Lookahead {
    const LARGEST: usize = 1 << 27;

    pub fn new(grammar: &Grammar, budget: &Budget) -> Result<Self, Stop> {
        let (nullable, count, end) = (grammar.nullable(), grammar.nonterminals.len(), grammar.terminals.len());
        if count * end > Self::LARGEST {
            return Ok(Self { nullable, nonterminals: count, sets: Vec::new() });
        }
        // A token in the set of one node is in those of its successors. The nodes are each FIRST, each FOLLOW, each
        // terminal, the end, and then each place within a rule.
        let terminal = |token: usize| 2 * count + token;
        let mut successors: Vec<Vec<usize>> = vec![Vec::new(); terminal(end) + 1];
        successors[terminal(end)].extend(grammar.root.symbols().iter().map(|root| count + root.index()));
        for (head, conjunct) in
            grammar.rules.iter().flat_map(|rule| rule.conjuncts.iter().map(|part| (rule.head, part)))
        {
            budget.check()?;
            let node = |symbol: &Symbol| match *symbol {
                Symbol::Terminal(token) => (terminal(token.index()), false),
                Symbol::Nonterminal(symbol) => (symbol.index(), nullable[symbol.index()]),
            };
            let solid = conjunct.iter().position(|symbol| !node(symbol).1).map_or(conjunct.len(), |at| at + 1);
            conjunct[..solid].iter().for_each(|symbol| successors[node(symbol).0].push(head.index()));
            let mut after = count + head.index();
            for (first, is_nullable) in conjunct.iter().rev().map(node) {
                let before = successors.len();
                successors.push(Vec::new());
                successors[first].push(before);
                successors[after]
                    .extend((first < count).then_some(count + first).into_iter().chain(is_nullable.then_some(before)));
                after = before;
            }
        }
        let mut sets = Vec::new();
        for token in 0..=end {
            budget.check()?;
            let (mut reached, mut agenda) = (bitvec![0; successors.len()], vec![terminal(token)]);
            while let Some(node) = agenda.pop() {
                if !reached.replace(node, true) {
                    agenda.extend(&successors[node]);
                }
            }
            sets.push(reached[..2 * count].to_bitvec());
        }
        Ok(Self { nullable, nonterminals: count, sets })
    }

    fn has(&self, token: Option<Terminal>, node: usize) -> bool {
        token.map_or(self.sets.last(), |token| self.sets.get(token.index())).is_none_or(|set| set[node])
    }

    pub fn starts(&self, token: Option<Terminal>, symbol: Nonterminal) -> bool {
        self.has(token, symbol.index())
    }

    pub fn follows(&self, token: Option<Terminal>, symbol: Nonterminal) -> bool {
        self.has(token, self.nonterminals + symbol.index())
    }
}
