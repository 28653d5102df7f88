//! The reader of GBNF, the notation of llama.cpp. A rule runs until the next `name ::=`.

use super::classes::{class_expr, code_range};
use super::cursor::{Cursor, Parsed, is_blank};
use super::syntax::{Definition, Expr, Statement};
use crate::Diagnostic;
use crate::base::characters::is_break;
use regex_syntax::hir::ClassUnicode;

pub(super) fn parse(source: &str, faults: &mut Vec<Diagnostic>) -> Vec<Statement> {
    let mut cursor = Cursor::new(source, 0);
    let mut statements = Vec::new();
    while peek(&mut cursor).is_some() {
        if let Err(fault) = rule(&mut cursor, &mut statements) {
            faults.push(fault);
            cursor.skip_line();
            while peek(&mut cursor).is_some() && !starts_rule(&cursor) {
                cursor.skip_line();
            }
        }
    }
    statements
}

/// The next character after white space and comments.
fn peek(cursor: &mut Cursor<'_>) -> Option<char> {
    cursor.take_while(is_blank);
    while cursor.peek() == Some('#') {
        cursor.skip_line();
        cursor.take_while(is_blank);
    }
    cursor.peek()
}

fn eat(cursor: &mut Cursor<'_>, text: &str) -> bool {
    peek(cursor);
    cursor.eat(text)
}

fn name<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    cursor.take_while(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_')
}

fn starts_rule(cursor: &Cursor<'_>) -> bool {
    let mut ahead = Cursor::new(cursor.source, cursor.at);
    !name(&mut ahead).is_empty() && eat(&mut ahead, "::=")
}

fn rule(cursor: &mut Cursor<'_>, statements: &mut Vec<Statement>) -> Parsed<()> {
    if !starts_rule(cursor) {
        return Err(cursor.expected("a rule, such as `root ::= ...`"));
    }
    let start = cursor.at;
    let mut definition = Definition::new(name(cursor).into(), false, None, start..cursor.at);
    eat(cursor, "::=");
    let body = choice(cursor);
    definition.body = body.as_ref().ok().cloned();
    statements.push(Statement::Define(definition));
    body?;
    if cursor.peek().is_none() || starts_rule(cursor) { Ok(()) } else { Err(cursor.expected("the end of the rule")) }
}

fn choice(cursor: &mut Cursor<'_>) -> Parsed<Expr> {
    let mut alternatives = Vec::new();
    loop {
        let mut items = Vec::new();
        while let Some(item) = atom(cursor)? {
            items.push(repeated(cursor, item)?);
        }
        alternatives.push(Expr::group(items, Expr::Sequence));
        if !cursor.eat("|") {
            return Ok(Expr::group(alternatives, Expr::Choice));
        }
    }
}

/// `item` under all the operators that follow it.
fn repeated(cursor: &mut Cursor<'_>, item: Expr) -> Parsed<Expr> {
    let Some(sign @ ('?' | '*' | '+' | '{')) = peek(cursor) else { return Ok(item) };
    let start = cursor.at;
    cursor.at += 1;
    let (least, most) = match sign {
        '?' => (0, Some(1)),
        '*' => (0, None),
        '+' => (1, None),
        _ => {
            let least = if peek(cursor) == Some(',') { 0 } else { cursor.number()? };
            let mut most = Some(least);
            if eat(cursor, ",") {
                most = if peek(cursor) == Some('}') { None } else { Some(cursor.number()?) };
            }
            peek(cursor);
            cursor.expect("}")?;
            (least, most)
        }
    };
    if most.is_some_and(|most| most < least) {
        return Err(Diagnostic::new(start..cursor.at, "this range of repetitions is empty"));
    }
    cursor.nested(|cursor| repeated(cursor, item.repeat(least, most)))
}

fn atom(cursor: &mut Cursor<'_>) -> Parsed<Option<Expr>> {
    let Some(first) = peek(cursor).filter(|_| !starts_rule(cursor)) else { return Ok(None) };
    let start = cursor.at;
    let unclosed = |what: &str| Diagnostic::new(start..start + 1, format!("this {what} is never closed"));
    if "(\"[.".contains(first) {
        cursor.at += 1;
    }
    Ok(Some(match first {
        '(' => {
            let inner = cursor.nested(choice)?;
            cursor.expect(")")?;
            inner
        }
        '"' => {
            let mut text = String::new();
            while !cursor.eat("\"") {
                text.push(character(cursor)?.ok_or_else(|| unclosed("string"))?);
            }
            Expr::Literal { text, any_case: false, span: start..cursor.at }
        }
        '[' => {
            let is_negated = cursor.eat("^");
            let mut class = ClassUnicode::empty();
            while !cursor.eat("]") {
                let low = character(cursor)?.ok_or_else(|| unclosed("class"))?;
                let is_range = !cursor.rest().starts_with("-]") && cursor.eat("-");
                let high = if is_range { character(cursor)?.ok_or_else(|| unclosed("class"))? } else { low };
                if high < low {
                    return Err(Diagnostic::new(start..cursor.at, "a range runs from one character to a later one"));
                }
                class.union(&code_range(low.into(), high.into()));
            }
            if is_negated {
                class.negate();
            }
            class_expr(&class, start..cursor.at)
        }
        '.' => class_expr(&code_range(0, char::MAX.into()), start..cursor.at),
        '<' | '!' => return Err(Diagnostic::new(cursor.here(), "a token of a language model is not supported")),
        _ => match name(cursor) {
            "" => return Ok(None),
            name => Expr::Name { name: name.into(), arguments: Vec::new(), span: start..cursor.at },
        },
    }))
}

/// One character or escape; `None` at the end of the line.
fn character(cursor: &mut Cursor<'_>) -> Parsed<Option<char>> {
    let start = cursor.at;
    let is_escaped = cursor.eat("\\");
    let Some(c) = cursor.peek().filter(|&c| !is_break(c)) else { return Ok(None) };
    cursor.at += c.len_utf8();
    let digits = match c {
        _ if !is_escaped || !c.is_alphanumeric() => return Ok(Some(c)),
        'n' => return Ok(Some('\n')),
        'r' => return Ok(Some('\r')),
        't' => return Ok(Some('\t')),
        'x' => 2,
        'u' => 4,
        'U' => 8,
        _ => return Err(Diagnostic::new(start..cursor.at, format!("`\\{c}` is not an escape"))),
    };
    let code = cursor.rest().get(..digits).and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
    let code = code.ok_or_else(|| cursor.expected(&format!("the {digits} hexadecimal digits of a character")))?;
    cursor.at += digits;
    Ok(Some(code))
}
