//! The cheapest way to turn the input into a given word.

use super::Ball;
use crate::grammar::Terminal;
use crate::patch::{AlignStep, EditCosts, EditTable, common_ends};

/// The slots of a ball from `first` on, against a word.
struct BallEdits<'a> {
    ball: &'a Ball,
    first: usize,
    word: &'a [Terminal],
}

impl EditCosts for BallEdits<'_> {
    fn reading(&self, slot: usize, token: usize) -> u32 {
        self.ball.reading(self.first + slot, self.word[token])
    }

    fn deletion(&self, slot: usize) -> u32 {
        self.ball.slots[self.first + slot].deletion()
    }

    fn insertion(&self, token: usize) -> u32 {
        self.ball.insertion(self.word[token])
    }
}

impl Ball {
    /// The cost and the steps of a cheapest alignment with `word`, unless it needs more than `radius` edits.
    pub fn align(&self, word: &[Terminal], radius: u32) -> Option<(u32, Vec<AlignStep>)> {
        let read = |slot: usize, token: Terminal| match self.slots[slot].token() {
            Some(given) if given == token => AlignStep::Keep,
            _ if self.slots[slot].is_hole() => AlignStep::Fill(token),
            _ => AlignStep::Replace(token),
        };
        // Matching the common ends is never worse, provided that all edits cost the same.
        let (head, tail) = if self.is_plain || (self.optionals == 0 && radius == 0) {
            common_ends(self.len(), word.len(), |slot, token| self.fits(slot, word[token]))
        } else {
            (0, 0)
        };
        let middle = &word[head..word.len() - tail];
        let costs = BallEdits { ball: self, first: head, word: middle };
        let table = EditTable::new(costs, self.len() - head - tail, middle.len(), radius, self.optionals)?;

        let mut steps = Vec::with_capacity(self.len() + radius as usize);
        steps.extend((0..head).map(|at| read(at, word[at])));
        table.trace_back(|slot, token| {
            steps.push(match (slot, token) {
                (Some(slot), Some(token)) => read(head + slot, middle[token]),
                (None, Some(token)) => AlignStep::Insert(middle[token]),
                (_, None) => AlignStep::Delete,
            });
        });
        steps[head..].reverse();
        steps.extend((1..=tail).rev().map(|at| read(self.len() - at, word[word.len() - at])));
        Some((table.distance(), steps))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::patch::levenshtein;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn both_distances_agree_with_the_textbook(a in "[abc]{0,7}", b in "[abc]{0,7}", radius in 0..6u32) {
            let word = |text: &str| text.bytes().map(|byte| Terminal(byte.into())).collect::<Vec<_>>();
            let distance = strsim::levenshtein(&a, &b) as u32;
            prop_assert_eq!(levenshtein(&word(&a), &word(&b), radius), distance <= radius);
            let ball = Ball::new(Ball::of_word(&word(&a)).slots, 256);
            let found = ball.align(&word(&b), radius).map(|(cost, _)| cost);
            prop_assert_eq!(found, (distance <= radius).then_some(distance));
        }
    }
}
