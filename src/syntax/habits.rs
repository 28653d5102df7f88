//! What a language file says about how people write the language: how they space it, and how they slip.

use serde::Deserialize;

/// How new tokens are spaced where the model has no opinion. Each list holds the texts of tokens.
#[derive(Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Style {
    /// The sign that starts a comment at the end of a line; empty if there is none.
    comment: String,
    no_space_before: Vec<String>,
    no_space_after: Vec<String>,
    /// The space after these is copied from where the author last typed them.
    follow_author: Vec<String>,
}

impl Default for Style {
    fn default() -> Self {
        let list = |signs: &[&str]| signs.iter().map(ToString::to_string).collect();
        Self {
            comment: "#".into(),
            no_space_before: list(&[",", ";", ":", "."]),
            no_space_after: list(&["."]),
            follow_author: list(&[",", ":"]),
        }
    }
}

impl Style {
    /// Whether `gap` starts with a comment that stands two spaces after the code.
    pub fn starts_trailing_comment(&self, gap: &str) -> bool {
        !self.comment.is_empty() && gap.strip_prefix("  ").is_some_and(|rest| rest.starts_with(&self.comment))
    }

    pub fn has_no_space_before(&self, token: &str) -> bool {
        self.no_space_before.iter().any(|listed| listed == token)
    }

    pub fn has_no_space_after(&self, token: &str) -> bool {
        self.no_space_after.iter().any(|listed| listed == token)
    }

    pub fn follows_author(&self, token: &str) -> bool {
        self.follow_author.iter().any(|listed| listed == token)
    }
}

/// How a string writes a control character, from a pattern such as `\u%04x`.
#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct ControlEscape {
    before: String,
    digits: usize,
    is_octal: bool,
    after: String,
}

impl Default for ControlEscape {
    fn default() -> Self {
        Self { before: r"\u".into(), digits: 4, is_octal: false, after: String::new() }
    }
}

impl TryFrom<String> for ControlEscape {
    type Error = &'static str;

    fn try_from(pattern: String) -> Result<Self, Self::Error> {
        const EXPECTED: &str = r"expected a pattern with `%x`, `%o` or a width as in `\u%04x`";
        let (before, rest) = pattern.split_once('%').ok_or(EXPECTED)?;
        let (width, after) = rest.split_once(['x', 'o']).ok_or(EXPECTED)?;
        let digits = if width.is_empty() { 0 } else { width.parse::<u8>().map_err(|_| EXPECTED)?.into() };
        Ok(Self { before: before.into(), digits, is_octal: rest[width.len()..].starts_with('o'), after: after.into() })
    }
}

impl ControlEscape {
    pub fn spell(&self, control: char) -> String {
        let Self { before, digits, after, .. } = self;
        let code = u32::from(control);
        if self.is_octal {
            format!("{before}{code:0digits$o}{after}")
        } else {
            format!("{before}{code:0digits$x}{after}")
        }
    }
}

/// How often the trainer makes each kind of slip, against the others.
#[derive(Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct SlipRates {
    /// A language without indentation loses a token instead.
    pub indentation: u16,
    pub lost_token: u16,
    pub extra_closer: u16,
    pub lost_closer: u16,
    pub doubled_token: u16,
    pub extra_token: u16,
    pub wrong_token: u16,
    pub similar_token: u16,
    pub lost_closers: u16,
    pub trailing_separator: u16,
    pub quotes: u16,
    pub typo: u16,
    /// The percentage of broken texts that get a second slip.
    pub second: u8,
    /// The percentage of slips that copy one from the real pairs, where there are some.
    pub copied: u8,
}

impl Default for SlipRates {
    fn default() -> Self {
        Self {
            indentation: 6,
            lost_token: 29,
            extra_closer: 6,
            lost_closer: 8,
            doubled_token: 4,
            extra_token: 10,
            wrong_token: 6,
            similar_token: 6,
            lost_closers: 4,
            trailing_separator: 4,
            quotes: 8,
            typo: 9,
            second: 20,
            copied: 40,
        }
    }
}
