//! From sketches to results: each token gets its likeliest texts, and each whole text is read again.

use super::plan::GapPlan;
use super::sketch::FillSketch;
use super::tuning::{FIRST_OF_SHAPE, REPEATED_SHAPE, SWALLOWING_MARGIN};
use super::words::{KnownWords, Wordings};
use super::writer::{FillWriter, SEPARATORS, Spelt};
use crate::base::budget::{Budget, Stop};
use crate::base::porous::{Fill, PorousText};
use crate::syntax::Syntax;
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Costs are compared in steps of one over this.
const STEPS_PER_NAT: f32 = 1_000.0;
/// A sketch is given up once so many of its texts are misread, or so many are refused by the caller or known already.
const MOST_MISREAD: usize = 2;
const MOST_REFUSED: usize = 40;
/// All are given up after so many texts that are no result.
const MOST_FAILURES: usize = 5_000;
/// Two tokens at most this far apart never get the same name unasked.
const NEAR_TOKENS: usize = 8;

/// What becomes of a text when it is read again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rereading {
    Accepted,
    /// The grammar stops at this gap or in the piece after it.
    Misread(usize),
    /// The grammar takes it, and the caller does not.
    Refused,
}

/// A sketch, with the ways to write each of its tokens that has any.
struct Worded<'s> {
    sketch: &'s FillSketch,
    slots: Vec<(usize, Wordings)>,
    /// The texts of it that are yet to be misread, and refused.
    patience: [usize; 2],
}

pub(super) struct Assembly<'a> {
    pub syntax: &'a Syntax,
    pub porous: &'a PorousText<'a>,
    pub plans: &'a [GapPlan],
    /// `None` where any valid text will do.
    pub words: Option<KnownWords<'a>>,
    pub writer: FillWriter<'a>,
    /// The tokens at the start of each sketch that are there only as neighbours.
    pub settled: usize,
    pub budget: &'a Budget,
}

/// The results so far, each with its cost.
#[derive(Default)]
pub(super) struct Assembled {
    pub results: Vec<(f32, Vec<Fill>)>,
    /// Whether the best of them has a gap begin a string or comment around typed text.
    pub swallows: bool,
    /// Why the last text that is no result is none.
    pub last_failure: Option<Rereading>,
    /// Results that differ only in their white space are one.
    seen: FxHashSet<(usize, Vec<String>)>,
}

impl Assembly<'_> {
    fn worded<'s>(&mut self, sketch: &'s FillSketch, most: usize) -> (f32, Worded<'s>) {
        let (mut cost, mut slots) = (sketch.cost, Vec::new());
        for (index, token) in sketch.tokens.iter().enumerate() {
            let Some(words) = &mut self.words else { break };
            if token.parts.is_empty() && !(self.syntax.is_word_kind(token.kind) && words.touches_gap(token)) {
                continue;
            }
            let wordings = words.wordings(&sketch.tokens, index, most);
            let share = if token.is_written(self.porous) { FIRST_OF_SHAPE } else { 1.0 };
            cost += wordings.all.first().map_or(f32::INFINITY, |best| share * best.cost) - wordings.saving;
            slots.push((index, wordings));
        }
        (cost, Worded { sketch, slots, patience: [MOST_MISREAD, MOST_REFUSED] })
    }

    /// The text of each slot under these picks. A slot takes a later one where its own is that of a name nearby.
    fn spelt(&self, worded: &Worded<'_>, picks: &[usize]) -> Vec<(usize, Spelt)> {
        let tokens = &worded.sketch.tokens;
        let is_name =
            |index: usize| tokens[index].is_written(self.porous) && self.syntax.is_word_kind(tokens[index].kind);
        let binds = worded.slots.iter().any(|(index, wordings)| is_name(*index) && wordings.binds);
        // The slots of one gap, in order.
        let in_gap = |gap: usize| {
            worded
                .slots
                .iter()
                .map(|slot| slot.0)
                .filter(move |&index| tokens[index].first_gap == gap && !tokens[index].parts.is_empty())
        };
        let mut all: Vec<(usize, Spelt)> = Vec::new();
        for (&(index, ref wordings), &pick) in worded.slots.iter().zip(picks) {
            let gap = tokens[index].first_gap;
            let twin = self
                .plans
                .get(gap)
                .and_then(|plan| in_gap(*plan.same_as.first()?).nth(in_gap(gap).position(|own| own == index)?));
            let same = all.iter().find(|(other, _)| Some(*other) == twin && tokens[*other].kind == tokens[index].kind);
            let names = || all.iter().filter(|(other, _)| is_name(*other) && is_name(index));
            let is_free = |own: &&Spelt| {
                own.is_invented
                    || !names().any(|(other, spelt)| index - other <= NEAR_TOKENS && spelt.parts == own.parts)
            };
            let free = wordings.all[pick..].iter().map(|wording| &wording.spelt).find(is_free);
            let mut own = same.map(|(_, same)| same).or(free).unwrap_or(&wordings.all[pick].spelt).clone();
            let number = names().filter(|(_, spelt)| spelt.is_invented).count() + 1;
            if same.is_none() && own.is_invented && binds && number > 1 {
                own.parts = vec![format!("{}{number}", own.parts[0]).into()];
            }
            all.push((index, own));
        }
        all
    }

    /// The fills for `worded` with these texts, or why there are none.
    fn written(
        &self,
        worded: &Worded<'_>,
        spelt: &[(usize, Spelt)],
        reread: &mut dyn FnMut(&[Fill]) -> Rereading,
    ) -> Result<Vec<Fill>, Rereading> {
        let (mut failure, mut last) = (None, None);
        for least in SEPARATORS {
            let Some(fills) = self.writer.write(&worded.sketch.tokens, self.settled, spelt, least) else { break };
            if last.as_ref() == Some(&fills) {
                continue;
            }
            match reread(&fills) {
                Rereading::Accepted => return Ok(fills),
                Rereading::Refused => return Err(Rereading::Refused),
                misread => failure = failure.or(Some(misread)),
            }
            last = Some(fills);
        }
        Err(failure.unwrap_or(Rereading::Misread(0)))
    }

    /// Adds to `found` the best `wanted` results of `sketches`.
    pub fn assemble(
        &mut self,
        sketches: &[FillSketch],
        wanted: usize,
        reread: &mut dyn FnMut(&[Fill]) -> Rereading,
        found: &mut Assembled,
    ) -> Result<(), Stop> {
        let steps = |cost: f32| (cost * STEPS_PER_NAT) as i64;
        // Each entry has the pick of each slot, and the first slot whose pick may still change.
        let mut agenda = BinaryHeap::new();
        let mut all = Vec::new();
        for sketch in sketches {
            self.budget.check()?;
            let (cost, worded) = self.worded(sketch, wanted.saturating_add(MOST_REFUSED));
            agenda.extend(cost.is_finite().then(|| Reverse((steps(cost), all.len(), vec![0; worded.slots.len()], 0))));
            all.push(worded);
        }
        let (mut count, mut failures) = (0, 0);
        while let Some(Reverse((cost, place, picks, first_free))) =
            agenda.pop().filter(|_| count < wanted && failures < MOST_FAILURES)
        {
            self.budget.check()?;
            let worded = &mut all[place];
            let is_outdone =
                found.results.first().is_some_and(|best| !found.swallows && steps(best.0 + SWALLOWING_MARGIN) < cost);
            if worded.patience.contains(&0) || (worded.sketch.swallows && is_outdone) {
                continue;
            }
            for (slot, (_, wordings)) in worded.slots.iter().enumerate().skip(first_free) {
                let Some([old, new]) = wordings.all.get(picks[slot]..picks[slot] + 2) else { continue };
                let again = if picks.iter().all(|&pick| pick == 0) { REPEATED_SHAPE } else { 0.0 };
                let mut picks = picks.clone();
                picks[slot] += 1;
                agenda.push(Reverse((cost + steps(new.cost - old.cost + again), place, picks, slot)));
            }
            match self.written(worded, &self.spelt(worded, &picks), reread) {
                Ok(fills) => {
                    let is_new = found.add(cost as f32 / STEPS_PER_NAT, fills, worded.sketch);
                    count += usize::from(is_new);
                    worded.patience[1] -= usize::from(!is_new);
                }
                Err(failure) => {
                    worded.patience[usize::from(failure == Rereading::Refused)] -= 1;
                    found.last_failure = Some(failure);
                    failures += 1;
                }
            }
        }
        Ok(())
    }
}

impl Assembled {
    /// Says whether the result is new.
    fn add(&mut self, cost: f32, fills: Vec<Fill>, sketch: &FillSketch) -> bool {
        let bare = fills.iter().map(|fill| fill.text.split_whitespace().collect()).collect();
        if self.results.iter().any(|known| known.1 == fills) || !self.seen.insert((sketch.tokens.len(), bare)) {
            return false;
        }
        let place = self.results.partition_point(|known| known.0 <= cost);
        self.swallows = if place == 0 { sketch.swallows } else { self.swallows };
        self.results.insert(place, (cost, fills));
        true
    }
}
