//! Checks and repairs of a long text that is edited. The search gets an excerpt without the lines that cannot matter,
//! and what it finds is moved back and tested on the whole text.

use crate::base::budget::{Budget, Stop};
use crate::patch::diagnostic::locate;
use crate::syntax::Syntax;
use crate::syntax::lex::Holes;
use crate::syntax::recognise::{KnownLines, Machine, MachineCache, Shift};
use crate::{Answer, Edit, Options, Result, Status};
use std::ops::Range;

/// The bytes that stay on each side of an edit or an error. That is more than a window reaches in usual code.
const CONTEXT_BYTES: usize = 600;

/// Repairs a text that is taken as a whole.
pub(crate) type WholeRepair<'a> = &'a dyn Fn(&str, &Options) -> Result<Answer>;

/// The search that gets the excerpts of one question.
pub(crate) struct ExcerptSearch<'a> {
    pub syntax: &'a Syntax,
    pub repair: WholeRepair<'a>,
    pub budget: Budget,
}

#[derive(Default)]
pub(crate) struct Excerpts {
    /// The states of `lines` mean something only to this.
    cache: Option<MachineCache>,
    lines: KnownLines,
}

/// A text without some ranges of it.
pub(crate) struct Abridgement {
    pub text: String,
    /// For each range that is left out: the offset here at which it stood, and the bytes left out up to its end.
    cuts: Vec<(usize, usize)>,
}

impl Abridgement {
    pub fn new(whole: &str, left_out: &[Range<usize>]) -> Self {
        let mut this = Self { text: String::new(), cuts: Vec::new() };
        let mut at = 0;
        for range in left_out {
            this.text += &whole[at..range.start];
            this.cuts.push((this.text.len(), range.end - this.text.len()));
            at = range.end;
        }
        this.text += &whole[at..];
        this
    }

    /// The offset here of one of the whole text that is not left out.
    pub fn place(&self, offset: usize) -> usize {
        offset - self.cuts.iter().rfind(|(at, gone)| at + gone <= offset).map_or(0, |cut| cut.1)
    }

    /// The first offset here from `offset` on at which something is left out.
    pub fn cut_after(&self, offset: usize) -> Option<usize> {
        self.cuts.iter().map(|&(at, _)| at).find(|&at| at >= offset)
    }

    /// Makes a range here one of the whole text, and says whether it is clear of all cuts.
    fn restore(&self, start: &mut usize, end: &mut usize) -> bool {
        let before = self.cuts.partition_point(|&(at, _)| at < *start);
        let is_clear = self.cuts.get(before).is_none_or(|&(at, _)| at > *end);
        let gone = before.checked_sub(1).map_or(0, |last| self.cuts[last].1);
        *start += gone;
        *end += gone;
        is_clear
    }
}

fn shifts(edits: &[Edit]) -> Vec<Shift> {
    edits.iter().map(|edit| Shift { range: edit.start..edit.end, new_length: edit.text.len() }).collect()
}

/// One question about one version of the text.
struct Inquiry<'a, 'm> {
    repair: WholeRepair<'a>,
    text: &'a str,
    options: &'a Options,
    budget: Budget,
    machine: Machine<'m>,
    lines: &'a mut KnownLines,
}

impl Excerpts {
    pub fn edit(&mut self, range: Range<usize>, new_length: usize) {
        self.lines.shift(&[Shift { range, new_length }]);
    }

    pub fn repair(&mut self, search: ExcerptSearch<'_>, text: &str, options: &Options) -> Result<Answer> {
        let mut inquiry = self.inquiry(search, text, options);
        if let Ok(Some(answer)) = inquiry.repair() {
            return Ok(answer);
        }
        let answer = (inquiry.repair)(text, options)?;
        if let Some(best) = answer.results.first() {
            // With the budget spent nothing is learned, and the next question starts afresh.
            let _ = inquiry.lines.learn(&mut inquiry.machine, &best.text, &shifts(&best.edits), &inquiry.budget);
        }
        Ok(answer)
    }

    /// A check finds its errors as a repair does, and only a repair shows that an excerpt has the same ones.
    /// None where the whole text has to be checked.
    pub fn check(&mut self, search: ExcerptSearch<'_>, text: &str, options: &Options) -> Option<Answer> {
        if options.max_edits.is_some() || !options.locked.is_empty() || options.min_confidence > 0.0 {
            return None;
        }
        let best_only = options.clone().top(1);
        let answer = self.inquiry(search, text, &best_only).repair().ok()?.filter(|answer| !answer.stopped)?;
        if answer.status == Status::Valid {
            return Some(Answer::new(Status::Valid, true));
        }
        let mut errors = answer.errors;
        errors.iter_mut().for_each(|error| error.fixes.clear());
        Some(Answer { errors, ..Answer::new(Status::Invalid, true) })
    }

    /// The known lines, and the machine whose states they hold.
    pub fn reader<'a>(&'a mut self, syntax: &'a Syntax, holes: Holes<'a>) -> (Machine<'a>, &'a mut KnownLines) {
        if self.cache.as_ref().is_some_and(MachineCache::is_overgrown) {
            *self = Self::default();
        }
        (self.cache.get_or_insert_with(|| MachineCache::new(syntax)).machine(syntax, holes), &mut self.lines)
    }

    fn inquiry<'a>(&'a mut self, search: ExcerptSearch<'a>, text: &'a str, options: &'a Options) -> Inquiry<'a, 'a> {
        let ExcerptSearch { syntax, repair, budget } = search;
        let (machine, lines) = self.reader(syntax, options.holes(syntax, None));
        Inquiry { repair, text, options, budget, machine, lines }
    }
}

impl Inquiry<'_, '_> {
    /// The answer for the whole text, unless the excerpt's turns out not to hold for it.
    fn repair(&mut self) -> Result<Option<Answer>, Stop> {
        let error = self.lines.first_error(&mut self.machine, self.text, &[], &self.budget)?;
        if error.is_none() {
            self.lines.learn(&mut self.machine, self.text, &[], &self.budget)?;
        }
        let kept: Vec<usize> = error.into_iter().chain(self.options.caret).collect();
        let left_out = self.lines.loops(self.text.len(), &kept, CONTEXT_BYTES);
        if left_out.is_empty() {
            return Ok(None);
        }
        let excerpt = Abridgement::new(self.text, &left_out);
        log::debug!("the search gets {} of {} bytes", excerpt.text.len(), self.text.len());
        let caret = self.options.caret.map(|caret| excerpt.place(caret));
        let Ok(mut answer) = (self.repair)(&excerpt.text, &Options { caret, ..self.options.clone() }) else {
            return Ok(None);
        };
        let stop = if answer.stopped { self.budget.check().err() } else { None };
        let agrees = if error.is_none() { answer.status == Status::Valid } else { answer.status == Status::Found };
        let is_usable = if answer.stopped { stop.is_some() } else { agrees };
        if !is_usable || answer.foreign.is_some() {
            return Ok(None);
        }
        let mut is_clear = true;
        for error in &mut answer.errors {
            error
                .fixes
                .retain(|fix| fix.edits.iter().all(|edit| excerpt.restore(&mut { edit.start }, &mut { edit.end })));
            error.move_ranges(|start, end| is_clear &= excerpt.restore(start, end));
        }
        if !is_clear {
            return Ok(None);
        }
        locate(self.text, &mut answer.errors);
        // No time is left to test a result on the whole text, or to search that. The errors so far stand.
        if let Some(stop) = stop {
            return Ok(Some(Answer { errors: answer.errors, ..Answer::stopped_by(&stop) }));
        }
        for (rank, mut result) in std::mem::take(&mut answer.results).into_iter().enumerate() {
            let mut holds = result.edits.iter_mut().all(|edit| excerpt.restore(&mut edit.start, &mut edit.end));
            if holds {
                result.text = Edit::apply(self.text, &result.edits);
                let shifts = shifts(&result.edits);
                holds = if rank == 0 && error.is_some() {
                    self.lines.learn(&mut self.machine, &result.text, &shifts, &self.budget)?
                } else {
                    self.lines.first_error(&mut self.machine, &result.text, &shifts, &self.budget)?.is_none()
                };
            }
            if holds {
                answer.results.push(result);
            } else if rank == 0 {
                return Ok(None);
            } else {
                answer.errors.iter_mut().for_each(|error| error.fixes.retain(|fix| fix.edits != result.edits));
            }
        }
        answer.exhaustive &= error.is_none();
        Ok(Some(answer))
    }
}
