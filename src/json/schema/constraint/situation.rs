//! Where the reading of a text stands.

use super::levels::{LevelId, TOP};
use super::spelling::HalfCharacter;

/// The number of a text of which nothing is typed, and of one that is not kept.
pub(super) const NOTHING_TYPED: u32 = 0;
pub(super) const FORGOTTEN: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum StringRole {
    Key,
    Value,
    /// It stands nowhere, and cannot be closed.
    Detached,
}

/// A string that is being read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct StringScan {
    pub role: StringRole,
    /// The number of the sets that follow it.
    pub sets: u32,
    /// What it holds so far.
    pub typed: u32,
    /// The first half of a surrogate pair that was read last, or 0.
    pub high: u16,
}

/// What was read last of a number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum NumberStage {
    Start,
    Minus,
    Zero,
    Whole,
    Point,
    Fraction,
    E,
    ExponentSign,
    Exponent,
}

impl NumberStage {
    pub fn after(self, byte: u8) -> Option<Self> {
        Some(match (self, byte) {
            (Self::Start, b'-') => Self::Minus,
            (Self::Start | Self::Minus, b'0') => Self::Zero,
            (Self::Start | Self::Minus | Self::Whole, b'0'..=b'9') => Self::Whole,
            (Self::Zero | Self::Whole, b'.') => Self::Point,
            (Self::Point | Self::Fraction, b'0'..=b'9') => Self::Fraction,
            (Self::Zero | Self::Whole | Self::Fraction, b'e' | b'E') => Self::E,
            (Self::E, b'+' | b'-') => Self::ExponentSign,
            (Self::E | Self::ExponentSign | Self::Exponent, b'0'..=b'9') => Self::Exponent,
            _ => return None,
        })
    }

    pub fn is_whole(self) -> bool {
        matches!(self, Self::Zero | Self::Whole | Self::Fraction | Self::Exponent)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum JsonPhase {
    /// Before an item or a key, after a bracket or a comma.
    Entry {
        may_close: bool,
    },
    Colon,
    /// Before the value that the level awaits.
    Value,
    /// After a value.
    Done,
    String(StringScan),
    Number {
        stage: NumberStage,
        typed: u32,
    },
    /// Within one of [`LITERALS`].
    Literal {
        index: u8,
        read: u8,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum CommentStage {
    Outside,
    Slash,
    Line,
    Block,
    Star,
}

/// All that the rest of a text depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct JsonSituation {
    pub level: LevelId,
    pub phase: JsonPhase,
    pub comment: CommentStage,
    pub half: HalfCharacter,
    /// Whether the keys and items that the schema does not name are forgotten.
    pub forgets: bool,
}

impl JsonSituation {
    pub const START: Self = Self {
        level: TOP,
        phase: JsonPhase::Value,
        comment: CommentStage::Outside,
        half: HalfCharacter::None,
        forgets: false,
    };

    pub fn is_between_tokens(self) -> bool {
        self.comment == CommentStage::Outside
            && !matches!(self.phase, JsonPhase::String(_) | JsonPhase::Number { .. } | JsonPhase::Literal { .. })
    }

    pub fn at(self, level: LevelId, phase: JsonPhase) -> Self {
        Self { level, phase, ..self }
    }
}
