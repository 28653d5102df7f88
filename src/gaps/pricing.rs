//! How likely a path is: by the token model, by what is odd about its reading, and by the spaces beside its gaps.

use super::lattice::{EdgeText, PartEnd, SILENT, TextLattice};
use super::tuning::{
    CHEAPEST_TOKEN, DEAREST_CLOSER, DOUBLED_SPACE, GUESSED_TOKEN, MORE_THAN_ENDING, ODD_SPACING, SOFT_KEYWORD, TOWER,
    WRITTEN_TOKEN,
};
use crate::ranked::Scorer;
use crate::ranked::model::{Code, Context};
use crate::syntax::lex::{Kind, Token, is_break};
use crate::syntax::{Category, Gap};

/// The token model remembers at most this many tokens.
pub(super) const REMEMBERED_TOKENS: usize = 6;

/// What is known of the space before the next token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum NextSpace {
    /// It is typed between two typed tokens, and the same on every path.
    Typed,
    /// The last token is written, so a fill chooses it.
    Free,
    /// It is at the edge of a gap, and there is a space there or none. A line break tells nothing.
    Seen(Option<bool>),
}

/// What a fill has just written.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum LastPart {
    Opener,
    /// The end of a token that is half typed.
    Ending,
    Other,
}

/// What the price of the next edge depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Recollection {
    pub context: Context,
    last: Code,
    last_part: LastPart,
    space: NextSpace,
}

pub(super) struct Pricing<'a> {
    pub scorer: &'a Scorer,
    /// The category of each edge that has been priced.
    categories: Vec<Option<Category>>,
}

/// Whether the white space that `characters` start with is a space, unless it has a line break.
fn space_in(characters: impl Iterator<Item = char>) -> Option<bool> {
    characters.take_while(|c| c.is_whitespace()).try_fold(false, |_, c| (!is_break(c)).then_some(true))
}

impl<'a> Pricing<'a> {
    pub fn new(scorer: &'a Scorer) -> Self {
        Self { scorer, categories: Vec::new() }
    }

    /// After tokens of these categories, of which the first may be the edge of the text.
    pub fn after(&self, categories: impl Iterator<Item = Category>) -> Recollection {
        let start =
            Recollection { context: Context::default(), last: 0, last_part: LastPart::Other, space: NextSpace::Typed };
        categories.map(|category| self.scorer.code(category)).fold(start, |so_far, last| Recollection {
            context: self.scorer.parts().tokens.step(so_far.context, last).1,
            last,
            ..so_far
        })
    }

    /// What the model sees of the edge with this index, which is not silent.
    pub fn category(&mut self, lattice: &TextLattice<'_>, index: usize) -> Category {
        let edge = &lattice.edges[index];
        let EdgeText::Typed { start, end } = edge.text else { return edge.symbol as Category };
        if self.categories.len() <= index {
            self.categories.resize(lattice.edges.len(), None);
        }
        let token = Token { start, end, kind: edge.symbol as Kind };
        *self.categories[index].get_or_insert_with(|| lattice.syntax.symbol(lattice.porous.text, token))
    }

    /// What it costs besides the token model that a token of this kind and code comes next.
    pub fn setting(&self, lattice: &TextLattice<'_>, so_far: Recollection, kind: Kind, code: Code) -> f32 {
        match so_far.space {
            NextSpace::Seen(Some(true)) if Some(kind) == lattice.syntax.lexer.newline => ODD_SPACING,
            NextSpace::Seen(Some(is_spaced))
                if !lattice.syntax.is_layout(kind) && u32::from(kind) != lattice.end_symbol() =>
            {
                self.scorer.gap(so_far.last, code, if is_spaced { Gap::Space } else { Gap::None }).min(ODD_SPACING)
            }
            _ => 0.0,
        }
    }

    /// What it costs besides its setting that a fill writes `kind` next, to which the token model gives `likelihood`.
    pub fn writing(&self, lattice: &TextLattice<'_>, so_far: Recollection, kind: Kind, likelihood: f32) -> f32 {
        let is_soft = lattice.facts.soft_keywords.get(usize::from(kind)).is_some_and(Option::is_some);
        let oddities = [
            (so_far.last_part == LastPart::Opener && lattice.syntax.opens(kind), TOWER),
            (so_far.last_part == LastPart::Ending, MORE_THAN_ENDING),
            (is_soft, SOFT_KEYWORD),
            (
                lattice.syntax.terminal(kind).is_some_and(|terminal| terminal.placeholder || terminal.is_value),
                GUESSED_TOKEN,
            ),
        ];
        let likelihood = if lattice.syntax.closes(kind) { likelihood.min(DEAREST_CLOSER) } else { likelihood };
        let odd: f32 = oddities.iter().filter(|oddity| oddity.0).map(|oddity| oddity.1).sum();
        (self.scorer.tempered(likelihood) + self.scorer.choice(kind) + WRITTEN_TOKEN).max(CHEAPEST_TOKEN) + odd
    }

    /// The cost of the edge with this index, and what is remembered after it.
    pub fn price(&mut self, lattice: &TextLattice<'_>, so_far: Recollection, index: usize) -> (f32, Recollection) {
        let (edge, text) = (&lattice.edges[index], lattice.porous.text);
        let (mut cost, mut space) = (edge.cost, so_far.space);
        match edge.text {
            EdgeText::Enter { gap } => {
                let piece = &text[lattice.porous.piece(gap)];
                space = NextSpace::Seen(space_in(piece.chars().rev()).filter(|_| !piece.is_empty()));
            }
            EdgeText::Exit { gap } => {
                let own = space_in(text[lattice.porous.piece(gap + 1)].chars());
                space = NextSpace::Seen(match space {
                    NextSpace::Seen(before) => {
                        cost += if before == Some(true) && own == Some(true) { DOUBLED_SPACE } else { 0.0 };
                        // Spaces before a line break are odd in their own way.
                        before.and_then(|before| if before { Some(true) } else { own })
                    }
                    NextSpace::Free | NextSpace::Typed => own,
                });
            }
            _ => {}
        }
        if edge.symbol == SILENT {
            return (cost, Recollection { space, ..so_far });
        }
        let (kind, category) = (edge.symbol as Kind, self.category(lattice, index));
        let code = self.scorer.code(category);
        let (likelihood, context) = self.scorer.parts().tokens.step(so_far.context, code);
        cost += self.setting(lattice, so_far, kind, code);
        let is_written = matches!(edge.text, EdgeText::Written { .. });
        cost += match is_written {
            true => self.writing(lattice, so_far, kind, likelihood),
            // The text may be part of a longer one, so where it ends says nothing.
            false if edge.symbol == lattice.end_symbol() => 0.0,
            false if lattice.syntax.closes(kind) => likelihood.min(DEAREST_CLOSER),
            false => likelihood.min(self.scorer.typed_cap()),
        };
        let space = match edge.text {
            _ if lattice.syntax.is_layout(kind) => NextSpace::Typed,
            EdgeText::Written { .. } | EdgeText::Part { end: PartEnd::InGap, .. } => NextSpace::Free,
            _ => NextSpace::Typed,
        };
        let last_part = match edge.text {
            EdgeText::Written { .. } if lattice.syntax.opens(kind) => LastPart::Opener,
            // The name of a function needs its arguments.
            EdgeText::Part { end: PartEnd::InGap, .. }
                if lattice.syntax.terminal(kind).is_some_and(|own| own.base == kind) =>
            {
                LastPart::Ending
            }
            _ => LastPart::Other,
        };
        (cost, Recollection { context, last: code, last_part, space })
    }
}
