//! The trait through which a caller orders results.

use crate::Suggestion;

/// A caller's own order of results. Lower costs come first; ties keep the built-in order.
///
/// Implement either method or both. A closure `Fn(&str, &Suggestion) -> f64` implements [`cost`](Self::cost).
///
/// ```
/// use spackle::{Language, Options, Suggestion};
///
/// let shortest = |_: &str, result: &Suggestion| result.text.len() as f64;
/// let answer = Language::builtin("dyck2")?.repair("( [ )", &Options::new().ranker(shortest))?;
/// assert_eq!(answer.results[0].text, "( )");
/// # Ok::<(), spackle::Error>(())
/// ```
pub trait Ranker: Send + Sync {
    /// The cost of a whole result for `input`. It reorders the pool of best candidates that the search found.
    fn cost(&self, _input: &str, _suggestion: &Suggestion) -> f64 {
        0.0
    }

    /// The cost, never negative, of the terminal `next` after the terminals `prefix`. The chart engine decodes best
    /// first under the sum of these, so it finds the cheapest results without listing the rest.
    fn step(&self, _prefix: &[&str], _next: &str) -> f64 {
        0.0
    }
}

impl<F: Fn(&str, &Suggestion) -> f64 + Send + Sync> Ranker for F {
    fn cost(&self, input: &str, suggestion: &Suggestion) -> f64 {
        self(input, suggestion)
    }
}

/// Orders `results` of `input` by what `ranker` charges, keeping the order of ties. `view` gives a result's suggestion
/// and the names of its terminals.
pub(crate) fn sort_by_ranker<'n, T>(
    ranker: &dyn Ranker,
    input: &str,
    results: &mut Vec<T>,
    view: impl Fn(&T) -> (&Suggestion, Vec<&'n str>),
) {
    let cost = |result: &T| {
        let (suggestion, names) = view(result);
        let steps = (0..names.len()).map(|at| ranker.step(&names[..at], names[at]).max(0.0));
        steps.fold(0.0, |sum, step| sum + step) + ranker.cost(input, suggestion)
    };
    let mut costed: Vec<(f64, T)> = results.drain(..).map(|result| (cost(&result), result)).collect();
    costed.sort_by(|a, b| a.0.total_cmp(&b.0));
    results.extend(costed.into_iter().map(|(_, result)| result));
}
