//! The lines of a text that are known to be well-formed, kept while the text is edited.
//!
//! A [`State`] says all that the rest of a text depends on. So a line that is entered in the same state as before, and
//! that no edit has come near, need not be read again. And lines that end in the state in which they start can be left
//! out of the text, without changing how the others are read.

use super::{Machine, POLLED_TOKENS, State};
use crate::base::budget::{Budget, Stop};
use crate::syntax::lex::{END, Token, is_break};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Look-around in a pattern and the parser's choice among terminals are taken to see no further than this many bytes.
const LOOK_AROUND: usize = 256;

/// An edit, without its text.
#[derive(Clone)]
pub(crate) struct Shift {
    pub range: Range<usize>,
    pub new_length: usize,
}

/// The text from the end of one line's last token to the end of another's.
#[derive(Clone, Copy)]
struct KnownLine {
    start: usize,
    end: usize,
    /// The offset up to which the lexer looked.
    reach: usize,
    before: State,
    after: State,
    /// The brackets and blocks that are open before it, and the fewest that are open anywhere in it.
    depth: u32,
    least_depth: u32,
    /// Whether a repair would have something to say about it, valid as it is.
    has_doubt: bool,
}

/// In order. All were once part of one valid text.
#[derive(Default)]
pub(crate) struct KnownLines(Vec<KnownLine>);

impl KnownLine {
    fn starting(machine: &Machine<'_>, start: usize, before: State) -> Self {
        let depth = machine.nests.brackets(before.nest) + machine.nests.blocks(before.nest);
        Self { start, end: start, reach: start, before, after: before, depth, least_depth: depth, has_doubt: false }
    }

    /// Takes in `token`, which leads to `after`.
    fn extend(&mut self, machine: &Machine<'_>, text: &str, token: Token, after: State) {
        let syntax = machine.syntax;
        let mode = machine.nests.mode(self.after.nest).unwrap_or(0);
        let mut at = self.end;
        while at < token.end {
            self.reach = self.reach.max(syntax.lexer.scanner.reach(text, at, mode));
            at = if at == token.start && !syntax.is_layout(token.kind) {
                token.end
            } else {
                syntax.lexer.read(text, at, mode, machine.holes).end
            };
        }
        let mut doubts = syntax.rewrites.iter().filter(|rewrite| rewrite.doubt.is_some());
        self.has_doubt |= doubts.any(|rewrite| rewrite.pattern.end(text, token.start).is_some());
        self.least_depth = self.least_depth.min(machine.nests.brackets(after.nest) + machine.nests.blocks(after.nest));
        self.end = token.end;
        self.reach = self.reach.max(token.end);
        self.after = after;
    }
}

fn ends_line(machine: &Machine<'_>, text: &str, token: Token, after: State) -> bool {
    if machine.syntax.layout.is_some() && machine.nests.brackets(after.nest) == 0 {
        return machine.syntax.is_layout(token.kind);
    }
    token.text(text).ends_with(is_break) || text[token.end..].trim_start_matches([' ', '\t']).starts_with(is_break)
}

impl KnownLines {
    /// The lines that none of the sorted `shifts` comes near, where they stand afterwards.
    fn shifted<'a>(&'a self, shifts: &'a [Shift]) -> impl Iterator<Item = KnownLine> + 'a {
        let mut ahead = shifts;
        let mut moved = 0usize;
        self.0.iter().filter_map(move |&line| {
            while let [Shift { range, new_length }, rest @ ..] = ahead
                && range.end + LOOK_AROUND < line.start
            {
                moved = moved.wrapping_add(*new_length).wrapping_sub(range.len());
                ahead = rest;
            }
            if ahead.first().is_some_and(|next| next.range.start <= line.reach + LOOK_AROUND) {
                return None;
            }
            let [start, end, reach] = [line.start, line.end, line.reach].map(|offset| offset.wrapping_add(moved));
            Some(KnownLine { start, end, reach, ..line })
        })
    }

    pub fn shift(&mut self, shifts: &[Shift]) {
        let mut kept = Vec::with_capacity(self.0.len());
        kept.extend(self.shifted(shifts));
        self.0 = kept;
    }

    /// The offset of the first token of `text` that is refused, if one is. `shifts` turned the known text into it.
    pub fn first_error(
        &self,
        machine: &mut Machine<'_>,
        text: &str,
        shifts: &[Shift],
        budget: &Budget,
    ) -> Result<Option<usize>, Stop> {
        self.read(machine, text, shifts, budget, None)
    }

    /// Learns all lines of `text` if it is valid, and says whether it is. `shifts` turned the known text into it, and
    /// the lines are kept where they stand without those.
    pub fn learn(
        &mut self,
        machine: &mut Machine<'_>,
        text: &str,
        shifts: &[Shift],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let mut lines = Vec::with_capacity(self.0.len() + LOOK_AROUND);
        if self.read(machine, text, shifts, budget, Some(&mut lines))?.is_some() {
            return Ok(false);
        }
        self.0 = lines;
        let mut moved = 0usize;
        let undo = |Shift { range, new_length }: &Shift| {
            let start = range.start.wrapping_add(moved);
            moved = moved.wrapping_add(*new_length).wrapping_sub(range.len());
            Shift { range: start..start + new_length, new_length: range.len() }
        };
        let back: Vec<Shift> = shifts.iter().map(undo).collect();
        if !back.is_empty() {
            self.shift(&back);
        }
        Ok(true)
    }

    fn read(
        &self,
        machine: &mut Machine<'_>,
        text: &str,
        shifts: &[Shift],
        budget: &Budget,
        mut learned: Option<&mut Vec<KnownLine>>,
    ) -> Result<Option<usize>, Stop> {
        let mut known = self.shifted(shifts).peekable();
        let (mut at, mut state) = (0, State::START);
        let mut line = KnownLine::starting(machine, at, state);
        for count in 1usize.. {
            while known.next_if(|next| next.start < at).is_some() {}
            if learned.is_none() || line.start == at {
                while let Some(same) = known.next_if(|next| next.start == at && next.before == state) {
                    (at, state) = (same.end, same.after);
                    learned.iter_mut().for_each(|lines| lines.push(same));
                }
                line = KnownLine::starting(machine, at, state);
            }
            if count.is_multiple_of(POLLED_TOKENS) {
                budget.check()?;
            }
            machine.check_nesting(state)?;
            let scanned = machine.scan(text, at, state);
            let Some((token, next)) = machine.take(text, at, state, scanned) else { return Ok(Some(scanned.start)) };
            if token.kind == END {
                break;
            }
            (at, state) = (token.end, next);
            if let Some(lines) = &mut learned {
                line.extend(machine, text, token, state);
                if ends_line(machine, text, token, state) {
                    lines.push(std::mem::replace(&mut line, KnownLine::starting(machine, at, state)));
                }
            }
        }
        Ok(None)
    }

    /// The token of `text` that starts at `offset`, if that is on a known line.
    pub fn token_at(&self, machine: &mut Machine<'_>, text: &str, offset: usize) -> Option<Token> {
        let line = self.0.get(self.0.partition_point(|line| line.end <= offset)).filter(|line| line.start <= offset)?;
        let mut last = None;
        machine.run(text, line.start, line.before, |token, _| last.insert(token).end <= offset);
        last.filter(|token| token.start == offset)
    }

    /// Whether a known line starts at `offset`, outside all brackets and blocks.
    pub fn is_outermost(&self, offset: usize) -> bool {
        self.0.binary_search_by_key(&offset, |line| line.start).is_ok_and(|index| self.0[index].depth == 0)
    }

    /// The sorted ranges that can be left out of a text of `length` bytes. None is within `margin` bytes of what is
    /// not known, or of an offset among `kept`.
    pub fn loops(&self, length: usize, kept: &[usize], margin: usize) -> Vec<Range<usize>> {
        let mut loops = Vec::new();
        let is_run = |first: &KnownLine, second: &KnownLine| {
            first.end == second.start && first.after == second.before && !first.has_doubt && !second.has_doubt
        };
        for run in self.0.chunk_by(is_run) {
            let mut start = run[0].start + margin;
            let end = run[run.len() - 1].end.min(length).saturating_sub(margin);
            let mut offsets = kept.to_vec();
            offsets.sort_unstable();
            for until in offsets.into_iter().map(Some).chain([None]) {
                let stop = until.map_or(end, |offset| end.min(offset.saturating_sub(margin)));
                let first = run.partition_point(|line| line.start < start);
                let last = run.partition_point(|line| line.end <= stop);
                if first < last && !run[first].has_doubt {
                    erase_loops(&run[first..last], &mut loops);
                }
                start = until.map_or(start, |offset| start.max(offset + margin));
            }
        }
        loops
    }
}

/// Adds to `loops` the longest stretches of `run` that come back to their first state, and close nothing that was open
/// before them.
fn erase_loops(run: &[KnownLine], loops: &mut Vec<Range<usize>>) {
    // The lines from which a loop may still start, and where each state is among them.
    let mut starts: Vec<&KnownLine> = Vec::new();
    let mut places: FxHashMap<State, usize> = FxHashMap::default();
    for line in run {
        places.entry(line.before).or_insert_with(|| {
            starts.push(line);
            starts.len() - 1
        });
        while let Some(closed) = starts.pop_if(|start| start.depth > line.least_depth) {
            places.remove(&closed.before);
        }
        let Some(&place) = places.get(&line.after) else { continue };
        for inner in starts.drain(place + 1..) {
            places.remove(&inner.before);
        }
        let start = starts[place].start;
        while loops.pop_if(|inner| inner.start >= start).is_some() {}
        loops.push(start..line.end);
    }
}
