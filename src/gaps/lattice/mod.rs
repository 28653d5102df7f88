//! A text with gaps as a graph whose paths are the ways to cut it into tokens. It is built as it is walked.
//!
//! A gap is a node with a loop over all terminals. The piece after it is read from every state of the lexer in which
//! the gap could end, and under every guess at the innermost bracket. The graph allows too much: every valid text is a
//! path, but a path is known to be a text only once that has been written and read again.

mod graph;
mod in_gaps;
mod in_pieces;
mod tokens;

pub(super) use graph::{EdgeText, NodeId, PartEnd, SILENT};
pub(super) use tokens::TextLattice;

use crate::syntax::lex::{IGNORED, Kind, is_word};
use graph::LatticePlace;
use std::ops::Range;

impl TextLattice<'_> {
    /// The indices of the edges from `node`, in order of symbol, so that silent ones come last.
    pub fn edges_from(&mut self, node: NodeId) -> Range<usize> {
        if let Some(known) = &self.nodes[node as usize].1 {
            return known.clone();
        }
        let first = self.edges.len();
        match self.nodes[node as usize].0 {
            LatticePlace::Typed { piece, at, around, last } => self.read_on(node, piece, at, around, last),
            LatticePlace::Inside { gap, start, state, around } => self.finish_token(gap, start, state, around),
            LatticePlace::Between { gap, written, line } => self.write_on(gap, written, line),
            LatticePlace::Commented { gap, line } => self.break_line(gap, line),
            LatticePlace::End => {}
        }
        self.is_whole &= !self.crossings.table.is_bursting();
        self.edges[first..].sort_by_key(|edge| edge.symbol);
        self.nodes[node as usize].1 = Some(first..self.edges.len());
        first..self.edges.len()
    }

    /// Those of them that have this symbol.
    pub fn edges_with(&mut self, node: NodeId, symbol: u32) -> Range<usize> {
        let all = self.edges_from(node);
        let edges = &self.edges[all.clone()];
        let first = edges.partition_point(|edge| edge.symbol < symbol);
        let count = edges[first..].iter().take_while(|edge| edge.symbol == symbol).count();
        all.start + first..all.start + first + count
    }

    /// The gap between whose tokens `node` lies, if it does.
    pub fn gap_at(&self, node: NodeId) -> Option<usize> {
        if let LatticePlace::Between { gap, .. } = self.nodes[node as usize].0 { Some(gap) } else { None }
    }

    /// Whether `node` lies in a gap, after a whole token or comment.
    pub fn is_in_gap(&self, node: NodeId) -> bool {
        matches!(self.nodes[node as usize].0, LatticePlace::Between { .. } | LatticePlace::Commented { .. })
    }

    /// The offset of `node` or of its gap in the text. The end lies past all.
    pub fn offset(&self, node: NodeId) -> usize {
        match self.nodes[node as usize].0 {
            LatticePlace::Typed { at, .. } => at,
            LatticePlace::Inside { gap, .. }
            | LatticePlace::Between { gap, .. }
            | LatticePlace::Commented { gap, .. } => self.porous.gaps[gap].range.start,
            LatticePlace::End => usize::MAX,
        }
    }

    /// How many bytes of its piece lie before `node`, if it is in one.
    pub fn bytes_behind(&self, node: NodeId) -> Option<usize> {
        let LatticePlace::Typed { piece, at, .. } = self.nodes[node as usize].0 else { return None };
        Some(at - self.porous.piece(piece).start)
    }

    /// Whether the edge with this index is the part of a string or comment that takes in typed text after its gap.
    pub fn is_prose(&self, index: usize) -> bool {
        let edge = &self.edges[index];
        let EdgeText::Part { gap, end, .. } = edge.text else { return false };
        let piece = self.porous.piece(gap + 1);
        let kind = if edge.symbol == SILENT { IGNORED } else { edge.symbol as Kind };
        match end {
            PartEnd::InGap => false,
            PartEnd::At(end) => self.prose(kind, &self.porous.text[piece.start..end]) > 1.0,
            PartEnd::Beyond => !self.porous.text[piece].chars().all(is_word),
        }
    }

    /// The order in which nodes are reached. No edge leads back in it.
    pub fn stage(&self, node: NodeId) -> (usize, u8) {
        let start = |gap: usize| self.porous.gaps[gap].range.start + gap;
        match self.nodes[node as usize].0 {
            LatticePlace::Typed { piece, at, .. } => (at + piece, 0),
            LatticePlace::Inside { gap, .. } | LatticePlace::Commented { gap, .. } => (start(gap), 1),
            LatticePlace::Between { gap, .. } => (start(gap), 2),
            LatticePlace::End => (usize::MAX, 0),
        }
    }
}
