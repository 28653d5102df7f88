//! How far a search goes by its model. That is chosen once, by whether the model was trained on this language.

use super::tuning::TUNING;

pub(crate) struct Stance {
    /// The most that a typed token costs. A construct that training never saw is no reason to edit it away.
    pub typed_cap: f32,
    /// The most that an inserted token costs, and again its being left out.
    pub inserted_cap: f32,
    /// The most that a line end and its indentation cost.
    pub line_cap: f32,
    /// The most that a typed line break costs, and any other white space.
    pub break_cap: f32,
    pub spacing_cap: f32,
    /// What these cost beyond the model within the search: a deletion, and a keyword that is taken as a name.
    pub deletion_cost: f32,
    pub demoted_keyword_cost: f32,
    /// What these cost beyond the reranker: any edit, one that takes a token away, and one that makes a token up.
    pub edit_cost: f32,
    pub reranked_deletion_cost: f32,
    pub placeholder_cost: f32,
    /// What each word costs, within the search and beyond the reranker, that an edit hides in a string or a new name.
    pub disguise_cost: f32,
    /// Whether the model tells one keyword from another.
    pub knows_keywords: bool,
    /// How far away names are looked up.
    pub name_search_bytes: usize,
    /// Whether slips inside words and signs are tried that no training has priced.
    pub guesses_inside_tokens: bool,
    /// Whether the model knows what the language's names, types and brackets hold.
    pub knows_contexts: bool,
    /// Whether it knows how the language is spaced. If not, that is left to the language's style.
    pub knows_spacing: bool,
    /// Whether its localiser is good enough for a narrow walk.
    pub knows_places: bool,
}

impl Stance {
    /// For a model of this very language.
    pub fn trained() -> Self {
        Self {
            typed_cap: TUNING.typed_token_cap,
            inserted_cap: f32::INFINITY,
            line_cap: f32::INFINITY,
            break_cap: TUNING.odd_break_cap,
            spacing_cap: TUNING.odd_spacing_cap,
            deletion_cost: 0.0,
            demoted_keyword_cost: 0.0,
            edit_cost: 0.0,
            reranked_deletion_cost: 0.0,
            placeholder_cost: 0.0,
            disguise_cost: 0.0,
            knows_keywords: true,
            name_search_bytes: TUNING.name_search_bytes,
            guesses_inside_tokens: false,
            knows_contexts: true,
            knows_spacing: true,
            knows_places: true,
        }
    }

    /// For a model that knows only the roles of tokens. What it never saw may be usual here, so what is typed is trusted.
    pub fn by_roles() -> Self {
        Self {
            typed_cap: TUNING.typed_role_cap,
            inserted_cap: TUNING.inserted_role_cap,
            line_cap: TUNING.role_line_cap,
            break_cap: TUNING.role_gap_cap,
            spacing_cap: TUNING.role_gap_cap,
            deletion_cost: TUNING.role_deletion_cost,
            demoted_keyword_cost: TUNING.demoted_keyword_cost,
            edit_cost: TUNING.role_edit_cost,
            reranked_deletion_cost: TUNING.role_reranked_deletion_cost,
            placeholder_cost: TUNING.role_placeholder_cost,
            disguise_cost: TUNING.role_disguise_cost,
            knows_keywords: false,
            // Every part of every word is looked up, so the reach is shorter.
            name_search_bytes: TUNING.part_search_bytes,
            guesses_inside_tokens: true,
            knows_contexts: false,
            knows_spacing: false,
            knows_places: false,
        }
    }
}
