//! The lattice's store, and the edges for one token wherever it stands.

use super::graph::{KnownStack, LatticeEdge, LatticePlace, LineStage, NodeId, Surrounding};
use crate::base::budget::Budget;
use crate::base::porous::PorousText;
use crate::gaps::effects::{Columns, Effect, Effects, FrameNeed};
use crate::gaps::facts::LanguageFacts;
use crate::gaps::plan::GapPlan;
use crate::grammar::lexis::{ModeCommand, Yield};
use crate::syntax::Syntax;
use crate::syntax::lex::{BEGIN, Crossings, IGNORED, Kind, Landing, ModeChange, Nests, STRAY, is_word};
use crate::syntax::recognise::State;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

pub(super) const ANY_BLOCK: FrameNeed = FrameNeed::Block(Columns::ANY);

/// Stands for the last token while `more` is putting one together.
pub(super) const IN_RUN: Kind = STRAY;

/// What may become of a token in a piece, each with the text that a gap gives it.
pub(super) type Landings = Arc<[(Landing, Arc<str>)]>;

/// Where an edge leads.
#[derive(Clone, Copy)]
pub(super) enum EdgeTarget {
    Piece { piece: usize, at: usize },
    Gap(usize),
}

pub(in crate::gaps) struct TextLattice<'a> {
    pub syntax: &'a Syntax,
    pub facts: &'a LanguageFacts,
    pub porous: &'a PorousText<'a>,
    pub plans: &'a [GapPlan],
    pub effects: &'a mut Effects,
    pub crossings: &'a mut Crossings,
    pub(super) budget: &'a Budget,
    pub edges: Vec<LatticeEdge>,
    /// Whether it still holds every valid text. A limit can end that.
    pub is_whole: bool,
    /// Whether it tells apart the paths that differ only in how likely they are.
    pub(super) is_fine: bool,
    /// Each with its edges, once they are made.
    pub(super) nodes: Vec<(LatticePlace, Option<Range<usize>>)>,
    known_nodes: FxHashMap<LatticePlace, NodeId>,
    /// The mode on top of each stack, and the stack below if that is known.
    stacks: Vec<(u8, Option<KnownStack>)>,
    known_stacks: FxHashMap<(u8, Option<KnownStack>), KnownStack>,
    /// By gap and rule, for a token that begins in that gap.
    pub(super) landings: FxHashMap<(usize, u32), Landings>,
}

impl<'a> TextLattice<'a> {
    pub fn new(
        (syntax, facts): (&'a Syntax, &'a LanguageFacts),
        (porous, plans): (&'a PorousText<'a>, &'a [GapPlan]),
        (effects, crossings): (&'a mut Effects, &'a mut Crossings),
        is_fine: bool,
        budget: &'a Budget,
    ) -> Self {
        let (edges, nodes, known_nodes, known_stacks, landings) = Default::default();
        Self {
            is_whole: syntax.lexer.scanner.is_whole(),
            stacks: vec![(0, Some(KnownStack::EMPTY))],
            syntax,
            facts,
            porous,
            plans,
            effects,
            crossings,
            budget,
            edges,
            is_fine,
            nodes,
            known_nodes,
            known_stacks,
            landings,
        }
    }

    /// The node at the offset `at` of the first piece, where the recogniser is in `state`, and the effect up to there.
    pub fn origin(&mut self, at: usize, state: State, nests: &Nests) -> (NodeId, Effect) {
        let (brackets, modes) = nests.open_modes(state.nest);
        let brackets = if self.follows_brackets() { brackets } else { Vec::new() };
        let columns = nests.columns(state.nest);
        let blocks = columns[1..].iter().map(|column| FrameNeed::Block(Columns::only(column.width)));
        let frames: Vec<FrameNeed> =
            blocks.chain(brackets.iter().map(|&mode| FrameNeed::Bracket(Some(mode)))).collect();
        let margin = if self.follows_brackets() { FrameNeed::Block(Columns::only(0)) } else { FrameNeed::Any };
        let [brackets, modes] = [brackets, modes]
            .map(|all| all.into_iter().fold(KnownStack::EMPTY, |below, mode| self.stack(mode, Some(below))));
        let line =
            if self.syntax.layout.is_some() && state.last == BEGIN { LineStage::Fresh(None) } else { LineStage::Begun };
        let node = self.target(EdgeTarget::Piece { piece: 0, at }, Surrounding { line, brackets, modes }, state.last);
        (node, self.effects.of(None, margin, &frames))
    }

    /// The symbol of the end of the text.
    pub fn end_symbol(&self) -> u32 {
        self.syntax.terminals.len() as u32
    }

    pub(super) fn node(&mut self, place: LatticePlace) -> NodeId {
        *self.known_nodes.entry(place).or_insert_with(|| {
            self.nodes.push((place, None));
            self.nodes.len() as NodeId - 1
        })
    }

    pub(super) fn target(&mut self, target: EdgeTarget, around: Surrounding, last: Kind) -> NodeId {
        let minds_spacing = !self.syntax.tight.is_empty() || !self.syntax.spaced.is_empty();
        self.node(match target {
            EdgeTarget::Piece { piece, at } => LatticePlace::Typed {
                piece,
                at,
                around,
                last: if minds_spacing || last == IN_RUN { last } else { BEGIN },
            },
            EdgeTarget::Gap(gap) => LatticePlace::Between { gap, written: 0, line: around.line },
        })
    }

    /// Whether brackets change how text is read.
    pub(super) fn follows_brackets(&self) -> bool {
        self.syntax.layout.is_some() || (!self.syntax.lexer.scanner.is_antlr && self.syntax.lexer.mode_count() > 1)
    }

    fn stack(&mut self, mode: u8, below: Option<KnownStack>) -> KnownStack {
        *self.known_stacks.entry((mode, below)).or_insert_with(|| {
            self.stacks.push((mode, below));
            KnownStack(self.stacks.len() as u32 - 1)
        })
    }

    /// The empty stack, and one of which only the top is known for each of so many modes.
    fn guesses(&mut self, modes: usize) -> Vec<KnownStack> {
        [KnownStack::EMPTY].into_iter().chain((0..modes).map(|mode| self.stack(mode as u8, None))).collect()
    }

    fn bracket_guesses(&mut self) -> Vec<KnownStack> {
        let lexer = &self.syntax.lexer;
        self.guesses(match self.follows_brackets() {
            true if lexer.scanner.is_antlr => 1,
            true => lexer.mode_count(),
            false => 0,
        })
    }

    fn mode_guesses(&mut self) -> Vec<KnownStack> {
        let lexer = &self.syntax.lexer;
        let mut guesses = self.guesses(if lexer.has_mode_stack() { lexer.mode_count() } else { 0 });
        // Mode 0 over an unknown stack reads all that the empty stack does, but for line ends.
        if guesses.len() > 1 && self.syntax.layout.is_none() {
            guesses.remove(0);
        }
        guesses
    }

    /// All that may be open at the end of a gap.
    pub(super) fn surroundings(&mut self, line: LineStage) -> Vec<Surrounding> {
        let brackets = if line == LineStage::Begun { self.bracket_guesses() } else { vec![KnownStack::EMPTY] };
        let modes = self.mode_guesses();
        brackets
            .into_iter()
            .flat_map(|brackets| modes.iter().map(move |&modes| Surrounding { line, brackets, modes }))
            .collect()
    }

    pub(super) fn mode(&self, around: Surrounding) -> u8 {
        let stack = if self.syntax.lexer.scanner.is_antlr { around.modes } else { around.brackets };
        self.stacks[stack.0 as usize].0
    }

    /// What the top of the lexer's stack must be for `brackets` to be right.
    pub(super) fn need(&self, brackets: KnownStack) -> FrameNeed {
        match brackets {
            _ if !self.follows_brackets() => FrameNeed::Any,
            KnownStack::EMPTY => ANY_BLOCK,
            _ => FrameNeed::Bracket(Some(self.stacks[brackets.0 as usize].0)),
        }
    }

    /// The effect of a token that stands in `around`, in these columns if it is the first of its line.
    pub(super) fn standing(&mut self, around: Surrounding, columns: Option<Columns>) -> Effect {
        let need = columns.map_or(self.need(around.brackets), FrameNeed::Block);
        self.effects.of(None, need, &[])
    }

    /// The brackets that may be open after a terminal, each with the terminal's effect.
    fn brackets_after(&mut self, brackets: KnownStack, kind: Kind) -> Vec<(KnownStack, Effect)> {
        let (pops, pushed) = match self.syntax.lexer.change(kind) {
            ModeChange::Enter(mode) if self.follows_brackets() => (false, Some(mode)),
            ModeChange::Switch(mode) if self.follows_brackets() => (true, Some(mode)),
            ModeChange::Leave if self.follows_brackets() => (true, None),
            _ => return vec![(brackets, Effect::NONE)],
        };
        let popped = (pops && brackets != KnownStack::EMPTY).then(|| self.need(brackets));
        let bases = match self.stacks[brackets.0 as usize].1 {
            _ if popped.is_none() => vec![brackets],
            Some(below) => vec![below],
            None => self.bracket_guesses(),
        };
        let frame = pushed.map(|mode| FrameNeed::Bracket(Some(mode)));
        let after = bases.into_iter().map(|base| {
            let effect = self.effects.of(popped, self.need(base), frame.as_slice());
            (pushed.map_or(base, |mode| self.stack(mode, Some(base))), effect)
        });
        after.collect()
    }

    /// The scanner's modes that may be open after a match with this outcome.
    fn modes_after(&mut self, modes: KnownStack, outcome: u32) -> Vec<KnownStack> {
        let mut all = vec![modes];
        for &command in &self.syntax.lexer.scanner.network.outcome(outcome).commands {
            let each = all.into_iter().flat_map(|stack| match (command, self.stacks[stack.0 as usize].1) {
                (ModeCommand::Push(mode), _) => vec![self.stack(mode, Some(stack))],
                (ModeCommand::Set(0), Some(KnownStack::EMPTY)) => vec![KnownStack::EMPTY],
                (ModeCommand::Set(mode), below) => vec![self.stack(mode, below)],
                (ModeCommand::Pop, Some(below)) => vec![below],
                (ModeCommand::Pop, None) => self.mode_guesses(),
            });
            all = each.collect();
            all.sort_unstable_by_key(|stack| stack.0);
            all.dedup();
        }
        all
    }

    /// Whether the parser never sees a token of this kind by itself.
    pub(super) fn is_skipped(&self, kind: Kind) -> bool {
        kind == IGNORED || Some(kind) == self.syntax.lexer.newline
    }

    /// What stands for the last token after a match with this outcome that the parser does not see.
    pub(super) fn last_after_skipped(&self, outcome: u32) -> Kind {
        if self.syntax.lexer.scanner.network.outcome(outcome).result == Yield::More { IN_RUN } else { BEGIN }
    }

    /// Whether a line break in `around` ends a logical line.
    pub(super) fn is_outside(&self, around: Surrounding) -> bool {
        around.brackets == KnownStack::EMPTY && around.modes == KnownStack::EMPTY
    }

    /// Adds the edges for a match with this outcome, taken as `kind`. `edge` has all but their symbol and target.
    pub(super) fn add_token(
        &mut self,
        around: Surrounding,
        (outcome, kind): (u32, Kind),
        to: EdgeTarget,
        mut edge: LatticeEdge,
    ) {
        let mut line = around.line;
        if Some(kind) == self.syntax.lexer.newline && self.is_outside(around) {
            edge.symbol = if line == LineStage::Begun { kind.into() } else { edge.symbol };
            line = LineStage::Fresh(None);
        } else if !self.is_skipped(kind) {
            (edge.symbol, line) = (kind.into(), LineStage::Begun);
        }
        let last = if self.is_skipped(kind) { self.last_after_skipped(outcome) } else { kind };
        for modes in self.modes_after(around.modes, outcome) {
            for (brackets, effect) in self.brackets_after(around.brackets, kind) {
                let Some(effect) = self.effects.join(edge.effect, effect) else { continue };
                let to = self.target(to, Surrounding { line, brackets, modes }, last);
                self.edges.push(LatticeEdge { to, effect, ..edge.clone() });
            }
        }
    }

    /// The visible bytes of `typed`, if a token of this kind holds them as a string or comment does.
    pub(super) fn prose(&self, kind: Kind, typed: &str) -> f32 {
        let is_wordlike = |text: &str| text.chars().all(|c| is_word(c) || c == '.');
        let is_code = self.syntax.terminal(kind).is_some_and(|terminal| {
            terminal.is_literal
                || self.syntax.lexer.is_scannerless
                || (is_wordlike(&terminal.spelling) && is_wordlike(typed) && !self.syntax.lexer.is_owned(kind))
        });
        if is_code { 0.0 } else { typed.bytes().filter(|byte| !byte.is_ascii_whitespace()).count() as f32 }
    }
}
