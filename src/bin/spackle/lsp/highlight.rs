//! Semantic tokens that tell the well-formed fragments of an input from the tokens that join nothing.

use super::positions::position;
use super::snapshot::Snapshot;
use crate::lines::LineIndex;
use lsp_types::{Position, SemanticToken, SemanticTokens};
use spackle::{Options, Parse, Status};
use std::ops::Range;

pub const KINDS: [&str; 2] = ["fragment", "stray"];
const FRAGMENT: u32 = 0;
const STRAY: u32 = 1;

pub fn tokens(snapshot: &Snapshot, lines: &LineIndex, options: &Options) -> SemanticTokens {
    let (mut data, mut last, options) = (Vec::new(), Position::default(), options.clone().top(1));
    let Ok(language) = snapshot.language() else { return SemanticTokens::default() };
    for input in snapshot.inputs(lines) {
        let text = &snapshot.text[input.clone()];
        // A valid source file keeps the editor's own colours.
        if snapshot.is_one_input() && language.check(text, &options).is_ok_and(|answer| answer.status == Status::Valid)
        {
            continue;
        }
        for (span, kind) in language.parse(text, &options).map(|parse| spans(&parse, text)).unwrap_or_default() {
            let span = input.start + span.start..input.start + span.end;
            // Not every editor takes a token of several lines.
            for line in (lines.line_of(span.start)..=lines.line_of(span.end)).map(|line| lines.span(line)) {
                let piece = snapshot.text.get(span.start.max(line.start)..span.end.min(line.end)).unwrap_or_default();
                if piece.trim().is_empty() {
                    continue;
                }
                let start = position(lines, span.start.max(line.start) + piece.len() - piece.trim_start().len());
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
    }
    SemanticTokens { result_id: None, data }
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
