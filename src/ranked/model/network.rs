//! A small network over hashed features, trained to pick the right candidate of a group.
//!
//! A candidate's cost is a weighted sum of its dense values, plus one weight for each of its loose features, plus, for
//! each of its bags of features (one bag an edit), a hidden layer over the sum of their embeddings.

use super::unread::Unread;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

const HIDDEN: usize = 16;
pub(crate) const DENSE: usize = 3;
const WEIGHT_STEP: f32 = 1.0 / 64.0;
const LEARNING_RATE: f32 = 0.035;
/// The share of a bag's features that training hides at each step.
const DROPOUT: f64 = 0.45;

/// A stable hash of a template's number and its values. Stored models depend on it.
pub(crate) fn feature<const N: usize>(template: u32, values: [u32; N]) -> u32 {
    let mix = |hash: u64, value: u32| (hash.rotate_left(23) ^ u64::from(value)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (values.into_iter().fold(mix(1, template), mix) >> 32) as u32
}

#[derive(Clone, Default)]
pub(crate) struct Features {
    pub dense: [f32; DENSE],
    pub loose: Vec<u32>,
    pub bags: Vec<Vec<u32>>,
}

impl Features {
    /// Keeps the bags whose kind, given for each in `kinds`, is one of `learned`.
    pub fn keep_bags(&mut self, kinds: &[u32], learned: &[u32]) {
        let mut kinds = kinds.iter();
        self.bags.retain(|_| kinds.next().is_some_and(|kind| learned.contains(kind)));
    }
}

pub(crate) struct Example {
    pub features: Features,
    pub is_right: bool,
}

/// The candidates for one input.
pub(crate) struct Group {
    pub examples: Vec<Example>,
    pub weight: f32,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Network {
    dense: [f32; DENSE],
    output: [f32; HIDDEN],
    /// Both tables have a power of two of rows.
    weights: Vec<i8>,
    embeddings: Vec<[i8; HIDDEN]>,
}

fn row<T>(table: &[T], feature: u32) -> usize {
    feature as usize & (table.len() - 1)
}

impl Group {
    /// Drops the loose features that every example has. They cannot tell one from another, and most are like that.
    pub fn drop_shared(&mut self) {
        self.examples.iter_mut().for_each(|example| example.features.loose.sort_unstable());
        let mut shared = self.examples.first().map_or_else(Vec::new, |first| first.features.loose.clone());
        let has = |rest: &mut std::iter::Peekable<std::slice::Iter<'_, u32>>, id: &u32| {
            while rest.next_if(|&other| other < id).is_some() {}
            rest.next_if_eq(&id).is_some()
        };
        for example in &self.examples {
            let mut rest = example.features.loose.iter().peekable();
            shared.retain(|id| has(&mut rest, id));
        }
        for example in &mut self.examples {
            let mut rest = shared.iter().peekable();
            example.features.loose.retain(|id| !has(&mut rest, id));
            example.features.loose.shrink_to_fit();
        }
    }
}

impl Network {
    /// The network that gives the plain sum of the dense values.
    pub fn flat() -> Self {
        Self { dense: [1.0; DENSE], output: [0.0; HIDDEN], weights: vec![0], embeddings: vec![[0; HIDDEN]] }
    }

    /// As its `Deserialize`, and much quicker.
    pub(super) fn read(unread: &mut Unread<'_>) -> Option<Self> {
        Some(Self {
            dense: unread.value()?,
            output: unread.value()?,
            weights: unread.table()?.iter().map(|&[weight]| weight.cast_signed()).collect(),
            embeddings: unread.table()?.iter().map(|row| row.map(u8::cast_signed)).collect(),
        })
    }

    pub fn is_consistent(&self) -> bool {
        self.weights.len().is_power_of_two()
            && self.embeddings.len().is_power_of_two()
            && self.dense.iter().chain(&self.output).all(|weight| weight.abs() < 1e3)
    }

    pub fn linear(&self, features: &[u32]) -> f32 {
        features.iter().map(|&feature| i32::from(self.weights[row(&self.weights, feature)])).sum::<i32>() as f32
            * WEIGHT_STEP
    }

    pub fn cost(&self, features: &Features) -> f32 {
        let bags = features.bags.iter().map(|bag| {
            let mut hidden = [0i32; HIDDEN];
            for &feature in bag {
                let embedding = &self.embeddings[row(&self.embeddings, feature)];
                hidden.iter_mut().zip(embedding).for_each(|(sum, &value)| *sum += i32::from(value));
            }
            let layer: f32 = hidden.iter().zip(&self.output).map(|(&sum, weight)| sum.max(0) as f32 * weight).sum();
            layer * WEIGHT_STEP + self.linear(bag)
        });
        dot(&self.dense, &features.dense) + self.linear(&features.loose) + bags.sum::<f32>()
    }

    /// Minimises the cross-entropy of the right candidates by AdaGrad. `bits` sizes the tables of weights and embeddings.
    pub fn train(groups: &[&Group], bits: (u32, u32), epochs: usize, seed: u64) -> Self {
        let mut rng = Pcg64::seed_from_u64(seed);
        let mut learner = Learner {
            dense: [Weight::new(1.0); DENSE],
            output: std::array::from_fn(|unit| Weight::new(if unit % 2 == 0 { 0.5 } else { -0.5 })),
            weights: vec![Weight::new(0.0); 1 << bits.0],
            embeddings: vec![[Weight::new(0.0); HIDDEN]; 1 << bits.1],
        };
        // Rows that training never reaches stay zero, so they add no noise and compress away.
        for &feature in
            groups.iter().flat_map(|group| &group.examples).flat_map(|example| example.features.bags.iter().flatten())
        {
            let row = row(&learner.embeddings, feature);
            if learner.embeddings[row][0].value == 0.0 {
                learner.embeddings[row] = std::array::from_fn(|_| Weight::new(rng.random_range(-0.007..0.007)));
            }
        }
        let mut order: Vec<&Group> = groups.to_vec();
        for _ in 0..epochs {
            order.shuffle(&mut rng);
            order.iter().for_each(|group| learner.learn(group, rng.random()));
        }
        let pack = |weight: &Weight| (weight.value / WEIGHT_STEP).round() as i8;
        Self {
            dense: learner.dense.map(|weight| weight.value),
            output: learner.output.map(|weight| weight.value),
            weights: learner.weights.iter().map(pack).collect(),
            embeddings: learner.embeddings.iter().map(|embedding| embedding.each_ref().map(pack)).collect(),
        }
    }
}

fn dot(left: &[f32], right: &[f32]) -> f32 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

#[derive(Clone, Copy)]
struct Weight {
    value: f32,
    squares: f32,
}

impl Weight {
    fn new(value: f32) -> Self {
        Self { value, squares: 1.0 }
    }

    fn descend(&mut self, gradient: f32) {
        self.squares += gradient * gradient;
        self.value -= LEARNING_RATE * gradient / self.squares.sqrt();
    }
}

struct Learner {
    dense: [Weight; DENSE],
    output: [Weight; HIDDEN],
    weights: Vec<Weight>,
    embeddings: Vec<[Weight; HIDDEN]>,
}

impl Learner {
    /// One step on one group. `salt` picks the features to hide, the same ones in every candidate.
    fn learn(&mut self, group: &Group, salt: u32) {
        let shown = |bag: &[u32]| -> Vec<u32> {
            bag.iter().copied().filter(|&id| f64::from(feature(salt, [id])) >= DROPOUT * f64::from(u32::MAX)).collect()
        };
        let scale = 1.0 / (1.0 - DROPOUT as f32);
        let mut passes = Vec::with_capacity(group.examples.len());
        for Example { features, .. } in &group.examples {
            let linear = |ids: &[u32]| ids.iter().map(|&id| self.weights[row(&self.weights, id)].value).sum::<f32>();
            let mut cost = dot(&self.dense.map(|weight| weight.value), &features.dense) + linear(&features.loose);
            let bags = features.bags.iter().map(|bag| {
                let (bag, mut hidden) = (shown(bag), [0.0f32; HIDDEN]);
                for &id in &bag {
                    let embedding = &self.embeddings[row(&self.embeddings, id)];
                    hidden.iter_mut().zip(embedding).for_each(|(sum, weight)| *sum += scale * weight.value);
                }
                let hidden = hidden.map(|sum| sum.max(0.0));
                cost += scale * linear(&bag) + dot(&hidden, &self.output.map(|weight| weight.value));
                (bag, hidden)
            });
            let bags: Vec<_> = bags.collect();
            passes.push((cost, bags));
        }
        let least = passes.iter().map(|pass| pass.0).fold(f32::INFINITY, f32::min);
        let mass = |cost: f32| (least - cost).max(-60.0).exp();
        let all: f32 = passes.iter().map(|pass| mass(pass.0)).sum();
        let right: f32 =
            passes.iter().zip(&group.examples).filter(|pair| pair.1.is_right).map(|pair| mass(pair.0.0)).sum();
        let (mut dense, mut output) = ([0.0; DENSE], [0.0; HIDDEN]);
        // Candidates share most features, whose gradients cancel; they are summed before the step.
        let mut touched: FxHashMap<u32, (f32, [f32; HIDDEN])> = FxHashMap::default();
        for ((cost, bags), example) in passes.iter().zip(&group.examples) {
            let gradient =
                group.weight * (if example.is_right { mass(*cost) / right } else { 0.0 } - mass(*cost) / all);
            dense.iter_mut().zip(example.features.dense).for_each(|(sum, value)| *sum += gradient * value);
            if gradient.abs() < 1e-3 {
                continue;
            }
            example.features.loose.iter().for_each(|&id| touched.entry(id).or_default().0 += gradient);
            for (bag, hidden) in bags {
                output.iter_mut().zip(hidden).for_each(|(sum, value)| *sum += gradient * value);
                let back: [f32; HIDDEN] =
                    std::array::from_fn(
                        |unit| if hidden[unit] > 0.0 { gradient * self.output[unit].value } else { 0.0 },
                    );
                for &id in bag {
                    let sums = touched.entry(id).or_default();
                    sums.0 += gradient;
                    sums.1.iter_mut().zip(back).for_each(|(sum, part)| *sum += part);
                }
            }
        }
        self.dense.iter_mut().zip(dense).for_each(|(weight, gradient)| weight.descend(gradient));
        self.output.iter_mut().zip(output).for_each(|(weight, gradient)| weight.descend(gradient));
        for (id, (linear, embedding)) in touched {
            let rows = (row(&self.weights, id), row(&self.embeddings, id));
            self.weights[rows.0].descend(linear);
            if embedding != [0.0; HIDDEN] {
                self.embeddings[rows.1].iter_mut().zip(embedding).for_each(|(weight, step)| weight.descend(step));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn learns_to_overrule_the_dense_cost() {
        let candidate =
            |cost, id| Features { dense: [cost, 0.0, 0.0], loose: Vec::new(), bags: vec![vec![feature(1, [id])]] };
        let (right, wrong) = (candidate(1.0, 1), candidate(0.5, 2));
        let examples =
            [(right.clone(), true), (wrong.clone(), false)].map(|(features, is_right)| Example { features, is_right });
        assert!(Network::flat().cost(&right) > Network::flat().cost(&wrong));
        let network = Network::train(&[&Group { examples: examples.into(), weight: 1.0 }], (8, 8), 200, 0);
        assert!(network.cost(&right) < network.cost(&wrong));
    }
}
