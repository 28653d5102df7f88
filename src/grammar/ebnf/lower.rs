//! Lowers definitions to plain rules: templates are instantiated, and operators are spelled out.
//!
//! Options and groups are multiplied out while a rule stays small, since fewer helpers make a faster parser.
//! Repetition becomes a hidden left-recursive helper.

use super::patterns::{self, Lexeme};
use super::syntax::{ByteSpan, Definition, Expr, Sheet, Shown};
use super::{Additions, LexedGrammar};
use crate::Diagnostic;
use crate::grammar::{Grammar, Nonterminal, NonterminalInfo, Root, Rule, Symbol, Terminal, TerminalInfo};
use crate::limits::{LARK_SYMBOLS, LARK_TEMPLATE_INSTANCES, LARK_TERMINALS};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

const MAX_INLINE_ALTERNATIVES: usize = 16;

type Alternatives = Vec<Vec<Symbol>>;

struct Lowering<'a> {
    sheet: &'a Sheet,
    faults: &'a mut Vec<Diagnostic>,
    lexemes: Vec<Lexeme>,
    terminals: FxHashMap<String, Terminal>,
    /// The named terminals that are one literal or pattern, by its key.
    spelt_alike: FxHashMap<String, &'a Definition>,
    nonterminals: Vec<NonterminalInfo>,
    instances: FxHashMap<(&'a str, Vec<Symbol>), Nonterminal>,
    lists: FxHashMap<Alternatives, Nonterminal>,
    agenda: VecDeque<(Nonterminal, &'a Definition, Vec<Symbol>)>,
    rules: Vec<Rule>,
    size: usize,
}

/// The definition being lowered, with its template's arguments.
struct Scope<'a> {
    definition: &'a Definition,
    arguments: &'a [Symbol],
}

/// For a literal or a pattern: a key that equal ones share, its name, and its place.
fn identify(expr: &Expr) -> Option<(String, String, ByteSpan)> {
    match expr {
        Expr::Literal { text, any_case, span } => Some((format!("\"{text}\"{any_case}"), text.clone(), span.clone())),
        Expr::Regex { pattern, span } => {
            let bare = pattern.strip_prefix("(?:").and_then(|rest| rest.strip_suffix(')')).unwrap_or(pattern);
            Some((format!("/{pattern}"), format!("/{bare}/"), span.clone()))
        }
        _ => None,
    }
}

fn spelt_alike(sheet: &Sheet) -> FxHashMap<String, &Definition> {
    let mut named = FxHashMap::default();
    for definition in sheet.definitions.values().filter(|known| known.is_terminal && !known.name.contains('.')) {
        if let Some((key, ..)) = definition.body.as_ref().and_then(identify) {
            named.entry(key).or_insert(definition);
        }
    }
    named
}

pub(in crate::grammar) fn lower(
    sheet: &Sheet,
    additions: &Additions<'_>,
    faults: &mut Vec<Diagnostic>,
) -> LexedGrammar {
    let mut this = Lowering {
        sheet,
        faults,
        lexemes: Vec::new(),
        terminals: FxHashMap::default(),
        spelt_alike: spelt_alike(sheet),
        nonterminals: Vec::new(),
        instances: FxHashMap::default(),
        lists: FxHashMap::default(),
        agenda: VecDeque::new(),
        rules: Vec::new(),
        size: 0,
    };
    for definition in additions.first.iter().filter_map(|name| sheet.definitions.get(*name)) {
        this.named_terminal(definition);
    }
    let start = this.start(additions.start);
    this.drain();
    for definition in additions.keep.iter().filter_map(|name| sheet.definitions.get(*name)) {
        if definition.is_terminal {
            this.named_terminal(definition);
        }
    }
    // Rules out of the start's reach are lowered for their faults and for lint, but the lexer must not see their tokens.
    let reached = this.lexemes.len();
    for definition in sheet.definitions.values().filter(|rule| !rule.is_terminal && rule.parameters.is_empty()) {
        if !definition.name.contains('.') {
            this.instance(definition, Vec::new());
        }
    }
    this.drain();
    let Lowering { mut lexemes, nonterminals, rules, faults, .. } = this;
    let describe = |lexeme: &Lexeme| TerminalInfo {
        name: lexeme.literal.clone().unwrap_or_else(|| lexeme.name.clone()),
        span: lexeme.span.clone(),
    };
    let terminals = lexemes.iter().map(describe).collect();
    for unreached in &mut lexemes[reached..] {
        (unreached.literal, unreached.pattern) = (None, None);
    }
    if let Some(excess) = lexemes.get(LARK_TERMINALS) {
        faults.push(Diagnostic::new(excess.span.clone(), format!("a lexer has at most {LARK_TERMINALS} terminals")));
    }
    let ignored = sheet.ignored.iter().filter_map(|(pattern, span)| {
        patterns::lexeme(sheet, "%ignore".into(), pattern, span).map_err(|fault| faults.push(fault)).ok().map(
            |lexeme| {
                let named = if let Expr::Name { name, .. } = pattern { sheet.definitions.get(name) } else { None };
                Lexeme { priority: named.map_or(0, |definition| definition.priority), ..lexeme }
            },
        )
    });
    let ignored = ignored.collect();
    LexedGrammar {
        grammar: Grammar { terminals, nonterminals, rules, root: Root::Symbol(start) },
        lexemes,
        ignored,
        network: None,
        is_scannerless: false,
        warnings: Vec::new(),
    }
}

impl<'a> Lowering<'a> {
    /// The start rule. A file of terminals alone, written to be imported, stands for any one of them.
    fn start(&mut self, chosen: Option<&str>) -> Nonterminal {
        let sheet = self.sheet;
        let conventional = ["start", "file_input"].into_iter().find(|name| sheet.definitions.contains_key(*name));
        let name = chosen.or(conventional).or(sheet.first_rule.as_deref());
        if let Some(rule) = name.and_then(|name| sheet.definitions.get(name)).filter(|rule| !rule.is_terminal) {
            return self.instance(rule, Vec::new());
        }
        let start = self.nonterminal("start", &(0..0), false);
        let public =
            |known: &&Definition| known.is_terminal && !known.name.starts_with('_') && !known.name.contains('.');
        for definition in sheet.definitions.values().filter(public) {
            let symbol = self.named_terminal(definition);
            self.add(start, vec![vec![symbol]]);
        }
        if let Some(name) = name {
            self.faults.push(Diagnostic::new(0..0, format!("the start rule `{name}` is not defined")));
        } else if self.lexemes.is_empty() && self.faults.is_empty() {
            self.faults.push(Diagnostic::new(0..0, "the grammar has no rules"));
        }
        start
    }

    fn drain(&mut self) {
        while let Some((head, definition, arguments)) = self.agenda.pop_front() {
            if self.size > LARK_SYMBOLS || self.instances.len() > self.sheet.definitions.len() + LARK_TEMPLATE_INSTANCES
            {
                let message = format!(
                    "the grammar expands past {LARK_SYMBOLS} symbols or {LARK_TEMPLATE_INSTANCES} template instances"
                );
                self.faults.push(Diagnostic::new(definition.span.clone(), message));
                return self.agenda.clear();
            }
            let Some(body) = &definition.body else { continue };
            let mut alternatives = self.expand(body, &Scope { definition, arguments: &arguments });
            if definition.shown == Shown::WithSeveralChildren {
                let several = alternatives.extract_if(.., |symbols| symbols.len() != 1).collect::<Vec<_>>();
                if !several.is_empty() {
                    alternatives.push(vec![self.helper(&definition.name, &definition.span, false, several)]);
                }
            }
            self.add(head, alternatives);
        }
        if self.size > LARK_SYMBOLS {
            self.faults.push(Diagnostic::new(0..0, format!("the grammar expands past {LARK_SYMBOLS} symbols")));
        }
    }

    fn nonterminal(&mut self, name: &str, span: &ByteSpan, hidden: bool) -> Nonterminal {
        self.nonterminals.push(NonterminalInfo { name: name.into(), span: span.clone(), hidden });
        Nonterminal(self.nonterminals.len() as u32 - 1)
    }

    fn add(&mut self, head: Nonterminal, mut alternatives: Alternatives) {
        alternatives.sort();
        alternatives.dedup();
        self.size += alternatives.iter().map(|symbols| symbols.len() + 1).sum::<usize>();
        self.rules.extend(alternatives.into_iter().map(|symbols| Rule { head, conjuncts: vec![symbols] }));
    }

    fn helper(&mut self, name: &str, span: &ByteSpan, hidden: bool, alternatives: Alternatives) -> Symbol {
        let head = self.nonterminal(name, span, hidden);
        self.add(head, alternatives);
        Symbol::Nonterminal(head)
    }

    /// One symbol for all of `alternatives`.
    fn single(&mut self, alternatives: Alternatives, scope: &Scope<'_>) -> Symbol {
        match alternatives.as_slice() {
            [only] if only.len() == 1 => only[0],
            _ => self.helper(&format!("{}.group", scope.definition.name), &scope.definition.span, true, alternatives),
        }
    }

    fn instance(&mut self, definition: &'a Definition, arguments: Vec<Symbol>) -> Nonterminal {
        let key = (definition.name.as_str(), arguments);
        if let Some(&known) = self.instances.get(&key) {
            return known;
        }
        let head = self.nonterminal(&definition.name, &definition.span, definition.shown != Shown::Always);
        self.agenda.push_back((head, definition, key.1.clone()));
        self.instances.insert(key, head);
        head
    }

    fn expand(&mut self, expr: &Expr, scope: &Scope<'_>) -> Alternatives {
        match expr {
            Expr::Choice(items) => items.iter().flat_map(|item| self.expand(item, scope)).collect(),
            Expr::Sequence(items) => items.iter().fold(vec![Vec::new()], |heads, item| {
                let tails = self.expand(item, scope);
                self.concatenate(heads, tails, scope)
            }),
            Expr::Repeat { inner, min, max } => self.repeat(inner, *min as usize, max.map(|max| max as usize), scope),
            Expr::Alias { inner, name } => {
                let alternatives = self.expand(inner, scope);
                vec![vec![self.helper(name, &scope.definition.span, false, alternatives)]]
            }
            Expr::Name { name, arguments, span } => match self.reference(name, arguments, span, scope) {
                Ok(symbol) => vec![vec![symbol]],
                Err(fault) => (self.faults.push(fault), Vec::new()).1,
            },
            Expr::Except { span, .. } => {
                self.faults.push(Diagnostic::new(span.clone(), "an exception needs a grammar about characters"));
                Vec::new()
            }
            Expr::Literal { .. } | Expr::Regex { .. } => vec![vec![self.anonymous_terminal(expr)]],
        }
    }

    fn concatenate(&mut self, mut heads: Alternatives, mut tails: Alternatives, scope: &Scope<'_>) -> Alternatives {
        if tails.len() > 1 && heads.len() * tails.len() > MAX_INLINE_ALTERNATIVES {
            tails = vec![vec![self.single(tails, scope)]];
        }
        if let [tail] = tails.as_slice() {
            heads.iter_mut().for_each(|head| head.extend(tail));
            return heads;
        }
        heads.iter().flat_map(|head| tails.iter().map(move |tail| [head.as_slice(), tail].concat())).collect()
    }

    fn repeat(&mut self, inner: &Expr, min: usize, max: Option<usize>, scope: &Scope<'_>) -> Alternatives {
        let mut item = self.expand(inner, scope);
        let mut required = Vec::new();
        if max.is_none() && min > 1 {
            self.size = self.size.saturating_add(min);
            required = vec![self.single(item, scope); if self.size > LARK_SYMBOLS { 1 } else { min - 1 }];
            item = vec![vec![required[0]]];
        }
        let mut alternatives = match max {
            Some(1) => item,
            None => vec![vec![Symbol::Nonterminal(match self.lists.get(&item) {
                Some(&list) => list,
                None => {
                    let Definition { name, span, .. } = scope.definition;
                    let list = self.nonterminal(&format!("{name}.list"), span, true);
                    self.lists.insert(item.clone(), list);
                    item.extend(item.clone().iter().map(|tail| [&[Symbol::Nonterminal(list)], &tail[..]].concat()));
                    self.add(list, item);
                    list
                }
            })]],
            Some(max) if self.size.saturating_add(max) > LARK_SYMBOLS => {
                self.size = LARK_SYMBOLS + 1;
                return Vec::new();
            }
            Some(max) => {
                let symbol = self.single(item, scope);
                let mut symbols = vec![symbol; min];
                self.size += min;
                symbols.extend((min..max).fold(None, |rest: Option<Symbol>, _| {
                    Some(self.single(vec![Vec::new(), [symbol].into_iter().chain(rest).collect()], scope))
                }));
                return vec![symbols];
            }
        };
        if min == 0 {
            alternatives.push(Vec::new());
        }
        alternatives.iter_mut().for_each(|symbols| symbols.extend(&required));
        alternatives
    }

    fn reference(
        &mut self,
        name: &str,
        arguments: &[Expr],
        span: &ByteSpan,
        scope: &Scope<'_>,
    ) -> Result<Symbol, Diagnostic> {
        let position = scope.definition.parameters.iter().position(|parameter| parameter == name);
        if let Some(&argument) = position.and_then(|index| scope.arguments.get(index)) {
            return Ok(argument);
        }
        let definition = self.sheet.definitions.get(name).ok_or_else(|| patterns::undefined(self.sheet, name, span))?;
        if definition.parameters.len() != arguments.len() {
            let message = format!("`{name}` takes {} arguments, not {}", definition.parameters.len(), arguments.len());
            return Err(Diagnostic::new(span.clone(), message));
        }
        if definition.is_terminal {
            return Ok(self.named_terminal(definition));
        }
        let lowered = arguments.iter().map(|argument| {
            let alternatives = self.expand(argument, scope);
            self.single(alternatives, scope)
        });
        let lowered = lowered.collect();
        Ok(Symbol::Nonterminal(self.instance(definition, lowered)))
    }

    fn named_terminal(&mut self, definition: &Definition) -> Symbol {
        let Definition { name, body, span, priority, .. } = definition;
        self.terminal(name, name, body.as_ref(), span, *priority)
    }

    /// A literal or pattern inside a rule is the named terminal with the same definition, if there is one.
    fn anonymous_terminal(&mut self, expr: &Expr) -> Symbol {
        let (key, name, span) = identify(expr).unwrap_or_default();
        if let Some(&known) = self.terminals.get(&key) {
            return Symbol::Terminal(known);
        }
        let symbol = match self.spelt_alike.get(&key).copied() {
            Some(named) => self.named_terminal(named),
            None => self.terminal(&key, &name, Some(expr), &span, 0),
        };
        if let Symbol::Terminal(terminal) = symbol {
            self.terminals.insert(key, terminal);
        }
        symbol
    }

    fn terminal(&mut self, key: &str, name: &str, body: Option<&Expr>, span: &ByteSpan, priority: i32) -> Symbol {
        if let Some(&known) = self.terminals.get(key) {
            return Symbol::Terminal(known);
        }
        let defined = body.and_then(|body| {
            patterns::lexeme(self.sheet, name.into(), body, span).map_err(|fault| self.faults.push(fault)).ok()
        });
        let declared = || Lexeme { name: name.into(), span: span.clone(), ..Lexeme::default() };
        let terminal = Terminal(self.lexemes.len() as u32);
        self.lexemes.push(Lexeme { priority, ..defined.unwrap_or_else(declared) });
        self.terminals.insert(key.into(), terminal);
        Symbol::Terminal(terminal)
    }
}
