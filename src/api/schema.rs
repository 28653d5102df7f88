//! A JSON Schema behind the front door.
//!
//! The language with a schema is a combination of one operand, which carries the schema. So every question that
//! knows a mixture honours it, and it combines with other languages like any other.

use super::language::{About, Combination, Language};
use crate::ask::{CHECKED_ERRORS, Next, check_caret};
use crate::base::budget::{Budget, Stop};
use crate::grammar::Terminal;
use crate::json::schema::{Conformed, Mender, Offer, kept_values, shown_path, tokens_in};
use crate::patch::diagnostic::locate;
use crate::patch::distance;
use crate::ranked::{Findings, Job};
use crate::syntax::recognise::Guide;
use crate::{Answer, Error, Result, Schema, Status, Suggestion};
use rustc_hash::FxHashSet;
use std::sync::Arc;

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
/// A note names at most this many paths.
const NAMED_PATHS: usize = 5;

impl Language {
    /// The texts of this language that conform to `schema`. It must be `json`, `jsonc` or `jsonl`, in which each line
    /// must conform.
    ///
    /// ```
    /// use spackle::{Language, Options, Schema};
    ///
    /// let schema = Schema::from_json(r#"{"properties": {"port": {"type": "integer"}}}"#)?;
    /// let config = Language::builtin("json")?.with_schema(&schema)?;
    /// let answer = config.check(r#"{"port": "80"}"#, &Options::new())?;
    /// assert_eq!(answer.errors[0].message, r#"`"80"` is not of type integer, at `/port`"#);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn with_schema(&self, schema: &Schema) -> Result<Self> {
        if !self.is_json() {
            let name = if self.mixture().is_some() { "a combination or a language with a schema" } else { self.name() };
            return Err(Error::Usage(format!("a JSON Schema applies to json, jsonc and jsonl, not to {name}")));
        }
        let operand = Self::new(About { schema: Some(schema.clone()), ..self.0.about.clone() }, self.written().clone());
        let combination = Some(Arc::new(Combination::of(operand)));
        Ok(Self::new(About { combination, ..self.0.about.clone() }, self.written().clone()))
    }

    /// The tokens that this operand's grammar and `schema` allow after the text before `caret`.
    pub(super) fn next_under(&self, schema: &Schema, text: &str, caret: usize, budget: &Budget) -> Result<Next> {
        check_caret(text, caret)?;
        let name = |offer| match offer {
            Offer::Text(text) => text,
            Offer::Terminal(kind) => self.tokens().terminal_name(Terminal(kind.into())).into(),
        };
        let offers = schema.offers(&self.text_language("a schema")?.syntax, text, caret, budget);
        let stopped = offers.is_err();
        let (tokens, note) = match offers {
            Ok(Some(offers)) => {
                let note = "only a whole text can be validated, so these tokens are only likely";
                (offers.into_iter().map(name).collect(), note.into())
            }
            Ok(None) => (Vec::new(), "the text before the caret has a syntax error".into()),
            Err(stop) => (Vec::new(), stop.to_string()),
        };
        Ok(Next::unproved(tokens, vec![note], stopped))
    }

    /// Whether this is one grammar that has the tokens of JSON and no others.
    fn is_json(&self) -> bool {
        let Ok(language) = self.text_language("a schema") else { return false };
        let mut literals = language.syntax.terminals.iter().filter(|terminal| terminal.is_literal);
        literals.all(|literal| literal.spelling.trim().is_empty() || LITERALS.contains(&&*literal.spelling))
            && language.is_valid(SAMPLE)
            && !LOOSE_SAMPLES.iter().any(|sample| language.is_valid(sample))
    }
}

/// What `schema` makes of a `text` that its grammar takes.
pub(super) fn check(schema: &Schema, text: &str, budget: &Budget) -> Answer {
    let mut errors = match schema.violations(text, budget) {
        Ok(errors) if errors.is_empty() => return Answer::new(Status::Valid, true),
        Ok(errors) => errors,
        Err(stop) => return Answer::stopped_by(&stop),
    };
    locate(text, &mut errors);
    errors.dedup();
    let mut answer = Answer::new(Status::Invalid, true);
    if errors.len() > CHECKED_ERRORS {
        answer.notes.push(format!("only the first {CHECKED_ERRORS} of {} violations are listed", errors.len()));
        errors.truncate(CHECKED_ERRORS);
    }
    Answer { errors, ..answer }
}

/// What the schema of `mixture`, if it is one language with a schema, remarks on a conforming `text`.
pub(super) fn remarks(mixture: &Combination, text: &str, budget: &Budget) -> Vec<String> {
    let [only] = &mixture.operands[..] else { return Vec::new() };
    let schema = only.0.about.schema.as_ref().filter(|_| mixture.requires(0));
    schema.map_or_else(Vec::new, |schema| Mender::new(schema, text, " ", true, budget).remarks(text))
}

/// The repairs of `job` that conform to `schema`: the search makes the text well formed, and small edits do the rest.
pub(super) fn repair(schema: &Schema, job: &Job<'_>, guide: Option<&mut (dyn Guide + '_)>) -> Result<Findings> {
    let fewest = if job.max_edits == 0 { FEWEST_COMPLETIONS } else { FEWEST_REPAIRS };
    let mut findings = Job { results: job.results.max(fewest), ..*job }.repair(guide)?;
    let mut bases = std::mem::take(&mut findings.results);
    if findings.is_valid {
        match schema.accepts(job.text, job.budget) {
            Ok(true) => return Ok(Findings { results: bases, ..findings }),
            Err(stop @ Stop::Size(..)) => return Err(stop.into()),
            Ok(false) | Err(_) => findings.is_valid = false,
        }
        bases = vec![Suggestion::new(job.text, Vec::new(), 0)];
    }
    prefer_lost_bracket(schema, job, &mut bases);
    // The caller sees for itself when the budget is spent.
    if let Err(stop @ Stop::Size(..)) = conform(schema, job, &bases, &mut findings) {
        return Err(stop.into());
    }
    locate(job.text, &mut findings.errors);
    for error in &mut findings.errors {
        error.fixes.truncate(job.fixes_per_error);
    }
    Ok(findings)
}

/// A text that lacks only closing brackets is taken to be cut off, whatever the search finds. If it ends in a bracket
/// itself it may as well have lost one on the way, so a repair that fits the schema much better then comes first.
fn prefer_lost_bracket(schema: &Schema, job: &Job<'_>, bases: &mut [Suggestion]) {
    let typed = job.text.trim_end();
    let [best, _, ..] = &*bases else { return };
    if !typed.ends_with(['}', ']']) || best.edits.last().is_none_or(|edit| edit.start < typed.len()) {
        return;
    }
    let bar = schema.doubt(&best.text).saturating_sub(TELLING_DOUBT);
    let fits_better =
        |other: &Suggestion| !job.budget.is_spent() && schema.doubt(&other.text) < bar && is_as_faithful(other, best);
    if let Some(rank) = bases.iter().skip(1).take(FEWEST_REPAIRS - 1).position(fits_better) {
        bases[..=rank + 1].rotate_right(1);
    }
}

/// Whether `other` may stand in for the `best` well-formed repair. Were it to take more edits or keep fewer values, it
/// could conform just by dropping a value that is in the way, or by hiding it from the schema in brackets.
fn is_as_faithful(other: &Suggestion, best: &Suggestion) -> bool {
    let kept: FxHashSet<_> = kept_values(other).collect();
    other.distance <= best.distance && kept_values(best).all(|value| kept.contains(&value))
}

/// Adds to `findings` the conforming texts near the well-formed `bases`, and the violations of the likeliest base.
fn conform(schema: &Schema, job: &Job<'_>, bases: &[Suggestion], findings: &mut Findings) -> Result<(), Stop> {
    let mut mender = Mender::new(schema, job.text, job.holes.0.unwrap_or(" "), job.max_edits > 0, job.budget);
    let syntax = &job.language.syntax;
    let mut ranked: Vec<(u32, Suggestion)> = Vec::new();
    let mut told: Option<Conformed> = None;
    let mut outcome = Ok(());
    for (rank, base) in (0..).zip(bases) {
        let is_full = ranked.get(job.results - 1).is_some_and(|&(cost, _)| cost <= rank * RANK_COST);
        if is_full {
            break;
        }
        if rank > 0 && ranked.is_empty() && !is_as_faithful(base, &bases[0]) {
            continue;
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
            let mut result = Suggestion::new(job.text, mending.edits.clone(), base.distance);
            if result.edits != base.edits && job.max_edits > 0 {
                let counted = syntax.with_machine(job.holes, |machine| distance::between(machine, job.text, &result));
                result.distance = counted.unwrap_or_else(|| tokens_in(&result.edits));
            }
            let adds_to = |better: &Suggestion| better.edits.iter().all(|edit| result.edits.contains(edit));
            let is_known = ranked.iter().any(|(_, other)| other.text == result.text || (job.minimal && adds_to(other)));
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
