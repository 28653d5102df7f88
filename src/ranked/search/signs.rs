//! Readings for lost signs that no single edit of a token finds: two tokens that ran together, one that fell
//! apart, half an operator, and a call without brackets.
//!
//! Only a model that goes by roles gets them. A trained one has rewrites and names for such slips, and would pay for
//! these in time.

use super::readings::{Place, Proposal, SlipKind};
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::{END, Holes, IGNORED, Token, is_break, is_word};

/// The signs that stand between two tokens with no space beside them.
const TIGHT_SIGNS: [&str; 8] = ["(", "[", ",", ":", "=", ";", "{", ")"];
/// The signs that stand inside tokens, as in `12:30`, `-=` and `[name]`.
const INNER_SIGNS: &str = ":=,;.-/()[]{}";
/// The operators of two characters that many languages have, each after its first half.
const HALF_SIGNS: [(&str, &str); 4] = [("=", "=="), ("&", "&&"), ("|", "||"), ("!", "!=")];
/// The signs after which a statement may start within a line.
const STATEMENT_STARTS: [char; 3] = [';', '{', ':'];

impl Place<'_> {
    /// Puts each tight sign at the likeliest places inside the token.
    pub(super) fn parted(&self, into: &mut Vec<Proposal>) {
        let typed = self.token.text(self.text);
        if typed.len() > TUNING.longest_word || !typed.starts_with(is_word) || typed.contains(char::is_whitespace) {
            return;
        }
        // A word that is typed more than once is one word.
        if self.after_each(typed).nth(1).is_some() {
            return;
        }
        let cuts = typed.char_indices().skip(1).map(|(at, _)| (self.parting_clues(typed, at), at));
        let cost = |clues: usize| TUNING.parting_cost - TUNING.parting_clue * clues as f32;
        let mut cuts: Vec<(f32, usize)> = cuts.filter(|cut| cut.0 > 0).map(|(clues, at)| (cost(clues), at)).collect();
        cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (cost, at) in cuts.into_iter().take(TUNING.parting_places) {
            for sign in TIGHT_SIGNS.into_iter().filter(|sign| self.is_one_token(sign)) {
                let parted = format!("{}{sign}{}", &typed[..at], &typed[at..]);
                into.push(Proposal::new(SlipKind::Part, self.token.start..self.token.end, parted, cost));
            }
        }
    }

    /// What speaks for two tokens that meet at `at`: each is known, or the kind of character changes.
    fn parting_clues(&self, typed: &str, at: usize) -> usize {
        let (first, second) = typed.split_at(at);
        let is_known = |part: &str| {
            let is_keyword =
                self.syntax.lexer.whole(part, self.mode.unwrap_or(0)).is_some_and(|kind| self.syntax.is_keyword(kind));
            is_keyword || self.has_name(part)
        };
        let changes = (first.ends_with(char::is_numeric) != second.starts_with(char::is_numeric))
            || (first.ends_with(char::is_lowercase) && second.starts_with(char::is_uppercase));
        let known = [first, second].map(is_known);
        // Most texts have some single letters, so one says nothing alone.
        let is_letter = |part: &str| part.chars().count() == 1;
        let is_chance = (known == [true, false] && is_letter(first)) || (known == [false, true] && is_letter(second));
        usize::from(changes) + if is_chance { 0 } else { usize::from(known[0]) + usize::from(known[1]) }
    }

    /// Puts back a sign with which the text from here to the error is one token.
    pub(super) fn made_whole(&self, into: &mut Vec<Proposal>) {
        let Self { text, token, error, .. } = *self;
        if error.start < token.start || error.start - token.start > TUNING.inner_sign_bytes {
            return;
        }
        let ahead = &text[token.start..text.floor_char_boundary(token.start + TUNING.longest_pair)];
        let line = ahead.split(is_break).next().unwrap_or_default();
        let places = line.char_indices().map(|(at, _)| at).chain([line.len()]);
        let mut found: Vec<(f32, usize, String)> = Vec::new();
        for at in places.take_while(|&at| at <= TUNING.inner_sign_bytes) {
            for whole in INNER_SIGNS.chars().filter_map(|sign| self.token_with(line, at, sign)) {
                let cost = TUNING.inner_sign_cost - TUNING.parting_clue * f32::from(self.has_form(&whole));
                found.push((cost, token.start + whole.len() - 1, whole));
            }
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (cost, end, whole) in found.into_iter().take(TUNING.inner_signs) {
            into.push(Proposal::new(SlipKind::Inner, token.start..end, whole, cost));
        }
    }

    /// The first token of `line` with `sign` put in `at` that offset, if it has the sign and all of the typed token, and
    /// reaches the error.
    fn token_with(&self, line: &str, at: usize, sign: char) -> Option<String> {
        let Self { syntax, token, error, .. } = *self;
        let typed_length = token.end - token.start;
        let mut whole = format!("{}{sign}{}", &line[..at], &line[at..]);
        let read = syntax.lexer.read(&whole, 0, self.mode.unwrap_or(0), Holes(None));
        let is_new = read.kind != token.kind || read.end > typed_length + 1;
        if read.kind >= IGNORED || !is_new || read.end <= at.max(typed_length) {
            return None;
        }
        // A keyword is no part of a name or a literal.
        if syntax.is_keyword(token.kind) && syntax.terminal(read.kind).is_some_and(|terminal| !terminal.is_literal) {
            return None;
        }
        whole.truncate(read.end);
        // Some grammars have comments as tokens. One that takes the rest of the line would lose what is there.
        let takes_line = read.end > line.trim_end().len() && (at == 0 || whole.contains(char::is_whitespace));
        (!takes_line && self.after(token.start + read.end - 1).start >= error.start).then_some(whole)
    }

    /// Whether the text near here has `written`, perhaps with other digits.
    fn has_form(&self, written: &str) -> bool {
        let is_alike = |(own, other): (&u8, &u8)| own == other || (own.is_ascii_digit() && other.is_ascii_digit());
        self.near().as_bytes().windows(written.len()).any(|part| written.as_bytes().iter().zip(part).all(is_alike))
    }

    /// Completes an operator of which only the first character is typed.
    pub(super) fn whole_sign(&self, into: &mut Vec<Proposal>) {
        let typed = self.token.text(self.text);
        let Some(&(_, whole)) = HALF_SIGNS.iter().find(|&&(half, _)| half == typed) else { return };
        if self.is_one_token(whole) {
            let range = self.token.start..self.token.end;
            into.push(Proposal::new(SlipKind::HalfSign, range, whole.into(), TUNING.half_sign_cost));
        }
    }

    /// Puts brackets around the rest of a statement that starts with a name and a space, as in `show total`.
    pub(super) fn command(&self, into: &mut Vec<Proposal>) {
        let Self { syntax, text, token, .. } = *self;
        let before = text[..token.start].trim_end_matches([' ', '\t']);
        let starts_statement = before.is_empty() || before.ends_with(|c| is_break(c) || STATEMENT_STARTS.contains(&c));
        let is_name = token.text(text).chars().all(is_word) && !syntax.is_keyword(token.kind);
        if !starts_statement || !is_name || !text[token.end..].starts_with(' ') {
            return;
        }
        let first = self.after(token.end);
        let starts_value = |c: char| is_word(c) || "\"'[{".contains(c);
        if first.start != token.end + 1 || !first.text(text).starts_with(starts_value) {
            return;
        }
        if let Some(last) = self.last_of_statement(first)
            && !self.is_assigned(token.text(text))
        {
            let call = format!("{}({})", token.text(text), &text[first.start..last.end]);
            into.push(Proposal::new(SlipKind::Command, token.start..last.end, call, TUNING.command_cost));
        }
    }

    /// Whether `name` stands before `=` somewhere near. It is then more likely to have lost that sign than brackets.
    pub(super) fn is_assigned(&self, name: &str) -> bool {
        self.after_each(name).any(|rest| rest.trim_start_matches(' ').starts_with('='))
    }

    /// The last token, from `first` on, before a `;`, the end of a line or a closing bracket that closes nothing.
    fn last_of_statement(&self, first: Token) -> Option<Token> {
        let Self { syntax, text, .. } = *self;
        let mut last = first;
        let mut depth = 0usize;
        while last.end - first.start <= TUNING.longest_command {
            depth = (depth + usize::from(syntax.opens(last.kind))).saturating_sub(syntax.closes(last.kind).into());
            let next = self.after(last.end);
            let ends_line = syntax.is_layout(next.kind) || text[last.end..next.start].contains(is_break);
            if next.kind == END || (depth == 0 && (ends_line || next.text(text) == ";" || syntax.closes(next.kind))) {
                return (depth == 0).then_some(last);
            }
            last = next;
        }
        None
    }
}
