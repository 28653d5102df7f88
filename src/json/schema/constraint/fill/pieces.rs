//! The ways to read a fixed piece after a gap, which may have ended inside a token, and the brackets that each needs.

use super::super::SchemaDialect;
use super::super::claims::{ARRAY, OBJECT, TypeBits};
use super::costs;
use crate::json::schema::lexemes::{content, lexemes};
use rustc_hash::FxHashSet;

/// A text may begin with this, though no document does.
pub(super) const BYTE_ORDER_MARK: char = '\u{feff}';
/// The gap is taken to close at most this many brackets for the sake of a piece that is not the last.
const MOST_CLOSED: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PieceStart {
    BetweenTokens,
    /// In a number, `true`, `false` or `null`.
    InWord,
    InString,
    InComment,
}

pub(super) struct PieceReading {
    pub start: PieceStart,
    /// Where the token in which it starts is over. `None` if that takes all of the piece and may go on.
    pub rest: Option<usize>,
    /// The brackets that it closes and has not opened, outermost first.
    pub closed: Vec<TypeBits>,
    /// Whether it ends a document, so that no other bracket may be open.
    pub ends_document: bool,
    /// What it costs to hide a part of the piece in a string or a comment.
    pub cost: u32,
}

pub(super) fn without_mark(text: &str) -> &str {
    text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text)
}

pub(super) fn is_in_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '.' | '+' | '-')
}

pub(super) fn swallowing_cost(text: &str) -> u32 {
    costs::SWALLOWED_SIGN.saturating_mul(text.matches(['{', '}', '[', ']', ',', ':']).take(1 << 16).count() as u32)
}

/// The end of a string that goes on at `from`: after its quote, or `None` at the end of `piece`. An error if it cannot.
pub(super) fn string_end(piece: &str, from: usize) -> Result<Option<usize>, usize> {
    let mut is_escaped = false;
    for (at, byte) in piece.bytes().enumerate().skip(from) {
        match byte {
            ..b' ' => return Err(at),
            b'"' if !is_escaped => return Ok(Some(at + 1)),
            _ => is_escaped = byte == b'\\' && !is_escaped,
        }
    }
    Ok(None)
}

/// Every reading that the tokens and brackets of `piece` do not rule out.
pub(super) fn readings(piece: &str, dialect: SchemaDialect, is_last: bool) -> Vec<PieceReading> {
    let mut starts = vec![(PieceStart::BetweenTokens, Some(0), 0)];
    let word = piece.find(|c| !is_in_word(c)).or(is_last.then_some(piece.len()));
    starts.extend((word != Some(0)).then_some((PieceStart::InWord, word, 0)));
    for from in 0..=usize::from(piece.starts_with(['"', '\\'])) {
        let end = string_end(piece, from).ok().filter(|end| end.is_some() || !is_last);
        let cost =
            |end: Option<usize>| swallowing_cost(&piece[..end.unwrap_or(piece.len())]) + from as u32 * costs::ESCAPE;
        starts.extend(end.map(|end| (PieceStart::InString, end, cost(end))));
    }
    if dialect == SchemaDialect::Comments {
        let line = piece.find(['\n', '\r']).or(is_last.then_some(piece.len()));
        let block = |from: usize| piece.get(from..)?.find("*/").map(|at| from + at + "*/".len());
        let blocks = [block(0), block(piece.starts_with('*').into()), piece.starts_with('/').then_some(1).or(block(0))];
        let ends = blocks.into_iter().filter(|end| end.is_some() || !is_last).chain([line]);
        starts.extend(ends.map(|end| (PieceStart::InComment, end, costs::COMMENT)));
    }
    let reading = |(start, rest, cost): (_, Option<usize>, _)| {
        let text = rest.map_or("", |rest| &piece[rest..]);
        let line_end = text.find('\n').filter(|_| dialect == SchemaDialect::Lines);
        let ends_document = is_last || line_end.is_some();
        let closed = closed_brackets(&text[..line_end.unwrap_or(text.len())], ends_document)?;
        Some(PieceReading { start, rest, closed, ends_document, cost })
    };
    starts.into_iter().filter_map(reading).collect()
}

/// `None` if `text` has a word that is none of JSON's, or brackets that do not match.
fn closed_brackets(text: &str, is_whole: bool) -> Option<Vec<TypeBits>> {
    let (mut open, mut closed) = (Vec::new(), Vec::new());
    for range in lexemes(text) {
        let may_go_on = !is_whole && range.end == text.len();
        match &text[range] {
            "[" => open.push(ARRAY),
            "{" => open.push(OBJECT),
            bracket @ ("]" | "}") => {
                let kind = if bracket == "]" { ARRAY } else { OBJECT };
                match open.pop() {
                    Some(opened) if opened != kind => return None,
                    Some(_) => {}
                    None => closed.push(kind),
                }
            }
            "," | ":" | "true" | "false" | "null" => {}
            // This may begin a comment that does not end here.
            token if token.starts_with('/') => break,
            token if may_go_on || token.starts_with(|c: char| matches!(c, '"' | '-' | '0'..='9')) => {}
            _ => return None,
        }
    }
    closed.reverse();
    Some(closed)
}

impl PieceReading {
    /// The fewest brackets that a gap must open or close, where `open` are open, to fit this reading.
    pub fn distance(&self, open: &[TypeBits]) -> u32 {
        let wanted = &self.closed;
        if self.ends_document {
            let shared = open.iter().zip(wanted).take_while(|(one, other)| one == other).count();
            return (open.len() + wanted.len() - 2 * shared) as u32;
        }
        let after_closing = |closings: usize| {
            let kept = &open[..open.len() - closings];
            let shared = (0..=wanted.len().min(kept.len())).rev().find(|&shared| kept.ends_with(&wanted[..shared]));
            closings + wanted.len() - shared.unwrap_or(0)
        };
        (0..=open.len().min(MOST_CLOSED)).map(after_closing).min().unwrap_or(0) as u32
    }
}

/// Each key of `text`, with a number for its object. Those that `text` has not opened are numbered from -1 down.
pub(super) fn keys_by_object(text: &str) -> Vec<(isize, String)> {
    let (mut keys, mut open, mut opened, mut outer) = (Vec::new(), Vec::new(), 0, -1);
    let mut last = "";
    for token in lexemes(text).map(|range| &text[range]) {
        match token {
            "{" | "[" => {
                open.push(opened);
                opened += 1;
            }
            "}" | "]" => outer -= isize::from(open.pop().is_none()),
            ":" if last.starts_with('"') => keys.push((open.last().copied().unwrap_or(outer), content(last).into())),
            _ => {}
        }
        last = token;
    }
    keys
}

/// Whether an object of `text` seems to have one key twice.
pub(super) fn has_doubled_key(text: &str) -> bool {
    let mut seen = FxHashSet::default();
    !keys_by_object(text).into_iter().all(|key| seen.insert(key))
}
