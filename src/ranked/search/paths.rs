//! The cheapest paths through a finished search, each a different repair.

use super::Search;
use super::graph::{Move, NONE};
use crate::patch::Step;
use crate::ranked::model::Code;
use crate::syntax::lex::Kind;
use rustc_hash::{FxHashSet, FxHasher};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::{Hash, Hasher};

/// Paths are tried until this many times the number asked for, since several can spell one repair.
const DUPLICATE_ALLOWANCE: usize = 4;

pub(crate) struct Path {
    pub moves: Vec<Move>,
    /// A hash of its terminals. Repairs that differ only in names and literals share it.
    pub shape: u64,
}

impl Search<'_, '_> {
    /// Up to `count` repairs, cheapest first. It searches backwards from the goal, with the exact cost to the start.
    pub fn paths(&self, count: usize) -> Vec<Path> {
        let Some(goal) = self.goal else { return Vec::new() };
        let graph = &self.graph;
        // Each link is an edge, the link after it, and the cost from its source to the goal.
        let mut links: Vec<(u32, u32, f32)> = Vec::new();
        let mut heap = BinaryHeap::from([Reverse((0i64, NONE))]);
        let (mut paths, mut texts) = (Vec::new(), FxHashSet::default());
        for _ in 0..count.saturating_mul(DUPLICATE_ALLOWANCE) {
            let Some(Reverse((_, mut link))) =
                heap.pop().filter(|_| paths.len() < count && !self.terms.budget.is_spent())
            else {
                break;
            };
            loop {
                let (here, behind) =
                    links.get(link as usize).map_or((goal, 0.0), |link| (graph.edges[link.0 as usize].from, link.2));
                let mut cheapest: Option<(i64, u32)> = None;
                let mut index = graph.get(here).edge;
                while let Some(edge) = graph.edges.get(index as usize) {
                    let cost = behind + edge.taken.cost();
                    let mut entry = (((cost + graph.get(edge.from).cost) * 4096.0) as i64, links.len() as u32);
                    links.push((index, link, cost));
                    if let Some(cheapest) = &mut cheapest {
                        if entry.0 <= cheapest.0 {
                            std::mem::swap(cheapest, &mut entry);
                        }
                        heap.push(Reverse(entry));
                    }
                    (cheapest, index) = (cheapest.or(Some(entry)), edge.next);
                }
                let Some((_, next)) = cheapest else { break };
                link = next;
            }
            let chain = std::iter::successors(links.get(link as usize), |link| links.get(link.1 as usize));
            let moves: Vec<Move> = chain.map(|link| graph.edges[link.0 as usize].taken).collect();
            let (shape, text) = self.hashes(&moves);
            if texts.insert(text) {
                paths.push(Path { moves, shape });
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
            Step::Read(index) => self.readings[index as usize]
                .new
                .tokens
                .iter()
                .for_each(|token| emit(token.0, self.scorer.code(token.1))),
            Step::Delete | Step::Fill(None) | Step::Stretch | Step::Finish => {}
        }
    }

    /// Hashes of the repair's terminals, and of those with their texts.
    fn hashes(&self, moves: &[Move]) -> (u64, u64) {
        let (mut shape, mut text) = (FxHasher::default(), FxHasher::default());
        for taken in moves {
            self.terminals(taken, |kind, _| {
                kind.hash(&mut shape);
                kind.hash(&mut text);
                if self.machine.syntax.terminal(kind).is_some_and(|terminal| !terminal.is_literal) {
                    match taken.step {
                        Step::Keep => taken.token.text(self.text).hash(&mut text),
                        Step::Read(index) => self.readings[index as usize].new.text.hash(&mut text),
                        _ => {}
                    }
                }
            });
        }
        (shape.finish(), text.finish())
    }
}
