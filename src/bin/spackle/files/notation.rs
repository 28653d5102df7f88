//! Suggested fixes for a Lark or BNF file that does not parse, found by repairing it under a grammar of its notation.
//! The faults of a `.cfg` file come from the library with their fixes.

use crate::exit::Failure;
use crate::lines::LineIndex;
use crate::report::{counted, ranked};
use crate::terminal::UserTerminal;
use spackle::{Error, GrammarErrors, Language, Notation, Options, Suggestion};
use std::time::Duration;

/// The grammar of the notation in which `file` is written.
fn grammar_of(file: &str) -> Option<&'static str> {
    match Notation::of(file)? {
        Notation::Lark => Some(include_str!("../../../../grammars/notations/lark.lark")),
        Notation::Bnf => Some(include_str!("../../../../grammars/notations/bnf.lark")),
        _ => None,
    }
}

/// The best few repairs of the file that make it load. There are none for a fault that is not one of syntax.
pub fn fixes(errors: &GrammarErrors, options: &Options) -> Vec<Suggestion> {
    // No grammar holds this mark, so that an `_` in one is no hole.
    let options = options.clone().top(10).hole("\u{FFFF}").timeout(Duration::from_millis(500));
    let repair = |grammar| Language::from_source("notation.lark", grammar)?.repair(&errors.source, &options);
    let repairs =
        grammar_of(&errors.file).map(repair).and_then(Result::ok).map(|answer| answer.results).unwrap_or_default();
    let loads = |repair: &Suggestion| {
        !repair.edits.is_empty()
            && !repair.has_placeholder()
            && Language::from_source(&errors.file, &repair.text).is_ok()
    };
    repairs.into_iter().filter(loads).take(3).collect()
}

/// A failure to load a grammar, followed by the fixes that there are.
pub fn with_fixes(error: Error) -> Failure {
    let Error::Grammar(errors) = &error else { return error.into() };
    let (mut message, lines) = (abridged(&error.to_string()), LineIndex::new(&errors.source));
    for (index, fix) in fixes(errors, &Options::new()).iter().enumerate() {
        message += if index == 0 { "\nhelp: the grammar loads after any of these fixes\n" } else { "" };
        message += &ranked(index + 1, &lines, &fix.edits, None, false, UserTerminal::UNCOLOURED);
    }
    Failure::usage(message.trim_end())
}

/// A file that is no grammar at all has a fault on every line, and its lines may be of any length.
fn abridged(rendered: &str) -> String {
    const LINES: usize = 400;
    const COLUMNS: usize = 400;
    let clipped = |line: &str| match line.char_indices().nth(COLUMNS) {
        Some((cut, _)) => format!("{}…\n", line[..cut].trim_end()),
        None => format!("{line}\n"),
    };
    let more = rendered.lines().skip(LINES).filter(|line| line.starts_with("error: ")).count();
    let rest = (more > 0).then(|| format!("… and {}\n", counted(more, "more error")));
    rendered.lines().take(LINES).map(clipped).chain(rest).collect()
}
