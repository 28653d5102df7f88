//! The cheapest paths through a finished search, each a different repair.

use super::Search;
use super::graph::{Graph, Move, NONE};
use super::slip::SlipKind;
use crate::patch::Step;
use crate::ranked::model::Code;
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::Kind;
use rustc_hash::{FxHashSet, FxHasher};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::{Hash, Hasher};

/// Costs are compared in whole steps of one over this, so that rounding does not decide a tie.
const STEPS_PER_NAT: f32 = 4096.0;

pub(crate) struct Path {
    pub moves: Vec<Move>,
    /// A hash of its terminals. Repairs that differ only in names and literals share it.
    pub shape: u64,
    /// What the guide holds against it.
    pub doubt: f32,
}

/// The end of a path: an edge, and the way on from it to the goal.
struct Suffix {
    edge: u32,
    /// The suffix after that edge, or [`NONE`] at the goal.
    rest: u32,
    cost: f32,
}

/// A suffix, ordered by the cost of the cheapest whole path that ends in it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Detour {
    cost: i64,
    suffix: u32,
}

/// The paths of a graph, cheapest first.
///
/// Each hypothesis knows its least cost from the start, so the cheapest path that ends in a given suffix is found by
/// walking backwards and always taking the best edge. Every edge that this passes by is a detour, to be taken later.
struct CheapestPaths<'a> {
    graph: &'a Graph,
    goal: u32,
    suffixes: Vec<Suffix>,
    detours: BinaryHeap<Reverse<Detour>>,
}

impl<'a> CheapestPaths<'a> {
    fn new(graph: &'a Graph, goal: u32) -> Self {
        Self {
            graph,
            goal,
            suffixes: Vec::new(),
            detours: BinaryHeap::from([Reverse(Detour { cost: 0, suffix: NONE })]),
        }
    }

    /// `rest` with the best edge before it, unless it starts at the start. The other edges become detours.
    fn extend(&mut self, rest: u32) -> Option<u32> {
        let graph = self.graph;
        let (here, cost_of_rest) = match self.suffixes.get(rest as usize) {
            Some(suffix) => (graph.edges[suffix.edge as usize].from, suffix.cost),
            None => (self.goal, 0.0),
        };
        let mut best: Option<Detour> = None;
        let mut index = graph.get(here).edge;
        while let Some(edge) = graph.edges.get(index as usize) {
            let cost = cost_of_rest + edge.taken.costs.total() + edge.doubt;
            let whole = ((cost + graph.get(edge.from).cost) * STEPS_PER_NAT) as i64;
            let detour = Detour { cost: whole, suffix: self.suffixes.len() as u32 };
            self.suffixes.push(Suffix { edge: index, rest, cost });
            let beaten = match best {
                Some(best) if best.cost < detour.cost => Some(detour),
                _ => best.replace(detour),
            };
            self.detours.extend(beaten.map(Reverse));
            index = edge.next;
        }
        best.map(|best| best.suffix)
    }
}

impl Iterator for CheapestPaths<'_> {
    /// The moves, and the guide's doubt of them.
    type Item = (Vec<Move>, f32);

    fn next(&mut self) -> Option<Self::Item> {
        let Reverse(Detour { mut suffix, .. }) = self.detours.pop()?;
        while let Some(longer) = self.extend(suffix) {
            suffix = longer;
        }
        let mut moves = Vec::with_capacity(TUNING.tail_tokens);
        let mut doubt = 0.0;
        while let Some(Suffix { edge, rest, .. }) = self.suffixes.get(suffix as usize) {
            moves.push(self.graph.edges[*edge as usize].taken);
            doubt += self.graph.edges[*edge as usize].doubt;
            suffix = *rest;
        }
        Some((moves, doubt))
    }
}

impl Search<'_, '_> {
    /// Up to `count` different repairs, cheapest first.
    pub fn paths(&self, count: usize) -> Vec<Path> {
        let Some(goal) = self.goal else { return Vec::new() };
        let mut paths = Vec::new();
        let mut texts = FxHashSet::default();
        for (moves, doubt) in CheapestPaths::new(&self.graph, goal).take(count.saturating_mul(TUNING.tries_per_path)) {
            if self.terms.budget.is_spent() {
                break;
            }
            let (shape, text) = self.hashes(&moves);
            if texts.insert(text) {
                paths.push(Path { moves, shape, doubt });
            }
            if paths.len() == count {
                break;
            }
        }
        paths
    }

    /// Calls `emit` with each terminal that `taken` puts in the repair.
    pub fn terminals(&self, taken: &Move, mut emit: impl FnMut(Kind, Code)) {
        match taken.step {
            Step::Keep => emit(taken.token.kind, taken.code),
            Step::Insert(kind) | Step::Substitute(kind) | Step::Fill(Some(kind)) => emit(kind, self.plain_code(kind)),
            Step::Line { line, .. } | Step::Break(line) => {
                self.machine.line_terminals(taken.state, line).for_each(|kind| emit(kind, self.plain_code(kind)));
            }
            Step::Read(index) => {
                for &(token, category) in &self.readings[index as usize].new.tokens {
                    emit(token.kind, self.scorer.code(category));
                }
            }
            Step::Delete | Step::Fill(None) | Step::Stretch | Step::Finish => {}
        }
    }

    /// The kind of slip that `taken` undoes, if it is a reading or an act.
    pub fn slip(&self, taken: &Move) -> Option<SlipKind> {
        if let Step::Read(index) = taken.step { Some(self.readings[index as usize].slip) } else { None }
    }

    /// Hashes of the repair's terminals, and of those with their texts.
    fn hashes(&self, moves: &[Move]) -> (u64, u64) {
        let mut shape = FxHasher::default();
        let mut text = FxHasher::default();
        for taken in moves {
            let mut number = 0;
            self.terminals(taken, |kind, _| {
                kind.hash(&mut shape);
                kind.hash(&mut text);
                let syntax = self.machine.syntax;
                if syntax.terminal(kind).is_some_and(|terminal| !terminal.is_literal) && !syntax.is_layout(kind) {
                    match taken.step {
                        Step::Keep => taken.token.text(self.text).hash(&mut text),
                        Step::Read(index) => {
                            let new = &self.readings[index as usize].new;
                            new.tokens[number].0.text(&new.text).hash(&mut text);
                        }
                        _ => {}
                    }
                }
                number += 1;
            });
        }
        (shape.finish(), text.finish())
    }
}
