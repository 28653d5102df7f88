//! Reads a whole text that is one document: as it is typed, or else by the one plan that makes its brackets match.

use super::reader::{Blunder, BracketPlan, JsonReader, MendedSlip, ValuePart};
use super::scan::{Arrived, is_quote};
use crate::base::budget::Budget;
use crate::syntax::define::JsonDialect;

/// A document that was read to its end.
pub(super) struct ReadDocument {
    pub parts: Vec<ValuePart>,
    /// In the order of their edits.
    pub slips: Vec<MendedSlip>,
}

/// What stays the same from one attempt to the next.
#[derive(Clone, Copy)]
pub(super) struct Attempts<'a> {
    pub dialect: JsonDialect,
    pub budget: &'a Budget,
    pub wants_parts: bool,
    /// Whether brackets may be placed where they were lost.
    pub may_place_brackets: bool,
}

/// About this many bytes of a text make one part of its value.
const BYTES_PER_PART: usize = 8;

impl ReadDocument {
    fn has(&self, is_meant: impl Fn(&MendedSlip) -> bool) -> bool {
        self.slips.iter().any(is_meant)
    }
}

impl Attempts<'_> {
    fn by(self, plan: BracketPlan, text: &str, start: usize) -> Option<ReadDocument> {
        let mut reader = JsonReader::new(self.dialect, plan, text, start);
        reader.parts = self.wants_parts.then(|| Vec::with_capacity((text.len() - start) / BYTES_PER_PART));
        reader.read_all(text, self.budget).ok()?;
        let document = ReadDocument { slips: reader.sorted_slips()?, parts: reader.parts.unwrap_or_default() };
        (self.may_place_brackets || !document.has(|slip| slip.blunder.places_bracket())).then_some(document)
    }

    /// The document that is all of `text` from `start` on, if it has only one plausible reading.
    pub fn read(self, text: &str, start: usize) -> Option<ReadDocument> {
        let source = Arrived::whole(text);
        let first = source.byte(source.blanks_end(start).ok()?).ok()??;
        if first != b'{' && first != b'[' {
            // A lone string that has brackets may be a document in quotes, and most else is prose.
            let is_plain = |slip: &MendedSlip| slip.blunder == Blunder::Escaping && first == b'"';
            let is_document = text[start..].trim_start().trim_start_matches('"').starts_with(['{', '[']);
            let alone = self.by(BracketPlan::Strict, text, start);
            let alone = alone.filter(|document| !document.has(|slip| !is_plain(slip) || is_document));
            return alone.or_else(|| is_quote(first).then(|| self.by_indentation(text, start))?);
        }
        let Some(document) = self.by(BracketPlan::AsTyped, text, start) else {
            return self.may_place_brackets.then(|| self.by_plan(text, start))?;
        };
        // What is valid as it stands has no slip, however odd its strings are.
        let has_guessed = document.has(|slip| slip.blunder.is_in_string() || slip.blunder == Blunder::LostQuote);
        let strict = has_guessed.then(|| self.by(BracketPlan::Strict, text, start)).flatten();
        strict.filter(|strict| strict.slips.is_empty()).or(Some(document))
    }

    fn by_indentation(self, text: &str, start: usize) -> Option<ReadDocument> {
        let document = self.by(BracketPlan::Indentation, text, start)?;
        // To drop one bracket and add another is to move it, which only shows that the indentation is wrong.
        let has =
            |drops: bool| document.has(|slip| slip.blunder.places_bracket() && slip.edit.text.is_empty() == drops);
        (has(true) != has(false)).then_some(document)
    }

    fn by_plan(self, text: &str, start: usize) -> Option<ReadDocument> {
        self.by_indentation(text, start).or_else(|| self.by(BracketPlan::Kinds, text, start)).or_else(|| {
            let plans = [BracketPlan::Swapped, BracketPlan::Lost, BracketPlan::Stray];
            let mut documents = plans.into_iter().filter_map(|plan| self.by(plan, text, start));
            documents.next().filter(|_| documents.next().is_none())
        })
    }
}
