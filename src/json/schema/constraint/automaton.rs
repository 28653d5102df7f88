//! The automaton itself: numbered states, and tables of the steps that have been taken.

use super::claims::{ARRAY, NUMBER, OBJECT};
use super::levels::{Levels, TOP};
use super::meaning::Meanings;
use super::reader::{SchemaDialect, SchemaReader};
use super::situation::{CommentStage, FORGOTTEN, JsonPhase, JsonSituation, StringRole, StringScan};
use super::sizes::Sizes;
use super::spelling::HalfCharacter;
use crate::base::budget::Budget;
use crate::json::schema::Schema;
use crate::limits;
use rustc_hash::{FxHashMap, FxHashSet};

/// What the table holds for a step that has not been taken, and for one that is refused.
const UNTRIED: u32 = u32::MAX;
const REFUSED: u32 = u32::MAX - 1;
const ROW: usize = 256;
/// A state gets a row of the table after so many steps from it. Most are left only once.
const STEPS_BEFORE_ROW: u8 = 3;
/// The survey of a schema for what it leaves to the validator looks at this many claims.
const MOST_SURVEYED_CLAIMS: usize = 50_000;

/// A state of one [`SchemaAutomaton`]. States are numbered from 0 as they are reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SchemaState(pub u32);

/// The texts that conform to a schema, as a deterministic automaton over bytes that is built as it runs.
///
/// It takes every beginning of a conforming text, but for those with a doubled key and those that conform only because
/// a double rounds one of their numbers. Every state can be closed, and every text that may end conforms, as far as no
/// keyword is [`unenforced`](Self::unenforced).
pub(crate) struct SchemaAutomaton {
    pub(super) reader: SchemaReader,
    situations: Vec<JsonSituation>,
    states: FxHashMap<JsonSituation, SchemaState>,
    /// Where each state's row starts in `table`. The first row is shared by those without one, and is never written.
    rows: Vec<u32>,
    table: Vec<u32>,
    steps_taken: Vec<u8>,
}

impl SchemaAutomaton {
    pub fn new(schema: Schema, dialect: SchemaDialect) -> Self {
        Self {
            reader: SchemaReader::new(Levels::new(Sizes::new(Meanings::new(schema))), dialect),
            situations: Vec::new(),
            states: FxHashMap::default(),
            rows: Vec::new(),
            table: vec![UNTRIED; ROW],
            steps_taken: Vec::new(),
        }
    }

    pub fn schema(&self) -> &Schema {
        &self.reader.levels.sizes.meanings.source.schema
    }

    /// Whether its texts are one document each, without comments.
    pub fn is_strict(&self) -> bool {
        self.reader.dialect == SchemaDialect::Strict
    }

    /// About how many bytes it holds.
    pub fn size(&self) -> usize {
        let per_state = 3 * size_of::<JsonSituation>() + size_of::<u64>();
        self.reader.bytes() + self.situations.len() * per_state + size_of_val(&self.table[..])
    }

    /// Whether it has passed [`limits::SCHEMA_AUTOMATON_BYTES`]. It still works, but its table and its lists of forms
    /// grow no more. Its owner should then take a [`fresh`](Self::fresh) one and read the text again.
    pub fn is_full(&self) -> bool {
        self.size() > limits::SCHEMA_AUTOMATON_BYTES
    }

    /// An automaton for the same texts, which has no states yet.
    pub fn fresh(&self) -> Self {
        Self::new(self.schema().clone(), self.reader.dialect)
    }

    pub(super) fn situation(&self, state: SchemaState) -> JsonSituation {
        self.situations[state.0 as usize]
    }

    pub(super) fn state_of(&mut self, situation: JsonSituation) -> SchemaState {
        *self.states.entry(situation).or_insert_with(|| {
            self.situations.push(situation);
            self.rows.push(0);
            self.steps_taken.push(0);
            SchemaState(self.situations.len() as u32 - 1)
        })
    }

    /// The state before any text. `None` if no text conforms.
    pub fn start(&mut self) -> Option<SchemaState> {
        let sizes = &mut self.reader.levels.sizes;
        let is_possible = self.reader.dialect != SchemaDialect::Strict || sizes.has_value(sizes.meanings.root);
        is_possible.then(|| self.state_of(JsonSituation::START))
    }

    #[inline]
    pub fn advance(&mut self, state: SchemaState, byte: u8) -> Option<SchemaState> {
        match self.table[self.rows[state.0 as usize] as usize + usize::from(byte)] {
            REFUSED => None,
            UNTRIED => self.take_step(state, byte),
            next => Some(SchemaState(next)),
        }
    }

    #[cold]
    fn take_step(&mut self, state: SchemaState, byte: u8) -> Option<SchemaState> {
        let (index, here) = (state.0 as usize, self.situation(state));
        let next = self.reader.step(here, byte).map(|next| if next == here { state } else { self.state_of(next) });
        if self.rows[index] == 0 {
            self.steps_taken[index] = self.steps_taken[index].saturating_add(1);
            if self.steps_taken[index] < STEPS_BEFORE_ROW || self.is_full() {
                return next;
            }
            self.rows[index] = self.table.len() as u32;
            self.table.resize(self.table.len() + ROW, UNTRIED);
        }
        self.table[self.rows[index] as usize + usize::from(byte)] = next.map_or(REFUSED, |next| next.0);
        next
    }

    /// The state after all of `bytes`.
    pub fn run(&mut self, state: SchemaState, bytes: &[u8]) -> Option<SchemaState> {
        bytes.iter().try_fold(state, |state, &byte| self.advance(state, byte))
    }

    /// Whether the text may end here, for all that the automaton knows. The validator has the last word.
    pub fn may_end(&mut self, state: SchemaState) -> bool {
        self.reader.may_end(self.situation(state))
    }

    pub fn is_in_comment(&self, state: SchemaState) -> bool {
        self.situation(state).comment != CommentStage::Outside
    }

    /// A number of characters such that every run of up to so many plain ones is allowed, as is any beginning of its
    /// bytes. Plain is all but `"`, `\` and U+0000 to U+001F. It is `u32::MAX` in a free string, and 0 outside strings.
    pub fn plain_run(&mut self, state: SchemaState) -> u32 {
        match self.situation(state) {
            JsonSituation { phase: JsonPhase::String(scan), half: HalfCharacter::None, .. } if scan.high == 0 => {
                let allowed = self.reader.scans[scan.sets][0];
                self.reader.texts().plain_run(allowed)
            }
            _ => 0,
        }
    }

    /// For a state within a key or a string, one that allows the same texts of up to `reach` bytes *that hold no `"`*.
    /// It depends neither on the place of the string nor on far bounds of its length, so it recurs far more often.
    /// It is only for walking: it cannot be closed.
    pub fn inside_string(&mut self, state: SchemaState, reach: u32) -> Option<SchemaState> {
        let here = self.situation(state);
        let JsonPhase::String(scan) = here.phase else { return None };
        let allowed = self.reader.scans[scan.sets][0];
        // Half a surrogate pair may yet count as a character.
        let allowed = self.reader.texts().without_far_bounds(allowed, reach.saturating_add(1));
        let sets = self.reader.scans.add(vec![allowed], 0);
        let scan = StringScan { role: StringRole::Detached, sets, typed: FORGOTTEN, ..scan };
        Some(self.state_of(JsonSituation { forgets: true, ..here.at(TOP, JsonPhase::String(scan)) }))
    }

    /// A state to walk a vocabulary from. Where `state` would remember each new key, and each string of a unique array,
    /// this one does not, so the walk makes few states. It allows the same texts, but that it lets one pass which ends
    /// such a string and then spells the same one again.
    pub fn forgetful(&mut self, state: SchemaState) -> SchemaState {
        let mut here = JsonSituation { forgets: true, ..self.situation(state) };
        if let JsonPhase::String(scan) = &mut here.phase
            && self.reader.may_forget(*scan)
        {
            scan.typed = FORGOTTEN;
        }
        self.state_of(here)
    }

    /// A short text after which the text may end. `None` if it would pass [`limits::CLOSING_BYTES`], or if an
    /// unenforced keyword has led into a dead end.
    pub fn closing(&mut self, mut state: SchemaState) -> Option<Vec<u8>> {
        let mut closing = Vec::new();
        while !self.may_end(state) {
            let bytes = self.closing_move(state)?;
            state = self.run(state, &bytes).filter(|_| closing.len() + bytes.len() <= limits::CLOSING_BYTES)?;
            closing.extend(bytes);
        }
        Some(closing)
    }

    /// The first few bytes of that, from a state that may not end.
    pub fn closing_move(&mut self, state: SchemaState) -> Option<Vec<u8>> {
        self.reader.closing_move(self.situation(state))
    }

    /// Whether the validator accepts `text`, which the automaton has read to a state that may end.
    pub fn conforms(&self, text: &[u8], budget: &Budget) -> bool {
        std::str::from_utf8(text).is_ok_and(|text| self.schema().accepts(text, budget).unwrap_or(false))
    }

    /// The keywords that allow too much in some place of the schema, in alphabetical order. This reads all of the
    /// schema, which nothing else does. A very long number or unique array adds a keyword once a text has one.
    pub fn unenforced(&mut self) -> Vec<&'static str> {
        let sizes = &mut self.reader.levels.sizes;
        let (mut pending, mut seen) = (vec![sizes.meanings.root], FxHashSet::default());
        while let Some(claim) = pending.pop() {
            if !seen.insert(claim) {
                continue;
            }
            if seen.len() > MOST_SURVEYED_CLAIMS {
                sizes.meanings.unjudged.insert("$ref");
                break;
            }
            sizes.has_value(claim);
            sizes.meanings.strings(claim);
            for form in [NUMBER, ARRAY, OBJECT].map(|kind| sizes.meanings.forms_of(claim, kind)).concat() {
                let form = sizes.meanings.forms.share(form);
                let partly = sizes.partly_enforced(&form);
                sizes.meanings.unjudged.extend(partly);
                pending.extend(form.inner_claims(&mut sizes.meanings.claims));
            }
        }
        let has_given_up = sizes.meanings.claims.texts.has_given_up;
        sizes.meanings.unjudged.extend(has_given_up.then_some("pattern"));
        sizes.meanings.unjudged.iter().copied().collect()
    }
}
