//! What can be typed next: the tokens at a caret, and the alternatives of a stub.

use super::Language;
use super::question::slot;
use super::tokens::{InputToken, TokenKind};
use crate::base::budget::Stop;
use crate::base::characters::is_word;
use crate::exact::chart::Chart;
use crate::exact::lattice::{Ball, Fits, Gapped, Slot};
use crate::exact::problem::{Enumerator, Problem};
use crate::exact::sat::SatSearch;
use crate::grammar::{Symbol, Terminal};
use crate::{Error, Options, Result, limits};

/// A character that is no token of any language.
const CARET_MARK: &str = "\u{1}";

impl Language {
    /// Exactly the tokens that can stand at the byte offset `caret`: those `t` for which the text before the caret,
    /// `t`, any further tokens and the text after the caret make a sentence. For the tokens that need no further one,
    /// complete a hole instead.
    ///
    /// A half-typed word at the caret is replaced, and narrows the answer to the tokens that start with it. In a
    /// language that is not context-free at most [`limits::NEXT_GAP`] further tokens are tried.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let boolean = Language::builtin("boolean")?;
    /// assert_eq!(boolean.next_tokens("( true  false )", 7, &Options::new())?, ["or", "and", ")"]);
    /// assert_eq!(boolean.next_tokens("true or f", 9, &Options::new())?, ["false"]);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn next_tokens(&self, text: &str, caret: usize, options: &Options) -> Result<Vec<String>> {
        let budget = options.budget();
        if !text.is_char_boundary(caret) {
            return Err(Error::Usage(format!("the caret at byte {caret} is outside the text or inside a character")));
        }
        // A lexer must see that something stands at the caret, or it would end the line and its blocks before it.
        let is_marked = self.has_lexer() && !text[..caret].ends_with(is_word);
        let mark = if is_marked { CARET_MARK } else { "" };
        let (text, caret) = (&[&text[..caret], mark, &text[caret..]].concat(), caret + mark.len());
        let tokens = self.tokenise(text, options)?.tokens;
        Stop::within("the input", tokens.len(), limits::INPUT_TOKENS, "tokens")?;
        let is_half_typed = |token: &InputToken| {
            caret < token.range.end || (caret == token.range.end && token.kind == TokenKind::Unknown)
        };
        let mut after = tokens.partition_point(|token| token.range.start < caret);
        // The line end that a lexer supplies after the last token comes after a caret on the same line.
        while tokens[..after].last().is_some_and(|token| {
            token.range.is_empty()
                && !text[token.range.start..caret].contains(['\n', '\r'])
                && tokens[after..].iter().all(|later| later.range.is_empty())
        }) {
            after -= 1;
        }
        let half_typed = tokens[..after].last().filter(|token| is_half_typed(token));
        let (at, typed) =
            half_typed.map_or((after, ""), |token| (after - 1, &text[token.range.start..caret - mark.len()]));
        let mut slots: Vec<Slot> = tokens.iter().map(slot).collect();
        slots.splice(at..after, [Slot::new(Fits::Any)]);

        let tables = self.tables(options, &budget)?;
        let (lattice, mut next) = (Gapped { slots: &slots, gap: at + 1 }, Vec::new());
        let on_token = |end, token: Terminal| next.extend((end == at + 1).then_some(token));
        Chart::new(tables, &lattice, &budget)?.outside(
            &lattice,
            (&[tables.form.start], 0),
            &budget,
            |_, _, _, _| {},
            on_token,
        )?;
        next.sort_unstable();
        next.dedup();
        next.retain(|&token| typed == options.hole_mark() || self.terminal_name(token).starts_with(typed));
        if !tables.form.is_context_free {
            slots.splice(at + 1..at + 1, vec![Slot::OPTIONAL; limits::NEXT_GAP]);
            for token in std::mem::take(&mut next) {
                slots[at].fits = Fits::Token(token);
                let problem = Problem::new(tables, Ball::new(slots.clone(), tables.alphabet.size), budget.clone());
                next.extend(SatSearch::new(problem, 0, &options.sat).next_at(0)?.map(|_| token));
            }
        }
        Ok(next.into_iter().map(|token| self.terminal_name(token).into()).collect())
    }

    /// What `stub`, such as `<X>`, can be replaced by: each alternative of `X`, with stubs for its nonterminals.
    ///
    /// ```
    /// let dyck = spackle::Language::builtin("dyck1")?;
    /// assert_eq!(dyck.expand_stub("<S>")?, ["( )", "( <S> )", "<S> <S>"]);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn expand_stub(&self, stub: &str) -> Result<Vec<String>> {
        let grammar = &self.0.written;
        let name = stub.strip_prefix('<').and_then(|name| name.strip_suffix('>')).filter(|_| self.0.about.has_stubs);
        let spell = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(token) => self.terminal_name(token).to_owned(),
            Symbol::Nonterminal(symbol) => format!("<{}>", grammar.nonterminals[symbol.index()].name),
        };
        let spell = |conjunct: &Vec<Symbol>| conjunct.iter().map(spell).collect::<Vec<_>>().join(" ");
        let rules = grammar.rules.iter().filter(|rule| Some(&*grammar.nonterminals[rule.head.index()].name) == name);
        let mut seen = rustc_hash::FxHashSet::default();
        let texts = rules.map(|rule| rule.conjuncts.iter().map(spell).collect::<Vec<_>>().join(" &&& "));
        let texts: Vec<String> = texts.filter(|text| seen.insert(text.clone())).collect();
        if texts.is_empty() {
            Err(Error::Usage(format!("`{stub}` is not a stub of {}", self.name())))
        } else {
            Ok(texts)
        }
    }
}
