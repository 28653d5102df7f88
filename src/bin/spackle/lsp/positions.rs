//! Between the library's UTF-8 offsets and the protocol's lines and UTF-16 columns.

use crate::lines::LineIndex;
use lsp_types::{Position, Range, TextEdit};
use std::ops;

pub fn offset(lines: &LineIndex, position: Position) -> usize {
    lines.offset(position.line as usize, position.character as usize, char::len_utf16)
}

pub fn span(lines: &LineIndex, range: Range) -> ops::Range<usize> {
    let (start, end) = (offset(lines, range.start), offset(lines, range.end));
    start.min(end)..start.max(end)
}

pub fn position(lines: &LineIndex, offset: usize) -> Position {
    let line = lines.line_of(offset);
    let before = &lines.text[lines.span(line).start..offset];
    Position::new(line as u32, if before.is_ascii() { before.len() } else { before.encode_utf16().count() } as u32)
}

pub fn range(lines: &LineIndex, span: &ops::Range<usize>) -> Range {
    Range::new(position(lines, span.start), position(lines, span.end))
}

/// An edit of the input that starts at `base` in the document.
pub fn text_edit(lines: &LineIndex, base: usize, edit: &spackle::Edit) -> TextEdit {
    TextEdit::new(range(lines, &(base + edit.start..base + edit.end)), edit.text.clone())
}
