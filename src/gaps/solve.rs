//! One text with gaps, from its lattice to its results: first the beam, and the chart where that is not enough.

use super::assembly::{Assembled, Assembly, Rereading};
use super::beam::{Beam, GapEffort};
use super::chart::GapChart;
use super::facts::LanguageFacts;
use super::lattice::{EdgeText, TextLattice};
use super::plan::GapPlan;
use super::prefix::Settled;
use super::pricing::{Pricing, REMEMBERED_TOKENS, Recollection};
use super::sketch::{FillSketch, SketchToken};
use super::tuning::CHART_TOKEN;
use super::walk::LatticeWalk;
use super::words::{KnownWords, OuterWords};
use super::workshop::GapTables;
use super::writer::FillWriter;
use crate::base::budget::{Budget, Stop};
use crate::base::porous::{Fill, PorousText};
use crate::ranked::Scorer;
use crate::syntax::Syntax;
use crate::syntax::lex::{Holes, Kind, Token};
use crate::syntax::recognise::{Guide, MachineCache, POLLED_TOKENS};
use rustc_hash::FxHashSet;

/// How often the chart is asked for another path when the last one's text is misread.
const CHART_ATTEMPTS: usize = 12;
/// The tokens before the lattice that a sketch starts with, as neighbours.
const NEIGHBOURS: usize = 40;

/// The caller's test of a whole text, which also sees the fills.
pub(crate) type Judge<'a> = &'a dyn Fn(&str, &[Fill]) -> bool;

/// What does not change while one text is solved.
#[derive(Clone, Copy)]
pub(super) struct GapProblem<'a> {
    pub syntax: &'a Syntax,
    pub facts: &'a LanguageFacts,
    pub scorer: &'a Scorer,
    pub porous: &'a PorousText<'a>,
    pub plans: &'a [GapPlan],
    /// Without these, even if there are none, tokens keep their plainest texts.
    pub symbols: Option<OuterWords<'a>>,
    pub judge: Option<Judge<'a>>,
    pub budget: &'a Budget,
}

pub(super) struct FillSearch<'a> {
    pub problem: GapProblem<'a>,
    pub tables: &'a mut GapTables,
    pub start: LatticeStart,
    pub found: Assembled,
}

/// The text before the lattice.
pub(super) struct LatticeStart {
    pub settled: Settled,
    /// Its last tokens, and what the token model remembers of them.
    pub before: Vec<SketchToken>,
    so_far: Recollection,
}

impl<'a> GapProblem<'a> {
    pub fn lattice<'l>(
        &self,
        plans: &'l [GapPlan],
        tables: &'l mut GapTables,
        is_fine: bool,
    ) -> (TextLattice<'l>, &'l mut MachineCache)
    where
        'a: 'l,
    {
        let GapTables { machine, crossings, effects } = tables;
        (
            TextLattice::new(
                (self.syntax, self.facts),
                (self.porous, plans),
                (effects, crossings),
                is_fine,
                self.budget,
            ),
            machine,
        )
    }

    /// What the chart charges for each terminal in a gap.
    pub fn weights(&self) -> Vec<f32> {
        let weight = |kind: Kind| CHART_TOKEN + self.scorer.rarity(kind) + self.scorer.choice(kind);
        (0..self.syntax.terminals.len() as Kind).map(weight).collect()
    }

    /// A token of the first piece. Its class is looked up only if the model is to see it.
    pub fn typed(&self, token: Token, is_seen: bool) -> SketchToken {
        let category = if is_seen { self.syntax.symbol(self.porous.text, token) } else { token.kind };
        let span = if self.syntax.is_layout(token.kind) { token.start..token.start } else { token.start..token.end };
        SketchToken::typed(token.kind, category, span)
    }

    fn assemble(
        &self,
        start: &LatticeStart,
        machine: &mut MachineCache,
        sketches: &[FillSketch],
        wanted: usize,
        found: &mut Assembled,
    ) -> Result<(), Stop> {
        let Some(best) = sketches.iter().find(|sketch| !sketch.swallows).or(sketches.first()) else { return Ok(()) };
        let Self { syntax, scorer, porous, plans, budget, .. } = *self;
        let all = self.all_tokens(start, &best.tokens);
        let words = self.symbols.map(|_| self.words(&all));
        let columns = machine.machine(syntax, Holes(None)).nests.columns(start.settled.state.nest);
        let writer = FillWriter::new(syntax, scorer, porous, &all, columns.iter().map(|column| column.width).collect());
        let mut reread = |fills: &[Fill]| self.reread(machine, &start.settled, fills);
        let mut assembly = Assembly { syntax, porous, plans, words, writer, settled: start.before.len(), budget };
        assembly.assemble(sketches, wanted, &mut reread, found)
    }

    /// `tokens` of a sketch, after those of the text before it if the text's words are wanted.
    pub fn all_tokens(&self, start: &LatticeStart, tokens: &[SketchToken]) -> Vec<SketchToken> {
        let earlier = &start.settled.tokens[..start.settled.tokens.len() - start.before.len()];
        let earlier = earlier.iter().filter(|_| self.symbols.is_some()).map(|&token| self.typed(token, false));
        earlier.chain(tokens.iter().cloned()).collect()
    }

    pub fn words(&self, tokens: &[SketchToken]) -> KnownWords<'a> {
        KnownWords::new(
            (self.syntax, self.facts, self.scorer),
            (self.porous, self.plans),
            tokens,
            self.symbols.unwrap_or_default(),
        )
    }

    /// Reads the text with `fills` from where it is settled.
    fn reread(&self, machine: &mut MachineCache, settled: &Settled, fills: &[Fill]) -> Rereading {
        let (text, mut machine) = (self.porous.filled(fills), machine.machine(self.syntax, Holes(None)));
        let mut count = 0usize;
        let proceed = |_, _| {
            count += 1;
            !count.is_multiple_of(POLLED_TOKENS) || !self.budget.is_spent()
        };
        let (reached, state, refused) = machine.run(&text, settled.end, settled.state, proceed);
        if refused.is_none() && machine.check_nesting(state).is_ok() && !self.budget.is_spent() {
            return if self.judge.is_none_or(|judge| judge(&text, fills)) {
                Rereading::Accepted
            } else {
                Rereading::Refused
            };
        }
        let error = refused.map_or(reached, |token| token.end);
        let starts = (0..fills.len()).scan(0, |at, gap| {
            let start = *at + self.porous.piece(gap).len();
            *at = start + fills[gap].text.len();
            Some(start)
        });
        Rereading::Misread(starts.take_while(|&start| start <= error).count().saturating_sub(1))
    }
}

impl<'a> FillSearch<'a> {
    pub fn new(problem: GapProblem<'a>, tables: &'a mut GapTables) -> Result<Self, Stop> {
        let GapProblem { syntax, porous, scorer, budget, .. } = problem;
        let settled =
            Settled::of(&mut tables.machine.machine(syntax, Holes(None)), &porous.text[porous.piece(0)], budget)?;
        let count = settled.tokens.len();
        let last = settled.tokens.iter().enumerate().skip(count.saturating_sub(NEIGHBOURS));
        let before: Vec<_> =
            last.map(|(index, &token)| problem.typed(token, index + REMEMBERED_TOKENS >= count)).collect();
        let remembered = before[before.len().saturating_sub(REMEMBERED_TOKENS)..].iter().map(|token| token.category);
        let edge = (count < REMEMBERED_TOKENS).then(|| syntax.edge());
        let so_far = Pricing::new(scorer).after(edge.into_iter().chain(remembered));
        Ok(Self { problem, tables, start: LatticeStart { settled, before, so_far }, found: Assembled::default() })
    }

    /// The likeliest readings, and whether there are no others.
    pub fn sketches(
        &mut self,
        effort: GapEffort,
        guide: Option<&mut (dyn Guide + '_)>,
    ) -> Result<(Vec<FillSketch>, bool), Stop> {
        let GapProblem { syntax, scorer, plans, budget, .. } = self.problem;
        let is_guided = guide.is_some();
        let (mut lattice, machine) = self.problem.lattice(plans, self.tables, true);
        let mut machine = machine.machine(syntax, Holes(None));
        let mut state = self.start.settled.state;
        if let Some(guide) = guide {
            machine = machine.guided_by(guide);
            let Some(guided) = machine.guided_over(state, self.problem.porous.text, &self.start.settled.tokens) else {
                return Ok((Vec::new(), false));
            };
            state = guided;
        }
        let (mut walk, mut pricing) = (LatticeWalk::new(&mut lattice, machine), Pricing::new(scorer));
        let start = walk.start(self.start.settled.end, state);
        let found = Beam::new(&mut walk, &mut pricing, effort, budget).search(start, self.start.so_far)?;
        let sketches = found
            .paths
            .iter()
            .map(|path| FillSketch::of(&lattice, &mut pricing, &self.start.before, self.start.so_far, path));
        Ok((sketches.collect(), found.is_complete && lattice.is_whole && !is_guided))
    }

    /// Adds the best `wanted` results of `sketches`.
    pub fn assemble(&mut self, sketches: &[FillSketch], wanted: usize) -> Result<(), Stop> {
        self.problem.assemble(&self.start, &mut self.tables.machine, sketches, wanted, &mut self.found)
    }

    /// The cheapest path under `plans` whose text is read as it is meant. `Ok(true)` if it is proved that no path exists.
    fn follow_chart(&mut self, plans: &[GapPlan], wanted: usize) -> Result<bool, Stop> {
        let GapProblem { syntax, scorer, budget, .. } = self.problem;
        let weights = self.problem.weights();
        let (mut lattice, cache) = self.problem.lattice(plans, self.tables, false);
        let (node, effect) =
            lattice.origin(self.start.settled.end, self.start.settled.state, cache.machine(syntax, Holes(None)).nests);
        let (mut banned, known) = (FxHashSet::default(), self.found.results.len());
        for _ in 0..CHART_ATTEMPTS {
            let mut chart =
                GapChart::new(&mut lattice, cache.machine(syntax, Holes(None)).automaton, &weights, &banned);
            let Some(path) = chart.cheapest_path(self.start.settled.state.set, node, effect, budget)? else {
                return Ok(banned.is_empty() && lattice.is_whole);
            };
            if wanted == 0 {
                break;
            }
            let sketch =
                FillSketch::of(&lattice, &mut Pricing::new(scorer), &self.start.before, self.start.so_far, &path);
            self.found.last_failure = None;
            self.problem.assemble(&self.start, cache, &[sketch], wanted, &mut self.found)?;
            match self.found.last_failure {
                Some(Rereading::Misread(gap)) if self.found.results.len() == known => {
                    banned.extend(doubtful_edge(&lattice, &path, gap))
                }
                _ => break,
            }
        }
        Ok(false)
    }

    /// The cheapest reading of all, whatever the rules of the gaps.
    pub fn cheapest_sketch(&mut self) -> Result<Option<FillSketch>, Stop> {
        let GapProblem { syntax, scorer, plans, budget, .. } = self.problem;
        let LatticeStart { settled, before, so_far } = &self.start;
        let (weights, banned) = (self.problem.weights(), FxHashSet::default());
        let (mut lattice, cache) = self.problem.lattice(plans, self.tables, false);
        let machine = cache.machine(syntax, Holes(None));
        let (node, effect) = lattice.origin(settled.end, settled.state, machine.nests);
        let path = GapChart::new(&mut lattice, machine.automaton, &weights, &banned).cheapest_path(
            settled.state.set,
            node,
            effect,
            budget,
        )?;
        Ok(path.map(|path| FillSketch::of(&lattice, &mut Pricing::new(scorer), before, *so_far, &path)))
    }

    /// Whether it is proved that no text fits, whatever the rules of the gaps.
    pub fn is_dead(&mut self) -> Result<bool, Stop> {
        self.follow_chart(self.problem.plans, 0)
    }

    /// Adds results that the chart finds. Says whether it is proved instead that there is none.
    pub fn search_chart(&mut self, wanted: usize) -> Result<bool, Stop> {
        let GapProblem { syntax, facts, plans, .. } = self.problem;
        if plans.iter().all(|plan| plan.rule.is_none()) {
            return self.follow_chart(plans, wanted);
        }
        // The chart knows no rule, so a gap for one gets that rule's shortest text.
        let shortest = |plan: &GapPlan| {
            let Some(rule) = plan.rule else { return Some(plan.clone()) };
            let forced = facts.cheapest.cost(rule).map(|_| facts.cheapest.spell(&syntax.items, vec![rule]))?;
            let length =
                forced.iter().filter(|&&kind| !syntax.is_layout(kind) || Some(kind) == syntax.lexer.newline).count();
            plan.most.is_none_or(|most| length <= most as usize).then(|| GapPlan {
                forced,
                most: Some(0),
                ..plan.clone()
            })
        };
        let Some(narrowed) = plans.iter().map(shortest).collect::<Option<Vec<_>>>() else { return Ok(true) };
        self.follow_chart(&narrowed, wanted)?;
        Ok(self.found.results.is_empty() && self.is_dead()?)
    }
}

/// The edge of `path` that is most likely to blame if the text is misread at `gap`.
fn doubtful_edge(lattice: &TextLattice<'_>, path: &[usize], gap: usize) -> Option<usize> {
    let doubt = |index: &&usize| match lattice.edges[**index].text {
        EdgeText::Part { gap: own, .. } if own == gap => 4,
        EdgeText::Exit { gap: own } if own == gap && lattice.edges[**index].mode.is_some() => 3,
        EdgeText::Written { gap: own } if own == gap => 2,
        EdgeText::Exit { gap: own } if own == gap => 1,
        _ => 0,
    };
    path.iter().max_by_key(doubt).copied()
}
