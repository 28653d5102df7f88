//! Indentation: which blocks a new line closes or opens, as typed and under each repair of its indentation.

use super::nest::{Frame, Level};
use super::{Indentation, Kind, Nest, Nests, Pattern};
use std::cmp::Ordering;

/// The terminals and habits of a language with indentation.
pub(crate) struct Layout {
    pub newline: Kind,
    pub indent: Kind,
    pub dedent: Kind,
    /// The width of a level that a repair adds where the text has no level to copy.
    pub unit: u32,
    /// An interpreter's prompt, which a repair may strip from the start of a line.
    pub prompt: Option<Pattern>,
}

/// How a line's indentation is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LineChoice {
    AsTyped,
    /// It is too deep, and belongs to the level below it.
    Outdent,
    /// It starts a block, and is not deep enough.
    Indent,
    /// It is level with a block that it should close.
    Close,
    /// It ends a block that a repair added.
    EndAdded,
    /// It is too shallow, and stays in the last block that it would close.
    Stay,
    /// As `Stay`, and that block goes on at this column.
    Shift,
}

/// The blocks that a new line closes, whether it opens one, and the stack after that.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LineMove {
    pub dedents: u32,
    pub indent: bool,
    pub nest: Nest,
}

impl LineChoice {
    pub const REPAIRS: [Self; 6] = [Self::Outdent, Self::Indent, Self::Close, Self::EndAdded, Self::Stay, Self::Shift];
}

impl Nests {
    /// What a line at `column` does under `choice`, if that choice applies to it.
    pub fn line(&mut self, mut nest: Nest, column: Indentation, choice: LineChoice) -> Option<LineMove> {
        let level = |nests: &Self, nest| match nests.top(nest) {
            Frame::Level(column, level) => Some((column, level)),
            Frame::Mode(_) | Frame::Modes(_) => None,
        };
        let (before, mut last_closed) = (self.blocks(nest), None);
        while level(self, nest)?.0.width > column.width {
            last_closed = Some(nest);
            nest = self.pop(nest);
        }
        let (top, top_level) = level(self, nest)?;
        let (is_level, is_deeper) = (column == top, column.compare(top) == Some(Ordering::Greater));
        let opens_block = |nests: &Self, nest| level(nests, nest).is_some_and(|(_, level)| level != Level::Dropped);
        let (kept, pushed) = match choice {
            LineChoice::AsTyped if is_level => (nest, None),
            LineChoice::AsTyped if is_deeper && last_closed.is_none() => (nest, Some(Level::Typed)),
            LineChoice::Outdent if !is_level => (nest, Some(Level::Dropped)),
            LineChoice::Indent if !is_deeper && last_closed.is_none() => (nest, Some(Level::Added)),
            LineChoice::EndAdded if is_level && top_level == Level::Added => (self.pop(nest), None),
            LineChoice::Close if is_level && top_level == Level::Typed && self.blocks(nest) > 0 => {
                (self.pop(nest), Some(Level::Dropped))
            }
            LineChoice::Stay => (last_closed.filter(|&closed| opens_block(self, closed))?, None),
            LineChoice::Shift if is_deeper => {
                let closed = last_closed.filter(|&closed| opens_block(self, closed))?;
                let dedents = before - self.blocks(closed);
                return Some(LineMove {
                    dedents,
                    indent: false,
                    nest: self.push(nest, Frame::Level(column, Level::Added)),
                });
            }
            _ => return None,
        };
        let indent = pushed.is_some_and(|level| level != Level::Dropped);
        let nest = pushed.map_or(kept, |level| self.push(kept, Frame::Level(column, level)));
        Some(LineMove { dedents: before - self.blocks(kept), indent, nest })
    }

    /// What the end of the text does: it closes every block.
    pub fn last_line(&self, nest: Nest) -> LineMove {
        LineMove { dedents: self.blocks(nest), indent: false, nest: Nest::EMPTY }
    }
}
