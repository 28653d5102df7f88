//! Edits of an edited text, as edits of the first.

use crate::Edit;
use std::ops::Range;

/// The range that each of the sorted `edits` writes, in the text that they make.
pub(super) fn written<'a>(edits: impl Iterator<Item = &'a Edit>) -> Vec<Range<usize>> {
    let mut source_end = 0;
    let mut end = 0;
    let place = |edit: &Edit| {
        let start = end + edit.start - source_end;
        source_end = edit.end;
        end = start + edit.text.len();
        start..end
    };
    edits.map(place).collect()
}

/// The way back from the offsets of an edited text.
pub(super) struct Origins<'a> {
    edits: &'a [Edit],
    written: Vec<Range<usize>>,
}

impl<'a> Origins<'a> {
    pub fn new(edits: &'a [Edit]) -> Self {
        Self { edits, written: written(edits.iter()) }
    }

    /// The offset in the first text, once `passed` edits lie before `offset`.
    fn shifted(&self, offset: usize, passed: usize) -> usize {
        passed.checked_sub(1).map_or(offset, |last| offset - self.written[last].end + self.edits[last].end)
    }

    /// The range that `range` came from, with all of any edit that it reaches into, and whether it reaches into none.
    pub fn source(&self, range: Range<usize>) -> (Range<usize>, bool) {
        let first = self.written.partition_point(|written| written.end <= range.start);
        let after = self.written.partition_point(|written| written.start < range.end).max(first);
        let start = self.shifted(range.start, first);
        if first == after {
            return (start..start + range.len(), true);
        }
        let end = self.shifted(range.end.max(self.written[after - 1].end), after);
        (start.min(self.edits[first].start)..end, false)
    }
}

/// The edits that do what `first` and then `second` do. `middle` is the text between the two.
pub(super) fn compose(first: &[Edit], middle: &str, second: &[Edit]) -> Vec<Edit> {
    let origins = Origins::new(first);
    let earlier = origins.written.iter().cloned().zip(first).map(|(range, edit)| (range, false, edit));
    let mut all: Vec<_> = earlier.chain(second.iter().map(|edit| (edit.start..edit.end, true, edit))).collect();
    all.sort_by_key(|(range, is_second, _)| (range.start, range.end, *is_second));
    let mut all = all.into_iter().peekable();
    let mut composed = Vec::new();
    let mut passed = 0;
    // Edits that overlap in the middle text become one.
    while let Some(leader) = all.next() {
        let Range { start, mut end } = leader.0;
        let source_start = origins.shifted(start, passed);
        let mut inner = Vec::new();
        let mut marks = leader.2.clone();
        let mut has_later_placeholder = false;
        let mut next = Some(leader);
        while let Some((range, is_second, edit)) = next {
            end = end.max(range.end);
            // A later placeholder takes the place of an earlier one.
            if edit.placeholder && (is_second || !has_later_placeholder) {
                marks.from_schema = edit.from_schema && (marks.from_schema || !has_later_placeholder);
                has_later_placeholder |= is_second;
            }
            marks.placeholder |= edit.placeholder;
            marks.lossy |= edit.lossy;
            marks.conversion.take_if(|_| edit.conversion.is_none());
            if is_second {
                inner.push(Edit::new(range.start - start..range.end - start, &edit.text));
            } else {
                passed += 1;
            }
            next = all.next_if(|(range, ..)| range.start < end);
        }
        let text = Edit::apply(&middle[start..end], &inner);
        composed.push(Edit { start: source_start, end: origins.shifted(end, passed), text, ..marks });
    }
    composed.retain(|edit| edit.start < edit.end || !edit.text.is_empty());
    composed
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    fn random_edits(random: &mut Pcg64, length: usize, letter: &str) -> Vec<Edit> {
        let mut cuts: Vec<usize> =
            (0..2 * random.random_range(0..4)).map(|_| random.random_range(0..=length)).collect();
        cuts.sort_unstable();
        cuts.chunks(2).map(|cut| Edit::new(cut[0]..cut[1], letter.repeat(random.random_range(0..3)))).collect()
    }

    #[test]
    fn composed_edits_make_the_text_that_both_rounds_make() {
        let mut random = Pcg64::seed_from_u64(1);
        for _ in 0..5_000 {
            let first = random_edits(&mut random, 8, "X");
            let middle = Edit::apply("abcdefgh", &first);
            let second = random_edits(&mut random, middle.len(), "Y");
            assert_eq!(Edit::apply("abcdefgh", &compose(&first, &middle, &second)), Edit::apply(&middle, &second));
            for edit in &second {
                let (source, is_untouched) = Origins::new(&first).source(edit.start..edit.end);
                assert!(!is_untouched || "abcdefgh"[source] == middle[edit.start..edit.end]);
            }
        }
    }
}
