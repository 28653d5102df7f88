//! What the reranker sees of a repair: each edit with what was typed around it, and the brackets that result.
//!
//! Stored models depend on these templates. A template may be added, but never changed or renumbered.

mod types;
mod words;

use super::evidence::{Evidence, Spelling, spelling};
use super::search::{Move, Path, Search};
use crate::patch::Step;
use crate::ranked::model::{Code, Features, feature};
use crate::syntax::lex::{END, Kind, STRAY, is_break, is_word};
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

/// Signs that none of `paths` may be right, taken from the cheapest: what edits it needs, and how odd the text is.
pub(crate) fn trouble_features(search: &Search<'_, '_>, paths: &[Path]) -> Vec<u32> {
    let Some(Path { moves, .. }) = paths.first() else { return Vec::new() };
    let edits: Vec<&Move> = moves.iter().filter(|taken| taken.step.is_edit()).collect();
    let count = scale(edits.len());
    let slips: f32 = edits.iter().map(|taken| taken.costs.total()).sum();
    let oddness = moves.iter().map(|taken| taken.costs.total()).sum::<f32>() / moves.len() as f32;
    let mut signs = vec![
        feature(200, []),
        feature(201, [count]),
        feature(202, [scale(moves.len())]),
        feature(203, [scale(slips.max(0.0) as usize)]),
        feature(204, [(2.0 * oddness) as u32]),
        feature(205, [scale(paths.len())]),
    ];
    for taken in edits {
        let kind = edit_kind(search, taken);
        let mut written = 0;
        search.terminals(taken, |_, code| written = wide(code));
        let typed = if matches!(taken.step, Step::Insert(_)) { 0 } else { wide(taken.code) };
        signs.extend([
            feature(206, [kind]),
            feature(207, [kind, typed, written]),
            feature(208, [kind, written, wide(taken.code)]),
            feature(
                209,
                [kind, written, wide(search.scorer.code(search.machine.syntax.plain_symbol(taken.state.last)))],
            ),
        ]);
    }
    signs.sort_unstable();
    signs.dedup();
    signs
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
        features
            .loose
            .extend([feature(100, [is_needless.into()]), feature(101, [scale(own.len() - fewest), scale(fewest)])]);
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
                feature(102, [callee, bracket, count]),
                feature(103, [callee, bracket, count, after]),
                feature(104, [callee, bracket, outer_callee, outer_bracket]),
                feature(105, [bracket, first, count, last]),
                feature(106, [callee, bracket, count, self.hanging(frame)]),
            ]);
            if knows_evidence {
                self.arity_features(frame, close, &mut features.loose);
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
                    features.loose.push(feature(107, [callee, bracket, token.argument.min(4), token.code]));
                }
                features.loose.extend(token.margin.map(|margin| feature(108, [bracket, margin])));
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
            Some(feature(160, [self.callee(Some(frame))[1], margin]))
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
        feature(0, [inside[0] as u32, inside[1] as u32, across])
    }

    fn edit(&self, index: usize, kind: u32, previous: &mut Option<(u32, usize)>) -> Vec<u32> {
        let (search, taken) = (self.search, &self.moves[index]);
        let (start, end, text) = (self.starts[index], self.starts[index + 1], search.text);
        let consumes = !matches!(taken.step, Step::Insert(_) | Step::Break(_));
        let lexeme = taken.token.text(text);
        let typed = match lexeme.chars().next() {
            Some(sign) if taken.token.kind == STRAY && sign.is_ascii_punctuation() => 300 + u32::from(sign),
            _ => wide(taken.code),
        };
        let written = if end > start { self.code(start, 0) } else { 258 };
        let what = feature(kind, [if consumes { typed } else { 258 }, written]);
        let [l3, l2, l1] = [-3, -2, -1].map(|offset| self.code(start, offset));
        let [r1, r2, r3] = [0, 1, 2].map(|offset| self.code(end, offset));
        let gap_of = |taken: &Move| match taken.token.kind {
            END => 5,
            kind if search.machine.syntax.is_layout(kind) => 6 + gap(text, taken.at, taken.token.end) as u32,
            _ => gap(text, taken.at, taken.token.start) as u32,
        };
        let (before, after) = (gap_of(taken), self.moves.get(index + 1).map_or(5, gap_of));
        let spaces = scale(text.as_bytes()[taken.at..].iter().take_while(|&&byte| byte == b' ').count());
        let here =
            self.tokens.get(if end > start { start } else { start.wrapping_sub(1) }).copied().unwrap_or_default();
        let is_opener = here.frame.is_some_and(|frame| self.frames[frame].open == start);
        let is_closer = |frame: &usize| end == start && self.frames[*frame].close == Some(start.wrapping_sub(1));
        let frame = here.frame.filter(is_closer).map_or(here.frame, |closed| self.frames[closed].outer);
        let ([callee, bracket], argument) = (self.callee(frame), here.argument.min(4));
        let line_end =
            self.tokens[end.min(self.tokens.len())..].iter().take(200).take_while(|token| token.line <= start).count();
        let [line_first, line_last] = [self.code(here.line, 0), self.code(end + line_end, -2)];
        let error = search.window.error;
        let between = self.moves[index..].iter().take(200).take_while(|later| later.token.start < error.start).count();
        let to_error = if taken.token.start > error.start { 20 } else { scale(between) };
        let spelling = feature(
            0,
            [scale(lexeme.len()), lexeme.starts_with(char::is_uppercase).into(), lexeme.contains(is_word).into()],
        );
        let nearby =
            &text[text.floor_char_boundary(taken.at.saturating_sub(1000))..text.floor_char_boundary(taken.at + 1000)];
        let repeats = if !lexeme.is_empty() && lexeme.chars().all(is_word) {
            let is_whole = |&(at, _): &(usize, &str)| {
                !nearby[..at].ends_with(is_word) && !nearby[at + lexeme.len()..].starts_with(is_word)
            };
            nearby.match_indices(lexeme).filter(is_whole).take(3).count()
        } else {
            0
        };
        let around: f32 = self.moves[index..].iter().take(3).map(|taken| taken.costs.tokens).sum();
        let (earlier, distance) =
            previous.replace((what, index)).map_or((0, 0), |(what, at)| (what, scale(index - at)));
        let span = frame.map(|frame| self.frames[frame]).map_or([0; 4], |frame| {
            let close = frame.close.unwrap_or(frame.open);
            let partner = self.moves[self.tokens[if is_opener { close } else { frame.open }].index].step.is_edit();
            let outer = self.callee(frame.outer);
            [
                scale(close - frame.open),
                feature(0, [scale(frame.separators as usize), partner.into()]),
                feature(0, outer),
                self.code(close, 1),
            ]
        });
        let size = if let Step::Read(reading) = taken.step {
            scale(search.readings[reading as usize].cost as usize)
        } else {
            0
        };
        let singles = [
            l1,
            l2,
            l3,
            r1,
            r2,
            r3,
            before,
            after,
            spaces,
            callee,
            bracket,
            argument,
            line_first,
            line_last,
            to_error,
            spelling,
            repeats as u32,
            scale(around as usize),
            scale(line_end),
            scale(start - here.line.min(start)),
            earlier,
            distance,
            span[0],
            span[1],
            span[2],
            span[3],
            size,
        ];
        let mut bag = vec![what, feature(10, [kind]), feature(11, [kind, written]), feature(12, [kind, typed])];
        for (template, value) in (20..).zip(singles) {
            bag.extend([feature(template, [value]), feature(template, [what, value])]);
        }
        bag.extend([
            feature(60, [what, l1, r1]),
            feature(61, [what, l2, l1]),
            feature(62, [what, r1, r2]),
            feature(63, [what, l1, r1, before]),
            feature(64, [what, before, after]),
            feature(65, [what, callee, bracket, argument]),
            feature(66, [what, line_first, r1]),
            feature(67, [what, earlier, distance]),
            feature(68, [what, r1, to_error]),
            feature(69, [what, callee, span[1]]),
            feature(70, [what, callee, span[2], r1]),
            feature(71, [kind, before, after, to_error]),
            feature(72, [kind, spelling, repeats as u32]),
            feature(73, [what, line_first, line_last]),
        ]);
        if search.scorer.parts().knows_evidence {
            self.word_features(index, kind, what, frame, &mut bag);
        }
        bag
    }
}
