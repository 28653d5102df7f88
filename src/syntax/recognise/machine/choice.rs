//! Where the parser can take several terminals that match at one place, the text after them decides.

use super::{Machine, State};
use crate::syntax::lex::{END, Token, is_word};
use rustc_hash::FxHashSet;

/// How many tokens are read, over all the choices, before the first that is still alive wins.
pub(crate) const LOOKAHEAD_STEPS: usize = 200;

/// A place that the reading after one of the choices has reached.
struct LookaheadPath {
    at: usize,
    choice: usize,
    state: State,
}

impl Machine<'_> {
    /// `first`, which the parser can take from `state`, unless a rival gets further into the text.
    pub(super) fn furthest(&mut self, text: &str, state: State, first: (Token, State)) -> (Token, State) {
        let choices = self.choices(text, state, first);
        if choices.len() == 1 {
            return first;
        }
        let trial = |choice, (token, state): (Token, State)| LookaheadPath {
            at: if token.kind == END { usize::MAX } else { token.end },
            choice,
            state,
        };
        let mut alive: Vec<LookaheadPath> = (0..).zip(&choices).map(|(choice, &taken)| trial(choice, taken)).collect();
        let mut seen = FxHashSet::default();
        // The furthest place so far, and the first choice to reach it.
        let mut leader = (0, 0);
        for _ in 0..LOOKAHEAD_STEPS {
            let Some(next) = (0..alive.len()).min_by_key(|&index| (alive[index].at, alive[index].choice)) else {
                break;
            };
            let LookaheadPath { at, choice, state } = alive.swap_remove(next);
            if at > leader.0 {
                leader = (at, choice);
            }
            if at == usize::MAX || (leader.1 == choice && alive.iter().all(|other| other.choice == choice)) {
                return choices[leader.1];
            }
            if !seen.insert((at, state)) {
                continue;
            }
            let token = self.scan(text, at, state);
            if token.is_hole() {
                alive.push(LookaheadPath { at: usize::MAX, choice, state });
            } else if let Some(first) = self.parse_first(text, at, state, token) {
                alive.extend(self.choices(text, state, first).into_iter().map(|taken| trial(choice, taken)));
            }
        }
        choices[alive.iter().map(|trial| trial.choice).min().unwrap_or(leader.1)]
    }

    /// `first`, and its rivals that the parser can take. A keyword never gives way to a name of the same length, and no
    /// rival splits a word: either would let too many slips pass.
    fn choices(&mut self, text: &str, state: State, first: (Token, State)) -> Vec<(Token, State)> {
        let (token, _) = first;
        let mut choices = vec![first];
        let Some(terminal) = self.syntax.terminal(token.kind).filter(|_| !self.syntax.is_layout(token.kind)) else {
            return choices;
        };
        let is_keyword = terminal.is_literal && terminal.spelling.len() > 1 && terminal.spelling.ends_with(is_word);
        for rival in self.syntax.lexer.rivals(text, token, self.nests.mode(state.nest)) {
            let splits_word =
                rival.end < token.end && text[..rival.end].ends_with(is_word) && text[rival.end..].starts_with(is_word);
            let demotes_keyword =
                is_keyword && rival.end == token.end && !self.syntax.terminals[usize::from(rival.kind)].is_literal;
            if !splits_word && !demotes_keyword {
                choices.extend(self.feed(state, rival.kind).map(|next| (rival, next)));
            }
        }
        choices
    }
}
