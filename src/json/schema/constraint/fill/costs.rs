//! What each part of a fill costs. The cheapest fills come first.

pub(super) const AS_TYPED: u32 = 0;
pub(super) const SIGN: u32 = 2;
pub(super) const OPENING: u32 = 6;
/// A bracket where the schema allows anything, so that the places which it describes come first.
pub(super) const UNDESCRIBED_OPENING: u32 = 16;
pub(super) const LINE_END: u32 = 8;
/// An optional hole that is left empty.
pub(super) const EMPTY_HOLE: u32 = 1;

pub(super) const REQUIRED_KEY: u32 = 3;
pub(super) const NAMED_KEY: u32 = 6;
pub(super) const UNNAMED_KEY: u32 = 18;

const FIRST_SUGGESTION: u32 = 2;
const LATER_SUGGESTION: u32 = 3;
pub(super) const LITERAL: u32 = 7;
pub(super) const INVENTED_VALUE: u32 = 6;

/// The members that an object needs, all at once, and each of them. They cannot be avoided, so they are cheap.
pub(super) const NEEDED_PART: u32 = 8;
pub(super) const NEEDED_MEMBER: u32 = 1;

/// A sign of the text that a fill puts into a string, and a comment that a fill begins.
pub(super) const SWALLOWED_SIGN: u32 = 12;
pub(super) const COMMENT: u32 = 120;
/// An escape that takes in the first character after the gap.
pub(super) const ESCAPE: u32 = 30;

/// The guess at the cost of each bracket that must yet be opened or closed. It is high, to head straight for them.
pub(super) const BRACKET_TO_COME: u32 = 26;

/// A default, listed or example value, by its place among those.
pub(super) fn suggestion(place: usize) -> u32 {
    if place == 0 { FIRST_SUGGESTION } else { LATER_SUGGESTION }
}
