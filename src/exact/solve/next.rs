//! What can be typed next: the tokens at a caret, and the alternatives of a stub.

use super::gaps::{CaretQuestion, CaretTokens};
use super::question::{EngineRun, Question};
use crate::ask::check_caret;
use crate::base::budget::{Budget, Stop};
use crate::base::characters::is_word;
use crate::base::error::quoted;
use crate::exact::followers::Followers;
use crate::exact::lattice::{Fits, Slot};
use crate::exact::text::{InputToken, TokenKind, TokenLanguage};
use crate::grammar::{Symbol, Terminal};
use crate::{Engine, Error, Next, NextState, Options, Result, Task, limits};
use std::ops::Range;

/// A character that is no token of any language.
const CARET_MARK: &str = "\u{1}";

/// The input around a caret.
struct CaretSlots {
    slots: Vec<Slot>,
    /// The hole that stands for the caret.
    at: usize,
    /// The bytes of the word that the hole replaces, and its part before the caret.
    replaced: Range<usize>,
    typed: String,
}

/// Whether the caret is the only gap of `text`, and the grammar alone decides.
fn is_plain(text: &str, options: &Options) -> bool {
    !options.has_gaps(text) && options.constraints.is_empty()
}

impl TokenLanguage {
    /// The tokens at `caret`. The state and the endings are only found for a language without a lexer.
    pub fn next(&self, text: &str, caret: usize, options: &Options, budget: &Budget) -> Result<Next> {
        check_caret(text, caret)?;
        match (self.next_in_time(text, caret, options, budget), budget.check()) {
            (Err(Error::Limit(_)), Err(stop)) => Ok(Next::unproved(Vec::new(), vec![stop.to_string()], true)),
            (next, _) => next,
        }
    }

    fn next_in_time(&self, text: &str, caret: usize, options: &Options, budget: &Budget) -> Result<Next> {
        let question = CaretQuestion::new(self, text, caret, options, budget)?;
        let input = self.caret_slots(&question.blanked(), caret, options)?;
        let keeps_text = input.replaced.end == caret && input.typed != options.hole_mark();
        let mut next = match is_plain(text, options) {
            true => self.next_of_slots(input, options, budget),
            false => self.next_of_gaps(&question, input, options)?,
        };
        if self.syntax().is_some() && options.has_gaps(text) {
            next.exhaustive = false;
            next.notes.insert(0, "each gap was taken as whole tokens; a gap could also begin or end inside one".into());
        }
        if self.syntax().is_none() && !next.stopped {
            next.endings = question.endings()?;
            next.state = if self.is_finished(text, options, budget)? {
                NextState::Finished
            } else if !next.endings.is_empty() || (keeps_text && !next.tokens.is_empty()) {
                NextState::Open
            } else {
                question.state()?
            };
        }
        Ok(next)
    }

    /// Whether `text` is a sentence as it stands, and meets the constraints.
    fn is_finished(&self, text: &str, options: &Options, budget: &Budget) -> Result<bool> {
        if options.has_gaps(text) {
            return Ok(false);
        }
        let run = EngineRun { engine: Engine::Auto, budget: budget.clone() };
        let question = Question::new(self, text, Task::Complete, options, run)?;
        Ok(question.is_valid(&question.problem()?)?)
    }

    fn next_of_slots(&self, input: CaretSlots, options: &Options, budget: &Budget) -> Next {
        let mut followers = match self.followers(input, options, budget) {
            Ok(followers) => followers,
            Err(stop) => return Next::unproved(Vec::new(), vec![stop.to_string()], true),
        };
        let stop = followers.decide(&options.sat, budget).err();
        let tried = followers.gap.checked_sub(1);
        self.reported(CaretTokens { confirmed: followers.confirmed, undecided: followers.undecided }, tried, stop)
    }

    fn next_of_gaps(&self, question: &CaretQuestion<'_>, input: CaretSlots, options: &Options) -> Result<Next> {
        let offered = (0..self.offered(options)).map(Terminal);
        let undecided = offered.filter(|&token| self.is_wanted(token, &input.typed, options)).collect();
        let mut tokens = CaretTokens { confirmed: Vec::new(), undecided };
        let stop = question.decide(input.replaced, &mut tokens)?;
        Ok(self.reported(tokens, None, stop))
    }

    /// No undecided token leads to a sentence with as few further tokens as were `tried`.
    fn reported(&self, tokens: CaretTokens, tried: Option<usize>, stop: Option<Stop>) -> Next {
        let exhaustive = tokens.undecided.is_empty();
        let mut notes = Vec::new();
        if !exhaustive {
            let names: Vec<_> = tokens.undecided.iter().map(|&token| quoted(self.terminal_name(token))).collect();
            let mut note = format!("it is not known whether {} can stand here", names.join(" or "));
            if let Some(tried) = tried {
                note += &format!("; that would take more than {tried} further tokens");
            }
            notes.push(note);
        }
        notes.extend(stop.iter().map(Stop::to_string));
        Next { exhaustive, ..Next::unproved(self.names_of(&tokens.confirmed), notes, stop.is_some()) }
    }

    /// Whether `token` can take the place of the half-typed word `typed`.
    fn is_wanted(&self, token: Terminal, typed: &str, options: &Options) -> bool {
        typed == options.hole_mark() || self.terminal_name(token).starts_with(typed)
    }

    /// The tokens of [`next`](Self::next), or an error if it was stopped early.
    pub fn next_tokens(&self, text: &str, caret: usize, options: &Options, budget: &Budget) -> Result<Vec<String>> {
        if !is_plain(text, options) {
            let Next { tokens, mut notes, stopped, .. } = self.next(text, caret, options, budget)?;
            return notes.pop().filter(|_| stopped).map_or(Ok(tokens), |limit| Err(Error::Limit(limit)));
        }
        let mut followers = self.followers(self.caret_slots(text, caret, options)?, options, budget)?;
        match followers.decide(&options.sat, budget) {
            Err(stop) if followers.gap <= limits::NEXT_GAP => Err(stop.into()),
            _ => Ok(self.names_of(&followers.confirmed)),
        }
    }

    /// The length in bytes of the half-typed word before the caret.
    pub fn half_typed(&self, text: &str, caret: usize, options: &Options) -> Result<usize> {
        Ok(self.caret_slots(text, caret, options)?.typed.len())
    }

    fn names_of(&self, tokens: &[Terminal]) -> Vec<String> {
        tokens.iter().map(|&token| self.terminal_name(token).into()).collect()
    }

    fn followers(&self, input: CaretSlots, options: &Options, budget: &Budget) -> Result<Followers<'_>, Stop> {
        let CaretSlots { slots, at, typed, .. } = input;
        let is_wanted = |token| self.is_wanted(token, &typed, options);
        Followers::new(self.tables(options, budget)?, slots, at, is_wanted, budget)
    }

    fn caret_slots(&self, text: &str, caret: usize, options: &Options) -> Result<CaretSlots> {
        check_caret(text, caret)?;
        // A lexer must see that something stands at the caret, or it would end the line and its blocks before it.
        let is_marked = self.syntax().is_some() && !text[..caret].ends_with(is_word);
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
        let replaced = half_typed.map_or(caret..caret, |token| token.range.clone());
        let replaced = replaced.start.min(caret - mark.len())..replaced.end - mark.len();
        let mut slots: Vec<Slot> = tokens.iter().map(InputToken::slot).collect();
        slots.splice(at..after, [Slot::new(Fits::Any)]);
        Ok(CaretSlots { slots, at, replaced, typed: typed.into() })
    }

    pub fn expand_stub(&self, stub: &str) -> Result<Vec<String>> {
        let grammar = &self.written;
        let name = stub.strip_prefix('<').and_then(|name| name.strip_suffix('>')).filter(|_| self.syntax().is_none());
        let spell = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(token) => self.terminal_name(token).to_owned(),
            Symbol::Nonterminal(symbol) => format!("<{}>", grammar.nonterminals[symbol.index()].name),
        };
        let spell = |conjunct: &Vec<Symbol>| conjunct.iter().map(spell).collect::<Vec<_>>().join(" ");
        let rules = grammar.rules.iter().filter(|rule| Some(&*grammar.nonterminals[rule.head.index()].name) == name);
        let mut seen = rustc_hash::FxHashSet::default();
        let texts = rules.map(|rule| rule.conjuncts.iter().map(spell).collect::<Vec<_>>().join(" &&& "));
        let texts: Vec<String> = texts.filter(|text| seen.insert(text.clone())).collect();
        if texts.is_empty() { Err(Error::Usage(format!("`{stub}` is not a stub of {}", self.name))) } else { Ok(texts) }
    }
}
