//! Passes the prose, fences and reasoning around documents, in a text that may stop anywhere.

use super::scan::{Arrived, Scanned, is_quote, is_space, is_wordy};

/// What a model writes before and after its reasoning, in which no document counts.
const REASONING: [(&str, &str); 4] =
    [("<think>", "</think>"), ("<thinking>", "</thinking>"), ("<reasoning>", "</reasoning>"), ("[THINK]", "[/THINK]")];

#[derive(Clone, Debug, Default)]
pub(super) struct Outskirts {
    /// How far the text is passed.
    pub at: usize,
    /// What ends the reasoning that has begun.
    awaited: Option<&'static str>,
}

impl Outskirts {
    /// The offset of the bracket that starts the next document.
    pub fn next_document(&mut self, source: Arrived<'_>) -> Scanned<Option<usize>> {
        loop {
            self.at = source.run_end(self.at, |byte| !b"{[<".contains(&byte));
            let Some(byte) = source.byte(self.at)? else { return Ok(None) };
            if let Some(end) = self.awaited {
                self.awaited = (!source.has(self.at, end)?).then_some(end);
            } else {
                for (start, end) in REASONING {
                    self.awaited = self.awaited.or(source.has(self.at, start)?.then_some(end));
                }
                if self.awaited.is_none() && byte != b'<' && starts_document(source, self.at)? {
                    return Ok(Some(self.at));
                }
            }
            self.at += 1;
        }
    }
}

/// Whether the bracket at `at` starts a document rather than a remark in prose.
fn starts_document(source: Arrived<'_>, at: usize) -> Scanned<bool> {
    let before = source.text[..at].trim_end_matches([' ', '\t', '\u{feff}']);
    let starts_line = before.is_empty() || before.ends_with(['\n', '\r']);
    let first_at = source.run_end(at + 1, is_space);
    let Some(first) = source.byte(first_at)? else { return Ok(starts_line) };
    if is_quote(first) {
        // In `"["` it is the bracket that is quoted.
        return Ok(!source.text.as_bytes()[..at].ends_with(&[first]));
    }
    if source.text.as_bytes()[at] == b'[' {
        let is_marker =
            first.is_ascii_uppercase() && !source.has(first_at, "True")? && !source.has(first_at, "False")?;
        return Ok(first == b'{' || (starts_line && !is_marker));
    }
    let word_end = source.run_end(first_at, is_wordy);
    Ok(starts_line || (word_end > first_at && source.byte(word_end)? == Some(b':')))
}
