//! ANTLR 4's notation. Parser rules are lowered as those of any other notation; lexer rules become a network.

mod characters;
mod ending;
mod network;
mod read;
mod rules;
mod syntax;
mod vocabulary;

use super::ebnf::{self, Additions, ByteSpan, Files, LexedGrammar};
use super::lexis::Yield;
use crate::limits::{LARK_IMPORT_DEPTH, LARK_TERMINALS};
use crate::{Diagnostic, Error, Result};
use rules::{EOF, RuleTranslator};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::Path;
use syntax::{Faults, GrammarUnit, Mention, UnitKind};
use vocabulary::TokenTypes;

/// How many undefined tokens a warning names.
const LISTED_TOKENS: usize = 5;

/// The files of one grammar, the main one first.
struct UnitLoader<'a> {
    files: Files<'a>,
    /// The name and text of each.
    sources: Vec<(String, String)>,
    /// For each, the place in the main file that brought it in.
    anchors: Vec<ByteSpan>,
    faults: Faults,
}

pub(crate) fn read(file: &str, source: &str, additions: &Additions<'_>, files: Files<'_>) -> Result<LexedGrammar> {
    let mut loader = UnitLoader { files, sources: Vec::new(), anchors: Vec::new(), faults: Vec::new() };
    let parser = loader.unit(file.into(), source.into(), 0..0, 0);
    let lexer = if parser.kind == UnitKind::Parser { loader.lexer_of(&parser) } else { None };
    loader.verdict()?;
    let vocabulary = TokenTypes::new(lexer.as_ref().unwrap_or(&parser), &mut loader.faults);
    if vocabulary.types.len() > LARK_TERMINALS {
        loader.faults.push((0, Diagnostic::new(0..0, format!("a lexer has at most {LARK_TERMINALS} terminals"))));
    }
    // A faulty lexer may lack tokens, which would be blamed on the parser.
    if lexer.is_some() {
        loader.verdict()?;
    }
    let parser_rules: Vec<_> = parser.rules.iter().filter(|rule| !rule.is_lexical()).collect();
    let RuleTranslator { faults, sheet, emitted, mut undefined, .. } =
        RuleTranslator::translate(&parser_rules, &vocabulary, &loader.anchors);
    loader.faults.extend(faults);
    loader.verdict()?;

    let mut faults = Vec::new();
    let start = additions.start.or(sheet.first_rule.as_deref());
    let first = [EOF].into_iter().chain(emitted).collect();
    let mut lexed = ebnf::lower(&sheet, &Additions { start, first, ..Additions::default() }, &mut faults);
    if !faults.is_empty() {
        return Err(Error::grammar(file, source, faults));
    }
    ending::remove_eof(&mut lexed.grammar);
    lexed.lexemes.remove(0);
    let TokenTypes { types, mut network, .. } = vocabulary;
    let terminals: FxHashMap<&str, u16> = lexed.lexemes.iter().map(|lexeme| lexeme.name.as_str()).zip(0..).collect();
    for outcome in &mut network.outcomes {
        if let Yield::Terminal(index) = outcome.result {
            let terminal = terminals.get(types[usize::from(index)].name.as_str());
            outcome.result = terminal.map_or(Yield::Skip, |&terminal| Yield::Terminal(terminal));
        }
    }
    lexed.network = Some(network);
    lexed.warnings.extend(code_warning(&parser, lexer.as_ref()));
    undefined.retain(|name| !parser.tokens.contains(name));
    if !undefined.is_empty() {
        let names: Vec<String> = undefined.iter().take(LISTED_TOKENS).map(|name| format!("`{name}`")).collect();
        let more = if undefined.len() > LISTED_TOKENS { " and others" } else { "" };
        lexed.warnings.push(format!("no lexer rule yields {}{more}, so no text matches there", names.join(", ")));
    }
    if parser_rules.is_empty() {
        lexed.warnings.push("it has no parser rules, so any run of its tokens is valid; name the parser's file".into());
    }
    Ok(lexed)
}

/// What the user must know of the code in a grammar, which is never run.
fn code_warning(parser: &GrammarUnit, lexer: Option<&GrammarUnit>) -> Option<String> {
    let units = [parser].into_iter().chain(lexer);
    let actions: usize = units.clone().map(|unit| unit.actions).sum();
    let predicates: usize = units.clone().map(|unit| unit.predicates).sum();
    let counted =
        |count: usize, noun: &str| if count == 1 { format!("1 {noun} is") } else { format!("{count} {noun}s are") };
    let mut parts = Vec::new();
    if actions > 0 {
        parts.push(counted(actions, "action") + " ignored");
    }
    if predicates > 0 {
        parts.push(counted(predicates, "predicate") + " taken as true");
    }
    if units.clone().any(|unit| unit.has_super_class) {
        parts.push("the superClass is not run".into());
    }
    (!parts.is_empty()).then(|| format!("{}; verdicts may differ from ANTLR's", parts.join(", ")))
}

impl UnitLoader<'_> {
    /// The faults of the first file that has any.
    fn verdict(&self) -> Result<()> {
        let Some(file) = self.faults.iter().map(|fault| fault.0).min() else { return Ok(()) };
        let faults = self.faults.iter().filter(|fault| fault.0 == file).map(|fault| fault.1.clone());
        Err(Error::grammar(&self.sources[file].0, &self.sources[file].1, faults.collect()))
    }

    /// Reads a file with all that it imports. Its own rules replace imported ones, and come before the others.
    fn unit(&mut self, name: String, source: String, anchor: ByteSpan, depth: usize) -> GrammarUnit {
        let file = self.sources.len();
        let mut faults = Vec::new();
        let mut unit = read::parse(&source, file, &mut faults);
        self.sources.push((name, source));
        self.anchors.push(anchor);
        let mut defined = FxHashSet::default();
        for Mention { text, span } in unit.rules.iter().map(|rule| &rule.name) {
            if text == EOF {
                faults.push(Diagnostic::new(span.clone(), "`EOF` cannot be defined"));
            } else if !defined.insert(text.clone()) {
                faults.push(Diagnostic::new(span.clone(), format!("`{text}` is defined twice")));
            }
        }
        if unit.rules.is_empty() && unit.imports.is_empty() && faults.is_empty() && file == 0 {
            faults.push(Diagnostic::new(0..0, "the grammar has no rules"));
        }
        self.faults.extend(faults.into_iter().map(|fault| (file, fault)));
        for import in std::mem::take(&mut unit.imports) {
            let Some(imported) = self.open(&import, file, depth + 1) else { continue };
            unit.rules.extend(imported.rules.into_iter().filter(|rule| defined.insert(rule.name.text.clone())));
            unit.tokens.extend(imported.tokens);
            unit.actions += imported.actions;
            unit.predicates += imported.predicates;
        }
        unit
    }

    /// The grammar that file `from` names, unless it is faulty or was read before.
    fn open(&mut self, name: &Mention, from: usize, depth: usize) -> Option<GrammarUnit> {
        let file = format!("{}.g4", name.text);
        let shown = Path::new(&self.sources[0].0).with_file_name(&file).to_string_lossy().into_owned();
        if self.sources.iter().any(|source| source.0 == shown) {
            return None;
        }
        let source = match depth > LARK_IMPORT_DEPTH {
            true => Err(format!("imports are nested more than {LARK_IMPORT_DEPTH} deep")),
            false => (self.files)(&file).map_err(|error| error.to_string()),
        };
        match source {
            Ok(source) => {
                let anchor = if from == 0 { name.span.clone() } else { self.anchors[from].clone() };
                Some(self.unit(shown, source, anchor, depth))
            }
            Err(cause) => {
                let fault = Diagnostic::new(name.span.clone(), cause);
                self.faults.push((from, fault.with_help("a grammar's lexer and imports must lie beside it")));
                None
            }
        }
    }

    fn lexer_of(&mut self, parser: &GrammarUnit) -> Option<GrammarUnit> {
        let lexer = parser.vocabulary.as_ref().and_then(|name| self.open(name, 0, 0));
        if lexer.is_none() && self.faults.is_empty() {
            let span = parser.name.as_ref().map_or(0..0, |name| name.span.clone());
            let fault = Diagnostic::new(span, "this parser grammar names no lexer");
            self.faults.push((0, fault.with_help("add `options { tokenVocab = MyLexer; }`")));
        }
        lexer
    }
}
