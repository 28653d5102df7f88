//! Readings of a string whose quotes are lost, wrong or unescaped.

use super::readings::{Proposal, SlipKind};
use crate::ranked::tuning::TUNING;
use crate::syntax::Quotes;
use crate::syntax::define::Escape;
use crate::syntax::lex::{Lexer, is_break, is_word};
use std::ops::Range;

/// The most digits that an escape has.
const ESCAPE_DIGITS: usize = 8;

/// What a string costs for its brackets. One that does not balance is likelier to be code that a lost quote let in.
pub(super) fn oddness(string: &str) -> f32 {
    let mut unclosed = 0usize;
    let mut unopened = 0;
    for byte in string.bytes() {
        match byte {
            b'(' | b'[' | b'{' => unclosed += 1,
            b')' | b']' | b'}' if unclosed > 0 => unclosed -= 1,
            b')' | b']' | b'}' => unopened += 1,
            _ => {}
        }
    }
    TUNING.odd_bracket_cost * (unclosed + unopened).min(TUNING.odd_brackets) as f32
}

/// What a string has taken in so far that a well-formed one would not hold.
#[derive(Default)]
struct Intake {
    /// Quotes like its first.
    like_quotes: usize,
    /// Proper quotes, where its first is a wrong one.
    proper_quotes: usize,
    lines: usize,
    cost: f32,
}

impl Intake {
    fn is_empty(&self) -> bool {
        self.like_quotes + self.proper_quotes + self.lines == 0
    }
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
        let has_escapes = self.style.escape == Escape::Backslash;
        let typed = self.text[from..].char_indices().map(move |(index, c)| (from + index, c));
        let all = typed.chain([(self.text.len(), '\n')]);
        let mut is_escaped = false;
        all.take_while(move |&(index, _)| index < from + TUNING.longest_string).filter(move |&(_, c)| {
            let is_free = !is_escaped || is_break(c);
            is_escaped = has_escapes && c == '\\' && !is_escaped;
            is_free
        })
    }

    /// Proposes each end for a string that starts with the quote `typed` at `opening`.
    fn opened(&self, opening: usize, typed: char, into: &mut Vec<Proposal>) {
        let content = opening + typed.len_utf8();
        let is_proper = typed == self.style.quote;
        // From here on the text would be code if the string ended where it first could, so the ledger charges for it.
        // A wrong quote right after a word is more likely to end a string than to start one.
        let mut code_from = (!is_proper && self.text[..self.start].ends_with(is_word)).then_some(content);
        let mut intake = Intake::default();
        // The places where the last quote may be lost: before a sign, or before a run of white space.
        let mut open_ends = Vec::new();
        let mut previous = typed;
        for (index, c) in self.characters(content) {
            let is_sign = !is_word(c) && !self.is_quote(c);
            if is_proper && intake.is_empty() && is_sign && !(previous.is_whitespace() && c.is_whitespace()) {
                open_ends.push(index);
            }
            // Curly quotes pair with each other.
            let is_like = c == typed || (self.is_quote(c) && !c.is_ascii() && !typed.is_ascii());
            if is_like || (self.is_quote(c) && intake.is_empty()) {
                let slip = if is_like && is_proper { SlipKind::Escape } else { SlipKind::Requote };
                let cost = intake.cost + if is_like { TUNING.matched_quotes_cost } else { TUNING.mixed_quotes_cost };
                let swallowed = code_from.unwrap_or(if is_like || is_proper { index } else { content });
                let string = self.string(slip, opening, content..index, index + c.len_utf8(), cost);
                into.extend(string.map(|string| string.swallowing(swallowed)));
            }
            if is_like {
                intake.cost =
                    intake.cost + TUNING.inner_quote_cost + TUNING.inner_quote_growth * intake.like_quotes as f32;
                intake.like_quotes += 1;
            } else if c == self.style.quote {
                intake.cost += TUNING.enclosed_quote_cost;
                intake.proper_quotes += 1;
            } else if c == '\n' {
                intake.cost += TUNING.string_break_cost;
                intake.lines += 1;
            }
            if !intake.is_empty() {
                code_from.get_or_insert(index);
            }
            let most_quotes = if is_proper { TUNING.inner_quotes } else { 1 };
            let most_lines = if is_proper && intake.like_quotes == 0 { TUNING.string_lines } else { 0 };
            if intake.like_quotes > most_quotes || intake.lines > most_lines {
                break;
            }
            previous = c;
        }
        self.unclosed(opening, content, &open_ends, into);
    }

    /// Proposes a lost last quote at the first few and the last few of `ends`.
    fn unclosed(&self, opening: usize, content: usize, ends: &[usize], into: &mut Vec<Proposal>) {
        for (rank, &end) in ends.iter().enumerate() {
            let places_left = ends.len() - rank;
            if rank >= TUNING.close_tries && places_left > TUNING.close_tries {
                continue;
            }
            let mut cost = TUNING.lost_quote_cost;
            if self.text[..end].ends_with(char::is_whitespace) {
                cost += TUNING.quote_after_space_cost;
            }
            cost += TUNING.early_quote_cost * places_left.min(TUNING.early_quote_places) as f32;
            into.extend(self.string(SlipKind::Close, opening, content..end, end, cost));
        }
    }

    /// Proposes strings whose first quote is lost, or both.
    fn unopened(&self, into: &mut Vec<Proposal>) {
        let start = self.start;
        let mut propose = |slip, content_end, end, cost| {
            let string = self.string(slip, start, start..content_end, end, cost);
            into.extend(string.map(|string| string.swallowing(start)));
        };
        let mut bare_ends = 0;
        let mut quotes = 0;
        for (index, c) in self.characters(start).take(TUNING.longest_bare_string) {
            if c == self.style.quote || (self.is_quote(c) && quotes == 0) {
                propose(SlipKind::Open, index, index + c.len_utf8(), TUNING.lost_quote_cost);
            }
            let may_end = self.style.bare_ends.contains(c) || is_break(c);
            if may_end && index > start && bare_ends < TUNING.bare_ends {
                let end = start + self.text[start..index].trim_end().len();
                propose(SlipKind::Quote, end, end, TUNING.bare_cost + TUNING.bare_sign_cost * bare_ends as f32);
                bare_ends += 1;
            }
            if self.is_quote(c) {
                quotes += 1;
                // Bare text may hold an apostrophe, but no other string.
                if !self.text[..index].ends_with(is_word) {
                    bare_ends = TUNING.bare_ends;
                }
            }
            if c == self.style.quote || is_break(c) || quotes > TUNING.apostrophes {
                break;
            }
        }
    }

    /// The text from `self.start` to `end`, written as a proper string around `content`.
    fn string(&self, slip: SlipKind, opening: usize, content: Range<usize>, end: usize, cost: f32) -> Option<Proposal> {
        let quote = self.style.quote;
        let mut rest = &self.text[content];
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
                '\0'..' ' => written += &self.style.control.spell(c),
                _ => written.push(c),
            }
        }
        written.push(quote);
        let cost = cost + oddness(&written);
        (written != self.text[self.start..end]).then(|| Proposal::new(slip, self.start..end, written, cost))
    }

    /// Whether a backslash before `rest` starts an escape that the language has.
    fn is_escape(&self, rest: &str) -> bool {
        let quote = self.style.quote;
        let mut chars = rest.chars();
        let digits: String =
            chars.next().into_iter().chain(chars.take(ESCAPE_DIGITS).take_while(char::is_ascii_hexdigit)).collect();
        !rest.starts_with(is_break) && self.lexer.whole(&format!("{quote}\\{digits}{quote}"), self.mode).is_some()
    }
}
