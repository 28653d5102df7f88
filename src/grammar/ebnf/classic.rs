//! The reader of classic BNF, and of EBNF as ISO, W3C and Go's specification print it.
//!
//! Quoted strings and character classes are tokens, and white space between tokens is ignored unless the grammar
//! spells some itself. A rule with `::=` and bare names is W3C's, where `[a-z]` is a class; elsewhere `[ ]` is an option.

use super::classes::{class_expr, code_range};
use super::cursor::{Cursor, Parsed, is_blank, unescape};
use super::syntax::{ByteSpan, Definition, Expr, Statement};
use crate::Diagnostic;
use crate::base::characters::{is_break, is_word};

#[derive(Clone, Copy, Default)]
struct BnfDialect {
    /// Nonterminals stand in angle brackets, so a bare word is a terminal.
    angles: bool,
    /// Square brackets may hold a class of characters.
    classes: bool,
}

struct BnfReader<'a> {
    cursor: Cursor<'a>,
    /// That of the current rule.
    dialect: BnfDialect,
    /// Whether words with spaces between them are one name, as in ISO's notation.
    has_spaced_names: bool,
    rules: Vec<Definition>,
    warnings: &'a mut Vec<Diagnostic>,
    has_exception: bool,
    has_bare_terminal: bool,
    has_quoted_terminal: bool,
    /// The bare brackets of plain BNF, each with whether they would make no difference as an operator.
    bare_brackets: Vec<(ByteSpan, bool)>,
}

/// The statements of a file, and whether any has an exception.
pub(super) fn parse(
    source: &str,
    faults: &mut Vec<Diagnostic>,
    warnings: &mut Vec<Diagnostic>,
) -> (Vec<Statement>, bool) {
    let mut reader = BnfReader {
        cursor: Cursor::new(source, 0),
        dialect: BnfDialect::default(),
        has_spaced_names: false,
        rules: Vec::new(),
        warnings,
        has_exception: false,
        has_bare_terminal: false,
        has_quoted_terminal: false,
        bare_brackets: Vec::new(),
    };
    // A file that reads with single words as its names keeps that meaning.
    let mut found = reader.all_rules();
    if (!found.is_empty() || reader.lacks_a_definition()) && source.split(is_break).any(starts_with_spaced_name) {
        reader.has_spaced_names = true;
        found = reader.all_rules();
    }
    faults.extend(found);
    reader.warn_of_brackets();
    let BnfReader { mut rules, has_exception, .. } = reader;
    let mut spells_space = false;
    for body in rules.iter_mut().filter_map(|rule| rule.body.as_mut()) {
        body.for_each_leaf(&mut |leaf| match leaf {
            Expr::Literal { text, .. } => spells_space |= text == " " || (has_exception && text.contains(' ')),
            Expr::Regex { pattern, .. } => spells_space |= pattern.contains("\\x{20}") && !pattern.starts_with("[^"),
            _ => {}
        });
    }
    let pattern = if spells_space { r"[\r\n]+\z" } else { r"\s+" };
    let ignored = Statement::Ignore(Expr::Regex { pattern: pattern.into(), span: 0..0 }, 0..0);
    let ignored = (!spells_space || !has_exception).then_some(ignored);
    // A name may be defined several times, each adding alternatives.
    let mut seen = std::collections::BTreeSet::new();
    let define = |rule: Definition| match seen.insert(rule.name.clone()) {
        true => Statement::Define(rule),
        false => Statement::Extend(rule),
    };
    (rules.into_iter().map(define).chain(ignored).collect(), has_exception)
}

fn is_name_part(c: char) -> bool {
    is_word(c) || c == '-'
}

fn starts_with_spaced_name(line: &str) -> bool {
    let name = line.split_once('=').unwrap_or_default().0.trim();
    name.contains(' ') && name.chars().all(|c| is_name_part(c) || c == ' ')
}

/// The length of W3C's note on a constraint, such as `[ WFC: Unique Att Spec ]`, if `text` starts with one.
fn constraint_note(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('[')?.trim_start_matches(is_blank);
    let is_note = |kind: &&str| inner.get(..kind.len()).is_some_and(|start| start.eq_ignore_ascii_case(kind));
    let kind = ["WFC:", "VC:", "NSC:"].into_iter().find(is_note)?;
    inner[kind.len()..].starts_with(is_blank).then(|| text.find(']').map(|end| end + 1))?
}

/// The next character after white space, comments and notes.
fn peek(cursor: &mut Cursor<'_>) -> Option<char> {
    loop {
        cursor.take_while(is_blank);
        let rest = cursor.rest();
        let closed = |open, close| Some(rest.strip_prefix(open)?.find(close)? + 4);
        if let Some(length) = closed("(*", "*)").or_else(|| closed("/*", "*/")).or_else(|| constraint_note(rest)) {
            cursor.at += length;
        } else if rest.starts_with("//")
            || (rest.starts_with('#') && !rest.starts_with("#x"))
            || (rest.starts_with(';') && starts_line(cursor))
        {
            cursor.skip_line();
        } else {
            return cursor.peek();
        }
    }
}

fn starts_line(cursor: &Cursor<'_>) -> bool {
    cursor.source[..cursor.at]
        .trim_end_matches(|c| is_blank(c) && !is_break(c))
        .chars()
        .next_back()
        .is_none_or(is_break)
}

fn word<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let start = cursor.at;
    let word = cursor.take_while(is_name_part).trim_end_matches('-');
    cursor.at = start + word.len();
    word
}

fn name(cursor: &mut Cursor<'_>, may_have_spaces: bool) -> Option<String> {
    let start = cursor.at;
    let mut name = String::new();
    if cursor.eat("<") {
        let inner = cursor.take_while(|c| is_name_part(c) || c == ' ');
        name += if cursor.eat(">") { inner.trim() } else { "" };
    } else {
        name += word(cursor);
        while may_have_spaces && !name.is_empty() && cursor.rest().trim_start().starts_with(is_word) {
            cursor.take_while(is_blank);
            name = format!("{name} {}", word(cursor));
        }
    }
    if name.is_empty() {
        cursor.at = start;
    }
    (!name.is_empty()).then_some(name)
}

/// The name and sign that start a rule, after W3C's number for it, such as `[4a]`.
fn head(cursor: &mut Cursor<'_>, may_have_spaces: bool) -> Option<(Definition, BnfDialect)> {
    if cursor.peek() == Some('[') && starts_line(cursor) {
        cursor.at += 1;
        let is_number = cursor.take_while(is_word).contains(|c: char| c.is_ascii_digit()) && cursor.eat("]");
        if !is_number || cursor.take_while(is_blank).contains(is_break) {
            return None;
        }
    }
    let start = cursor.at;
    let angles = cursor.peek() == Some('<');
    let definition = Definition::new(name(cursor, may_have_spaces)?, false, None, start..cursor.at);
    cursor.take_while(is_blank);
    let sign = ["::=", ":=", "=", "→"].into_iter().find(|sign| cursor.eat(sign))?;
    Some((definition, BnfDialect { angles, classes: sign == "::=" }))
}

impl BnfReader<'_> {
    /// Reads the file from its start, and returns its faults.
    fn all_rules(&mut self) -> Vec<Diagnostic> {
        self.cursor.at = 0;
        self.rules.clear();
        self.warnings.clear();
        let mut faults = Vec::new();
        while peek(&mut self.cursor).is_some() {
            if let Err(fault) = self.rule() {
                faults.push(fault);
                self.cursor.skip_line();
                while peek(&mut self.cursor).is_some() && !self.starts_rule() {
                    self.cursor.skip_line();
                }
            }
        }
        faults
    }

    fn lacks_a_definition(&mut self) -> bool {
        let defined: rustc_hash::FxHashSet<String> = self.rules.iter().map(|rule| rule.name.clone()).collect();
        let mut lacks = false;
        for body in self.rules.iter_mut().filter_map(|rule| rule.body.as_mut()) {
            body.for_each_leaf(&mut |leaf| lacks |= matches!(leaf, Expr::Name { name, .. } if !defined.contains(name)));
        }
        lacks
    }

    /// Bare brackets are taken as operators. A grammar whose other terminals are bare too may mean them literally.
    fn warn_of_brackets(&mut self) {
        let leaves_bare = self.has_bare_terminal || !self.has_quoted_terminal;
        if let Some((span, _)) =
            self.bare_brackets.iter().filter(|(_, is_idle)| *is_idle || leaves_bare).min_by_key(|(span, _)| span.start)
        {
            let message = "bare brackets are read as a group, an option or a repetition; put them in quotes if they are terminals";
            self.warnings.push(Diagnostic::new(span.clone(), message));
        }
    }

    fn starts_rule(&self) -> bool {
        head(&mut Cursor::new(self.cursor.source, self.cursor.at), self.has_spaced_names).is_some()
    }

    fn rule(&mut self) -> Parsed<()> {
        let start = self.cursor.at;
        let Some((mut definition, dialect)) = head(&mut self.cursor, self.has_spaced_names) else {
            self.cursor.at = start;
            return Err(self.cursor.expected("a rule, such as `name ::= ...` or `name = ... ;`"));
        };
        self.dialect = dialect;
        let body_start = self.cursor.at;
        let body = self.choice();
        let is_empty = matches!(&body, Ok(Expr::Sequence(items)) if items.is_empty());
        if is_empty && self.cursor.source[body_start..self.cursor.at].trim_start().starts_with("/*") {
            let message = format!("`{}` is only described in a comment, so it matches the empty text", definition.name);
            self.warnings.push(Diagnostic::new(definition.span.clone(), message));
        }
        definition.body = body.as_ref().ok().cloned();
        self.rules.push(definition);
        body?;
        let ended = self.cursor.eat(";") || self.cursor.eat(".") || self.cursor.peek().is_none() || self.starts_rule();
        if ended {
            Ok(())
        } else {
            Err(self.cursor.expected("the end of the rule").with_help("put terminals in quotes"))
        }
    }

    fn nested<T>(&mut self, inner: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.cursor.deepen()?;
        let parsed = inner(self);
        self.cursor.depth -= 1;
        parsed
    }

    fn choice(&mut self) -> Parsed<Expr> {
        let mut alternatives = Vec::new();
        loop {
            let mut items = Vec::new();
            while let Some(item) = self.term()? {
                items.push(item);
                self.cursor.eat(",");
            }
            alternatives.push(Expr::group(items, Expr::Sequence));
            if !self.cursor.eat("|") {
                return Ok(Expr::group(alternatives, Expr::Choice));
            }
        }
    }

    /// An item less its exceptions. ISO's `{ a }-` excepts the empty string.
    fn term(&mut self) -> Parsed<Option<Expr>> {
        let Some(base) = self.repeated()? else { return Ok(None) };
        let span = self.cursor.here();
        let mut excluded = Vec::new();
        while !self.dialect.angles && self.cursor.eat("-") {
            match (self.repeated()?, &base) {
                (Some(item), _) => excluded.push(item),
                (None, Expr::Repeat { inner, min: 0, max: None }) if excluded.is_empty() => {
                    return Ok(Some(inner.clone().repeat(1, None)));
                }
                (None, _) => return Err(self.cursor.expected("an item")),
            }
        }
        if excluded.is_empty() {
            return Ok(Some(base));
        }
        self.has_exception = true;
        Ok(Some(Expr::Except { base: Box::new(base), excluded: Box::new(Expr::group(excluded, Expr::Choice)), span }))
    }

    fn repeated(&mut self) -> Parsed<Option<Expr>> {
        let Some(item) = self.atom()? else { return Ok(None) };
        // W3C's notation has no special sequences and no counts, so there a space may stand before an operator.
        if self.dialect.classes && !self.dialect.angles {
            peek(&mut self.cursor);
        }
        let bounds = [("?", 0, Some(1)), ("*", 0, None), ("+", 1, None)];
        let item = match bounds.into_iter().find(|(sign, ..)| self.cursor.eat(sign)) {
            Some((_, min, max)) => item.repeat(min, max),
            None => item,
        };
        peek(&mut self.cursor);
        Ok(Some(item))
    }

    fn atom(&mut self) -> Parsed<Option<Expr>> {
        let Some(first) = peek(&mut self.cursor).filter(|_| !self.starts_rule()) else { return Ok(None) };
        let start = self.cursor.at;
        let rest = self.cursor.rest();
        let angles = self.dialect.angles;
        if let Some(pattern) = class(&mut self.cursor, self.dialect) {
            return Ok(Some(Expr::Regex { pattern, span: start..self.cursor.at }));
        }
        Ok(Some(match first {
            '(' | '[' | '{' => self.group(first)?,
            '"' | '\'' => self.string_or_range()?,
            '`' if !angles => self.string_or_range()?,
            '?' => {
                let length = rest[1..].find(['?', '\n']).filter(|&length| rest[1 + length..].starts_with('?'));
                self.cursor.at += 2 + length
                    .ok_or_else(|| Diagnostic::new(start..start + 1, "this special sequence is never closed"))?;
                self.warnings
                    .push(Diagnostic::new(start..self.cursor.at, "a special sequence in `? ?` matches no text"));
                Expr::Choice(Vec::new())
            }
            '-' if !angles => return Ok(None),
            '0'..='9' if !angles => {
                let count = self.cursor.number()?;
                peek(&mut self.cursor);
                self.cursor.expect("*")?;
                self.nested(Self::atom)?.ok_or_else(|| self.cursor.expected("an item"))?.repeat(count, Some(count))
            }
            _ => match name(&mut self.cursor, self.has_spaced_names) {
                Some(name) if name == "ε" => Expr::Sequence(Vec::new()),
                Some(name) if first == '<' || !angles => {
                    Expr::Name { name, arguments: Vec::new(), span: start..self.cursor.at }
                }
                Some(_) => self.bare_terminal(start),
                None if angles && !"|)]};".contains(first) => {
                    self.cursor.at += first.len_utf8();
                    self.cursor.take_while(|c| !is_blank(c) && !is_word(c) && !"|<\"'()[]{}".contains(c));
                    self.bare_terminal(start)
                }
                None => return Ok(None),
            },
        }))
    }

    fn bare_terminal(&mut self, start: usize) -> Expr {
        self.has_bare_terminal = true;
        let span = start..self.cursor.at;
        Expr::Literal { text: self.cursor.source[span.clone()].into(), any_case: false, span }
    }

    fn group(&mut self, open: char) -> Parsed<Expr> {
        let span = self.cursor.here();
        self.cursor.at += 1;
        let inner = self.nested(Self::choice)?;
        let is_choice = matches!(inner, Expr::Choice(_));
        let (close, inner) = match open {
            '(' => (")", inner),
            '[' => ("]", inner.repeat(0, Some(1))),
            _ => ("}", inner.repeat(0, None)),
        };
        self.cursor.expect(close)?;
        if self.dialect.angles && !self.cursor.rest().starts_with(['?', '*', '+']) {
            self.bare_brackets.push((span, open == '(' && !is_choice));
        }
        Ok(inner)
    }

    /// A string, or Go's range `"a" … "z"`.
    fn string_or_range(&mut self) -> Parsed<Expr> {
        let start = self.cursor.at;
        let text = self.string()?;
        let span = start..self.cursor.at;
        peek(&mut self.cursor);
        let has_dots = ["…", "...", ".."].into_iter().any(|dots| self.cursor.eat(dots));
        if !has_dots || self.dialect.angles || !peek(&mut self.cursor).is_some_and(|c| "\"'`".contains(c)) {
            self.cursor.at = span.end;
            return Ok(if text.is_empty() {
                Expr::Sequence(Vec::new())
            } else {
                Expr::Literal { text, any_case: false, span }
            });
        }
        match (text.parse::<char>(), self.string()?.parse::<char>()) {
            (Ok(first), Ok(last)) if first <= last => {
                Ok(class_expr(&code_range(first.into(), last.into()), start..self.cursor.at))
            }
            _ => Err(Diagnostic::new(start..self.cursor.at, "a range runs from one character to a later one")),
        }
    }

    /// The text of the string at the cursor, whose quote is one byte.
    fn string(&mut self) -> Parsed<String> {
        self.has_quoted_terminal = true;
        let (quote, rest) = self.cursor.rest().split_at(1);
        let end = rest.find(|c| quote.starts_with(c) || is_break(c)).filter(|&end| rest[end..].starts_with(quote));
        let mut end = end.ok_or_else(|| Diagnostic::new(self.cursor.here(), "this string is never closed"))?;
        // The standards have no escapes, so `"\"` is a backslash; but `"\""` can only be meant as a quote.
        let after = rest[end + 1..].strip_prefix(quote);
        if &rest[..end] == "\\"
            && after.is_some_and(|after| after.chars().next().is_none_or(|c| is_blank(c) || ",;|)]}".contains(c)))
        {
            end += 1;
        }
        self.cursor.at += end + 2;
        Ok(if quote == "`" { rest[..end].into() } else { unescape(&rest[..end]) })
    }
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
