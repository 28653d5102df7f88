//! Remedies that move a closing bracket, for a text that is well formed with a value at the wrong level.

use super::outline::Outline;
use super::remedies::{Healer, MOVE_COST};
use super::remedy::Remedy;
use crate::Edit;
use std::ops::Range;

/// The closing brackets that move together.
const MOST_BRACKETS: usize = 4;
/// The members of an object that are searched for a key of their neighbour's.
const MOST_NEIGHBOURS: usize = 200;

impl Outline<'_> {
    /// The end of the last value in `holder`, or of its opening bracket.
    fn content_end(&self, holder: usize) -> usize {
        let spot = &self.spots[holder];
        spot.children.last().map_or(spot.range.start + 1, |&last| self.spots[last].range.end)
    }

    fn start_with_key(&self, spot: usize) -> usize {
        self.spots[spot].key.as_ref().unwrap_or(&self.spots[spot].range).start
    }

    /// The text that closes `inner` and each value around it up to `outer`, if it is brackets and white space alone.
    fn closers(&self, inner: usize, outer: usize) -> Option<Range<usize>> {
        let range = self.content_end(inner)..self.spots[outer].range.end;
        self.text[range.clone()].chars().all(|c| c == '}' || c == ']' || c.is_whitespace()).then_some(range)
    }

    /// `spot`, and each last value inside it.
    fn last_values(&self, spot: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(spot), |&outer| self.spots[outer].children.last().copied()).take(MOST_BRACKETS)
    }

    /// Closes all from the holder of `spot` to `outer` before `spot`, which then follows `outer`.
    fn close_before(&self, spot: usize, outer: usize) -> Option<Remedy> {
        let holder = self.spots[spot].parent?;
        let closers = self.closers(holder, outer)?;
        // Nobody who opens a bracket and fills it means it to be empty.
        let at = self.spots[self.spots[holder].children[self.position(spot).checked_sub(1)?]].range.end;
        Some(Remedy {
            cost: MOVE_COST,
            edits: vec![Edit::new(at..at, &self.text[closers.clone()]), Edit::new(closers, "")],
        })
    }

    /// Keeps all from `inner` to `outer` open until after `last`, a later value beside `outer`.
    fn close_after(&self, inner: usize, outer: usize, last: usize) -> Option<Remedy> {
        let closers = self.closers(inner, outer).filter(|_| !self.spots[inner].children.is_empty())?;
        let moved = &self.text[closers.clone()];
        let end = self.spots[last].range.end;
        Some(Remedy { cost: MOVE_COST, edits: vec![Edit::new(closers, ""), Edit::new(end..end, moved)] })
    }

    /// Where a new last member of `object` goes, what stands before its key, and what after it, as the author writes.
    pub fn room_for_member(&self, object: usize) -> (usize, String, &str) {
        let at = self.content_end(object);
        let Some(&last) = self.spots[object].children.last() else { return (at, String::new(), ": ") };
        let key_end = self.spots[last].key.as_ref().map_or(self.spots[last].range.start, |key| key.end);
        let colon = if &self.text[key_end..self.spots[last].range.start] == ":" { ":" } else { ": " };
        let before = &self.text[..self.start_with_key(last)];
        let gap = &before[before.trim_end().len()..];
        let line_start = gap.rfind("\r\n").or(gap.rfind('\n'));
        (at, format!(",{}", line_start.map_or(&colon[1..], |start| &gap[start..])), colon)
    }
}

impl Healer<'_, '_> {
    /// Whether `spot` would be at home in `holder`. For an item, the validator has to tell.
    fn suits(&mut self, spot: usize, holder: usize) -> bool {
        let outline = self.outline;
        match outline.key(spot) {
            Some(key) => {
                outline.is_object(holder) && self.lists(holder, &key) && outline.member(holder, &key).is_none()
            }
            None => outline.is_array(holder),
        }
    }

    /// The ways to put `spot` in a value around its holder, or in the value before it.
    pub fn moved(&mut self, spot: usize) -> Vec<Remedy> {
        let outline = self.outline;
        let Some(holder) = outline.spots[spot].parent else { return Vec::new() };
        let mut remedies = Vec::new();
        for outer in std::iter::successors(Some(holder), |&inner| outline.spots[inner].parent).take(MOST_BRACKETS) {
            if outline.spots[outer].parent.is_some_and(|home| self.suits(spot, home)) {
                remedies.extend(outline.close_before(spot, outer));
            }
        }
        let siblings = &outline.spots[holder].children;
        let position = outline.position(spot);
        let Some(&before) = position.checked_sub(1).map(|index| &siblings[index]) else { return remedies };
        for inner in outline.last_values(before) {
            if !self.suits(spot, inner) {
                continue;
            }
            let goes_too = |&&next: &&usize| {
                outline.key(next).is_some_and(|key| !self.lists(holder, &key)) && self.suits(next, inner)
            };
            let last = siblings[position + 1..].iter().take_while(goes_too).last().unwrap_or(&spot);
            remedies.extend(outline.close_after(inner, before, *last));
        }
        remedies
    }

    /// The ways to give `object` the member `key` that a value in it, or the object around it, has and does not list.
    pub fn fetched(&mut self, object: usize, key: &str) -> Vec<Remedy> {
        let outline = self.outline;
        let mut remedies = Vec::new();
        for &child in outline.spots[object].children.iter().take(MOST_NEIGHBOURS) {
            for inner in outline.last_values(child) {
                let Some(member) = outline.member(inner, key).filter(|_| self.is_out_of_place(inner, key)) else {
                    continue;
                };
                // The members just before it that belong outside go too.
                let before = outline.spots[inner].children[..outline.position(member)].iter().rev();
                let goes_too = |&&other: &&usize| {
                    outline.key(other).is_some_and(|key| !self.lists(inner, &key)) && self.suits(other, object)
                };
                let first = before.take_while(goes_too).last().unwrap_or(&member);
                remedies.extend(outline.close_before(*first, child));
            }
        }
        if let Some(outer) = outline.spots[object].parent
            && let Some(member) = outline.member(outer, key).filter(|&member| member > object)
            && self.is_out_of_place(outer, key)
        {
            let between = &outline.spots[outer].children[outline.position(object) + 1..outline.position(member)];
            if between.iter().all(|&other| outline.key(other).is_some_and(|key| !self.lists(outer, &key))) {
                remedies.extend(outline.close_after(object, object, member));
            }
        }
        remedies
    }
}
