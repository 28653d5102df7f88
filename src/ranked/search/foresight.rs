//! Runs the parser ahead without edits, to learn where a hypothesis would fail. Runs that meet share their result.

use super::ledger::Ledger;
use super::quotes::oddness;
use crate::ranked::model::Code;
use crate::ranked::scorer::Scorer;
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::{BEGIN, END, Token};
use crate::syntax::recognise::{Machine, State};
use crate::syntax::{Gap, gap};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The next token from some place, as the ranking sees it.
#[derive(Clone, Copy)]
pub(super) struct NextToken {
    pub token: Token,
    pub code: Code,
    /// The gap before it.
    pub gap: Gap,
    /// The ledger's charge for the tokens that this one and its gap swallow, and that for a string that looks like code.
    pub swallows: f32,
}

/// Where a run without edits fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fate {
    /// The start of the token that is refused; `usize::MAX` when none is, as far as the horizon.
    pub failure: usize,
    /// The brackets open there.
    pub brackets: u32,
}

impl Fate {
    const SURVIVES: Self = Self { failure: usize::MAX, brackets: 0 };

    pub fn is_doomed(self) -> bool {
        self != Self::SURVIVES
    }

    /// A guess at the edits that a hypothesis with this fate still needs. `reference` is the fate of the cheapest
    /// hypothesis at its place, and `next` the start of its next token.
    pub fn edits_to_come(self, reference: Self, next: usize) -> f32 {
        if !self.is_doomed() {
            return 0.0;
        }
        if self.failure == reference.failure {
            // Of two that fail at one token, the one with fewer open brackets has less left to mend.
            let more_brackets = self.brackets as f32 - reference.brackets as f32;
            let counted = more_brackets.clamp(-TUNING.counted_brackets, TUNING.counted_brackets);
            return TUNING.edits_if_behind + TUNING.edits_per_bracket * counted;
        }
        // Where the cheapest needs no edit, one that gets past its next token may be half of a repair of two edits.
        let is_ahead = if reference.is_doomed() { self.failure > reference.failure } else { self.failure > next };
        if is_ahead { TUNING.edits_if_ahead } else { TUNING.edits_if_behind }
    }
}

/// All that the next token depends on.
#[derive(PartialEq, Eq, Hash)]
struct ScanPoint {
    at: usize,
    mode: Option<u8>,
    is_first: bool,
}

pub(super) struct Foresight<'a> {
    text: &'a str,
    scorer: &'a Scorer,
    horizon: usize,
    pub ledger: Ledger,
    tokens: FxHashMap<ScanPoint, NextToken>,
    fates: FxHashMap<(usize, State), Fate>,
    /// The places of the current run, which will all get its fate.
    visited: Vec<(usize, State)>,
}

impl<'a> Foresight<'a> {
    pub fn new(text: &'a str, scorer: &'a Scorer, horizon: usize, ledger: Ledger) -> Self {
        Self {
            text,
            scorer,
            horizon,
            ledger,
            tokens: FxHashMap::with_capacity_and_hasher(TUNING.tail_tokens, FxBuildHasher),
            fates: FxHashMap::with_capacity_and_hasher(TUNING.horizon_tokens, FxBuildHasher),
            visited: Vec::new(),
        }
    }

    pub fn see(&mut self, machine: &Machine<'_>, at: usize, state: State) -> NextToken {
        let point = ScanPoint { at, mode: machine.nests.mode(state.nest), is_first: state.last == BEGIN };
        *self.tokens.entry(point).or_insert_with(|| {
            let token = machine.scan(self.text, at, state);
            let code = self.scorer.code(machine.syntax.symbol(self.text, token));
            // The token pays for itself when it is kept, so the ledger's own first token there is spared.
            let spared = usize::from(self.ledger.starts_token(token.start));
            let mut swallows = self.ledger.charge(at..token.end, spared);
            if machine.syntax.is_string(token.kind) {
                swallows += oddness(token.text(self.text));
            }
            let gap = if token.kind == END { Gap::None } else { gap(self.text, at, token.start) };
            NextToken { token, code, gap, swallows }
        })
    }

    pub fn fate(&mut self, machine: &mut Machine<'_>, mut at: usize, mut state: State) -> Fate {
        let mut steps = 0;
        let fate = loop {
            if let Some(&known) = self.fates.get(&(at, state)) {
                break known;
            }
            // Far from its start, a run leaves only a few marks for later runs to meet.
            let is_near = steps < TUNING.marked_steps;
            if is_near || at.is_multiple_of(TUNING.mark_spacing) {
                self.visited.push((at, state));
            }
            let token = if is_near { self.see(machine, at, state).token } else { machine.scan(self.text, at, state) };
            // A hole can become anything, so nothing is known of the text after it.
            if token.is_hole() {
                break Fate::SURVIVES;
            }
            let Some((token, next)) = machine.take(self.text, at, state, token) else {
                break Fate { failure: token.start, brackets: machine.nests.brackets(state.nest) };
            };
            if token.kind == END || token.start >= self.horizon {
                break Fate::SURVIVES;
            }
            at = token.end;
            state = next.settled();
            steps += 1;
        };
        self.fates.extend(self.visited.drain(..).map(|place| (place, fate)));
        fate
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_later_failure_and_fewer_open_brackets_promise_fewer_edits() {
        let reference = Fate { failure: 10, brackets: 2 };
        let fates = [(usize::MAX, 0), (20, 2), (10, 1), (10, 2), (10, 3)];
        let guesses = fates.map(|(failure, brackets)| Fate { failure, brackets }.edits_to_come(reference, 0));
        assert!(guesses.is_sorted_by(|a, b| a < b), "{guesses:?}");
        assert_eq!(guesses[0], 0.0);
    }
}
