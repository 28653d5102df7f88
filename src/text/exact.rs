//! The bridge to the exact engines, which see a text as one list of terminals and know nothing of its bytes.

use super::TextLanguage;
use super::lex::{Column, END, Holes, Kind, LineChoice, LineMove, Nest, Token};
use super::parse::State;
use super::render::Renderer;
use super::search::{Move, Step};
use crate::Edit;
use crate::lattice;

impl TextLanguage {
    /// The tokens of `text`. Those of indentation are empty, and so is a last line end.
    pub(crate) fn tokens(&self, text: &str, holes: Holes<'_>) -> Vec<Token> {
        self.first_tokens(text, holes, usize::MAX)
    }

    /// As [`tokens`](Self::tokens), stopping once there are more than `limit`.
    pub(crate) fn first_tokens(&self, text: &str, holes: Holes<'_>, limit: usize) -> Vec<Token> {
        let syntax = &self.syntax;
        syntax.with_machine(holes, |machine| {
            let (mut tokens, mut at, mut state) = (Vec::new(), 0, State::START);
            while tokens.len() <= limit {
                let scanned = machine.scan(text, at, state);
                if scanned.kind != END && !syntax.is_layout(scanned.kind) {
                    // Up to the first error the parser chooses among the terminals that match.
                    let (token, next) = machine
                        .take(text, at, state, scanned)
                        .unwrap_or_else(|| (scanned, machine.skim(state, scanned.kind)));
                    (at, state) = (token.end, next);
                    tokens.push(token);
                    continue;
                }
                let column = Column::at(text, scanned.end);
                let typed = [LineChoice::AsTyped, LineChoice::Outdent]
                    .into_iter()
                    .find_map(|choice| Some((choice, machine.nests.line(state.nest, column, choice)?)));
                let (choice, line) = typed
                    .filter(|_| scanned.kind != END)
                    .unwrap_or((LineChoice::AsTyped, machine.nests.last_line(state.nest)));
                let place = if scanned.kind == END { at..at } else { scanned.start..scanned.end };
                tokens.extend(machine.line_terminals(state, line).map(|kind| Token {
                    start: if Some(kind) == syntax.lexer.newline { place.start } else { place.end },
                    end: place.end,
                    kind,
                }));
                // Indentation that matches no block is an error to repair.
                tokens.extend((choice != LineChoice::AsTyped).then_some(Token {
                    start: place.end,
                    end: place.end,
                    kind: super::lex::STRAY,
                }));
                if scanned.kind == END {
                    break;
                }
                state = machine.feed_line(state, line).unwrap_or_else(|| {
                    let mut skimmed = machine.skim(state, scanned.kind);
                    skimmed.nest = line.nest;
                    skimmed
                });
                at = scanned.end;
            }
            tokens
        })
    }

    /// How a caller's ranker sees `text`.
    pub(crate) fn terminal_names(&self, text: &str) -> Vec<&str> {
        let tokens = self.tokens(text, Holes(None));
        tokens
            .iter()
            .filter_map(|token| self.syntax.terminal(token.kind))
            .map(|terminal| terminal.shown.as_str())
            .collect()
    }

    /// The edits that carry out `steps` on `tokens`, unless the text that they give is not read as `word`.
    pub(crate) fn edits(
        &self,
        text: &str,
        tokens: &[Token],
        steps: &[lattice::Step],
        word: &[Kind],
    ) -> Option<Vec<Edit>> {
        let (syntax, end) = (&self.syntax, Token { start: text.len(), end: text.len(), kind: END });
        let no_line = LineMove { dedents: 0, indent: false, nest: Nest::EMPTY };
        let (mut moves, mut at, mut index): (Vec<Move>, _, _) = (Vec::new(), 0, 0);
        let mut add = |moves: &mut Vec<Move>, step, token: Token, passes: bool| {
            moves.push(Move { step, at, token, code: 0, state: State::START, costs: [0.0; 3] });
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
                .filter(|token| token.start < token.end || !matches!(step, lattice::Step::Insert(_)))
                .unwrap_or(end);
            let (passes, is_written) = (!matches!(step, lattice::Step::Insert(_)), token.start < token.end);
            index += usize::from(passes);
            let kind = match step {
                lattice::Step::Keep => Some(token.kind),
                lattice::Step::Delete => None,
                lattice::Step::Fill(terminal) | lattice::Step::Replace(terminal) | lattice::Step::Insert(terminal) => {
                    Some(Kind::try_from(terminal.0).ok()?)
                }
            };
            let is_replaced = passes && is_written && kind != Some(token.kind);
            match (kind, &syntax.layout) {
                (Some(kind), Some(layout)) if syntax.is_layout(kind) => {
                    if is_replaced {
                        add(&mut moves, Step::Delete, token, true);
                    }
                    let last = moves
                        .iter_mut()
                        .rfind(|taken| !matches!(taken.step, Step::Delete))
                        .map(|taken| &mut taken.step);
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
        let renderer = Renderer::new(syntax, self.scorer().ok()?, text, &[], vec![Column::default()]);
        let edits: Vec<Edit> = renderer.render(&moves).into_iter().map(|(edit, _)| edit).collect();
        let read = self.tokens(&Edit::apply(text, &edits), Holes(None));
        let is_loose = |pair: &[Token]| pair[0].end < pair[1].start && syntax.is_tight(pair[0].kind, pair[1].kind);
        (read.iter().map(|token| token.kind).eq(word.iter().copied()) && !read.windows(2).any(is_loose))
            .then_some(edits)
    }
}
