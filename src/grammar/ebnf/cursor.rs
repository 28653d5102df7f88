//! A place in a grammar file, with the steps that the readers share.

use super::syntax::ByteSpan;
use crate::Diagnostic;
use crate::base::characters::is_break;
use crate::limits::LARK_GROUP_DEPTH;

pub(in crate::grammar) type Parsed<T> = Result<T, Diagnostic>;

pub(in crate::grammar) struct Cursor<'a> {
    pub source: &'a str,
    pub at: usize,
    pub depth: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a str, at: usize) -> Self {
        Self { source, at, depth: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    pub fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !test(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    pub fn skip_line(&mut self) {
        self.take_while(|c| !is_break(c));
    }

    /// The span of the next character.
    pub fn here(&self) -> ByteSpan {
        self.at..self.at + self.peek().map_or(0, char::len_utf8)
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.peek() {
            None => "the end of the file".into(),
            Some(c) if is_break(c) => "the end of the line".into(),
            Some(c) => format!("`{}`", c.escape_debug()),
        };
        Diagnostic::new(self.here(), format!("expected {what}, found {found}"))
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn number(&mut self) -> Parsed<u32> {
        let start = self.at;
        let digits = self.take_while(|c| c.is_ascii_digit());
        digits.parse().map_err(|_| Diagnostic::new(start..self.here().end, "expected a number below 2^32"))
    }

    /// Goes one group deeper, unless that is too deep.
    pub fn deepen(&mut self) -> Parsed<()> {
        if self.depth >= LARK_GROUP_DEPTH {
            return Err(Diagnostic::new(self.here(), format!("groups are nested more than {LARK_GROUP_DEPTH} deep")));
        }
        self.depth += 1;
        Ok(())
    }

    /// Runs `inner` one group deeper.
    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.deepen()?;
        let parsed = inner(self);
        self.depth -= 1;
        parsed
    }
}

/// White space of any kind, and a byte-order mark.
pub(in crate::grammar) fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

/// The text of a literal with its backslash escapes carried out. An unknown escape stands for itself.
pub(in crate::grammar) fn unescape(written: &str) -> String {
    let (mut text, mut rest) = (String::new(), written);
    while let Some((before, after)) = rest.split_once('\\') {
        text.push_str(before);
        let code = |digits: usize| {
            let value = u32::from_str_radix(after.get(1..=digits)?, 16).ok()?;
            Some((char::from_u32(value)?, digits + 1))
        };
        let known = match after.chars().next() {
            Some('n') => Some(('\n', 1)),
            Some('r') => Some(('\r', 1)),
            Some('t') => Some(('\t', 1)),
            Some('f') => Some(('\x0c', 1)),
            Some(c @ ('\\' | '"' | '\'')) => Some((c, 1)),
            Some('x') => code(2),
            Some('u') => code(4),
            Some('U') => code(8),
            _ => None,
        };
        let (c, length) = known.unwrap_or(('\\', 0));
        text.push(c);
        rest = &after[length..];
    }
    text + rest
}
