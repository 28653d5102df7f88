//! The exact set of a chart's strings, under ambiguity, conjunction and complement alike.

use super::Numbered;
use super::automaton::{EMPTY_WORD, NOTHING, Operation, WordAutomaton, WordSet};
use super::spans::{Span, SpanSource, Way};
use crate::base::budget::{Budget, Stop, deeper};
use crate::exact::problem::Word;
use crate::grammar::{Nonterminal, Root, Terminal};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;

pub(crate) struct Strings {
    automaton: WordAutomaton,
    whole: WordSet,
    /// The number of words of each state that `whole` leads to.
    counts: FxHashMap<WordSet, BigUint>,
}

struct Builder<'a> {
    spans: &'a dyn SpanSource,
    automaton: WordAutomaton,
    sets: FxHashMap<Span, WordSet>,
}

impl Builder<'_> {
    fn span(&mut self, span: Span) -> Result<WordSet, Stop> {
        if let Some(&known) = self.sets.get(&span) {
            return Ok(known);
        }
        let mut set = NOTHING;
        for way in self.spans.ways(span) {
            let mut join = |operation, first, second| {
                let (first, second) = deeper(|| Ok::<_, Stop>((self.span(first)?, self.span(second)?)))?;
                self.automaton.apply(operation, first, second)
            };
            let part = match way {
                Way::Pair(left, right) => join(Operation::Concatenation, left, right)?,
                Way::Both(first, second) => join(Operation::Intersection, first, second)?,
                Way::Unit(only) => deeper(|| self.span(only))?,
                Way::Tokens(tokens) => {
                    self.automaton.state(false, &tokens.iter().map(|&token| (token, EMPTY_WORD)).collect::<Vec<_>>())
                }
            };
            set = self.automaton.apply(Operation::Union, set, part)?;
        }
        self.sets.insert(span, set);
        self.automaton.check(self.sets.len()).map(|()| set)
    }

    fn symbol(&mut self, symbol: Nonterminal) -> Result<WordSet, Stop> {
        self.spans.wholes(symbol).into_iter().try_fold(NOTHING, |set, whole| {
            let part = self.span(whole)?;
            self.automaton.apply(Operation::Union, set, part)
        })
    }

    /// The strings of `within` that satisfy `root`.
    fn root(&mut self, root: &Root, within: WordSet) -> Result<WordSet, Stop> {
        let (operation, part) = match root {
            Root::Symbol(symbol) => (Operation::Intersection, self.symbol(*symbol)?),
            Root::Not(inner) => (Operation::Difference, self.root(inner, within)?),
            Root::All(parts) => return parts.iter().try_fold(within, |within, part| self.root(part, within)),
            Root::Any(parts) => {
                return parts.iter().try_fold(NOTHING, |set, part| {
                    let part = self.root(part, within)?;
                    self.automaton.apply(Operation::Union, set, part)
                });
            }
        };
        self.automaton.apply(operation, within, part)
    }
}

impl Strings {
    /// The strings of `spans` that have the same token at each pair of `equal` positions, and meet the `counts`.
    pub fn new(
        spans: &dyn SpanSource,
        equal: &[(usize, usize)],
        counts: &[(Terminal, RangeInclusive<usize>)],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let form = spans.form();
        let mut builder = Builder { spans, automaton: WordAutomaton::new(budget.clone()), sets: FxHashMap::default() };
        let widest = builder.symbol(form.start)?;
        let mut whole = builder.root(&form.root, widest)?;
        if spans.has_empty_answer() {
            whole = builder.automaton.apply(Operation::Union, whole, EMPTY_WORD)?;
        }
        for (token, times) in counts {
            whole = builder.automaton.with_count(whole, *token, times)?;
        }
        for &pair in equal {
            whole = builder.automaton.with_equal(whole, pair)?;
        }
        let mut strings = Self { automaton: builder.automaton, whole, counts: FxHashMap::default() };
        let mut agenda = vec![whole];
        while let Some(&set) = agenda.last() {
            let targets = strings.automaton.arcs(set).iter().map(|arc| arc.1);
            match targets.clone().map(|target| strings.counts.get(&target)).sum::<Option<BigUint>>() {
                Some(sum) => _ = strings.counts.insert(set, sum + u32::from(strings.automaton.accepts(set))),
                None => agenda.extend(targets.filter(|target| !strings.counts.contains_key(target))),
            }
            agenda.pop_if(|set| strings.counts.contains_key(set));
            budget.check()?;
        }
        Ok(strings)
    }
}

impl Numbered for Strings {
    fn total(&self) -> BigUint {
        self.counts[&self.whole].clone()
    }

    fn word(&self, mut rank: BigUint) -> Word {
        // A state's own empty word has the last number.
        let (mut word, mut arcs) = (Vec::new(), self.automaton.arcs(self.whole));
        while let [(token, target), rest @ ..] = arcs {
            if rank < self.counts[target] {
                word.push(*token);
                arcs = self.automaton.arcs(*target);
            } else {
                rank -= &self.counts[target];
                arcs = rest;
            }
        }
        word
    }
}
