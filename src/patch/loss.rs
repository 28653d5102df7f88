//! What an edit loses of what the author wrote.

use crate::Edit;
use crate::syntax::Syntax;
use crate::syntax::lex::{END, Kind, Token};
use crate::syntax::recognise::{Machine, State};
use std::ops::Range;

fn letters(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}

/// Whether some letter or digit of `old` is not in `new`, in its order. Case does not count.
pub(crate) fn loses_letters(old: &str, new: &str) -> bool {
    let mut kept = letters(new);
    !letters(old).all(|letter| kept.any(|other| other == letter))
}

/// Whether `typed` is the word `meant` with one slip of the finger at the most.
pub(crate) fn is_near(typed: &str, meant: &str) -> bool {
    let is_word = meant.chars().all(char::is_alphabetic) && meant.len() > 1 && typed.len() <= meant.len() + 1;
    is_word && strsim::osa_distance(&typed.to_lowercase(), &meant.to_lowercase()) <= usize::from(meant.len() > 2)
}

/// Whether writing `written` for `typed` changes one keyword into another. That changes the meaning, however near they are.
pub(crate) fn swaps_keywords(syntax: &Syntax, typed: Kind, written: Kind) -> bool {
    let is_used = |kind| syntax.is_keyword(kind) && syntax.terminal(kind).is_some_and(|terminal| !terminal.is_stray);
    is_used(typed) && is_used(written) && !syntax.spelling(typed).eq_ignore_ascii_case(syntax.spelling(written))
}

/// Whether putting the terminal `written` in place of `token` loses a word, a number or a string.
pub(crate) fn replaces_value(syntax: &Syntax, text: &str, token: Token, written: Kind) -> bool {
    let is_word = token.text(text).starts_with(char::is_alphanumeric);
    let is_respelt =
        is_word && is_near(token.text(text), syntax.spelling(written)) && !swaps_keywords(syntax, token.kind, written);
    has_value(syntax, text, token) && !is_respelt
}

/// Whether `token` is a word, a number or a string, rather than a sign.
pub(crate) fn has_value(syntax: &Syntax, text: &str, token: Token) -> bool {
    if token.is_hole() || syntax.is_layout(token.kind) {
        return false;
    }
    syntax.terminal(token.kind).is_some_and(|terminal| terminal.placeholder && syntax.is_string(token.kind))
        || letters(token.text(text)).next().is_some()
}

/// The offset of the last letter or digit of each comment from `at` up to `until`.
fn comments(machine: &mut Machine<'_>, text: &str, mut at: usize, state: State, until: usize) -> Vec<usize> {
    let syntax = machine.syntax;
    let mut found = Vec::new();
    for token in machine.lex(text, at, state) {
        // A line end runs over the comments after it.
        let gap_end = if syntax.is_layout(token.kind) { token.end } else { token.start };
        let mut line_start = at;
        for line in text[at..gap_end].split_inclusive('\n') {
            found.extend(line.rfind(char::is_alphanumeric).map(|index| line_start + index));
            line_start += line.len();
        }
        at = token.end;
        if token.kind == END || at >= until {
            break;
        }
    }
    found
}

/// A stretch of a text, before and after some edits.
pub(crate) struct Excerpt<'a> {
    pub typed: &'a str,
    pub patched: &'a str,
    /// The place from which both are read, and the state there.
    pub at: usize,
    pub state: State,
    /// The end of the stretch in `patched`.
    pub until: usize,
}

impl Excerpt<'_> {
    /// The indices of those of `edits` after which words have become a comment. Losing a quote can do that.
    pub fn commenting(&self, machine: &mut Machine<'_>, edits: &[Edit]) -> Vec<usize> {
        let now = comments(machine, self.patched, self.at, self.state, self.until);
        if now.is_empty() {
            return Vec::new();
        }
        let typed_until = self.until.saturating_add(self.typed.len()).saturating_sub(self.patched.len());
        let before = comments(machine, self.typed, self.at, self.state, typed_until);
        let is_new = |&(_, origin): &(usize, usize)| origin < typed_until && before.binary_search(&origin).is_err();
        now.into_iter().filter_map(|offset| origin(edits, offset)).filter(is_new).map(|(index, _)| index).collect()
    }
}

/// For an offset after `edits`, outside what they wrote: the last edit before it, and the offset before them.
fn origin(edits: &[Edit], offset: usize) -> Option<(usize, usize)> {
    let mut found = None;
    let mut growth = 0isize;
    for (index, edit) in edits.iter().enumerate() {
        let start = edit.start.checked_add_signed(growth)?;
        let written: Range<usize> = start..start + edit.text.len();
        if offset < written.start {
            break;
        }
        growth += written.len() as isize - (edit.end - edit.start) as isize;
        found = (offset >= written.end).then(|| (index, offset - written.end + edit.end));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_must_stay_in_their_order() {
        assert!(!loses_letters("'True'", "\"true\"") && !loses_letters("0644", "0o644") && !loses_letters("&&", "and"));
        assert!(loses_letters("ab", "ba") && loses_letters("1_250", "1") && loses_letters("é", "e"));
    }

    #[test]
    fn offsets_lead_back_past_the_edits() {
        // `abcdef` becomes `aXYcf`.
        let edits = [Edit::new(1..2, "XY"), Edit::new(3..5, "")];
        assert_eq!([0, 2, 3, 4].map(|offset| origin(&edits, offset)), [None, None, Some((0, 2)), Some((1, 5))]);
    }
}
