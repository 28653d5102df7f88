//! The reader's slips as errors. The grammar words them, so that they read as those of the search do.

use super::compose::written;
use super::reader::{MendedSlip, joint_chance};
use crate::base::budget::Budget;
use crate::patch::Draft;
use crate::patch::diagnostic::{blame_openers, describe};
use crate::syntax::recognise::{Machine, POLLED_TOKENS, State};
use crate::{Edit, Fix, SyntaxError};

/// Later errors have only the reader's own few words.
const DESCRIBED_ERRORS: usize = 100;

/// The edits of sorted `slips`. Those that meet at an insertion become one, so that their order is plain.
pub(super) fn merged_edits(slips: &[MendedSlip]) -> Vec<Edit> {
    let mut edits: Vec<Edit> = Vec::with_capacity(slips.len());
    for MendedSlip { edit, .. } in slips {
        match edits.last_mut() {
            Some(last) if last.start == edit.start && last.conversion == edit.conversion => {
                last.text += &edit.text;
                last.end = edit.end;
                last.placeholder |= edit.placeholder;
                last.lossy |= edit.lossy;
            }
            _ => edits.push(edit.clone()),
        }
    }
    edits
}

/// The grammar's reading of the text that the slips leave.
struct MendedTrail<'a, 'm> {
    machine: &'a mut Machine<'m>,
    mended: &'a str,
    budget: &'a Budget,
    /// The place and the state that it has reached, unless it has met an error that is still there.
    reached: Option<(usize, State)>,
}

impl MendedTrail<'_, '_> {
    /// Reads the tokens that end by `end`.
    fn advance(&mut self, end: usize) -> Option<(usize, State)> {
        let (at, state) = self.reached?;
        let mut count = 0usize;
        let mut reached = (at, state);
        let mut is_late = false;
        let (_, _, refused) = self.machine.run(self.mended, at, state, |token, state| {
            count += 1;
            is_late = count.is_multiple_of(POLLED_TOKENS) && self.budget.is_spent();
            reached = if token.end <= end { (token.end, state) } else { reached };
            token.end <= end && !is_late
        });
        self.reached = (!is_late && refused.is_none_or(|token| token.start >= end)).then_some(reached);
        self.reached
    }
}

/// The errors of `text` that its sorted `slips` are, without their lines. The flag says whether `mended`, which is
/// what they leave, is valid.
pub(super) fn errors(
    machine: &mut Machine<'_>,
    text: &str,
    mended: &str,
    slips: &[MendedSlip],
    budget: &Budget,
) -> (Vec<SyntaxError>, bool) {
    let places = written(slips.iter().map(|slip| &slip.edit));
    let mut trail = MendedTrail { machine, mended, budget, reached: Some((0, State::START)) };
    let mut draft = Draft::new(text);
    let mut errors = Vec::new();
    let mut first = 0;
    while let Some(slip) = slips.get(first) {
        let reached = if errors.len() < DESCRIBED_ERRORS { trail.advance(places[first].start) } else { None };
        let described = reached.and_then(|(at, state)| {
            let settled = first.checked_sub(1).map_or(0, |last| slips[last].edit.end);
            let from = slip.edit.start.saturating_sub(places[first].start - at).max(settled);
            let horizon = slips.get(first + 1).map_or(usize::MAX, |next| next.edit.end);
            let (at, state, refused) = trail.machine.run(text, from, state, |token, _| token.start < horizon);
            refused.map(|token| (token.start, describe(trail.machine, &draft, at, state, token)))
        });
        // The slips before the token that is refused are one error, and so are those that close a text.
        let is_same_error = |pair: &&[MendedSlip]| {
            let is_ending = pair[1].blunder.ends_text() && !text[pair[0].edit.end..pair[1].edit.start].contains('\n');
            described.as_ref().is_some_and(|(shown, _)| pair[1].edit.start <= *shown)
                || (is_ending && pair[0].blunder.ends_text())
        };
        let own = &slips[first..=first + slips[first..].windows(2).take_while(is_same_error).count()];
        let plain = || SyntaxError::new(slip.edit.start..slip.edit.end, slip.blunder.message().into(), Vec::new());
        let fix = Fix::new(own.len() as u32, merged_edits(own)).with_chance(joint_chance(own));
        errors.push(SyntaxError { fixes: vec![fix], ..described.map_or_else(plain, |(_, error)| error) });
        first += own.len();
    }
    let is_valid = trail.advance(usize::MAX).is_some();
    let may_blame = |slip: &MendedSlip| slip.blunder.may_be_due_to_opener();
    if is_valid && slips.iter().any(may_blame) {
        let placed: Option<Vec<_>> = merged_edits(slips).iter().map(|edit| draft.locate(edit)).collect();
        draft.apply(&placed.unwrap_or_default());
        errors.sort_by_key(|error| error.start);
        blame_openers(machine, text, &draft, &mut errors, budget);
    }
    (errors, is_valid)
}
