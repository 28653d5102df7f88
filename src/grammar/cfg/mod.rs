//! The `.cfg` and `.tidy` notations: text to words, words to written rules, and those to a [`Grammar`].

mod resolve;
mod rules;
mod slips;
mod template;
mod words;

use super::Grammar;
use crate::Diagnostic;
pub(crate) use slips::slips;
pub(crate) use template::template_arguments;
pub use words::Sample;
pub(crate) use words::{ARROWS, Dialect, RuleWord, WordKind, is_plain, is_space, scan, spaced_words};

/// What a grammar file holds.
pub(crate) struct File {
    pub grammar: Grammar,
    pub samples: Vec<Sample>,
}

/// Reads a file, or reports all of its faults.
pub(crate) fn read(source: &str, dialect: Dialect) -> Result<File, Vec<Diagnostic>> {
    let mut faults = Vec::new();
    let (words, samples) = scan(source, dialect, &mut faults);
    let mut sections = rules::read(&words, dialect, &mut faults);
    if sections.is_empty() && faults.is_empty() {
        faults.push(Diagnostic::new(0..0, "the grammar has no rules").with_help("a rule looks like `S -> a S b | ε`"));
    }
    let mut size = 0;
    for section in &mut sections {
        template::expand(section, &mut size, &mut faults);
    }
    if faults.is_empty() { Ok(File { grammar: resolve::resolve(&sections, dialect), samples }) } else { Err(faults) }
}
