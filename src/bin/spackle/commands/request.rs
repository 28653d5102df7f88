//! One line of `--batch`. This file stands alone, so that the fuzzer can include it.

use serde::Deserialize;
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
    pub schema: Option<serde_json::Value>,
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
