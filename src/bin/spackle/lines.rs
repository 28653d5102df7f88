//! The lines of a text, for looking up offsets in any order. A line ends at LF, CRLF or a lone CR.

use std::ops::Range;

pub struct LineIndex<'a> {
    pub text: &'a str,
    starts: Vec<usize>,
}

impl<'a> LineIndex<'a> {
    pub fn new(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        let ends_line = |&at: &usize| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
        Self {
            text,
            starts: std::iter::once(0)
                .chain(memchr::memchr2_iter(b'\n', b'\r', bytes).filter(ends_line).map(|at| at + 1))
                .collect(),
        }
    }

    /// The line that holds `offset`, from 0.
    pub fn line_of(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    /// The bytes of a line without its line end. A line past the last is empty, at the end of the text.
    pub fn span(&self, line: usize) -> Range<usize> {
        let start_of = |line: usize| self.starts.get(line).copied().unwrap_or(self.text.len());
        let start = start_of(line);
        start..start + self.text[start..start_of(line.saturating_add(1))].trim_end_matches(['\r', '\n']).len()
    }

    pub fn spans(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.starts.len()).map(|line| self.span(line))
    }

    /// The line and the column in characters of `offset`, both from 0.
    pub fn place(&self, offset: usize) -> (usize, usize) {
        let line = self.line_of(offset);
        (line, self.text[self.starts[line]..offset].chars().count())
    }

    /// The offset of a line and a column, both from 0, where each character counts for `width` columns. A column past
    /// the line's end stands for that end.
    pub fn offset(&self, line: usize, column: usize, width: fn(char) -> usize) -> usize {
        let span = self.span(line);
        let mut passed = 0;
        let reached = self.text[span.clone()].char_indices().find(|&(_, c)| {
            passed += width(c);
            passed > column
        });
        reached.map_or(span.end, |(index, _)| span.start + index)
    }
}

/// Whether `text` is one line, with or without a line end.
pub fn is_one_line(text: &str) -> bool {
    !text.trim_end_matches(['\r', '\n']).contains(['\r', '\n'])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_and_offsets_agree_over_every_line_end() {
        let lines = LineIndex::new("a\r\n😀b\rc\n");
        assert_eq!(lines.spans().collect::<Vec<_>>(), [0..1, 3..8, 9..10, 11..11]);
        assert_eq!(lines.place(7), (1, 1));
        assert_eq!([0, 1, 2, 3, 9].map(|column| lines.offset(1, column, char::len_utf16)), [3, 3, 7, 8, 8]);
        assert_eq!(lines.offset(99, 0, |_| 1), 11);
    }
}
