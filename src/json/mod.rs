//! What only JSON has: a reader for text that arrives in pieces, and JSON Schema.

#[cfg(feature = "schema")]
pub(crate) mod schema;
mod stream;

pub use stream::{JsonStream, JsonValue};
