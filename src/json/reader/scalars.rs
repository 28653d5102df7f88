//! Numbers, literals, and values that have lost their first quote or both.

use super::ahead::{LITERALS, LONGEST_BARE, Lookout, Sequel};
use super::slip::{Blunder, ValuePart};
use super::{Awaited, JsonReader};
use crate::Edit;
use crate::json::scan::{Arrived, Holdup, Scanned, is_line_end, is_quote, is_space, is_wordy};
use crate::patch::loss::is_near;
use crate::syntax::define::JsonDialect;

/// Words that are values in other languages. The search knows what becomes of each.
const OTHERS_VALUES: [&str; 6] = ["nan", "inf", "infinity", "undefined", "nil", "none"];

fn is_in_token(byte: u8) -> bool {
    is_wordy(byte) || b"-+.".contains(&byte)
}

/// Whether `typed`, which has no quotes, can only be meant as a string.
fn is_plain_text(typed: &str) -> bool {
    let first = typed.split(' ').next().unwrap_or_default();
    let is_value = OTHERS_VALUES.iter().any(|word| first.eq_ignore_ascii_case(word))
        || LITERALS[..3].iter().any(|(word, _)| is_near(first, word) || word.starts_with(first));
    let is_plain = |c: char| c.is_alphanumeric() || " _-./@".contains(c);
    typed.starts_with(char::is_alphabetic) && typed.chars().all(is_plain) && !is_value && !typed.contains("//")
}

impl JsonReader {
    /// The number or literal that the text so far ends in, where a value is awaited.
    pub fn open_scalar(&self, source: Arrived<'_>) -> Option<ValuePart> {
        if self.string.is_some() || !matches!(self.awaited, Awaited::Value | Awaited::Item) {
            return None;
        }
        let end = source.number_end(self.at);
        let word = &source.text[self.at..source.run_end(self.at, is_in_token)];
        let literal = LITERALS.iter().find(|(known, _)| *known == word).map(|&(_, value)| ValuePart::Literal(value));
        literal.or((end > self.at).then_some(ValuePart::Number(self.at..end)))
    }

    pub(super) fn read_scalar(&mut self, source: Arrived<'_>, first: u8) -> Scanned<()> {
        let start = self.at;
        let end = source.run_end(start, is_in_token);
        source.byte(end)?;
        let word = &source.text[start..end];
        let literal = LITERALS.iter().position(|(known, _)| *known == word);
        let is_number = end > start && (source.number_end(start) == end || self.is_json5_number(word));
        if (is_number || literal.is_some()) && self.ends_token(source, end)? {
            match literal {
                Some(index) => self.take_literal(index % 3, end, Blunder::Literal, word),
                None => self.give(|| ValuePart::Number(start..end)),
            }
            self.pass_value(end);
            return Ok(());
        }
        if self.open.is_empty() || b",:}])".contains(&first) {
            return Err(Holdup::Wrong);
        }
        let is_last = source.is_whole && source.run_end(end, is_line_end) == source.text.len();
        if is_last && self.read_half_scalar(source, end) {
            return Ok(());
        }
        self.read_bare_value(source)
    }

    fn is_json5_number(&self, word: &str) -> bool {
        let digits = word.strip_prefix(['+', '-']).unwrap_or(word);
        let is_hexadecimal = || {
            let rest = digits.strip_prefix("0x").or(digits.strip_prefix("0X"));
            rest.is_some_and(|rest| u128::from_str_radix(rest, 16).is_ok())
        };
        let is_decimal =
            || digits.starts_with(|c: char| c.is_ascii_digit() || c == '.') && digits.parse::<f64>().is_ok();
        self.dialect == JsonDialect::Json5
            && (["NaN", "Infinity"].contains(&digits) || is_hexadecimal() || is_decimal())
    }

    /// Takes the literal of this index for `typed`, which ends at `end`.
    fn take_literal(&mut self, index: usize, end: usize, blunder: Blunder, typed: &str) {
        let (word, value) = LITERALS[index];
        self.give(|| ValuePart::Literal(value));
        if typed != word {
            self.mend(blunder, Edit::new(self.at..end, word));
        }
    }

    /// Whether a number or literal that reaches `end` is the whole value, unlike the one in `5 kg`.
    fn ends_token(&self, source: Arrived<'_>, end: usize) -> Scanned<bool> {
        let next_at = source.run_end(end, |byte| byte == b' ' || byte == b'\t');
        let lookout = self.lookout(source);
        Ok(match source.byte(next_at)? {
            None | Some(b',' | b'}' | b']' | b')' | b'\n' | b'\r') => true,
            Some(_) if source.comment_end(next_at)?.is_some() => true,
            Some(byte) if lookout.is_in_object() => {
                (next_at > end || is_quote(byte)) && lookout.member(next_at)? != Sequel::Misfit
            }
            Some(_) => next_at > end && lookout.whole_item(next_at)? != Sequel::Misfit,
        })
    }

    /// Reads the start of a number or literal from here to `end`, where the text stops, if it is one.
    fn read_half_scalar(&mut self, source: Arrived<'_>, end: usize) -> bool {
        let start = self.at;
        let word = &source.text[start..end];
        let number_end = source.number_end(start);
        let rest = &source.text[number_end..end];
        if let Some(index) = LITERALS.iter().position(|(known, _)| !word.is_empty() && known.starts_with(word)) {
            self.take_literal(index % 3, end, Blunder::Cut, word);
        } else if word == "-" {
            self.mend(Blunder::Cut, Edit::new(start..end, ""));
            self.at = end;
            return true;
        } else if number_end > start && matches!(rest.as_bytes(), [b'.'] | [b'e' | b'E'] | [b'e' | b'E', b'+' | b'-']) {
            self.give(|| ValuePart::Number(start..number_end));
            self.mend(Blunder::Cut, Edit { lossy: rest != ".", ..Edit::new(number_end..end, "") });
        } else {
            return false;
        }
        self.pass_value(end);
        true
    }

    /// Reads a value up to the first place on its line after which JSON goes on. A quote there is its last.
    fn read_bare_value(&mut self, source: Arrived<'_>) -> Scanned<()> {
        let start = self.at;
        let lookout = self.lookout(source);
        let mut at = start;
        while at - start < LONGEST_BARE {
            at = source.run_end(at, |byte| !b"\",]})\\".contains(&byte) && !is_line_end(byte));
            let typed = source.text[start..at].trim_end_matches(|c: char| c.is_ascii() && is_space(c as u8));
            let stop = source.byte(at)?;
            if stop == Some(b'"') {
                if !(Lookout { takes_bare: self.has_bare_keys, ..lookout }).sequel(at + 1)?.is_exact() {
                    break;
                }
                let token = self.spelt(&source.text[start..at], b'"', false);
                self.take_string(source, start..at, at + 1, Some((Blunder::LostQuote, token, false)));
                return Ok(());
            }
            if stop != Some(b'\\') && lookout.sequel(at)? != Sequel::Misfit {
                if !is_plain_text(typed) {
                    break;
                }
                let end = start + typed.len();
                let token = self.spelt(typed, b'"', true);
                self.take_string(source, start..end, end, Some((Blunder::BareValue, token, false)));
                return Ok(());
            }
            match stop {
                Some(b'\\') if source.byte(at + 1)?.is_some_and(|next| next.is_ascii_graphic()) => at += 2,
                Some(byte) if !is_line_end(byte) => at += 1,
                _ => break,
            }
        }
        Err(Holdup::Wrong)
    }
}
