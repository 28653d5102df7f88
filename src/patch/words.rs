//! From a word of an exact engine, which is a list of terminals, to edits of a text with a lexer.

use super::{AlignStep, PlacedStep, Renderer, Spacing, Step};
use crate::Edit;
use crate::syntax::Syntax;
use crate::syntax::lex::{END, Holes, Indentation, Kind, LineChoice, LineMove, Nest, Token};

/// A language with a lexer, as far as reading and writing its tokens goes.
pub(crate) trait Typesetter: Send + Sync {
    fn syntax(&self) -> &Syntax;

    /// None if its model cannot be read.
    fn spacing(&self) -> Option<&dyn Spacing>;
}

/// The edits that carry out `steps` on `tokens`, unless the text that they give is not read as `word`.
pub(crate) fn spell_word(
    syntax: &Syntax,
    spacing: &dyn Spacing,
    text: &str,
    tokens: &[Token],
    steps: &[AlignStep],
    word: &[Kind],
) -> Option<Vec<Edit>> {
    let end = Token { start: text.len(), end: text.len(), kind: END };
    let no_line = LineMove { dedents: 0, indent: false, nest: Nest::EMPTY };
    let (mut moves, mut at, mut index): (Vec<PlacedStep>, _, _) = (Vec::new(), 0, 0);
    let mut add = |moves: &mut Vec<PlacedStep>, step, token: Token, passes: bool| {
        moves.push(PlacedStep { step, at, token });
        at = if passes { token.end.max(at) } else { at };
    };
    if let Some(first) = tokens.first().filter(|_| syntax.layout.is_some()) {
        add(
            &mut moves,
            Step::Line { choice: LineChoice::AsTyped, line: no_line, prompt: false },
            Token { start: 0, end: first.start, ..*first },
            true,
        );
    }
    for &step in steps {
        let token = tokens
            .get(index)
            .copied()
            .filter(|token| token.start < token.end || !matches!(step, AlignStep::Insert(_)))
            .unwrap_or(end);
        let (passes, is_written) = (!matches!(step, AlignStep::Insert(_)), token.start < token.end);
        index += usize::from(passes);
        let kind = match step {
            AlignStep::Keep => Some(token.kind),
            AlignStep::Delete => None,
            AlignStep::Fill(terminal) | AlignStep::Replace(terminal) | AlignStep::Insert(terminal) => {
                Some(Kind::try_from(terminal.0).ok()?)
            }
        };
        let is_replaced = passes && is_written && kind != Some(token.kind);
        match (kind, &syntax.layout) {
            (Some(kind), Some(layout)) if syntax.is_layout(kind) => {
                if is_replaced {
                    add(&mut moves, Step::Delete, token, true);
                }
                let last =
                    moves.iter_mut().rfind(|taken| !matches!(taken.step, Step::Delete)).map(|taken| &mut taken.step);
                match last {
                    Some(Step::Line { line, .. } | Step::Break(line)) if kind != layout.newline => {
                        (line.dedents, line.indent) =
                            (line.dedents + u32::from(kind == layout.dedent), line.indent || kind == layout.indent);
                    }
                    _ if passes && is_written && !is_replaced => add(
                        &mut moves,
                        Step::Line { choice: LineChoice::AsTyped, line: no_line, prompt: false },
                        token,
                        true,
                    ),
                    _ => add(&mut moves, Step::Break(no_line), token, false),
                }
            }
            (None, _) if is_written => add(&mut moves, Step::Delete, token, true),
            (None, _) => {}
            (Some(kind), _) if is_replaced => add(&mut moves, Step::Substitute(kind), token, true),
            (Some(_), _) if passes && is_written => add(&mut moves, Step::Keep, token, true),
            (Some(kind), _) => add(
                &mut moves,
                Step::Insert(kind),
                tokens[index..].iter().copied().find(|next| next.start < next.end).unwrap_or(end),
                false,
            ),
        }
    }
    // The end of the text ends its last line without help.
    if let Some(last) = moves
        .iter()
        .rposition(|taken| !matches!(taken.step, Step::Delete))
        .filter(|&last| matches!(moves[last].step, Step::Break(_)))
    {
        moves.remove(last);
    }
    let renderer = Renderer::new(syntax, spacing, text, &[], vec![Indentation::default()]);
    let edits: Vec<Edit> = renderer.render(&moves).into_iter().map(|(edit, _)| edit).collect();
    let read = syntax.tokens(&Edit::apply(text, &edits), Holes(None));
    let is_loose = |pair: &[Token]| pair[0].end < pair[1].start && syntax.is_tight(pair[0].kind, pair[1].kind);
    (read.iter().map(|token| token.kind).eq(word.iter().copied()) && !read.windows(2).any(is_loose)).then_some(edits)
}
