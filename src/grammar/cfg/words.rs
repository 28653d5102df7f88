//! Splits a grammar file into words, leaving out its comments and setting aside its sample inputs.

use crate::Diagnostic;
use std::ops::Range;

/// Which of the two notations a file is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Cfg,
    Tidy,
}

/// One of the inputs that a grammar file lists under its `---` line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sample {
    /// The line, without its ending.
    pub text: String,
    /// The UTF-8 offset of the line in the grammar file.
    pub start: usize,
}

pub(crate) const ARROWS: [&str; 3] = ["->", "→", "::="];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WordKind {
    Name,
    Quoted,
    Arrow,
    Bar,
    And,
    Or,
    Empty,
}

#[derive(Clone, Debug)]
pub(crate) struct RuleWord<'a> {
    pub kind: WordKind,
    /// The word without its backticks.
    pub text: &'a str,
    pub span: Range<usize>,
    pub starts_line: bool,
}

/// White space, with the byte-order mark and the zero-width space that editors leave behind.
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
}

/// The pieces of `text` between separators, with their offsets.
fn pieces(text: &str, separator: impl Fn(char) -> bool) -> impl Iterator<Item = (usize, &str)> {
    let offset = |piece: &str| piece.as_ptr().addr() - text.as_ptr().addr();
    text.split(separator).filter(|piece| !piece.is_empty()).map(move |piece| (offset(piece), piece))
}

/// The words of `text` between white space, with their offsets.
pub(crate) fn spaced_words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    pieces(text, is_space)
}

pub(crate) fn scan<'a>(
    source: &'a str,
    dialect: Dialect,
    faults: &mut Vec<Diagnostic>,
) -> (Vec<RuleWord<'a>>, Vec<Sample>) {
    let mut words = Vec::new();
    let mut lines = pieces(source, |c| c == '\n' || c == '\r');
    for (start, line) in lines.by_ref() {
        let content = line.trim_matches(is_space);
        if content.len() >= 3 && content.bytes().all(|byte| byte == b'-') {
            break;
        }
        if is_comment(content, dialect) {
            continue;
        }
        for (index, (offset, text)) in spaced_words(line).enumerate() {
            let span = start + offset..start + offset + text.len();
            let (kind, text) = classify(text);
            if dialect == Dialect::Cfg && kind == WordKind::Name && text.len() > 1 && text.starts_with('`') {
                let help = "a quoted terminal is not empty, holds no white space and ends with a backtick";
                faults.push(Diagnostic::new(span.clone(), "this backtick quotes nothing").with_help(help));
            }
            words.push(RuleWord { kind, text, span, starts_line: index == 0 });
        }
    }
    let samples = lines.filter(|(_, line)| !line.chars().all(is_space));
    (words, samples.map(|(start, line)| Sample { text: line.into(), start }).collect())
}

fn is_comment(line: &str, dialect: Dialect) -> bool {
    match dialect {
        Dialect::Cfg => line.starts_with('#'),
        Dialect::Tidy => {
            // Prose that merely mentions an arrow is a comment too.
            let mut words = spaced_words(line).map(|(_, word)| word).skip_while(|word| matches!(*word, "&&&" | "|||"));
            words.next().is_some() && words.next() != Some("->")
        }
    }
}

/// Whether `word` reads as a name without backticks.
pub(crate) fn is_plain(word: &str) -> bool {
    classify(word).0 == WordKind::Name && !(word.starts_with('`') && word.len() > 1)
}

fn classify(word: &str) -> (WordKind, &str) {
    let kind = match word {
        _ if ARROWS.contains(&word) => WordKind::Arrow,
        "|" => WordKind::Bar,
        "&&&" => WordKind::And,
        "|||" => WordKind::Or,
        "ε" => WordKind::Empty,
        _ => match word.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')) {
            Some(inner) if !inner.is_empty() => return (WordKind::Quoted, inner),
            _ => WordKind::Name,
        },
    };
    (kind, word)
}
