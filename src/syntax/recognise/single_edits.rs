//! The commonest repair, without a chart: one edit, at or just before the token at which a parser stops.

use super::Items;
use super::automaton::{Automaton, EarleySet};
use crate::grammar::{Grammar, Root, Terminal};
use std::sync::{Arc, Mutex};

/// A grammar with more rules or terminals than this would take longer to prepare than the chart takes to answer.
const MOST_RULES: usize = 2_000;
/// The tokens that may be read for each of the input, and besides.
const STEPS_PER_TOKEN: usize = 4;
const FREE_STEPS: usize = 32;
/// A state with more items than this shows an ambiguity, which the chart bears better.
const MOST_ITEMS: usize = 64;
/// An automaton with more steps than this is not kept for the next question.
const MOST_KEPT_STEPS: usize = 100_000;

/// A recogniser for a context-free grammar, which learns from question to question.
pub(crate) struct SingleEdits {
    items: Arc<Items>,
    idle: Mutex<Vec<Automaton>>,
}

pub(crate) enum Nearest {
    /// The input is a sentence.
    Itself,
    /// It is not. Of the sentences one edit away this follows it for longest, and is the first in the order of terminals.
    Neighbour(Vec<Terminal>),
}

struct Reader<'a> {
    automaton: &'a mut Automaton,
    steps_left: usize,
}

impl SingleEdits {
    pub fn new(grammar: &Grammar) -> Option<Self> {
        let is_small = grammar.rules.len().max(grammar.terminals.len()) <= MOST_RULES;
        let is_plain =
            matches!(grammar.root, Root::Symbol(_)) && grammar.rules.iter().all(|rule| rule.conjuncts.len() == 1);
        (is_small && is_plain)
            .then(|| Self { items: Arc::new(Items::new(&grammar.with_flat_operators())), idle: Mutex::default() })
    }

    /// Edits write the terminals below `alphabet`. None says nothing.
    pub fn nearest(&self, input: &[Terminal], alphabet: u32) -> Option<Nearest> {
        let known = self.idle.lock().ok()?.pop();
        let mut automaton = known.unwrap_or_else(|| Automaton::new(Arc::clone(&self.items)));
        let steps_left = FREE_STEPS + STEPS_PER_TOKEN * input.len();
        let nearest = Reader { automaton: &mut automaton, steps_left }.nearest(input, alphabet);
        if automaton.size() <= MOST_KEPT_STEPS {
            self.idle.lock().ok()?.push(automaton);
        }
        nearest
    }
}

impl Reader<'_> {
    /// None once the work is too much.
    fn step(&mut self, set: EarleySet, token: Terminal) -> Option<EarleySet> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        let size = self.automaton.size();
        let next = self.automaton.step(set, token.0);
        (self.automaton.size() == size || self.automaton.dots(next).nth(MOST_ITEMS).is_none()).then_some(next)
    }

    fn may_end(&self, set: EarleySet) -> bool {
        self.automaton.accepts(set, self.automaton.items().end)
    }

    /// Whether `rest` finishes a sentence from `set`.
    fn finishes(&mut self, mut set: EarleySet, rest: &[Terminal]) -> Option<bool> {
        for &token in rest {
            if set == EarleySet::DEAD {
                break;
            }
            set = self.step(set, token)?;
        }
        Some(self.may_end(set))
    }

    fn nearest(&mut self, input: &[Terminal], alphabet: u32) -> Option<Nearest> {
        // The state after each prefix that the parser takes.
        let mut sets = Vec::with_capacity(input.len() + 1);
        sets.push(EarleySet::START);
        for &token in input {
            match self.step(sets[sets.len() - 1], token)? {
                EarleySet::DEAD => break,
                next => sets.push(next),
            }
        }
        if sets.get(input.len()).is_some_and(|&last| self.may_end(last)) {
            return Some(Nearest::Itself);
        }
        // A sentence comes before those that go on from it.
        if sets.get(input.len().checked_sub(1)?).is_some_and(|&set| self.may_end(set)) {
            return Some(Nearest::Neighbour(input[..input.len() - 1].to_vec()));
        }
        for (at, &set) in sets.iter().enumerate().rev() {
            if let Some((token, rest)) = self.first_departure(set, &input[at..], alphabet)? {
                return Some(Nearest::Neighbour([&input[..at], &[token], rest].concat()));
            }
        }
        None
    }

    /// The first way to finish from `set` that is one edit from `typed` and starts with another token than it does.
    fn first_departure<'t>(
        &mut self,
        set: EarleySet,
        typed: &'t [Terminal],
        alphabet: u32,
    ) -> Option<Option<(Terminal, &'t [Terminal])>> {
        let end = self.automaton.items().end;
        let expected = Arc::clone(self.automaton.expected(set));
        for token in expected.iter().map(|&token| Terminal(token.into())) {
            if token.0 == end || typed.first() == Some(&token) {
                continue;
            }
            let after = self.step(set, token)?;
            let is_offered = token.0 < alphabet;
            // The token is inserted, replaces the first, or is the second once the first is deleted.
            let ways = [is_offered, is_offered && !typed.is_empty(), typed.get(1) == Some(&token)];
            let mut first: Option<&[Terminal]> = None;
            for rest in (0..ways.len()).filter(|&skipped| ways[skipped]).map(|skipped| &typed[skipped..]) {
                if first.is_none_or(|known| rest < known) && self.finishes(after, rest)? {
                    first = Some(rest);
                }
            }
            if let Some(rest) = first {
                return Some(Some((token, rest)));
            }
        }
        Some(None)
    }
}
