//! The edits of a language with indentation: indenting a line anew, stripping a prompt, and breaking a line.

use super::beam::{Contender, Search};
use super::graph::{Costs, Move};
use crate::patch::Step;
use crate::ranked::tuning::TUNING;
use crate::syntax::Gap;
use crate::syntax::lex::{END, Indentation, LineChoice, Token};

/// One way to see the start of a line.
struct LineStart {
    indentation: Indentation,
    /// The offset of its first token.
    first_token: usize,
    /// Whether a prompt before that is stripped.
    prompt: bool,
}

fn choice_cost(choice: LineChoice) -> f32 {
    match choice {
        LineChoice::AsTyped => 0.0,
        LineChoice::EndAdded => TUNING.end_added_block_cost,
        LineChoice::Close => TUNING.close_block_cost,
        _ => TUNING.reindent_cost,
    }
}

impl Search<'_, '_> {
    /// Takes a line end with the next line indented otherwise, or its prompt stripped.
    pub(super) fn reindent(&mut self, editor: &Contender, place_cost: f32) {
        let syntax = self.machine.syntax;
        let first_token = editor.next.token.end;
        let typed = LineStart { indentation: syntax.tabs.at(self.text, first_token), first_token, prompt: false };
        for choice in LineChoice::REPAIRS {
            self.start_line(editor, &typed, choice, place_cost);
        }
        let prompt = syntax.layout.as_ref().and_then(|layout| layout.prompt.as_ref());
        let Some(prompt_end) = prompt.and_then(|prompt| prompt.end(self.text, first_token)) else { return };
        let rest = &self.text[prompt_end..];
        let first_token = self.text.len() - rest.trim_start_matches([' ', '\t']).len();
        let stripped = LineStart { indentation: syntax.tabs.of(rest), first_token, prompt: true };
        // A prompt is a slip wherever it stands, so the localiser has no say.
        for choice in LineChoice::REPAIRS.into_iter().chain([LineChoice::AsTyped]) {
            self.start_line(editor, &stripped, choice, 0.0);
        }
    }

    fn start_line(&mut self, editor: &Contender, start: &LineStart, choice: LineChoice, place: f32) {
        let from = editor.position();
        let Some(line) = self.machine.nests.line(from.state.nest, start.indentation, choice) else { return };
        let Some(state) = self.machine.write_line(from.state, line) else { return };
        let (tokens, to) = self.advance_line(from, line, start.first_token, state);
        let slip = choice_cost(choice) + if start.prompt { TUNING.prompt_cost } else { 0.0 };
        let taken = editor.taking(Step::Line { choice, line, prompt: start.prompt }, Costs { tokens, slip, place });
        let token = Token { end: start.first_token, ..taken.token };
        self.graph.link(editor.id, Move { token, ..taken }, to);
    }

    /// Starts a new line, in the same block or in a new one, before the next token.
    pub(super) fn break_line(&mut self, editor: &Contender, place: f32) {
        let from = editor.position();
        let Some(newline) = self.machine.syntax.lexer.newline else { return };
        if !self.machine.accepts(from.state, newline) || [newline, END].contains(&editor.next.token.kind) {
            return;
        }
        let indentation = self.machine.nests.column(from.state.nest);
        let slip = TUNING.break_cost + if editor.next.gap == Gap::None { TUNING.tight_break_cost } else { 0.0 };
        for choice in [LineChoice::AsTyped, LineChoice::Indent] {
            let Some(line) = self.machine.nests.line(from.state.nest, indentation, choice) else { continue };
            let Some(state) = self.machine.write_line(from.state, line) else { continue };
            let (tokens, to) = self.advance_line(from, line, from.at, state);
            self.graph.link(editor.id, editor.taking(Step::Break(line), Costs { tokens, slip, place }), to);
        }
    }
}
