//! The reader of classic BNF, and of ISO and W3C EBNF.
//!
//! Quoted strings and character classes are tokens, and white space between tokens is ignored unless the grammar
//! spells some itself. A rule with `::=` and bare names is W3C's, where `[a-z]` is a class; elsewhere `[ ]` is an option.

use super::cursor::{Cursor, Parsed, is_blank, unescape};
use super::syntax::{Definition, Expr, Statement};
use crate::Diagnostic;
use crate::base::characters::is_word;

#[derive(Clone, Copy)]
struct BnfDialect {
    /// Nonterminals stand in angle brackets, so a bare word is a terminal.
    angles: bool,
    /// Square brackets may hold a class of characters.
    classes: bool,
}

pub(super) fn parse(source: &str, faults: &mut Vec<Diagnostic>) -> Vec<Statement> {
    let mut cursor = Cursor::new(source, 0);
    let mut rules: Vec<Definition> = Vec::new();
    while (skip(&mut cursor), cursor.peek()).1.is_some() {
        if let Err(fault) = rule(&mut cursor, &mut rules) {
            faults.push(fault);
            cursor.skip_line();
            while (skip(&mut cursor), cursor.peek()).1.is_some() && !starts_rule(&cursor) {
                cursor.skip_line();
            }
        }
    }
    let mut spells_space = false;
    for body in rules.iter_mut().filter_map(|rule| rule.body.as_mut()) {
        body.for_each_leaf(&mut |leaf| match leaf {
            Expr::Literal { text, .. } => spells_space |= text == " ",
            Expr::Regex { pattern, .. } => spells_space |= pattern.contains("\\x{20}") && !pattern.starts_with("[^"),
            _ => {}
        });
    }
    let pattern = if spells_space { r"[\r\n]+\z" } else { r"\s+" };
    let ignored = Statement::Ignore(Expr::Regex { pattern: pattern.into(), span: 0..0 }, 0..0);
    // A name may be defined several times, each adding alternatives.
    let mut seen = std::collections::BTreeSet::new();
    let define = |rule: Definition| match seen.insert(rule.name.clone()) {
        true => Statement::Define(rule),
        false => Statement::Extend(rule),
    };
    rules.into_iter().map(define).chain([ignored]).collect()
}

/// Skips white space and comments.
fn skip(cursor: &mut Cursor<'_>) {
    loop {
        cursor.take_while(is_blank);
        let rest = cursor.rest();
        let closed = |open, close| Some(rest.strip_prefix(open)?.find(close)? + 4);
        let starts_line = || cursor.source[..cursor.at].trim_end_matches([' ', '\t']).ends_with(['\n', '\r']);
        if let Some(length) = closed("(*", "*)").or_else(|| closed("/*", "*/")) {
            cursor.at += length;
        } else if rest.starts_with("//")
            || (rest.starts_with('#') && !rest.starts_with("#x"))
            || (rest.starts_with(';') && (cursor.at == 0 || starts_line()))
        {
            cursor.skip_line();
        } else {
            return;
        }
    }
}

fn name(cursor: &mut Cursor<'_>) -> Option<String> {
    let start = cursor.at;
    let name = if cursor.eat("<") {
        let inner = cursor.take_while(|c| is_word(c) || c == '-' || c == ' ');
        if cursor.eat(">") { inner.trim() } else { "" }
    } else {
        let word = cursor.take_while(|c| is_word(c) || c == '-').trim_end_matches('-');
        cursor.at = start + word.len();
        word
    };
    if name.is_empty() {
        cursor.at = start;
    }
    (!name.is_empty()).then(|| name.to_owned())
}

/// The name and sign that start a rule.
fn head(cursor: &mut Cursor<'_>) -> Option<(Definition, BnfDialect)> {
    let (start, angles) = (cursor.at, cursor.peek() == Some('<'));
    let definition = Definition::new(name(cursor)?, false, None, start..cursor.at);
    cursor.take_while(is_blank);
    let sign = ["::=", ":=", "=", "→"].into_iter().find(|sign| cursor.eat(sign))?;
    Some((definition, BnfDialect { angles, classes: sign == "::=" }))
}

fn starts_rule(cursor: &Cursor<'_>) -> bool {
    head(&mut Cursor::new(cursor.source, cursor.at)).is_some()
}

fn rule(cursor: &mut Cursor<'_>, rules: &mut Vec<Definition>) -> Parsed<()> {
    let start = cursor.at;
    let Some((mut definition, dialect)) = head(cursor) else {
        cursor.at = start;
        return Err(cursor.expected("a rule, such as `name ::= ...` or `name = ... ;`"));
    };
    let body = choice(cursor, dialect);
    definition.body = body.as_ref().ok().cloned();
    rules.push(definition);
    body?;
    let ended = cursor.eat(";") || cursor.eat(".") || cursor.peek().is_none() || starts_rule(cursor);
    if ended { Ok(()) } else { Err(cursor.expected("the end of the rule").with_help("put terminals in quotes")) }
}

fn choice(cursor: &mut Cursor<'_>, dialect: BnfDialect) -> Parsed<Expr> {
    let mut alternatives = Vec::new();
    loop {
        let mut items = Vec::new();
        while let Some(item) = atom(cursor, dialect)? {
            let bounds = [("?", 0, Some(1)), ("*", 0, None), ("+", 1, None)];
            items.push(match bounds.into_iter().find(|(sign, ..)| cursor.eat(sign)) {
                Some((_, min, max)) => item.repeat(min, max),
                None => item,
            });
            skip(cursor);
            cursor.eat(",");
        }
        alternatives.push(Expr::group(items, Expr::Sequence));
        if !cursor.eat("|") {
            return Ok(Expr::group(alternatives, Expr::Choice));
        }
    }
}

fn atom(cursor: &mut Cursor<'_>, dialect: BnfDialect) -> Parsed<Option<Expr>> {
    skip(cursor);
    let (start, rest) = (cursor.at, cursor.rest());
    let Some(first) = cursor.peek().filter(|_| !starts_rule(cursor)) else { return Ok(None) };
    let unsupported = |what: &str| Err(Diagnostic::new(start..start + 1, format!("{what} is not supported")));
    if let Some(pattern) = class(cursor, dialect) {
        return Ok(Some(Expr::Regex { pattern, span: start..cursor.at }));
    }
    Ok(Some(match first {
        '(' | '[' | '{' => {
            cursor.at += 1;
            let inner = cursor.nested(|cursor| choice(cursor, dialect))?;
            let (close, inner) = match first {
                '(' => (")", inner),
                '[' => ("]", inner.repeat(0, Some(1))),
                _ => ("}", inner.repeat(0, None)),
            };
            cursor.expect(close)?;
            inner
        }
        '"' | '\'' => {
            let end = rest[1..].find([first, '\n', '\r']).filter(|&end| rest[1 + end..].starts_with(first));
            let end = end.ok_or_else(|| Diagnostic::new(cursor.here(), "this string is never closed"))?;
            cursor.at += end + 2;
            match end {
                0 => Expr::Sequence(Vec::new()),
                _ => Expr::Literal { text: unescape(&rest[1..=end]), any_case: false, span: start..cursor.at },
            }
        }
        '?' => return unsupported("a special sequence (`? ... ?`)"),
        '-' if !dialect.angles => return unsupported("an exception (`a - b`)"),
        '0'..='9' if !dialect.angles => {
            let count = cursor.number()?;
            skip(cursor);
            cursor.expect("*")?;
            let item = cursor.nested(|cursor| atom(cursor, dialect))?;
            item.ok_or_else(|| cursor.expected("an item"))?.repeat(count, Some(count))
        }
        _ => match name(cursor) {
            Some(name) if name == "ε" => Expr::Sequence(Vec::new()),
            Some(name) if first == '<' || !dialect.angles => {
                Expr::Name { name, arguments: Vec::new(), span: start..cursor.at }
            }
            Some(text) => Expr::Literal { text, any_case: false, span: start..cursor.at },
            None if dialect.angles && !"|)]};".contains(first) => {
                cursor.at += first.len_utf8();
                cursor.take_while(|c| !is_blank(c) && !is_word(c) && !"|<\"'()[]{}".contains(c));
                Expr::Literal { text: rest[..cursor.at - start].into(), any_case: false, span: start..cursor.at }
            }
            None => return Ok(None),
        },
    }))
}

/// A W3C class such as `[a-z#x5F]`, or a lone `#x5F`, as a regular expression.
fn class(cursor: &mut Cursor<'_>, dialect: BnfDialect) -> Option<String> {
    let rest = cursor.rest();
    let (mut inner, length) = if let Some(digits) = rest.strip_prefix("#x") {
        let length = 2 + digits.find(|c: char| !c.is_ascii_hexdigit()).unwrap_or(digits.len());
        (&rest[..length], length)
    } else {
        let inner = rest.strip_prefix('[').filter(|_| dialect.classes)?.split_once(']')?.0;
        let is_option = inner.starts_with(['"', '\'', '<', ' ']) && inner.len() > 2;
        if is_option || inner.is_empty() || (dialect.angles && !inner.contains('-')) {
            return None;
        }
        (inner, inner.len() + 2)
    };
    cursor.at += length;
    let mut pattern = String::from("[");
    while let Some(c) = inner.chars().next() {
        let digits = inner.strip_prefix("#x").map(|rest| rest.split(|c: char| !c.is_ascii_hexdigit()).next());
        let code = digits.flatten().and_then(|digits| Some((u32::from_str_radix(digits, 16).ok()?, digits.len() + 2)));
        let (value, length) = code.unwrap_or((c.into(), c.len_utf8()));
        let is_operator = if pattern == "[" { c == '^' } else { c == '-' && inner.len() > 1 };
        pattern += &if is_operator { c.to_string() } else { format!("\\x{{{value:x}}}") };
        inner = &inner[length..];
    }
    Some(pattern + "]")
}
