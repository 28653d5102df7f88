//! Questions about a grammar rather than about an input.

use super::Language;
use crate::base::budget::Budget;
use crate::exact::text::TokenLanguage;
use crate::grammar::normalize;
use crate::{Ambiguity, Bounded, Diagnostic, Difference, Error, NormalForm, Options, Result};

impl Language {
    /// The grammar's likely mistakes: unreachable and unproductive symbols, an empty language, misspelt nonterminals,
    /// and habits from other notations that read as terminals.
    /// Their spans are bytes of [`source`](Self::source).
    ///
    /// ```
    /// let faults = spackle::Language::from_cfg("Sum -> Trem | Sum + Term    Term -> n")?.lint();
    /// assert!(faults[0].message.contains("misspelt `Term`"));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn lint(&self) -> Vec<Diagnostic> {
        self.tokens().lint(self.source())
    }

    /// What is proved of the rules alone would be false of a language with a schema.
    fn refuse_schema(&self) -> Result<()> {
        if self.has_schema() {
            return Err(Error::Usage("this question is about a language's rules, which do not hold its schema".into()));
        }
        Ok(())
    }

    /// The grammar as the engines see it, without stubs.
    ///
    /// ```
    /// let form = spackle::Language::from_cfg("S -> a S b | ε")?.normal_form()?;
    /// assert_eq!((form.nonterminals, form.rules), (4, 5));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn normal_form(&self) -> Result<NormalForm> {
        self.refuse_schema()?;
        let grammar = self.written().leaning_left();
        Ok(normalize(&grammar, &Budget::default())?.show(&grammar))
    }

    /// Looks for a shortest sentence with two trees, among those of at most `max_length` tokens. With a lexer, what is
    /// proved is about sequences of terminals: a text that two terminals match still has two readings.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let found = Language::from_cfg("E -> E + E | n")?.find_ambiguity(8, &Options::new())?;
    /// assert_eq!((found.witness.unwrap().text.as_str(), found.proved), ("n + n + n", Some(4)));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn find_ambiguity(&self, max_length: usize, options: &Options) -> Result<Bounded<Ambiguity>> {
        self.refuse_schema()?;
        Ok(self.tokens().find_ambiguity(max_length, options))
    }

    /// Looks for a shortest sentence of just one of the two languages, among those of at most `max_length` tokens.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let (dyck, nested) = (Language::builtin("dyck1")?, Language::from_cfg("S -> ( ) | ( S )")?);
    /// let witness = dyck.find_difference(&nested, 8, &Options::new())?.witness.unwrap();
    /// assert_eq!((witness.text.as_str(), witness.in_first), ("( ) ( )", true));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn find_difference(&self, other: &Self, max_length: usize, options: &Options) -> Result<Bounded<Difference>> {
        self.refuse_schema()?;
        other.refuse_schema()?;
        let (first, second) = (self.and(&other.complement()?)?, other.and(&self.complement()?)?);
        Ok(TokenLanguage::find_difference(first.tokens(), second.tokens(), max_length, options))
    }
}
