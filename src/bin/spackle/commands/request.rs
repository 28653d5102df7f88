//! One line of `--batch`. This file stands alone, so that the fuzzer can include it.

use serde::Deserialize;
use spackle::Constraint;
use std::borrow::Cow;

#[derive(Deserialize)]
pub struct Request<'a> {
    #[serde(borrow)]
    pub text: Cow<'a, str>,
    pub caret: Option<usize>,
    #[serde(default)]
    pub symbols: Vec<String>,
    pub gap: Option<String>,
    pub max_length: Option<usize>,
    #[serde(default)]
    pub constraints: Vec<RequestedConstraint>,
    pub schema: Option<serde_json::Value>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase", tag = "kind", deny_unknown_fields)]
pub enum RequestedConstraint {
    Allow { hole: usize, tokens: Vec<String> },
    Forbid { hole: usize, tokens: Vec<String> },
    Equal { first: usize, second: usize },
    Count { token: String, least: Option<usize>, most: Option<usize> },
}

impl From<RequestedConstraint> for Constraint {
    fn from(requested: RequestedConstraint) -> Self {
        match requested {
            RequestedConstraint::Allow { hole, tokens } => Self::allow(hole, tokens),
            RequestedConstraint::Forbid { hole, tokens } => Self::forbid(hole, tokens),
            RequestedConstraint::Equal { first, second } => Self::equal(first, second),
            RequestedConstraint::Count { token, least, most } => {
                Self::count(token, least.unwrap_or(0)..=most.unwrap_or(usize::MAX))
            }
        }
    }
}

impl<'a> Request<'a> {
    pub fn parse(line: &'a [u8]) -> Result<Self, String> {
        let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line).trim_ascii();
        if !line.starts_with(b"{") {
            return Err("bad request: expected an object such as {\"text\": \"...\"}, in UTF-8".into());
        }
        serde_json::from_slice(line).map_err(|error| format!("bad request: {error}"))
    }
}
