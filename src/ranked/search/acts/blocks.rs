//! Shifts a block that was pasted at the wrong depth, with its comments and continued lines.

use super::act::Act;
use super::tuning::{BLOCK_ENDS, BLOCK_TOKENS, LEVEL_SHIFT_COST, SHIFT_COST};
use crate::Edit;
use crate::ranked::search::beam::{Contender, Search};
use crate::ranked::search::slip::SlipKind;
use crate::syntax::lex::{END, Indentation, is_break, line_start};

/// A line at which a block may end.
struct Line {
    /// The line end before it.
    start: usize,
    column: Indentation,
    /// How many of the block's physical lines come before it.
    after: usize,
}

/// The lines from a block's head on, up to the first that is shallower.
struct PastedBlock {
    head: Indentation,
    /// The start of each physical line that is not inside a token.
    starts: Vec<usize>,
    /// Those after the head.
    lines: Vec<Line>,
}

/// Takes the head of a block to `level`, and with it the physical lines before `end`.
struct BlockShift {
    end: usize,
    level: Indentation,
    cost: f32,
}

impl PastedBlock {
    /// Where the parser refuses the head, the block goes to one of the two nearest `levels`, or from the margin to any.
    fn shifts_when_refused(&self, levels: &[Indentation]) -> Vec<BlockShift> {
        let below = levels.iter().rfind(|level| level.width < self.head.width);
        let deeper = levels.iter().filter(|level| level.width > self.head.width);
        let targets: Vec<_> =
            below.into_iter().chain(deeper.take(if below.is_some() { 1 } else { levels.len() })).collect();
        let may_end = |line: &&Line| line.column.width < self.head.width || levels.contains(&line.column);
        let shifts = self.lines.iter().filter(may_end).take(BLOCK_ENDS).flat_map(|end| {
            let cost = |level| if level == end.column { LEVEL_SHIFT_COST } else { SHIFT_COST };
            targets.iter().map(move |&&level| BlockShift { end: end.after, level, cost: cost(level) })
        });
        shifts.collect()
    }

    /// A block that the parser takes where it stands shows its slip in the line after it, whose line end is at `failure`.
    fn shifts_when_taken(&self, open: &[Indentation], usual_body: Indentation, failure: usize) -> Vec<BlockShift> {
        let Some([last, end]) = self.lines.array_windows().find(|[_, end]| end.start == failure) else {
            return Vec::new();
        };
        let innermost = open.last().map_or(0, |level| level.width);
        let shift = |level, is_likely| BlockShift {
            end: end.after,
            level,
            cost: if is_likely { LEVEL_SHIFT_COST } else { SHIFT_COST },
        };
        if self.head.width > innermost {
            // It starts a body, and the rest of that body is at another column.
            let is_in_body = end.column.width > innermost && end.column.width < last.column.width;
            return is_in_body.then(|| shift(end.column, end.column == usual_body)).into_iter().collect();
        }
        // It has closed a level at which the text goes on.
        let is_lifted = end.column.width > last.column.width && open.contains(&end.column);
        let levels = open.iter().filter(|level| is_lifted && level.width >= end.column.width);
        levels.map(|&level| shift(level, level == end.column)).collect()
    }
}

impl Search<'_, '_> {
    /// Moves the next line, and the block under it, to a level that is open here.
    pub(super) fn shift_block(&mut self, editor: &Contender) {
        let syntax = self.machine.syntax;
        let from = editor.position();
        let line_end = editor.next.token;
        let Some(layout) = syntax.layout.as_ref().filter(|layout| layout.newline == line_end.kind) else { return };
        let column = syntax.tabs.at(self.text, line_end.end);
        let open = self.machine.nests.columns(from.state.nest);
        let innermost = open.last().copied().unwrap_or_default();
        let is_refused = editor.fate.failure <= line_end.end;
        if self.machine.nests.is_repaired(from.state.nest) || (!is_refused && column == innermost) {
            return;
        }
        let block = self.block(editor, column);
        if block.lines.first().is_none_or(|line| line.column.width <= column.width) {
            return;
        }
        let unit = open.get(1).map_or(layout.unit, |first| first.characters);
        let usual_body = syntax.tabs.deeper(innermost, unit);
        let shifts = match is_refused {
            true => block.shifts_when_refused(&[open, vec![usual_body]].concat()),
            false => block.shifts_when_taken(&open, usual_body, editor.fate.failure),
        };
        // A body that stands as it should under that level needs only its head moved.
        let moves_body = |shift: &BlockShift| syntax.tabs.deeper(shift.level, unit) != block.lines[0].column;
        for BlockShift { end, level, cost } in shifts.into_iter().filter(moves_body) {
            let (old, new) = (syntax.tabs.spell(column), syntax.tabs.spell(level));
            let starts = block.starts[..end].iter().filter(|&&start| self.text[start..].starts_with(&old));
            let edits = starts.map(|&start| Edit::new(start..start + old.len(), &new)).collect();
            self.attempt(editor, &Act { slip: SlipKind::ShiftedBlock, edits, cost, distance: 1 }, 0.0);
        }
    }

    fn block(&mut self, editor: &Contender, head: Indentation) -> PastedBlock {
        let (syntax, text) = (self.machine.syntax, self.text);
        let from = editor.position();
        let mut block = PastedBlock { head, starts: vec![line_start(text, editor.next.token.end)], lines: Vec::new() };
        let mut at = editor.next.token.end;
        for token in self.machine.lex(text, from.at, from.state).skip(1).take(BLOCK_TOKENS) {
            let is_line_end = syntax.is_layout(token.kind) || token.kind == END;
            let column = match token.end == text.len() {
                true => Indentation::default(),
                false => syntax.tabs.at(text, token.end),
            };
            if is_line_end {
                block.lines.push(Line { start: token.start, column, after: block.starts.len() });
                if column.width < head.width || token.end == text.len() {
                    break;
                }
            }
            let between = &text[at..if is_line_end { token.end } else { token.start }];
            let starts = between.match_indices(is_break).map(|(index, _)| at + index + 1);
            block
                .starts
                .extend(starts.filter(|&start| !text[start..].trim_start_matches([' ', '\t']).starts_with(is_break)));
            at = token.end;
        }
        block
    }
}
