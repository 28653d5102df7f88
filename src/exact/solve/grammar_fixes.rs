//! Suggested fixes for a `.cfg` file that does not read: its faulty lines are repaired under a grammar of grammars.

use super::question::{EngineRun, Question};
use crate::exact::text::{TokenLanguage, TokenReader};
use crate::grammar::cfg::{self, Dialect, RuleWord, WordKind};
use crate::patch::AlignStep;
use crate::{Diagnostic, Edit, Engine, Fix, Options, Task};
use std::ops::Range;

const LINE_GRAMMAR: &str = include_str!("../../../grammars/cfg-line.cfg");
const MOST_LINES: usize = 20;
const LONGEST_LINE: usize = 1000;
const CANDIDATES: usize = 2000;
const RADIUS: u32 = 3;

/// Adds up to three fixes to each fault, and names the best in its help.
pub(crate) fn suggest_fixes(source: &str, faults: &mut [Diagnostic]) {
    let Ok(file) = cfg::read(LINE_GRAMMAR, Dialect::Cfg) else { return };
    let lines = TokenLanguage::new("a line of rules".into(), TokenReader::Words { splits: false }, file.grammar, None);
    for fault in faults.iter_mut().take(MOST_LINES) {
        let line = line_around(source, fault.span.start);
        let mut texts = if line.len() <= LONGEST_LINE && !fault.span.is_empty() {
            valid_forms(&lines, &source[line.clone()])
        } else {
            Vec::new()
        };
        let has_rule_above = cfg::ARROWS.iter().any(|arrow| source[..line.start].contains(arrow));
        texts.retain(|(text, _)| has_rule_above || !text.starts_with(['|', '&']));
        texts.truncate(3);
        if let Some((best, _)) = texts.first() {
            let earlier = fault.help.take().map_or(String::new(), |help| help + "\n");
            fault.help = Some(format!("{earlier}did you mean: {best}"));
        }
        fault.fixes =
            texts.into_iter().map(|(text, distance)| Fix::new(distance, vec![Edit::new(line.clone(), text)])).collect();
    }
}

/// The line of `offset`, without the white space around it.
fn line_around(source: &str, offset: usize) -> Range<usize> {
    let start = source[..offset].rfind(['\n', '\r']).map_or(0, |end| end + 1);
    let line = source[start..].split(['\n', '\r']).next().unwrap_or("").trim_end_matches(cfg::is_space);
    start + line.len() - line.trim_start_matches(cfg::is_space).len()..start + line.len()
}

fn kind_name(word: &RuleWord<'_>) -> &'static str {
    match word.kind {
        WordKind::Name => "name",
        WordKind::Quoted => "quoted",
        WordKind::Arrow => "->",
        WordKind::Bar => "|",
        WordKind::And => "&&&",
        WordKind::Or => "|||",
        WordKind::Empty => "ε",
    }
}

/// The likeliest valid forms of `line`, each with its number of edits.
fn valid_forms(lines: &TokenLanguage, line: &str) -> Vec<(String, u32)> {
    let has_arrow = cfg::spaced_words(line).any(|(_, word)| cfg::ARROWS.contains(&word));
    let glued = cfg::ARROWS.iter().find(|arrow| !has_arrow && line.contains(**arrow));
    let spaced = glued.map_or(line.into(), |arrow| line.replacen(arrow, &format!(" {arrow} "), 1));
    let (words, _) = cfg::scan(&spaced, Dialect::Cfg, &mut Vec::new());
    let kinds = words.iter().map(kind_name).collect::<Vec<_>>().join(" ");
    let options = Options::new().max_edits(RADIUS);
    let run = EngineRun { engine: Engine::Chart, budget: options.budget() };
    let Ok(question) = Question::new(lines, &kinds, Task::Repair, &options, run) else {
        return Vec::new();
    };
    let Ok(problem) = question.problem() else { return Vec::new() };
    let (mut search, mut candidates) = (question.search(problem, Engine::Chart), Vec::new());
    for distance in 0..=RADIUS {
        for word in std::iter::from_fn(|| search.next_at(distance).ok().flatten()).take(CANDIDATES) {
            let steps = question.ball.align(&word, distance).map_or(Vec::new(), |(_, steps)| steps);
            candidates.extend(spell(lines, &spaced, &words, &steps).map(|(oddness, text)| (oddness, text, distance)));
        }
        if !candidates.is_empty() {
            break;
        }
    }
    candidates.sort_by_key(|candidate| candidate.0);
    candidates.retain(|candidate| candidate.2 > 0 || glued.is_some());
    candidates.into_iter().map(|(_, text, distance)| (text, distance.max(1))).collect()
}

/// The line that `steps` make, and how odd a slip they suppose; none if they would have to invent a symbol.
fn spell(lines: &TokenLanguage, line: &str, words: &[RuleWord<'_>], steps: &[AlignStep]) -> Option<(u32, String)> {
    let (mut words, mut pieces, mut oddness) = (words.iter(), Vec::<String>::new(), 0);
    for &step in steps {
        let old = if matches!(step, AlignStep::Insert(_)) { None } else { words.next() };
        let (text, is_name) = old.map_or(("", false), |word| (&line[word.span.clone()], word.kind == WordKind::Name));
        let is_wordy = is_name && text.contains(char::is_alphanumeric);
        let (cost, piece) = match step {
            AlignStep::Keep => (0, text.into()),
            AlignStep::Delete => (if is_name { 8 } else { 3 }, String::new()),
            AlignStep::Insert(kind) | AlignStep::Replace(kind) | AlignStep::Fill(kind) => {
                match (lines.terminal_name(kind), old) {
                    ("name", Some(word)) if word.kind == WordKind::Quoted => (1, word.text.into()),
                    ("quoted", Some(word)) if !is_name => {
                        (if word.kind == WordKind::Bar { 4 } else { 2 }, format!("`{text}`"))
                    }
                    ("name" | "quoted", _) => return None,
                    ("->", Some(_)) if is_name && !is_wordy && pieces.len() == 1 => (0, "->".into()),
                    ("->", None) => (if pieces.len() == 1 { 1 } else { 5 }, "->".into()),
                    (kind @ ("ε" | "|"), None) => (2, kind.into()),
                    (kind, _) => (if is_wordy { 9 } else { 6 }, kind.into()),
                }
            }
        };
        oddness += cost;
        pieces.extend(Some(piece).filter(|piece| !piece.is_empty()));
    }
    Some((oddness, pieces.join(" ")))
}
