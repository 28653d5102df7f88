//! The nodes and edges of the lattice.

use crate::gaps::effects::{Columns, Effect};
use crate::syntax::lex::{Kind, LexState};
use std::sync::Arc;

/// The symbol of an edge that gives the parser nothing.
pub(in crate::gaps) const SILENT: u32 = u32::MAX;

pub(in crate::gaps) type NodeId = u32;

/// A stack of brackets or of a scanner's modes, as far as one piece shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct KnownStack(pub u32);

impl KnownStack {
    pub const EMPTY: Self = Self(0);
}

/// How far the logical line has come. Without indentation it has always begun.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum LineStage {
    Begun,
    /// It has no token yet. If a column is given, that is typed before a gap which leaves it as it is.
    Fresh(Option<u32>),
    /// The same, once the gap has opened or closed a block for it.
    Moved(Option<u32>),
}

/// What the lexer takes to be open at a place in a piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Surrounding {
    pub line: LineStage,
    pub brackets: KnownStack,
    pub modes: KnownStack,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum LatticePlace {
    /// Between the tokens of a piece. `last` is kept only where spacing can be an error.
    Typed {
        piece: usize,
        at: usize,
        around: Surrounding,
        last: Kind,
    },
    /// At the start of a gap, inside a token that starts at `start`.
    Inside {
        gap: usize,
        start: usize,
        state: LexState,
        around: Surrounding,
    },
    /// Between the tokens of a gap, after so many if they are counted.
    Between {
        gap: usize,
        written: u32,
        line: LineStage,
    },
    /// In a gap, after a comment that only a line break ends.
    Commented {
        gap: usize,
        line: LineStage,
    },
    End,
}

/// Where a token that a gap has a part of ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::gaps) enum PartEnd {
    InGap,
    At(usize),
    Beyond,
}

/// The text that an edge stands for.
#[derive(Clone, Debug)]
pub(in crate::gaps) enum EdgeText {
    /// A line end, a block's edge, or ignored text, in a piece.
    Unseen,
    Typed {
        start: usize,
        end: usize,
    },
    /// The typed start of a token that a gap goes on with.
    Opens {
        start: usize,
    },
    Enter {
        gap: usize,
    },
    Written {
        gap: usize,
    },
    Exit {
        gap: usize,
    },
    /// The part of a token that a gap holds.
    Part {
        gap: usize,
        text: Arc<str>,
        end: PartEnd,
    },
}

#[derive(Clone, Debug)]
pub(in crate::gaps) struct LatticeEdge {
    pub symbol: u32,
    pub to: NodeId,
    pub effect: Effect,
    /// What is odd about this reading, in nats.
    pub cost: f32,
    pub text: EdgeText,
    /// If it starts the first token of a line: the columns that it may stand in.
    pub columns: Option<Columns>,
    /// If it leaves a gap: the scanner's mode that it takes to be in force.
    pub mode: Option<u8>,
}

impl LatticeEdge {
    /// An edge that is yet to get its target.
    pub(super) fn draft(effect: Effect, cost: f32, text: EdgeText) -> Self {
        Self { symbol: SILENT, to: 0, effect, cost, text, columns: None, mode: None }
    }
}
