//! The results of one length as a decision diagram over their positions.
//!
//! An automaton reads positions from left to right, so for `w c w` it must remember all of `w`. A diagram may ask about
//! them in any order. Here that is the order in which the rules first mention them, which puts the positions that a
//! conjunct ties together side by side.

use super::Numbered;
use crate::base::budget::{Budget, Stop, deeper};
use crate::exact::problem::Word;
use crate::exact::sat::Liveness;
use crate::grammar::{Nonterminal, Normal};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

/// The branches and memoised operations past which a diagram is given up. That takes a few tenths of a second.
const MOST_ENTRIES: usize = 2_000_000;

/// A set of results. Its branches lead to smaller numbers.
type Decision = u32;
const NEVER: Decision = 0;
const ALWAYS: Decision = 1;

/// The question which token stands at the position of `level`, with a branch for each token of its domain.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Fork {
    level: usize,
    branches: Box<[Decision]>,
}

pub(crate) struct Diagram {
    live: Liveness,
    forks: Vec<Fork>,
    /// The position of each level.
    positions: Vec<usize>,
    whole: Decision,
    /// For each fork, the ways to fill its level and the later ones.
    counts: Vec<BigUint>,
    /// For each level, the ways to fill it and the later ones with any tokens at all.
    fillings: Vec<BigUint>,
}

struct DiagramBuilder<'a> {
    form: &'a Normal,
    live: &'a Liveness,
    budget: &'a Budget,
    forks: Vec<Fork>,
    numbers: FxHashMap<Fork, Decision>,
    /// By whether both operands must hold, or else either.
    memo: FxHashMap<(bool, Decision, Decision), Decision>,
    cells: FxHashMap<(Nonterminal, u32, u32), Decision>,
    entries: usize,
    positions: Vec<usize>,
    levels: Vec<Option<usize>>,
}

impl DiagramBuilder<'_> {
    fn level(&mut self, position: usize) -> usize {
        *self.levels[position].get_or_insert_with(|| {
            self.positions.push(position);
            self.positions.len() - 1
        })
    }

    fn fork(&mut self, level: usize, branches: Box<[Decision]>) -> Decision {
        if branches.iter().all(|&branch| branch == branches[0]) {
            return branches[0];
        }
        *self.numbers.entry(Fork { level, branches }).or_insert_with_key(|fork| {
            self.forks.push(fork.clone());
            self.forks.len() as Decision - 1
        })
    }

    fn spend(&mut self, entries: usize) -> Result<(), Stop> {
        self.entries += entries;
        Stop::within("the diagram of distinct strings", self.entries, MOST_ENTRIES, "entries")?;
        self.budget.check()
    }

    /// The intersection of two sets if `needs_both`, and else their union.
    fn join(&mut self, needs_both: bool, first: Decision, second: Decision) -> Result<Decision, Stop> {
        let (first, second) = (first.min(second), first.max(second));
        match first {
            NEVER => return Ok(if needs_both { NEVER } else { second }),
            ALWAYS => return Ok(if needs_both { second } else { ALWAYS }),
            _ if first == second => return Ok(first),
            _ => {}
        }
        if let Some(&known) = self.memo.get(&(needs_both, first, second)) {
            return Ok(known);
        }
        let level = self.forks[first as usize].level.min(self.forks[second as usize].level);
        let tokens = self.live.domains[self.positions[level]].len();
        self.spend(tokens)?;
        let mut branches = Vec::with_capacity(tokens);
        for token in 0..tokens {
            let [first, second] = [first, second].map(|set| match &self.forks[set as usize] {
                fork if fork.level == level => fork.branches[token],
                _ => set,
            });
            branches.push(deeper(|| self.join(needs_both, first, second))?);
        }
        let joined = self.fork(level, branches.into());
        self.memo.insert((needs_both, first, second), joined);
        Ok(joined)
    }

    /// The results in which `symbol` derives a span.
    fn cell(&mut self, symbol: Nonterminal, start: usize, end: usize) -> Result<Decision, Stop> {
        let Self { form, live, .. } = *self;
        if !live.cells.has(symbol, start, end) {
            return Ok(NEVER);
        }
        if live.certain.as_ref().is_some_and(|certain| certain.has(symbol, start, end)) {
            return Ok(ALWAYS);
        }
        if let Some(&known) = self.cells.get(&(symbol, start as u32, end as u32)) {
            return Ok(known);
        }
        let entry = form.entry(symbol);
        let mut set = NEVER;
        if end == start + 1 && !entry.tokens.is_empty() {
            let branches = live.domains[start].iter().map(|token| Decision::from(entry.tokens.contains(token)));
            let level = self.level(start);
            set = self.fork(level, branches.collect());
        }
        let same_span = entry.units.iter().map(|&only| (only, only)).chain(entry.boths.iter().copied());
        let mut ways: Vec<_> = same_span.map(|(first, second)| [(first, start, end), (second, start, end)]).collect();
        for &(left, right) in &entry.pairs {
            let mids = live.cells.row(right, end).states_from(start + 1);
            ways.extend(mids.map(|mid| [(left, start, mid), (right, mid, end)]));
        }
        ways.retain(|way| way.iter().all(|&(symbol, start, end)| live.cells.has(symbol, start, end)));
        self.spend(ways.len())?;
        for [first, second] in ways {
            let first = deeper(|| self.cell(first.0, first.1, first.2))?;
            let second = deeper(|| self.cell(second.0, second.1, second.2))?;
            let both = self.join(true, first, second)?;
            set = self.join(false, set, both)?;
        }
        self.cells.insert((symbol, start as u32, end as u32), set);
        Ok(set)
    }
}

impl Diagram {
    /// `live` has one length, which is not 0, and every string of its domains fits the input.
    pub fn new(form: &Normal, live: Liveness, budget: &Budget) -> Result<Self, Stop> {
        let length = live.domains.len();
        let mut builder = DiagramBuilder {
            form,
            live: &live,
            budget,
            forks: vec![Fork { level: length, branches: Box::default() }; 2],
            numbers: FxHashMap::default(),
            memo: FxHashMap::default(),
            cells: FxHashMap::default(),
            entries: 0,
            positions: Vec::new(),
            levels: vec![None; length],
        };
        let whole = builder.cell(form.start, 0, length)?;
        (0..length).for_each(|position| _ = builder.level(position));
        let DiagramBuilder { forks, positions, .. } = builder;

        let mut fillings = vec![BigUint::from(1u32); length + 1];
        for level in (0..length).rev() {
            fillings[level] = &fillings[level + 1] * live.domains[positions[level]].len();
        }
        let counts = vec![BigUint::ZERO, BigUint::from(1u32)];
        let mut diagram = Self { live, forks, positions, whole, counts, fillings };
        for index in 2..=whole as usize {
            budget.check()?;
            let Fork { level, branches } = &diagram.forks[index];
            let count = branches.iter().map(|&branch| diagram.count_from(level + 1, branch)).sum();
            diagram.counts.push(count);
        }
        Ok(diagram)
    }

    /// The ways to fill `level` and the later ones that are in `set`, which asks about no earlier one.
    fn count_from(&self, level: usize, set: Decision) -> BigUint {
        let asked = self.forks[set as usize].level;
        let count = &self.counts[set as usize];
        if asked == level { count.clone() } else { &self.fillings[level] / &self.fillings[asked] * count }
    }
}

impl Numbered for Diagram {
    fn total(&self) -> BigUint {
        self.count_from(0, self.whole)
    }

    fn word(&self, mut rank: BigUint) -> Word {
        let mut word: Word = self.live.domains.iter().map(|domain| domain[0]).collect();
        let mut set = self.whole;
        for (level, &position) in self.positions.iter().enumerate() {
            let domain = &self.live.domains[position];
            let fork = &self.forks[set as usize];
            if fork.level > level {
                word[position] = domain[(&rank % domain.len()).to_usize().unwrap_or(0)];
                rank /= domain.len();
                continue;
            }
            for (&token, &branch) in domain.iter().zip(&fork.branches) {
                let count = self.count_from(level + 1, branch);
                if rank < count {
                    (word[position], set) = (token, branch);
                    break;
                }
                rank -= count;
            }
        }
        word
    }
}
