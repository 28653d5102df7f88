//! Misspelt names. An unknown name is legal, so a better spelling is offered beside the repair and never forced.

use super::{Findings, Job};
use crate::ranked::spelling::misspelling;
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::{END, Token, is_word};
use crate::syntax::recognise::{Machine, State};
use crate::{Edit, Suggestion};

impl Job<'_> {
    /// Puts first the best result, or the valid input, with its near-miss names corrected.
    pub(super) fn respell(&self, machine: &mut Machine<'_>, findings: &mut Findings) {
        if machine.syntax.functions.is_empty() && self.symbols.is_empty() {
            return;
        }
        let unchanged = findings.is_valid.then(|| Suggestion::new(self.text, Vec::new(), 0));
        let Some(base) = findings.results.first().or(unchanged.as_ref()) else { return };
        let mut edits = base.edits.clone();
        let mut notes = Vec::new();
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
            .take(TUNING.name_lookups)
        {
            if let Some(meant) = self.meant(token)
                && !self.locks.covers(syntax, self.text, token)
                && base.edits.iter().all(|edit| edit.end <= token.start || edit.start >= token.end)
            {
                notes.push(format!("`{}` is not a known name; `{meant}` may be meant", token.text(self.text)));
                edits.push(Edit::new(token.start..token.end, meant));
            }
        }
        edits.sort_by_key(|edit| (edit.start, edit.end));
        let respelt = Suggestion::new(self.text, edits, base.distance + notes.len() as u32);
        if !notes.is_empty() && respelt.distance <= self.max_edits && machine.is_valid(&respelt.text, self.budget) {
            notes.dedup();
            findings.notes.extend(notes);
            findings.improve_first(respelt);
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
        if is_other || self.symbols.iter().any(is_same) {
            return None;
        }
        if let Some(synonym) = syntax.synonyms.get(&typed.to_uppercase()).filter(|_| is_call) {
            return Some(synonym);
        }
        let known = self.symbols.iter().chain(syntax.functions.iter().filter(|_| is_call));
        let near = known.filter_map(|name| Some((misspelling(typed, name)?, name.as_str())));
        let mut near: Vec<(usize, &str)> =
            near.filter(|&(slips, _)| slips == 0 || typed.len() >= TUNING.name_bytes_per_slip * slips).collect();
        // Of equally near names, one with the same letters is likelier: a finger slipped, or a key repeated.
        let strangers = |name: &str| {
            let [name, typed] = [name, typed].map(str::to_uppercase);
            name.chars().filter(|&c| !typed.contains(c)).count() + typed.chars().filter(|&c| !name.contains(c)).count()
        };
        near.sort_by_key(|&(slips, name)| (slips, strangers(name), std::cmp::Reverse(name.len())));
        near.first().map(|&(_, name)| name)
    }
}
