//! The steps that lead through a text with a lexer, each keeping or changing what is typed there.

use crate::Edit;
use crate::syntax::Category;
use crate::syntax::lex::{Kind, LineChoice, LineMove, Token};
use std::ops::Range;

/// What a repair does with the next token.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Keep,
    /// Takes a line end. `prompt` says whether the new line's prompt is stripped.
    Line {
        choice: LineChoice,
        line: LineMove,
        prompt: bool,
    },
    /// Starts a new line before the token.
    Break(LineMove),
    Insert(Kind),
    Delete,
    Substitute(Kind),
    /// Puts a terminal, or nothing, in a hole.
    Fill(Option<Kind>),
    /// Takes the [`Replacement`] with this index.
    Read(u32),
    /// Keeps a whole run of tokens: a well-formed region as one arc.
    Stretch,
    /// Ends the window.
    Finish,
}

impl Step {
    /// The terminal that it writes in its usual spelling, if it does.
    pub fn spelt(self) -> Option<Kind> {
        match self {
            Self::Insert(kind) | Self::Substitute(kind) | Self::Fill(Some(kind)) => Some(kind),
            _ => None,
        }
    }

    pub fn is_edit(self) -> bool {
        match self {
            Self::Keep | Self::Stretch | Self::Finish => false,
            Self::Line { choice, prompt, .. } => prompt || choice != LineChoice::AsTyped,
            _ => true,
        }
    }
}

/// A step, and where it is taken.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlacedStep {
    pub step: Step,
    /// The end of the token before.
    pub at: usize,
    /// The next token as it is typed.
    pub token: Token,
}

/// New text for a stretch of the input, with the tokens that it is read as.
pub(crate) struct Replacement {
    pub start: usize,
    pub end: usize,
    pub text: String,
    /// Their offsets count from the start of `text`.
    pub tokens: Vec<(Token, Category)>,
    pub lossy: bool,
    /// The index of the language file's rewrite that made it, if one did.
    pub rewrite: Option<usize>,
    /// The edits that make `text`, if it keeps most of what is typed. Else it is written in one piece.
    pub parts: Vec<Edit>,
}

impl Replacement {
    /// One that loses nothing.
    pub fn new(range: Range<usize>, text: String, tokens: Vec<(Token, Category)>) -> Self {
        Self { start: range.start, end: range.end, text, tokens, lossy: false, rewrite: None, parts: Vec::new() }
    }
}
