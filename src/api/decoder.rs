//! Decoders behind the front door: the reader that a language gets, and the language as their referee.

use super::language::Language;
use crate::base::budget::Budget;
use crate::base::porous::{Fillings, GapMark};
use crate::decode::{ByteReader, JointReader, LexedReader, Referee, Ruling, WordReader};
use crate::grammar::{Nonterminal, Root};
use crate::{Decoder, DecoderOptions, Options, Result, Viability, Vocabulary};
use rustc_hash::FxHashSet;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

/// The marks of gaps and holes come from the last plane for private use.
const MARKS: RangeInclusive<char> = '\u{100000}'..='\u{10FFFD}';
/// The time that one question of a decoder to the solver of gaps may take.
const RULING_TIME: Duration = Duration::from_secs(5);

/// `formula` with each of its symbols replaced.
fn expanded(formula: &Root, replace: &mut dyn FnMut(Nonterminal) -> Result<Root>) -> Result<Root> {
    let mut all = |parts: &[Root]| parts.iter().map(|part| expanded(part, replace)).collect::<Result<_>>();
    Ok(match formula {
        Root::Symbol(symbol) => replace(*symbol)?,
        Root::All(parts) => Root::All(all(parts)?),
        Root::Any(parts) => Root::Any(all(parts)?),
        Root::Not(inner) => Root::Not(Box::new(expanded(inner, replace)?)),
    })
}

impl Language {
    /// A [`Decoder`] that holds a model with this `vocabulary` to the language.
    ///
    /// ```
    /// use spackle::{DecoderOptions, Language, Vocabulary};
    ///
    /// let vocabulary = Vocabulary::new(["", "y", " =", " 1", "\n", "    "], [0])?;
    /// let options = DecoderOptions::new().prefix("def f(x):\n").suffix("\n    return y\n");
    /// let mut decoder = Language::builtin("python")?.decoder(&vocabulary, &options)?;
    /// assert!(!decoder.allows(1)?);
    /// [5, 1, 2, 3].into_iter().try_for_each(|token| decoder.push(token))?;
    /// assert!(decoder.may_end()?);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Usage`](crate::Error::Usage) if no text fits between the prefix and the suffix, or if the shortest that
    /// is found passes the budget.
    pub fn decoder(&self, vocabulary: &Vocabulary, options: &DecoderOptions) -> Result<Decoder> {
        let store = vocabulary.stores.of(Arc::downgrade(&self.0) as _, || {
            let mut readers = Vec::new();
            Ok(match self.add_readers(&mut readers)? {
                Root::Symbol(only) => readers.swap_remove(only.index()),
                formula => Box::new(JointReader::new(formula, readers)),
            })
        })?;
        Decoder::new(vocabulary, options, store, Arc::new(self.clone()))
    }

    /// Adds a reader for each grammar that the language is made of. Returns their formula.
    fn add_readers(&self, readers: &mut Vec<Box<dyn ByteReader>>) -> Result<Root> {
        if let Some(mixture) = self.mixture() {
            return expanded(&mixture.formula, &mut |operand| mixture.operands[operand.index()].add_readers(readers));
        }
        let mut add = |reader: Box<dyn ByteReader>| {
            readers.push(reader);
            Ok(Root::Symbol(Nonterminal(readers.len() as u32 - 1)))
        };
        #[cfg(feature = "schema")]
        if let Some(schema) = &self.0.about.schema {
            return add(Box::new(crate::decode::ConformingReader::new(self.automaton_for(schema))));
        }
        if let Some(text) = &self.0.about.text {
            return add(Box::new(LexedReader::new(Arc::clone(&text.syntax))));
        }
        let grammar = self.written();
        expanded(&grammar.root, &mut |start| add(Box::new(WordReader::new(grammar, start, self.0.about.splits_words)?)))
    }

    /// What the solver of gaps makes of `text`, whose gaps have the mark of `options`.
    fn rule_on(&self, text: &str, options: &Options) -> Result<Ruling> {
        let (porous, budget) = (options.porous(text)?, Budget::default().at_most(RULING_TIME));
        let any_fill = || self.with_gap_question(0, options, &budget, |question| question.viable(&porous));
        if let Some(found) = self.mixture().is_none().then(any_fill).flatten() {
            return Ok(match found?.1 {
                Fillings::Found(ways) => {
                    Ruling::Fits(ways.into_iter().take(1).flatten().map(|fill| fill.text).collect())
                }
                Fillings::Dead(_) => Ruling::Dead,
                Fillings::Unknown(_) => Ruling::Unknown,
            });
        }
        let answer = self.complete(text, options)?;
        let Some(result) = answer.results.first() else {
            return Ok(if answer.viability() == Viability::Dead { Ruling::Dead } else { Ruling::Unknown });
        };
        // An edit may take along the white space beside its gap, which the fill must do without.
        let fill_of = |gap: &GapMark| {
            let edits = result.edits.iter().filter(|edit| edit.start <= gap.range.end && gap.range.start <= edit.end);
            edits.map(|edit| edit.text.as_str()).collect()
        };
        Ok(Ruling::Fits(porous.gaps.iter().map(fill_of).collect()))
    }
}

impl Referee for Language {
    fn name(&self) -> &str {
        &self.0.about.name
    }

    fn accepts(&self, text: &str) -> bool {
        self.is_valid(text)
    }

    fn fill(&self, pieces: &[&str]) -> Ruling {
        let held: FxHashSet<char> =
            pieces.iter().flat_map(|piece| piece.chars()).filter(|c| MARKS.contains(c)).collect();
        let mut free = { MARKS }.filter(|mark| !held.contains(mark));
        let (Some(gap), Some(hole)) = (free.next(), free.next()) else { return Ruling::Unknown };
        let options = Options::new().gap(gap).hole(hole).top(1).timeout(RULING_TIME);
        let is_valid = |fills: &[String]| {
            let fills = fills.iter().map(String::as_str).chain([""]);
            self.is_valid(&pieces.iter().zip(fills).flat_map(|(piece, fill)| [piece, fill]).collect::<String>())
        };
        match self.rule_on(&pieces.join(&format!("{gap}<>")), &options) {
            Ok(Ruling::Fits(fills)) if fills.len() + 1 != pieces.len() || !is_valid(&fills) => Ruling::Unknown,
            Ok(ruling) => ruling,
            Err(_) => Ruling::Unknown,
        }
    }
}
