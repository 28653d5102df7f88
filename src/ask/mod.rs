//! The terms of a question, which every solver speaks: its options, and the shapes of its answers.

mod answer;
mod constraint;
mod count;
mod next;
mod options;
mod parse;
mod sat;
mod sparsify;

pub(crate) use answer::CHECKED_ERRORS;
pub use answer::{Answer, Status, Viability};
pub use constraint::Constraint;
pub(crate) use constraint::{Condition, no_such_hole, no_such_token};
pub use count::Count;
pub(crate) use next::check_caret;
pub use next::{Next, NextState};
pub(crate) use options::Filter;
pub use options::{Engine, Options, Task};
pub use parse::Parse;
pub(crate) use sat::{Halt, SatSettings};
pub use sat::{Outcome, SatBackend, Solver};
pub(crate) use sparsify::Pass;
pub use sparsify::Sparsify;
