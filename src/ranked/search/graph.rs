//! The hypotheses of a search and the moves between them. Every move goes to a later place or a later round.

use crate::patch::Step;
use crate::ranked::model::{Code, Context, feature};
use crate::syntax::lex::Token;
use crate::syntax::recognise::State;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

const MAX_COMPARED_EDITS: usize = 12;

pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub step: Step,
    /// The end of the token before.
    pub at: usize,
    pub token: Token,
    pub code: Code,
    /// The state before the move.
    pub state: State,
    /// The costs under the token model, the model of slips and the localiser.
    pub costs: [f32; 3],
}

impl Step {
    /// The same for two edits that undo the same slip, given the code of the token that is typed there.
    pub fn habit(self, typed: Code) -> u32 {
        match self {
            Self::Insert(kind) => feature(1, [kind.into(), typed.into()]),
            Self::Delete => feature(2, [typed.into()]),
            Self::Substitute(kind) => feature(3, [kind.into(), typed.into()]),
            _ => 0,
        }
    }

    /// The number by which models know this kind of step.
    pub fn number(self) -> u32 {
        match self {
            Self::Keep | Self::Stretch | Self::Finish => 0,
            Self::Insert(_) => 1,
            Self::Delete => 2,
            Self::Substitute(_) => 3,
            Self::Fill(_) => 4,
            Self::Read(_) => 5,
            Self::Break(line) => 6 + u32::from(line.indent),
            Self::Line { choice, prompt, .. } => 8 + 2 * choice as u32 + u32::from(prompt),
        }
    }
}

impl Move {
    pub fn cost(&self) -> f32 {
        self.costs.iter().sum()
    }

    /// Tells this edit from the other edits of the window.
    pub fn identity(&self) -> u32 {
        let detail = match self.step {
            Step::Insert(kind) | Step::Substitute(kind) | Step::Fill(Some(kind)) => kind.into(),
            Step::Read(index) => index,
            _ => 0,
        };
        feature(self.step.number(), [self.at as u32, detail])
    }
}

/// Where a hypothesis stands, and all that its future costs depend on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Position {
    pub at: usize,
    /// The number of moves since `at` last grew.
    pub round: u32,
    pub state: State,
    pub context: Context,
    /// The code of the last token.
    pub code: Code,
}

#[derive(Clone, Copy)]
pub(super) struct Hypothesis {
    pub position: Position,
    /// This and what follows describe the cheapest path here.
    pub cost: f32,
    pub edits: u32,
    pub last_edit: usize,
    pub last_step: Step,
    /// What that edit was, wherever it was: see [`Step::habit`].
    pub habit: u32,
    /// Its last edit, in the graph's list of edits.
    history: u32,
    /// The head of the list of edges that lead here.
    pub edge: u32,
}

pub(super) struct Edge {
    pub from: u32,
    pub next: u32,
    pub taken: Move,
}

#[derive(Default)]
pub(super) struct Bucket {
    pub members: Vec<u32>,
    pub least: Option<f32>,
}

#[derive(Default)]
pub(super) struct Graph {
    pub hypotheses: Vec<Hypothesis>,
    pub edges: Vec<Edge>,
    /// The hypotheses that have yet to move, by place and round.
    pub pending: BTreeMap<(usize, u32), Bucket>,
    known: FxHashMap<Position, u32>,
    /// A move into a known hypothesis is kept for the lower ranks when it costs at most this much more than the best.
    margin: f32,
    /// The identity of each edit, and the edit before it on its path.
    edits: Vec<(u32, u32)>,
}

impl Graph {
    pub fn get(&self, id: u32) -> Hypothesis {
        self.hypotheses[id as usize]
    }

    pub fn start(&mut self, position: Position, margin: f32) {
        self.margin = margin;
        self.hypotheses.push(Hypothesis {
            position,
            cost: 0.0,
            edits: 0,
            last_edit: 0,
            last_step: Step::Keep,
            habit: 0,
            history: NONE,
            edge: NONE,
        });
        self.pending.insert((position.at, 0), Bucket { members: vec![0], least: Some(0.0) });
    }

    /// Takes the hypotheses of the earliest place and round.
    pub fn pop(&mut self) -> Option<Vec<u32>> {
        let (_, bucket) = self.pending.pop_first()?;
        bucket.members.iter().for_each(|&id| _ = self.known.remove(&self.hypotheses[id as usize].position));
        Some(bucket.members)
    }

    /// Adds the move `taken` from hypothesis `from` to `to`, whose round is set here. Returns the hypothesis there.
    pub fn link(&mut self, from: u32, taken: Move, mut to: Position) -> u32 {
        let source = self.get(from);
        to.round = if to.at == source.position.at { source.position.round + 1 } else { 0 };
        let mut new = Hypothesis { position: to, cost: source.cost + taken.cost(), edge: NONE, ..source };
        if taken.step.is_edit() {
            new.edits += u32::from(!matches!(taken.step, Step::Fill(_)));
            (new.last_edit, new.history) = (to.at, self.edits.len() as u32);
            new.last_step = taken.step;
            new.habit = taken.step.habit(taken.code);
            self.edits.push((taken.identity(), source.history));
        }
        let bucket = self.pending.entry((to.at, to.round)).or_default();
        bucket.least = Some(bucket.least.map_or(new.cost, |least| least.min(new.cost)));
        let id = *self.known.entry(to).or_insert_with(|| {
            bucket.members.push(self.hypotheses.len() as u32);
            self.hypotheses.push(new);
            self.hypotheses.len() as u32 - 1
        });
        let old = self.get(id);
        // A path that makes all the edits of another and more, to get to the same place, has edits that mend nothing.
        let supersedes = self.is_within(&new, &old);
        if !supersedes && (new.cost > old.cost + self.margin || self.is_within(&old, &new)) {
            return id;
        }
        self.edges.push(Edge { from, next: if supersedes { NONE } else { old.edge }, taken });
        let best = if supersedes || new.cost < old.cost { new } else { old };
        self.hypotheses[id as usize] = Hypothesis { edge: self.edges.len() as u32 - 1, ..best };
        id
    }

    /// Whether the edits of `fewer` are some of those of `more`.
    fn is_within(&self, fewer: &Hypothesis, more: &Hypothesis) -> bool {
        let (mut wanted, mut offered) = (fewer.history, more.history);
        if fewer.edits >= more.edits {
            return false;
        }
        for _ in 0..MAX_COMPARED_EDITS {
            let (Some(want), Some(offer)) = (self.edits.get(wanted as usize), self.edits.get(offered as usize)) else {
                break;
            };
            if wanted == offered {
                break;
            }
            (wanted, offered) = (if want.0 == offer.0 { want.1 } else { wanted }, offer.1);
        }
        wanted == offered || wanted == NONE
    }
}
