//! Repair of a whole text: read up to an error, search the window around it, apply the best fix, and read on. The
//! results are the cheapest combinations of the windows' fixes.

mod fixes;
mod names;
mod report;

use super::TextLanguage;
use super::scorer::Scorer;
use super::search::{POLLED_TOKENS, SURCHARGE, Search, Terms, Trail};
use crate::base::budget::Budget;
use crate::base::position::Lines;
use crate::patch::total_cost;
use crate::patch::{Draft, diagnostic, distance, draft};
use crate::syntax::lex::Holes;
use crate::syntax::recognise::{Machine, State};
use crate::{Answer, Edit, Options, Result, Status, Suggestion, limits};
use fixes::Choice;
pub(crate) use fixes::{RERANKED, write};

/// The fewest results that a caller's ranker or filter gets to choose from.
const CALLER_POOL: usize = 100;

/// One question about one text.
pub(crate) struct Job<'a> {
    pub language: &'a TextLanguage,
    pub text: &'a str,
    pub options: &'a Options,
    pub budget: &'a Budget,
    pub holes: Holes<'a>,
    pub max_edits: u32,
    /// The search stops after finding this many errors.
    pub max_errors: usize,
}

/// What the windows of a text gave.
struct Mended {
    /// For each window, its fixes, best first.
    windows: Vec<Vec<Choice>>,
    answer: Answer,
    is_complete: bool,
}

impl Machine<'_> {
    pub fn is_valid(&mut self, text: &str, budget: &Budget) -> bool {
        let mut count = 0usize;
        let proceed = |_, _| {
            count += 1;
            !count.is_multiple_of(POLLED_TOKENS) || !budget.is_spent()
        };
        let (at, state, refused) = self.run(text, 0, State::START, proceed);
        refused.is_none() && at == text.len() && self.may_end(state)
    }
}

impl Job<'_> {
    /// Whether the text is valid. If not, its errors are found as a repair finds them, so that none follows from another.
    pub fn check(&self) -> Result<Answer> {
        self.language.syntax.with_machine(self.holes, |machine| {
            if machine.is_valid(self.text, self.budget) {
                return Ok(Answer::new(Status::Valid, true));
            }
            let options = &self.options.clone().top(1);
            let mut answer = Job { options, ..*self }.mend(machine, self.language.scorer()?, Trail::new())?.answer;
            answer.errors.iter_mut().for_each(|error| error.fixes.clear());
            answer.notes =
                answer.stopped.then(|| "the text after the last error was not examined".into()).into_iter().collect();
            answer.notes.extend(self.language.convert(self.text, self.budget).map(|(note, _)| note));
            match self.budget.check() {
                Err(stop) if answer.errors.is_empty() => answer.stop(&stop),
                _ => (answer.status, answer.exhaustive, answer.stopped) = (Status::Invalid, true, false),
            }
            Ok(answer)
        })
    }

    pub fn repair(&self) -> Result<Answer> {
        let syntax = &self.language.syntax;
        syntax.with_machine(self.holes, |machine| {
            let mut trail = Trail::new();
            let refused = trail.extend(machine, self.text, || !self.budget.is_spent());
            machine.check_nesting(trail.state())?;
            if refused.is_none() && !self.budget.is_spent() {
                let mut answer = Answer::new(Status::Valid, true);
                self.respell(machine, &mut answer);
                return Ok(answer);
            }
            let Mended { windows, mut answer, is_complete } = self.mend(machine, self.language.scorer()?, trail)?;
            if is_complete {
                answer.results = self.combine(machine, &windows);
                self.respell(machine, &mut answer);
            }
            let converted = self.language.convert(self.text, self.budget);
            if let Some((note, converted)) = converted.filter(|(_, converted)| converted.distance <= self.max_edits) {
                answer.notes.push(note);
                answer.results.retain(|result| result.text != converted.text);
                answer.results.insert(0, converted);
            }
            self.apply_callers_choice(&mut answer.results);
            if !answer.results.is_empty() {
                answer.status = Status::Found;
            }
            if let Err(stop) = self.budget.check() {
                answer.stop(&stop);
            }
            Ok(answer)
        })
    }

    fn pool(&self) -> usize {
        let top = self.options.top.unwrap_or(usize::MAX).min(limits::RANKING_POOL);
        if self.options.ranker.is_some() || self.options.filter.is_some() { top.max(CALLER_POOL) } else { top }
    }

    /// For each terminal, what inserting and deleting it cost beyond the model's costs.
    pub fn surcharges(&self) -> Vec<(f32, f32)> {
        let costs = self.language.syntax.terminals.iter().map(|terminal| {
            let chosen =
                self.options.costs.iter().rfind(|(name, _)| *name == terminal.shown).map(|&(_, cost)| cost as f32);
            let [insert, delete] =
                [terminal.insert, terminal.delete].map(|cost| SURCHARGE * (chosen.unwrap_or(cost) - 1.0));
            let is_locked = self.options.locked.contains(&terminal.shown);
            (
                if terminal.spelling.is_empty() { f32::INFINITY } else { insert },
                if is_locked { f32::INFINITY } else { delete },
            )
        });
        costs.collect()
    }

    fn mend(&self, machine: &mut Machine<'_>, scorer: &Scorer, mut trail: Trail) -> Result<Mended> {
        let mut mended = Mended { windows: Vec::new(), answer: Answer::new(Status::None, false), is_complete: false };
        let (mut draft, mut max_edits, surcharges) = (Draft::new(self.text), self.max_edits, self.surcharges());
        // Once the budget is spent, one more look ahead names the next place that is left.
        while let Some(error) = trail.extend(machine, draft.text(), || !self.budget.is_spent()) {
            let window = trail.window(machine, scorer, draft.text(), error);
            let (settled, caret) = (draft.settled(window.start), self.options.caret.map(|caret| draft.place(caret)));
            let (budget, locked) = (self.budget, &self.options.locked);
            let terms = Terms { budget, max_edits, surcharges: &surcharges, locked, caret, settled: &settled };
            // Among very many edits one may be written wrongly on every path; a short window then has few.
            let windows = [&window, &window.shortened()];
            let found = windows
                .into_iter()
                .take_while(|_| mended.answer.errors.len() < self.max_errors)
                .find_map(|window| self.fixes(&mut Search::run(machine, scorer, draft.text(), window, &terms), &draft));
            let Some((choices, errors)) = found else {
                mended.answer.errors.push(diagnostic::describe(machine, &draft, error, trail.state()));
                self.name_what_is_left(&draft, error, &mut mended.answer);
                break;
            };
            max_edits = max_edits.saturating_sub(choices[0].distance);
            trail.rewind(draft.apply(&choices[0].edits));
            mended.answer.errors.extend(errors);
            mended.windows.push(choices);
        }
        machine.check_nesting(trail.state())?;
        mended.is_complete =
            !self.budget.is_spent() && mended.answer.errors.iter().all(|error| !error.fixes.is_empty());
        mended.answer.errors.sort_by_key(|error| error.start);
        let mut lines = Lines::new(self.text);
        mended.answer.errors.iter_mut().for_each(|error| (error.line, error.column) = lines.place(error.start));
        Ok(mended)
    }

    /// The cheapest ways to take one fix from each window, as texts that are checked again in full.
    fn combine(&self, machine: &mut Machine<'_>, windows: &[Vec<Choice>]) -> Vec<Suggestion> {
        let pool = self.pool().min(limits::RESULT_BYTES / 4 / self.text.len().max(1)).max(1);
        // A combination lists only the windows in which it departs from the best fix.
        let mut combinations: Vec<(f32, Vec<(usize, usize)>)> = vec![(0.0, Vec::new())];
        for (window, choices) in windows.iter().enumerate() {
            for known in 0..combinations.len() {
                for (rank, choice) in choices.iter().enumerate().skip(1).take(2 * pool / (known + 1)) {
                    let (cost, departures) = &combinations[known];
                    combinations
                        .push((cost + choice.cost - choices[0].cost, [&departures[..], &[(window, rank)]].concat()));
                }
            }
            combinations.sort_by(|a, b| a.0.total_cmp(&b.0));
            combinations.truncate(2 * pool);
        }
        let results = combinations.iter().take_while(|_| !self.budget.is_spent()).filter_map(|(_, departures)| {
            let chosen = windows.iter().enumerate().map(|(window, choices)| {
                &choices[departures.iter().find(|departure| departure.0 == window).map_or(0, |departure| departure.1)]
            });
            let edits = draft::merge(chosen.clone().flat_map(|choice| &choice.edits))?;
            let mut result = Suggestion::new(self.text, edits, 0);
            let (counted, layout) =
                chosen.fold((0, 0), |sum, choice| (sum.0 + choice.distance, sum.1 + choice.layout_edits));
            result.distance =
                distance::between(machine, self.text, &result).map_or(counted, |distance| distance + layout);
            (result.distance <= self.max_edits && machine.without_holes().is_valid(&result.text, self.budget))
                .then_some(result)
        });
        let mut distinct: Vec<Suggestion> = Vec::new();
        for result in results {
            let is_within = |other: &Suggestion| other.edits.iter().all(|edit: &Edit| result.edits.contains(edit));
            if distinct.iter().all(|other| other.text != result.text && !(self.options.minimal && is_within(other))) {
                distinct.push(result);
            }
            if distinct.len() >= pool {
                break;
            }
        }
        distinct
    }

    fn apply_callers_choice(&self, results: &mut Vec<Suggestion>) {
        let Options { ranker, filter, top, .. } = self.options;
        if let Some(ranker) = ranker {
            let cost = |result: &Suggestion| {
                total_cost(&**ranker, self.text, &self.language.syntax.terminal_names(&result.text), result)
            };
            let mut ranked: Vec<(f64, Suggestion)> = results.drain(..).map(|result| (cost(&result), result)).collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            results.extend(ranked.into_iter().map(|(_, result)| result));
        }
        let passes =
            |result: &Suggestion| filter.as_ref().is_none_or(|passes| !self.budget.is_spent() && passes(&result.text));
        *results = results.drain(..).filter(passes).take(top.unwrap_or(usize::MAX)).collect();
    }
}
