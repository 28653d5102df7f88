//! Repair of JSON: the one-pass reader mends what it can, and the ranked search does the rest.

use super::attempts::Attempts;
use super::compose::{Origins, compose};
use super::reader::{Blunder, MendedSlip, joint_chance};
use super::report::{self, merged_edits};
use crate::patch::diagnostic::locate;
use crate::patch::distance;
use crate::ranked::{Findings, Job};
use crate::syntax::Syntax;
use crate::syntax::recognise::Guide;
use crate::{Answer, Edit, Result, Suggestion, SyntaxError};

/// The search is asked for other results only in a text of at most this many slips, none with a longer edit.
const RIVALLED_SLIPS: usize = 16;
const RIVALLED_BYTES: usize = 256;
/// The mark of a hole at which the reader stalls by itself.
const USUAL_HOLE: &str = "_";

/// How much is left to the reader.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reliance {
    /// Only what strings hold, since the caller has a say in the rest.
    Strings,
    /// All but the places of brackets, which a guide may know better.
    #[cfg(feature = "schema")]
    Tokens,
    All,
}

/// A text with the reader's slips mended.
struct FirstPass {
    slips: Vec<MendedSlip>,
    result: Suggestion,
    errors: Vec<SyntaxError>,
    is_valid: bool,
}

fn slips(job: &Job<'_>, reliance: Reliance) -> Option<Vec<MendedSlip>> {
    let Job { text, budget, .. } = *job;
    let syntax = &*job.language.syntax;
    let has_own_holes = job.holes.0.is_some_and(|mark| mark != USUAL_HOLE && text.contains(mark));
    let dialect = syntax.reader.filter(|_| job.max_edits > 0 && job.locks.is_empty() && job.hole_choices.is_empty())?;
    let reliance = if job.costs.is_empty() && job.caret.is_none() { reliance } else { Reliance::Strings };
    let attempts = Attempts { dialect, budget, wants_parts: false, may_place_brackets: reliance == Reliance::All };
    let is_foreign = || syntax.foreign.iter().any(|sign| sign.pattern.end(text, 0).is_some());
    let mut slips = match (!syntax.each_line && !has_own_holes).then(|| attempts.read(text, 0)).flatten() {
        Some(document) => document.slips,
        None if has_own_holes || is_foreign() => return None,
        None if syntax.each_line => attempts.sketch_lines(text),
        None => attempts.sketch(text),
    };
    slips.retain(|slip| reliance != Reliance::Strings || slip.blunder.is_in_string());
    Some(slips).filter(|slips| !slips.is_empty())
}

impl FirstPass {
    /// `None` if the reader has nothing to mend.
    fn new(job: &Job<'_>, reliance: Reliance) -> Option<Self> {
        let slips = slips(job, reliance)?;
        job.language.syntax.with_machine(job.holes, |machine| {
            if machine.is_valid(job.text, job.budget) {
                return None;
            }
            let result = Suggestion::new(job.text, merged_edits(&slips), slips.len() as u32);
            let mut result = result.with_chance(joint_chance(&slips));
            if slips.iter().any(|slip| !matches!(slip.blunder, Blunder::Separator | Blunder::Literal)) {
                result.distance = distance::between(machine, job.text, &result).unwrap_or(result.distance);
            }
            let (errors, is_valid) = report::errors(machine, job.text, &result.text, &slips, job.budget);
            (result.distance <= job.max_edits).then_some(Self { slips, result, errors, is_valid })
        })
    }

    /// The question about the text that is left.
    fn rest<'a>(&'a self, job: &Job<'a>) -> Job<'a> {
        let moved = |caret: usize| {
            let before = self.result.edits.iter().take_while(|edit| edit.end <= caret);
            let caret = before.fold(caret, |caret, edit| caret + edit.text.len() - (edit.end - edit.start));
            self.result.text.floor_char_boundary(caret)
        };
        let max_edits = if job.max_edits == u32::MAX { u32::MAX } else { job.max_edits - self.result.distance };
        Job { text: &self.result.text, max_edits, caret: job.caret.map(moved), ..*job }
    }

    /// What was found in the text that is left, as findings about the input.
    fn joined(mut self, text: &str, mut later: Findings) -> Findings {
        let Suggestion { text: middle, edits, distance, .. } = &self.result;
        let origins = Origins::new(edits);
        let chance = joint_chance(&self.slips);
        for result in &mut later.results {
            let own_chance = result.confidence().unwrap_or(1.0) as f32;
            let edits = compose(edits, middle, &result.edits);
            *result = Suggestion::new(text, edits, result.distance + distance).with_chance(chance * own_chance);
        }
        for error in &mut later.errors {
            let is_apart = |edit: &Edit| origins.source(edit.start..edit.end).1;
            let drops = |edit: &Edit| edit.text.is_empty();
            error.fixes.retain(|fix| fix.edits.iter().all(|edit| is_apart(edit) || drops(edit)));
            error.move_ranges(|start, end| {
                let (source, _) = origins.source(*start..*end);
                (*start, *end) = (source.start, source.end);
            });
        }
        // A slip in prose that is dropped is no error of its own.
        let dropped = later.errors.iter().filter_map(|error| error.fixes.first()).flat_map(|fix| &fix.edits);
        let mut dropped: Vec<_> =
            dropped.filter(|edit| edit.text.is_empty()).map(|edit| (edit.start, edit.end)).collect();
        dropped.sort_unstable();
        self.errors.retain(|error| {
            let last = dropped.partition_point(|&(start, _)| start < error.start).checked_sub(1);
            last.is_none_or(|last| dropped[last].1 <= error.start)
        });
        later.errors.append(&mut self.errors);
        locate(text, &mut later.errors);
        if later.is_valid {
            later.results.insert(0, self.result);
        }
        Findings { is_valid: false, ..later }
    }

    fn is_small(&self) -> bool {
        self.slips.len() <= RIVALLED_SLIPS && self.slips.iter().all(|slip| slip.edit.text.len() <= RIVALLED_BYTES)
    }
}

/// Adds the search's results and fixes after the reader's.
fn add_rivals(findings: &mut Findings, rivals: Findings, job: &Job<'_>) {
    let Some(best) = findings.results.first().cloned() else { return };
    let left = 1.0 - best.confidence().unwrap_or(0.0);
    let adds_to_best = |other: &Suggestion| job.minimal && best.edits.iter().all(|edit| other.edits.contains(edit));
    let others = rivals.results.into_iter().filter(|other| other.text != best.text && !adds_to_best(other));
    findings.results.extend(others.take(job.results - 1).map(|other| {
        let chance = other.confidence().unwrap_or(0.0) * left;
        other.with_chance(chance as f32)
    }));
    for rival in rivals.errors {
        let Some(error) = findings.errors.iter_mut().find(|error| error.start == rival.start) else { continue };
        let own = error.fixes.first().map(|fix| Edit::apply(job.text, &fix.edits));
        let others = rival.fixes.into_iter().filter(|fix| Some(Edit::apply(job.text, &fix.edits)) != own);
        error.fixes.extend(others.map(|fix| {
            let chance = fix.confidence().unwrap_or(0.0) * left;
            fix.with_chance(chance as f32)
        }));
        error.fixes.truncate(job.fixes_per_error);
    }
}

/// Whether `text` starts as a sentence does, and `repair` only makes strings of that.
fn quotes_prose(text: &str, repair: &Suggestion) -> bool {
    let mut words = text.split_whitespace();
    let (Some(first), Some(_)) = (words.next(), words.next()) else { return false };
    let word = first.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    let quoted = repair.text.trim_start().trim_start_matches('[').strip_prefix('"');
    !word.is_empty()
        && !first.contains(['[', '{', '"'])
        && quoted.is_some_and(|content| content.starts_with(first.trim_end_matches(',')))
}

/// As [`Job::repair`], to which a language that is no JSON is left.
pub(crate) fn repair(job: &Job<'_>, guide: Option<&mut (dyn Guide + '_)>, reliance: Reliance) -> Result<Findings> {
    let Some(first) = FirstPass::new(job, reliance) else {
        let mut findings = job.repair(guide)?;
        if job.language.syntax.reader.is_some()
            && findings.results.first().is_some_and(|best| quotes_prose(job.text, best))
        {
            findings.foreign.get_or_insert_with(|| "it is prose".into());
        }
        return Ok(findings);
    };
    if !first.is_valid || guide.is_some() {
        let later = first.rest(job).repair(guide)?;
        return Ok(first.joined(job.text, later));
    }
    let has_rivals = job.results > 1 && first.is_small();
    let mut findings = first.joined(job.text, Findings { is_valid: true, ..Findings::default() });
    if has_rivals {
        add_rivals(&mut findings, job.repair(None)?, job);
    }
    Ok(findings)
}

/// The one repair of a text that the reader mends alone, if indentation placed any bracket that it lost.
#[cfg(feature = "schema")]
pub(super) fn by_reader_alone(job: &Job<'_>) -> Option<Findings> {
    let is_sure = |slip: &MendedSlip| !matches!(slip.blunder, Blunder::Bracket | Blunder::Unclosed);
    let first = FirstPass::new(job, Reliance::All).filter(|first| first.is_valid && first.slips.iter().all(is_sure))?;
    Some(first.joined(job.text, Findings { is_valid: true, ..Findings::default() }))
}

/// As [`Job::check`], to which a language that is no JSON is left.
pub(crate) fn check(job: &Job<'_>) -> Result<Findings> {
    let syntax = &job.language.syntax;
    // Most texts that are checked are valid, and the reader would only take time over them.
    if syntax.reader.is_some() && syntax.with_machine(job.holes, |machine| machine.is_valid(job.text, job.budget)) {
        return Ok(Findings { is_valid: true, ..Findings::default() });
    }
    let Some(first) = FirstPass::new(job, Reliance::All) else { return job.check() };
    let later = if first.is_valid { Findings::default() } else { first.rest(job).check()? };
    let mut findings = first.joined(job.text, later);
    findings.errors.iter_mut().for_each(|error| error.fixes.clear());
    if findings.errors.len() > job.max_errors + 1 {
        findings.errors.truncate(job.max_errors + 1);
        findings.notes = vec!["the text after the last error was not examined".into()];
    }
    Ok(findings)
}

/// Whether `text` is JSON that stops early, by the best result of `answer` or else by the best fixes of its errors.
pub(crate) fn is_cut(syntax: &Syntax, text: &str, answer: &Answer) -> bool {
    let by_fixes = || {
        let fixes = answer.errors.iter().filter_map(|error| error.fixes.first());
        let mut edits: Vec<Edit> = fixes.flat_map(|fix| fix.edits.clone()).collect();
        edits.sort_by_key(|edit| (edit.start, edit.end));
        closes_cut(text, &edits)
    };
    syntax.reader.is_some() && answer.results.first().map_or_else(by_fixes, |best| closes_cut(text, &best.edits))
}

/// Whether at the end of `text` the sorted `edits` write a bracket or quote that it lacks.
fn closes_cut(text: &str, edits: &[Edit]) -> bool {
    let count = |piece: &str, signs: [char; 2]| piece.matches(signs).count() as isize;
    let added = |edit: &Edit, signs| count(&edit.text, signs) - count(&text[edit.start..edit.end], signs);
    // Nothing but what dangles, and the fence or marker that is dropped, comes after the last edits.
    let mut end = text.len();
    let mut is_last = |edit: &&Edit| {
        let is_next = text[edit.end.min(end)..end].trim().is_empty();
        end = edit.start;
        is_next
    };
    let last: Vec<&Edit> = edits.iter().rev().take_while(&mut is_last).collect();
    let closed: isize = last.iter().map(|edit| added(edit, ['}', ']'])).sum();
    // Brackets that are put around the whole text, as for several documents, close nothing of its own.
    let opened = edits.iter().find(|edit| added(edit, ['{', '[']) > 0).filter(|edit| {
        let is_first = text[..edit.start].trim().is_empty();
        is_first || edit.conversion.is_some()
    });
    let is_lone_string =
        text.trim_start().starts_with('"') && matches!(edits, [only] if !last.is_empty() && only.text == "\"");
    closed > isize::from(opened.is_some()) || is_lone_string
}
