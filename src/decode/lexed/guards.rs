//! A guard watches the text after a token for a better match, which would show that the token did not end there.

use crate::grammar::lexis::LexNetwork;
use crate::syntax::lex::{LexState, LexTable};
use rustc_hash::FxHashMap;
use std::cmp::{Ordering, Reverse};
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct MatchGuard {
    /// The lexer's state, as if the token went on.
    pub lex: LexState,
    /// That of the token.
    priority: i32,
    /// While the lexer may yet report a match that ends no later than the token.
    recent: Option<RecentMatch>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct RecentMatch {
    outcome: u32,
    /// The bytes since its end.
    age: u32,
    /// Whether its own look-ahead has been met.
    is_certain: bool,
}

/// The lexer's table, with what guards need of it.
pub(super) struct GuardedTable {
    pub table: LexTable,
    network: Arc<LexNetwork>,
    /// For a state, the most bytes for which one of its matches has been waiting.
    waits: FxHashMap<LexState, Option<u32>>,
}

impl GuardedTable {
    pub fn new(network: &Arc<LexNetwork>) -> Self {
        Self { table: LexTable::new(Arc::clone(network)), network: Arc::clone(network), waits: FxHashMap::default() }
    }

    /// The guard of a token that ends with `outcome` in the state `lex`.
    pub fn guard(&self, lex: LexState, outcome: u32, is_certain: bool) -> MatchGuard {
        let recent = Some(RecentMatch { outcome, age: 0, is_certain });
        MatchGuard { lex, priority: self.network.outcome(outcome).priority, recent }
    }

    /// `guard` with what the matches in its state show, unless one of them is better than its token.
    fn weighed(&self, mut guard: MatchGuard) -> Option<MatchGuard> {
        let accepts = self.table.accepted(guard.lex);
        let own = guard.recent.and_then(|recent| {
            accepts.iter().find(|accept| accept.outcome == recent.outcome && accept.delay == recent.age)
        });
        for accept in accepts.iter().filter(|&accept| Some(accept) != own) {
            let by_priority = self.network.outcome(accept.outcome).priority.cmp(&guard.priority);
            let otherwise = guard.recent.map_or(Ordering::Greater, |recent| {
                let token = (Reverse(recent.age), own.is_some_and(|own| own.took_end), Reverse(recent.outcome));
                (Reverse(accept.delay), accept.took_end, Reverse(accept.outcome)).cmp(&token)
            });
            if by_priority.then(otherwise) == Ordering::Greater {
                return None;
            }
        }
        if let Some(recent) = &mut guard.recent {
            recent.is_certain |= own.is_some();
        }
        Some(guard)
    }

    /// Adds `guard` after `byte` to `into`, unless it has nothing left to watch for. `None` if its token is refuted.
    pub fn watch(&mut self, guard: MatchGuard, byte: u8, into: &mut Vec<MatchGuard>) -> Option<()> {
        let lex = self.table.advance(guard.lex, byte);
        let recent = guard.recent.map(|recent| RecentMatch { age: recent.age + 1, ..recent });
        let mut guard = self.weighed(MatchGuard { lex, recent, ..guard })?;
        if let Some(recent) = guard.recent.filter(|_| !lex.is_inside_character() || !lex.is_alive()) {
            let table = &self.table;
            let wait = *self.waits.entry(lex).or_insert_with(|| table.undecided(lex).map(|accept| accept.delay).max());
            if wait.is_none_or(|wait| wait < recent.age) {
                recent.is_certain.then_some(())?;
                guard.recent = None;
            }
        }
        into.extend(lex.is_alive().then_some(guard));
        Some(())
    }

    /// All of `guards` after `byte`, unless one refutes its token.
    pub fn watch_all(&mut self, guards: &[MatchGuard], byte: u8) -> Option<Vec<MatchGuard>> {
        let mut after = Vec::new();
        guards.iter().try_for_each(|&guard| self.watch(guard, byte, &mut after))?;
        Some(after)
    }

    /// Whether the token of `guard` stands if the text ends here.
    pub fn lets_end(&mut self, guard: MatchGuard) -> bool {
        let lex = self.table.finish(guard.lex);
        self.weighed(MatchGuard { lex, ..guard }).is_some_and(|last| last.recent.is_none_or(|recent| recent.is_certain))
    }
}
