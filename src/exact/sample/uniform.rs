//! The walk without replacement, one distance at a time.
//!
//! The register's period is cut into blocks. Threads leap to blocks of their own, and the finds are merged in the
//! order of the blocks, so the number of threads never shows in the results.

use super::lfsr::Lfsr;
use super::scripts::{Script, Scripts};
use crate::base::budget::Stop;
use crate::exact::problem::{Enumerator, Problem, Word};
use crate::grammar::Terminal;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rayon::prelude::*;
use std::collections::VecDeque;

/// Whether a word at a distance belongs to the language.
pub(crate) type Membership<'a> = Box<dyn Fn(&[Terminal], u32) -> Result<bool, Stop> + Send + Sync + 'a>;

const BLOCKS_PER_ROUND: u128 = 16;
const LARGEST_BLOCK: u128 = 512;

struct Sphere {
    distance: u32,
    scripts: Scripts,
    register: Lfsr,
    /// The steps left of the register's period.
    left: u128,
    /// Blocks start small, so that a slow test is not run far past the results wanted.
    block: u128,
}

pub(super) struct Find {
    pub word: Word,
    pub script: Script,
}

pub(crate) struct Uniform<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) test: Membership<'a>,
    pub(super) random: Pcg64,
    sphere: Option<Sphere>,
    pub(super) found: VecDeque<Find>,
    /// What ended the last round, to be reported after its finds.
    stop: Option<Stop>,
}

impl<'a> Uniform<'a> {
    pub fn new(problem: Problem<'a>, test: Membership<'a>, seed: u64) -> Self {
        Self { problem, test, random: Pcg64::seed_from_u64(seed), sphere: None, found: VecDeque::new(), stop: None }
    }

    /// Tests one round of the scripts at `distance`. Returns how many, which is 0 once there are none left.
    pub(super) fn round(&mut self, distance: u32) -> Result<u128, Stop> {
        self.stop.clone().map_or(Ok(()), Err)?;
        let (problem, test) = (&self.problem, &self.test);
        let ball = &problem.ball;
        if distance < ball.faults() {
            return Ok(0);
        }
        let sphere = match self.sphere.take().filter(|sphere| sphere.distance == distance) {
            Some(sphere) => self.sphere.insert(sphere),
            None => {
                let too_large = Stop::Size("the sampler's numbers", 127, "bits");
                let scripts = Scripts::new(ball, distance).ok_or(too_large.clone())?;
                let register = Lfsr::new(scripts.size, self.random.random()).ok_or(too_large)?;
                self.sphere.insert(Sphere { distance, scripts, register, left: register.period(), block: 1 })
            }
        };
        let steps = sphere.left.min(BLOCKS_PER_ROUND * sphere.block);
        let walk = |block: usize| {
            let (first, mut finds) = (block as u128 * sphere.block, Vec::new());
            let mut register = sphere.register.after(first);
            let mut indices = (first..steps.min(first + sphere.block))
                .map(|_| register.step())
                .filter(|&index| index < sphere.scripts.size);
            let ended = indices.try_for_each(|index| {
                problem.budget.check()?;
                let script = sphere.scripts.get(ball, index);
                let Some((word, steps)) = script.apply(ball) else { return Ok(()) };
                if problem.allows(&word)
                    && ball.align(&word, distance) == Some((distance, steps))
                    && test(&word, distance)?
                {
                    finds.push(Find { word, script });
                }
                Ok(())
            });
            (finds, ended.err())
        };
        let blocks: Vec<_> = (0..steps.div_ceil(sphere.block) as usize).into_par_iter().map(walk).collect();
        for (finds, stop) in blocks {
            self.found.extend(finds);
            self.stop = self.stop.take().or(stop);
        }
        sphere.register = sphere.register.after(steps);
        sphere.left -= steps;
        sphere.block = LARGEST_BLOCK.min(2 * sphere.block);
        Ok(steps)
    }
}

impl Enumerator for Uniform<'_> {
    fn next_at(&mut self, distance: u32) -> Result<Option<Word>, Stop> {
        while self.found.is_empty() && self.round(distance)? > 0 {}
        Ok(self.found.pop_front().map(|find| find.word))
    }
}
