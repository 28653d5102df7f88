//! The lexer's stack of open indentation levels, brackets and modes. Equal stacks share one index.

use super::Indentation;
use crate::grammar::lexis::ModeCommand;
use rustc_hash::FxHashMap;

/// A stack in [`Nests`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Nest(u32);

impl Nest {
    pub const EMPTY: Self = Self(0);
}

/// What a terminal does to the stack of modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModeChange {
    None,
    Enter(u8),
    Switch(u8),
    Leave,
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
    /// The modes of a scanner, which brackets do not change. They are a stack of their own, held on top of the other.
    Modes(Nest),
}

/// The modes of a scanner while it reads: a stack in [`Nests`], with what has been pushed since. Mode 0 lies below all.
#[derive(Clone)]
pub(crate) struct ModeStack<'a> {
    nests: Option<&'a Nests>,
    base: Nest,
    pushed: Vec<u8>,
}

impl ModeStack<'_> {
    pub fn of(mode: u8) -> Self {
        Self { nests: None, base: Nest::EMPTY, pushed: if mode == 0 { Vec::new() } else { vec![mode] } }
    }

    pub fn top(&self) -> u8 {
        self.pushed.last().copied().or_else(|| self.nests?.mode(self.base)).unwrap_or(0)
    }

    pub fn obey(&mut self, command: ModeCommand) {
        let pops = !matches!(command, ModeCommand::Push(_));
        if pops && self.pushed.pop().is_none() {
            self.base = self.nests.map_or(Nest::EMPTY, |nests| nests.pop(self.base));
        }
        if let ModeCommand::Push(mode) | ModeCommand::Set(mode) = command {
            self.pushed.push(mode);
        }
    }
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
                Frame::Modes(_) => {}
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
        match self.top(nest) {
            Frame::Mode(mode) => Some(mode),
            Frame::Modes(modes) => self.mode(modes),
            Frame::Level(..) => None,
        }
    }

    /// `nest` without a scanner's modes, and those modes.
    fn split(&self, nest: Nest) -> (Nest, Nest) {
        if let Frame::Modes(modes) = self.top(nest) { (self.pop(nest), modes) } else { (nest, Nest::EMPTY) }
    }

    fn join(&mut self, nest: Nest, modes: Nest) -> Nest {
        if modes == Nest::EMPTY { nest } else { self.push(nest, Frame::Modes(modes)) }
    }

    pub fn modes(&self, nest: Nest) -> ModeStack<'_> {
        ModeStack { nests: Some(self), base: self.split(nest).1, pushed: Vec::new() }
    }

    /// `nest` with a scanner's modes as `change` leaves them.
    pub fn change_modes(&mut self, nest: Nest, change: impl FnOnce(&mut ModeStack<'_>)) -> Nest {
        let mut stack = self.modes(nest);
        change(&mut stack);
        let ModeStack { base: mut modes, pushed, .. } = stack;
        for mode in pushed {
            if mode != 0 || modes != Nest::EMPTY {
                modes = self.push(modes, Frame::Mode(mode));
            }
        }
        self.join(self.split(nest).0, modes)
    }

    /// The modes of the open brackets, and a scanner's modes, outermost first.
    pub fn open_modes(&self, nest: Nest) -> (Vec<u8>, Vec<u8>) {
        let list = |top: Nest| {
            let stack = std::iter::successors(Some(top), |&nest| Some(self.pop(nest)));
            let mut modes: Vec<u8> = stack.map_while(|nest| self.mode(nest)).collect();
            modes.reverse();
            modes
        };
        let (brackets, modes) = self.split(nest);
        (list(brackets), list(modes))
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
        if change == ModeChange::None {
            return nest;
        }
        let (nest, modes) = self.split(nest);
        let outer = |nests: &Self| if nests.mode(nest).is_some() { nests.pop(nest) } else { nest };
        let changed = match change {
            ModeChange::None => nest,
            ModeChange::Enter(mode) => self.push(nest, Frame::Mode(mode)),
            ModeChange::Switch(mode) => self.push(outer(self), Frame::Mode(mode)),
            ModeChange::Leave => outer(self),
        };
        self.join(changed, modes)
    }
}
