//! Readings of a string whose quotes are lost, wrong or unescaped.

use super::readings::{Proposal, SlipKind};
use crate::syntax::Quotes;
use crate::syntax::define::Escape;
use crate::syntax::lex::{Lexer, is_break, is_word};

/// How far ahead the end of a string is looked for, in bytes.
const MAX_LENGTH: usize = 4096;
const MAX_INNER_QUOTES: usize = 8;
const MAX_APOSTROPHES: usize = 4;
const MAX_LINES: usize = 12;
const MAX_BARE_ENDS: usize = 3;
/// Of the places where an end quote may be missing, so many are tried at each end of the line.
const CLOSE_TRIES: usize = 5;

/// What a string costs for its brackets. One that does not balance is likelier to be code that a lost quote let in.
pub(super) fn oddness(string: &str) -> f32 {
    let (unclosed, unopened) = string.bytes().fold((0usize, 0), |(open, stray), byte| match byte {
        b'(' | b'[' | b'{' => (open + 1, stray),
        b')' | b']' | b'}' => (open.saturating_sub(1), stray + usize::from(open == 0)),
        _ => (open, stray),
    });
    4.0 * (unclosed + unopened).min(3) as f32
}

pub(super) struct Quoter<'a> {
    pub text: &'a str,
    pub style: &'a Quotes,
    pub lexer: &'a Lexer,
    pub mode: u8,
    /// Where the token starts, prefix included.
    pub start: usize,
}

impl Quoter<'_> {
    pub fn propose(&self, into: &mut Vec<Proposal>) {
        let prefixed = self.style.prefix.as_ref().and_then(|prefix| prefix.end(self.text, self.start));
        let opening = prefixed.filter(|&end| self.text[end..].starts_with(|c| self.is_quote(c))).unwrap_or(self.start);
        match self.text[opening..].chars().next() {
            Some(typed) if self.is_quote(typed) => self.opened(opening, typed, into),
            Some(_) => self.unopened(into),
            None => {}
        }
    }

    fn is_quote(&self, c: char) -> bool {
        c == self.style.quote || self.style.mistaken.contains(&c)
    }

    /// The characters from `from` on that no backslash escapes, and a line break for the end of the text.
    fn characters(&self, from: usize) -> impl Iterator<Item = (usize, char)> {
        let (mut escaped, escapes) = (false, self.style.escape == Escape::Backslash);
        let typed =
            self.text[from..].char_indices().map(move |(index, c)| (from + index, c)).chain([(self.text.len(), '\n')]);
        typed.take_while(move |&(index, _)| index < from + MAX_LENGTH).filter(move |&(_, c)| {
            let is_free = !escaped || is_break(c);
            escaped = escapes && c == '\\' && !escaped;
            is_free
        })
    }

    fn opened(&self, opening: usize, typed: char, into: &mut Vec<Proposal>) {
        let content = opening + typed.len_utf8();
        let is_own = typed == self.style.quote;
        // From `code` on, the text would be code if the string ended where it first could.
        // A wrong quote right after a word is more likely to end a string than to start one.
        let is_doubtful = !is_own && self.text[..self.start].ends_with(is_word);
        let (mut cost, mut code) = (0.0, is_doubtful.then_some(content));
        let (mut passed, mut inner, mut lines) = (0, 0, 0);
        let (mut ends, mut previous) = (Vec::new(), typed);
        for (index, c) in self.characters(content) {
            let is_boundary = !is_word(c) && !self.is_quote(c) && (!previous.is_whitespace() || !c.is_whitespace());
            if passed == 0 && lines == 0 && is_boundary && is_own {
                ends.push(index);
            }
            let matches = c == typed || (self.is_quote(c) && !c.is_ascii() && !typed.is_ascii());
            if matches || (self.is_quote(c) && passed + inner + lines == 0) {
                let origin = if matches && is_own { SlipKind::Escape } else { SlipKind::Requote };
                let string = self.string(
                    origin,
                    opening,
                    content..index,
                    index + c.len_utf8(),
                    cost + if matches { 3.0 } else { 5.0 },
                );
                into.extend(
                    string.map(|string| {
                        string.swallowing(code.unwrap_or(if matches || is_own { index } else { content }))
                    }),
                );
            }
            match c {
                _ if matches => (passed, cost) = (passed + 1, cost + 3.5 + 0.5 * passed as f32),
                _ if c == self.style.quote => (inner, cost) = (inner + 1, cost + 1.0),
                '\n' => (lines, cost) = (lines + 1, cost + 5.0),
                _ => {}
            }
            code = code.or((passed + inner + lines > 0).then_some(index));
            let may_span_lines = is_own && passed == 0 && lines <= MAX_LINES;
            if passed > if is_own { MAX_INNER_QUOTES } else { 1 } || (lines > 0 && !may_span_lines) {
                break;
            }
            previous = c;
        }
        let skipped = CLOSE_TRIES..ends.len().saturating_sub(CLOSE_TRIES);
        for (rank, &end) in ends.iter().enumerate().filter(|(rank, _)| !skipped.contains(rank)) {
            // Of two places that both parse, the later one keeps more of the text in the string.
            let last_space = if self.text[..end].ends_with(char::is_whitespace) { 0.7 } else { 0.0 };
            let cost = 4.0 + last_space + 0.01 * (ends.len() - rank).min(20) as f32;
            into.extend(self.string(SlipKind::Close, opening, content..end, end, cost));
        }
    }

    fn unopened(&self, into: &mut Vec<Proposal>) {
        let (mut bare_ends, mut quotes, bare) = (0, 0, |string: Proposal| string.swallowing(self.start));
        for (index, c) in self.characters(self.start).take(MAX_LENGTH / 4) {
            if c == self.style.quote || (self.is_quote(c) && quotes == 0) {
                into.extend(
                    self.string(SlipKind::Open, self.start, self.start..index, index + c.len_utf8(), 4.0).map(bare),
                );
            }
            if (",;:)]}!=&".contains(c) || is_break(c)) && index > self.start && bare_ends < MAX_BARE_ENDS {
                let end = self.start + self.text[self.start..index].trim_end().len();
                into.extend(
                    self.string(SlipKind::Quote, self.start, self.start..end, end, 5.5 + 4.0 * bare_ends as f32)
                        .map(bare),
                );
                bare_ends += 1;
            }
            quotes += usize::from(self.is_quote(c));
            // Bare text may hold an apostrophe, but no other string.
            if self.is_quote(c) && !self.text[..index].ends_with(is_word) {
                bare_ends = MAX_BARE_ENDS;
            }
            if c == self.style.quote || is_break(c) || quotes > MAX_APOSTROPHES {
                break;
            }
        }
    }

    /// The text from `self.start` to `end`, written as a proper string around `content`.
    fn string(
        &self,
        origin: SlipKind,
        opening: usize,
        content: std::ops::Range<usize>,
        end: usize,
        cost: f32,
    ) -> Option<Proposal> {
        let (quote, mut rest) = (self.style.quote, &self.text[content]);
        let mut written = format!("{}{quote}", &self.text[self.start..opening]);
        let doubles = self.style.escape == Escape::Double;
        while let Some(c) = rest.chars().next() {
            rest = &rest[c.len_utf8()..];
            match c {
                _ if c == quote && doubles => {
                    rest = rest.strip_prefix(quote).unwrap_or(rest);
                    written.extend([quote, quote]);
                }
                _ if doubles => written.push(c),
                '\\' => match rest.chars().next() {
                    Some(escaped) if self.is_escape(rest) => {
                        written.extend(['\\', escaped]);
                        rest = &rest[escaped.len_utf8()..];
                    }
                    Some(escaped) if self.is_quote(escaped) => {}
                    _ => written += r"\\",
                },
                _ if c == quote => written.extend(['\\', quote]),
                '\n' | '\r' | '\t' => written.extend(c.escape_default()),
                '\0'..' ' => written += &format!("\\u{:04x}", u32::from(c)),
                _ => written.push(c),
            }
        }
        written.push(quote);
        let cost = cost + oddness(&written);
        (written != self.text[self.start..end]).then(|| Proposal::new(origin, self.start..end, written, cost))
    }

    /// Whether a backslash before `rest` starts an escape that the language has.
    fn is_escape(&self, rest: &str) -> bool {
        let (quote, mut chars) = (self.style.quote, rest.chars());
        let digits: String =
            chars.next().into_iter().chain(chars.take(8).take_while(char::is_ascii_hexdigit)).collect();
        !rest.starts_with(is_break) && self.lexer.whole(&format!("{quote}\\{digits}{quote}"), self.mode).is_some()
    }
}
