//! Other readings of the text at one place: slips inside and across tokens, as extra arcs of the lattice.

use super::SURCHARGE;
use super::ledger::Ledger;
use super::quotes::Quoter;
use crate::patch::Replacement;
use crate::ranked::model::feature;
use crate::syntax::Syntax;
use crate::syntax::lex::{END, Holes, IGNORED, Token, is_break, is_word};
use std::ops::Range;

/// The cost of a rewrite whose language file gives it the cost of one edit.
const REWRITE_COST: f32 = 4.0;
const RIVALLED_COST: f32 = 7.0;
const DROPPED_QUOTE_COST: f32 = 2.0;

/// The kind of slip that a reading undoes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SlipKind {
    Requote,
    Escape,
    Close,
    Open,
    Quote,
    Spelling,
    Case,
    /// Two words are one.
    Join,
    /// Two signs are one operator.
    Fuse,
    /// Two signs are one operator, backwards.
    Reverse,
    Swap,
    Split,
    Tighten,
    Call,
    DropLine,
    Rewrite(usize),
}

/// New text for a range.
pub(super) struct Proposal {
    pub origin: SlipKind,
    pub start: usize,
    pub end: usize,
    pub text: String,
    pub cost: f32,
    /// From here to `end`, tokens stop being code.
    swallowed: usize,
}

impl Proposal {
    pub fn new(origin: SlipKind, range: Range<usize>, text: String, cost: f32) -> Self {
        Self { origin, start: range.start, end: range.end, text, cost, swallowed: range.end }
    }

    pub fn swallowing(self, from: usize) -> Self {
        Self { swallowed: from, ..self }
    }
}

/// A proposal that lexes cleanly, with its tokens.
pub(crate) struct Reading {
    pub origin: SlipKind,
    pub cost: f32,
    pub new: Replacement,
}

impl SlipKind {
    /// The number by which models know it.
    pub fn id(self, syntax: &Syntax) -> u32 {
        let name = match self {
            Self::Requote => "requote",
            Self::Escape => "escape",
            Self::Close => "close",
            Self::Open => "open",
            Self::Quote => "quote",
            Self::Spelling => "spelling",
            Self::Case => "case",
            Self::Join => "join",
            Self::Fuse => "fuse",
            Self::Reverse => "reverse",
            Self::Swap => "swap",
            Self::Split => "split",
            Self::Tighten => "tighten",
            Self::Call => "call",
            Self::DropLine => "drop line",
            Self::Rewrite(index) => &syntax.rewrites[index].name,
        };
        name.bytes().fold(0, |hash, byte| feature(hash, [byte.into()]))
    }
}

/// The text around the token that comes next.
pub(super) struct Place<'a> {
    pub syntax: &'a Syntax,
    pub ledger: &'a Ledger,
    pub text: &'a str,
    /// The end of the token before.
    pub at: usize,
    pub token: Token,
    pub mode: Option<u8>,
}

impl Place<'_> {
    pub fn readings(&self) -> Vec<Reading> {
        let Self { syntax, text, at, token, .. } = *self;
        let mut proposals = Vec::new();
        for (index, rewrite) in syntax.rewrites.iter().enumerate().filter(|(_, rewrite)| rewrite.cost.is_finite()) {
            let found =
                [at, token.start].into_iter().find_map(|start| Some((start, rewrite.pattern.end(text, start)?)));
            if let Some((start, end)) = found {
                let (text, cost) = (rewrite.pattern.expand(text, start, &rewrite.to), REWRITE_COST * rewrite.cost);
                proposals.push(Proposal::new(SlipKind::Rewrite(index), start..end, text, cost).swallowing(start));
            }
        }
        let rewrites = proposals.len();
        if token.kind != END && !syntax.is_layout(token.kind) && syntax.delete_cost(token.kind).is_finite() {
            for style in &syntax.quotes {
                let mode = self.mode.unwrap_or(0);
                Quoter { text, style, lexer: &syntax.lexer, mode, start: token.start }.propose(&mut proposals);
            }
            self.words(&mut proposals);
            self.call(&mut proposals);
            self.neighbours(&mut proposals);
            self.whole_line(&mut proposals);
        }
        // Where the language knows this very slip, the general readings are the less likely.
        if rewrites > 0 {
            proposals[rewrites..].iter_mut().for_each(|general| general.cost += RIVALLED_COST);
        }
        proposals.into_iter().filter_map(|proposal| self.lex(proposal)).collect()
    }

    fn after(&self, at: usize) -> Token {
        self.syntax.lexer.scan(self.text, at, self.mode, Holes(None))
    }

    /// A keyword that is misspelt, in the wrong case, or run into the next word.
    fn words(&self, into: &mut Vec<Proposal>) {
        let (Token { start, end, .. }, word) = (self.token, self.token.text(self.text));
        if word.len() < 2 || word.len() > 40 || !word.chars().all(is_word) {
            return;
        }
        let keywords = self.syntax.terminals.iter().zip(0..).filter(|&(keyword, kind)| {
            keyword.is_literal && keyword.spelling.starts_with(char::is_alphabetic) && kind != self.token.kind
        });
        for keyword in keywords.map(|(keyword, _)| keyword.spelling.as_str()) {
            let mut propose = |origin, text: String, cost| into.push(Proposal::new(origin, start..end, text, cost));
            if word.eq_ignore_ascii_case(keyword) {
                propose(SlipKind::Case, keyword.into(), 1.5);
            } else if let Some(distance) = misspelling(word, keyword).filter(|_| word.len() + keyword.len() > 4) {
                // A long word is seldom near a keyword by chance.
                propose(SlipKind::Spelling, keyword.into(), 2.0 * distance as f32 + 4.0 - word.len().min(5) as f32);
            }
            if let Some(rest) = word.strip_prefix(keyword) {
                propose(SlipKind::Split, format!("{keyword} {rest}"), 8.0);
            } else if let Some(rest) = word.strip_suffix(keyword) {
                propose(SlipKind::Split, format!("{rest} {keyword}"), 9.0);
            }
        }
    }

    /// A built-in function whose brackets are lost, or whose first one is wrong.
    fn call(&self, into: &mut Vec<Proposal>) {
        let (Token { start, end, kind }, word) = (self.token, self.token.text(self.text));
        let Some(calls) =
            self.syntax.lexer.calls.as_ref().filter(|calls| calls.names.contains(&kind) && word.len() < 40)
        else {
            return;
        };
        let mut propose = |end, text, cost| into.push(Proposal::new(SlipKind::Call, start..end, text, cost));
        if calls.kind(word).is_some() {
            let next = self.after(end);
            propose(if next.kind == END { end } else { next.start }, format!("{word}{}", calls.open), 3.0);
            propose(end, format!("{word}{}{}", calls.open, calls.close), 3.0);
            if self.syntax.opens(next.kind) {
                propose(next.end, format!("{word}{}", calls.open), 4.0);
            }
        } else if let Some((split, _)) =
            word.char_indices().skip(2).filter(|&(split, _)| calls.kind(&word[..split]).is_some()).last()
        {
            propose(start + split, format!("{}{}", &word[..split], calls.open), 4.0);
        }
    }

    /// Two tokens that are one, or are in the wrong order, and a space where none may be.
    fn neighbours(&self, into: &mut Vec<Proposal>) {
        let Self { syntax, text, at, token, .. } = *self;
        let is_space = |from: usize, to: usize| text[from..to].chars().all(|c| c.is_whitespace() && !is_break(c));
        if token.start > at && is_space(at, token.start) && syntax.tight.iter().any(|pair| pair.1 == token.kind) {
            into.push(Proposal::new(SlipKind::Tighten, at..token.end, token.text(text).into(), 2.0));
        }
        let next = self.after(token.end);
        if next.kind == END
            || syntax.is_layout(next.kind)
            || !is_space(token.end, next.start)
            || next.end - token.start > 80
        {
            return;
        }
        let (first, second) = (token.text(text), next.text(text));
        let is_one = |joined: &str| syntax.lexer.whole(joined, self.mode.unwrap_or(0)).is_some();
        let is_sign = |typed: &str| !typed.contains(|c| is_word(c) || c == '"' || c == '\'');
        let (signs, joined, swapped) =
            (is_sign(first) && is_sign(second), format!("{first}{second}"), format!("{second}{first}"));
        let mut propose = |origin, text, cost| into.push(Proposal::new(origin, token.start..next.end, text, cost));
        let is_keyword = |kind| !signs && syntax.terminal(kind).is_some_and(|terminal| terminal.is_literal);
        let loses_keyword = (is_keyword(token.kind) || is_keyword(next.kind))
            && !syntax.lexer.whole(&joined, 0).is_some_and(is_keyword);
        if next.start > token.end && is_one(&joined) && !loses_keyword {
            // Joining two words loses one of them, which is as bad as deleting it.
            let loss = SURCHARGE * (syntax.delete_cost(next.kind).min(100.0) - 1.0);
            let (origin, cost) = if signs { (SlipKind::Fuse, 2.5) } else { (SlipKind::Join, 8.5 + loss) };
            propose(origin, joined, cost);
        }
        if signs && first != second && syntax.delete_cost(next.kind).is_finite() {
            let (origin, cost) = if is_one(&swapped) { (SlipKind::Reverse, 2.5) } else { (SlipKind::Swap, 7.0) };
            propose(origin, swapped, cost);
        }
    }

    /// A line that does not belong to the text, such as a program's output.
    fn whole_line(&self, into: &mut Vec<Proposal>) {
        let Self { syntax, text, token, .. } = *self;
        let before = text[..token.start].trim_end_matches([' ', '\t']);
        if !before.is_empty() && !before.ends_with(is_break) {
            return;
        }
        let (mut last, mut cost, mut count) = (token, 10.0, 1);
        loop {
            cost += syntax.delete_cost(last.kind);
            let next = self.after(last.end);
            if next.kind == END || syntax.is_layout(next.kind) || text[last.end..next.start].contains(is_break) {
                break;
            }
            (last, count) = (next, count + 1);
            if count > 40 {
                return;
            }
        }
        if count > 1 && cost.is_finite() {
            into.push(
                Proposal::new(SlipKind::DropLine, token.start..last.end, String::new(), cost).swallowing(token.start),
            );
        }
    }

    fn lex(&self, proposal: Proposal) -> Option<Reading> {
        let Proposal { origin, start, end, text, cost, swallowed } = proposal;
        let (mut tokens, mut at) = (Vec::new(), 0);
        loop {
            let token = self.syntax.lexer.scan(&text, at, self.mode.or(Some(0)), Holes(None));
            match token.kind {
                END => break,
                IGNORED.. => return None,
                kind => tokens.push((kind, self.syntax.symbol(&text, token))),
            }
            at = token.end;
        }
        // A rewrite's own cost covers as many tokens as it writes, and two more.
        let covered = if matches!(origin, SlipKind::Rewrite(_)) { tokens.len() + 2 } else { 0 };
        let swallowed = if self.ledger.starts_token(self.token.start) { swallowed } else { start };
        // Where a quote is lost the ledger has strings and code the wrong way round, so quotes count on their own.
        let is_quote = |c: &char| self.syntax.quotes.iter().any(|style| style.quote == *c);
        let quotes = if text.is_empty() { self.text[start..end].chars().filter(is_quote).count() } else { 0 };
        let cost = cost + DROPPED_QUOTE_COST * quotes as f32;
        Some(Reading {
            origin,
            cost: cost + self.ledger.charge(swallowed..end, covered),
            new: Replacement { start, end, text, tokens },
        })
    }
}

/// The number of slips of the finger that turn `meant` into `typed`, if it is small for a word of that length.
pub(crate) fn misspelling(typed: &str, meant: &str) -> Option<usize> {
    let allowed = if meant.len() >= 6 { 2 } else { 1 };
    if typed.len().abs_diff(meant.len()) > allowed {
        return None;
    }
    // Most words share too few letters to be worth the comparison.
    let letters = |word: &str| word.bytes().fold(0u64, |set, byte| set | 1 << (byte.to_ascii_lowercase() % 64));
    if typed.is_ascii() && meant.is_ascii() && (letters(typed) ^ letters(meant)).count_ones() as usize > 2 * allowed {
        return None;
    }
    Some(strsim::osa_distance(&typed.to_lowercase(), &meant.to_lowercase())).filter(|&distance| distance <= allowed)
}
