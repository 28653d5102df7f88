//! From what a solver found back to the user's text: byte edits, distances and diagnostics.

mod align;
pub(crate) mod diagnostic;
pub(crate) mod distance;
pub(crate) mod draft;
mod locks;
pub(crate) mod loss;
mod ranker;
mod render;
pub(crate) mod spacing;
mod step;
mod suggestion;
mod words;

pub(crate) use align::{AlignStep, EditCosts, EditTable, common_ends, levenshtein};
pub use diagnostic::SyntaxError;
pub(crate) use draft::Draft;
pub(crate) use locks::Locks;
pub use ranker::Ranker;
pub(crate) use ranker::sort_by_ranker;
pub(crate) use render::Renderer;
pub(crate) use spacing::Spacing;
pub(crate) use step::{PlacedStep, Replacement, Step};
pub use suggestion::Suggestion;
pub(crate) use words::{Typesetter, spell_word};
