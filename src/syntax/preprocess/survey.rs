//! All that one text says of itself, put together.

use super::conditionals::{Conditionals, MOST_FAULTS, Nesting};
use super::declarations::DeclarationReader;
use super::directives::{self, Directive, DirectiveFault, Doubted};
use super::headers::HeaderSearch;
use super::keywords;
use super::macros::Macros;
use super::readings::MacroText;
use super::settings::DirectiveRole;
use super::view::View;
use crate::Edit;
use crate::base::budget::Budget;
use crate::syntax::Syntax;
use crate::syntax::lex::{Holes, Token, is_word};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// A text, and how the grammar is to see it.
#[derive(Default)]
pub(crate) struct Preprocessed {
    /// The edits that expand its macros and leave out the branches that are not read.
    expansions: Vec<Edit>,
    /// The edits that make values of the `misused` variables.
    marks: Vec<Edit>,
    /// Whether the grammar takes the text as it is typed.
    parses: bool,
    pub faults: Vec<DirectiveFault>,
    /// None has been tested: a keyword may not fit where a name stands.
    pub doubts: Vec<Doubted>,
    /// Each variable that stands where a type would, with the name after it.
    pub misused: Vec<(Token, Token)>,
    /// The names that are taken for macros of other files.
    pub imported: Vec<String>,
    /// The names that might be such macros, each with the text from it to the error that this would explain.
    pub suspects: Vec<(String, Range<usize>)>,
}

impl Preprocessed {
    /// Whether the grammar takes `text` as it is [searched](Self::searched).
    pub fn is_grammatical(&self, syntax: &Syntax, text: &str, budget: &Budget) -> bool {
        let is_as_typed = self.parses && self.marks.is_empty() && self.faults.is_empty();
        !budget.is_spent() && (is_as_typed || syntax.parses(&self.searched(text).text, budget))
    }

    /// `text` with its macros and conditionals settled, and nothing mended.
    pub fn expanded(&self, text: &str) -> View {
        View::new(text, self.expansions.clone())
    }

    /// `text` as the search for its errors sees it. Its directives are mended, and its variables are no types.
    pub fn searched(&self, text: &str) -> View {
        let mends = self.faults.iter().flat_map(|fault| &fault.edits);
        View::new(text, self.expansions.iter().chain(&self.marks).chain(mends).cloned().collect())
    }
}

impl Syntax {
    /// Whether a text may have a say in how it is read.
    pub fn is_preprocessed(&self) -> bool {
        self.directives.is_some() || self.declarations.is_some()
    }

    /// Whether `text` is valid with all that it says of itself. It is not when the budget runs out first.
    pub fn accepts(&self, text: &str, budget: &Budget) -> bool {
        if !self.is_preprocessed() {
            return self.parses(text, budget);
        }
        let found = self.preprocess(text, budget);
        found.faults.is_empty() && found.is_grammatical(self, text, budget)
    }

    /// The name that a view has in place of a macro whose text is not known.
    pub fn macro_stand_in(&self) -> Option<&str> {
        self.macros.as_ref().map(|rules| rules.stand_in.0.as_str())
    }

    /// Whether the grammar alone takes `text`.
    fn parses(&self, text: &str, budget: &Budget) -> bool {
        self.with_machine(Holes(None), |machine| machine.is_valid(text, budget))
    }

    /// What is found is partial if the budget runs out.
    pub fn preprocess(&self, text: &str, budget: &Budget) -> Preprocessed {
        let (mut tokens, directives) = directives::scan(self, text, budget);
        if budget.is_spent() {
            return Preprocessed::default();
        }
        let conditionals = self.directives.as_ref().map_or_else(Conditionals::default, |rules| {
            Nesting { syntax: self, rules, text, tokens: &tokens, directives: &directives }.conditionals()
        });
        let is_unread = |token: &mut Token| {
            let next = conditionals.unread.partition_point(|branch| branch.end <= token.start);
            conditionals.unread.get(next).is_some_and(|branch| branch.start <= token.start)
        };
        let unread: Vec<Token> = tokens.extract_if(.., is_unread).collect();
        let read = directives.iter().zip(&conditionals.branches).filter_map(|(one, &branch)| Some((one, branch?)));
        let survey = TextSurvey { syntax: self, text, tokens: &tokens, directives: read.collect(), budget };

        let mut found = Preprocessed { faults: survey.faults(&conditionals), ..Preprocessed::default() };
        found.doubts.extend(survey.directives.iter().filter_map(|(directive, _)| directive.doubt.clone()));
        let declared = survey.declare(&mut found);
        found.parses = self.parses(text, budget);
        if !found.parses {
            found.expansions.extend(unread.iter().map(|token| Edit::new(token.start..token.end, "")));
            survey.expand(&conditionals, &declared, &mut found);
        }
        found
    }
}

struct TextSurvey<'a> {
    syntax: &'a Syntax,
    text: &'a str,
    /// The tokens and directives that are read. Each directive has the start of its branch.
    tokens: &'a [Token],
    directives: Vec<(&'a Directive, usize)>,
    budget: &'a Budget,
}

impl<'a> TextSurvey<'a> {
    fn faults(&self, conditionals: &Conditionals) -> Vec<DirectiveFault> {
        // A branch that is meant for another compiler may have directives that only that one knows.
        let counts = |(directive, branch): &&(&Directive, usize)| directive.is_known || *branch == 0;
        let own = self.directives.iter().filter(counts).filter_map(|(directive, _)| directive.fault.as_ref());
        own.chain(&conditionals.faults).take(MOST_FAULTS).cloned().collect()
    }

    fn has_imports(&self) -> bool {
        let imports = self.syntax.directives.as_ref().and_then(|rules| rules.imports.as_ref());
        imports.is_some_and(|imports| self.directives.iter().any(|(one, _)| imports.end(&one.text, 0).is_some()))
    }

    /// Adds what the declarations show to `found`, and returns the names that they declare.
    fn declare(&self, found: &mut Preprocessed) -> FxHashSet<&'a str> {
        let Self { syntax, text, tokens, .. } = *self;
        let definitions = self.directives.iter().filter(|(directive, _)| directive.role == DirectiveRole::Define);
        let name =
            |directive: &'a Directive| directive.text.split(|c| !is_word(c)).filter(|word| !word.is_empty()).nth(1);
        let macros: FxHashSet<&str> = definitions.filter_map(|(directive, _)| name(directive)).collect();
        let Some(rules) = &syntax.declarations else { return macros };
        let declarations = DeclarationReader { syntax, rules, text, tokens }.read(&macros);
        found.doubts.extend(keywords::doubts(syntax, (text, tokens), &declarations.names, self.has_imports()));
        found.marks.extend(declarations.misused.iter().map(|(name, _)| Edit::new(name.end..name.end, &rules.as_value)));
        found.misused = declarations.misused;
        declarations.names
    }

    /// Adds to `found` how the macros and conditionals are read.
    fn expand(&self, conditionals: &Conditionals, declared: &FxHashSet<&str>, found: &mut Preprocessed) {
        let Self { syntax, text, tokens, budget, .. } = *self;
        let Some(rules) = &syntax.macros else { return };
        let macros = Macros::new(syntax, rules, self.directives.iter().copied());
        let index = |offset: usize| tokens.partition_point(|token| token.start < offset);
        let in_tokens =
            |branches: &Vec<Range<usize>>| branches.iter().map(|own| index(own.start)..index(own.end)).collect();
        let choices: Vec<Vec<Range<usize>>> = conditionals.choices.iter().map(in_tokens).collect();
        let search = HeaderSearch { syntax, text, tokens, stand_in: rules.stand_in.1 };
        let headers = self.has_imports().then_some(&search);
        if headers.is_none() && choices.is_empty() && macros.is_empty() {
            return;
        }
        let about = MacroText { text, tokens, macros: &macros, choices: &choices, imported: &[], headers };
        let read = |about: MacroText<'_>| syntax.with_machine(Holes(None), |machine| about.read(machine, budget));
        let (mut edits, signs) = read(about);
        let mut others = search.macros(&signs, declared);
        if !others.names.is_empty() {
            let signs;
            (edits, signs) = read(MacroText { imported: &others.names, ..about });
            others.suspects = search.macros(&signs, declared).suspects;
        }
        found.expansions.extend(edits);
        found.imported = others.names.into_iter().map(String::from).collect();
        found.suspects = others.suspects.into_iter().map(|(name, stretch)| (name.into(), stretch)).collect();
    }
}
