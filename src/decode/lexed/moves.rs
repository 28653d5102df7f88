//! The next few bytes on a short way to the end: the rest of a lexeme, or else the next terminal of the cheapest ending.

use super::lexemes::{AT_START, WILD};
use super::spellings::LexemeRests;
use super::threads::{ReadingThread, ReadingThreads};
use crate::syntax::lex::{Kind, LexState};
use crate::syntax::recognise::{EarleySet, Endings, State};
use std::sync::Arc;

/// What may keep two tokens apart.
const SEPARATORS: [&str; 3] = ["", " ", "\n"];

#[derive(Default)]
pub(super) struct ClosingMoves {
    rests: LexemeRests,
    endings: Endings,
}

/// A way to go on: what it costs in all, and the rest of the lexeme of a thread as some kind.
type MoveOption = (u32, Arc<[u8]>, ReadingThread, Kind);

impl ClosingMoves {
    pub fn bytes(&self) -> usize {
        self.rests.bytes() + self.endings.bytes()
    }

    fn options(&mut self, threads: &mut ReadingThreads, state: u32) -> Vec<MoveOption> {
        let (profile, mut options) = (Arc::clone(&threads.profile), Vec::new());
        for &thread in threads.of(state).iter().filter(|thread| thread.lexeme != WILD) {
            for (kind, set) in threads.sets_after(thread.context, threads.lexemes.kinds(thread.lexeme)) {
                let rest = match thread.lexeme {
                    AT_START => Some(Arc::default()),
                    lexeme => self.rests.of(&mut threads.lexemes, lexeme, kind),
                };
                let ending = self.endings.of(&profile.cheapest, threads.contexts.machine().automaton, set);
                options
                    .extend(rest.zip(ending).map(|(rest, (cost, _))| (cost + rest.len() as u32, rest, thread, kind)));
            }
        }
        options.sort_by_key(|option| (option.0, option.1.len(), option.3));
        options
    }

    pub fn next(&mut self, threads: &mut ReadingThreads, state: u32) -> Option<Vec<u8>> {
        for (_, rest, thread, kind) in self.options(threads, state) {
            if !rest.is_empty() && threads.run(state, &rest).is_some() {
                return Some(rest.to_vec());
            }
            for possible in threads.lexemes.ends(thread.lexeme).iter() {
                if thread.lexeme != AT_START && !threads.lexemes.may_yield(possible.end, kind) {
                    continue;
                }
                let after = threads.contexts.take(&mut threads.lexemes, thread.context, possible.end);
                if let Some(bytes) =
                    after.into_iter().flatten().find_map(|next| self.next_token(threads, state, next, kind))
                {
                    return Some(bytes);
                }
            }
        }
        None
    }

    /// The text of `kind` in `context`.
    fn spelling(&mut self, threads: &mut ReadingThreads, context: u32, kind: Kind) -> Option<Arc<[u8]>> {
        let fresh = threads.lexemes.fresh(threads.contexts.facts(context).rules, LexState::BLANK, 0);
        self.rests.of(&mut threads.lexemes, fresh, kind)
    }

    /// What to write in `state`, whose lexeme may end as a part of `kind` and so lead to `context`.
    fn next_token(&mut self, threads: &mut ReadingThreads, state: u32, context: u32, kind: Kind) -> Option<Vec<u8>> {
        let (profile, here) = (Arc::clone(&threads.profile), threads.contexts.contexts[context]);
        if here.joined.is_some() {
            let rest = self.spelling(threads, context, kind)?;
            return (!rest.is_empty() && threads.run(state, &rest).is_some()).then(|| rest.to_vec());
        }
        let mut machine = threads.contexts.machine();
        let (_, ending) = self.endings.of(&profile.cheapest, machine.automaton, here.state.set)?;
        let Some(first) = ending.iter().position(|&kind| !profile.syntax.is_layout(kind)) else {
            let ends = |space: &&str| threads.run(state, space.as_bytes()).is_some_and(|last| threads.may_end(last));
            return SEPARATORS.into_iter().skip(1).find(ends).map(Vec::from);
        };
        let (layout, terminal) = (ending[..first].to_vec(), ending[first]);
        let ready = layout.iter().try_fold(here.state, |state, &kind| machine.shift(state, kind))?;
        let target = threads.contexts.plain(ready);
        let target = threads.contexts.number(&mut threads.lexemes, target);
        let text = self.spelling(threads, target, terminal)?;
        let new_line = line_break(threads, here.state, &layout);
        let is_read = |bytes: &Vec<u8>| {
            threads.run(state, bytes).is_some_and(|after| has_just_read(threads, after, ready.set, terminal))
        };
        SEPARATORS.into_iter().chain(new_line.as_deref()).map(|space| [space.as_bytes(), &text].concat()).find(is_read)
    }
}

/// A line break and the indentation that stand for the terminals of `layout` in `state`.
fn line_break(threads: &mut ReadingThreads, state: State, layout: &[Kind]) -> Option<String> {
    let syntax = &threads.profile.syntax;
    let own = syntax.layout.as_ref().filter(|_| threads.contexts.is_outside(state))?;
    let columns = threads.contexts.machine().nests.columns(state.nest);
    let column = *columns.iter().rev().nth(layout.iter().filter(|&&kind| kind == own.dedent).count())?;
    let column = if layout.contains(&own.indent) { syntax.tabs.deeper(column, 1) } else { column };
    Some(format!("\n{}", syntax.tabs.spell(column)))
}

/// Whether a thread of `state` may end a token of this `kind` that began in `set`.
fn has_just_read(threads: &ReadingThreads, state: u32, set: EarleySet, kind: Kind) -> bool {
    threads.of(state).iter().any(|thread| {
        threads.contexts.facts(thread.context).ready.is_some_and(|ready| ready.set == set)
            && threads.lexemes.ends(thread.lexeme).iter().any(|possible| threads.lexemes.may_yield(possible.end, kind))
    })
}
