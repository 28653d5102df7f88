//! The terminals of any notation as one network of states, in which the order of a fork's ways is their precedence.

use regex_syntax::hir::ClassUnicode;

#[derive(Clone, Debug)]
pub(crate) enum LexNode {
    /// Takes one character of the set with this index.
    Take {
        set: u32,
        next: u32,
    },
    /// Matches only at the end of the text.
    AtEnd {
        next: u32,
    },
    /// Once a rule has matched, its later ways are given up if they have passed a lazy fork.
    Fork {
        ways: Vec<u32>,
        is_lazy: bool,
    },
    Call {
        entry: u32,
        back: u32,
    },
    /// Ends an alternative: returns to the caller, or else accepts with the outcome of this index.
    Finish {
        outcome: u32,
    },
    /// Goes on if the text from here leads from `entry` to a [`Seen`](Self::Seen), or if not.
    Ahead {
        entry: u32,
        is_negated: bool,
        next: u32,
    },
    /// Goes on if the text up to here ends in one that leads to the node `seen`, or if not.
    Behind {
        seen: u32,
        is_negated: bool,
        next: u32,
    },
    /// Ends a look-around.
    Seen,
}

/// What a command does to the stack of modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModeCommand {
    Push(u8),
    Set(u8),
    Pop,
}

/// What becomes of the text that an alternative matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Yield {
    Terminal(u16),
    Skip,
    /// It is the start of the next token.
    More,
}

/// One outermost alternative of a lexer rule. Of two matches the one of higher priority wins, then the longer, and
/// then that whose outcome comes first.
#[derive(Clone, Debug)]
pub(crate) struct LexOutcome {
    pub result: Yield,
    pub priority: i32,
    /// Whether it puts the token on the channel that the parser reads, if it names a channel.
    pub is_visible: Option<bool>,
    pub commands: Vec<ModeCommand>,
    pub mode: u8,
    /// The entry of its whole rule, and its own.
    pub rule: u32,
    pub entry: u32,
    /// Its only text, and whether that may be in any case.
    pub literal: Option<(String, bool)>,
    pub is_fragment: bool,
}

#[derive(Default)]
pub(crate) struct LexNetwork {
    pub nodes: Vec<LexNode>,
    pub sets: Vec<ClassUnicode>,
    pub outcomes: Vec<LexOutcome>,
    /// For each mode, the entries of its rules in order of precedence.
    pub modes: Vec<Vec<u32>>,
    /// The entries of what is looked for behind, and the most characters that any of those takes.
    pub behinds: Vec<u32>,
    pub longest_behind: usize,
}

impl LexNetwork {
    pub fn node(&self, node: u32) -> &LexNode {
        &self.nodes[node as usize]
    }

    pub fn outcome(&self, outcome: u32) -> &LexOutcome {
        &self.outcomes[outcome as usize]
    }

    pub fn holds(&self, set: u32, c: char) -> bool {
        let ranges = self.sets[set as usize].ranges();
        ranges.get(ranges.partition_point(|range| range.end() < c)).is_some_and(|range| range.start() <= c)
    }

    /// Whether the set has all of the characters from `first` to `last`, or none. `None` if it has some.
    pub fn holds_all(&self, set: u32, first: char, last: char) -> Option<bool> {
        let ranges = self.sets[set as usize].ranges();
        match ranges.get(ranges.partition_point(|range| range.end() < first)) {
            Some(range) if range.start() <= last => (range.start() <= first && last <= range.end()).then_some(true),
            _ => Some(false),
        }
    }
}
