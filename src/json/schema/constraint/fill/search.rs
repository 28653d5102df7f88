//! The search for fills, gap by gap. Within a gap it is best first, and the best ways out go on to the next.

use super::super::SchemaState;
use super::super::levels::LevelId;
use super::super::situation::JsonPhase;
use super::choices::{Chooser, TextChoice};
use super::costs;
use super::paths::FillStep;
use super::template::{JsonFiller, JsonGap};
use crate::base::budget::{Budget, Stop};
use crate::json::schema::NESTING;
use crate::json::schema::lexemes::lexemes;
use crate::limits;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Texts of a rule that are tried where its gap begins inside a token.
const INNER_TEXTS: [&str; 9] = ["0", "1", "5", "10", "true", "false", "null", "[]", "{}"];
/// Reading this many bytes of a piece counts as one step.
const BYTES_PER_STEP: usize = 32;

/// Texts, each with where it leads.
type StepsTo<T> = Vec<(TextChoice, T)>;

/// How hard one search tries.
#[derive(Clone, Copy)]
pub(super) struct FillEffort {
    /// The ways out of a gap that go on to the next.
    pub ways: usize,
    /// The steps in one gap.
    pub steps: usize,
    /// How much dearer than the best a way out may be.
    pub margin: u32,
}

/// Where a search stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct FillPlace {
    pub gap: usize,
    pub state: SchemaState,
    /// The tokens in this gap so far, if they are limited.
    pub tokens: usize,
    /// For a rule that is begun, the depth at which it began.
    pub begun_at: Option<usize>,
    /// Whether an optional hole just before this one was left empty. Then so is this, which spares the same text twice.
    pub follows_empty: bool,
}

impl FillPlace {
    pub fn entering(gap: usize, state: SchemaState) -> Self {
        Self { gap, state, tokens: 0, begun_at: None, follows_empty: false }
    }
}

pub(super) struct JsonFillSearch<'s, 'a> {
    chooser: &'s mut Chooser<'a>,
    gaps: &'s [JsonGap<'s>],
    max_length: Option<usize>,
    effort: FillEffort,
    budget: &'s Budget,
    /// Each place with the least cost that is known for it.
    pub nodes: Vec<(FillPlace, u32)>,
    numbers: FxHashMap<FillPlace, usize>,
    pub steps: Vec<FillStep>,
    /// The steps that were tried in the current gap.
    work: usize,
    guesses: FxHashMap<(usize, LevelId), (u32, bool)>,
    /// Whether nothing was left untried for want of effort.
    pub is_thorough: bool,
    /// Whether the choices stood for every text that the gaps may hold.
    pub is_complete: bool,
    /// The first gap from which no way led on.
    pub stuck_at: Option<usize>,
}

impl<'s, 'a> JsonFillSearch<'s, 'a> {
    pub fn new(
        chooser: &'s mut Chooser<'a>,
        gaps: &'s [JsonGap<'s>],
        max_length: Option<usize>,
        effort: FillEffort,
        budget: &'s Budget,
    ) -> Self {
        let (nodes, numbers, steps, guesses) = Default::default();
        let (is_thorough, is_complete, stuck_at) = (true, true, None);
        Self {
            chooser,
            gaps,
            max_length,
            effort,
            budget,
            nodes,
            numbers,
            steps,
            work: 0,
            guesses,
            is_thorough,
            is_complete,
            stuck_at,
        }
    }

    /// Explores from `start`, which becomes node 0, and gives the node at the end of the text if that is reached.
    pub fn run(&mut self, start: FillPlace) -> Result<Option<usize>, Stop> {
        self.nodes.push((start, 0));
        self.numbers.insert(start, 0);
        let mut entries = vec![0];
        for gap in start.gap..self.gaps.len() {
            self.is_complete &= !self.gaps[gap].is_loose;
            entries = self.cross(gap, &entries)?;
            self.thin_out(&mut entries);
            if entries.is_empty() {
                self.stuck_at = Some(gap);
                break;
            }
        }
        self.is_complete &= self.chooser.is_complete;
        Ok(entries.first().copied())
    }

    /// Keeps the best nodes, taking in turn from those at each depth and phase, and favouring those near an end.
    fn thin_out(&mut self, nodes: &mut Vec<usize>) {
        if nodes.len() <= self.effort.ways {
            return;
        }
        self.is_thorough = false;
        let mut ranked = Vec::new();
        for &node in nodes.iter() {
            let (place, cost) = self.nodes[node];
            let here = self.chooser.automaton.situation(place.state);
            let tail = self.chooser.automaton.reader.levels.tails(here.level).iter().copied().min().unwrap_or(0);
            let kind = (self.chooser.depth(place.state), std::mem::discriminant(&here.phase), place.follows_empty);
            ranked.push((u64::from(cost).saturating_add(tail), node, kind));
        }
        ranked.sort_unstable_by_key(|&(outlook, node, _)| (outlook, node));
        let mut taken = FxHashMap::default();
        let turn = |(outlook, node, kind)| {
            (*taken.entry(kind).and_modify(|taken| *taken += 1).or_insert(0usize), outlook, node)
        };
        let mut turns: Vec<_> = ranked.into_iter().map(turn).collect();
        turns.sort_unstable();
        *nodes = turns.into_iter().take(self.effort.ways).map(|turn| turn.2).collect();
    }

    /// Notes a step, and gives the node to which it leads if that is new.
    fn link(&mut self, from: usize, choice: TextChoice, place: FillPlace) -> Option<usize> {
        let (cost, fresh) = (self.nodes[from].1.saturating_add(choice.cost), self.nodes.len());
        let to = *self.numbers.entry(place).or_insert(fresh);
        if to == fresh {
            self.nodes.push((place, cost));
        }
        self.nodes[to].1 = self.nodes[to].1.min(cost);
        self.steps.push(FillStep { from, to, gap: self.nodes[from].0.gap, choice });
        (to == fresh).then_some(to)
    }

    /// A guess at what is yet to pay in the gap, and whether the open brackets fit the piece after it.
    fn guess(&mut self, place: FillPlace) -> (u32, bool) {
        let level = self.chooser.automaton.situation(place.state).level;
        *self.guesses.entry((place.gap, level)).or_insert_with(|| {
            let open = self.chooser.automaton.reader.levels.stack(level);
            let readings = &self.gaps[place.gap].piece.readings;
            let distances: Vec<_> = readings.iter().map(|reading| reading.distance(&open)).collect();
            let costs =
                readings.iter().zip(&distances).map(|(reading, far)| reading.cost + far * costs::BRACKET_TO_COME);
            (costs.min().unwrap_or(0), distances.contains(&0))
        })
    }

    fn outlook(&mut self, node: usize) -> Reverse<(u32, usize)> {
        let (place, cost) = self.nodes[node];
        let open = place.begun_at.map(|depth| self.chooser.depth(place.state).saturating_sub(depth) as u32);
        let to_come = open.map_or_else(|| self.guess(place).0, |open| open * costs::BRACKET_TO_COME);
        Reverse((cost.saturating_add(to_come), node))
    }

    /// The nodes after the piece that follows `gap`.
    fn cross(&mut self, gap: usize, entries: &[usize]) -> Result<Vec<usize>, Stop> {
        let is_hole = matches!(self.gaps[gap].filler, JsonFiller::Token { .. });
        let depth = entries.first().map_or(0, |&node| self.chooser.depth(self.nodes[node].0.state));
        let closed = self.gaps[gap].piece.readings.iter().map(|reading| reading.closed.len()).min().unwrap_or(0);
        Stop::within("the nesting of brackets under a schema", depth.max(closed), NESTING, "levels")?;
        let mut queue: BinaryHeap<_> = entries.iter().map(|&node| self.outlook(node)).collect();
        let (mut exits, mut best) = (Vec::new(), u32::MAX);
        self.work = 0;
        while let Some(Reverse((outlook, node))) = queue.pop() {
            self.budget.check()?;
            let size = self.chooser.automaton.size();
            Stop::within("the automaton of the schema", size, limits::SCHEMA_AUTOMATON_BYTES, "bytes")?;
            if self.work > self.effort.steps || (!is_hole && outlook > best.saturating_add(self.effort.margin)) {
                self.is_thorough = false;
                break;
            }
            let (place, cost) = self.nodes[node];
            let (onward, outward) = self.steps_from(place);
            for (choice, next) in onward {
                queue.extend(self.link(node, choice, next).map(|next| self.outlook(next)));
            }
            for (choice, state) in outward {
                if let Some(next) = self.leave(place, &choice, state) {
                    best = best.min(cost.saturating_add(choice.cost));
                    exits.extend(self.link(node, choice, next));
                }
            }
        }
        Ok(exits)
    }

    /// The place after the piece, where the gap ends with `choice` in `state`.
    fn leave(&mut self, place: FillPlace, choice: &TextChoice, state: SchemaState) -> Option<FillPlace> {
        let JsonGap { filler, piece, .. } = &self.gaps[place.gap];
        if !self.guess(FillPlace { state, ..place }).1 {
            return None;
        }
        let read = self.chooser.read(state, piece.text);
        self.work += read.err().unwrap_or(piece.text.len()) / BYTES_PER_STEP + 1;
        let state = read.ok()?;
        if piece.is_last {
            return self.chooser.automaton.may_end(state).then_some(FillPlace::entering(place.gap + 1, SchemaState(0)));
        }
        let is_alike = self.gaps[place.gap + 1].filler == *filler && piece.text.trim_matches(' ').is_empty();
        let follows_empty = is_alike && choice.text.is_empty() && *filler == JsonFiller::Token { is_optional: true };
        Some(FillPlace { follows_empty, ..FillPlace::entering(place.gap + 1, state) })
    }

    /// The steps that stay in the gap, and those that end it.
    fn steps_from(&mut self, place: FillPlace) -> (StepsTo<FillPlace>, StepsTo<SchemaState>) {
        let gap = &self.gaps[place.gap];
        let (mut onward, mut outward) = (Vec::new(), Vec::new());
        let here = self.chooser.automaton.situation(place.state);
        if let JsonFiller::Token { is_optional } = gap.filler {
            outward.extend(is_optional.then(|| (TextChoice::listed("", costs::EMPTY_HOLE), place.state)));
            // A hole ends a number that stands before it.
            let state = self.chooser.after(place.state, "").filter(|_| !place.follows_empty);
            if let Some(state) = state.filter(|&state| self.chooser.automaton.situation(state).is_between_tokens()) {
                let tokens = self.chooser.choices(state);
                self.work += tokens.len();
                outward.extend(
                    tokens
                        .into_iter()
                        .filter_map(|token| self.chooser.after(state, &token.text).map(|next| (token, next))),
                );
            }
            return (onward, outward);
        }
        let is_rule = gap.filler != JsonFiller::AnyText;
        let has_room = |tokens: usize| self.max_length.is_none_or(|most| place.tokens + tokens <= most);
        let ends = match is_rule {
            true if here.is_between_tokens() => Vec::new(),
            true => {
                self.is_complete = false;
                let texts = INNER_TEXTS.into_iter().filter(|text| gap.filler.may_begin(text, true));
                texts.map(|text| TextChoice::invented(text, costs::INVENTED_VALUE)).collect()
            }
            false => self.chooser.bridges(place.state, gap.piece.text),
        };
        for end in ends.into_iter().filter(|end| end.text.is_empty() || has_room(1)) {
            self.work += 1;
            outward.extend(self.chooser.read(place.state, &end.text).ok().map(|state| (end, state)));
        }
        if is_rule && !here.is_between_tokens() {
            return (onward, outward);
        }
        let mut choices = self.chooser.choices(place.state);
        // A rule is one value or member, so a run must not go on beside it.
        let is_first_entry = is_rule && place.begun_at.is_none() && here.phase != JsonPhase::Value;
        if here.is_between_tokens() && !is_first_entry {
            choices.extend(self.chooser.runs(place.state, &gap.later_keys));
        }
        let (depth, awaits_value) = (self.chooser.depth(place.state), self.chooser.awaiting(place.state).is_some());
        let base = place.begun_at.unwrap_or(depth);
        for choice in choices {
            let tokens =
                if here.is_between_tokens() { lexemes(&choice.text).count().max(1) } else { choice.text.len().min(1) };
            self.work += tokens;
            self.is_complete &= has_room(tokens);
            let may_take = !is_rule || place.begun_at.is_some() || gap.filler.may_begin(&choice.text, awaits_value);
            let state = (has_room(tokens) && may_take).then(|| self.chooser.after(place.state, &choice.text)).flatten();
            let Some(state) = state else { continue };
            let phase = self.chooser.automaton.situation(state).phase;
            if is_rule && gap.filler.is_over(phase) && self.chooser.depth(state) == base {
                outward.push((choice, state));
            } else {
                let tokens = if self.max_length.is_some() { place.tokens + tokens } else { 0 };
                onward.push((choice, FillPlace { state, tokens, begun_at: is_rule.then_some(base), ..place }));
            }
        }
        (onward, outward)
    }
}
