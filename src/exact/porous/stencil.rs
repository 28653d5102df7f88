//! The strings of tokens that fit an input with gaps, as an acyclic graph whose edges are runs of tokens.

use crate::exact::lattice::{Fits, Slot};
use crate::grammar::Terminal;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

/// The greatest length of a stretch that has none.
pub(crate) const ENDLESS: usize = usize::MAX;

/// A part of the text of a token that touches a gap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum GlobPart {
    /// These bytes of the input.
    Typed(Range<usize>),
    /// Any text, which goes into the gap with this number.
    Gap(usize),
}

/// What the tokens of a stretch are in the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// A token that is typed in full.
    Typed,
    Hole,
    /// Whole tokens in the gap with this number.
    Gap(usize),
    /// A token that touches gaps, which supply a part of it unless it `is_typed` in full.
    Glued {
        parts: Vec<GlobPart>,
        is_typed: bool,
    },
}

impl GlobPart {
    pub fn gap(&self) -> Option<usize> {
        if let Self::Gap(gap) = self { Some(*gap) } else { None }
    }

    pub fn typed(&self) -> Option<Range<usize>> {
        if let Self::Typed(range) = self { Some(range.clone()) } else { None }
    }
}

impl Origin {
    pub fn gap(&self) -> Option<usize> {
        if let Self::Gap(gap) = self { Some(*gap) } else { None }
    }
}

/// A run of tokens between two nodes.
#[derive(Clone, Debug)]
pub(crate) struct Stretch {
    pub from: usize,
    pub to: usize,
    /// What each of them may be, sorted.
    pub tokens: Arc<[Terminal]>,
    /// The tokens themselves, once they are settled.
    pub spelt: Option<Vec<Terminal>>,
    pub lengths: RangeInclusive<usize>,
    pub origin: Origin,
    /// Its bytes of the input. For typed text that touches a gap, those of the whole word.
    pub range: Range<usize>,
}

impl Stretch {
    /// One of `tokens`.
    pub fn one(nodes: Range<usize>, tokens: Arc<[Terminal]>, origin: Origin, range: Range<usize>) -> Self {
        Self { from: nodes.start, to: nodes.end, tokens, spelt: None, lengths: 1..=1, origin, range }
    }

    /// What may stand at `position` of the run.
    pub fn tokens_at(&self, position: usize) -> &[Terminal] {
        self.spelt.as_ref().map_or(&self.tokens, |word| &word[position..=position])
    }

    /// What each token adds to the length of a completion. The input already has room for a hole's.
    pub fn cost(&self) -> u32 {
        match self.origin {
            Origin::Typed | Origin::Glued { is_typed: true, .. } => 0,
            Origin::Hole => u32::from(*self.lengths.start() == 0),
            Origin::Gap(_) | Origin::Glued { .. } => 1,
        }
    }

    /// Whether the input gives some of its text.
    pub fn is_given(&self) -> bool {
        matches!(self.origin, Origin::Typed | Origin::Glued { .. })
    }

    /// Keeps the tokens that pass `test`.
    pub fn narrow(&mut self, test: impl Fn(Terminal) -> bool) {
        self.tokens = self.tokens.iter().copied().filter(|&token| test(token)).collect();
    }
}

/// A path through a stencil: the number of each stretch, and its length.
pub(crate) type Sizing = Vec<(usize, usize)>;

/// The paths lead from node 0 to the last one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stencil {
    /// In the order of the nodes that they lead to.
    pub stretches: Vec<Stretch>,
    pub last: usize,
}

impl Stencil {
    /// Adds one of `tokens` at the end.
    pub fn push(&mut self, tokens: Arc<[Terminal]>, origin: Origin, range: Range<usize>) -> &mut Stretch {
        self.last += 1;
        self.stretches.push_mut(Stretch::one(self.last - 1..self.last, tokens, origin, range))
    }

    pub fn is_endless(&self) -> bool {
        self.stretches.iter().any(|stretch| *stretch.lengths.end() == ENDLESS)
    }

    /// The stretches of `sizing`, each with the positions of its tokens.
    pub fn placed<'a>(&'a self, sizing: &'a Sizing) -> impl Iterator<Item = (&'a Stretch, Range<usize>)> {
        sizing.iter().scan(0, |end, &(stretch, length)| {
            *end += length;
            Some((&self.stretches[stretch], *end - length..*end))
        })
    }

    /// The string with holes that `sizing` is, where holes draw on the terminals below `alphabet`.
    pub fn slots(&self, sizing: &Sizing, alphabet: u32) -> Vec<Slot> {
        let fits = |tokens: &[Terminal]| match tokens {
            [only] => Fits::Token(*only),
            [.., last] if last.0 + 1 == alphabet && tokens.len() == alphabet as usize => Fits::Any,
            _ => Fits::Among(tokens.into()),
        };
        let runs = sizing.iter().map(|&(stretch, length)| (&self.stretches[stretch], length));
        runs.flat_map(|(stretch, length)| (0..length).map(move |at| Slot::new(fits(stretch.tokens_at(at))))).collect()
    }

    /// Drops what would give a string more than `most` of `token`, as far as the settled tokens alone show that.
    pub fn limit(&mut self, token: Terminal, most: usize) {
        let settled = |stretch: &Stretch| if *stretch.tokens == [token] { *stretch.lengths.start() } else { 0 };
        let mut fewest = vec![usize::MAX; self.last + 1];
        fewest[0] = 0;
        for stretch in &self.stretches {
            fewest[stretch.to] = fewest[stretch.to].min(fewest[stretch.from].saturating_add(settled(stretch)));
        }
        let fewest = fewest[self.last];
        for stretch in &mut self.stretches {
            if fewest > most || (fewest == most && settled(stretch) == 0) {
                stretch.narrow(|other| other != token);
            }
        }
    }
}
