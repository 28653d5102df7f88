//! What a schema allows at a caret, judged by the text before it.

use super::super::SchemaAutomaton;
use super::super::situation::JsonPhase;
use super::super::texts::NO_TEXT;
use super::choices::Chooser;
use super::pieces::without_mark;

/// The tokens that can come next.
#[derive(Default)]
pub(crate) struct AllowedTokens {
    /// The keys and values that the schema lists, likeliest first, and then the signs and words.
    pub texts: Vec<String>,
    pub awaits_key: bool,
    /// Whether a string, or a number, that it does not list is allowed too.
    pub has_other_strings: bool,
    pub has_other_numbers: bool,
}

impl SchemaAutomaton {
    fn chooser(&mut self) -> Chooser<'_> {
        Chooser { automaton: self, written: NO_TEXT, is_complete: true }
    }

    /// The tokens after `before`, which ends with a whole one. `None` if no conforming text begins so.
    pub fn tokens_after(&mut self, before: &str) -> Option<AllowedTokens> {
        let start = self.start()?;
        let mut chooser = self.chooser();
        let state = chooser.after(start, without_mark(before))?;
        let here = Some(chooser.automaton.situation(state)).filter(|here| here.is_between_tokens())?;
        let awaits_key = matches!(here.phase, JsonPhase::Entry { .. }) && chooser.awaiting(state).is_none();
        let mut allowed = AllowedTokens { awaits_key, ..AllowedTokens::default() };
        for choice in chooser.choices(state) {
            let is_string = choice.text.starts_with('"');
            let has_others = if is_string { &mut allowed.has_other_strings } else { &mut allowed.has_other_numbers };
            *has_others |= choice.is_invented || choice.stands_for_more;
            allowed.texts.extend((!choice.is_invented).then_some(choice.text));
        }
        Some(allowed)
    }

    /// What can finish the token that is half typed at the end of `before`, likeliest first.
    pub fn endings_after(&mut self, before: &str) -> Vec<String> {
        let start = self.start();
        let mut chooser = self.chooser();
        let state = start.and_then(|start| chooser.read(start, without_mark(before)).ok());
        let state = state.filter(|&state| !chooser.automaton.situation(state).is_between_tokens());
        let mut choices = state.map_or_else(Vec::new, |state| chooser.choices(state));
        choices.sort_by_key(|choice| choice.cost);
        choices.into_iter().map(|choice| choice.text).filter(|ending| !ending.is_empty()).collect()
    }
}
