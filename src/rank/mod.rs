//! Ranking: the trait that users implement, and the parts of a trained model. Nothing here knows of text or grammars.

mod model;
mod network;
mod ngram;
mod ranker;
mod slips;

pub use model::Model;
pub(crate) use model::Parts;
pub(crate) use network::{Example, Features, Group, Network, feature};
pub(crate) use ngram::{Context, Ngram};
pub use ranker::Ranker;
pub(crate) use ranker::total_cost;
pub(crate) use slips::{Gap, SlipCounts, Slips};

/// A model's own number for a symbol. 0 stands for every symbol that it has no name for.
pub(crate) type Code = u8;

/// Costs are negative natural logarithms of probabilities, stored in steps of this size.
const COST_STEP: f32 = 1.0 / 12.0;

fn pack(probability: f64) -> u8 {
    (-probability.ln() / f64::from(COST_STEP)).round() as u8
}

fn unpack(cost: u8) -> f32 {
    f32::from(cost) * COST_STEP
}
