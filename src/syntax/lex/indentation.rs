//! The white space at the start of a line, and what a tab in it is worth.

use std::cmp::Ordering;

/// An indentation, measured twice: two lines are comparable only when both measures agree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Indentation {
    /// With each tab running to the next tab stop.
    pub width: u32,
    pub characters: u32,
}

/// The start of the line of `offset`, after any byte-order mark.
pub(crate) fn line_start(text: &str, offset: usize) -> usize {
    let mark = if text[..offset].starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
    memchr::memrchr2(b'\n', b'\r', &text.as_bytes()[..offset]).map_or(mark, |index| index + 1)
}

/// What a tab in an indentation is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tabs {
    /// The distance between tab stops, at least 1.
    pub width: u32,
    /// Whether tabs and spaces that reach the same column are the same indentation.
    pub equal_spaces: bool,
}

impl Tabs {
    pub const USUAL: Self = Self { width: 8, equal_spaces: false };

    /// The indentation of the white space that `line` starts with.
    pub fn of(self, line: &str) -> Indentation {
        let mut indentation = Indentation::default();
        for byte in line.bytes() {
            let Some(further) = self.further(indentation, byte) else { break };
            indentation = further;
        }
        indentation
    }

    /// `indentation` with one more byte, if that is white space.
    #[inline]
    pub fn further(self, Indentation { width, characters }: Indentation, byte: u8) -> Option<Indentation> {
        let width = match byte {
            b' ' => width.saturating_add(1),
            b'\t' => (width - width % self.width).saturating_add(self.width),
            b'\x0c' => return Some(Indentation::default()),
            _ => return None,
        };
        Some(Indentation { width, characters: if self.equal_spaces { width } else { characters + 1 } })
    }

    /// The indentation of the line that `offset` is on.
    pub fn at(self, text: &str, offset: usize) -> Indentation {
        self.of(&text[line_start(text, offset)..])
    }

    /// One level deeper than `outer`: by a tab if that has one, else by `unit` spaces.
    pub fn deeper(self, outer: Indentation, unit: u32) -> Indentation {
        let more = if outer.width > outer.characters { "\t".into() } else { " ".repeat(unit as usize) };
        self.of(&(self.spell(outer) + &more))
    }

    pub fn spell(self, indentation: Indentation) -> String {
        let Indentation { width, characters } = indentation;
        let tabs = (width - characters).div_ceil((self.width - 1).max(1));
        "\t".repeat(tabs as usize) + &" ".repeat((characters - tabs) as usize)
    }
}

impl Indentation {
    /// `None` when the answer would depend on the width of a tab.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        let order = self.width.cmp(&other.width);
        (order == self.characters.cmp(&other.characters)).then_some(order)
    }
}
