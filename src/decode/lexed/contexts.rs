//! The parser's side of the reader: all that it knows between two tokens.

use super::kinds::KindSet;
use super::lexemes::{LexemeEnd, Lexemes, RuleChoice};
use super::profile::LexProfile;
use crate::decode::tables::{Interned, table_bytes};
use crate::grammar::lexis::Yield;
use crate::syntax::lex::{BEGIN, Holes, Indentation, Kind, LineChoice, ModeStack, STRAY};
use crate::syntax::recognise::{Machine, MachineCache, State};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The start of a line.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct LineMargin {
    indentation: Indentation,
    /// Whether the line has only white space so far.
    is_open: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ParserContext {
    pub state: State,
    /// After a line end that no token has followed, the indentation of the line on which the lexeme starts.
    pub column: Option<Indentation>,
    /// The start of the line that the lexeme has reached, if it may be ignored text.
    margin: LineMargin,
    /// Whether ignored text stands after the last token, if that matters.
    has_gap: bool,
    /// After the name of a function: whether it was taken to be called.
    is_called: Option<bool>,
    /// After a piece that ANTLR's `more` joins to the next: whether the parser is to see the token.
    pub joined: Option<bool>,
}

/// What follows from a context.
#[derive(Clone, Copy)]
pub(super) struct ContextFacts {
    /// The state in which a token is taken, after the blocks that its line closes or opens.
    pub ready: Option<State>,
    pub allowed: KindSet,
    /// The number of the lexer's rules that apply.
    pub rules: u32,
}

pub(super) struct Contexts {
    profile: Arc<LexProfile>,
    pub cache: MachineCache,
    pub contexts: Interned<ParserContext>,
    facts: Vec<ContextFacts>,
    taken: FxHashMap<(u32, LexemeEnd), [Option<u32>; 2]>,
    rules: FxHashMap<(u8, KindSet), u32>,
}

impl Contexts {
    pub fn new(profile: Arc<LexProfile>) -> Self {
        let (contexts, facts, taken, rules) = Default::default();
        Self { cache: MachineCache::new(&profile.syntax), profile, contexts, facts, taken, rules }
    }

    pub fn bytes(&self) -> usize {
        self.cache.bytes() + self.contexts.bytes() + size_of_val(&self.facts[..]) + table_bytes(&self.taken)
    }

    pub fn machine(&mut self) -> Machine<'_> {
        self.cache.machine(&self.profile.syntax, Holes(None))
    }

    #[inline]
    pub fn facts(&self, context: u32) -> ContextFacts {
        self.facts[context as usize]
    }

    pub fn start(&mut self, lexemes: &mut Lexemes) -> u32 {
        let mut start = self.plain(State::START);
        if self.profile.syntax.layout.is_some() {
            (start.column, start.margin.is_open) = (Some(Indentation::default()), true);
        }
        self.number(lexemes, start)
    }

    /// The context straight after the token that led to `state`.
    pub fn plain(&self, mut state: State) -> ParserContext {
        let syntax = &self.profile.syntax;
        if !self.minds_neighbours() && state.last != BEGIN && !syntax.is_layout(state.last) {
            state.last = STRAY;
        }
        ParserContext {
            state,
            column: None,
            margin: LineMargin::default(),
            has_gap: false,
            is_called: None,
            joined: None,
        }
    }

    /// Whether the last token, and the space after it, bear on the next.
    fn minds_neighbours(&self) -> bool {
        let syntax = &self.profile.syntax;
        !syntax.tight.is_empty() || !syntax.spaced.is_empty() || syntax.lexer.calls.is_some()
    }

    pub fn number(&mut self, lexemes: &mut Lexemes, context: ParserContext) -> u32 {
        let number = self.contexts.number(context);
        if number as usize == self.facts.len() {
            let facts = self.work_out(lexemes, context);
            self.facts.push(facts);
        }
        number
    }

    /// Whether a line end would end a line in `state`, rather than be skipped.
    pub fn is_outside(&mut self, state: State) -> bool {
        self.machine().nests.mode(state.nest).is_none()
    }

    /// The terminals that the parser takes next in the state `ready`.
    fn terminals(&mut self, context: ParserContext, ready: Option<State>) -> Vec<Kind> {
        let Some(ready) = ready else { return Vec::new() };
        let (expected, syntax) = (self.machine().awaited(ready), &*self.profile.syntax);
        let is_opener =
            |kind| syntax.lexer.calls.as_ref().is_some_and(|calls| syntax.spelling(kind).starts_with(&calls.open));
        let fits = |&kind: &Kind| {
            let is_misplaced =
                if context.has_gap { syntax.is_tight(ready.last, kind) } else { syntax.is_spaced(ready.last, kind) };
            kind < self.profile.skipped
                && !syntax.is_layout(kind)
                && !is_misplaced
                && context.is_called.is_none_or(|is_called| is_called == is_opener(kind))
        };
        expected.iter().copied().filter(fits).collect()
    }

    fn work_out(&mut self, lexemes: &mut Lexemes, context: ParserContext) -> ContextFacts {
        let (profile, state) = (Arc::clone(&self.profile), context.state);
        let mut machine = self.machine();
        let mode = machine.nests.mode(state.nest).unwrap_or(0);
        let ready = match context.column {
            Some(column) => machine
                .nests
                .line(state.nest, column, LineChoice::AsTyped)
                .and_then(|line| machine.feed_line(state, line)),
            None => Some(state),
        };
        let mut kinds = self.terminals(context, ready);
        let newline = profile.syntax.lexer.newline.filter(|&newline| {
            context.column.is_some() || !self.is_outside(state) || self.machine().accepts(state, newline)
        });
        let skips = newline.is_some()
            || !self.minds_neighbours()
            || !self.terminals(ParserContext { has_gap: true, ..context }, ready).is_empty()
            || self.may_end_in(context);
        kinds.extend(newline.into_iter().chain(skips.then_some(profile.skipped)).chain([profile.wild]));
        let after_break = profile.after_break.get(usize::from(mode)).map_or(&[][..], Vec::as_slice);
        if after_break.iter().any(|kind| kinds.contains(kind)) || self.may_end_in(context) {
            kinds.push(profile.line_comment);
        }
        let allowed = lexemes.sets.of(kinds);
        ContextFacts { ready, allowed, rules: self.rules_in(lexemes, mode, allowed) }
    }

    /// The rules that apply in `mode`. Where the parser chooses among the matches, one that it refuses is as none.
    fn rules_in(&mut self, lexemes: &mut Lexemes, mode: u8, allowed: KindSet) -> u32 {
        let (profile, syntax) = (&*self.profile, &*self.profile.syntax);
        let key = (mode, if syntax.contextual || !syntax.lexer.scanner.is_whole() { allowed } else { KindSet::EMPTY });
        *self.rules.entry(key).or_insert_with(|| {
            let is_name = |kind| syntax.lexer.calls.as_ref().is_some_and(|calls| calls.names.contains(&kind));
            let is_wanted = |kind: Kind| profile.is_blank(kind) || lexemes.sets.has(allowed, kind) || is_name(kind);
            let applies = |&rule: &u32| {
                let mut kinds = profile.outcomes_of(rule).iter().flat_map(|&outcome| &profile.yields[outcome as usize]);
                !syntax.contextual || kinds.any(|&kind| is_wanted(kind))
            };
            let entries = profile.network().modes.get(usize::from(mode)).into_iter().flatten().copied().filter(applies);
            let is_wild = |&byte: &u8| syntax.lexer.scanner.outside_kinds(mode, byte).any(is_wanted);
            let choice = RuleChoice { entries: entries.collect(), wild_bytes: (0..=u8::MAX).filter(is_wild).collect() };
            lexemes.rules.number(choice)
        })
    }

    fn may_end_in(&mut self, context: ParserContext) -> bool {
        context.joined.is_none() && context.is_called != Some(true) && self.machine().may_end(context.state)
    }

    pub fn may_end(&mut self, context: u32) -> bool {
        self.may_end_in(self.contexts[context])
    }

    /// `number` after some bytes of a lexeme that may be ignored text, in a language with indentation.
    pub fn after_blank(&mut self, lexemes: &mut Lexemes, number: u32, bytes: &[u8]) -> u32 {
        let context = self.contexts[number];
        let margin = bytes.iter().fold(context.margin, |margin, &byte| match byte {
            b'\n' | b'\r' => LineMargin { indentation: Indentation::default(), is_open: true },
            _ => match self.profile.syntax.tabs.further(margin.indentation, byte).filter(|_| margin.is_open) {
                Some(indentation) => LineMargin { indentation, is_open: true },
                None => LineMargin { is_open: false, ..margin },
            },
        });
        if margin == context.margin || !self.is_outside(context.state) {
            return number;
        }
        self.number(lexemes, ParserContext { margin, ..context })
    }

    /// The contexts after a token that ends so. The name of a function may lead to two.
    #[inline]
    pub fn take(&mut self, lexemes: &mut Lexemes, context: u32, end: LexemeEnd) -> [Option<u32>; 2] {
        if let Some(&known) = self.taken.get(&(context, end)) {
            return known;
        }
        let after = self.first_take(lexemes, context, end).map(|after| Some(self.number(lexemes, after?)));
        self.taken.insert((context, end), after);
        after
    }

    fn first_take(&mut self, lexemes: &Lexemes, number: u32, end: LexemeEnd) -> [Option<ParserContext>; 2] {
        let (profile, context, facts) = (Arc::clone(&self.profile), self.contexts[number], self.facts(number));
        let Some(index) = end.outcome else { return [Some(context), None] };
        let (outcome, lexer) = (profile.network().outcome(index), &profile.syntax.lexer);
        let is_allowed = |kind: Kind| lexemes.sets.has(facts.allowed, kind);
        let may_be_allowed = profile.yields[index as usize].iter().any(|&kind| is_allowed(kind));
        let is_visible = outcome.is_visible.or(context.joined).unwrap_or(true);
        let after = match outcome.result {
            Yield::More => [may_be_allowed.then_some(ParserContext { joined: Some(is_visible), ..context }), None],
            Yield::Terminal(kind) if is_visible && Some(kind) == lexer.newline => {
                [may_be_allowed.then(|| self.after_line_end(context, kind)).flatten(), None]
            }
            Yield::Terminal(kind) if is_visible => {
                let member = lexer.calls.as_ref().and_then(|calls| calls.member.as_ref());
                let is_member = member.is_some_and(|member| {
                    !context.has_gap && profile.syntax.spelling(context.state.last).ends_with(member)
                });
                let call = end.call.filter(|_| !is_member);
                [(Some(kind), call.map(|_| false)), (call, Some(true))].map(|(kind, is_called)| {
                    let state = self.machine().shift(facts.ready?, kind.filter(|&kind| is_allowed(kind))?)?;
                    self.machine().check_nesting(state).ok()?;
                    Some(ParserContext { is_called, ..self.plain(state) })
                })
            }
            _ => [(may_be_allowed || context.joined.is_some()).then(|| self.after_ignored(context)), None],
        };
        after.map(|after| {
            let mut after = after?;
            if !outcome.commands.is_empty() {
                let obey = |modes: &mut ModeStack<'_>| outcome.commands.iter().for_each(|&command| modes.obey(command));
                after.state.nest = self.machine().nests.change_modes(after.state.nest, obey);
            }
            Some(after)
        })
    }

    fn after_ignored(&self, context: ParserContext) -> ParserContext {
        let margin = if context.column.is_some() { context.margin } else { LineMargin::default() };
        let column = context.column.map(|_| margin.indentation);
        ParserContext { column, margin, has_gap: self.minds_neighbours() && column.is_none(), joined: None, ..context }
    }

    fn after_line_end(&mut self, context: ParserContext, newline: Kind) -> Option<ParserContext> {
        if context.column.is_some() || !self.is_outside(context.state) {
            return Some(self.after_ignored(context));
        }
        let state = self.machine().shift(context.state, newline)?;
        Some(ParserContext { column: Some(context.margin.indentation), margin: context.margin, ..self.plain(state) })
    }
}
