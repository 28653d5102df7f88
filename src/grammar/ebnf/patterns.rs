//! Turns a terminal's definition, which may use other terminals, into one literal or regular expression.

use super::syntax::{ByteSpan, Expr, Sheet};
use crate::Diagnostic;
use crate::limits::{LARK_PATTERN_BYTES, LARK_TERMINAL_DEPTH};

/// How the lexer recognises one terminal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lexeme {
    /// The name that the grammar gave it, else its literal text, else its pattern.
    pub name: String,
    /// Its only text, up to letter case when `any_case`.
    pub literal: Option<String>,
    pub any_case: bool,
    /// Its regular expression in Python's syntax. `None` for a terminal that is only declared.
    pub pattern: Option<String>,
    /// One of its texts, where it has neither a literal nor a pattern.
    pub example: Option<String>,
    pub priority: i32,
    pub span: ByteSpan,
}

pub(super) fn lexeme(sheet: &Sheet, name: String, body: &Expr, span: &ByteSpan) -> Result<Lexeme, Diagnostic> {
    let mut pattern = String::new();
    write(sheet, body, span, 0, &mut pattern)?;
    let mut lexeme = Lexeme { name, pattern: Some(pattern), span: span.clone(), ..Lexeme::default() };
    if let Expr::Literal { text, any_case, .. } = body
        && (text.is_ascii() || !any_case)
    {
        (lexeme.literal, lexeme.any_case) = (Some(text.clone()), *any_case);
    }
    Ok(lexeme)
}

pub(super) fn undefined(sheet: &Sheet, name: &str, span: &ByteSpan) -> Diagnostic {
    undefined_among(sheet.definitions.keys().map(String::as_str), name, span)
}

pub(in crate::grammar) fn undefined_among<'a>(
    known: impl Iterator<Item = &'a str>,
    name: &str,
    span: &ByteSpan,
) -> Diagnostic {
    let fault = Diagnostic::new(span.clone(), format!("`{name}` is not defined"));
    let near = known
        .filter(|known| known.len().abs_diff(name.len()) <= 2)
        .map(|known| (strsim::osa_distance(known, name), known))
        .min();
    match near {
        Some((distance, known)) if distance <= 2 && distance < name.len() => {
            fault.with_help(format!("did you mean `{known}`?"))
        }
        _ => fault,
    }
}

fn write(sheet: &Sheet, expr: &Expr, at: &ByteSpan, depth: usize, out: &mut String) -> Result<(), Diagnostic> {
    if out.len() > LARK_PATTERN_BYTES {
        return Err(Diagnostic::new(at.clone(), format!("this terminal expands past {LARK_PATTERN_BYTES} bytes")));
    }
    let inner = |expr: &Expr, depth: usize| {
        let mut text = String::new();
        stacker::maybe_grow(64 << 10, 1 << 20, || write(sheet, expr, at, depth, &mut text)).map(|()| text)
    };
    match expr {
        Expr::Literal { text, any_case: false, .. } => *out += &regex_syntax::escape(text),
        Expr::Literal { text, .. } => *out += &format!("(?i:{})", regex_syntax::escape(text)),
        Expr::Regex { pattern, .. } => *out += pattern,
        Expr::Sequence(items) => {
            *out += "(?:";
            items.iter().try_for_each(|item| write(sheet, item, at, depth, out))?;
            *out += ")";
        }
        Expr::Choice(items) => {
            // As in Lark, the alternative that can match more text is tried first.
            let mut alternatives = items.iter().map(|item| inner(item, depth)).collect::<Result<Vec<_>, _>>()?;
            alternatives.sort_by_cached_key(|pattern| std::cmp::Reverse(widths(pattern)));
            *out += &format!("(?:{})", alternatives.join("|"));
        }
        Expr::Repeat { inner: item, min, max } => {
            let max = max.map_or(String::new(), |max| max.to_string());
            *out += &format!("(?:{}){{{min},{max}}}", inner(item, depth)?);
        }
        Expr::Except { .. } => return Err(Diagnostic::new(at.clone(), "a terminal cannot have an exception")),
        Expr::Alias { .. } => return Err(Diagnostic::new(at.clone(), "a terminal cannot have an alias")),
        Expr::Name { name, arguments, span } => {
            let definition = sheet.definitions.get(name).ok_or_else(|| undefined(sheet, name, span))?;
            let refuse = |why: &str| Err(Diagnostic::new(span.clone(), format!("a terminal cannot use {why}")));
            match &definition.body {
                _ if !definition.is_terminal => return refuse(&format!("the rule `{name}`")),
                _ if !arguments.is_empty() => return refuse("a template"),
                _ if depth >= LARK_TERMINAL_DEPTH => return refuse("itself; write a rule for anything recursive"),
                None => return refuse(&format!("`{name}`, which has no pattern")),
                Some(body) => *out += &inner(body, depth + 1)?,
            }
        }
    }
    if out.len() > LARK_PATTERN_BYTES { write(sheet, expr, at, depth, out) } else { Ok(()) }
}

/// The most and the least bytes that `pattern` matches, and its own length.
fn widths(pattern: &str) -> (usize, usize, usize) {
    let bounds =
        regex_syntax::parse(pattern).map(|hir| (hir.properties().maximum_len(), hir.properties().minimum_len()));
    let (max, min) = bounds.unwrap_or_default();
    (max.unwrap_or(usize::MAX), min.unwrap_or(0), pattern.len())
}
