//! The tuned numbers of acts. The costs are in nats, and were set against the token edits that each act competes with, on
//! training pairs and on slips put into valid files. The sizes bound the time at each place.

macro_rules! numbers {
    ($($(#[$doc:meta])* pub(super) const $name:ident: $type:ty = $value:expr;)*) => {
        $($(#[$doc])* pub(super) const $name: $type = $value;)*

        /// Each number's name and value.
        pub(crate) fn act_numbers() -> Vec<(&'static str, String)> {
            vec![$((stringify!($name), format!("{:?}", $name)),)*]
        }
    };
}

numbers! {
    /// Two brackets around a phrase.
    pub(super) const WRAP_COST: f32 = 6.0;
    /// What those cost more that are not round.
    pub(super) const ODD_WRAP_COST: f32 = 1.0;
    /// Two neighbouring tokens in the wrong order.
    pub(super) const SWAPPED_WORDS_COST: f32 = 7.0;
    /// An item of a list, or a clause, that stands too late.
    pub(super) const MOVE_COST: f32 = 6.5;
    /// What an item costs more for each further one that it passes.
    pub(super) const FURTHER_ITEM_COST: f32 = 3.0;
    /// What a clause costs more for each later place at which it could end.
    pub(super) const SHORTER_CLAUSE_COST: f32 = 1.5;
    /// Words that are typed twice.
    pub(super) const DOUBLED_WORDS_COST: f32 = 4.0;
    /// All the separators of a row of values.
    pub(super) const ROW_COST: f32 = 4.0;
    /// One wrong sign at every like place of a bracket, beyond what it costs once.
    pub(super) const EVERYWHERE_COST: f32 = 1.0;
    /// Fewer places than this are mended one by one.
    pub(super) const FEWEST_LIKE_PLACES: usize = 3;
    /// The name that is bound next, where an item is missing.
    pub(super) const BOUND_NAME_COST: f32 = 4.0;
    /// Lines that are there twice. They hardly ever are by chance where one copy would do.
    pub(super) const DOUBLED_LINES_COST: f32 = 0.0;
    /// A closing bracket at the place that the indentation shows.
    pub(super) const OVERDUE_COST: f32 = 2.0;
    /// A block that is moved to a level which is open there.
    pub(super) const SHIFT_COST: f32 = 5.0;
    /// One that is moved to the level at which the text goes on after it.
    pub(super) const LEVEL_SHIFT_COST: f32 = 2.0;
    /// The end of a long string or comment.
    pub(super) const PROSE_COST: f32 = 3.0;
    /// What is taken off for each token that this shows to be code, since prose hardly ever parses.
    pub(super) const REVEALED_TOKEN_GAIN: f32 = 1.0;
    /// At most this many count.
    pub(super) const REVEALED_TOKENS: usize = 10;
    /// This many leave no doubt.
    pub(super) const CONVINCING_TOKENS: usize = 4;
    /// What it costs more to end it a line later than it could.
    pub(super) const LONGER_PROSE_COST: f32 = 1.5;

    /// A phrase starts at most this many bytes before the error.
    pub(super) const PHRASE_BYTES: usize = 300;
    /// It has at most this many tokens.
    pub(super) const PHRASE_TOKENS: usize = 64;
    /// So many of its possible ends are tried.
    pub(super) const PHRASE_ENDS: usize = 5;
    /// The most tokens that are typed twice in a row.
    pub(super) const DOUBLED_TOKENS: usize = 3;
    /// The most tokens in a bracket that gets one fix throughout.
    pub(super) const ROW_TOKENS: usize = 2_000;
    /// The most tokens in a block that is shifted.
    pub(super) const BLOCK_TOKENS: usize = 2_000;
    /// So many of its possible ends are tried.
    pub(super) const BLOCK_ENDS: usize = 16;
    /// The most lines in a string or comment that is closed.
    pub(super) const PROSE_LINES: usize = 300;
    /// A string that ends too late does so at most this many bytes before the error.
    pub(super) const PROSE_ERROR_BYTES: usize = 200;
    /// Once it is closed, the text must be read this many bytes further than before.
    pub(super) const PROSE_PROOF_BYTES: usize = 200;
}
