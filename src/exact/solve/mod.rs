//! Each question, put to an exact engine. `question` turns tokens and options into a problem.

mod check;
mod conflict;
mod count;
mod document;
mod encode;
mod finder;
mod gaps;
mod grammar_fixes;
mod next;
mod parse;
mod question;
mod results;
mod workbench;

pub(crate) use document::KeptTokens;
pub use encode::{Encoding, LiveCell, PassStatistics};
pub(crate) use grammar_fixes::suggest_fixes;
pub(crate) use question::EngineRun;
pub use results::Results;
pub use workbench::{Ambiguity, Bounded, Difference};
