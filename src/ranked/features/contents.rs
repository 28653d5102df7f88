//! The features that come from what a line or a string holds: words in a row, unpaired brackets, and fields to fill.

use super::{BracketPair, Sketch, scale};
use crate::patch::Step;
use crate::ranked::model::{Template, combined};
use crate::ranked::search::Move;
use crate::syntax::lex::is_break;

/// A line or a string is read for so many bytes.
const READ_BYTES: usize = 300;
/// Beyond this, a longer row of words says no more.
const LONG_ROW: usize = 4;
/// The same for unpaired brackets, and for arguments that are too many or too few.
const MANY: i32 = 2;

/// How many of `parts` in a row are plain words.
fn words_in_a_row<'t>(parts: impl Iterator<Item = &'t str>) -> u32 {
    parts.take(LONG_ROW).take_while(|part| part.len() > 1 && part.chars().all(char::is_alphabetic)).count() as u32
}

/// How many more brackets `text` opens than it closes.
fn balance(text: &str) -> i32 {
    text.bytes().map(|byte| i32::from(b"([{".contains(&byte)) - i32::from(b")]}".contains(&byte))).sum()
}

fn clamped(count: i32) -> u32 {
    count.clamp(-MANY, MANY).cast_unsigned()
}

/// The fields of a format, such as `%d` and `%5.2f`.
fn fields(string: &str) -> usize {
    let is_field =
        |rest: &&str| rest.trim_start_matches(|c| "-+.0123456789".contains(c)).starts_with(char::is_alphabetic);
    string.split("%%").map(|part| part.split('%').skip(1).filter(is_field).count()).sum()
}

impl Sketch<'_, '_, '_> {
    /// For the edit `taken` of this `kind`, which writes the token `written` first and is `what` in full.
    pub(super) fn line_features(&self, taken: &Move, kind: u32, written: u32, what: u32, bag: &mut Vec<u32>) {
        let text = self.search.text;
        let at = if matches!(taken.step, Step::Insert(_) | Step::Break(_)) { taken.at } else { taken.token.start };
        let head = &text[text.floor_char_boundary(at.saturating_sub(READ_BYTES))..at];
        let head = head.rsplit(is_break).next().unwrap_or_default();
        let tail = text[at..text.floor_char_boundary(at + READ_BYTES)].split(is_break).next().unwrap_or_default();
        let row = combined([words_in_a_row(head.split_whitespace().rev()), words_in_a_row(tail.split_whitespace())]);
        let excess = clamped(balance(head) + balance(tail));
        let error = self.search.window.error.start;
        let between = &text.as_bytes()[at.min(error)..error.min(at + READ_BYTES)];
        let lines = scale(between.iter().filter(|&&byte| byte == b'\n').count());
        bag.extend([
            Template::WordsInARow.of([kind, row]),
            Template::WordsInARow.of([kind, written, row]),
            Template::LineBalance.of([kind, written, excess]),
            Template::LineBalance.of([what, excess, clamped(balance(head)), tail.trim().is_empty().into()]),
            Template::BalanceAndError.of([what, excess, lines]),
        ]);
    }

    /// For brackets that start with a format: how many more arguments follow it than it has fields.
    pub(super) fn fields_feature(&self, frame: &BracketPair, close: usize) -> Option<u32> {
        let first = self.tokens.get(frame.open + 1).filter(|first| self.search.machine.syntax.is_string(first.kind))?;
        let taken = &self.moves[first.index];
        let string = match taken.step {
            Step::Read(index) => &self.search.readings[index as usize].new.text,
            Step::Keep => taken.token.text(self.search.text),
            _ => return None,
        };
        let fields = fields(&string[..string.floor_char_boundary(READ_BYTES)]);
        let excess = clamped(frame.separators.cast_signed() - fields as i32);
        let is_alone = close == frame.open + 2;
        Some(Template::FieldsAndArguments.of([self.code(frame.open, -1), (fields > 0).into(), excess, is_alone.into()]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_has_a_field_for_each_conversion() {
        assert_eq!(["%d of %-5.2f", "100% sure", "%%d", "%s%%"].map(fields), [2, 0, 0, 1]);
    }
}
