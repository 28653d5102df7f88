//! Completion at a caret: the fillings of a hole, the alternatives of a stub, or else the tokens that can come next.

use super::positions::{range, text_edit};
use super::snapshot::Snapshot;
use crate::lines::LineIndex;
use crate::question::holes;
use lsp_types::{CompletionItem, CompletionItemKind, CompletionTextEdit, TextEdit};
use spackle::{Language, Next, Options};
use std::ops::Range;

struct CaretSite<'a> {
    language: &'a Language,
    lines: &'a LineIndex<'a>,
    options: &'a Options,
    /// The input that holds the caret, where it starts in the document, and the caret's offset in it.
    text: &'a str,
    base: usize,
    caret: usize,
}

pub fn items(snapshot: &Snapshot, lines: &LineIndex, caret: usize, options: &Options) -> Vec<CompletionItem> {
    let (Ok(language), Some(input)) = (snapshot.language(), snapshot.input_at(lines, caret)) else { return Vec::new() };
    let (base, text) = (input.start, &snapshot.text[input]);
    let site = CaretSite { language, lines, options, text, base, caret: caret - base };
    let hole = snapshot.hole().and_then(|mark| holes(text, mark).find(|hole| site.touches(hole)));
    let mut items = hole.map(|hole| site.fillings(&hole)).or_else(|| site.expansions()).unwrap_or_else(|| site.next());
    for (rank, item) in items.iter_mut().enumerate() {
        item.sort_text = Some(format!("{rank:05}"));
    }
    items
}

impl CaretSite<'_> {
    fn touches(&self, span: &Range<usize>) -> bool {
        span.start <= self.caret && self.caret <= span.end
    }

    /// An item that takes the place of a hole or a stub. An editor must not filter it by what stands there.
    fn replacement(&self, span: &Range<usize>, text: &str) -> CompletionItem {
        let edit = TextEdit::new(range(self.lines, &(self.base + span.start..self.base + span.end)), text.into());
        CompletionItem {
            label: if text.trim().is_empty() { "ε" } else { text.trim() }.into(),
            kind: Some(CompletionItemKind::TEXT),
            filter_text: Some(self.text[span.clone()].into()),
            text_edit: Some(CompletionTextEdit::Edit(edit)),
            ..CompletionItem::default()
        }
    }

    /// The tokens for this hole alone, then the completions that fill the other holes too.
    fn fillings(&self, hole: &Range<usize>) -> Vec<CompletionItem> {
        let results = self.language.complete(self.text, &self.options.clone().top(100)).map(|answer| answer.results);
        let (mut alone, mut together) = (Vec::new(), Vec::new());
        for result in results.unwrap_or_default() {
            let (own, others): (Vec<_>, Vec<_>) =
                result.edits.iter().partition(|e| e.start < hole.end && hole.start < e.end);
            let [own] = own[..] else { continue };
            let item = self.replacement(&(own.start..own.end), &own.text);
            if !others.is_empty() && together.len() < 10 {
                let fillings: Vec<_> = result.edits.iter().map(|edit| edit.text.trim()).collect();
                together.push(CompletionItem {
                    label: fillings.join(" … "),
                    detail: Some("fills every hole".into()),
                    additional_text_edits: Some(others.iter().map(|e| text_edit(self.lines, self.base, e)).collect()),
                    ..item.clone()
                });
            }
            if !alone.contains(&item) {
                alone.push(item);
            }
        }
        [alone, together].concat()
    }

    fn expansions(&self) -> Option<Vec<CompletionItem>> {
        let start = self.text[..self.caret].trim_end_matches(|c: char| !c.is_whitespace()).len();
        let stub = self.text[start..].split(char::is_whitespace).next().filter(|word| word.starts_with('<'))?;
        let alternatives = self.language.expand_stub(stub).ok()?;
        Some(alternatives.iter().map(|text| self.replacement(&(start..start + stub.len()), text)).collect())
    }

    /// The tokens and names that can stand in place of the word that is being typed.
    fn next(&self) -> Vec<CompletionItem> {
        let Range { start, end } = self.typed_string().unwrap_or_else(|| self.typed_word());
        let without_word = [&self.text[..start], &self.text[end..]].concat();
        // When the time is up, the tokens so far are still of use. An error further on must not take away all help.
        let ask = |whole: &str, caret: usize, has_help: fn(&Next) -> bool| {
            let asked = [whole, &whole[..caret]].into_iter().map(|text| self.language.next(text, caret, self.options));
            asked.flatten().find(has_help)
        };
        let mut tokens = ask(&without_word, start, |next| !next.tokens.is_empty()).map_or_else(Vec::new, |mut next| {
            next.tokens.retain(|token| !next.soft_keywords.contains(token) && !self.names_a_pattern(token));
            next.tokens
        });
        // Half a word may also become a name that the text has elsewhere.
        let typed = &self.text[start..self.caret];
        let with_half = [&self.text[..self.caret], &self.text[end..]].concat();
        let half = (self.language.has_lexer() && !typed.is_empty())
            .then(|| ask(&with_half, self.caret, |next| !next.endings.is_empty()));
        let endings = half.flatten().map_or_else(Vec::new, |next| next.endings);
        let words = endings.iter().filter(|ending| *ending != "\"").map(|ending| format!("{typed}{ending}"));
        let names: Vec<String> = words.filter(|word| !tokens.contains(word)).collect();
        tokens.splice(..0, names.iter().cloned());
        let spaced = self.language.has_lexer() || start == 0 || self.text[..start].ends_with(char::is_whitespace);
        let item = |token: &String| CompletionItem {
            kind: Some(if names.contains(token) { CompletionItemKind::VARIABLE } else { CompletionItemKind::KEYWORD }),
            filter_text: None,
            ..self.replacement(&(start..end), &format!("{}{token}", if spaced { "" } else { " " }))
        };
        let in_string = self.text[start..end].starts_with('"');
        let fits = |token: &&String| !in_string || token.starts_with('"');
        tokens.iter().filter(fits).map(item).collect()
    }

    fn typed_word(&self) -> Range<usize> {
        self.text[..self.caret].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len()..self.caret
    }

    /// The string on the caret's line that the caret is in, with its closing quote if the editor has typed that.
    fn typed_string(&self) -> Option<Range<usize>> {
        let line = self.text[..self.caret].rfind(['\r', '\n']).map_or(0, |end| end + 1);
        let mut opening = None;
        let mut is_escaped = false;
        for (index, c) in self.text[line..self.caret].char_indices() {
            if c == '"' && !is_escaped {
                opening = opening.xor(Some(line + index));
            }
            is_escaped = c == '\\' && !is_escaped;
        }
        let after_word = self.text[self.caret..].trim_start_matches(|c: char| c.is_alphanumeric() || "_-".contains(c));
        let end = after_word.strip_prefix('"').map_or(self.caret, |rest| self.text.len() - rest.len());
        self.language.has_lexer().then_some(opening?..end)
    }

    /// A terminal such as `NAME` stands for many texts, so it is nothing to insert.
    fn names_a_pattern(&self, token: &str) -> bool {
        self.language.has_lexer()
            && token.chars().all(|c| c.is_ascii_uppercase() || c.is_ascii_digit() || c == '_')
            && !self.language.source().contains(&format!("\"{token}\""))
    }
}
