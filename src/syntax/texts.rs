//! Which terminals a text is one of.

use super::Syntax;
use super::lex::Kind;

impl Syntax {
    /// Whether `text` by itself is one token of this kind, in some mode.
    pub fn is_text_of(&self, kind: Kind, text: &str) -> bool {
        let base = self.terminal(kind).map_or(kind, |terminal| terminal.base);
        let scanner = &self.lexer.scanner;
        let is_read = |mode: u8| {
            let matches = scanner.with_table(|table| scanner.matches(table, text, 0, mode));
            let mut chosen = matches.iter().take(if self.contextual { matches.len() } else { 1 });
            chosen.any(|found| found.end == text.len() && scanner.kind(found.outcome) == base)
        };
        let is_run = || scanner.is_antlr && self.lexer.whole(text, 0) == Some(kind);
        (0..self.lexer.mode_count()).any(|mode| is_read(mode as u8)) || is_run()
    }

    /// The terminals of which `text` is a text.
    pub fn kinds_spelt(&self, text: &str) -> impl Iterator<Item = Kind> {
        let called = self.lexer.calls.as_ref().and_then(|calls| calls.kind(text));
        let is_own = move |&kind: &Kind| self.terminals[usize::from(kind)].base == kind || called == Some(kind);
        (0..self.terminals.len() as Kind).filter(is_own).filter(move |&kind| self.is_text_of(kind, text))
    }
}
