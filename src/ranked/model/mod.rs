//! The parts of a trained model. Nothing here knows of text or grammars.

mod calibration;
mod file;
mod network;
mod ngram;
mod slips;
mod templates;
mod unread;

pub(crate) use calibration::{Calibration, CaseAside, Favourite};
pub use file::Model;
pub(crate) use file::Parts;
pub(crate) use network::{Example, Features, Group, Network, feature};
pub(crate) use ngram::{Context, Ngram};
pub(crate) use slips::{SlipCounts, Slips};
pub(crate) use templates::{TEMPLATES, Template, combined};

/// A model's own number for a symbol. 0 stands for every symbol that it has no name for.
pub(crate) type Code = u16;

/// A model has at most this many codes, since some of its tables are square.
pub(crate) const MOST_CODES: usize = 2_048;

/// Costs are negative natural logarithms of probabilities, stored in steps of this size.
const COST_STEP: f32 = 1.0 / 12.0;

fn pack(probability: f64) -> u8 {
    (-probability.ln() / f64::from(COST_STEP)).round() as u8
}

fn unpack(cost: u8) -> f32 {
    f32::from(cost) * COST_STEP
}
