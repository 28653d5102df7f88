//! Where the masks of a language with a lexer may allow too much.
//!
//! A token is allowed if the parser takes a terminal that it can become. That presumes that the terminals which the
//! parser then needs can all be written.

use super::profile::LexProfile;
use crate::grammar::lexis::LexNode;
use crate::syntax::lex::{Crossings, Kind, LexState};
use rustc_hash::FxHashSet;

/// Whether a space ends every token, and is skipped.
fn are_spaces_enough(profile: &LexProfile) -> bool {
    let (syntax, mut crossings) = (&profile.syntax, Crossings::new(&profile.syntax.lexer.scanner));
    let start = crossings.table.start(0, LexState::BLANK);
    let reachable = crossings.going_on(start);
    let goes_on = |state: LexState| {
        let is_token = crossings.table.accepted(state).iter().any(|accept| !profile.is_blank_outcome(accept.outcome));
        let after = crossings.table.advance(state, b' ');
        is_token && (after.is_alive() || after.accepts())
    };
    let mut states = reachable.states.iter().map(|(state, _)| *state);
    syntax.lexer.spaces.are_free && syntax.tight.is_empty() && reachable.is_whole && !states.any(goes_on)
}

/// Whether each terminal of the rules is known to have a text that is read as it.
fn has_all_texts(profile: &LexProfile) -> bool {
    let syntax = &profile.syntax;
    let used: FxHashSet<u32> = syntax.items.rules().flat_map(|(_, dot)| syntax.items.rest(dot)).collect();
    let mut kinds = (0..profile.skipped).filter(|&kind| used.contains(&kind.into()) && !syntax.is_layout(kind));
    kinds.all(|kind: Kind| syntax.is_text_of(kind, syntax.spelling(kind)))
}

pub(super) fn notes(profile: &LexProfile) -> Vec<String> {
    let (syntax, lexer) = (&profile.syntax, &profile.syntax.lexer);
    let looks_around = |node: &LexNode| matches!(node, LexNode::Ahead { .. } | LexNode::Behind { .. });
    let cause = match () {
        () if lexer.is_scannerless => None,
        () if lexer.mode_count() > 1 => Some("it has modes"),
        () if lexer.calls.is_some() => Some("it knows functions by their names"),
        () if profile.network().nodes.iter().any(looks_around) => Some("a pattern looks around"),
        () if !has_all_texts(profile) => Some("a terminal may have no text of its own"),
        () if !are_spaces_enough(profile) => Some("a space may not keep two terminals apart"),
        () => None,
    };
    let mut notes = syntax.warnings.clone();
    notes.extend(
        cause.map(|cause| format!("the lexer may be unable to read what the grammar needs after a token, as {cause}")),
    );
    if syntax.looks_ahead {
        notes.push("where several terminals match, each is followed, though the lexer looks only so far ahead".into());
    }
    if !lexer.scanner.is_whole() {
        notes.push(
            "a pattern is outside the lexer's automaton, so from where it can start every token is allowed".into(),
        );
    }
    notes
}
