//! Questions about a text that has directives, macros or declarations. A solver gets a view of it, and what that finds
//! is moved back to the typed text, joined with the faults of the directives, and tested again.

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
/// The most errors of which each is tested for whether it is one at all.
const RETESTED_ERRORS: usize = 12;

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

    /// Whether the grammar alone is right about the text.
    pub fn is_plain(&self) -> bool {
        self.found.faults.is_empty() && self.found.searched(self.text).is_plain()
    }

    /// The errors are those that `repair` finds, without their fixes. `check` is enough where nothing is replaced.
    pub fn check(&self, check: PlainSolver<'_>, repair: PlainSolver<'_>) -> Result<Answer> {
        let view = self.found.searched(self.text);
        let mut answer = self.moved_back(&view, check(&view.text, &self.placed(&view, self.options))?);
        if !view.is_plain() && answer.errors.len() > 1 && answer.errors.len() <= RETESTED_ERRORS {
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

    /// The answer of a question about holes or gaps. It is no proof where the solver did not see the typed text.
    pub fn fill(&self, fill: PlainSolver<'_>) -> Result<Answer> {
        let view = self.expanded();
        let mut answer = self.moved_back(&view, fill(&view.text, &self.placed(&view, self.options))?);
        answer.exhaustive &= view.is_plain() || answer.status == Status::Valid;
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
        let mut options = self.placed(view, options);
        let mends = self.found.faults.len() as u32;
        options.max_edits = options.max_edits.map(|most| most.saturating_sub(mends));
        let mut seen = repair(&view.text, &options)?;
        let is_lost =
            |answer: &Answer| answer.results.first().is_some_and(|best| view.typed_edits(&best.edits).is_none());
        if is_lost(&seen) && options.top.is_some_and(|top| top < SPARE_RESULTS) {
            seen = repair(&view.text, &self.placed(view, &options).top(SPARE_RESULTS))?;
        }
        let mut answer = self.moved_back(view, seen);
        answer.results.truncate(options.top.unwrap_or(usize::MAX));
        self.lower_confidence(&mut answer);
        if !view.is_plain() && answer.status == Status::Found {
            self.drop_needless_fixes(&mut answer);
            // An edit may change how the macros around it are read. A result is returned only if it is valid even so.
            answer.results.retain(|result| self.is_mended(&result.edits));
            answer.exhaustive = false;
            if answer.results.is_empty() {
                answer.status = Status::None;
            }
        }
        Ok(answer)
    }

    /// Whether nothing but its directives is wrong with the text after `edits`.
    fn is_mended(&self, edits: &[Edit]) -> bool {
        let text = Edit::apply(self.text, edits);
        self.syntax.parses(&self.syntax.preprocess(&text, self.budget).searched(&text).text, self.budget)
    }

    /// `answer`, which is about `view`, without what cannot be said of the typed text.
    fn moved_back(&self, view: &View, mut answer: Answer) -> Answer {
        if view.is_plain() {
            return answer;
        }
        let typed = |result: &Suggestion| {
            let edits = view.typed_edits(&result.edits)?;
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
            let typed = |fix: Fix| Some(Fix { edits: view.typed_edits(&fix.edits)?, ..fix });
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

    /// Takes out each error whose fix the text does not need once its other errors are mended. A slip in the
    /// arguments of a macro hides what the macro stands for, so what follows it can look wrong too.
    fn drop_needless_fixes(&self, answer: &mut Answer) {
        if answer.errors.len() > RETESTED_ERRORS {
            return;
        }
        for index in (0..answer.errors.len()).rev() {
            let (Some(best), Some(fix)) = (answer.results.first(), answer.errors[index].fixes.first()) else {
                continue;
            };
            let others: Vec<Edit> = best.edits.iter().filter(|edit| !fix.edits.contains(edit)).cloned().collect();
            if !others.is_empty() && others.len() < best.edits.len() && self.is_mended(&others) {
                let shorter = Suggestion::new(self.text, others, best.distance.saturating_sub(fix.distance).max(1));
                answer.results = vec![Suggestion { confidence: best.confidence, ..shorter }];
                answer.errors.remove(index);
            }
        }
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
        for doubt in self.found.doubts.iter().take(RETESTED_ERRORS) {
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
