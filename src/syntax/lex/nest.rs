//! The lexer's stack of open indentation levels, brackets and modes. Equal stacks share one index.

use super::{Indentation, ModeChange};
use rustc_hash::FxHashMap;

/// A stack in [`Nests`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Nest(u32);

impl Nest {
    pub const EMPTY: Self = Self(0);
}

/// Why a level of indentation is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Level {
    /// It is typed, and opens a block.
    Typed,
    /// It is typed, but a repair takes it out.
    Dropped,
    /// It is not typed, but a repair puts it in.
    Added,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Frame {
    Mode(u8),
    Level(Indentation, Level),
}

#[derive(Clone, Copy)]
struct StackTop {
    frame: Frame,
    below: Nest,
    brackets: u32,
    blocks: u32,
    repaired: bool,
}

pub(crate) struct Nests {
    nodes: Vec<StackTop>,
    known: FxHashMap<(Nest, Frame), Nest>,
}

impl Default for Nests {
    fn default() -> Self {
        let frame = Frame::Level(Indentation::default(), Level::Typed);
        let empty = StackTop { frame, below: Nest(0), brackets: 0, blocks: 0, repaired: false };
        Self { nodes: vec![empty], known: FxHashMap::default() }
    }
}

impl Nests {
    fn node(&self, nest: Nest) -> &StackTop {
        &self.nodes[nest.0 as usize]
    }

    pub(super) fn top(&self, nest: Nest) -> Frame {
        self.node(nest).frame
    }

    pub(super) fn pop(&self, nest: Nest) -> Nest {
        self.node(nest).below
    }

    pub(super) fn push(&mut self, below: Nest, frame: Frame) -> Nest {
        let Self { nodes, known } = self;
        *known.entry((below, frame)).or_insert_with(|| {
            let mut node = StackTop { frame, below, ..nodes[below.0 as usize] };
            match frame {
                Frame::Mode(_) => node.brackets += 1,
                Frame::Level(_, level) => {
                    node.blocks += u32::from(level != Level::Dropped);
                    node.repaired |= level != Level::Typed;
                }
            }
            nodes.push(node);
            Nest(nodes.len() as u32 - 1)
        })
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The mode in force, or `None` outside all brackets.
    pub fn mode(&self, nest: Nest) -> Option<u8> {
        if let Frame::Mode(mode) = self.top(nest) { Some(mode) } else { None }
    }

    /// How many brackets and modes are open.
    pub fn brackets(&self, nest: Nest) -> u32 {
        self.node(nest).brackets
    }

    /// How many indented blocks are open.
    pub fn blocks(&self, nest: Nest) -> u32 {
        self.node(nest).blocks
    }

    /// Whether the lines that follow still have to be indented anew.
    pub fn is_repaired(&self, nest: Nest) -> bool {
        self.node(nest).repaired
    }

    /// The typed column of the innermost level, outside all brackets.
    pub fn column(&self, nest: Nest) -> Indentation {
        if let Frame::Level(column, _) = self.top(nest) { column } else { Indentation::default() }
    }

    /// The typed columns of the open blocks, outermost first, from the margin.
    pub fn columns(&self, mut nest: Nest) -> Vec<Indentation> {
        let mut columns = Vec::new();
        while nest != Nest::EMPTY {
            if let Frame::Level(column, Level::Typed | Level::Added) = self.top(nest) {
                columns.push(column);
            }
            nest = self.pop(nest);
        }
        columns.push(Indentation::default());
        columns.reverse();
        columns
    }

    pub fn apply(&mut self, nest: Nest, change: ModeChange) -> Nest {
        let outer = |nests: &Self| if nests.mode(nest).is_some() { nests.pop(nest) } else { nest };
        match change {
            ModeChange::None => nest,
            ModeChange::Enter(mode) => self.push(nest, Frame::Mode(mode)),
            ModeChange::Switch(mode) => self.push(outer(self), Frame::Mode(mode)),
            ModeChange::Leave => outer(self),
        }
    }
}
