//! The lexer, the indentation and the automaton in step: one [`State`] says all that the rest of a text depends on.

mod choice;

pub(crate) use choice::LOOKAHEAD_STEPS;

use super::automaton::{Automaton, EarleySet};
use super::cache::MachineCache;
use super::shortest::Cheapest;
use super::{Guide, GuideState, Piece};
use crate::base::budget::{Budget, Stop};
use crate::limits;
use crate::syntax::Syntax;
use crate::syntax::lex::{BEGIN, END, Holes, IGNORED, Kind, LineChoice, LineMove, Nest, Nests, Token};
use std::sync::Arc;

/// Reading looks at its budget once in this many tokens.
pub(crate) const POLLED_TOKENS: usize = 64;

/// A cache with more entries than this is dropped instead of kept for the next question.
const MAX_KEPT_ENTRIES: usize = 400_000;
/// About the bytes of one stack of the lexer.
const NEST_BYTES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub set: EarleySet,
    pub nest: Nest,
    /// The terminal before this place.
    pub last: Kind,
    guide: GuideState,
}

impl State {
    pub const START: Self = Self { set: EarleySet::START, nest: Nest::EMPTY, last: BEGIN, guide: GuideState::START };

    /// The guide's doubt of the text since this state was last settled, in nats.
    pub fn doubt(self) -> u16 {
        self.guide.doubt()
    }

    #[inline]
    pub fn settled(self) -> Self {
        let mut settled = self;
        settled.guide = self.guide.settled();
        settled
    }
}

/// The cache of an earlier question, if one was idle. It goes back when this is dropped.
pub(crate) struct Lease<'a> {
    syntax: &'a Syntax,
    cache: Option<MachineCache>,
}

pub(crate) struct Machine<'a> {
    pub syntax: &'a Syntax,
    pub holes: Holes<'a>,
    pub automaton: &'a mut Automaton,
    pub nests: &'a mut Nests,
    cheapest: &'a mut Option<Cheapest>,
    guide: Option<&'a mut dyn Guide>,
}

impl Syntax {
    pub fn lease(&self) -> Lease<'_> {
        Lease { syntax: self, cache: self.idle_caches.lock().ok().and_then(|mut idle| idle.pop()) }
    }

    pub fn with_machine<T>(&self, holes: Holes<'_>, work: impl FnOnce(&mut Machine<'_>) -> T) -> T {
        work(&mut self.lease().machine(holes))
    }
}

impl MachineCache {
    pub fn new(syntax: &Syntax) -> Self {
        Self { automaton: Automaton::new(Arc::clone(&syntax.items)), nests: Nests::default(), cheapest: None }
    }

    /// `syntax` is the one that the cache was made for.
    pub fn machine<'m>(&'m mut self, syntax: &'m Syntax, holes: Holes<'m>) -> Machine<'m> {
        let Self { automaton, nests, cheapest } = self;
        Machine { syntax, holes, automaton, nests, cheapest, guide: None }
    }

    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        self.automaton.bytes() + self.nests.len() * NEST_BYTES
    }

    pub fn is_overgrown(&self) -> bool {
        self.automaton.size() + self.nests.len() >= MAX_KEPT_ENTRIES
    }
}

impl Lease<'_> {
    pub fn machine<'m>(&'m mut self, holes: Holes<'m>) -> Machine<'m> {
        self.cache.get_or_insert_with(|| MachineCache::new(self.syntax)).machine(self.syntax, holes)
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        if let Some(cache) = self.cache.take()
            && !cache.is_overgrown()
            && let Ok(mut idle) = self.syntax.idle_caches.lock()
        {
            idle.push(cache);
        }
    }
}

impl<'a> Machine<'a> {
    /// This machine, taking only what `guide` follows too.
    pub fn guided_by(self, guide: &'a mut dyn Guide) -> Self {
        Self { guide: Some(guide), ..self }
    }
}

impl Machine<'_> {
    pub fn is_guided(&self) -> bool {
        self.guide.is_some()
    }

    /// This machine without its guide, reading the mark of a hole as any other text.
    pub fn without_holes(&mut self) -> Machine<'_> {
        Machine {
            syntax: self.syntax,
            holes: Holes(None),
            automaton: self.automaton,
            nests: self.nests,
            cheapest: self.cheapest,
            guide: None,
        }
    }

    /// The first token from `at` on. With indentation, a text starts with a line end, which may be empty.
    #[inline]
    pub fn scan(&self, text: &str, at: usize, state: State) -> Token {
        let lexer = &self.syntax.lexer;
        let mode = self.nests.mode(state.nest);
        let token = match lexer.has_mode_stack() {
            true => lexer.scan_in(text, at, &mut self.nests.modes(state.nest), mode.is_none(), self.holes),
            false => lexer.scan(text, at, mode, self.holes),
        };
        match &self.syntax.layout {
            Some(layout) if state.last == BEGIN && token.kind != END => {
                let end = if token.kind == layout.newline { token.end } else { token.start };
                Token { start: at, end, kind: layout.newline }
            }
            _ => token,
        }
    }

    #[inline]
    pub fn check_nesting(&self, state: State) -> Result<(), Stop> {
        Stop::within(
            "the nesting of brackets",
            self.nests.brackets(state.nest) as usize,
            limits::TEXT_NESTING,
            "levels",
        )
    }

    /// Whether the parser can take `kind` next.
    pub fn accepts(&self, state: State, kind: Kind) -> bool {
        kind < IGNORED && self.automaton.accepts(state.set, kind.into())
    }

    /// The terminals that can come next, in order, and `None` for the end of the text.
    pub fn expected(&self, state: State) -> impl Iterator<Item = Option<Kind>> + use<> {
        let (terminals, end) = (Arc::clone(self.automaton.expected(state.set)), self.automaton.items().end);
        (0..terminals.len()).map(move |index| Some(terminals[index]).filter(|&kind| u32::from(kind) != end))
    }

    /// The same as one list, in which the end has the number after the last terminal's.
    pub fn awaited(&self, state: State) -> Arc<[Kind]> {
        Arc::clone(self.automaton.expected(state.set))
    }

    /// The state after the terminal `kind`, whatever the guide makes of it.
    #[inline]
    pub fn feed(&mut self, state: State, kind: Kind) -> Option<State> {
        let next = self.shift(state, kind)?;
        Some(self.with_written_modes(next, kind, self.syntax.spelling(kind)))
    }

    /// `state` with a scanner's modes as they are after `kind` is written as `text`.
    #[inline]
    fn with_written_modes(&mut self, state: State, kind: Kind, text: &str) -> State {
        let scanner = &self.syntax.lexer.scanner;
        if !scanner.has_modes {
            return state;
        }
        State { nest: self.nests.change_modes(state.nest, |modes| scanner.write(kind, text, modes)), ..state }
    }

    /// `state` with a scanner's modes as they are after the first token from `at` on.
    #[inline]
    fn with_typed_modes(&mut self, state: State, text: &str, at: usize) -> State {
        let lexer = &self.syntax.lexer;
        if !lexer.has_mode_stack() {
            return state;
        }
        let nest = self.nests.change_modes(state.nest, |modes| _ = lexer.scan_in(text, at, modes, false, self.holes));
        State { nest, ..state }
    }

    /// As [`feed`](Self::feed), but a scanner's modes stay as they are.
    #[inline]
    pub fn shift(&mut self, state: State, kind: Kind) -> Option<State> {
        let set = if kind < IGNORED { self.automaton.step(state.set, kind.into()) } else { EarleySet::DEAD };
        (set != EarleySet::DEAD).then(|| State {
            set,
            nest: self.nests.apply(state.nest, self.syntax.lexer.change(kind)),
            last: kind,
            guide: state.guide,
        })
    }

    /// The terminals that `line` stands for in `state`.
    pub fn line_terminals(&self, state: State, line: LineMove) -> impl Iterator<Item = Kind> + use<> {
        let kinds = self.syntax.layout.as_ref().map(|layout| [layout.newline, layout.dedent, layout.indent]);
        let is_blank = state.last == BEGIN || kinds.is_some_and(|kinds| kinds.contains(&state.last));
        let counts = [usize::from(!is_blank), line.dedents as usize, usize::from(line.indent)];
        kinds.into_iter().flatten().zip(counts).flat_map(|(kind, count)| std::iter::repeat_n(kind, count))
    }

    /// The state at the start of a new line.
    pub fn feed_line(&mut self, state: State, line: LineMove) -> Option<State> {
        let after = self.line_terminals(state, line).try_fold(state, |state, kind| self.feed(state, kind))?;
        let last = self.syntax.lexer.newline.filter(|_| after.last == BEGIN).unwrap_or(after.last);
        Some(State { nest: line.nest, last, ..after })
    }

    /// The tokens that the guide proposes in `state`, if there is a guide.
    pub fn proposals(&mut self, state: State) -> Vec<String> {
        self.guide.as_mut().map_or_else(Vec::new, |guide| guide.proposals(state.guide))
    }

    /// Shows `piece` to the guide, if there is one.
    #[inline]
    fn consult(&mut self, state: State, piece: Piece<'_>) -> Option<State> {
        match &mut self.guide {
            Some(guide) => Some(State { guide: guide.follow(state.guide, piece)?, ..state }),
            None => Some(state),
        }
    }

    /// The state after a token that a repair writes.
    pub fn write(&mut self, state: State, kind: Kind, text: &str) -> Option<State> {
        let state = self.shift(state, kind)?;
        let state = self.with_written_modes(state, kind, text);
        self.consult(state, Piece::Written { kind, text })
    }

    /// The state after a line end that a repair writes or indents anew.
    pub fn write_line(&mut self, state: State, line: LineMove) -> Option<State> {
        let state = self.feed_line(state, line)?;
        self.consult(state, Piece::Line)
    }

    /// `state`, which `tokens` of `text` lead to, with the guide's state after them.
    pub fn guided_over(&mut self, state: State, text: &str, tokens: &[Token]) -> Option<State> {
        let written = |token: &Token| Piece::Written { kind: token.kind, text: token.text(text) };
        tokens.iter().try_fold(state, |state, token| self.consult(state, written(token))).map(State::settled)
    }

    /// Whether the guide, if there is one, lets the text end in `state`.
    pub fn guide_lets_end(&mut self, state: State) -> bool {
        self.consult(state, Piece::Typed { text: "", at: 0, token: Token { start: 0, end: 0, kind: END } }).is_some()
    }

    /// The state after typed text that a repair drops.
    pub fn pass_over(&mut self, state: State) -> State {
        self.consult(state, Piece::Dropped).unwrap_or(state)
    }

    /// Whether the parser lets the text end here.
    pub fn may_end(&mut self, state: State) -> bool {
        let last = self.feed_line(state, self.nests.last_line(state.nest));
        last.is_some_and(|last| self.automaton.may_end(last.set))
    }

    /// The blocks that the line after `line_end` closes and opens, as it is typed.
    pub fn typed_line(&mut self, text: &str, state: State, line_end: Token) -> Option<LineMove> {
        self.nests.line(state.nest, self.syntax.tabs.at(text, line_end.end), LineChoice::AsTyped)
    }

    /// Takes `token`, found after a gap that starts at `at`, as it is typed. Where the language lets the parser choose,
    /// another terminal that matches there may stand in; the token that was taken is returned with the new state.
    #[inline]
    pub fn take(&mut self, text: &str, at: usize, state: State, token: Token) -> Option<(Token, State)> {
        let (token, state) = self.parse(text, at, state, token)?;
        Some((token, self.consult(state, Piece::Typed { text, at, token })?))
    }

    /// Why the guide refuses `token`, if the parser would take it.
    pub fn objection(&mut self, text: &str, at: usize, state: State, token: Token) -> Option<String> {
        let (token, _) = self.parse(text, at, state, token)?;
        let guide = self.guide.as_mut()?;
        let piece = Piece::Typed { text, at, token };
        guide.follow(state.guide, piece).is_none().then(|| guide.objection(state.guide, piece))
    }

    /// As [`take`](Self::take), without the guide.
    #[inline]
    fn parse(&mut self, text: &str, at: usize, state: State, token: Token) -> Option<(Token, State)> {
        let first = self.parse_first(text, at, state, token)?;
        Some(if self.syntax.looks_ahead { self.furthest(text, state, first) } else { first })
    }

    /// Takes the first token in the lexer's order that the parser can.
    #[inline]
    fn parse_first(&mut self, text: &str, at: usize, state: State, mut token: Token) -> Option<(Token, State)> {
        loop {
            if let Some(taken) = self.parse_here(text, at, state, token) {
                return Some(taken);
            }
            token = self.behind_ignored(text, state, token)?;
        }
    }

    /// Takes `token`, or another terminal that starts where it does.
    #[inline]
    fn parse_here(&mut self, text: &str, at: usize, state: State, token: Token) -> Option<(Token, State)> {
        let syntax = self.syntax;
        if Some(token.kind) == syntax.lexer.newline {
            let line = self.typed_line(text, state, token)?;
            return Some((token, self.feed_line(state, line)?));
        }
        if token.kind == END {
            return self.may_end(state).then_some((token, state));
        }
        if token.start > at && syntax.is_tight(state.last, token.kind) {
            return None;
        }
        if token.start == at && syntax.is_spaced(state.last, token.kind) {
            return None;
        }
        if let Some(next) = self.shift(state, token.kind) {
            return Some((token, self.with_typed_modes(next, text, at)));
        }
        if !syntax.contextual {
            return None;
        }
        let rivals = syntax.lexer.rivals(text, token, self.nests.mode(state.nest));
        rivals.into_iter().find_map(|rival| Some((rival, self.feed(state, rival.kind)?)))
    }

    /// The token after ignored text that starts where the refused `token` does, as a space may start a longer terminal.
    fn behind_ignored(&self, text: &str, state: State, token: Token) -> Option<Token> {
        if !self.syntax.contextual || self.syntax.is_layout(token.kind) {
            return None;
        }
        let end = self.syntax.lexer.ignored_rival(text, token, self.nests.mode(state.nest))?;
        Some(self.syntax.lexer.scan(text, end, self.nests.mode(state.nest), self.holes))
    }

    /// Whether all of `text` is taken. It is not when the budget runs out first.
    pub fn is_valid(&mut self, text: &str, budget: &Budget) -> bool {
        let mut count = 0usize;
        let mut is_late = false;
        let proceed = |_, _| {
            count += 1;
            is_late = count.is_multiple_of(POLLED_TOKENS) && budget.is_spent();
            !is_late
        };
        let (_, state, refused) = self.run(text, 0, State::START, proceed);
        refused.is_none() && !is_late && self.check_nesting(state).is_ok()
    }

    /// Reads on from `at` until the text ends or `proceed`, which sees each token taken and the state after it, says
    /// no, or brackets nest too deeply. Returns the last place and state reached, and the token that was refused there, if one was.
    #[inline]
    pub fn run(
        &mut self,
        text: &str,
        mut at: usize,
        mut state: State,
        mut proceed: impl FnMut(Token, State) -> bool,
    ) -> (usize, State, Option<Token>) {
        loop {
            let scanned = self.scan(text, at, state);
            let Some((token, next)) = self.take(text, at, state, scanned) else { return (at, state, Some(scanned)) };
            if token.kind == END {
                return (text.len(), state, None);
            }
            (at, state) = (token.end, next);
            if !proceed(token, state) || self.check_nesting(state).is_err() {
                return (at, state, None);
            }
        }
    }

    /// The state after `kind` for the lexer alone, whatever the parser makes of it.
    pub fn skim(&mut self, state: State, kind: Kind) -> State {
        let next = self.skim_brackets(state, kind);
        self.with_written_modes(next, kind, self.syntax.spelling(kind))
    }

    /// As [`skim`](Self::skim), for the first token of `text` from `at` on.
    pub fn skim_typed(&mut self, text: &str, at: usize, state: State, token: Token) -> State {
        let next = self.skim_brackets(state, token.kind);
        self.with_typed_modes(next, text, at)
    }

    fn skim_brackets(&mut self, state: State, kind: Kind) -> State {
        State { nest: self.nests.apply(state.nest, self.syntax.lexer.change(kind)), last: kind, ..state }
    }

    /// The tokens from `at` on, as the lexer alone reads them. The last is the end of the text.
    pub fn lex(&mut self, text: &str, mut at: usize, mut state: State) -> impl Iterator<Item = Token> {
        std::iter::from_fn(move || {
            let token = Some(state).filter(|state| state.last != END).map(|state| self.scan(text, at, state))?;
            (at, state) = (token.end, self.skim_typed(text, at, state, token));
            Some(token)
        })
    }

    /// The cheapest terminals that finish a sentence from `state`.
    pub fn ending(&mut self, state: State) -> Option<Vec<Kind>> {
        let terminals = &self.syntax.terminals;
        let cost = |kind: Kind| {
            let cost = if self.syntax.is_layout(kind) { 1.0 } else { terminals[usize::from(kind)].insert };
            cost.is_finite().then_some((cost.min(1e3) * 10.0) as u32 + 1)
        };
        let cheapest = self.cheapest.get_or_insert_with(|| Cheapest::new(self.automaton.items(), cost));
        cheapest.ending(self.automaton, state.set)
    }
}
