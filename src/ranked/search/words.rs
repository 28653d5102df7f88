//! Readings that keep the author's words as a name: several words that are one, and a keyword that is none.

use super::readings::{Place, Proposal, SlipKind};
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::{Token, is_word};

impl Place<'_> {
    pub(super) fn names(&self, into: &mut Vec<Proposal>) {
        let Self { syntax, text, token, .. } = *self;
        let Some(names) = &syntax.names else { return };
        let joiner = names.joiner.as_deref();
        let first = token.text(text);
        if !first.chars().all(is_word) || first.len() > TUNING.longest_word {
            return;
        }
        if let Some(joiner) = joiner.filter(|_| syntax.is_keyword(token.kind)) {
            let renamed = format!("{first}{joiner}");
            into.push(Proposal::new(SlipKind::Rename, token.start..token.end, renamed, TUNING.rename_cost));
        }
        let mut words = vec![first];
        let mut has_keyword = syntax.is_keyword(token.kind);
        let mut has_space = false;
        let mut has_hyphen = false;
        let mut last = token;
        while let Some(next) = self.next_word(last).filter(|_| words.len() < TUNING.words_in_name) {
            words.push(next.text(text));
            has_keyword |= syntax.is_keyword(next.kind);
            has_space |= text[last.end..].starts_with(' ');
            has_hyphen |= text[last.end..].starts_with('-');
            last = next;
            for between in joiner.into_iter().chain([""]) {
                let name = words.join(between);
                if syntax.lexer.whole(&name, self.mode.unwrap_or(0)) != Some(names.terminal) {
                    continue;
                }
                // A capital or a digit shows where a word starts, and else the joiner does.
                let is_marked = words[1..].iter().all(|word| !word.starts_with(char::is_lowercase));
                let is_usual = between.is_empty() == (is_marked || joiner.is_none());
                // Among words with spaces between them a keyword is a keyword, and a hyphen is a minus.
                let is_one_name = !(has_space && (has_keyword || has_hyphen));
                let range = token.start..last.end;
                if self.has_name(&name) {
                    into.push(Proposal::new(SlipKind::KnownName, range, name, TUNING.known_name_cost));
                } else if is_usual && is_one_name {
                    let mut cost = TUNING.join_cost + TUNING.further_word_cost * (words.len() - 2) as f32;
                    if words.iter().all(|word| self.ledger.knows(word, &range)) {
                        cost += TUNING.glued_names_cost;
                    }
                    into.push(Proposal::new(SlipKind::Join, range, name, cost));
                }
            }
        }
    }

    /// The word that follows `last` after one space or a hyphen.
    fn next_word(&self, last: Token) -> Option<Token> {
        let start = last.end + 1;
        let is_linked = self.text[last.end..].starts_with([' ', '-']) && self.text[start..].starts_with(is_word);
        let next = is_linked.then(|| self.after(start))?;
        next.text(self.text).chars().all(is_word).then_some(next)
    }

    /// Whether `name` stands in the text as a whole word, or is one of the caller's.
    pub(super) fn has_name(&self, name: &str) -> bool {
        self.symbols.iter().any(|symbol| symbol == name) || self.after_each(name).next().is_some()
    }

    /// The text around this place, in which names are looked up.
    pub(super) fn near(&self) -> &str {
        let reach = self.stance.name_search_bytes;
        let from = self.text.floor_char_boundary(self.at.saturating_sub(reach));
        &self.text[from..self.text.floor_char_boundary(self.at + reach)]
    }

    /// What follows each place near this one where `name` stands as a whole word.
    pub(super) fn after_each(&self, name: &str) -> impl Iterator<Item = &str> {
        let near = self.near();
        let starts = near.match_indices(name).filter(move |&(at, _)| !near[..at].ends_with(is_word));
        starts.map(move |(at, _)| &near[at + name.len()..]).filter(|rest| !rest.starts_with(is_word))
    }
}
