//! Readings of a string whose quotes are lost, wrong or unescaped.

use super::slip::{Proposal, SlipKind};
use crate::base::backslashes::false_escapes;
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

/// How the backslashes of a string are read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Backslashes {
    /// As escapes, where they can be.
    Escapes,
    Literal,
}

pub(super) struct Quoter<'a> {
    pub text: &'a str,
    pub style: &'a Quotes,
    /// All that the language has.
    pub styles: &'a [Quotes],
    pub lexer: &'a Lexer,
    pub mode: u8,
    /// Where the token starts, prefix included.
    pub start: usize,
    /// Whether the model knows nothing of the language. Any usual quote may then be mistaken for this one, and what
    /// follows a lone quote may be read as code.
    pub is_untrained: bool,
}

impl Quoter<'_> {
    pub fn propose(&self, into: &mut Vec<Proposal>) {
        let prefixed = self.style.prefix.as_ref().and_then(|prefix| prefix.end(self.text, self.start));
        let opening = prefixed.filter(|&end| self.text[end..].starts_with(|c| self.is_quote(c))).unwrap_or(self.start);
        match self.text[opening..].chars().next() {
            Some(typed) if self.is_quote(typed) => {
                self.opened(opening, typed, into);
                self.ending_in_backslash(opening, typed, into);
                self.long(opening, typed, into);
                self.tripled(opening, typed, into);
            }
            Some(_) => self.unopened(into),
            None => {}
        }
    }

    fn is_quote(&self, c: char) -> bool {
        c == self.style.quote || self.style.mistaken.contains(&c) || (self.is_untrained && matches!(c, '"' | '\''))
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
        let is_other_style =
            !is_proper && self.styles.iter().any(|other| other.quote == typed && other.kind == self.style.kind);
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
            // A string keeps the author's quotes if they are proper in another style, unless it holds one of them.
            let is_well_quoted = is_like && intake.is_empty() && is_other_style;
            if !is_well_quoted && (is_like || (self.is_quote(c) && intake.is_empty())) {
                let slip = if is_like && is_proper { SlipKind::Escape } else { SlipKind::Requote };
                let cost = intake.cost + if is_like { TUNING.matched_quotes_cost } else { TUNING.mixed_quotes_cost };
                let swallowed = code_from.unwrap_or(if is_like || is_proper { index } else { content });
                let strings = self.strings(slip, opening, content..index, index + c.len_utf8(), cost);
                into.extend(strings.map(|string| string.swallowing(swallowed)));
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

    /// Proposes that the first quote which looks escaped ends the string, as in `"C:\"`.
    fn ending_in_backslash(&self, opening: usize, typed: char, into: &mut Vec<Proposal>) {
        let content = opening + typed.len_utf8();
        let ahead = &self.text[content..self.text.floor_char_boundary(content + TUNING.longest_string)];
        let Some(index) = ahead.find(|c| c == typed || is_break(c)) else { return };
        if self.style.escape == Escape::Backslash && ahead[..index].ends_with('\\') && ahead[index..].starts_with(typed)
        {
            let written = self.spell(opening, &ahead[..index], Backslashes::Literal);
            let cost = TUNING.matched_quotes_cost + oddness(&written);
            into.push(Proposal::new(SlipKind::Escape, self.start..content + index + typed.len_utf8(), written, cost));
        }
    }

    /// Proposes a plain string for one in three quotes, where the language has no such thing.
    fn tripled(&self, opening: usize, typed: char, into: &mut Vec<Proposal>) {
        let ahead = &self.text[opening..self.text.floor_char_boundary(opening + TUNING.long_string_bytes)];
        if ahead.chars().take(3).ne([typed; 3]) {
            return;
        }
        let quotes = &ahead[..3 * typed.len_utf8()];
        let is_known = self.lexer.whole(&format!("{quotes}x{quotes}"), self.mode).is_some();
        if let Some(length) = ahead[quotes.len()..].find(quotes).filter(|_| !is_known) {
            let content = opening + quotes.len()..opening + quotes.len() + length;
            let end = content.end + quotes.len();
            into.extend(self.strings(SlipKind::Requote, opening, content, end, TUNING.matched_quotes_cost));
        }
    }

    /// Proposes ends for a string that holds more quotes and lines than [`opened`](Self::opened) takes in: the quotes
    /// that have the right followers, and before which the string's brackets balance.
    fn long(&self, opening: usize, typed: char, into: &mut Vec<Proposal>) {
        let Some(followers) = self.style.followers.as_ref().filter(|_| typed == self.style.quote) else { return };
        let content = opening + typed.len_utf8();
        let ahead = &self.text[content..self.text.floor_char_boundary(content + TUNING.long_string_bytes)];
        let mut quotes = 0;
        let mut lines = 0;
        let mut depth = 0i32;
        let mut ends = 0;
        let mut code_from = None;
        let mut is_escaped = false;
        for (index, c) in ahead.char_indices().map(|(index, c)| (content + index, c)) {
            let is_free = !std::mem::take(&mut is_escaped);
            match c {
                '\\' => is_escaped = is_free,
                '[' | '{' => depth += 1,
                ']' | '}' => depth -= 1,
                '\n' => lines += 1,
                _ => {}
            }
            if c == '\n' || (c == typed && is_free) {
                code_from.get_or_insert(index);
            }
            if c != typed || !is_free {
                continue;
            }
            let end = index + c.len_utf8();
            if depth == 0 && followers.end(self.text, end).is_some() {
                let is_plain = quotes + lines == 0;
                if quotes > TUNING.inner_quotes || lines > if quotes == 0 { TUNING.string_lines } else { 0 } {
                    let cost = TUNING.matched_quotes_cost + TUNING.long_string_cost;
                    let strings = self.strings(SlipKind::Escape, opening, content..index, end, cost);
                    into.extend(strings.map(|string| string.swallowing(code_from.unwrap_or(index))));
                }
                ends += 1;
                if is_plain || ends == TUNING.long_string_ends {
                    return;
                }
            }
            // A string that is followed by a sign at its first quote is most likely whole.
            let is_sign_next = self.text[end..].starts_with(|next| self.style.bare_ends.contains(next));
            if quotes + lines == 0 && is_sign_next && depth == 0 {
                return;
            }
            quotes += 1;
        }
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
            let strings = self.strings(SlipKind::Close, opening, content..end, end, cost);
            into.extend(strings.map(|string| string.swallowing(if self.is_untrained { content } else { end })));
        }
    }

    /// Proposes strings whose first quote is lost, or both.
    fn unopened(&self, into: &mut Vec<Proposal>) {
        let start = self.start;
        let mut propose = |slip, content_end, end, cost| {
            let strings = self.strings(slip, start, start..content_end, end, cost);
            into.extend(strings.map(|string| string.swallowing(start)));
        };
        let mut bare_ends = 0;
        let mut has_inner = false;
        let mut quotes = 0;
        for (index, c) in self.characters(start).take(TUNING.longest_bare_string) {
            if c == self.style.quote || (self.is_quote(c) && quotes == 0) {
                propose(SlipKind::Open, index, index + c.len_utf8(), TUNING.lost_quote_cost);
            }
            let may_end = self.style.bare_ends.contains(c) || is_break(c);
            let is_inner = self.style.bare_inner.contains(c)
                && self.text[index + c.len_utf8()..].starts_with(|next: char| !next.is_whitespace());
            if may_end && index > start && bare_ends < TUNING.bare_ends && !(is_inner && has_inner) {
                let end = start + self.text[start..index].trim_end().len();
                propose(SlipKind::Quote, end, end, TUNING.bare_cost + TUNING.bare_sign_cost * bare_ends as f32);
                bare_ends += usize::from(!is_inner);
                has_inner |= is_inner;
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

    /// The ways to write the text from `self.start` to `end` as a proper string around `content`.
    ///
    /// Where one backslash is no escape, what the string holds tells whether the others are: `C:\data\new` has no line
    /// break, and `a\nb \d` has one.
    fn strings(
        &self,
        slip: SlipKind,
        opening: usize,
        content: Range<usize>,
        end: usize,
        cost: f32,
    ) -> impl Iterator<Item = Proposal> {
        let content = &self.text[content];
        let mut spellings = vec![(self.spell(opening, content, Backslashes::Escapes), cost)];
        if self.has_literal_backslash(content) {
            let literal = self.spell(opening, content, Backslashes::Literal);
            spellings.retain(|(mixed, _)| *mixed != literal);
            spellings.push((literal, cost));
            if let [mixed, literal] = &mut spellings[..] {
                let (_, cost) = if false_escapes(content).is_empty() { literal } else { mixed };
                *cost += TUNING.mixed_backslashes_cost;
            }
        }
        let changed = spellings.into_iter().filter(move |(written, _)| *written != self.text[self.start..end]);
        changed.map(move |(written, cost)| {
            let cost = cost + oddness(&written);
            Proposal::new(slip, self.start..end, written, cost)
        })
    }

    fn has_literal_backslash(&self, mut content: &str) -> bool {
        while let Some((_, rest)) = content.split_once('\\').filter(|_| self.style.escape == Escape::Backslash) {
            match rest.chars().next() {
                Some(escaped) if self.is_quote(escaped) || self.is_escape(rest) => {
                    content = &rest[escaped.len_utf8()..]
                }
                // One at the end of a line goes on with the next.
                next => return !next.is_some_and(is_break),
            }
        }
        false
    }

    /// `content` between proper quotes, after the prefix that ends at `opening`.
    fn spell(&self, opening: usize, content: &str, backslashes: Backslashes) -> String {
        let quote = self.style.quote;
        let prefix = &self.text[self.start..opening];
        let may_be_raw =
            prefix.is_empty() && !content.ends_with('\\') && !content.contains(|c| c == quote || is_break(c));
        if let Some(raw) = self.style.raw.as_ref().filter(|_| backslashes == Backslashes::Literal && may_be_raw) {
            return format!("{raw}{quote}{content}{quote}");
        }
        let mut rest = content;
        let mut written = format!("{prefix}{quote}");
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
                    // The string goes on past this quote, so it is escaped however the rest is read.
                    Some(escaped) if escaped == quote => {}
                    Some(escaped) if backslashes == Backslashes::Escapes && self.is_escape(rest) => {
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
        written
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
