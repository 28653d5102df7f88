//! The text inside a string that has quotes in it, followed as code or prose is.

use super::ahead::{Lookout, Sequel};
use crate::json::scan::{Holdup, Scanned, is_space, is_wordy};

/// This many words and signs outside a string's inner strings show that it is not just more JSON.
pub(super) const FOREIGN_SIGNS: usize = 2;
/// What stands before the quote of a string in Python and its kin.
const PREFIXES: [&str; 8] = ["r", "b", "f", "u", "rb", "br", "fr", "rf"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Closing {
    Quote,
    ThreeQuotes,
    /// A quote after which a comma and the first quote of the next item are lost.
    QuoteBeforeBareItem,
    Lost,
    /// The text stops.
    Cut,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct StringEnd {
    /// The offset after the content.
    pub at: usize,
    pub closing: Closing,
    pub has_rival: bool,
}

/// What is known of the text in a string that has a quote in it.
#[derive(Clone, Debug, Default)]
pub(super) struct Interior {
    pub first_quote: usize,
    /// The quote of the inner string that is open.
    pub inner: Option<u8>,
    /// The open brackets outside inner strings.
    pub depth: usize,
    pub foreign_signs: usize,
    /// The first quote that JSON followed, and that only JSON has followed since.
    pub passed: Option<usize>,
    /// Whether a quote was passed that might well have been the end.
    pub has_rival: bool,
}

/// Whether a quote after `before` would start a string in code or prose.
pub(super) fn invites_quote(before: &str) -> bool {
    match before.as_bytes().last() {
        Some(&last) if last.is_ascii_alphabetic() => {
            let word = before.bytes().rev().take(3).take_while(|&byte| is_wordy(byte)).count();
            let (rest, word) = before.as_bytes().split_at(before.len() - word);
            rest.last().is_some_and(|last| b"([{=, ".contains(last))
                && PREFIXES.iter().any(|prefix| prefix.as_bytes() == word)
        }
        Some(last) => is_space(*last) || b"([{=,:+".contains(last),
        None => true,
    }
}

/// The brackets that are open after `byte`.
pub(super) fn nested(depth: usize, byte: u8) -> usize {
    match byte {
        b'{' | b'[' => depth + 1,
        b'}' | b']' => depth.saturating_sub(1),
        _ => depth,
    }
}

impl Interior {
    /// Takes in the byte at `at`, which is not a free `quote`. Returns how many bytes that settles.
    pub fn pass(&mut self, bytes: &[u8], at: usize, quote: u8) -> usize {
        let byte = bytes[at];
        let follows_word = is_wordy(bytes[at - 1]) && !bytes[..at].ends_with(b"\\n");
        match (byte, self.inner) {
            (b'\\', _) => {
                if bytes.get(at + 1) == Some(&b'n') {
                    self.inner = None;
                }
                return if bytes.get(at + 1).is_some_and(u8::is_ascii_graphic) { 2 } else { 1 };
            }
            (b'\n', _) => self.inner = None,
            (_, Some(inner)) => self.inner = Some(inner).filter(|&inner| inner != byte),
            (b'"' | b'\'', None) => self.inner = Some(byte).filter(|_| !follows_word && byte != quote),
            (_, None) => {
                self.depth = nested(self.depth, byte);
                let is_literal = || [&b"true"[..], b"false", b"null"].iter().any(|word| bytes[at..].starts_with(word));
                let starts_word = is_wordy(byte) && !byte.is_ascii_digit() && !follows_word && !is_literal();
                if starts_word || b"()=<>".contains(&byte) {
                    self.foreign_signs += 1;
                    self.passed = None;
                }
            }
        }
        1
    }

    /// Takes in `count` quotes in a row, which stand between `before` and `next`.
    pub fn pass_quotes(&mut self, before: &str, count: usize, quote: u8, next: Option<u8>) {
        // The backslash that escapes a quote in an inner string is itself escaped.
        let is_escaped = self.inner.is_some() && before.ends_with("\\\\") && !before.ends_with("\\\\\\\\");
        let count = count.saturating_sub(usize::from(is_escaped));
        let is_next_wordy = next.is_some_and(is_wordy);
        let is_apostrophe = quote == b'\'' && is_next_wordy && before.bytes().next_back().is_some_and(is_wordy);
        let starts_line = before.ends_with("\\n") || before.ends_with("\\t");
        let opens = invites_quote(before) || starts_line || is_next_wordy;
        match self.inner {
            _ if count.is_multiple_of(2) || (count == 1 && is_apostrophe) => {}
            Some(inner) if inner == quote => self.inner = None,
            // Three quotes start or end a text of many lines, whose other end may lie outside the string.
            None if count == 1 && opens => self.inner = Some(quote),
            _ => {}
        }
    }

    /// The end, if the quote at `at` is that. `sequel` follows it.
    pub fn verdict(
        &mut self,
        lookout: Lookout<'_>,
        at: usize,
        sequel: Sequel,
        may_open: bool,
    ) -> Scanned<Option<StringEnd>> {
        let source = lookout.source;
        let end = |at, has_rival| Ok(Some(StringEnd { at, closing: Closing::Quote, has_rival }));
        let is_outside = self.inner.is_none();
        let is_foreign = self.foreign_signs >= FOREIGN_SIGNS;
        let is_calm = is_outside && !may_open;
        match sequel {
            Sequel::Last if !is_calm && !source.is_whole => Err(Holdup::Waiting),
            Sequel::Member(_) | Sequel::Item(_) | Sequel::Last if is_outside => end(at, self.has_rival),
            Sequel::Last if is_foreign => end(self.passed.unwrap_or(at), true),
            Sequel::Last => Err(Holdup::Wrong),
            Sequel::Beyond(next) if is_calm || (is_outside && source.indentation(next).is_some()) => {
                end(at, self.has_rival)
            }
            Sequel::Cut if is_calm => end(at, self.has_rival),
            Sequel::Loose if is_calm && self.depth == 0 => end(at, self.has_rival),
            Sequel::Member(key) => {
                let is_broken = lookout.open.last().is_some_and(|bracket| bracket.is_broken(source));
                let is_in_style = source.indentation(key).is_some() == is_broken;
                if self.depth == 0 && is_in_style {
                    return if is_foreign { end(at, true) } else { Err(Holdup::Wrong) };
                }
                self.passed.get_or_insert(at);
                Ok(None)
            }
            // A bracket that nothing in the string has opened is the document's.
            Sequel::Item(_) if self.depth == 0 && !is_foreign && source.text[at + 1..].starts_with(['}', ']']) => {
                Err(Holdup::Wrong)
            }
            Sequel::Item(_) => {
                self.has_rival |= self.depth == 0 && !is_foreign;
                Ok(None)
            }
            _ => Ok(None),
        }
    }
}
