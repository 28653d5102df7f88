//! What the reader works out once about a language.

use crate::decode::reader::Fidelity;
use crate::grammar::lexis::{LexNetwork, LexOutcome, ModeCommand, Yield};
use crate::syntax::Syntax;
use crate::syntax::lex::{Crossings, IGNORED, Kind, LexState};
use crate::syntax::recognise::Cheapest;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(super) struct LexProfile {
    pub syntax: Arc<Syntax>,
    /// The kinds after the terminals: ignored text, ignored text that runs to the end of its line, and any text at all.
    pub skipped: Kind,
    pub line_comment: Kind,
    pub wild: Kind,
    /// For each outcome, what a token that has it can be.
    pub yields: Vec<Vec<Kind>>,
    /// The outcomes of each rule, by its entry.
    outcomes: FxHashMap<u32, Vec<u32>>,
    /// For each mode, what can start with a line break.
    pub after_break: Vec<Vec<Kind>>,
    /// The names of the known functions in order, each with the terminal of its signature.
    pub functions: Vec<(Vec<u8>, Kind)>,
    pub cheapest: Cheapest,
}

/// The mode after `outcome`, unless that depends on the stack.
fn mode_after(outcome: &LexOutcome) -> Option<u8> {
    match outcome.commands.last() {
        None => Some(outcome.mode),
        Some(&(ModeCommand::Push(mode) | ModeCommand::Set(mode))) => Some(mode),
        Some(ModeCommand::Pop) => None,
    }
}

/// Gives each outcome that only starts a token the yields of all that may finish it.
fn follow_joins(network: &LexNetwork, yields: &mut [Vec<Kind>], skipped: Kind) {
    let whole = || network.outcomes.iter().enumerate().filter(|(_, outcome)| !outcome.is_fragment);
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (index, outcome) in whole().filter(|(_, outcome)| outcome.result == Yield::More) {
            let next = whole().filter(|(_, next)| mode_after(outcome).is_none_or(|mode| mode == next.mode));
            let mut kinds: Vec<Kind> = next.flat_map(|(next, _)| &yields[next]).copied().collect();
            kinds.extend((outcome.is_visible == Some(false)).then_some(skipped));
            kinds.extend(&yields[index]);
            kinds.sort_unstable();
            kinds.dedup();
            has_grown |= kinds.len() > yields[index].len();
            yields[index] = kinds;
        }
    }
}

impl LexProfile {
    pub fn new(syntax: Arc<Syntax>) -> Self {
        let (scanner, skipped) = (&syntax.lexer.scanner, syntax.terminals.len() as Kind);
        let (line_comment, wild) = (skipped + 1, skipped + 2);
        let mut crossings = Crossings::new(scanner);
        let (mut yields, mut outcomes) = (Vec::new(), FxHashMap::<u32, Vec<u32>>::default());
        for (index, outcome) in (0..).zip(&scanner.network.outcomes) {
            let mut runs_to_break = || {
                let reachable = crossings.beginning(outcome.entry);
                outcome.commands.is_empty() && crossings.runs_to_break(&reachable, outcome.mode)
            };
            yields.push(match scanner.kind(index) {
                _ if outcome.is_fragment || outcome.result == Yield::More => Vec::new(),
                IGNORED if runs_to_break() => vec![line_comment],
                IGNORED => vec![skipped],
                kind => vec![kind],
            });
            if !outcome.is_fragment {
                outcomes.entry(outcome.rule).or_default().push(index);
            }
        }
        follow_joins(&scanner.network, &mut yields, skipped);
        let calls = syntax.lexer.calls.iter().flat_map(|calls| &calls.kinds);
        let mut functions: Vec<_> = calls.map(|(name, &kind)| (name.clone().into_bytes(), kind)).collect();
        functions.sort_unstable();
        let cheapest = Cheapest::new(&syntax.items, |kind| Some(syntax.spelling(kind).len().max(1) as u32));
        let after_break = Vec::new();
        let mut this = Self { syntax, skipped, line_comment, wild, yields, outcomes, after_break, functions, cheapest };
        this.after_break =
            (0..this.network().modes.len()).map(|mode| this.breaks_in(&mut crossings, mode as u8)).collect();
        this
    }

    fn breaks_in(&self, crossings: &mut Crossings, mode: u8) -> Vec<Kind> {
        let (table, mut outcomes) = (&mut crossings.table, Vec::new());
        let start = table.start(mode, LexState::BLANK);
        for byte in *b"\n\r" {
            let state = table.advance(start, byte);
            outcomes.extend(table.accepted(state).iter().map(|accept| accept.outcome));
            outcomes.extend(table.live_rules(state).into_iter().flat_map(|rule| self.outcomes_of(rule)));
        }
        outcomes.into_iter().flat_map(|outcome| &self.yields[outcome as usize]).copied().collect()
    }

    pub fn network(&self) -> &LexNetwork {
        &self.syntax.lexer.scanner.network
    }

    /// The number of kinds.
    pub fn kinds(&self) -> usize {
        usize::from(self.wild) + 1
    }

    pub fn outcomes_of(&self, rule: u32) -> &[u32] {
        self.outcomes.get(&rule).map_or(&[], Vec::as_slice)
    }

    /// Whether the lexer passes over `kind` on its way to the next token.
    pub fn is_blank(&self, kind: Kind) -> bool {
        kind >= self.skipped || Some(kind) == self.syntax.lexer.newline
    }

    /// Whether a token with this outcome is one of those.
    pub fn is_blank_outcome(&self, outcome: u32) -> bool {
        self.is_blank(self.syntax.lexer.scanner.kind(outcome))
    }

    pub fn fidelity(&self) -> Fidelity {
        let Syntax { lexer, looks_ahead, contextual, .. } = &*self.syntax;
        let has_joins = self.network().outcomes.iter().any(|outcome| outcome.result == Yield::More);
        match () {
            () if !lexer.scanner.is_whole() => Fidelity::Rough,
            () if *looks_ahead || *contextual || has_joins || lexer.has_mode_stack() || lexer.calls.is_some() => {
                Fidelity::Judged
            }
            () => Fidelity::Exact,
        }
    }
}
