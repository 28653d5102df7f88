//! What each gap may hold, in the terms of one grammar.

use crate::syntax::lex::Kind;

#[derive(Clone, Debug, Default)]
pub(crate) struct GapPlan {
    /// Whether it may begin or end inside a token.
    pub splits_tokens: bool,
    /// Whether it ends between two tokens, even if it may begin inside one.
    pub ends_whole: bool,
    /// The terminals that it starts with.
    pub forced: Vec<Kind>,
    /// The fewest and the most whole tokens, apart from those of indentation.
    pub least: u32,
    pub most: Option<u32>,
    /// The symbol that derives its tokens.
    pub rule: Option<u32>,
    /// The terminals that it may hold, if not all.
    pub kinds: Option<Vec<Kind>>,
    /// The only texts that some of those may have.
    pub texts: Vec<(Kind, String)>,
    /// Texts that no token of it has.
    pub forbidden: Vec<String>,
    /// The earlier gaps whose text it repeats.
    pub same_as: Vec<usize>,
}

impl GapPlan {
    pub fn any_text(most: Option<u32>) -> Self {
        Self { splits_tokens: true, most, ..Self::default() }
    }

    pub fn one_token(is_optional: bool) -> Self {
        Self { least: u32::from(!is_optional), most: Some(1), ..Self::default() }
    }

    /// Whether a token may begin in it and end after it.
    pub fn may_end_inside(&self) -> bool {
        self.splits_tokens && !self.ends_whole
    }

    /// Whether it may hold no whole token, so that one token can go on across it.
    pub fn may_be_bridged(&self) -> bool {
        self.may_end_inside() && self.forced.is_empty() && self.least == 0
    }
}
