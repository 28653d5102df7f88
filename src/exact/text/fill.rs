//! A word that fits a stencil, back to text.

use super::glue::captures;
use super::language::{TokenLanguage, TokenReader};
use super::openings::PorousInput;
use super::render::Aligned;
use super::tokens::{InputToken, TokenKind};
use crate::base::characters::is_word;
use crate::exact::porous::{Origin, Sizing};
use crate::grammar::Terminal;
use crate::grammar::cfg::is_space;
use crate::patch::AlignStep;
use crate::{Edit, Options, Suggestion};
use std::collections::BTreeMap;

/// What goes into one gap or hole.
#[derive(Default)]
struct Stuffing<'a> {
    /// The rest of the token before it.
    head: &'a str,
    tokens: Vec<&'a str>,
    /// The start of the token after it.
    tail: &'a str,
    /// Whether it lies inside one token, whose text there is `head`.
    is_inner: bool,
}

impl TokenLanguage {
    /// The text of `input` with `word`, which fits `sizing`. None if that text would be read otherwise.
    pub fn fill(
        &self,
        input: &PorousInput,
        sizing: &Sizing,
        word: &[Terminal],
        options: &Options,
    ) -> Option<Suggestion> {
        if self.syntax().is_some() {
            return self.fill_lexed(input, sizing, word);
        }
        let is_read = |text: &str| {
            let read = self.tokenise(text, options);
            read.is_ok_and(|read| read.tokens.iter().map(InputToken::terminal).eq(word.iter().copied().map(Some)))
        };
        let spaced = self.fill_words(input, sizing, word, false);
        let tight = self.fill_words(input, sizing, word, matches!(self.reader, TokenReader::Words { splits: true }));
        let tight = (tight != spaced).then(|| Suggestion::new(&input.text, tight, 0));
        if let Some(tight) = tight.filter(|tight| is_read(&tight.text)) {
            return Some(tight);
        }
        let suggestion = Suggestion::new(&input.text, spaced, 0);
        (!input.may_be_misread || is_read(&suggestion.text)).then_some(suggestion)
    }

    /// If it `may_touch`, a fill touches a sign where its mark does, and a sign of it touches any text there.
    fn fill_words(&self, input: &PorousInput, sizing: &Sizing, word: &[Terminal], may_touch: bool) -> Vec<Edit> {
        let text = &*input.text;
        // By their bytes, and their numbers if they are gaps: those of a caret are empty, and may be the same.
        let place = |gap: usize| (input.openings[gap].range.start, input.openings[gap].range.end, gap);
        let mut stuffings: BTreeMap<_, Stuffing<'_>> =
            (0..input.openings.len()).map(|gap| (place(gap), Stuffing::default())).collect();
        for (stretch, positions) in input.stencil.placed(sizing) {
            let names = word[positions.clone()].iter().map(|&token| self.terminal_name(token));
            match &stretch.origin {
                Origin::Typed => {}
                Origin::Hole => {
                    stuffings.entry((stretch.range.start, stretch.range.end, 0)).or_default().tokens.extend(names)
                }
                Origin::Gap(gap) => stuffings.entry(place(*gap)).or_default().tokens.extend(names),
                Origin::Glued { parts, .. } => {
                    let [first, last] = [parts.first(), parts.last()].map(|part| part.and_then(|part| part.gap()));
                    for gap in parts.iter().filter_map(|part| part.gap()) {
                        stuffings.entry(place(gap)).or_default().is_inner |= ![first, last].contains(&Some(gap));
                    }
                    let name = self.terminal_name(word[positions.start]);
                    for (gap, part) in captures(text, parts, name).unwrap_or_default() {
                        let stuffing = stuffings.entry(place(gap)).or_default();
                        *(if first == Some(gap) { &mut stuffing.tail } else { &mut stuffing.head }) = part;
                    }
                }
            }
        }
        let mut edits: Vec<Edit> = Vec::new();
        // The last character so far.
        let (mut at, mut last) = (0, None);
        let mut stuffings = stuffings.into_iter().peekable();
        while let Some(((start, end, _), Stuffing { head, tokens, tail, is_inner })) = stuffings.next() {
            last = head.chars().next_back().or(text[at..start].chars().next_back()).or(last);
            let next = stuffings.peek().map_or(text.len(), |((next, ..), _)| *next);
            let following = tail.chars().chain(text[end..next].chars()).next().filter(|_| !is_inner);
            // White space between the last character and `first`, which is always there between two new tokens.
            let space = |last: Option<char>, first: Option<char>, is_edge: bool| match last.zip(first) {
                Some((last, first)) if is_space(last) || is_space(first) => "",
                Some((last, first)) if may_touch && is_edge && !(is_word(last) && is_word(first)) => "",
                Some(_) => " ",
                None => "",
            };
            let mut fill = head.to_owned();
            for (index, token) in tokens.into_iter().enumerate() {
                fill.extend([space(last, token.chars().next(), index == 0), token]);
                last = token.chars().next_back();
            }
            fill.extend([space(last, following, true), tail]);
            edits.push(Edit::new(start..end, fill));
            at = end;
        }
        edits
    }

    fn fill_lexed(&self, input: &PorousInput, sizing: &Sizing, word: &[Terminal]) -> Option<Suggestion> {
        let placed: Vec<_> = input.stencil.placed(sizing).collect();
        let (mut tokens, mut steps) = (Vec::new(), Vec::new());
        for run in placed.chunk_by(|a, b| matches!(a.0.origin, Origin::Gap(_)) && a.0.origin == b.0.origin) {
            let (stretch, own) = (run[0].0, &word[run[0].1.start..run[run.len() - 1].1.end]);
            let mut add = |kind, range| tokens.push(InputToken { kind, range });
            if stretch.is_given() {
                add(TokenKind::Terminal(own[0]), stretch.range.clone());
                steps.push(AlignStep::Keep);
            } else {
                add(TokenKind::Hole, stretch.range.clone());
                steps.extend(own.iter().rev().skip(1).rev().copied().map(AlignStep::Insert));
                steps.push(own.last().copied().map_or(AlignStep::Delete, AlignStep::Fill));
            }
        }
        self.render(&input.text, &tokens, &Aligned { word, steps: &steps, distance: 0 })
    }
}
