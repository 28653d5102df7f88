//! Text to tokens. Every question reads its input through [`TokenLanguage::tokenise`].

use super::language::{TokenLanguage, TokenReader};
use super::tokens::{Input, InputToken, TokenKind};
use crate::base::budget::Stop;
use crate::base::characters::is_word;
use crate::base::error::quoted;
use crate::grammar::Terminal;
use crate::grammar::cfg::spaced_words;
use crate::syntax::{Syntax, lex};
use crate::{Options, Result, Task, limits};

impl TokenLanguage {
    /// Whether `text` has a hole, in a question that does not ask for holes.
    pub fn has_holes(&self, text: &str, options: &Options) -> bool {
        text.contains(options.hole_mark())
            && self.syntax().is_none_or(|syntax| options.holes(syntax, None).0.is_some())
            && self.tokenise(text, options).is_ok_and(|input| input.tokens.iter().any(InputToken::is_hole))
    }

    /// The first mark of a hole that a completion's lexer takes for a part of a token, such as a string. A mark that
    /// is joined to a name is not meant as a hole.
    pub fn swallowed_hole(&self, text: &str, options: &Options) -> Option<usize> {
        let (syntax, mark) = (self.syntax()?, options.hole_mark());
        let is_joined = |start: usize| {
            (mark.starts_with(is_word) && text[..start].ends_with(is_word))
                || (mark.ends_with(is_word) && text[start + mark.len()..].starts_with(is_word))
        };
        let mut marks = text.match_indices(mark).map(|(start, _)| start).filter(|&start| !is_joined(start)).peekable();
        marks.peek().filter(|_| !mark.is_empty())?;
        let tokens = syntax.tokens(text, options.holes(syntax, Some(Task::Complete)));
        marks.find(|&start| {
            let token = tokens.get(tokens.partition_point(|token| token.end <= start));
            !token.is_some_and(|token| token.is_hole() && token.start <= start)
        })
    }

    pub fn tokenise(&self, text: &str, options: &Options) -> Result<Input> {
        Stop::within("the input", text.len(), limits::INPUT_BYTES, "bytes")?;
        match &self.reader {
            TokenReader::Lexer(lexer) => lexed(lexer.syntax(), text, options),
            TokenReader::Words { splits } => self.words(text, options.hole_mark(), *splits),
        }
    }

    fn words(&self, text: &str, hole: &str, splits: bool) -> Result<Input> {
        let spellings = self.spellings();
        let mut input = Input { tokens: Vec::with_capacity(text.len().min(4096) / 2 + 1), ..Input::default() };
        for (start, word) in spaced_words(text) {
            let whole = |kind| InputToken { kind, range: start..start + word.len() };
            if let Some(kind) = spellings.kind(word, hole) {
                input.tokens.push(whole(kind));
            } else if !splits {
                input.tokens.push(whole(TokenKind::Unknown));
            } else {
                Stop::within("a word without spaces", word.len(), limits::INPUT_TOKENS, "bytes")?;
                match &spellings.splits(word, hole)[..] {
                    [pieces] => input.tokens.extend(pieces.iter().map(|InputToken { kind, range }| InputToken {
                        kind: *kind,
                        range: start + range.start..start + range.end,
                    })),
                    [first, second] => {
                        let [first, second] = [first, second].map(|pieces| {
                            quoted(&pieces.iter().map(|piece| &word[piece.range.clone()]).collect::<Vec<_>>().join(" "))
                        });
                        let remark = format!("{} is ambiguous without spaces: {first} or {second}", quoted(word));
                        input.remarks.push((start, remark));
                        input.tokens.push(whole(TokenKind::Unknown));
                    }
                    _ => input.tokens.push(whole(TokenKind::Unknown)),
                }
            }
            Stop::within("the input", input.tokens.len(), limits::INPUT_TOKENS, "tokens")?;
        }
        Ok(input)
    }
}

fn lexed(syntax: &Syntax, input: &str, options: &Options) -> Result<Input> {
    let lexed = syntax.first_tokens(input, options.holes(syntax, None), limits::INPUT_TOKENS);
    Stop::within("the input", lexed.len(), limits::INPUT_TOKENS, "tokens")?;
    let tokens = lexed.iter().map(|token| {
        let kind = match token.kind {
            lex::HOLE => TokenKind::Hole,
            lex::OPTIONAL_HOLE => TokenKind::OptionalHole,
            lex::STRAY => TokenKind::Unknown,
            kind => TokenKind::Terminal(Terminal(kind.into())),
        };
        InputToken { kind, range: token.start..token.end }
    });
    Ok(Input { tokens: tokens.collect(), remarks: Vec::new(), may_be_reread: !syntax.is_rigid(input, &lexed) })
}
