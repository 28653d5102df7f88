//! Facts about a normal form that hold for every input. Under conjunction they are sound bounds, not exact.

use super::normal::dependencies;
use super::{Body, Nonterminal, Normal, Terminal};
use crate::base::budget::{Budget, Stop};
use bitvec::prelude::*;

/// A length or count that nothing reaches.
pub(crate) const UNBOUNDED: u32 = u32::MAX;

impl Normal {
    /// For each symbol, the least total `weight` of the terminals in a string that it derives.
    pub fn least(&self, weight: impl Fn(Terminal) -> u32, budget: &Budget) -> Result<Vec<u32>, Stop> {
        let leaf = |rule: usize| match self.rules[rule].1 {
            Body::Token(token) => Some(weight(token)).filter(|&weight| weight != UNBOUNDED),
            _ => None,
        };
        let join = |rule: usize, first: u32, second: u32| match self.rules[rule].1 {
            Body::Both(..) => first.max(second),
            _ => first.saturating_add(second).min(UNBOUNDED - 1),
        };
        let cheapest = dependencies(self.len(), &self.rules).cheapest(leaf, join, budget)?;
        Ok(cheapest.iter().map(|way| way.map_or(UNBOUNDED, |way| way.cost)).collect())
    }

    /// The symbols with a string that holds `token`: at the start if only `leftwards`, at the end if only `rightwards`.
    pub fn holders(&self, token: Terminal, leftwards: bool, rightwards: bool) -> BitVec {
        let (mut holders, mut agenda) = (bitvec![0; self.len()], self.heads[token.index()].clone());
        while let Some(symbol) = agenda.pop() {
            if !holders.replace(symbol.index(), true) {
                let entry = self.entry(symbol);
                let sides =
                    entry.left_of.iter().filter(|_| leftwards).chain(entry.right_of.iter().filter(|_| rightwards));
                agenda.extend(sides.chain(&entry.conjunct_of).map(|rule| rule.0));
                agenda.extend(&entry.unit_of);
            }
        }
        holders
    }

    /// For each symbol, the terminals that can start (or else end) its strings.
    fn corners(&self, first: bool, budget: &Budget) -> Result<Vec<BitVec>, Stop> {
        let mut sets = vec![bitvec![0; self.heads.len()]; self.len()];
        for token in 0..self.heads.len() {
            budget.check()?;
            self.holders(Terminal(token as u32), first, !first)
                .iter_ones()
                .for_each(|symbol| sets[symbol].set(token, true));
        }
        Ok(sets)
    }
}

/// Which terminals can stand side by side in a sentence. The last row and column are for its two ends.
#[derive(Debug)]
pub(crate) struct Bigrams(Vec<BitVec>);

impl Bigrams {
    /// Past this many pairs of a rule and a terminal, the table costs more than it saves.
    const LARGEST: usize = 1 << 22;

    pub fn new(form: &Normal, budget: &Budget) -> Result<Self, Stop> {
        let terminals = form.heads.len();
        if terminals * form.rules.len().max(terminals) > Self::LARGEST {
            return Ok(Self(Vec::new()));
        }
        let (firsts, lasts) = (form.corners(true, budget)?, form.corners(false, budget)?);
        let mut followers = vec![bitvec![0; terminals + 1]; terminals + 1];
        firsts[form.start.index()].iter_ones().for_each(|first| followers[terminals].set(first, true));
        lasts[form.start.index()].iter_ones().for_each(|last| followers[last].set(terminals, true));
        for &(_, body) in &form.rules {
            if let Body::Pair(left, right) = body {
                budget.check()?;
                for last in lasts[left.index()].iter_ones() {
                    let words = followers[last].as_raw_mut_slice().iter_mut();
                    words.zip(firsts[right.index()].as_raw_slice()).for_each(|(word, more)| *word |= more);
                }
            }
        }
        Ok(Self(followers))
    }

    /// `None` is the start or the end of the sentence.
    pub fn allows(&self, left: Option<Terminal>, right: Option<Terminal>) -> bool {
        let index = |token: Option<Terminal>| token.map_or(self.0.len() - 1, Terminal::index);
        self.0.is_empty() || self.0[index(left)][index(right)]
    }
}

/// The terminals that holes and edits may supply: all of them, or all but the stubs, which are numbered last.
#[derive(Debug)]
pub(crate) struct Alphabet {
    pub size: u32,
    /// The symbols that derive one of them in one step.
    pub heads: Vec<Nonterminal>,
    /// The length of each symbol's shortest string of them.
    pub shortest: Vec<u32>,
}

impl Alphabet {
    pub fn new(form: &Normal, size: usize, budget: &Budget) -> Result<Self, Stop> {
        let has_one =
            |symbol: &Nonterminal| form.entry(*symbol).tokens.first().is_some_and(|token| token.index() < size);
        let shortest = form.least(|token| if token.index() < size { 1 } else { UNBOUNDED }, budget)?;
        Ok(Self { size: size as u32, heads: form.symbols().filter(has_one).collect(), shortest })
    }

    pub fn spells(&self, symbol: Nonterminal) -> bool {
        self.shortest[symbol.index()] != UNBOUNDED
    }
}
