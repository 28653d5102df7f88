//! Test data: a random walk through each gap, which the search then joins to the rest of the text.

use super::super::claims::{ALL_TYPES, ALWAYS, ARRAY, ClaimId, LITERALS, NUMBER, OBJECT, STRING, TypeBits};
use super::super::forms::ValueForm;
use super::super::levels::{LevelId, TOP};
use super::super::situation::JsonPhase;
use super::super::texts::{ANY_TEXT, NO_TEXT, TextSet};
use super::super::{SchemaAutomaton, SchemaState};
use super::choices::{Chooser, escaped};
use super::paths::FillPaths;
use super::random::{random_number, random_string, typical_pattern};
use super::search::{FillEffort, FillPlace, JsonFillSearch};
use super::solver::{EFFORTS, FillQuestion, GapSolver, SchemaFillings, fills_of};
use super::template::JsonFiller;
use crate::base::budget::Stop;
use crate::base::porous::Fill;
use crate::json::schema::lexemes::{in_quotes, lexemes};
use crate::{Result, limits};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use std::ops::Range;

/// Sampling ends after this many draws in a row that gave no new valid text.
const MOST_IDLE_DRAWS: usize = 200;
/// The random tries for one token, and for one gap, before the shortest text is taken.
const TRIES: usize = 6;
/// Past this many tokens, or this many levels below its start, a walk writes only what is required.
const MOST_FREE_TOKENS: usize = 300;
const MOST_FREE_DEPTH: usize = 5;
/// The most items of an array, or unnamed members of an object, beyond those that are required.
const MOST_EXTRA_ENTRIES: usize = 4;
/// How often a default or an example is taken, and how often an object that names keys gets another.
const SUGGESTION_SHARE: f64 = 0.3;
const UNNAMED_SHARE: f64 = 0.2;
/// The search that joins a walk to the text.
const JOINING: FillEffort = FillEffort { margin: 0, ..EFFORTS[0] };

/// A random walk through the tokens of a gap.
struct RandomWalk<'w, 'a> {
    chooser: &'w mut Chooser<'a>,
    rng: &'w mut Pcg64,
    start_depth: usize,
    tokens: usize,
    /// For each depth, the entries that are still to be written beyond those that are required.
    extra: Vec<Option<usize>>,
}

impl RandomWalk<'_, '_> {
    fn is_free(&self, depth: usize) -> bool {
        self.tokens < MOST_FREE_TOKENS && depth <= self.start_depth + MOST_FREE_DEPTH
    }

    /// The next token, or the rest of one, and the state after it.
    fn step(&mut self, state: SchemaState) -> Option<(String, SchemaState)> {
        let (here, depth) = (self.chooser.automaton.situation(state), self.chooser.depth(state));
        self.extra.resize(depth + 1, None);
        self.tokens += 1;
        for _ in 0..TRIES {
            let text = match here.phase {
                JsonPhase::String(scan) => {
                    let allowed = self.chooser.automaton.reader.scans[scan.sets][0];
                    self.string(allowed, None).map(|rest| escaped(&rest) + "\"")
                }
                _ if !here.is_between_tokens() => break,
                JsonPhase::Done if here.level == TOP => return None,
                JsonPhase::Done => self.wants_entry(here.level, depth).then(|| ",".into()),
                JsonPhase::Entry { may_close: true } if !self.wants_entry(here.level, depth) => None,
                _ => match self.chooser.awaiting(state) {
                    Some(level) => self.value(level, depth),
                    None if here.phase == JsonPhase::Colon => break,
                    None => self.key(here.level, depth),
                },
            };
            let next = text.and_then(|text| self.chooser.after(state, &text).map(|next| (text, next)));
            if let Some((text, next)) = next {
                if matches!(here.phase, JsonPhase::Entry { .. }) && self.chooser.awaiting(state).is_some() {
                    self.extra[depth] = self.extra[depth].map(|extra| extra.saturating_sub(1));
                }
                return Some((text, next));
            }
        }
        let choices = self.chooser.choices(state);
        let shortest = self.chooser.automaton.reader.closing_move(here).and_then(|bytes| String::from_utf8(bytes).ok());
        let choice = choices.iter().find(|choice| shortest.as_ref().is_some_and(|text| choice.text.starts_with(text)));
        let text = choice.or(choices.first())?.text.clone();
        self.chooser.after(state, &text).map(|next| (text, next))
    }

    /// Whether the array or object of `level` is to get another entry.
    fn wants_entry(&mut self, level: LevelId, depth: usize) -> bool {
        let is_free = self.is_free(depth);
        let reader = &mut self.chooser.automaton.reader;
        if self.extra[depth].is_none() {
            let named = (reader.levels.pool[level].kind == OBJECT).then(|| reader.levels.key_sets(level)[1]);
            let named =
                named.and_then(|named| reader.texts().all_of(named, MOST_FREE_TOKENS)).map_or(0, |all| all.len());
            let below = depth - self.start_depth.min(depth);
            let most = if named > 0 { named } else { MOST_EXTRA_ENTRIES };
            self.extra[depth] = Some(self.rng.random_range(0..=most.div_ceil(below.div_ceil(2).max(1))));
        }
        let (is_needed, has_room) = (reader.levels.close(level).is_none(), reader.has_room(level));
        is_needed || (is_free && self.extra[depth] > Some(0) && has_room && !self.has_all_named(level))
    }

    /// Whether some form of the object of `level` has had all keys that it names, and says nothing of others.
    fn has_all_named(&mut self, level: LevelId) -> bool {
        let levels = &mut self.chooser.automaton.reader.levels;
        let level = levels.pool.share(level);
        level.strands.iter().any(|strand| {
            let ValueForm::Object(object) = &*levels.sizes.meanings.forms.share(strand.form) else { return false };
            let (named, allowed) = levels.sizes.keys(strand.form, object, level.seen);
            let texts = &mut levels.sizes.meanings.claims.texts;
            let unseen = texts.without(named, level.seen.listing);
            let left = texts.meet(&[unseen, allowed]);
            named != NO_TEXT && object.every.is_empty() && !texts.has_any(left)
        })
    }

    fn key(&mut self, id: LevelId, depth: usize) -> Option<String> {
        let is_free = self.is_free(depth);
        let levels = &mut self.chooser.automaton.reader.levels;
        let (level, allowed, tails) = (levels.pool.share(id), levels.key_sets(id)[0], levels.tails(id));
        let strand = if is_free { level.strands.choose(self.rng)? } else { tails.iter().zip(&level.strands).min()?.1 };
        let ValueForm::Object(object) = &*levels.sizes.meanings.forms.share(strand.form) else { return None };
        let (needed, classes) = (levels.sizes.plan(object, level.seen)?, levels.sizes.key_classes(object));
        let texts = &mut levels.sizes.meanings.claims.texts;
        let mut names = object.names();
        let needed = needed.iter().map(|member| member.key).filter(|key| names.contains(key) || !is_free);
        if let Some(key) = needed.min_by_key(|&key| &texts.words[key]) {
            return Some(in_quotes(&texts.words[key]));
        }
        self.extra[depth] = self.extra[depth].map(|extra| extra.saturating_sub(1));
        let listing = texts.listing(names.iter().copied());
        names.retain(|&key| texts.holds(allowed, &texts.words.share(key)));
        // Keys are made up where the schema says something of such keys, or names none.
        let described: Vec<_> = classes.iter().filter(|class| class.1 != ALWAYS).map(|class| class.0).collect();
        let (described, unnamed) = (texts.union(&described), texts.without(allowed, listing));
        let described = Some(texts.meet(&[described, unnamed])).filter(|&set| texts.has_any(set));
        match names.choose(self.rng) {
            Some(&key) if described.is_none() || !self.rng.random_bool(UNNAMED_SHARE) => {
                Some(in_quotes(&texts.words[key]))
            }
            _ => self.string(described.unwrap_or(unnamed), Some("key")).map(|key| in_quotes(&key)),
        }
    }

    /// A string of `set`, and if it can be one of `format`, or else some words.
    fn string(&mut self, set: TextSet, format: Option<&str>) -> Option<String> {
        let texts = self.chooser.automaton.reader.texts();
        if let Some(all) = texts.all_of(set, MOST_FREE_TOKENS) {
            return all.choose(self.rng).cloned();
        }
        let typical = texts.pattern(&typical_pattern(format))?;
        let fitting = texts.meet(&[set, typical]);
        // A pattern knows best what its strings are like.
        let is_typical =
            (format.is_some_and(|format| format != "key") || texts.plain_run(set) > 0) && texts.has_any(fitting);
        random_string(texts, if is_typical { fitting } else { set }, self.rng)
    }

    /// The types of `claim`. If it allows all, those of which it says something.
    fn likely_types(&mut self, claim: ClaimId, is_free: bool) -> Vec<TypeBits> {
        let meanings = &mut self.chooser.automaton.reader.levels.sizes.meanings;
        let types = meanings.types(claim);
        let mut is_described = |kind| match kind {
            STRING => meanings.strings(claim) != ANY_TEXT,
            NUMBER | ARRAY | OBJECT => *meanings.forms_of(claim, kind) != [meanings.number_form(ValueForm::any(kind))],
            _ => false,
        };
        // The two truth values are one type, so the others count twice.
        let all = LITERALS.iter().map(|literal| literal.0).chain([NUMBER, STRING, ARRAY, OBJECT].repeat(2));
        let all: Vec<_> = all.filter(|&kind| types & kind != 0 && (is_free || kind & (ARRAY | OBJECT) == 0)).collect();
        let described: Vec<_> = all.iter().copied().filter(|&kind| types == ALL_TYPES && is_described(kind)).collect();
        if described.is_empty() { all } else { described }
    }

    fn value(&mut self, level: LevelId, depth: usize) -> Option<String> {
        let inner = *self.chooser.automaton.reader.levels.pool[level].inners().choose(self.rng)?;
        // Where anything may stand, a little nesting is enough.
        let is_free = self.is_free(if inner == ALWAYS { depth + MOST_FREE_DEPTH - 1 } else { depth });
        let kind = *self.likely_types(inner, is_free).choose(self.rng)?;
        let meanings = &mut self.chooser.automaton.reader.levels.sizes.meanings;
        if let Some(value) =
            meanings.suggested(inner).choose(self.rng).filter(|_| self.rng.random_bool(SUGGESTION_SHARE))
        {
            return Some(value.to_string());
        }
        match kind {
            ARRAY => Some("[".into()),
            OBJECT => Some("{".into()),
            STRING => {
                let (set, hints) = (meanings.strings(inner), meanings.hints(inner));
                let formats: Vec<_> =
                    hints.iter().filter_map(|&hint| meanings.source.hints[hint].format.clone()).collect();
                let format = formats.choose(self.rng);
                (set != NO_TEXT).then(|| self.string(set, format.map(String::as_str)))?.map(|text| in_quotes(&text))
            }
            NUMBER => match meanings.forms_of(inner, NUMBER).choose(self.rng).map(|&form| &meanings.forms[form])? {
                ValueForm::Number(rule) => random_number(rule, self.rng),
                _ => None,
            },
            _ => LITERALS.iter().find(|literal| literal.0 == kind).map(|literal| literal.1.into()),
        }
    }
}

impl GapSolver<'_> {
    /// The cheapest fills from `place` on, if a search finds any.
    fn join(&mut self, place: FillPlace, effort: FillEffort) -> Result<Option<Vec<Fill>>, Stop> {
        let FillQuestion { max_length, budget, .. } = self.question;
        let mut search = JsonFillSearch::new(&mut self.chooser, &self.gaps, max_length, effort, budget);
        let goal = search.run(place)?;
        let path = goal.and_then(|goal| FillPaths::new(&search.steps, search.nodes.len(), goal).next());
        Ok(path.map(|path| fills_of(&path, self.gaps.len())))
    }

    /// A random text for `gap`, which begins in `state`: all of it if the piece can follow, and else a beginning.
    fn walk(&mut self, gap: usize, start: SchemaState, rng: &mut Pcg64) -> Option<(String, FillPlace)> {
        let (filler, piece) = (self.gaps[gap].filler, &self.gaps[gap].piece);
        let (start_depth, awaits_value) = (self.chooser.depth(start), self.chooser.awaiting(start).is_some());
        let is_in_string = matches!(self.chooser.automaton.situation(start).phase, JsonPhase::String(_));
        let mut walk = RandomWalk { chooser: &mut self.chooser, rng, start_depth, tokens: 0, extra: Vec::new() };
        let (mut text, mut place) = (String::new(), FillPlace::entering(gap, start));
        let (mut first, mut fitting) = (None, None);
        while let Some((token, state)) = walk.step(place.state).filter(|_| text.len() < limits::CLOSING_BYTES) {
            place = FillPlace { state, tokens: place.tokens + lexemes(&token).count(), ..place };
            let is_too_long = self.question.max_length.is_some_and(|most| place.tokens > most);
            if is_too_long || (text.is_empty() && !filler.may_begin(&token, awaits_value)) {
                break;
            }
            // The piece may have the end of the string.
            if let Some(content) =
                token.strip_suffix('"').filter(|_| is_in_string && text.is_empty() && filler == JsonFiller::AnyText)
                && let Ok(state) = walk.chooser.read(start, content)
                && walk.chooser.read(state, piece.text).is_ok()
            {
                return Some((content.into(), FillPlace { state, ..place }));
            }
            text += &token;
            let depth = walk.chooser.depth(state);
            let phase = walk.chooser.automaton.situation(state).phase;
            let is_over = phase == JsonPhase::Done && depth <= start_depth;
            match filler {
                JsonFiller::Token { .. } => return (place.tokens == 1).then_some((text, place)),

                JsonFiller::AnyText => {}
                _ if filler.is_over(phase) && depth <= start_depth => return Some((text, place)),
                _ => continue,
            }
            let open = walk.chooser.automaton.reader.levels.stack(walk.chooser.automaton.situation(state).level);
            let is_near = piece.readings.iter().any(|reading| reading.cost == 0 && reading.distance(&open) == 0);
            let end = is_near.then(|| walk.chooser.read(state, piece.text).ok()).flatten();
            let has_own_depth = depth <= start_depth || piece.is_last;
            if has_own_depth && end.is_some_and(|end| !piece.is_last || walk.chooser.automaton.may_end(end)) {
                fitting = Some((text.len(), place));
            }
            first = first.or(is_over.then_some((text.len(), place)));
            if depth < start_depth && (fitting.is_some() || !piece.is_last) {
                break;
            }
        }
        fitting.or(first).map(|(length, place)| (text[..length].into(), place))
    }

    /// Random fills, where `known` are some that fit from `state` on.
    fn draw(&mut self, mut state: SchemaState, known: &[Fill], rng: &mut Pcg64) -> Result<Option<Vec<Fill>>, Stop> {
        let mut fills = known.to_vec();
        for gap in 0..self.gaps.len() {
            let (filler, piece, is_last) =
                (self.gaps[gap].filler, self.gaps[gap].piece.text, self.gaps[gap].piece.is_last);
            for _ in 0..TRIES {
                let Some((text, place)) = self.walk(gap, state, rng) else { continue };
                let after = self.chooser.read(place.state, piece).ok();
                let rest = match after {
                    Some(end) if is_last && self.chooser.automaton.may_end(end) => Some(vec![Fill::default(); gap + 1]),
                    _ if filler == JsonFiller::AnyText => self.join(place, JOINING)?,
                    Some(next) if !is_last => self.join(FillPlace::entering(gap + 1, next), JOINING)?,
                    _ => None,
                };
                if let Some(mut rest) = rest {
                    rest[gap] = Fill { text: text + &rest[gap].text, is_invented: true };
                    fills[gap..].clone_from_slice(&rest[gap..]);
                    break;
                }
            }
            let Ok(next) = self.chooser.read(state, &format!("{}{piece}", fills[gap].text)) else { return Ok(None) };
            state = next;
        }
        Ok(Some(fills))
    }

    fn draw_all(&mut self, seed: u64) -> Result<Result<bool, Vec<Range<usize>>>, Stop> {
        let mut state = match self.start()? {
            Ok(state) => state,
            Err(conflict) => return Ok(Err(conflict)),
        };
        let mut known = None;
        for effort in EFFORTS {
            known = if known.is_some() { known } else { self.join(FillPlace::entering(0, state), effort)? };
        }
        let Some(known) = known else { return Ok(Ok(false)) };
        let (rng, mut idle) = (&mut Pcg64::seed_from_u64(seed), 0);
        while self.found.len() < self.question.top && idle < MOST_IDLE_DRAWS {
            self.question.budget.check()?;
            if self.chooser.automaton.size() > limits::SCHEMA_AUTOMATON_BYTES / 2 {
                *self.chooser.automaton = self.chooser.automaton.fresh();
                self.chooser.written = NO_TEXT;
                let Ok(again) = self.start()? else { break };
                state = again;
            }
            let before = self.found.len();
            if let Some(fills) = self.draw(state, &known, rng)? {
                self.offer(&fills)?;
            }
            idle = if self.found.len() > before { 0 } else { idle + 1 };
        }
        if self.found.len() < self.question.top {
            self.offer(&known)?;
        }
        Ok(Ok(false))
    }
}

impl SchemaAutomaton {
    /// Distinct random ways to fill the gaps, of which there is at least one. They are varied, and not uniform.
    pub fn sample(&mut self, question: FillQuestion<'_>, seed: u64) -> Result<SchemaFillings> {
        let mut solver = GapSolver::new(self, question)?;
        let outcome = solver.draw_all(seed);
        Ok(solver.conclude(outcome))
    }
}
