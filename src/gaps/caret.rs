//! What can be typed at a caret: whole tokens, and the ends of a half-typed one.

use super::beam::MOST_BLOCKS;
use super::conditions::GapConditions;
use super::lattice::{EdgeText, PartEnd, SILENT};
use super::onward::{Checkpoint, Onward};
use super::plan::GapPlan;
use super::pricing::REMEMBERED_TOKENS;
use super::question::{PorousQuestion, Wanted};
use super::sketch::SketchToken;
use super::solve::{FillSearch, GapProblem};
use super::walk::{LatticeWalk, Walker};
use super::workshop::GapTables;
use crate::base::budget::Stop;
use crate::base::porous::{Filler, Fillings, GapMark, PorousText};
use crate::grammar::Terminal;
use crate::syntax::lex::{END, Holes, Kind, Token};
use crate::syntax::recognise::State;
use crate::{Error, Next, NextState, Result};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The most texts that are listed for one half-typed terminal.
const MOST_ENDINGS: usize = 50;

/// A token that is half typed, with a text that finishes it.
struct HalfTyped {
    kind: Kind,
    start: usize,
    part: Arc<str>,
}

/// What can stand at a caret.
#[derive(Default)]
pub(super) struct CaretFindings {
    /// The terminals that are asked about, and those of them that can.
    wanted: Vec<Kind>,
    kinds: Vec<Kind>,
    /// Those of them that are keywords only elsewhere.
    mere_names: Vec<Kind>,
    halves: Vec<HalfTyped>,
    endings: Vec<String>,
    /// Whether a terminal is left out that is not proved impossible in the whole text.
    pub is_partial: bool,
}

/// A text with a gap at its caret, which has this index.
pub(crate) struct CaretText<'a> {
    pub porous: PorousText<'a>,
    pub gap: usize,
}

impl<'a> CaretText<'a> {
    pub fn new(porous: &PorousText<'a>, caret: usize) -> Result<Self> {
        if !porous.text.is_char_boundary(caret) {
            return Err(Error::Usage(format!("the caret at byte {caret} is outside the text or inside a character")));
        }
        let mut porous = porous.clone();
        let gap = porous.gaps.partition_point(|gap| gap.range.end <= caret);
        match porous.gaps.get_mut(gap).filter(|mark| mark.range.start < caret) {
            Some(mark) => mark.filler = Filler::AnyText,
            None => porous.gaps.insert(gap, GapMark { range: caret..caret, filler: Filler::AnyText }),
        }
        Ok(Self { porous, gap })
    }
}

/// The cheapest way to each walker in the first gap, with the start and the edge of the token that it finished there.
fn walkers_at_gap(walk: &mut LatticeWalk<'_, '_, '_>, start: Walker) -> Vec<(Walker, Option<(usize, usize)>)> {
    let mut costs: FxHashMap<Walker, f32> = FxHashMap::default();
    let (mut agenda, mut found) = (vec![(start, 0.0, 0)], Vec::new());
    while let Some((walker, cost, opened)) = agenda.pop() {
        for index in walk.lattice.edges_from(walker.node) {
            let Some(next) = walk.step(walker, index) else { continue };
            let edge = &walk.lattice.edges[index];
            let is_mere_name =
                walk.lattice.facts.is_mere_name(walk.machine.automaton, walker.state.set, edge.symbol as Kind);
            match edge.text {
                EdgeText::Part { .. } if is_mere_name => {}
                EdgeText::Part { end: PartEnd::InGap, .. } if edge.symbol != SILENT => {
                    found.push((cost, next, Some((opened, index))))
                }
                EdgeText::Part { .. } => {}
                _ if walk.lattice.is_in_gap(next.node) => found.push((cost + edge.cost, next, None)),
                ref text if costs.get(&next).is_none_or(|&known| cost + edge.cost < known) => {
                    costs.insert(next, cost + edge.cost);
                    agenda.push((
                        next,
                        cost + edge.cost,
                        if let EdgeText::Opens { start } = *text { start } else { 0 },
                    ));
                }
                _ => {}
            }
        }
    }
    let least = found.iter().filter(|way| way.2.is_none()).map(|way| way.0).fold(f32::INFINITY, f32::min);
    found.into_iter().filter(|way| way.2.is_some() || way.0 <= least).map(|(_, walker, half)| (walker, half)).collect()
}

impl CaretFindings {
    /// Adds the terminals that can be written after `walker`. Those that open and close blocks are typed already.
    fn add_terminals(&mut self, onward: &mut Onward<'_, '_, '_, '_>, walker: Walker) -> Result<(), Stop> {
        // If nothing at all fits, no terminal need be tried.
        if onward.goes_on(walker)? == Some(false) {
            return Ok(());
        }

        let syntax = onward.walk.lattice.syntax;
        let mut agenda = vec![walker];
        let is_block = |kind| syntax.is_layout(kind) && Some(kind) != syntax.lexer.newline;
        for _ in 0..MOST_BLOCKS {
            for from in std::mem::take(&mut agenda) {
                for kind in onward.walk.machine.expected(from.state).flatten() {
                    for (_, next) in onward.walk.write(from, kind).collect::<Vec<_>>() {
                        if is_block(kind) {
                            agenda.push(next);
                        } else if self.wanted.contains(&kind) && !self.kinds.contains(&kind) {
                            let verdict = onward.goes_on(next)?;
                            self.kinds.extend((verdict == Some(true)).then_some(kind));
                            let is_mere_name = onward.walk.lattice.facts.is_mere_name(
                                onward.walk.machine.automaton,
                                from.state.set,
                                kind,
                            );
                            self.mere_names.extend((is_mere_name && verdict == Some(true)).then_some(kind));
                            self.is_partial |= verdict.is_none();
                            // An excerpt that leaves one terminal undecided is of no use.
                            if verdict.is_none() && onward.has_checkpoint() {
                                return Ok(());
                            }
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// For a caret in the first gap. `checkpoint` is an offset after it, with a valid text and the same place in that.
    fn search(
        &mut self,
        problem: GapProblem<'_>,
        tables: &mut GapTables,
        checkpoint: Option<(usize, &str, usize)>,
    ) -> Result<(), Stop> {
        let settled = FillSearch::new(problem, tables)?.start.settled;
        let weights = problem.weights();
        let (mut lattice, cache) = problem.lattice(problem.plans, tables, true);
        let mut walk = LatticeWalk::new(&mut lattice, cache.machine(problem.syntax, Holes(None)));
        let checkpoint = checkpoint.map(|(at, valid, place)| {
            let proceed = |token: Token, _| token.end <= place || problem.syntax.is_layout(token.kind);
            let (reached, state, _) = walk.machine.run(valid, settled.end, settled.state, proceed);
            let effect = walk.lattice.origin(0, state, walk.machine.nests).1;
            Checkpoint { cut: at, at: at + reached.saturating_sub(place), set: state.set, effect }
        });
        let start = walk.start(settled.end, settled.state);
        let walkers = walkers_at_gap(&mut walk, start);
        let mut onward = Onward::new(&mut walk, &weights, checkpoint, problem.budget);
        for (walker, half) in walkers {
            let Some((start, index)) = half else {
                self.add_terminals(&mut onward, walker)?;
                continue;
            };
            let edge = onward.walk.lattice.edges[index].clone();
            if let (EdgeText::Part { text, .. }, Some(true)) = (edge.text, onward.goes_on(walker)?) {
                self.halves.push(HalfTyped { kind: edge.symbol as Kind, start, part: text });
            }
        }
        self.is_partial |= !lattice.is_whole;
        Ok(())
    }

    /// For a caret after other gaps, where the chart is asked about each terminal.
    fn search_later(&mut self, problem: GapProblem<'_>, tables: &mut GapTables, gap: usize) -> Result<(), Stop> {
        let syntax = problem.syntax;
        let mut plans = problem.plans.to_vec();
        for &kind in self.wanted.iter().filter(|&&kind| !syntax.is_layout(kind) || Some(kind) == syntax.lexer.newline) {
            plans[gap] = GapPlan { forced: vec![kind], ..GapPlan::default() };
            let mut search = FillSearch::new(GapProblem { plans: &plans, symbols: None, ..problem }, tables)?;
            let is_dead = search.search_chart(1)?;
            self.kinds.extend((!search.found.results.is_empty()).then_some(kind));
            self.is_partial |= !is_dead && search.found.results.is_empty();
        }
        Ok(())
    }

    /// Lists the real texts that finish the half-typed tokens, likeliest first.
    fn spell_endings(&mut self, problem: GapProblem<'_>) {
        let (syntax, text, caret) = (problem.syntax, problem.porous.text, problem.porous.gaps[0].range.start);
        let has_choice = self.halves.iter().any(|half| !syntax.terminals[usize::from(half.kind)].is_literal);
        let lexed = syntax.tokens(if has_choice { text } else { "" }, Holes(None));
        let place = lexed.partition_point(|token| token.start < caret);
        let typed = lexed
            .iter()
            .enumerate()
            .map(|(index, &token)| problem.typed(token, index.abs_diff(place) <= REMEMBERED_TOKENS));
        let mut tokens: Vec<SketchToken> = typed.filter(|token| syntax.terminal(token.kind).is_some()).collect();
        let mut words = problem.words(&tokens);
        let mut endings = Vec::new();
        for HalfTyped { kind, start, part } in &self.halves {
            let own = tokens.partition_point(|token| token.span.start < *start)
                ..tokens.partition_point(|token| token.span.start < caret);
            let half = SketchToken { parts: vec![Arc::clone(part)], ..SketchToken::typed(*kind, *kind, *start..caret) };
            let replaced: Vec<_> = tokens.splice(own.clone(), [half]).collect();
            let wordings = words.wordings(&tokens, own.start, MOST_ENDINGS);
            let rarity = problem.scorer.rarity(*kind);
            let real = wordings.all.into_iter().filter(|wording| !wording.spelt.is_invented);
            endings.extend(real.map(|wording| (rarity + wording.cost, wording.spelt.parts.concat())));
            tokens.splice(own.start..=own.start, replaced);
        }
        endings.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, ending) in endings {
            if !ending.is_empty() && !self.endings.contains(&ending) {
                self.endings.push(ending);
            }
        }
    }
}

impl PorousQuestion<'_> {
    /// What can stand at the byte offset `caret` of `porous`.
    pub fn next(&self, porous: &PorousText<'_>, caret: usize) -> Result<Next> {
        let (state, text) = self.state_at(porous, caret)?;
        Ok(self.next_in(&text, state, None)?.0)
    }

    /// How `porous` stands, and that text with its holes and its caret as gaps.
    pub fn state_at<'t>(&self, porous: &PorousText<'t>, caret: usize) -> Result<(NextState, CaretText<'t>)> {
        let plain = CaretText::new(porous, caret)?;
        let is_valid =
            || self.lead.syntax.with_machine(Holes(None), |machine| machine.is_valid(porous.text, self.budget));
        let may_be_finished =
            porous.gaps.is_empty() && self.options.constraints.is_empty() && self.options.hole.is_none();
        if may_be_finished && is_valid() && self.others.is_none_or(|others| others.accept(porous.text)) {
            return Ok((NextState::Finished, plain));
        }
        let solve = |porous: &PorousText<'_>| {
            let text = CaretText::new(porous, caret)?;
            let conditions = self.caret_conditions(porous, &text, GapPlan::any_text(None))?;
            let is_finished = porous.gaps.is_empty() && !may_be_finished;
            self.with_problem(&text.porous, &conditions, |problem, tables| {
                let as_it_stands = [Default::default()];
                if is_finished && is_valid() && problem.judge.is_none_or(|judge| judge(porous.text, &as_it_stands)) {
                    return Fillings::Found(Vec::new());
                }
                self.solve(problem, &conditions, tables, Wanted::Verdict)
            })
        };
        let (gaps, fillings) = self.with_any_holes(porous, solve)?;
        let state = match fillings {
            Fillings::Found(ways) if ways.is_empty() => NextState::Finished,
            Fillings::Found(_) => NextState::Open,
            Fillings::Dead(_) => NextState::Dead,
            Fillings::Unknown(_) => NextState::Unknown,
        };
        Ok((state, CaretText::new(&PorousText { text: porous.text, gaps }, caret)?))
    }

    /// The conditions of `porous`, with `plan` for the gap that `text` has at its caret. Constraints do not count that.
    fn caret_conditions(&self, porous: &PorousText<'_>, text: &CaretText<'_>, plan: GapPlan) -> Result<GapConditions> {
        let mut conditions = self.conditions(porous)?;
        let replaced = usize::from(porous.gaps.len() == text.porous.gaps.len());
        for other in conditions.plans.iter_mut().flat_map(|plan| &mut plan.same_as).filter(|other| **other >= text.gap)
        {
            *other += 1 - replaced;
        }
        conditions.plans.splice(text.gap..text.gap + replaced, [plan]);
        Ok(conditions)
    }

    /// The token that the caret of `text` is inside of, if there is one.
    fn token_around(&self, text: &CaretText<'_>) -> Option<Token> {
        let (syntax, whole, caret) = (&*self.lead.syntax, text.porous.text, text.porous.gaps[text.gap].range.clone());
        let is_inside =
            |token: &Token| token.start < caret.start && caret.start < token.end && !syntax.is_layout(token.kind);
        if !caret.is_empty() || caret.end == whole.len() {
            return None;
        }
        syntax
            .with_machine(Holes(None), |machine| {
                let mut last = None;
                let (at, state, _) =
                    machine.run(whole, 0, State::START, |token, _| last.insert(token).end <= caret.start);
                let unread =
                    || machine.lex(whole, at, state).find(|token| token.end > caret.start || token.kind == END);
                last.filter(|token| token.end > caret.start).or_else(unread).filter(is_inside)
            })
            .filter(|token| {
                text.porous
                    .gaps
                    .iter()
                    .all(|gap| gap.range.is_empty() || gap.range.end <= token.start || token.end <= gap.range.start)
            })
    }

    /// The answer for `text`, which stands in `state`, and whether a terminal is left undecided.
    pub(super) fn next_in(
        &self,
        text: &CaretText<'_>,
        state: NextState,
        checkpoint: Option<(usize, &str, usize)>,
    ) -> Result<(Next, bool)> {
        let mut porous = text.porous.clone();
        let caret = porous.gaps[text.gap].range.start;
        let around = self.token_around(text);
        let mut others = porous.clone();
        if porous.gaps[text.gap].range.is_empty() {
            others.gaps.remove(text.gap);
        }
        let plan = GapPlan { splits_tokens: around.is_none(), ends_whole: true, ..GapPlan::default() };
        let conditions = self.caret_conditions(&others, text, plan)?;
        if let Some(token) = around {
            porous.gaps[text.gap].range = token.start..token.end;
        }
        let typed = around.map_or("", |token| &porous.text[token.start..caret]);
        let name = |kind: Kind| self.tokens.terminal_name(Terminal(kind.into()));
        let wanted =
            (0..self.lead.syntax.terminals.len() as Kind).filter(|&kind| name(kind).starts_with(typed)).collect();
        let mut found = CaretFindings { wanted, ..CaretFindings::default() };
        let stop = self.with_problem(&porous, &conditions, |problem, tables| match state {
            NextState::Dead if around.is_none() => Ok(()),
            _ if found.wanted.is_empty() => Ok(()),
            _ if text.gap > 0 => found.search_later(problem, tables, text.gap),
            _ => found.search(problem, tables, checkpoint).map(|()| found.spell_endings(problem)),
        })?;
        if found.kinds.is_empty() {
            found.kinds = found.halves.iter().map(|half| half.kind).collect();
        }
        found.kinds.sort_unstable();
        found.kinds.dedup();
        let [tokens, soft_keywords] =
            [&found.kinds, &found.mere_names].map(|kinds| kinds.iter().map(|&kind| name(kind).into()).collect());
        let exhaustive = stop.is_ok() && !found.is_partial;
        let notes = match &stop {
            Err(stop) => vec![stop.to_string()],
            Ok(()) if found.is_partial => vec!["it is not proved that no other token can stand here".into()],
            Ok(()) => Vec::new(),
        };
        let next = Next {
            exhaustive,
            state,
            endings: found.endings,
            soft_keywords,
            ..Next::unproved(tokens, notes, stop.is_err())
        };
        Ok((next, found.is_partial))
    }
}
