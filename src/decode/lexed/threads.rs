//! The two sides in step. A state of the reader is a set of threads.

use super::contexts::Contexts;
use super::kinds::KindSet;
use super::lexemes::{AT_START, LexemeStep, Lexemes, WILD};
use super::profile::LexProfile;
use crate::decode::tables::{Interned, table_bytes};
use crate::syntax::lex::Kind;
use crate::syntax::recognise::EarleySet;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// About the bytes of the threads of one state.
const STATE_BYTES: usize = 32;

/// One way to cut the text up.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ReadingThread {
    pub context: u32,
    pub lexeme: u32,
}

pub(super) struct ReadingThreads {
    pub profile: Arc<LexProfile>,
    pub lexemes: Lexemes,
    pub contexts: Contexts,
    /// The kinds whose text bears on the indentation.
    blanks: KindSet,
    states: Interned<Arc<[ReadingThread]>>,
    steps: FxHashMap<(u32, u8), Option<u32>>,
    ends: FxHashMap<u32, bool>,
    scratch: Vec<ReadingThread>,
}

impl ReadingThreads {
    pub fn new(profile: Arc<LexProfile>) -> Self {
        let (mut lexemes, contexts) = (Lexemes::new(Arc::clone(&profile)), Contexts::new(Arc::clone(&profile)));
        let blanks = profile.syntax.lexer.newline.map(|newline| [newline, profile.skipped, profile.line_comment]);
        let blanks = lexemes.sets.of(blanks.into_iter().flatten());
        let (states, steps, ends, scratch) = Default::default();
        Self { profile, lexemes, contexts, blanks, states, steps, ends, scratch }
    }

    pub fn bytes(&self) -> usize {
        let states = self.states.bytes() + self.states.len() * STATE_BYTES;
        self.lexemes.bytes() + self.contexts.bytes() + states + table_bytes(&self.steps) + table_bytes(&self.ends)
    }

    pub fn of(&self, state: u32) -> Arc<[ReadingThread]> {
        Arc::clone(&self.states[state])
    }

    pub fn start(&mut self) -> Option<u32> {
        let context = self.contexts.start(&mut self.lexemes);
        let has_text = !self.contexts.machine().automaton.expected(EarleySet::START).is_empty();
        has_text.then(|| self.states.number_of(&[ReadingThread { context, lexeme: AT_START }]))
    }

    #[inline]
    pub fn advance(&mut self, state: u32, byte: u8) -> Option<u32> {
        self.steps.get(&(state, byte)).copied().unwrap_or_else(|| self.first_advance(state, byte))
    }

    pub fn run(&mut self, state: u32, bytes: &[u8]) -> Option<u32> {
        bytes.iter().try_fold(state, |state, &byte| self.advance(state, byte))
    }

    fn first_advance(&mut self, state: u32, byte: u8) -> Option<u32> {
        self.scratch.clear();
        for index in 0..self.states[state].len() {
            let ReadingThread { context, lexeme } = self.states[state][index];
            let step = self.lexemes.step(lexeme, byte);
            self.follow(context, step, byte);
        }
        self.scratch.sort_unstable();
        self.scratch.dedup();
        // A thread that takes any text makes the others needless.
        if let Some(&wild) = self.scratch.iter().find(|thread| thread.lexeme == WILD) {
            self.scratch = vec![wild];
        }
        let next = (!self.scratch.is_empty()).then(|| self.states.number_of(&self.scratch));
        self.steps.insert((state, byte), next);
        next
    }

    /// Notes the threads that `step`, which is over `byte`, leads to in `context`.
    fn follow(&mut self, context: u32, step: LexemeStep, byte: u8) {
        let Self { lexemes, contexts, .. } = self;
        if let Some(lexeme) = step.stay()
            && lexemes.sets.meet(lexemes.kinds(lexeme), contexts.facts(context).allowed)
        {
            let is_blank = lexemes.sets.meet(lexemes.kinds(lexeme), self.blanks);
            let context = if is_blank { contexts.after_blank(lexemes, context, &[byte]) } else { context };
            self.scratch.push(ReadingThread { context, lexeme });
        }
        for index in 0..self.lexemes.exits[step.exits].len() {
            let (end, seam) = self.lexemes.exits[step.exits][index];
            for next in self.contexts.take(&mut self.lexemes, context, end).into_iter().flatten() {
                let first = self.lexemes.begin(seam, self.contexts.facts(next).rules);
                self.follow(next, first, byte);
            }
        }
    }

    /// A state that takes the same tokens, and in a grammar of characters no longer tells which character was last.
    pub fn settled(&mut self, state: u32) -> u32 {
        let [ReadingThread { context, lexeme }] = *self.states[state] else { return state };
        let is_over = self.profile.syntax.lexer.is_scannerless && self.lexemes.is_over(lexeme);
        let (true, [only]) = (is_over, &*self.lexemes.ends(lexeme)) else { return state };
        match self.contexts.take(&mut self.lexemes, context, only.end) {
            [Some(context), None] => self.states.number_of(&[ReadingThread { context, lexeme: AT_START }]),
            _ => state,
        }
    }

    pub fn may_end(&mut self, state: u32) -> bool {
        if let Some(&known) = self.ends.get(&state) {
            return known;
        }
        let may_end = self.of(state).iter().any(|&ReadingThread { context, lexeme }| {
            let Self { lexemes, contexts, .. } = self;
            lexeme == WILD
                || lexemes.last_ends(lexeme).into_iter().any(|end| {
                    contexts.take(lexemes, context, end).into_iter().flatten().any(|last| contexts.may_end(last))
                })
        });
        self.ends.insert(state, may_end);
        may_end
    }

    /// The kinds that `context` allows among `kinds`, each with the parser's state after it.
    pub fn sets_after(&mut self, context: u32, kinds: KindSet) -> Vec<(Kind, EarleySet)> {
        let (here, facts) = (self.contexts.contexts[context], self.contexts.facts(context));
        let ends_line =
            self.profile.syntax.layout.is_some() && here.column.is_none() && self.contexts.is_outside(here.state);
        let automaton = self.contexts.machine().automaton;
        let after = |kind: Kind| match facts.ready {
            Some(ready) if !self.profile.is_blank(kind) || (ends_line && kind < self.profile.skipped) => {
                (kind, automaton.step(ready.set, kind.into()))
            }
            _ => (kind, here.state.set),
        };
        self.lexemes.sets.common(kinds, facts.allowed).map(after).collect()
    }
}
