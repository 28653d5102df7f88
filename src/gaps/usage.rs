//! How a token is used where it stands: its neighbours, and whether it is a member, a call or a binding.

use super::sketch::SketchToken;
use crate::syntax::Syntax;
use crate::syntax::lex::{BEGIN, END, IGNORED, Kind};
use std::ops::Range;

/// The signs of a member in a language whose file names none.
const USUAL_MEMBER_SIGNS: [&str; 3] = [".", "->", "::"];
/// A list of bound names, or a clause, is followed for at most this many tokens.
const LONGEST_CLAUSE: usize = 40;

/// A terminal, with its text if it is a typed name or key.
pub(super) type Neighbour<'a> = (Kind, &'a str);

#[derive(Clone, Copy)]
pub(super) struct Usage<'a> {
    /// The nearest first.
    pub before: [Neighbour<'a>; 2],
    pub after: [Neighbour<'a>; 2],
    pub is_member: bool,
    pub is_called: bool,
    pub is_key: bool,
    pub binds: bool,
}

/// The tokens of one text.
#[derive(Clone, Copy)]
pub(super) struct Usages<'a, 't> {
    pub syntax: &'a Syntax,
    pub text: &'a str,
    pub tokens: &'t [SketchToken],
}

impl<'a> Usages<'a, '_> {
    fn is_seen(&self, token: &SketchToken) -> bool {
        token.kind != IGNORED && (!self.syntax.is_layout(token.kind) || Some(token.kind) == self.syntax.lexer.newline)
    }

    fn neighbour(&self, token: &SketchToken) -> Neighbour<'a> {
        let may_be_key = self.syntax.key.is_some_and(|(key, _)| key == token.kind);
        let is_typed_name = token.parts.is_empty() && (self.syntax.is_word_kind(token.kind) || may_be_key);
        (token.kind, if is_typed_name { &self.text[token.span.clone()] } else { "" })
    }

    fn is_member_sign(&self, kind: Kind) -> bool {
        match &self.syntax.names {
            Some(names) => names.members.contains(&kind),
            None => USUAL_MEMBER_SIGNS.contains(&self.syntax.spelling(kind)),
        }
    }

    pub fn at(&self, index: usize) -> Usage<'a> {
        let mut left = self.tokens[..index].iter().rev().filter(|token| self.is_seen(token));
        let mut right = self.tokens[index + 1..].iter().filter(|token| self.is_seen(token));
        let before = [(); 2].map(|()| left.next().map_or((BEGIN, ""), |token| self.neighbour(token)));
        let after = [(); 2].map(|()| right.next().map_or((END, ""), |token| self.neighbour(token)));
        let is_member = self.is_member_sign(before[0].0);
        let binds = !is_member && self.binds(index, after[0].0);
        let is_key = self.syntax.key == Some((self.tokens[index].kind, after[0].0));
        Usage { before, after, is_member, is_called: self.syntax.spelling(after[0].0) == "(", is_key, binds }
    }

    /// The typed keys within the same brackets as the token at `index`.
    pub fn sibling_keys(&self, index: usize) -> Vec<&'a str> {
        let change = |kind: Kind| isize::from(self.syntax.opens(kind)) - isize::from(self.syntax.closes(kind));
        let mut keys = Vec::new();
        for (direction, count) in [(-1, index), (1, self.tokens.len() - index - 1)] {
            let mut depth = 0;
            for place in (1..=count as isize).map(|distance| index.wrapping_add_signed(direction * distance)) {
                let (token, next) = (&self.tokens[place], self.tokens.get(place + 1));
                depth += direction * change(token.kind);
                if depth < 0 {
                    break;
                }
                if depth == 0
                    && token.parts.is_empty()
                    && next.is_some_and(|next| self.syntax.key == Some((token.kind, next.kind)))
                {
                    keys.push(&self.text[token.span.clone()]);
                }
            }
        }
        keys
    }

    /// Whether the token at `index`, which `next` follows, is in a list of names that a keyword or sign binds.
    fn binds(&self, index: usize, next: Kind) -> bool {
        let Some(names) = self.syntax.names.as_ref().filter(|_| !self.is_member_sign(next)) else { return false };
        let is_listed =
            |kind: &Kind| self.syntax.is_name(*kind) || self.syntax.terminal(*kind).is_some_and(|own| own.is_separator);
        let is_head = |kind: &Kind| is_listed(kind) || matches!(self.syntax.spelling(*kind), "(" | "*" | "**");
        let kinds = |range: Range<usize>| self.tokens[range].iter().map(|token| token.kind);
        let keyword = kinds(0..index).rev().take(LONGEST_CLAUSE).find(|kind| !is_head(kind));
        let sign = kinds(index..self.tokens.len()).take(LONGEST_CLAUSE).find(|kind| !is_listed(kind));
        // The name of an argument is bound by nothing.
        let is_argument = || {
            kinds(0..index)
                .rev()
                .take(LONGEST_CLAUSE)
                .find(|kind| !is_listed(kind))
                .is_some_and(|kind| !self.ends_clause(kind))
        };
        keyword.is_some_and(|kind| names.bound_after.contains(&kind))
            || (sign.is_some_and(|kind| names.bound_before.contains(&kind)) && !is_argument())
    }

    fn ends_clause(&self, kind: Kind) -> bool {
        self.syntax.is_layout(kind) || matches!(self.syntax.spelling(kind), ":" | ";" | "{" | "}" | "if")
    }

    /// The tokens around `index` among which a name that is bound is not yet known.
    pub fn clause(&self, index: usize) -> Range<usize> {
        let is_inside = |token: &&SketchToken| !self.ends_clause(token.kind);
        let before = self.tokens[..index].iter().rev().take(LONGEST_CLAUSE).take_while(is_inside).count();
        index - before..index + self.tokens[index..].iter().take(LONGEST_CLAUSE).take_while(is_inside).count()
    }

    /// For each token, the bytes of the innermost block that has names of its own: one whose head defines a function
    /// or binds names in brackets.
    pub fn scopes(&self, usages: &[Option<Usage<'_>>]) -> Vec<Option<Range<usize>>> {
        let (opens, closes) = match &self.syntax.layout {
            Some(layout) => (Some(layout.indent), Some(layout.dedent)),
            None => (self.syntax.kinds_called("{").next(), self.syntax.kinds_called("}").next()),
        };
        let mut scopes: Vec<Range<usize>> = Vec::new();
        let mut owners: Vec<Option<usize>> = Vec::with_capacity(self.tokens.len());
        // For each open block, the scope that it is or lies in, and whether it is that.
        let mut blocks: Vec<(Option<usize>, bool)> = Vec::new();
        let (mut brackets, mut head, mut last_head) = (0usize, None, None);
        for (index, token) in self.tokens.iter().enumerate() {
            let outer = blocks.last().and_then(|block| block.0);
            owners.push(outer);
            if Some(token.kind) == opens {
                let own = head.take().or(last_head.take()).map(|first: usize| {
                    scopes.push(self.tokens[first].span.start..usize::MAX);
                    owners[first..].fill(Some(scopes.len() - 1));
                    scopes.len() - 1
                });
                blocks.push((own.or(outer), own.is_some()));
            } else if Some(token.kind) == closes {
                if let Some((Some(own), true)) = blocks.pop() {
                    scopes[own].end = token.span.end;
                }
            } else if self.syntax.opens(token.kind) {
                brackets += 1;
            } else if self.syntax.closes(token.kind) {
                brackets = brackets.saturating_sub(1);
            } else if brackets == 0 && (self.syntax.is_layout(token.kind) || self.syntax.spelling(token.kind) == ";") {
                last_head = head.take().filter(|_| self.syntax.layout.is_some());
            } else if let Some(usage) = usages[index].filter(|usage| usage.binds && (usage.is_called || brackets > 0)) {
                head = head.or(Some((index + usize::from(usage.is_called)).min(self.tokens.len() - 1)));
            }
        }
        owners.into_iter().map(|owner| Some(scopes[owner?].clone())).collect()
    }
}
