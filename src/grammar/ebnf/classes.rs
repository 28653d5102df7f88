//! Sets of characters.

use super::syntax::{ByteSpan, Expr};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

/// The characters with the codes from `first` to `last`. Surrogates and codes past Unicode's are none.
pub(in crate::grammar) fn code_range(first: u32, last: u32) -> ClassUnicode {
    let parts = [(first, last.min(0xd7ff)), (first.max(0xe000), last.min(char::MAX.into()))];
    let ranges = parts.into_iter().filter(|(first, last)| first <= last);
    ClassUnicode::new(
        ranges.filter_map(|(first, last)| Some(ClassUnicodeRange::new(char::from_u32(first)?, char::from_u32(last)?))),
    )
}

/// The characters of a regular expression that is one class.
pub(in crate::grammar) fn class_of(pattern: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(pattern).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Class(Class::Bytes(class)) => class.to_unicode_class(),
        HirKind::Literal(literal) => {
            let c: char = std::str::from_utf8(&literal.0).ok()?.parse().ok()?;
            Some(code_range(c.into(), c.into()))
        }
        _ => None,
    }
}

/// `class` as an item of a rule.
pub(super) fn class_expr(class: &ClassUnicode, span: ByteSpan) -> Expr {
    let ranges: String = class
        .iter()
        .map(|range| format!("\\x{{{:x}}}-\\x{{{:x}}}", range.start() as u32, range.end() as u32))
        .collect();
    if ranges.is_empty() { Expr::Choice(Vec::new()) } else { Expr::Regex { pattern: format!("[{ranges}]"), span } }
}
