//! A full-period linear-feedback shift register: every number below a bound, once, in constant memory.

/// For each degree from 2 to 127, the lower terms of the least primitive polynomial over GF(2).
const POLYNOMIALS: [u16; 126] = [
    3, 3, 3, 5, 3, 3, 29, 17, 9, 5, 83, 27, 43, 3, 45, 9, 39, 39, 9, 5, 3, 33, 27, 9, 71, 39, 9, 5, 83, 9, 175, 83,
    231, 5, 119, 63, 99, 17, 57, 9, 63, 89, 101, 27, 303, 33, 183, 113, 29, 75, 9, 71, 125, 71, 149, 45, 99, 123, 3,
    39, 105, 3, 27, 27, 365, 39, 163, 101, 43, 43, 95, 29, 153, 75, 53, 101, 135, 29, 175, 17, 467, 149, 427, 263, 101,
    163, 315, 105, 45, 237, 101, 5, 99, 119, 221, 65, 159, 177, 389, 195, 105, 189, 893, 119, 99, 175, 1791, 53, 83,
    149, 335, 45, 461, 175, 101, 39, 101, 257, 231, 291, 71, 5, 225, 175, 149, 3,
];

/// The powers of `x` modulo a primitive polynomial, which are all the polynomials of lower degree but zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lfsr {
    degree: u32,
    state: u128,
}

impl Lfsr {
    /// A register with at least `size` states, unless that takes more than 127 bits.
    pub fn new(size: u128, seed: u128) -> Option<Self> {
        let degree = Some((size.checked_ilog2().unwrap_or(0) + 1).max(2)).filter(|&degree| degree < 128)?;
        Some(Self { degree, state: 1 + seed % ((1 << degree) - 1) })
    }

    pub fn period(self) -> u128 {
        (1 << self.degree) - 1
    }

    /// Returns a number below the period, and moves on.
    pub fn step(&mut self) -> u128 {
        let number = self.state - 1;
        self.state <<= 1;
        if self.state >> self.degree == 1 {
            self.state ^= 1 << self.degree | u128::from(POLYNOMIALS[self.degree as usize - 2]);
        }
        number
    }

    fn times(mut self, other: Self) -> Self {
        let mut product = 0;
        for bit in 0..self.degree {
            product ^= (self.step() + 1) * (other.state >> bit & 1);
        }
        Self { state: product, ..self }
    }

    /// The register after `steps` more steps, found in logarithmic time. It lets threads leapfrog each other.
    pub fn after(mut self, mut steps: u128) -> Self {
        let mut power = Self { state: 2, ..self };
        while steps > 0 {
            if steps & 1 == 1 {
                self = self.times(power);
            }
            (power, steps) = (power.times(power), steps >> 1);
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_registers_visit_every_number_once() {
        for degree in 2..=16 {
            let mut register = Lfsr::new((1 << degree) - 1, 77).unwrap();
            let mut numbers: Vec<u128> = (0..register.period()).map(|_| register.step()).collect();
            numbers.sort_unstable();
            assert!(numbers.into_iter().eq(0..(1 << degree) - 1));
        }
    }

    #[test]
    fn every_register_leaps_as_it_steps_and_returns_after_its_period() {
        for degree in 2..128 {
            let start = Lfsr::new((1 << degree) - 1, 0x1234_5678_9abc_def0_1234_5678).unwrap();
            let mut stepped = start;
            (0..300).for_each(|_| _ = stepped.step());
            assert_eq!((start.after(300).state, start.after(start.period()).state), (stepped.state, start.state));
        }
        assert!(Lfsr::new(1 << 127, 0).is_none());
    }
}
