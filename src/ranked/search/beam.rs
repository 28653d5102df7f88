//! The loop of the search: at each place, rank the hypotheses, drop the dear ones, and move the rest on.

use super::breadth::Breadth;
use super::foresight::{Fate, Foresight, NextToken};
use super::graph::{Costs, GOAL, Graph, Hypothesis, Move, Position};
use super::ledger::Ledger;
use super::{Reading, Window};
use crate::base::budget::Budget;
use crate::patch::{Locks, Step};
use crate::ranked::model::{Code, Context};
use crate::ranked::scorer::Scorer;
use crate::ranked::tuning::TUNING;
use crate::syntax::Syntax;
use crate::syntax::lex::Kind;
use crate::syntax::recognise::{Machine, State};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// What editing one terminal costs on top of the model's own costs. Infinite means never.
#[derive(Clone, Copy)]
pub(crate) struct Surcharge {
    pub insert: f32,
    pub delete: f32,
}

/// A terminal that an edit may write.
#[derive(Clone, Copy)]
pub(super) struct Writable {
    pub code: Code,
    pub surcharge: f32,
}

impl Writable {
    pub fn all(syntax: &Syntax, scorer: &Scorer, surcharges: &[Surcharge]) -> Vec<Option<Self>> {
        let writable = |(own, kind): (&Surcharge, Kind)| {
            let surcharge = own.insert + scorer.choice(kind);
            let code = scorer.code(syntax.plain_symbol(kind));
            (surcharge.is_finite() && !syntax.is_layout(kind)).then_some(Self { code, surcharge })
        };
        surcharges.iter().zip(0..).map(writable).collect()
    }
}

/// The terminals that a constraint lets one hole take.
#[derive(Clone)]
pub(crate) struct HoleChoice {
    /// The offset of the hole.
    pub start: usize,
    pub kinds: Vec<Kind>,
}

/// What the caller asks of a search.
pub(crate) struct Terms<'a> {
    pub budget: &'a Budget,
    pub max_edits: u32,
    /// By terminal.
    pub surcharges: &'a [Surcharge],
    pub locks: Locks<'a>,
    pub hole_choices: &'a [HoleChoice],
    pub caret: Option<usize>,
    /// The sorted ranges that earlier repairs wrote, which stay.
    pub settled: &'a [Range<usize>],
    /// Names that exist, besides those of the text.
    pub symbols: &'a [String],
}

pub(crate) struct Search<'a, 'm> {
    pub machine: &'a mut Machine<'m>,
    pub scorer: &'a Scorer,
    pub text: &'a str,
    pub window: &'a Window,
    pub readings: Vec<Reading>,
    /// Where the window ended.
    pub end: usize,
    pub(super) terms: &'a Terms<'a>,
    pub breadth: Breadth,
    /// The terminals that an edit may write, by kind.
    pub(super) writable: Vec<Option<Writable>>,
    /// Room for the cost of each code in one context.
    pub(super) token_costs: Vec<f32>,
    /// The end of the furthest text that a rewrite has matched in this walk.
    pub(super) rewritten_until: usize,
    pub(super) graph: Graph,
    pub(super) foresight: Foresight<'a>,
    /// The indices of the readings at the current place, by the lexer's mode.
    pub(super) readings_here: FxHashMap<Option<u8>, Range<usize>>,
    /// The hypothesis in which all repairs end.
    pub(super) goal: Option<u32>,
}

/// A hypothesis at the current place, with what lies ahead of it.
#[derive(Clone, Copy)]
pub(super) struct Contender {
    pub id: u32,
    pub hypothesis: Hypothesis,
    pub next: NextToken,
    pub fate: Fate,
    /// Its cost with a guess at what is to come.
    pub outlook: f32,
}

impl Contender {
    pub fn position(&self) -> Position {
        self.hypothesis.position
    }

    /// Whether the very next token is refused.
    pub fn is_stuck(&self) -> bool {
        self.fate.failure == self.next.token.start
    }

    /// The move that takes `step` from here. A step that passes the next token pays for what that swallows.
    pub fn taking(&self, step: Step, mut costs: Costs) -> Move {
        if !matches!(step, Step::Break(_) | Step::Read(_) | Step::Stretch) {
            costs.tokens += self.next.swallows;
        }
        let Position { at, state, .. } = self.position();
        Move { step, at, token: self.next.token, code: self.next.code, state, costs }
    }
}

/// What the hypotheses at one place are measured against. It lasts over the rounds of that place.
struct Bar {
    at: usize,
    /// The fate of the cheapest hypothesis there.
    reference: Option<Fate>,
    best_outlook: f32,
}

impl<'a, 'm> Search<'a, 'm> {
    /// A search of `window` that has no paths yet. Neither has one whose budget runs out.
    pub fn new(
        machine: &'a mut Machine<'m>,
        scorer: &'a Scorer,
        text: &'a str,
        window: &'a Window,
        terms: &'a Terms<'a>,
    ) -> Self {
        let ledger = Ledger::new(machine, scorer, text, window);
        Self {
            writable: Writable::all(machine.syntax, scorer, terms.surcharges),
            machine,
            scorer,
            text,
            window,
            readings: Vec::new(),
            end: 0,
            terms,
            breadth: Breadth::full(1),
            token_costs: vec![0.0; scorer.parts().symbols.len()],
            rewritten_until: 0,
            graph: Graph::default(),
            foresight: Foresight::new(text, scorer, window.horizon, ledger),
            readings_here: FxHashMap::default(),
            goal: None,
        }
    }

    /// Searches `window` in full.
    pub fn run(
        machine: &'a mut Machine<'m>,
        scorer: &'a Scorer,
        text: &'a str,
        window: &'a Window,
        terms: &'a Terms<'a>,
    ) -> Self {
        let mut search = Self::new(machine, scorer, text, window, terms);
        search.walk_in_full();
        search
    }

    fn effort(&self) -> usize {
        if self.text.len() <= TUNING.short_bytes { self.machine.syntax.effort } else { 1 }
    }

    /// Walks with a narrow beam, for a list of `results`. Says whether the best repair is cheap enough to be believed.
    pub fn walk_narrowly(&mut self, results: usize) -> bool {
        self.walk(Breadth::narrow(self.effort(), results));
        let moves = self.paths(1).into_iter().flat_map(|path| path.moves);
        let cost: f32 = moves.filter(|taken| taken.step.is_edit()).map(|taken| taken.costs.total()).sum();
        self.goal.is_some() && self.edits() as usize <= self.effort() && cost <= self.breadth.most_cost
    }

    /// The usual beam finds the repairs of one edit. Where the best takes a few, or there is none, a wider one follows.
    pub fn walk_in_full(&mut self) {
        let effort = self.effort();
        self.walk(Breadth::full(effort));
        if self.goal.is_none() {
            self.widen(effort * TUNING.effort_after_failure);
        } else if (2..=TUNING.several_edits).contains(&self.edits()) {
            self.widen(effort * TUNING.effort_for_several_edits);
        }
    }

    /// Walks again with more `effort`. If that finds nothing, the earlier result stands.
    fn widen(&mut self, effort: usize) {
        let narrow_graph = std::mem::take(&mut self.graph);
        let narrow_goal = self.goal;
        let narrow_end = self.end;
        self.walk(Breadth::full(effort));
        if self.goal.is_none() {
            self.graph = narrow_graph;
            self.goal = narrow_goal;
            self.end = narrow_end;
        }
    }

    /// The number of edits of the cheapest repair.
    pub fn edits(&self) -> u32 {
        self.goal.map_or(0, |goal| self.graph.get(goal).edits)
    }

    /// Where the text would fail after `at` in `state`, without more edits.
    pub fn failure(&mut self, at: usize, state: State) -> usize {
        self.foresight.fate(self.machine, at, state).failure
    }

    /// Replaces the paths with those that a beam of this `breadth` finds.
    fn walk(&mut self, breadth: Breadth) {
        self.breadth = breadth;
        self.goal = None;
        self.rewritten_until = 0;
        let state = self.window.state;
        let code = self.plain_code(state.last);
        let (_, context) = self.scorer.parts().tokens.step(Context::default(), code);
        self.graph =
            Graph::new(Position { at: self.window.start, round: 0, state, context, code }, self.breadth.margin);
        self.end = self.text.len();
        let mut bar = Bar { at: GOAL, reference: None, best_outlook: f32::INFINITY };
        let mut members = Vec::new();
        let mut contenders = Vec::new();
        while self.graph.pop(&mut members) {
            let at = self.graph.get(members[0]).position.at;
            if at == GOAL {
                return;
            }
            if self.terms.budget.is_spent() {
                self.goal = None;
                return;
            }
            // A hypothesis that has read further for less sets the bar for those here.
            let cost_ahead = self.graph.least_cost_beyond(at);
            if at != bar.at {
                let best_outlook = cost_ahead + TUNING.edits_if_behind * TUNING.edit_guess + TUNING.next_token_cap;
                bar = Bar { at, reference: None, best_outlook };
                self.readings_here.clear();
            }
            self.rank(&mut members, &mut bar, &mut contenders);
            let Some(leader) = contenders.first() else { continue };
            if leader.hypothesis.cost <= cost_ahead + TUNING.ending_margin && self.may_end_window(leader) {
                self.end_window(&contenders);
                return;
            }
            let next_site = self.window.next_site(at);
            if next_site > at + TUNING.stretch_bytes {
                for contender in &contenders {
                    self.stretch(contender, next_site);
                }
                continue;
            }
            for contender in &contenders {
                self.keep(contender);
            }
            if next_site <= at {
                self.edit(&contenders, bar.best_outlook + self.breadth.margin);
            }
        }
    }

    /// Makes `contenders` the members that are worth going on with, best first. One that has made no edit always is.
    fn rank(&mut self, members: &mut [u32], bar: &mut Bar, contenders: &mut Vec<Contender>) {
        members.sort_by(|&a, &b| self.graph.get(a).cost.total_cmp(&self.graph.get(b).cost));
        contenders.clear();
        for &mut id in members {
            let hypothesis = self.graph.get(id);
            let Position { at, state, .. } = hypothesis.position;
            let next = self.foresight.see(self.machine, at, state);
            // Running the parser ahead is the dear part, so what is already too costly is dropped before it.
            let known_cost = self.cost_with_next(&hypothesis, next);
            if known_cost > bar.best_outlook + self.breadth.margin && hypothesis.edits > 0 {
                continue;
            }
            let fate = self.foresight.fate(self.machine, at, state);
            if hypothesis.edits.saturating_add(fate.is_doomed().into()) > self.terms.max_edits {
                continue;
            }
            let reference = *bar.reference.get_or_insert(fate);
            let outlook = known_cost + TUNING.edit_guess * fate.edits_to_come(reference, next.token.start);
            bar.best_outlook = bar.best_outlook.min(outlook);
            contenders.push(Contender { id, hypothesis, next, fate, outlook });
        }
        let limit = bar.best_outlook + self.breadth.margin;
        contenders.retain(|contender| contender.outlook <= limit || contender.hypothesis.edits == 0);
        contenders.sort_by(|a, b| a.outlook.total_cmp(&b.outlook));
        contenders.truncate(self.breadth.width);
    }

    /// The cost of `hypothesis`, with some of what its next token will cost.
    fn cost_with_next(&self, hypothesis: &Hypothesis, next: NextToken) -> f32 {
        let Position { state, context, code, .. } = hypothesis.position;
        let so_far = hypothesis.cost + next.swallows.min(TUNING.next_token_cap);
        if next.token.is_hole() {
            return so_far;
        }
        let (token_cost, _) = self.scorer.parts().tokens.step(context, next.code);
        so_far + (token_cost + self.gap_cost(state, code, next)).min(TUNING.next_token_cap)
    }
}
