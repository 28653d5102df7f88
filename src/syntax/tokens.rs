//! A whole text as one list of tokens, as the exact engines and the trainer need it.

use super::Syntax;
use super::lex::{END, Holes, IGNORED, LineChoice, ModeChange, STRAY, Token, is_break};
use super::recognise::State;

impl Syntax {
    /// The tokens of `text`. Those of indentation are empty, and so is a last line end.
    pub(crate) fn tokens(&self, text: &str, holes: Holes<'_>) -> Vec<Token> {
        self.first_tokens(text, holes, usize::MAX)
    }

    /// As [`tokens`](Self::tokens), stopping once there are more than `limit`.
    pub(crate) fn first_tokens(&self, text: &str, holes: Holes<'_>, limit: usize) -> Vec<Token> {
        self.with_machine(holes, |machine| {
            let (mut tokens, mut at, mut state) = (Vec::new(), 0, State::START);
            while tokens.len() <= limit {
                let scanned = machine.scan(text, at, state);
                if scanned.kind != END && !self.is_layout(scanned.kind) {
                    // Up to the first error the parser chooses among the terminals that match.
                    let (token, next) = machine
                        .take(text, at, state, scanned)
                        .unwrap_or_else(|| (scanned, machine.skim_typed(text, at, state, scanned)));
                    if token.kind == END {
                        break;
                    }
                    (at, state) = (token.end, next);
                    tokens.push(token);
                    continue;
                }
                let column = self.tabs.at(text, scanned.end);
                let typed = [LineChoice::AsTyped, LineChoice::Outdent]
                    .into_iter()
                    .find_map(|choice| Some((choice, machine.nests.line(state.nest, column, choice)?)));
                let (choice, line) = typed
                    .filter(|_| scanned.kind != END)
                    .unwrap_or((LineChoice::AsTyped, machine.nests.last_line(state.nest)));
                let place = if scanned.kind == END { at..at } else { scanned.start..scanned.end };
                tokens.extend(machine.line_terminals(state, line).map(|kind| Token {
                    start: if Some(kind) == self.lexer.newline { place.start } else { place.end },
                    end: place.end,
                    kind,
                }));
                // Indentation that matches no block is an error to repair.
                tokens.extend((choice != LineChoice::AsTyped).then_some(Token {
                    start: place.end,
                    end: place.end,
                    kind: STRAY,
                }));
                if scanned.kind == END {
                    break;
                }
                state = machine.feed_line(state, line).unwrap_or_else(|| {
                    let mut skimmed = machine.skim(state, scanned.kind);
                    skimmed.nest = line.nest;
                    skimmed
                });
                at = scanned.end;
            }
            tokens
        })
    }

    /// How a caller's ranker sees `text`.
    pub(crate) fn terminal_names(&self, text: &str) -> Vec<&str> {
        let tokens = self.tokens(text, Holes(None));
        tokens.iter().filter_map(|token| self.terminal(token.kind)).map(|terminal| terminal.shown.as_str()).collect()
    }
}

impl Syntax {
    /// Whether `tokens` of `text` would be read as they are whatever is edited around them. Only then are the repairs
    /// of the tokens all the repairs of the text. A bracket can hide a line end, for one.
    pub fn is_rigid(&self, text: &str, tokens: &[Token]) -> bool {
        if self.lexer.has_mode_stack() || (self.layout.is_some() && text.trim().contains(is_break)) {
            return false;
        }
        tokens.iter().all(|&token| {
            let has_mode = matches!(self.lexer.change(token.kind), ModeChange::Enter(1..) | ModeChange::Switch(_));
            let is_function = self.lexer.calls.as_ref().is_some_and(|calls| calls.kind(token.text(text)).is_some());
            let has_rival =
                self.contextual && token.start < token.end && !self.lexer.rivals(text, token, None).is_empty();
            !has_mode && !is_function && !has_rival
        })
    }

    /// Whether this lexer and that of `other` cut every text that this one can read into the same tokens.
    pub fn reads_like(&self, other: &Self) -> bool {
        let is_plain = |syntax: &Self| {
            syntax.layout.is_none()
                && syntax.lexer.mode_count() == 1
                && !syntax.lexer.scanner.is_antlr
                && syntax.lexer.calls.is_none()
                && syntax.tight.is_empty()
                && syntax.spaced.is_empty()
        };
        let ignored = |syntax: &Self| {
            syntax.lexicon.iter().filter(|line| line.starts_with("ignored")).cloned().collect::<Vec<_>>()
        };
        if !is_plain(self) || !is_plain(other) || ignored(self) != ignored(other) {
            return false;
        }
        if self.lexicon == other.lexicon {
            return true;
        }
        // Literals of which none starts another leave a lexer no choice.
        let rules = self.lexer.rules.iter().chain(&other.lexer.rules).filter(|rule| rule.kind != IGNORED);
        let literals = rules.map(|rule| if rule.any_case { None } else { rule.literal.as_deref() });
        let Some(mut literals) = literals.collect::<Option<Vec<&str>>>() else { return false };
        literals.sort_unstable();
        literals.dedup();
        literals.windows(2).all(|pair| !pair[1].starts_with(pair[0]))
    }
}
