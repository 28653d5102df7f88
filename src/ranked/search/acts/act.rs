//! One act as a move of the search: the parser reads the edited text, and pays for its tokens as for typed ones.

use crate::Edit;
use crate::patch::{Replacement, Step};
use crate::ranked::search::beam::{Contender, Search};
use crate::ranked::search::foresight::NextToken;
use crate::ranked::search::graph::{Costs, Position};
use crate::ranked::search::readings::Reading;
use crate::ranked::search::slip::SlipKind;
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::{END, Token};
use crate::syntax::{Category, gap};

pub(super) struct Act {
    pub slip: SlipKind,
    /// Sorted edits, none before the end of the last token that was read.
    pub edits: Vec<Edit>,
    pub cost: f32,
    /// The most edits of tokens that it can amount to.
    pub distance: usize,
}

/// What reading an act's text has led to.
pub(super) struct Rehearsal {
    pub to: Position,
    costs: Costs,
    /// From the place of the act up to `to`.
    text: String,
    tokens: Vec<(Token, Category)>,
}

impl Search<'_, '_> {
    /// Takes `act` if the text then fails later than it did, and later than the token after the act.
    pub(super) fn attempt(&mut self, editor: &Contender, act: &Act, place_cost: f32) {
        let Some(rehearsal) = self.rehearse(editor, act) else { return };
        let Position { at, state, .. } = rehearsal.to;
        let next = self.foresight.see(self.machine, at, state).token;
        if self.failure(at, state.settled()) > editor.fate.failure.max(next.start) {
            self.perform(editor, act, rehearsal, place_cost);
        }
    }

    /// Reads the text as `act` leaves it, as far as its last edit. `None` if the parser refuses that, or the caller does.
    pub(super) fn rehearse(&mut self, editor: &Contender, act: &Act) -> Option<Rehearsal> {
        let from = editor.position();
        let last = act.edits.last()?;
        if act.distance > (self.terms.max_edits - editor.hypothesis.edits) as usize || act.edits[0].start < from.at {
            return None;
        }
        let offset = self.text.floor_char_boundary(from.at.saturating_sub(TUNING.reread_bytes_before));
        let end = self.text.ceil_char_boundary(last.end.saturating_add(TUNING.reread_bytes_after));
        let shifted = |edit: &Edit| Edit::new(edit.start - offset..edit.end - offset, &edit.text);
        let patched = Edit::apply(&self.text[offset..end], &act.edits.iter().map(shifted).collect::<Vec<_>>());
        let start = from.at - offset;
        let until = patched.len() - (end - last.end);

        let mut to = Position { at: start, ..from };
        let mut costs = Costs::FREE;
        let mut tokens = Vec::new();
        while to.at < until {
            let scanned = self.machine.scan(&patched, to.at, to.state);
            if scanned.start >= until || scanned.kind == END {
                to.at = until;
                break;
            }
            let (token, state) = self.machine.take(&patched, to.at, to.state, scanned)?;
            let own = Token { start: token.start - start, end: token.end - start, ..token };
            let syntax = self.machine.syntax;
            if syntax.is_layout(token.kind) {
                // Lines that another edit has to indent anew must each have a move of their own.
                let line = self.machine.typed_line(&patched, to.state, token);
                let line = line.filter(|_| !self.machine.nests.is_repaired(from.state.nest))?;
                let kinds = self.machine.line_terminals(to.state, line);
                tokens.extend(kinds.map(|kind| (Token { kind, ..own }, syntax.plain_symbol(kind))));
                let (cost, next) = self.advance_line(to, line, token.end, state);
                costs.tokens += cost;
                to = next;
                continue;
            }
            let category =
                if token == scanned { syntax.symbol(&patched, token) } else { syntax.plain_symbol(token.kind) };
            let code = self.scorer.code(category);
            let gap = gap(&patched, to.at, token.start);
            costs.slip += self.gap_cost(to.state, to.code, NextToken { token, code, gap, swallows: 0.0 });
            if token.kind != scanned.kind && syntax.is_keyword(scanned.kind) {
                costs.slip += self.scorer.stance.demoted_keyword_cost;
            }
            let (cost, next) = self.advance(to, [code], token.end, state);
            costs.tokens += cost.min(self.scorer.typed_cap());
            to = next;
            tokens.push((own, category));
        }
        // A token that runs to the end of the excerpt may go on after it.
        if to.at == patched.len() && end < self.text.len() {
            return None;
        }
        let text = patched[start..to.at].to_owned();
        Some(Rehearsal { to: Position { at: last.end + (to.at - until), ..to }, costs, text, tokens })
    }

    /// Adds `act` to the graph. Returns the hypothesis that it leads to.
    pub(super) fn perform(&mut self, editor: &Contender, act: &Act, rehearsal: Rehearsal, place_cost: f32) -> u32 {
        let Rehearsal { to, costs, text, tokens } = rehearsal;
        let new = Replacement::new(editor.position().at..to.at, text, tokens);
        let new = Replacement { parts: act.edits.clone(), ..new };
        // One act is one reading, whichever hypothesis takes it, so that paths can be seen to share it.
        let is_same = |known: &Reading| {
            known.new.start == new.start && known.new.parts == new.parts && known.new.tokens == new.tokens
        };
        let known = self.readings.iter().rposition(|known| known.cost == act.cost && is_same(known));
        let step = Step::Read(known.unwrap_or(self.readings.len()) as u32);
        if known.is_none() {
            self.readings.push(Reading { slip: act.slip, cost: act.cost, new });
        }
        let costs = Costs { slip: costs.slip + act.cost, place: place_cost, ..costs };
        self.graph.link(editor.id, editor.taking(step, costs), to)
    }
}
