//! The reader of ABNF (RFC 5234 and 7405), with the lists of HTTP's specifications (RFC 9110).
//!
//! A rule runs until the next `name =`, so it may be indented as an RFC prints it, page breaks included.

use super::classes::{class_expr, code_range};
use super::cursor::{Cursor, Parsed, is_blank};
use super::syntax::{Definition, Expr, Statement};
use crate::Diagnostic;
use crate::base::characters::is_break;
use rustc_hash::FxHashMap;

const CORE_RULES: &str = include_str!("../../../grammars/imports/core.abnf");

struct AbnfReader<'a> {
    cursor: Cursor<'a>,
    /// Each with whether it adds alternatives.
    rules: Vec<(Definition, bool)>,
    warnings: &'a mut Vec<Diagnostic>,
}

pub(super) fn parse(source: &str, faults: &mut Vec<Diagnostic>, warnings: &mut Vec<Diagnostic>) -> Vec<Statement> {
    let mut rules = read(source, faults, warnings);
    // Names are the same in any case, and are shown as their definition spells them.
    let mut spellings: FxHashMap<String, String> = FxHashMap::default();
    for (rule, adds) in &mut rules {
        *adds &= spellings.contains_key(&rule.name.to_ascii_lowercase());
        rule.name = spellings.entry(rule.name.to_ascii_lowercase()).or_insert(rule.name.clone()).clone();
    }
    let mut core = read(CORE_RULES, faults, warnings);
    let mut index = 0;
    while index < rules.len() {
        let mut needed = Vec::new();
        if let Some(body) = &mut rules[index].0.body {
            body.for_each_leaf(&mut |leaf| {
                let Expr::Name { name, .. } = leaf else { return };
                let key = name.to_ascii_lowercase();
                if !spellings.contains_key(&key)
                    && let Some(place) = core.iter().position(|(rule, _)| rule.name.eq_ignore_ascii_case(name))
                {
                    let (rule, _) = core.swap_remove(place);
                    spellings.insert(key.clone(), rule.name.clone());
                    needed.push((Definition { span: 0..0, ..rule }, false));
                }
                if let Some(spelling) = spellings.get(&key) {
                    name.clone_from(spelling);
                }
            });
        }
        rules.extend(needed);
        index += 1;
    }
    rules.into_iter().map(|(rule, adds)| if adds { Statement::Extend(rule) } else { Statement::Define(rule) }).collect()
}

fn read<'a>(
    source: &'a str,
    faults: &mut Vec<Diagnostic>,
    warnings: &'a mut Vec<Diagnostic>,
) -> Vec<(Definition, bool)> {
    let mut reader = AbnfReader { cursor: Cursor::new(source, 0), rules: Vec::new(), warnings };
    while peek(&mut reader.cursor).is_some() {
        if let Err(fault) = reader.rule() {
            faults.push(fault);
            reader.cursor.skip_line();
            while peek(&mut reader.cursor).is_some() && !starts_rule(&reader.cursor) {
                reader.cursor.skip_line();
            }
        }
    }
    reader.rules
}

/// Whether `line` is the header or the footer of a page of an RFC.
fn is_page_margin(line: &str) -> bool {
    let is_header = line.strip_prefix("RFC ").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let page = line.trim_end().strip_suffix(']').and_then(|rest| rest.rsplit_once("[Page "));
    is_header || page.is_some_and(|(_, number)| number.parse::<u32>().is_ok())
}

/// The next character after white space, comments and the margins of pages.
fn peek(cursor: &mut Cursor<'_>) -> Option<char> {
    loop {
        let starts_line = cursor.take_while(is_blank).ends_with(['\n', '\r', '\x0c']);
        let line = || cursor.rest().split(is_break).next().unwrap_or_default();
        if cursor.peek() != Some(';') && !(starts_line && is_page_margin(line())) {
            return cursor.peek();
        }
        cursor.skip_line();
    }
}

fn name<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let starts = cursor.peek().is_some_and(|c| c.is_ascii_alphabetic());
    starts.then(|| cursor.take_while(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_'))
}

fn starts_rule(cursor: &Cursor<'_>) -> bool {
    let mut ahead = Cursor::new(cursor.source, cursor.at);
    name(&mut ahead).is_some() && peek(&mut ahead) == Some('=')
}

impl AbnfReader<'_> {
    fn rule(&mut self) -> Parsed<()> {
        let start = self.cursor.at;
        let name = name(&mut self.cursor).ok_or_else(|| self.cursor.expected("a rule, such as `name = ...`"))?;
        let mut definition = Definition::new(name.into(), false, None, start..self.cursor.at);
        peek(&mut self.cursor);
        self.cursor.expect("=")?;
        let adds = self.cursor.eat("/");
        let body = self.choice();
        definition.body = body.as_ref().ok().cloned();
        self.rules.push((definition, adds));
        body?;
        match self.cursor.peek() {
            Some('|') => {
                Err(self.cursor.expected("the end of the rule").with_help("ABNF has `/` between alternatives"))
            }
            Some('\'') => Err(self.cursor.expected("the end of the rule").with_help("strings take double quotes")),
            Some(_) if !starts_rule(&self.cursor) => Err(self.cursor.expected("the end of the rule")),
            _ => Ok(()),
        }
    }

    fn choice(&mut self) -> Parsed<Expr> {
        let mut alternatives = Vec::new();
        loop {
            let mut items = Vec::new();
            while let Some(item) = self.repetition()? {
                items.push(item);
            }
            if items.is_empty() {
                return Err(self.cursor.expected("an item"));
            }
            alternatives.push(Expr::group(items, Expr::Sequence));
            if !self.cursor.eat("/") {
                return Ok(Expr::group(alternatives, Expr::Choice));
            }
        }
    }

    fn count(&mut self) -> Parsed<Option<u32>> {
        self.cursor.peek().filter(char::is_ascii_digit).map(|_| self.cursor.number()).transpose()
    }

    fn repetition(&mut self) -> Parsed<Option<Expr>> {
        peek(&mut self.cursor);
        let start = self.cursor.at;
        let least = self.count()?;
        let is_list = self.cursor.eat("#");
        let most = if is_list || self.cursor.eat("*") { self.count()? } else { least };
        if self.cursor.at == start {
            return self.element();
        }
        let least = least.unwrap_or(0);
        if most.is_some_and(|most| most < least) {
            return Err(Diagnostic::new(start..self.cursor.at, "this range of repetitions is empty"));
        }
        let warnings = self.warnings.len();
        let item = self.element()?.ok_or_else(|| self.cursor.expected("an item"))?;
        if most == Some(0) {
            self.warnings.truncate(warnings);
            return Ok(Some(Expr::Sequence(Vec::new())));
        }
        if !is_list {
            return Ok(Some(item.repeat(least, most)));
        }
        // The item is written out twice, so lists within lists would double at each level.
        if self.cursor.source[start..self.cursor.at].matches('#').count() > 4 {
            return Err(Diagnostic::new(start..self.cursor.at, "too many lists within a list; give them names"));
        }
        let span = start..self.cursor.at;
        let space = Expr::Regex { pattern: r"[ \t]".into(), span: span.clone() }.repeat(0, None);
        let comma = Expr::Literal { text: ",".into(), any_case: false, span };
        let next = Expr::Sequence(vec![space.clone(), comma, space, item.clone()]);
        let list = Expr::Sequence(vec![item, next.repeat(least.saturating_sub(1), most.map(|most| most - 1))]);
        Ok(Some(list.repeat(least.min(1), Some(1))))
    }

    fn element(&mut self) -> Parsed<Option<Expr>> {
        let Some(first) = peek(&mut self.cursor).filter(|_| !starts_rule(&self.cursor)) else { return Ok(None) };
        let start = self.cursor.at;
        Ok(Some(match first {
            '(' | '[' => {
                self.cursor.at += 1;
                self.cursor.deepen()?;
                let inner = self.choice();
                self.cursor.depth -= 1;
                let inner = inner?;
                self.cursor.expect(if first == '(' { ")" } else { "]" })?;
                if first == '(' { inner } else { inner.repeat(0, Some(1)) }
            }
            '"' => self.string(true)?,
            '%' => {
                self.cursor.at += 1;
                let kind = self.cursor.peek().map(|c| c.to_ascii_lowercase()).filter(|&c| "sixdb".contains(c));
                let kind = kind.ok_or_else(|| self.cursor.expected("`x`, `d`, `b`, `s` or `i`"))?;
                self.cursor.at += 1;
                match kind {
                    'x' => self.values(16)?,
                    'd' => self.values(10)?,
                    'b' => self.values(2)?,
                    _ => self.string(kind == 'i')?,
                }
            }
            '<' => {
                let length = self.cursor.rest().find('>');
                self.cursor.at +=
                    1 + length.ok_or_else(|| Diagnostic::new(start..start + 1, "this `<` is never closed"))?;
                self.warnings.push(Diagnostic::new(start..self.cursor.at, "prose in `< >` matches no text"));
                Expr::Choice(Vec::new())
            }
            _ => match name(&mut self.cursor) {
                Some(name) => Expr::Name { name: name.into(), arguments: Vec::new(), span: start..self.cursor.at },
                None => return Ok(None),
            },
        }))
    }

    fn string(&mut self, any_case: bool) -> Parsed<Expr> {
        let start = self.cursor.at;
        self.cursor.expect("\"")?;
        let text = self.cursor.take_while(|c| c != '"' && !is_break(c)).into();
        if !self.cursor.eat("\"") {
            return Err(Diagnostic::new(start..start + 1, "this string is never closed"));
        }
        Ok(Expr::Literal { text, any_case, span: start..self.cursor.at })
    }

    fn value(&mut self, radix: u32) -> Parsed<u32> {
        let digits = self.cursor.take_while(|c| c.is_digit(radix));
        u32::from_str_radix(digits, radix).map_err(|_| self.cursor.expected("the code of a character"))
    }

    /// The `30-39` or `0D.0A` after `%x`.
    fn values(&mut self, radix: u32) -> Parsed<Expr> {
        let mut items = Vec::new();
        loop {
            let start = self.cursor.at;
            let first = self.value(radix)?;
            let last = if self.cursor.eat("-") { self.value(radix)? } else { first };
            if last < first {
                return Err(Diagnostic::new(start..self.cursor.at, "a range runs from one character to a later one"));
            }
            items.push(class_expr(&code_range(first, last), start..self.cursor.at));
            if !self.cursor.eat(".") {
                return Ok(Expr::group(items, Expr::Sequence));
            }
        }
    }
}
