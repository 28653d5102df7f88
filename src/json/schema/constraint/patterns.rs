//! A schema's regular expressions as trees over characters.

use super::pool::Pool;
use fancy_regex::{Assertion, Expr, LookAround};
use regex_syntax::hir::{Class, HirKind};

/// The count of a repetition or a length that has no upper bound.
pub(super) const UNBOUNDED: u32 = u32::MAX;
/// What may match nothing is repeated at most this often, unless it is without end.
const MOST_EMPTY_REPEATS: usize = 64;

/// One node of a pattern. Its parts are numbers in the same pool.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum PatternNode {
    /// One character of these ranges, which are in order.
    Characters(Vec<(u32, u32)>),
    Row(Vec<u32>),
    Choice(Vec<u32>),
    Repeat {
        part: u32,
        min: u32,
        max: u32,
    },
    Ahead {
        part: u32,
        is_wanted: bool,
    },
    Start,
    End,
}

/// The tree of an ECMA 262 pattern. `None` if it looks behind, refers back or asks for the edge of a word.
pub(super) fn parse_pattern(pattern: &str, nodes: &mut Pool<PatternNode>) -> Option<u32> {
    let tree = Expr::parse_tree(&jsonschema_regex::to_rust_regex(pattern).ok()?).ok()?;
    lower(&tree.expr, nodes)
}

fn lower(expr: &Expr, nodes: &mut Pool<PatternNode>) -> Option<u32> {
    let mut each = |parts: &[Expr]| parts.iter().map(|part| lower(part, nodes)).collect::<Option<Vec<_>>>();
    let node = match expr {
        Expr::Empty => PatternNode::Row(Vec::new()),
        Expr::Assertion(Assertion::StartText) => PatternNode::Start,
        Expr::Assertion(Assertion::EndText) => PatternNode::End,
        Expr::Concat(parts) => PatternNode::Row(each(parts)?),
        Expr::Alt(parts) => PatternNode::Choice(each(parts)?),
        Expr::Group(part) => return lower(part, nodes),
        Expr::Literal { val, casei: false } => {
            let one = |c: char| nodes.add(PatternNode::Characters(vec![(c.into(), c.into())]), 0);
            PatternNode::Row(val.chars().map(one).collect())
        }
        Expr::Literal { val, casei: true } => PatternNode::Characters(class(&regex_syntax::escape(val), true)?),
        Expr::Delegate { inner, casei } => PatternNode::Characters(class(inner, *casei)?),
        Expr::LookAround(part, side @ (LookAround::LookAhead | LookAround::LookAheadNeg)) => {
            PatternNode::Ahead { part: lower(part, nodes)?, is_wanted: *side == LookAround::LookAhead }
        }
        Expr::Repeat { child, lo, hi, .. } => {
            let count = if *hi == usize::MAX { *lo } else { *hi };
            if may_be_empty(child) && (count > MOST_EMPTY_REPEATS || (*hi > 1 && looks_ahead(child))) {
                return None;
            }
            let max = u32::try_from(*hi).unwrap_or(UNBOUNDED);
            PatternNode::Repeat { part: lower(child, nodes)?, min: u32::try_from(*lo).ok()?, max }
        }
        _ => return None,
    };
    Some(nodes.add(node, 0))
}

/// The characters of an expression that matches exactly one.
fn class(source: &str, ignores_case: bool) -> Option<Vec<(u32, u32)>> {
    let hir = regex_syntax::ParserBuilder::new().case_insensitive(ignores_case).build().parse(source).ok()?;
    match hir.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            Some(class.iter().map(|range| (range.start().into(), range.end().into())).collect())
        }
        HirKind::Class(class) if class.is_empty() => Some(Vec::new()),
        HirKind::Literal(literal) => {
            let only: char = std::str::from_utf8(&literal.0).ok()?.parse().ok()?;
            Some(vec![(only.into(), only.into())])
        }
        _ => None,
    }
}

fn may_be_empty(expr: &Expr) -> bool {
    match expr {
        Expr::Literal { .. } | Expr::Delegate { .. } => false,
        Expr::Concat(parts) => parts.iter().all(may_be_empty),
        Expr::Alt(parts) => parts.iter().any(may_be_empty),
        Expr::Group(part) => may_be_empty(part),
        Expr::Repeat { child, lo, .. } => *lo == 0 || may_be_empty(child),
        _ => true,
    }
}

fn looks_ahead(expr: &Expr) -> bool {
    match expr {
        Expr::LookAround(..) => true,
        Expr::Concat(parts) | Expr::Alt(parts) => parts.iter().any(looks_ahead),
        Expr::Group(part) => looks_ahead(part),
        Expr::Repeat { child, .. } => looks_ahead(child),
        _ => false,
    }
}
