//! A gap's mark may stand by chance before a `<name>` that is part of a string or comment, and names no rule.

use super::conditions::symbol_of;
use super::question::{PorousQuestion, Wanted};
use crate::base::porous::{Fill, Filler, Fillings, PorousText};
use crate::syntax::lex::Holes;

impl PorousQuestion<'_> {
    /// `porous` with each `<name>` that is no rule taken as text, and those names. That is done only if they then stand
    /// in strings or comments which the author has begun or ended. Anywhere else such a name is misspelt.
    pub fn with_literal_names<'t>(&self, porous: &PorousText<'t>) -> Option<(PorousText<'t>, Vec<&'t str>)> {
        let (mut literal, mut names) = (porous.clone(), Vec::new());
        for (index, gap) in literal.gaps.iter_mut().enumerate() {
            if let Filler::Rule(name) = &gap.filler
                && symbol_of(&self.lead.syntax, self.tokens, name).is_err()
            {
                let start = gap.range.end - name.len() - "<>".len();
                names.push((index, &porous.text[start..gap.range.end]));
                (gap.range.end, gap.filler) = (start, Filler::AnyText);
            }
        }
        names.first()?;
        let Ok(Fillings::Found(ways)) = self.fill(&literal, Wanted::Likeliest(1)) else { return None };
        let are_quoted = names.iter().all(|&(gap, name)| self.is_quoted(&literal, &ways[0], gap, name.len()));
        are_quoted.then(|| (literal, names.into_iter().map(|(_, name)| name).collect()))
    }

    /// Whether with `fills` the `length` bytes after `gap` are inside one token or comment of which an end is typed.
    fn is_quoted(&self, porous: &PorousText<'_>, fills: &[Fill], gap: usize, length: usize) -> bool {
        let start: usize = (0..=gap).map(|index| porous.piece(index).len() + fills[index].text.len()).sum();
        let (end, piece_end) = (start + length, start + porous.piece(gap + 1).len());
        let syntax = &self.lead.syntax;
        let tokens = syntax.tokens(&porous.filled(fills), Holes(None));
        match tokens.iter().find(|token| token.end > start && token.start < end && !syntax.is_layout(token.kind)) {
            None => fills[gap].text.is_empty(),
            Some(token) if token.start > start || token.end < end => false,
            Some(token) => token.start < start - fills[gap].text.len() || token.end <= piece_end,
        }
    }
}
