//! What can be typed next: the tokens at a caret, and the alternatives of a stub.

use crate::ask::check_caret;
use crate::base::budget::{Budget, Stop};
use crate::base::characters::is_word;
use crate::base::error::quoted;
use crate::exact::followers::Followers;
use crate::exact::lattice::{Fits, Slot};
use crate::exact::text::{InputToken, TokenKind, TokenLanguage};
use crate::grammar::{Symbol, Terminal};
use crate::{Error, Next, Options, Result, limits};

/// A character that is no token of any language.
const CARET_MARK: &str = "\u{1}";

/// The input around a caret.
struct CaretSlots {
    slots: Vec<Slot>,
    /// The hole that stands for the caret.
    at: usize,
    /// The half-typed word that the hole replaces.
    typed: String,
}

impl TokenLanguage {
    pub fn next(&self, text: &str, caret: usize, options: &Options, budget: &Budget) -> Result<Next> {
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

    /// The tokens of [`next`](Self::next), or an error if it was stopped early.
    pub fn next_tokens(&self, text: &str, caret: usize, options: &Options, budget: &Budget) -> Result<Vec<String>> {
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
        let CaretSlots { slots, at, typed } = input;
        let is_wanted = |token| typed == options.hole_mark() || self.terminal_name(token).starts_with(&typed);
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
        let mut slots: Vec<Slot> = tokens.iter().map(InputToken::slot).collect();
        slots.splice(at..after, [Slot::new(Fits::Any)]);
        Ok(CaretSlots { slots, at, typed: typed.into() })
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
