//! From the costs of a window's candidates to the chance that each is what the author meant.
//!
//! The costs only say how the candidates stand against each other, and often none of them is right. So the chance of
//! the best is a logistic function of its share among them and of some signs of trouble, fitted on cases set aside.

use super::Network;
use serde::{Deserialize, Serialize};

const SIGNS: usize = 7;
/// A share counts as at most this many nats of odds, either way.
const MOST_ODDS: f32 = 6.0;
/// The weights of a model that was never calibrated. They keep every chance below 0.9, so that nothing is called sure.
const CAUTIOUS: [f32; SIGNS] = [-0.7, 0.45, 0.0, -0.5, -0.7, -0.7, 0.0];
/// How hard fitting pulls towards those weights, in cases.
const PULL: f32 = 1.0;
const STEPS: usize = 3_000;
const STEP_SIZE: f32 = 0.5;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Calibration {
    weights: [f32; SIGNS],
    /// Where the best candidate is wrong, how often another is right.
    listed: f32,
    /// The log odds against any candidate being right, from the kinds of edit that the text needs.
    pub trouble: Network,
}

/// What is known of the best candidate of a window.
#[derive(Clone, Copy)]
pub(crate) struct Favourite {
    /// Its part of the probability of all candidates, with those that differ only in names and literals.
    pub share: f32,
    /// What [`Calibration::trouble`] says.
    pub trouble: f32,
    pub edits: usize,
    pub has_placeholder: bool,
    pub is_lossy: bool,
}

/// A case that was set aside, and how it turned out.
pub(crate) struct CaseAside {
    pub favourite: Favourite,
    pub is_first: bool,
    pub is_listed: bool,
    pub weight: f32,
}

fn logistic(odds: f32) -> f32 {
    1.0 / (1.0 + (-odds).exp())
}

impl Favourite {
    fn signs(self) -> [f32; SIGNS] {
        let odds = (self.share / (1.0 - self.share).max(0.0)).ln().clamp(-MOST_ODDS, MOST_ODDS);
        let edits = (self.edits.max(1) as f32).ln();
        let flags = [self.has_placeholder, self.is_lossy].map(f32::from);
        [1.0, odds, self.trouble, edits, flags[0], flags[1], self.share]
    }
}

impl Calibration {
    pub fn cautious() -> Self {
        Self { weights: CAUTIOUS, listed: 0.5, trouble: Network::flat() }
    }

    pub fn is_consistent(&self) -> bool {
        self.weights.iter().all(|weight| weight.abs() < 1e3)
            && (0.0..=1.0).contains(&self.listed)
            && self.trouble.is_consistent()
    }

    /// Minimises the cross-entropy of `trials` by AdaGrad.
    pub fn fit(trials: &[CaseAside], trouble: Network) -> Self {
        let mut this = Self { trouble, ..Self::cautious() };
        let total: f32 = trials.iter().map(|trial| trial.weight).sum();
        let scale = trials.len() as f32 / total.max(f32::MIN_POSITIVE);
        let mut squares = [1.0f32; SIGNS];
        for _ in 0..STEPS {
            let mut gradient: [f32; SIGNS] = std::array::from_fn(|sign| PULL * (this.weights[sign] - CAUTIOUS[sign]));
            for trial in trials {
                let miss = scale * trial.weight * (this.chance(trial.favourite) - f32::from(trial.is_first));
                gradient.iter_mut().zip(trial.favourite.signs()).for_each(|(sum, sign)| *sum += miss * sign);
            }
            for sign in 0..SIGNS {
                squares[sign] += gradient[sign] * gradient[sign];
                this.weights[sign] -= STEP_SIZE * gradient[sign] / squares[sign].sqrt();
            }
        }
        let misses = || trials.iter().filter(|trial| !trial.is_first);
        let listed: f32 = misses().filter(|trial| trial.is_listed).map(|trial| scale * trial.weight).sum();
        this.listed = (listed + 1.0) / (misses().map(|trial| scale * trial.weight).sum::<f32>() + 2.0);
        this
    }

    /// The chance that the best candidate is right.
    pub fn chance(&self, favourite: Favourite) -> f32 {
        logistic(self.weights.iter().zip(favourite.signs()).map(|(weight, sign)| weight * sign).sum())
    }

    /// The chance of another candidate, which has `share` of the probability of all.
    pub fn chance_of_other(&self, favourite: Favourite, share: f32) -> f32 {
        let best = self.chance(favourite);
        let among_others = (share / (1.0 - favourite.share).max(f32::EPSILON)).min(1.0);
        ((1.0 - best) * self.listed * among_others).min(best)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn favourite(share: f32) -> Favourite {
        Favourite { share, trouble: 0.0, edits: 1, has_placeholder: false, is_lossy: false }
    }

    #[test]
    fn fitting_finds_how_often_each_share_is_right() {
        let trial =
            |share, is_first| CaseAside { favourite: favourite(share), is_first, is_listed: is_first, weight: 1.0 };
        let trials: Vec<_> =
            (0..400).flat_map(|case| [trial(0.99, case % 10 < 8), trial(0.6, case % 10 < 3)]).collect();
        let fitted = Calibration::fit(&trials, Network::flat());
        assert!(
            (fitted.chance(favourite(0.99)) - 0.8).abs() < 0.02 && (fitted.chance(favourite(0.6)) - 0.3).abs() < 0.02
        );
        assert!(fitted.chance_of_other(favourite(0.6), 0.4) < 0.01, "no other was ever right");
    }

    #[test]
    fn nothing_is_sure_without_calibration() {
        assert!(Calibration::cautious().chance(favourite(1.0)) < 0.9);
    }
}
