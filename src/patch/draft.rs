//! The text with the best fixes so far applied, and the way between its offsets and those of the input.

use crate::Edit;
use std::borrow::Cow;
use std::ops::Range;

/// An edit of the input. `order` ranks insertions at one offset.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Placed {
    pub edit: Edit,
    order: i64,
}

pub(crate) struct Draft<'a> {
    text: Cow<'a, str>,
    /// For each applied edit, in order: its range in the input, and the range of its text here.
    applied: Vec<(Range<usize>, Range<usize>)>,
}

/// `edits` in order, or `None` if two overlap.
pub(crate) fn merge<'a>(edits: impl Iterator<Item = &'a Placed>) -> Option<Vec<Edit>> {
    let mut sorted: Vec<&Placed> = edits.collect();
    sorted.sort_by_key(|placed| (placed.edit.start, placed.edit.end, placed.order));
    let mut merged: Vec<Edit> = Vec::with_capacity(sorted.len());
    for Placed { edit, .. } in sorted {
        match merged.last_mut() {
            Some(last) if last.end > edit.start => return None,
            Some(last) if last.start == edit.end => {
                last.text += &edit.text;
                last.placeholder |= edit.placeholder;
                last.conversion = last.conversion.take().or_else(|| edit.conversion.clone());
            }
            _ => merged.push(edit.clone()),
        }
    }
    Some(merged)
}

impl<'a> Draft<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.into(), applied: Vec::new() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The ranges from `start` on that fixes wrote.
    pub fn settled(&self, start: usize) -> Vec<Range<usize>> {
        let first = self.applied.partition_point(|(_, written)| written.end < start);
        self.applied[first..].iter().map(|(_, written)| written.clone()).filter(|written| !written.is_empty()).collect()
    }

    /// The offset here of an offset of the input.
    pub fn place(&self, offset: usize) -> usize {
        let before = self.applied.partition_point(|(range, _)| range.end <= offset).checked_sub(1);
        before.map_or(offset, |index| offset - self.applied[index].0.end + self.applied[index].1.end)
    }

    /// The range of the input for a range here, or `None` where that touches what a fix wrote.
    pub fn source(&self, range: Range<usize>) -> Option<Range<usize>> {
        let next = self.applied.partition_point(|(_, written)| written.end <= range.start);
        if self.applied.get(next).is_some_and(|(_, written)| written.start < range.end) {
            return None;
        }
        let start = self.origin(range.start);
        Some(start..start + range.len())
    }

    /// The offset in the input of an offset here; inside what a fix wrote, the start of that fix.
    pub fn origin(&self, offset: usize) -> usize {
        let next = self.applied.partition_point(|(_, written)| written.end <= offset);
        let shifted =
            next.checked_sub(1).map_or(offset, |index| offset - self.applied[index].1.end + self.applied[index].0.end);
        self.applied.get(next).map_or(shifted, |(range, _)| shifted.min(range.start))
    }

    /// An edit of this text as an edit of the input.
    pub fn locate(&self, edit: &Edit) -> Option<Placed> {
        let range = self.source(edit.start..edit.end)?;
        let next = self.applied.partition_point(|(_, written)| written.end <= edit.start);
        let goes_first = self.applied.get(next).is_some_and(|(_, written)| written.start == edit.end);
        let order = self.applied.len() as i64 * if goes_first { -1 } else { 1 };
        Some(Placed { edit: Edit { start: range.start, end: range.end, ..edit.clone() }, order })
    }

    /// Applies sorted edits that came from [`locate`](Self::locate). Returns the first offset here that changed.
    pub fn apply(&mut self, edits: &[Placed]) -> usize {
        let start_of = |Placed { edit, order }: &Placed| {
            let is_before = |range: &Range<usize>| range.end <= edit.start && (*order >= 0 || range.start < edit.start);
            let index = self.applied.partition_point(|(range, _)| is_before(range));
            (
                index,
                index
                    .checked_sub(1)
                    .map_or(edit.start, |last| edit.start - self.applied[last].0.end + self.applied[last].1.end),
            )
        };
        let places: Vec<(usize, usize)> = edits.iter().map(start_of).collect();
        let Some(&(first_index, first)) = places.first() else { return 0 };
        let (mut patch, mut position) = (String::new(), first);
        for (Placed { edit, .. }, &(_, start)) in edits.iter().zip(&places) {
            patch.extend([&self.text[position..start], &edit.text]);
            position = start + edit.end - edit.start;
        }
        self.text.to_mut().replace_range(first..position, &patch);
        for (count, (Placed { edit, .. }, &(index, _))) in edits.iter().zip(&places).enumerate() {
            self.applied.insert(index + count, (edit.start..edit.end, 0..edit.text.len()));
        }
        for index in first_index..self.applied.len() {
            let (source_end, written_end) =
                index.checked_sub(1).map_or((0, 0), |last| (self.applied[last].0.end, self.applied[last].1.end));
            let (range, written) = &mut self.applied[index];
            let start = range.start - source_end + written_end;
            *written = start..start + written.len();
        }
        first
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn later_edits_map_to_the_input_on_either_side_of_earlier_ones() {
        let (mut draft, mut all) = (Draft::new("abcd"), Vec::new());
        for (range, text) in [(2..2, "XY"), (2..2, "<"), (5..5, ">"), (0..1, ""), (6..7, "D")] {
            let placed = draft.locate(&Edit::new(range, text)).unwrap();
            draft.apply(std::slice::from_ref(&placed));
            all.push(placed);
        }
        assert_eq!(draft.text(), "b<XY>cD");
        assert_eq!(Edit::apply("abcd", &merge(all.iter()).unwrap()), "b<XY>cD");
        assert_eq!(draft.locate(&Edit::new(2..3, "")), None);
    }
}
