//! The types and variables that a text declares. The grammar lets any name be a type, so `total count;` is a
//! declaration to it even where `total` is a variable.

use super::settings::DeclarationRules;
use crate::syntax::Syntax;
use crate::syntax::lex::{BEGIN, END, Kind, Token, is_break};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(super) struct DeclaredNames<'a> {
    /// The types and variables, in any scope.
    pub names: FxHashSet<&'a str>,
    /// Each variable that stands where a type would, with the name after it.
    pub misused: Vec<(Token, Token)>,
}

/// The whole text, or a bracket that is open.
#[derive(Default)]
struct NameScope<'a> {
    variables: Vec<&'a str>,
    /// Whether statements stand in it, and whether its declarations are of members.
    is_block: bool,
    is_record: bool,
    /// Whether its present statement declares types.
    is_in_alias: bool,
}

pub(super) struct DeclarationReader<'a> {
    pub syntax: &'a Syntax,
    pub rules: &'a DeclarationRules,
    pub text: &'a str,
    pub tokens: &'a [Token],
}

impl<'a> DeclarationReader<'a> {
    /// The kind of the token that is `back` places before the one at `index`.
    fn before(&self, index: usize, back: usize) -> Kind {
        index.checked_sub(back).map_or(BEGIN, |index| self.tokens[index].kind)
    }

    /// `macros` are the names that the text defines as macros.
    pub fn read(&self, macros: &FxHashSet<&'a str>) -> DeclaredNames<'a> {
        let Self { syntax, rules, text, tokens } = *self;
        let mut found = DeclaredNames { names: macros.clone(), misused: Vec::new() };
        let mut types = macros.clone();
        let mut scope = NameScope { is_block: true, ..NameScope::default() };
        let mut outer: Vec<NameScope<'a>> = Vec::new();
        // How many of the open scopes have each name as a variable.
        let mut variables: FxHashMap<&str, usize> = FxHashMap::default();
        // The variables of a bracket that has just closed, such as parameters, belong to the block after it.
        let mut carried = Vec::new();
        for (index, &token) in tokens.iter().enumerate() {
            let next = tokens.get(index + 1).map_or(END, |next| next.kind);
            if syntax.opens(token.kind) {
                let is_block = token.kind == rules.block;
                let is_record = is_block && (1..=2).any(|back| rules.records.contains(&self.before(index, back)));
                let is_in_alias = scope.is_in_alias && !is_block;
                let inner = NameScope { variables: std::mem::take(&mut carried), is_block, is_record, is_in_alias };
                outer.push(std::mem::replace(&mut scope, inner));
            } else if syntax.closes(token.kind) {
                let Some(closed) = outer.pop().map(|outer| std::mem::replace(&mut scope, outer)) else { continue };
                if next == rules.block && !closed.is_block {
                    carried = closed.variables;
                } else {
                    closed.variables.iter().for_each(|name| _ = variables.entry(name).and_modify(|count| *count -= 1));
                }
            } else if token.kind == rules.alias || token.kind == rules.end {
                scope.is_in_alias = token.kind == rules.alias;
            } else if syntax.is_name(token.kind) {
                let name = token.text(text);
                if scope.is_in_alias {
                    types.insert(name);
                    found.names.insert(name);
                } else if self.is_variable(index, next, &scope) {
                    found.names.insert(name);
                    if !scope.is_record {
                        scope.variables.push(name);
                        *variables.entry(name).or_default() += 1;
                    }
                } else if syntax.is_name(next)
                    && self.starts_statement(index, &scope)
                    && variables.get(name).is_some_and(|&count| count > 0)
                    && !types.contains(name)
                    && !macros.contains(tokens[index + 1].text(text))
                {
                    found.misused.push((token, tokens[index + 1]));
                }
            }
        }
        found
    }

    fn starts_statement(&self, index: usize, scope: &NameScope<'_>) -> bool {
        let last = self.before(index, 1);
        let starts_line = self.text[..self.tokens[index].start].trim_end_matches([' ', '\t']).ends_with(is_break);
        let ends_block = self.syntax.closes(last) && starts_line;
        scope.is_block && !scope.is_record && (last == self.rules.end || last == self.rules.block || ends_block)
    }

    /// Whether the name at `index` is declared there or used as a value. `next` follows it.
    fn is_variable(&self, index: usize, next: Kind, scope: &NameScope<'_>) -> bool {
        let Self { syntax, rules, .. } = *self;
        let is_separator = |kind| syntax.terminal(kind).is_some_and(|terminal| terminal.is_separator);
        if syntax.names.as_ref().is_some_and(|names| names.members.contains(&self.before(index, 1))) {
            return false;
        }
        if rules.after_values.contains(&next) {
            return true;
        }
        let pointers = self.tokens[..index].iter().rev().take_while(|token| rules.pointers.contains(&token.kind));
        let last = self.before(index, pointers.count() + 1);
        let is_after_type =
            syntax.is_word_kind(last) || rules.types.contains(&last) || (is_separator(last) && scope.is_block);
        let is_dimension = syntax.opens(next) && syntax.macros.as_ref().is_none_or(|macros| macros.open != next);
        is_after_type && (next == rules.end || is_separator(next) || syntax.closes(next) || is_dimension)
    }
}
