//! Habits from other notations that read here without error, as terminals that the author did not mean.

use super::{Dialect, RuleWord, WordKind, scan};
use crate::grammar::Grammar;
use crate::{Diagnostic, Edit, Fix};
use rustc_hash::FxHashSet;

const EMPTY_SPELLINGS: [&str; 7] = ["epsilon", "Epsilon", "EPSILON", "eps", "\\epsilon", "ϵ", "ɛ"];
const COMMENT_MARKS: [&str; 2] = ["#", "//"];
/// A word of a comment has at least this many letters, since shorter ones are usual as terminals.
const SHORTEST_PROSE: usize = 3;
/// The longest word, in bytes, that is searched for nonterminals.
const LONGEST_GLUED: usize = 32;
/// The most characters in a row that a word such as `aaSb` has beside its nonterminals.
const LONGEST_RUN: usize = 2;
/// The most warnings that one file gets.
const MOST_SLIPS: usize = 200;
const AS_TERMINAL: &str = "if it is meant as a terminal, put it in backticks";

/// The names of a grammar.
struct SymbolNames<'a> {
    terminals: FxHashSet<&'a str>,
    nonterminals: FxHashSet<&'a str>,
}

impl SymbolNames<'_> {
    fn is_bare_terminal(&self, word: &RuleWord<'_>) -> bool {
        word.kind == WordKind::Name && self.terminals.contains(word.text) && !self.nonterminals.contains(word.text)
    }

    fn starts_comment(&self, word: &RuleWord<'_>) -> bool {
        self.is_bare_terminal(word) && COMMENT_MARKS.iter().any(|mark| word.text.starts_with(mark))
    }
}

/// The warnings for `grammar`, which was read from `source`.
pub(crate) fn slips(grammar: &Grammar, source: &str) -> Vec<Diagnostic> {
    let names = SymbolNames {
        terminals: grammar.terminals.iter().map(|info| &*info.name).collect(),
        nonterminals: grammar.nonterminals.iter().map(|info| &*info.name).collect(),
    };
    let (words, _) = scan(source, Dialect::Cfg, &mut Vec::new());
    // Tidyparse takes a line of prose as a comment.
    let is_rule = |line: &&[RuleWord<'_>]| {
        line[0].kind != WordKind::Name || line.get(1).is_some_and(|word| word.kind == WordKind::Arrow)
    };
    let lines: Vec<&[RuleWord<'_>]> = words.chunk_by(|_, next| !next.starts_line).filter(is_rule).collect();
    let before_marks = lines.iter().flat_map(|line| line.iter().take_while(|word| !names.starts_comment(word)));
    let in_rules: FxHashSet<&str> = before_marks.map(|word| word.text).collect();

    let mut faults = Vec::new();
    let mut head = "";
    for mut line in lines {
        if let Some((start, fault)) = trailing_comment(line, source, &names, &in_rules) {
            faults.push(fault);
            line = &line[..start];
        }
        if let [first, arrow, body @ ..] = line
            && arrow.kind == WordKind::Arrow
        {
            head = first.text;
            line = body;
        }
        for alternative in line.split(|word| word.kind == WordKind::Bar) {
            faults.extend(single_ampersand(alternative, head, &names));
            let terminals = alternative.iter().filter(|word| names.is_bare_terminal(word));
            faults.extend(terminals.filter_map(|word| word_slip(word, &names)));
        }
    }
    faults.truncate(MOST_SLIPS);
    faults
}

fn replacing(word: &RuleWord<'_>, message: String, meant: &str) -> Diagnostic {
    let fixes = vec![Fix::new(1, vec![Edit::new(word.span.clone(), meant)])];
    Diagnostic { fixes, ..Diagnostic::new(word.span.clone(), message).with_help(AS_TERMINAL) }
}

/// A mark followed by a word that no rule uses, and its index. `S -> A # B` is left alone.
fn trailing_comment(
    line: &[RuleWord<'_>],
    source: &str,
    names: &SymbolNames<'_>,
    in_rules: &FxHashSet<&str>,
) -> Option<(usize, Diagnostic)> {
    let start = line.iter().position(|word| names.starts_comment(word))?;
    let is_prose = |word: &RuleWord<'_>| {
        word.text.chars().filter(|c| c.is_alphabetic()).count() >= SHORTEST_PROSE && !in_rules.contains(word.text)
    };
    // In `S -> #define NAME` the mark is part of a terminal, and in `E -> E // E | int` it is an operator.
    let alternative = line[start + 1..].iter().take_while(|word| word.kind != WordKind::Bar);
    let is_first = start == 0 || matches!(line[start - 1].kind, WordKind::Arrow | WordKind::Bar);
    let is_last = start + 1 == line.len();
    if is_first || !(alternative.into_iter().any(is_prose) || (is_last && is_prose(&line[start]))) {
        return None;
    }
    let span = line[start].span.start..line.last()?.span.end;
    let line_start = line[0].span.start;
    let edits = vec![
        Edit::new(line_start..line_start, format!("# {}\n", source[span.clone()].trim_start_matches(['#', '/', ' ']))),
        Edit::new(line[start - 1].span.end..span.end, ""),
    ];
    let fault = Diagnostic::new(span, "this is read as symbols of the rule, not as a comment")
        .with_help(format!("a comment starts with `#` on a line of its own\n{AS_TERMINAL}"));
    Some((start, Diagnostic { fixes: vec![Fix::new(1, edits)], ..fault }))
}

/// An `&` between other nonterminals. Where the rule is recursive, as `E -> E & T` is, or has other signs, it is an operator.
fn single_ampersand(alternative: &[RuleWord<'_>], head: &str, names: &SymbolNames<'_>) -> Option<Diagnostic> {
    let is_ampersand = |word: &RuleWord<'_>| word.text == "&" && names.is_bare_terminal(word);
    let is_other_rule = |word: &RuleWord<'_>| word.text != head && names.nonterminals.contains(word.text);
    let is_sign = |word: &RuleWord<'_>| names.is_bare_terminal(word) && !word.text.contains(char::is_alphanumeric);
    let ampersand = alternative.iter().find(|word| is_ampersand(word))?;
    let are_conjuncts = alternative.split(is_ampersand).all(|side| side.iter().any(is_other_rule))
        && alternative.iter().all(|word| word.text != head && (is_ampersand(word) || !is_sign(word)));
    are_conjuncts.then(|| replacing(ampersand, "`&` is a terminal here; conjunction is written `&&&`".into(), "&&&"))
}

fn word_slip(word: &RuleWord<'_>, names: &SymbolNames<'_>) -> Option<Diagnostic> {
    let text = word.text;
    if EMPTY_SPELLINGS.contains(&text) {
        return Some(replacing(word, format!("`{text}` is a terminal here; the empty string is written `ε`"), "ε"));
    }
    let unquoted = ['"', '\''].iter().find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote));
    if unquoted == Some("") {
        return Some(replacing(word, format!("{text} is a terminal here; the empty string is written `ε`"), "ε"));
    }
    if let Some(inner) = unquoted {
        let is_plain = super::is_plain(inner) && !names.nonterminals.contains(inner);
        let meant = if is_plain { inner.to_owned() } else { format!("`{inner}`") };
        return Some(replacing(word, format!("the quotes of {text} are part of the terminal; write {meant}"), &meant));
    }
    let spaced = symbols_in(text, names)?.join(" ");
    Some(replacing(word, format!("`{text}` is one terminal; symbols need spaces between them: `{spaced}`"), &spaced))
}

/// The symbols of a word such as `aSb` or `(E+T)`: nonterminals with capitals, and a few characters around them.
fn symbols_in<'a>(word: &'a str, names: &SymbolNames<'_>) -> Option<Vec<&'a str>> {
    if word.len() > LONGEST_GLUED || word.contains(['<', '_']) {
        return None;
    }
    let mut symbols = Vec::new();
    let mut run = 0;
    let mut rest = word;
    while let Some(first) = rest.chars().next() {
        let length = if first.is_uppercase() {
            run = 0;
            (1..=rest.len()).rev().find(|&end| rest.get(..end).is_some_and(|name| names.nonterminals.contains(name)))?
        } else {
            run += 1;
            first.len_utf8()
        };
        if run > LONGEST_RUN {
            return None;
        }
        symbols.push(&rest[..length]);
        rest = &rest[length..];
    }
    let has_nonterminal = word.contains(char::is_uppercase);
    // A capital and lower-case letters make an ordinary word, such as `Set` or `If`, unless those are terminals.
    let is_ordinary = word.starts_with(char::is_uppercase)
        && symbols[1..].iter().all(|symbol| symbol.starts_with(char::is_lowercase))
        && !symbols[1..].iter().all(|symbol| names.terminals.contains(symbol));
    (has_nonterminal && !is_ordinary).then_some(symbols)
}
