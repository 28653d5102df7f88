//! The token types of a grammar, and the lexer that yields them.

use super::Faults;
use super::network::NetworkBuilder;
use super::syntax::{AntlrRule, DEFAULT_MODE, Element, GrammarUnit, LexerCommand, Mention, OuterAlternative, UnitKind};
use crate::Diagnostic;
use crate::grammar::ebnf::{ByteSpan, undefined_among};
use crate::grammar::lexis::{LexNetwork, LexOutcome, ModeCommand, Yield};
use rustc_hash::FxHashMap;

const MAX_MODES: usize = u8::MAX as usize;

pub(super) struct TokenType {
    pub name: String,
    /// Its rule's file and place, if it has a rule.
    pub place: Option<(usize, ByteSpan)>,
}

pub(super) struct TokenTypes {
    /// The terminals of `network` are indices into this.
    pub types: Vec<TokenType>,
    pub by_name: FxHashMap<String, usize>,
    /// The type that a literal in a parser rule stands for.
    pub by_literal: FxHashMap<String, usize>,
    pub network: LexNetwork,
}

/// The literal that `rule` is a name for.
fn alias(rule: &AntlrRule) -> Option<&str> {
    match &rule.branches[..] {
        [OuterAlternative { body: Element::Literal(literal), .. }] if !rule.is_fragment => Some(&literal.text),
        _ => None,
    }
}

/// The lexer rules of `unit`. In a combined grammar, the literals of parser rules that have no name come first.
fn lexer_rules(unit: &GrammarUnit) -> Vec<AntlrRule> {
    let written = unit.rules.iter().filter(|rule| rule.is_lexical());
    let mut named: rustc_hash::FxHashSet<&str> = written.clone().filter_map(alias).collect();
    let mut rules = Vec::new();
    for user in unit.rules.iter().filter(|rule| !rule.is_lexical() && unit.kind == UnitKind::Combined) {
        for branch in &user.branches {
            branch.body.for_each_leaf(&mut |leaf| {
                if let Element::Literal(literal) = leaf
                    && named.insert(&literal.text)
                {
                    rules.push(AntlrRule {
                        name: Mention { text: format!("'{}'", literal.text), span: literal.span.clone() },
                        is_fragment: false,
                        any_case: None,
                        mode: DEFAULT_MODE.into(),
                        branches: vec![OuterAlternative { body: leaf.clone(), commands: Vec::new() }],
                        file: user.file,
                    });
                }
            });
        }
    }
    rules.extend(written.cloned());
    rules
}

/// The names that commands can use.
struct CommandScope<'a> {
    modes: Vec<&'a str>,
    types: &'a FxHashMap<String, usize>,
}

impl CommandScope<'_> {
    fn mode(&self, name: &Mention) -> Result<u8, Diagnostic> {
        let numbered = name.text.parse().ok().filter(|&index| index < self.modes.len());
        let index = numbered.or_else(|| self.modes.iter().position(|&mode| mode == name.text));
        index
            .map(|index| index as u8)
            .ok_or_else(|| undefined_among(self.modes.iter().copied(), &name.text, &name.span))
    }

    fn apply(&self, command: &LexerCommand, outcome: &mut LexOutcome) -> Result<(), Diagnostic> {
        let mut name = command.name.text.clone();
        // ANTLR takes `Channel` for `channel`.
        name.get_mut(..1).into_iter().for_each(str::make_ascii_lowercase);
        match (name.as_str(), &command.argument) {
            ("skip", None) => outcome.result = Yield::Skip,
            ("more", None) => outcome.result = Yield::More,
            ("popMode", None) => outcome.commands.push(ModeCommand::Pop),
            ("pushMode", Some(mode)) => outcome.commands.push(ModeCommand::Push(self.mode(mode)?)),
            ("mode", Some(mode)) => outcome.commands.push(ModeCommand::Set(self.mode(mode)?)),
            ("channel", Some(channel)) => {
                outcome.is_visible = Some(["0", "DEFAULT_TOKEN_CHANNEL"].contains(&&*channel.text))
            }
            ("type", Some(name)) => {
                let unknown = || undefined_among(self.types.keys().map(String::as_str), &name.text, &name.span);
                outcome.result = Yield::Terminal(*self.types.get(&name.text).ok_or_else(unknown)? as u16);
            }
            (name, _) => {
                let fault =
                    Diagnostic::new(command.name.span.clone(), format!("`{name}` in this form is not a lexer command"));
                return Err(
                    fault.with_help("they are skip, more, popMode, pushMode(M), mode(M), type(T) and channel(C)")
                );
            }
        }
        Ok(())
    }
}

impl TokenTypes {
    pub fn new(unit: &GrammarUnit, faults: &mut Faults) -> Self {
        let rules = lexer_rules(unit);
        let mut types: Vec<TokenType> = Vec::new();
        let mut by_name = FxHashMap::default();
        let mut by_literal = FxHashMap::default();
        let mut modes = vec![DEFAULT_MODE];
        for rule in &rules {
            if !modes.contains(&rule.mode.as_str()) {
                if modes.len() < MAX_MODES {
                    modes.push(&rule.mode);
                } else {
                    let message = format!("a lexer has at most {MAX_MODES} modes");
                    faults.push((rule.file, Diagnostic::new(rule.name.span.clone(), message)));
                }
            }
            if !rule.is_fragment {
                if let Some(literal) = alias(rule) {
                    by_literal.entry(literal.to_owned()).or_insert(types.len());
                }
                by_name.insert(rule.name.text.clone(), types.len());
                types
                    .push(TokenType { name: rule.name.text.clone(), place: Some((rule.file, rule.name.span.clone())) });
            }
        }
        for name in &unit.tokens {
            by_name.entry(name.clone()).or_insert_with(|| {
                types.push(TokenType { name: name.clone(), place: None });
                types.len() - 1
            });
        }
        let network = network(&rules, unit.any_case, &CommandScope { modes, types: &by_name }, faults);
        Self { types, by_name, by_literal, network }
    }
}

fn network(rules: &[AntlrRule], any_case: bool, scope: &CommandScope<'_>, faults: &mut Faults) -> LexNetwork {
    let mut bad_commands = Vec::new();
    let mut builder = NetworkBuilder::new(rules, any_case, faults);
    let mut outcomes = Vec::new();
    let mut entries = vec![Vec::new(); scope.modes.len()];
    for (index, rule) in rules.iter().enumerate() {
        let mode = scope.modes.iter().position(|&mode| mode == rule.mode).unwrap_or(0);
        if !rule.is_fragment {
            entries[mode].push(index as u32);
        }
        // Alternatives differ in their outcome only by their commands.
        let are_alike = rule.branches.len() > 1 && rule.branches.iter().all(|branch| branch.commands.is_empty());
        let bodies = || Element::Choice(rule.branches.iter().map(|branch| branch.body.clone()).collect());
        let joined = are_alike.then(|| [OuterAlternative { body: bodies(), commands: Vec::new() }]);
        for branch in joined.as_ref().map_or(&rule.branches[..], |joined| joined) {
            let (entry, literal) = builder.alternative(index, &branch.body, outcomes.len() as u32);
            let mut outcome = LexOutcome {
                result: scope.types.get(&rule.name.text).map_or(Yield::Skip, |&own| Yield::Terminal(own as u16)),
                is_visible: None,
                commands: Vec::new(),
                mode: mode as u8,
                rule: index as u32,
                entry,
                literal,
                is_fragment: rule.is_fragment,
                priority: 0,
            };
            for command in &branch.commands {
                bad_commands.extend(scope.apply(command, &mut outcome).err().map(|fault| (rule.file, fault)));
            }
            outcomes.push(outcome);
        }
    }
    let network = builder.finish(outcomes, entries);
    faults.extend(bad_commands);
    network
}
