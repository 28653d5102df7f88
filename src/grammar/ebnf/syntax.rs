//! The syntax tree that Lark, BNF and EBNF files share.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

pub(in crate::grammar) type ByteSpan = Range<usize>;

#[derive(Clone, Debug)]
pub(in crate::grammar) enum Expr {
    Choice(Vec<Expr>),
    Sequence(Vec<Expr>),
    Repeat {
        inner: Box<Expr>,
        min: u32,
        max: Option<u32>,
    },
    /// An alternative that trees show under its own name.
    Alias {
        inner: Box<Expr>,
        name: String,
    },
    /// A rule, a terminal, a template's parameter, or a template with its arguments.
    Name {
        name: String,
        arguments: Vec<Expr>,
        span: ByteSpan,
    },
    Literal {
        text: String,
        any_case: bool,
        span: ByteSpan,
    },
    /// The strings of `base` that are not those of `excluded`. The span is that of the `-`.
    Except {
        base: Box<Expr>,
        excluded: Box<Expr>,
        span: ByteSpan,
    },
    Regex {
        pattern: String,
        span: ByteSpan,
    },
}

impl Expr {
    /// A use of a name that is known to be defined.
    pub fn name(name: &str) -> Self {
        Self::Name { name: name.into(), arguments: Vec::new(), span: 0..0 }
    }

    pub fn repeat(self, min: u32, max: Option<u32>) -> Self {
        Self::Repeat { inner: Box::new(self), min, max }
    }

    /// The only item, or all of them under `many`.
    pub fn group(mut items: Vec<Expr>, many: fn(Vec<Expr>) -> Expr) -> Self {
        if items.len() == 1 { items.swap_remove(0) } else { many(items) }
    }

    /// Calls `visit` on every name, literal and regular expression, arguments first.
    pub fn for_each_leaf(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        match self {
            Self::Choice(items) | Self::Sequence(items) => items.iter_mut().for_each(|item| item.for_each_leaf(visit)),
            Self::Repeat { inner, .. } | Self::Alias { inner, .. } => inner.for_each_leaf(visit),
            Self::Except { base, excluded, .. } => {
                [base, excluded].into_iter().for_each(|side| side.for_each_leaf(visit))
            }
            Self::Name { arguments, .. } => {
                arguments.iter_mut().for_each(|argument| argument.for_each_leaf(visit));
                visit(self);
            }
            Self::Literal { .. } | Self::Regex { .. } => visit(self),
        }
    }
}

/// How a rule shows in trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::grammar) enum Shown {
    Always,
    WithSeveralChildren,
    Never,
}

#[derive(Clone, Debug)]
pub(in crate::grammar) struct Definition {
    pub name: String,
    pub is_terminal: bool,
    pub shown: Shown,
    pub parameters: Vec<String>,
    pub priority: i32,
    /// `None` for a terminal that is only declared.
    pub body: Option<Expr>,
    pub span: ByteSpan,
}

impl Definition {
    pub fn new(name: String, is_terminal: bool, body: Option<Expr>, span: ByteSpan) -> Self {
        Self { name, is_terminal, shown: Shown::Always, parameters: Vec::new(), priority: 0, body, span }
    }
}

#[derive(Debug)]
pub(in crate::grammar) enum Statement {
    Define(Definition),
    Override(Definition),
    Extend(Definition),
    Ignore(Expr, ByteSpan),
    /// `names` pairs each name in `module` with its name here.
    Import {
        module: String,
        names: Vec<(String, String)>,
        span: ByteSpan,
    },
}

/// A file's definitions, with its imports, overrides and extensions carried out.
#[derive(Default)]
pub(in crate::grammar) struct Sheet {
    pub definitions: BTreeMap<String, Definition>,
    pub first_rule: Option<String>,
    pub ignored: Vec<(Expr, ByteSpan)>,
}

impl Sheet {
    /// The first rule if it reaches more than half of all; else the rule that no other uses and that reaches the most.
    pub fn top_rule(&self) -> Option<String> {
        let mut uses: BTreeMap<&str, Vec<String>> = BTreeMap::new();
        for (user, definition) in &self.definitions {
            let names = uses.entry(user).or_default();
            if let Some(mut body) = definition.body.clone() {
                body.for_each_leaf(&mut |leaf| match leaf {
                    Expr::Name { name, .. } if name != user => names.push(name.clone()),
                    _ => {}
                });
            }
        }
        let reach = |start: &str| {
            let mut seen = BTreeSet::from([start]);
            let mut agenda = vec![start];
            while let Some(name) = agenda.pop() {
                agenda
                    .extend(uses.get(name).into_iter().flatten().map(String::as_str).filter(|used| seen.insert(used)));
            }
            seen.len()
        };
        let first = self.first_rule.as_deref()?;
        if 2 * reach(first) > uses.len() {
            return Some(first.into());
        }
        let used: BTreeSet<&String> = uses.values().flatten().collect();
        let tops = self.definitions.values().filter(|rule| !used.contains(&rule.name) || rule.name == first);
        tops.max_by_key(|rule| (reach(&rule.name), std::cmp::Reverse(rule.span.start))).map(|rule| rule.name.clone())
    }
}
