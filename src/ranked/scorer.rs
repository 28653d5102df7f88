//! A model applied to one language: it turns the language's symbols into the model's codes.

use super::keywords::Keywords;
use super::roles;
use super::stance::Stance;
use crate::Model;
use crate::patch::Spacing;
use crate::ranked::model::{Code, Context, Parts, Template};
use crate::syntax::Category;
use crate::syntax::Gap;
use crate::syntax::Syntax;
use crate::syntax::lex::Kind;
use rustc_hash::FxHashMap;
use std::sync::OnceLock;

/// A model has codes for this many symbols even if training never saw them.
pub(crate) const ALWAYS_CODED: usize = 255;

/// A model shares at least this part of its symbols with its own language, even after changes to the grammar.
const LEAST_SHARED_SYMBOLS: f32 = 0.6;

pub(crate) struct Scorer {
    model: Model,
    /// Whether the model seems to be trained for another language.
    pub is_foreign: bool,
    pub stance: Stance,
    /// The terminal of a word that is no keyword.
    pub name: Option<Kind>,
    /// What the grammar says of its keywords, where the model knows nothing of them.
    keywords: Keywords,
    codes: Vec<Code>,
    /// The cost of one code after another, whatever came before: a quick guess at what an edit leads to.
    pairs: Vec<OnceLock<Vec<f32>>>,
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
            Template::SiteTokenAndGap.of([this, before]),
            Template::SitePreviousAndGap.of([previous, before]),
            Template::SitePair.of([previous, this]),
            Template::SitePairAndGap.of([previous, this, before]),
            Template::SiteNextPairAndGap.of([this, next, after]),
            Template::SiteTriple.of([previous, this, next]),
            Template::SiteTripleAndGaps.of([previous, this, next, before, after]),
        ]
    }
}

impl Scorer {
    pub fn new(syntax: &Syntax, model: Model) -> Self {
        let known: FxHashMap<&str, Code> = model.0.symbols.iter().map(String::as_str).zip(0..).collect();
        let code = |name: &str| known.get(name).copied().unwrap_or(0);
        let goes_by_roles = known.contains_key(roles::EDGE);
        let codes: Vec<Code> = if goes_by_roles {
            roles::roles(syntax).into_iter().map(code).collect()
        } else {
            syntax.symbols.iter().map(|name| code(name)).collect()
        };
        let shared = codes.iter().filter(|&&code| code != 0).count();
        // A model has codes for only so many symbols, and one without training has none.
        let named = model.0.symbols.len() - 1;
        let most = named.max(codes.len().min(ALWAYS_CODED));
        Self {
            stance: if goes_by_roles { Stance::by_roles() } else { Stance::trained() },
            name: roles::plain_name(syntax),
            keywords: if goes_by_roles { Keywords::of(syntax) } else { Keywords::default() },
            is_foreign: !goes_by_roles && named > 0 && (shared as f32) < LEAST_SHARED_SYMBOLS * most as f32,
            codes,
            pairs: vec![OnceLock::new(); model.0.symbols.len()],
            model,
        }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn parts(&self) -> &Parts {
        &self.model.0
    }

    pub fn code(&self, symbol: Category) -> Code {
        self.codes[usize::from(symbol)]
    }

    /// The most that a typed token costs. A construct that training never saw is no reason to edit it away.
    pub fn typed_cap(&self) -> f32 {
        self.stance.typed_cap
    }

    /// `cost`, of a token that a repair inserts or of its being left out. What a model of other languages never saw
    /// may be usual in this one.
    pub fn tempered(&self, cost: f32) -> f32 {
        cost.min(self.stance.inserted_cap)
    }

    /// The cost of picking `symbol` among the terminals that the model cannot tell from it.
    pub fn choice(&self, symbol: Category) -> f32 {
        self.keywords.choice(symbol)
    }

    /// Whether the grammar's rules let the keyword `kind` stand for a name, and the model does not know when it does.
    pub fn is_soft(&self, kind: Kind) -> bool {
        self.keywords.is_soft(kind)
    }

    /// The cost of `symbol` whatever stands around it.
    pub fn rarity(&self, symbol: Category) -> f32 {
        self.parts().tokens.step(Context::default(), self.code(symbol)).0
    }

    pub fn pair(&self, first: Code, second: Code) -> f32 {
        let tokens = &self.parts().tokens;
        let row = || {
            let mut costs = vec![0.0; self.pairs.len()];
            tokens.fill_costs(tokens.step(Context::default(), first).1, &mut costs);
            costs
        };
        self.pairs[usize::from(first)].get_or_init(row)[usize::from(second)]
    }

    pub fn gap(&self, left: Code, right: Code, gap: Gap) -> f32 {
        self.parts().slips.gap(left, right, gap)
    }

    /// The cost of a typed `gap` in a search. Authors differ in style, so no gap is so odd as to pay for an edit alone.
    pub fn typed_gap(&self, left: Code, right: Code, gap: Gap) -> f32 {
        self.gap(left, right, gap).min(if gap.is_break() { self.stance.break_cap } else { self.stance.spacing_cap })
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
        if !self.stance.knows_spacing {
            return 0.0;
        }
        let code = |category: Option<Category>| category.map_or(0, |category| self.code(category));
        self.gap(code(left), code(right), gap)
    }
}
