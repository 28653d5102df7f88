//! Edit scripts, and their numbering.
//!
//! Many scripts spell one string. Only the one that the aligner would find counts, so each string comes exactly once
//! without a record of those seen; the papers' sampler promises "approximately once".

use crate::exact::lattice::{Ball, Fits};
use crate::exact::problem::Word;
use crate::grammar::Terminal;
use crate::patch::AlignStep;

/// At an even `place`, an insertion before slot `place / 2`. At an odd one, a replacement of that slot, or without a
/// token its deletion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Change {
    pub place: usize,
    pub token: Option<Terminal>,
}

#[derive(Clone, Debug)]
pub(super) struct Script {
    /// In order of place.
    pub changes: Vec<Change>,
    /// What each hole takes.
    pub fills: Vec<Option<Terminal>>,
}

fn fill(ball: &Ball, slot: usize, choice: usize) -> Option<Terminal> {
    match &ball.slots[slot].fits {
        Fits::Among(tokens) => tokens.get(choice).copied(),
        _ => Some(Terminal(choice as u32)).filter(|&token| ball.offers(token)),
    }
}

impl Script {
    /// The script's word and steps, unless it contradicts itself or the input's locks.
    pub fn apply(&self, ball: &Ball) -> Option<(Word, Vec<AlignStep>)> {
        let (mut changes, mut fills) = (self.changes.iter().peekable(), self.fills.iter());
        let mut steps = Vec::with_capacity(ball.len() + self.changes.len());
        let mut word = Vec::with_capacity(steps.capacity());
        for at in 0..=ball.len() {
            while let Some(change) = changes.next_if(|change| change.place == 2 * at) {
                steps.push(AlignStep::Insert(change.token?));
                word.extend(change.token);
            }
            let Some(slot) = ball.slots.get(at) else { break };
            let filling = if slot.is_hole() { *fills.next()? } else { None };
            let (step, token) = match changes.next_if(|change| change.place == 2 * at + 1).map(|change| change.token) {
                Some(Some(token)) if slot.is_replaceable() => (AlignStep::Replace(token), Some(token)),
                // A deleted hole counts under its first filling alone.
                Some(None) if slot.deletion() == 1 && (!slot.is_hole() || filling == fill(ball, at, 0)) => {
                    (AlignStep::Delete, None)
                }
                Some(_) => return None,
                None if slot.optional && filling.is_none() => (AlignStep::Delete, None),
                None if slot.is_hole() => (AlignStep::Fill(filling?), filling),
                None => (AlignStep::Keep, Some(slot.token()?)),
            };
            steps.push(step);
            word.extend(token);
        }
        changes.next().is_none().then_some((word, steps))
    }
}

/// The scripts of one number of changes.
pub(super) struct Scripts {
    /// For each number of changes and of places: the multisets of so many among so many.
    multisets: Vec<Vec<u128>>,
    /// The slot of each hole, and its number of choices.
    holes: Vec<(usize, u128)>,
    pub size: u128,
}

impl Scripts {
    /// None if there are more than a `u128` can number.
    pub fn new(ball: &Ball, changes: u32) -> Option<Self> {
        let places = 2 * ball.len() + 1;
        let mut multisets = vec![vec![1u128; places + 1]];
        for count in 0..changes as usize {
            let mut row = vec![0u128];
            for place in 1..=places {
                row.push(row[place - 1].checked_add(multisets[count][place])?);
            }
            multisets.push(row);
        }
        let choices = |(at, slot): (usize, &crate::exact::lattice::Slot)| match &slot.fits {
            Fits::Any => Some((at, (u128::from(ball.alphabet) + u128::from(slot.optional)).max(1))),
            Fits::Among(tokens) => Some((at, (tokens.len() as u128 + u128::from(slot.optional)).max(1))),
            _ => None,
        };
        let holes: Vec<_> = ball.slots.iter().enumerate().filter_map(choices).collect();
        let size =
            multisets[changes as usize][places].checked_mul((u128::from(ball.alphabet) + 1).checked_pow(changes)?)?;
        let size = holes.iter().try_fold(size, |size, hole| size.checked_mul(hole.1))?;
        Some(Self { multisets, holes, size })
    }

    pub fn get(&self, ball: &Ball, mut index: u128) -> Script {
        let mut digit = |base: u128| {
            let digit = index % base;
            index /= base;
            digit as usize
        };
        let fills = self.holes.iter().map(|&(slot, choices)| fill(ball, slot, digit(choices))).collect();
        let mut token =
            || Some(Terminal(digit(u128::from(ball.alphabet) + 1) as u32)).filter(|&token| ball.offers(token));
        let mut changes: Vec<_> = self.multisets[1..].iter().map(|_| Change { place: 0, token: token() }).collect();
        // The combinatorial number system, from the last place to the first.
        for (change, row) in changes.iter_mut().zip(&self.multisets[1..]).rev() {
            change.place = row.partition_point(|&count| count <= index) - 1;
            index -= row[change.place];
        }
        Script { changes, fills }
    }
}
