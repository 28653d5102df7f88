//! Membership, and for a string outside the language the first token that no sentence has in its place.

use super::{Chart, Tables};
use crate::base::budget::{Budget, Stop};
use crate::exact::lattice::{Ball, Fits, Gapped, Slot};
use crate::grammar::Terminal;

pub(crate) enum Verdict {
    Valid,
    Invalid {
        /// The slot at which the error shows; the number of slots for the end of the input.
        at: usize,
        expected: Vec<Terminal>,
        /// Whether the input could have ended there.
        may_end: bool,
    },
}

impl Chart<'_> {
    /// Whether the first `length` tokens of the chart's string, which has no holes, are a sentence.
    pub fn accepts(&self, length: usize) -> bool {
        let form = self.tables.form;
        if length == 0 { form.accepts_empty } else { form.root.holds(&|symbol| self.has(symbol, 0, length, 0)) }
    }
}

impl Tables<'_> {
    pub fn accepts(self, word: &[Terminal], budget: &Budget) -> Result<bool, Stop> {
        Ok(Chart::new(self, &Ball::of_word(word), budget)?.accepts(word.len()))
    }
}

/// Judges a string without holes. With conjunction or complement the place is the first that some conjunct alone
/// rules out, so it may be later than the true one.
pub(crate) fn recognize(tables: Tables<'_>, mut slots: Vec<Slot>, budget: &Budget) -> Result<Verdict, Stop> {
    let (length, is_known) = (slots.len(), slots.iter().all(|slot| slot.token().is_some()));
    // One more state leaves room to try tokens after the last.
    slots.push(Slot::new(Fits::Nothing));
    let mut chart = Chart::new(tables, &Gapped { slots: &slots, gap: usize::MAX }, budget)?;
    if is_known && chart.accepts(length) {
        return Ok(Verdict::Valid);
    }
    // Starting a sentence is monotone in the length of a prefix.
    let (mut at, mut dead) = (0, length + 1);
    while at + 1 < dead {
        budget.check()?;
        let gap = at.midpoint(dead);
        *(if chart.probe(&Gapped { slots: &slots, gap }, gap) { &mut at } else { &mut dead }) = gap;
    }
    let mut expected = Vec::new();
    for token in (0..tables.alphabet.size).map(Terminal) {
        budget.check()?;
        slots[at].fits = Fits::Token(token);
        if chart.probe(&Gapped { slots: &slots, gap: at + 1 }, at + 1) {
            expected.push(token);
        }
    }
    Ok(Verdict::Invalid { at, expected, may_end: chart.accepts(at) })
}
