//! The reader of Lark's notation. A fault ends its statement, and reading goes on at the next one.

use super::cursor::{Cursor, Parsed, is_blank, unescape};
use super::syntax::{Definition, Expr, Shown, Statement};
use crate::Diagnostic;
use crate::base::characters::{is_break, is_word};

pub(super) fn parse(source: &str, from: usize, faults: &mut Vec<Diagnostic>) -> Vec<Statement> {
    let (mut cursor, mut statements) = (Cursor::new(source, from), Vec::new());
    loop {
        skip_lines(&mut cursor);
        if cursor.peek().is_none() {
            return statements;
        }
        if let Err(fault) = statement(&mut cursor, &mut statements) {
            faults.push(fault);
            cursor.skip_line();
            while bar(&mut cursor) {
                cursor.skip_line();
            }
        }
    }
}

/// Skips spaces, comments and escaped line ends.
fn skip(cursor: &mut Cursor<'_>) {
    loop {
        cursor.take_while(|c| is_blank(c) && !is_break(c));
        let escaped = cursor.rest().strip_prefix('\\').map(|rest| rest.trim_start_matches(' '));
        if cursor.rest().starts_with("//") || cursor.rest().starts_with('#') {
            cursor.skip_line();
        } else if escaped.is_some_and(|rest| rest.starts_with(is_break)) {
            cursor.skip_line();
            cursor.take_while(is_break);
        } else {
            return;
        }
    }
}

fn skip_lines(cursor: &mut Cursor<'_>) {
    skip(cursor);
    while !cursor.take_while(is_break).is_empty() {
        skip(cursor);
    }
}

fn eat(cursor: &mut Cursor<'_>, text: &str) -> bool {
    skip(cursor);
    cursor.eat(text)
}

/// Takes a `|`, which may stand on a later line.
fn bar(cursor: &mut Cursor<'_>) -> bool {
    let start = cursor.at;
    skip_lines(cursor);
    let found = cursor.eat("|");
    cursor.at = if found { cursor.at } else { start };
    found
}

fn name(cursor: &mut Cursor<'_>) -> Parsed<String> {
    skip(cursor);
    match cursor.take_while(is_word) {
        "" => Err(cursor.expected("a name")),
        name => Ok(name.to_owned()),
    }
}

/// Items between commas, up to `close`.
fn list<T>(cursor: &mut Cursor<'_>, close: &str, item: fn(&mut Cursor<'_>) -> Parsed<T>) -> Parsed<Vec<T>> {
    let mut items = vec![item(cursor)?];
    while eat(cursor, ",") {
        items.push(item(cursor)?);
    }
    cursor.expect(close)?;
    Ok(items)
}

fn statement(cursor: &mut Cursor<'_>, statements: &mut Vec<Statement>) -> Parsed<()> {
    let start = cursor.at;
    let directive = if cursor.eat("%") { Some(cursor.take_while(is_word)) } else { None };
    match directive {
        None => definition(cursor, statements, Statement::Define)?,
        Some("override") => definition(cursor, statements, Statement::Override)?,
        Some("extend") => definition(cursor, statements, Statement::Extend)?,
        Some("ignore") => statements.push(Statement::Ignore(choice(cursor)?, start..cursor.at)),
        Some("import") => statements.push(import(cursor, start)?),
        Some("declare") => loop {
            let declared = name(cursor)?;
            let span = cursor.at - declared.len()..cursor.at;
            statements.push(Statement::Define(Definition::new(declared, true, None, span)));
            skip(cursor);
            if !cursor.peek().is_some_and(is_word) {
                break;
            }
        },
        Some(other) => {
            return Err(Diagnostic::new(start..cursor.at, format!("the directive `%{other}` is not supported"))
                .with_help("the directives are %ignore, %import, %declare, %override and %extend"));
        }
    }
    skip(cursor);
    if cursor.peek().is_none_or(is_break) { Ok(()) } else { Err(cursor.expected("the end of the line")) }
}

fn import(cursor: &mut Cursor<'_>, start: usize) -> Parsed<Statement> {
    eat(cursor, ".");
    let mut path = vec![name(cursor)?];
    while eat(cursor, ".") {
        path.push(name(cursor)?);
    }
    let names = if eat(cursor, "(") {
        list(cursor, ")", name)?.into_iter().map(|name| (name.clone(), name)).collect()
    } else {
        let imported = path.pop().filter(|_| !path.is_empty()).ok_or_else(|| cursor.expected("`.` and a name"))?;
        let local = if eat(cursor, "->") { name(cursor)? } else { imported.clone() };
        vec![(imported, local)]
    };
    Ok(Statement::Import { module: path.join("/"), names, span: start..cursor.at })
}

/// Reads a definition. One with a faulty body is still recorded, so that its uses are not reported as well.
fn definition(cursor: &mut Cursor<'_>, into: &mut Vec<Statement>, wrap: fn(Definition) -> Statement) -> Parsed<()> {
    skip(cursor);
    let marks = cursor.take_while(|c| c == '!' || c == '?');
    let defined = name(cursor)?;
    let span = cursor.at - defined.len()..cursor.at;
    let is_terminal = defined.trim_start_matches('_').starts_with(char::is_uppercase);
    let mut definition = Definition::new(defined, is_terminal, None, span);
    if definition.name.starts_with('_') {
        definition.shown = Shown::Never;
    } else if marks.contains('?') {
        definition.shown = Shown::WithSeveralChildren;
    }
    if eat(cursor, "{") {
        definition.parameters = list(cursor, "}", name)?;
    }
    if eat(cursor, ".") {
        let sign = if cursor.eat("-") { -1 } else { 1 };
        cursor.eat("+");
        definition.priority = sign * i32::try_from(cursor.number()?).unwrap_or(i32::MAX);
    }
    skip(cursor);
    let body = cursor.expect(":").and_then(|()| choice(cursor));
    definition.body = body.as_ref().ok().cloned();
    into.push(wrap(definition));
    body.map(drop)
}

fn choice(cursor: &mut Cursor<'_>) -> Parsed<Expr> {
    let mut alternatives = Vec::new();
    loop {
        let mut items = Vec::new();
        while let Some(item) = repeated(cursor)? {
            items.push(item);
        }
        let inner = Expr::group(items, Expr::Sequence);
        alternatives.push(match eat(cursor, "->") {
            true => Expr::Alias { inner: Box::new(inner), name: name(cursor)? },
            false => inner,
        });
        if !bar(cursor) {
            return Ok(Expr::group(alternatives, Expr::Choice));
        }
    }
}

fn repeated(cursor: &mut Cursor<'_>) -> Parsed<Option<Expr>> {
    let Some(item) = atom(cursor)? else { return Ok(None) };
    Ok(Some(if eat(cursor, "?") {
        item.repeat(0, Some(1))
    } else if cursor.eat("*") {
        item.repeat(0, None)
    } else if cursor.eat("+") {
        item.repeat(1, None)
    } else if cursor.eat("~") {
        skip(cursor);
        let (start, min) = (cursor.at, cursor.number()?);
        let max = if eat(cursor, "..") { (skip(cursor), cursor.number()?).1 } else { min };
        if max < min {
            return Err(Diagnostic::new(start..cursor.at, "this range of repetitions is empty"));
        }
        item.repeat(min, Some(max))
    } else {
        item
    }))
}

fn atom(cursor: &mut Cursor<'_>) -> Parsed<Option<Expr>> {
    skip(cursor);
    let start = cursor.at;
    Ok(Some(match cursor.peek() {
        Some(open @ ('(' | '[')) => {
            cursor.at += 1;
            let inner = cursor.nested(choice)?;
            skip(cursor);
            cursor.expect(if open == '(' { ")" } else { "]" })?;
            if open == '(' { inner } else { inner.repeat(0, Some(1)) }
        }
        Some('"') => literal(cursor)?,
        Some('/') => {
            let written = delimited(cursor, '/', "regular expression")?;
            let flags = cursor.take_while(|c| "imslux".contains(c)).replace(['l', 'u'], "");
            let end = if flags.contains('x') { "\n" } else { "" };
            Expr::Regex { pattern: format!("(?{flags}:{written}{end})"), span: start..cursor.at }
        }
        Some(c) if is_word(c) => {
            let (name, span) = (name(cursor)?, start..cursor.at);
            let argument = |cursor: &mut Cursor<'_>| atom(cursor)?.ok_or_else(|| cursor.expected("an argument"));
            let arguments = if eat(cursor, "{") { cursor.nested(|c| list(c, "}", argument))? } else { Vec::new() };
            Expr::Name { name, arguments, span }
        }
        Some('\'') => return Err(cursor.expected("an item").with_help("literals take double quotes")),
        _ => return Ok(None),
    }))
}

/// A string, or a range of characters such as `"a".."z"`.
fn literal(cursor: &mut Cursor<'_>) -> Parsed<Expr> {
    let start = cursor.at;
    let text = unescape(delimited(cursor, '"', "string")?);
    let any_case = cursor.eat("i");
    let span = start..cursor.at;
    if !eat(cursor, "..") {
        return Ok(Expr::Literal { text, any_case, span });
    }
    skip(cursor);
    if cursor.peek() != Some('"') {
        return Err(cursor.expected("a string"));
    }
    let last = unescape(delimited(cursor, '"', "string")?);
    match (text.parse::<char>(), last.parse::<char>()) {
        (Ok(first), Ok(last)) if first <= last => {
            let pattern = format!("[\\x{{{:x}}}-\\x{{{:x}}}]", u32::from(first), u32::from(last));
            Ok(Expr::Regex { pattern, span: start..cursor.at })
        }
        _ => Err(Diagnostic::new(start..cursor.at, "a range runs from one character to a later one")),
    }
}

/// The text between two `mark`s, escapes left as written. Only a verbose regular expression may span lines.
fn delimited<'a>(cursor: &mut Cursor<'a>, mark: char, what: &str) -> Parsed<&'a str> {
    let rest = &cursor.rest()[1..];
    let mut escaped = false;
    let end = rest.find(|c| {
        let ends = c == mark && !escaped;
        escaped = c == '\\' && !escaped;
        ends
    });
    let verbose = |end: usize| mark == '/' && rest[end + 1..].chars().take_while(|&c| is_word(c)).any(|c| c == 'x');
    match end.filter(|&end| !rest[..end].contains(is_break) || verbose(end)) {
        Some(end) => {
            cursor.at += end + 2;
            Ok(&rest[..end])
        }
        None => Err(Diagnostic::new(cursor.here(), format!("this {what} is never closed"))),
    }
}
