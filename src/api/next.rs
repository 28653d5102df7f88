//! What can be typed next: the tokens at a caret, and the alternatives of a stub.

use super::Language;
use super::combination::Combination;
use super::question::slot;
use super::route::{Ask, Method, timed};
use super::text_gaps::TextGaps;
use super::tokens::{InputToken, TokenKind};
use crate::base::budget::{Budget, Stop};
use crate::base::characters::is_word;
use crate::base::error::quoted;
use crate::exact::followers::Followers;
use crate::exact::lattice::{Fits, Slot};
use crate::grammar::{Symbol, Terminal};
use crate::syntax::lex::{STRAY, Token};
use crate::syntax::recognise::{Guide, GuideState, Piece};
use crate::{Error, Options, Result, limits};
use serde::Serialize;

/// A character that is no token of any language.
const CARET_MARK: &str = "\u{1}";

/// How a text stands with a caret in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum NextState {
    /// It is a sentence as it stands.
    Finished,
    /// It is not, and some text at the caret makes it one.
    Open,
    /// It is proved that no text at the caret does.
    Dead,
    /// No such text was found, and none is ruled out.
    Unknown,
}

/// The tokens that can stand at a caret.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Next {
    /// Their names, in the grammar's order. Each is known to lead to a sentence.
    pub tokens: Vec<String>,
    /// True only when it is proved that no other token does.
    pub exhaustive: bool,
    /// Whether the text is finished, or can be.
    pub state: NextState,
    /// What can finish a half-typed token at the caret: `ue` after `[tr`.
    pub endings: Vec<String>,
    /// Remarks for a person, such as the tokens that were left undecided.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// Whether a deadline, a cancellation or a size limit ended the search early.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub stopped: bool,
}

impl Next {
    /// `tokens`, with nothing proved.
    pub(crate) fn unproved(tokens: Vec<String>, notes: Vec<String>, stopped: bool) -> Self {
        Self { tokens, exhaustive: false, state: NextState::Unknown, endings: Vec::new(), notes, stopped }
    }
}

/// The input around a caret.
struct CaretSlots {
    slots: Vec<Slot>,
    /// The hole that stands for the caret.
    at: usize,
    /// The half-typed word that the hole replaces.
    typed: String,
}

pub(super) fn check_caret(text: &str, caret: usize) -> Result<()> {
    if !text.is_char_boundary(caret) {
        return Err(Error::Usage(format!("the caret at byte {caret} is outside the text or inside a character")));
    }
    Ok(())
}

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
        let mut next = timed("finding the next tokens", || match route.method {
            Method::TextGaps => TextGaps::new(self, text, options, &route.budget)?.next(caret),
            _ => self.next_within(text, caret, options, &route.budget),
        })?;
        next.notes.splice(..0, route.notes);
        Ok(next)
    }

    /// The whole tokens that an exact engine finds for the caret, in a language with a lexer.
    pub(super) fn next_by_tokens(&self, text: &str, caret: usize, options: &Options, budget: &Budget) -> Result<Next> {
        match self.mixture() {
            Some(mixture) if !mixture.shares_lexer => mixture.next(text, caret, options, budget),
            _ => self.next_within(text, caret, options, budget),
        }
    }

    fn next_within(&self, text: &str, caret: usize, options: &Options, budget: &Budget) -> Result<Next> {
        let input = self.caret_slots(text, caret, options)?;
        let mut followers = match self.followers(input, options, budget) {
            Ok(followers) => followers,
            Err(stop) => return Ok(Next::unproved(Vec::new(), vec![stop.to_string()], true)),
        };
        let stop = followers.decide(&options.sat, budget).err();
        let exhaustive = followers.undecided.is_empty();
        let mut notes = Vec::new();
        if !exhaustive {
            let names: Vec<_> = followers.undecided.iter().map(|&token| quoted(self.terminal_name(token))).collect();
            let mut note = format!("it is not known whether {} can stand here", names.join(" or "));
            if let Some(tried) = followers.gap.checked_sub(1) {
                note += &format!("; that would take more than {tried} further tokens");
            }
            notes.push(note);
        }
        notes.extend(stop.iter().map(Stop::to_string));
        Ok(Next { exhaustive, ..Next::unproved(self.names_of(&followers.confirmed), notes, stop.is_some()) })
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
        let budget = route.budget;
        let mut followers = self.followers(self.caret_slots(text, caret, options)?, options, &budget)?;
        match followers.decide(&options.sat, &budget) {
            Err(stop) if followers.gap <= limits::NEXT_GAP => Err(stop.into()),
            _ => Ok(self.names_of(&followers.confirmed)),
        }
    }

    fn names_of(&self, tokens: &[Terminal]) -> Vec<String> {
        tokens.iter().map(|&token| self.terminal_name(token).into()).collect()
    }

    fn followers(&self, input: CaretSlots, options: &Options, budget: &Budget) -> Result<Followers<'_>, Stop> {
        let CaretSlots { slots, at, typed } = input;
        let is_wanted = |token| typed == options.hole_mark() || self.terminal_name(token).starts_with(&typed);
        Followers::new(self.tables(options, budget)?, slots, at, is_wanted, budget)
    }

    fn caret_slots(&self, text: &str, caret: usize, options: &Options) -> Result<CaretSlots> {
        check_caret(text, caret)?;
        // A lexer must see that something stands at the caret, or it would end the line and its blocks before it.
        let is_marked = self.has_lexer() && !text[..caret].ends_with(is_word);
        let mark = if is_marked { CARET_MARK } else { "" };
        let (text, caret) = (&[&text[..caret], mark, &text[caret..]].concat(), caret + mark.len());
        let tokens = self.tokenise(text, options)?.tokens;
        Stop::within("the input", tokens.len(), limits::INPUT_TOKENS, "tokens")?;
        let is_half_typed = |token: &InputToken| {
            caret < token.range.end || (caret == token.range.end && token.kind == TokenKind::Unknown)
        };
        let mut after = tokens.partition_point(|token| token.range.start < caret);
        // The line end that a lexer supplies after the last token comes after a caret on the same line.
        while tokens[..after].last().is_some_and(|token| {
            token.range.is_empty()
                && !text[token.range.start..caret].contains(['\n', '\r'])
                && tokens[after..].iter().all(|later| later.range.is_empty())
        }) {
            after -= 1;
        }
        let half_typed = tokens[..after].last().filter(|token| is_half_typed(token));
        let (at, typed) =
            half_typed.map_or((after, ""), |token| (after - 1, &text[token.range.start..caret - mark.len()]));
        let mut slots: Vec<Slot> = tokens.iter().map(slot).collect();
        slots.splice(at..after, [Slot::new(Fits::Any)]);
        Ok(CaretSlots { slots, at, typed: typed.into() })
    }

    /// What `stub`, such as `<X>`, can be replaced by: each alternative of `X`, with stubs for its nonterminals.
    ///
    /// ```
    /// let dyck = spackle::Language::builtin("dyck1")?;
    /// assert_eq!(dyck.expand_stub("<S>")?, ["( )", "( <S> )", "<S> <S>"]);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn expand_stub(&self, stub: &str) -> Result<Vec<String>> {
        let grammar = &self.0.written;
        let name = stub.strip_prefix('<').and_then(|name| name.strip_suffix('>')).filter(|_| self.0.about.has_stubs);
        let spell = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(token) => self.terminal_name(token).to_owned(),
            Symbol::Nonterminal(symbol) => format!("<{}>", grammar.nonterminals[symbol.index()].name),
        };
        let spell = |conjunct: &Vec<Symbol>| conjunct.iter().map(spell).collect::<Vec<_>>().join(" ");
        let rules = grammar.rules.iter().filter(|rule| Some(&*grammar.nonterminals[rule.head.index()].name) == name);
        let mut seen = rustc_hash::FxHashSet::default();
        let texts = rules.map(|rule| rule.conjuncts.iter().map(spell).collect::<Vec<_>>().join(" &&& "));
        let texts: Vec<String> = texts.filter(|text| seen.insert(text.clone())).collect();
        if texts.is_empty() {
            Err(Error::Usage(format!("`{stub}` is not a stub of {}", self.name())))
        } else {
            Ok(texts)
        }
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
            let own = lead.next_within(text, caret, options, budget)?;
            let before = &text[..caret - lead.caret_slots(text, caret, options)?.typed.len()];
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
