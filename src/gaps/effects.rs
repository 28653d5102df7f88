//! What a stretch of text asks of the lexer's stack of blocks and brackets, and what it does to it.
//!
//! After a gap that stack is unknown, so a fixed piece is read under each guess at its top. An effect records the
//! guess, and two effects join only if they agree. The column of a block is a range that its lines narrow.

use rustc_hash::FxHashMap;

/// An effect on more frames than this forgets the stack.
const MOST_FRAMES: usize = 256;

/// The columns that a block may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Columns {
    pub least: u32,
    pub most: u32,
}

impl Columns {
    pub const ANY: Self = Self::from(0);

    pub const fn from(least: u32) -> Self {
        Self { least, most: u32::MAX }
    }

    pub const fn only(column: u32) -> Self {
        Self { least: column, most: column }
    }

    pub fn meet(self, other: Self) -> Option<Self> {
        let both = Self { least: self.least.max(other.least), most: self.most.min(other.most) };
        (both.least <= both.most).then_some(both)
    }

    /// Those of the block around one with these.
    pub fn outer(self) -> Option<Self> {
        Some(if self.most == u32::MAX { Self::ANY } else { Self { least: 0, most: self.most.checked_sub(1)? } })
    }

    /// Those of a block inside one with these.
    pub fn inner(self) -> Self {
        Self::from(self.least.saturating_add(1))
    }
}

/// What is known of one frame of the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum FrameNeed {
    Any,
    Block(Columns),
    /// A bracket, with the lexer's mode inside it if that is known.
    Bracket(Option<u8>),
}

impl FrameNeed {
    fn meet(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Any, only) | (only, Self::Any) => Some(only),
            (Self::Block(first), Self::Block(second)) => first.meet(second).map(Self::Block),
            (Self::Bracket(Some(first)), Self::Bracket(Some(second))) if first != second => None,
            (Self::Bracket(first), Self::Bracket(second)) => Some(Self::Bracket(first.or(second))),
            _ => None,
        }
    }

    /// This frame, given that `upper` lies right on it.
    fn under(self, upper: Self) -> Option<Self> {
        if let Self::Block(columns) = upper { self.meet(Self::Block(columns.outer()?)) } else { Some(self) }
    }

    /// This frame, given that it lies right on `lower`.
    fn over(self, lower: Self) -> Option<Self> {
        match (self, lower) {
            (Self::Block(_), Self::Block(columns)) => self.meet(Self::Block(columns.inner())),
            _ => Some(self),
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Summary {
    /// The frames that it pops, from the top down.
    popped: Vec<FrameNeed>,
    /// The frame below those.
    base: FrameNeed,
    /// The frames that it leaves on that, from the bottom up.
    pushed: Vec<FrameNeed>,
    /// Whether nothing is known of the stack after it.
    forgets: bool,
}

/// An effect among [`Effects`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Effect(u32);

impl Effect {
    pub const NONE: Self = Self(0);
    pub const FORGET: Self = Self(1);
}

pub(super) struct Effects {
    summaries: Vec<Summary>,
    known: FxHashMap<Summary, Effect>,
    joined: FxHashMap<(Effect, Effect), Option<Effect>>,
}

impl Summary {
    fn top(&mut self) -> &mut FrameNeed {
        self.pushed.last_mut().unwrap_or(&mut self.base)
    }

    fn followed_by(mut self, next: &Self) -> Option<Self> {
        for &need in &next.popped {
            let gone = self.top().meet(need)?;
            if self.pushed.pop().is_none() {
                self.popped.push(gone);
                self.base = FrameNeed::Any;
            }
            *self.top() = self.top().under(gone)?;
        }
        *self.top() = self.top().meet(next.base)?;
        self.pushed.extend(&next.pushed);
        self.forgets = next.forgets || self.popped.len() + self.pushed.len() > MOST_FRAMES;
        self.narrowed()
    }

    /// With each block deeper than the one below it.
    fn narrowed(mut self) -> Option<Self> {
        let mut upper = FrameNeed::Any;
        for frame in self.pushed.iter_mut().rev().chain([&mut self.base]) {
            *frame = frame.under(upper)?;
            upper = *frame;
        }
        upper = FrameNeed::Any;
        for frame in self.popped.iter_mut().chain([&mut self.base]) {
            *frame = frame.under(upper)?;
            upper = *frame;
        }
        let raise = |lower: FrameNeed, frame: &mut FrameNeed| frame.over(lower).inspect(|&raised| *frame = raised);
        self.pushed.iter_mut().try_fold(self.base, raise)?;
        self.popped.iter_mut().rev().try_fold(self.base, raise)?;
        if self.forgets {
            self.pushed.clear();
        }
        Some(self)
    }
}

impl Default for Effects {
    fn default() -> Self {
        let mut this = Self { summaries: Vec::new(), known: FxHashMap::default(), joined: FxHashMap::default() };
        for forgets in [false, true] {
            this.intern(Summary { popped: Vec::new(), base: FrameNeed::Any, pushed: Vec::new(), forgets });
        }
        this
    }
}

impl Effects {
    pub fn size(&self) -> usize {
        self.joined.len() + self.summaries.len()
    }

    fn intern(&mut self, summary: Summary) -> Effect {
        *self.known.entry(summary).or_insert_with_key(|summary| {
            self.summaries.push(summary.clone());
            Effect(self.summaries.len() as u32 - 1)
        })
    }

    /// The effect that pops a frame if one is given, needs `base` below it, and pushes the frames `pushed`.
    pub fn of(&mut self, popped: Option<FrameNeed>, base: FrameNeed, pushed: &[FrameNeed]) -> Effect {
        if popped.is_none() && base == FrameNeed::Any && pushed.is_empty() {
            return Effect::NONE;
        }
        if pushed.len() > MOST_FRAMES {
            return Effect::FORGET;
        }
        self.intern(Summary { popped: popped.into_iter().collect(), base, pushed: pushed.into(), forgets: false })
    }

    /// `first` and then `second`, unless no stack suits both.
    #[inline]
    pub fn join(&mut self, first: Effect, second: Effect) -> Option<Effect> {
        match (first, second) {
            (Effect::NONE, only) | (only, Effect::NONE) => Some(only),
            _ => self.joined.get(&(first, second)).copied().unwrap_or_else(|| self.first_join(first, second)),
        }
    }

    fn first_join(&mut self, first: Effect, second: Effect) -> Option<Effect> {
        let before = self.summaries[first.0 as usize].clone();
        let both = if before.forgets { Some(before) } else { before.followed_by(&self.summaries[second.0 as usize]) };
        let both = both.map(|both| self.intern(both));
        self.joined.insert((first, second), both);
        both
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether some columns suit these steps from the margin: `>` opens a block, `<` closes one, a digit is a line.
    fn is_possible(steps: &str) -> bool {
        let mut effects = Effects::default();
        let any = FrameNeed::Block(Columns::ANY);
        let steps = "0".chars().chain(steps.chars()).map(|step| match step.to_digit(10) {
            Some(column) => effects.of(None, FrameNeed::Block(Columns::only(column)), &[]),
            None if step == '>' => effects.of(None, any, &[any]),
            None => effects.of(Some(any), any, &[]),
        });
        let steps: Vec<_> = steps.collect();
        let forwards = steps.iter().try_fold(Effect::NONE, |all, &step| effects.join(all, step));
        let backwards = steps.iter().try_rfold(Effect::NONE, |all, &step| effects.join(step, all));
        assert_eq!(forwards.is_some(), backwards.is_some());
        forwards.is_some()
    }

    #[test]
    fn a_block_is_deeper_than_the_one_around_it() {
        assert!([">4>8<4<0", ">>2<1", ">4<>2", ">>8<<0"].into_iter().all(is_possible));
        assert!(![">4>8<2", ">>1", ">>2<3", "<", ">4>4", ">48"].into_iter().any(is_possible));
    }
}
