//! Misspelt keywords that the grammar takes for names, as `retrun x;` declares an `x`.

use super::directives::Doubted;
use crate::Edit;
use crate::syntax::Syntax;
use crate::syntax::lex::{Kind, Token};
use rustc_hash::{FxHashMap, FxHashSet};

/// A shorter keyword is near too many names to be meant by any.
const SHORTEST_KEYWORD: usize = 3;
/// From this length on, a name that is one slip from a keyword is hardly a word of its own.
const LONG_KEYWORD: usize = 5;
/// The most names that are doubted in one text.
const MOST_DOUBTS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    /// Two neighbouring letters have changed places.
    Swapped,
    /// It starts as a long keyword does, and is one slip from it.
    NearLong,
    NearShort,
}

/// The keyword that `name` is most like, if it is like one.
fn nearest<'s>(syntax: &'s Syntax, name: &str) -> Option<(Likeness, &'s str)> {
    if !name.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return None;
    }
    let lower = name.to_ascii_lowercase();
    let sum = |word: &str| word.bytes().map(usize::from).sum::<usize>();
    let keywords = (0..syntax.terminals.len() as Kind).filter(|&kind| syntax.is_keyword(kind));
    let likeness = |keyword: &'s str| {
        if keyword.len() < SHORTEST_KEYWORD || keyword.len().abs_diff(name.len()) > 1 {
            return None;
        }
        let likeness = match lower.as_bytes().first() == keyword.as_bytes().first() {
            _ if sum(name) == sum(keyword) => Likeness::Swapped,
            true if keyword.len() >= LONG_KEYWORD => Likeness::NearLong,
            true => Likeness::NearShort,
            false => return None,
        };
        (strsim::osa_distance(&lower, keyword) <= 1).then_some((likeness, keyword))
    };
    keywords.filter_map(|kind| likeness(syntax.spelling(kind))).min()
}

pub(super) fn is_misspelt(syntax: &Syntax, name: &str) -> bool {
    nearest(syntax, name).is_some_and(|(likeness, _)| likeness != Likeness::NearShort)
}

/// The names that are not `declared` and are like a keyword, each with the edits that put the keyword in its place.
/// Where the text `has_imports` they may be declared elsewhere, and must be more alike.
pub(super) fn doubts(
    syntax: &Syntax,
    (text, tokens): (&str, &[Token]),
    declared: &FxHashSet<&str>,
    has_imports: bool,
) -> Vec<Doubted> {
    let mut uses: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, token) in tokens.iter().enumerate().filter(|(_, token)| syntax.is_name(token.kind)) {
        uses.entry(token.text(text)).or_default().push(index);
    }
    let is_before_name = |&index: &usize| tokens.get(index + 1).is_some_and(|next| syntax.is_name(next.kind));
    let doubts = uses.iter().filter(|(name, _)| !declared.contains(*name)).filter_map(|(name, indices)| {
        let (likeness, keyword) = nearest(syntax, name)?;
        let is_lone_type = matches!(&indices[..], [only] if is_before_name(only));
        let is_likely = match likeness {
            Likeness::Swapped => !has_imports || keyword.len() >= LONG_KEYWORD || indices.iter().all(is_before_name),
            Likeness::NearLong => !has_imports || (name.starts_with(&keyword[..1]) && is_lone_type),
            Likeness::NearShort => !has_imports && indices.iter().all(is_before_name),
        };
        let edits = indices.iter().map(|&index| Edit::new(tokens[index].start..tokens[index].end, keyword));
        let note = format!("nothing here declares `{name}`; `{keyword}` may be meant");
        is_likely.then(|| Doubted { note, edits: edits.collect() })
    });
    let mut doubts: Vec<Doubted> = doubts.collect();
    doubts.sort_by_key(|doubt| doubt.edits[0].start);
    doubts.truncate(MOST_DOUBTS);
    doubts
}
