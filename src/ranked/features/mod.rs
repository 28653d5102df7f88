//! What the reranker sees of a repair: each edit with what was typed around it, and the brackets that result.

mod contents;
mod edit;
mod trouble;
mod types;
mod words;

pub(crate) use trouble::trouble_features;

use super::evidence::Evidence;
use super::search::{Move, Path, Search};
use super::spelling::{Spelling, spelling};
use crate::patch::Step;
use crate::ranked::model::{Code, Features, Template, combined};
use crate::syntax::lex::{END, Kind, is_break};
use crate::syntax::{Gap, gap};

/// So many lines that are out of step with their brackets count against a repair.
const COUNTED_LINES: usize = 24;

/// A token of the repair.
#[derive(Clone, Copy, Default)]
struct Out {
    kind: Kind,
    code: u32,
    spelling: Spelling,
    /// The index of its move.
    index: usize,
    /// The bracket around it, or the one that it opens or closes.
    frame: Option<usize>,
    /// The separators before it in that bracket.
    argument: u32,
    /// The first token of its line.
    line: usize,
    /// What [`Sketch::margin`] says of it.
    margin: Option<u32>,
}

/// A pair of brackets, by their places among the tokens.
#[derive(Clone, Copy)]
struct BracketPair {
    open: usize,
    close: Option<usize>,
    separators: u32,
    outer: Option<usize>,
}

struct Sketch<'s, 'a, 'm> {
    search: &'s Search<'a, 'm>,
    evidence: &'s Evidence,
    moves: &'s [Move],
    tokens: Vec<Out>,
    frames: Vec<BracketPair>,
    /// For each move, the number of tokens before it.
    starts: Vec<usize>,
}

/// A coarse scale for counts and distances.
fn scale(count: usize) -> u32 {
    if count < 4 { count as u32 } else { count.ilog2().min(7) + 2 }
}

/// The value of a code in a feature. The numbers from 256 to 511 stand for what is no token.
fn wide(code: Code) -> u32 {
    if code < 256 { code.into() } else { u32::from(code) + 256 }
}

/// The text of the terminal `kind`, which is the one with this `number` that `taken` writes, unless it is made up.
fn written<'s>(search: &'s Search<'_, '_>, taken: &Move, kind: Kind, number: usize) -> Option<&'s str> {
    let syntax = search.machine.syntax;
    match taken.step {
        _ if syntax.is_layout(kind) => None,
        Step::Keep => Some(taken.token.text(search.text)),
        Step::Read(index) => {
            let new = &search.readings[index as usize].new;
            Some(new.tokens.get(number)?.0.text(&new.text))
        }
        _ => syntax.terminal(kind).filter(|terminal| !terminal.placeholder).map(|terminal| terminal.spelling.as_str()),
    }
}

/// The number by which models know the kind of edit that `taken` makes.
fn edit_kind(search: &Search<'_, '_>, taken: &Move) -> u32 {
    match taken.step {
        Step::Read(index) => search.readings[index as usize].slip.id(search.machine.syntax),
        _ => taken.step_number(),
    }
}

/// The features of each of `paths`, which are rivals. With them comes the kind of edit behind each bag.
pub(crate) fn features(search: &Search<'_, '_>, evidence: &Evidence, paths: &[Path]) -> Vec<(Features, Vec<u32>)> {
    let identities =
        |path: &Path| path.moves.iter().filter(|taken| taken.step.is_edit()).map(Move::identity).collect::<Vec<_>>();
    let edits: Vec<Vec<u32>> = paths.iter().map(identities).collect();
    let fewest = edits.iter().map(Vec::len).min().unwrap_or(0);
    let described = paths.iter().zip(&edits).map(|(path, own)| {
        let (mut features, kinds) = Sketch::new(search, evidence, &path.moves).features();
        let is_needless =
            edits.iter().take(64).any(|other| other.len() < own.len() && other.iter().all(|edit| own.contains(edit)));
        features.loose.extend([
            Template::NeedlessEdits.of([is_needless.into()]),
            Template::ExtraEdits.of([scale(own.len() - fewest), scale(fewest)]),
        ]);
        (features, kinds)
    });
    described.collect()
}

impl<'s, 'a, 'm> Sketch<'s, 'a, 'm> {
    fn new(search: &'s Search<'a, 'm>, evidence: &'s Evidence, moves: &'s [Move]) -> Self {
        let syntax = search.machine.syntax;
        let (mut tokens, mut frames, mut starts): (Vec<Out>, Vec<BracketPair>, _) =
            (Vec::with_capacity(moves.len() + 4), Vec::new(), Vec::with_capacity(moves.len() + 1));
        let (mut frame, mut line): (Option<usize>, usize) = (None, 0);
        for (index, taken) in moves.iter().enumerate() {
            starts.push(tokens.len());
            frame = frame.filter(|_| !matches!(taken.step, Step::Stretch));
            search.terminals(taken, |kind, code| {
                let spelling = written(search, taken, kind, tokens.len() - starts[index]).map_or(0, spelling);
                if syntax.opens(kind) {
                    frames.push(BracketPair { open: tokens.len(), close: None, separators: 0, outer: frame });
                    frame = Some(frames.len() - 1);
                }
                let argument = frame.map_or(0, |frame| frames[frame].separators);
                tokens.push(Out { kind, code: wide(code), spelling, index, frame, argument, line, margin: None });
                if syntax.is_layout(kind) {
                    line = tokens.len();
                } else if let Some(open) = frame.map(|frame| &mut frames[frame]) {
                    open.separators += u32::from(syntax.terminal(kind).is_some_and(|terminal| terminal.is_separator));
                    if syntax.closes(kind) {
                        (open.close, frame) = (Some(tokens.len() - 1), open.outer);
                    }
                }
            });
        }
        starts.push(tokens.len());
        let mut sketch = Self { search, evidence, moves, tokens, frames, starts };
        (0..sketch.tokens.len()).for_each(|place| sketch.tokens[place].margin = sketch.margin(place));
        sketch
    }

    /// The code of the token `offset` places from `place`; 256 outside the window.
    fn code(&self, place: usize, offset: isize) -> u32 {
        place.checked_add_signed(offset).and_then(|place| self.tokens.get(place)).map_or(256, |token| token.code)
    }

    /// The token before a bracket, and the bracket.
    fn callee(&self, frame: Option<usize>) -> [u32; 2] {
        frame.map_or([257; 2], |frame| [-1, 0].map(|offset| self.code(self.frames[frame].open, offset)))
    }

    fn features(&self) -> (Features, Vec<u32>) {
        let knows_evidence = self.search.scorer.parts().knows_evidence;
        let mut features = Features { loose: Vec::with_capacity(3 * self.tokens.len()), ..Features::default() };
        let (mut previous, mut kinds) = (None, Vec::new());
        for (index, taken) in self.moves.iter().enumerate() {
            for (sum, cost) in features.dense.iter_mut().zip([taken.costs.tokens, taken.costs.slip, taken.costs.place])
            {
                *sum += cost;
            }
            // The rest of an ending is no further choice of the author's.
            let is_ending = matches!(taken.step, Step::Insert(_)) && taken.token.kind == END;
            if taken.step.is_edit()
                && !(is_ending
                    && index > 0
                    && self.search.may_cut_off(self.moves[index - 1].step)
                    && self.starts[index - 1] < self.starts[index])
            {
                let kind = edit_kind(self.search, taken);
                features.bags.push(self.edit(index, kind, &mut previous));
                kinds.push(kind);
            }
        }
        for (number, frame) in self.frames.iter().enumerate() {
            let Some(close) = frame.close else { continue };
            let ([callee, bracket], count) = (self.callee(Some(number)), scale(frame.separators as usize));
            let [outer_callee, outer_bracket] = self.callee(frame.outer);
            let [first, last, after] = [self.code(frame.open, 1), self.code(close, -1), self.code(close, 1)];
            features.loose.extend([
                Template::Call.of([callee, bracket, count]),
                Template::CallAndAfter.of([callee, bracket, count, after]),
                Template::CallInCall.of([callee, bracket, outer_callee, outer_bracket]),
                Template::EndsInBrackets.of([bracket, first, count, last]),
                Template::HangingCall.of([callee, bracket, count, self.hanging(frame)]),
            ]);
            if knows_evidence {
                self.arity_features(frame, close, &mut features.loose);
            }
            if self.search.scorer.parts().knows_contents {
                features.loose.extend(self.fields_feature(frame, close));
            }
        }
        if knows_evidence {
            self.block_features(&mut features.loose);
        }
        if knows_evidence && self.search.scorer.stance.knows_contexts {
            self.type_features(&mut features.loose);
        }
        for (place, token) in self.tokens.iter().enumerate().filter(|(_, token)| token.frame.is_some()) {
            let [callee, bracket] = self.callee(token.frame);
            if self.frames.get(token.frame.unwrap_or(0)).is_some_and(|frame| frame.open != place) {
                // What may stand in which brackets differs too much between languages for a model of all.
                if self.search.scorer.stance.knows_contexts {
                    features.loose.push(Template::TokenInArgument.of([
                        callee,
                        bracket,
                        token.argument.min(4),
                        token.code,
                    ]));
                }
                features.loose.extend(token.margin.map(|margin| Template::MarginInBrackets.of([bracket, margin])));
            }
        }
        // A long list repeats its features, and must not outweigh the edits for that.
        features.loose.sort_unstable();
        features.loose.dedup();
        if knows_evidence {
            self.misaligned_lines(&mut features.loose);
        }
        (features, kinds)
    }

    /// One feature for each line that is out of step with its brackets: not indented, or a closer that is not level.
    fn misaligned_lines(&self, loose: &mut Vec<u32>) {
        let in_step = [2 * Gap::Deeper as u32, 2 * Gap::Level as u32 + 1];
        let odd = (0..self.tokens.len()).filter_map(|place| {
            let frame = self.tokens[place].frame.filter(|&frame| self.frames[frame].open != place)?;
            let margin = self.tokens[place].margin.filter(|margin| !in_step.contains(margin))?;
            Some(Template::MisalignedLine.of([self.callee(Some(frame))[1], margin]))
        });
        loose.extend(odd.take(COUNTED_LINES));
    }

    /// For a token in brackets that starts a line: how it is indented against the line of the opening bracket.
    fn margin(&self, place: usize) -> Option<u32> {
        let (text, token) = (self.search.text, self.tokens[place]);
        let frame = self.frames[token.frame?];
        let (opening, taken) = (&self.moves[self.tokens[frame.open].index], &self.moves[token.index]);
        let starts_line = matches!(taken.step, Step::Keep)
            && text.as_bytes()[taken.at..taken.token.start].iter().any(|&byte| is_break(byte.into()));
        starts_line.then(|| {
            2 * gap(text, opening.token.start, taken.token.start) as u32 + u32::from(frame.close == Some(place))
        })
    }

    /// The typed gaps just inside a pair of brackets, and how the lines of the two are indented against each other.
    fn hanging(&self, frame: &BracketPair) -> u32 {
        let taken = |place: usize| self.tokens.get(place).map(|token| self.moves[token.index]);
        let (Some(first), Some(close)) = (taken(frame.open + 1), frame.close.and_then(taken)) else { return 0 };
        let text = self.search.text;
        let inside = [first, close].map(|taken| gap(text, taken.at, taken.token.start));
        let across = if inside[1].is_break() { gap(text, first.at, close.token.start) as u32 } else { 0 };
        combined([inside[0] as u32, inside[1] as u32, across])
    }
}
