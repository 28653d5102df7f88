//! The questions about a text with gaps, put to one grammar with a lexer.

use super::beam::GapEffort;
use super::conditions::{GapConditions, with_holes};
use super::plan::GapPlan;
use super::solve::{FillSearch, GapProblem, Judge};
use super::words::OuterWords;
use super::workshop::{GapTables, GapWorkshop};
use crate::base::budget::{Budget, Stop};
use crate::base::porous::{Fill, Filler, Fillings, GapMark, PorousText};
use crate::exact::text::TokenLanguage;
use crate::ranked::TextLanguage;
use crate::syntax::conjuncts::CountGuide;
use crate::syntax::recognise::{Guide, all_guides};
use crate::{Options, Result};
use std::ops::Range;
use std::time::Duration;

/// For a first valid text, for the likeliest, and for those where the caller refuses most.
pub(super) const QUICK: GapEffort = GapEffort { length: 3, tried: 24, extended: 6, paths: 3 };
const USUAL: GapEffort = GapEffort { length: 5, tried: 160, extended: 40, paths: 48 };
const THOROUGH: GapEffort = GapEffort { length: 24, tried: 1_500, extended: 600, paths: 2_000 };
/// The paths that are listed for each result, where many results are wanted.
const PATHS_PER_RESULT: usize = 3;
/// The pieces that rule a text out are a courtesy, and must not hold up the answer for long.
const PATIENCE: Duration = Duration::from_secs(1);

/// The other operands of a combination.
pub(crate) trait OtherOperands {
    fn accept(&self, text: &str) -> bool;

    /// Their guide, for one search.
    fn guide(&self) -> Box<dyn Guide + '_>;
}

#[derive(Clone, Copy)]
pub(crate) struct PorousQuestion<'a> {
    pub lead: &'a TextLanguage,
    pub tokens: &'a TokenLanguage,
    pub workshop: &'a GapWorkshop,
    pub options: &'a Options,
    pub budget: &'a Budget,
    pub others: Option<&'a dyn OtherOperands>,
    /// The words of a long text of which the solver sees only an excerpt.
    pub far_words: &'a [String],
}

/// What is wanted of a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    /// Any valid text, and no reason why there is none.
    Verdict,
    Likeliest(usize),
}

impl PorousQuestion<'_> {
    /// The likeliest `count` ways to fill `porous`.
    pub fn complete(&self, porous: &PorousText<'_>, count: usize) -> Result<(Vec<GapMark>, Fillings)> {
        self.with_any_holes(porous, |porous| self.fill(porous, Wanted::Likeliest(count)))
    }

    /// Any way, if there is one.
    pub fn viable(&self, porous: &PorousText<'_>) -> Result<(Vec<GapMark>, Fillings)> {
        self.with_any_holes(porous, |porous| self.fill(porous, Wanted::Verdict))
    }

    /// What `solve` makes of `porous` with its holes, and the marks that its fills are for. The default mark of a hole
    /// may as well stand in a string that a gap cuts, so it is a hole only if the text is dead without.
    pub(super) fn with_any_holes(
        &self,
        porous: &PorousText<'_>,
        mut solve: impl FnMut(&PorousText<'_>) -> Result<Fillings>,
    ) -> Result<(Vec<GapMark>, Fillings)> {
        let syntax = &*self.lead.syntax;
        let holes = || with_holes(syntax, porous, self.options.holes(syntax, None));
        let are_meant = self.options.hole.is_some() || !self.options.constraints.is_empty();
        if let Some(holey) = are_meant.then(holes).flatten() {
            return Ok((holey.gaps.clone(), solve(&holey)?));
        }
        let plain = solve(porous)?;
        if let Some(holey) = (!are_meant && matches!(plain, Fillings::Dead(_))).then(holes).flatten() {
            let filled = solve(&holey)?;
            if !matches!(filled, Fillings::Dead(_)) {
                return Ok((holey.gaps, filled));
            }
        }
        Ok((porous.gaps.clone(), plain))
    }

    pub(super) fn conditions(&self, porous: &PorousText<'_>) -> Result<GapConditions> {
        GapConditions::new(&self.lead.syntax, self.tokens, porous, self.options)
    }

    /// Lends `work` the problem of `porous` under `conditions`. A limit that stops it leaves the answer unknown.
    pub(super) fn with_problem<T>(
        &self,
        porous: &PorousText<'_>,
        conditions: &GapConditions,
        work: impl FnOnce(GapProblem<'_>, &mut GapTables) -> T,
    ) -> Result<T> {
        let (syntax, scorer) = (&*self.lead.syntax, self.lead.scorer()?);
        let judge = |text: &str, fills: &[Fill]| {
            conditions.allow(syntax, text, fills)
                && self.others.is_none_or(|others| others.accept(text))
                && self.options.filter.as_ref().is_none_or(|passes| passes(text))
        };
        let is_judged = conditions.needs_test() || self.others.is_some() || self.options.filter.is_some();
        let (judge, symbols) = (
            is_judged.then_some(&judge as Judge<'_>),
            Some(OuterWords { symbols: &self.options.symbols, far: self.far_words }),
        );
        Ok(self.workshop.with_tables(syntax, |facts, tables| {
            work(
                GapProblem {
                    syntax,
                    facts,
                    scorer,
                    porous,
                    plans: &conditions.plans,
                    symbols,
                    judge,
                    budget: self.budget,
                },
                tables,
            )
        }))
    }

    pub(super) fn fill(&self, porous: &PorousText<'_>, wanted: Wanted) -> Result<Fillings> {
        let conditions = self.conditions(porous)?;
        self.with_problem(porous, &conditions, |problem, tables| self.solve(problem, &conditions, tables, wanted))
    }

    pub(super) fn solve(
        &self,
        mut problem: GapProblem<'_>,
        conditions: &GapConditions,
        tables: &mut GapTables,
        wanted: Wanted,
    ) -> Fillings {
        let is_plain = problem.plans.iter().all(|plan| plan.texts.is_empty() && plan.forbidden.is_empty());
        if wanted == Wanted::Verdict && problem.judge.is_none() && is_plain {
            problem.symbols = None;
        }
        let mut search = match FillSearch::new(problem, tables) {
            Ok(search) => search,
            Err(stop) => return Fillings::Unknown(stop.to_string()),
        };
        let is_dead = self.search(&mut search, conditions, wanted);
        let (results, refused) = (std::mem::take(&mut search.found.results), search.start.settled.refused);
        let count = if let Wanted::Likeliest(count) = wanted { count } else { 1 };
        match is_dead {
            _ if !results.is_empty() => {
                Fillings::Found(results.into_iter().take(count).map(|(_, fills)| fills).collect())
            }
            Ok(true) if wanted == Wanted::Verdict => Fillings::Dead(Vec::new()),
            Ok(true) => Fillings::Dead(conflict(problem, tables, refused.map(|token| token.end))),
            Ok(false) if problem.judge.is_some() => Fillings::Unknown(
                "the grammar allows fills, and none of those that were tried meets the other conditions".into(),
            ),
            Ok(false) => {
                Fillings::Unknown("no fill was found that is read as it is meant, and none is ruled out".into())
            }
            Err(stop) => Fillings::Unknown(stop.to_string()),
        }
    }

    /// Adds results to `search`. Says whether it is proved instead that there is none.
    fn search(&self, search: &mut FillSearch<'_>, conditions: &GapConditions, wanted: Wanted) -> Result<bool, Stop> {
        let (effort, count) = match wanted {
            Wanted::Verdict => (QUICK, 1),
            Wanted::Likeliest(count) => {
                let many = count.saturating_mul(PATHS_PER_RESULT).min(THOROUGH.paths);
                (GapEffort { paths: USUAL.paths.max(many), tried: USUAL.tried.max(many), ..USUAL }, count.max(1))
            }
        };
        let (sketches, is_complete) = search.sketches(effort, None)?;
        if sketches.is_empty() && is_complete {
            return Ok(true);
        }
        search.assemble(&sketches, count)?;
        let swallows = search.found.swallows && wanted != Wanted::Verdict;
        if (search.found.results.is_empty() || swallows) && search.search_chart(count)? {
            return Ok(true);
        }
        // The others' guide knows only whole tokens, so it may refuse too much.
        for is_guided in [true, false] {
            let is_enough = search.found.results.len() >= if is_guided { count } else { 1 };
            if is_enough || search.problem.judge.is_none() || is_complete && sketches.len() < effort.paths {
                break;
            }
            let mut guides: Vec<Box<dyn Guide + '_>> = Vec::new();
            guides.extend(self.others.filter(|_| is_guided).map(|others| others.guide() as _));
            if !conditions.counts.is_empty() {
                guides.push(Box::new(CountGuide::new(&conditions.counts)));
            }
            let (sketches, _) = search.sketches(THOROUGH, all_guides(guides).as_deref_mut())?;
            search.assemble(&sketches, count)?;
        }
        Ok(false)
    }
}

/// The pieces of a dead text that rule it out by themselves. The first needs no more than its bytes up to `refused`.
fn conflict(problem: GapProblem<'_>, tables: &mut GapTables, refused: Option<usize>) -> Vec<Range<usize>> {
    let (text, budget) = (problem.porous.text, problem.budget.at_most(PATIENCE));
    let (mut porous, mut plans) = (problem.porous.clone(), problem.plans.to_vec());
    let pieces = (0..=porous.gaps.len()).rev().map(|index| problem.porous.piece(index));
    let cut_short = refused.map(|end| end..problem.porous.piece(0).end);
    for dropped in pieces.chain(cut_short).filter(|piece| !piece.is_empty()) {
        // The piece and the gaps beside it become one gap.
        let first = porous.gaps.partition_point(|gap| gap.range.end < dropped.start);
        let beside = first..porous.gaps.partition_point(|gap| gap.range.start <= dropped.end);
        let range = porous.gaps[beside.clone()]
            .iter()
            .fold(dropped, |all, gap| all.start.min(gap.range.start)..all.end.max(gap.range.end));
        let (mut wider, mut wider_plans) = (PorousText { text, gaps: porous.gaps.clone() }, plans.clone());
        wider.gaps.splice(beside.clone(), [GapMark { range, filler: Filler::AnyText }]);
        wider_plans.splice(beside, [GapPlan::any_text(None)]);
        let problem = GapProblem { porous: &wider, plans: &wider_plans, budget: &budget, ..problem };
        if FillSearch::new(problem, tables).and_then(|mut search| search.is_dead()) == Ok(true) {
            (porous, plans) = (wider, wider_plans);
        }
    }
    (0..=porous.gaps.len()).map(|index| porous.piece(index)).filter(|piece| !piece.is_empty()).collect()
}
