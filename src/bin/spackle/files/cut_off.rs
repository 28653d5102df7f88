//! Whether a file stops early. A repair can close such a file, but what is missing stays missing, and then nothing
//! shows it any more.

use crate::files::inputs::InputText;
use crate::files::patch::patched;
use spackle::{Answer, Edit, Options, Suggestion, SyntaxError, Viability};

const LINE_ENDS: [char; 2] = ['\r', '\n'];
/// The marks of a gap that are tried, of which the first that the text does not hold is taken.
const GAP_MARKS: std::ops::RangeInclusive<char> = '\u{f0000}'..='\u{f00ff}';

/// Where a file seems to be cut off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CutOff {
    InLine,
    AfterLine,
}

/// The offset at which the last line with any text starts.
pub fn last_line(text: &str) -> usize {
    text.trim_end().rfind(LINE_ENDS).map_or(0, |at| at + 1)
}

impl CutOff {
    /// `best` is the best result of `answer`, which is for the invalid `input`.
    pub fn of(input: &InputText, answer: &Answer, best: &Suggestion, options: &Options) -> Option<Self> {
        let (text, whole) = (input.text(), input.document.source.text());
        // A notebook that can be read is whole, and so is each line but the last.
        if input.cell.is_some() || !whole[input.span.end..].trim().is_empty() {
            return None;
        }
        let edits_last_line = best.edits.last().is_some_and(|edit| edit.end >= last_line(text));
        let cut = match whole.trim_end_matches([' ', '\t']).ends_with(LINE_ENDS) {
            false => Self::InLine,
            true if edits_last_line && !is_slip_of_last_line(text, answer, best) => Self::AfterLine,
            true => return None,
        };
        let stops_early = match goes_on(input, answer, best, options) {
            Viability::Viable => true,
            Viability::Dead => answer.cut,
            _ => edits_last_line,
        };
        stops_early.then_some(cut)
    }

    pub fn reason(self) -> &'static str {
        match self {
            Self::InLine => "it seems to be cut off in mid-line",
            Self::AfterLine => "it ends in the middle of something, and may be cut off",
        }
    }
}

/// Whether the last line alone lacks something, as `print(1` does: it ends in a word or a closing sign, and all that is
/// put after that closes what the line itself has opened.
fn is_slip_of_last_line(text: &str, answer: &Answer, best: &Suggestion) -> bool {
    let (start, end) = (last_line(text), text.trim_end().len());
    let count = |piece: &str, signs: [char; 3]| piece.matches(signs).count();
    let mended = &best.text[last_line(&best.text)..];
    let is_level = count(mended, ['(', '[', '{']) == count(mended, [')', ']', '}']);
    // A string that can go on over the line end may have had more lines.
    let is_own = |edit: &Edit| edit.start < start || !edit.text.contains(['\r', '\n', '"', '\'']);
    let places = |error: &SyntaxError| error.related.iter().map(|place| place.start).fold(error.start, usize::min);
    text[..end].ends_with(|c: char| c.is_alphanumeric() || "_)]}\"'".contains(c))
        && is_level
        && best.edits.iter().all(is_own)
        && answer.errors.last().is_some_and(|error| places(error) >= start)
}

/// Whether more text at its end could make `input` valid, as it is or once all but its last error are mended.
fn goes_on(input: &InputText, answer: &Answer, best: &Suggestion, options: &Options) -> Viability {
    let text = input.text();
    let Some(mark) = GAP_MARKS.into_iter().find(|&mark| !text.contains(mark)) else { return Viability::Unknown };
    let options = options.clone().gap(mark);
    let viable = |text: &str| input.document.language.viable(&format!("{text}{mark}"), &options);
    let as_typed = viable(text).unwrap_or(Viability::Unknown);
    let last_fix = answer.errors.last().and_then(|error| error.fixes.first()?.edits.first());
    let is_earlier = |edit: &&Edit| last_fix.is_some_and(|last| edit.start < last.start);
    let earlier: Vec<_> = best.edits.iter().filter(is_earlier).map(|edit| (edit.start..edit.end, &edit.text)).collect();
    if as_typed == Viability::Viable || earlier.is_empty() {
        return as_typed;
    }
    viable(&patched(text, earlier)).unwrap_or(Viability::Unknown)
}
