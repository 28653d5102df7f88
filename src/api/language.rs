//! What a language is made of.

use crate::exact::text::{TokenLanguage, TokenReader};
use crate::gaps::GapWorkshop;
use crate::grammar::{Grammar, Root, Sample};
use crate::ranked::TextLanguage;
use std::fmt;
use std::sync::Arc;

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
pub struct Language(pub(super) Arc<Inner>);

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

/// A language made by `and`, `or` and `complement`.
pub(crate) struct Combination {
    /// None of them is a combination.
    pub operands: Vec<Language>,
    /// Its symbols number the operands.
    pub formula: Root,
    /// Whether all operands cut a text into the same tokens, and no schema looks inside them. The joined rules are
    /// then right for the exact engines.
    pub shares_lexer: bool,
}

pub(super) struct Inner {
    pub about: About,
    pub gaps: GapWorkshop,
    tokens: TokenLanguage,
}

impl Language {
    /// Nothing is compiled until a question needs it.
    pub(crate) fn new(about: About, written: Grammar) -> Self {
        let with_stubs = about.has_stubs.then(|| written.with_stubs());
        Self::assemble(about, written, with_stubs)
    }

    pub(super) fn assemble(about: About, written: Grammar, with_stubs: Option<Grammar>) -> Self {
        let reader = match &about.text {
            Some(text) => TokenReader::Lexer(Arc::clone(text) as _),
            None => TokenReader::Words { splits: about.splits_words },
        };
        let tokens = TokenLanguage::new(about.name.clone(), reader, written, with_stubs);
        Self(Arc::new(Inner { about, gaps: GapWorkshop::default(), tokens }))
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

    /// The language as the exact engines know it.
    pub(super) fn tokens(&self) -> &TokenLanguage {
        &self.0.tokens
    }

    /// The rules as written.
    pub(super) fn written(&self) -> &Grammar {
        &self.0.tokens.written
    }

    /// The combination that this is, if an operand has a lexer.
    pub(super) fn mixture(&self) -> Option<&Arc<Combination>> {
        self.0.about.combination.as_ref().filter(|combination| combination.operands.iter().any(Language::has_lexer))
    }

    /// Whether a lexer reads its texts: its own, or that of an operand.
    pub(super) fn reads_free_text(&self) -> bool {
        self.has_lexer() || self.mixture().is_some()
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Language").field(&self.name()).finish()
    }
}
