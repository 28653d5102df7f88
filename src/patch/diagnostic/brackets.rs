//! Errors whose cause is an earlier bracket or quote.
//!
//! A lost `)` shows only later, at a token that is innocent. Its fix tells the cause: in the mended text, the `)` that
//! the fix wrote closes a `(` that the author typed. One reading of that text serves all of its errors.

use super::strings::is_quote;
use super::{Insight, RelatedPlace, SyntaxError};
use crate::Edit;
use crate::base::budget::Budget;
use crate::patch::Draft;
use crate::syntax::Syntax;
use crate::syntax::lex::{END, Holes, Token};
use crate::syntax::recognise::{Machine, State};
use std::collections::BTreeMap;
use std::ops::Range;

/// Reading looks at its budget once in this many tokens, so a short text is explained even when the time is up.
const POLLED_TOKENS: usize = 2048;

/// The bracket or quote of the input that an error is due to.
struct Blame {
    opener: Range<usize>,
    is_mismatched: bool,
}

/// Marks each error of `input` that is due to an opening bracket or quote, for [`locate`](super::locate) to word.
/// `draft` has every best fix applied.
pub(crate) fn blame_openers(
    machine: &mut Machine<'_>,
    input: &str,
    draft: &Draft<'_>,
    errors: &mut [SyntaxError],
    budget: &Budget,
) {
    let syntax = machine.syntax;
    let mut reading = BracketReading::new(syntax, input, draft, errors);
    reading.read(&mut machine.without_holes(), budget);
    for (index, Blame { opener, is_mismatched }) in reading.blames {
        errors[index].related = vec![RelatedPlace::new(opener, "opened here")];
        errors[index].insight = Insight::Opener { is_mismatched };
    }
}

fn best_edits(error: &SyntaxError) -> &[Edit] {
    error.fixes.first().map_or(&[], |fix| &fix.edits)
}

/// One pass over the mended text. Errors are known by their indices.
struct BracketReading<'a> {
    syntax: &'a Syntax,
    input: &'a str,
    draft: &'a Draft<'a>,
    errors: &'a [SyntaxError],
    /// The error whose fix only inserts at an offset of the input, for the insertions that may close something.
    insertions: BTreeMap<usize, usize>,
    /// The errors that need the bracket which is open at their place in the draft, the last first.
    waiting: Vec<(usize, usize)>,
    /// The error that has no fix, and how many brackets are open at it, until the innermost of them is closed.
    unfixed: Option<(usize, usize)>,
    open: Vec<Token>,
    blames: BTreeMap<usize, Blame>,
}

impl<'a> BracketReading<'a> {
    fn new(syntax: &'a Syntax, input: &'a str, draft: &'a Draft<'a>, errors: &'a [SyntaxError]) -> Self {
        let closers: Vec<&str> = (0..)
            .zip(&syntax.terminals)
            .filter(|&(kind, _)| syntax.closes(kind))
            .map(|(_, closer)| &*closer.spelling)
            .collect();
        let may_close =
            |text: &str| closers.iter().any(|closer| text.contains(closer)) || text.contains(|c| is_quote(syntax, c));
        let mut insertions = BTreeMap::new();
        let mut waiting = Vec::new();
        let mut blames = BTreeMap::new();
        for (index, error) in errors.iter().enumerate().filter(|(_, error)| error.insight != Insight::Cause) {
            if error.insight == Insight::WrongCloser || error.fixes.is_empty() {
                waiting.push((draft.place(error.start), index));
            }
            for edit in best_edits(error) {
                let old = &input[edit.start..edit.end];
                if may_close(&edit.text) && !may_close(old) {
                    insertions.extend([(edit.start, index), (edit.end, index)]);
                }
            }
            // A fix may also take the unclosed bracket away.
            if let [edit] = best_edits(error) {
                let old = input[edit.start..edit.end].trim_start();
                let is_opener = syntax.lexer.whole(old.trim_end(), 0).is_some_and(|kind| syntax.opens(kind));
                if is_opener && edit.text.trim().is_empty() && edit.end <= error.start && error.start == error.end {
                    let start = edit.end - old.len();
                    blames.insert(index, Blame { opener: start..start + old.trim_end().len(), is_mismatched: false });
                }
            }
        }
        waiting.sort_unstable_by(|a, b| b.cmp(a));
        Self { syntax, input, draft, errors, insertions, waiting, unfixed: None, open: Vec::new(), blames }
    }

    fn read(&mut self, machine: &mut Machine<'_>, budget: &Budget) {
        let text = self.draft.text();
        let last_insertion = self.insertions.keys().next_back().copied();
        let mut count = 0usize;
        let mut take = |token: Token| {
            self.take(token);
            count += 1;
            let is_wanted = !self.waiting.is_empty()
                || self.unfixed.is_some()
                || last_insertion.is_some_and(|last| self.draft.origin(token.start) <= last);
            is_wanted && !(count.is_multiple_of(POLLED_TOKENS) && budget.is_spent())
        };
        // The parser helps the lexer as far as the text is valid.
        let (at, state, refused) = machine.run(text, 0, State::START, |token, _| take(token));
        if refused.is_some() {
            machine.lex(text, at, state).all(&mut take);
        } else if at == text.len() {
            take(Token { start: at, end: at, kind: END });
        }
    }

    fn take(&mut self, token: Token) {
        while let Some((_, index)) = self.waiting.pop_if(|(place, _)| *place < token.end || token.kind == END) {
            self.reach(index);
        }
        if self.syntax.opens(token.kind) {
            self.open.push(token);
        } else if self.syntax.closes(token.kind) {
            if let Some(opener) = self.open.pop() {
                self.close(opener.start..opener.end, token.start..token.end);
            }
            self.unfixed.take_if(|(_, depth)| *depth > self.open.len());
        } else if token.kind == END {
            if let Some((index, depth)) = self.unfixed.take()
                && let Some(opener) = self.typed_opener(self.open[depth - 1])
            {
                self.blames.entry(index).or_insert(Blame { opener, is_mismatched: false });
            }
        } else if let Some(quote) = token.text(self.draft.text()).chars().next_back()
            && is_quote(self.syntax, quote)
            && let Some(offset) = token.text(self.draft.text()).find(quote)
        {
            let first = token.start + offset;
            self.close(first..first + quote.len_utf8(), token.end - quote.len_utf8()..token.end);
        }
    }

    /// Notes the bracket that is open at an error.
    fn reach(&mut self, index: usize) {
        if self.open.is_empty() {
            return;
        }
        if self.errors[index].insight != Insight::WrongCloser {
            self.unfixed = Some((index, self.open.len()));
        } else if let Some(opener) = self.open.iter().rev().find_map(|&opener| self.typed_opener(opener)) {
            self.blames.entry(index).or_insert(Blame { opener, is_mismatched: true });
        }
    }

    /// Blames `opener` if the author typed it and a fix inserted `closer`. Of several, the innermost is blamed.
    fn close(&mut self, opener: Range<usize>, closer: Range<usize>) {
        if self.draft.source(closer.clone()).is_none()
            && let Some(opener) = self.draft.source(opener)
            && let Some(&index) = self.insertions.get(&self.draft.origin(closer.start))
            && opener.start < self.errors[index].start
        {
            self.blames.entry(index).or_insert(Blame { opener, is_mismatched: false });
        }
    }

    /// The opening bracket of the input that `opener` is, or that a fix replaced with it.
    fn typed_opener(&self, opener: Token) -> Option<Range<usize>> {
        self.draft.source(opener.start..opener.end).or_else(|| {
            let start = self.draft.origin(opener.start);
            let was_replaced = self.draft.source(opener.end..opener.end)?.start > start;
            let typed = self.syntax.lexer.read(self.input, start, 0, Holes(None));
            (was_replaced && self.syntax.opens(typed.kind)).then_some(typed.start..typed.end)
        })
    }
}
