//! Lines and columns of byte offsets. A line ends at LF, CRLF or a lone CR.

use memchr::memchr_iter;

/// Finds the places of offsets, in one pass when they are asked for in order.
pub(crate) struct Lines<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
    column: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, line: 1, column: 1 }
    }

    /// The line and the column in characters of `offset`, both from 1.
    pub fn place(&mut self, offset: usize) -> (usize, usize) {
        if offset < self.offset {
            *self = Self::new(self.text);
        }
        let bytes = self.text.as_bytes();
        let offset = offset.min(bytes.len());
        // Whole lines are only counted, which is much quicker.
        let passed = &bytes[self.offset..offset];
        if let Some(last) = passed.iter().rposition(|&byte| byte == b'\n') {
            let lone_returns = memchr_iter(b'\r', &passed[..last]).filter(|&at| passed[at + 1] != b'\n').count();
            self.line += memchr_iter(b'\n', passed).count() + lone_returns;
            self.column = 1;
            self.offset += last + 1;
        }
        for index in self.offset..offset {
            if ends_line(bytes, index) {
                (self.line, self.column) = (self.line + 1, 1);
            } else if self.text.is_char_boundary(index) {
                self.column += 1;
            }
        }
        self.offset = offset;
        (self.line, self.column)
    }

    /// `text` with each lone CR turned into LF, so that every offset stays as it was.
    pub fn with_line_feeds(text: &str) -> String {
        text.char_indices().map(|(index, c)| if ends_line(text.as_bytes(), index) { '\n' } else { c }).collect()
    }
}

fn ends_line(bytes: &[u8], index: usize) -> bool {
    bytes[index] == b'\n' || (bytes[index] == b'\r' && bytes.get(index + 1) != Some(&b'\n'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_counts_once() {
        let mut lines = Lines::new("a\r\nb\rc\né!");
        assert_eq!([3, 5, 9, 0].map(|offset| lines.place(offset)), [(2, 1), (3, 1), (4, 2), (1, 1)]);
    }
}
