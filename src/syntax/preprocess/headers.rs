//! Macros that are defined in another file. They are known by their use: a name that the text does not declare, and
//! at most of whose uses only a macro could stand.

use super::keywords;
use super::settings::DeclarationRules;
use crate::syntax::Syntax;
use crate::syntax::lex::{BEGIN, END, Kind, Token};
use crate::syntax::recognise::{Machine, State};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// The tokens before an error among which a macro is looked for, and those from it on that must then be read.
const TOKENS_BEFORE: usize = 40;
const TOKENS_AFTER: usize = 4;
/// A name is a macro if it explains this many errors, which are at least this share of its uses.
const LEAST_ERRORS: usize = 2;
const LEAST_SHARE: f32 = 0.5;
/// Where each of those errors could as well be a lost end of a statement, it must be at all of this many uses.
const LEAST_LINE_ENDS: usize = 3;

/// An error that goes away if the name with the index `name` is a macro.
pub(super) struct MacroSign {
    name: usize,
    error: usize,
    /// Whether the error starts a line that is not indented further, as after a statement that lacks its end.
    is_at_line_end: bool,
}

/// What the signs come to.
#[derive(Default)]
pub(super) struct HeaderMacros<'a> {
    /// In order.
    pub names: Vec<&'a str>,
    /// The names that may be macros, each with the text from it to its error.
    pub suspects: Vec<(&'a str, Range<usize>)>,
}

pub(super) struct HeaderSearch<'a> {
    pub syntax: &'a Syntax,
    pub text: &'a str,
    pub tokens: &'a [Token],
    /// The terminal of a macro.
    pub stand_in: Kind,
}

impl<'a> HeaderSearch<'a> {
    /// The signs of the error at the token `error`, each with the state before that token. `trail` has the state before
    /// each token so far.
    pub fn signs(&self, machine: &mut Machine<'_>, trail: &[Option<State>], error: usize) -> Vec<(MacroSign, State)> {
        let Self { syntax, text, tokens, stand_in } = *self;
        let mut signs = Vec::new();
        for name in (error.saturating_sub(TOKENS_BEFORE)..=error).filter(|&name| syntax.is_name(tokens[name].kind)) {
            let word = tokens[name].text(text);
            let mut read = |state: State, range: Range<usize>| {
                let kind = |token: &Token| if token.text(text) == word { stand_in } else { token.kind };
                tokens[range].iter().try_fold(state, |state, token| machine.feed(state, kind(token)))
            };
            let Some(before) = trail[name].and_then(|state| read(state, name..error)) else { continue };
            if read(before, error..tokens.len().min(error + TOKENS_AFTER)).is_some() {
                let [of_name, of_error] = [name, error].map(|index| syntax.tabs.at(text, tokens[index].start).width);
                let is_at_line_end = name < error
                    && text[tokens[error - 1].end..tokens[error].start].contains(['\r', '\n'])
                    && of_error <= of_name
                    && !syntax.opens(tokens[error].kind);
                signs.push((MacroSign { name, error, is_at_line_end }, before));
            }
        }
        signs
    }

    /// Whether one use is enough to show that the name at `index` is a macro, since hardly any slip looks like it: the
    /// name has several words, and is a piece of a string or a call that starts a statement.
    fn is_telling(&self, index: usize) -> bool {
        let Self { syntax, text, tokens, .. } = *self;
        let joiner = syntax.names.as_ref().and_then(|names| names.joiner.as_deref());
        let name = tokens[index].text(text);
        let has_words = joiner.is_some_and(|joiner| name.contains(joiner)) || name.starts_with(char::is_uppercase);
        let last = index.checked_sub(1).map_or(BEGIN, |index| tokens[index].kind);
        let next = tokens.get(index + 1).map_or(END, |next| next.kind);
        let is_end = |rules: &DeclarationRules| [rules.end, rules.block, rules.alias].contains(&last);
        let starts_statement = last == BEGIN || syntax.closes(last) || syntax.declarations.as_ref().is_some_and(is_end);
        has_words && (syntax.is_string(last) || syntax.is_string(next) || (starts_statement && syntax.opens(next)))
    }

    /// `declared` are the names that the text declares.
    pub fn macros(&self, signs: &[MacroSign], declared: &FxHashSet<&str>) -> HeaderMacros<'a> {
        let mut by_name: FxHashMap<&str, (usize, Vec<&MacroSign>)> = FxHashMap::default();
        for sign in signs {
            let own = &mut by_name.entry(self.tokens[sign.name].text(self.text)).or_default().1;
            if own.last().is_none_or(|last| last.error != sign.error) {
                own.push(sign);
            }
        }
        for token in self.tokens {
            by_name.entry(token.text(self.text)).and_modify(|(uses, _)| *uses += 1);
        }
        let mut names: Vec<_> = by_name.into_iter().collect();
        names.sort_by_key(|(name, (_, own))| (std::cmp::Reverse(own.len()), *name));
        let mut found = HeaderMacros::default();
        let mut explained = FxHashSet::default();
        for (name, (uses, mut own)) in names {
            own.retain(|sign| !explained.contains(&sign.error));
            if (own.len() as f32) < LEAST_SHARE * uses as f32 || keywords::is_misspelt(self.syntax, name) {
                continue;
            }
            let clear: Vec<_> = own.iter().filter(|sign| !sign.is_at_line_end).collect();
            let is_told =
                own.len() == uses && !declared.contains(name) && clear.iter().any(|sign| self.is_telling(sign.name));
            if clear.len() >= LEAST_ERRORS || is_told || (own.len() == uses && uses >= LEAST_LINE_ENDS) {
                explained.extend(own.iter().map(|sign| sign.error));
                found.names.push(name);
            } else if !declared.contains(name) {
                let stretch = |sign: &MacroSign| self.tokens[sign.name].start..self.tokens[sign.error].end;
                found.suspects.extend(clear.into_iter().map(|sign| (name, stretch(sign))));
            }
        }
        found.names.sort_unstable();
        found
    }
}
