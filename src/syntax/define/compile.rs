//! Joins a grammar's terminals with its language file, and reports every name or value that does not fit.

use super::file::{CostTable, FunctionsTable, LanguageFile, SpannedText};
use super::{infer, signatures};
use crate::Diagnostic;
use crate::grammar::ebnf::{LexedGrammar, Lexeme};
use crate::syntax::habits::{ControlEscape, Style};
use crate::syntax::lex::{Calls, IGNORED, Kind, Layout, LexRule, Lexer, ModeChange, Pattern, Scanner, Spaces, Tabs};
use crate::syntax::recognise::Items;
use crate::syntax::{Category, LetterCase, Quotes, Syntax, TerminalSpec};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

const USUAL_BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];
/// What inventing a name or literal costs more than inserting a sign, unless the language file says otherwise.
const PLACEHOLDER_COST: f32 = 1.5;
/// The signs at which text that has lost both quotes may end, unless the language file says otherwise.
const USUAL_BARE_ENDS: &str = ",;:)]}!=&";
/// The spaces in a level of indentation, unless the language file says otherwise.
const USUAL_UNIT: u8 = 4;
/// The cost in edits of the other terminals, in a language file that lists unreliable ones.
const RELIABLE_COST: f32 = 3.0;
/// What deleting the end of an exclusive mode costs more.
const MODE_END_COST: f32 = 3.0;
/// The most that deleting a terminal costs which no rule uses.
const STRAY_COST: f32 = 2.0;
/// What an edit costs more if it loses a word, number or string, unless the language file says otherwise.
const USUAL_LOSS: f32 = 1.0;
const MAX_COST: f32 = 1e3;
const MAX_EFFORT: u8 = 16;
const MAX_MODES: usize = 100;
const MAX_CLASSES: usize = 200;

/// The lexer's rules: one for each terminal, then the ignored patterns.
pub(super) fn rules(lexed: &LexedGrammar, is_tested: bool) -> Result<Vec<LexRule>, Vec<Diagnostic>> {
    let mut faults = Vec::new();
    let lexemes = lexed.lexemes.iter().zip(0..).chain(lexed.ignored.iter().map(|lexeme| (lexeme, IGNORED)));
    let rules = lexemes.map(|(lexeme, kind)| {
        let Lexeme { name, literal, any_case, pattern, priority, span, .. } = lexeme;
        let mut fault =
            |what: &str| faults.push(Diagnostic::new(span.clone(), format!("the terminal `{name}` {what}")));
        let pattern = pattern.as_ref().filter(|_| literal.is_none()).and_then(|source| {
            Pattern::new(source, is_tested)
                .map_err(|cause| fault(&format!("is not a regular expression that we support: {cause}")))
                .ok()
        });
        if literal.as_deref() == Some("") || pattern.as_ref().is_some_and(Pattern::may_be_empty) {
            fault("matches the empty text");
        }
        let pattern = pattern.map(Arc::new);
        LexRule { kind, priority: *priority, place: span.start, literal: literal.clone(), any_case: *any_case, pattern }
    });
    let rules = rules.collect();
    if faults.is_empty() { Ok(rules) } else { Err(faults) }
}

fn lexicon(lexed: &LexedGrammar) -> Vec<String> {
    let define = |lexeme: &Lexeme| {
        let Lexeme { literal, any_case, pattern, priority, .. } = lexeme;
        format!("{literal:?} {pattern:?} {any_case} {priority}")
    };
    let terminals = lexed.lexemes.iter().map(|lexeme| format!("terminal {} {}", lexeme.name, define(lexeme)));
    let mut lexicon: Vec<String> =
        terminals.chain(lexed.ignored.iter().map(|lexeme| format!("ignored {}", define(lexeme)))).collect();
    lexicon.sort_unstable();
    lexicon
}

pub(super) struct Compiler<'a> {
    lexemes: &'a [Lexeme],
    pub file: &'a LanguageFile,
    pub faults: Vec<Diagnostic>,
    is_tested: bool,
}

pub(super) fn syntax(
    lexed: &LexedGrammar,
    rules: Vec<LexRule>,
    scanner: Option<Scanner>,
    file: &LanguageFile,
    is_tested: bool,
) -> Result<Syntax, Vec<Diagnostic>> {
    let mut this = Compiler { lexemes: &lexed.lexemes, file, faults: Vec::new(), is_tested };
    let layout = this.layout();
    let mut lexer = this.lexer(lexed, rules, scanner, layout.as_ref());
    let reliable = match &file.edits.reliable {
        Some(cost) => this.cost(*cost.get_ref(), cost.span()),
        None if file.edits.unreliable.is_empty() => 1.0,
        None => RELIABLE_COST,
    };
    let mut symbols: Vec<String> = lexed.lexemes.iter().map(|lexeme| lexeme.name.clone()).collect();
    symbols.extend(["<edge>", "<stray>", "<function>"].map(String::from));
    let terminals = this.terminals(&lexer, layout.as_ref(), reliable, &mut symbols);
    lexer.spaces = Spaces::of(&lexer, terminals.iter().map(|terminal| terminal.spelling.as_str()));
    let is_antlr = lexer.scanner.is_antlr;
    let contextual = file.lexer.contextual.unwrap_or(true) && !is_antlr && !lexed.is_scannerless;
    let inferred_style = || if is_antlr { infer::style(&lexer) } else { Style::default() };
    let functions = file.functions.iter();
    let syntax = Syntax {
        tight: this.pairs(&file.lexer.tight),
        spaced: this.pairs(&file.lexer.spaced),
        quotes: this.quotes(&lexer),
        rewrites: this.rewrites(&file.rewrites),
        cuts: file.cuts.as_ref().map(|tables| this.rewrites(tables)),
        names: this.names(),
        directives: this.directives(&lexer),
        macros: this.macros(&lexer),
        declarations: this.declarations(&lexer),
        wrapping: this.wrapping(),
        mistakes: this.mistakes(),
        key: this.pairs(file.edits.key.as_slice()).pop(),
        loss: file.edits.loss.as_ref().map_or(USUAL_LOSS, |cost| this.cost(*cost.get_ref(), cost.span())),
        foreign: this.foreign(),
        each_line: file.each_line,
        reader: file.reader,
        contextual,
        looks_ahead: contextual && file.lexer.lookahead.unwrap_or(file.grammar.is_none()),
        items: Arc::new(if is_antlr {
            Items::new(&lexed.grammar.with_flat_operators())
        } else {
            Items::new(&lexed.grammar)
        }),
        tabs: file.indentation.as_ref().map_or(Tabs::USUAL, |table| Tabs {
            width: table.tab.map_or(Tabs::USUAL.width, |width| width.get().into()),
            equal_spaces: table.tabs_equal_spaces,
        }),
        style: file.style.clone().unwrap_or_else(inferred_style),
        warnings: lexed.warnings.clone(),
        slip_rates: file.slips.clone(),
        lexicon: lexicon(lexed),
        reliable,
        effort: file.edits.effort.unwrap_or(1).clamp(1, MAX_EFFORT).into(),
        synonyms: functions
            .clone()
            .flat_map(|table| &table.synonyms)
            .map(|(from, to)| (from.to_uppercase(), to.clone()))
            .collect(),
        functions: functions
            .flat_map(|table| table.signatures.values())
            .flat_map(|names| names.split_whitespace())
            .map(String::from)
            .collect(),
        locale: None,
        idle_caches: Mutex::default(),
        lexer,
        layout,
        terminals,
        symbols,
    };
    if this.faults.is_empty() { Ok(syntax) } else { Err(this.faults) }
}

impl Compiler<'_> {
    /// The terminal with this name, else the one with this text.
    fn find(&self, name: &str) -> Option<Kind> {
        let named = self.lexemes.iter().position(|lexeme| lexeme.name == name);
        named
            .or_else(|| self.lexemes.iter().position(|lexeme| lexeme.literal.as_deref() == Some(name)))
            .map(|index| index as Kind)
    }

    pub fn kind(&mut self, name: &SpannedText) -> Option<Kind> {
        let found = self.find(name.get_ref());
        if found.is_none() {
            self.faults.push(Diagnostic::new(name.span(), format!("no rule of the grammar uses a terminal `{name}`")));
        }
        found
    }

    pub fn kinds(&mut self, names: &[SpannedText]) -> Vec<Kind> {
        names.iter().filter_map(|name| self.kind(name)).collect()
    }

    fn pairs(&mut self, pairs: &[(SpannedText, SpannedText)]) -> Vec<(Kind, Kind)> {
        pairs.iter().filter_map(|(left, right)| self.kind(left).zip(self.kind(right))).collect()
    }

    pub fn pattern(&mut self, source: &str, span: Range<usize>) -> Option<Pattern> {
        Pattern::new(source, self.is_tested)
            .map_err(|cause| self.faults.push(Diagnostic::new(span, format!("bad regular expression: {cause}"))))
            .ok()
    }

    pub fn cost(&mut self, cost: f32, span: Range<usize>) -> f32 {
        if cost.is_nan() || cost <= 0.0 {
            self.faults.push(Diagnostic::new(span, "a cost is a number above 0, or `inf` for never"));
        }
        if cost.is_finite() { cost.min(MAX_COST) } else { cost }
    }

    fn costs(&mut self, costs: &CostTable) -> Vec<(usize, f32)> {
        costs.iter().filter_map(|(name, &cost)| Some((self.kind(name)?.into(), self.cost(cost, name.span())))).collect()
    }

    /// As the file says; else by the names that Lark grammars give these terminals.
    fn layout(&mut self) -> Option<Layout> {
        let Some(table) = &self.file.indentation else {
            let newline = self.find("_NEWLINE").or_else(|| self.find("_NL"))?;
            return Some(Layout {
                newline,
                indent: self.find("_INDENT")?,
                dedent: self.find("_DEDENT")?,
                unit: USUAL_UNIT.into(),
                prompt: None,
            });
        };
        let [newline, indent, dedent] = [&table.newline, &table.indent, &table.dedent].map(|name| self.kind(name));
        let prompt = table.prompt.as_ref().and_then(|prompt| self.pattern(prompt.get_ref(), prompt.span()));
        Some(Layout {
            newline: newline?,
            indent: indent?,
            dedent: dedent?,
            unit: table.unit.unwrap_or(USUAL_UNIT).max(1).into(),
            prompt,
        })
    }

    fn lexer(
        &mut self,
        lexed: &LexedGrammar,
        rules: Vec<LexRule>,
        scanner: Option<Scanner>,
        layout: Option<&Layout>,
    ) -> Lexer {
        let file = self.file;
        let brackets = match &file.lexer.brackets {
            Some(pairs) => self.pairs(pairs),
            None if lexed.is_scannerless => Vec::new(),
            None if scanner.is_some() => infer::brackets(&lexed.grammar, self.lexemes),
            None => USUAL_BRACKETS.iter().filter_map(|(open, close)| self.find(open).zip(self.find(close))).collect(),
        };
        let mut changes = vec![ModeChange::None; self.lexemes.len()];
        for (open, close) in brackets {
            (changes[usize::from(open)], changes[usize::from(close)]) = (ModeChange::Enter(0), ModeChange::Leave);
        }
        if file.modes.len() > MAX_MODES {
            self.faults.push(Diagnostic::new(0..0, format!("a language has at most {MAX_MODES} modes")));
        }
        if scanner.is_some() && !file.modes.is_empty() {
            self.faults.push(Diagnostic::new(0..0, "an ANTLR grammar has its own modes, so `modes` cannot be set"));
        }
        let owned: Vec<Vec<Kind>> = file.modes.iter().take(MAX_MODES).map(|mode| self.kinds(&mode.own)).collect();
        let is_usual = |rule: &LexRule| !owned.iter().flatten().any(|&kind| kind == rule.kind);
        let mut modes = vec![rules.iter().map(is_usual).collect()];
        for ((table, own), index) in file.modes.iter().zip(&owned).zip(1..) {
            let leave = self.kinds(&table.leave);
            let moves = [(&table.enter, ModeChange::Enter(index)), (&table.switch, ModeChange::Switch(index))];
            for (names, change) in moves {
                self.kinds(names).into_iter().for_each(|kind| changes[usize::from(kind)] = change);
            }
            leave.iter().for_each(|&kind| changes[usize::from(kind)] = ModeChange::Leave);
            let applies = |rule: &LexRule| {
                own.contains(&rule.kind) || leave.contains(&rule.kind) || (!table.exclusive && is_usual(rule))
            };
            modes.push(rules.iter().map(applies).collect());
        }
        let calls = file.functions.as_ref().map(|table| self.calls(table));
        Lexer {
            scanner: scanner.unwrap_or_else(|| Scanner::of_rules(&rules, &modes)),
            rules,
            changes,
            newline: layout.map(|layout| layout.newline),
            calls,
            owned: owned.concat(),
            is_scannerless: lexed.is_scannerless,
            spaces: Spaces::default(),
        }
    }

    fn calls(&mut self, table: &FunctionsTable) -> Calls {
        let mut kinds = FxHashMap::default();
        for (index, (signature, names)) in table.signatures.iter().enumerate() {
            let Some(kind) = self.find(&signatures::terminal(index)) else { continue };
            for name in names.split_whitespace() {
                if kinds.insert(if table.any_case { name.to_uppercase() } else { name.into() }, kind).is_some() {
                    self.faults.push(Diagnostic::new(signature.span(), format!("`{name}` has two signatures")));
                }
            }
        }
        let (open, member) = (table.open.clone(), table.member.clone());
        Calls {
            names: self.kinds(&table.names),
            open,
            close: table.close.clone(),
            member,
            any_case: table.any_case,
            kinds,
        }
    }

    fn terminals(
        &mut self,
        lexer: &Lexer,
        layout: Option<&Layout>,
        reliable: f32,
        symbols: &mut Vec<String>,
    ) -> Vec<TerminalSpec> {
        let file = self.file;
        let specs = self.lexemes.iter().zip(&lexer.rules).map(|(lexeme, rule)| {
            let example = rule.literal.clone().map(|text| (text, true)).or_else(|| rule.pattern.as_ref()?.example());
            let (spelling, is_literal) = example.unwrap_or_else(|| (lexeme.example.clone().unwrap_or_default(), false));
            let is_newline = layout.is_some_and(|layout| layout.newline == rule.kind);
            let is_blank = spelling.trim().is_empty();
            let placeholder = !is_literal && !is_newline && !is_blank;
            TerminalSpec {
                shown: if is_literal && !is_blank {
                    spelling.clone()
                } else {
                    lexeme.name.trim_start_matches('_').into()
                },
                insert: if spelling.is_empty() {
                    f32::INFINITY
                } else {
                    reliable + if placeholder { PLACEHOLDER_COST } else { 0.0 }
                },
                delete: reliable,
                placeholder,
                is_value: false,
                types: None,
                is_stray: false,
                base: rule.kind,
                is_separator: file.lexer.separators.is_none() && spelling == ",",
                classes: Vec::new(),
                cases: lexeme.any_case.then(|| Box::new(LetterCase::all(&spelling))),
                spelling,
                is_literal,
            }
        });
        let mut specs: Vec<TerminalSpec> = specs.collect();
        // Starting such a mode, or not leaving it, would turn any amount of code into free text.
        for mode in file.modes.iter().filter(|mode| mode.exclusive) {
            let named = |name: &SpannedText| self.find(name.get_ref()).map(usize::from);
            mode.enter
                .iter()
                .chain(&mode.switch)
                .filter_map(named)
                .for_each(|index| specs[index].insert = f32::INFINITY);
            let ends = mode.leave.iter().filter(|name| mode.own.contains(name));
            ends.filter_map(named).for_each(|index| specs[index].delete += MODE_END_COST);
        }
        for kind in self.kinds(&file.lexer.stray) {
            let spec = &mut specs[usize::from(kind)];
            spec.delete = spec.delete.min(STRAY_COST);
            spec.is_stray = true;
        }
        for (index, cost) in self.costs(&file.edits.unreliable) {
            (specs[index].insert, specs[index].delete) = (cost, cost);
        }
        self.costs(&file.edits.insert).into_iter().for_each(|(index, cost)| specs[index].insert = cost);
        self.costs(&file.edits.delete).into_iter().for_each(|(index, cost)| specs[index].delete = cost);
        for kind in self.kinds(file.lexer.separators.as_deref().unwrap_or_default()) {
            specs[usize::from(kind)].is_separator = true;
        }
        for kind in self.kinds(&file.edits.values) {
            specs[usize::from(kind)].is_value = true;
        }
        for (name, spelling) in &file.spelling {
            let Some(kind) = self.kind(name) else { continue };
            if !self.is_tested && (0..lexer.mode_count()).all(|mode| lexer.whole(spelling, mode as u8) != Some(kind)) {
                self.faults.push(Diagnostic::new(name.span(), format!("`{spelling}` is not read as one `{name}`")));
            }
            specs[usize::from(kind)].spelling.clone_from(spelling);
            specs[usize::from(kind)].cases = None;
        }
        if let Some((table, calls)) = file.functions.as_ref().zip(lexer.calls.as_ref()) {
            for (index, (signature, names)) in table.signatures.iter().enumerate() {
                let Some((kind, &base)) = self.find(&signatures::terminal(index)).zip(calls.names.first()) else {
                    continue;
                };
                symbols[usize::from(kind)] = format!("<function of {signature}>");
                let spec = &mut specs[usize::from(kind)];
                (spec.base, spec.shown) = (base, self.lexemes[usize::from(base)].name.clone());
                spec.types = Some(signatures::types(signature.get_ref()));
                spec.spelling = names.split_whitespace().next().unwrap_or_default().into();
            }
        }
        if let Some(excess) = file.classes.get(MAX_CLASSES) {
            self.faults
                .push(Diagnostic::new(excess.of.span(), format!("a language has at most {MAX_CLASSES} classes")));
        }
        for class in file.classes.iter().take(MAX_CLASSES) {
            let pattern = self.pattern(&format!(r"(?:{})\Z", class.pattern), class.pattern.span());
            if let Some((kind, pattern)) = self.kind(&class.of).zip(pattern) {
                specs[usize::from(kind)].classes.push((pattern, symbols.len() as Category));
                symbols.push(format!("{}:{}", class.of, class.name));
            }
        }
        specs
    }

    /// As the file says; else each of `"` and `'` that makes a string in this grammar.
    fn quotes(&mut self, lexer: &Lexer) -> Vec<Quotes> {
        let string = |quote: char| lexer.whole(&format!("{quote}x{quote}"), 0);
        if self.file.quotes.is_empty() {
            let usual = [('"', "“”„"), ('\'', "‘’"), ('`', "")].into_iter().filter_map(|(quote, mistaken)| {
                // A terminal for any run of text matches a quoted one too, and is no string.
                let is_free_text = lexer.whole(&format!("{quote}x"), 0) == string(quote);
                let is_left_out = if lexer.scanner.is_antlr { is_free_text } else { quote == '`' };
                if is_left_out {
                    return None;
                }
                let doubled = lexer.whole(&format!("{quote}x{quote}{quote}x{quote}"), 0).is_some();
                let escape = if doubled { super::Escape::Double } else { super::Escape::Backslash };
                Some(Quotes {
                    quote,
                    escape,
                    mistaken: mistaken.chars().collect(),
                    prefix: None,
                    control: ControlEscape::default(),
                    bare_ends: USUAL_BARE_ENDS.into(),
                    bare_inner: String::new(),
                    raw: None,
                    followers: None,
                    kind: string(quote)?,
                })
            });
            return usual
                .filter(|_| self.file.edits.reliable.as_ref().is_none_or(|cost| cost.get_ref().is_finite()))
                .collect();
        }
        let quotes = self.file.quotes.iter().filter_map(|table| {
            let quote = *table.quote.get_ref();
            let prefix = table.prefix.as_ref().and_then(|prefix| self.pattern(prefix.get_ref(), prefix.span()));
            let Some(kind) = string(quote) else {
                self.faults.push(Diagnostic::new(table.quote.span(), format!("no terminal matches {quote}x{quote}")));
                return None;
            };
            Some(Quotes {
                quote,
                escape: table.escape,
                mistaken: table.mistaken.chars().collect(),
                prefix,
                control: table.control.clone(),
                bare_ends: table.bare_ends.as_deref().unwrap_or(USUAL_BARE_ENDS).into(),
                bare_inner: table.bare_inner.clone(),
                raw: table.raw.clone(),
                followers: table.followers.as_ref().and_then(|followers| self.spanned_pattern(followers)),
                kind,
            })
        });
        quotes.collect()
    }
}
