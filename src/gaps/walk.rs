//! The recogniser on the lattice: one step along an edge.

use super::effects::Effect;
use super::lattice::{EdgeText, NodeId, SILENT, TextLattice};
use crate::syntax::lex::Kind;
use crate::syntax::recognise::{Automaton, EarleySet, Machine, State};
use std::sync::Arc;

/// All that the rest of a path depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Walker {
    pub node: NodeId,
    pub state: State,
    /// The effect of all the text so far, which is the lexer's stack.
    pub effect: Effect,
    /// In a gap for a rule, the state of that rule's own recogniser.
    inner: EarleySet,
}

pub(super) struct LatticeWalk<'a, 'l, 'm> {
    pub lattice: &'a mut TextLattice<'l>,
    pub machine: Machine<'m>,
    /// For each gap, the recogniser of its rule if it has one.
    rules: Vec<Option<Automaton>>,
}

impl<'a, 'l, 'm> LatticeWalk<'a, 'l, 'm> {
    pub fn new(lattice: &'a mut TextLattice<'l>, machine: Machine<'m>) -> Self {
        let items = &lattice.syntax.items;
        let rules =
            lattice.plans.iter().map(|plan| plan.rule.map(|rule| Automaton::new(Arc::new(items.rooted_at(rule)))));
        Self { rules: rules.collect(), lattice, machine }
    }

    /// The walker at the offset `at` of the first piece, where the recogniser is in `state`.
    pub fn start(&mut self, at: usize, state: State) -> Walker {
        let (node, effect) = self.lattice.origin(at, state, self.machine.nests);
        Walker { node, state, effect, inner: EarleySet::START }
    }

    /// Whether the rule of the gap that `from` is in lets `kind` come next.
    pub fn rule_allows(&self, from: Walker, gap: usize, kind: Kind) -> bool {
        self.rules[gap].as_ref().is_none_or(|rule| rule.accepts(from.inner, kind.into()) || self.is_lead_in(from, kind))
    }

    /// Whether `kind` only opens or closes a block for the first token of a gap.
    fn is_lead_in(&self, from: Walker, kind: Kind) -> bool {
        let syntax = self.lattice.syntax;
        from.inner == EarleySet::START && syntax.is_layout(kind) && Some(kind) != syntax.lexer.newline
    }

    fn inner_after(&mut self, from: Walker, symbol: u32, text: &EdgeText) -> Option<EarleySet> {
        let (EdgeText::Written { gap } | EdgeText::Exit { gap }) = *text else { return Some(from.inner) };
        let is_lead_in = symbol != SILENT && self.is_lead_in(from, symbol as Kind);
        let Some(rule) = &mut self.rules[gap] else { return Some(from.inner) };
        if symbol == SILENT {
            return rule.accepts(from.inner, self.lattice.end_symbol()).then_some(EarleySet::START);
        }
        let after = rule.step(from.inner, symbol);
        if after == EarleySet::DEAD { is_lead_in.then_some(from.inner) } else { Some(after) }
    }

    /// The walker after the edge with this index, if it can go along that.
    #[inline]
    pub fn step(&mut self, from: Walker, index: usize) -> Option<Walker> {
        let (symbol, effect, node) = {
            let edge = &self.lattice.edges[index];
            (edge.symbol, edge.effect, edge.to)
        };
        if symbol != SILENT && !self.machine.automaton.accepts(from.state.set, symbol) {
            return None;
        }
        let effect = self.lattice.effects.join(from.effect, effect)?;
        let text = self.lattice.edges[index].text.clone();
        let inner = self.inner_after(from, symbol, &text)?;
        let state = match text {
            _ if symbol == SILENT => from.state,
            _ if symbol == self.lattice.end_symbol() => {
                self.machine.guide_lets_end(from.state).then_some(from.state)?
            }
            EdgeText::Typed { start, end } => {
                self.machine.write(from.state, symbol as Kind, &self.lattice.porous.text[start..end])?
            }
            _ => self.machine.write(
                from.state,
                symbol as Kind,
                self.lattice.facts.spelling(symbol as Kind).unwrap_or_default(),
            )?,
        };
        Some(Walker { node, state: state.settled(), effect, inner })
    }

    /// The walkers after `from` writes `kind` in its gap.
    pub fn write(&mut self, from: Walker, kind: Kind) -> impl Iterator<Item = (usize, Walker)> {
        self.lattice.edges_with(from.node, kind.into()).filter_map(move |index| {
            let is_whole = matches!(self.lattice.edges[index].text, EdgeText::Written { .. });
            Some((index, is_whole.then(|| self.step(from, index))??))
        })
    }
}
