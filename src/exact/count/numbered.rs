//! Sets of words that can be counted, and drawn from by number.

use crate::exact::problem::Word;
use num_bigint::BigUint;
use rand::Rng;
use rustc_hash::FxHashMap;

/// A finite set of words, numbered from 0.
pub(crate) trait Numbered {
    fn total(&self) -> BigUint;

    /// `rank` is below the total.
    fn word(&self, rank: BigUint) -> Word;
}

/// The numbers below `total` in a uniformly random order: a Fisher-Yates shuffle that stores only what it has moved.
pub(crate) fn shuffled(mut total: BigUint, mut random: impl Rng) -> impl Iterator<Item = BigUint> {
    let mut moved: FxHashMap<BigUint, BigUint> = FxHashMap::default();
    std::iter::from_fn(move || {
        let bits = Some(total.bits()).filter(|&bits| bits > 0)?;
        let mut draw = || {
            BigUint::new((0..bits.div_ceil(32)).map(|_| random.next_u32()).collect())
                >> (bits.next_multiple_of(32) - bits)
        };
        let place = std::iter::repeat_with(&mut draw).find(|place| *place < total)?;
        total -= 1u32;
        let last = moved.get(&total).unwrap_or(&total).clone();
        Some(moved.insert(place.clone(), last).unwrap_or(place))
    })
}
