//! A text with gaps as the search needs it: what each gap takes, and what the piece after it asks for.

use super::super::SchemaDialect;
use super::super::situation::JsonPhase;
use super::pieces::{is_in_word, keys_by_object, readings};
use super::refute::LaterPiece;
use crate::base::error::quoted;
use crate::base::porous::{Filler, GapMark, PorousText};
use crate::json::schema::lexemes::lexemes;
use crate::{Error, Result, limits};
use std::ops::Range;

/// What a gap of JSON stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum JsonFiller {
    AnyText,
    Token {
        is_optional: bool,
    },
    /// A value whose first character is one of these.
    Value(&'static str),

    Member,
}

const ANY_VALUE: JsonFiller = JsonFiller::Value("{[\"-0123456789tfn");
/// The rules and terminals of JSON's grammar.
const RULES: [(&str, JsonFiller); 11] = [
    ("start", ANY_VALUE),
    ("value", ANY_VALUE),
    ("_value", ANY_VALUE),
    ("object", JsonFiller::Value("{")),
    ("array", JsonFiller::Value("[")),
    ("member", JsonFiller::Member),
    ("STRING", JsonFiller::Value("\"")),
    ("NUMBER", JsonFiller::Value("-0123456789")),
    ("true", JsonFiller::Value("t")),
    ("false", JsonFiller::Value("f")),
    ("null", JsonFiller::Value("n")),
];

pub(super) struct JsonGap<'a> {
    pub filler: JsonFiller,
    pub piece: LaterPiece<'a>,
    /// Guesses at the keys that the text gives later to an object that is open in the gap.
    pub later_keys: Vec<Vec<String>>,
    /// Whether its text could join a neighbour's into one token, or be more than the search tries.
    pub is_loose: bool,
}

/// `porous` with a gap for each token of its pieces that is the `mark` of a hole, unless they are too many.
pub(crate) fn with_holes<'a>(mut porous: PorousText<'a>, mark: &str) -> PorousText<'a> {
    let is_apart = |token: &Range<usize>| {
        porous.gaps.iter().all(|gap| gap.range.end <= token.start || token.end <= gap.range.start)
    };
    let hole = |range: Range<usize>| {
        let rest = porous.text[range.clone()]
            .strip_prefix(mark)
            .filter(|rest| !mark.is_empty() && ["", "?"].contains(rest))?;
        Some(GapMark { range, filler: Filler::OneToken { is_optional: rest == "?" } })
    };
    let holes: Vec<_> = lexemes(porous.text).filter_map(hole).filter(|hole| is_apart(&hole.range)).collect();
    if holes.len() + porous.gaps.len() <= limits::GAPS {
        porous.gaps.extend(holes);
        porous.gaps.sort_by_key(|gap| gap.range.start);
    }
    porous
}

/// `porous` with a gap at `caret`, unless that is within a mark.
pub(crate) fn with_caret(mut porous: PorousText<'_>, caret: usize) -> PorousText<'_> {
    let place = porous.gaps.partition_point(|gap| gap.range.end <= caret);
    if porous.gaps.get(place).is_none_or(|gap| caret <= gap.range.start) {
        porous.gaps.insert(place, GapMark { range: caret..caret, filler: Filler::AnyText });
    }
    porous
}

fn filler_of(filler: &Filler) -> Result<JsonFiller> {
    match filler {
        Filler::AnyText => Ok(JsonFiller::AnyText),
        &Filler::OneToken { is_optional } => Ok(JsonFiller::Token { is_optional }),
        Filler::Rule(name) => RULES.iter().find(|rule| rule.0 == name).map(|rule| rule.1).ok_or_else(|| {
            let distance = |rule: &&str| strsim::levenshtein(&rule.to_lowercase(), &name.to_lowercase());
            let nearest = RULES.iter().map(|rule| rule.0).min_by_key(distance).unwrap_or_default();
            Error::Usage(format!("{} is not a rule of JSON; the nearest is {}", quoted(name), quoted(nearest)))
        }),
    }
}

pub(super) fn json_gaps<'a>(porous: &PorousText<'a>, dialect: SchemaDialect) -> Result<Vec<JsonGap<'a>>> {
    let (mut gaps, mut all_later) = (Vec::new(), Vec::new());
    for (index, gap) in porous.gaps.iter().enumerate().rev() {
        let (text, is_last) = (&porous.text[porous.piece(index + 1)], index + 1 == porous.gaps.len());
        let piece = LaterPiece { text, readings: readings(text, dialect, is_last), is_last };
        let likeliest = piece.readings.iter().min_by_key(|reading| reading.cost).and_then(|reading| reading.rest);
        let keys = keys_by_object(&text[likeliest.unwrap_or(0)..]);
        let of_object = |object| keys.iter().filter(|key| key.0 == object).map(|key| key.1.clone()).collect::<Vec<_>>();
        all_later.extend(keys.iter().filter(|key| key.0 < 0).map(|key| key.1.clone()));
        let mut later_keys = vec![of_object(-1), of_object(-2), all_later.clone()];
        later_keys.sort_unstable();
        later_keys.dedup();
        let filler = filler_of(&gap.filler)?;
        let may_join = text.starts_with(is_in_word) || (text.is_empty() && !is_last);
        let is_loose = match filler {
            JsonFiller::Token { .. } => false,
            JsonFiller::AnyText => true,
            _ => may_join || (dialect != SchemaDialect::Strict && gap.filler == Filler::Rule("start".into())),
        };
        gaps.push(JsonGap { filler, piece, later_keys, is_loose });
    }
    gaps.reverse();
    Ok(gaps)
}

impl JsonFiller {
    /// Whether a text of this rule is over in `phase`, at the depth where it began. Any string may serve as a key.
    pub fn is_over(self, phase: JsonPhase) -> bool {
        phase == JsonPhase::Done || (phase == JsonPhase::Colon && self != Self::Member)
    }

    /// Whether a text of it may begin with `text`, where a value or else a key is awaited.
    pub fn may_begin(self, text: &str, awaits_value: bool) -> bool {
        match self {
            Self::AnyText | Self::Token { .. } => true,
            Self::Value(firsts) => text.starts_with(|c| firsts.contains(c)),

            Self::Member => !awaits_value && text.starts_with('"'),
        }
    }
}
