//! The kinds of slip inside and across tokens, and the new text that undoes one.

use crate::ranked::model::feature;
use crate::syntax::Syntax;
use std::ops::Range;

/// The kind of slip that a reading undoes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SlipKind {
    /// A string has the wrong quotes.
    Requote,
    /// A string holds what must be escaped.
    Escape,
    /// It holds some words in quotes like its own.
    Quotation,
    /// Its last quote is lost.
    Close,
    /// Its first quote is lost.
    Open,
    /// Both are lost.
    Quote,
    /// It should have none.
    Unquote,
    /// A keyword is misspelt.
    Spelling,
    /// A keyword is in the wrong case.
    Case,
    /// A sign or a keyword is spelt as in another language.
    Synonym,
    /// Two words are one.
    Join,
    /// Some words are a name that the text has elsewhere.
    KnownName,
    /// A keyword is used as a name.
    Rename,
    /// Two signs are one operator.
    Fuse,
    /// Two signs are one operator, backwards.
    Reverse,
    /// Two signs are in the wrong order.
    Swap,
    /// One word is two.
    Split,
    /// A sign is lost between two tokens, which ran together.
    Part,
    /// A sign is lost inside a token, which fell apart.
    Inner,
    /// A comment has lost its sign.
    Comment,
    /// A sign of two characters has lost one.
    HalfSign,
    /// A call is written as a command, without brackets.
    Command,
    /// A space stands where none may.
    Tighten,
    /// A known function has lost its brackets.
    Call,
    /// A line does not belong.
    DropLine,
    /// A phrase lacks both of its brackets.
    Wrap,
    /// A word and its neighbour are in the wrong order.
    SwappedWords,
    /// An item of a list belongs before others.
    LateItem,
    /// A clause belongs before others.
    LateClause,
    /// Words are typed twice.
    DoubledWords,
    /// A row of values lacks its separators.
    Row,
    /// One sign stands for another throughout a bracket.
    Everywhere,
    /// The name that is bound next is missing.
    BoundName,
    /// Lines are there twice.
    DoubledLines,
    /// A closing bracket is lost where the indentation shows.
    Overdue,
    /// A block is at the wrong depth.
    ShiftedBlock,
    /// A long string or comment has lost its end.
    OpenProse,
    /// The language file's rewrite with this index knows it.
    Rewrite(usize),
}

/// New text for a range.
pub(super) struct Proposal {
    pub slip: SlipKind,
    pub start: usize,
    pub end: usize,
    pub text: String,
    pub cost: f32,
    /// From here to `end`, tokens stop being code.
    pub swallowed: usize,
}

impl Proposal {
    pub fn new(slip: SlipKind, range: Range<usize>, text: String, cost: f32) -> Self {
        Self { slip, start: range.start, end: range.end, text, cost, swallowed: range.end }
    }

    pub fn swallowing(self, from: usize) -> Self {
        Self { swallowed: from, ..self }
    }
}

impl SlipKind {
    /// Whether the layout of the text shows this slip. It comes of editing a file, and pairs from forums seldom have it.
    pub fn is_evident(self) -> bool {
        matches!(self, Self::DoubledLines | Self::Overdue | Self::ShiftedBlock | Self::OpenProse)
    }

    /// The number by which models know it.
    pub fn id(self, syntax: &Syntax) -> u32 {
        self.name(syntax).bytes().fold(0, |hash, byte| feature(hash, [byte.into()]))
    }
}

macro_rules! names {
    ($($kind:ident = $name:literal,)*) => {
        /// The names of the kinds that every language has.
        pub(crate) const SLIP_NAMES: &[&str] = &[$($name,)*];

        impl SlipKind {
            fn name(self, syntax: &Syntax) -> &str {
                match self {
                    $(Self::$kind => $name,)*
                    Self::Rewrite(index) => &syntax.rewrites[index].name,
                }
            }
        }
    };
}

// Stored models depend on these.
names! {
    Requote = "requote",
    Escape = "escape",
    Quotation = "quotation",
    Close = "close",
    Open = "open",
    Quote = "quote",
    Unquote = "unquote",
    Spelling = "spelling",
    Case = "case",
    Synonym = "synonym",
    Join = "join",
    KnownName = "known name",
    Rename = "rename",
    Fuse = "fuse",
    Reverse = "reverse",
    Swap = "swap",
    Split = "split",
    Part = "part",
    Inner = "inner sign",
    Comment = "comment sign",
    HalfSign = "half sign",
    Command = "command",
    Tighten = "tighten",
    Call = "call",
    DropLine = "drop line",
    Wrap = "wrap",
    SwappedWords = "swapped words",
    LateItem = "late item",
    LateClause = "late clause",
    DoubledWords = "doubled words",
    Row = "row",
    Everywhere = "everywhere",
    BoundName = "bound name",
    DoubledLines = "doubled lines",
    Overdue = "overdue bracket",
    ShiftedBlock = "shifted block",
    OpenProse = "open prose",
}
