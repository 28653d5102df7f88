//! Where a string ends that may hold line breaks and quotes, or may have lost its last quote.
//!
//! The first quote ends it if JSON goes on after that. Otherwise the string is followed as code or prose is, with
//! strings of its own, and ends at the first quote outside those after which JSON goes on. Each byte is passed once.

use super::ahead::{Lookout, Sequel};
use super::interior::{Closing, FOREIGN_SIGNS, Interior, StringEnd, invites_quote, nested};
use crate::base::backslashes::ends_in_drive;
use crate::json::scan::{Holdup, Scanned, is_line_end, is_quote, is_space, is_wordy};
use std::ops::Range;

/// The search for the end of one string. It can wait for more text, and go on where it was.
#[derive(Clone, Debug)]
pub(super) struct EndSearch {
    /// The offset of the content.
    pub start: usize,
    pub quote: u8,
    pub is_key: bool,
    is_tripled: bool,
    /// All before this is content, unless the last quote turns out to be lost.
    pub at: usize,
    /// Whether the content so far has no backslash, control character or quote.
    pub is_plain: bool,
    has_line_break: bool,
    interior: Option<Interior>,
}

fn ended(at: usize, closing: Closing) -> Scanned<StringEnd> {
    Ok(StringEnd { at, closing, has_rival: false })
}

impl EndSearch {
    pub fn new(start: usize, quote: u8, is_key: bool) -> Self {
        Self {
            start,
            quote,
            is_key,
            is_tripled: false,
            at: start,
            is_plain: true,
            has_line_break: false,
            interior: None,
        }
    }

    /// What is content so far. Quotes are not, while all after them may be more JSON.
    pub fn content(&self) -> Range<usize> {
        let doubtful = self.interior.as_ref().filter(|interior| interior.foreign_signs < FOREIGN_SIGNS);
        self.start..doubtful.map_or(self.at, |interior| interior.first_quote)
    }

    pub fn has_inner_quotes(&self) -> bool {
        self.interior.is_some()
    }

    /// With `is_strict`, the first quote is the end whatever follows.
    pub fn end(&mut self, lookout: Lookout<'_>, is_strict: bool) -> Scanned<StringEnd> {
        let source = lookout.source;
        let may_be_tripled = self.at == self.start && !(self.is_key || self.is_tripled || is_strict);
        if may_be_tripled && source.byte(self.at)? == Some(self.quote) && source.byte(self.at + 1)? == Some(self.quote)
        {
            // Four are a string that starts with one in three quotes.
            self.is_tripled = source.byte(self.at + 2)? != Some(self.quote);
            self.start += 2 * usize::from(self.is_tripled);
            self.at = self.start;
        }
        if self.is_tripled {
            return self.tripled_end(lookout);
        }
        while self.interior.is_none() {
            self.at = source.run_end(self.at, |byte| byte >= b' ' && !is_quote(byte) && byte != b'\\');
            let at = self.at;
            match source.byte(at)? {
                None => return self.at_last_byte(lookout),
                Some(byte) if byte == self.quote && (self.is_key || is_strict) => return ended(at, Closing::Quote),
                Some(byte) if byte == self.quote => match self.first_quote(lookout)? {
                    Some(end) => return Ok(end),
                    None => self.enter(source.text),
                },
                Some(b'\\') => {
                    let next = source.byte(at + 1)?;
                    self.is_plain = false;
                    if next == Some(self.quote) && !is_strict && self.ends_path(lookout)? {
                        return ended(at + 1, Closing::Quote);
                    }
                    self.at += if next.is_some_and(|next| next.is_ascii_graphic()) { 2 } else { 1 };
                }
                Some(byte) if is_line_end(byte) && self.is_key => return ended(at, Closing::Lost),
                Some(byte) => {
                    if is_line_end(byte) && !self.has_line_break {
                        if let Some(end) = self.lost_end(lookout, at)? {
                            return ended(end, Closing::Lost);
                        }
                        self.has_line_break = true;
                    }
                    self.is_plain &= byte == b'\'';
                    self.at += 1;
                }
            }
        }
        self.inner_end(lookout)
    }

    fn tripled_end(&mut self, lookout: Lookout<'_>) -> Scanned<StringEnd> {
        let source = lookout.source;
        self.is_plain = false;
        loop {
            self.at = source.run_end(self.at, |byte| byte != self.quote);
            source.byte(self.at)?.ok_or(Holdup::Wrong)?;
            let end = source.run_end(self.at, |byte| byte == self.quote);
            if end - self.at >= 3 && lookout.sequel(end)? != Sequel::Misfit {
                return ended(end - 3, Closing::ThreeQuotes);
            }
            source.byte(end)?;
            self.at = end;
        }
    }

    /// Whether the backslash here is the last of a path, as in `"C:\"`.
    fn ends_path(&self, lookout: Lookout<'_>) -> Scanned<bool> {
        let content = &lookout.source.text[self.start..=self.at];
        let is_path = content.get(.."C:".len()).is_some_and(ends_in_drive)
            && content[2..].starts_with('\\')
            && !content[2..].starts_with("\\\\");
        Ok(is_path && !self.is_key && Lookout { takes_bare: false, ..lookout }.sequel(self.at + 2)?.is_exact())
    }

    /// The end, unless the string goes on past its first quote, which is here.
    fn first_quote(&self, lookout: Lookout<'_>) -> Scanned<Option<StringEnd>> {
        let Self { at, quote, .. } = *self;
        let source = lookout.source;
        let content = &source.text[self.start..at];
        let here = ended(at, Closing::Quote).map(Some);
        let next_at = source.run_end(at + 1, is_space);
        let Some(next) = source.byte(next_at)? else { return here };
        let is_sign_next = b",:}]".contains(&next);
        let may_open = invites_quote(content);
        if is_sign_next && !may_open {
            return here;
        }
        let lookout = Lookout { takes_bare: true, ..lookout };
        let sequel = lookout.sequel(at + 1)?;
        if is_sign_next {
            // In `x.split(", ")` an inner string starts with a sign, and code goes on after it.
            if sequel.is_exact() || sequel == Sequel::Cut || content.is_empty() {
                return here;
            }
            let end = source.free_quote(at + 1, quote);
            let is_code = source.byte(end)? == Some(quote)
                && source.byte(end + 1)?.is_some_and(|byte| is_space(byte) || b".)],:;\\".contains(&byte));
            if !is_code {
                return here;
            }
        } else if sequel != Sequel::Misfit {
            return here;
        }
        // Strings that are joined are for the search.
        if next == b'+' && source.byte(source.run_end(next_at + 1, is_space))? == Some(quote) {
            return here;
        }
        if may_open {
            let lost = if self.has_line_break { None } else { self.lost_end(lookout, at)? };
            return lost.map(|end| ended(end, Closing::Lost)).transpose();
        }
        let is_spaced = next_at > at + 1;
        if is_spaced && lookout.is_in_object() && matches!(lookout.member(next_at)?, Sequel::Member(_)) {
            return here;
        }
        let is_inch_mark = quote == b'"' && content.ends_with(|c: char| c.is_ascii_digit());
        let is_apostrophe = quote == b'\'' && is_wordy(next);
        let is_in_others = quote == b'"' && (next == b'\'' || content.ends_with('\''));
        let is_glued = !is_spaced && (is_wordy(next) || is_in_others || source.has(at, "\"\"\"")?);
        let ends_line = source.indentation(next_at).is_some();
        if (is_inch_mark || is_apostrophe || is_glued) && !ends_line && !(is_spaced && next == b'+') {
            return Ok(None);
        }
        if self.has_line_break || content.contains("\\n") {
            return if ends_line || next == b'+' { here } else { Ok(None) };
        }
        let is_before_item = is_spaced && is_wordy(next) && !ends_line && !lookout.is_in_object();
        ended(at, if is_before_item { Closing::QuoteBeforeBareItem } else { Closing::Quote }).map(Some)
    }

    /// Where the last quote is lost, if the signs before `until` and the text from there on are JSON.
    fn lost_end(&self, lookout: Lookout<'_>, until: usize) -> Scanned<Option<usize>> {
        let source = lookout.source;
        let bytes = source.text.as_bytes();
        let head = source.text[self.start..until].trim_end_matches([' ', '\t', '\r', '\n', ',', ']', '}']);
        let mut end = self.start + head.len();
        let mut depth = head.bytes().fold(0, nested);
        while end < until && depth > 0 {
            depth = nested(depth, bytes[end]);
            end += 1;
        }
        // Only the last comma can be JSON's, and a space before it is the string's.
        let commas_end = source.run_end(end, |byte| byte == b',' || byte == b' ').min(until);
        end = source.text[end..commas_end].rfind(',').map_or(end, |last| end + last);
        if depth > 0 {
            return Ok(None);
        }
        let strict = Lookout { takes_bare: false, ..lookout };
        let fits = match strict.sequel(end)? {
            Sequel::Member(at) | Sequel::Item(at) if bytes[at] != self.quote && is_quote(bytes[at]) => false,
            Sequel::Member(at) => at >= until,
            Sequel::Item(at) => at >= until && strict.whole_item(at)? != Sequel::Misfit,
            // More text would show that the brackets were the string's own.
            Sequel::Last => source.byte(bytes.len())?.is_none() && !lookout.open.is_empty(),
            Sequel::Beyond(at) => source.has(at, "```")? && !bytes[at..].contains(&self.quote),
            _ => false,
        };
        Ok(fits.then_some(end))
    }

    /// The end of a string that has had no quote when the whole text ends.
    fn at_last_byte(&self, lookout: Lookout<'_>) -> Scanned<StringEnd> {
        let text = lookout.source.text;
        if !self.is_key
            && let Some(end) = self.lost_end(lookout, text.len())?
        {
            return ended(end, Closing::Lost);
        }
        // A bracket that the string never opened is the document's, so more is lost than a quote.
        let content = text[self.start..].trim_end();
        if content.ends_with(['}', ']']) && content.matches(['}', ']']).count() > content.matches(['{', '[']).count() {
            return if self.is_key { ended(text.len(), Closing::Lost) } else { Err(Holdup::Wrong) };
        }
        ended(text.trim_end_matches(['\n', '\r']).len().max(self.start), Closing::Cut)
    }

    /// Starts to follow the text inside the string, from its start.
    fn enter(&mut self, text: &str) {
        let mut interior = Interior { first_quote: self.at, ..Interior::default() };
        let mut at = self.start;
        while at < self.at {
            at += interior.pass(text.as_bytes(), at, self.quote);
        }
        // Any string has words before its first quote.
        interior.foreign_signs = text[self.start..self.at].matches(['(', '=', '<']).count();
        self.is_plain = false;
        self.interior = Some(interior);
    }

    fn inner_end(&mut self, lookout: Lookout<'_>) -> Scanned<StringEnd> {
        let source = lookout.source;
        let bytes = source.text.as_bytes();
        let quote = self.quote;
        let Some(interior) = &mut self.interior else { return Err(Holdup::Wrong) };
        while let Some(byte) = source.byte(self.at)? {
            if byte != quote {
                if byte == b'\\' {
                    source.byte(self.at + 1)?;
                }
                self.at = (self.at + interior.pass(bytes, self.at, quote)).min(bytes.len());
                continue;
            }
            // Of several quotes in a row, only the last can be the end.
            let end = source.run_end(self.at, |byte| byte == quote);
            let before = &source.text[self.start..self.at];
            let sequel = lookout.sequel(end)?;
            let mut ahead = interior.clone();
            ahead.pass_quotes(before, end - 1 - self.at, quote, Some(quote));
            let may_open = end - self.at == 1 && invites_quote(before);
            if let Some(found) = ahead.verdict(lookout, end - 1, sequel, may_open)? {
                return Ok(found);
            }
            (interior.passed, interior.has_rival) = (ahead.passed, ahead.has_rival);
            interior.pass_quotes(before, end - self.at, quote, source.byte(end)?);
            self.at = end;
        }
        let is_closed = source.text.trim_end().ends_with(['}', ']']);
        if interior.foreign_signs < FOREIGN_SIGNS || is_closed {
            return Err(Holdup::Wrong);
        }
        let at = source.text.trim_end_matches(['\n', '\r']).len();
        Ok(StringEnd { at, closing: Closing::Cut, has_rival: interior.has_rival })
    }
}
