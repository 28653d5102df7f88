//! The parser's states from which a suffix can be reached, as far as some sentences with that suffix show it.
//!
//! A gap can finish any rule that is open. So a state is *sheltered* if finishing rules leads to one from which the
//! rest of such a sentence can be read. Those states lie near the bottom of the stack, and are few.

use super::tables::table_bytes;
use crate::syntax::lex::Kind;
use crate::syntax::recognise::{Automaton, EarleySet};
use rustc_hash::{FxHashMap, FxHashSet};

/// The sentences that are kept.
const MOST_SENTENCES: usize = 16;

/// The terminals of a sentence.
struct ShownSentence {
    terminals: Vec<Kind>,
    /// The state before each terminal, and after the last.
    sets: Vec<EarleySet>,
    /// How many of the terminals a gap could write, as they end before the suffix.
    written: usize,
}

#[derive(Default)]
pub(crate) struct Shelter {
    sentences: Vec<ShownSentence>,
    sheltered: FxHashMap<EarleySet, bool>,
    sealed: FxHashMap<EarleySet, bool>,
}

/// The states after finishing each rule that is open in `set`.
fn finished(automaton: &mut Automaton, set: EarleySet) -> Vec<EarleySet> {
    let items = automaton.items();
    let mut open: Vec<_> = automaton.dots(set).map(|(dot, origin)| (origin, items.head(dot))).collect();
    open.sort_unstable();
    open.dedup();
    // Only the rule around the whole sentence has the dead state as its origin.
    open.retain(|&(origin, _)| origin != EarleySet::DEAD);
    open.into_iter().map(|(origin, head)| automaton.step(origin, head)).collect()
}

impl ShownSentence {
    /// Whether the terminals from some place before the suffix on lead from `from` to the end.
    fn is_read_from(&self, automaton: &mut Automaton, from: EarleySet) -> bool {
        let mut failed = FxHashSet::default();
        (0..=self.written).rev().any(|first| {
            let mut set = from;
            for at in first..self.terminals.len() {
                if set == self.sets[at] {
                    return true;
                }
                set = automaton.step(set, self.terminals[at].into());
                if set == EarleySet::DEAD || !failed.insert((at, set)) {
                    return false;
                }
            }
            automaton.may_end(set)
        })
    }
}

impl Shelter {
    pub(super) fn bytes(&self) -> usize {
        let terminals: usize = self.sentences.iter().map(|sentence| sentence.terminals.len()).sum();
        terminals * size_of::<(Kind, EarleySet)>() + table_bytes(&self.sheltered) + table_bytes(&self.sealed)
    }

    /// Takes in a sentence whose first `written` terminals end before the suffix.
    pub(super) fn add(&mut self, automaton: &mut Automaton, terminals: Vec<Kind>, written: usize) {
        let mut sets = vec![EarleySet::START];
        for &terminal in &terminals {
            sets.push(automaton.step(sets[sets.len() - 1], terminal.into()));
        }
        if !automaton.may_end(sets[terminals.len()]) {
            return;
        }
        self.sheltered.retain(|_, is_sheltered| *is_sheltered);
        self.sealed.retain(|_, is_sealed| *is_sealed);
        self.sheltered.extend(sets[..=written].iter().map(|&set| (set, true)));
        self.sentences.truncate(MOST_SENTENCES - 1);
        self.sentences.push(ShownSentence { terminals, sets, written });
    }

    pub(super) fn covers(&mut self, automaton: &mut Automaton, set: EarleySet) -> bool {
        if let Some(&known) = self.sheltered.get(&set) {
            return known;
        }
        // Each state that finishing rules leads to, with the index of the one that it was reached from.
        let (mut reached, mut seen) = (vec![(set, 0)], FxHashSet::from_iter([set]));
        let (mut done, mut found) = (0, None);
        while let (Some(&(here, _)), None) = (reached.get(done), found) {
            for next in finished(automaton, here) {
                match self.sheltered.get(&next) {
                    Some(true) => found = Some(done),
                    None if seen.insert(next) => reached.push((next, done)),
                    _ => {}
                }
            }
            done += 1;
        }
        while found.is_none()
            && let Some(&(here, _)) = reached.last()
        {
            if self.sentences.iter().any(|sentence| sentence.is_read_from(automaton, here)) {
                found = Some(reached.len() - 1);
            } else {
                reached.pop();
            }
        }
        let Some(found) = found else {
            self.sheltered.extend(seen.into_iter().map(|set| (set, false)));
            return false;
        };
        let way = std::iter::successors(Some(found), |&index| (index > 0).then(|| reached[index].1));
        self.sheltered.extend(way.map(|index| (reached[index].0, true)));
        true
    }

    /// Whether it covers every state that any terminals lead to from `set`. Then the suffix rules out nothing.
    pub(super) fn seals(&mut self, automaton: &mut Automaton, set: EarleySet) -> bool {
        if let Some(&known) = self.sealed.get(&set) {
            return known;
        }
        let (mut agenda, mut seen) = (vec![set], FxHashSet::from_iter([set]));
        while let Some(here) = agenda.pop() {
            let known = self.sealed.get(&here).copied();
            // At the start, the outermost rule is not yet open.
            if known == Some(false) || here == EarleySet::START || !self.covers(automaton, here) {
                self.sealed.insert(set, false);
                return false;
            }
            if known.is_none() {
                agenda.extend(finished(automaton, here).into_iter().filter(|&next| seen.insert(next)));
            }
        }
        self.sealed.extend(seen.into_iter().map(|set| (set, true)));
        true
    }
}
