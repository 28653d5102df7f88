//! A grammar as its author wrote it, after templates and EBNF operators are expanded. Every notation reads into this.

use std::ops::Range;

/// An index into [`Grammar::terminals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Terminal(pub u32);

/// An index into [`Grammar::nonterminals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Nonterminal(pub u32);

impl Terminal {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Nonterminal {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    Terminal(Terminal),
    Nonterminal(Nonterminal),
}

#[derive(Clone, Debug)]
pub(crate) struct TerminalInfo {
    /// The token's own text where it has just one, else the name of its pattern.
    pub name: String,
    /// Where the grammar file first names it.
    pub span: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct NonterminalInfo {
    pub name: String,
    /// Where the grammar file first defines it.
    pub span: Range<usize>,
    /// Whether trees show its children in its place, as for the helper of an EBNF operator.
    pub hidden: bool,
}

/// `head` derives a string when every conjunct does. A context-free rule has one conjunct.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    pub head: Nonterminal,
    pub conjuncts: Vec<Vec<Symbol>>,
}

/// The language of a grammar, as a Boolean combination of its nonterminals' languages.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Root {
    Symbol(Nonterminal),
    All(Vec<Root>),
    Any(Vec<Root>),
    /// Every string of the grammar's terminals that is not in the inner language.
    Not(Box<Root>),
}

#[derive(Clone, Debug)]
pub(crate) struct Grammar {
    pub terminals: Vec<TerminalInfo>,
    pub nonterminals: Vec<NonterminalInfo>,
    pub rules: Vec<Rule>,
    pub root: Root,
}

#[cfg(test)]
impl Grammar {
    /// The grammar of a `.cfg` file.
    pub fn of(source: &str) -> Self {
        super::cfg::read(source, super::cfg::Dialect::Cfg).map(|file| file.grammar).unwrap()
    }

    /// The terminals that the letters of `text` name.
    pub fn word(&self, text: &str) -> Vec<Terminal> {
        let find = |letter: char| self.terminals.iter().position(|info| info.name == letter.to_string()).unwrap();
        text.chars().map(|letter| Terminal(find(letter) as u32)).collect()
    }

    /// The names of `word`, joined.
    pub fn spell(&self, word: impl IntoIterator<Item = Terminal>) -> String {
        word.into_iter().map(|token| &*self.terminals[token.index()].name).collect()
    }
}
