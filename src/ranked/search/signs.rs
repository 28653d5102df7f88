//! Readings for a sign whose loss changed the tokens around it: two that ran together, or a comment that became code.
//!
//! Only a model that goes by roles gets them. A trained one has rewrites and names for such slips, and would pay for
//! these in time.

use super::readings::{Place, Proposal, SlipKind};
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::{Holes, STRAY, is_break, is_word};

/// The signs that stand between two tokens with no space beside them.
const TIGHT_SIGNS: [&str; 8] = ["(", "[", ",", ":", "=", ";", "{", ")"];
const COMMENT_SIGNS: [&str; 3] = [";", "#", "//"];

impl Place<'_> {
    /// Puts each tight sign at the likeliest places inside the token.
    pub(super) fn parted(&self, into: &mut Vec<Proposal>) {
        let typed = self.token.text(self.text);
        if typed.len() > TUNING.longest_word || !typed.starts_with(is_word) || typed.contains(char::is_whitespace) {
            return;
        }
        let cuts = typed.char_indices().skip(1).map(|(at, _)| (self.parting_cost(typed, at), at));
        let mut cuts: Vec<(f32, usize)> = cuts.collect();
        cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (cost, at) in cuts.into_iter().take(TUNING.parting_places) {
            for sign in TIGHT_SIGNS.into_iter().filter(|sign| self.is_one_token(sign)) {
                let parted = format!("{}{sign}{}", &typed[..at], &typed[at..]);
                into.push(Proposal::new(SlipKind::Part, self.token.start..self.token.end, parted, cost));
            }
        }
    }

    /// The less, the more speaks for two tokens that meet at `at`: each is known, or the kind of character changes.
    fn parting_cost(&self, typed: &str, at: usize) -> f32 {
        let (first, second) = typed.split_at(at);
        let is_known = |part: &str| {
            let is_keyword =
                self.syntax.lexer.whole(part, self.mode.unwrap_or(0)).is_some_and(|kind| self.syntax.is_keyword(kind));
            is_keyword || self.has_name(part)
        };
        let changes = (first.ends_with(char::is_numeric) != second.starts_with(char::is_numeric))
            || (first.ends_with(char::is_lowercase) && second.starts_with(char::is_uppercase));
        let clues = usize::from(is_known(first)) + usize::from(is_known(second)) + usize::from(changes);
        TUNING.parting_cost - TUNING.parting_clue * clues as f32
    }

    /// Makes a comment of the rest of the line, if that starts with two words after white space.
    pub(super) fn commented(&self, into: &mut Vec<Proposal>) {
        let Self { syntax, text, token, .. } = *self;
        let ahead = &text[token.start..text.floor_char_boundary(token.start + TUNING.longest_comment)];
        let Some(line) = ahead.split_once(is_break).map(|(line, _)| line) else { return };
        let follows_space = text[..token.start].chars().next_back().is_none_or(char::is_whitespace);
        if !follows_space || !line.starts_with(char::is_alphabetic) || !line.trim_end().contains(' ') {
            return;
        }
        let is_comment = |comment: &String| {
            let read = syntax.lexer.read(&format!("{comment}\n"), 0, self.mode.unwrap_or(0), Holes(None));
            read.kind != STRAY && read.end >= comment.len()
        };
        if let Some(comment) = COMMENT_SIGNS.iter().map(|sign| format!("{sign}{line}")).find(is_comment) {
            let range = token.start..token.start + line.len();
            into.push(Proposal::new(SlipKind::Comment, range, comment, TUNING.comment_cost).swallowing(token.start));
        }
    }
}
