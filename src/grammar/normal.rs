//! The normal form that the engines work on.
//!
//! No symbol derives the empty string, every rule has one of four shapes, and a symbol that another needs on the same
//! span (through a unit rule or a conjunction) has the smaller number. Unlike Chomsky's form it keeps unit rules,
//! whose removal would square the grammar's size.

use super::{Dependencies, Nonterminal, Root, Terminal};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Body {
    Token(Terminal),
    Unit(Nonterminal),
    Pair(Nonterminal, Nonterminal),
    Both(Nonterminal, Nonterminal),
}

impl Body {
    pub fn children(self) -> impl Iterator<Item = Nonterminal> {
        let children = match self {
            Self::Token(_) => [None, None],
            Self::Unit(only) => [Some(only), None],
            Self::Pair(left, right) | Self::Both(left, right) => [Some(left), Some(right)],
        };
        children.into_iter().flatten()
    }

    pub fn map(self, mut rename: impl FnMut(Nonterminal) -> Nonterminal) -> Self {
        match self {
            Self::Token(_) => self,
            Self::Unit(only) => Self::Unit(rename(only)),
            Self::Pair(left, right) => Self::Pair(rename(left), rename(right)),
            Self::Both(left, right) => Self::Both(rename(left), rename(right)),
        }
    }
}

/// What each of `rules` needs. A rule for a token needs nothing.
pub(super) fn dependencies(symbols: usize, rules: &[(Nonterminal, Body)]) -> Dependencies {
    Dependencies::new(
        symbols,
        rules.iter().map(|&(head, body)| (head.index(), body.children().map(Nonterminal::index))),
    )
}

/// The rules of one symbol, and the rules that use it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Entry {
    /// Sorted.
    pub tokens: Vec<Terminal>,
    pub units: Vec<Nonterminal>,
    pub pairs: Vec<(Nonterminal, Nonterminal)>,
    pub boths: Vec<(Nonterminal, Nonterminal)>,
    /// The heads of the unit rules that use it.
    pub unit_of: Vec<Nonterminal>,
    /// The head and the right sibling, wherever it is a left child.
    pub left_of: Vec<(Nonterminal, Nonterminal)>,
    /// The head and the left sibling, wherever it is a right child.
    pub right_of: Vec<(Nonterminal, Nonterminal)>,
    /// The head and the other conjunct.
    pub conjunct_of: Vec<(Nonterminal, Nonterminal)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Normal {
    /// Sorted.
    pub rules: Vec<(Nonterminal, Body)>,
    pub entries: Vec<Entry>,
    /// The author's nonterminal that each symbol stands for; none for a helper.
    pub origins: Vec<Option<Nonterminal>>,
    /// The symbol for each of the author's nonterminals; none for a useless one.
    pub symbols_of: Vec<Option<Nonterminal>>,
    /// For each terminal, the symbols that derive it in one step.
    pub heads: Vec<Vec<Nonterminal>>,
    /// The language's strings that are not empty. It is one symbol unless a complement occurs.
    pub root: Root,
    /// A symbol that derives at least those strings: each complement is widened to every string.
    pub start: Nonterminal,
    pub accepts_empty: bool,
    /// Whether there is neither conjunction nor complement.
    pub is_context_free: bool,
}

impl Normal {
    pub(super) fn new(
        rules: Vec<(Nonterminal, Body)>,
        origins: Vec<Option<Nonterminal>>,
        symbols_of: Vec<Option<Nonterminal>>,
        terminals: usize,
        (root, start, accepts_empty): (Root, Nonterminal, bool),
    ) -> Self {
        let (mut entries, mut heads) = (vec![Entry::default(); origins.len()], vec![Vec::new(); terminals]);
        for &(head, body) in &rules {
            match body {
                Body::Token(token) => {
                    entries[head.index()].tokens.push(token);
                    heads[token.index()].push(head);
                }
                Body::Unit(only) => {
                    entries[head.index()].units.push(only);
                    entries[only.index()].unit_of.push(head);
                }
                Body::Pair(left, right) => {
                    entries[head.index()].pairs.push((left, right));
                    entries[left.index()].left_of.push((head, right));
                    entries[right.index()].right_of.push((head, left));
                }
                Body::Both(first, second) => {
                    entries[head.index()].boths.push((first, second));
                    entries[first.index()].conjunct_of.push((head, second));
                    entries[second.index()].conjunct_of.push((head, first));
                }
            }
        }
        let is_context_free = matches!(root, Root::Symbol(_)) && entries.iter().all(|entry| entry.boths.is_empty());
        Self { rules, entries, origins, symbols_of, heads, root, start, accepts_empty, is_context_free }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether the language plainly has no sentence. Under conjunction or complement that can go unnoticed.
    pub fn is_empty(&self) -> bool {
        !self.accepts_empty && self.rules.binary_search_by_key(&self.start, |rule| rule.0).is_err()
    }

    pub fn symbols(&self) -> impl DoubleEndedIterator<Item = Nonterminal> + use<> {
        (0..self.len() as u32).map(Nonterminal)
    }

    pub fn entry(&self, symbol: Nonterminal) -> &Entry {
        &self.entries[symbol.index()]
    }
}
