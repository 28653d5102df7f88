//! Keys that stand twice in one pair of brackets. That is valid, but a reader keeps only one of the two values.

use crate::patch::Step;
use crate::ranked::search::{Move, Search};
use crate::syntax::Syntax;
use crate::syntax::lex::{END, Kind};
use rustc_hash::FxHashMap;

pub(crate) struct KeyCounter<'a> {
    syntax: &'a Syntax,
    /// The keys of each open bracket, each with the number of edits before it.
    frames: Vec<FxHashMap<&'a str, usize>>,
    last: Option<(Kind, &'a str)>,
    edits: usize,
    doubled: usize,
    doubled_by_edits: usize,
}

impl<'a> KeyCounter<'a> {
    pub fn new(syntax: &'a Syntax) -> Self {
        Self { syntax, frames: vec![FxHashMap::default()], last: None, edits: 0, doubled: 0, doubled_by_edits: 0 }
    }

    pub fn doubled(&self) -> usize {
        self.doubled
    }

    pub fn pass(&mut self, kind: Kind, text: &'a str) {
        if self.syntax.opens(kind) {
            self.frames.push(FxHashMap::default());
        } else if self.syntax.closes(kind) {
            // The bracket may have opened before the counting began.
            self.frames.pop();
            self.frames.resize_with(self.frames.len().max(1), FxHashMap::default);
        } else if let Some((last, key)) = self.last
            && self.syntax.key == Some((last, kind))
            && let Some(edits) = self.frames.last_mut().and_then(|keys| keys.insert(key, self.edits))
        {
            self.doubled += 1;
            self.doubled_by_edits += usize::from(edits < self.edits);
        }
        self.last = Some((kind, text));
    }
}

/// The keys that `moves` double. Two that are typed with no edit between them are the author's own doing.
pub(crate) fn doubled_keys(search: &Search<'_, '_>, moves: &[Move]) -> usize {
    let syntax = search.machine.syntax;
    let mut keys = KeyCounter::new(syntax);
    for (index, taken) in moves.iter().enumerate() {
        match taken.step {
            Step::Keep => keys.pass(taken.token.kind, taken.token.text(search.text)),
            Step::Insert(kind) | Step::Substitute(kind) | Step::Fill(Some(kind)) => {
                keys.pass(kind, syntax.spelling(kind))
            }
            Step::Read(reading) => {
                let new = &search.readings[reading as usize].new;
                new.tokens.iter().for_each(|(token, _)| keys.pass(token.kind, token.text(&new.text)));
            }
            Step::Stretch => {
                let end = moves.get(index + 1).map_or(search.end, |next| next.at);
                let scan = |at: usize| search.machine.scan(search.text, at, taken.state);
                let tokens = std::iter::successors(Some(scan(taken.at)), |token| Some(scan(token.end)));
                for token in tokens.take_while(|token| token.kind != END && token.end <= end) {
                    keys.pass(token.kind, token.text(search.text));
                }
            }
            _ => {}
        }
        // Other quotes or another spelling move no key.
        keys.edits += usize::from(taken.step.is_edit() && !matches!(taken.step, Step::Read(_)));
    }
    keys.doubled_by_edits
}
