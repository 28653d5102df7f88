//! Text that is not in the language at all. A repair of it would be an invention, so the answer says so.

use super::{Findings, Job};
use crate::patch::Step;
use crate::ranked::search::{Move, Search};
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::line_start;
use rustc_hash::FxHashMap;

/// Counts the guesses that a repair has made so far.
#[derive(Clone, Default)]
pub(super) struct Guesses {
    /// How often each kind of edit was made.
    counts: FxHashMap<u32, usize>,
    /// The tokens up to the last edit.
    pub tokens: usize,
}

impl Guesses {
    /// Adds the edits of a window's best fix. Another way to read what is typed, such as other quotes, is no guess.
    pub fn add(&mut self, search: &Search<'_, '_>, moves: &[Move]) {
        for taken in moves {
            let is_guess = match taken.step {
                Step::Insert(_) => taken.token.start < search.text.len(),
                Step::Delete | Step::Substitute(_) | Step::Break(_) => true,
                Step::Read(index) => search.readings[index as usize].is_guess(),
                _ => false,
            };
            if is_guess {
                *self.counts.entry(taken.habit()).or_default() += 1;
            }
        }
    }

    /// One slip that is repeated is one slip, so each of the commonest kinds counts once.
    fn count(&self) -> usize {
        let mut counts: Vec<usize> = self.counts.values().copied().collect();
        counts.sort_unstable_by(|a, b| b.cmp(a));
        counts.iter().enumerate().map(|(rank, &count)| if rank < TUNING.repeated_slips { 1 } else { count }).sum()
    }

    pub fn are_too_many(&self) -> bool {
        self.count() > TUNING.free_guesses + self.tokens / TUNING.tokens_per_guess
    }
}

impl Job<'_> {
    /// Why an invalid text is foreign, if one of the language file's patterns matches at its start or at the start of
    /// the line of an error. In a string or a comment there is no error, so what stands there does not count.
    pub(super) fn foreign_sign(&self, findings: &Findings) -> Option<String> {
        let text = self.text.strip_prefix('\u{feff}').unwrap_or(self.text);
        if text.trim_start().is_empty() {
            return Some("it is empty".into());
        }
        let skipped = self.text.len() - text.len();
        let errors = findings.errors.iter().take(TUNING.foreign_errors);
        let lines = errors.map(|error| line_start(text, error.start.saturating_sub(skipped)));
        let mut starts: Vec<usize> = [0].into_iter().chain(lines).collect();
        starts.dedup();
        let mut signs = self.language.syntax.foreign.iter();
        let sign = signs.find(|sign| starts.iter().any(|&start| sign.pattern.end(text, start).is_some()))?;
        Some(sign.reason.clone())
    }
}
