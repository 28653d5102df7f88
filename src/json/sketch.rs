//! All that the one-pass reader can mend of a text, whether that is one document, documents in prose, or lines.

use super::attempts::Attempts;
use super::outskirts::Outskirts;
use super::reader::{Blunder, BracketPlan, JsonReader, MendedSlip};
use super::scan::{Arrived, is_quote, is_space, is_wordy};
use crate::Edit;
use crate::base::characters::lines_with_starts;

/// Readings that fail may look at the text this many times over, and at so many bytes more.
const REREADINGS: usize = 8;
const SPARE_BYTES: usize = 4096;
/// A slip is firm if this many commas were read after it. Nearer to a stall, it may be part of what is wrong there.
const FIRM_COMMAS: usize = 2;
/// So is one in a string of this many bytes.
const LONG_STRING: usize = 64;
const FENCE: &str = "\n```";

/// The slips of a text that is not one document, or has an error at which the reader stalls.
struct Sketcher<'a> {
    attempts: Attempts<'a>,
    text: &'a str,
    slips: Vec<MendedSlip>,
    /// The bytes that readings may still look at.
    effort: usize,
}

impl Attempts<'_> {
    /// The slips that can be mended in the documents of `text`, in the order of their edits.
    pub fn sketch(self, text: &str) -> Vec<MendedSlip> {
        let mut sketcher =
            Sketcher { attempts: self, text, slips: Vec::new(), effort: REREADINGS * text.len() + SPARE_BYTES };
        if let Some(stall) = sketcher.documents() {
            sketcher.remnants(stall);
        }
        sketcher.slips
    }

    /// The same for a text with a document on each line.
    pub fn sketch_lines(self, text: &str) -> Vec<MendedSlip> {
        let mut slips = Vec::new();
        for (start, line) in lines_with_starts(text).take_while(|_| !self.budget.is_spent()) {
            let source = Arrived::whole(line);
            if !line.trim_ascii().is_empty() && source.blanks_end(0) == Ok(line.len()) {
                // The line goes with its comment, and leaves no record.
                let next =
                    start + line.len() + lines_with_starts(&text[start + line.len()..]).nth(1).map_or(0, |(at, _)| at);
                let edit = Edit { lossy: true, conversion: Some("line comment".into()), ..Edit::new(start..next, "") };
                slips.push(MendedSlip { blunder: Blunder::Comment, edit, has_rival: false });
                continue;
            }
            let mut own = self.read(line, 0).map_or_else(|| self.sketch(line), |document| document.slips);
            own.iter_mut().for_each(|slip| slip.edit.shift(start));
            slips.append(&mut own);
        }
        slips
    }
}

impl Sketcher<'_> {
    /// Reads with `reader`, unless too much was read in vain. Says whether the document ended.
    fn read(&mut self, reader: &mut JsonReader) -> Option<bool> {
        let start = reader.at;
        let has_ended = reader.read(Arrived::whole(self.text), self.attempts.budget).is_ok();
        self.effort = self.effort.checked_sub(reader.reach() - start + 1)?;
        (!self.attempts.budget.is_spent()).then_some(has_ended)
    }

    /// Takes `slips` if they all lie after those that were taken.
    fn take(&mut self, slips: Vec<MendedSlip>) {
        let end = self.slips.last().map_or(0, |last| last.edit.end);
        if slips.first().is_some_and(|first| first.edit.start >= end) {
            self.slips.extend(slips);
        }
    }

    /// Mends each document, up to the place where the reader stalls in one.
    fn documents(&mut self) -> Option<usize> {
        let Self { attempts, text, .. } = *self;
        let source = Arrived::whole(text);
        let mut outskirts = Outskirts::default();
        loop {
            let start = outskirts.next_document(source).ok()??;
            let mut reader = JsonReader::new(attempts.dialect, BracketPlan::AsTyped, text, start);
            let has_ended = self.read(&mut reader)?;
            let slips = reader.sorted_slips()?;
            let is_cut = slips.iter().any(|slip| slip.blunder.ends_text());
            let is_fenced = text[..start].trim_end().trim_end_matches(char::is_alphanumeric).ends_with("```");
            // Only a fence tells where a document ends whose brackets do not.
            let fence = match has_ended {
                _ if !is_fenced => None,
                true if is_cut => text[start..].rfind(FENCE).filter(|_| text[start..].matches(FENCE).count() % 2 == 1),
                true => None,
                false => {
                    let from = text[..reader.at].trim_end().len().max(start);
                    text[from..].find(FENCE).map(|at| from - start + at)
                }
            };
            let fenced =
                fence.and_then(|length| Some((attempts.read(text[..start + length].trim_end(), start)?, length)));
            if let Some((document, length)) = fenced {
                outskirts.at = start + length;
                self.take(document.slips);
            } else if !looks_like_data(source, start) {
                outskirts.at = if has_ended && !is_cut { reader.at } else { start + 1 };
            } else if has_ended && (!is_cut || (fence.is_none() && self.may_be_cut(start))) {
                outskirts.at = reader.at;
                self.take(slips);
            } else {
                self.take(firm(text, slips, reader.at));
                return Some(reader.at);
            }
        }
    }

    /// Whether the document at `start` may reach the end of the text, which has no marker there.
    fn may_be_cut(&self, start: usize) -> bool {
        let is_plain = self.text[start..].starts_with('{') || Arrived::whole(self.text).indentation(start).is_some();
        let is_alone = self.slips.is_empty() && !self.text[..start].contains(['{', '[']);
        is_plain && is_alone && self.attempts.may_place_brackets && !self.text.trim_end().ends_with(['>', '`'])
    }

    /// Mends the members after `stall`, where it is no longer known which brackets are open.
    fn remnants(&mut self, stall: usize) -> Option<()> {
        let Self { attempts, text, .. } = *self;
        let source = Arrived::whole(text);
        let mut at = stall;
        loop {
            at += text.as_bytes().get(at..)?.iter().position(|byte| b",{".contains(byte))? + 1;
            let start = source.run_end(at, is_space);
            if !starts_member(source, start, text[..at].ends_with('{')) {
                continue;
            }
            let mut reader = JsonReader::at_member(attempts.dialect, text, start);
            let has_ended = self.read(&mut reader)?;
            let slips = reader.sorted_slips()?;
            let is_closed = has_ended && !slips.iter().any(|slip| slip.blunder.ends_text());
            self.take(if is_closed { slips } else { firm(text, slips, reader.at) });
            at = reader.at;
        }
    }
}

/// Whether a key and a colon stand at `at`.
fn starts_member(source: Arrived<'_>, at: usize, may_be_bare: bool) -> bool {
    let end = match source.text.as_bytes().get(at) {
        Some(&quote) if is_quote(quote) => source.free_quote(at + 1, quote) + 1,
        _ if may_be_bare => source.run_end(at, is_wordy),
        _ => at,
    };
    end > at && source.text.as_bytes().get(end) == Some(&b':')
}

/// Whether the bracket at `at` has what only data would have after it. No repair may make prose look like that.
fn looks_like_data(source: Arrived<'_>, at: usize) -> bool {
    let first = source.blanks_end(at + 1).unwrap_or(at);
    match source.text.as_bytes()[at..=at] {
        [b'{'] => starts_member(source, first, true) || source.text[first..].starts_with(['"', '\'']),
        _ => source.text[first..].starts_with(|c: char| "\"'{[-".contains(c) || c.is_ascii_digit()),
    }
}

/// Those of `slips` that do not depend on what is wrong at `stall`.
fn firm(text: &str, mut slips: Vec<MendedSlip>, stall: usize) -> Vec<MendedSlip> {
    let first = slips.first().map_or(stall, |first| first.edit.start.min(stall));
    let horizon = text[first..stall].rmatch_indices(',').nth(FIRM_COMMAS - 1).map_or(0, |(at, _)| first + at);
    slips.retain(|slip| match slip.blunder {
        Blunder::Tuple | Blunder::Unclosed | Blunder::Cut => false,
        blunder => {
            slip.edit.end <= horizon || (blunder.is_in_string() && slip.edit.end - slip.edit.start >= LONG_STRING)
        }
    });
    slips
}
