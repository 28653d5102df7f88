//! What can be typed next: the tokens at a caret, and the alternatives of a stub.

use super::language::{Combination, Language};
use super::route::{Ask, Method};
use super::text_gaps::TextGaps;
use crate::base::budget::{Budget, timed};
use crate::syntax::lex::{STRAY, Token};
use crate::syntax::recognise::{Guide, GuideState, Piece};
#[cfg(doc)]
use crate::{Error, limits};
use crate::{Next, NextState, Options, Result};

impl Language {
    /// The tokens that can stand at the byte offset `caret`: those `t` for which the text before the caret, `t`, any
    /// further tokens and the text after the caret make a sentence. For the tokens that need no further one, complete
    /// a hole instead. A half-typed word at the caret is replaced, and narrows the answer to the tokens that start
    /// with it.
    ///
    /// Under conjunction or complement the question is undecidable. A token is listed once a sentence with it is
    /// found, among those with [`limits::NEXT_GAP`] further tokens and, for a few seconds, those with
    /// [`limits::NEXT_GAP_PER_TOKEN`] more for each token of the input. The answer is exhaustive only if every other
    /// token is ruled out at any length; if not, a note names those that are left. A deadline returns the tokens so far.
    ///
    /// Under a JSON Schema the keys and values that it lists are tokens too, with their quotes, and nothing is proved.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let next = Language::builtin("anbncn")?.next("a a a a a a a ", 14, &Options::new())?;
    /// assert_eq!(next.tokens, ["a", "b"]);
    /// assert!(next.exhaustive);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn next(&self, text: &str, caret: usize, options: &Options) -> Result<Next> {
        let route = self.route(Ask::Next, text, options)?;
        if let Some(question) = self.expanded(text, options, &route.budget).filter(|_| text.is_char_boundary(caret)) {
            let view = question.expanded();
            let mut next = self.next(&view.text, view.place(caret), &question.placed(&view, options))?;
            // Text at the caret could call for another reading of the macros, so nothing is ruled out.
            next.exhaustive = false;
            if next.state == NextState::Dead {
                next.state = NextState::Unknown;
            }
            return Ok(next);
        }
        let mut next = timed("finding the next tokens", || match route.method {
            Method::TextGaps => TextGaps::new(self, text, options, &route.budget)?.next(caret, None),
            #[cfg(feature = "schema")]
            Method::Schema => self.next_by_schema(text, caret, options, &route.budget),
            _ => self.tokens().next(text, caret, options, &route.budget),
        })?;
        next.notes.splice(..0, route.notes);
        Ok(next)
    }

    /// The whole tokens that an exact engine finds for the caret, in a language with a lexer.
    pub(super) fn next_by_tokens(&self, text: &str, caret: usize, options: &Options, budget: &Budget) -> Result<Next> {
        match self.mixture() {
            Some(mixture) if !mixture.shares_lexer => mixture.next(text, caret, options, budget),
            _ => self.tokens().next(text, caret, options, budget),
        }
    }

    /// The tokens of [`next`](Self::next), without the word on whether they are all. It is an [`Error::Limit`] to be
    /// stopped before [`limits::NEXT_GAP`] further tokens were tried.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let boolean = Language::builtin("boolean")?;
    /// assert_eq!(boolean.next_tokens("( true  false )", 7, &Options::new())?, ["or", "and", ")"]);
    /// assert_eq!(boolean.next_tokens("true or f", 9, &Options::new())?, ["false"]);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn next_tokens(&self, text: &str, caret: usize, options: &Options) -> Result<Vec<String>> {
        if self.has_several_lexers() {
            return Ok(self.next(text, caret, options)?.tokens);
        }
        let route = self.route(Ask::Next, text, options)?;
        route.warn();
        self.tokens().next_tokens(text, caret, options, &route.budget)
    }

    /// What `stub`, such as `<X>`, can be replaced by: each alternative of `X`, with stubs for its nonterminals.
    ///
    /// ```
    /// let dyck = spackle::Language::builtin("dyck1")?;
    /// assert_eq!(dyck.expand_stub("<S>")?, ["( )", "( <S> )", "<S> <S>"]);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn expand_stub(&self, stub: &str) -> Result<Vec<String>> {
        self.tokens().expand_stub(stub)
    }
}

impl Combination {
    /// The next tokens of each lead that the other operands can read after the text before the caret. Those operands
    /// do not see the text after it, or other spellings of a token, so nothing is proved.
    fn next(&self, text: &str, caret: usize, options: &Options, budget: &Budget) -> Result<Next> {
        let note = "the grammars cut a text up differently, so these tokens are only likely".into();
        let mut all = Next::unproved(Vec::new(), vec![note], false);
        for index in self.leads() {
            let lead = &self.operands[index];
            #[cfg(feature = "schema")]
            if let Some(schema) = &lead.0.about.schema {
                let own = lead.next_under(schema, text, caret, budget)?;
                if self.operands.len() == 1 {
                    return Ok(own);
                }
                let new: Vec<_> = own.tokens.into_iter().filter(|name| !all.tokens.contains(name)).collect();
                all.tokens.extend(new);
                all.stopped |= own.stopped;
                continue;
            }
            let own = lead.tokens().next(text, caret, options, budget)?;
            let before = &text[..caret - lead.tokens().half_typed(text, caret, options)?];
            let mut guide = self.guide(index);
            for name in own.tokens {
                let syntax = lead.0.about.text.as_ref().map(|language| &language.syntax);
                let spelling = syntax.and_then(|syntax| Some(syntax.spelling(syntax.kinds_called(&name).next()?)));
                let text = &[before, spelling.unwrap_or(&name)].concat();
                let whole = Piece::Typed { text, at: 0, token: Token { start: 0, end: text.len(), kind: STRAY } };
                if guide.follow(GuideState::START, whole).is_some() && !all.tokens.contains(&name) {
                    all.tokens.push(name);
                }
            }
            all.notes.extend(own.notes);
            all.stopped |= own.stopped;
            if self.requires(index) {
                break;
            }
        }
        Ok(all)
    }
}
