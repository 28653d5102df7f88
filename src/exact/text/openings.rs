//! Text with gaps to a stencil.

use super::glue::GluedWord;
use super::language::TokenLanguage;
use super::tokens::{InputToken, TokenKind};
use crate::base::budget::{Budget, Stop};
use crate::base::characters::is_word;
use crate::base::porous::{Filler, GapMark};
use crate::exact::porous::{ENDLESS, GlobPart, Origin, RuleFacts, Stencil, Stretch};
use crate::grammar::cfg::spaced_words;
use crate::grammar::{Nonterminal, Terminal};
use crate::syntax::Syntax;
use crate::syntax::lex::Kind;
use crate::{Error, Options, Result, limits};
use std::ops::Range;
use std::sync::Arc;

/// What stands for a gap while a lexer reads the text around it. It is no token of any language.
const STAND_IN: &str = "\u{1}";

/// What goes into an opening.
#[derive(Clone)]
pub(crate) enum Content {
    /// Any text, of up to so many whole tokens. Without a lexer it may also finish and start the words beside it.
    Text(usize),
    /// Any number of whole tokens.
    Tokens,
    /// One of these tokens.
    OneOf(Arc<[Terminal]>),
    /// A text of a rule, of up to so many tokens.
    Rule(Arc<RuleFacts>, usize),
}

/// A gap, or the caret, by the bytes that it takes the place of.
#[derive(Clone)]
pub(crate) struct Opening {
    pub range: Range<usize>,
    pub content: Content,
}

/// A text with gaps, as tokens.
#[derive(Clone, Default)]
pub(crate) struct PorousInput {
    pub text: String,
    /// In order. The stencil's gaps are numbered by them.
    pub openings: Vec<Opening>,
    pub stencil: Stencil,
    /// Whether a string of the stencil may have no text that is read as it.
    pub may_be_misread: bool,
    pub notes: Vec<String>,
}

struct StencilBuilder<'a> {
    language: &'a TokenLanguage,
    options: &'a Options,
    budget: &'a Budget,
    alphabet: Arc<[Terminal]>,
    text: &'a str,
    openings: &'a [Opening],
    input: PorousInput,
    /// The node after the last opening, if that takes any tokens at all.
    endless_up_to: Option<usize>,
}

impl TokenLanguage {
    /// The openings for the gaps that a text marks.
    pub fn openings(&self, gaps: &[GapMark], options: &Options, budget: &Budget) -> Result<Vec<Opening>> {
        let most = options.max_length.map_or(ENDLESS, |most| most.min(ENDLESS - 1));
        let opening = |gap: &GapMark| {
            let content = match &gap.filler {
                Filler::Rule(name) => self.rule_content(name, most, options, budget)?,
                _ => Content::Text(most),
            };
            Ok(Opening { range: gap.range.clone(), content })
        };
        gaps.iter().map(opening).collect()
    }

    fn rule_content(&self, name: &str, most: usize, options: &Options, budget: &Budget) -> Result<Content> {
        let named = (0..).zip(&self.written.nonterminals).filter(|(_, info)| info.name == name);
        let symbols: Vec<_> = named.map(|(id, _)| Nonterminal(id)).collect();
        if !symbols.is_empty() {
            let facts = RuleFacts::new(self.grammar(), symbols, self.offered(options), budget)?;
            return Ok(Content::Rule(Arc::new(facts), most));
        }
        let is_called = |token: &Terminal| {
            self.terminal_name(*token) == name
                || self.syntax().is_some_and(|syntax| syntax.is_called(token.0 as Kind, name))
        };
        let tokens: Arc<[Terminal]> = (0..self.offered(options)).map(Terminal).filter(is_called).collect();
        if tokens.is_empty() {
            return Err(self.no_such_rule(name));
        }
        Ok(Content::OneOf(if most == 0 { Arc::default() } else { tokens }))
    }

    pub fn read_porous(
        &self,
        text: &str,
        openings: Vec<Opening>,
        options: &Options,
        budget: &Budget,
    ) -> Result<PorousInput> {
        let (alphabet, input) = ((0..self.offered(options)).map(Terminal).collect(), PorousInput::default());
        let mut builder = StencilBuilder {
            language: self,
            options,
            budget,
            alphabet,
            text,
            openings: &openings,
            input,
            endless_up_to: None,
        };
        match self.syntax() {
            Some(syntax) => builder.read_lexed(syntax)?,
            None => builder.read_words()?,
        }
        let input = builder.input;
        Ok(PorousInput { text: text.into(), openings, ..input })
    }
}

impl StencilBuilder<'_> {
    fn add_token(&mut self, InputToken { kind, range }: InputToken) {
        let (stencil, alphabet) = (&mut self.input.stencil, Arc::clone(&self.alphabet));
        match kind {
            TokenKind::Terminal(token) => _ = stencil.push([token].into(), Origin::Typed, range),
            TokenKind::Unknown => _ = stencil.push(Arc::default(), Origin::Typed, range),
            TokenKind::Hole => _ = stencil.push(alphabet, Origin::Hole, range),
            TokenKind::OptionalHole => stencil.push(alphabet, Origin::Hole, range).lengths = 0..=1,
        }
    }

    /// Adds the whole tokens of the opening with this number.
    fn add_opening(&mut self, gap: usize) {
        let (stencil, alphabet) = (&mut self.input.stencil, Arc::clone(&self.alphabet));
        let Opening { range, content } = self.openings[gap].clone();
        let follows_endless = self.endless_up_to == Some(stencil.last);
        match content {
            // What a gap after an endless one could take, that one takes.
            Content::Text(_) | Content::Tokens if follows_endless => {
                stencil.push(alphabet, Origin::Gap(gap), range).lengths = 0..=0
            }
            Content::Text(most) => stencil.push(alphabet, Origin::Gap(gap), range).lengths = 0..=most,
            Content::Tokens => stencil.push(alphabet, Origin::Gap(gap), range).lengths = 0..=ENDLESS,
            Content::OneOf(tokens) => _ = stencil.push(tokens, Origin::Gap(gap), range),
            Content::Rule(facts, most) => facts.add_to(stencil, gap, range, most),
        }
        let is_endless = matches!(self.openings[gap].content, Content::Text(ENDLESS) | Content::Tokens);
        self.endless_up_to = is_endless.then_some(self.input.stencil.last);
    }

    /// The bytes between the opening with this number and the one before it.
    fn piece(&self, gap: usize) -> Range<usize> {
        let start = gap.checked_sub(1).map_or(0, |before| self.openings[before].range.end);
        start..self.openings.get(gap).map_or(self.text.len(), |opening| opening.range.start)
    }

    /// Each opening is shown to the lexer as a hole, so it holds whole tokens.
    fn read_lexed(&mut self, syntax: &Syntax) -> Result<()> {
        let mark = self.options.holes(syntax, None).0.unwrap_or(STAND_IN);
        let (mut shown, mut starts, mut holes) = (String::new(), Vec::new(), Vec::new());
        for gap in 0..=self.openings.len() {
            let piece = &self.text[self.piece(gap)];
            shown.extend((gap > 0 && piece.starts_with(|c| is_word(c) || c == '?')).then_some(' '));
            starts.push(shown.len());
            shown += piece;
            if gap < self.openings.len() {
                shown.extend(shown.ends_with(is_word).then_some(' '));
                holes.push(shown.len());
                shown += mark;
            }
        }
        let mut gap = 0;
        for token in self.language.tokenise(&shown, &self.options.clone().hole(mark))?.tokens {
            if token.is_hole() && holes.get(gap) == Some(&token.range.start) {
                self.add_opening(gap);
                gap += 1;
                continue;
            }
            let piece = self.piece(gap);
            let place = |offset: usize| (piece.start + offset.saturating_sub(starts[gap])).min(piece.end);
            self.add_token(InputToken { range: place(token.range.start)..place(token.range.end), ..token });
        }
        self.input.may_be_misread = true;
        match self.openings.get(gap) {
            Some(Opening { range, .. }) => Err(Error::Usage(format!(
                "the gap at byte {} is inside a string or a comment, and this question takes a gap as whole tokens",
                range.start
            ))),
            None => Ok(()),
        }
    }

    fn read_words(&mut self) -> Result<()> {
        let mut word = Vec::new();
        for gap in 0..=self.openings.len() {
            let piece = self.piece(gap);
            let mut at = piece.start;
            for (start, typed) in spaced_words(&self.text[piece.clone()]) {
                let start = piece.start + start;
                if start > at {
                    self.add_word(&std::mem::take(&mut word))?;
                }
                at = start + typed.len();
                word.push(GlobPart::Typed(start..at));
            }
            let is_text = self.openings.get(gap).is_some_and(|opening| matches!(opening.content, Content::Text(_)));
            if at < piece.end || !is_text {
                self.add_word(&std::mem::take(&mut word))?;
            }
            if is_text {
                word.push(GlobPart::Gap(gap));
            } else if gap < self.openings.len() {
                self.add_opening(gap);
            }
        }
        Ok(())
    }

    /// Adds typed text and gaps that have no white space between them.
    fn add_word(&mut self, parts: &[GlobPart]) -> Result<()> {
        if let [GlobPart::Typed(range)] = parts {
            let word = self.language.tokenise(&self.text[range.clone()], self.options)?;
            self.input.notes.extend(word.notes());
            for InputToken { kind, range: own } in word.tokens {
                self.add_token(InputToken { kind, range: range.start + own.start..range.start + own.end });
            }
        } else if parts.iter().any(|part| matches!(part, GlobPart::Typed(_))) {
            self.add_glued(parts)?;
        } else {
            for part in parts {
                if let GlobPart::Gap(gap) = part {
                    self.add_opening(*gap);
                }
            }
        }
        Ok(Stop::within("the input", self.input.stencil.last, limits::INPUT_TOKENS, "tokens")?)
    }

    fn add_glued(&mut self, parts: &[GlobPart]) -> Result<(), Stop> {
        let Self { language, text, alphabet, .. } = &*self;
        let word = GluedWord { language, text, hole: self.options.hole_mark(), alphabet, parts };
        let readings = word.readings(self.budget)?;
        let mut stretches = readings.stretches;
        for (gap, from) in readings.gaps {
            let Opening { range, content } = self.openings[gap].clone();
            let lengths = 0..=if let Content::Text(most) = content { most } else { ENDLESS };
            let whole = Stretch::one(from..from + 1, Arc::clone(alphabet), Origin::Gap(gap), range);
            stretches.push(Stretch { lengths, ..whole });
        }
        stretches.sort_by_key(|stretch| stretch.to);
        let (first, stencil) = (self.input.stencil.last, &mut self.input.stencil);
        let moved = |stretch: Stretch| Stretch { from: first + stretch.from, to: first + stretch.to, ..stretch };
        stencil.stretches.extend(stretches.into_iter().map(moved));
        stencil.last += readings.last;
        self.input.may_be_misread |= readings.cuts && !self.language.spellings().is_prefix_free();
        Ok(())
    }
}
