//! The guides for other grammars and for counts of tokens.

use super::Syntax;
use super::lex::{END, Holes, Kind};
use super::recognise::{Guide, GuideState, GuideStates, Lease, Piece, State};
use crate::grammar::Root;
use std::ops::RangeInclusive;

/// One of the languages that a combination is made of.
pub(crate) enum Operand<'a> {
    /// The language that the search itself reads by.
    Lead,
    /// Another language with a lexer, and its name.
    Read(&'a Syntax, &'a str),
    /// A language that only a test of the whole text can judge.
    Unread,
}

/// How far an operand has come with the text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum OperandProgress {
    /// It has read `ahead` bytes further than the lead, since its tokens need not end where the lead's do.
    Reading {
        state: State,
        ahead: usize,
    },
    Accepted,
    Rejected,
    /// It cannot tell, as after an edit in the middle of one of its tokens.
    Unknown,
}

struct OwnReader<'a> {
    lease: Lease<'a>,
    name: &'a str,
}

/// Follows a text with each operand's own lexer and parser, for as long as their combination can still hold.
pub(crate) struct GrammarGuide<'a> {
    /// Its symbols number the operands.
    formula: &'a Root,
    readers: Vec<Option<OwnReader<'a>>>,
    states: GuideStates<Vec<OperandProgress>>,
}

/// The value of `formula`, if the operands' progress settles it.
fn verdict(formula: &Root, progress: &[OperandProgress]) -> Option<bool> {
    let (parts, deciding) = match formula {
        Root::Symbol(operand) => {
            return match progress[operand.index()] {
                OperandProgress::Accepted => Some(true),
                OperandProgress::Rejected => Some(false),
                OperandProgress::Reading { .. } | OperandProgress::Unknown => None,
            };
        }
        Root::Not(inner) => return verdict(inner, progress).map(|value| !value),
        Root::All(parts) => (parts, false),
        Root::Any(parts) => (parts, true),
    };
    let mut value = Some(!deciding);
    for part in parts {
        match verdict(part, progress) {
            Some(found) if found == deciding => return Some(deciding),
            Some(_) => {}
            None => value = None,
        }
    }
    value
}

impl<'a> GrammarGuide<'a> {
    pub fn new(formula: &'a Root, operands: Vec<Operand<'a>>) -> Self {
        let (start, readers) = operands
            .into_iter()
            .map(|operand| match operand {
                Operand::Lead => (OperandProgress::Accepted, None),
                Operand::Unread => (OperandProgress::Unknown, None),
                Operand::Read(syntax, name) => (
                    OperandProgress::Reading { state: State::START, ahead: 0 },
                    Some(OwnReader { lease: syntax.lease(), name }),
                ),
            })
            .unzip();
        Self { formula, readers, states: GuideStates::new(start) }
    }

    fn progress_after(&mut self, state: GuideState, piece: Piece<'_>) -> Vec<OperandProgress> {
        let each = self.readers.iter_mut().zip(self.states.get(state));
        each.map(|(reader, &progress)| match (reader, progress) {
            (Some(reader), OperandProgress::Reading { state, ahead }) => reader.follow(state, ahead, piece),
            _ => progress,
        })
        .collect()
    }
}

impl OwnReader<'_> {
    fn follow(&mut self, state: State, ahead: usize, piece: Piece<'_>) -> OperandProgress {
        let has_layout = self.lease.machine(Holes(None)).syntax.layout.is_some();
        match piece {
            Piece::Typed { text, at, token } if token.kind == END => self.read(text, at + ahead, state, usize::MAX),
            Piece::Typed { text, at, token } => self.read(text, at + ahead, state, token.end),
            _ if ahead > 0 => OperandProgress::Unknown,
            Piece::Written { text, .. } => self.read(text, 0, state, text.len()),
            Piece::Line if has_layout => OperandProgress::Unknown,
            Piece::Line | Piece::Dropped => OperandProgress::Reading { state, ahead },
        }
    }

    /// Takes the tokens of `text` from `at` on that start before `until`.
    fn read(&mut self, text: &str, mut at: usize, mut state: State, until: usize) -> OperandProgress {
        // The text may have changed after the place up to which this had read.
        if !text.is_char_boundary(at) {
            return OperandProgress::Unknown;
        }
        let mut machine = self.lease.machine(Holes(None));
        while at < until {
            let token = machine.scan(text, at, state);
            if token.start >= until {
                // The rest is text that this language ignores.
                return OperandProgress::Reading { state, ahead: token.start - until };
            }
            match machine.take(text, at, state, token) {
                None => return OperandProgress::Rejected,
                Some(_) if token.kind == END => return OperandProgress::Accepted,
                Some((taken, next)) => (at, state) = (taken.end, next),
            }
        }
        OperandProgress::Reading { state, ahead: at - until }
    }
}

impl Guide for GrammarGuide<'_> {
    fn follow(&mut self, state: GuideState, piece: Piece<'_>) -> Option<GuideState> {
        let progress = self.progress_after(state, piece);
        (verdict(self.formula, &progress) != Some(false)).then(|| self.states.number(progress))
    }

    fn objection(&mut self, state: GuideState, piece: Piece<'_>) -> String {
        let after = self.progress_after(state, piece);
        let before = self.states.get(state);
        for (index, reader) in self.readers.iter().enumerate() {
            match (reader, after[index]) {
                (Some(reader), OperandProgress::Rejected) if before[index] != OperandProgress::Rejected => {
                    return format!("is not allowed by {}", reader.name);
                }
                (Some(reader), OperandProgress::Accepted) => {
                    return format!("makes a text of {}, which is ruled out", reader.name);
                }
                _ => {}
            }
        }
        "is ruled out".into()
    }
}

/// A bound on how often some terminals occur.
pub(crate) struct CountBound {
    pub name: String,
    pub kinds: Vec<Kind>,
    pub times: RangeInclusive<usize>,
}

/// Follows a text for as long as its counts can still come out within their bounds.
pub(crate) struct CountGuide<'a> {
    bounds: &'a [CountBound],
    states: GuideStates<Vec<usize>>,
}

impl<'a> CountGuide<'a> {
    pub fn new(bounds: &'a [CountBound]) -> Self {
        Self { bounds, states: GuideStates::new(vec![0; bounds.len()]) }
    }

    /// The counts after `piece`, or the bound that it breaks.
    fn count(&self, state: GuideState, piece: Piece<'_>) -> Result<Vec<usize>, &CountBound> {
        let mut counts = self.states.get(state).clone();
        let kind = match piece {
            Piece::Typed { token, .. } => token.kind,
            Piece::Written { kind, .. } => kind,
            Piece::Line | Piece::Dropped => return Ok(counts),
        };
        for (bound, count) in self.bounds.iter().zip(&mut counts) {
            *count += usize::from(bound.kinds.contains(&kind));
            if *count > *bound.times.end() || (kind == END && *count < *bound.times.start()) {
                return Err(bound);
            }
        }
        Ok(counts)
    }
}

impl Guide for CountGuide<'_> {
    fn follow(&mut self, state: GuideState, piece: Piece<'_>) -> Option<GuideState> {
        let counts = self.count(state, piece).ok()?;
        Some(self.states.number(counts))
    }

    fn objection(&mut self, state: GuideState, piece: Piece<'_>) -> String {
        let describe = |bound: &CountBound| format!("breaks the bound on how often `{}` occurs", bound.name);
        self.count(state, piece).err().map(describe).unwrap_or_default()
    }
}
