//! Slips of several tokens, which the acts of the search undo.

use crate::Edit;
use crate::ranked::search::PROSE_SIGNS;
use crate::syntax::Syntax;
use crate::syntax::lex::{Token, is_break, line_start};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;
use std::ops::Range;

pub(super) struct Botcher<'a> {
    pub syntax: &'a Syntax,
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub rng: &'a mut Pcg64,
}

/// A pair of brackets, or a whole statement, by the indices of its tokens.
struct Enclosure {
    inside: Range<usize>,
    /// Those that are in none of its own brackets.
    outer: Vec<usize>,
    is_bracket: bool,
}

impl Botcher<'_> {
    fn is_separator(&self, index: usize) -> bool {
        self.syntax.is_separator(self.tokens[index].kind)
    }

    fn is_word(&self, index: usize) -> bool {
        self.tokens[index].text(self.text).starts_with(char::is_alphabetic)
            && !self.syntax.is_string(self.tokens[index].kind)
    }

    fn bytes(&self, indices: Range<usize>) -> Range<usize> {
        self.tokens[indices.start].start..self.tokens[indices.end - 1].end
    }

    fn line(&self, offset: usize) -> Range<usize> {
        line_start(self.text, offset)
            ..self.text[offset..].find(is_break).map_or(self.text.len(), |index| offset + index)
    }

    fn pick<T: Clone>(&mut self, choices: Vec<T>) -> Option<T> {
        choices.choose(self.rng).cloned()
    }

    fn groups(&self) -> Vec<Enclosure> {
        let new = |start: usize, is_bracket| Enclosure { inside: start..start, outer: Vec::new(), is_bracket };
        let (mut done, mut outer_groups, mut group) = (Vec::new(), Vec::new(), new(0, false));
        for (index, token) in self.tokens.iter().enumerate() {
            group.inside.end = index;
            if let Some(outer) = outer_groups.pop_if(|_| self.syntax.closes(token.kind)) {
                done.push(std::mem::replace(&mut group, outer));
            } else if !group.is_bracket && (self.syntax.is_layout(token.kind) || token.text(self.text) == ";") {
                done.push(std::mem::replace(&mut group, new(index + 1, false)));
            } else {
                group.outer.push(index);
                if self.syntax.opens(token.kind) {
                    outer_groups.push(std::mem::replace(&mut group, new(index + 1, true)));
                }
            }
        }
        group.inside.end = self.tokens.len();
        done.extend((!group.is_bracket).then_some(group));
        done.retain(|group| !group.inside.is_empty());
        done
    }

    fn exchange(&self, first: Range<usize>, second: Range<usize>) -> Edit {
        let [first, second] = [first, second].map(|indices| self.bytes(indices));
        let new = [second.clone(), first.end..second.start, first.clone()].map(|range| &self.text[range]).concat();
        Edit::new(first.start..second.end, new)
    }

    /// Takes away the two brackets around a phrase that is no call's.
    pub fn unwrap(&mut self) -> Option<Edit> {
        let is_phrase = |group: &Enclosure| {
            let before = group.inside.start.checked_sub(2).map(|index| self.tokens[index].kind);
            let is_call = before.is_some_and(|kind| self.syntax.is_word_kind(kind) || self.syntax.closes(kind));
            group.is_bracket && group.inside.len() > 1 && !is_call
        };
        let inside = self.pick(self.groups().into_iter().filter(is_phrase).map(|group| group.inside).collect())?;
        Some(Edit::new(self.bytes(inside.start - 1..inside.end + 1), &self.text[self.bytes(inside)]))
    }

    /// Exchanges two neighbouring items of a list, or two clauses.
    pub fn reorder(&mut self) -> Option<Edit> {
        let mut pairs = Vec::new();
        for Enclosure { inside, outer, .. } in self.groups() {
            let separators: Vec<usize> = outer.iter().copied().filter(|&index| self.is_separator(index)).collect();
            let starts = std::iter::once(inside.start).chain(separators.iter().map(|index| index + 1));
            let items = starts.zip(separators.iter().copied().chain([inside.end])).map(|(start, end)| start..end);
            let keywords = outer.iter().copied().filter(|&index| self.syntax.is_keyword(self.tokens[index].kind));
            let clauses = keywords.clone().zip(keywords.skip(1).chain([inside.end])).map(|(start, end)| start..end);
            for parts in [items.collect::<Vec<_>>(), clauses.collect()] {
                let is_unlike =
                    |pair: &&[Range<usize>]| pair[0].len() != pair[1].len() && pair.iter().all(|part| !part.is_empty());
                pairs.extend(parts.windows(2).filter(is_unlike).map(|pair| (pair[0].clone(), pair[1].clone())));
            }
        }
        let (first, second) = self.pick(pairs)?;
        Some(self.exchange(first, second))
    }

    /// Exchanges a keyword with the word beside it, or a sign that stands before a word with that word.
    pub fn swap_words(&mut self) -> Option<Edit> {
        let fits = |&index: &usize| {
            let [first, second] = [self.tokens[index - 1], self.tokens[index]];
            let has_keyword = self.syntax.is_keyword(first.kind) || self.syntax.is_keyword(second.kind);
            let starts_item =
                index > 1 && (self.is_separator(index - 2) || self.syntax.opens(self.tokens[index - 2].kind));
            let is_prefix = starts_item && first.end == second.start && !self.syntax.opens(first.kind);
            self.is_word(index) && (is_prefix || (has_keyword && self.is_word(index - 1)))
        };
        let second = self.pick((1..self.tokens.len()).filter(fits).collect())?;
        Some(self.exchange(second - 1..second, second..second + 1))
    }

    pub fn double_word(&mut self) -> Option<Edit> {
        let token = self.tokens[self.pick((0..self.tokens.len()).filter(|&index| self.is_word(index)).collect())?];
        Some(Edit::new(token.end..token.end, format!(" {}", token.text(self.text))))
    }

    pub fn double_line(&mut self) -> Option<Edit> {
        let start = self.tokens.choose(self.rng)?.start;
        let line = self.line(start);
        Some(Edit::new(line.end..line.end, format!("\n{}", &self.text[line])))
    }

    /// Takes all the separators out of a bracket that holds no word, as when an array is printed.
    pub fn strip_row(&mut self) -> Option<Edit> {
        let separators = |inside: Range<usize>| inside.filter(|&index| self.is_separator(index));
        let is_row = |inside: &Range<usize>| {
            !inside.clone().any(|index| self.is_word(index)) && separators(inside.clone()).count() > 1
        };
        let brackets = self.groups().into_iter().filter(|group| group.is_bracket).map(|group| group.inside);
        let rows: Vec<Range<usize>> = brackets.filter(is_row).collect();
        let inside = self.pick(rows)?;
        let range = self.bytes(inside.clone());
        let dropped = inside.filter(|&index| self.is_separator(index)).map(|index| {
            let Token { start, end, .. } = self.tokens[index];
            let is_spaced = self.text[end..].starts_with(char::is_whitespace);
            Edit::new(start - range.start..end - range.start, if is_spaced { "" } else { " " })
        });
        Some(Edit::new(range.clone(), Edit::apply(&self.text[range.clone()], &dropped.collect::<Vec<_>>())))
    }

    /// Types one other sign for all of a kind in a bracket.
    pub fn confuse_signs(&mut self) -> Option<Edit> {
        let (syntax, text) = (self.syntax, self.text);
        let is_sign = |token: &Token| syntax.is_sign(token.kind);
        let signs: Vec<Token> = self.tokens.iter().copied().filter(is_sign).collect();
        let mut sets = Vec::new();
        for group in self.groups().into_iter().filter(|group| group.is_bracket) {
            let own = || group.outer.iter().map(|&index| self.tokens[index]).filter(is_sign);
            let like = |first: Token| own().filter(|token| token.kind == first.kind).collect::<Vec<_>>();
            sets.extend(own().take(2).map(like).filter(|like| like.len() > 2));
        }
        let (like, typed) = (self.pick(sets)?, self.pick(signs)?.text(text));
        let range = like[0].start..like[like.len() - 1].end;
        let edits: Vec<Edit> =
            like.iter().map(|token| Edit::new(token.start - range.start..token.end - range.start, typed)).collect();
        Some(Edit::new(range.clone(), Edit::apply(&text[range], &edits)))
    }

    /// Takes away a closing bracket that has a line to itself, with that line.
    pub fn lose_hanging_closer(&mut self) -> Option<Edit> {
        let is_alone = |token: &&Token| {
            self.syntax.closes(token.kind) && self.text[self.line(token.start)].trim() == token.text(self.text)
        };
        let closer = self.pick(self.tokens.iter().filter(is_alone).copied().collect())?;
        let line = self.line(closer.start);
        Some(Edit::new(line.start.saturating_sub(1)..line.end, ""))
    }

    /// Moves a line and the deeper ones under it to the margin, or a little to either side.
    pub fn shift_block(&mut self) -> Option<Edit> {
        let (syntax, text) = (self.syntax, self.text);
        let width = |line: &str| line.len() - line.trim_start_matches(' ').len();
        let is_indent = |token: &&Token| syntax.layout.as_ref().is_some_and(|layout| layout.indent == token.kind);
        let before_body = |token: &Token| line_start(text, text[..token.start].trim_end().len());
        let start = self.pick(self.tokens.iter().filter(is_indent).map(before_body).collect())?;
        let head = width(&text[start..]);
        let mut lines = text[start..].split_inclusive('\n');
        let is_inside = |line: &&str| line.trim().is_empty() || width(line) > head;
        let block: Vec<&str> = lines.next().into_iter().chain(lines.take_while(is_inside)).collect();
        let step = *[1, 2, 2, 4].choose(self.rng)?;
        let new = match self.rng.random_range(0..3) {
            0 => head + step,
            1 => head.saturating_sub(step),
            _ => 0,
        };
        let moved = |line: &&str| match line.trim().is_empty() {
            true => (*line).to_owned(),
            false => " ".repeat(new) + &line[head..],
        };
        Some(Edit::new(start..start + block.concat().len(), block.iter().map(moved).collect::<String>()))
    }

    /// Takes away the end of a long string or comment that ends a line.
    pub fn open_prose(&mut self) -> Option<Edit> {
        let text = self.text;
        let mut ends = Vec::new();
        let mut at = 0;
        for token in self.tokens {
            // A comment stands in the gap before a token.
            for piece in [at..token.start, token.start..token.end] {
                let typed = text[piece.clone()].trim_end();
                let end = piece.start + typed.len();
                let is_prose =
                    |[opener, closer]: &&[&str; 2]| typed.trim_start().starts_with(opener) && typed.ends_with(closer);
                let closer = PROSE_SIGNS.iter().find(is_prose).filter(|_| text[end..].starts_with(is_break));
                ends.extend(closer.map(|[_, closer]| text[..end - closer.len()].trim_end().len()..end));
            }
            at = token.end;
        }
        self.pick(ends).map(|range| Edit::new(range, ""))
    }
}
