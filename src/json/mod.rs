//! What only JSON has: a reader that mends plain slips in one pass, streams, and JSON Schema.
//!
//! `scan` has the pieces of the text, and `reader` reads one document by them. `reading` gives the value of a text that
//! the reader can mend alone. `repair` lets it mend what it can of any text, and hands the rest to the ranked search.

mod attempts;
mod compose;
mod outskirts;
mod reader;
mod reading;
mod repair;
mod report;
mod scan;
#[cfg(feature = "schema")]
pub(crate) mod schema;
mod sketch;
mod stream;
mod value;

pub use reading::{JsonPart, JsonReading};
pub(crate) use repair::{Reliance, check, is_cut, repair};
pub use stream::{JsonChange, JsonEvent, JsonStep, JsonStream};
pub use value::JsonValue;
