//! Finds documents inside other text, such as prose, fences and markers. The language file says what those look like.
//!
//! It goes by brackets and quotes alone, since the documents may be broken. Text that could be part of one is never
//! taken for prose.

use super::Syntax;
pub(crate) use super::compiled::{Aside, Wrapping};
use super::lex::{Holes, IGNORED, is_break, is_word};
use crate::base::budget::Budget;
use std::ops::Range;

/// Markers that end a text are looked for in this many of its last bytes.
const LAST_MARKER_BYTES: usize = 200;
/// The brackets in prose that are passed over for a fenced document. Each may cost a reading of the rest of the text.
const MOST_PASSED_OVER: usize = 64;

/// How sure it is that a stretch in brackets is a document rather than part of the prose.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    /// It does not look like one, but nothing else stands before it.
    Odd,
    InSentence,
    StartsLine,
    Fenced,
}

pub(crate) struct Island {
    pub range: Range<usize>,
    /// Whether its brackets close where it ends.
    pub is_closed: bool,
    standing: Standing,
}

/// The text between documents, without the white space and comments at its ends.
pub(crate) struct Sea<'a> {
    pub range: Range<usize>,
    /// Its first aside, if it has nothing but asides.
    pub aside: Option<&'a Aside>,
    /// Whether all of those are conversions.
    pub is_conversion: bool,
    /// The last place that shows it to be part of a document, if any does.
    data: Option<usize>,
}

pub(crate) struct Unwrapper<'a> {
    syntax: &'a Syntax,
    wrapping: &'a Wrapping,
    text: &'a str,
    openers: Vec<char>,
    closers: Vec<char>,
}

impl<'a> Unwrapper<'a> {
    pub fn new(syntax: &'a Syntax, wrapping: &'a Wrapping, text: &'a str) -> Self {
        let (openers, closers) = syntax.bracket_signs();
        Self { syntax, wrapping, text, openers, closers }
    }

    fn aside_at(&self, at: usize) -> Option<(&'a Aside, usize)> {
        self.wrapping.asides.iter().find_map(|aside| Some((aside, aside.pattern.end(self.text, at)?)))
    }

    /// The end of the white space or comment at `at`, if the language has one there.
    fn ignored_at(&self, at: usize) -> Option<usize> {
        // In an address, the sign of a comment is none.
        if !self.text[at..].starts_with(char::is_whitespace) && self.text[..at].ends_with(|c| is_word(c) || c == ':') {
            return None;
        }
        let token = self.syntax.lexer.read(self.text, at, 0, Holes(None));
        (token.kind == IGNORED).then_some(token.end)
    }

    /// The documents of the text, in order. There are none if something before the first may be part of it.
    ///
    /// Beside a valid document in a fence, only what is fenced too, or valid and alone on its lines, is another.
    pub fn islands(&self) -> Vec<Island> {
        let sure = if self.text.contains(['`', '~']) { self.find_islands(true) } else { Vec::new() };
        let is_proof = |island: &Island| island.standing == Standing::Fenced && self.is_valid(island.range.clone());
        if sure.iter().any(is_proof) { sure } else { self.without_prose(self.find_islands(false)) }
    }

    fn is_valid(&self, range: Range<usize>) -> bool {
        self.syntax.with_machine(Holes(None), |machine| machine.is_valid(&self.text[range], &Budget::default()))
    }

    /// The stretches in brackets. With `is_choosy`, those outside fences must be valid and have their lines to themselves.
    fn find_islands(&self, is_choosy: bool) -> Vec<Island> {
        let mut passed_over = 0;
        let mut islands: Vec<Island> = Vec::new();
        let mut at = 0;
        // Whether only asides stand since the start of the text or the last fence, and whether the last was a fence.
        let mut is_first = true;
        let mut is_fenced = false;
        let mut is_in_fence = false;
        while let Some(c) = self.text[at..].chars().next() {
            if let Some(end) = self.ignored_at(at) {
                at = end;
                continue;
            }
            if let Some((aside, end)) = self.aside_at(at) {
                is_in_fence ^= aside.is_fence;
                is_fenced = is_in_fence && (aside.is_fence || is_fenced);
                at = end;
                continue;
            }
            // In `"["` it is the bracket that is quoted.
            let is_quoted = || {
                let before = self.text[..at].chars().next_back().filter(|before| "\"'`".contains(*before));
                before.is_some_and(|quote| self.text[at + c.len_utf8()..].starts_with(quote)) && at > 1
            };
            let looks_right =
                self.openers.contains(&c) && self.wrapping.start.end(self.text, at).is_some() && !is_quoted();
            let follows_document =
                islands.last().is_some_and(|last| self.text[last.range.end..at].trim_start().is_empty());
            if !looks_right && !(self.openers.contains(&c) && (is_first || is_fenced || follows_document)) {
                is_first = false;
                is_fenced &= !is_word(c);
                at += c.len_utf8();
                continue;
            }
            let closed_end = self.closed_end(at);
            let ends_line =
                closed_end.is_some_and(|end| self.text[end..].lines().next().is_none_or(|rest| rest.trim().is_empty()));
            if is_choosy && !is_fenced {
                let is_alone = ends_line && self.starts_line(at);
                if !closed_end.is_some_and(|end| is_alone && self.is_valid(at..end)) {
                    passed_over += 1;
                    // A document that starts its line may hold the fence in a string, or be a broken one of several.
                    let is_outer = looks_right
                        && self.starts_line(at)
                        && self.text[at..].starts_with('{')
                        && (ends_line || closed_end.is_none());
                    if is_outer || passed_over > MOST_PASSED_OVER {
                        return Vec::new();
                    }
                    is_first = false;
                    at += c.len_utf8();
                    continue;
                }
            }
            let standing = match looks_right {
                _ if is_fenced => Standing::Fenced,
                false if ends_line => Standing::StartsLine,
                false => Standing::Odd,
                true if self.starts_line(at) => Standing::StartsLine,
                true => Standing::InSentence,
            };
            let end = closed_end.unwrap_or_else(|| self.open_end(at, is_fenced, at > 0));
            islands.push(Island { range: at..end, is_closed: closed_end.is_some(), standing });
            is_first = false;
            at = end;
        }
        islands
    }

    fn starts_line(&self, at: usize) -> bool {
        let before = self.text[..at].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with(is_break)
    }

    /// Drops the islands that belong to the prose, and lets the others take in the data after them.
    fn without_prose(&self, found: Vec<Island>) -> Vec<Island> {
        let least = match found.iter().map(|island| island.standing).max() {
            Some(Standing::Fenced) => Standing::StartsLine,
            Some(Standing::Odd) | None => Standing::Odd,
            Some(_) => Standing::InSentence,
        };
        let mut islands: Vec<Island> = Vec::new();
        let is_kept = |island: &Island| island.standing >= least || self.is_followed_by_data(island);
        for island in found.into_iter().filter(is_kept) {
            match islands.last_mut() {
                None if self.sea(0..island.range.start).data.is_some() => return Vec::new(),
                Some(last) if self.sea(last.range.end..island.range.start).data.is_some() => {
                    last.range.end = island.range.end;
                    last.is_closed = false;
                }
                _ => islands.push(island),
            }
        }
        if let Some(last) = islands.last_mut()
            && let Some(data) = self.sea(last.range.end..self.text.len()).data
        {
            last.range.end = self.open_end(data, last.standing == Standing::Fenced, true).max(last.range.end);
            last.is_closed = false;
        }
        islands
    }

    fn is_followed_by_data(&self, island: &Island) -> bool {
        let is_separator = |c: char| self.wrapping.join[1].starts_with(c);
        island.standing == Standing::Odd && self.text[island.range.end..].trim_start().starts_with(is_separator)
    }

    /// The place after the bracket that closes the one at `start`.
    fn closed_end(&self, start: usize) -> Option<usize> {
        let is_quote = |c: char| self.syntax.quotes.iter().any(|style| style.quote == c || style.mistaken.contains(&c));
        let mut depth = 0usize;
        let mut string: Option<char> = None;
        let mut previous = ' ';
        let mut characters = self.text[start..].char_indices();
        while let Some((index, c)) = characters.next() {
            let after = start + index + c.len_utf8();
            match string {
                _ if c.is_ascii_alphanumeric() || c == ' ' => {}
                Some(_) if c == '\\' => _ = characters.next(),
                // A quote with a word after it is an apostrophe, or was not escaped.
                Some(quote) if c == quote || (is_quote(c) && !c.is_ascii() && !quote.is_ascii()) => {
                    let goes_on = self.text[after..].trim_start_matches(' ').starts_with(is_word);
                    string = goes_on.then_some(quote);
                }
                Some(_) => {}
                None if is_quote(c) && !is_word(previous) => string = Some(c),
                None if self.openers.contains(&c) => depth += 1,
                None if self.closers.contains(&c) && depth <= 1 => return Some(after),
                None if self.closers.contains(&c) => depth -= 1,
                None => {}
            }
            previous = c;
        }
        None
    }

    /// Where a document ends whose brackets do not say: at its fence, before the markers that end a text in which it
    /// `is_wrapped`, or else with the text.
    fn open_end(&self, start: usize, is_fenced: bool, is_wrapped: bool) -> usize {
        let text = self.text;
        let is_fence = |&at: &usize| self.aside_at(at).is_some_and(|(aside, _)| aside.is_fence);
        let line_starts = text[start..].match_indices('\n').map(|(index, _)| start + index + 1);
        let fences: Vec<usize> = line_starts.filter(is_fence).collect();
        // Fences inside the document come in pairs, so its own is the first that follows a closing bracket, or the last.
        let follows_closer = |at: &&usize| text[..**at].trim_end().ends_with(self.closers.as_slice());
        let next_is_document = |at: &&usize| self.wrapping.start.end(text, self.skip_asides(**at)).is_some();
        let own = if fences.iter().any(|at| next_is_document(&at)) { fences.iter().find(follows_closer) } else { None };
        let fence = own.or(fences.last().filter(|_| fences.len() % 2 == 1)).filter(|_| is_fenced);

        let last_bytes = text.ceil_char_boundary(text.len().saturating_sub(LAST_MARKER_BYTES).max(start + 1));
        let mut places = text[last_bytes..].char_indices().map(|(index, _)| last_bytes + index);
        let is_last_marker = |&at: &usize| {
            let is_marker = self.aside_at(at).is_some_and(|(aside, _)| aside.is_fence || !aside.is_conversion);
            is_marker && self.skip_asides(at) == text.len()
        };
        let marker = if is_wrapped { places.find(is_last_marker) } else { None };
        let end = fence.copied().or(marker).or_else(|| self.last_paragraph(start).filter(|_| is_wrapped));
        end.map_or(text.len(), |end| text[..end].trim_end().len())
    }

    /// The start of the text's last paragraph, if that is a sentence after the open document at `start`.
    fn last_paragraph(&self, start: usize) -> Option<usize> {
        let quote = self.syntax.quotes.first()?.quote;
        let (document, paragraph) = self.text[start..].trim_end().rsplit_once("\n\n")?;
        let is_sign = |c: char| c == quote || self.openers.contains(&c) || self.closers.contains(&c);
        let is_sentence = paragraph.starts_with(char::is_uppercase) && !paragraph.contains(is_sign);
        (is_sentence && document.matches(quote).count() % 2 == 0).then_some(start + document.len())
    }

    fn skip_asides(&self, mut at: usize) -> usize {
        while let Some(end) = self.ignored_at(at).or_else(|| Some(self.aside_at(at)?.1)) {
            at = end;
        }
        at
    }

    pub fn sea(&self, between: Range<usize>) -> Sea<'a> {
        let mut sea = Sea { range: between.end..between.end, aside: None, is_conversion: true, data: None };
        let mut has_prose = false;
        let mut depth = 0usize;
        let mut at = between.start;
        while let Some(c) = self.text[at.min(between.end)..between.end].chars().next() {
            if let Some(end) = self.ignored_at(at) {
                at = end;
                continue;
            }
            sea.range.start = sea.range.start.min(at);
            if let Some((aside, end)) = self.aside_at(at) {
                sea.aside = sea.aside.or(Some(aside));
                sea.is_conversion &= aside.is_conversion;
                at = end;
            } else {
                let starts_as_data = !has_prose && self.wrapping.data.end(&self.text[..between.end], at).is_some();
                if starts_as_data || (self.closers.contains(&c) && depth == 0) {
                    sea.data = Some(at);
                }
                depth =
                    (depth + usize::from(self.openers.contains(&c))).saturating_sub(self.closers.contains(&c).into());
                has_prose = true;
                at += c.len_utf8();
            }
            sea.range.end = at.min(between.end);
        }
        if has_prose {
            sea.aside = None;
            sea.is_conversion = false;
        }
        sea
    }
}

impl Syntax {
    /// The brackets that are single signs: those that open, and those that close.
    pub fn bracket_signs(&self) -> (Vec<char>, Vec<char>) {
        let signs = |is_wanted: &dyn Fn(u16) -> bool| -> Vec<char> {
            let kinds = (0..).zip(&self.terminals).filter(|&(kind, _)| is_wanted(kind));
            kinds.filter_map(|(_, terminal)| terminal.spelling.parse().ok()).collect()
        };
        (signs(&|kind| self.opens(kind)), signs(&|kind| self.closes(kind)))
    }
}
