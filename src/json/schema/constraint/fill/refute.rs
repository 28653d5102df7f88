//! Proofs that a fixed piece fits nowhere, whatever the gap before it holds.
//!
//! The piece is read in every place of the schema at once, with nothing required of what the gap may have supplied.

use super::super::claims::{ALWAYS, ARRAY, ClaimId, OBJECT, TypeBits};
use super::super::forms::{ArrayForm, ObjectForm, ValueForm};
use super::super::levels::{LevelId, Levels, OpenLevel, Strand, TOP};
use super::super::meaning::FormId;
use super::super::situation::{JsonPhase, JsonSituation};
use super::super::sizes::NO_KEYS;
use super::super::texts::{ANY_TEXT, TextSet};
use super::super::{SchemaAutomaton, SchemaDialect};
use super::pieces::{PieceReading, PieceStart};
use crate::base::budget::{Budget, Stop};
use crate::json::schema::NESTING;
use rustc_hash::FxHashSet;

/// A schema with more places than this is taken to have room for anything in the middle of a text.
const MOST_PLACES: usize = 5_000;
/// The end of a string is compared for this many characters.
const COMPARED_CHARACTERS: usize = 32;
/// So many characters at the start of a piece may be the rest of an escape: `ud83d`.
const ESCAPE_REST: usize = 5;

impl Levels {
    /// The forms that `form` may have come to after any number of members or items, with nothing left to supply.
    fn relaxed(&mut self, form: FormId) -> Vec<FormId> {
        let meanings = &mut self.sizes.meanings;
        let forms = match &meanings.forms[form] {
            ValueForm::Object(object) => {
                vec![ValueForm::Object(ObjectForm {
                    required: Vec::new(),
                    wanted: Vec::new(),
                    min: 0,
                    ..object.clone()
                })]
            }
            ValueForm::Array(array) => {
                let from = |index: usize| ArrayForm {
                    first: array.first[index..].into(),
                    wanted: Vec::new(),
                    min: 0,
                    ..*array
                };
                (0..=array.first.len()).map(from).map(ValueForm::Array).collect()
            }
            ValueForm::Number(_) => Vec::new(),
        };
        forms.into_iter().map(|form| meanings.number_form(form)).collect()
    }

    /// Anywhere between the entries of a bracket of `kind`, which is the value that `outer` awaits.
    fn open_relaxed(&mut self, outer: LevelId, kind: TypeBits) -> Option<LevelId> {
        let mut strands = Vec::new();
        for owner in self.pool[outer].inners() {
            for &form in self.sizes.meanings.forms_of(owner, kind).iter() {
                strands.extend(self.relaxed(form).into_iter().map(|form| Strand { owner, form, inner: ALWAYS }));
            }
        }
        self.add(OpenLevel { outer, kind, strands, seen: NO_KEYS })
    }

    /// `level` as it awaits any item, or the value of any of `keys`.
    fn await_any(&mut self, id: LevelId, keys: TextSet) -> Option<LevelId> {
        let level = self.pool.share(id);
        if level.kind != OBJECT {
            return if id == TOP { Some(TOP) } else { self.await_item(id) };
        }
        let mut strands = Vec::new();
        for strand in &level.strands {
            let ValueForm::Object(object) = &*self.sizes.meanings.forms.share(strand.form) else { continue };
            let classes = self.sizes.key_classes(object);
            let claims = &mut self.sizes.meanings.claims;
            let mut names = object.names();
            let named = claims.texts.listing(names.iter().copied());
            let unnamed = claims.texts.without(keys, named);
            names.retain(|&key| claims.texts.holds(keys, &claims.texts.words.share(key)));
            let mut inners: Vec<_> = names.into_iter().map(|key| object.named_member(key, claims)).collect();
            for &(class, inner) in classes.iter() {
                let fitting = claims.texts.meet(&[class, unnamed]);
                inners.extend(claims.texts.has_any(fitting).then_some(inner));
            }
            strands.extend(inners.into_iter().map(|inner| Strand { inner, ..*strand }));
        }
        self.add(OpenLevel { strands, ..*level })
    }

    fn awaiting_one_of(&mut self, inners: impl IntoIterator<Item = ClaimId>) -> Option<LevelId> {
        let strands = inners.into_iter().map(|inner| Strand { owner: ALWAYS, form: 0, inner }).collect();
        self.add(OpenLevel { outer: TOP, kind: 0, strands, seen: NO_KEYS })
    }

    /// A level that awaits a value of any place in the schema.
    fn anywhere(&mut self, budget: &Budget) -> Result<Option<LevelId>, Stop> {
        let mut fresh = vec![self.sizes.meanings.root];
        let mut all = FxHashSet::from_iter(fresh.clone());
        while let Some(level) = self.awaiting_one_of(std::mem::take(&mut fresh)) {
            budget.check()?;
            if all.len() > MOST_PLACES {
                return Ok(self.awaiting_one_of([ALWAYS]));
            }
            for kind in [ARRAY, OBJECT] {
                let inner = self.open_relaxed(level, kind).and_then(|inner| self.await_any(inner, ANY_TEXT));
                fresh.extend(
                    inner.iter().flat_map(|&inner| self.pool[inner].inners()).filter(|&claim| all.insert(claim)),
                );
            }
        }
        Ok(self.awaiting_one_of(all))
    }

    /// The strings that end as one does whose last bytes are `head`, with its quote.
    fn strings_before(&mut self, head: &str) -> TextSet {
        let head = &head[..head.len() - 1];
        // What follows a backslash, here or in the gap, may not stand for itself.
        let sure = head.rsplit('\\').next().unwrap_or(head);
        let is_in_escape = |c: &char| c.is_ascii_hexdigit() || "\"/nrtu".contains(*c);
        let sure = &sure[sure.chars().take(ESCAPE_REST).take_while(is_in_escape).count()..];
        let start = sure.char_indices().rev().take(COMPARED_CHARACTERS).last().map_or(0, |(at, _)| at);
        self.sizes.meanings.claims.texts.ending_with(&sure[start..])
    }

    /// Where the reading may stand in the relaxed `level`, once the token in which the piece starts is over.
    fn places(&mut self, level: LevelId, start: PieceStart, head: &str) -> Vec<(LevelId, JsonPhase)> {
        let is_object = self.pool[level].kind == OBJECT;
        let awaiting = self.await_any(level, ANY_TEXT);
        let places = match start {
            PieceStart::InWord => vec![(Some(level), JsonPhase::Done)],
            PieceStart::InString => {
                let strings = self.strings_before(head);
                let mut satisfied = awaiting.map_or_else(Vec::new, |awaiting| self.pool[awaiting].inners());
                satisfied.retain(|&inner| {
                    let own = self.sizes.meanings.strings(inner);
                    let texts = &mut self.sizes.meanings.claims.texts;
                    let both = texts.meet(&[own, strings]);
                    texts.has_any(both)
                });
                let after_value = awaiting.and_then(|awaiting| self.finish(awaiting, &satisfied, None));
                let after_key = is_object.then(|| self.await_any(level, strings)).flatten();
                vec![(after_value, JsonPhase::Done), (after_key, JsonPhase::Colon)]
            }
            PieceStart::BetweenTokens | PieceStart::InComment => vec![
                (Some(level), JsonPhase::Done),
                (Some(level).filter(|&level| level != TOP), JsonPhase::Entry { may_close: true }),
                (awaiting.filter(|_| is_object), JsonPhase::Colon),
                (awaiting, JsonPhase::Value),
            ],
        };
        places.into_iter().filter_map(|(level, phase)| Some((level?, phase))).collect()
    }
}

/// A fixed piece that follows a gap.
pub(super) struct LaterPiece<'a> {
    pub text: &'a str,
    pub readings: Vec<PieceReading>,
    pub is_last: bool,
}

impl LaterPiece<'_> {
    /// Whether the piece can stand after some text. `outermost` is the kind of a bracket that is known to begin that.
    pub fn may_fit(
        &self,
        automaton: &mut SchemaAutomaton,
        outermost: Option<TypeBits>,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let outermost = outermost.filter(|_| automaton.reader.dialect != SchemaDialect::Lines);
        for reading in &self.readings {
            let Some(rest) = reading.rest.filter(|_| reading.closed.len() <= NESTING) else { return Ok(true) };
            let mut stacks = Vec::new();
            if outermost.is_none_or(|kind| reading.closed.first().is_none_or(|&first| first == kind)) {
                stacks.push((Some(TOP), reading.closed.clone()));
            }
            if !reading.ends_document {
                let anywhere = automaton.reader.levels.anywhere(budget)?;
                stacks.extend([ARRAY, OBJECT].map(|kind| (anywhere, [&[kind], &reading.closed[..]].concat())));
            }
            for (base, kinds) in stacks {
                budget.check()?;
                let levels = &mut automaton.reader.levels;
                let mut level = base;
                for (depth, &kind) in kinds.iter().enumerate() {
                    let outer =
                        if depth == 0 { level } else { level.and_then(|level| levels.await_any(level, ANY_TEXT)) };
                    level = outer.and_then(|outer| levels.open_relaxed(outer, kind));
                }
                let places =
                    level.map_or_else(Vec::new, |level| levels.places(level, reading.start, &self.text[..rest]));
                for (level, phase) in places {
                    let start = automaton.state_of(JsonSituation::START.at(level, phase));
                    let end = automaton.run(start, &self.text.as_bytes()[rest..]);
                    if end.is_some_and(|end| !self.is_last || automaton.may_end(end)) {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }
}
