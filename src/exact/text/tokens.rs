//! The tokens of an input, and the ways to cut a word into some.

use crate::exact::lattice::{Fits, Slot};
use crate::grammar::Terminal;
use rustc_hash::FxHashMap;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    Terminal(Terminal),
    Unknown,
    Hole,
    OptionalHole,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct InputToken {
    pub kind: TokenKind,
    /// Bytes of the input; it may be empty.
    pub range: Range<usize>,
}

impl InputToken {
    pub fn terminal(&self) -> Option<Terminal> {
        if let TokenKind::Terminal(terminal) = self.kind { Some(terminal) } else { None }
    }

    pub fn slot(&self) -> Slot {
        match self.kind {
            TokenKind::Terminal(terminal) => Slot::new(Fits::Token(terminal)),
            TokenKind::Unknown => Slot::new(Fits::Nothing),
            TokenKind::Hole => Slot::new(Fits::Any),
            TokenKind::OptionalHole => Slot::OPTIONAL,
        }
    }

    pub fn is_hole(&self) -> bool {
        matches!(self.kind, TokenKind::Hole | TokenKind::OptionalHole)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Input {
    pub tokens: Vec<InputToken>,
    /// What is wrong with some of the unknown tokens, by their offsets.
    pub remarks: Vec<(usize, String)>,
    /// Whether an edit could change how other tokens are read, so that the exact engines may miss a text.
    pub may_be_reread: bool,
}

impl Input {
    pub fn notes(&self) -> Vec<String> {
        self.remarks.iter().map(|(_, remark)| remark.clone()).collect()
    }
}

/// The terminals by their text.
pub(super) struct Spellings {
    pub terminals: FxHashMap<String, Terminal>,
    lengths: Vec<usize>,
}

impl Spellings {
    pub fn new(terminals: FxHashMap<String, Terminal>) -> Self {
        let mut lengths: Vec<usize> = terminals.keys().map(String::len).collect();
        lengths.sort_unstable();
        lengths.dedup();
        Self { terminals, lengths }
    }

    /// The bytes of the longest terminal.
    pub fn longest(&self) -> usize {
        self.lengths.last().copied().unwrap_or(0)
    }

    /// Whether no terminal starts another, so that a word can be cut in one way at most.
    pub fn is_prefix_free(&self) -> bool {
        let mut names: Vec<_> = self.terminals.keys().collect();
        names.sort_unstable();
        names.windows(2).all(|pair| !pair[1].starts_with(pair[0]))
    }

    pub fn kind(&self, word: &str, hole: &str) -> Option<TokenKind> {
        match word.strip_prefix(hole) {
            Some("") => Some(TokenKind::Hole),
            Some("?") => Some(TokenKind::OptionalHole),
            _ => self.terminals.get(word).map(|&terminal| TokenKind::Terminal(terminal)),
        }
    }

    /// Up to two ways to cut `word` into terminals and holes.
    pub fn splits(&self, word: &str, hole: &str) -> Vec<Vec<InputToken>> {
        let mut lengths = [&self.lengths[..], &[hole.len(), hole.len() + 1]].concat();
        lengths.sort_unstable_by(|a, b| b.cmp(a));
        lengths.dedup();
        let pieces = |start: usize| {
            let ranges = lengths.iter().map(move |length| start..start + length).filter(|range| !range.is_empty());
            ranges.filter_map(|range| Some(InputToken { kind: self.kind(word.get(range.clone())?, hole)?, range }))
        };
        // The number of ways, up to two, to cut each suffix.
        let mut ways = vec![0u8; word.len() + 1];
        ways[word.len()] = 1;
        for start in (0..word.len()).rev() {
            ways[start] = pieces(start).fold(0, |sum, piece| (sum + ways[piece.range.end]).min(2));
        }
        let split = |mut rank: u8| {
            let mut start = 0;
            std::iter::from_fn(|| {
                for piece in pieces(start) {
                    if rank < ways[piece.range.end] {
                        start = piece.range.end;
                        return Some(piece);
                    }
                    rank -= ways[piece.range.end];
                }
                None
            })
            .collect()
        };
        (0..ways[0]).map(split).collect()
    }
}
