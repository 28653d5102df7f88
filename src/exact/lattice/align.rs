//! The cheapest way to turn the input into a given word.

use super::{Ball, FAR};
use crate::grammar::Terminal;
use crate::patch::AlignStep;

impl Ball {
    /// The cost and the steps of a cheapest alignment with `word`, unless it needs more than `radius` edits.
    pub fn align(&self, word: &[Terminal], radius: u32) -> Option<(u32, Vec<AlignStep>)> {
        let read = |slot: usize, token: Terminal| match self.slots[slot].token() {
            Some(given) if given == token => AlignStep::Keep,
            _ if self.slots[slot].is_hole() => AlignStep::Fill(token),
            _ => AlignStep::Replace(token),
        };
        // Matching the common ends is never worse, provided that all edits cost the same.
        let shorter =
            if self.is_plain || (self.optionals == 0 && radius == 0) { word.len().min(self.len()) } else { 0 };
        let head = (0..shorter).take_while(|&at| self.fits(at, word[at])).count();
        let tail = (1..=shorter - head).take_while(|&at| self.fits(self.len() - at, word[word.len() - at])).count();
        let (slots, middle) = (self.len() - head - tail, &word[head..word.len() - tail]);

        // Row `p` holds the costs for `p` tokens against `p - below..=p + above` slots.
        let (below, above) = (radius as usize, radius as usize + self.optionals);
        if slots + below < middle.len() || slots > middle.len() + above {
            return None;
        }
        let width = below + above + 1;
        let mut costs = vec![FAR; (middle.len() + 1) * width];
        let index = |p: usize, i: usize| (i + below >= p && i <= p + above).then(|| p * width + i + below - p);
        let arrivals = |costs: &[u32], p: usize, i: usize| {
            let cost = |p: usize, i: usize| index(p, i).map_or(FAR, |index| costs[index]);
            [
                if i > 0 { cost(p, i - 1) + self.slots[head + i - 1].deletion() } else { FAR },
                if p > 0 && i > 0 { cost(p - 1, i - 1) + self.reading(head + i - 1, middle[p - 1]) } else { FAR },
                if p > 0 { cost(p - 1, i) + self.insertion(middle[p - 1]) } else { FAR },
            ]
        };
        costs[below] = 0;
        for p in 0..=middle.len() {
            for i in p.saturating_sub(below).max(usize::from(p == 0))..=slots.min(p + above) {
                costs[p * width + i + below - p] = arrivals(&costs, p, i).into_iter().fold(FAR, u32::min);
            }
        }
        let (mut p, mut i) = (middle.len(), slots);
        let distance = Some(costs[index(p, i)?]).filter(|&distance| distance <= radius)?;

        let mut steps = Vec::with_capacity(self.len() + radius as usize);
        steps.extend((0..head).map(|at| read(at, word[at])));
        while p + i > 0 {
            let ([deleting, reading, _], cost) = (arrivals(&costs, p, i), costs[index(p, i)?]);
            let step;
            (step, p, i) = match cost {
                _ if cost == deleting => (AlignStep::Delete, p, i - 1),
                _ if cost == reading => (read(head + i - 1, middle[p - 1]), p - 1, i - 1),
                _ => (AlignStep::Insert(middle[p - 1]), p - 1, i),
            };
            steps.push(step);
        }
        steps[head..].reverse();
        steps.extend((1..=tail).rev().map(|at| read(self.len() - at, word[word.len() - at])));
        Some((distance, steps))
    }
}

/// Whether two words are within `radius` edits of each other.
pub(crate) fn levenshtein(a: &[Terminal], b: &[Terminal], radius: u32) -> bool {
    // The furthest point of `a` reached on each diagonal with the edits so far (Ukkonen).
    let (radius, goal) = (radius as isize, b.len() as isize - a.len() as isize);
    if goal.abs() > radius {
        return false;
    }
    let mut furthest = [isize::MIN / 2; 2 * crate::limits::RADIUS as usize + 3];
    let middle = radius + 1;
    furthest[middle as usize] = -1;
    for edits in 0..=radius {
        let mut left = isize::MIN / 2;
        for diagonal in -edits..=edits {
            let at = (middle + diagonal) as usize;
            let mut reach = left.max(furthest[at] + 1).max(furthest[at + 1] + 1);
            reach = reach.min(a.len() as isize).min(b.len() as isize - diagonal);
            left = furthest[at];
            if reach >= 0 && reach + diagonal >= 0 {
                let rest = a[reach as usize..].iter().zip(&b[(reach + diagonal) as usize..]);
                furthest[at] = reach + rest.take_while(|(x, y)| x == y).count() as isize;
            }
        }
        if furthest[(middle + goal) as usize] == a.len() as isize {
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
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
