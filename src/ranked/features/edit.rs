//! The features of one edit: what it does, and the tokens, gaps and brackets around it.

use super::{Out, Sketch, scale, wide};
use crate::patch::Step;
use crate::ranked::model::{Template, combined, feature};
use crate::ranked::search::Move;
use crate::syntax::gap;
use crate::syntax::lex::{END, STRAY, is_word};

/// Stands for the token that an insertion does not take, and that a deletion does not write.
const NO_TOKEN: u32 = 258;
/// A stray sign is this plus its character.
const FIRST_STRAY_SIGN: u32 = 300;
/// The gap before the end of the text. Those before a line end follow it.
const LAST_GAP: u32 = 5;
/// The distance of an edit that is after the error.
const PAST_ERROR: u32 = 20;
/// Distances are counted up to so many tokens.
const COUNTED_TOKENS: usize = 200;
/// A word is looked for this many bytes away, and counted up to so many times.
const NEARBY_BYTES: usize = 1000;
const COUNTED_REPEATS: usize = 3;
/// The surprise at an edit is the cost of so many moves from it on.
const SURPRISING_MOVES: usize = 3;

impl Sketch<'_, '_, '_> {
    fn typed_code(&self, taken: &Move) -> u32 {
        match taken.token.text(self.search.text).chars().next() {
            Some(sign) if taken.token.kind == STRAY && sign.is_ascii_punctuation() => {
                FIRST_STRAY_SIGN + u32::from(sign)
            }
            _ => wide(taken.code),
        }
    }

    fn gap_before(&self, taken: &Move) -> u32 {
        let text = self.search.text;
        match taken.token.kind {
            END => LAST_GAP,
            kind if self.search.machine.syntax.is_layout(kind) => {
                LAST_GAP + 1 + gap(text, taken.at, taken.token.end) as u32
            }
            _ => gap(text, taken.at, taken.token.start) as u32,
        }
    }

    /// How often the text near `taken` has its token, if that is a word.
    fn repeats(&self, taken: &Move) -> u32 {
        let text = self.search.text;
        let word = taken.token.text(text);
        if word.is_empty() || !word.chars().all(is_word) {
            return 0;
        }
        let from = text.floor_char_boundary(taken.at.saturating_sub(NEARBY_BYTES));
        let nearby = &text[from..text.floor_char_boundary(taken.at + NEARBY_BYTES)];
        let is_whole = |&(at, _): &(usize, &str)| {
            !nearby[..at].ends_with(is_word) && !nearby[at + word.len()..].starts_with(is_word)
        };
        nearby.match_indices(word).filter(is_whole).take(COUNTED_REPEATS).count() as u32
    }

    fn tokens_to_error(&self, index: usize) -> u32 {
        let error = self.search.window.error.start;
        if self.moves[index].token.start > error {
            return PAST_ERROR;
        }
        scale(self.moves[index..].iter().take(COUNTED_TOKENS).take_while(|later| later.token.start < error).count())
    }

    /// For the brackets around an edit: their length, what they hold, the call around them, and
    /// the token after them.
    fn span(&self, frame: Option<usize>, is_opener: bool) -> [u32; 4] {
        let Some(frame) = frame.map(|frame| self.frames[frame]) else { return [0; 4] };
        let close = frame.close.unwrap_or(frame.open);
        let partner = if is_opener { close } else { frame.open };
        let is_partner_edited = self.moves[self.tokens[partner].index].step.is_edit();
        let content = combined([scale(frame.separators as usize), is_partner_edited.into()]);
        [scale(close - frame.open), content, combined(self.callee(frame.outer)), self.code(close, 1)]
    }

    /// The bag of the move `index`, an edit of this `kind`. `previous` is what the last edit did, and its index.
    pub(super) fn edit(&self, index: usize, kind: u32, previous: &mut Option<(u32, usize)>) -> Vec<u32> {
        let (search, taken) = (self.search, &self.moves[index]);
        let (start, end, text) = (self.starts[index], self.starts[index + 1], search.text);
        let consumes = !matches!(taken.step, Step::Insert(_) | Step::Break(_));
        let typed = self.typed_code(taken);
        let written = if end > start { self.code(start, 0) } else { NO_TOKEN };
        let what = feature(kind, [if consumes { typed } else { NO_TOKEN }, written]);

        let [l3, l2, l1] = [-3, -2, -1].map(|offset| self.code(start, offset));
        let [r1, r2, r3] = [0, 1, 2].map(|offset| self.code(end, offset));
        let before = self.gap_before(taken);
        let after = self.moves.get(index + 1).map_or(LAST_GAP, |next| self.gap_before(next));
        let spaces = scale(text.as_bytes()[taken.at..].iter().take_while(|&&byte| byte == b' ').count());

        let here: Out =
            self.tokens.get(if end > start { start } else { start.wrapping_sub(1) }).copied().unwrap_or_default();
        let is_opener = here.frame.is_some_and(|frame| self.frames[frame].open == start);
        let is_closer = |frame: &usize| end == start && self.frames[*frame].close == Some(start.wrapping_sub(1));
        let frame = here.frame.filter(is_closer).map_or(here.frame, |closed| self.frames[closed].outer);
        let ([callee, bracket], argument) = (self.callee(frame), here.argument.min(4));
        let [length, content, outer_callee, after_bracket] = self.span(frame, is_opener);

        let rest = self.tokens[end.min(self.tokens.len())..].iter().take(COUNTED_TOKENS);
        let line_end = rest.take_while(|token| token.line <= start).count();
        let [line_first, line_last] = [self.code(here.line, 0), self.code(end + line_end, -2)];
        let to_error = self.tokens_to_error(index);
        let lexeme = taken.token.text(text);
        let is_capital = lexeme.starts_with(char::is_uppercase);
        let form = combined([scale(lexeme.len()), is_capital.into(), lexeme.contains(is_word).into()]);
        let repeats = self.repeats(taken);
        let surprise: f32 = self.moves[index..].iter().take(SURPRISING_MOVES).map(|taken| taken.costs.tokens).sum();
        let (earlier, distance) =
            previous.replace((what, index)).map_or((0, 0), |(what, at)| (what, scale(index - at)));
        let reading_cost = match taken.step {
            Step::Read(reading) => scale(search.readings[reading as usize].cost as usize),
            _ => 0,
        };

        let singles = [
            (Template::Left, l1),
            (Template::SecondLeft, l2),
            (Template::ThirdLeft, l3),
            (Template::Right, r1),
            (Template::SecondRight, r2),
            (Template::ThirdRight, r3),
            (Template::GapBefore, before),
            (Template::GapAfter, after),
            (Template::Spaces, spaces),
            (Template::Callee, callee),
            (Template::Bracket, bracket),
            (Template::Argument, argument),
            (Template::FirstOfLine, line_first),
            (Template::LastOfLine, line_last),
            (Template::TokensToError, to_error),
            (Template::TypedForm, form),
            (Template::TypedRepeats, repeats),
            (Template::Surprise, scale(surprise as usize)),
            (Template::TokensToLineEnd, scale(line_end)),
            (Template::TokensFromLineStart, scale(start - here.line.min(start))),
            (Template::EarlierEdit, earlier),
            (Template::TokensFromEarlierEdit, distance),
            (Template::BracketLength, length),
            (Template::BracketContent, content),
            (Template::OuterCallee, outer_callee),
            (Template::AfterBracket, after_bracket),
            (Template::ReadingCost, reading_cost),
        ];
        let mut bag = vec![
            what,
            Template::Kind.of([kind]),
            Template::KindAndWritten.of([kind, written]),
            Template::KindAndTyped.of([kind, typed]),
        ];
        for (template, value) in singles {
            bag.extend([template.of([value]), template.of([what, value])]);
        }
        bag.extend([
            Template::Neighbours.of([what, l1, r1]),
            Template::LeftPair.of([what, l2, l1]),
            Template::RightPair.of([what, r1, r2]),
            Template::NeighboursAndGap.of([what, l1, r1, before]),
            Template::Gaps.of([what, before, after]),
            Template::CalleeAndArgument.of([what, callee, bracket, argument]),
            Template::FirstOfLineAndRight.of([what, line_first, r1]),
            Template::EarlierEditAndDistance.of([what, earlier, distance]),
            Template::RightAndError.of([what, r1, to_error]),
            Template::CalleeAndContent.of([what, callee, content]),
            Template::CalleesAndRight.of([what, callee, outer_callee, r1]),
            Template::GapsAndError.of([kind, before, after, to_error]),
            Template::FormAndRepeats.of([kind, form, repeats]),
            Template::EndsOfLine.of([what, line_first, line_last]),
        ]);
        if search.scorer.parts().knows_evidence {
            self.word_features(index, kind, what, frame, &mut bag);
        }
        if search.scorer.parts().knows_contents {
            self.line_features(taken, kind, written, what, &mut bag);
        }
        bag
    }
}
