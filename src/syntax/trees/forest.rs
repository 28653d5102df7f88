//! A packed forest, and the listing of its trees.
//!
//! A node's first alternative uses only older nodes, so taking first alternatives always ends, even in a forest with
//! cycles. A tree is the list of choices made in preorder; the next one advances the last choice that can be, and
//! takes first alternatives from there.

use super::Tree;
use crate::base::budget::{Budget, Stop};
use crate::grammar::{Grammar, Nonterminal, Terminal};
use crate::limits;
use std::ops::Range;

pub(super) type Id = u32;
pub(super) const NONE: Id = Id::MAX;

/// The trees listed for an input that has infinitely many, when all are asked for.
const ENDLESS_TREES: usize = 100;

#[derive(Clone, Copy)]
pub(super) enum NodeKind {
    Symbol(Nonterminal),
    Token(Terminal),
    Operator(&'static str),
    /// Its children stand in its place.
    Sequence,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub kind: NodeKind,
    pub start: u32,
    pub end: u32,
    first: Id,
    alternatives: u32,
}

#[derive(Clone, Copy)]
struct Alternative {
    children: [Id; 2],
    next: Id,
}

pub(crate) struct Forest {
    pub(super) nodes: Vec<Node>,
    alternatives: Vec<Alternative>,
    /// A node keeps no more alternatives than this, which is more than the trees wanted.
    most: u32,
}

/// What turns nodes into trees.
pub(crate) struct Labels<'a> {
    pub grammar: &'a Grammar,
    /// The bytes of each token.
    pub ranges: Vec<Range<usize>>,
}

impl Labels<'_> {
    fn tree(&self, node: Node, is_top: bool) -> Option<Tree> {
        let label = match node.kind {
            NodeKind::Symbol(symbol) => {
                Some(&self.grammar.nonterminals[symbol.index()]).filter(|info| is_top || !info.hidden)?.name.clone()
            }
            NodeKind::Token(token) => self.grammar.terminals[token.index()].name.clone(),
            NodeKind::Operator(label) => label.into(),
            NodeKind::Sequence => return None,
        };
        // An empty node stands after the token before it, so that it never widens its parent.
        let first = self.ranges.first().map_or(0, |range| range.start);
        let end = node.end.checked_sub(1).map_or(first, |last| self.ranges[last as usize].end);
        let start = if node.start == node.end { end } else { self.ranges[node.start as usize].start };
        Some(Tree { label, start, end, children: Vec::new(), is_token: matches!(node.kind, NodeKind::Token(_)) })
    }
}

impl Forest {
    pub(super) fn new(trees: usize) -> Self {
        Self {
            nodes: Vec::new(),
            alternatives: Vec::new(),
            most: trees.saturating_add(1).min(u32::MAX as usize) as u32,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.alternatives[..])
    }

    pub(super) fn node(&mut self, kind: NodeKind, span: (u32, u32), children: [Id; 2]) -> Id {
        self.nodes.push(Node {
            kind,
            start: span.0,
            end: span.1,
            first: self.alternatives.len() as Id,
            alternatives: 1,
        });
        self.alternatives.push(Alternative { children, next: NONE });
        self.nodes.len() as Id - 1
    }

    pub(super) fn add_alternative(&mut self, id: Id, children: [Id; 2]) {
        let node = &mut self.nodes[id as usize];
        if node.alternatives < self.most {
            node.alternatives += 1;
            let added = self.alternatives.len() as Id;
            let next = std::mem::replace(&mut self.alternatives[node.first as usize].next, added);
            self.alternatives.push(Alternative { children, next });
        }
    }

    /// Adds up to `wanted` trees of `root` to `trees`, and says whether that is all of them.
    pub fn trees(
        &self,
        root: Id,
        labels: &Labels<'_>,
        wanted: usize,
        trees: &mut Vec<Tree>,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let (mut choices, mut size, mut is_endless) = (Vec::new(), 0, false);
        let mut open_nodes = rustc_hash::FxHashSet::default();
        for count in 0..wanted {
            if is_endless && wanted == usize::MAX && count >= ENDLESS_TREES {
                return Err(Stop::Size("a cycle gives endless trees, whose list", ENDLESS_TREES, "trees"));
            }
            // `None` closes the innermost open tree.
            let (mut agenda, mut open, mut made) = (vec![Some(root)], Vec::<(Id, Tree)>::new(), 0);
            while let Some(step) = agenda.pop() {
                size += 1;
                if size % 256 == 0 {
                    budget.check()?;
                    Stop::within("the trees", size * 48, limits::RESULT_BYTES, "bytes")?;
                }
                let Some(id) = step else {
                    let Some((id, tree)) = open.pop() else { continue };
                    open_nodes.remove(&id);
                    open.last_mut().map_or(&mut *trees, |parent| &mut parent.1.children).push(tree);
                    continue;
                };
                let node = self.nodes[id as usize];
                if let Some(tree) = labels.tree(node, open.is_empty()) {
                    is_endless |= wanted == usize::MAX && !open_nodes.insert(id);
                    open.push((id, tree));
                    agenda.push(None);
                }
                let mut chosen = node.first;
                if node.alternatives > 1 {
                    choices.extend((made == choices.len()).then_some(chosen));
                    (chosen, made) = (choices[made], made + 1);
                }
                agenda.extend(
                    self.alternatives[chosen as usize]
                        .children
                        .into_iter()
                        .rev()
                        .filter(|&child| child != NONE)
                        .map(Some),
                );
            }
            let Some(last) = choices.iter().rposition(|&choice| self.alternatives[choice as usize].next != NONE) else {
                return Ok(true);
            };
            choices.truncate(last + 1);
            choices[last] = self.alternatives[choices[last] as usize].next;
        }
        Ok(false)
    }
}
