//! The front door: [`Language`], with a file for each kind of question. `route` picks the solver, and the work is
//! that solver's. Only what takes several solvers, such as a combination of languages, is done here.

mod builtins;
mod check;
mod combination;
mod complete;
mod count;
mod decoder;
mod document;
mod encode;
mod guess;
mod language;
mod load;
mod next;
mod oracle;
mod parse;
mod preprocessed;
mod route;
#[cfg(feature = "schema")]
mod schema;
#[cfg(feature = "schema")]
mod schema_gaps;
mod text;
mod text_gaps;
mod trainer;
mod workbench;

pub use document::Document;
use language::About;
pub use language::Language;
pub use oracle::Sampler;
pub use trainer::Trainer;

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;

#[cfg(doctest)]
#[doc = include_str!("../../docs/json.md")]
struct JsonManual;
