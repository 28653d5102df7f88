//! Semantic tokens that tell the well-formed fragments of an input from the tokens that join nothing.

use super::positions::position;
use super::snapshot::Snapshot;
use crate::lines::LineIndex;
use lsp_types::{Position, SemanticToken, SemanticTokens};
use spackle::{Language, Options, Parse};
use std::ops::Range;

pub const KINDS: [&str; 2] = ["fragment", "stray"];
const FRAGMENT: u32 = 0;
const STRAY: u32 = 1;

pub fn tokens(snapshot: &Snapshot, lines: &LineIndex, options: &Options) -> SemanticTokens {
    let (mut data, mut last, options) = (Vec::new(), Position::default(), options.clone().top(1));
    let Ok(language) = snapshot.language() else { return SemanticTokens::default() };
    for input in regions(snapshot, language, lines, &options) {
        let text = &snapshot.text[input.clone()];
        for (span, kind) in language.parse(text, &options).map(|parse| spans(&parse, text)).unwrap_or_default() {
            let piece = &text[span.clone()];
            if piece.trim().is_empty() {
                continue;
            }
            let start = position(lines, input.start + span.end - piece.trim_start().len());
            data.push(SemanticToken {
                delta_line: start.line - last.line,
                delta_start: start.character - if start.line == last.line { last.character } else { 0 },
                length: piece.trim().encode_utf16().count() as u32,
                token_type: kind,
                token_modifiers_bitset: 0,
            });
            last = start;
        }
    }
    SemanticTokens { result_id: None, data }
}

/// Each line of a grammar without a lexer. A source file keeps the editor's own colours, but for its lines with errors.
fn regions(snapshot: &Snapshot, language: &Language, lines: &LineIndex, options: &Options) -> Vec<Range<usize>> {
    if !snapshot.is_one_input() {
        return snapshot.inputs(lines);
    }
    let errors = language.check(&snapshot.text, options).map(|answer| answer.errors).unwrap_or_default();
    let mut spans: Vec<_> = errors.iter().map(|error| lines.span(lines.line_of(error.start))).collect();
    spans.dedup();
    spans.into_iter().map(|span| span.end - snapshot.text[span.clone()].trim_start().len()..span.end).collect()
}

fn spans(parse: &Parse, text: &str) -> Vec<(Range<usize>, u32)> {
    let (mut spans, mut position) = (Vec::new(), 0);
    for tree in parse.trees.iter().chain(&parse.fragments).filter(|tree| !tree.is_token) {
        if tree.start >= position {
            spans.extend([(position..tree.start, STRAY), (tree.start..tree.end, FRAGMENT)]);
            position = tree.end;
        }
    }
    spans.push((position..text.len(), STRAY));
    if parse.stopped { Vec::new() } else { spans }
}
