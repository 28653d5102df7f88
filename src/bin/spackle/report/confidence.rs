//! Confidence for a person: when a fix counts as sure, how many to list, and how well the numbers hold.

use serde::Serialize;

/// The least confidence of a fix that is sure.
pub const SURE: f64 = 0.9;
/// After a sure fix, the list ends at this length or at the first fix below this confidence.
const MOST_WHEN_SURE: usize = 3;
const LEAST_WHEN_SURE: f64 = 0.01;
/// Calibration is measured in this many bins of equal width.
const BINS: usize = 5;
/// The values of `--min-confidence` at which accuracy is set against coverage.
const THRESHOLDS: [f64; 6] = [0.0, 0.5, 0.7, 0.8, SURE, 0.95];

pub fn is_sure(confidence: f64) -> bool {
    confidence >= SURE
}

pub fn parse(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number| (0.0..=1.0).contains(number)).ok_or("expected a number from 0 to 1, such as 0.9")
}

/// In whole percent, rounded down so that nothing is shown as surer than it is.
pub fn percent(confidence: f64) -> String {
    match ((confidence * 1e4).round() / 100.0) as u32 {
        0 => "<1%".into(),
        whole => format!("{}%", whole.min(99)),
    }
}

/// How many of a ranked list with these confidences are worth reading.
pub fn worth_listing(confidences: &[Option<f64>]) -> usize {
    match confidences {
        [Some(best), others @ ..] if is_sure(*best) => {
            let likely = others.iter().take_while(|other| other.is_some_and(|other| other >= LEAST_WHEN_SURE));
            MOST_WHEN_SURE.min(1 + likely.count())
        }
        _ => confidences.len(),
    }
}

/// The first result of one case.
#[derive(Clone, Copy)]
pub struct FirstResult {
    pub confidence: f64,
    pub is_right: bool,
}

/// How often first results are right, by their confidence. Every figure but `from` and `cases` is a percentage.
#[derive(Serialize)]
pub struct Reliability {
    /// The bins that hold a case.
    calibration: Vec<ConfidenceBand>,
    /// The mean gap between confidence and accuracy over the bins, weighted by their cases.
    calibration_error: f64,
    coverage: Vec<ConfidenceBand>,
}

/// The first results whose confidence is at least `from`, and for a bin below the start of the next.
#[derive(Serialize)]
struct ConfidenceBand {
    from: f64,
    cases: usize,
    /// Of all cases, those without a result included.
    share: f64,
    confidence: f64,
    right: f64,
}

impl Reliability {
    /// `None` if no case has a result with a confidence.
    pub fn of(results: &[FirstResult], all_cases: usize) -> Option<Self> {
        let band = |from: f64, holds: &dyn Fn(f64) -> bool| {
            let inside: Vec<_> = results.iter().filter(|result| holds(result.confidence)).collect();
            let cases = inside.len();
            (cases > 0).then(|| ConfidenceBand {
                from,
                cases,
                share: 100.0 * cases as f64 / all_cases as f64,
                confidence: 100.0 * inside.iter().map(|result| result.confidence).sum::<f64>() / cases as f64,
                right: 100.0 * inside.iter().filter(|result| result.is_right).count() as f64 / cases as f64,
            })
        };
        let bin_of = |confidence: f64| ((confidence * BINS as f64) as usize).min(BINS - 1);
        let calibration: Vec<_> =
            (0..BINS).filter_map(|bin| band(bin as f64 / BINS as f64, &|own| bin_of(own) == bin)).collect();
        let coverage = THRESHOLDS.iter().filter_map(|&least| band(least, &|own| own >= least)).collect();
        let gaps: f64 = calibration.iter().map(|bin| bin.cases as f64 * (bin.confidence - bin.right).abs()).sum();
        (!results.is_empty()).then(|| Self { calibration, calibration_error: gaps / results.len() as f64, coverage })
    }

    pub fn tables(&self) -> String {
        let mut text = String::from("\nconfidence  cases    mean   right\n");
        for ConfidenceBand { from, cases, confidence, right, .. } in &self.calibration {
            let to = from + 1.0 / BINS as f64;
            text += &format!("{from:.1} to {to:.1}{cases:>7}{confidence:>7.1}%{right:>7.1}%\n");
        }
        text += &format!("calibration error {:.1} points\n\nat least  answered   right\n", self.calibration_error);
        for ConfidenceBand { from, share, right, .. } in &self.coverage {
            text += &format!("{from:<8.2}{share:>9.1}%{right:>7.1}%\n");
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sure_fix_has_few_others_beside_it() {
        let count = |confidences: &[f64]| worth_listing(&confidences.iter().copied().map(Some).collect::<Vec<_>>());
        assert_eq!([count(&[0.99, 0.001]), count(&[0.9, 0.02, 0.02, 0.02]), count(&[0.8, 0.0, 0.0, 0.0])], [1, 3, 4]);
        assert_eq!(worth_listing(&[None; 5]), 5);
        assert_eq!([0.004, 0.29, 0.899, 1.0].map(percent), ["<1%", "29%", "89%", "99%"]);
    }

    #[test]
    fn the_error_weighs_each_bin_by_its_cases() {
        let results = [(1.0, true), (1.0, true), (1.0, false), (1.0, true), (0.5, true)];
        let results = results.map(|(confidence, is_right)| FirstResult { confidence, is_right });
        let reliability = Reliability::of(&results, 10).unwrap();
        assert_eq!(reliability.calibration_error, (4.0 * 25.0 + 50.0) / 5.0);
        let sure = reliability.coverage.iter().find(|band| band.from == SURE).unwrap();
        assert_eq!((sure.share, sure.right), (40.0, 75.0));
    }
}
