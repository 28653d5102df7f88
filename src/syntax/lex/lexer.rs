//! From the scanner's matches to tokens: ignored text, line ends, strays, holes and the names of known functions.

use super::nest::{ModeChange, ModeStack};
use super::scanner::{LexRule, Scanner};
use super::table::LexTable;
use super::{END, HOLE, IGNORED, Kind, OPTIONAL_HOLE, STRAY, Spaces, Token, is_word};
use rustc_hash::FxHashMap;

/// Gives the name of a known function, where it is called, the terminal of its signature.
pub(crate) struct Calls {
    pub names: Vec<Kind>,
    pub open: String,
    pub close: String,
    /// A name after this is a member, not a built-in function.
    pub member: Option<String>,
    pub any_case: bool,
    /// By name, in upper case when `any_case`.
    pub kinds: FxHashMap<String, Kind>,
}

/// The mark of a hole.
#[derive(Clone, Copy)]
pub(crate) struct Holes<'a>(pub Option<&'a str>);

pub(crate) struct Lexer {
    pub rules: Vec<LexRule>,
    pub changes: Vec<ModeChange>,
    /// The line end of a language with indentation. It is skipped inside brackets.
    pub newline: Option<Kind>,
    pub calls: Option<Calls>,
    /// The terminals that only some modes read.
    pub owned: Vec<Kind>,
    pub scanner: Scanner,
    /// Whether each token is one character, a stray too.
    pub is_scannerless: bool,
    pub spaces: Spaces,
}

impl Calls {
    pub fn kind(&self, name: &str) -> Option<Kind> {
        if self.any_case { self.kinds.get(&name.to_uppercase()) } else { self.kinds.get(name) }.copied()
    }

    pub fn is_call(&self, text: &str, token: Token) -> bool {
        self.names.contains(&token.kind)
            && text[token.end..].trim_start().starts_with(&self.open)
            && self.member.as_ref().is_none_or(|member| !text[..token.start].ends_with(member))
    }
}

impl Lexer {
    /// The first token from `at` on. `mode` is `None` outside all brackets.
    pub fn scan(&self, text: &str, at: usize, mode: Option<u8>, holes: Holes<'_>) -> Token {
        if self.has_mode_stack() {
            return self.scan_in(text, at, &mut ModeStack::of(mode.unwrap_or(0)), mode.is_none(), holes);
        }
        self.scanner.with_table(|table| {
            self.first_token(at, mode.is_none(), |at| self.read_by(table, text, at, mode.unwrap_or(0), holes))
        })
    }

    /// Whether the modes are a scanner's, which a token's text changes rather than its kind.
    #[inline]
    pub fn has_mode_stack(&self) -> bool {
        self.scanner.has_modes
    }

    /// As [`scan`](Self::scan), with `modes` following the token and all that is skipped before it.
    pub fn scan_in(
        &self,
        text: &str,
        at: usize,
        modes: &mut ModeStack<'_>,
        is_outside: bool,
        holes: Holes<'_>,
    ) -> Token {
        self.first_token(at, is_outside, |start| {
            let mut after = modes.clone();
            let found = self.scanner.with_table(|table| self.scanner.read(table, text, start, &mut after));
            let token = self.classify(text, start, found, holes);
            if found == Some((token.end, token.kind)) {
                *modes = after;
            }
            token
        })
    }

    #[inline]
    fn first_token(&self, mut at: usize, is_outside: bool, mut read: impl FnMut(usize) -> Token) -> Token {
        let mut line_end = None;
        loop {
            let token = read(at);
            if Some(token.kind) == self.newline {
                line_end = line_end.or(Some(token).filter(|_| is_outside));
            } else if token.kind != IGNORED {
                return line_end
                    .filter(|_| token.kind != END)
                    .map_or(token, |first| Token { end: token.start, ..first });
            }
            at = token.end;
        }
    }

    /// The token, ignored or not, that starts at `start`.
    pub fn read(&self, text: &str, start: usize, mode: u8, holes: Holes<'_>) -> Token {
        self.scanner.with_table(|table| self.read_by(table, text, start, mode, holes))
    }

    #[inline]
    fn read_by(&self, table: &mut LexTable, text: &str, start: usize, mode: u8, holes: Holes<'_>) -> Token {
        let found = if start < text.len() { self.scanner.read_in(table, text, start, mode) } else { None };
        self.classify(text, start, found, holes)
    }

    /// The token at `start`, where the lexer's rules `found` this end and kind.
    #[inline]
    fn classify(&self, text: &str, start: usize, found: Option<(usize, Kind)>, holes: Holes<'_>) -> Token {
        if start >= text.len() {
            return Token { start, end: start, kind: END };
        }
        let (end, kind) = found.unwrap_or((start, STRAY));
        let mut best = Token { start, end, kind };
        if best.kind == STRAY {
            let rest = &text[start..];
            let word = rest.find(|c| self.is_scannerless || !is_word(c)).unwrap_or(rest.len());
            best.end = start + word.max(rest.chars().next().map_or(0, char::len_utf8));
            if start == 0 && rest.starts_with('\u{feff}') {
                best.kind = IGNORED;
            }
        }
        if let Some(after) = holes.0.and_then(|mark| text[start..].strip_prefix(mark)) {
            let optional = after.starts_with('?');
            let end = text.len() - after.len() + usize::from(optional);
            if best.end <= end {
                return Token { start, end, kind: if optional { OPTIONAL_HOLE } else { HOLE } };
            }
        }
        if let Some(calls) = self.calls.as_ref().filter(|calls| calls.is_call(text, best)) {
            best.kind = calls.kind(best.text(text)).unwrap_or(best.kind);
        }
        best
    }

    /// All that matches where `token` starts, best first.
    fn matches_at(&self, text: &str, token: Token, mode: Option<u8>) -> impl Iterator<Item = Token> {
        let has_text = !token.is_hole() && token.start < text.len();
        let matches = |table: &mut LexTable| self.scanner.matches(table, text, token.start, mode.unwrap_or(0));
        let found = if has_text { self.scanner.with_table(matches) } else { Vec::new() };
        found.into_iter().map(move |found| Token { end: found.end, kind: self.scanner.kind(found.outcome), ..token })
    }

    /// The other terminals that match where `token` starts, best first.
    pub fn rivals(&self, text: &str, token: Token, mode: Option<u8>) -> Vec<Token> {
        let is_rival = |rival: &Token| ![Some(token.kind), Some(IGNORED), self.newline].contains(&Some(rival.kind));
        self.matches_at(text, token, mode).filter(is_rival).collect()
    }

    /// The terminal that is all of `text`, if there is one.
    pub fn whole(&self, text: &str, mode: u8) -> Option<Kind> {
        let token = self.read(text, 0, mode, Holes(None));
        (token.end == text.len() && token.kind < IGNORED).then_some(token.kind)
    }

    pub fn mode_count(&self) -> usize {
        self.scanner.modes()
    }

    /// Whether `mark` can be part of a valid text, where it then cannot stand for a hole unasked.
    pub fn can_read(&self, mark: &str) -> bool {
        if !self.scanner.is_antlr {
            return self.whole(mark, 0).is_some();
        }
        (0..self.mode_count()).any(|mode| self.read(mark, 0, mode as u8, Holes(None)).kind != STRAY)
    }

    /// Whether `mode` skips at least the first `length` bytes of `text` at once.
    pub fn skips(&self, text: &str, length: usize, mode: u8) -> bool {
        let token = self.read(text, 0, mode, Holes(None));
        token.kind == IGNORED && token.end >= length
    }

    /// The end of ignored text that starts where `token` does, and that lost to it.
    pub fn ignored_rival(&self, text: &str, token: Token, mode: Option<u8>) -> Option<usize> {
        self.matches_at(text, token, mode).filter(|rival| rival.kind == IGNORED).map(|rival| rival.end).max()
    }

    pub fn is_owned(&self, kind: Kind) -> bool {
        self.owned.contains(&kind)
    }

    pub fn change(&self, kind: Kind) -> ModeChange {
        self.changes.get(usize::from(kind)).copied().unwrap_or(ModeChange::None)
    }
}
