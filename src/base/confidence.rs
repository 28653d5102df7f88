//! A probability that can be compared and hashed.

use serde::{Serialize, Serializer};

const STEPS: f32 = 1000.0;

/// In thousandths, rounded down, so that nothing is called surer than it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Confidence(u16);

impl Confidence {
    pub fn new(chance: f32) -> Self {
        Self((chance.clamp(0.0, 1.0) * STEPS) as u16)
    }

    pub fn get(self) -> f64 {
        f64::from(self.0) / f64::from(STEPS)
    }
}

impl Serialize for Confidence {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(self.get())
    }
}
