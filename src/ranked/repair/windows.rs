//! The loop over the errors of one text: find the fixes of the next, apply the best, and read on.

use super::fixes::{BestFix, WindowFix};
use super::foreign::Guesses;
use super::ranking::Ranking;
use super::{Findings, Job};
use crate::patch::{Draft, diagnostic, draft};
use crate::ranked::evidence::Evidence;
use crate::ranked::scorer::Scorer;
use crate::ranked::search::{HoleChoice, Search, Surcharge, Terms, Trail};
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::{Token, is_break};
use crate::syntax::recognise::Machine;
use crate::{Edit, Fix, Result, SyntaxError};

/// The fixes of a window, best first, and its errors.
type Mended = (Vec<WindowFix>, Vec<SyntaxError>);

/// A text that is mended up to some place.
struct Progress<'a, 'm> {
    job: &'a Job<'a>,
    machine: &'a mut Machine<'m>,
    scorer: &'a Scorer,
    /// Whether each window gets a narrow walk before the full beam.
    starts_narrow: bool,
    surcharges: Vec<Surcharge>,
    draft: Draft<'a>,
    trail: Trail,
    /// The edits that may still be made.
    max_edits: u32,
}

impl Job<'_> {
    /// Whether a narrow walk can serve. It goes by the localiser, which knows nothing of a caret or a guide.
    fn may_be_narrow(&self, machine: &Machine<'_>, scorer: &Scorer) -> bool {
        let is_plain = self.caret.is_none() && !machine.is_guided() && self.max_edits > 0;
        is_plain && scorer.stance.knows_places
    }

    /// A ranking with enough paths for the list of results, unless the one that gave the best fix has. The last walk
    /// of `search` was that for the best fix alone, which `is_narrow` or not.
    fn wider_ranking(&self, search: &mut Search<'_, '_>, evidence: &Evidence, is_narrow: bool) -> Option<Ranking> {
        if !is_narrow && 2 * self.results <= search.breadth.paths {
            return None;
        }
        if is_narrow && (self.results > TUNING.narrow_results || !search.walk_narrowly(self.results)) {
            search.walk_in_full();
        }
        let ranking = Ranking::new(search, evidence, search.breadth.paths.max(2 * self.results));
        (!ranking.paths.is_empty()).then_some(ranking)
    }

    /// Finds the errors from the end of `trail` on. Returns the fixes of each window, best first.
    pub(super) fn search_windows(
        &self,
        machine: &mut Machine<'_>,
        trail: Trail,
        guesses: &mut Guesses,
        findings: &mut Findings,
    ) -> Result<Vec<Vec<WindowFix>>> {
        let scorer = self.language.scorer()?;
        let mut progress = Progress {
            job: self,
            starts_narrow: self.may_be_narrow(machine, scorer),
            machine,
            scorer,
            surcharges: self.surcharges(),
            draft: Draft::new(self.text),
            trail,
            max_edits: self.max_edits,
        };
        let mut windows = progress.prepare(findings);
        let tokens_before = guesses.tokens;
        // Once the budget is spent, one more look ahead names the next place that is left.
        while let Some(error) = progress.next_error() {
            guesses.tokens = tokens_before + progress.trail.tokens();
            if guesses.are_too_many() && self.is_too_long_to_guess(progress.draft.origin(error.start)) {
                findings.notes.push("the rest of the text was not examined".into());
                findings.gave_up = true;
                break;
            }
            let found = if findings.errors.len() < self.max_errors { progress.mend(error, guesses) } else { None };
            let Some((fixes, errors)) = found else {
                findings.errors.push(progress.describe(error));
                findings.notes.push(self.what_is_left(&progress.draft, error));
                findings.gave_up = true;
                break;
            };
            log::debug!("the error at byte {} has {} fixes", progress.draft.origin(error.start), fixes.len());
            progress.max_edits = progress.max_edits.saturating_sub(fixes[0].distance);
            progress.trail.rewind(progress.draft.apply(&fixes[0].edits));
            findings.errors.extend(errors);
            windows.push(fixes);
        }
        guesses.tokens = tokens_before + progress.trail.tokens();
        if guesses.are_too_many() {
            findings.foreign = Some("it has too many errors for its length".into());
        }
        progress.machine.check_nesting(progress.trail.state())?;
        findings.errors.sort_by_key(|error| error.start);
        diagnostic::blame_openers(progress.machine, self.text, &progress.draft, &mut findings.errors, self.budget);
        diagnostic::locate(self.text, &mut findings.errors);
        Ok(windows)
    }
}

impl Progress<'_, '_> {
    fn next_error(&mut self) -> Option<Token> {
        self.trail.extend(self.machine, self.draft.text(), || !self.job.budget.is_spent())
    }

    fn describe(&mut self, error: Token) -> SyntaxError {
        diagnostic::describe(self.machine, &self.draft, self.trail.end(), self.trail.state(), error)
    }

    /// Makes the fixes of the whole text. One that is merely cut off needs none.
    fn prepare(&mut self, findings: &mut Findings) -> Vec<Vec<WindowFix>> {
        if self.machine.syntax.wrapping.is_none() || self.next_error().is_none_or(|error| self.close(error).is_some()) {
            return Vec::new();
        }
        let windows = self.job.unwrap(&mut self.draft, &mut self.max_edits, findings);
        if !windows.is_empty() {
            self.trail = Trail::new();
        }
        windows
    }

    /// The fix that closes the text, if it is cut off at `error`.
    fn close(&mut self, error: Token) -> Option<WindowFix> {
        let (edits, distance) = self.job.close_cut(self.machine, self.scorer, self.draft.text(), error)?;
        let (_, closers) = self.machine.syntax.bracket_signs();
        let is_bracket = |edit: &Edit| edit.start == edit.end && edit.text.trim().chars().all(|c| closers.contains(&c));
        let is_whole = self.draft.text().ends_with(|c| is_break(c) || closers.contains(&c));
        let chance = if is_whole && edits.iter().all(is_bracket) { TUNING.unclosed_chance } else { TUNING.cut_chance };
        let edits = edits.iter().map(|edit| self.draft.locate(edit)).collect::<Option<_>>()?;
        (distance <= self.max_edits).then(|| WindowFix::only(edits, distance, chance))
    }

    fn mend(&mut self, error: Token, guesses: &mut Guesses) -> Option<Mended> {
        let Some(mut closing) = self.close(error) else {
            return self.search(error, guesses).map(|mended| self.without_ending(mended));
        };
        // Whatever else the search finds comes after.
        let others = if self.job.results > 1 { self.search(error, &mut Guesses::default()) } else { None };
        let mut fixes = others.map_or_else(Vec::new, |(fixes, _)| fixes);
        closing.cost = fixes.first().map_or(0.0, |best| best.cost);
        let merged = |fix: &WindowFix| draft::merge(fix.edits.iter());
        fixes.retain(|other| merged(other) != merged(&closing));
        fixes.iter_mut().for_each(|other| other.chance *= 1.0 - closing.chance);
        fixes.insert(0, closing);
        let own = fixes.iter().filter_map(|fix| Some(Fix::new(fix.distance, merged(fix)?).with_chance(fix.chance)));
        let error = SyntaxError { fixes: own.take(self.job.fixes_per_error).collect(), ..self.describe(error) };
        Some((fixes, vec![error]))
    }

    fn search(&mut self, error: Token, guesses: &mut Guesses) -> Option<Mended> {
        let Self { job, scorer, ref draft, .. } = *self;
        let window = self.trail.window(self.machine, scorer, draft.text(), error);
        let moved = |choice: &HoleChoice| HoleChoice { start: draft.place(choice.start), ..choice.clone() };
        let terms = Terms {
            budget: job.budget,
            max_edits: self.max_edits,
            surcharges: &self.surcharges,
            locks: job.locks,
            hole_choices: &job.hole_choices.iter().map(moved).collect::<Vec<_>>(),
            caret: job.caret.map(|caret| draft.place(caret)),
            symbols: job.symbols,
            settled: &draft.settled(window.start),
        };
        let is_wanted = scorer.parts().knows_evidence || self.machine.syntax.names.is_some();
        let evidence =
            if is_wanted { Evidence::new(self.machine, scorer, draft.text(), &window) } else { Evidence::default() };
        let mut search = Search::new(self.machine, scorer, draft.text(), &window, &terms);
        let mut finish = |search: &mut Search<'_, '_>, mut best: BestFix, is_narrow: bool| {
            guesses.add(search, &best.moves);
            if job.results > 1 {
                best.ranking = job.wider_ranking(search, &evidence, is_narrow).unwrap_or(best.ranking);
            }
            job.fixes(search, &evidence, draft, best)
        };
        // Only the full beam can show that nothing else will do but to lose something.
        let is_good_enough = |best: &BestFix| best.fix.chance >= TUNING.narrow_chance && !best.fix.has_penalty;
        if self.starts_narrow
            && search.walk_narrowly(1)
            && let Some(best) = BestFix::new(&mut search, &evidence, draft).filter(is_good_enough)
        {
            return Some(finish(&mut search, best, true));
        }
        search.walk_in_full();
        if let Some(best) = BestFix::new(&mut search, &evidence, draft) {
            return Some(finish(&mut search, best, false));
        }
        // Among very many edits one may be written wrongly on every path; a short window then has few.
        let short_window = window.shortened();
        let mut search = Search::run(self.machine, scorer, draft.text(), &short_window, &terms);
        BestFix::new(&mut search, &evidence, draft).map(|best| finish(&mut search, best, false))
    }

    /// Leaves the last of several errors to the next round if it is at the end, where the text may be cut off.
    fn without_ending(&self, (mut fixes, mut errors): Mended) -> Mended {
        let [_, .., last] = &errors[..] else { return (fixes, errors) };
        let (Some(first_edit), Some(last_edit)) = (last.fixes[0].edits.first(), last.fixes[0].edits.last()) else {
            return (fixes, errors);
        };
        let from = first_edit.start;
        let is_ending = self.job.text[last_edit.end..].trim().is_empty() && !last_edit.text.is_empty();
        let is_alone = |error: &SyntaxError| error.fixes[0].edits.iter().all(|edit| edit.end < from);
        if self.machine.syntax.cuts.is_none() || !is_ending || !errors.iter().rev().skip(1).all(is_alone) {
            return (fixes, errors);
        }
        let distance = last.fixes[0].distance;
        errors.pop();
        for fix in &mut fixes {
            fix.edits.retain(|placed| placed.edit.start < from);
            fix.distance = fix.distance.saturating_sub(distance);
        }
        (fixes, errors)
    }
}
