//! Trains the reranker, and calibrates its confidence on lessons that a second reranker has never seen.

use super::examples::{Lesson, usual_edit_cost};
use crate::ranked::candidates::shares;
use crate::ranked::model::{Calibration, CaseAside, Example, Features, Group, Network};

/// The sizes, as powers of two, of the tables of weights and of embeddings.
const RERANKER_BITS: (u32, u32) = (18, 15);
const TROUBLE_BITS: (u32, u32) = (14, 0);
const EPOCHS: usize = 8;
const TROUBLE_EPOCHS: usize = 6;
/// One text in this many is set aside for the calibration.
const ASIDE: usize = 4;
/// Made-up slips are easier than real ones, so they are left out of the calibration once this many real ones are aside.
/// Those that the layout shows stay in, and weigh as real ones: real pairs have too few of them.
const ENOUGH_REAL: usize = 100;
/// With fewer cases than this aside, the model stays uncalibrated.
const FEWEST_TRIALS: usize = 30;

pub(super) struct Reranker {
    pub network: Network,
    pub other_edit_cost: f32,
}

impl Reranker {
    pub fn train<'a>(lessons: impl Iterator<Item = &'a Lesson>, seed: u64) -> Self {
        let groups: Vec<&Group> =
            lessons.filter(|lesson| lesson.has_right_example()).map(|lesson| &lesson.group).collect();
        let network = Network::train(&groups, RERANKER_BITS, EPOCHS, seed);
        Self { other_edit_cost: usual_edit_cost(&groups, &network), network }
    }

    fn try_on(&self, lesson: &Lesson, trouble: &Network) -> Option<CaseAside> {
        let costed = lesson.group.examples.iter().zip(&lesson.remarks).map(|(example, remark)| {
            let unlearned = remark.kinds.len() - example.features.bags.len();
            (
                self.network.cost(&example.features) + self.other_edit_cost * unlearned as f32 + remark.facts.penalty,
                remark,
            )
        });
        let mut ranked: Vec<_> = costed.collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let share = *shares(&ranked.iter().map(|&(cost, remark)| (cost, remark.facts)).collect::<Vec<_>>()).first()?;
        Some(CaseAside {
            favourite: ranked[0].1.facts.favourite(share, trouble, &lesson.trouble),
            is_first: ranked[0].1.has_right_shape,
            is_listed: lesson.has_right_example(),
            weight: calibration_weight(lesson),
        })
    }
}

fn calibration_weight(lesson: &Lesson) -> f32 {
    if lesson.is_evident { lesson.group.weight.max(1.0) } else { lesson.group.weight }
}

/// Learns from the signs of trouble whether any candidate is right, as a choice between those signs and none.
fn learn_trouble<'a>(lessons: impl Iterator<Item = &'a Lesson>, seed: u64) -> Network {
    let group = |lesson: &Lesson| {
        let is_right = lesson.has_right_example();
        let some = Example { features: Features { loose: lesson.trouble.clone(), ..Features::default() }, is_right };
        let none = Example { features: Features::default(), is_right: !is_right };
        Group { examples: vec![some, none], weight: calibration_weight(lesson) }
    };
    let groups: Vec<Group> = lessons.map(group).collect();
    Network::train(&groups.iter().collect::<Vec<_>>(), TROUBLE_BITS, TROUBLE_EPOCHS, seed)
}

pub(super) fn calibrate(lessons: &[Lesson], seed: u64) -> Calibration {
    let is_aside = |lesson: &&Lesson| lesson.text.is_multiple_of(ASIDE);
    let has_enough_real = lessons.iter().filter(is_aside).filter(|lesson| lesson.is_real).count() >= ENOUGH_REAL;
    let counted = || lessons.iter().filter(|lesson| lesson.is_real || lesson.is_evident || !has_enough_real);
    if counted().filter(is_aside).count() < FEWEST_TRIALS || lessons.iter().all(|lesson| is_aside(&lesson)) {
        return Calibration::cautious();
    }
    let reranker = Reranker::train(lessons.iter().filter(|lesson| !is_aside(lesson)), seed);
    let trouble = learn_trouble(counted().filter(|lesson| !is_aside(lesson)), seed);
    let trials: Vec<CaseAside> =
        counted().filter(is_aside).filter_map(|lesson| reranker.try_on(lesson, &trouble)).collect();
    let first = trials.iter().filter(|trial| trial.is_first).count();
    let listed = trials.iter().filter(|trial| trial.is_listed).count();
    log::info!("of {} cases set aside, {first} have the fix first and {listed} among the candidates", trials.len());
    Calibration::fit(&trials, learn_trouble(counted(), seed))
}
