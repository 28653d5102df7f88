//! Bodies that a repair makes up. The `;` in `if (a);` stands for whatever the author has yet to write there.

use crate::syntax::Syntax;
use crate::syntax::lex::{BEGIN, Holes, Kind, Token};
use crate::syntax::preprocess::settings::DeclarationRules;
use crate::syntax::recognise::State;
use crate::{Answer, Edit, Suggestion};

/// Marks each edit of `answer` as a placeholder that writes an empty statement or block for a body.
pub(super) fn mark_empty_bodies(syntax: &Syntax, answer: &mut Answer) {
    let Some(rules) = &syntax.declarations else { return };
    let bodies: Vec<Edit> = answer.results.iter().flat_map(|result| empty_bodies(syntax, rules, result)).collect();
    let of_fixes = answer.errors.iter_mut().flat_map(|error| &mut error.fixes).flat_map(|fix| &mut fix.edits);
    for edit in answer.results.iter_mut().flat_map(|result| &mut result.edits).chain(of_fixes) {
        edit.placeholder |= bodies.contains(edit);
    }
}

fn empty_bodies(syntax: &Syntax, rules: &DeclarationRules, result: &Suggestion) -> Vec<Edit> {
    let written = result.written();
    let author = |token: Token| {
        let index = written.partition_point(|range| range.end < token.end);
        written.get(index).filter(|range| range.start <= token.start).map(|_| &result.edits[index])
    };
    // Each edit that ends a statement right after a keyword or its brackets, with the state before that end.
    let mut ends: Vec<(&Edit, State)> = Vec::new();
    let mut bodies = Vec::new();
    // The kind of the token before each open bracket; and that of the last token, or of the one before its brackets.
    let (mut leads, mut lead): (Vec<Kind>, Kind) = (Vec::new(), BEGIN);
    let (mut last, mut before): (Option<&Edit>, State) = (None, State::START);
    syntax.with_machine(Holes(None), |machine| {
        machine.run(&result.text, 0, State::START, |token, state| {
            let edit = author(token);
            ends.extend(edit.filter(|_| token.kind == rules.end && syntax.is_keyword(lead)).map(|edit| (edit, before)));
            if syntax.closes(token.kind) && before.last == rules.block && last.is_some() {
                bodies.extend(edit.cloned());
            }
            if syntax.opens(token.kind) {
                leads.push(before.last);
            }
            lead = if syntax.closes(token.kind) { leads.pop().unwrap_or(BEGIN) } else { token.kind };
            (last, before) = (edit, state);
            true
        });
        // A body stands there if a block of statements could.
        for (edit, state) in ends {
            if machine.feed(state, rules.block).is_some_and(|inside| machine.accepts(inside, rules.end)) {
                bodies.push(edit.clone());
            }
        }
    });
    bodies
}
