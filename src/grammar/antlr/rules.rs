//! Parser rules as the definitions that all notations with a lexer share.

use super::Faults;
use super::syntax::{AntlrRule, Element, is_token_name};
use super::vocabulary::TokenTypes;
use crate::Diagnostic;
use crate::grammar::ebnf::{ByteSpan, Definition, Expr, Sheet, Shown, undefined_among};
use crate::grammar::lexis::Yield;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

pub(super) const EOF: &str = "EOF";

/// The start rule of a grammar that has only a lexer.
const ANY_TOKENS: &str = "tokens";

pub(super) struct RuleTranslator<'a> {
    vocabulary: &'a TokenTypes,
    rule_names: FxHashSet<&'a str>,
    /// For each file, the place in the main one that stands for it.
    anchors: &'a [ByteSpan],
    pub faults: Faults,
    pub sheet: Sheet,
    /// The types that the lexer can hand to the parser: signs, then patterns, then keywords. Of equally good repairs,
    /// the one with the earlier terminal is tried first.
    pub emitted: Vec<&'a str>,
    /// The tokens that parser rules use and that nothing defines.
    pub undefined: BTreeSet<String>,
}

/// The rule that no other uses and that ends in `EOF`. Failing that, one with either mark; the first of equals.
pub(super) fn default_start<'a>(rules: &[&'a AntlrRule]) -> Option<&'a str> {
    let mut used = FxHashSet::default();
    let mut ending = FxHashSet::default();
    for rule in rules {
        for branch in &rule.branches {
            branch.body.for_each_leaf(&mut |leaf| match leaf {
                Element::Name(name) if name.text == EOF => drop(ending.insert(&rule.name.text)),
                Element::Name(name) if name.text != rule.name.text => drop(used.insert(&name.text)),
                _ => {}
            });
        }
    }
    let rank = |(index, rule): &(usize, &&AntlrRule)| {
        let is_unused = !used.contains(&rule.name.text);
        let ends = ending.contains(&rule.name.text);
        (!(is_unused && ends), !(is_unused && *index == 0), !ends, *index)
    };
    rules.iter().enumerate().min_by_key(rank).map(|(_, rule)| rule.name.text.as_str())
}

impl<'a> RuleTranslator<'a> {
    pub fn translate(rules: &[&'a AntlrRule], vocabulary: &'a TokenTypes, anchors: &'a [ByteSpan]) -> Self {
        let mut this = Self {
            vocabulary,
            rule_names: rules.iter().map(|rule| rule.name.text.as_str()).collect(),
            anchors,
            faults: Vec::new(),
            sheet: Sheet::default(),
            emitted: emitted(vocabulary),
            undefined: BTreeSet::new(),
        };
        this.define(Definition::new(EOF.into(), true, None, 0..0));
        for token in &vocabulary.types {
            let span = token.place.as_ref().map_or(0..0, |(file, span)| this.place(*file, span));
            this.define(Definition::new(token.name.clone(), true, None, span));
        }
        for rule in rules {
            let branches = rule.branches.iter().map(|branch| this.expr(&branch.body, rule.file)).collect();
            let span = this.place(rule.file, &rule.name.span);
            this.define(Definition::new(rule.name.text.clone(), false, Some(Expr::Choice(branches)), span));
        }
        if rules.is_empty() {
            let body = this.any_but(&[]).repeat(0, None);
            this.define(Definition::new(ANY_TOKENS.into(), false, Some(body), 0..0));
        }
        this.sheet.first_rule = Some(default_start(rules).unwrap_or(ANY_TOKENS).into());
        this
    }

    fn place(&self, file: usize, span: &ByteSpan) -> ByteSpan {
        if file == 0 { span.clone() } else { self.anchors[file].clone() }
    }

    fn define(&mut self, definition: Definition) {
        self.sheet.definitions.insert(definition.name.clone(), definition);
    }

    fn expr(&mut self, element: &Element, file: usize) -> Expr {
        let translated = match element {
            Element::Choice(items) => Ok(Expr::Choice(items.iter().map(|item| self.expr(item, file)).collect())),
            Element::Sequence(items) => Ok(Expr::Sequence(items.iter().map(|item| self.expr(item, file)).collect())),
            // A parser's loop matches as little or as much as lets the whole parse succeed, so greed changes no verdict.
            Element::Repeat { inner, is_optional, is_loop, .. } => {
                Ok(self.expr(inner, file).repeat(u32::from(!is_optional), (!is_loop).then_some(1)))
            }
            Element::Name(name) if !is_token_name(&name.text) => match self.rule_names.contains(name.text.as_str()) {
                true => Ok(Expr::name(&name.text)),
                false => Err(undefined_among(self.rule_names.iter().copied(), &name.text, &name.span)),
            },
            Element::Name(_) | Element::Literal(_) => self.tokens(element, &(0..0)).map(|names| Expr::name(&names[0])),
            Element::Not(inner, span) => self.tokens(inner, span).map(|names| self.any_but(&names)),
            Element::Any => Ok(self.any_but(&[])),
            Element::Set(_, span) => {
                Err(Diagnostic::new(span.clone(), "a range of characters belongs in a lexer rule"))
            }
        };
        translated.unwrap_or_else(|fault| {
            self.faults.push((file, fault));
            Expr::Choice(Vec::new())
        })
    }

    /// The names of the tokens in a set of them.
    fn tokens(&mut self, element: &Element, at: &ByteSpan) -> Result<Vec<String>, Diagnostic> {
        match element {
            Element::Name(name) if is_token_name(&name.text) => {
                if name.text != EOF && !self.vocabulary.by_name.contains_key(&name.text) {
                    self.undefined.insert(name.text.clone());
                    self.define(Definition::new(name.text.clone(), true, None, 0..0));
                }
                Ok(vec![name.text.clone()])
            }
            Element::Literal(literal) => match self.vocabulary.by_literal.get(&literal.text) {
                Some(&index) => Ok(vec![self.vocabulary.types[index].name.clone()]),
                None => Err(Diagnostic::new(literal.span.clone(), "no lexer rule is just this literal")
                    .with_help("a parser grammar can use only the tokens of its lexer")),
            },
            Element::Choice(items) => {
                let sets: Result<Vec<_>, _> = items.iter().map(|item| self.tokens(item, at)).collect();
                Ok(sets?.concat())
            }
            _ => Err(Diagnostic::new(at.clone(), "`~` in a parser rule takes tokens and literals")),
        }
    }

    /// A hidden rule for any token but `excluded`.
    fn any_but(&mut self, excluded: &[String]) -> Expr {
        let name = format!("any.but({})", excluded.join(" "));
        if !self.sheet.definitions.contains_key(&name) {
            let others = self.emitted.iter().filter(|&&token| excluded.iter().all(|name| name != token));
            let body = Expr::Choice(others.map(|token| Expr::name(token)).collect());
            self.define(Definition { shown: Shown::Never, ..Definition::new(name.clone(), false, Some(body), 0..0) });
        }
        Expr::name(&name)
    }
}

fn emitted(vocabulary: &TokenTypes) -> Vec<&str> {
    let mut ranks = vec![None; vocabulary.types.len()];
    for outcome in
        vocabulary.network.outcomes.iter().filter(|outcome| !outcome.is_fragment && outcome.is_visible != Some(false))
    {
        if let Yield::Terminal(index) = outcome.result {
            ranks[usize::from(index)].get_or_insert(match outcome.literal.as_ref().map(|literal| literal.0.as_str()) {
                Some("," | ";" | "(" | ")" | "[" | "]" | "{" | "}") => 0,
                Some(text) if !text.contains(char::is_alphabetic) => 1,
                None => 2,
                Some(_) => 3,
            });
        }
    }
    let mut ranked: Vec<_> = ranks.into_iter().zip(&vocabulary.types).filter(|(rank, _)| rank.is_some()).collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, token)| token.name.as_str()).collect()
}
