//! Real texts for holes, once another search has chosen their terminals.

use super::assembly::Assembled;
use super::conditions::with_holes;
use super::plan::GapPlan;
use super::question::{PorousQuestion, QUICK};
use super::solve::{FillSearch, GapProblem};
use super::tuning::INVENTED_FILLING;
use crate::base::porous::{Fill, PorousText};
use crate::syntax::lex::{Holes, Kind, Token};
use crate::{Edit, Result, Suggestion, Task};

/// What each step down the order of the other search's results costs, in nats, and what one costs besides whose
/// confidence is none.
const RANK_COST: f32 = 0.25;
const LEAST_CONFIDENCE: f32 = 0.002;

/// The edits of `result`, each with the offset of its text in the result's.
fn placed_edits(result: &Suggestion) -> impl Iterator<Item = (&Edit, usize)> {
    result.edits.iter().scan(0usize, |shift, edit| {
        let start = edit.start.wrapping_add(*shift);
        *shift = shift.wrapping_add(edit.text.len()).wrapping_sub(edit.end - edit.start);
        Some((edit, start))
    })
}

/// The token of `result` that stands for each hole of `porous`, or none for one that stays empty.
fn tokens_of_holes(porous: &PorousText<'_>, result: &Suggestion, tokens: &[Token]) -> Option<Vec<Option<Token>>> {
    let mut found = Vec::new();
    for (edit, start) in placed_edits(result) {
        let mut own = tokens
            .iter()
            .filter(|token| start <= token.start && token.start < token.end && token.end <= start + edit.text.len());
        let holes = porous.gaps.iter().filter(|hole| edit.start < hole.range.end && hole.range.start < edit.end);
        found.extend(holes.map(|_| own.next().copied()));
    }
    (found.len() == porous.gaps.len()).then_some(found)
}

impl PorousQuestion<'_> {
    /// Whether `result` fills a hole with a keyword that may also be a name, where a name would do as well.
    fn has_mere_name(&self, text: &str, result: &Suggestion) -> bool {
        let syntax = &*self.lead.syntax;
        let as_name = |edit: &Edit| {
            let kind = syntax.lexer.whole(edit.text.trim(), 0);
            let name = kind
                .and_then(|kind| self.workshop.with_tables(syntax, |facts, _| facts.soft_keywords[usize::from(kind)]));
            let text = name.map(|name| edit.text.replace(edit.text.trim(), syntax.spelling(name)));
            Edit { text: text.unwrap_or_else(|| edit.text.clone()), ..edit.clone() }
        };
        let edits: Vec<Edit> = result.edits.iter().map(as_name).collect();
        edits != result.edits && self.lead.is_valid(&Edit::apply(text, &edits))
    }

    /// The best `count` of `results`, which fill the holes of `text`, with real texts in place of made-up ones.
    pub fn reworded(&self, text: &str, results: Vec<Suggestion>, count: usize) -> Result<Vec<Suggestion>> {
        let syntax = &*self.lead.syntax;
        let holes = self.options.holes(syntax, Some(Task::Complete));
        let porous = with_holes(syntax, &PorousText { text, gaps: Vec::new() }, holes);
        let Some(porous) = porous.filter(|_| results.iter().any(Suggestion::has_placeholder)) else {
            return Ok(results);
        };
        let conditions = self.conditions(&porous)?;
        let has_texts = conditions.plans.iter().any(|plan| !plan.texts.is_empty() || !plan.forbidden.is_empty());
        let mut all: Vec<(f32, Suggestion)> = Vec::new();
        let mut least = 0.0f32;
        for (rank, result) in results.into_iter().enumerate() {
            least = least.max(-(result.confidence().unwrap_or(0.0) as f32).max(LEAST_CONFIDENCE).ln());
            let cost = least + RANK_COST * rank as f32;
            let tokens = result
                .has_placeholder()
                .then(|| tokens_of_holes(&porous, &result, &syntax.tokens(&result.text, Holes(None))));
            let Some(tokens) = tokens.flatten() else {
                all.push((if self.has_mere_name(text, &result) { f32::INFINITY } else { cost }, result));
                continue;
            };
            let plan = |(plan, token): (&GapPlan, &Option<Token>)| {
                let forced: Vec<Kind> = token.iter().map(|token| token.kind).collect();
                GapPlan { forced, least: 0, most: Some(0), ..plan.clone() }
            };
            let plans: Vec<GapPlan> = conditions.plans.iter().zip(&tokens).map(plan).collect();
            let found = self.with_problem(&porous, &conditions, |problem, tables| {
                let mut search = FillSearch::new(GapProblem { plans: &plans, ..problem }, tables).ok()?;
                let (sketches, _) = search.sketches(QUICK, None).ok()?;
                search.assemble(sketches.get(..1)?, count).ok()?;
                Some(search.found)
            })?;
            let Assembled { results: ways, .. } = found.unwrap_or_default();
            let best = ways.first().map(|(best, _)| *best);
            all.extend((best.is_none() && !has_texts).then(|| (cost, result.clone())));
            for (own, fills) in ways {
                all.push((cost + own - best.unwrap_or(own), respelt(text, &result, (&porous, &tokens), &fills)));
            }
        }
        for (cost, _) in all.iter_mut().filter(|(_, result)| result.has_placeholder()) {
            *cost += INVENTED_FILLING;
        }
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut seen = rustc_hash::FxHashSet::default();
        Ok(all
            .into_iter()
            .map(|(_, result)| result)
            .filter(|result| seen.insert(result.text.clone()))
            .take(count)
            .collect())
    }
}

/// `result` with the texts of `fills` for the `tokens` in its holes. Its spacing stays as it is.
fn respelt(
    text: &str,
    result: &Suggestion,
    (porous, tokens): (&PorousText<'_>, &[Option<Token>]),
    fills: &[Fill],
) -> Suggestion {
    let respell = |(edit, start): (&Edit, usize)| {
        let mut new = Edit { placeholder: false, ..edit.clone() };
        let own = porous
            .gaps
            .iter()
            .zip(tokens)
            .zip(fills)
            .filter(|((hole, _), _)| edit.start < hole.range.end && hole.range.start < edit.end);
        for ((_, token), fill) in own.rev() {
            if let Some(token) = token.filter(|_| !fill.text.trim().is_empty()) {
                new.text.replace_range(token.start - start..token.end - start, fill.text.trim());
                new.placeholder |= fill.is_invented;
            }
        }
        new
    };
    let edits = placed_edits(result).map(respell).collect();
    Suggestion { confidence: result.confidence, ..Suggestion::new(text, edits, result.distance) }
}
