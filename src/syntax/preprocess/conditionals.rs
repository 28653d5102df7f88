//! How the conditional directives of a text nest, and which of their branches are never read.

use super::directives::{Directive, DirectiveFault, GUESS_CHANCE, SURE_CHANCE};
use super::settings::{DirectiveRole, DirectiveRules};
use crate::Edit;
use crate::base::characters::lines_with_starts;
use crate::base::error::quoted;
use crate::syntax::Syntax;
use crate::syntax::lex::{Pattern, Token, is_break};
use std::ops::Range;

/// The most faults that are reported of the directives of one text.
pub(super) const MOST_FAULTS: usize = 100;

/// What the conditionals of a text come to.
#[derive(Default)]
pub(super) struct Conditionals {
    /// The branches that may be read, of each conditional that has several.
    pub choices: Vec<Vec<Range<usize>>>,
    /// The outermost branches that are never read, in order.
    pub unread: Vec<Range<usize>>,
    /// For each directive: the start of the branch that it stands in, unless that is never read.
    pub branches: Vec<Option<usize>>,
    pub faults: Vec<DirectiveFault>,
}

struct OpenConditional {
    /// The indices of its first directive and of its latest.
    first: usize,
    latest: usize,
    branches: Vec<Range<usize>>,
    /// Whether it stands in a branch that is read, and whether its own latest branch is.
    is_reached: bool,
    is_read: bool,
    /// Whether one of its branches so far is always taken.
    is_decided: bool,
}

pub(super) struct Nesting<'a> {
    pub syntax: &'a Syntax,
    pub rules: &'a DirectiveRules,
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub directives: &'a [Directive],
}

impl Nesting<'_> {
    pub fn conditionals(&self) -> Conditionals {
        let mut found = Conditionals::default();
        let mut open: Vec<OpenConditional> = Vec::new();

        let mut has_closed_one = false;
        for (index, directive) in self.directives.iter().enumerate() {
            let role = directive.role;
            let goes_on = matches!(role, DirectiveRole::Elif | DirectiveRole::Else);
            // After its last branch a conditional cannot go on, so the directive belongs to the one around it.
            let is_over = |inner: &mut OpenConditional| self.directives[inner.latest].role == DirectiveRole::Else;
            if goes_on
                && open.len() > 1
                && let Some(inner) = open.pop_if(is_over)
                && found.faults.len() < MOST_FAULTS
            {
                found.faults.push(self.unclosed(&inner, directive.range.start));
            }
            let branch = open.last().map_or(Some(0), |inner| {
                let is_inside = !goes_on && role != DirectiveRole::End;
                let is_read = if is_inside { inner.is_read } else { inner.is_reached };
                is_read.then(|| self.directives[inner.latest].range.end)
            });
            found.branches.push(branch);
            match (role, open.last_mut()) {
                (DirectiveRole::If, _) => {
                    let mut new = OpenConditional {
                        first: index,
                        latest: index,
                        branches: Vec::new(),
                        is_reached: branch.is_some(),
                        is_read: false,
                        is_decided: false,
                    };
                    self.enter(&mut new, index);
                    open.push(new);
                }
                (DirectiveRole::Elif | DirectiveRole::Else, Some(inner)) => {
                    if self.directives[inner.latest].role == DirectiveRole::Else {
                        let last = quoted(&self.rules.written(DirectiveRole::Else));
                        found.faults.push(self.stray(directive, &format!("comes after {last}")));
                    }
                    self.leave(inner, directive, &mut found);
                    self.enter(inner, index);
                }
                (DirectiveRole::End, Some(inner)) => {
                    self.leave(inner, directive, &mut found);
                    has_closed_one = true;
                    found.choices.extend(open.pop().map(|inner| inner.branches).filter(|branches| branches.len() > 1));
                }
                (DirectiveRole::Elif | DirectiveRole::Else | DirectiveRole::End, None) => {
                    let opener = quoted(&self.rules.written(DirectiveRole::If));
                    found.faults.push(self.stray(directive, &format!("has no {opener} before it")));
                    if goes_on {
                        // Its own end is no further error.
                        let (first, latest, branches) = (usize::MAX, index, Vec::new());
                        let [is_reached, is_read, is_decided] = [true, true, false];
                        open.push(OpenConditional { first, latest, branches, is_reached, is_read, is_decided });
                    }
                }
                _ => {}
            }
        }
        let is_alone = !has_closed_one && open.len() == 1;
        for inner in open.iter().rev().filter(|inner| inner.first != usize::MAX).take(MOST_FAULTS) {
            found.faults.push(match self.is_guard(inner.first) {
                true if is_alone => {
                    DirectiveFault { chance: SURE_CHANCE, ..self.closed_at(inner.first, self.text.len()) }
                }
                true => self.in_guard(inner),
                false => self.unclosed(inner, self.text.len()),
            });
        }
        found
    }

    fn enter(&self, conditional: &mut OpenConditional, index: usize) {
        let matches = |pattern: &Option<Pattern>| {
            pattern.as_ref().is_some_and(|pattern| pattern.end(&self.directives[index].text, 0).is_some())
        };
        conditional.latest = index;
        conditional.is_read = conditional.is_reached && !conditional.is_decided && !matches(&self.rules.never);
        conditional.is_decided |= matches(&self.rules.always);
    }

    fn leave(&self, conditional: &mut OpenConditional, next: &Directive, found: &mut Conditionals) {
        let branch = self.directives[conditional.latest].range.end..next.range.start;
        if conditional.is_read {
            conditional.branches.push(branch);
        } else if conditional.is_reached {
            found.unread.push(branch);
        }
    }

    /// Whether the directive starts the text, and the next one defines the name that it tests.
    fn is_guard(&self, index: usize) -> bool {
        let [first, second, ..] = &self.directives[index..] else { return false };
        let defined = second.text.split_whitespace().nth(1).filter(|_| second.role == DirectiveRole::Define);
        index == 0
            && self.tokens.first().is_none_or(|token| token.start > second.range.start)
            && defined.is_some_and(|name| first.text.contains(name))
            && second.text.split_whitespace().nth(2).is_none_or(|value| value == "1")
    }

    /// The fault of a guard that is left open. If the text ends with the end of another conditional that began far
    /// above, that end is the guard's.
    fn in_guard(&self, guard: &OpenConditional) -> DirectiveFault {
        let whole = self.closed_at(guard.first, self.text.len());
        let Some(last) = self.directives.last().filter(|last| last.role == DirectiveRole::End) else { return whole };
        let mut depth = 0;
        let opener = self.directives.iter().rposition(|directive| {
            depth += i32::from(directive.role == DirectiveRole::End) - i32::from(directive.role == DirectiveRole::If);
            depth == 0
        });
        let ends_text = self.tokens.last().is_none_or(|token| token.start < last.range.start);
        let place = opener.map(|opener| (opener, self.end_of_branch(opener, last.range.start)));
        match place {
            Some((opener, place)) if ends_text && !self.text[place..last.range.start].trim().is_empty() => {
                self.closed_at(opener, place)
            }
            _ => whole,
        }
    }

    /// The fault of a conditional that is still open at the offset `limit`.
    fn unclosed(&self, conditional: &OpenConditional, limit: usize) -> DirectiveFault {
        self.closed_at(conditional.first.min(conditional.latest), self.end_of_branch(conditional.latest, limit))
    }

    /// Where the branch after the directive `index` is likely to end: at its first blank line outside its own brackets
    /// and conditionals, before a bracket that it did not open, or at `limit`.
    fn end_of_branch(&self, index: usize, limit: usize) -> usize {
        let from = self.directives[index].range.end.min(limit);
        let mut tokens = self.tokens[self.tokens.partition_point(|token| token.start < from)..].iter().peekable();
        let mut directives = self.directives[index + 1..].iter().peekable();
        let (mut brackets, mut conditionals, mut read_to) = (0, 0, None);
        for (start, line) in lines_with_starts(&self.text[from..limit]).skip(1) {
            let (start, end) = (from + start, from + start + line.len());
            // Text since the last token is a comment, which may be open.
            let is_after_code = read_to.is_some_and(|end| end <= start && self.text[end..start].trim().is_empty());
            if line.trim().is_empty() && is_after_code && brackets == 0 && conditionals == 0 {
                return start;
            }
            while let Some(token) = tokens.next_if(|token| token.start < end) {
                brackets += i32::from(self.syntax.opens(token.kind)) - i32::from(self.syntax.closes(token.kind));
                read_to = Some(token.end.max(end));
                if brackets < 0 && conditionals == 0 {
                    return start;
                }
            }
            while let Some(next) = directives.next_if(|next| next.range.start < end) {
                conditionals += i32::from(next.role == DirectiveRole::If) - i32::from(next.role == DirectiveRole::End);
                read_to = Some(next.range.end);
            }
        }
        limit
    }

    /// The fault of the directive `opener`, which is mended by an end on a line of its own at `place`.
    fn closed_at(&self, opener: usize, place: usize) -> DirectiveFault {
        let head = self.directives[opener].head.clone();
        let end = self.rules.written(DirectiveRole::End);
        let message = format!("this {} is never closed with {}", quoted(&self.text[head.clone()]), quoted(&end));
        let first_break = self.text.find(is_break).map_or("\n", |at| &self.text[at..]);
        let line_end = if first_break.starts_with("\r\n") { "\r\n" } else { &first_break[..1] };
        let lead = if self.text[..place].ends_with(is_break) { "" } else { line_end };
        let edits = vec![Edit::new(place..place, format!("{lead}{end}{line_end}"))];
        DirectiveFault { range: head, message, edits, chance: GUESS_CHANCE }
    }

    /// The fault of a directive that belongs to no conditional. Only an end is taken out, since a branch would then
    /// always be read.
    fn stray(&self, directive: &Directive, why: &str) -> DirectiveFault {
        let message = format!("{} {why}", quoted(&self.text[directive.head.clone()]));
        let rest = &self.text[directive.range.end..];
        let line_end = if rest.starts_with("\r\n") { 2 } else { usize::from(rest.starts_with(is_break)) };
        let removal = Edit { lossy: true, ..Edit::new(directive.range.start..directive.range.end + line_end, "") };
        let is_removable = directive.role == DirectiveRole::End && directive.fault.is_none();
        let edits = Vec::from_iter(is_removable.then_some(removal));
        DirectiveFault { range: directive.head.clone(), message, edits, chance: GUESS_CHANCE }
    }
}
