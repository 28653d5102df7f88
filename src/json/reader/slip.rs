//! What the reader gives: the parts of the value, and the slips that it mended on the way.

use crate::Edit;
use std::ops::Range;

/// What a string holds.
#[derive(Clone, Debug)]
pub(in crate::json) enum StringContent {
    /// These bytes of the text, as they stand.
    Typed(Range<usize>),
    Decoded(String),
}

impl StringContent {
    pub fn of<'a>(&'a self, text: &'a str) -> &'a str {
        match self {
            Self::Typed(range) => &text[range.clone()],
            Self::Decoded(content) => content,
        }
    }
}

/// One part of the value.
#[derive(Clone, Debug)]
pub(in crate::json) enum ValuePart {
    Object,
    Array,
    End,
    Key(StringContent),
    String(StringContent),
    Number(Range<usize>),
    /// `None` is `null`.
    Literal(Option<bool>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::json) enum Blunder {
    /// Other quotes, or none, around a key or a string whose ends are plain.
    Quoting,
    Literal,
    Comment,
    Separator,
    Tuple,
    /// Line breaks and other control characters in a string, and backslashes that are not doubled.
    Escaping,
    InnerQuotes,
    LostQuote,
    BareValue,
    /// A bracket that indentation places.
    Indented,
    /// A bracket that is placed since nothing else lets the others match.
    Bracket,
    /// The last brackets are missing after a whole line or a bracket.
    Unclosed,
    Cut,
}

/// The chance that a reading is right where it has a plausible rival.
const RIVALLED_CHANCE: f32 = 0.65;

impl Blunder {
    /// The chance that the reader's way with it is what the author meant.
    pub fn chance(self) -> f32 {
        match self {
            Self::Quoting | Self::Literal | Self::Comment | Self::Separator => 0.995,
            Self::Tuple | Self::Escaping | Self::Indented => 0.98,
            Self::InnerQuotes | Self::LostQuote | Self::BareValue | Self::Bracket => 0.95,
            Self::Unclosed => 0.91,
            Self::Cut => 0.7,
        }
    }

    pub fn is_in_string(self) -> bool {
        matches!(self, Self::Escaping | Self::InnerQuotes)
    }

    pub fn places_bracket(self) -> bool {
        matches!(self, Self::Indented | Self::Bracket | Self::Unclosed)
    }

    /// Whether its error may be due to an earlier bracket or quote that was never closed.
    pub fn may_be_due_to_opener(self) -> bool {
        self.places_bracket() || matches!(self, Self::Cut | Self::LostQuote)
    }

    pub fn ends_text(self) -> bool {
        matches!(self, Self::Unclosed | Self::Cut)
    }

    /// What is wrong, for an error that the grammar cannot describe since another comes before it.
    pub fn message(self) -> &'static str {
        match self {
            Self::Quoting | Self::BareValue => "a string must be in double quotes",
            Self::Literal => "JSON has only `true`, `false` and `null`",
            Self::Comment => "JSON has no comments",
            Self::Separator => "a comma or colon is missing or left over",
            Self::Tuple => "JSON has no tuples",
            Self::Escaping | Self::InnerQuotes => "this string holds characters that must be escaped",
            Self::LostQuote => "a quote is missing",
            Self::Indented | Self::Bracket => "a bracket is missing, wrong or left over",
            Self::Unclosed | Self::Cut => "unexpected end of input",
        }
    }
}

/// One slip, with the edit that mends it.
#[derive(Clone, Debug)]
pub(in crate::json) struct MendedSlip {
    pub blunder: Blunder,
    pub edit: Edit,
    /// Whether another reading of it was plausible too.
    pub has_rival: bool,
}

impl MendedSlip {
    pub fn chance(&self) -> f32 {
        if self.has_rival { RIVALLED_CHANCE } else { self.blunder.chance() }
    }
}

/// The chance that all of `slips` are mended rightly. A habit is one slip however often it shows, but each guess counts.
pub(in crate::json) fn joint_chance(slips: &[MendedSlip]) -> f32 {
    let mut seen = 0u32;
    let mut chance = 1.0;
    for slip in slips {
        let kind = 1 << slip.blunder as u32;
        if slip.has_rival || seen & kind == 0 {
            chance *= slip.chance();
        }
        seen |= kind;
    }
    chance
}

/// What the reader does about brackets that do not fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::json) enum BracketPlan {
    /// It stalls.
    AsTyped,
    /// It stalls, and also takes each string to end at its first quote.
    Strict,
    /// Indentation shows where brackets belong, and a member where a value should be shows a lost `{`.
    Indentation,
    /// Members stand in square brackets, or items in braces.
    Kinds,
    /// A closing bracket that does not match is of the wrong kind.
    Swapped,
    /// The right one is lost before it.
    Lost,
    /// It is left over.
    Stray,
}
