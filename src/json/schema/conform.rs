//! Checks and repairs under a schema. A schema chooses among the readings that are plausible without it, and then small
//! edits mend what is left. It never promotes another reading, which could conform just by spoiling a key or a value.

use super::lexemes::{content, lexemes};
use super::mend::{Conformed, Mender};
use super::{Schema, shown_path, tokens_in};
use crate::base::budget::{Budget, Stop};
use crate::base::confidence::Confidence;
use crate::json::compose::written;
use crate::json::{JsonReading, JsonValue, Reliance, repair};
use crate::patch::diagnostic::locate;
use crate::patch::distance;
use crate::ranked::{Findings, Job, TextLanguage};
use crate::syntax::recognise::Guide;
use crate::{Edit, Result, Suggestion, SyntaxError};
use std::borrow::Cow;

/// The signs and words of JSON, texts that only looser formats take, and a text that any dialect of it takes.
const LITERALS: [&str; 9] = ["{", "}", "[", "]", ",", ":", "true", "false", "null"];
const LOOSE_SAMPLES: [&str; 5] = ["[a]", "['a']", "{a: 1}", "[0x1]", "[1] # a\n"];
const SAMPLE: &str = "{\"a\": [1, true, false, null]}\n";
/// The well-formed repairs that are tried at the least, and the completions, of which the validator refuses more.
const FEWEST_REPAIRS: usize = 4;
const FEWEST_COMPLETIONS: usize = 32;
/// What each step down their ranks costs, on the scale of the edits that make a text conform.
const RANK_COST: u32 = 20;
/// A repair fits much better if the guide doubts it less by more than this many nats.
const TELLING_DOUBT: u16 = 4;
/// Without the schema, a reading other than the best is plausible if it has this confidence.
const PLAUSIBLE: f64 = 0.2;
/// A note names at most this many paths.
const NAMED_PATHS: usize = 5;

/// Whether `language` has the tokens of JSON and no others.
pub(crate) fn is_json(language: &TextLanguage) -> bool {
    let mut literals = language.syntax.terminals.iter().filter(|terminal| terminal.is_literal);
    literals.all(|literal| literal.spelling.trim().is_empty() || LITERALS.contains(&&*literal.spelling))
        && language.is_valid(SAMPLE)
        && !LOOSE_SAMPLES.iter().any(|sample| language.is_valid(sample))
}

/// The keys and values that `repair` takes the author to have written, each with whether it is a string.
fn typed_values(repair: &Suggestion) -> Vec<(bool, Cow<'_, str>)> {
    let places = written(repair.edits.iter());
    let made_up: Vec<_> = places.into_iter().zip(&repair.edits).filter(|(_, edit)| edit.placeholder).collect();
    let is_typed = |token: &std::ops::Range<usize>| {
        let next = made_up.get(made_up.partition_point(|(place, _)| place.end < token.end));
        next.is_none_or(|(place, _)| place.start > token.start)
    };
    let tokens = lexemes(&repair.text).filter(is_typed).map(|token| &repair.text[token]);
    let values = tokens.filter(|token| !token.starts_with(['{', '}', '[', ']', ',', ':']));
    values.map(|token| (token.starts_with('"'), content(token))).collect()
}

/// Whether `other` differs from `plausible` only in its signs, and takes no more edits. With more it could hide a value
/// from the schema in brackets.
fn is_as_faithful(other: &Suggestion, plausible: &Suggestion) -> bool {
    other.distance <= plausible.distance && typed_values(other) == typed_values(plausible)
}

impl Schema {
    /// Remarks on the keys of a conforming `text` that are near listed ones.
    pub(crate) fn remarks(&self, text: &str, budget: &Budget) -> Vec<String> {
        Mender::new(self, text, " ", true, budget).remarks(text)
    }

    /// The value that the valid `text` has once it conforms, unless it does already; or else its violations.
    pub(in crate::json) fn conformed(&self, text: &str) -> Result<Option<JsonValue>, Vec<String>> {
        let budget = &Budget::default();
        let mended = Mender::new(self, text, " ", true, budget).mend(&Suggestion::new(text, Vec::new(), 0), 1);
        let Conformed { results, mut errors, .. } = mended.map_err(|stop| vec![stop.to_string()])?;
        let is_true = |edit: &Edit| edit.from_schema || !edit.placeholder;
        match results.first().filter(|best| best.edits.iter().all(is_true)) {
            Some(best) if best.edits.is_empty() => Ok(None),
            Some(best) => match JsonReading::new(&Edit::apply(text, &best.edits)) {
                Some(reading) => Ok(Some(reading.value())),
                None => Err(vec!["the document would nest too deeply once it conforms".into()]),
            },
            None => {
                errors.sort_by_key(|error| error.start);
                let is_left =
                    |error: &SyntaxError| error.fixes.first().is_none_or(|fix| !fix.edits.iter().all(is_true));
                let has_left = errors.iter().any(is_left);
                Err(errors.into_iter().filter(|error| !has_left || is_left(error)).map(|error| error.message).collect())
            }
        }
    }

    /// The repairs of `job` that conform. `guide` is this schema's, with any others.
    pub(crate) fn repair(
        &self,
        job: &Job<'_>,
        guide: Option<&mut (dyn Guide + '_)>,
        reliance: Reliance,
    ) -> Result<Findings> {
        let mut findings = match job.max_edits {
            0 => Job { results: job.results.max(FEWEST_COMPLETIONS), ..*job }.repair(guide)?,
            _ => self.readings(job, guide, reliance)?,
        };
        let mut bases = std::mem::take(&mut findings.results);
        if findings.is_valid {
            match self.accepts(job.text, job.budget) {
                Ok(true) => return Ok(Findings { results: bases, ..findings }),
                Err(stop @ Stop::Size(..)) => return Err(stop.into()),
                Ok(false) | Err(_) => findings.is_valid = false,
            }
            bases = vec![Suggestion::new(job.text, Vec::new(), 0)];
        }
        // The caller sees for itself when the budget is spent.
        if let Err(stop @ Stop::Size(..)) = self.conform(job, &bases, &mut findings) {
            return Err(stop.into());
        }
        locate(job.text, &mut findings.errors);
        for error in &mut findings.errors {
            error.fixes.truncate(job.fixes_per_error);
        }
        Ok(findings)
    }

    /// The plausible well-formed repairs, with those first that fit the schema best.
    fn readings(&self, job: &Job<'_>, guide: Option<&mut (dyn Guide + '_)>, reliance: Reliance) -> Result<Findings> {
        let is_plain = reliance == Reliance::All && job.results < FEWEST_COMPLETIONS;
        if is_plain && let Some(findings) = repair::by_reader_alone(job) {
            return Ok(findings);
        }
        let job = &Job { results: job.results.max(FEWEST_REPAIRS), ..*job };
        let mut free = repair(job, None, reliance)?;
        if free.is_valid && reliance == Reliance::All {
            return Ok(free);
        }
        let mut guided = repair(job, guide, reliance.min(Reliance::Tokens))?;
        if reliance != Reliance::All && free.is_valid {
            return Ok(guided);
        }
        let mut rank = 0..;
        free.results.retain(|other| rank.next() == Some(0) || other.confidence() >= Some(PLAUSIBLE));
        let guided_best = guided.results.first().map(|best| best.text.clone());
        // A hole has no value of its own to be true to.
        let has_holes =
            job.holes.0.is_some_and(|mark| lexemes(job.text).any(|token| job.text[token].starts_with(mark)));
        guided
            .results
            .retain(|other| has_holes || free.results.iter().any(|plausible| is_as_faithful(other, plausible)));
        let keeps_best = guided_best.is_some() && guided.results.first().map(|best| &best.text) == guided_best.as_ref();
        let (mut first, second) = if keeps_best { (guided, free) } else { (free, guided) };
        for other in second.results {
            match first.results.iter_mut().find(|known| known.text == other.text) {
                Some(known) => known.confidence = known.confidence.max(other.confidence),
                None => first.results.push(other),
            }
        }
        self.prefer_better_fit(job, &mut first.results, keeps_best);
        Ok(first)
    }

    /// Puts first a repair that fits much better than the first does, unless the guide has had its say on that. A text
    /// that lacks only closing brackets is taken to be cut off whatever the guide says, but if it ends in a bracket
    /// itself it may as well have lost one on the way.
    fn prefer_better_fit(&self, job: &Job<'_>, bases: &mut [Suggestion], is_guided: bool) {
        let typed = job.text.trim_end();
        let [best, _, ..] = &*bases else { return };
        let is_closed = best.edits.last().is_some_and(|edit| edit.start >= typed.len());
        if if is_closed { !typed.ends_with(['}', ']']) } else { is_guided } {
            return;
        }
        let bar = self.doubt(&best.text).saturating_sub(TELLING_DOUBT);
        let fits_better = |other: &Suggestion| !job.budget.is_spent() && self.doubt(&other.text) < bar;
        if let Some(rank) = bases.iter().skip(1).take(FEWEST_REPAIRS).position(fits_better) {
            bases[..=rank + 1].rotate_right(1);
        }
    }

    /// Adds to `findings` the conforming texts near the well-formed `bases`, and the violations of the likeliest base.
    fn conform(&self, job: &Job<'_>, bases: &[Suggestion], findings: &mut Findings) -> Result<(), Stop> {
        let mut mender = Mender::new(self, job.text, job.holes.0.unwrap_or(" "), job.max_edits > 0, job.budget);
        let syntax = &job.language.syntax;
        let mut ranked: Vec<(u32, Suggestion)> = Vec::new();
        let mut told: Option<Conformed> = None;
        let mut outcome = Ok(());
        for (rank, base) in (0..).zip(bases) {
            let is_full = ranked.get(job.results - 1).is_some_and(|&(cost, _)| cost <= rank * RANK_COST);
            if is_full {
                break;
            }
            let mended = match mender.mend(base, job.results) {
                Ok(mended) => mended,
                Err(stop) => {
                    outcome = Err(stop);
                    break;
                }
            };
            let is_first_success = ranked.is_empty() && !mended.results.is_empty();
            for mending in &mended.results {
                let chance = base.confidence().unwrap_or(1.0) as f32 * mending.chance;
                let mut result = Suggestion::new(job.text, mending.edits.clone(), base.distance).with_chance(chance);
                if result.edits != base.edits && job.max_edits > 0 {
                    let counted =
                        syntax.with_machine(job.holes, |machine| distance::between(machine, job.text, &result));
                    result.distance = counted.unwrap_or_else(|| tokens_in(&result.edits));
                }
                let adds_to = |better: &Suggestion| better.edits.iter().all(|edit| result.edits.contains(edit));
                let is_known =
                    ranked.iter().any(|(_, other)| other.text == result.text || (job.minimal && adds_to(other)));
                if !is_known && result.distance <= job.max_edits {
                    ranked.push((rank * RANK_COST + mending.cost - mended.results[0].cost, result));
                }
            }
            ranked.sort_by_key(|&(cost, _)| cost);
            if told.is_none() || is_first_success {
                told = Some(mended);
            }
        }
        findings.results = ranked.into_iter().map(|(_, result)| result).take(job.results).collect();
        share_confidence(&mut findings.results);
        if let Some(best) = findings.results.first() {
            findings.notes.extend(mender.remarks(&best.text));
        }
        let Some(Conformed { results, errors, unmended }) = told else { return outcome };
        findings.errors.extend(errors);
        if results.is_empty() && job.max_edits > 0 {
            let more = if unmended.len() > NAMED_PATHS { " and elsewhere" } else { "" };
            let paths = unmended.iter().take(NAMED_PATHS).map(|path| shown_path(path)).collect::<Vec<_>>().join(", ");
            let place = if paths.is_empty() { paths } else { format!(" at {paths}{more}") };
            findings.notes.push(format!("no small edit was found that makes the text conform to the schema{place}"));
        }
        outcome
    }
}

/// Leaves each result no more confidence than the one before it has, nor than all before it leave over.
fn share_confidence(results: &mut [Suggestion]) {
    let (mut left, mut last) = (1.0f64, 1.0f64);
    for result in results {
        last = result.confidence().unwrap_or(0.0).min(last).min(left);
        left -= last;
        result.confidence = result.confidence.min(Some(Confidence::new(last as f32 + f32::EPSILON)));
    }
}
