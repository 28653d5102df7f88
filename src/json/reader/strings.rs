//! Keys and strings: their ends come from [`EndSearch`], and their spelling from [`escaped`].

use super::ahead::{LONGEST_BARE, Lookout, Sequel, is_in_bare_key};
use super::interior::{Closing, StringEnd};
use super::slip::{Blunder, MendedSlip, StringContent, ValuePart};
use super::spelling::{escaped, escaped_for_json5, is_proper};
use super::string_end::EndSearch;
use super::{Awaited, BracketPlan, JsonReader};
use crate::Edit;
use crate::json::scan::{Arrived, Holdup, Scanned, decoded, is_line_end, is_space, without_half_escape};
use crate::syntax::define::JsonDialect;
use std::ops::Range;

impl JsonReader {
    pub(super) fn start_string(&mut self, source: Arrived<'_>, quote: u8) -> Scanned<()> {
        let is_key = self.awaited == Awaited::Key;
        self.is_pythons |= quote == b'\'';
        self.string = Some(EndSearch::new(self.at + 1, quote, is_key));
        self.read_string(source)
    }

    /// The content so far of the string value that is being read, as it is typed.
    pub fn open_string(&self) -> Option<Range<usize>> {
        self.string.as_ref().filter(|string| !string.is_key).map(EndSearch::content)
    }

    pub(super) fn read_string(&mut self, source: Arrived<'_>) -> Scanned<()> {
        let lookout = Lookout { source, open: &self.open, takes_bare: self.has_bare_keys };
        let string = self.string.as_mut().ok_or(Holdup::Wrong)?;
        let mut end = string.end(lookout, self.plan == BracketPlan::Strict)?;
        if string.is_key {
            end = key_end(lookout, string.start, end)?;
        }
        let typed = &source.text[string.start..end.at];
        // Quotes that are doubled at both ends may be meant as one.
        let inner = typed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        if string.has_inner_quotes() && inner.is_some_and(|inner| !inner.contains(['"', '\\', '\n'])) {
            return Err(Holdup::Wrong);
        }
        let string = self.string.take().ok_or(Holdup::Wrong)?;
        let mut content = string.start..end.at;
        if end.closing == Closing::Cut {
            content.end = string.start + without_half_escape(typed).len();
            if string.is_key && self.drop_doubled_half_key(source, content.clone(), end.at) {
                return Ok(());
            }
        }
        let token_end = match end.closing {
            Closing::Quote | Closing::QuoteBeforeBareItem => end.at + 1,
            Closing::ThreeQuotes => end.at + 3,
            Closing::Lost | Closing::Cut => end.at,
        };
        let is_closed = matches!(end.closing, Closing::Quote | Closing::QuoteBeforeBareItem);
        let has_proper_quotes = string.quote == b'"' || self.dialect == JsonDialect::Json5;
        let is_escaped = string.is_plain || is_proper(&source.text[content.clone()]);
        if is_closed && string.quote == b'"' && is_escaped {
            self.take_string(source, content, token_end, None);
        } else {
            let blunder = match end.closing {
                _ if string.has_inner_quotes() && end.closing != Closing::Cut => Blunder::InnerQuotes,
                Closing::Cut => Blunder::Cut,
                Closing::Lost => Blunder::LostQuote,
                _ if is_escaped && !has_proper_quotes => Blunder::Quoting,
                _ => Blunder::Escaping,
            };
            let token = self.spelt(&source.text[content.clone()], string.quote, string.is_plain);
            self.take_string(source, content, token_end, Some((blunder, token, end.has_rival)));
        }
        if end.closing == Closing::QuoteBeforeBareItem {
            let edit = Edit::new(token_end..token_end, ",");
            self.slips.push(MendedSlip { blunder: Blunder::Separator, edit, has_rival: true });
            self.await_next();
        }
        Ok(())
    }

    /// The token for a string in which `typed` stood between two of `quote`.
    pub(super) fn spelt(&self, typed: &str, quote: u8, is_plain: bool) -> String {
        if self.dialect == JsonDialect::Json5 {
            let mark = char::from(quote);
            format!("{mark}{}{mark}", escaped_for_json5(typed, quote))
        } else if is_plain {
            ["\"", typed, "\""].concat()
        } else {
            ["\"", &escaped(typed, self.is_pythons), "\""].concat()
        }
    }

    /// Takes the key or string from here to `end`. A `mended` one has its slip, its new token, and whether that has a rival.
    pub(super) fn take_string(
        &mut self,
        source: Arrived<'_>,
        content: Range<usize>,
        end: usize,
        mended: Option<(Blunder, String, bool)>,
    ) {
        let typed = &source.text[content.clone()];
        let inside = mended.as_ref().map_or(typed, |(_, token, _)| &token[1..token.len() - 1]);
        let is_key = self.awaited == Awaited::Key;
        self.give(|| {
            let content = match inside.contains('\\') || inside.len() != typed.len() {
                true => StringContent::Decoded(decoded(inside).into_owned()),
                false => StringContent::Typed(content.clone()),
            };
            if is_key { ValuePart::Key(content) } else { ValuePart::String(content) }
        });
        if let Some((blunder, token, has_rival)) = mended.filter(|(_, token, _)| *token != source.text[self.at..end]) {
            let lossy = blunder == Blunder::Cut && source.text[content.end..end].contains(char::is_alphanumeric);
            let edit = Edit { lossy, ..Edit::new(self.at..end, token) };
            let edit = if blunder == Blunder::Quoting { edit } else { edit.trimmed(source.text) };
            self.slips.push(MendedSlip { blunder, edit, has_rival });
        }
        if is_key {
            self.keys.push(content);
            self.pass(end, Awaited::Colon);
        } else {
            self.pass_value(end);
        }
    }

    /// Reads a key that has no quotes, or has lost its first.
    pub(super) fn read_bare_key(&mut self, source: Arrived<'_>) -> Scanned<()> {
        let start = self.at;
        let end = source.run_end(start, is_in_bare_key);
        let key = &source.text[start..end];
        let next = source.byte(source.run_end(end, is_space))?;
        let is_word = key.contains(char::is_alphanumeric) && key.chars().all(|c| c.is_ascii() || c.is_alphanumeric());
        if is_word && next.is_none_or(|next| next == b':') {
            let is_identifier = !key.starts_with(|c: char| c.is_ascii_digit()) && !key.contains(['-', '.', '@']);
            let is_allowed = self.dialect == JsonDialect::Json5 && is_identifier;
            let mended = (!is_allowed).then(|| (Blunder::Quoting, self.spelt(key, b'"', true), false));
            self.has_bare_keys = true;
            self.take_string(source, start..end, end, mended);
            return Ok(());
        }
        let end = source.run_end(start, |byte| !b"\",:{}[]".contains(&byte) && !is_line_end(byte));
        if end == start || end - start > LONGEST_BARE || !source.has(end, "\":")? {
            return Err(Holdup::Wrong);
        }
        let token = self.spelt(&source.text[start..end], b'"', false);
        self.take_string(source, start..end, end + 1, Some((Blunder::LostQuote, token, false)));
        Ok(())
    }
}

/// The end of the key at `start`. That is before a colon if its last quote is lost, and else the one that was `found`.
fn key_end(lookout: Lookout<'_>, start: usize, found: StringEnd) -> Scanned<StringEnd> {
    let source = lookout.source;
    let typed = &source.text[start..found.at];
    let may_be_whole = match found.closing {
        Closing::Quote if source.byte(source.run_end(found.at + 1, is_space))?.is_none_or(|next| next == b':') => {
            return Ok(found);
        }
        Closing::Quote if typed.ends_with([' ', ':', ',', '[', '{']) => true,
        Closing::Lost => false,
        _ => return Ok(found),
    };
    for (index, _) in typed.match_indices(':').filter(|&(index, _)| (1..LONGEST_BARE).contains(&index)) {
        let value = source.run_end(start + index + 1, is_space);
        if value == found.at || lookout.whole_item(value)? != Sequel::Misfit {
            return Ok(StringEnd { at: start + index, closing: Closing::Lost, has_rival: false });
        }
    }
    if may_be_whole { Ok(found) } else { Err(Holdup::Wrong) }
}
