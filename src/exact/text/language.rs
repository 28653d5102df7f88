//! A language as the exact engines know it: rules over tokens, and what is compiled from them.

use super::tokens::{InputToken, Spellings};
use crate::ask::no_such_token;
use crate::base::budget::{Budget, Stop, cached, timed};
use crate::base::error::no_such_rule;
use crate::exact::chart::Tables;
use crate::grammar::{Alphabet, Bigrams, Grammar, Normal, Terminal, is_deterministic, normalize};
use crate::patch::Typesetter;
use crate::syntax::lex::Kind;
use crate::syntax::recognise::SingleEdits;
use crate::syntax::trees::Parser;
use crate::syntax::{Syntax, TerminalSpec};
use crate::{Error, Options, Result};
use std::sync::{Arc, OnceLock};

/// How a text is cut into tokens.
#[derive(Clone)]
pub(crate) enum TokenReader {
    /// At white space. If it `splits`, a word that is no terminal is cut into terminals.
    Words {
        splits: bool,
    },
    Lexer(Arc<dyn Typesetter>),
}

/// Nothing is compiled until a question needs it.
pub(crate) struct TokenLanguage {
    pub name: String,
    pub reader: TokenReader,
    /// The rules as written.
    pub written: Grammar,
    with_stubs: Option<Grammar>,
    spellings: OnceLock<Spellings>,
    form: OnceLock<Normal>,
    /// Without stubs, and with them.
    alphabets: [OnceLock<Alphabet>; 2],
    bigrams: OnceLock<Bigrams>,
    parser: OnceLock<Parser>,
    single_edits: OnceLock<Option<SingleEdits>>,
    unambiguous_form: OnceLock<Option<Normal>>,
}

impl TokenLanguage {
    pub fn new(name: String, reader: TokenReader, written: Grammar, with_stubs: Option<Grammar>) -> Self {
        let (spellings, form, alphabets, bigrams, parser, single_edits, unambiguous_form) = Default::default();
        Self {
            name,
            reader,
            written,
            with_stubs,
            spellings,
            form,
            alphabets,
            bigrams,
            parser,
            single_edits,
            unambiguous_form,
        }
    }

    /// The rules that questions are answered under, stubs included.
    pub fn grammar(&self) -> &Grammar {
        self.with_stubs.as_ref().unwrap_or(&self.written)
    }

    /// The lexer, if there is one.
    pub fn syntax(&self) -> Option<&Syntax> {
        match &self.reader {
            TokenReader::Lexer(lexer) => Some(lexer.syntax()),
            TokenReader::Words { .. } => None,
        }
    }

    pub fn terminal_name(&self, token: Terminal) -> &str {
        &self.grammar().terminals[token.index()].name
    }

    pub fn terminal(&self, name: &str) -> Option<Terminal> {
        self.spellings().terminals.get(name).copied()
    }

    /// The terminal that a caller's constraint names.
    pub fn named(&self, name: &str) -> Result<Terminal> {
        self.terminal(name).ok_or_else(|| no_such_token(name, &self.name))
    }

    /// The error for a `rule` that the grammar lacks.
    pub fn no_such_rule(&self, rule: &str) -> Error {
        let names = self.written.nonterminals.iter().map(|info| info.name.as_str());
        // The helpers of operators have a dot in their names.
        no_such_rule(rule, &self.name, names.filter(|name| self.syntax().is_none() || !name.contains('.')))
    }

    /// Whether `name` is the text of `token` or names its terminal.
    pub fn is_called(&self, text: &str, token: &InputToken, name: &str) -> bool {
        let is_named = |terminal: Terminal| {
            self.terminal_name(terminal) == name
                || self.syntax().is_some_and(|syntax| syntax.is_called(terminal.0 as Kind, name))
        };
        &text[token.range.clone()] == name || token.terminal().is_some_and(is_named)
    }

    /// Whether `token` has other texts than the one in which it is written.
    pub fn has_many_texts(&self, token: Terminal) -> bool {
        self.syntax().is_some_and(|syntax| {
            let kind = token.0 as Kind;
            let has_one = |terminal: &TerminalSpec| terminal.is_literal && terminal.cases.is_none();
            !syntax.is_layout(kind) && !syntax.terminal(kind).is_some_and(has_one)
        })
    }

    /// The number of terminals that holes and edits may supply.
    pub fn offered(&self, options: &Options) -> u32 {
        if options.stubs { self.grammar() } else { &self.written }.terminals.len() as u32
    }

    pub(super) fn spellings(&self) -> &Spellings {
        self.spellings.get_or_init(|| {
            let named = (0..).zip(&self.grammar().terminals).map(|(id, info)| (info.name.clone(), Terminal(id)));
            Spellings::new(named.collect())
        })
    }

    pub fn tables(&self, options: &Options, budget: &Budget) -> Result<Tables<'_>, Stop> {
        let normalise = || timed("normalising the grammar", || normalize(&self.grammar().leaning_left(), budget));
        let form = cached(&self.form, normalise)?;
        let offered = self.offered(options) as usize;
        let alphabet = cached(&self.alphabets[usize::from(options.stubs)], || Alphabet::new(form, offered, budget))?;
        Ok(Tables { form, alphabet, portable: options.portable })
    }

    pub fn bigrams(&self, form: &Normal, budget: &Budget) -> Result<&Bigrams, Stop> {
        cached(&self.bigrams, || Bigrams::new(form, budget))
    }

    pub fn parser(&self, budget: &Budget) -> Result<&Parser, Stop> {
        cached(&self.parser, || Parser::new(self.grammar(), budget))
    }

    pub fn single_edits(&self) -> Option<&SingleEdits> {
        self.single_edits.get_or_init(|| SingleEdits::new(self.grammar())).as_ref()
    }

    /// A normal form in which each string has one derivation, if one can be proved to be so.
    pub fn unambiguous_form(&self, budget: &Budget) -> Result<Option<&Normal>, Stop> {
        let prove = || {
            if self.grammar().rules.iter().any(|rule| rule.conjuncts.len() != 1) {
                return Ok(None);
            }
            let flat = self.grammar().with_flat_operators();
            is_deterministic(&flat, budget)?.then(|| normalize(&flat, budget)).transpose()
        };
        Ok(cached(&self.unambiguous_form, prove)?.as_ref())
    }
}
