//! The quickest way to number the answers of a problem.

use super::derivations::Derivations;
use super::diagram::Diagram;
use super::numbered::Numbered;
use super::spans::{SpanSource, Spans};
use super::strings::Strings;
use crate::base::budget::Stop;
use crate::exact::chart::{Chart, Tables};
use crate::exact::problem::Problem;
use crate::exact::sat::Narrowing;
use crate::grammar::{Alphabet, Normal};

/// The numbering of some strings, or else the limit that it would pass and their spans.
pub(crate) type Numbering<'a> = Result<&'a dyn Numbered, (Stop, &'a dyn SpanSource)>;

/// Hands `work` the answers of `problem` within `radius`. It has equal holes only if its tokens cannot move.
/// `unambiguous` gives a form of its grammar in which each string has one derivation, if there is one.
pub(crate) fn numbered<'f, T>(
    mut problem: Problem<'_>,
    radius: u32,
    unambiguous: impl FnOnce() -> Result<Option<&'f Normal>, Stop>,
    work: impl FnOnce(Numbering<'_>) -> Result<T, Stop>,
) -> Result<T, Stop> {
    problem.ball.cap = radius;
    let Problem { ball, equal, counts, budget, .. } = &problem;
    let has_shortcuts = radius == 0 && ball.optionals == 0 && equal.is_empty() && counts.is_empty();
    if has_shortcuts && let Some(diagram) = diagram(&problem)? {
        return work(Ok(&diagram));
    }
    let unambiguous = if has_shortcuts { unambiguous()? } else { None };
    let alphabet = unambiguous.map(|form| Alphabet::new(form, ball.alphabet as usize, budget)).transpose()?;
    let tables = match unambiguous.zip(alphabet.as_ref()) {
        Some((form, alphabet)) => Tables { form, alphabet, ..problem.tables },
        None => problem.tables,
    };
    let mut chart = Chart::new(tables, ball, budget)?;
    chart.grow(ball, radius, budget)?;
    let spans = Spans { chart: &chart, ball, radius };
    if unambiguous.is_some() {
        return work(Ok(&Derivations::new(&spans, budget)?));
    }
    match Strings::new(&spans, equal, counts, budget) {
        Ok(strings) => work(Ok(&strings)),
        Err(stop @ Stop::Size(..)) => work(Err((stop, &spans))),
        Err(stop) => Err(stop),
    }
}

/// The completions of a conjunctive problem whose tokens cannot move, unless their diagram is too large.
fn diagram(problem: &Problem<'_>) -> Result<Option<Diagram>, Stop> {
    let lengths = Narrowing::default().lengths(problem, 0)?.unwrap_or_default();
    let Some(only) = lengths.first().filter(|_| problem.ball.len() > 0) else { return Ok(None) };
    match only.liveness(problem).and_then(|live| Diagram::new(problem.tables.form, live, &problem.budget)) {
        Ok(diagram) => Ok(Some(diagram)),
        Err(Stop::Size(..)) => Ok(None),
        Err(stop) => Err(stop),
    }
}
