//! The start of a text, which the recogniser reads as it would without any gap.

use crate::base::budget::{Budget, Stop};
use crate::syntax::lex::{END, Holes, Token};
use crate::syntax::recognise::{LOOKAHEAD_STEPS, Machine, POLLED_TOKENS, State};
use std::collections::VecDeque;

/// A token is read by what the next few are, at the least: by whether a bracket follows, or a line end.
const UNSETTLED_TOKENS: usize = 2;

/// The part of the first piece whose reading no text after that piece can change.
pub(super) struct Settled {
    pub end: usize,
    pub state: State,
    /// With one for each terminal of a line end.
    pub tokens: Vec<Token>,
    /// The token that the parser refuses, if it refuses one before the end of the piece is in sight.
    pub refused: Option<Token>,
}

/// Whether the lexer comes near the end of `piece` while it reads from `at` up to the end of `token`.
fn sees_end(machine: &Machine<'_>, piece: &str, mut at: usize, state: State, token: Token) -> bool {
    let (lexer, mode) = (&machine.syntax.lexer, machine.nests.mode(state.nest).unwrap_or(0));
    while at < token.end {
        if lexer.scanner.reach(piece, at, mode) > piece.len() {
            return true;
        }
        let is_token = at == token.start && !machine.syntax.is_layout(token.kind);
        at = if is_token { token.end } else { lexer.read(piece, at, mode, Holes(None)).end };
    }
    false
}

impl Settled {
    pub fn of(machine: &mut Machine<'_>, piece: &str, budget: &Budget) -> Result<Self, Stop> {
        let syntax = machine.syntax;
        let unsettled = if syntax.looks_ahead { LOOKAHEAD_STEPS } else { UNSETTLED_TOKENS };
        let (mut at, mut state, mut tokens, mut refused) = (0, State::START, Vec::new(), None);
        // The last places after a token that is no line end, each with the number of tokens before it.
        let mut places = VecDeque::from([(at, state, 0)]);
        for count in 1usize.. {
            if count.is_multiple_of(POLLED_TOKENS) {
                budget.check()?;
            }
            machine.check_nesting(state)?;
            let scanned = machine.scan(piece, at, state);
            if scanned.kind == END || sees_end(machine, piece, at, state, scanned) {
                break;
            }
            let Some((token, next)) = machine.take(piece, at, state, scanned) else {
                refused = Some(scanned);
                break;
            };
            if syntax.is_layout(token.kind) {
                let line = machine.typed_line(piece, state, token);
                let kinds = line.into_iter().flat_map(|line| machine.line_terminals(state, line));
                tokens.extend(kinds.map(|kind| Token { kind, ..token }));
            } else {
                tokens.push(token);
                places.push_back((token.end, next, tokens.len()));
                if places.len() > unsettled + 1 {
                    places.pop_front();
                }
            }
            (at, state) = (token.end, next);
        }
        let (end, state, count) = places[0];
        tokens.truncate(count);
        Ok(Self { end, state, tokens, refused })
    }
}
