//! The features that come from what the text says: its own names and habits, and words that are common in the language.

use super::{BracketPair, Out, Sketch, scale};
use crate::patch::Step;
use crate::ranked::candidates::is_loss;
use crate::ranked::model::{Template, combined, feature};
use crate::ranked::search::Move;
use crate::ranked::spelling::{Spelling, spelling};
use crate::syntax::lex::{END, LineChoice, is_word};

/// Beyond this, how often something occurs says no more.
const MANY: u32 = 2;
/// The same for terminals, on the scale of [`scale`].
const FREQUENT: u32 = 4;
/// That a text lacks something says more the longer it is, which is counted in so many tokens.
const TOKENS_PER_SIZE: usize = 64;
/// This many words of a reading's text are looked up.
const READ_WORDS: usize = 8;

impl Sketch<'_, '_, '_> {
    /// The text of the token `offset` places from `place`; 0 outside the window.
    fn spelling(&self, place: usize, offset: isize) -> Spelling {
        place.checked_add_signed(offset).and_then(|place| self.tokens.get(place)).map_or(0, |token| token.spelling)
    }

    /// `word` if training saw it often, and else 0.
    fn common(&self, word: Spelling) -> u32 {
        if self.search.scorer.parts().common_words.binary_search(&word).is_ok() { word } else { 0 }
    }

    /// How the rest of the text uses a name that is typed `own` times here.
    fn standing(&self, name: Spelling, own: u32) -> u32 {
        let uses = self.evidence.uses(name);
        let others = uses.total().saturating_sub(own).min(MANY);
        if others == 0 {
            return u32::from(uses.total() > 0);
        }
        let flags = [uses.bindings > 0, uses.members > 0, uses.calls > 0];
        flags.into_iter().fold(1 + others, |code, flag| 2 * code + u32::from(flag))
    }

    /// For the edit of move `index`, whose kind is `kind` and which is `what` in full. It lies in the bracket `frame`.
    pub(super) fn word_features(&self, index: usize, kind: u32, what: u32, frame: Option<usize>, bag: &mut Vec<u32>) {
        let taken = &self.moves[index];
        let text = self.search.text;
        let (start, end) = (self.starts[index], self.starts[index + 1]);
        let left = self.spelling(start, -1);
        let right = self.spelling(end, 0);
        let typed = spelling(taken.token.text(text));
        let consumes = !matches!(taken.step, Step::Insert(_) | Step::Break(_));

        // Whether the text has, somewhere else, the runs of tokens that the edit makes and those that it breaks.
        let pair = |place: usize| self.evidence.run([-1, 0].map(|offset| self.spelling(place, offset))).min(MANY);
        let triple = |place: usize| self.evidence.run([-2, -1, 0].map(|offset| self.spelling(place, offset))).min(1);
        let made = [pair(start), pair(end)];
        let triples = [start, start + 1, end + 1].into_iter().fold(0, |code, place| 2 * code + triple(place));
        let elsewhere = |count: u32| count.saturating_sub(1).min(MANY);
        let broken = if consumes {
            [elsewhere(self.evidence.run([left, typed])), elsewhere(self.evidence.run([typed, right]))]
        } else {
            [elsewhere(self.evidence.run([left, right])), 0]
        };
        let kind_at = |place: usize, offset: isize| {
            place.checked_add_signed(offset).and_then(|place| self.tokens.get(place)).map_or(END, |token| token.kind)
        };
        let shapes = [start, end].map(|place| {
            scale(self.evidence.shape([-1, 0].map(|offset| kind_at(place, offset))) as usize).min(FREQUENT)
        });
        let long_shape = |place: usize| self.evidence.shape([-2, -1, 0].map(|offset| kind_at(place, offset))).min(MANY);
        let long_shapes = combined([start, end, end + 1].map(long_shape));
        let typed_shape = [kind_at(start, -1), taken.token.kind];
        let broken_shape = elsewhere(self.evidence.shape(typed_shape));
        let [left_standing, right_standing] = [left, right].map(|name| self.standing(name, 1));
        let typed_standing = if consumes { self.standing(typed, 1) } else { 0 };
        let callee = frame.map_or(0, |frame| self.spelling(self.frames[frame].open, -1));
        let singles = [
            (Template::PairsMade, combined(made)),
            (Template::TriplesMade, triples),
            (Template::PairsBroken, combined(broken)),
            (Template::LeftStanding, left_standing),
            (Template::RightStanding, right_standing),
            (Template::TypedStanding, typed_standing),
            (Template::KnownWords, self.known_words(taken)),
            (Template::Loss, is_loss(self.search, taken).into()),
            (Template::CommonLeft, self.common(left)),
            (Template::CommonRight, self.common(right)),
            (Template::CommonTyped, if consumes { self.common(typed) } else { 0 }),
            (Template::CommonCallee, self.common(callee)),
            (Template::BlankLines, self.blank_lines(taken)),
            (Template::ShapesMade, combined(shapes)),
            (Template::LongShapesMade, long_shapes),
            (Template::ShapeBroken, broken_shape),
        ];
        for (template, value) in singles {
            bag.extend([template.of([value]), template.of([what, value])]);
        }
        bag.extend([
            Template::RunsMade.of([kind, made[0], made[1], triples]),
            Template::Standings.of([what, left_standing, right_standing]),
            Template::KindAndStanding.of([kind, typed_standing]),
            Template::LongShapesAndSize.of([kind, long_shapes, scale(self.evidence.tokens / TOKENS_PER_SIZE)]),
            Template::ShapesMadeAndBroken.of([kind, shapes[0].min(shapes[1]), broken_shape]),
        ]);
    }

    /// Of the words in what a reading replaces: how many there are, and how many the rest of the text has as names.
    fn known_words(&self, taken: &Move) -> u32 {
        let Step::Read(index) = taken.step else { return 0 };
        let new = &self.search.readings[index as usize].new;
        let typed = &self.search.text[new.start..new.end];
        let words = || typed.split(|c| !is_word(c)).filter(|word| !word.is_empty()).take(READ_WORDS);
        let known = words().filter(|word| self.evidence.uses(spelling(word)).total() > 1).count();
        combined([scale(words().count()), scale(known)])
    }

    /// 1 if `taken` passes a line end, and 2 if it passes a blank line too.
    fn blank_lines(&self, taken: &Move) -> u32 {
        let end =
            if self.search.machine.syntax.is_layout(taken.token.kind) { taken.token.end } else { taken.token.start };
        let gap = self.search.text.get(taken.at..end).unwrap_or_default();
        (gap.bytes().filter(|&byte| byte == b'\n').take(MANY as usize).count()) as u32
    }

    /// The number of arguments in a pair of brackets, against the same name's elsewhere in the text and in training.
    pub(super) fn arity_features(&self, frame: &BracketPair, close: usize, loose: &mut Vec<u32>) {
        let [callee, bracket] = [-1, 0].map(|offset| self.spelling(frame.open, offset));
        let arguments = frame.separators + u32::from(close > frame.open + 1);
        let [same, any] = self.evidence.arity(callee, bracket, arguments);
        // Brackets with no edit inside were counted themselves.
        let moves = &self.moves[self.tokens[frame.open].index..=self.tokens[close].index];
        let own = u32::from(moves.iter().all(|taken| !taken.step.is_edit()));
        let agreement = [same.saturating_sub(own).min(MANY), (any - same).min(MANY)];
        let is_bound = self.evidence.uses(callee).bindings > 0;
        let codes = [self.code(frame.open, -1), self.code(frame.open, 0)];
        loose.push(Template::ArityOfCallee.of([codes[0], codes[1], agreement[0], agreement[1], is_bound.into()]));
        loose.push(Template::ArityInText.of([codes[1], agreement[0], agreement[1]]));
        let common = self.common(callee);
        if common != 0 {
            loose.push(Template::ArityOfCommonCallee.of([common, codes[1], scale(arguments as usize)]));
            loose.push(Template::AfterCommonCall.of([
                common,
                codes[1],
                self.code(close, 1),
                self.common(self.spelling(close, 2)),
            ]));
            loose.push(Template::EndsInCommonCall.of([
                common,
                codes[1],
                self.code(frame.open, 1),
                self.code(close, -1),
            ]));
        }
    }

    /// How many lines a repair moves, and whether each uses a name of the line that opens its block.
    pub(super) fn block_features(&self, loose: &mut Vec<u32>) {
        let syntax = self.search.machine.syntax;
        let line_at = |start: usize| {
            let line = self.tokens.get(start).map(|token| token.line);
            self.tokens[start..].iter().take_while(move |token| Some(token.line) == line)
        };
        let mut moved = 0;
        let mut header = 0;
        for (index, taken) in self.moves.iter().enumerate() {
            let Step::Line { choice, line, .. } = taken.step else { continue };
            if line.indent && self.starts[index] > 0 {
                header = self.tokens[self.starts[index] - 1].line;
            }
            let is_moved = self.search.machine.nests.is_repaired(line.nest);
            if !is_moved && choice == LineChoice::AsTyped {
                continue;
            }
            moved += usize::from(is_moved);
            let is_name = |token: &&Out| syntax.is_name(token.kind);
            let start = self.starts[index + 1];
            let shares_name =
                line_at(start).filter(is_name).any(|own| line_at(header).any(|other| other.spelling == own.spelling));
            let what = feature(choice as u32, [is_moved.into(), line.dedents.min(MANY)]);
            loose.push(Template::MovedLine.of([what, shares_name.into(), self.blank_lines(taken)]));
            loose.push(Template::MovedLineAndHeader.of([
                what,
                self.code(header, 0),
                self.code(start, 0),
                shares_name.into(),
            ]));
            loose.push(
                Template::MovedLineAndPrevious
                    .of([what, self.code(self.tokens.get(self.starts[index]).map_or(0, |last| last.line), 0)]),
            );
        }
        if moved > 0 {
            loose.push(Template::MovedLines.of([scale(moved)]));
        }
    }
}
