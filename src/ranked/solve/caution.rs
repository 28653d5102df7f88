//! A second look at the best repair, for a caller who will write it unseen.
//!
//! A ranking knows the slips that it was made for. After any other damage, such as a lost or doubled line, its best
//! repair is valid and wrong, and it cannot tell. The whole repaired text often can: its brackets no longer stand as its
//! indentation says, a key stands twice, or a string has swallowed its neighbour.

use crate::base::confidence::Confidence;
use crate::ranked::keys::KeyCounter;
use crate::syntax::Syntax;
use crate::syntax::lex::{Holes, Token, is_break};
use crate::{Answer, Edit, Suggestion};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// The most confidence of a repair that something speaks against.
const SUSPECT_CHANCE: f32 = 0.6;
/// A repair that takes out more different signs than this is likely to be bending valid text around one slip.
const MOST_REMOVED: usize = 2;

/// Lowers the confidence of `answer`, which is for `typed`, if its best result looks wrong, and says why in a note.
pub(crate) fn look_again(syntax: &Syntax, typed: &str, answer: &mut Answer) {
    let most = Some(Confidence::new(SUSPECT_CHANCE));
    let Some(best) = answer.results.first().filter(|best| best.confidence > most) else { return };
    let Some(objection) = RepairedText::new(syntax, typed, best).objection() else { return };
    answer.notes.insert(0, format!("the best result is doubted, since {objection}"));
    answer.results.iter_mut().for_each(|result| result.confidence = result.confidence.min(most));
    let fixes = answer.errors.iter_mut().flat_map(|error| &mut error.fixes);
    fixes.for_each(|fix| fix.confidence = fix.confidence.min(most));
}

struct RepairedText<'a> {
    syntax: &'a Syntax,
    typed: &'a str,
    text: &'a str,
    edits: &'a [Edit],
    /// Where the text of each edit stands.
    written: Vec<Range<usize>>,
    tokens: Vec<Token>,
}

/// A bracket that is open.
struct LaidOutBracket {
    start: usize,
    /// The indentation of its line, and of the line on which what it belongs to starts.
    levels: [usize; 2],
    ends_line: bool,
    /// The indentation of the first line that starts directly inside it.
    inner: Option<usize>,
    is_ragged: bool,
    /// Whether a typed separator in it stands in the middle of a line, and whether a written one does.
    crowds: [bool; 2],
}

impl<'a> RepairedText<'a> {
    fn new(syntax: &'a Syntax, typed: &'a str, result: &'a Suggestion) -> Self {
        let written = result.written();
        let tokens = syntax.tokens(&result.text, Holes(None));
        Self { syntax, typed, text: &result.text, edits: &result.edits, written, tokens }
    }

    fn objection(&self) -> Option<&'static str> {
        let is_data = self.syntax.reader.is_some();
        if self.swallows_text() {
            Some("it takes a quote into a string that does not look like a quotation")
        } else if !is_data && self.removes_much() {
            Some("it takes out several different signs")
        } else if self.hides_lost_item() {
            Some("the separator that it takes out seems to have had an item beside it")
        } else if is_data && self.guesses_at_value() {
            Some("it guesses what a number or an ellipsis stands for")
        } else if is_data && self.doubles_a_key() {
            Some("a key stands twice in it")
        } else if is_data && self.makes_up_brackets() {
            Some("it makes up a pair of brackets")
        } else if self.syntax.layout.is_none() && self.is_out_of_line() {
            Some("its brackets do not stand as its indentation says")
        } else {
            None
        }
    }

    /// The indices of the edits that touch `range`.
    fn edits_in(&self, range: Range<usize>) -> Range<usize> {
        let first = self.written.partition_point(|written| written.end < range.start);
        first..self.written.partition_point(|written| written.start <= range.end).max(first)
    }

    fn is_written(&self, token: Token) -> bool {
        let mut near = self.written[self.edits_in(token.start..token.end)].iter();
        near.any(|written| written.start <= token.start && token.end <= written.end)
    }

    /// Whether the edits write a closing bracket, and also write an opening one, make room for one, or leave one empty.
    fn makes_up_brackets(&self) -> bool {
        let is_new_closer = |token: Token| self.syntax.closes(token.kind) && self.is_written(token);
        let is_new_opener = |index: usize| {
            let [last, next] = [index.wrapping_sub(1), index + 1].map(|index| self.tokens.get(index).copied());
            self.is_written(self.tokens[index])
                || last.is_some_and(|last| self.is_written(last))
                || next.is_some_and(is_new_closer)
        };
        let mut openers = (0..self.tokens.len()).filter(|&index| self.syntax.opens(self.tokens[index].kind));
        self.tokens.iter().copied().any(is_new_closer) && openers.any(is_new_opener)
    }

    /// The signs and words that `edit` takes out, if it only takes out.
    fn removed(&self, edit: &Edit) -> Option<&'a str> {
        Some(self.typed[edit.start..edit.end].trim()).filter(|old| !old.is_empty() && edit.text.trim().is_empty())
    }

    fn removes_much(&self) -> bool {
        let removed: FxHashSet<&str> = self.edits.iter().filter_map(|edit| self.removed(edit)).collect();
        removed.len() > MOST_REMOVED
    }

    /// Whether a separator goes beside which there is room for an item: after an opening bracket, a space away from
    /// another separator, or before a blank line and a closing bracket. In code a space before that bracket is room too,
    /// as in `f(a, )`.
    fn hides_lost_item(&self) -> bool {
        let syntax = self.syntax;
        let (openers, closers) = syntax.bracket_signs();
        self.edits.iter().any(|edit| {
            let is_separator =
                |old: &&str| syntax.lexer.whole(old, 0).is_some_and(|kind| self.syntax.is_separator(kind));
            let Some(old) = self.removed(edit).filter(is_separator) else { return false };
            let from_old = self.typed[edit.start..].trim_start();
            let (before, after) = (&self.typed[..self.typed.len() - from_old.len()], &from_old[old.len()..]);
            let (last, next) = (before.trim_end(), after.trim_start());
            let gap = &after[..after.len() - next.len()];
            let has_blank_line = ['\r', '\n'].into_iter().any(|end| gap.matches(end).nth(1).is_some());
            last.ends_with(&openers[..])
                || (last.ends_with(old) && last.len() < before.len())
                || (next.starts_with(old) && !gap.is_empty())
                || (next.starts_with(&closers[..]) && (has_blank_line || (gap == " " && syntax.reader.is_none())))
        })
    }

    /// Whether an ellipsis goes, two numbers become one, or a number becomes a string that is no key.
    fn guesses_at_value(&self) -> bool {
        let is_digit = |c: char| c.is_ascii_digit();
        let is_guess = |edit: &Edit| {
            let old = &self.typed[edit.start..edit.end];
            let is_joined =
                self.typed[..edit.start].ends_with(is_digit) && self.typed[edit.end..].starts_with(is_digit);
            let joins = (is_joined || old.starts_with(is_digit)) && old.contains(',') && !edit.text.contains(',');
            joins || ["...", "…"].iter().any(|ellipsis| old.contains(ellipsis) && !edit.text.contains(ellipsis))
        };
        let is_quoted_number = |pair: &[Token]| {
            let inside = pair[0].text(self.text).trim_matches('"');
            let opening = Token { end: pair[0].start + 1, ..pair[0] };
            let is_new = |edit: &Edit| !self.typed[edit.start..edit.end].contains(['"', '\'']);
            self.syntax.is_string(pair[0].kind)
                && self.syntax.key != Some((pair[0].kind, pair[1].kind))
                && inside.starts_with(is_digit)
                && inside.chars().all(|c| is_digit(c) || " .,_".contains(c))
                && self.is_written(opening)
                && self.edits[self.edits_in(opening.start..opening.end)].iter().all(is_new)
        };
        self.edits.iter().any(is_guess) || self.tokens.windows(2).any(is_quoted_number)
    }

    fn doubles_a_key(&self) -> bool {
        let mut keys = KeyCounter::new(self.syntax);
        self.tokens.iter().for_each(|token| keys.pass(token.kind, token.text(self.text)));
        keys.doubled() > 0
    }

    /// Whether an edit escapes a quote in a string whose inner quotes do not come in pairs, each around some words.
    fn swallows_text(&self) -> bool {
        self.tokens.iter().filter(|token| self.syntax.is_string(token.kind)).any(|token| {
            let (string, edits) = (token.text(self.text), &self.edits[self.edits_in(token.start + 1..token.end - 1)]);
            let Some(quote) = string.chars().next_back() else { return false };
            let backslashes = |piece: &str| piece.matches('\\').count();
            let old = |edit: &Edit| &self.typed[edit.start..edit.end];
            let escapes = |edit: &Edit| backslashes(&edit.text) > backslashes(old(edit));
            let keeps_quote = |edit: &Edit| old(edit).contains(quote) || self.typed[edit.end..].starts_with(quote);
            let pieces: Vec<&str> = string.split(&format!("\\{quote}")).collect();
            let opens = |before: &&str| before.len() == 1 || before.ends_with([' ', '(', '[', '{', '=', ':', ',']);
            let is_quoted = |inside: &&str| inside.trim() == *inside && inside.contains(char::is_alphanumeric);
            let is_quotation = pieces.len() % 2 == 1
                && pieces[..pieces.len() - 1].iter().step_by(2).all(opens)
                && pieces.iter().skip(1).step_by(2).all(is_quoted);
            edits.iter().any(|edit| escapes(edit) && keeps_quote(edit)) && !is_quotation
        })
    }

    /// The indentation of the token at `index`, if it starts a line.
    fn indentation(&self, index: usize) -> Option<usize> {
        let start = self.tokens.get(index)?.start;
        let last_end = index.checked_sub(1).map(|last| self.tokens[last].end);
        let starts_line = last_end.is_none_or(|end| self.text[end..start].contains(is_break));
        starts_line.then(|| self.syntax.tabs.at(self.text, start).width as usize)
    }

    /// Whether brackets around an edit are laid out as none of the author's other brackets are.
    fn is_out_of_line(&self) -> bool {
        let (openers, closers) = self.syntax.bracket_signs();
        let has_bracket = |piece: &str| piece.contains(|c| openers.contains(&c) || closers.contains(&c));
        let moves_bracket = |edit: &Edit| has_bracket(&edit.text) || has_bracket(&self.typed[edit.start..edit.end]);
        let is_data = self.syntax.reader.is_some();
        if !is_data && !self.edits.iter().any(moves_bracket) {
            return false;
        }
        // For each way of being out of line: whether brackets around an edit are, and whether others are.
        let mut seen = [[false; 2]; 3];
        let mut open: Vec<LaidOutBracket> = Vec::new();
        let mut levels = [0; 2];
        for (index, token) in self.tokens.iter().enumerate() {
            let indentation = self.indentation(index);
            levels = indentation.map_or(levels, |level| [level; 2]);
            if self.syntax.closes(token.kind) {
                let Some(bracket) = open.pop() else { continue };
                let next_start = self.tokens.get(index + 1).map_or(self.text.len(), |next| next.start);
                let is_edited = !self.edits_in(bracket.start..next_start).is_empty();
                let faults = [
                    indentation.is_some_and(|level| !bracket.levels.contains(&level)),
                    bracket.ends_line != indentation.is_some() && (is_data || bracket.is_block(self.text)),
                    is_data && (bracket.is_ragged || (bracket.ends_line && bracket.crowds == [false, true])),
                ];
                seen.iter_mut().zip(faults).for_each(|(seen, fault)| seen[usize::from(is_edited)] |= fault);
                levels[1] = bracket.levels[1];
                continue;
            }
            if let Some((bracket, level)) = open.last_mut().zip(indentation) {
                bracket.is_ragged |= *bracket.inner.get_or_insert(level) != level;
            }
            if let Some(bracket) = open.last_mut().filter(|_| self.syntax.is_separator(token.kind)) {
                let is_in_line = self.indentation(index + 1).is_none() && indentation.is_none();
                bracket.crowds[usize::from(self.is_written(*token))] |= is_in_line;
            }
            if self.syntax.opens(token.kind) {
                let ends_line = self.indentation(index + 1).is_some();
                open.push(LaidOutBracket {
                    start: token.start,
                    levels,
                    ends_line,
                    inner: None,
                    is_ragged: false,
                    crowds: [false; 2],
                });
            }
        }
        seen.iter().any(|&[elsewhere, at_edit]| at_edit && !elsewhere)
    }
}

impl LaidOutBracket {
    fn is_block(&self, text: &str) -> bool {
        text[self.start..].starts_with('{')
    }
}
