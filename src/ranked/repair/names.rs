//! Misspelt names. An unknown name is legal, so a better spelling is offered beside the repair and never forced.

use super::Job;
use crate::ranked::search::misspelling;
use crate::syntax::lex::{END, Token, is_word};
use crate::syntax::recognise::{Machine, State};
use crate::{Answer, Edit, Status, Suggestion};

/// Shorter names are near too many others.
const MIN_LENGTH: usize = 4;
const MAX_LOOKUPS: usize = 2_000;

impl Job<'_> {
    /// Puts first the best result, or the valid input, with its near-miss names corrected.
    pub(super) fn respell(&self, machine: &mut Machine<'_>, answer: &mut Answer) {
        if machine.syntax.functions.is_empty() && self.options.symbols.is_empty() {
            return;
        }
        let unchanged = (answer.status == Status::Valid).then(|| Suggestion::new(self.text, Vec::new(), 0));
        let Some(base) = answer.results.first().or(unchanged.as_ref()) else { return };
        let (mut edits, mut notes) = (base.edits.clone(), Vec::new());
        let syntax = machine.syntax;
        let is_name = |token: &Token| {
            let is_open =
                syntax.terminal(token.kind).is_some_and(|terminal| !terminal.is_literal && terminal.base == token.kind);
            is_open && token.text(self.text).starts_with(|c: char| is_word(c) && !c.is_numeric())
        };
        for token in machine
            .lex(self.text, 0, State::START)
            .take_while(|token| token.kind != END)
            .filter(is_name)
            .take(MAX_LOOKUPS)
        {
            let is_untouched = || base.edits.iter().all(|edit| edit.end <= token.start || edit.start >= token.end);
            if let Some(meant) = self.meant(token).filter(|_| is_untouched()) {
                notes.push(format!("`{}` is not a known name; `{meant}` may be meant", token.text(self.text)));
                edits.push(Edit::new(token.start..token.end, meant));
            }
        }
        edits.sort_by_key(|edit| (edit.start, edit.end));
        let respelt = Suggestion::new(self.text, edits, base.distance + notes.len() as u32);
        if !notes.is_empty() && respelt.distance <= self.max_edits && machine.is_valid(&respelt.text, self.budget) {
            notes.dedup();
            answer.notes.extend(notes);
            answer.results.retain(|result| result.text != respelt.text);
            answer.results.insert(0, respelt);
        }
    }

    /// The one known name that `token` is a synonym or a near miss of.
    fn meant(&self, token: Token) -> Option<&str> {
        let (syntax, typed) = (&self.language.syntax, token.text(self.text));
        let calls = syntax.lexer.calls.as_ref();
        let is_call = calls.is_some_and(|calls| calls.is_call(self.text, token));
        let is_same = |name: &String| {
            if calls.is_some_and(|calls| calls.any_case) { name.eq_ignore_ascii_case(typed) } else { name == typed }
        };
        let is_other = calls.is_some_and(|calls| !is_call && calls.names.first() != Some(&token.kind));
        if is_other || self.options.symbols.iter().any(is_same) {
            return None;
        }
        if let Some(synonym) = syntax.synonyms.get(&typed.to_uppercase()).filter(|_| is_call) {
            return Some(synonym);
        }
        let known = self.options.symbols.iter().chain(syntax.functions.iter().filter(|_| is_call));
        let near = known.filter_map(|name| Some((misspelling(typed, name)?, name.as_str())));
        let mut near: Vec<(usize, &str)> =
            near.filter(|&(slips, _)| slips == 0 || typed.len() >= MIN_LENGTH * slips).collect();
        // Of equally near names, one with the same letters is likelier: a finger slipped, or a key repeated.
        let strangers = |name: &str| {
            let [name, typed] = [name, typed].map(str::to_uppercase);
            name.chars().filter(|&c| !typed.contains(c)).count() + typed.chars().filter(|&c| !name.contains(c)).count()
        };
        near.sort_by_key(|&(slips, name)| (slips, strangers(name), std::cmp::Reverse(name.len())));
        near.first().map(|&(_, name)| name)
    }
}
