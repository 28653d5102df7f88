//! Runs the parser ahead without edits, to learn where a hypothesis would fail. Runs that meet share their result.

use super::ledger::Ledger;
use super::quotes::oddness;
use crate::ranked::model::Code;
use crate::ranked::scorer::Scorer;
use crate::syntax::Gap;
use crate::syntax::gap;
use crate::syntax::lex::{BEGIN, END, Token};
use crate::syntax::recognise::{Machine, State};
use rustc_hash::FxHashMap;

/// The next token from some place, as the ranking sees it.
#[derive(Clone, Copy)]
pub(super) struct NextToken {
    pub token: Token,
    pub code: Code,
    pub gap: Gap,
    /// The ledger's charge for the tokens that this one and its gap swallow, and that for a string that looks like code.
    pub swallows: f32,
}

/// Where a run without edits fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fate {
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
}

pub(super) struct Foresight<'a> {
    text: &'a str,
    scorer: &'a Scorer,
    horizon: usize,
    pub ledger: Ledger,
    tokens: FxHashMap<(usize, Option<u8>, bool), NextToken>,
    fates: FxHashMap<(usize, State), Fate>,
    visited: Vec<(usize, State)>,
}

impl<'a> Foresight<'a> {
    pub fn new(text: &'a str, scorer: &'a Scorer, horizon: usize, ledger: Ledger) -> Self {
        Self {
            text,
            scorer,
            horizon,
            ledger,
            tokens: FxHashMap::default(),
            fates: FxHashMap::default(),
            visited: Vec::new(),
        }
    }

    pub fn see(&mut self, machine: &Machine<'_>, at: usize, state: State) -> NextToken {
        *self.tokens.entry((at, machine.nests.mode(state.nest), state.last == BEGIN)).or_insert_with(|| {
            let token = machine.scan(self.text, at, state);
            let code = self.scorer.code(machine.syntax.symbol(self.text, token));
            let swallows = self.ledger.charge(at..token.end, self.ledger.starts_token(token.start).into());
            let is_string = machine.syntax.quotes.iter().any(|style| style.kind == token.kind);
            let swallows = swallows + if is_string { oddness(token.text(self.text)) } else { 0.0 };
            NextToken {
                token,
                code,
                swallows,
                gap: if token.kind == END { Gap::None } else { gap(self.text, at, token.start) },
            }
        })
    }

    pub fn fate(&mut self, machine: &mut Machine<'_>, mut at: usize, mut state: State) -> Fate {
        let mut steps = 0usize;
        let fate = loop {
            if let Some(&known) = self.fates.get(&(at, state)) {
                break known;
            }
            // Far from its start, a run leaves only a few marks for later runs to meet.
            let is_near = steps < 256;
            if is_near || at.is_multiple_of(61) {
                self.visited.push((at, state));
            }
            let token = if is_near { self.see(machine, at, state).token } else { machine.scan(self.text, at, state) };
            match machine.take(self.text, at, state, token) {
                None if token.is_hole() => break Fate::SURVIVES,
                None => break Fate { failure: token.start, brackets: machine.nests.brackets(state.nest) },
                Some((token, _)) if token.kind == END || token.start >= self.horizon => break Fate::SURVIVES,
                Some((token, next)) => (at, state, steps) = (token.end, next, steps + 1),
            }
        };
        self.fates.extend(self.visited.drain(..).map(|place| (place, fate)));
        fate
    }
}
