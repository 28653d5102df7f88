//! Acts within a statement: brackets around a phrase, words and clauses in another order, words that are doubled, and
//! a name that is bound next.

use super::act::Act;
use super::tuning::*;
use crate::Edit;
use crate::ranked::search::beam::{Contender, Search};
use crate::ranked::search::margins::BRACKETS;
use crate::ranked::search::slip::SlipKind;
use crate::syntax::Syntax;
use crate::syntax::lex::{END, Kind, Token, is_break, is_word};

/// The tokens from some place to the end of its bracket or statement.
struct Phrase<'a> {
    syntax: &'a Syntax,
    text: &'a str,
    /// The terminal before it.
    before: Kind,
    /// The last is the one that ends it.
    tokens: Vec<Token>,
    /// The indices of those that are in none of its own brackets, closing ones aside.
    outer: Vec<usize>,
    /// The index of the token that is refused; the number of tokens if it is a later one.
    failure: usize,
}

/// What ends a statement in most languages that do not go by lines.
const TERMINATOR: &str = ";";

impl Search<'_, '_> {
    pub(super) fn phrase_acts(&mut self, editor: &Contender) -> Vec<Act> {
        let mut acts = Vec::new();
        let from = editor.position();
        let first = editor.next.token;
        let syntax = self.machine.syntax;
        let is_near = editor.fate.failure.saturating_sub(first.start) <= PHRASE_BYTES;
        if !is_near || first.kind == END || syntax.is_layout(first.kind) || syntax.closes(first.kind) {
            return acts;
        }
        let phrase = self.phrase(editor);
        let may_write = |sign: &str| {
            let kind = syntax.lexer.whole(sign, 0)?;
            self.writable.get(usize::from(kind)).copied().flatten().map(|writable| (kind, writable.surcharge))
        };
        for (rank, [opener, closer]) in BRACKETS.into_iter().enumerate().filter(|_| phrase.may_be_wrapped()) {
            if let Some((kind, surcharge)) = may_write(opener).filter(|_| may_write(closer).is_some())
                && self.machine.accepts(from.state, kind)
            {
                let cost = WRAP_COST + surcharge + if rank > 0 { ODD_WRAP_COST } else { 0.0 };
                phrase.wraps([opener, closer], cost, &mut acts);
            }
        }
        let may_change =
            |token: &Token| self.terms.surcharges.get(usize::from(token.kind)).is_none_or(|own| own.delete.is_finite());
        if phrase.tokens.iter().all(may_change) {
            acts.extend(phrase.swapped_words());
            acts.extend(phrase.late_item());
            phrase.late_clauses(&mut acts);
            acts.extend(phrase.doubled_words());
        }
        acts.extend(phrase.bound_name());
        acts.extend(self.row(editor));
        self.everywhere(editor, &mut acts);
        acts
    }

    fn phrase<'a>(&mut self, editor: &Contender) -> Phrase<'a>
    where
        Self: 'a,
    {
        let syntax = self.machine.syntax;
        let from = editor.position();
        let (mut tokens, mut outer) = (Vec::new(), Vec::new());
        let (mut at, mut state, mut depth) = (from.at, from.state, 0usize);
        while tokens.len() < PHRASE_TOKENS {
            let token = self.foresight.see(self.machine, at, state).token;
            if depth == 0 {
                outer.push(tokens.len());
            }
            tokens.push(token);
            let is_end =
                syntax.closes(token.kind) || syntax.is_layout(token.kind) || token.text(self.text) == TERMINATOR;
            if token.kind == END || (depth == 0 && is_end) {
                break;
            }
            depth = (depth + usize::from(syntax.opens(token.kind))).saturating_sub(syntax.closes(token.kind).into());
            (at, state) = (token.end, self.machine.skim(state, token.kind));
        }
        let failure = tokens.partition_point(|token| token.start < editor.fate.failure);
        Phrase { syntax, text: self.text, before: from.state.last, tokens, outer, failure }
    }
}

impl Phrase<'_> {
    /// Whether `kind` is a keyword that is no value.
    fn starts_clause(&self, kind: Kind) -> bool {
        self.syntax.is_keyword(kind) && self.syntax.terminal(kind).is_some_and(|terminal| !terminal.is_value)
    }

    fn starts_item(&self) -> bool {
        self.syntax.opens(self.before) || self.syntax.is_separator(self.before)
    }

    fn is_last(&self, index: usize) -> bool {
        index + 1 == self.tokens.len()
    }

    /// The text of the tokens with these indices.
    fn typed(&self, first: usize, end: usize) -> &str {
        &self.text[self.tokens[first].start..self.tokens[end - 1].end]
    }

    /// After a name, brackets would make a call, which is another slip.
    fn may_be_wrapped(&self) -> bool {
        let is_assignment = self.syntax.terminal(self.before).is_some_and(|terminal| terminal.spelling == "=");
        self.starts_item() || self.starts_clause(self.before) || is_assignment
    }

    fn wraps(&self, [opener, closer]: [&str; 2], cost: f32, into: &mut Vec<Act>) {
        let may_follow = |&&index: &&usize| {
            let token = self.tokens[index];
            let is_edge = self.is_last(index) || self.syntax.is_separator(token.kind) || self.starts_clause(token.kind);
            index > 1 && index + 1 >= self.failure && (is_edge || matches!(token.text(self.text), ":" | "{"))
        };
        for &end in self.outer.iter().filter(may_follow).take(PHRASE_ENDS) {
            let (start, end) = (self.tokens[0].start, self.tokens[end - 1].end);
            let edits = vec![Edit::new(start..start, opener), Edit::new(end..end, closer)];
            into.push(Act { slip: SlipKind::Wrap, edits, cost, distance: 2 });
        }
    }

    /// Exchanges the tokens before `first_end` with those from `second` up to `end`, unless words would run together.
    fn exchange(&self, slip: SlipKind, cost: f32, [first_end, second, end]: [usize; 3]) -> Option<Act> {
        let range = self.tokens[0].start..self.tokens[end - 1].end;
        let between = &self.text[self.tokens[first_end - 1].end..self.tokens[second].start];
        let new = [self.typed(second, end), between, self.typed(0, first_end)].concat();
        let fuses = |left: &str, right: &str| left.ends_with(is_word) && right.starts_with(is_word);
        let runs_together = fuses(&self.text[..range.start], &new)
            || fuses(&new, &self.text[range.end..])
            || (between.is_empty() && fuses(self.typed(second, end), self.typed(0, first_end)));
        let distance = 2 * first_end.min(end - second) + 2 * (second - first_end);
        (!runs_together).then(|| Act { slip, edits: vec![Edit::new(range, new)], cost, distance })
    }

    /// Two signs in the wrong order are a reading, so one of the two is a word.
    fn swapped_words(&self) -> Option<Act> {
        let [first, second, _, ..] = self.tokens[..] else { return None };
        let is_bracket = |token: Token| self.syntax.opens(token.kind) || self.syntax.closes(token.kind);
        let has_word = [first, second].iter().any(|token| token.text(self.text).starts_with(char::is_alphabetic));
        let fits =
            self.failure <= 2 && has_word && first.kind != second.kind && !is_bracket(first) && !is_bracket(second);
        let is_on_one_line = !self.text[first.end..second.start].contains(is_break);
        self.exchange(SlipKind::SwappedWords, SWAPPED_WORDS_COST, [1, 1, 2]).filter(|_| fits && is_on_one_line)
    }

    /// Moves the item of a list at which the error shows to this place.
    fn late_item(&self) -> Option<Act> {
        let is_separator = |index: &usize| self.syntax.is_separator(self.tokens[*index].kind);
        let outer = || self.outer.iter().copied().filter(|_| self.starts_item());
        let separator = outer().filter(|&index| index > 0 && index < self.failure).rfind(is_separator)?;
        let end = outer().find(|index| *index > separator && (is_separator(index) || self.is_last(*index)))?;
        // A keyword that is refused starts a clause of the whole list, and is no part of one item.
        let holds_error =
            end > separator + 1 && self.failure <= end && !self.starts_clause(self.tokens[self.failure].kind);
        let further = outer().filter(|&index| index < separator).filter(is_separator).count();
        let cost = MOVE_COST + FURTHER_ITEM_COST * further as f32;
        holds_error.then(|| self.exchange(SlipKind::LateItem, cost, [separator, separator + 1, end]))?
    }

    /// Moves the clause whose keyword is refused, or is just before the error, ahead of the clause that starts here.
    fn late_clauses(&self, into: &mut Vec<Act>) {
        let is_keyword = |index: &usize| self.starts_clause(self.tokens[*index].kind);
        if !is_keyword(&0) {
            return;
        }
        let outer = || self.outer.iter().copied();
        for start in
            outer().filter(|&index| index > 1 && (index..=index + 1).contains(&self.failure)).filter(is_keyword)
        {
            let ends: Vec<usize> =
                outer().filter(|end| *end > start + 1 && (is_keyword(end) || self.is_last(*end))).collect();
            for (rank, &end) in ends.iter().rev().take(PHRASE_ENDS).enumerate() {
                let cost = MOVE_COST + SHORTER_CLAUSE_COST * rank as f32;
                into.extend(self.exchange(SlipKind::LateClause, cost, [start, start, end]));
            }
        }
    }

    /// A value that is repeated may be meant twice, so there must be a word that is none.
    fn doubled_words(&self) -> Option<Act> {
        let is_doubled = |&count: &usize| {
            let is_word = |token: &Token| self.syntax.is_word_kind(token.kind) || self.starts_clause(token.kind);
            2 * count < self.tokens.len()
                && self.failure <= 2 * count
                && self.typed(0, count) == self.typed(count, 2 * count)
                && self.tokens[..count].iter().any(is_word)
                && self.text[self.tokens[count - 1].end..self.tokens[count].start].trim_matches(' ').is_empty()
        };
        let count = (1..=DOUBLED_TOKENS).find(is_doubled)?;
        let edits = vec![Edit::new(self.tokens[count - 1].end..self.tokens[2 * count - 1].end, "")];
        Some(Act { slip: SlipKind::DoubledWords, edits, cost: DOUBLED_WORDS_COST, distance: count })
    }

    /// Writes the names that a refused keyword binds before it, as in `[x for x in xs]`.
    fn bound_name(&self) -> Option<Act> {
        let names = self.syntax.names.as_ref()?;
        if self.failure > 0 || !self.starts_item() || !names.bound_after.contains(&self.tokens[0].kind) {
            return None;
        }
        let is_part = |token: &&Token| self.syntax.is_name(token.kind) || self.syntax.is_separator(token.kind);
        let count = self.tokens[1..].iter().take_while(is_part).count();
        let bound = (count > 0).then(|| self.typed(1, count + 1))?;
        let item = if count > 1 { format!("({bound}) ") } else { format!("{bound} ") };
        let start = self.tokens[0].start;
        let edits = vec![Edit { placeholder: true, ..Edit::new(start..start, item) }];
        Some(Act {
            slip: SlipKind::BoundName,
            edits,
            cost: BOUND_NAME_COST,
            distance: if count > 1 { count + 2 } else { 1 },
        })
    }
}
