//! What the lines of a text say by themselves: which are doubled, and where the indentation ends a bracket.

use crate::ranked::tuning::TUNING;
use crate::syntax::Syntax;
use crate::syntax::lex::{Indentation, Kind, is_break};
use std::ops::Range;

/// The brackets that an act may write, the usual ones first.
pub(super) const BRACKETS: [[&str; 2]; 3] = [["(", ")"], ["[", "]"], ["{", "}"]];

/// How strings and comments of several lines start and end in common languages. The lexer has the last word.
pub(crate) const PROSE_SIGNS: [[&str; 2]; 7] =
    [["\"\"\"", "\"\"\""], ["'''", "'''"], ["/*", "*/"], ["(*", "*)"], ["{-", "-}"], ["<!--", "-->"], ["--[[", "]]"]];

/// Whether the text between two tokens has a comment in which another starts, as when the first has lost its end.
pub(super) fn has_nested_comment(gap: &str) -> bool {
    let is_nested = |[opener, closer]: [&str; 2]| {
        opener != closer && gap.split(closer).any(|comment| comment.matches(opener).count() > 1)
    };
    gap.contains(is_break) && PROSE_SIGNS.into_iter().any(is_nested)
}

/// The offset of the first line break from `at` on, or the end of the text.
pub(super) fn end_of_line(text: &str, at: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text.as_bytes()[at..]).map_or(text.len(), |index| at + index)
}

/// If the next few lines from `start` on come twice: the range from the end of the first copy to that of the second.
pub(super) fn doubled_lines(text: &str, start: usize) -> Option<Range<usize>> {
    let mut next = start;
    for _ in 0..TUNING.doubled_lines {
        let end = end_of_line(text, next);
        next = end + if text[end..].starts_with("\r\n") { 2 } else { 1 };
        let rest = text.get(next..)?.strip_prefix(&text[start..end]);
        if let Some(rest) = rest.filter(|rest| rest.is_empty() || rest.starts_with(is_break)) {
            return Some(end..text.len() - rest.len());
        }
    }
    None
}

/// A place at which a bracket is still open, though the next line is no deeper than the one that opened it.
#[derive(Clone, Copy)]
pub(crate) struct Overdue {
    /// The end of the token before that line, and its number among the tokens that were read.
    pub at: usize,
    pub index: usize,
    /// The end of the opening bracket.
    pub opener: usize,
    pub closer: &'static str,
    /// The indentation of the statement that opened it.
    pub margin: Indentation,
    /// Whether it was opened at the end of a line, so that the closer gets a line of its own.
    pub hangs: bool,
}

struct IndentedBracket {
    closer: Option<&'static str>,
    margin: Indentation,
    end: usize,
    /// The first and the last line inside it that are not indented.
    shallow: Vec<Overdue>,
}

/// A token that was read: its number, its terminal, and its range with the gap before it.
pub(super) struct Passed {
    pub index: usize,
    pub kind: Kind,
    pub range: Range<usize>,
}

/// Where `tokens` may lack a closing bracket. One that is lost puts all later ones out of step, so the first few count.
pub(super) fn overdue_brackets(syntax: &Syntax, text: &str, tokens: impl Iterator<Item = Passed>) -> Vec<Overdue> {
    let mut found = Vec::new();
    let mut open: Vec<IndentedBracket> = Vec::new();
    let mut margin = None;
    for Passed { index, kind, range } in tokens {
        let typed = &text[range.clone()];
        // A string may hold line breaks of its own.
        let head = if syntax.is_string(kind) { &typed[..typed.len() - typed.trim_start().len()] } else { typed };
        let starts_line = head.contains(is_break);
        if starts_line || margin.is_none() {
            margin = Some(syntax.tabs.at(text, range.start + head.len()));
        }
        let own = margin.unwrap_or_default();
        let is_closer = syntax.closes(kind);
        if let Some(bracket) = open.last_mut().filter(|_| starts_line) {
            let is_shallow = own.width + u32::from(is_closer) <= bracket.margin.width;
            if let Some(closer) = bracket.closer.filter(|_| is_shallow) {
                let hangs = text[bracket.end..end_of_line(text, bracket.end)].trim().is_empty();
                bracket.shallow.truncate(1);
                bracket.shallow.push(Overdue {
                    at: range.start,
                    index,
                    opener: bracket.end,
                    closer,
                    margin: bracket.margin,
                    hangs,
                });
            }
        }
        if syntax.opens(kind) {
            let closer = BRACKETS.iter().find(|[opener, _]| typed.ends_with(opener)).map(|[_, closer]| *closer);
            open.push(IndentedBracket { closer, margin: own, end: range.end, shallow: Vec::new() });
        } else if let Some(bracket) = open.pop_if(|_| is_closer) {
            if starts_line && own.width < bracket.margin.width {
                found.extend(bracket.shallow);
            }
            // What follows a condition of several lines belongs to its first.
            margin = Some(bracket.margin);
        }
    }
    found.truncate(TUNING.far_sites);
    found.extend(open.into_iter().flat_map(|bracket| bracket.shallow).take(TUNING.far_sites));
    found
}
