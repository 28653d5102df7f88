//! Whether a stretch of the text reads like code or like prose. A repair that puts code in a string or a comment keeps
//! every letter, and still loses it.

use super::quotes::oddness;
use super::readings::{Place, Proposal, SlipKind};
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::is_word;
use std::ops::Range;

/// The signs that code has and prose seldom does.
const CODE_SIGNS: &str = "()[]{}=<>+*/&|^;";
/// The signs after which a name in a string is likely to be an argument or an operand.
const BEFORE_OPERANDS: [char; 4] = [',', '+', '&', '('];

/// What a stretch holds, counted.
#[derive(Default)]
pub(super) struct Contents {
    pub words: usize,
    /// Keywords that are also words of prose.
    keywords: usize,
    /// Keywords that look like no such word, or whose language is written in words of any case.
    plain_keywords: usize,
    /// Words that the text has as names elsewhere.
    known_names: usize,
    /// Other words with a digit, a joiner or a capital inside, unless all are in capitals.
    odd_words: usize,
    signs: usize,
    has_space: bool,
    has_odd_brackets: bool,
    ends_statement: bool,
    /// Whether a known name stands in it as an argument, an operand or a call does.
    has_operand: bool,
}

fn is_odd(word: &str) -> bool {
    word.starts_with(|c: char| !c.is_numeric()) && word.chars().skip(1).any(|c| c.is_uppercase() || !c.is_alphabetic())
}

impl Contents {
    /// Whether it is code, where nothing else speaks for a string or a comment.
    pub fn is_code(&self) -> bool {
        if !self.has_space {
            return self.has_odd_brackets || (self.known_names > 0 && self.words + self.signs > 1);
        }
        let others = self.keywords + self.odd_words + self.signs;
        // Prose often speaks of what a name stands for, so a few names alone say nothing.
        let clues = if others > 0 || 2 * self.known_names > self.words { others + self.known_names } else { 0 };
        self.is_plainly_code() || clues * TUNING.words_per_clue > self.words
    }

    /// Whether it has an operator among its words.
    fn is_formula(&self) -> bool {
        self.has_space && self.signs > 0
    }

    /// Whether it is code even though a quote is typed at one of its ends.
    fn is_plainly_code(&self) -> bool {
        let has_phrase = self.plain_keywords > 0 && self.words > 1;
        self.has_odd_brackets || self.ends_statement || has_phrase || self.has_operand
    }
}

impl Place<'_> {
    pub(super) fn contents(&self, range: Range<usize>) -> Contents {
        let whole = &self.text[range.clone()];
        let typed = &whole[..whole.floor_char_boundary(TUNING.judged_bytes)];
        let mut contents = Contents {
            // A sentence has a comma now and then, and a list has many.
            signs: typed.matches(|c| CODE_SIGNS.contains(c)).count() + typed.matches(',').skip(1).count(),
            has_space: typed.contains(char::is_whitespace),
            has_odd_brackets: oddness(whole) > 0.0,
            ends_statement: whole.trim_end().ends_with(';'),
            ..Contents::default()
        };
        let mut rest = typed;
        while let Some(start) = rest.find(is_word) {
            let (before, from_word) = rest.split_at(start);
            let (word, after) = from_word.split_at(from_word.find(|c| !is_word(c)).unwrap_or(from_word.len()));
            rest = after;
            contents.words += 1;
            let keyword = self.kind_of(word).filter(|&kind| self.syntax.is_keyword(kind));
            if let Some(keyword) = keyword.and_then(|kind| self.syntax.terminal(kind)) {
                let is_plain = keyword.cases.is_some() || !word.contains(char::is_lowercase);
                *if is_plain { &mut contents.plain_keywords } else { &mut contents.keywords } += 1;
            } else if self.ledger.knows(word, &range) {
                contents.known_names += 1;
                contents.has_operand |= before.trim_end().ends_with(BEFORE_OPERANDS) || after.starts_with(['(', '[']);
            } else if typed.contains(char::is_lowercase) && is_odd(word) {
                contents.odd_words += 1;
            }
        }
        contents
    }

    /// `proposal`, as a slip of its own if all that it escapes are two quotes around words of prose inside a sentence.
    pub(super) fn as_quotation(&self, proposal: Proposal) -> Proposal {
        let typed = &self.text[proposal.start..proposal.end];
        let Some(quote) = typed.chars().next_back().filter(|_| proposal.slip == SlipKind::Escape) else {
            return proposal;
        };
        let [_, before, quoted, after, _] = typed.split(quote).collect::<Vec<_>>()[..] else { return proposal };
        let is_words = quoted.trim() == quoted && quoted.chars().all(|c| c.is_alphabetic() || c == ' ');
        let is_inside =
            before.ends_with(' ') && !before.trim().is_empty() && !after.starts_with(is_word) && oddness(typed) == 0.0;
        let range = proposal.start..proposal.end;
        if quoted.is_empty() || !is_words || !is_inside || quoted.split(' ').any(|word| self.ledger.knows(word, &range))
        {
            return proposal;
        }
        Proposal::new(SlipKind::Quotation, range, proposal.text, TUNING.matched_quotes_cost)
    }

    /// Whether `range` is two whole strings with a separator between them.
    fn joins_strings(&self, range: Range<usize>) -> bool {
        let typed = &self.text[range];
        let Some(quote) = typed.chars().next_back() else { return false };
        matches!(typed.split(quote).collect::<Vec<_>>()[..], ["", first, between, second, ""]
            if between.trim_end() == "," && ![first, second].iter().any(|string| string.is_empty() || string.ends_with('\\')))
    }

    /// Whether the string at `range` runs over the end of its brackets, and over a key after that.
    fn swallows_key(&self, range: Range<usize>) -> bool {
        let typed = &self.text[range];
        let Some((quote, (_, colon))) = typed.chars().next_back().zip(self.syntax.key) else { return false };
        oddness(typed) > 0.0 && typed.contains(&format!("{quote}{}", self.syntax.spelling(colon)))
    }

    /// Whether a reading of this `slip` makes a string of code. In a language without names, words are no code.
    pub(super) fn hides_code(&self, slip: SlipKind, range: Range<usize>) -> bool {
        match slip {
            SlipKind::Escape if self.joins_strings(range.clone()) || self.swallows_key(range.clone()) => true,
            _ if self.name.is_none() => false,
            // A model that knows nothing of the language cannot tell where prose may stand.
            SlipKind::Quote => {
                let contents = self.contents(range);
                contents.is_code() || (!self.stance.knows_keywords && contents.is_formula())
            }
            SlipKind::Open | SlipKind::Close => self.contents(range).is_plainly_code(),
            // What stands between the first and the last quote inside was typed as code.
            SlipKind::Escape | SlipKind::Requote => {
                let typed = &self.text[range.clone()];
                let is_quote = |c: char| self.syntax.quotes.iter().any(|style| style.quote == c && typed.ends_with(c));
                let quotes: Vec<usize> = typed.match_indices(is_quote).map(|(at, _)| range.start + at).collect();
                matches!(quotes[..], [_, first, .., last, _] if self.contents(first..last).is_plainly_code())
            }
            _ => false,
        }
    }
}
