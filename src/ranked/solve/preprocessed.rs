//! Questions about a text that has directives, macros or declarations. A solver gets a view of it, and what that finds
//! is moved back to the typed text, joined with the faults of the directives, and tested again.

use super::bodies::mark_empty_bodies;
use crate::ask::CHECKED_ERRORS;
use crate::base::budget::Budget;
use crate::base::confidence::Confidence;
use crate::patch::diagnostic::locate;
use crate::syntax::Syntax;
use crate::syntax::preprocess::{DirectiveFault, Preprocessed, View};
use crate::{Answer, Edit, Fix, Options, Result, Status, Suggestion, SyntaxError};

/// The confidence of a doubt's fix.
const DOUBT_CHANCE: f32 = 0.8;
/// The most confidence of a fix where the text may be right after all, or where the search did not see the typed text.
const UNSURE_CHANCE: f32 = 0.6;
/// The fewest results that are asked for once the best has turned out to edit a macro's body.
const SPARE_RESULTS: usize = 10;
/// The most edits, and the most doubts, of which each is tested by reading the whole text again.
const RETESTED_EDITS: usize = 16;

/// Answers a question about a text as the grammar alone reads it.
pub(crate) type PlainSolver<'a> = &'a mut dyn FnMut(&str, &Options) -> Result<Answer>;

pub(crate) struct PreprocessedQuestion<'a> {
    syntax: &'a Syntax,
    text: &'a str,
    options: &'a Options,
    budget: &'a Budget,
    found: Preprocessed,
}

/// The edits of both, in order, unless two overlap.
fn joined<'e>(first: &'e [Edit], second: impl IntoIterator<Item = &'e Edit>) -> Option<Vec<Edit>> {
    let mut edits: Vec<Edit> = first.iter().chain(second).cloned().collect();
    edits.sort_by_key(|edit| (edit.start, edit.end));
    edits.windows(2).all(|pair| pair[0].end <= pair[1].start).then_some(edits)
}

fn times(confidence: Option<Confidence>, chance: f32) -> Option<Confidence> {
    Some(Confidence::new(confidence.map_or(1.0, |confidence| confidence.get() as f32) * chance))
}

fn error_of(fault: &DirectiveFault) -> SyntaxError {
    let fix = (!fault.edits.is_empty()).then(|| Fix::new(1, fault.edits.clone()).with_chance(fault.chance));
    SyntaxError {
        fixes: Vec::from_iter(fix),
        ..SyntaxError::new(fault.range.clone(), fault.message.clone(), Vec::new())
    }
}

impl<'a> PreprocessedQuestion<'a> {
    pub fn new(syntax: &'a Syntax, text: &'a str, options: &'a Options, budget: &'a Budget) -> Self {
        Self { syntax, text, options, budget, found: syntax.preprocess(text, budget) }
    }

    /// The text for a question that mends nothing.
    pub fn expanded(&self) -> View {
        self.found.expanded(self.text)
    }

    /// Whether the grammar alone can fill the holes and gaps of the text.
    pub fn is_plain_to_fill(&self) -> bool {
        self.found.faults.is_empty() && self.expanded().is_plain()
    }

    /// Whether the grammar alone is right about the text.
    pub fn is_plain(&self) -> bool {
        self.found.faults.is_empty() && self.found.searched(self.text).is_plain()
    }

    /// The errors are those that `repair` finds, without their fixes. `check` is enough where there is just one.
    pub fn check(&self, check: PlainSolver<'_>, repair: PlainSolver<'_>) -> Result<Answer> {
        let view = self.found.searched(self.text);
        let mut answer = self.moved_back(&view, check(&view.text, &self.placed(&view, self.options))?);
        if answer.errors.len() > 1 && answer.foreign.is_none() && answer.errors.len() < CHECKED_ERRORS {
            let mended = self.search(&view, &self.options.clone().top(1), repair)?;
            if mended.status == Status::Found && !mended.errors.is_empty() {
                answer.errors = mended.errors;
            }
        }
        answer.errors.extend(self.found.faults.iter().map(error_of));
        answer.errors.iter_mut().for_each(|error| error.fixes.clear());
        locate(self.text, &mut answer.errors);
        if answer.status == Status::Valid && !answer.errors.is_empty() {
            answer.status = Status::Invalid;
        } else if answer.status == Status::Valid {
            self.doubt(&mut answer);
            answer.results.clear();
        }
        Ok(self.with_notes(answer))
    }

    pub fn repair(&self, repair: PlainSolver<'_>) -> Result<Answer> {
        let mut answer = self.search(&self.found.searched(self.text), self.options, repair)?;
        self.mend_directives(&mut answer);
        locate(self.text, &mut answer.errors);
        self.doubt(&mut answer);
        Ok(self.with_notes(answer))
    }

    /// The answer of a question about holes or gaps. It is no proof, since the solver does not see the typed text.
    pub fn fill(&self, fill: PlainSolver<'_>) -> Result<Answer> {
        let view = self.expanded();
        let mut answer = self.moved_back(&view, fill(&view.text, &self.placed(&view, self.options))?);
        if !self.found.faults.is_empty() {
            answer.results.retain(|result| self.is_allowed(result));
            if answer.status == Status::Valid {
                (answer.status, answer.errors) = (Status::None, self.found.faults.iter().map(error_of).collect());
            }
        }
        answer.exhaustive &= answer.status == Status::Valid;
        if answer.status == Status::Found && answer.results.is_empty() {
            answer.status = Status::None;
        }
        locate(self.text, &mut answer.errors);
        Ok(answer)
    }

    /// `options` for a search of `view`, with the time that is left.
    pub fn placed(&self, view: &View, options: &Options) -> Options {
        let caret = options.caret.map(|caret| view.place(caret));
        // A caller's filter is for typed texts.
        let filter = options.filter.clone().filter(|_| view.is_plain());
        let timeout = self.budget.time_left();
        Options { caret, filter, timeout, min_confidence: 0.0, is_preprocessed: true, ..options.clone() }
    }

    /// The repairs of all but the directives.
    fn search(&self, view: &View, options: &Options, repair: PlainSolver<'_>) -> Result<Answer> {
        let mends = self.found.faults.len() as u32;
        let options =
            Options { max_edits: options.max_edits.map(|most| most.saturating_sub(mends)), ..options.clone() };
        let seen = repair(&view.text, &self.placed(view, &options))?;
        let has_results = !seen.results.is_empty();
        let mut answer = self.tested(view, seen);
        if has_results && answer.results.is_empty() && options.top.is_some_and(|top| top < SPARE_RESULTS) {
            answer = self.tested(view, repair(&view.text, &self.placed(view, &options).top(SPARE_RESULTS))?);
            answer.results.truncate(options.top.unwrap_or(usize::MAX));
        }
        Ok(answer)
    }

    /// The repairs of the typed text among those of `view`.
    fn tested(&self, view: &View, mut seen: Answer) -> Answer {
        mark_empty_bodies(self.syntax, &mut seen);
        let mut answer = self.moved_back(view, seen);
        if answer.status != Status::Found {
            return answer;
        }
        // An edit may change how the macros around it are read, or make a directive of its line.
        let (kept, refused): (Vec<_>, Vec<_>) =
            answer.results.into_iter().partition(|result| self.is_mended(&result.edits));
        let is_refused = |fix: &Fix| refused.iter().any(|result| result.edits == fix.edits);
        answer.errors.iter_mut().for_each(|error| error.fixes.retain(|fix| !is_refused(fix)));
        (answer.results, answer.exhaustive) = (kept, false);
        self.drop_needless_edits(&mut answer);
        self.lower_confidence(&mut answer);
        if answer.results.is_empty() {
            answer.status = Status::None;
        }
        answer
    }

    /// Whether nothing is wrong with the text after `edits` but the directives that were faulty before.
    fn is_mended(&self, edits: &[Edit]) -> bool {
        let text = Edit::apply(self.text, edits);
        let found = self.syntax.preprocess(&text, self.budget);
        found.faults.len() <= self.found.faults.len() && found.is_grammatical(self.syntax, &text, self.budget)
    }

    /// `answer`, which is about `view`, without what cannot be said of the typed text.
    fn moved_back(&self, view: &View, mut answer: Answer) -> Answer {
        if view.is_plain() {
            return answer;
        }
        let typed = |result: &Suggestion| {
            let edits = view.typed_edits(self.text, &result.edits)?;
            Some(Suggestion { confidence: result.confidence, ..Suggestion::new(self.text, edits, result.distance) })
        };
        answer.results = answer.results.iter().filter_map(typed).collect();
        if let Some(passes) = self.options.filter.as_ref().filter(|_| self.found.faults.is_empty()) {
            answer.results.retain(|result| passes(&result.text));
        }
        for error in &mut answer.errors {
            let is_in_macro = view.is_replaced(error.start..error.end);
            let fixes = std::mem::take(&mut error.fixes);
            error.move_ranges(|start, end| {
                let typed = view.cover(*start..*end);
                (*start, *end) = (typed.start, typed.end);
            });
            let typed = |fix: Fix| Some(Fix { edits: view.typed_edits(self.text, &fix.edits)?, ..fix });
            error.fixes = fixes.into_iter().filter_map(typed).collect();
            if let Some((name, _)) = self.found.misused.iter().find(|(_, next)| next.start == error.start) {
                error.message = format!("`{}` is a variable, so it cannot be a type", name.text(self.text));
            } else if is_in_macro {
                error.message = match self.syntax.macro_stand_in().filter(|name| error.message.contains(name)) {
                    Some(name) => error.message.replace(name, &self.text[error.start..error.end]),
                    None => format!("{}, which this macro stands for", error.message),
                };
            }
        }
        answer.conflict.iter_mut().flatten().for_each(|range| *range = view.cover(range.clone()));
        answer
    }

    /// Takes out the edits that the best result does not need, and the errors that they were for. A slip in the
    /// arguments of a macro hides what the macro stands for, so what follows it can look wrong too.
    fn drop_needless_edits(&self, answer: &mut Answer) {
        let Some(best) = answer.results.first().filter(|best| best.edits.len() <= RETESTED_EDITS) else { return };
        let mut needed = best.edits.clone();
        for edit in best.edits.iter().rev().filter(|_| answer.errors.len() > 1 || best.is_spread(self.text)) {
            let others: Vec<Edit> = needed.iter().filter(|other| *other != edit).cloned().collect();
            if !others.is_empty() && self.is_mended(&others) {
                needed = others;
            }
        }
        let needless: Vec<Edit> = best.edits.iter().filter(|edit| !needed.contains(edit)).cloned().collect();
        if needless.is_empty() {
            return;
        }
        let mut results: Vec<Suggestion> = Vec::new();
        for result in &answer.results {
            let edits: Vec<Edit> = result.edits.iter().filter(|edit| !needless.contains(edit)).cloned().collect();
            let distance = result.distance.saturating_sub((result.edits.len() - edits.len()) as u32).max(1);
            let adds_to_best = !results.is_empty() && needed.iter().all(|edit| edits.contains(edit));
            if !adds_to_best && results.iter().all(|known| known.edits != edits) && self.is_mended(&edits) {
                results
                    .push(Suggestion { confidence: result.confidence, ..Suggestion::new(self.text, edits, distance) });
            }
        }
        answer.results = results;
        let is_needless = |fix: &Fix| fix.edits.iter().all(|edit| needless.contains(edit));
        answer.errors.retain(|error| !error.fixes.first().is_some_and(is_needless));
        let fixes = answer.errors.iter_mut().filter_map(|error| error.fixes.first_mut());
        fixes.for_each(|fix| fix.edits.retain(|edit| !needless.contains(edit)));
    }

    /// No fix is sure where a macro of another file would explain the error, or where a variable was marked.
    fn lower_confidence(&self, answer: &mut Answer) {
        let most = Some(Confidence::new(UNSURE_CHANCE));
        for error in &mut answer.errors {
            let is_suspect = self.found.suspects.iter().any(|(_, range)| range.contains(&error.start));
            if is_suspect || self.found.misused.iter().any(|(_, next)| next.start == error.start) {
                error.fixes.iter_mut().for_each(|fix| fix.confidence = fix.confidence.min(most));
                answer.results.iter_mut().for_each(|result| result.confidence = result.confidence.min(most));
            }
        }
    }

    /// Adds the faults of the directives to `answer`, and their fixes to each result.
    fn mend_directives(&self, answer: &mut Answer) {
        let faults = &self.found.faults;
        if faults.is_empty() {
            return;
        }
        if answer.status == Status::Valid {
            answer.results = vec![Suggestion::new(self.text, Vec::new(), 0)];
        }
        let chance = faults.iter().map(|fault| fault.chance).product();
        let mended = |result: &Suggestion| {
            let edits = joined(&result.edits, faults.iter().flat_map(|fault| &fault.edits))?;
            let mended = Suggestion::new(self.text, edits, result.distance + faults.len() as u32);
            self.is_allowed(&mended).then(|| Suggestion { confidence: times(result.confidence, chance), ..mended })
        };
        answer.results = answer.results.iter().filter_map(mended).collect();
        answer.errors.extend(faults.iter().map(error_of));
        answer.status = if answer.results.is_empty() { Status::None } else { Status::Found };
        answer.exhaustive = false;
    }

    /// Whether `result`, to which edits were added, is valid and meets the options.
    fn is_allowed(&self, result: &Suggestion) -> bool {
        let Options { max_edits, locked, filter, .. } = self.options;
        let is_locked = |edit: &Edit| locked.iter().any(|token| *token == self.text[edit.start..edit.end].trim());
        max_edits.is_none_or(|most| result.distance <= most)
            && !result.edits.iter().any(is_locked)
            && filter.as_ref().is_none_or(|passes| passes(&result.text))
            && self.syntax.accepts(&result.text, self.budget)
    }

    /// Puts first the best result, or the valid input, with each doubt mended that can be.
    fn doubt(&self, answer: &mut Answer) {
        let unchanged = (answer.status == Status::Valid).then(|| Suggestion::new(self.text, Vec::new(), 0));
        let Some(mut best) = answer.results.first().cloned().or(unchanged) else { return };
        let (confidence, notes) = (times(best.confidence, DOUBT_CHANCE), answer.notes.len());
        for doubt in self.found.doubts.iter().take(RETESTED_EDITS) {
            let Some(edits) = joined(&best.edits, &doubt.edits) else { continue };
            let mended = Suggestion::new(self.text, edits, best.distance + doubt.edits.len() as u32);
            if self.is_allowed(&mended) {
                best = Suggestion { confidence, ..mended };
                answer.notes.extend(Some(doubt.note.clone()).filter(|note| !answer.notes.contains(note)));
            }
        }
        if answer.notes.len() > notes {
            answer.results.retain(|other| other.text != best.text);
            answer.results.iter_mut().for_each(|other| other.confidence = other.confidence.min(confidence));
            answer.results.insert(0, best);
            answer.results.truncate(self.options.top.unwrap_or(usize::MAX).max(1));
        }
    }

    /// Says what was guessed about names that the text does not define.
    fn with_notes(&self, answer: Answer) -> Answer {
        let imported = self.found.imported.iter().map(|name| format!("`{name}` is taken for a macro of another file"));
        let mut notes: Vec<String> = imported.collect();
        for (name, range) in &self.found.suspects {
            let note = format!("if `{name}` is a macro of another file, there may be no error after it");
            if answer.errors.iter().any(|error| range.contains(&error.start)) && !notes.contains(&note) {
                notes.push(note);
            }
        }
        let mut answer = answer.warned(notes);
        // With the time up, the directives may not all have been read.
        if let (Err(stop), false) = (self.budget.check(), answer.stopped) {
            if answer.errors.is_empty() {
                return Answer::stopped_by(&stop);
            }
            answer.stop(&stop);
        }
        answer
    }
}
