//! The hypotheses of a search and the moves between them. Every move goes to a later place or a later round, so the
//! graph has no cycle, and a hypothesis has all of its incoming moves before it moves on.

use crate::patch::{PlacedStep, Step};
use crate::ranked::model::{Code, Context, feature};
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::Token;
use crate::syntax::recognise::State;
use rustc_hash::FxHashMap;

/// Ends a linked list of edges or edits.
pub(super) const NONE: u32 = u32::MAX;
/// The place of the one hypothesis in which all repairs end.
pub(super) const GOAL: usize = usize::MAX;

/// A graph starts with room for this many hypotheses and edges.
const USUAL_SIZE: usize = 512;

/// What a move costs, by the part of the ranking that charges it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Costs {
    /// How unlikely the tokens of the repair are.
    pub tokens: f32,
    /// How unlikely the author was to type the input for them.
    pub slip: f32,
    /// How unlikely a slip is at this place.
    pub place: f32,
}

impl Costs {
    pub const FREE: Self = Self { tokens: 0.0, slip: 0.0, place: 0.0 };

    pub fn of_tokens(tokens: f32) -> Self {
        Self { tokens, ..Self::FREE }
    }

    pub fn total(self) -> f32 {
        self.tokens + self.slip + self.place
    }
}

/// One step of a repair, with all that the ranking needs to know of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub step: Step,
    /// The end of the token before.
    pub at: usize,
    /// The next token as it is typed, and its code.
    pub token: Token,
    pub code: Code,
    /// The state before the move.
    pub state: State,
    pub costs: Costs,
}

/// The same for two edits that undo the same slip, wherever they are. `typed` is the code of the token there.
pub(super) fn habit(step: Step, typed: Code) -> u32 {
    match step {
        Step::Insert(kind) => feature(1, [kind.into(), typed.into()]),
        Step::Delete => feature(2, [typed.into()]),
        Step::Substitute(kind) => feature(3, [kind.into(), typed.into()]),
        _ => 0,
    }
}

impl Move {
    /// The same for two moves that undo the same kind of slip, whatever follows it.
    pub fn habit(&self) -> u32 {
        habit(self.step, if matches!(self.step, Step::Insert(_)) { 0 } else { self.code })
    }

    /// Whether it fills a hole, with a terminal's own text or with one that a guide proposes.
    pub fn fills(&self) -> bool {
        matches!(self.step, Step::Fill(_) | Step::Read(_)) && self.token.is_hole()
    }

    pub fn placed(&self) -> PlacedStep {
        PlacedStep { step: self.step, at: self.at, token: self.token }
    }

    /// The number by which models know its kind of step.
    pub fn step_number(&self) -> u32 {
        match self.step {
            Step::Keep | Step::Stretch | Step::Finish => 0,
            Step::Insert(_) => 1,
            Step::Delete => 2,
            Step::Substitute(_) => 3,
            Step::Fill(_) => 4,
            Step::Read(_) => 5,
            Step::Break(line) => 6 + u32::from(line.indent),
            Step::Line { choice, prompt, .. } => 8 + 2 * choice as u32 + u32::from(prompt),
        }
    }

    /// Tells this edit from the other edits of the window.
    pub fn identity(&self) -> u32 {
        let detail = match self.step {
            Step::Insert(kind) | Step::Substitute(kind) | Step::Fill(Some(kind)) => kind.into(),
            Step::Read(index) => index,
            _ => 0,
        };
        feature(self.step_number(), [self.at as u32, detail])
    }
}

/// Where a hypothesis stands, and all that its future costs depend on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Position {
    pub at: usize,
    /// The number of moves since `at` last grew, such as insertions in a row.
    pub round: u32,
    pub state: State,
    pub context: Context,
    /// The code of the last token.
    pub code: Code,
}

/// A position, with what is known of the cheapest path to it.
#[derive(Clone, Copy)]
pub(super) struct Hypothesis {
    pub position: Position,
    pub cost: f32,
    pub edits: u32,
    /// The place after the last edit, its step, and its [`habit`].
    pub last_edit: usize,
    pub last_step: Step,
    pub habit: u32,
    /// The last edit's index in the graph's list of edits.
    history: u32,
    /// The head of the list of edges that lead here.
    pub edge: u32,
}

pub(super) struct Edge {
    pub from: u32,
    /// Another edge into the same hypothesis.
    pub next: u32,
    pub taken: Move,
    /// What the guide holds against the move. No model has seen such costs, so they are kept apart.
    pub doubt: f32,
}

/// An edit on some path.
struct PastEdit {
    identity: u32,
    /// The edit before it on that path.
    previous: u32,
}

/// The hypotheses that wait at one place and round.
struct Bucket {
    place: (usize, u32),
    members: Vec<u32>,
    least_cost: f32,
}

#[derive(Default)]
pub(super) struct Graph {
    hypotheses: Vec<Hypothesis>,
    pub edges: Vec<Edge>,
    /// The earliest is the last. There are only a few at a time.
    pending: Vec<Bucket>,
    /// Lists of members that are free to be used again.
    spare: Vec<Vec<u32>>,
    /// The pending hypotheses by position.
    known: FxHashMap<Position, u32>,
    /// A move into a known hypothesis is kept for the lower ranks when it costs at most this much more than the best.
    margin: f32,
    edits: Vec<PastEdit>,
}

impl Graph {
    /// A graph with one hypothesis, whose id is 0.
    pub fn new(position: Position, margin: f32) -> Self {
        let first = Hypothesis {
            position,
            cost: 0.0,
            edits: 0,
            last_edit: 0,
            last_step: Step::Keep,
            habit: 0,
            history: NONE,
            edge: NONE,
        };
        let pending = vec![Bucket { place: (position.at, 0), members: vec![0], least_cost: 0.0 }];
        let mut hypotheses = Vec::with_capacity(USUAL_SIZE);
        hypotheses.push(first);
        Self { hypotheses, edges: Vec::with_capacity(USUAL_SIZE), pending, margin, ..Self::default() }
    }

    pub fn get(&self, id: u32) -> Hypothesis {
        self.hypotheses[id as usize]
    }

    /// Makes `members` the hypotheses of the earliest place and round, if any are left.
    pub fn pop(&mut self, members: &mut Vec<u32>) -> bool {
        let Some(bucket) = self.pending.pop() else { return false };
        for &id in &bucket.members {
            self.known.remove(&self.hypotheses[id as usize].position);
        }
        members.clear();
        self.spare.push(std::mem::replace(members, bucket.members));
        true
    }

    /// The cost of the cheapest hypothesis that waits beyond `at`, short of the goal.
    pub fn least_cost_beyond(&self, at: usize) -> f32 {
        let beyond = self.pending.iter().filter(|bucket| (at + 1..GOAL).contains(&bucket.place.0));
        beyond.map(|bucket| bucket.least_cost).fold(f32::INFINITY, f32::min)
    }

    /// Adds the move `taken` from hypothesis `from` to `to`, whose round is set here. Returns the hypothesis there.
    pub fn link(&mut self, from: u32, taken: Move, mut to: Position) -> u32 {
        let source = self.get(from);
        debug_assert!(to.at >= source.position.at, "no move goes back");
        debug_assert!(!taken.costs.total().is_nan());
        to.round = if to.at == source.position.at { source.position.round + 1 } else { 0 };
        let doubt = f32::from(to.state.doubt());
        to.state = to.state.settled();
        let cost = source.cost + taken.costs.total() + doubt;
        let mut new = Hypothesis { position: to, cost, edge: NONE, ..source };
        if taken.step.is_edit() {
            // Filling a hole is free.
            new.edits += u32::from(!taken.fills());
            new.last_edit = to.at;
            new.last_step = taken.step;
            new.habit = habit(taken.step, taken.code);
            new.history = self.edits.len() as u32;
            self.edits.push(PastEdit { identity: taken.identity(), previous: source.history });
        }
        let id = self.find_or_add(new);
        let old = self.get(id);
        // Suppose one path inserts `)`, and another inserts it too and also wraps a name in brackets. They meet here,
        // so the further edits mended nothing, and the second path is dropped whatever it costs.
        let supersedes = self.has_subset_of_edits(&new, &old);
        if !supersedes && (new.cost > old.cost + self.margin || self.has_subset_of_edits(&old, &new)) {
            return id;
        }
        self.edges.push(Edge { from, next: if supersedes { NONE } else { old.edge }, taken, doubt });
        let best = if supersedes || new.cost < old.cost { new } else { old };
        self.hypotheses[id as usize] = Hypothesis { edge: self.edges.len() as u32 - 1, ..best };
        id
    }

    /// The pending hypothesis at the position of `new`, which is `new` itself if there was none.
    fn find_or_add(&mut self, new: Hypothesis) -> u32 {
        let place = (new.position.at, new.position.round);
        let index = self.pending.partition_point(|bucket| bucket.place > place);
        if self.pending.get(index).is_none_or(|bucket| bucket.place != place) {
            let members = self.spare.pop().unwrap_or_default();
            self.pending.insert(index, Bucket { place, members, least_cost: new.cost });
        }
        let bucket = &mut self.pending[index];
        bucket.least_cost = bucket.least_cost.min(new.cost);
        *self.known.entry(new.position).or_insert_with(|| {
            let id = self.hypotheses.len() as u32;
            bucket.members.push(id);
            self.hypotheses.push(new);
            id
        })
    }

    /// Whether the edits of `fewer` are some, and not all, of those of `more`.
    fn has_subset_of_edits(&self, fewer: &Hypothesis, more: &Hypothesis) -> bool {
        if fewer.edits >= more.edits {
            return false;
        }
        // Both lists run backwards. Each edit of `more` is passed, and one of `fewer` when it is the same.
        let mut wanted = fewer.history;
        let mut offered = more.history;
        for _ in 0..TUNING.compared_edits {
            if wanted == offered || wanted == NONE || offered == NONE {
                break;
            }
            let want = &self.edits[wanted as usize];
            let offer = &self.edits[offered as usize];
            if want.identity == offer.identity {
                wanted = want.previous;
            }
            offered = offer.previous;
        }
        wanted == offered || wanted == NONE
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn position(at: usize, code: Code) -> Position {
        Position { at, round: 0, state: State::START, context: Context::default(), code }
    }

    fn taken(step: Step, at: usize, cost: f32) -> Move {
        let token = Token { start: at, end: at + 1, kind: 0 };
        Move { step, at, token, code: 0, state: State::START, costs: Costs::of_tokens(cost) }
    }

    fn pop(graph: &mut Graph) -> Option<Vec<u32>> {
        let mut members = Vec::new();
        graph.pop(&mut members).then_some(members)
    }

    fn edges_into(graph: &Graph, id: u32) -> usize {
        let edge = |index: u32| graph.edges.get(index as usize);
        std::iter::successors(edge(graph.get(id).edge), |this| edge(this.next)).count()
    }

    #[test]
    fn paths_to_one_position_merge_and_the_cheapest_describes_it() {
        let mut graph = Graph::new(position(0, 0), 5.0);
        let ids = [(1, 4.0), (2, 2.0), (3, 8.0)]
            .map(|(kind, cost)| graph.link(0, taken(Step::Substitute(kind), 0, cost), position(1, 0)));
        assert_eq!(ids, [1; 3]);
        assert_eq!(graph.get(1).cost, 2.0);
        assert_eq!(edges_into(&graph, 1), 2, "the third is beyond the margin");
    }

    #[test]
    fn a_path_with_needless_edits_is_dropped_even_if_it_is_cheaper() {
        let mut graph = Graph::new(position(0, 0), 5.0);
        let inserted = graph.link(0, taken(Step::Insert(7), 0, 0.5), position(0, 1));
        let met = graph.link(inserted, taken(Step::Delete, 0, 0.5), position(1, 0));
        assert_eq!(graph.link(0, taken(Step::Delete, 0, 3.0), position(1, 0)), met);
        assert_eq!((graph.get(met).edits, graph.get(met).cost, edges_into(&graph, met)), (1, 3.0, 1));
    }

    #[test]
    fn insertions_move_on_before_the_next_place() {
        let mut graph = Graph::new(position(0, 0), 5.0);
        assert_eq!(pop(&mut graph), Some(vec![0]));
        let kept = graph.link(0, taken(Step::Keep, 0, 1.0), position(1, 0));
        let inserted = graph.link(0, taken(Step::Insert(7), 0, 2.0), position(0, 1));
        assert_eq!(graph.least_cost_beyond(0), 1.0);
        assert_eq!([pop(&mut graph), pop(&mut graph), pop(&mut graph)], [Some(vec![inserted]), Some(vec![kept]), None]);
    }
}
