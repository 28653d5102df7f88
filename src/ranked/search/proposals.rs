//! The texts that a guide proposes for a hole, where the grammar alone has only a placeholder.

use super::beam::{Contender, Search};
use super::graph::{Costs, Move};
use super::paths::Path;
use super::readings::{Reading, SlipKind};
use crate::patch::{Replacement, Step};
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::{Kind, Token};

impl Search<'_, '_> {
    /// Puts in the hole that comes next each text that the guide proposes, if `is_allowed` takes its terminal.
    pub(super) fn fill_as_proposed(&mut self, contender: &Contender, is_allowed: impl Fn(Kind) -> bool) {
        let from = contender.position();
        let hole = contender.next.token;
        let syntax = self.machine.syntax;
        let mode = self.machine.nests.mode(from.state.nest).unwrap_or(0);
        for (rank, text) in self.machine.proposals(from.state).into_iter().take(TUNING.proposals).enumerate() {
            let Some(kind) = syntax.lexer.whole(&text, mode).filter(|&kind| is_allowed(kind)) else { continue };
            let Some(state) = self.machine.write(from.state, kind, &text) else { continue };
            let token = Token { start: 0, end: text.len(), kind };
            let tokens = vec![(token, syntax.symbol(&text, token))];
            let step = Step::Read(self.readings.len() as u32);
            let new = Replacement::new(hole.start..hole.end, text, tokens);
            self.readings.push(Reading { slip: SlipKind::Spelling, cost: 0.0, new });
            let (cost, to) = self.advance(from, [self.plain_code(kind)], hole.end, state);
            let costs = Costs::of_tokens(cost + TUNING.later_proposal_cost * rank as f32);
            self.graph.link(contender.id, contender.taking(step, costs), to);
        }
    }

    /// `path` as a model knows it: a proposal is its terminal in a hole, and no slip of the author's.
    pub fn with_plain_fills(&self, path: &Path) -> Path {
        let plain = |&taken: &Move| match taken.step {
            Step::Read(index) if taken.fills() => {
                let kind = self.readings[index as usize].new.tokens.first().map(|(token, _)| token.kind);
                Move { step: Step::Fill(kind), ..taken }
            }
            _ => taken,
        };
        Path { moves: path.moves.iter().map(plain).collect(), ..*path }
    }
}
