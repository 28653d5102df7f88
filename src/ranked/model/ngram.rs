//! P(repair): a variable-order token model with Witten–Bell smoothing. A context is kept when it was seen often
//! enough, and a longer history falls back to its longest kept suffix.

use super::{Code, pack, unpack};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

const MAX_HISTORY: usize = 5;
/// Code repeats itself within a file, so counts overstate what is known: shorter contexts weigh this much more.
const SMOOTHING: f64 = 4.0;
const MAX_CONTEXTS: usize = 50_000;
const MIN_COUNT: u32 = 8;
/// A file whose contexts fall back more often than this is damaged.
const MOST_DEPTH: u8 = 32;
const UNKNOWN: u32 = u32::MAX;

/// The longest kept suffix of the tokens so far. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Context(u32);

#[derive(Clone, Copy, Serialize, Deserialize)]
struct History {
    /// This context without its oldest token. It comes earlier in the list.
    shorter: Context,
    /// The cost of falling back to `shorter`.
    fall_back: u8,
    entries: u16,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct NgramFollower<C> {
    code: C,
    cost: u8,
    /// Whether the context with `code` after it is kept. Those contexts are numbered in the order of their entries.
    extends: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Ngram<C = Code> {
    nodes: Vec<History>,
    entries: Vec<NgramFollower<C>>,
    #[serde(skip)]
    first_entry: Vec<u32>,
    /// The context after each entry. That of one which extends nothing is worked out when it is first needed.
    #[serde(skip)]
    successors: Arc<[AtomicU32]>,
}

impl Ngram<u8> {
    /// A model of format version 1, whose codes are single bytes.
    pub fn widened(self) -> Ngram {
        let widen = |NgramFollower { code, cost, extends }: NgramFollower<u8>| NgramFollower {
            code: code.into(),
            cost,
            extends,
        };
        Ngram { nodes: self.nodes, entries: self.entries.into_iter().map(widen).collect(), ..Ngram::flat() }
    }
}

impl Ngram {
    /// The model under which every token is free.
    pub fn flat() -> Self {
        let nodes = vec![History { shorter: Context(0), fall_back: 0, entries: 0 }];
        Self { nodes, entries: Vec::new(), first_entry: vec![0, 0], successors: Arc::default() }
    }

    /// `sentences` start and end with the edge symbol, and have a weight each.
    pub fn train(sentences: &[(&[Code], u32)], codes: usize) -> Self {
        let mut levels: Vec<FxHashMap<&[Code], BTreeMap<Code, u32>>> = Vec::new();
        let total = |followers: &BTreeMap<Code, u32>| followers.values().sum::<u32>();
        for length in 0..=MAX_HISTORY {
            let mut level: FxHashMap<&[Code], BTreeMap<Code, u32>> = FxHashMap::default();
            for &(sentence, weight) in sentences {
                for window in sentence[usize::from(length == 0)..].windows(length + 1) {
                    *level.entry(&window[..length]).or_default().entry(window[length]).or_default() += weight;
                }
            }
            level.retain(|_, followers| length <= 1 || total(followers) >= MIN_COUNT);
            levels.push(level);
        }
        let mut totals: Vec<u32> = levels[2..].iter().flat_map(|level| level.values().map(total)).collect();
        totals.sort_unstable_by(|a, b| b.cmp(a));
        let floor = totals.get(MAX_CONTEXTS).copied().unwrap_or(0);
        let kept = |history: &[Code]| {
            levels.get(history.len())?.get(history).filter(|followers| history.len() <= 1 || total(followers) > floor)
        };
        let (mut nodes, mut entries) = (Vec::new(), Vec::new());
        let mut histories: Vec<Vec<Code>> = vec![Vec::new()];
        let mut numbers: FxHashMap<Vec<Code>, usize> = FxHashMap::default();
        let mut probabilities: FxHashMap<(usize, Code), f64> = FxHashMap::default();
        let nothing = BTreeMap::new();
        while let Some(history) = histories.get(nodes.len()).cloned() {
            let followers = kept(&history).unwrap_or(&nothing);
            let shorter = history.get(1..).and_then(|suffix| numbers.get(suffix).copied());
            let (count, escape) = (f64::from(total(followers)), SMOOTHING * followers.len().max(1) as f64);
            for (&code, &seen) in followers {
                let lower = shorter.and_then(|shorter| probabilities.get(&(shorter, code)).copied());
                let probability = (f64::from(seen) + escape * lower.unwrap_or(1.0 / codes as f64)) / (count + escape);
                probabilities.insert((nodes.len(), code), probability);
                let longer = [&history[..], &[code]].concat();
                entries.push(NgramFollower { code, cost: pack(probability), extends: kept(&longer).is_some() });
                histories.extend(kept(&longer).map(|_| longer));
            }
            let unseen = escape / (count + escape) / if shorter.is_none() { codes as f64 } else { 1.0 };
            numbers.insert(history, nodes.len());
            let shorter = Context(shorter.unwrap_or(0) as u32);
            nodes.push(History { shorter, fall_back: pack(unseen), entries: followers.len() as u16 });
        }
        let mut model = Self { nodes, entries, first_entry: Vec::new(), successors: Arc::default() };
        if model.link() { model } else { Self::flat() }
    }

    /// Rebuilds what is not stored, and says whether the stored part is consistent.
    pub fn link(&mut self) -> bool {
        let ends = self.nodes.iter().scan(0u32, |end, node| {
            *end = end.saturating_add(node.entries.into());
            Some(*end)
        });
        self.first_entry = [0].into_iter().chain(ends).collect();
        let is_ordered = |(index, node): (usize, &History)| (node.shorter.0 as usize) < index.max(1);
        if self.first_entry.last() != Some(&(self.entries.len() as u32))
            || self.entries.iter().filter(|entry| entry.extends).count() + 1 != self.nodes.len()
            || !self.nodes.iter().enumerate().all(is_ordered)
        {
            return false;
        }
        let mut depths = vec![0u8; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            depths[index] = depths[node.shorter.0 as usize] + 1;
            if depths[index] > MOST_DEPTH {
                return false;
            }
        }
        let mut numbered = 0;
        let successor = |entry: &NgramFollower<Code>| {
            numbered += u32::from(entry.extends);
            AtomicU32::new(if entry.extends { numbered } else { UNKNOWN })
        };
        self.successors = self.entries.iter().map(successor).collect();
        true
    }

    /// The context after the entry with this `index`, which is one of those of `context`.
    fn successor(&self, context: Context, index: usize) -> Context {
        let known = self.successors[index].load(Ordering::Relaxed);
        if known != UNKNOWN {
            return Context(known);
        }
        let shorter = self.nodes[context.0 as usize].shorter;
        let found = if context.0 == 0 { context } else { self.step(shorter, self.entries[index].code).1 };
        self.successors[index].store(found.0, Ordering::Relaxed);
        found
    }

    fn span(&self, context: Context) -> std::ops::Range<usize> {
        self.first_entry[context.0 as usize] as usize..self.first_entry[context.0 as usize + 1] as usize
    }

    /// The cost of `code` in `context`, and the context after it.
    pub fn step(&self, mut context: Context, code: Code) -> (f32, Context) {
        let mut cost = 0.0;
        loop {
            let span = self.span(context);
            if let Ok(index) = self.entries[span.clone()].binary_search_by_key(&code, |entry| entry.code) {
                return (
                    cost + unpack(self.entries[span.start + index].cost),
                    self.successor(context, span.start + index),
                );
            }
            let node = self.nodes[context.0 as usize];
            cost += unpack(node.fall_back);
            if context.0 == 0 {
                return (cost, context);
            }
            context = node.shorter;
        }
    }

    /// Sets the cost in `context` of each code that `costs` has room for.
    pub fn fill_costs(&self, context: Context, costs: &mut [f32]) {
        self.fill_costs_after(0.0, context, costs);
    }

    /// As [`fill_costs`](Self::fill_costs), where falling back to `context` has cost `fallen`.
    fn fill_costs_after(&self, fallen: f32, context: Context, costs: &mut [f32]) {
        let node = self.nodes[context.0 as usize];
        if context.0 == 0 {
            costs.fill(fallen + unpack(node.fall_back));
        } else {
            self.fill_costs_after(fallen + unpack(node.fall_back), node.shorter, costs);
        }
        for entry in &self.entries[self.span(context)] {
            if let Some(cost) = costs.get_mut(usize::from(entry.code)) {
                *cost = fallen + unpack(entry.cost);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_context_is_a_distribution_that_favours_what_was_seen() {
        let model = Ngram::train(&[(&[1, 2, 3, 2, 4, 1], 20), (&[1, 3, 3, 1], 9)], 6);
        let context = [1, 2, 3, 2].iter().fold(Context::default(), |context, &code| model.step(context, code).1);
        let mut costs = [0.0; 6];
        model.fill_costs(context, &mut costs);
        let mass: f32 = costs[..6].iter().map(|cost| (-cost).exp()).sum();
        assert!((mass - 1.0).abs() < 0.06, "{mass}");
        assert!(costs[4] < 0.2 && costs[3] > 2.0);
        assert!((0..6).all(|code| model.step(context, code).0 == costs[usize::from(code)]));
    }
}
