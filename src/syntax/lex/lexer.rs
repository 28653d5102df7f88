//! Finds the next token: the match of highest priority, then the longest, then a literal before a pattern, then the
//! terminal that is defined first. An ANTLR grammar has a [`Scanner`] with rules of its own instead.

use super::{END, HOLE, IGNORED, Kind, ModeStack, OPTIONAL_HOLE, Pattern, STRAY, Scanner, Spaces, Token, is_word};
use rustc_hash::FxHashMap;

/// One terminal, or one ignored pattern.
pub(crate) struct LexRule {
    pub kind: Kind,
    pub priority: i32,
    /// Where the grammar defines it.
    pub place: usize,
    pub literal: Option<String>,
    pub any_case: bool,
    pub pattern: Option<Pattern>,
}

/// The rules that apply in one mode, by first byte, in order of precedence. Mode 0 is the usual one.
pub(crate) struct Mode(Vec<Vec<u16>>);

/// What a terminal does to the stack of modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModeChange {
    None,
    Enter(u8),
    Switch(u8),
    Leave,
}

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
    pub modes: Vec<Mode>,
    pub changes: Vec<ModeChange>,
    /// The line end of a language with indentation. It is skipped inside brackets.
    pub newline: Option<Kind>,
    pub calls: Option<Calls>,
    /// The terminals that only some modes read.
    pub owned: Vec<Kind>,
    /// It reads in place of `rules` and `modes`.
    pub scanner: Option<Scanner>,
    /// Whether each token is one character, a stray too.
    pub is_scannerless: bool,
    pub spaces: Spaces,
}

impl LexRule {
    fn end(&self, text: &str, at: usize) -> Option<usize> {
        let Some(literal) = &self.literal else { return self.pattern.as_ref()?.end(text, at) };
        // Only rules that may start with the byte at `at` are asked.
        if literal.len() == 1 {
            return Some(at + 1);
        }
        let typed = text.as_bytes().get(at..at + literal.len())?;
        let same =
            if self.any_case { typed.eq_ignore_ascii_case(literal.as_bytes()) } else { typed == literal.as_bytes() };
        same.then_some(at + literal.len())
    }

    fn may_start_with(&self, byte: u8) -> bool {
        match self.literal.as_ref().and_then(|literal| literal.bytes().next()) {
            Some(first) => first == byte || (self.any_case && first.eq_ignore_ascii_case(&byte)),
            None => self.pattern.as_ref().is_some_and(|pattern| pattern.may_start_with(byte)),
        }
    }
}

impl Mode {
    pub fn new(rules: &[LexRule], applies: impl Fn(&LexRule) -> bool) -> Self {
        let mut order: Vec<u16> =
            (0..rules.len() as u16).filter(|&index| applies(&rules[usize::from(index)])).collect();
        order.sort_by_key(|&index| {
            let rule = &rules[usize::from(index)];
            (std::cmp::Reverse(rule.priority), rule.kind != IGNORED, rule.literal.is_none(), rule.place)
        });
        let starting =
            |byte| order.iter().copied().filter(|&index| rules[usize::from(index)].may_start_with(byte)).collect();
        Self((0..=u8::MAX).map(starting).collect())
    }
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
        self.first_token(at, mode.is_none(), |at| self.read(text, at, mode.unwrap_or(0), holes))
    }

    /// Whether the modes are a scanner's, which a token's text changes rather than its kind.
    #[inline]
    pub fn has_mode_stack(&self) -> bool {
        self.scanner.as_ref().is_some_and(|scanner| scanner.has_modes)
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
            let found = self.scanner.as_ref().and_then(|scanner| scanner.read(text, start, &mut after));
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
        let found = match &self.scanner {
            Some(scanner) => scanner.read(text, start, &mut ModeStack::of(mode)),
            None => self.best_rule(text, start, mode),
        };
        self.classify(text, start, found, holes)
    }

    #[inline]
    fn best_rule(&self, text: &str, start: usize, mode: u8) -> Option<(usize, Kind)> {
        let &byte = text.as_bytes().get(start)?;
        let (mut best, mut priority) = (Token { start, end: start, kind: STRAY }, i32::MIN);
        for &index in &self.modes[usize::from(mode)].0[usize::from(byte)] {
            let rule = &self.rules[usize::from(index)];
            if rule.priority < priority {
                break;
            }
            if let Some(end) = rule.end(text, start).filter(|&end| end > best.end) {
                (best.end, best.kind, priority) = (end, rule.kind, rule.priority);
            }
        }
        (best.kind != STRAY).then_some((best.end, best.kind))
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
        if let Some(mark) = holes.0.filter(|mark| text[start..].starts_with(mark) && best.end <= start + mark.len()) {
            let optional = text[start + mark.len()..].starts_with('?');
            let kind = if optional { OPTIONAL_HOLE } else { HOLE };
            return Token { start, end: start + mark.len() + usize::from(optional), kind };
        }
        if let Some(calls) = self.calls.as_ref().filter(|calls| calls.is_call(text, best)) {
            best.kind = calls.kind(best.text(text)).unwrap_or(best.kind);
        }
        best
    }

    /// The offset up to which `text` bears on the token or ignored text that starts at `start`. A pattern that fails
    /// may have looked far ahead, as that of a comment which is never closed has.
    pub fn reach(&self, text: &str, start: usize, mode: u8) -> usize {
        if let Some(scanner) = &self.scanner {
            return scanner.reach(text, start, mode);
        }
        let Some(&byte) = text.as_bytes().get(start) else { return start + 1 };
        let rules =
            self.modes[usize::from(mode)].0[usize::from(byte)].iter().map(|&index| &self.rules[usize::from(index)]);
        let reach = |rule: &LexRule| match (&rule.literal, &rule.pattern) {
            (None, Some(pattern)) => pattern.reach(text, start),
            (literal, _) => start + literal.as_ref().map_or(0, String::len),
        };
        rules.map(reach).max().unwrap_or(start)
    }

    /// The other terminals that match where `token` starts, best first.
    pub fn rivals(&self, text: &str, token: Token, mode: Option<u8>) -> Vec<Token> {
        let Some(&byte) = text.as_bytes().get(token.start).filter(|_| !token.is_hole()) else { return Vec::new() };
        let rules = self.modes[usize::from(mode.unwrap_or(0))].0[usize::from(byte)].iter();
        let mut rivals: Vec<(i32, Token)> = rules
            .map(|&index| &self.rules[usize::from(index)])
            .filter(|rule| rule.kind != token.kind && rule.kind != IGNORED && Some(rule.kind) != self.newline)
            .filter_map(|rule| {
                Some((rule.priority, Token { end: rule.end(text, token.start)?, kind: rule.kind, ..token }))
            })
            .collect();
        rivals.sort_by_key(|&(priority, rival)| std::cmp::Reverse((priority, rival.end)));
        rivals.into_iter().map(|(_, rival)| rival).collect()
    }

    /// The terminal that is all of `text`, if there is one.
    pub fn whole(&self, text: &str, mode: u8) -> Option<Kind> {
        let token = self.read(text, 0, mode, Holes(None));
        (token.end == text.len() && token.kind < IGNORED).then_some(token.kind)
    }

    pub fn mode_count(&self) -> usize {
        self.scanner.as_ref().map_or(self.modes.len(), Scanner::modes)
    }

    /// Whether `mark` can be part of a valid text, where it then cannot stand for a hole unasked.
    pub fn can_read(&self, mark: &str) -> bool {
        if self.scanner.is_none() {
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
        let &byte = text.as_bytes().get(token.start).filter(|_| !token.is_hole())?;
        let rules = self.modes[usize::from(mode.unwrap_or(0))].0[usize::from(byte)].iter();
        let ignored = rules.map(|&index| &self.rules[usize::from(index)]).filter(|rule| rule.kind == IGNORED);
        ignored.filter_map(|rule| rule.end(text, token.start)).max()
    }

    pub fn is_owned(&self, kind: Kind) -> bool {
        self.owned.contains(&kind)
    }

    pub fn change(&self, kind: Kind) -> ModeChange {
        self.changes.get(usize::from(kind)).copied().unwrap_or(ModeChange::None)
    }
}
