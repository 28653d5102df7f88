//! A text with some stretches replaced, and the way between its offsets and those of the typed text.

use crate::Edit;
use crate::syntax::lex::{is_break, is_word};
use std::ops::Range;

/// One stretch that is replaced.
struct Replaced {
    typed: Range<usize>,
    seen: Range<usize>,
}

pub(crate) struct View {
    pub text: String,
    replaced: Vec<Replaced>,
}

impl View {
    /// Of two edits that overlap, the first is made.
    pub fn new(typed: &str, mut edits: Vec<Edit>) -> Self {
        edits.sort_by_key(|edit| (edit.start, edit.end));
        let mut this = Self { text: String::with_capacity(typed.len()), replaced: Vec::new() };
        let mut at = 0;
        for edit in edits {
            if edit.start < at {
                continue;
            }
            this.text += &typed[at..edit.start];
            let start = this.text.len();
            this.text += &edit.text;
            this.replaced.push(Replaced { typed: edit.start..edit.end, seen: start..this.text.len() });
            at = edit.end;
        }
        this.text += &typed[at..];
        this
    }

    /// Whether it is the typed text.
    pub fn is_plain(&self) -> bool {
        self.replaced.is_empty()
    }

    /// The offset here of one of the typed text. Inside what is replaced, that of its end.
    pub fn place(&self, offset: usize) -> usize {
        let before = self.replaced.partition_point(|stretch| stretch.typed.start < offset).checked_sub(1);
        before.map_or(offset, |index| {
            let Replaced { typed, seen } = &self.replaced[index];
            seen.end + offset.saturating_sub(typed.end)
        })
    }

    /// The typed offset of the text that starts at `offset` here.
    fn typed_start(&self, offset: usize) -> usize {
        let before = self.replaced.partition_point(|stretch| stretch.seen.start <= offset).checked_sub(1);
        before.map_or(offset, |index| {
            let Replaced { typed, seen } = &self.replaced[index];
            if offset < seen.end { typed.start } else { typed.end + offset - seen.end }
        })
    }

    /// The typed offset of the text that ends at `offset` here.
    fn typed_end(&self, offset: usize) -> usize {
        let before = self.replaced.partition_point(|stretch| stretch.seen.start < offset).checked_sub(1);
        before.map_or(offset, |index| {
            let Replaced { typed, seen } = &self.replaced[index];
            typed.end + offset.saturating_sub(seen.end)
        })
    }

    /// The typed range for one here, widened to all of each replaced stretch that it reaches into.
    pub fn cover(&self, range: Range<usize>) -> Range<usize> {
        let end = self.typed_end(range.end);
        if range.is_empty() { end..end } else { self.typed_start(range.start).min(end)..end }
    }

    /// Whether a range here reaches into a replaced stretch, or over one.
    pub fn is_replaced(&self, range: Range<usize>) -> bool {
        let next = self.replaced.partition_point(|stretch| stretch.seen.end <= range.start);
        self.replaced.get(next).is_some_and(|stretch| stretch.seen.start < range.end)
    }

    /// `edits` of this text as edits of the `typed` one, unless they change what was not typed. One may take out all
    /// that a stretch stands for, and then takes out the stretch.
    pub fn typed_edits(&self, typed: &str, edits: &[Edit]) -> Option<Vec<Edit>> {
        let back = |edit: &Edit| {
            let Range { start, end } = self.cover(edit.start..edit.end);
            let is_replaced = self.is_replaced(edit.start..edit.end);
            let is_whole = !self.is_replaced(edit.start..edit.start) && !self.is_replaced(edit.end..edit.end);
            if is_replaced && !(is_whole && edit.text.trim().is_empty() && !typed[start..end].contains(is_break)) {
                return None;
            }
            // The name of a macro needs a space where the sign that it stands for needs none.
            let joins_left = typed[..start].ends_with(is_word) && !self.text[..edit.start].ends_with(is_word);
            let joins_right = typed[end..].starts_with(is_word) && !self.text[edit.end..].starts_with(is_word);
            let before = if joins_left && edit.text.starts_with(is_word) { " " } else { "" };
            let after = if joins_right && edit.text.ends_with(is_word) { " " } else { "" };
            let text = format!("{before}{}{after}", edit.text);
            Some(Edit { start, end, text, lossy: edit.lossy || is_replaced, ..edit.clone() })
        };
        edits.iter().map(back).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_beside_a_replaced_stretch_lead_back_and_those_inside_do_not() {
        let view = View::new("ab cd ef", vec![Edit::new(3..5, "WXYZ"), Edit::new(6..7, "")]);
        assert_eq!(view.text, "ab WXYZ f");
        let back =
            |range: Range<usize>| view.typed_edits("ab cd ef", &[Edit::new(range, "")]).map(|e| e[0].start..e[0].end);
        assert_eq!([3..3, 7..7, 7..8, 8..9].map(back), [Some(3..3), Some(5..5), Some(5..6), Some(7..8)]);
        assert_eq!([4..4, 2..4, 3..7].map(back), [None, None, Some(3..5)]);
        assert_eq!((view.cover(4..5), view.place(4), view.place(8)), (3..5, 7, 9));
    }
}
