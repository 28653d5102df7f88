//! Steps of more or less than a token: all that an object needs, and the part of a token that a piece goes on with.

use super::super::claims::LITERALS;
use super::super::forms::ValueForm;
use super::super::situation::{CommentStage, JsonPhase, StringScan};
use super::super::spelling::HalfCharacter;
use super::super::texts::TextSet;
use super::super::{SchemaDialect, SchemaState};
use super::choices::{Chooser, TextChoice, escaped};
use super::costs;
use super::pieces::{is_in_word, string_end, swallowing_cost};
use crate::json::schema::lexemes::{content, in_quotes};
use crate::limits;

/// The search for the start of an unlisted string that a piece goes on with looks at this many sets.
const MOST_BRIDGE_SETS: usize = 400;
/// Starts of numbers that are always tried before a piece that begins like the rest of one.
const NUMBER_STARTS: [&str; 17] =
    ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "-", "-1", ".", "0.", "1.", "e", "1e"];

impl Chooser<'_> {
    /// Adds to `choice` a short text after which a value is over at `depth`, with suggested values where there are some.
    fn finish(&mut self, mut state: SchemaState, depth: usize, choice: &mut TextChoice) -> Option<SchemaState> {
        while self.automaton.situation(state).phase != JsonPhase::Done || self.depth(state) > depth {
            let mut text =
                String::from_utf8(self.automaton.reader.closing_move(self.automaton.situation(state))?).ok()?;
            if let Some(level) = self.awaiting(state).filter(|_| text != "]") {
                let mut suggested = self.suggested(level).into_iter().map(|value| value.to_string());
                let fitting = suggested.find(|text| self.after(state, text).is_some());
                choice.is_invented |= fitting.is_none() && text != "{" && text != "[";
                text = fitting.unwrap_or(text);
            }
            state = self.after(state, &text).filter(|_| choice.text.len() < limits::CLOSING_BYTES)?;
            choice.text += &text;
        }
        Some(state)
    }

    /// The members that the object at `state` still needs, but for the keys that come `later`.
    fn supply(&mut self, mut state: SchemaState, later: &[String]) -> Option<TextChoice> {
        let (mut choice, depth) = (TextChoice::listed("", costs::NEEDED_PART), self.depth(state));
        loop {
            let (here, levels) = (self.automaton.situation(state), &mut self.automaton.reader.levels);
            let (level, tails) = (levels.pool.share(here.level), levels.tails(here.level));
            let (_, strand) = tails.iter().zip(&level.strands).min()?;
            let ValueForm::Object(object) = &*levels.sizes.meanings.forms.share(strand.form) else { return None };
            let plan = levels.sizes.plan(object, level.seen)?;
            let (names, words) = (object.names(), &levels.sizes.meanings.claims.texts.words);
            let is_later = |key: u32| later.iter().any(|later| *later == words[key]);
            // The keys that come later count toward a least number of members too.
            let is_needed = |key: &u32| !is_later(*key) && (object.required.contains(key) || later.is_empty());
            let Some(key) = plan.iter().map(|member| member.key).filter(is_needed).min_by_key(|&key| &words[key])
            else {
                return (!choice.text.is_empty()).then_some(choice);
            };
            let comma = if here.phase == JsonPhase::Done { "," } else { "" };
            let head = format!("{comma}{}:", in_quotes(&words[key]));
            choice.text += &head;
            choice.cost += costs::NEEDED_MEMBER;
            choice.is_invented |= !names.contains(&key);
            state = self.after(state, &head)?;
            state = self.finish(state, depth, &mut choice)?;
        }
    }

    /// Runs of tokens for a state between tokens. `later` has some guesses at the keys that its object gets later.
    pub fn runs(&mut self, state: SchemaState, later: &[Vec<String>]) -> Vec<TextChoice> {
        let (here, depth) = (self.automaton.situation(state), self.depth(state));
        let mut runs = Vec::new();
        if let Some(level) = self.awaiting(state) {
            let suggested = self.suggested(level).into_iter().enumerate();
            let nested = suggested.filter(|(_, value)| value.is_array() || value.is_object());
            runs.extend(nested.map(|(place, value)| TextChoice::listed(value.to_string(), costs::suggestion(place))));
        }
        if depth > 0 && matches!(here.phase, JsonPhase::Done | JsonPhase::Entry { .. }) {
            runs.extend(later.iter().filter_map(|later| self.supply(state, later)));
            let mut closing = TextChoice::listed("", costs::NEEDED_PART + costs::SIGN);
            if self.finish(state, depth - 1, &mut closing).is_some() && closing.text.len() > 1 {
                closing.cost +=
                    costs::NEEDED_MEMBER * closing.text.matches(':').count().min(costs::NEEDED_PART as usize) as u32;
                // The piece may have the bracket itself.
                runs.push(TextChoice { text: closing.text[..closing.text.len() - 1].into(), ..closing.clone() });
                runs.push(closing);
            }
        }
        runs
    }

    /// The texts with which a gap may end at `state` inside a token that `piece` goes on with, or else with nothing.
    pub fn bridges(&mut self, state: SchemaState, piece: &str) -> Vec<TextChoice> {
        let here = self.automaton.situation(state);
        let mut bridges = Vec::new();
        match here.phase {
            JsonPhase::String(scan) if here.half == HalfCharacter::None && scan.high == 0 && !piece.is_empty() => {
                return self.string_bridges(state, scan, piece, "");
            }
            _ => bridges.push(TextChoice::listed("", costs::AS_TYPED)),
        }
        if piece.starts_with(is_in_word) && here.comment == CommentStage::Outside {
            for token in self
                .choices(state)
                .into_iter()
                .filter(|token| token.text.starts_with(is_in_word) && token.text.is_ascii())
            {
                let is_literal = LITERALS.iter().any(|literal| literal.1.ends_with(&token.text));
                for end in 1..=token.text.len() {
                    let is_whole = piece.starts_with(&token.text[end..]) && end < token.text.len();
                    let (cost, text) =
                        (if is_whole { costs::SIGN } else { costs::INVENTED_VALUE }, token.text[..end].into());
                    bridges.push(TextChoice {
                        text,
                        cost,
                        is_invented: !is_literal && (token.is_invented || !is_whole),
                        ..token
                    });
                }
            }
            let starts = NUMBER_STARTS
                .iter()
                .map(|start| TextChoice::invented(*start, costs::INVENTED_VALUE + start.len() as u32));
            bridges.extend(starts);
        }
        if here.is_between_tokens() && !piece.is_empty() {
            if let Ok(inside) = self.read(state, "\"")
                && let JsonPhase::String(scan) = self.automaton.situation(inside).phase
            {
                bridges.extend(self.string_bridges(inside, scan, piece, "\""));
            }
            if self.automaton.reader.dialect == SchemaDialect::Comments {
                bridges.push(TextChoice::listed(
                    "/",
                    if piece.starts_with(['/', '*']) { costs::SIGN } else { costs::COMMENT },
                ));
                bridges.extend(["//", "/*"].map(|start| TextChoice::invented(start, costs::COMMENT)));
            }
        }
        bridges
    }

    fn string_bridges(&mut self, state: SchemaState, scan: StringScan, piece: &str, opening: &str) -> Vec<TextChoice> {
        let mut bridges = Vec::new();
        let cost = self.unlisted_cost(state, scan);
        if let Ok(end) = string_end(piece, 0) {
            let head = &piece[..end.unwrap_or(piece.len())];
            let rest = content(&format!("\"{}\"", end.map_or(head, |end| &piece[..end - 1]))).into_owned();
            for listed in self.listed_rests(state, scan) {
                let start = match end {
                    Some(_) => listed.text.strip_suffix(&rest),
                    None => listed.text.find(&rest).map(|at| &listed.text[..at]),
                };
                let cost = if start == Some("") && opening.is_empty() { costs::AS_TYPED } else { listed.cost };
                bridges.extend(start.map(|start| TextChoice::listed(start, cost)));
            }
            // Where the text itself is in a string, a sign there is no surprise.
            let swallowed = if opening.is_empty() && end.is_some() { 0 } else { swallowing_cost(head) };
            for kind in self.kinds_of_string(state, scan) {
                bridges.extend(self.unlisted_start(kind, &rest, end.is_some()).map(|start| {
                    let is_typed = start.is_empty() && opening.is_empty();
                    let cost = cost + swallowed - if is_typed { costs::INVENTED_VALUE } else { 0 };
                    TextChoice { is_invented: !start.is_empty(), ..TextChoice::invented(start, cost) }
                }));
            }
        }
        for bridge in &mut bridges {
            bridge.text = format!("{opening}{}", escaped(&bridge.text));
        }
        let escapes = ["\\", "\\u", "\\u0", "\\u00", "\\u000"];
        bridges.extend(escapes.map(|escape| {
            TextChoice::invented(format!("{opening}{escape}"), cost + costs::ESCAPE + swallowing_cost(piece))
        }));
        bridges
    }

    /// The fewest characters that can stand before `rest` in a string of `set`, which ends there if `is_end`.
    fn unlisted_start(&mut self, set: TextSet, rest: &str, is_end: bool) -> Option<String> {
        let texts = self.automaton.reader.texts();
        let mut reached = vec![(String::new(), set)];
        for at in 0..MOST_BRIDGE_SETS {
            let (start, here) = reached.get(at)?.clone();
            let after = texts.rest_after(here, rest);
            if if is_end { texts.edges(after).has_empty } else { texts.has_any(after) } {
                return Some(start);
            }
            for (character, next) in texts.steps(here) {
                if reached.len() < MOST_BRIDGE_SETS && reached.iter().all(|known| known.1 != next) {
                    reached.push((format!("{start}{character}"), next));
                }
            }
        }
        None
    }
}
