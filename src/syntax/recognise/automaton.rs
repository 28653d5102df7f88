//! Earley's recogniser as a deterministic automaton that is built as it runs.
//!
//! A state is an Earley set without its predicted and completed items, and an item's origin is a state rather than a
//! position. States are interned, so two prefixes that leave the same work to do reach the same state, and a step that
//! was taken before is one table look-up. Stepping over a nonterminal is remembered too, which keeps right recursion
//! linear.

use super::Items;
use bitvec::vec::BitVec;
use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::sync::Arc;

/// About the bytes of one step, with its share of the states.
const STEP_BYTES: usize = 96;

/// A state of the automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EarleySet(u32);

impl EarleySet {
    /// No sentence goes on from here.
    pub const DEAD: Self = Self(0);
    pub const START: Self = Self(1);
}

/// An interned, sorted list of dots or symbols. List 0 is empty.
type List = u32;

/// The dots that share an origin.
type SameOrigin = (EarleySet, List);

/// Gives equal slices one index.
struct Interner<T> {
    slices: Vec<Arc<[T]>>,
    known: FxHashMap<Arc<[T]>, u32>,
}

impl<T: Copy + Eq + Hash> Interner<T> {
    fn new() -> Self {
        let mut interner = Self { slices: Vec::new(), known: FxHashMap::default() };
        interner.intern(&[]);
        interner
    }

    fn intern(&mut self, slice: &[T]) -> u32 {
        if let Some(&known) = self.known.get(slice) {
            return known;
        }
        let index = self.slices.len() as u32;
        self.slices.push(slice.into());
        self.known.insert(Arc::clone(&self.slices[index as usize]), index);
        index
    }

    fn get(&self, index: u32) -> &[T] {
        &self.slices[index as usize]
    }
}

/// What follows from the symbols that a state waits for.
struct Prediction {
    /// Every symbol that can come next.
    symbols: BitVec,
    /// The terminals among them, in order.
    terminals: Arc<[u16]>,
}

pub(crate) struct Automaton {
    items: Arc<Items>,
    lists: Interner<u32>,
    sets: Interner<SameOrigin>,
    /// The prediction of each set.
    predicted: Vec<u32>,
    predictions: Vec<Prediction>,
    prediction_of_dots: FxHashMap<List, u32>,
    prediction_of_symbols: FxHashMap<List, u32>,
    unions: FxHashMap<(List, List), List>,
    /// For a prediction and a symbol: the dots that start here, and the symbols that are thereby complete.
    ascents: FxHashMap<(u32, u32), (List, List)>,
    /// For dots and complete symbols: the dots after them, and the heads that are thereby complete.
    shifts: FxHashMap<(List, List), (List, List)>,
    steps: FxHashMap<(EarleySet, u32), EarleySet>,
    scratch: Vec<SameOrigin>,
}

impl Automaton {
    pub fn new(items: Arc<Items>) -> Self {
        let mut this = Self {
            items,
            lists: Interner::new(),
            sets: Interner::new(),
            predicted: Vec::new(),
            predictions: Vec::new(),
            prediction_of_dots: FxHashMap::default(),
            prediction_of_symbols: FxHashMap::default(),
            unions: FxHashMap::default(),
            ascents: FxHashMap::default(),
            shifts: FxHashMap::default(),
            steps: FxHashMap::default(),
            scratch: Vec::new(),
        };
        let nothing = this.predict(0);
        this.predicted.push(nothing);
        let mut dots = Vec::new();
        this.items.close(0, &mut dots);
        let dots = this.list(dots);
        this.scratch.push((EarleySet::DEAD, dots));
        this.set_from_scratch(0);
        this
    }

    pub fn items(&self) -> &Items {
        &self.items
    }

    /// A measure of the memory in use.
    pub fn size(&self) -> usize {
        self.steps.len()
    }

    /// The same in bytes, roughly.
    pub fn bytes(&self) -> usize {
        self.steps.len() * STEP_BYTES
    }

    /// Whether a sentence may end in `set`.
    pub fn may_end(&self, set: EarleySet) -> bool {
        self.accepts(set, self.items.end)
    }

    /// The terminals that can come next, the end marker included.
    pub fn expected(&self, set: EarleySet) -> &Arc<[u16]> {
        &self.prediction(set).terminals
    }

    pub fn accepts(&self, set: EarleySet, symbol: u32) -> bool {
        self.prediction(set).symbols[symbol as usize]
    }

    /// Each dot of `set` with its origin.
    pub fn dots(&self, set: EarleySet) -> impl Iterator<Item = (u32, EarleySet)> {
        self.sets
            .get(set.0)
            .iter()
            .flat_map(|&(origin, dots)| self.lists.get(dots).iter().map(move |&dot| (dot, origin)))
    }

    #[inline]
    pub fn step(&mut self, set: EarleySet, symbol: u32) -> EarleySet {
        match self.steps.get(&(set, symbol)) {
            Some(&next) => next,
            None if !self.accepts(set, symbol) => EarleySet::DEAD,
            None => stacker::maybe_grow(64 << 10, 4 << 20, || self.first_step(set, symbol)),
        }
    }

    fn first_step(&mut self, set: EarleySet, symbol: u32) -> EarleySet {
        let base = self.scratch.len();
        let (started, complete) = self.ascend(self.predicted[set.0 as usize], symbol);
        self.scratch.push((set, started));
        for index in 0..self.sets.get(set.0).len() {
            let (origin, dots) = self.sets.get(set.0)[index];
            let (shifted, heads) = self.shift(dots, complete);
            self.scratch.push((origin, shifted));
            for index in 0..self.lists.get(heads).len() {
                let resumed = self.step(origin, self.lists.get(heads)[index]);
                self.scratch.extend_from_slice(self.sets.get(resumed.0));
            }
        }
        let next = self.set_from_scratch(base);
        self.steps.insert((set, symbol), next);
        next
    }

    /// Interns the groups of `scratch` from `base` on, and drops them.
    fn set_from_scratch(&mut self, base: usize) -> EarleySet {
        self.scratch[base..].sort_unstable();
        let mut kept = base;
        for index in base..self.scratch.len() {
            let (origin, dots) = self.scratch[index];
            if kept > base && self.scratch[kept - 1].0 == origin {
                self.scratch[kept - 1].1 = self.union(self.scratch[kept - 1].1, dots);
            } else if dots != 0 {
                self.scratch[kept] = (origin, dots);
                kept += 1;
            }
        }
        let set = self.sets.intern(&self.scratch[base..kept]);
        if set as usize == self.predicted.len() {
            let all = (base..kept).fold(0, |all, index| self.union(all, self.scratch[index].1));
            let prediction = self.predict(all);
            self.predicted.push(prediction);
        }
        self.scratch.truncate(base);
        EarleySet(set)
    }

    fn prediction(&self, set: EarleySet) -> &Prediction {
        &self.predictions[self.predicted[set.0 as usize] as usize]
    }

    fn list(&mut self, mut numbers: Vec<u32>) -> List {
        numbers.sort_unstable();
        numbers.dedup();
        self.lists.intern(&numbers)
    }

    fn union(&mut self, left: List, right: List) -> List {
        if left == 0 || left == right {
            return right;
        }
        if let Some(&known) = self.unions.get(&(left, right)) {
            return known;
        }
        let union = self.list([self.lists.get(left), self.lists.get(right)].concat());
        self.unions.insert((left, right), union);
        union
    }

    fn predict(&mut self, dots: List) -> u32 {
        if let Some(&known) = self.prediction_of_dots.get(&dots) {
            return known;
        }
        let awaited = self.list(self.lists.get(dots).iter().map(|&dot| self.items.dots[dot as usize].next).collect());
        let Self { items, predictions, lists, .. } = self;
        let prediction = *self.prediction_of_symbols.entry(awaited).or_insert_with(|| {
            let mut symbols: BitVec = BitVec::repeat(false, items.rules.len());
            let (mut agenda, mut corners) = (lists.get(awaited).to_vec(), Vec::new());
            while let Some(symbol) = agenda.pop() {
                if !symbols.replace(symbol as usize, true) {
                    items.rules[symbol as usize].iter().for_each(|&first| _ = items.close(first, &mut corners));
                    agenda.extend(corners.drain(..).map(|dot| items.dots[dot as usize].next));
                }
            }
            let terminals = symbols[..=items.end as usize].iter_ones().map(|terminal| terminal as u16).collect();
            predictions.push(Prediction { symbols, terminals });
            predictions.len() as u32 - 1
        });
        self.prediction_of_dots.insert(dots, prediction);
        prediction
    }

    fn ascend(&mut self, prediction: u32, symbol: u32) -> (List, List) {
        if let Some(&known) = self.ascents.get(&(prediction, symbol)) {
            return known;
        }
        let predicted = &self.predictions[prediction as usize].symbols;
        let mut seen: BitVec = BitVec::repeat(false, predicted.len());
        seen.set(symbol as usize, true);
        let (mut dots, mut complete, mut done) = (Vec::new(), vec![symbol], 0);
        while let Some(&corner) = complete.get(done) {
            done += 1;
            for &dot in &self.items.corners[corner as usize] {
                let head = self.items.dots[dot as usize].head;
                if predicted[head as usize]
                    && self.items.close(dot + 1, &mut dots)
                    && !seen.replace(head as usize, true)
                {
                    complete.push(head);
                }
            }
        }
        let ascent = (self.list(dots), self.list(complete));
        self.ascents.insert((prediction, symbol), ascent);
        ascent
    }

    fn shift(&mut self, dots: List, complete: List) -> (List, List) {
        if let Some(&known) = self.shifts.get(&(dots, complete)) {
            return known;
        }
        let (mut shifted, mut heads) = (Vec::new(), Vec::new());
        for &dot in self.lists.get(dots) {
            let item = self.items.dots[dot as usize];
            if self.lists.get(complete).binary_search(&item.next).is_ok() && self.items.close(dot + 1, &mut shifted) {
                heads.push(item.head);
            }
        }
        let shift = (self.list(shifted), self.list(heads));
        self.shifts.insert((dots, complete), shift);
        shift
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::Grammar;

    fn read(automaton: &mut Automaton, grammar: &Grammar, text: &str) -> EarleySet {
        grammar.word(text).iter().fold(EarleySet::START, |set, token| automaton.step(set, token.0))
    }

    #[test]
    fn a_state_knows_whether_brackets_balance_and_whether_they_still_can() {
        for source in ["S -> ε | ( S ) S", "S -> ε | S S | ( S )", "S -> ε | S ( S )"] {
            let grammar = Grammar::of(source);
            let mut automaton = Automaton::new(Arc::new(Items::new(&grammar)));
            let end = automaton.items().end;
            for (length, bits) in (0..=8).flat_map(|length| (0..1u32 << length).map(move |bits| (length, bits))) {
                let text: String = (0..length).map(|at| if bits >> at & 1 == 0 { '(' } else { ')' }).collect();
                let depth =
                    text.chars().try_fold(0u32, |depth, c| depth.checked_add_signed(if c == '(' { 1 } else { -1 }));
                let set = read(&mut automaton, &grammar, &text);
                assert_eq!(set == EarleySet::DEAD, depth.is_none(), "{source}: {text}");
                assert_eq!(automaton.accepts(set, end), depth == Some(0), "{source}: {text}");
                assert_eq!(automaton.expected(set).len(), if depth.is_some() { 2 } else { 0 }, "{source}: {text}");
            }
        }
    }

    #[test]
    fn prefixes_that_leave_the_same_work_share_a_state() {
        let grammar = Grammar::of("S -> [ L ]    L -> a | L , a");
        let mut automaton = Automaton::new(Arc::new(Items::new(&grammar)));
        let short = read(&mut automaton, &grammar, "[a,a,a");
        let size = automaton.size();
        assert_eq!(read(&mut automaton, &grammar, &format!("[{}a", "a,".repeat(100))), short);
        assert_eq!(automaton.size(), size);
    }
}
