//! The keys and values that a schema allows at a caret.

use super::Schema;
use super::constraint::SchemaAutomaton;
use super::constraint::fill::AllowedTokens;
use super::lexemes::{content, lexemes};
use crate::base::budget::{Budget, Stop};
use crate::syntax::Syntax;
use crate::syntax::lex::{Holes, Kind, STRAY};
use crate::syntax::recognise::{Guide, GuideState, POLLED_TOKENS, Piece, State};
use jsonschema::JsonType;
use std::ops::Range;

/// What can stand at a caret.
pub(crate) enum Offer {
    /// A key or value that the schema lists.
    Text(String),
    Terminal(Kind),
}

/// The token that is being typed at `caret`; an empty range if none is.
fn half_typed(text: &str, caret: usize) -> Range<usize> {
    let last = lexemes(&text[..caret]).last().filter(|last| last.end == caret);
    let Some(Range { start, .. }) = last else { return caret..caret };
    let typed = &text[start..caret];
    let end = start + lexemes(&text[start..]).next().map_or(0, |whole| whole.end);
    let is_whole = serde_json::from_str::<serde::de::IgnoredAny>(typed).is_ok() && end == caret;
    if is_whole || typed.starts_with(['{', '}', '[', ']', ',', ':']) { caret..caret } else { start..end }
}

/// The keys that come after the caret in its object.
fn later_keys(rest: &str) -> Vec<&str> {
    let mut keys = Vec::new();
    let mut depth = 0usize;
    let mut last = "";
    for token in lexemes(rest).map(|range| &rest[range]) {
        match token {
            "{" | "[" => depth += 1,
            "}" | "]" if depth == 0 => break,
            "}" | "]" => depth -= 1,
            ":" if depth == 0 => keys.push(last),
            _ => {}
        }
        last = token;
    }
    keys
}

impl Schema {
    /// What the grammar and the schema allow after the text before `caret`. `None` if the grammar refuses that text.
    pub(crate) fn offers(
        &self,
        syntax: &Syntax,
        mut automaton: SchemaAutomaton,
        text: &str,
        caret: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<Offer>>, Stop> {
        let word = half_typed(text, caret);
        let before = &text[..word.start];
        let typed = &text[word.start..caret];
        let expected = syntax.with_machine(Holes(None), |machine| {
            let (at, state, _) = machine.run(before, 0, State::START, |_, _| true);
            lexemes(&before[at..]).next().is_none().then(|| machine.expected(state).flatten().collect::<Vec<_>>())
        });
        let Some(expected) = expected else { return Ok(None) };

        let spellings: Vec<_> = expected.iter().map(|&kind| syntax.spelling(kind)).collect();
        let mut allowed = match automaton.tokens_after(before) {
            Some(allowed) => allowed,
            None => self.likely_tokens(before, &spellings, budget)?,
        };
        if allowed.awaits_key {
            let later = later_keys(&text[word.end..]);
            allowed.texts.retain(|key| !later.contains(&key.as_str()));
        }
        // A key may be begun without its quote.
        let fits = |text: &&String| text.starts_with(typed) || content(text).starts_with(typed);
        let is_value = |text: &&String| text.starts_with(|c: char| c == '"' || c == '-' || c.is_ascii_digit());
        let mut offers: Vec<_> = allowed.texts.iter().filter(is_value).filter(fits).cloned().map(Offer::Text).collect();
        for (kind, spelling) in expected.into_iter().zip(spellings) {
            let is_allowed = match spelling.chars().next() {
                Some('"') => allowed.has_other_strings && (typed.is_empty() || typed.starts_with('"')),
                Some('0'..='9') => {
                    let is_begun = typed.is_empty() || typed.starts_with(|c: char| c == '-' || c.is_ascii_digit());
                    allowed.has_other_numbers && is_begun
                }
                _ => spelling.starts_with(typed) && allowed.texts.iter().any(|text| text == spelling),
            };
            offers.extend(is_allowed.then_some(Offer::Terminal(kind)));
        }
        Ok(Some(offers))
    }

    /// The tokens that the guide expects after `before`, which already breaks the schema. An editor still wants them.
    fn likely_tokens(&self, before: &str, spellings: &[&str], budget: &Budget) -> Result<AllowedTokens, Stop> {
        let mut guide = self.guide();
        let mut state = GuideState::START;
        for (count, token) in lexemes(before).enumerate() {
            if count.is_multiple_of(POLLED_TOKENS) {
                budget.check()?;
            }
            state =
                guide.follow(state, Piece::Written { kind: STRAY, text: &before[token] }).unwrap_or(state).settled();
        }
        let is_scalar = |spelling: &&str| spelling.starts_with(|c: char| c == '"' || c.is_ascii_digit());
        let mut texts = if spellings.iter().any(is_scalar) { guide.proposals(state) } else { Vec::new() };
        let (awaits_key, has_other_strings) = (guide.awaits_key(state), guide.allows_any(state, JsonType::String));
        let is_full = awaits_key && texts.is_empty() && !has_other_strings;
        let signs = spellings.iter().filter(|spelling| !(is_scalar(spelling) || (is_full && **spelling == ",")));
        texts.extend(signs.filter(|sign| guide.allows(state, sign)).map(|sign| sign.to_string()));
        let has_other_numbers = guide.allows_any(state, JsonType::Integer);
        Ok(AllowedTokens { texts, awaits_key, has_other_strings, has_other_numbers })
    }
}
