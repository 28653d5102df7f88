//! The tokens that are worth trying in a state, and the ways to end a token that is half typed.
//!
//! Every listed key and value is among them. Of the others there is one for each kind that the schema tells apart.

use super::super::claims::{ALWAYS, ARRAY, LITERALS, NUMBER, OBJECT};
use super::super::forms::ValueForm;
use super::super::levels::{LevelId, TOP};
use super::super::pool::sorted;
use super::super::situation::{CommentStage, JsonPhase, NOTHING_TYPED, StringRole, StringScan};
use super::super::spelling::HalfCharacter;
use super::super::texts::{NO_TEXT, TextSet};
use super::super::{SchemaAutomaton, SchemaDialect, SchemaState};
use super::costs;
use crate::json::schema::lexemes::{in_quotes, scalar};
use rustc_hash::FxHashSet;
use serde_json::Value;

/// At most this many keys that a schema names, and strings of one claim, are listed.
const MOST_NAMED_KEYS: usize = 5_000;
const MOST_LISTED_STRINGS: usize = 64;

/// Some text that may come next.
#[derive(Clone, Debug, Default)]
pub(super) struct TextChoice {
    pub text: String,
    pub cost: u32,
    /// Whether it holds a key or a value that the schema does not list.
    pub is_invented: bool,
    /// Whether other texts that would do as well are left out.
    pub stands_for_more: bool,
}

impl TextChoice {
    pub fn listed(text: impl Into<String>, cost: u32) -> Self {
        Self { text: text.into(), cost, ..Self::default() }
    }

    pub fn invented(text: impl Into<String>, cost: u32) -> Self {
        Self { text: text.into(), cost, is_invented: true, stands_for_more: true }
    }
}

pub(super) struct Chooser<'a> {
    pub automaton: &'a mut SchemaAutomaton,
    /// The strings of the text, which a new key or unique item had better not be.
    pub written: TextSet,
    /// Whether every kind of token has been among the choices so far.
    pub is_complete: bool,
}

/// `content` as it stands between quotes.
pub(super) fn escaped(content: &str) -> String {
    let quoted = in_quotes(content);
    quoted[1..quoted.len() - 1].into()
}

impl Chooser<'_> {
    /// The state after `text`. If that ends in a string that it began, the state knows what the string holds.
    pub fn read(&mut self, mut state: SchemaState, text: &str) -> Result<SchemaState, usize> {
        let mut opened = None;
        for (at, byte) in text.bytes().enumerate() {
            let was_outside = byte == b'"' && self.automaton.situation(state).is_between_tokens();
            state = self.automaton.advance(state, byte).ok_or(at)?;
            opened = if was_outside { Some((state, at + 1)) } else { opened };
        }
        let is_inside = matches!(self.automaton.situation(state).phase, JsonPhase::String(_));
        let Some((start, at)) = opened.filter(|_| is_inside) else { return Ok(state) };
        let start = self.remembering(start);
        self.automaton.run(start, &text.as_bytes()[at..]).ok_or(text.len())
    }

    /// `state`, which is just after an opening quote, such that it remembers the string.
    fn remembering(&mut self, state: SchemaState) -> SchemaState {
        let mut here = self.automaton.situation(state);
        if let JsonPhase::String(scan) = &mut here.phase {
            scan.typed = NOTHING_TYPED;
        }
        self.automaton.state_of(here)
    }

    /// The state after `text`, whose last token is whole.
    pub fn after(&mut self, state: SchemaState, text: &str) -> Option<SchemaState> {
        let state = self.automaton.run(state, text.as_bytes())?;
        let is_number = matches!(self.automaton.situation(state).phase, JsonPhase::Number { .. });
        if is_number { self.automaton.advance(state, b' ') } else { Some(state) }
    }

    pub fn depth(&self, state: SchemaState) -> usize {
        self.automaton.reader.levels.stack(self.automaton.situation(state).level).len()
    }

    /// The level that awaits a value at `state`, if one can begin there.
    pub fn awaiting(&mut self, state: SchemaState) -> Option<LevelId> {
        let (here, levels) = (self.automaton.situation(state), &mut self.automaton.reader.levels);
        match here.phase {
            JsonPhase::Value => Some(here.level),
            JsonPhase::Entry { .. } if levels.pool[here.level].kind == ARRAY => levels.await_item(here.level),
            _ => None,
        }
    }

    /// The values that the claims of `level` suggest.
    pub fn suggested(&mut self, level: LevelId) -> Vec<Value> {
        let levels = &mut self.automaton.reader.levels;
        levels.pool[level].inners().into_iter().flat_map(|inner| levels.sizes.meanings.suggested(inner)).collect()
    }

    /// Whole tokens for a state between tokens, or else ends of the one that is begun. Each is allowed there.
    pub fn choices(&mut self, state: SchemaState) -> Vec<TextChoice> {
        let here = self.automaton.situation(state);
        let mut choices = match here.phase {
            _ if here.is_between_tokens() => self.tokens(state),
            JsonPhase::String(scan) if here.half == HalfCharacter::None && scan.high == 0 => {
                self.string_endings(state, scan, "")
            }
            JsonPhase::Number { typed, stage } if here.comment == CommentStage::Outside => {
                match self.automaton.reader.text_of(typed) {
                    Some(typed) => self.number_endings(here.level, &typed),
                    None if stage.is_whole() => vec![TextChoice::listed("", costs::AS_TYPED)],
                    None => vec![TextChoice::invented("0", costs::INVENTED_VALUE)],
                }
            }
            _ => {
                let text = self.automaton.reader.closing_move(here).and_then(|bytes| String::from_utf8(bytes).ok());
                let is_invented = matches!(here.phase, JsonPhase::String(_));
                text.map(|text| TextChoice { is_invented, ..TextChoice::listed(text, costs::SIGN) })
                    .into_iter()
                    .collect()
            }
        };
        let mut seen = FxHashSet::default();
        choices.retain(|choice| seen.insert(choice.text.clone()) && self.after(state, &choice.text).is_some());
        choices
    }

    fn tokens(&mut self, state: SchemaState) -> Vec<TextChoice> {
        let mut tokens = Vec::new();
        if let Ok(inside) = self.read(state, "\"")
            && let JsonPhase::String(scan) = self.automaton.situation(inside).phase
        {
            tokens = self.string_endings(inside, scan, "\"");
        }
        if let Some(level) = self.awaiting(state) {
            tokens.extend(self.number_endings(level, ""));
            let suggested = self.suggested(level);
            for (_, text) in LITERALS {
                let place = suggested.iter().position(|value| *value == scalar(text));
                tokens.push(TextChoice::listed(text, place.map_or(costs::LITERAL, costs::suggestion)));
            }
            let is_described = self.automaton.reader.levels.pool[level].inners() != [ALWAYS];
            let is_schema_empty = self.automaton.reader.levels.sizes.meanings.root == ALWAYS;
            let cost = if is_described || is_schema_empty { costs::OPENING } else { costs::UNDESCRIBED_OPENING };
            tokens.extend(["{", "["].map(|bracket| TextChoice::listed(bracket, cost)));
        }
        tokens.extend([",", ":", "}", "]"].map(|sign| TextChoice::listed(sign, costs::SIGN)));
        let here = self.automaton.situation(state);
        if self.automaton.reader.dialect == SchemaDialect::Lines && here.level == TOP {
            tokens.push(TextChoice::listed("\n", costs::LINE_END));
        }
        tokens
    }

    fn number_endings(&mut self, level: LevelId, typed: &str) -> Vec<TextChoice> {
        let mut endings = Vec::new();
        let texts = self.suggested(level).into_iter().map(|value| value.as_number().map(ToString::to_string));
        for (place, text) in texts.enumerate() {
            let rest = text.as_ref().and_then(|text| text.strip_prefix(typed));
            endings.extend(rest.map(|rest| TextChoice::listed(rest, costs::suggestion(place))));
        }
        let levels = &mut self.automaton.reader.levels;
        let is_unique = levels.is_unique(level);
        for inner in levels.pool[level].inners() {
            let meanings = &mut levels.sizes.meanings;
            for &form in meanings.forms_of(inner, NUMBER).iter() {
                let ValueForm::Number(rule) = &meanings.forms[form] else { continue };
                let Some(ending) = rule.ending(typed) else { continue };
                let stands_for_more = rule.low < rule.high;
                self.is_complete &= !(is_unique && stands_for_more);
                let known = endings.iter_mut().find(|known| known.text == ending);
                match known {
                    Some(known) => known.stands_for_more |= stands_for_more,
                    None if ending.is_empty() => endings.push(TextChoice::listed("", costs::AS_TYPED)),
                    None => endings
                        .push(TextChoice { stands_for_more, ..TextChoice::invented(ending, costs::INVENTED_VALUE) }),
                }
            }
        }
        if is_unique && typed.is_empty() {
            endings.extend(('0'..='9').map(|digit| TextChoice::invented(digit, costs::INVENTED_VALUE + 1)));
        }
        endings
    }

    /// The keys that the object of `level` still needs in some of its forms.
    pub fn missing_keys(&mut self, level: LevelId) -> Vec<String> {
        let levels = &mut self.automaton.reader.levels;
        let (level, mut missing) = (levels.pool.share(level), Vec::new());
        for strand in level.strands.iter().filter(|_| level.kind == OBJECT) {
            if let ValueForm::Object(object) = &*levels.sizes.meanings.forms.share(strand.form) {
                missing.extend(levels.sizes.missing(object, level.seen));
            }
        }
        missing.into_iter().map(|key| levels.sizes.meanings.claims.texts.words[key].into()).collect()
    }

    /// What can follow in a string to make it a key or a value that the schema lists, likeliest first.
    pub fn listed_rests(&mut self, state: SchemaState, scan: StringScan) -> Vec<TextChoice> {
        let level = self.automaton.situation(state).level;
        let sets = self.automaton.reader.scans.share(scan.sets);
        let typed = self.automaton.reader.text_of(scan.typed);
        if scan.role == StringRole::Key {
            let missing = self.missing_keys(level);
            let texts = self.automaton.reader.texts();
            let named = texts.meet(&sets[..2]);
            let rests = texts.all_of(named, MOST_NAMED_KEYS);
            self.is_complete &= rests.is_some();
            let choice = |rest: String| {
                let is_missing = missing.iter().any(|key| key.strip_suffix(&rest) == typed.as_deref());
                TextChoice::listed(rest, if is_missing { costs::REQUIRED_KEY } else { costs::NAMED_KEY })
            };
            let mut choices: Vec<_> = rests.into_iter().flatten().map(choice).collect();
            choices.sort_by_key(|choice| choice.cost);
            return choices;
        }
        let suggested = self.suggested(level);
        let texts = self.automaton.reader.texts();
        let choice = |(place, value): (usize, &Value)| {
            let rest = value.as_str()?.strip_prefix(typed.as_deref()?)?;
            texts.holds(sets[0], rest).then(|| TextChoice::listed(rest, costs::suggestion(place)))
        };
        suggested.iter().enumerate().filter_map(choice).collect()
    }

    /// The sets of unlisted strings that the schema tells apart, as they go on after what is typed.
    pub fn kinds_of_string(&mut self, state: SchemaState, scan: StringScan) -> Vec<TextSet> {
        let reader = &mut self.automaton.reader;
        let sets = reader.scans.share(scan.sets);
        if scan.role != StringRole::Key {
            return sorted(sets[1..].iter().copied());
        }
        let typed = reader.text_of(scan.typed).unwrap_or_default();
        let unnamed = reader.texts().without(sets[0], sets[1]);
        let level = self.automaton.situation(state).level;
        let sizes = &mut self.automaton.reader.levels.sizes;
        let mut kinds = Vec::new();
        for strand in &self.automaton.reader.levels.pool[level].strands {
            let ValueForm::Object(object) = &*sizes.meanings.forms.share(strand.form) else { continue };
            for &(class, _) in sizes.key_classes(object).iter() {
                let texts = &mut sizes.meanings.claims.texts;
                let rest = texts.rest_after(class, &typed);
                kinds.push(texts.meet(&[rest, unnamed]));
            }
        }
        sorted(kinds)
    }

    /// What an unlisted string costs. A key costs more where others are named.
    pub fn unlisted_cost(&mut self, state: SchemaState, scan: StringScan) -> u32 {
        let level = self.automaton.situation(state).level;
        let is_odd = scan.role == StringRole::Key && self.automaton.reader.levels.key_sets(level)[1] != NO_TEXT;
        if is_odd { costs::UNNAMED_KEY } else { costs::INVENTED_VALUE }
    }

    fn string_endings(&mut self, state: SchemaState, scan: StringScan, opening: &str) -> Vec<TextChoice> {
        let mut choices = self.listed_rests(state, scan);
        let listed = choices.len();
        let cost = self.unlisted_cost(state, scan);
        let must_be_new = scan.role == StringRole::Key
            || self.automaton.reader.levels.is_unique(self.automaton.situation(state).level);
        let typed = self.automaton.reader.text_of(scan.typed).filter(|_| must_be_new);
        for kind in self.kinds_of_string(state, scan) {
            let texts = self.automaton.reader.texts();
            if let Some(all) = texts.all_of(kind, MOST_LISTED_STRINGS.max(listed + 1)) {
                let choice = |rest| TextChoice { stands_for_more: false, ..TextChoice::invented(rest, cost) };
                choices.extend(all.into_iter().map(choice));
                continue;
            }
            let written = typed.as_ref().map_or(NO_TEXT, |typed| texts.rest_after(self.written, typed));
            let fresh = texts.without(kind, written);
            self.is_complete &= texts.shortest(fresh).is_some();
            let wanted = if opening.is_empty() { [kind, fresh] } else { [fresh, fresh] };
            for rest in wanted.into_iter().filter_map(|set| texts.shortest(set)) {
                match choices.iter_mut().find(|known| known.text == *rest) {
                    Some(known) => known.stands_for_more = true,
                    None => choices.push(TextChoice::invented(&*rest, cost)),
                }
            }
        }
        for choice in &mut choices {
            if opening.is_empty() && choice.text.is_empty() {
                (choice.cost, choice.is_invented) = (choice.cost.saturating_sub(costs::INVENTED_VALUE), false);
            }
            choice.text = format!("{opening}{}\"", escaped(&choice.text));
        }
        choices
    }
}
