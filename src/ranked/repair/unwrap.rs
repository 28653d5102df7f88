//! Fixes of a whole text that come before the search: one level of escapes too many, and text around its documents.

use super::fixes::WindowFix;
use super::{Findings, Job};
use crate::patch::Draft;
use crate::patch::diagnostic::Fault;
use crate::patch::draft;
use crate::patch::loss::loses_letters;
use crate::ranked::tuning::TUNING;
use crate::syntax::Syntax;
use crate::syntax::lex::is_break;
use crate::syntax::wrapping::{Island, Sea, Unwrapper, Wrapping};
use crate::{Edit, Fix, SyntaxError};
use std::ops::Range;

const JOINING: &str = "several documents";

/// The edits that mend one error, where it shows, and its message.
struct Preparation {
    edits: Vec<Edit>,
    place: Range<usize>,
    message: String,
}

impl Job<'_> {
    /// Applies these fixes to `draft`, as far as `max_edits` allows. Each is returned as the only fix of a window.
    pub(super) fn unwrap(
        &self,
        draft: &mut Draft<'_>,
        max_edits: &mut u32,
        findings: &mut Findings,
    ) -> Vec<Vec<WindowFix>> {
        let syntax = &*self.language.syntax;
        let Some(wrapping) = syntax.wrapping.as_ref().filter(|_| self.locks.is_empty()) else { return Vec::new() };
        let mut windows = Vec::new();
        for prepare in [unescaping, unwrapping] {
            let Some(Preparation { edits, place, message }) = prepare(syntax, wrapping, draft.text()) else { continue };
            let Some(edits) = edits.iter().map(|edit| draft.locate(edit)).collect::<Option<Vec<_>>>() else { continue };
            let distance = edits.len() as u32;
            let Some(merged) = draft::merge(edits.iter()).filter(|_| distance <= *max_edits) else { continue };
            let error = SyntaxError::new(draft.origin(place.start)..draft.origin(place.end), message, Vec::new());
            findings.errors.push(SyntaxError {
                fixes: vec![Fix::new(distance, merged).with_chance(TUNING.unwrapped_chance)],
                ..error
            });
            *max_edits -= distance;
            draft.apply(&edits);
            windows.push(vec![WindowFix::only(edits, distance, TUNING.unwrapped_chance)]);
        }
        windows
    }
}

/// Takes one level of escapes off a document whose quotes are all escaped.
fn unescaping(syntax: &Syntax, wrapping: &Wrapping, text: &str) -> Option<Preparation> {
    let quote = syntax.quotes.first()?.quote;
    let (openers, closers) = syntax.bracket_signs();
    let start = text.find(openers.as_slice())?;
    let first_quote = wrapping.escaped.as_ref()?.end(text, start)?;
    let last_quote = text.rfind(&format!("\\{quote}"))?;
    let end = text.rfind(closers.as_slice()).filter(|&end| end > last_quote).unwrap_or(text.len());
    let is_escape = |c: char| syntax.lexer.whole(&format!("{quote}\\{c}0000{quote}"), 0).is_some();

    let mut edits = Vec::new();
    let mut is_in_string = false;
    // Whether the text that is left ends in a backslash that escapes what comes next.
    let mut is_escaping = false;
    let mut characters = text[start..end].char_indices().map(|(index, c)| (start + index, c)).peekable();
    while let Some((at, c)) = characters.next() {
        let was_escaping = std::mem::take(&mut is_escaping);
        if c == quote && !was_escaping {
            // A proper quote shows that only some are escaped, which is another slip.
            if text[at + c.len_utf8()..end].contains(quote) {
                return None;
            }
            break;
        }
        let Some((_, escaped)) = characters.next_if(|_| c == '\\') else { continue };
        match escaped {
            _ if escaped == quote => {
                is_in_string ^= !was_escaping;
                edits.push(Edit::new(at..at + 1, ""));
            }
            '\\' if was_escaping || characters.peek().is_some_and(|&(_, next)| is_escape(next)) => {
                is_escaping = !was_escaping;
                edits.push(Edit::new(at..at + 1, ""));
            }
            'n' if !is_in_string => edits.push(Edit::new(at..at + 2, "\n")),
            'r' if !is_in_string => edits.push(Edit::new(at..at + 2, "\r")),
            't' if !is_in_string => edits.push(Edit::new(at..at + 2, "\t")),
            _ => {}
        }
    }
    Some(Preparation { edits, place: start..first_quote, message: Fault::Escaped.to_string() })
}

/// Drops the text around the documents, and joins them if there are several.
fn unwrapping(syntax: &Syntax, wrapping: &Wrapping, text: &str) -> Option<Preparation> {
    let unwrapper = Unwrapper::new(syntax, wrapping, text);
    let islands = unwrapper.islands();
    let (first, last) = (islands.first()?, islands.last()?);
    let lines = [String::new(), "\n".into(), String::new()];
    let [open, between, close] = if syntax.each_line { &lines } else { &wrapping.join };
    let are_several = islands.len() > 1;
    let joining = |at: usize, sign: &str| Edit { conversion: Some(JOINING.into()), ..Edit::new(at..at, sign) };
    let mut edits = Vec::new();
    let mut seas = Vec::new();

    let before = unwrapper.sea(0..first.range.start);
    let start = if text[..before.range.start].trim().is_empty() { 0 } else { before.range.start };
    edits.extend(dropping(text, &before, start..first.range.start));
    seas.push(before);
    if are_several {
        edits.push(joining(first.range.start, open));
    }
    for pair in islands.windows(2) {
        let (end, start) = (pair[0].range.end, pair[1].range.start);
        let sea = unwrapper.sea(end..start);
        if text[sea.range.clone()] != *between {
            edits.push(joining(end, between));
            let line_end = text[sea.range.clone()].is_empty() || text[..start].ends_with(is_break);
            edits.extend(dropping(text, &sea, end..start - usize::from(line_end && start > end)));
            seas.push(sea);
        }
    }
    // If the last document is not closed, what closes them all is left to the search.
    if are_several && last.is_closed {
        edits.push(joining(last.range.end, close));
    }
    let after = unwrapper.sea(last.range.end..text.len());
    edits.extend(dropping(text, &after, text[..after.range.start].trim_end().len()..after.range.end));
    seas.push(after);

    edits.retain(|edit| edit.start < edit.end || !edit.text.is_empty());
    let (place, fault) = blame(&seas, &islands)?;
    Some(Preparation { edits, place, message: fault.to_string() })
}

/// The edit that deletes `range`, which holds `sea`, unless that is empty.
fn dropping(text: &str, sea: &Sea<'_>, range: Range<usize>) -> Option<Edit> {
    let conversion = sea.aside.filter(|_| sea.is_conversion).map(|aside| aside.name.clone());
    let lossy = loses_letters(&text[sea.range.clone()], "");
    (!sea.range.is_empty()).then(|| Edit { lossy, conversion, ..Edit::new(range, "") })
}

/// The first thing that is wrong: text outside the documents, or else the second document.
fn blame<'a>(seas: &[Sea<'a>], islands: &[Island]) -> Option<(Range<usize>, Fault<'a>)> {
    match seas.iter().find(|sea| !sea.range.is_empty()) {
        Some(sea) => Some((sea.range.clone(), Fault::Outside(sea.aside.map_or("text", |aside| &aside.name)))),
        None => islands.get(1).map(|second| (second.range.start..second.range.start + 1, Fault::SecondDocument)),
    }
}
