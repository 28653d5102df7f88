//! Words that touch a gap, in a language without a lexer: `tr§` may be `true`, and `§ru§` a part of it.

use super::language::{TokenLanguage, TokenReader};
use super::tokens::TokenKind;
use crate::base::budget::{Budget, Stop};
use crate::exact::porous::{GlobPart, Origin, Stretch};
use crate::grammar::Terminal;
use crate::limits;
use std::ops::Range;
use std::sync::Arc;

/// The texts for the gaps of `parts` that make it `name`, each with its gap's number. Earlier gaps take less.
pub(super) fn captures<'n>(text: &str, parts: &[GlobPart], name: &'n str) -> Option<Vec<(usize, &'n str)>> {
    let (mut captured, mut rest, mut open) = (Vec::new(), name, None);
    for (index, part) in parts.iter().enumerate() {
        match part {
            GlobPart::Gap(gap) => open = Some(*gap),
            GlobPart::Typed(range) => {
                let typed = &text[range.clone()];
                let start = match open {
                    None => rest.starts_with(typed).then_some(0)?,
                    Some(_) if index + 1 == parts.len() => rest.strip_suffix(typed)?.len(),
                    Some(_) => rest.find(typed)?,
                };
                captured.extend(open.take().map(|gap| (gap, &rest[..start])));
                rest = &rest[start + typed.len()..];
            }
        }
    }
    captured.extend(open.map(|gap| (gap, rest)));
    (open.is_some() || rest.is_empty()).then_some(captured)
}

/// Typed text and gaps without white space between them.
pub(super) struct GluedWord<'a> {
    pub language: &'a TokenLanguage,
    pub text: &'a str,
    pub hole: &'a str,
    /// The tokens that gaps and holes draw on.
    pub alphabet: &'a Arc<[Terminal]>,
    /// It has a typed part, and no two stand side by side.
    pub parts: &'a [GlobPart],
}

/// The ways to read a glued word. Their nodes count from 0 to `last`.
pub(super) struct GluedReadings {
    /// Those of the gaps are left to the caller, who finds the first node of each in `gaps`.
    pub stretches: Vec<Stretch>,
    pub gaps: Vec<(usize, usize)>,
    pub last: usize,
    /// Whether a reading cuts typed text in two, which reading the whole word again may not bear out.
    pub cuts: bool,
}

impl GluedWord<'_> {
    /// The smallest parts: each gap, and each character if words are split.
    fn atoms(&self) -> Vec<GlobPart> {
        let splits = matches!(self.language.reader, TokenReader::Words { splits: true });
        let mut atoms = Vec::new();
        for part in self.parts {
            match part {
                GlobPart::Typed(range) if splits => {
                    let characters = self.text[range.clone()].char_indices().map(|(at, c)| (range.start + at, c));
                    atoms.extend(characters.map(|(at, c)| GlobPart::Typed(at..at + c.len_utf8())));
                }
                _ => atoms.push(part.clone()),
            }
        }
        atoms
    }

    /// From its first typed byte to its last.
    fn range(&self) -> Range<usize> {
        self.parts.iter().filter_map(GlobPart::typed).reduce(|first, later| first.start..later.end).unwrap_or_default()
    }

    pub fn readings(&self, budget: &Budget) -> Result<GluedReadings, Stop> {
        Stop::within("a word without spaces", self.range().len(), limits::INPUT_TOKENS, "bytes")?;
        let atoms = self.atoms();
        let (mut stretches, mut gaps) = (Vec::new(), Vec::new());
        let mut is_reached = vec![false; atoms.len() + 1];
        is_reached[0] = true;
        for (from, atom) in atoms.iter().enumerate() {
            budget.check()?;
            if let GlobPart::Gap(gap) = atom {
                gaps.push((*gap, from));
                is_reached[from + 1] |= is_reached[from];
            } else if is_reached[from] {
                for stretch in self.tokens_from(&atoms, from) {
                    is_reached[stretch.to] = true;
                    stretches.push(stretch);
                }
            }
        }
        // Only the readings that get to the end of the word are kept.
        let mut leads_on = vec![false; atoms.len() + 1];
        leads_on[atoms.len()] = true;
        let mut earlier = stretches.iter().rev().peekable();
        for (from, atom) in atoms.iter().enumerate().rev() {
            leads_on[from] = matches!(atom, GlobPart::Gap(_)) && leads_on[from + 1];
            while let Some(stretch) = earlier.next_if(|stretch| stretch.from == from) {
                leads_on[from] |= leads_on[stretch.to];
            }
        }
        stretches.retain(|stretch| leads_on[stretch.to]);
        if !leads_on[0] {
            stretches = vec![Stretch::one(0..atoms.len(), Arc::default(), Origin::Typed, self.range())];
        }
        let cuts = stretches.iter().any(|stretch| matches!(atoms.get(stretch.to), Some(GlobPart::Typed(_))));
        Ok(GluedReadings { stretches, gaps, last: atoms.len(), cuts })
    }

    /// The tokens whose first typed atom is `from`.
    fn tokens_from(&self, atoms: &[GlobPart], from: usize) -> Vec<Stretch> {
        let gap_at =
            |at: Option<usize>| at.and_then(|at| atoms.get(at)).filter(|atom| matches!(atom, GlobPart::Gap(_)));
        let spellings = self.language.spellings();
        let mut parts = Vec::from_iter(gap_at(from.checked_sub(1)).cloned());
        let (mut typed, mut stretches) = (String::new(), Vec::new());
        for (to, atom) in (from + 1..).zip(&atoms[from..]) {
            let GlobPart::Typed(range) = atom else {
                parts.push(atom.clone());
                continue;
            };
            typed += &self.text[range.clone()];
            if typed.len() > spellings.longest().max(self.hole.len() + "?".len()) {
                break;
            }
            match parts.last_mut() {
                Some(GlobPart::Typed(last)) => last.end = range.end,
                _ => parts.push(atom.clone()),
            }
            let stretch = |tokens, origin, range| Stretch::one(from..to, tokens, origin, range);
            let own = parts.last().and_then(GlobPart::typed);
            match (spellings.kind(&typed, self.hole), own.filter(|own| own.len() == typed.len())) {
                (Some(TokenKind::Terminal(token)), Some(_)) => {
                    stretches.push(stretch([token].into(), Origin::Typed, self.range()));
                }
                (Some(TokenKind::Terminal(token)), None) => {
                    let inner = parts.iter().skip_while(|part| matches!(part, GlobPart::Gap(_))).cloned();
                    let origin = Origin::Glued { parts: inner.collect(), is_typed: true };
                    stretches.push(stretch([token].into(), origin, self.range()));
                }
                (Some(kind), Some(own)) => {
                    let lengths = usize::from(kind == TokenKind::Hole)..=1;
                    stretches.push(Stretch { lengths, ..stretch(Arc::clone(self.alphabet), Origin::Hole, own) });
                }
                _ => {}
            }
            let glob: Vec<_> = parts.iter().chain(gap_at(Some(to))).cloned().collect();
            let fits = |token: &Terminal| {
                let name = self.language.terminal_name(*token);
                name.len() > typed.len() && captures(self.text, &glob, name).is_some()
            };
            let tokens: Arc<[Terminal]> =
                self.alphabet.iter().copied().filter(|_| glob.len() > 1).filter(fits).collect();
            if !tokens.is_empty() {
                stretches.push(stretch(tokens, Origin::Glued { parts: glob, is_typed: false }, self.range()));
            }
        }
        stretches
    }
}
