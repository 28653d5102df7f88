//! The syntax tree of one `.g4` file. Labels, arguments, actions and predicates leave nothing in it.

use crate::grammar::ebnf::ByteSpan;
use regex_syntax::hir::ClassUnicode;

/// A name or a literal's text, with its place.
#[derive(Clone, Debug)]
pub(super) struct Mention {
    pub text: String,
    pub span: ByteSpan,
}

#[derive(Clone, Debug)]
pub(super) enum Element {
    Choice(Vec<Element>),
    Sequence(Vec<Element>),
    Repeat { inner: Box<Element>, is_optional: bool, is_loop: bool, is_greedy: bool },
    Name(Mention),
    Literal(Mention),
    Set(ClassUnicode, ByteSpan),
    Not(Box<Element>, ByteSpan),
    Any,
}

/// What follows `->`, such as `pushMode(STRING)`.
#[derive(Clone, Debug)]
pub(super) struct LexerCommand {
    pub name: Mention,
    pub argument: Option<Mention>,
}

/// One of a rule's outermost alternatives.
#[derive(Clone, Debug)]
pub(super) struct OuterAlternative {
    pub body: Element,
    pub commands: Vec<LexerCommand>,
}

#[derive(Clone, Debug)]
pub(super) struct AntlrRule {
    pub name: Mention,
    pub is_fragment: bool,
    /// Its own `caseInsensitive` option.
    pub any_case: Option<bool>,
    pub mode: String,
    pub branches: Vec<OuterAlternative>,
    /// The index of its file among those that were read.
    pub file: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum UnitKind {
    #[default]
    Combined,
    Lexer,
    Parser,
}

pub(super) const DEFAULT_MODE: &str = "DEFAULT_MODE";

/// What a file holds.
#[derive(Default)]
pub(super) struct GrammarUnit {
    pub kind: UnitKind,
    pub name: Option<Mention>,
    pub vocabulary: Option<Mention>,
    pub any_case: bool,
    pub imports: Vec<Mention>,
    pub tokens: Vec<String>,
    pub rules: Vec<AntlrRule>,
    pub actions: usize,
    pub predicates: usize,
    /// Whether it names a class whose code may change how it reads.
    pub has_super_class: bool,
}

impl AntlrRule {
    pub fn is_lexical(&self) -> bool {
        is_token_name(&self.name.text)
    }
}

pub(super) fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

impl Element {
    /// Calls `visit` on every name and literal.
    pub fn for_each_leaf<'a>(&'a self, visit: &mut impl FnMut(&'a Element)) {
        match self {
            Self::Choice(items) | Self::Sequence(items) => items.iter().for_each(|item| item.for_each_leaf(visit)),
            Self::Repeat { inner, .. } | Self::Not(inner, _) => inner.for_each_leaf(visit),
            Self::Name(_) | Self::Literal(_) => visit(self),
            Self::Set(..) | Self::Any => {}
        }
    }
}

/// Each with the index of its file.
pub(super) type Faults = Vec<(usize, crate::Diagnostic)>;
