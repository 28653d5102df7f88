//! Readings of a keyword or an operator that is misspelt, or spelt as another language has it.

use super::readings::{Place, Proposal, SlipKind};
use crate::ranked::spelling::misspelling;
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::is_word;

/// Each row has the ways in which well-known languages write one thing, with the usual ones first.
const SYNONYMS: [&[&str]; 10] = [
    &["&&", "and"],
    &["||", "or"],
    &["!", "not"],
    &["!=", "<>", "~=", "!==", "=/=", "≠"],
    &["==", "=", "===", "equals"],
    &["=", ":="],
    &["%", "mod"],
    &["elif", "elsif", "elseif", "else if"],
    &["null", "nil", "none"],
    &["function", "def", "func", "fn"],
];

impl Place<'_> {
    /// A keyword that is misspelt, in the wrong case, or run into another word.
    pub(super) fn keywords(&self, into: &mut Vec<Proposal>) {
        let word = self.token.text(self.text);
        if !(2..=TUNING.longest_word).contains(&word.len()) || !word.chars().all(is_word) {
            return;
        }
        let is_keyword_too = |part: &str| self.kind_of(part).is_some_and(|kind| self.syntax.is_keyword(kind));
        let may_be_inflected = self.stance.guesses_inside_tokens && !self.syntax.is_keyword(self.token.kind);
        let mut propose =
            |slip, text, cost| into.push(Proposal::new(slip, self.token.start..self.token.end, text, cost));
        for (terminal, kind) in self.syntax.terminals.iter().zip(0..) {
            let keyword = terminal.spelling.as_str();
            if !terminal.is_literal || !keyword.starts_with(char::is_alphabetic) || kind == self.token.kind {
                continue;
            }
            if word.eq_ignore_ascii_case(keyword) {
                propose(SlipKind::Case, keyword.into(), TUNING.case_cost);
            } else if word.len() + keyword.len() > TUNING.too_few_letters
                && let Some(slips) = misspelling(word, keyword)
            {
                let letters = word.len().min(TUNING.spelling_letters) as f32;
                let cost = TUNING.spelling_cost_per_slip * slips as f32 + TUNING.spelling_cost - letters;
                propose(SlipKind::Spelling, keyword.into(), cost);
            } else if may_be_inflected && have_one_stem(word, keyword) {
                propose(SlipKind::Spelling, keyword.into(), TUNING.inflection_cost);
            }
            let is_keyword =
                |part: &str| part == keyword || (terminal.cases.is_some() && part.eq_ignore_ascii_case(keyword));
            let from_end = word.len().checked_sub(keyword.len()).and_then(|at| word.split_at_checked(at));
            if let Some((first, rest)) = word.split_at_checked(keyword.len()).filter(|(first, _)| is_keyword(first)) {
                let is_fused = self.stance.guesses_inside_tokens && is_keyword_too(rest);
                let cost = if is_fused { TUNING.fused_keywords_cost } else { TUNING.split_after_cost };
                propose(SlipKind::Split, format!("{first} {rest}"), cost);
            } else if let Some((rest, last)) = from_end.filter(|(_, last)| is_keyword(last)) {
                propose(SlipKind::Split, format!("{rest} {last}"), TUNING.split_before_cost);
            }
        }
    }

    /// A sign or keyword that this language lacks, for which it has another.
    pub(super) fn synonyms(&self, into: &mut Vec<Proposal>) {
        let start = self.token.start;
        let is_typed = |form: &&&str| {
            let Some((typed, rest)) = self.text[start..].split_at_checked(form.len()) else { return false };
            typed.eq_ignore_ascii_case(form) && !(typed.ends_with(is_word) && rest.starts_with(is_word))
        };
        for row in SYNONYMS {
            let Some(typed) = row.iter().filter(is_typed).max_by_key(|form| form.len()) else { continue };
            let end = start + typed.len();
            if end < self.token.end || self.own_spelling(typed).is_some() {
                continue;
            }
            if let Some(own) = row.iter().find_map(|form| self.own_spelling(form)) {
                into.push(Proposal::new(SlipKind::Synonym, start..end, own, TUNING.synonym_cost));
            }
        }
    }

    /// `form` as the language writes it, if each of its words is a keyword or a sign there.
    fn own_spelling(&self, form: &str) -> Option<String> {
        let own = |word: &str| {
            let terminals = [word, &word.to_uppercase()].map(|word| self.syntax.terminal(self.kind_of(word)?));
            let literal = terminals.into_iter().flatten().find(|own| own.is_literal && !own.is_stray)?;
            Some(literal.spelling.as_str())
        };
        Some(form.split(' ').map(own).collect::<Option<Vec<_>>>()?.join(" "))
    }
}

/// Whether the shorter of two words is how the longer starts, as with `asc` and `ascending`.
fn have_one_stem(word: &str, keyword: &str) -> bool {
    let shared = word.len().min(keyword.len());
    shared >= TUNING.stem_letters && word.as_bytes()[..shared].eq_ignore_ascii_case(&keyword.as_bytes()[..shared])
}
