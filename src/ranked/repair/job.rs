//! What the search is asked, and what it finds.

use crate::base::budget::Budget;
use crate::patch::Locks;
use crate::ranked::TextLanguage;
use crate::ranked::search::HoleChoice;
use crate::syntax::lex::Holes;
use crate::{Suggestion, SyntaxError};

/// One question about one text.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub language: &'a TextLanguage,
    pub text: &'a str,
    pub budget: &'a Budget,
    pub holes: Holes<'a>,
    pub hole_choices: &'a [HoleChoice],
    pub max_edits: u32,
    /// The search stops after finding this many errors.
    pub max_errors: usize,
    /// How many results to find, and how many fixes each error keeps.
    pub results: usize,
    pub fixes_per_error: usize,
    /// Whether a result that makes all the edits of a better one is left out.
    pub minimal: bool,
    pub caret: Option<usize>,
    /// The cost in edits of some terminals, in place of the language file's.
    pub costs: &'a [(String, u32)],
    pub locks: Locks<'a>,
    /// Names that exist, as targets for misspelt ones.
    pub symbols: &'a [String],
    /// Whether the search goes on through a long text that is foreign.
    pub force: bool,
}

/// What the search made of a text.
#[derive(Default)]
pub(crate) struct Findings {
    /// Whether the parser and the guide took all of it. Its results are then better spellings.
    pub is_valid: bool,
    pub results: Vec<Suggestion>,
    pub errors: Vec<SyntaxError>,
    pub notes: Vec<String>,
    /// Whether the search stopped at an error for which it had no fix.
    pub gave_up: bool,
    /// Why the text is not in this language at all, if it is not.
    pub foreign: Option<String>,
}

impl<'a> Job<'a> {
    /// The question for the best repair of `text`, with no holes and no limits.
    pub fn new(language: &'a TextLanguage, text: &'a str, budget: &'a Budget) -> Self {
        Self {
            language,
            text,
            budget,
            holes: Holes(None),
            hole_choices: &[],
            max_edits: u32::MAX,
            max_errors: usize::MAX,
            results: 1,
            fixes_per_error: 1,
            minimal: false,
            caret: None,
            costs: &[],
            locks: Locks::default(),
            symbols: &[],
            force: false,
        }
    }
}
