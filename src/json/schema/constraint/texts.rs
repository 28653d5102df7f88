//! Sets of strings, closed under union, intersection and complement.
//!
//! A set is also a state of an automaton: what may follow a character is another set, its derivative. So lists of
//! words, patterns and lengths combine freely, and only the states that a text reaches are ever made.

use super::patterns::{PatternNode, UNBOUNDED, parse_pattern};
use super::pool::{ENTRY_BYTES, Pool, sorted};
use crate::base::budget::deeper;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct TextSet(u32);

pub(super) const NO_TEXT: TextSet = TextSet(0);
pub(super) const ANY_TEXT: TextSet = TextSet(1);
/// One past the last character.
pub(super) const CHARACTERS: u32 = char::MAX as u32 + 1;

#[derive(PartialEq, Eq, Hash)]
pub(super) enum TextTerm {
    Union(Vec<TextSet>),
    Meet(Vec<TextSet>),
    Not(TextSet),
    /// The rest of a word from a byte on.
    Word(u32, usize),
    /// A node of a trie: the word that ends here, and the words that go on with each character.
    Fork(Option<u32>, Vec<(char, TextSet)>),
    /// The strings of so many characters.
    Length {
        min: u32,
        max: u32,
    },
    /// A match of a node of a pattern, and then a string of the set.
    Then(u32, TextSet),
}

/// The derivatives of a set.
pub(super) struct TextEdges {
    pub has_empty: bool,
    /// The first character of each range, from 0 up, with what may follow a character of that range.
    pub ranges: Vec<(u32, TextSet)>,
}

impl TextEdges {
    pub fn after(&self, character: u32) -> TextSet {
        self.ranges[self.ranges.partition_point(|&(first, _)| first <= character) - 1].1
    }

    /// The ranges, cut to lie within `low..=high`, each with its last character too.
    pub fn within(&self, low: u32, high: u32) -> impl Iterator<Item = (u32, u32, TextSet)> {
        let from = self.ranges.partition_point(|&(first, _)| first <= low) - 1;
        (from..self.ranges.len()).take_while(move |&index| self.ranges[index].0 <= high).map(move |index| {
            let end = self.ranges.get(index + 1).map_or(CHARACTERS, |next| next.0);
            (self.ranges[index].0.max(low), (end - 1).min(high), self.ranges[index].1)
        })
    }

    /// From ranges that are in order and do not overlap. Nothing follows any other character.
    fn of(has_empty: bool, live: impl IntoIterator<Item = (u32, u32, TextSet)>) -> Self {
        let mut ranges = vec![(0, NO_TEXT)];
        for (first, last, next) in live {
            ranges.pop_if(|range| range.0 == first);
            ranges.push((first, next));
            ranges.extend((last + 1 < CHARACTERS).then_some((last + 1, NO_TEXT)));
        }
        Self { has_empty, ranges }
    }
}

#[derive(Default)]
pub(super) struct TextSets {
    pub terms: Pool<TextTerm>,
    /// Keys and listed strings.
    pub words: Pool<str>,
    nodes: Pool<PatternNode>,
    patterns: FxHashMap<String, Option<TextSet>>,
    edges: Vec<Option<Arc<TextEdges>>>,
    edge_bytes: usize,
    /// What the searches have found out.
    pub is_live: FxHashMap<TextSet, bool>,
    pub shortest: FxHashMap<TextSet, Option<Arc<str>>>,
    pub plain_runs: FxHashMap<TextSet, u32>,
    pub detours: FxHashMap<TextSet, Option<u32>>,
    /// Whether a search gave up, so that a set may have been taken to hold a string though it does not.
    pub has_given_up: bool,
}

impl TextSets {
    pub fn new() -> Self {
        let mut sets = Self::default();
        sets.add(TextTerm::Union(Vec::new()));
        sets.add(TextTerm::Meet(Vec::new()));
        sets
    }

    pub fn bytes(&self) -> usize {
        self.terms.bytes + self.words.bytes + self.nodes.bytes + self.edge_bytes
    }

    pub fn term(&self, set: TextSet) -> &TextTerm {
        &self.terms[set.0]
    }

    fn add(&mut self, term: TextTerm) -> TextSet {
        let further_bytes = match &term {
            TextTerm::Union(parts) | TextTerm::Meet(parts) => size_of_val(&parts[..]),
            TextTerm::Fork(_, branches) => size_of_val(&branches[..]),
            _ => 0,
        };
        TextSet(self.terms.add(term, further_bytes))
    }

    pub fn length(&mut self, min: u32, max: u32) -> TextSet {
        match (min, max) {
            (0, UNBOUNDED) => ANY_TEXT,
            _ if min > max => NO_TEXT,
            _ => self.add(TextTerm::Length { min, max }),
        }
    }

    pub fn not(&mut self, set: TextSet) -> TextSet {
        match *self.term(set) {
            _ if set == NO_TEXT => ANY_TEXT,
            _ if set == ANY_TEXT => NO_TEXT,
            TextTerm::Not(inner) => inner,
            TextTerm::Length { min: 0, max } => self.length(max + 1, UNBOUNDED),
            TextTerm::Length { min, max: UNBOUNDED } => self.length(0, min - 1),
            _ => self.add(TextTerm::Not(set)),
        }
    }

    pub fn union(&mut self, sets: &[TextSet]) -> TextSet {
        let parts = sorted(sets.iter().flat_map(|set| match self.term(*set) {
            TextTerm::Union(parts) => parts.iter().copied(),
            _ => std::slice::from_ref(set).iter().copied(),
        }));
        match parts[..] {
            [only] => only,
            [ANY_TEXT, ..] => ANY_TEXT,
            _ => self.add(TextTerm::Union(parts)),
        }
    }

    pub fn meet(&mut self, sets: &[TextSet]) -> TextSet {
        let mut parts = sorted(sets.iter().flat_map(|set| match self.term(*set) {
            TextTerm::Meet(parts) => parts.iter().copied(),
            _ => std::slice::from_ref(set).iter().copied(),
        }));
        match parts[..] {
            [only] => return only,
            [NO_TEXT, ..] => return NO_TEXT,
            _ => {}
        }
        let (mut min, mut max) = (0, UNBOUNDED);
        for &part in &parts {
            match *self.term(part) {
                TextTerm::Word(word, at) => {
                    let word = self.words.share(word);
                    return if parts.iter().all(|&other| self.holds(other, &word[at..])) { part } else { NO_TEXT };
                }
                TextTerm::Not(inner) if parts.contains(&inner) => return NO_TEXT,
                TextTerm::Length { min: least, max: most } => (min, max) = (min.max(least), max.min(most)),
                _ => {}
            }
        }
        parts.retain(|&part| !matches!(self.term(part), TextTerm::Length { .. }));
        parts.extend(Some(self.length(min, max)).filter(|&length| length != ANY_TEXT));
        parts.sort_unstable();
        match parts[..] {
            [only] => only,
            [NO_TEXT, ..] => NO_TEXT,
            _ => self.add(TextTerm::Meet(parts)),
        }
    }

    pub fn without(&mut self, set: TextSet, unwanted: TextSet) -> TextSet {
        let others = self.not(unwanted);
        self.meet(&[set, others])
    }

    pub fn word(&mut self, text: &str) -> u32 {
        self.words.add(text, 0)
    }

    /// The trie of `words`.
    pub fn listing(&mut self, words: impl IntoIterator<Item = u32>) -> TextSet {
        let words = sorted(words.into_iter().map(|word| (self.words.share(word), word)));
        if words.is_empty() { NO_TEXT } else { self.trie(&words, 0) }
    }

    fn trie(&mut self, words: &[(Arc<str>, u32)], at: usize) -> TextSet {
        if let [(_, only)] = words {
            return self.add(TextTerm::Word(*only, at));
        }
        let next = |word: &(Arc<str>, u32)| word.0[at..].chars().next();
        let (mut ended, mut branches) = (None, Vec::new());
        for group in words.chunk_by(|one, other| next(one) == next(other)) {
            match next(&group[0]) {
                Some(c) => branches.push((c, deeper(|| self.trie(group, at + c.len_utf8())))),
                None => ended = Some(group[0].1),
            }
        }
        self.add(TextTerm::Fork(ended, branches))
    }

    /// The trie `listing` with one more word. The two share all but one path.
    pub fn with_word(&mut self, listing: TextSet, word: u32) -> TextSet {
        self.insert(listing, word, 0)
    }

    fn insert(&mut self, node: TextSet, word: u32, at: usize) -> TextSet {
        let (mut ended, mut branches) = match self.term(node) {
            TextTerm::Fork(ended, branches) => (*ended, branches.clone()),
            &TextTerm::Word(other, _) => {
                return self.trie(&sorted([word, other].map(|word| (self.words.share(word), word))), at);
            }
            _ => return self.add(TextTerm::Word(word, at)),
        };
        if let Some(c) = self.words[word][at..].chars().next() {
            let place = branches.binary_search_by_key(&c, |branch| branch.0);
            let place = place.inspect_err(|&place| branches.insert(place, (c, NO_TEXT))).unwrap_or_else(|place| place);
            branches[place].1 = deeper(|| self.insert(branches[place].1, word, at + c.len_utf8()));
        } else {
            ended = Some(word);
        }
        self.add(TextTerm::Fork(ended, branches))
    }

    /// The strings in which `pattern` matches somewhere. `None` if no automaton is made for it.
    pub fn pattern(&mut self, pattern: &str) -> Option<TextSet> {
        if let Some(&known) = self.patterns.get(pattern) {
            return known;
        }
        let set = parse_pattern(pattern, &mut self.nodes).map(|node| {
            let here = self.add(TextTerm::Then(node, ANY_TEXT));
            let at_start = self.unfold(here, true, &mut FxHashMap::default());
            if self.unfold(here, false, &mut FxHashMap::default()) == NO_TEXT {
                return at_start;
            }
            let later = self.after_anything(1, here);
            self.union(&[at_start, later])
        });
        self.patterns.insert(pattern.into(), set);
        set
    }

    pub fn starting_with(&mut self, prefix: &str) -> TextSet {
        self.after_text(prefix, ANY_TEXT)
    }

    pub fn ending_with(&mut self, suffix: &str) -> TextSet {
        let end = self.length(0, 0);
        let here = self.after_text(suffix, end);
        self.after_anything(0, here)
    }

    /// At least `min` characters, and then a string of `then`.
    fn after_anything(&mut self, min: u32, then: TextSet) -> TextSet {
        let part = self.nodes.add(PatternNode::Characters(vec![(0, CHARACTERS - 1)]), 0);
        let skipped = self.nodes.add(PatternNode::Repeat { part, min, max: UNBOUNDED }, 0);
        self.add(TextTerm::Then(skipped, then))
    }

    fn after_text(&mut self, text: &str, then: TextSet) -> TextSet {
        text.chars().rev().fold(then, |then, c| {
            let node = self.nodes.add(PatternNode::Characters(vec![(c.into(), c.into())]), 0);
            self.add(TextTerm::Then(node, then))
        })
    }

    /// The same set, in which every pattern that is left begins with a character.
    fn unfold(&mut self, set: TextSet, is_at_start: bool, done: &mut FxHashMap<TextSet, TextSet>) -> TextSet {
        let TextTerm::Then(node, then) = *self.term(set) else { return set };
        if let Some(&known) = done.get(&set) {
            return known;
        }
        // A loop that comes back here without a character adds nothing.
        done.insert(set, NO_TEXT);
        let mut unfold = |this: &mut Self, nodes: &[u32], then| {
            let row = nodes.iter().rev().fold(then, |then, &node| this.add(TextTerm::Then(node, then)));
            deeper(|| this.unfold(row, is_at_start, done))
        };
        let unfolded = match &*self.nodes.share(node) {
            PatternNode::Characters(_) => set,
            PatternNode::Row(parts) => unfold(self, parts, then),
            PatternNode::Choice(parts) => {
                let ways: Vec<_> = parts.iter().map(|&part| unfold(self, &[part], then)).collect();
                self.union(&ways)
            }
            &PatternNode::Repeat { part, min, max } => {
                let stop = if min == 0 { unfold(self, &[], then) } else { NO_TEXT };
                let fewer = PatternNode::Repeat { part, min: min.saturating_sub(1), max: one_less(max) };
                let fewer = self.nodes.add(fewer, 0);
                let go_on = if max > 0 { unfold(self, &[part, fewer], then) } else { NO_TEXT };
                self.union(&[stop, go_on])
            }
            &PatternNode::Ahead { part, is_wanted } => {
                let (ahead, rest) = (unfold(self, &[part], ANY_TEXT), unfold(self, &[], then));
                if is_wanted { self.meet(&[rest, ahead]) } else { self.without(rest, ahead) }
            }
            PatternNode::Start if is_at_start => unfold(self, &[], then),
            PatternNode::Start => NO_TEXT,
            PatternNode::End => {
                let (rest, empty) = (unfold(self, &[], then), self.length(0, 0));
                self.meet(&[rest, empty])
            }
        };
        done.insert(set, unfolded);
        unfolded
    }

    /// What may follow `character` in `set`.
    pub fn after(&mut self, set: TextSet, character: u32) -> TextSet {
        match self.edges.get(set.0 as usize) {
            Some(Some(edges)) => edges.after(character),
            _ => self.edges(set).after(character),
        }
    }

    pub fn edges(&mut self, set: TextSet) -> Arc<TextEdges> {
        let index = set.0 as usize;
        if let Some(Some(known)) = self.edges.get(index) {
            return Arc::clone(known);
        }
        let mut edges = deeper(|| self.derive(set));
        edges.ranges.dedup_by_key(|range| range.1);
        self.edge_bytes += size_of_val(&edges.ranges[..]) + ENTRY_BYTES;
        self.edges.resize(self.edges.len().max(index + 1), None);
        Arc::clone(self.edges[index].insert(Arc::new(edges)))
    }

    fn derive(&mut self, set: TextSet) -> TextEdges {
        match &*self.terms.share(set.0) {
            TextTerm::Union(parts) => self.combine(parts, false),
            TextTerm::Meet(parts) => self.combine(parts, true),
            &TextTerm::Not(inner) => {
                let inner = self.edges(inner);
                let ranges = inner.ranges.iter().map(|&(first, next)| (first, self.not(next))).collect();
                TextEdges { has_empty: !inner.has_empty, ranges }
            }
            &TextTerm::Word(word, at) => {
                let next = self.words[word][at..].chars().next();
                let edge = next.map(|c| (c.into(), c.into(), self.add(TextTerm::Word(word, at + c.len_utf8()))));
                TextEdges::of(next.is_none(), edge)
            }
            TextTerm::Fork(ended, branches) => {
                TextEdges::of(ended.is_some(), branches.iter().map(|&(c, next)| (c.into(), c.into(), next)))
            }
            &TextTerm::Length { min, max } => {
                let next = if max == 0 { NO_TEXT } else { self.length(min.saturating_sub(1), one_less(max)) };
                TextEdges { has_empty: min == 0, ranges: vec![(0, next)] }
            }
            &TextTerm::Then(node, then) => match &self.nodes[node] {
                PatternNode::Characters(ranges) => TextEdges::of(false, ranges.iter().map(|&(a, b)| (a, b, then))),
                _ => {
                    let unfolded = self.unfold(set, false, &mut FxHashMap::default());
                    self.combine(&[unfolded], false)
                }
            },
        }
    }

    fn combine(&mut self, parts: &[TextSet], needs_all: bool) -> TextEdges {
        let parts: Vec<_> = parts.iter().map(|&part| self.edges(part)).collect();
        let firsts = sorted(parts.iter().flat_map(|part| &part.ranges).map(|range| range.0).chain([0]));
        let mut nexts = Vec::new();
        let range = |first| {
            nexts.clear();
            nexts.extend(parts.iter().map(|part| part.after(first)));
            (first, if needs_all { self.meet(&nexts) } else { self.union(&nexts) })
        };
        let with_empty = parts.iter().filter(|part| part.has_empty).count();
        let has_empty = if needs_all { with_empty == parts.len() } else { with_empty > 0 };
        TextEdges { has_empty, ranges: firsts.into_iter().map(range).collect() }
    }

    /// Whether `text` is in `set`.
    pub fn holds(&mut self, mut set: TextSet, mut text: &str) -> bool {
        while set != NO_TEXT && set != ANY_TEXT {
            let mut rest = text.chars();
            set = match (&*self.terms.share(set.0), rest.next()) {
                (&TextTerm::Word(word, at), _) => return self.words[word][at..] == *text,
                (&TextTerm::Not(inner), _) => return !deeper(|| self.holds(inner, text)),
                (TextTerm::Fork(_, branches), Some(c)) => {
                    branches.binary_search_by_key(&c, |branch| branch.0).map_or(NO_TEXT, |place| branches[place].1)
                }
                (TextTerm::Fork(ended, _), None) => return ended.is_some(),
                (_, Some(c)) => self.after(set, c.into()),
                (_, None) => return self.edges(set).has_empty,
            };
            text = rest.as_str();
        }
        set == ANY_TEXT
    }
}

pub(super) fn one_less(max: u32) -> u32 {
    if max == UNBOUNDED { max } else { max.saturating_sub(1) }
}
