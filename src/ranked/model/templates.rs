//! The name of each kind of feature that a network sees.
//!
//! Stored models depend on the numbers. A template may be added, but never changed or renumbered, and a model that was
//! trained without it must not be shown it.

use super::feature;

macro_rules! templates {
    ($($name:ident = $number:literal,)*) => {
        #[derive(Clone, Copy)]
        pub(crate) enum Template {
            $($name = $number,)*
        }

        /// Each template's name and number.
        pub(crate) const TEMPLATES: &[(&str, u32)] = &[$((stringify!($name), $number),)*];
    };
}

impl Template {
    /// The feature of this kind with these values.
    pub fn of<const N: usize>(self, values: [u32; N]) -> u32 {
        feature(self as u32, values)
    }
}

/// Several values as one.
pub(crate) fn combined<const N: usize>(values: [u32; N]) -> u32 {
    feature(0, values)
}

templates! {
    // A place, for the localiser.
    SiteTokenAndGap = 1,
    SitePreviousAndGap = 2,
    SitePair = 3,
    SitePairAndGap = 4,
    SiteNextPairAndGap = 5,
    SiteTriple = 6,
    SiteTripleAndGaps = 7,

    // The kind of an edit.
    Kind = 10,
    KindAndWritten = 11,
    KindAndTyped = 12,

    // What is around an edit. Each is seen alone, and with what the edit does.
    Left = 20,
    SecondLeft = 21,
    ThirdLeft = 22,
    Right = 23,
    SecondRight = 24,
    ThirdRight = 25,
    GapBefore = 26,
    GapAfter = 27,
    Spaces = 28,
    Callee = 29,
    Bracket = 30,
    Argument = 31,
    FirstOfLine = 32,
    LastOfLine = 33,
    TokensToError = 34,
    TypedForm = 35,
    TypedRepeats = 36,
    Surprise = 37,
    TokensToLineEnd = 38,
    TokensFromLineStart = 39,
    EarlierEdit = 40,
    TokensFromEarlierEdit = 41,
    BracketLength = 42,
    BracketContent = 43,
    OuterCallee = 44,
    AfterBracket = 45,
    ReadingCost = 46,

    // Several of those together.
    Neighbours = 60,
    LeftPair = 61,
    RightPair = 62,
    NeighboursAndGap = 63,
    Gaps = 64,
    CalleeAndArgument = 65,
    FirstOfLineAndRight = 66,
    EarlierEditAndDistance = 67,
    RightAndError = 68,
    CalleeAndContent = 69,
    CalleesAndRight = 70,
    GapsAndError = 71,
    FormAndRepeats = 72,
    EndsOfLine = 73,

    // A repair against its rivals, and the brackets that it makes.
    NeedlessEdits = 100,
    ExtraEdits = 101,
    Call = 102,
    CallAndAfter = 103,
    CallInCall = 104,
    EndsInBrackets = 105,
    HangingCall = 106,
    TokenInArgument = 107,
    MarginInBrackets = 108,

    // What the text says of an edit. Each is seen alone, and with what the edit does.
    PairsMade = 120,
    TriplesMade = 121,
    PairsBroken = 122,
    LeftStanding = 123,
    RightStanding = 124,
    TypedStanding = 125,
    KnownWords = 126,
    Loss = 127,
    CommonLeft = 128,
    CommonRight = 129,
    CommonTyped = 130,
    CommonCallee = 131,
    BlankLines = 132,
    ShapesMade = 133,
    LongShapesMade = 134,
    ShapeBroken = 135,

    // Several of those together.
    RunsMade = 140,
    Standings = 141,
    KindAndStanding = 142,
    LongShapesAndSize = 143,
    ShapesMadeAndBroken = 144,

    // Numbers of arguments, blocks and types.
    ArityOfCallee = 150,
    ArityInText = 151,
    ArityOfCommonCallee = 152,
    AfterCommonCall = 153,
    EndsInCommonCall = 154,
    MovedLine = 155,
    MovedLineAndHeader = 156,
    MovedLineAndPrevious = 157,
    MovedLines = 158,
    MisalignedLine = 160,
    SortInParameter = 161,
    BeforeResult = 162,
    AfterResult = 163,
    ResultAndOperand = 164,
    ResultInParameter = 165,

    // What the words and strings around an edit hold.
    WordsInARow = 170,
    LineBalance = 171,
    BalanceAndError = 172,
    FieldsAndArguments = 173,
    UndeclaredNames = 174,

    // Signs that no candidate is right.
    Trouble = 200,
    TroubleEdits = 201,
    TroubleLength = 202,
    TroubleCost = 203,
    TroubleOddness = 204,
    TroublePaths = 205,
    TroubleKind = 206,
    TroubleEdit = 207,
    TroubleEditAndNext = 208,
    TroubleEditAndPrevious = 209,
}
