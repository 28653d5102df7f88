//! The reading of a remark that has no comment sign.

use super::readings::{Place, Proposal, SlipKind};
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::{Holes, IGNORED, STRAY, is_break, is_word};

/// The signs that start a comment to the end of its line, in one language or another.
const COMMENT_SIGNS: [&str; 5] = ["//", "#", "--", ";", "%"];

/// Whether `line` has as many commas and quotes as words that follow each other, as `print name, age` has.
fn is_list(line: &str) -> bool {
    let joints =
        line.match_indices(' ').filter(|&(at, _)| line[..at].ends_with(is_word) && line[at + 1..].starts_with(is_word));
    joints.count() <= line.matches([',', '"', '\'']).count()
}

impl Place<'_> {
    /// Makes a comment of the rest of the line, if that starts with a word after white space and reads like prose.
    pub(super) fn remark(&self, into: &mut Vec<Proposal>) {
        let Self { text, token, .. } = *self;
        let follows_space = text[..token.start].chars().next_back().is_none_or(char::is_whitespace);
        if !follows_space || !token.text(text).starts_with(char::is_alphabetic) {
            return;
        }
        let ahead = &text[token.start..text.floor_char_boundary(token.start + TUNING.longest_comment)];
        let line = ahead.split(is_break).next().unwrap_or_default().trim_end();
        let range = token.start..token.start + line.len();
        let is_whole = ahead.contains(is_break) || token.start + ahead.len() == text.len();
        if !is_whole || line.split_whitespace().count() < TUNING.remark_words {
            return;
        }
        let contents = self.contents(range.clone());
        let is_code = contents.is_code() || is_list(line);
        // Where the model knows nothing of the language, a text's other comments show that code may stand in one.
        if is_code && !self.stance.guesses_inside_tokens {
            return;
        }
        let Some(sign) = self.comment_sign(line).filter(|sign| !is_code || self.near().contains(sign)) else { return };
        let comment = Proposal::new(SlipKind::Comment, range, format!("{sign} {line}"), TUNING.comment_cost);
        into.push(if is_code {
            Proposal { cost: comment.cost + TUNING.hidden_code_cost, ..comment.swallowing(token.start) }
        } else {
            Proposal { cost: comment.cost + TUNING.prose_cost * contents.words as f32, ..comment }
        });
    }

    /// A sign that makes a comment of `line`: the usual one, or else one that the text has.
    fn comment_sign(&self, line: &str) -> Option<&'static str> {
        let syntax = self.syntax;
        let is_comment = |sign: &&str| {
            let comment = format!("{sign} {line}\n");
            let read = syntax.lexer.read(&comment, 0, self.mode.unwrap_or(0), Holes(None));
            // Some grammars have comments as tokens.
            let is_token = read.kind < IGNORED && !syntax.is_layout(read.kind) && !self.stance.guesses_inside_tokens;
            read.kind != STRAY && !is_token && read.end + 1 >= comment.len()
        };
        let is_usual = |sign: &&str| syntax.style.starts_trailing_comment(&format!("  {sign}"));
        COMMENT_SIGNS.into_iter().filter(is_comment).min_by_key(|sign| (!is_usual(sign), !self.near().contains(sign)))
    }
}
