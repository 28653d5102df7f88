//! What the solver keeps of a language from question to question. It changes speed, never answers.

use super::effects::Effects;
use super::facts::LanguageFacts;
use crate::syntax::Syntax;
use crate::syntax::lex::Crossings;
use crate::syntax::recognise::MachineCache;
use std::sync::{Mutex, OnceLock};

/// Tables with more effects than this are not kept for the next question.
const MOST_KEPT_EFFECTS: usize = 400_000;

#[derive(Default)]
pub(crate) struct GapWorkshop {
    facts: OnceLock<LanguageFacts>,
    idle: Mutex<Vec<GapTables>>,
}

pub(super) struct GapTables {
    pub machine: MachineCache,
    pub crossings: Crossings,
    pub effects: Effects,
}

impl GapTables {
    /// Lets the recogniser start afresh if it has grown too large. None of its states may be held.
    pub fn renew(&mut self, syntax: &Syntax) {
        if self.machine.is_overgrown() {
            self.machine = MachineCache::new(syntax);
        }
    }
}

impl GapWorkshop {
    /// Lends the tables to `work`. `syntax` is the same at every call.
    pub(super) fn with_tables<T>(&self, syntax: &Syntax, work: impl FnOnce(&LanguageFacts, &mut GapTables) -> T) -> T {
        let mut tables = self.idle.lock().ok().and_then(|mut idle| idle.pop()).unwrap_or_else(|| GapTables {
            machine: MachineCache::new(syntax),
            crossings: Crossings::new(&syntax.lexer.scanner),
            effects: Effects::default(),
        });
        let result = work(self.facts.get_or_init(|| LanguageFacts::new(syntax, &mut tables.crossings)), &mut tables);
        tables.renew(syntax);
        if !tables.crossings.table.is_overgrown()
            && tables.effects.size() < MOST_KEPT_EFFECTS
            && let Ok(mut idle) = self.idle.lock()
        {
            idle.push(tables);
        }
        result
    }
}
