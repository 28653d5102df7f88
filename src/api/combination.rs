//! Languages made by `and`, `or` and `complement`.
//!
//! Grammars without a lexer share their tokens, so their rules are simply joined. Once one has a lexer, the
//! combination is a *mixture*, and is about texts: each operand reads with its own lexer. A search then reads by one
//! operand, the *lead*, while the others guide it and judge what it finds.

use super::language::{About, Combination, Language};
use crate::ask::Filter;
use crate::base::budget::{Budget, Stop};
use crate::grammar::{Grammar, Nonterminal, Root};
use crate::patch::diagnostic;
use crate::syntax::conjuncts::{GrammarGuide, Operand};
use crate::{Answer, Options, Result, Status, SyntaxError, limits};
use std::sync::Arc;

/// Adds the operands that `formula` does not negate to `into`.
fn affirmed(formula: &Root, is_negated: bool, into: &mut Vec<usize>) {
    match formula {
        Root::Symbol(_) if is_negated => {}
        Root::Symbol(operand) => into.push(operand.index()),
        Root::Not(inner) => affirmed(inner, !is_negated, into),
        Root::All(parts) | Root::Any(parts) => parts.iter().for_each(|part| affirmed(part, is_negated, into)),
    }
}

/// Whether `formula` can be `value` only if `operand` is true.
fn needs(formula: &Root, value: bool, operand: usize) -> bool {
    match (formula, value) {
        (Root::Symbol(symbol), _) => value && symbol.index() == operand,
        (Root::Not(inner), _) => needs(inner, !value, operand),
        (Root::All(parts), true) | (Root::Any(parts), false) => parts.iter().any(|part| needs(part, value, operand)),
        (Root::All(parts) | Root::Any(parts), _) => parts.iter().all(|part| needs(part, value, operand)),
    }
}

impl Combination {
    fn new(operands: Vec<Language>, formula: Root) -> Self {
        let syntaxes: Option<Vec<_>> =
            operands.iter().map(|operand| Some(&operand.0.about.text.as_ref()?.syntax)).collect();
        // The joined rules read by the first lexer, so that must know every token of every sentence.
        let shares_lexer = syntaxes.is_some_and(|syntaxes| {
            let first = syntaxes[0];
            let knows_all = needs(&formula, true, 0) || syntaxes.iter().all(|other| other.lexicon == first.lexicon);
            knows_all && syntaxes[1..].iter().all(|other| first.reads_like(other))
        });
        let shares_lexer = shares_lexer && !operands.iter().any(Language::carries_schema);
        Self { operands, formula, shares_lexer }
    }

    /// The texts of `operand` alone.
    #[cfg(feature = "schema")]
    pub fn of(operand: Language) -> Self {
        Self::new(vec![operand], Root::Symbol(Nonterminal(0)))
    }

    fn parts_of(language: &Language) -> (Vec<Language>, Root) {
        match &language.0.about.combination {
            Some(combination) => (combination.operands.clone(), combination.formula.clone()),
            None => (vec![language.clone()], Root::Symbol(Nonterminal(0))),
        }
    }

    pub fn joining(first: &Language, second: &Language, join: fn(Vec<Root>) -> Root) -> Self {
        let (mut operands, left) = Self::parts_of(first);
        let (more, right) = Self::parts_of(second);
        let right = right.renamed(&|symbol| Nonterminal(symbol.0 + operands.len() as u32));
        operands.extend(more);
        Self::new(operands, join(vec![left, right]))
    }

    pub fn complement_of(language: &Language) -> Self {
        let (operands, formula) = Self::parts_of(language);
        Self::new(operands, Root::Not(Box::new(formula)))
    }

    /// The operands that a search can read by: those whose sentences may be in the combination for being so.
    pub fn leads(&self) -> Vec<usize> {
        let mut leads = Vec::new();
        affirmed(&self.formula, false, &mut leads);
        leads
    }

    /// Whether every text of the combination is one of `operand`.
    pub fn requires(&self, operand: usize) -> bool {
        needs(&self.formula, true, operand)
    }

    /// The guide for a search that reads by `lead`.
    pub fn guide(&self, lead: usize) -> GrammarGuide<'_> {
        let operands = self.operands.iter().enumerate().map(|(index, operand)| match &operand.0.about.text {
            _ if index == lead => Operand::Lead,
            Some(text) if !operand.carries_schema() => Operand::Read(&text.syntax, operand.name()),
            _ => Operand::Unread,
        });
        GrammarGuide::new(&self.formula, operands.collect())
    }

    /// Whether `text` is in the combination. It is not when the budget runs out first, or a limit is passed.
    pub fn accepts(&self, text: &str, budget: &Budget) -> bool {
        self.verdict(text, budget) == Ok(true)
    }

    /// Whether `text` is in the combination, or what kept that from being known.
    pub fn verdict(&self, text: &str, budget: &Budget) -> Result<bool, Stop> {
        let stop = std::cell::OnceCell::new();
        let is_in = |symbol: Nonterminal| {
            let verdict = self.operands[symbol.index()].takes(text, budget);
            verdict.map_err(|cause| stop.set(cause)).unwrap_or(false)
        };
        let holds = self.formula.holds(&is_in);
        budget.check()?;
        stop.into_inner().map_or(Ok(holds), Err)
    }

    /// Checks `text` under each operand, and gives the errors of the one that is most to blame.
    pub fn check(&self, text: &str, options: &Options, budget: &Budget) -> Result<Answer> {
        if let Root::Symbol(only) = self.formula {
            return self.operands[only.index()].check_within(text, options, budget);
        }
        match self.verdict(text, budget) {
            Ok(true) => return Ok(Answer::new(Status::Valid, true)),
            Ok(false) => {}
            Err(stop) => return Ok(Answer::stopped_by(&stop)),
        }
        let mut rejections = Vec::new();
        for lead in self.leads() {
            let answer = self.operands[lead].check_within(text, options, budget)?;
            if let Some(first) = answer.errors.first() {
                // A text must please an operand that is required. Of the others, it was meant for the one that reads furthest.
                let blame = if self.requires(lead) { usize::MAX - lead } else { first.start };
                rejections.push((blame, lead, answer));
            }
        }
        let Some((_, lead, mut answer)) = rejections.into_iter().max_by_key(|&(blame, ..)| blame) else {
            return Ok(Answer { errors: vec![self.exclusion(text)], ..Answer::new(Status::Invalid, true) });
        };
        for error in &mut answer.errors {
            error.message += &format!(" (under {})", self.operands[lead].name());
        }
        Ok(answer)
    }

    /// The error of a text that only a complement rules out.
    fn exclusion(&self, text: &str) -> SyntaxError {
        let leads = self.leads();
        let negated = self.operands.iter().enumerate().filter(|(index, _)| !leads.contains(index));
        let names: Vec<_> = negated
            .filter(|(_, operand)| operand.takes(text, &Budget::default()) == Ok(true))
            .map(|(_, operand)| operand.name())
            .collect();
        let end = text.trim_end().len();
        let start = (text.len() - text.trim_start().len()).min(end);
        let fault = diagnostic::Fault::Excluded(&names.join(" and ")).to_string();
        let mut error = SyntaxError::new(start..end, fault, Vec::new());
        diagnostic::locate(text, std::slice::from_mut(&mut error));
        error
    }
}

impl Language {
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
        let both = self.written().joined(other.written(), |first, second| Root::All(vec![first, second]));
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
        let either = self.written().joined(other.written(), |first, second| Root::Any(vec![first, second]));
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
        let root = Root::Not(Box::new(self.written().root.clone()));
        self.combined(
            format!("not {}", self.name()),
            Grammar { root, ..self.written().clone() },
            Combination::complement_of(self),
        )
    }

    fn combined(&self, name: String, grammar: Grammar, combination: Combination) -> Result<Self> {
        let symbols = grammar.rules.iter().flat_map(|rule| &rule.conjuncts).map(Vec::len).sum::<usize>();
        Stop::within("the grammar", symbols + grammar.rules.len(), limits::GRAMMAR_SYMBOLS, "symbols")?;
        Stop::within("the combination", grammar.root.depth(), limits::COMBINATOR_DEPTH, "levels")?;
        Ok(Self::new(About { name, combination: Some(Arc::new(combination)), ..self.0.about.clone() }, grammar))
    }

    /// Whether this operand takes `text`: its grammar, and its schema if it has one.
    fn takes(&self, text: &str, budget: &Budget) -> Result<bool, Stop> {
        let is_well_formed = self.is_well_formed(text, budget);
        #[cfg(feature = "schema")]
        if let (true, Some(schema)) = (is_well_formed, &self.0.about.schema) {
            return schema.accepts(text, budget);
        }
        Ok(is_well_formed)
    }

    /// Whether this is an operand with a schema.
    fn carries_schema(&self) -> bool {
        #[cfg(feature = "schema")]
        return self.0.about.schema.is_some();
        #[cfg(not(feature = "schema"))]
        false
    }

    /// Whether a schema has a say in this language, so that its rules alone do not describe it.
    pub(super) fn has_schema(&self) -> bool {
        self.mixture().is_some_and(|mixture| mixture.operands.iter().any(Self::carries_schema))
    }

    /// The languages whose tokens an exact engine ranges over to answer for this one.
    pub(super) fn exact_leads(&self) -> Vec<&Language> {
        let Some(mixture) = self.mixture().filter(|mixture| !mixture.shares_lexer) else { return vec![self] };
        let leads = mixture.leads();
        match leads.iter().find(|&&lead| mixture.requires(lead)) {
            Some(&required) => vec![&mixture.operands[required]],
            None if leads.is_empty() => vec![self],
            None => leads.into_iter().map(|lead| &mixture.operands[lead]).collect(),
        }
    }

    /// Whether the operands cut texts up differently, so that no list of tokens stands for a text of all.
    pub(super) fn has_several_lexers(&self) -> bool {
        self.mixture().is_some_and(|mixture| !mixture.shares_lexer)
    }

    /// `options` for an exact engine on one of the [`exact_leads`](Self::exact_leads), with this language as the judge.
    pub(super) fn judging(&self, options: &Options, budget: &Budget) -> Options {
        let Some(mixture) = self.mixture().map(Arc::clone) else { return options.clone() };
        let budget = budget.clone();
        let judge: Filter = Arc::new(move |text| mixture.accepts(text, &budget));
        Options { judge: Some(judge), ..options.clone() }
    }
}
