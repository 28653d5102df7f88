//! The choice of sparsification passes.

use crate::Error;
use std::fmt;
use std::str::FromStr;

/// One way to settle cells before the solver sees them. Each is sound alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pass {
    Fixed,
    Length,
    Reach,
    Parikh,
    Intervals,
    Inside,
    Outside,
}

impl Pass {
    pub const ALL: [Self; 7] =
        [Self::Fixed, Self::Length, Self::Reach, Self::Parikh, Self::Intervals, Self::Inside, Self::Outside];

    pub fn name(self) -> &'static str {
        ["fixed", "length", "reach", "parikh", "intervals", "inside", "outside"][self as usize]
    }
}

/// A set of sparsification passes: `none`, `all` (the default), or names between commas.
///
/// They are `fixed`, `length`, `reach`, `parikh`, `intervals`, `inside` and `outside`; `docs/engines.md` says which
/// cells each settles.
///
/// ```
/// let passes: spackle::Sparsify = "parikh,length".parse()?;
/// assert_eq!(passes.to_string(), "length,parikh");
/// # Ok::<(), spackle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sparsify(u8);

impl Sparsify {
    /// Encodes every cell.
    pub const NONE: Self = Self(0);
    /// Runs every pass.
    pub const ALL: Self = Self((1 << Pass::ALL.len()) - 1);

    /// The names of the passes, in the order in which they run.
    pub fn names() -> impl Iterator<Item = &'static str> {
        Pass::ALL.into_iter().map(Pass::name)
    }

    pub(crate) fn has(self, pass: Pass) -> bool {
        self.0 >> pass as u8 & 1 == 1
    }

    pub(crate) fn with(self, pass: Pass) -> Self {
        Self(self.0 | 1 << pass as u8)
    }

    pub(crate) fn passes(self) -> impl Iterator<Item = Pass> {
        Pass::ALL.into_iter().filter(move |&pass| self.has(pass))
    }
}

impl Default for Sparsify {
    fn default() -> Self {
        Self::ALL
    }
}

impl FromStr for Sparsify {
    type Err = Error;

    fn from_str(names: &str) -> Result<Self, Error> {
        names.split(',').map(str::trim).try_fold(Self::NONE, |set, name| match name {
            "none" => Ok(set),
            "all" => Ok(Self::ALL),
            _ => Pass::ALL.into_iter().find(|pass| pass.name() == name).map(|pass| set.with(pass)).ok_or_else(|| {
                let known = Self::names().collect::<Vec<_>>().join(", ");
                Error::Usage(format!("no sparsification pass is called `{name}`; there are none, all, {known}"))
            }),
        })
    }
}

impl fmt::Display for Sparsify {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NONE => out.write_str("none"),
            Self::ALL => out.write_str("all"),
            _ => out.write_str(&self.passes().map(Pass::name).collect::<Vec<_>>().join(",")),
        }
    }
}
