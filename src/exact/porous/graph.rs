//! A stencil as an automaton whose arcs read one token or none.

use super::stencil::{ENDLESS, Sizing, Stencil, Stretch};
use crate::base::budget::{Budget, Stop};
use crate::grammar::Terminal;
use crate::limits;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// A stretch, with the lengths that are left to it.
#[derive(Clone, Debug)]
pub(super) struct Leg {
    pub stretch: usize,
    pub lengths: RangeInclusive<usize>,
    /// Whether a loop stands for its optional tokens, which then may be too many.
    pub loops: bool,
}

impl Leg {
    /// It loops unless it has at most `longest_unrolled` optional tokens.
    pub fn new(stretch: usize, lengths: RangeInclusive<usize>, longest_unrolled: usize) -> Self {
        let loops = *lengths.end() == ENDLESS || lengths.end().saturating_sub(*lengths.start()) > longest_unrolled;
        Self { stretch, lengths, loops }
    }
}

#[derive(Clone, Copy)]
pub(super) struct GapArc<'a> {
    pub from: usize,
    pub to: usize,
    pub stretch: usize,
    /// None if it reads nothing.
    pub tokens: Option<&'a [Terminal]>,
    pub cost: u32,
}

/// It starts in state 0. No arc leads to a smaller state, and one that loops has a cost.
pub(crate) struct GapGraph<'a> {
    /// The arcs into each state.
    arcs: Vec<Vec<GapArc<'a>>>,
    /// For each state, the others from which it is reached without a token, each with the first arc of a way.
    skips: Vec<BTreeMap<usize, GapArc<'a>>>,
    /// For each state, how many up to it leave the length open: they loop, or are entered without a token.
    open_up_to: Vec<usize>,
    /// None if no path leads through.
    pub(super) end: Option<usize>,
}

impl<'a> GapGraph<'a> {
    /// The graph of all of `stencil`. A stretch with more than `longest_unrolled` optional tokens may take any number.
    pub fn new(stencil: &'a Stencil, longest_unrolled: usize, budget: &Budget) -> Result<Self, Stop> {
        let leg = |(index, stretch): (usize, &Stretch)| Leg::new(index, stretch.lengths.clone(), longest_unrolled);
        Self::of_legs(stencil, &stencil.stretches.iter().enumerate().map(leg).collect::<Vec<_>>(), budget)
    }

    /// `legs` are in the order of their stretches.
    pub(super) fn of_legs(stencil: &'a Stencil, legs: &[Leg], budget: &Budget) -> Result<Self, Stop> {
        let mut graph = Self { arcs: vec![Vec::new()], skips: vec![BTreeMap::new()], open_up_to: vec![0], end: None };
        let mut states = vec![None; stencil.last + 1];
        states[0] = Some(0);
        let target = |leg: &Leg| stencil.stretches[leg.stretch].to;
        let mut size = 0;
        for together in legs.chunk_by(|a, b| target(a) == target(b)) {
            let mut arrivals = Vec::new();
            for leg in together.iter().filter(|leg| !leg.lengths.is_empty()) {
                let stretch = &stencil.stretches[leg.stretch];
                if let Some(from) = states[stretch.from] {
                    graph.unroll(stretch, leg, from, &mut arrivals)?;
                }
            }
            if !arrivals.is_empty() {
                let state = graph.add_state(arrivals);
                states[target(&together[0])] = Some(state);
                size += graph.skips[state].len() * size_of::<GapArc<'_>>();
            }
            Stop::within("the lattice", size, limits::CHART_BYTES, "bytes")?;
            budget.check()?;
        }
        graph.end = states[stencil.last];
        Ok(graph)
    }

    /// Adds the inner states of `leg`, which starts in the state `at`. The arcs that leave it go into `arrivals`.
    fn unroll(
        &mut self,
        stretch: &'a Stretch,
        leg: &Leg,
        mut at: usize,
        arrivals: &mut Vec<GapArc<'a>>,
    ) -> Result<(), Stop> {
        let (least, most) = (*leg.lengths.start(), *leg.lengths.end());
        let skip = |from| GapArc { from, to: from, stretch: leg.stretch, tokens: None, cost: 0 };
        let read =
            |from, position| GapArc { tokens: Some(stretch.tokens_at(position)), cost: stretch.cost(), ..skip(from) };
        let unrolled = if leg.loops { least } else { most };
        Stop::within("the lattice", unrolled.saturating_add(self.states()), 10 * limits::INPUT_TOKENS, "states")?;
        for position in 0..unrolled {
            arrivals.extend((position >= least).then(|| skip(at)));
            if position + 1 == most {
                arrivals.push(read(at, position));
                return Ok(());
            }
            at = self.add_state(vec![read(at, position)]);
        }
        if leg.loops {
            at = self.add_state(vec![skip(at), read(self.states(), least)]);
        }
        arrivals.push(skip(at));
        Ok(())
    }

    fn add_state(&mut self, mut arcs: Vec<GapArc<'a>>) -> usize {
        let mut skips = BTreeMap::new();
        for arc in &mut arcs {
            arc.to = self.states();
            if arc.tokens.is_none() {
                skips.extend(&self.skips[arc.from]);
                skips.insert(arc.from, *arc);
            }
        }
        self.open_up_to.push(self.open_up_to[self.states() - 1] + usize::from(!skips.is_empty()));
        self.arcs.push(arcs);
        self.skips.push(skips);
        self.states() - 1
    }

    pub(super) fn states(&self) -> usize {
        self.arcs.len()
    }

    pub(super) fn has_loop(&self, state: usize) -> bool {
        self.arcs[state].iter().any(|arc| arc.from == state)
    }

    /// Whether the paths between two states may differ in length.
    pub(super) fn is_open(&self, start: usize, end: usize) -> bool {
        self.has_loop(start) || self.open_up_to[start] < self.open_up_to[end]
    }

    /// Whether the first token may be read from `state`.
    pub(super) fn is_start(&self, state: usize) -> bool {
        state == 0 || self.skips[state].contains_key(&0)
    }

    /// The arcs that read a token, after which `state` is reached without another.
    pub(super) fn last_arcs(&self, state: usize) -> impl Iterator<Item = (GapArc<'a>, &'a [Terminal])> {
        let arcs = self.skips[state].keys().copied().chain([state]).flat_map(|before| &self.arcs[before]);
        arcs.filter_map(|arc| Some((*arc, arc.tokens?)))
    }

    /// The whole path whose tokens `reading` reads.
    pub(super) fn sizing(&self, reading: &[GapArc<'a>]) -> Sizing {
        let mut sizing = Sizing::new();
        let mut take = |arc: &GapArc<'_>| {
            let length = usize::from(arc.tokens.is_some());
            match sizing.last_mut().filter(|last| last.0 == arc.stretch) {
                Some(last) => last.1 += length,
                None => sizing.push((arc.stretch, length)),
            }
            arc.to
        };
        let mut at = 0;
        for (next, arc) in reading.iter().map(|arc| (arc.from, Some(arc))).chain(self.end.map(|end| (end, None))) {
            while let Some(skip) = self.skips[next].get(&at) {
                at = take(skip);
            }
            at = arc.map_or(at, &mut take);
        }
        sizing
    }
}
