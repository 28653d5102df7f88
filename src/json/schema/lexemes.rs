//! The tokens of JSON, with or without comments, as a schema sees them.

use crate::json::scan::decoded;
pub(super) use crate::json::scan::{in_quotes, lexemes};
use serde_json::{Number, Value};
use std::borrow::Cow;

/// What a string token holds. Half of a surrogate pair, which JSON allows, becomes U+FFFD.
pub(super) fn content(token: &str) -> Cow<'_, str> {
    let inner = token.strip_prefix('"').unwrap_or(token);
    decoded(inner.strip_suffix('"').unwrap_or(inner))
}

/// The value of a token that is no sign. A number past the range of a double becomes the largest one.
pub(super) fn scalar(token: &str) -> Value {
    match token {
        "true" => Value::Bool(true),
        "false" => Value::Bool(false),
        "null" => Value::Null,
        _ if token.starts_with('"') => Value::String(content(token).into_owned()),
        _ => {
            let whole = token.parse::<i64>().map(Number::from).or_else(|_| token.parse::<u64>().map(Number::from));
            let double = || Number::from_f64(token.parse::<f64>().ok()?.clamp(f64::MIN, f64::MAX));
            whole.ok().or_else(double).map_or(Value::Null, Value::Number)
        }
    }
}

/// A JSON Pointer as messages show it.
pub(super) fn shown_path(pointer: &str) -> String {
    if pointer.is_empty() { "the top level".into() } else { format!("`{}`", pointer.escape_debug()) }
}
