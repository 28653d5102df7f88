//! The reader for a combination: each operand reads the text, for as long as their formula can still hold.

use super::bits::{TokenMask, allow_all};
use super::index::TokenIndex;
use super::reader::{ByteReader, Fidelity};
use super::tables::{Interned, table_bytes};
use crate::grammar::{Nonterminal, Root};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::sync::Arc;

/// The states that the search for a closing looks at, and the moves that one operand makes in a row.
const MOST_SEARCHED: usize = 200;
const MOST_MOVES: usize = 2_000;

pub(crate) struct JointReader {
    /// Its symbols number the operands.
    formula: Root,
    operands: Vec<Box<dyn ByteReader>>,
    /// The state of each operand, or none if it has refused the text.
    states: Interned<Arc<[Option<u32>]>>,
    steps: FxHashMap<(u32, u8), Option<u32>>,
}

/// Whether `formula` has a part that `is_meant`.
fn has_part(formula: &Root, is_meant: fn(&Root) -> bool) -> bool {
    is_meant(formula)
        || match formula {
            Root::Symbol(_) => false,
            Root::Not(inner) => has_part(inner, is_meant),
            Root::All(parts) | Root::Any(parts) => parts.iter().any(|part| has_part(part, is_meant)),
        }
}

/// The tokens after which `formula` can still hold, given those that each operand takes.
fn joined(formula: &Root, masks: &[Option<TokenMask>], tokens: &TokenIndex) -> Vec<u32> {
    let (none, all) = (vec![0; tokens.width()], tokens.ordinary.to_vec());
    match formula {
        Root::Symbol(operand) => masks[operand.index()].as_ref().map_or(none, |mask| mask.to_vec()),
        Root::Not(_) => all,
        Root::All(parts) => parts.iter().fold(all, |mut mask, part| {
            mask.iter_mut().zip(joined(part, masks, tokens)).for_each(|(word, own)| *word &= own);
            mask
        }),
        Root::Any(parts) => parts.iter().fold(none, |mut mask, part| {
            allow_all(&mut mask, &joined(part, masks, tokens));
            mask
        }),
    }
}

impl JointReader {
    pub fn new(formula: Root, operands: Vec<Box<dyn ByteReader>>) -> Self {
        Self { formula, operands, states: Interned::default(), steps: FxHashMap::default() }
    }

    fn state_of(&mut self, each: &[Option<u32>]) -> Option<u32> {
        self.formula.may_hold(&|operand| each[operand.index()].is_some()).then(|| self.states.number_of(each))
    }

    /// The texts that one operand would write next: its first move, and all its moves.
    fn proposals(&mut self, operand: usize, mut own: u32) -> Vec<Vec<u8>> {
        let (reader, mut moves) = (&mut self.operands[operand], Vec::new());
        while moves.len() < MOST_MOVES
            && !reader.may_end(own)
            && let Some(bytes) = reader.closing_move(own)
            && let Some(next) = reader.run(own, &bytes)
        {
            moves.push(bytes);
            own = next;
        }
        moves.first().map_or_else(Vec::new, |first| vec![moves.concat(), first.clone()])
    }
}

impl ByteReader for JointReader {
    fn start(&mut self) -> Option<u32> {
        let each: Vec<_> = self.operands.iter_mut().map(|reader| reader.start()).collect();
        self.state_of(&each)
    }

    fn advance(&mut self, state: u32, byte: u8) -> Option<u32> {
        if let Some(&known) = self.steps.get(&(state, byte)) {
            return known;
        }
        let each = self.operands.iter_mut().zip(self.states[state].iter());
        let each: Vec<_> = each.map(|(reader, &own)| reader.advance(own?, byte)).collect();
        let next = self.state_of(&each);
        self.steps.insert((state, byte), next);
        next
    }

    fn may_end(&mut self, state: u32) -> bool {
        let each = self.operands.iter_mut().zip(self.states[state].iter());
        let each: Vec<_> = each.map(|(reader, own)| own.is_some_and(|own| reader.may_end(own))).collect();
        let may_end = |operand: Nonterminal| each[operand.index()];
        let are_exact = self.operands.iter().all(|reader| reader.fidelity() == Fidelity::Exact);
        if are_exact { self.formula.holds(&may_end) } else { self.formula.may_hold(&may_end) }
    }

    fn mask(&mut self, state: u32, tokens: &TokenIndex) -> TokenMask {
        let each = self.operands.iter_mut().zip(self.states[state].iter());
        let masks: Vec<_> = each.map(|(reader, &own)| Some(reader.mask(own?, tokens))).collect();
        joined(&self.formula, &masks, tokens).into()
    }

    /// A whole closing, out of what the operands propose in turn.
    fn closing_move(&mut self, state: u32) -> Option<Vec<u8>> {
        let (mut agenda, mut seen) = (VecDeque::from([(state, Vec::new())]), FxHashSet::from_iter([state]));
        while let Some((here, text)) = agenda.pop_front().filter(|_| seen.len() < MOST_SEARCHED) {
            for (operand, &own) in Arc::clone(&self.states[here]).iter().enumerate() {
                for bytes in own.map_or_else(Vec::new, |own| self.proposals(operand, own)) {
                    let Some(next) = self.run(here, &bytes).filter(|&next| seen.insert(next)) else { continue };
                    let text = [&text[..], &bytes].concat();
                    if self.may_end(next) {
                        return Some(text);
                    }
                    agenda.push_back((next, text));
                }
            }
        }
        None
    }

    fn fidelity(&self) -> Fidelity {
        Fidelity::Rough
    }

    fn notes(&mut self) -> Vec<String> {
        let mut notes: Vec<_> = self.operands.iter_mut().flat_map(|reader| reader.notes()).collect();
        if has_part(&self.formula, |part| matches!(part, Root::All(_))) {
            notes
                .push("a token is allowed if each grammar can go on after it, though they may not agree on how".into());
        }
        if has_part(&self.formula, |part| matches!(part, Root::Not(_))) {
            notes.push("a complement rules out no token, and is judged when the text is to end".into());
        }
        notes
    }

    fn bytes(&self) -> usize {
        let lists = self.states.len() * self.operands.len() * size_of::<Option<u32>>();
        let operands: usize = self.operands.iter().map(|reader| reader.bytes()).sum();
        operands + self.states.bytes() + lists + table_bytes(&self.steps)
    }

    fn fresh(&self) -> Box<dyn ByteReader> {
        Box::new(Self::new(self.formula.clone(), self.operands.iter().map(|reader| reader.fresh()).collect()))
    }
}
