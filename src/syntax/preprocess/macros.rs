//! The macros that a text defines, and what a use of one stands for.

use super::directives::Directive;
use super::settings::{DirectiveRole, MacroRules};
use crate::syntax::Syntax;
use crate::syntax::lex::{END, Holes, Kind, STRAY, Token};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::ops::Range;

/// The most tokens that one use may take or give, and the most macros that it may expand.
const MOST_TOKENS: usize = 2_000;
const MOST_STEPS: usize = 200;
/// How many definitions of one name, as in the branches of a conditional, are tried.
const MOST_DEFINITIONS: usize = 4;

/// A token of a macro's body or of an expansion.
#[derive(Clone, PartialEq)]
pub(super) struct MacroToken<'a> {
    pub kind: Kind,
    pub text: Cow<'a, str>,
    /// The step that wrote it, from 1; 0 if it is typed. A macro is not expanded in what it wrote.
    step: usize,
}

pub(super) struct MacroDefinition<'a> {
    name: &'a str,
    /// Where in the text it holds.
    scope: Range<usize>,
    parameters: Option<Vec<&'a str>>,
    takes_rest: bool,
    body: Vec<MacroToken<'a>>,
}

/// What a use stands for, and the index of the first token after it.
#[derive(PartialEq)]
pub(super) struct Expansion<'a> {
    pub tokens: Vec<MacroToken<'a>>,
    pub end: usize,
}

pub(super) struct Macros<'a> {
    syntax: &'a Syntax,
    pub rules: &'a MacroRules,
    definitions: FxHashMap<&'a str, Vec<MacroDefinition<'a>>>,
}

impl MacroDefinition<'_> {
    pub fn takes_arguments(&self) -> bool {
        self.parameters.is_some()
    }

    /// Whether it opens more brackets than it closes, or fewer.
    pub fn is_bracket(&self, syntax: &Syntax) -> bool {
        let count = |is: fn(&Syntax, Kind) -> bool| self.body.iter().filter(|token| is(syntax, token.kind)).count();
        count(Syntax::opens) != count(Syntax::closes)
    }
}

impl<'a> Macros<'a> {
    /// `directives` are those that are read, each with the start of its branch.
    pub fn new(
        syntax: &'a Syntax,
        rules: &'a MacroRules,
        directives: impl Iterator<Item = (&'a Directive, usize)>,
    ) -> Self {
        let mut this = Self { syntax, rules, definitions: FxHashMap::default() };
        for (directive, branch) in directives {
            if directive.role == DirectiveRole::Define
                && let Some(definition) = this.definition(directive)
            {
                this.definitions.entry(definition.name).or_default().push(definition);
            } else if directive.role == DirectiveRole::Undefine
                && let Some(name) = directive.text.split_whitespace().nth(1)
            {
                // A definition from before the branch still holds where the branch is not taken.
                let all = this.definitions.get_mut(name).into_iter().flatten().rev();
                for definition in all.take_while(|own| own.scope.start >= branch && own.scope.end == usize::MAX) {
                    definition.scope.end = directive.range.start;
                }
            }
        }
        this
    }

    fn definition(&self, directive: &'a Directive) -> Option<MacroDefinition<'a>> {
        let (rules, line) = (self.rules, directive.text.as_str());
        let mut tokens: Vec<Token> = Vec::new();
        loop {
            let mut token = self.syntax.lexer.scan(line, tokens.last().map_or(0, |last| last.end), None, Holes(None));
            if token.kind == END {
                break;
            }
            if !rules.paste.is_empty() && line[token.start..].starts_with(&rules.paste) {
                token = Token { end: token.start + rules.paste.len(), kind: STRAY, ..token };
            }
            tokens.push(token);
        }
        let [_, name, rest @ ..] = &tokens[..] else { return None };
        let (mut parameters, mut takes_rest, mut body) = (None, false, rest);
        if rest.first().is_some_and(|next| next.kind == rules.open && next.start == name.end) {
            let close = rest.iter().position(|token| token.kind == rules.close)?;
            let named = rest[1..close].split(|token| token.kind == rules.separator).filter_map(<[Token]>::first);
            let called =
                |token: &Token| if token.text(line) == rules.rest.0 { &rules.rest.1 } else { token.text(line) };
            parameters = Some(named.map(called).collect());
            takes_rest = rest[close - 1].text(line) == rules.rest.0;
            body = &rest[close + 1..];
        }
        let body = body.iter().map(|token| MacroToken { kind: token.kind, text: token.text(line).into(), step: 0 });
        let scope = directive.range.end..usize::MAX;
        Some(MacroDefinition { name: name.text(line), scope, parameters, takes_rest, body: body.collect() })
    }

    pub fn is_empty(&self) -> bool {
        self.definitions.is_empty()
    }

    /// The definitions of `name` that may hold at `offset`, the latest first.
    pub fn at(&self, name: &str, offset: usize) -> impl Iterator<Item = &MacroDefinition<'a>> {
        let all = self.definitions.get(name).map_or(&[][..], Vec::as_slice);
        let earlier = all[..all.partition_point(|definition| definition.scope.start <= offset)].iter().rev();
        earlier.take(MOST_DEFINITIONS).filter(move |definition| offset < definition.scope.end)
    }

    /// What the use of `definition` at `tokens[index]` stands for. If it `is_deep`, the macros in that are expanded too.
    pub fn expand(
        &self,
        (text, tokens): (&'a str, &[Token]),
        index: usize,
        definition: &MacroDefinition<'a>,
        is_deep: bool,
    ) -> Option<Expansion<'a>> {
        let mut stream = MacroStream { text, tokens, next: index + 1, pending: Vec::new(), steps: Vec::new() };
        self.replace(&mut stream, definition, 0)?;
        let mut written = Vec::new();
        while let Some(token) = stream.pending.pop() {
            let is_called = stream.peek() == Some(self.rules.open);
            let inner = self.at(&token.text, tokens[index].start).next();
            match inner.filter(|inner| is_deep && (is_called || !inner.takes_arguments()) && !stream.hides(&token)) {
                Some(inner) => self.replace(&mut stream, inner, token.step)?,
                None => written.push(token),
            }
            if written.len() + stream.pending.len() > MOST_TOKENS || stream.steps.len() > MOST_STEPS {
                return None;
            }
        }
        Some(Expansion { tokens: written, end: stream.next })
    }

    /// Takes the arguments of `definition` from `stream`, and puts its body there. The step `outer` wrote its name.
    fn replace(&self, stream: &mut MacroStream<'a, '_>, definition: &MacroDefinition<'a>, outer: usize) -> Option<()> {
        let arguments = self.arguments(stream, definition)?;
        stream.steps.push((definition.name, outer));
        let step = stream.steps.len();
        let argument = |token: &MacroToken<'_>| {
            let index = definition.parameters.as_ref()?.iter().position(|name| *name == token.text)?;
            Some(arguments.get(index).map_or(&[][..], Vec::as_slice))
        };
        let mut written: Vec<MacroToken<'a>> = Vec::new();
        let (mut is_pasted, mut has_left) = (false, false);
        let mut body = definition.body.iter().peekable();
        while let Some(token) = body.next() {
            if token.text == self.rules.paste {
                is_pasted = true;
                continue;
            }
            let own;
            let mut new = match (argument(token), self.syntax.quotes.first()) {
                (Some(argument), _) => argument,
                (_, Some(string)) if token.text == self.rules.quote && body.next().is_some() => {
                    own = [MacroToken { kind: string.kind, text: self.syntax.spelling(string.kind).into(), step }];
                    &own
                }
                _ => {
                    own = [MacroToken { step, ..token.clone() }];
                    &own
                }
            };
            let is_empty = new.is_empty();
            if is_pasted && has_left {
                new = self.paste(&mut written, new);
            }
            (has_left, is_pasted) = (!is_empty || (is_pasted && has_left), false);
            written.extend_from_slice(new);
            if written.len() > MOST_TOKENS {
                return None;
            }
        }
        stream.pending.extend(written.into_iter().rev());
        Some(())
    }

    /// Joins the first of `right` to the last of `written` where they make one token, and returns what is left of `right`.
    /// A separator goes if nothing follows it.
    fn paste<'r>(&self, written: &mut Vec<MacroToken<'a>>, right: &'r [MacroToken<'a>]) -> &'r [MacroToken<'a>] {
        let Some((first, rest)) = right.split_first() else {
            written.pop_if(|left| left.kind == self.rules.separator);
            return right;
        };
        let Some(left) = written.last_mut() else { return right };
        let text = format!("{}{}", left.text, first.text);
        let Some(kind) = self.syntax.lexer.whole(&text, 0).filter(|_| text.len() <= MOST_TOKENS) else { return right };
        (left.kind, left.text) = (kind, text.into());
        rest
    }

    /// `None` if the call is not closed, or has the wrong number of arguments.
    fn arguments(
        &self,
        stream: &mut MacroStream<'a, '_>,
        definition: &MacroDefinition<'a>,
    ) -> Option<Vec<Vec<MacroToken<'a>>>> {
        let Some(wanted) = definition.parameters.as_ref().map(Vec::len) else { return Some(Vec::new()) };
        stream.take().filter(|token| token.kind == self.rules.open)?;
        let (mut arguments, mut last, mut depth) = (Vec::new(), Vec::new(), 0);
        for _ in 0..MOST_TOKENS {
            let token = stream.take()?;
            let is_rest = definition.takes_rest && arguments.len() + 1 >= wanted;
            if depth == 0 && token.kind == self.rules.close {
                arguments.extend((wanted > 0 || !last.is_empty()).then_some(last));
                let fits = arguments.len() == wanted || (definition.takes_rest && arguments.len() + 1 == wanted);
                return fits.then_some(arguments);
            } else if depth == 0 && token.kind == self.rules.separator && !is_rest {
                arguments.push(std::mem::take(&mut last));
            } else {
                depth += i32::from(token.kind == self.rules.open) - i32::from(token.kind == self.rules.close);
                last.push(token);
            }
        }
        None
    }
}

/// What expansion has written and not yet read, and then the typed tokens from `next` on.
struct MacroStream<'a, 't> {
    text: &'a str,
    tokens: &'t [Token],
    next: usize,
    /// The last comes first.
    pending: Vec<MacroToken<'a>>,
    /// For each step: the macro that it expanded, and the step that wrote its name.
    steps: Vec<(&'a str, usize)>,
}

impl<'a> MacroStream<'a, '_> {
    fn peek(&self) -> Option<Kind> {
        self.pending.last().map(|token| token.kind).or_else(|| Some(self.tokens.get(self.next)?.kind))
    }

    fn take(&mut self) -> Option<MacroToken<'a>> {
        self.pending.pop().or_else(|| {
            let token = self.tokens.get(self.next)?;
            self.next += 1;
            Some(MacroToken { kind: token.kind, text: token.text(self.text).into(), step: 0 })
        })
    }

    /// Whether `token` comes from a macro of its own name.
    fn hides(&self, token: &MacroToken<'_>) -> bool {
        let step = |number: usize| Some(self.steps[number.checked_sub(1)?]);
        std::iter::successors(step(token.step), |&(_, outer)| step(outer)).any(|(name, _)| name == token.text)
    }
}
