//! Where white space may be added or taken away without making or losing a token.

use super::Kind;

/// What becomes of a space beside a terminal. Of two neighbours' rules, the later in this order holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SpaceRule {
    Skipped,
    /// It depends on the mode, so a space is written only to keep two tokens apart.
    Unsure,
    Read,
}

#[derive(Default)]
pub(crate) struct Spaces {
    /// Whether the usual mode skips a space, and whether it skips a line end.
    pub are_free: bool,
    pub are_breaks_free: bool,
    /// For each terminal, the rule before it and the one after it.
    pub around: Vec<[SpaceRule; 2]>,
}

impl Spaces {
    pub fn between(&self, left: Kind, right: Kind) -> SpaceRule {
        let side = |kind: Kind, side: usize| {
            self.around.get(usize::from(kind)).map_or(SpaceRule::Skipped, |rules| rules[side])
        };
        side(left, 1).max(side(right, 0))
    }
}
