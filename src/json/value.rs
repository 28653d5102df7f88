//! A JSON value that keeps the order of its keys and the spelling of its numbers.

use super::scan::in_quotes;
use serde::{Serialize, Serializer};
use std::fmt::{self, Write};

/// A JSON value. It displays as compact JSON, and serialises as what it stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum JsonValue {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number as it is written, so that no digit is lost.
    Number(String),
    /// A string, with its escapes decoded.
    String(String),
    /// The items of an array.
    Array(Vec<JsonValue>),
    /// The members of an object, in their order.
    Object(Vec<(String, JsonValue)>),
}

impl fmt::Display for JsonValue {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separator = |index: usize| if index == 0 { "" } else { "," };
        match self {
            Self::Null => out.write_str("null"),
            Self::Bool(value) => write!(out, "{value}"),
            Self::Number(digits) => out.write_str(digits),
            Self::String(text) => out.write_str(&in_quotes(text)),
            Self::Array(items) => {
                out.write_char('[')?;
                for (index, item) in items.iter().enumerate() {
                    write!(out, "{}{item}", separator(index))?;
                }
                out.write_char(']')
            }
            Self::Object(members) => {
                out.write_char('{')?;
                for (index, (key, value)) in members.iter().enumerate() {
                    out.write_str(separator(index))?;
                    out.write_str(&in_quotes(key))?;
                    write!(out, ":{value}")?;
                }
                out.write_char('}')
            }
        }
    }
}

impl Serialize for JsonValue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::Number(digits) => match (digits.parse(), digits.parse()) {
                (Ok(natural), _) => serializer.serialize_u64(natural),
                (_, Ok(integer)) => serializer.serialize_i64(integer),
                _ => serializer.serialize_f64(digits.parse().map_err(serde::ser::Error::custom)?),
            },
            Self::String(text) => serializer.serialize_str(text),
            Self::Array(items) => serializer.collect_seq(items),
            Self::Object(members) => serializer.collect_map(members.iter().map(|(key, value)| (key, value))),
        }
    }
}

impl JsonValue {
    /// Adds a last item to this array, or a last member to this object.
    pub(super) fn add(&mut self, key: &str, value: Self) {
        match self {
            Self::Array(items) => items.push(value),
            Self::Object(members) => members.push((key.into(), value)),
            _ => {}
        }
    }

    /// The last item of this array, or the value of the last member of this object.
    pub(super) fn last_mut(&mut self) -> Option<&mut Self> {
        match self {
            Self::Array(items) => items.last_mut(),
            Self::Object(members) => members.last_mut().map(|(_, value)| value),
            _ => None,
        }
    }
}
