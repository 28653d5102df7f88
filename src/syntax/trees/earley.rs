//! Earley's parser, with conjunction and a token of lookahead, building a [`Forest`].
//!
//! A nonterminal is only completed before a token that can follow it, which keeps right recursion linear.

use super::forest::{Forest, Id, NONE, NodeKind};
use crate::base::budget::{Budget, Stop};
use crate::grammar::{Grammar, Lookahead, Nonterminal, Root, Symbol, Terminal};
use crate::limits;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// In a longer input, a fragment is given up once an earlier one has reached the same place in the same rule. Every
/// part of a long list would otherwise be a fragment.
const SHORT_INPUT: usize = 300;

/// A place within a conjunct. The next place has the next number.
#[derive(Clone, Copy)]
struct ConjunctDot {
    next: Option<Symbol>,
    rule: u32,
}

/// A grammar's rules laid out for parsing.
pub(crate) struct Parser {
    lookahead: Lookahead,
    dots: Vec<ConjunctDot>,
    /// The first dots of each nonterminal's conjuncts.
    firsts: Vec<Vec<u32>>,
    /// The last dots of each rule's conjuncts.
    lasts: Vec<Vec<u32>>,
}

/// Where a parse may start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Starts {
    /// With the grammar's root, at the first token.
    Root,
    /// With any nonterminal, at any token.
    Anywhere,
}

#[derive(Clone, Copy)]
struct Item {
    dot: u32,
    origin: u32,
    /// The symbols before the dot; `NONE` if there are none.
    node: Id,
    /// Whether it was predicted only because a fragment may start anywhere.
    is_free: bool,
}

pub(crate) struct Run<'a> {
    parser: &'a Parser,
    grammar: &'a Grammar,
    starts: Starts,
    /// `None` for what is no terminal.
    tokens: &'a [Option<Terminal>],
    pub forest: Forest,
    position: u32,
    /// Whether the predictions now being made are free.
    is_free: bool,
    /// For each dot, the last position that had an item there, and the earliest origin of one.
    earliest: Vec<(u32, u32)>,
    items: Vec<Item>,
    /// The index in `items` by dot and origin.
    known: FxHashMap<(u32, u32), usize>,
    /// The nodes that end here, by nonterminal and origin.
    completed: FxHashMap<(Nonterminal, u32), Id>,
    /// The items that wait for a nonterminal, by nonterminal and position: the newest, and a link from each onwards.
    waiting: FxHashMap<(Nonterminal, u32), Id>,
    waiters: Vec<(Item, Id)>,
}

impl Parser {
    pub fn new(grammar: &Grammar, budget: &Budget) -> Result<Self, Stop> {
        let (mut dots, mut firsts, mut lasts) = (Vec::new(), vec![Vec::new(); grammar.nonterminals.len()], Vec::new());
        for (rule, written) in (0..).zip(&grammar.rules) {
            let lay_out = |conjunct: &Vec<Symbol>| {
                firsts[written.head.index()].push(dots.len() as u32);
                dots.extend(conjunct.iter().copied().map(Some).chain([None]).map(|next| ConjunctDot { next, rule }));
                dots.len() as u32 - 1
            };
            lasts.push(written.conjuncts.iter().map(lay_out).collect());
        }
        Ok(Self { lookahead: Lookahead::new(grammar, budget)?, dots, firsts, lasts })
    }

    /// Parses `tokens`, keeping enough of the forest for `trees` trees.
    pub fn run<'a>(
        &'a self,
        grammar: &'a Grammar,
        tokens: &'a [Option<Terminal>],
        (starts, trees): (Starts, usize),
        budget: &Budget,
    ) -> Result<Run<'a>, Stop> {
        let (items, known, completed, waiting, waiters) = Default::default();
        let forest = Forest::new(trees);
        let mut run = Run {
            parser: self,
            grammar,
            starts,
            tokens,
            forest,
            position: 0,
            is_free: false,
            earliest: vec![(0, 0); self.dots.len()],
            items,
            known,
            completed,
            waiting,
            waiters,
        };
        let mut scanned: Vec<Item> = Vec::new();
        for position in 0..=tokens.len() as u32 {
            (run.position, run.is_free) = (position, false);
            run.items.clear();
            run.known.clear();
            run.completed.clear();
            if let Some(&Some(token)) = position.checked_sub(1).map(|last| &tokens[last as usize]) {
                let leaf = run.forest.node(NodeKind::Token(token), (position - 1, position), [NONE; 2]);
                scanned.drain(..).for_each(|item| run.advance(item, leaf));
            }
            if starts == Starts::Root && position == 0 {
                grammar.root.symbols().into_iter().for_each(|root| _ = run.predict(root));
            }
            run.close(0, &mut scanned, budget)?;
            if starts == Starts::Anywhere {
                let first = run.items.len();
                run.is_free = true;
                (0..self.firsts.len() as u32).for_each(|id| _ = run.predict(Nonterminal(id)));
                run.close(first, &mut scanned, budget)?;
            }
        }
        Ok(run)
    }
}

impl Run<'_> {
    /// Draws the consequences of the items from `next` on, and sets aside those that read the next token.
    fn close(&mut self, mut next: usize, scanned: &mut Vec<Item>, budget: &Budget) -> Result<(), Stop> {
        while let Some(&item) = self.items.get(next) {
            if next.is_multiple_of(32) {
                budget.check()?;
                let bytes = self.forest.bytes() + size_of_val(&self.waiters[..]) + 24 * self.waiting.len();
                Stop::within("the parser", bytes, limits::CHART_BYTES, "bytes")?;
            }
            let (position, earliest) = self.earliest[item.dot as usize];
            let is_outrun = item.is_free && position == self.position && earliest < item.origin;
            match self.parser.dots[item.dot as usize].next {
                _ if is_outrun && self.tokens.len() > SHORT_INPUT => {}
                Some(Symbol::Terminal(_)) => scanned.push(item),
                Some(Symbol::Nonterminal(symbol)) => self.wait(item, symbol),
                None => self.complete(item, next),
            }
            next += 1;
        }
        Ok(())
    }

    /// Whether an item at `dot` can get past the next token.
    fn is_viable(&self, dot: u32) -> bool {
        let (lookahead, ConjunctDot { next, rule }) = (&self.parser.lookahead, self.parser.dots[dot as usize]);
        let ahead = self.tokens.get(self.position as usize).copied().flatten();
        match next {
            Some(Symbol::Terminal(token)) => ahead == Some(token),
            Some(Symbol::Nonterminal(symbol)) => lookahead.nullable[symbol.index()] || lookahead.starts(ahead, symbol),
            None => self.starts == Starts::Anywhere || lookahead.follows(ahead, self.grammar.rules[rule as usize].head),
        }
    }

    /// Returns the newest item that waits for `symbol` here.
    fn predict(&mut self, symbol: Nonterminal) -> Id {
        if let Some(&newest) = self.waiting.get(&(symbol, self.position)) {
            return newest;
        }
        let count = self.items.len();
        for &dot in &self.parser.firsts[symbol.index()] {
            if self.is_viable(dot) {
                self.known.insert((dot, self.position), self.items.len());
                self.items.push(Item { dot, origin: self.position, node: NONE, is_free: self.is_free });
            }
        }
        if self.items.len() > count {
            self.waiting.insert((symbol, self.position), NONE);
        }
        NONE
    }

    fn wait(&mut self, item: Item, symbol: Nonterminal) {
        let older = self.predict(symbol);
        self.waiting.insert((symbol, self.position), self.waiters.len() as Id);
        self.waiters.push((item, older));
        if let Some(&empty) = self.completed.get(&(symbol, self.position)) {
            self.advance(item, empty);
        }
    }

    fn advance(&mut self, item: Item, child: Id) {
        let (dot, children) = (item.dot + 1, [item.node, child]);
        if !self.is_viable(dot) {
            return;
        }
        if let Some(&index) = self.known.get(&(dot, item.origin)) {
            return self.forest.add_alternative(self.items[index].node, children);
        }
        self.known.insert((dot, item.origin), self.items.len());
        let (position, earliest) = &mut self.earliest[dot as usize];
        *earliest = if std::mem::replace(position, self.position) == self.position {
            item.origin.min(*earliest)
        } else {
            item.origin
        };
        let node = self.forest.node(NodeKind::Sequence, (item.origin, self.position), children);
        self.items.push(Item { dot, node, ..item });
    }

    /// A sequence of `parts`, each under an `&&&`.
    fn conjunction(&mut self, parts: Vec<Id>, span: (u32, u32)) -> Id {
        parts.into_iter().fold(NONE, |earlier, part| {
            let part = self.forest.node(NodeKind::Operator("&&&"), span, [part, NONE]);
            self.forest.node(NodeKind::Sequence, span, [earlier, part])
        })
    }

    fn complete(&mut self, item: Item, index: usize) {
        let (rule, span) = (self.parser.dots[item.dot as usize].rule as usize, (item.origin, self.position));
        let (head, lasts, mut body) = (self.grammar.rules[rule].head, &self.parser.lasts[rule], item.node);
        if lasts.len() > 1 {
            // The last conjunct to finish completes the rule.
            let finished = |&dot: &u32| self.known.get(&(dot, item.origin)).filter(|&&other| other <= index);
            let Some(parts) = lasts.iter().map(|dot| finished(dot).map(|&at| self.items[at].node)).collect() else {
                return;
            };
            body = self.conjunction(parts, span);
        }
        if let Some(&node) = self.completed.get(&(head, item.origin)) {
            return self.forest.add_alternative(node, [body, NONE]);
        }
        let node = self.forest.node(NodeKind::Symbol(head), span, [body, NONE]);
        self.completed.insert((head, item.origin), node);
        let mut link = self.waiting.get(&(head, item.origin)).copied().unwrap_or(NONE);
        while let Some(&(waiter, older)) = self.waiters.get(link as usize) {
            self.advance(waiter, node);
            link = older;
        }
    }

    /// The node of the whole input under `root`, if it is a sentence.
    pub fn whole(&mut self, root: &Root) -> Option<Id> {
        let span = (0, self.position);
        match root {
            Root::Symbol(symbol) => self.completed.get(&(*symbol, 0)).copied(),
            Root::All(parts) => {
                let parts = parts.iter().map(|part| self.whole(part)).collect::<Option<Vec<_>>>()?;
                let all = parts
                    .into_iter()
                    .fold(NONE, |earlier, part| self.forest.node(NodeKind::Sequence, span, [earlier, part]));
                Some(self.forest.node(NodeKind::Operator("&&&"), span, [all, NONE]))
            }
            Root::Any(parts) => {
                let parts: Vec<Id> = parts.iter().filter_map(|part| self.whole(part)).collect();
                let node = self.forest.node(NodeKind::Sequence, span, [*parts.first()?, NONE]);
                parts[1..].iter().rev().for_each(|&part| self.forest.add_alternative(node, [part, NONE]));
                Some(node)
            }
            Root::Not(inner) if self.whole(inner).is_some() => None,
            Root::Not(_) => {
                let mut all = NONE;
                for (at, token) in (0..).zip(self.tokens) {
                    let leaf = self.forest.node(NodeKind::Token((*token)?), (at, at + 1), [NONE; 2]);
                    all = self.forest.node(NodeKind::Sequence, span, [all, leaf]);
                }
                Some(self.forest.node(NodeKind::Operator("not"), span, [all, NONE]))
            }
        }
    }

    /// Disjoint nodes of visible nonterminals, chosen longest first, in order of place.
    pub fn fragments(&self) -> Vec<Id> {
        // Over one span the nonterminal that was completed first is the most specific.
        let mut spans: Vec<_> = (0..)
            .zip(&self.forest.nodes)
            .filter(|(_, node)| matches!(node.kind, NodeKind::Symbol(symbol) if !self.grammar.nonterminals[symbol.index()].hidden))
            .filter(|(_, node)| node.start < node.end)
            .map(|(id, node)| (Reverse(node.end - node.start), node.start as usize, id, node.end as usize))
            .collect();
        spans.sort_unstable();
        let (mut covered, mut chosen) = (vec![false; self.tokens.len()], Vec::new());
        for (_, start, id, end) in spans {
            // What was chosen before is no shorter, so it cannot overlap without covering an end.
            if !covered[start] && !covered[end - 1] {
                covered[start..end].fill(true);
                chosen.push((start, id));
            }
        }
        chosen.sort_unstable();
        chosen.into_iter().map(|(_, id)| id).collect()
    }
}
