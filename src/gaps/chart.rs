//! The cheapest path through the lattice that the grammar derives, or the proof that there is none.
//!
//! This is Earley's parser on a graph with loops, run cheapest first. An item carries the effect of its text, so
//! that only readings with one stack of blocks and brackets are joined. What is open at the start of the lattice is not
//! parsed again: an item that began before it goes on in the recogniser's own automaton.

use super::effects::Effect;
use super::lattice::{EdgeText, NodeId, SILENT, TextLattice};
use crate::base::budget::{Budget, Stop};
use crate::limits::GAP_ITEMS;
use crate::syntax::lex::Kind;
use crate::syntax::recognise::{Automaton, EarleySet};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// The chart looks at its budget once in this many items.
const POLLED_ITEMS: usize = 1_024;
/// Costs are counted in steps of one over this.
const STEPS_PER_NAT: f32 = 8.0;
/// The dot of the added rule after the start symbol and the end of the text.
const ACCEPTED: u32 = 2;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ItemOrigin {
    Node(NodeId),
    Before(EarleySet),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct LatticeItem {
    dot: u32,
    origin: ItemOrigin,
    at: NodeId,
    effect: Effect,
}

/// The last step of an item's cheapest derivation.
#[derive(Clone, Copy)]
enum ItemCause {
    Start,
    Edge {
        before: u32,
        index: u32,
    },
    Child {
        before: u32,
        child: u32,
    },
    /// It goes on where this item, which began before the lattice, is complete.
    Resumed(u32),
}

#[derive(Clone, Copy)]
struct Derived {
    item: LatticeItem,
    /// The cost of its own text, and that of the cheapest whole prefix that leads to it.
    inside: u32,
    forward: u32,
    cause: ItemCause,
}

/// The items that wait for one symbol at one node, and those that have found it from there.
#[derive(Default)]
struct Meeting {
    waiting: Vec<u32>,
    complete: Vec<u32>,
}

pub(super) struct GapChart<'a, 'l> {
    lattice: &'a mut TextLattice<'l>,
    automaton: &'a mut Automaton,
    /// The cost of writing each terminal in a gap, in nats.
    weights: &'a [f32],
    /// Edges that may not be used.
    banned: &'a FxHashSet<usize>,
    derived: Vec<Derived>,
    /// The least forward cost with which each item was put on the agenda. It is 0 once the item is done.
    best: FxHashMap<LatticeItem, u32>,
    /// The items that cost what the last one did, and the others.
    at_hand: Vec<u32>,
    agenda: BinaryHeap<Reverse<(u32, u32)>>,
    level: u32,
    meetings: FxHashMap<(NodeId, u32), Meeting>,
    found: FxHashSet<(u32, ItemOrigin, NodeId, Effect)>,
    /// The terminals that can come next at each node, unless all can.
    nexts: FxHashMap<NodeId, Option<Rc<[u32]>>>,
    /// The offset up to which it has looked at the text.
    pub furthest: usize,
}

impl<'a, 'l> GapChart<'a, 'l> {
    pub fn new(
        lattice: &'a mut TextLattice<'l>,
        automaton: &'a mut Automaton,
        weights: &'a [f32],
        banned: &'a FxHashSet<usize>,
    ) -> Self {
        let (derived, best, at_hand, agenda, meetings, found, nexts) = Default::default();
        Self {
            lattice,
            automaton,
            weights,
            banned,
            derived,
            best,
            at_hand,
            agenda,
            level: 0,
            meetings,
            found,
            nexts,
            furthest: 0,
        }
    }

    /// The edges of the cheapest path from `node`, where the recogniser is in `set` after a text with this effect.
    pub fn cheapest_path(
        &mut self,
        set: EarleySet,
        node: NodeId,
        effect: Effect,
        budget: &Budget,
    ) -> Result<Option<Vec<usize>>, Stop> {
        self.resume(
            set,
            Derived {
                item: LatticeItem { dot: 0, origin: ItemOrigin::Before(set), at: node, effect },
                inside: 0,
                forward: 1,
                cause: ItemCause::Start,
            },
        );
        for count in 1usize.. {
            let Some(index) = self.at_hand.pop().or_else(|| self.agenda.pop().map(|Reverse((_, index))| index)) else {
                break;
            };
            if count.is_multiple_of(POLLED_ITEMS) {
                budget.check()?;
                Stop::within("the chart of the gaps", self.derived.len(), GAP_ITEMS, "items")?;
            }
            let Derived { item, forward, .. } = self.derived[index as usize];
            if self.best.insert(item, 0) == Some(0) {
                continue;
            }
            self.level = forward;
            match self.automaton.items().next(item.dot) {
                _ if item.dot == ACCEPTED => return Ok(Some(self.path(index))),
                None => self.complete(index),
                Some(symbol) if symbol <= self.lattice.end_symbol() => self.scan(index, symbol),
                Some(symbol) => self.predict(index, symbol),
            }
        }
        Ok(None)
    }

    fn next_terminals(&mut self, node: NodeId) -> Option<Rc<[u32]>> {
        if let Some(known) = self.nexts.get(&node) {
            return known.clone();
        }
        let mut terminals = self.lattice.gap_at(node).is_none().then(Vec::new);
        let (mut agenda, mut seen) = (vec![node], FxHashSet::default());
        while let (Some(at), Some(found)) = (agenda.pop(), &mut terminals) {
            if self.lattice.gap_at(at).is_some() {
                terminals = None;
                break;
            }
            for index in self.lattice.edges_from(at) {
                let edge = &self.lattice.edges[index];
                self.furthest = self.furthest.max(self.lattice.offset(edge.to));
                if edge.symbol != SILENT {
                    found.push(edge.symbol);
                } else if seen.insert(edge.to) {
                    agenda.push(edge.to);
                }
            }
        }
        self.nexts.entry(node).or_insert(terminals.map(Rc::from)).clone()
    }

    /// Whether the rest of the rule from `dot` on can start at `node`.
    fn may_go_on(&mut self, dot: u32, node: NodeId) -> bool {
        let Some(terminals) = self.next_terminals(node).filter(|_| dot != ACCEPTED) else { return true };
        let items = self.automaton.items();
        for symbol in items.rest(dot) {
            if terminals.iter().any(|&terminal| self.lattice.facts.may_start(symbol, terminal)) {
                return true;
            }
            if !items.is_nullable(symbol) {
                return false;
            }
        }
        true
    }

    fn add(&mut self, new: Derived) {
        if !self.may_go_on(new.item.dot, new.item.at) {
            return;
        }
        let best = self.best.entry(new.item).or_insert(u32::MAX);
        if new.forward < *best {
            *best = new.forward;
            let index = self.derived.len() as u32;
            self.derived.push(new);
            if new.forward <= self.level {
                self.at_hand.push(index)
            } else {
                self.agenda.push(Reverse((new.forward, index)))
            }
        }
    }

    /// Adds each item of `set`, at the place and cost of `like`.
    fn resume(&mut self, set: EarleySet, like: Derived) {
        let mut dots: Vec<_> = self.automaton.dots(set).collect();
        dots.sort_by_key(|&(dot, _)| dot);
        for (dot, origin) in dots {
            self.add(Derived { item: LatticeItem { dot, origin: ItemOrigin::Before(origin), ..like.item }, ..like });
        }
    }

    fn scan(&mut self, before: u32, symbol: u32) {
        let Derived { item, inside, forward, .. } = self.derived[before as usize];
        for index in self.lattice.edges_with(item.at, symbol).chain(self.lattice.edges_with(item.at, SILENT)) {
            let edge = &self.lattice.edges[index];
            let is_typed = matches!(edge.text, EdgeText::Typed { .. } | EdgeText::Unseen) || edge.symbol == SILENT;
            let weight = if is_typed { 0.0 } else { self.weights[usize::from(symbol as Kind)] };
            let cost = ((edge.cost + weight) * STEPS_PER_NAT) as u32;
            let (dot, at, effect) = (item.dot + u32::from(edge.symbol != SILENT), edge.to, edge.effect);
            if let Some(effect) =
                self.lattice.effects.join(item.effect, effect).filter(|_| !self.banned.contains(&index))
            {
                let cause = ItemCause::Edge { before, index: index as u32 };
                let (inside, forward) = (inside.saturating_add(cost), forward.saturating_add(cost).min(u32::MAX - 1));
                self.add(Derived { item: LatticeItem { dot, at, effect, ..item }, inside, forward, cause });
            }
        }
    }

    fn predict(&mut self, index: u32, symbol: u32) {
        let Derived { item, forward, .. } = self.derived[index as usize];
        let meeting = self.meetings.entry((item.at, symbol)).or_default();
        meeting.waiting.push(index);
        if meeting.waiting.len() > 1 {
            return meeting.complete.clone().into_iter().for_each(|child| self.advance(index, child));
        }
        for &dot in self.lattice.syntax.items.rules_of(symbol).iter().rev() {
            let item = LatticeItem { dot, origin: ItemOrigin::Node(item.at), at: item.at, effect: Effect::NONE };
            self.add(Derived { item, inside: 0, forward, cause: ItemCause::Start });
        }
    }

    fn complete(&mut self, index: u32) {
        let derived = self.derived[index as usize];
        let (item, head) = (derived.item, self.automaton.items().head(derived.item.dot));
        if !self.found.insert((head, item.origin, item.at, item.effect)) {
            return;
        }
        match item.origin {
            ItemOrigin::Before(origin) => {
                let set = self.automaton.step(origin, head);
                self.resume(set, Derived { cause: ItemCause::Resumed(index), ..derived });
            }
            ItemOrigin::Node(origin) => {
                let meeting = self.meetings.entry((origin, head)).or_default();
                meeting.complete.push(index);
                meeting.waiting.clone().into_iter().for_each(|before| self.advance(before, index));
            }
        }
    }

    fn advance(&mut self, before: u32, child: u32) {
        let (parent, found) = (self.derived[before as usize], self.derived[child as usize]);
        let Some(effect) = self.lattice.effects.join(parent.item.effect, found.item.effect) else { return };
        self.add(Derived {
            item: LatticeItem { dot: parent.item.dot + 1, at: found.item.at, effect, ..parent.item },
            inside: parent.inside.saturating_add(found.inside),
            forward: parent.forward.saturating_add(found.inside).min(u32::MAX - 1),
            cause: ItemCause::Child { before, child },
        });
    }

    fn path(&self, last: u32) -> Vec<usize> {
        let (mut edges, mut agenda) = (Vec::new(), vec![last]);
        while let Some(index) = agenda.pop() {
            match self.derived[index as usize].cause {
                ItemCause::Start => {}
                ItemCause::Edge { before, index } => {
                    edges.push(index as usize);
                    agenda.push(before);
                }
                ItemCause::Child { before, child } => agenda.extend([before, child]),
                ItemCause::Resumed(before) => agenda.push(before),
            }
        }
        edges.reverse();
        edges
    }
}
