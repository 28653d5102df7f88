//! Looks past a place for what would have to follow if a value ended there. Nothing is changed.

use crate::json::scan::{Arrived, Scanned, is_line_end, is_quote, is_space, is_wordy};
use std::ops::Range;

/// No longer key or bare value is looked for.
pub(super) const LONGEST_BARE: usize = 1024;
/// JSON's own words, and then Python's.
pub(super) const LITERALS: [(&str, Option<bool>); 6] = [
    ("true", Some(true)),
    ("false", Some(false)),
    ("null", None),
    ("True", Some(true)),
    ("False", Some(false)),
    ("None", None),
];

/// An object or array that is open.
#[derive(Clone, Debug)]
pub(super) struct OpenBracket {
    pub is_object: bool,
    /// The sign that its author will close it with.
    pub closer: u8,
    /// The offset after its opening bracket.
    pub inside: usize,
    /// The indentation of the line that it starts on.
    pub indentation: Range<usize>,
    /// How many keys the objects around it have had.
    pub outer_keys: usize,
    pub has_comma: bool,
    /// Whether a repair decided what belongs to it.
    pub is_guessed: bool,
}

impl OpenBracket {
    /// Whether its first member or item starts a line.
    pub fn is_broken(&self, source: Arrived<'_>) -> bool {
        source.text.as_bytes()[self.inside..source.run_end(self.inside, is_space)].iter().any(|&byte| is_line_end(byte))
    }
}

/// What comes after the end of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sequel {
    /// A comma and the member at this offset, after any brackets that are due.
    Member(usize),
    /// The same for an item.
    Item(usize),
    /// The brackets that are due, and then nothing so far.
    Last,
    /// The brackets that are due, and other text at this offset.
    Beyond(usize),
    /// One of those, but for a missing comma or a wrong bracket.
    Loose,
    /// The start of one of those, where the text stops.
    Cut,
    Misfit,
}

impl Sequel {
    pub fn is_exact(self) -> bool {
        matches!(self, Self::Member(_) | Self::Item(_) | Self::Last)
    }
}

/// The text, with what the reader knows at its place.
#[derive(Clone, Copy)]
pub(super) struct Lookout<'a> {
    pub source: Arrived<'a>,
    pub open: &'a [OpenBracket],
    /// Whether keys and values without quotes count.
    pub takes_bare: bool,
}

pub(super) fn is_in_bare_key(byte: u8) -> bool {
    is_wordy(byte) || matches!(byte, b'$' | b'-' | b'.' | b'@')
}

impl Lookout<'_> {
    pub fn is_in_object(self) -> bool {
        self.open.last().is_some_and(|bracket| bracket.is_object)
    }

    pub fn sequel(self, mut at: usize) -> Scanned<Sequel> {
        let source = self.source;
        let start = at;
        let mut depth = self.open.len();
        let mut is_exact = true;
        let mut has_comma = false;
        loop {
            if depth == 0 && is_exact {
                let next = source.run_end(at, is_space);
                return Ok(if next == source.text.len() { Sequel::Last } else { Sequel::Beyond(next) });
            }
            at = if self.takes_bare || has_comma { source.blanks_end(at)? } else { source.run_end(at, is_space) };
            let due = depth.checked_sub(1).map(|top| &self.open[top]);
            match source.byte(at)? {
                None => return Ok(if is_exact { Sequel::Cut } else { Sequel::Loose }),
                Some(byte) if due.is_some_and(|due| due.closer == byte) => (depth, has_comma) = (depth - 1, false),
                Some(b'}' | b']') => (is_exact, has_comma) = (false, false),
                Some(b',') if !has_comma => has_comma = true,
                Some(byte) => {
                    let is_item = if is_exact { due.is_some_and(|due| !due.is_object) } else { byte == b'{' };
                    let next = match (has_comma, is_item) {
                        (true, true) => self.item(at)?,
                        (true, false) => self.member(at)?,
                        (false, true) if (at > start || is_quote(byte)) && self.takes_bare => self.whole_item(at)?,
                        (false, false) if is_quote(byte) || source.indentation(at).is_some() => self.member(at)?,
                        (false, _) => Sequel::Misfit,
                    };
                    let is_loose = !(is_exact && has_comma);
                    return Ok(match next {
                        Sequel::Member(_) | Sequel::Item(_) if is_loose => Sequel::Loose,
                        _ if is_loose => Sequel::Misfit,
                        next => next,
                    });
                }
            }
            at += 1;
        }
    }

    /// Whether a key, a colon and the start of a value stand at `at`.
    pub fn member(self, at: usize) -> Scanned<Sequel> {
        let source = self.source;
        let key_end = match source.byte(at)? {
            Some(quote) if is_quote(quote) => {
                let end = source.free_quote(at + 1, quote);
                match source.byte(end)? {
                    None => return Ok(Sequel::Cut),
                    Some(byte) if byte != quote || is_between_strings(&source.text[at + 1..end]) => {
                        return Ok(Sequel::Misfit);
                    }
                    Some(_) => end + 1,
                }
            }
            Some(byte) if self.takes_bare && is_in_bare_key(byte) => source.run_end(at, is_in_bare_key),
            _ => return Ok(Sequel::Misfit),
        };
        let colon = source.run_end(key_end, is_space);
        Ok(match source.byte(colon)? {
            None => Sequel::Cut,
            Some(b':') if self.takes_bare => Sequel::Member(at),
            Some(b':') => match self.item(source.run_end(colon + 1, is_space))? {
                Sequel::Item(_) => Sequel::Member(at),
                other => other,
            },
            Some(_) => Sequel::Misfit,
        })
    }

    /// Whether a value starts at `at`.
    pub fn item(self, at: usize) -> Scanned<Sequel> {
        let Some(byte) = self.source.byte(at)? else { return Ok(Sequel::Cut) };
        let mut starts = is_quote(byte) || b"{[-".contains(&byte) || byte.is_ascii_digit();
        starts |= self.takes_bare && (is_wordy(byte) || byte == b'(');
        for (word, _) in LITERALS {
            starts = starts || self.source.has(at, word)?;
        }
        Ok(if starts { Sequel::Item(at) } else { Sequel::Misfit })
    }

    /// Whether a bracket opens at `at`, or a string, number or literal stands there with a sign or a space after it.
    pub fn whole_item(self, at: usize) -> Scanned<Sequel> {
        let source = self.source;
        let end = match source.byte(at)? {
            Some(b'{' | b'[') => return Ok(Sequel::Item(at)),
            Some(quote) if is_quote(quote) => {
                let end = source.free_quote(at + 1, quote);
                if source.byte(end)? == Some(quote) { end + 1 } else { at }
            }
            _ => {
                let end = source.run_end(at, |byte| is_wordy(byte) || b"-+.".contains(&byte));
                source.byte(end)?;
                let is_literal = LITERALS.iter().any(|(word, _)| *word == &source.text[at..end]);
                if is_literal || source.number_end(at) == end { end } else { at }
            }
        };
        let is_whole = end > at && source.byte(end)?.is_none_or(|byte| is_space(byte) || b",]})".contains(&byte));
        Ok(if is_whole { Sequel::Item(at) } else { Sequel::Misfit })
    }
}

/// Whether what looks like a key is rather code between two strings, as `.join(x) + ` is.
fn is_between_strings(key: &str) -> bool {
    key.starts_with(['.', ')', ']', ' ', '\\', ',']) && key.ends_with([' ', '(', '[', '=', ','])
}
