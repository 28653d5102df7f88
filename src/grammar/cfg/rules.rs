//! Groups words into rules, and rules into the grammars that `&&&` and `|||` join. It reads on past every fault.

use super::{Dialect, RuleWord, WordKind};
use crate::Diagnostic;
use std::borrow::Cow;
use std::ops::Range;

#[derive(Clone, Debug)]
pub(super) struct Name<'a> {
    pub text: Cow<'a, str>,
    pub quoted: bool,
    pub span: Range<usize>,
}

/// One alternative of a rule.
#[derive(Clone, Debug)]
pub(super) struct Written<'a> {
    pub head: Name<'a>,
    pub conjuncts: Vec<Vec<Name<'a>>>,
}

/// One grammar of the file, with nonterminals of its own.
#[derive(Debug, Default)]
pub(super) struct Section<'a> {
    /// Whether `|||` rather than `&&&` stands before it.
    pub united: bool,
    pub rules: Vec<Written<'a>>,
}

fn name<'a>(word: &RuleWord<'a>) -> Name<'a> {
    Name { text: word.text.into(), quoted: word.kind == WordKind::Quoted, span: word.span.clone() }
}

fn starts_rule(words: &[RuleWord<'_>]) -> bool {
    matches!(words, [head, arrow, ..] if matches!(head.kind, WordKind::Name | WordKind::Quoted | WordKind::Empty)
        && arrow.kind == WordKind::Arrow && (!arrow.starts_line || head.starts_line))
}

fn joins_grammars(words: &[RuleWord<'_>]) -> bool {
    matches!(words[0].kind, WordKind::And | WordKind::Or) && starts_rule(&words[1..])
}

pub(super) fn read<'a>(mut words: &[RuleWord<'a>], dialect: Dialect, faults: &mut Vec<Diagnostic>) -> Vec<Section<'a>> {
    let mut sections: Vec<Section<'a>> = Vec::new();
    while let Some(first) = words.first() {
        let length = if joins_grammars(words) {
            if sections.is_empty() {
                faults.push(Diagnostic::new(first.span.clone(), format!("`{}` has no grammar before it", first.text)));
            }
            sections.push(Section { united: first.kind == WordKind::Or, rules: Vec::new() });
            1
        } else if starts_rule(words) {
            if first.kind != WordKind::Name {
                faults.push(Diagnostic::new(first.span.clone(), "only a plain name can be defined by a rule"));
            }
            if sections.is_empty() {
                sections.push(Section::default());
            }
            let (length, last) = (extent(words, 2), sections.len() - 1);
            alternatives(&words[..length], dialect, &mut sections[last].rules, faults);
            length
        } else {
            faults.push(stray(first));
            extent(words, 1)
        };
        words = &words[length..];
    }
    sections
}

/// Where the rule ends whose body starts at `from`.
fn extent(words: &[RuleWord<'_>], from: usize) -> usize {
    let is_operator = |word: &RuleWord<'_>| matches!(word.kind, WordKind::Bar | WordKind::And);
    let ends = |at: usize| {
        let continued = is_operator(&words[at]) || is_operator(&words[at - 1]) || words[at - 1].kind == WordKind::Arrow;
        starts_rule(&words[at..]) || joins_grammars(&words[at..]) || (words[at].starts_line && !continued)
    };
    (from..words.len()).find(|&at| ends(at)).unwrap_or(words.len())
}

fn stray(word: &RuleWord<'_>) -> Diagnostic {
    let fault = |message: &str| Diagnostic::new(word.span.clone(), message);
    match word.kind {
        WordKind::Arrow => fault("this arrow has no name before it"),
        WordKind::Bar => fault("`|` has no rule to continue"),
        WordKind::And | WordKind::Or => fault(&format!("`{}` must stand between two grammars", word.text)),
        _ if super::ARROWS.iter().any(|arrow| word.text.contains(arrow)) => {
            fault("this line is not a rule").with_help("put white space on both sides of the arrow")
        }
        _ => fault(&format!("expected `->` after `{}`", word.text))
            .with_help("a line starts a rule (`S -> ...`), continues one (`| ...`) or is a comment (`# ...`)"),
    }
}

fn alternatives<'a>(
    rule: &[RuleWord<'a>],
    dialect: Dialect,
    rules: &mut Vec<Written<'a>>,
    faults: &mut Vec<Diagnostic>,
) {
    // A bar may open the first alternative when each stands on a line of its own.
    let mut at = if rule.get(2).is_some_and(|word| word.kind == WordKind::Bar && word.starts_line) { 3 } else { 2 };
    for alternative in rule[at..].split(|word| word.kind == WordKind::Bar) {
        let mut conjuncts = Vec::new();
        for conjunct in alternative.split(|word| word.kind == WordKind::And) {
            if conjunct.is_empty() && dialect == Dialect::Cfg {
                let before = &rule[at - 1];
                let fault = Diagnostic::new(before.span.clone(), format!("nothing follows this `{}`", before.text));
                faults.push(fault.with_help("write `ε` for the empty string, and backticks around a terminal `|`"));
            }
            for word in conjunct.iter().filter(|word| matches!(word.kind, WordKind::Arrow | WordKind::Or)) {
                faults.push(stray(word).with_help(format!("as a terminal it needs backticks: `{}`", word.text)));
            }
            conjuncts.push(conjunct.iter().filter(|word| word.kind != WordKind::Empty).map(name).collect());
            at += conjunct.len() + 1;
        }
        rules.push(Written { head: name(&rule[0]), conjuncts });
    }
}
