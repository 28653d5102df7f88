//! A model applied to one language: it turns the language's symbols into the model's codes.

use crate::Model;
use crate::patch::Spacing;
use crate::ranked::model::{Code, Context, Parts, feature};
use crate::syntax::Category;
use crate::syntax::Gap;
use crate::syntax::Syntax;

const ODD_SPACING_COST: f32 = 2.5;
const ODD_BREAK_COST: f32 = 7.5;

pub(crate) struct Scorer {
    model: Model,
    codes: Vec<Code>,
    /// The cost of one code after another, whatever came before: a quick guess at what an edit leads to.
    pairs: Vec<[f32; 256]>,
}

/// The place before a token, with the token: what the localiser sees.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub codes: [Code; 3],
    /// Before the token and after it.
    pub gaps: [Gap; 2],
}

impl Site {
    pub fn features(self) -> [u32; 7] {
        let ([previous, this, next], [before, after]) = (self.codes.map(u32::from), self.gaps.map(|gap| gap as u32));
        [
            feature(1, [this, before]),
            feature(2, [previous, before]),
            feature(3, [previous, this]),
            feature(4, [previous, this, before]),
            feature(5, [this, next, after]),
            feature(6, [previous, this, next]),
            feature(7, [previous, this, next, before, after]),
        ]
    }
}

impl Scorer {
    pub fn new(syntax: &Syntax, model: Model) -> Self {
        let code = |name: &String| model.0.symbols.iter().position(|known| known == name).unwrap_or(0) as Code;
        let tokens = &model.0.tokens;
        let after = |first: usize| tokens.costs(tokens.step(Context::default(), first as Code).1);
        Self {
            codes: syntax.symbols.iter().map(code).collect(),
            pairs: (0..model.0.symbols.len()).map(after).collect(),
            model,
        }
    }

    pub fn parts(&self) -> &Parts {
        &self.model.0
    }

    pub fn code(&self, symbol: Category) -> Code {
        self.codes[usize::from(symbol)]
    }

    pub fn pair(&self, first: Code, second: Code) -> f32 {
        self.pairs[usize::from(first)][usize::from(second)]
    }

    pub fn gap(&self, left: Code, right: Code, gap: Gap) -> f32 {
        self.parts().slips.gap(left, right, gap)
    }

    /// The cost of a typed `gap` in a search. Authors differ in style, so no gap is so odd as to pay for an edit alone.
    pub fn typed_gap(&self, left: Code, right: Code, gap: Gap) -> f32 {
        self.gap(left, right, gap).min(if gap.is_break() { ODD_BREAK_COST } else { ODD_SPACING_COST })
    }

    /// The cost of `middle` having been left out of a `gap` between `left` and `right`, as far as spacing tells.
    pub fn split_gap(&self, [left, middle, right]: [Code; 3], gap: Gap) -> f32 {
        let tight = if gap.is_break() { Gap::Space } else { Gap::None };
        let others = |left, right| self.typed_gap(left, right, Gap::None).min(self.typed_gap(left, right, tight));
        let (first, second) = (self.typed_gap(left, middle, gap), self.typed_gap(middle, right, gap));
        (first + second.min(others(middle, right))).min(others(left, middle) + second)
    }

    /// The localiser's cost of an edit at `site`: the lower, the more likely that the author slipped there.
    pub fn trust(&self, site: Site) -> f32 {
        self.parts().localiser.linear(&site.features())
    }
}

impl Spacing for Scorer {
    fn cost(&self, left: Option<Category>, right: Option<Category>, gap: Gap) -> f32 {
        let code = |category: Option<Category>| category.map_or(0, |category| self.code(category));
        self.gap(code(left), code(right), gap)
    }
}
