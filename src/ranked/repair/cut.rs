//! Text that is right as far as it goes, and then cut off. It is closed where it stops, with nothing moved.

use super::Job;
use crate::Edit;
use crate::patch::loss::loses_letters;
use crate::patch::{PlacedStep, Renderer, Replacement, Step};
use crate::ranked::keys::KeyCounter;
use crate::ranked::scorer::Scorer;
use crate::syntax::Syntax;
use crate::syntax::lex::{END, Holes, IGNORED, Indentation, Token, is_break, line_start};
use crate::syntax::recognise::{Machine, State};

/// The tokens that stay as they are, each with the state after it.
type Kept = Vec<(Token, State)>;

impl Job<'_> {
    /// The edits that close `text`, with their number in tokens, if the refused token `error` is where it was cut off.
    pub(super) fn close_cut(
        &self,
        machine: &mut Machine<'_>,
        scorer: &Scorer,
        text: &str,
        error: Token,
    ) -> Option<(Vec<Edit>, u32)> {
        let syntax = machine.syntax;
        let halves = syntax.cuts.as_ref().filter(|_| self.locks.is_empty() && self.costs.is_empty())?;
        let typed = text.trim_end_matches(is_break);
        let mut half = None;
        if error.kind != END {
            let (rewrite, (end, new)) = halves.iter().find_map(|half| Some((half, half.apply(typed, error.start)?)))?;
            if end < typed.len() || closes_more_than_it_opens(syntax, &typed[error.start..]) {
                return None;
            }
            let lossy = !rewrite.same && loses_letters(&typed[error.start..], &new);
            half = Some(replacement(syntax, error.start, end, new, lossy)?);
        }
        let mut kept: Kept = Vec::new();
        machine.run(text, 0, State::START, |token, state| {
            kept.push((token, state));
            true
        });
        if half.is_none() && !ends_as_if_cut(syntax, text, &kept) {
            return None;
        }
        // The start of a key may be all of an earlier one.
        if let Some(half) = half.as_mut().filter(|half| doubles_a_key(syntax, text, &kept, half)) {
            *half = replacement(syntax, half.start, half.end, String::new(), true)?;
        }

        let written = half.as_ref().map_or(&[][..], |half| &half.tokens);
        let is_separator = |(token, _): &mut (Token, State)| {
            written.is_empty() && syntax.terminal(token.kind).is_some_and(|terminal| terminal.is_separator)
        };
        let dangling = kept.pop_if(is_separator);
        let mut state = kept.last().map_or(State::START, |&(_, state)| state);
        let mut steps = Vec::with_capacity(kept.len() + 4);
        let mut at = 0;
        let mut step = |step: Step, token: Token, end: usize| {
            steps.push(PlacedStep { step, at, token });
            at = end;
        };
        kept.iter().for_each(|&(token, _)| step(Step::Keep, token, token.end));
        let mut end = kept.last().map_or(0, |(token, _)| token.end);
        if let Some((token, _)) = dangling {
            end = token.end;
            step(Step::Delete, token, end);
        }
        if let Some(half) = &half {
            for (token, _) in &half.tokens {
                state = machine.write(state, token.kind, token.text(&half.text))?;
            }
            end = half.end;
            step(Step::Read(0), error, end);
        }
        let end_of_text = Token { start: text.len(), end: text.len(), kind: END };
        for kind in machine.ending(state)? {
            state = machine.write(state, kind, syntax.spelling(kind))?;
            step(Step::Insert(kind), end_of_text, end);
        }
        machine.take(text, text.len(), state, end_of_text)?;
        if kept.is_empty() && written.is_empty() {
            return None;
        }
        let readings: Vec<&Replacement> = half.iter().collect();
        let edits = Renderer::new(syntax, scorer, text, &readings, vec![Indentation::default()]).render(&steps);
        Some((edits.into_iter().map(|(edit, _)| edit).collect(), (steps.len() - kept.len()) as u32))
    }
}

fn replacement(syntax: &Syntax, start: usize, end: usize, text: String, lossy: bool) -> Option<Replacement> {
    let token = syntax.lexer.scan(&text, 0, Some(0), Holes(None));
    let tokens = match token.kind {
        END => Vec::new(),
        IGNORED.. => return None,
        _ => vec![(token, syntax.symbol(&text, token))],
    };
    Some(Replacement { lossy, ..Replacement::new(start..end, text, tokens) })
}

/// Whether half a string ends in a bracket that it never opened. It has then lost its quote, and was not cut.
fn closes_more_than_it_opens(syntax: &Syntax, half: &str) -> bool {
    let (openers, closers) = syntax.bracket_signs();
    half.trim_end().ends_with(closers.as_slice())
        && half.matches(closers.as_slice()).count() > half.matches(openers.as_slice()).count()
}

/// Whether nothing speaks for a bracket that was lost in the middle. Only a text that ends in one can have lost one.
fn ends_as_if_cut(syntax: &Syntax, text: &str, kept: &Kept) -> bool {
    let Some(&(last, _)) = kept.last() else { return false };
    if !syntax.closes(last.kind) {
        return true;
    }
    let mut keys = KeyCounter::new(syntax);
    kept.iter().for_each(|(token, _)| keys.pass(token.kind, token.text(text)));
    if keys.doubled() > 0 {
        return false;
    }
    if !text[line_start(text, last.start)..last.start].trim().is_empty() {
        return !text[last.end..].contains(is_break);
    }
    // The last bracket starts a line, so it must be level with the line of the one that it closes.
    let mut depth = 0;
    let opener = kept.iter().rev().find(|(token, _)| {
        depth += i32::from(syntax.closes(token.kind)) - i32::from(syntax.opens(token.kind));
        depth == 0
    });
    opener.is_some_and(|(opener, _)| syntax.tabs.at(text, opener.start) == syntax.tabs.at(text, last.start))
}

fn doubles_a_key(syntax: &Syntax, text: &str, kept: &Kept, half: &Replacement) -> bool {
    let (Some((_, after_key)), Some((last, _))) = (syntax.key, half.tokens.first()) else { return false };
    let mut keys = KeyCounter::new(syntax);
    kept.iter().for_each(|(token, _)| keys.pass(token.kind, token.text(text)));
    let is_value = kept.last().is_some_and(|(token, _)| token.kind == after_key);
    let before = keys.doubled();
    keys.pass(last.kind, &half.text);
    keys.pass(after_key, "");
    !is_value && keys.doubled() > before
}
