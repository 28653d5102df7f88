//! Repair without a grammar: the sampler, with the caller's own test of membership.

use super::{About, Language};
use crate::ask::Filter;
use crate::grammar::cfg::spaced_words;
use crate::grammar::{Grammar, Nonterminal, NonterminalInfo, Root, Rule, Symbol, Terminal, TerminalInfo};
use crate::{Answer, Engine, Error, Options, Result};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// A language that is known only by a test, such as a real compiler. Its tokens stand between white space.
///
/// The test runs on several threads at once, and at most once for each candidate of the uniform walk.
///
/// ```
/// use spackle::{Options, Sampler};
///
/// let palindromes = Sampler::new(["a", "b"], |text| text.split(' ').eq(text.rsplit(' ')));
/// let answer = palindromes.repair("a x b", &Options::new().max_edits(1).all())?;
/// assert_eq!(answer.results.len(), 2);
/// # Ok::<(), spackle::Error>(())
/// ```
#[derive(Clone)]
pub struct Sampler {
    alphabet: Vec<String>,
    test: Filter,
}

impl Sampler {
    /// Edits and holes draw on `alphabet`. Other tokens of an input can be kept or removed, but not added.
    pub fn new(
        alphabet: impl IntoIterator<Item = impl Into<String>>,
        test: impl Fn(&str) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self { alphabet: alphabet.into_iter().map(Into::into).collect(), test: Arc::new(test) }
    }

    /// As [`Language::repair`].
    pub fn repair(&self, text: &str, options: &Options) -> Result<Answer> {
        self.language(text)?.repair(text, &self.options(options))
    }

    /// As [`Language::complete`].
    pub fn complete(&self, text: &str, options: &Options) -> Result<Answer> {
        self.language(text)?.complete(text, &self.options(options))
    }

    fn options(&self, options: &Options) -> Options {
        Options { engine: Engine::Sample, stubs: false, membership: Some(self.test.clone()), ..options.clone() }
    }

    /// All strings of the alphabet and of the input's other tokens, which take the place of stubs.
    fn language(&self, text: &str) -> Result<Language> {
        if let Some(token) =
            self.alphabet.iter().find(|token| !spaced_words(token).map(|word| word.1).eq([token.as_str()]))
        {
            return Err(Error::Usage(format!("the token {token:?} must be one word")));
        }
        let all = Nonterminal(0);
        let mut grammar = Grammar {
            terminals: Vec::new(),
            nonterminals: vec![NonterminalInfo { name: "Any".into(), span: 0..0, hidden: false }],
            rules: [0, 2]
                .map(|length| Rule { head: all, conjuncts: vec![vec![Symbol::Nonterminal(all); length]] })
                .into(),
            root: Root::Symbol(all),
        };
        let mut seen = FxHashSet::default();
        let mut add = |grammar: &mut Grammar, name: &str| {
            if seen.insert(name.to_owned()) {
                let token = Symbol::Terminal(Terminal(grammar.terminals.len() as u32));
                grammar.rules.push(Rule { head: all, conjuncts: vec![vec![token]] });
                grammar.terminals.push(TerminalInfo { name: name.into(), span: 0..0 });
            }
        };
        self.alphabet.iter().for_each(|name| add(&mut grammar, name));
        let written = grammar.clone();
        spaced_words(text).take(crate::limits::INPUT_TOKENS + 1).for_each(|(_, name)| add(&mut grammar, name));
        Ok(Language::assemble(
            About { name: "the sampler's alphabet".into(), ..About::default() },
            written,
            Some(grammar),
        ))
    }
}

impl std::fmt::Debug for Sampler {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Sampler").field("alphabet", &self.alphabet).finish_non_exhaustive()
    }
}
