//! Adaptive resampling: repairs cluster, so variations of those found are far likelier than uniform draws.
//!
//! Rounds of the uniform walk explore, and keep the search complete. Between them come rounds that draw a repair from
//! a weighted reservoir and vary it, at random or with changes from a replay buffer of those that worked. The share of
//! such rounds follows their success.

use super::Uniform;
use super::scripts::{Change, Script};
use super::uniform::Find;
use crate::base::budget::Stop;
use crate::exact::problem::Word;
use crate::grammar::Terminal;
use rand::RngExt;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

const RESERVOIR: usize = 256;
const REPLAY: usize = 1024;
const VARIATIONS_PER_ROUND: usize = 128;
/// The most rounds of variations between two uniform ones.
const MOST_CREDIT: u32 = 64;

pub(crate) struct Adaptive<'a> {
    uniform: Uniform<'a>,
    /// The distance that the uniform walk is at.
    distance: u32,
    /// Scripts with their keys; those with the largest keys stay (Efraimidis and Spirakis).
    reservoir: Vec<(f64, Script)>,
    replay: VecDeque<Change>,
    seen: FxHashSet<Word>,
    ready: VecDeque<(Word, u32)>,
    /// The rounds of variations to come before the next uniform one.
    credit: u32,
}

impl<'a> Adaptive<'a> {
    pub fn new(uniform: Uniform<'a>) -> Self {
        let (reservoir, replay, seen, ready) = Default::default();
        Self { uniform, distance: 0, reservoir, replay, seen, ready, credit: 0 }
    }

    /// Another sentence within `radius`, with its distance. The radius may shrink between calls.
    pub fn next(&mut self, radius: u32) -> Result<Option<(Word, u32)>, Stop> {
        loop {
            if let Some(found) = std::iter::from_fn(|| self.ready.pop_front()).find(|found| found.1 <= radius) {
                return Ok(Some(found));
            } else if self.distance > radius {
                return Ok(None);
            } else if self.credit > 0 && !self.reservoir.is_empty() {
                self.exploit(radius)?;
                self.credit = if self.ready.is_empty() { self.credit / 2 } else { MOST_CREDIT.min(2 * self.credit) };
            } else {
                let is_finished = self.uniform.round(self.distance)? == 0;
                while let Some(find) = self.uniform.found.pop_front() {
                    self.keep(find, self.distance);
                }
                self.distance += u32::from(is_finished);
                self.credit = 4;
            }
        }
    }

    fn keep(&mut self, Find { word, script }: Find, distance: u32) {
        if !self.seen.insert(word.clone()) {
            return;
        }
        self.ready.push_back((word, distance));
        self.replay.extend(&script.changes);
        self.replay.drain(..self.replay.len().saturating_sub(REPLAY));
        // Each edit halves a repair's weight.
        let key = self.uniform.random.random::<f64>().ln() * f64::from(distance).exp2();
        let at = self.reservoir.partition_point(|kept| kept.0 > key);
        self.reservoir.insert(at, (key, script));
        self.reservoir.truncate(RESERVOIR);
    }

    fn variation(&mut self) -> Script {
        let (ball, random) = (&self.uniform.problem.ball, &mut self.uniform.random);
        let Script { mut changes, mut fills } = self.reservoir[random.random_range(0..self.reservoir.len())].1.clone();
        loop {
            let token = Some(Terminal(random.random_range(0..=ball.alphabet))).filter(|&token| ball.offers(token));
            let (at, fresh) = (
                random.random_range(0..changes.len().max(1)),
                Change { place: random.random_range(0..=2 * ball.len()), token },
            );
            match (random.random_range(0..7), changes.get_mut(at)) {
                (0, Some(change)) => change.token = token,
                (1, Some(change)) => change.place = (change.place + random.random_range(0..=8)).saturating_sub(4),
                (2, Some(_)) => _ = changes.remove(at),
                (3, Some(&mut Change { place, .. })) => {
                    changes.push(Change { place: (place + random.random_range(0..=4)).saturating_sub(2), token })
                }
                (4, _) if !self.replay.is_empty() => {
                    changes.push(self.replay[random.random_range(0..self.replay.len())])
                }
                (5, _) if !fills.is_empty() => {
                    let hole = random.random_range(0..fills.len());
                    fills[hole] = token;
                }
                _ => changes.push(fresh),
            }
            if random.random_bool(0.5) {
                changes.sort_by_key(|change| change.place);
                return Script { changes, fills };
            }
        }
    }

    fn exploit(&mut self, radius: u32) -> Result<(), Stop> {
        let scripts: Vec<Script> = (0..VARIATIONS_PER_ROUND).map(|_| self.variation()).collect();
        let (Uniform { problem, test, .. }, seen) = (&self.uniform, &self.seen);
        let judge = |script: Script| {
            problem.budget.check()?;
            let word = script
                .apply(&problem.ball)
                .map(|(word, _)| word)
                .filter(|word| !seen.contains(word) && problem.allows(word));
            let Some(((distance, _), word)) = word.and_then(|word| Some((problem.ball.align(&word, radius)?, word)))
            else {
                return Ok(None);
            };
            Ok(test(&word, distance)?.then_some((Find { word, script }, distance)))
        };
        let finds: Vec<_> = scripts.into_par_iter().map(judge).collect::<Result<_, Stop>>()?;
        finds.into_iter().flatten().for_each(|(find, distance)| self.keep(find, distance));
        Ok(())
    }
}
