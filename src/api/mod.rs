//! The front door. `route` picks the solver for each question. For the ranked search `guess` takes over. For an
//! exact engine, text becomes tokens in `tokens`, tokens a problem in `question`, and words text again in `render`;
//! the engines see none of the text.

mod answer;
mod builtins;
mod check;
mod combination;
mod conflict;
mod constraints;
mod count;
mod document;
mod encode;
mod excerpts;
mod grammar_fixes;
mod guess;
mod load;
mod next;
mod options;
mod oracle;
mod parse;
mod question;
mod render;
mod results;
mod route;
#[cfg(feature = "schema")]
mod schema;
mod text;
mod text_gaps;
mod tokens;
mod trainer;
mod workbench;

use crate::base::budget::{Budget, Stop};
use crate::exact::chart::Tables;
use crate::grammar::{Alphabet, Bigrams, Grammar, Normal, Root, Sample, Terminal, normalize};
use crate::ranked::TextLanguage;
use crate::syntax::recognise::SingleEdits;
use crate::syntax::trees::Parser;
use crate::{Error, Result, limits};
pub use answer::{Answer, Status, Viability};
use combination::Combination;
pub use count::Count;
pub use document::Document;
pub use encode::{Encoding, LiveCell, PassStatistics};
pub use next::{Next, NextState};
pub use options::{Constraint, Engine, Options};
pub use oracle::Sampler;
pub use parse::Parse;
pub use question::Task;
pub use results::Results;
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};
pub use trainer::Trainer;
pub use workbench::{Ambiguity, Bounded, Difference};

/// A set of texts, and every question that can be asked about it. It is cheap to clone and can be shared by threads.
///
/// ```
/// use spackle::{Language, Options};
///
/// let dyck = Language::from_cfg("S -> ( ) | [ ] | ( S ) | [ S ] | S S")?;
/// let answer = dyck.complete("( _ _ ]", &Options::new())?;
/// assert_eq!(answer.results[0].text, "( ) [ ]");
/// assert!(answer.exhaustive);
/// # Ok::<(), spackle::Error>(())
/// ```
#[derive(Clone)]
pub struct Language(Arc<Inner>);

/// What a language is besides its rules. A combination takes it from its first operand.
#[derive(Clone, Default)]
pub(crate) struct About {
    pub name: String,
    pub source: String,
    pub samples: Vec<Sample>,
    /// Whether `<X>` stands for the nonterminal `X`.
    pub has_stubs: bool,
    /// Whether a word that is no terminal is split into terminals.
    pub splits_words: bool,
    /// The lexer and the ranked search, where the grammar has a lexer.
    pub text: Option<Arc<TextLanguage>>,
    /// Whether `text` has a model that the caller chose.
    pub has_callers_model: bool,
    /// What the language is made of, if it is a combination. `text` can then read and write it, but not recognise it.
    pub combination: Option<Arc<Combination>>,
    /// The schema that its texts must conform to. Only an operand of a combination has one.
    #[cfg(feature = "schema")]
    pub schema: Option<crate::Schema>,
}

struct Inner {
    about: About,
    /// The rules as written.
    written: Grammar,
    with_stubs: Option<Grammar>,
    spellings: OnceLock<tokens::Spellings>,
    form: OnceLock<Normal>,
    /// Without stubs, and with them.
    alphabets: [OnceLock<Alphabet>; 2],
    bigrams: OnceLock<Bigrams>,
    parser: OnceLock<Parser>,
    single_edits: OnceLock<Option<SingleEdits>>,
    unambiguous_form: OnceLock<Option<Normal>>,
}

/// Fills `cell` unless `make` runs out of time, in which case the next question tries again.
fn cached<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T, Stop>) -> Result<&T, Stop> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

impl Language {
    /// Nothing is compiled until a question needs it.
    pub(crate) fn new(about: About, written: Grammar) -> Self {
        let with_stubs = about.has_stubs.then(|| written.with_stubs());
        Self::assemble(about, written, with_stubs)
    }

    fn assemble(about: About, written: Grammar, with_stubs: Option<Grammar>) -> Self {
        let (spellings, form, alphabets, bigrams, parser, single_edits, unambiguous_form) = Default::default();
        Self(Arc::new(Inner {
            about,
            written,
            with_stubs,
            spellings,
            form,
            alphabets,
            bigrams,
            parser,
            single_edits,
            unambiguous_form,
        }))
    }

    /// The built-in name, or the name of the file.
    pub fn name(&self) -> &str {
        &self.0.about.name
    }

    /// The text that the language was read from.
    pub fn source(&self) -> &str {
        &self.0.about.source
    }

    /// Whether inputs are free text for a lexer, rather than tokens between white space.
    pub fn has_lexer(&self) -> bool {
        self.0.about.text.is_some()
    }

    /// The inputs that the grammar file lists under `---`.
    pub fn samples(&self) -> &[Sample] {
        &self.0.about.samples
    }

    /// The texts in both languages. Each reads with its own lexer; without lexers, terminals of one name are one token.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let ab = Language::from_cfg("S -> L R    L -> a b | a L b    R -> c | c R")?;
    /// let bc = Language::from_cfg("S -> L R    L -> a | a L    R -> b c | b R c")?;
    /// let answer = ab.and(&bc)?.complete("_ _ _ _ _ _", &Options::new())?;
    /// assert_eq!(answer.results[0].text, "a a b b c c");
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn and(&self, other: &Self) -> Result<Self> {
        let both = self.0.written.joined(&other.0.written, |first, second| Root::All(vec![first, second]));
        self.combined(
            format!("({} and {})", self.name(), other.name()),
            both,
            Combination::joining(self, other, Root::All),
        )
    }

    /// The texts in either language.
    ///
    /// ```
    /// use spackle::Language;
    ///
    /// let either = Language::from_cfg("S -> a")?.or(&Language::from_cfg("S -> b b")?)?;
    /// assert!(either.is_valid("a") && either.is_valid("b b"));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn or(&self, other: &Self) -> Result<Self> {
        let either = self.0.written.joined(&other.0.written, |first, second| Root::Any(vec![first, second]));
        self.combined(
            format!("({} or {})", self.name(), other.name()),
            either,
            Combination::joining(self, other, Root::Any),
        )
    }

    /// The texts that are not in the language, so `a.and(&b.complement()?)` is the difference of `a` and `b`. Without a
    /// lexer it ranges over the strings of terminals, which include those of any language that it is combined with.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let others = Language::from_cfg("S -> a a | b a | b b")?.complement()?;
    /// assert_eq!(others.complete("_ _", &Options::new())?.results[0].text, "a b");
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn complement(&self) -> Result<Self> {
        let root = Root::Not(Box::new(self.0.written.root.clone()));
        self.combined(
            format!("not {}", self.name()),
            Grammar { root, ..self.0.written.clone() },
            Combination::complement_of(self),
        )
    }

    fn combined(&self, name: String, grammar: Grammar, combination: Combination) -> Result<Self, Error> {
        let symbols = grammar.rules.iter().flat_map(|rule| &rule.conjuncts).map(Vec::len).sum::<usize>();
        Stop::within("the grammar", symbols + grammar.rules.len(), limits::GRAMMAR_SYMBOLS, "symbols")?;
        Stop::within("the combination", grammar.root.depth(), limits::COMBINATOR_DEPTH, "levels")?;
        Ok(Self::new(About { name, combination: Some(Arc::new(combination)), ..self.0.about.clone() }, grammar))
    }

    /// The rules that questions are answered under, stubs included.
    pub(crate) fn grammar(&self) -> &Grammar {
        self.0.with_stubs.as_ref().unwrap_or(&self.0.written)
    }

    pub(crate) fn terminal_name(&self, token: Terminal) -> &str {
        &self.grammar().terminals[token.index()].name
    }

    pub(crate) fn terminal(&self, name: &str) -> Option<Terminal> {
        self.spellings().terminals.get(name).copied()
    }

    fn spellings(&self) -> &tokens::Spellings {
        self.0.spellings.get_or_init(|| {
            let named = (0..).zip(&self.grammar().terminals).map(|(id, info)| (info.name.clone(), Terminal(id)));
            tokens::Spellings::new(named.collect::<FxHashMap<_, _>>())
        })
    }

    pub(crate) fn tables(&self, options: &Options, budget: &Budget) -> Result<Tables<'_>, Stop> {
        let form = cached(&self.0.form, || {
            route::timed("normalising the grammar", || normalize(&self.grammar().leaning_left(), budget))
        })?;
        let offered = self.offered(options) as usize;
        let alphabet = cached(&self.0.alphabets[usize::from(options.stubs)], || Alphabet::new(form, offered, budget))?;
        Ok(Tables { form, alphabet, portable: options.portable })
    }

    fn bigrams(&self, form: &Normal, budget: &Budget) -> Result<&Bigrams, Stop> {
        cached(&self.0.bigrams, || Bigrams::new(form, budget))
    }
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;

#[cfg(doctest)]
#[doc = include_str!("../../docs/json.md")]
struct JsonManual;

impl fmt::Debug for Language {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Language").field(&self.name()).finish()
    }
}
