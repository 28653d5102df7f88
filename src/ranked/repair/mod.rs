//! Repair of a whole text: read up to an error, search the window around it, apply the best fix, and read on. The
//! results are the cheapest combinations of the windows' fixes.

mod by_line;
mod combine;
mod cut;
mod doubts;
mod fixes;
mod foreign;
mod groups;
mod job;
mod names;
mod ranking;
mod report;
mod unwrap;
mod windows;

use super::search::{Surcharge, Trail};
use super::tuning::TUNING;
use crate::syntax::recognise::{Guide, Machine};
use crate::{Result, Suggestion};
use fixes::WindowFix;
pub(crate) use fixes::write;
use foreign::Guesses;
pub(crate) use job::{Findings, Job};

impl Job<'_> {
    /// Whether the text is valid. If not, its errors are found as a repair finds them, so that none follows from another.
    pub fn check(&self) -> Result<Findings> {
        let mut lease = self.language.syntax.lease();
        let machine = &mut lease.machine(self.holes);
        let mut findings = Findings { is_valid: machine.is_valid(self.text, self.budget), ..Findings::default() };
        if findings.is_valid {
            return Ok(findings);
        }
        self.search(machine, Trail::new(), &mut findings)?;
        for error in &mut findings.errors {
            error.fixes.clear();
        }
        findings.notes.clear();
        if findings.gave_up {
            findings.notes.push("the text after the last error was not examined".into());
        }
        findings.notes.extend(self.language.convert(self.text, self.budget).map(|(note, _)| note));
        Ok(findings)
    }

    /// The repairs that the parser takes and `guide` follows.
    pub fn repair(&self, guide: Option<&mut (dyn Guide + '_)>) -> Result<Findings> {
        let mut lease = self.language.syntax.lease();
        let machine = lease.machine(self.holes);
        let machine = &mut match guide {
            Some(guide) => machine.guided_by(guide),
            None => machine,
        };
        let mut trail = Trail::new();
        let refused = trail.extend(machine, self.text, || !self.budget.is_spent());
        machine.check_nesting(trail.state())?;
        let mut findings = Findings { is_valid: refused.is_none() && !self.budget.is_spent(), ..Findings::default() };
        if findings.is_valid {
            self.doubt(machine, &mut findings);
            self.respell(machine, &mut findings);
            return Ok(findings);
        }
        let windows = self.search(machine, trail, &mut findings)?;
        if !findings.gave_up && !self.budget.is_spent() {
            findings.results = self.combine(machine, &windows);
            self.doubt(machine, &mut findings);
            self.respell(machine, &mut findings);
        }
        if let Some((note, converted)) = self.language.convert(self.text, self.budget)
            && converted.distance <= self.max_edits
            // Where the mark of a hole is a name, a text with holes is valid in any locale.
            && !converted.edits.is_empty()
        {
            findings.notes.push(note);
            findings.put_first(converted, TUNING.suggestion_chance);
        }
        Ok(findings)
    }

    /// For each terminal, what editing it costs beyond the model's costs.
    pub fn surcharges(&self) -> Vec<Surcharge> {
        let syntax = &self.language.syntax;
        let surcharges = syntax.terminals.iter().zip(0..).map(|(terminal, kind)| {
            let chosen = self.costs.iter().rfind(|(name, _)| syntax.is_called(kind, name));
            let beyond_one = |usual: f32| TUNING.surcharge * (chosen.map_or(usual, |&(_, cost)| cost as f32) - 1.0);
            let insert = if terminal.spelling.is_empty() { f32::INFINITY } else { beyond_one(terminal.insert) };
            Surcharge { insert, delete: beyond_one(terminal.delete) }
        });
        surcharges.collect()
    }

    /// Finds the errors of an invalid text, of which `trail` is the start. Returns the fixes of each window, best first.
    fn search(&self, machine: &mut Machine<'_>, trail: Trail, findings: &mut Findings) -> Result<Vec<Vec<WindowFix>>> {
        let windows = if machine.syntax.each_line {
            self.search_lines(machine, findings)?
        } else {
            self.search_windows(machine, trail, &mut Guesses::default(), findings)?
        };
        findings.foreign = self.foreign_sign(findings).or(findings.foreign.take());
        Ok(windows)
    }

    /// Whether a search should stop at `offset`, in a text that has turned out to be foreign.
    fn is_too_long_to_guess(&self, offset: usize) -> bool {
        !self.force && self.text.len().saturating_sub(offset) > TUNING.foreign_bytes
    }
}

impl Findings {
    /// Puts a result that no model has ranked before the others, which are then no surer than it is.
    fn put_first(&mut self, result: Suggestion, chance: f32) {
        let result = result.with_chance(chance);
        self.results.retain(|other| other.text != result.text);
        self.results.iter_mut().for_each(|other| other.confidence = other.confidence.min(result.confidence));
        self.results.insert(0, result);
    }

    /// As [`put_first`](Self::put_first), for a result that adds edits to the best one so far.
    fn improve_first(&mut self, result: Suggestion) {
        let so_far = self.results.first().and_then(Suggestion::confidence).unwrap_or(1.0);
        self.put_first(result, so_far as f32 * TUNING.suggestion_chance);
    }
}
