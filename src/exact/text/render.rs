//! Words back to text. Every result leaves through [`TokenLanguage::render`].

use super::language::{TokenLanguage, TokenReader};
use super::tokens::{InputToken, TokenKind};
use crate::grammar::Terminal;
use crate::grammar::cfg::is_space;
use crate::patch::loss::is_near;
use crate::patch::{AlignStep, Typesetter, spell_word};
use crate::syntax::lex;
use crate::{Edit, Suggestion};

/// A sentence, with the steps that lead to it from the input's tokens.
pub(crate) struct Aligned<'a> {
    pub word: &'a [Terminal],
    pub steps: &'a [AlignStep],
    pub distance: u32,
}

impl TokenLanguage {
    /// `text` turned into the sentence, with white space away from the edits left as it was. `None` drops the result.
    pub fn render(&self, text: &str, tokens: &[InputToken], aligned: &Aligned<'_>) -> Option<Suggestion> {
        if let TokenReader::Lexer(lexer) = &self.reader {
            return render_lexed(&**lexer, text, tokens, aligned);
        }
        let Aligned { word, steps, distance } = *aligned;
        let Some(last) = steps.iter().rposition(|step| !matches!(step, AlignStep::Insert(_) | AlignStep::Delete))
        else {
            let range =
                tokens.first().zip(tokens.last()).map_or(0..0, |(first, last)| first.range.start..last.range.end);
            let names: Vec<&str> = word.iter().map(|&token| self.terminal_name(token)).collect();
            let edits = marked(text, tokens, vec![Edit::new(range, names.join(" "))]);
            return Some(Suggestion::new(text, edits, distance));
        };
        let is_spaced = |offset: usize| offset == text.len() || text[offset..].starts_with(is_space);
        let mut edits: Vec<Edit> = Vec::with_capacity(steps.iter().filter(|step| **step != AlignStep::Keep).count());
        // Whether the output so far ends in a token, with no white space after it.
        let (mut at, mut touching) = (0, false);
        for &step in &steps[..=last] {
            let range = tokens[at].range.clone();
            let gap = range.end..tokens.get(at + 1).map_or(range.end, |next| next.range.start);
            let lead = if touching { " " } else { "" };
            match step {
                AlignStep::Keep => touching = gap.is_empty(),
                AlignStep::Fill(token) | AlignStep::Replace(token) => {
                    let trail = if is_spaced(range.end) { "" } else { " " };
                    edits.push(Edit::new(range, padded(lead, self.terminal_name(token), trail)));
                    touching = false;
                }
                AlignStep::Insert(token) => {
                    insert(&mut edits, range.start, [lead, self.terminal_name(token), " "].concat());
                    touching = false;
                    continue;
                }
                AlignStep::Delete if touching => {
                    edits.push(Edit::new(range, if gap.is_empty() { " " } else { "" }));
                    touching = false;
                }
                AlignStep::Delete => edits.push(Edit::new(range.start..gap.end, "")),
            }
            at += 1;
        }
        // After the last token that stays, white space goes before a token instead of after it.
        for &step in &steps[last + 1..] {
            let end = tokens[at - 1].range.end;
            if let AlignStep::Insert(token) = step {
                insert(&mut edits, end, [" ", self.terminal_name(token)].concat());
            } else {
                edits.push(Edit::new(end..tokens[at].range.end, ""));
                at += 1;
            }
        }
        Some(Suggestion::new(text, marked(text, tokens, edits), distance))
    }
}

/// `edits`, with those marked as lossy that take away a typed word or number.
fn marked(text: &str, tokens: &[InputToken], mut edits: Vec<Edit>) -> Vec<Edit> {
    for edit in &mut edits {
        let from = tokens.partition_point(|token| token.range.start < edit.start);
        let touched = tokens[from..].iter().take_while(|token| token.range.end <= edit.end);
        let mut typed = touched.filter(|token| !matches!(token.kind, TokenKind::Hole | TokenKind::OptionalHole));
        edit.lossy = typed.any(|token| {
            let word = &text[token.range.clone()];
            word.contains(char::is_alphanumeric)
                && !edit.text.split(is_space).any(|new| new == word || is_near(word, new))
        });
    }
    edits
}

fn padded(lead: &str, name: &str, trail: &str) -> String {
    if lead.is_empty() && trail.is_empty() { name.into() } else { [lead, name, trail].concat() }
}

/// Insertions at one offset are one edit.
fn insert(edits: &mut Vec<Edit>, offset: usize, text: String) {
    match edits.last_mut().filter(|edit| edit.start == offset && edit.end == offset) {
        Some(edit) => edit.text += &text,
        None => edits.push(Edit::new(offset..offset, text)),
    }
}

fn render_lexed(
    lexer: &dyn Typesetter,
    input: &str,
    tokens: &[InputToken],
    aligned: &Aligned<'_>,
) -> Option<Suggestion> {
    let kind = |terminal: Terminal| lex::Kind::try_from(terminal.0).unwrap_or(lex::STRAY);
    let lexed = |token: &InputToken| lex::Token {
        start: token.range.start,
        end: token.range.end,
        kind: token.terminal().map_or(lex::STRAY, kind),
    };
    let (tokens, word): (Vec<_>, Vec<_>) =
        (tokens.iter().map(lexed).collect(), aligned.word.iter().copied().map(kind).collect());
    Some(Suggestion::new(
        input,
        spell_word(lexer.syntax(), lexer.spacing()?, input, &tokens, aligned.steps, &word)?,
        aligned.distance,
    ))
}
