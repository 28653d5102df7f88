//! What a language file knows of text that is not in the language: slips that it can rewrite, and foreign text.

use super::lex::Pattern;

pub(crate) struct Rewrite {
    pub name: String,
    pub pattern: Pattern,
    pub to: String,
    /// What is then taken out of the new text, wherever it matches.
    pub remove: Option<Pattern>,
    /// What is put there instead.
    pub instead: String,
    /// The base of the whole number that the new text is, which is written in decimal.
    pub radix: Option<u32>,
    pub cost: f32,
    /// Whether the new text is the old in another spelling, whatever letters it loses.
    pub same: bool,
    /// Whether it converts from a related format, which a user who names the language asks for.
    pub is_conversion: bool,
    /// The message of an error at which it matches.
    pub cause: Option<String>,
    /// If it is offered for valid text too, the note that says why.
    pub doubt: Option<String>,
}

/// A sign that a text is in some other language.
pub(crate) struct ForeignSign {
    pub reason: String,
    pub pattern: Pattern,
}

/// A slip for the trainer to make: the opposite of a rewrite.
pub(crate) struct Mistake {
    pub pattern: Pattern,
    pub to: String,
    pub remove: Option<Pattern>,
    /// How often it is made, against the other kinds of slip.
    pub rate: u16,
    /// Whether an author who makes it does so at every chance.
    pub is_everywhere: bool,
}

impl Rewrite {
    /// The end of the match at `at`, and the text for it.
    pub fn apply(&self, text: &str, at: usize) -> Option<(usize, String)> {
        let end = self.pattern.end(text, at)?;
        let mut new = self.pattern.expand(text, at, &self.to);
        if let Some(remove) = &self.remove {
            new = replaced(remove, &new, &self.instead);
        }
        if let Some(radix) = self.radix {
            new = num_bigint::BigInt::parse_bytes(new.as_bytes(), radix)?.to_string();
        }
        Some((end, new))
    }
}

impl Mistake {
    /// As [`Rewrite::apply`].
    pub fn apply(&self, text: &str, at: usize) -> Option<(usize, String)> {
        let end = self.pattern.end(text, at)?;
        let new = self.pattern.expand(text, at, &self.to);
        Some((end, self.remove.iter().fold(new, |new, remove| replaced(remove, &new, ""))))
    }
}

fn replaced(pattern: &Pattern, text: &str, instead: &str) -> String {
    let mut kept = String::new();
    let mut at = 0;
    while let Some(c) = text[at..].chars().next() {
        if let Some(end) = pattern.end(text, at) {
            kept += instead;
            at = end;
        } else {
            kept.push(c);
            at += c.len_utf8();
        }
    }
    kept
}
