//! Searches in a set of strings: whether it holds any, its shortest, and how freely it goes on.

use super::patterns::UNBOUNDED;
use super::texts::{ANY_TEXT, CHARACTERS, NO_TEXT, TextSet, TextSets, TextTerm};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

/// One search looks at this many sets at the most.
const MOST_SEARCHED: usize = 20_000;
/// A survey that only saves time looks at this many.
const MOST_SURVEYED: usize = 64;
/// A set with a longer string is not listed.
const LONGEST_LISTED: usize = 1_000;
/// The characters that a string holds without an escape.
const PLAIN: [(u32, u32); 4] = [(0x20, 0x21), (0x23, 0x5b), (0x5d, 0xd7ff), (0xe000, CHARACTERS - 1)];
/// The ranges from which a made-up string takes a character, best first.
const PREFERRED: [(char, char); 9] = [
    ('a', 'z'),
    ('0', '9'),
    ('A', 'Z'),
    ('#', '['),
    (']', '~'),
    (' ', '!'),
    ('\u{a1}', '\u{d7ff}'),
    ('\0', '\u{a0}'),
    ('\u{e000}', char::MAX),
];

/// The most ordinary character of a range, after its rank. `None` for a range of surrogates.
pub(super) fn plainest(first: u32, last: u32) -> Option<(usize, char)> {
    let overlaps = |&(low, high): &(char, char)| first <= high.into() && u32::from(low) <= last;
    let rank = PREFERRED.iter().position(overlaps)?;
    Some((rank, char::from_u32(first.max(PREFERRED[rank].0.into()))?))
}

/// The bytes that `character` takes inside quotes.
pub(super) fn written_length(character: char) -> usize {
    match character {
        '"' | '\\' | '\u{8}' | '\u{c}' | '\n' | '\r' | '\t' => "\\n".len(),
        '\0'..' ' => "\\u0000".len(),
        _ => character.len_utf8(),
    }
}

impl TextSets {
    /// One character for each range after which `set` may go on, the most ordinary first.
    pub fn steps(&mut self, set: TextSet) -> Vec<(char, TextSet)> {
        let edges = self.edges(set);
        let ranges = edges.within(0, CHARACTERS - 1).filter(|range| range.2 != NO_TEXT);
        let mut steps: Vec<_> = ranges.filter_map(|(first, last, next)| Some((plainest(first, last)?, next))).collect();
        steps.sort_unstable();
        steps.into_iter().map(|((_, character), next)| (character, next)).collect()
    }

    /// Whether `set` lacks only finitely many strings, as far as its form shows.
    fn is_nearly_all(&self, set: TextSet) -> bool {
        match self.term(set) {
            TextTerm::Not(inner) => matches!(self.term(*inner), TextTerm::Word(..) | TextTerm::Fork(..)),
            TextTerm::Length { max, .. } => *max == UNBOUNDED,
            TextTerm::Meet(parts) => parts.iter().all(|&part| self.is_nearly_all(part)),
            TextTerm::Union(parts) => parts.iter().any(|&part| self.is_nearly_all(part)),
            _ => false,
        }
    }

    fn known_liveness(&self, set: TextSet) -> Option<bool> {
        match self.term(set) {
            _ if set == NO_TEXT => Some(false),
            TextTerm::Word(..) | TextTerm::Fork(..) | TextTerm::Length { .. } => Some(true),
            _ if self.is_nearly_all(set) => Some(true),
            _ => self.is_live.get(&set).copied(),
        }
    }

    /// Whether `set` holds a string. It is taken to, if the search gives up.
    pub fn has_any(&mut self, set: TextSet) -> bool {
        if let Some(known) = self.known_liveness(set) {
            return known;
        }
        // Each set that was reached, with the index of the one before it.
        let (mut reached, mut seen) = (vec![(set, 0)], FxHashSet::from_iter([set]));
        let mut at = 0;
        while let Some(&(here, _)) = reached.get(at) {
            let edges = self.edges(here);
            let mut is_live = edges.has_empty;
            for (first, last, next) in edges.within(0, CHARACTERS - 1) {
                match self.known_liveness(next) {
                    _ if plainest(first, last).is_none() => {}
                    Some(known) => is_live |= known,
                    None => reached.extend(seen.insert(next).then_some((next, at))),
                }
            }
            if !is_live && reached.len() > MOST_SEARCHED {
                self.has_given_up = true;
                self.is_live.extend(reached.iter().map(|&(set, _)| (set, true)));
                return true;
            }
            if is_live {
                let way = std::iter::successors(Some(at), |&at| (at > 0).then(|| reached[at].1));
                self.is_live.extend(way.map(|at| (reached[at].0, true)));
                return true;
            }
            at += 1;
        }
        self.is_live.extend(reached.iter().map(|&(set, _)| (set, false)));
        false
    }

    /// The string of `set` that takes the fewest bytes to write. `None` if there is none, or the search gives up.
    pub fn shortest(&mut self, set: TextSet) -> Option<Arc<str>> {
        if let Some(known) = self.shortest.get(&set) {
            return known.clone();
        }
        let found = self.has_any(set).then(|| self.search_shortest(set)).flatten().map(Arc::from);
        self.shortest.insert(set, found.clone());
        found
    }

    fn search_shortest(&mut self, set: TextSet) -> Option<String> {
        match *self.term(set) {
            TextTerm::Word(word, at) => return Some(self.words[word][at..].into()),
            TextTerm::Length { min, .. } if min as usize <= MOST_SEARCHED => return Some("a".repeat(min as usize)),
            _ => {}
        }
        // Each set that was reached, with the index of the one before it and the character between them.
        let mut reached = vec![(set, 0, '\0')];
        let mut costs = FxHashMap::from_iter([(set, 0)]);
        let mut queue = BinaryHeap::from([Reverse((0, 0))]);
        while let Some(Reverse((cost, at))) = queue.pop().filter(|_| reached.len() <= MOST_SEARCHED) {
            let here = reached[at].0;
            if self.edges(here).has_empty {
                let way = std::iter::successors(Some(at), |&at| Some(reached[at].1)).take_while(|&at| at > 0);
                return Some(way.map(|at| reached[at].2).collect::<Vec<_>>().into_iter().rev().collect());
            }
            for (character, next) in self.steps(here) {
                let cost = cost + written_length(character);
                if costs.get(&next).is_none_or(|&known| cost < known) {
                    costs.insert(next, cost);
                    queue.push(Reverse((cost, reached.len())));
                    reached.push((next, at, character));
                }
            }
        }
        None
    }

    /// Up to `most` short strings of `set`.
    pub fn some_of(&mut self, set: TextSet, most: usize) -> Vec<Arc<str>> {
        let (mut found, mut taken) = (Vec::new(), NO_TEXT);
        while found.len() < most {
            let rest = self.without(set, taken);
            let Some(text) = self.shortest(rest) else { break };
            let word = self.word(&text);
            taken = self.with_word(taken, word);
            found.push(text);
        }
        found
    }

    /// What may follow `text` in `set`.
    pub fn rest_after(&mut self, set: TextSet, text: &str) -> TextSet {
        text.chars().fold(set, |set, character| self.after(set, character.into()))
    }

    /// All strings of `set` in order, unless they are more than `most`.
    pub fn all_of(&mut self, set: TextSet, most: usize) -> Option<Vec<String>> {
        let (mut all, mut pending) = (Vec::new(), vec![(String::new(), set)]);
        while let Some((text, here)) = pending.pop() {
            let edges = self.edges(here);
            let known = pending.len();
            for (first, last, next) in edges.within(0, CHARACTERS - 1).filter(|range| self.has_any(range.2)) {
                if all.len() + pending.len() + (last - first) as usize >= most || text.len() > LONGEST_LISTED {
                    return None;
                }
                pending.extend((first..=last).filter_map(char::from_u32).map(|c| (format!("{text}{c}"), next)));
            }
            pending[known..].reverse();
            all.extend(edges.has_empty.then_some(text));
        }
        Some(all)
    }

    /// A number of characters such that every run of so many plain ones begins a string of `set`.
    pub fn plain_run(&mut self, set: TextSet) -> u32 {
        match *self.term(set) {
            _ if self.is_nearly_all(set) => return UNBOUNDED,
            TextTerm::Length { max, .. } => return max,
            TextTerm::Word(..) | TextTerm::Fork(..) => return 0,
            _ => {}
        }
        if let Some(&known) = self.plain_runs.get(&set) {
            return known;
        }
        let (mut layer, mut seen, mut run) = (vec![set], FxHashSet::from_iter([set]), 0);
        'survey: while seen.len() <= MOST_SURVEYED {
            for here in std::mem::take(&mut layer) {
                let edges = self.edges(here);
                for (_, _, next) in PLAIN.into_iter().flat_map(|(low, high)| edges.within(low, high)) {
                    if !self.has_any(next) {
                        break 'survey;
                    }
                    layer.extend((!self.is_nearly_all(next) && seen.insert(next)).then_some(next));
                }
            }
            if layer.is_empty() {
                run = UNBOUNDED;
                break;
            }
            run += 1;
        }
        self.plain_runs.insert(set, run);
        run
    }

    /// A set whose strings begin as those of `set` do for `reach` characters, without a bound that is further away.
    pub fn without_far_bounds(&mut self, set: TextSet, reach: u32) -> TextSet {
        let parts = match self.term(set) {
            TextTerm::Meet(parts) => parts.clone(),
            _ => vec![set],
        };
        let bounds = |part: &TextSet| match *self.term(*part) {
            TextTerm::Length { min, max } => Some((min, max)),
            _ => None,
        };
        let Some((min, max)) = parts.iter().find_map(bounds) else { return set };
        let others: Vec<_> = parts.iter().copied().filter(|part| bounds(part).is_none()).collect();
        match self.meet(&others) {
            _ if max < reach => set,
            ANY_TEXT => self.length(min.min(reach.saturating_add(1)), UNBOUNDED),
            others if min == 0 && self.longest_detour(others).is_some_and(|more| more <= max - reach) => others,
            _ => set,
        }
    }

    /// The most characters that any beginning of a string of `set` needs to become one.
    fn longest_detour(&mut self, set: TextSet) -> Option<u32> {
        if let Some(&known) = self.detours.get(&set) {
            return known;
        }
        let (mut pending, mut seen, mut longest) = (vec![set], FxHashSet::from_iter([set]), Some(0));
        while let (Some(here), Some(so_far)) = (pending.pop(), longest) {
            if self.has_any(here) {
                let more = self.shortest(here).filter(|_| seen.len() <= MOST_SURVEYED);
                longest = more.map(|more| so_far.max(more.len() as u32));
                pending.extend(self.steps(here).into_iter().map(|step| step.1).filter(|&next| seen.insert(next)));
            }
        }
        self.detours.insert(set, longest);
        longest
    }
}
