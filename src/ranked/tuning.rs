//! Every tuned number of the ranked search.
//!
//! Costs are in nats: a cost of `c` stands for a probability of `e^-c`, so they add to those of the model. Each group
//! says how its numbers were chosen. None was fitted to data that is kept for measuring. The shipped rerankers were
//! trained on candidates found under these costs, so a changed cost calls for new models, and a test says so.

/// Declares each number once, with its meaning and its value.
macro_rules! tuning {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $value:expr,)*) => {
        /// The numbers. There is one value of this type, [`TUNING`].
        pub(crate) struct Tuning {
            $($(#[$doc])* pub $name: $type,)*
        }

        pub(crate) const TUNING: Tuning = Tuning { $($name: $value,)* };

        /// Each number's name and value.
        pub(crate) fn tuned_numbers() -> Vec<(&'static str, String)> {
            vec![$((stringify!($name), format!("{:?}", TUNING.$name)),)*]
        }
    };
}

tuning! {
    // The window. These trade time for reach. They were set so that slips put into the files of Python's standard
    // library and into JSON documents fall inside the window.

    /// Edits are tried at each of this many tokens before an error.
    near_tokens: usize = 40,
    /// They are tried back to the outermost open bracket if that is at most this many tokens away.
    open_tokens: usize = 160,
    /// If it is further away, they are tried at this many tokens before the error.
    deep_tokens: usize = 80,
    /// That stretch starts this many tokens before the bracket.
    tokens_before_bracket: usize = 8,
    /// The localiser looks this many tokens back; at all of them if the error is near the outermost level.
    far_tokens: usize = 10_000,
    /// It picks at most this many places there.
    far_sites: usize = 8,
    /// It is shown only the gaps that cost at least this much under the model of spacing.
    odd_gap: f32 = 3.0,
    /// As many more are those that a guide doubts. A doubt of this many nats or more counts as strong.
    strong_doubt: u16 = 5,
    /// The slip may be this many tokens before the doubt, as a lost bracket is before a separator, a key and a colon.
    tokens_before_doubt: usize = 2,
    /// This many places at a distant outermost bracket are tried too, since that bracket may be the slip.
    outermost_sites: usize = 12,
    /// A block that was pasted too far left is looked for this many tokens before an error of indentation.
    block_tokens: usize = 600,
    /// A comment that has lost its end is looked for this many tokens before an error.
    comment_tokens: usize = 1_500,
    /// The most lines that are looked at for being there twice.
    doubled_lines: usize = 8,
    /// The search starts this many tokens before the first such place, so that the token model has a context.
    lead_in_tokens: usize = 4,
    /// A window may end this many tokens after its error.
    may_end_tokens: usize = 40,
    /// It ends as soon as it can from this many on.
    must_end_tokens: usize = 300,
    /// The parser looks ahead up to this many.
    horizon_tokens: usize = 360,
    /// A window runs to the end of the text if that is at most this many tokens away.
    tail_tokens: usize = 120,
    /// A window ends early when the text goes on without error for this many bytes.
    calm_bytes_ahead: usize = 200,
    /// It also needs this many bytes since the last edit.
    calm_bytes_behind: usize = 40,
    /// A stretch of more than this many bytes without a site is crossed in one move.
    stretch_bytes: usize = 64,
    /// At a window's end, rival states are followed for this many bytes, and then twice as far each time.
    first_rivalry_bytes: usize = 64,
    /// They are followed this far at the most.
    rivalry_bytes: usize = 256 << 10,

    // The first, narrow walk. These trade time for accuracy. They were narrowed for as long as the first repair and the
    // first ten stayed as often right on training pairs of Python, C and formulas, and on made-up slips in JSON.

    /// The hypotheses that go on from one place.
    narrow_width: usize = 20,
    /// How much dearer than the best they may look, when one result is asked for.
    narrow_margin: f32 = 9.0,
    /// What each doubling of a language's effort adds to that.
    narrow_margin_per_doubling: f32 = 5.0,
    /// What a list of results adds.
    narrow_list_margin: f32 = 1.0,
    /// The hypotheses of one place that may edit.
    narrow_editors: usize = 8,
    /// Those that may take another reading or break the line.
    narrow_readers: usize = 3,
    /// The share of the usual tries that each place gets.
    narrow_tries: f32 = 0.5,
    /// Edits are tried at this many tokens up to a failure.
    narrow_tokens: usize = 6,
    /// For a list of results in a language of more effort, where the likely repairs have several edits, at this many.
    narrow_list_tokens: usize = 12,
    /// Further back, those that are not of brackets are tried only where the localiser's cost is at most this.
    narrow_trust: f32 = 0.0,
    /// They are also tried where a rewrite matches, up to this many bytes before a failure.
    narrow_rewrite_bytes: usize = 100,
    /// The paths that the reranker sees, besides one for each result.
    narrow_paths: usize = 7,
    /// A list of more results gets the full beam at once.
    narrow_results: usize = 10,
    /// The full beam follows if the cheapest repair has more edits than the effort, or if they cost more than this.
    narrow_cost: f32 = 10.0,
    /// For such a list, more than this: the dearer the best repair, the further its rivals lie from the failure.
    narrow_list_cost: f32 = 8.0,
    /// It also does unless the best fix has at least this chance.
    narrow_chance: f32 = 0.5,

    // The beam. These trade time for accuracy. They were widened until the share of training pairs whose fix is among
    // the candidates stopped rising.

    /// The hypotheses that go on from one place, for each unit of effort.
    beam_width: usize = 32,
    /// How much dearer than the best they may look.
    beam_margin: f32 = 13.0,
    /// What each doubling of the effort adds to that.
    margin_per_doubling: f32 = 3.0,
    /// A language's own effort holds for texts of up to this many bytes.
    short_bytes: usize = 2_000,
    /// Multiplies the effort of a second walk when the first finds nothing.
    effort_after_failure: usize = 4,
    /// Multiplies it when the best repair has several edits, which a narrow beam is apt to get wrong.
    effort_for_several_edits: usize = 2,
    /// A repair with more edits than this gets no second walk: it would be slow, and such edits are mostly routine.
    several_edits: u32 = 5,
    /// The hypotheses of one place that may edit, for each unit of effort.
    editors: usize = 12,
    /// Those that may take another reading or break the line.
    readers: usize = 5,
    /// Those that may finish a text that is cut off.
    finishers: usize = 4,
    /// The insertions and substitutions that one place tries in each round, for each unit of effort.
    tries: [usize; 7] = [40, 20, 10, 6, 4, 4, 4],
    /// The texts that a guide may propose for one hole.
    proposals: usize = 200,
    /// What each costs more than the one before. This only keeps their order.
    later_proposal_cost: f32 = 0.01,
    /// An ending of fewer tokens than this is found by single insertions.
    shortest_ending: usize = 3,
    /// A window ends only if its leader costs at most this much more than any hypothesis that has read further.
    ending_margin: f32 = 3.0,
    /// Paths are compared over at most this many edits, to see whether one has all the edits of another.
    compared_edits: usize = 12,
    /// A run of the parser ahead marks each of its first so many places for later runs to meet.
    marked_steps: usize = 256,
    /// After that it marks the offsets that this prime divides.
    mark_spacing: usize = 61,

    // The outlook: a guess at what a hypothesis has yet to pay. These were set by hand, from the usual cost of an edit
    // under the trained models.

    /// The cost of an edit that is yet to be made.
    edit_guess: f32 = 4.0,
    /// The edits to come for a hypothesis that fails later than the cheapest one at its place.
    edits_if_ahead: f32 = 1.0,
    /// The edits to come for one that fails no later.
    edits_if_behind: f32 = 2.0,
    /// The edits that each bracket adds which is open at the failure, beyond those of the cheapest hypothesis.
    edits_per_bracket: f32 = 0.6,
    /// At most this many brackets count, either way.
    counted_brackets: f32 = 2.0,
    /// The share of its outlook that a hypothesis keeps when its edits compete for the tries.
    outlook_share: f32 = 0.5,
    /// The most that the next token counts against a hypothesis, which may yet edit it.
    next_token_cap: f32 = 5.0,
    /// The most that it counts against an edit that competes for the tries.
    next_token_cap_after_edit: f32 = 7.0,
    /// A substitution has passed a token that an insertion has not, so it competes at this much less.
    substitution_head_start: f32 = 1.0,

    // What edits cost beside the model. These were set by hand, while studying the misses on training pairs and
    // on reported slips.

    /// The most that a typed token costs.
    typed_token_cap: f32 = 7.0,
    /// The most that a typed space, or the lack of one, costs. Authors differ in style.
    odd_spacing_cap: f32 = 2.5,
    /// The most that a typed line break costs.
    odd_break_cap: f32 = 7.5,
    /// The most that the gap before a changed token costs.
    changed_gap_cap: f32 = 3.0,
    /// The cost of each edit beyond one that a language file charges for a token.
    surcharge: f32 = 2.0,
    /// What every deletion costs more, so that keeping the author's text wins a tie.
    deletion_bias: f32 = 0.5,
    /// The weight of the localiser.
    localiser_weight: f32 = 0.5,
    /// The most that it says for or against a place, before that weight.
    localiser_cap: f32 = 4.0,
    /// The cost of an edit for each unit of the logarithm of its distance from the caret.
    caret_weight: f32 = 2.0,
    /// The most that this logarithm counts.
    caret_cap: f32 = 4.0,
    /// The cost of each byte between an edit and the failure. It only breaks ties, towards the longer prefix.
    tie_break_per_byte: f32 = 1e-3,
    /// At most this many bytes count.
    tie_break_bytes: usize = 100,
    /// The most that a slip costs which the author made last time too.
    habit_cost: f32 = 3.5,
    /// The most that each further token of a cut-off ending costs, under each of two models.
    cut_off_cost: f32 = 1.0,
    /// What such a token costs more if it closes no bracket.
    cut_off_filler_cost: f32 = 1.0,
    /// Indenting a line anew.
    reindent_cost: f32 = 5.0,
    /// Taking a line out of a block that it is level with.
    close_block_cost: f32 = 7.0,
    /// Ending a block that the repair added.
    end_added_block_cost: f32 = 1.0,
    /// Stripping an interpreter's prompt.
    prompt_cost: f32 = 1.0,
    /// Starting a new line.
    break_cost: f32 = 7.0,
    /// What that costs more between tokens that touch.
    tight_break_cost: f32 = 2.0,

    // Readings. These were set in the same way, each against the token edits that it competes with.

    /// A rewrite whose language file gives it the cost of one edit.
    rewrite_cost: f32 = 4.0,
    /// That cost covers as many swallowed tokens as the rewrite writes, and this many more.
    rewrite_spare_tokens: usize = 2,
    /// What the general readings cost more where a rewrite knows this very slip.
    rivalled_cost: f32 = 7.0,
    /// Each quote in text that a reading drops.
    dropped_quote_cost: f32 = 2.0,
    /// No word of more bytes is taken for a keyword or a function.
    longest_word: usize = 40,
    /// A keyword in the wrong case.
    case_cost: f32 = 1.5,
    /// Each slip of the finger in a keyword.
    spelling_cost_per_slip: f32 = 2.0,
    /// What a misspelling costs more, less one for each letter: a long word is seldom near a keyword by chance.
    spelling_cost: f32 = 4.0,
    /// At most this many letters count.
    spelling_letters: usize = 5,
    /// A word and a keyword with no more letters than this between them are not compared.
    too_few_letters: usize = 4,
    /// From this many bytes on, a word may have two slips of the finger instead of one.
    long_word: usize = 6,
    /// A keyword that runs into the next word.
    split_after_cost: f32 = 8.0,
    /// A word that runs into a keyword.
    split_before_cost: f32 = 9.0,
    /// The lost brackets of a known function.
    call_cost: f32 = 3.0,
    /// Its first bracket, where that is of the wrong kind or the name runs into the argument.
    odd_call_cost: f32 = 4.0,
    /// A space where none may be.
    tighten_cost: f32 = 2.0,
    /// No two tokens of more bytes together are joined or swapped.
    longest_pair: usize = 80,
    /// Two signs that are one operator, in either order.
    operator_cost: f32 = 2.5,
    /// Two words that are one, besides the loss of the second.
    join_cost: f32 = 8.5,
    /// That loss counts as at most this many edits.
    join_loss_cap: f32 = 100.0,
    /// Each further word of a name.
    further_word_cost: f32 = 2.0,
    /// No more words are one name.
    words_in_name: usize = 4,
    /// Words that are a name which the text has elsewhere.
    known_name_cost: f32 = 2.0,
    /// That name is looked for this many bytes away.
    name_search_bytes: usize = 128 << 10,
    /// A keyword that is used as a name.
    rename_cost: f32 = 7.0,
    /// Two signs in the wrong order.
    swap_cost: f32 = 7.0,
    /// A line that does not belong, besides its tokens.
    drop_line_cost: f32 = 10.0,
    /// No line of more tokens is dropped.
    longest_dropped_line: usize = 40,

    // Readings of strings, set in the same way. The sizes bound the time at each place.

    /// How far ahead the end of a string is looked for, in bytes.
    longest_string: usize = 4096,
    /// How far, in characters, if its first quote is lost.
    longest_bare_string: usize = 1024,
    /// The unescaped quotes that a string may hold.
    inner_quotes: usize = 8,
    /// The apostrophes that a string without its first quote may hold.
    apostrophes: usize = 4,
    /// The line breaks that a string may hold.
    string_lines: usize = 12,
    /// The places at which text without quotes may end.
    bare_ends: usize = 3,
    /// Of the places where an end quote may be lost, this many are tried at each end of the line.
    close_tries: usize = 5,
    /// A string whose two quotes match, with wrong quotes or escapes.
    matched_quotes_cost: f32 = 3.0,
    /// A string whose two quotes differ.
    mixed_quotes_cost: f32 = 5.0,
    /// Each quote that is taken into a string which it would have ended.
    inner_quote_cost: f32 = 3.5,
    /// What each costs more than the one before.
    inner_quote_growth: f32 = 0.5,
    /// A proper quote inside a string with wrong quotes.
    enclosed_quote_cost: f32 = 1.0,
    /// The most that all it takes in costs a string, if what follows its end speaks for that end.
    long_string_cost: f32 = 10.0,
    /// So many such ends are tried.
    long_string_ends: usize = 4,
    /// They are looked for in so many bytes.
    long_string_bytes: usize = 64 << 10,
    /// What a string costs more that is read with some backslashes as escapes and others as themselves.
    mixed_backslashes_cost: f32 = 3.0,
    /// A line break in a string.
    string_break_cost: f32 = 5.0,
    /// One lost quote.
    lost_quote_cost: f32 = 4.0,
    /// What a lost end quote costs more after a space.
    quote_after_space_cost: f32 = 0.7,
    /// What it costs for each later place where it could stand. This only breaks ties, towards the longer string.
    early_quote_cost: f32 = 0.01,
    /// At most this many places count.
    early_quote_places: usize = 20,
    /// Two lost quotes.
    bare_cost: f32 = 5.5,
    /// Each sign inside such text at which it could have ended.
    bare_sign_cost: f32 = 4.0,
    /// Quotes around what is no string, where a conjunct refuses a string.
    unquote_cost: f32 = 2.0,
    /// Each bracket in a string that has no partner there. Such a string is likely to be code that a lost quote let in.
    odd_bracket_cost: f32 = 4.0,
    /// At most this many count.
    odd_brackets: usize = 3,

    // What words hold. These were set by hand, while reading the repairs of training pairs and of made-up slips.

    /// So many bytes of a stretch tell whether it is code or prose.
    judged_bytes: usize = 200,
    /// It is code if more than one of this many words is a keyword, a known name or the like.
    words_per_clue: usize = 3,
    /// What a string or a comment costs more if it takes in code.
    hidden_code_cost: f32 = 3.0,
    /// What two lost quotes cost more if they make a name.
    quoted_name_cost: f32 = 1.0,
    /// What glued words cost more if the text has each of them as a name.
    glued_names_cost: f32 = 4.0,
    /// A comment that has lost its sign.
    comment_cost: f32 = 4.0,
    /// No line of more bytes is taken for one.
    longest_comment: usize = 200,
    /// A remark has at least this many words.
    remark_words: usize = 2,
    /// A text declares its names if it binds at least this share of them.
    declared_share: f32 = 0.75,
    /// It must have this many for that.
    declared_names: usize = 2,
    /// What a repair of such a text costs for each name that it makes up, or whose declaration it takes away.
    undeclaring_cost: f32 = 8.0,
    /// What it costs for each undeclared name that it leaves, which may come from another file.
    undeclared_cost: f32 = 2.0,

    // The ledger. These were set so that turning a line of training code into a string or a comment never gains.

    /// The most that a swallowed token is charged under the model.
    swallowed_token_cap: f32 = 7.0,
    /// What each is charged more.
    swallowed_token_extra: f32 = 0.6,
    /// A word after a word that costs more than this is prose, and was never code.
    prose_surprise: f32 = 5.0,
    /// What a word of prose or a stray is charged.
    prose_cost: f32 = 0.7,
    /// What each byte beyond the horizon is charged.
    swallowed_byte_cost: f32 = 1.0,

    // Foreign text. These were set between Python files with one slip in every few lines, which must pass, and
    // JavaScript, C, shell scripts and prose read as Python, which must not.

    /// A text is foreign if its repair makes more guesses than this, and one more for every so many tokens.
    free_guesses: usize = 5,
    /// That many.
    tokens_per_guess: usize = 25,
    /// This many kinds of edit count once, however often they are made.
    repeated_slips: usize = 2,
    /// The search stops in a foreign text if more than this many bytes are left.
    foreign_bytes: usize = 2_000,
    /// The lines of this many errors are searched for signs of another language.
    foreign_errors: usize = 100,

    // A model that goes by roles, to which much of any language is new. These were chosen among a few settings, on
    // training pairs of Python under a model of the other languages, and on signs taken out of public grammars' examples.

    /// The most that a typed token costs.
    typed_role_cap: f32 = 3.0,
    /// The most that a line end and its indentation cost.
    role_line_cap: f32 = 1.5,
    /// The most that an inserted token costs, and again its being left out.
    inserted_role_cap: f32 = 5.0,
    /// What each edit costs beyond the reranker, so that a guess of few edits wins.
    role_edit_cost: f32 = 2.5,
    /// What one costs more if it takes a typed token away. Where the model knows little, what is typed is trusted.
    role_reranked_deletion_cost: f32 = 2.0,
    /// What one costs more if it makes up a name or a literal.
    role_placeholder_cost: f32 = 6.0,
    /// What a deletion costs more within the search. It is more than a typed token and its gap can cost, so that no deletion pays for itself.
    role_deletion_cost: f32 = 5.0,
    /// The most that a typed gap costs.
    role_gap_cap: f32 = 1.5,
    /// What one costs more again if training never saw its kind to be right.
    unlearned_role_cost: f32 = 3.0,
    /// What one costs more for each word that it hides in a string, a comment or a new name.
    role_disguise_cost: f32 = 3.0,
    /// What one costs less if it only gives a word or sign the spelling that this language has for it.
    role_reranked_respelling_gain: f32 = 5.0,
    /// What one costs less if it writes a keyword, of which the training languages lose few.
    role_reranked_keyword_gain: f32 = 2.0,
    /// The weight of the choice among the terminals of one role, which the reranker all but ignores.
    role_reranked_choice_weight: f32 = 0.7,
    /// What a keyword costs more in place of another, or of a literal.
    role_reranked_swap_cost: f32 = 4.0,
    /// What it costs less in place of a name.
    role_reranked_word_gain: f32 = 1.0,
    /// What it then costs less again, for the share of their letters that agree.
    role_reranked_likeness_gain: f32 = 3.0,
    /// What a respelling costs more if it changes the first letter.
    role_reranked_initial_cost: f32 = 2.0,
    /// What one costs more if it takes an operator away.
    role_reranked_operator_cost: f32 = 2.0,
    /// What one costs more if it takes a keyword away.
    role_reranked_keyword_cost: f32 = 1.0,
    /// What one costs more if it puts in an opening bracket.
    role_reranked_opener_cost: f32 = 1.0,
    /// What one costs more if it puts in both brackets.
    role_reranked_wrap_cost: f32 = 4.0,
    /// What one costs less if it moves a clause or drops doubled words, and if it moves a word or an item.
    role_reranked_clause_gain: f32 = 3.0,
    role_reranked_order_gain: f32 = 1.0,
    /// What one costs more if it closes a round bracket around a single token.
    role_reranked_idle_bracket_cost: f32 = 2.0,
    /// What one costs more if it makes a comment. Words in a row may be usual here.
    role_reranked_remark_cost: f32 = 5.0,
    /// What one costs more if it puts quotes around a word and leaves it a name.
    role_reranked_quoted_name_cost: f32 = 3.0,
    /// A word that is left as a name, though it is a keyword or is written like the text's keywords.
    role_reranked_demotion_cost: f32 = 8.0,
    /// The most that it costs within the search to have typed a word for a keyword.
    role_mistake_cap: f32 = 4.0,
    /// A keyword that the parser takes for a name.
    demoted_keyword_cost: f32 = 5.0,
    /// A rule that gives a name or any of at least this many keywords lets keywords be names.
    soft_keywords: usize = 6,
    /// A keyword is written less often by this many nats for each of its letters.
    keyword_letter_cost: f32 = 0.15,
    /// A sign or keyword of another language, which this one spells otherwise.
    synonym_cost: f32 = 0.5,
    /// A keyword with another ending, or without its own.
    inflection_cost: f32 = 3.0,
    /// The two have at least this many letters in common.
    stem_letters: usize = 3,
    /// Two keywords that run together.
    fused_keywords_cost: f32 = 1.0,
    /// A sign that is lost inside what is now one token.
    parting_cost: f32 = 9.0,
    /// What each clue to that place takes off.
    parting_clue: f32 = 2.5,
    /// So many places in a token are tried.
    parting_places: usize = 2,
    /// Its parts are looked for this many bytes away.
    part_search_bytes: usize = 2_000,
    /// A sign that is lost inside what was one token. It is a clue if the text has that token's form elsewhere.
    inner_sign_cost: f32 = 3.0,
    /// It and the error are at most this many bytes after the token's start.
    inner_sign_bytes: usize = 24,
    /// So many such signs are tried for one token.
    inner_signs: usize = 6,
    /// An operator that has lost its second character. A slip that training seldom saw costs more in the reranker anyway.
    half_sign_cost: f32 = 0.5,
    /// A call that is written as a command, without brackets.
    command_cost: f32 = 0.5,
    /// No more bytes are taken for its arguments.
    longest_command: usize = 300,

    // Evidence from the text. The sizes bound the time for each window.

    /// The tokens on each side of an error that are read for evidence.
    evidence_tokens: usize = 1_500,
    /// A name to fill a gap is chosen among so many on each side.
    filler_names: usize = 30,
    /// One that is read elsewhere counts as this many names further away.
    busy_names: usize = 6,

    // The confidence of fixes that no model ranks. These are set and not fitted, and only a fix that adds no more than
    // brackets, or a closing quote, or drops no more than what stands around a document, is called sure.

    /// Taking documents out of the text around them.
    unwrapped_chance: f32 = 0.95,
    /// Closing a text that lacks only its last brackets.
    unclosed_chance: f32 = 0.91,
    /// Closing one that stops in the middle of a line. Whatever came after is lost.
    cut_chance: f32 = 0.7,
    /// The least for closing a long string or comment whose hidden code then parses, if that has no rival. Training sees too
    /// few of those: they take two in one short text.
    revealed_code_chance: f32 = 0.95,
    /// A better spelling of a name, the mending of a doubt, or the text in another locale.
    suggestion_chance: f32 = 0.8,

    // From paths to results. These trade time for the quality of the lower ranks, and were set by hand.

    /// The paths of the full beam that the reranker sees at the least.
    reranked_paths: usize = 48,
    /// Several paths can spell one repair, so this many are tried for each that is asked for.
    tries_per_path: usize = 4,
    /// A window with more edits than this gets fewer paths: each is long, and nobody reads its alternatives.
    many_edits: u32 = 12,
    /// It gets this many times fewer.
    many_edits_divisor: usize = 4,
    /// What a repair loses for differing from a better one only in names or literals.
    same_shape_cost: f32 = 10.0,
    /// What a repair loses for each key that it doubles. That is more than a few edits, since it would lose a value.
    doubled_key_cost: f32 = 30.0,
    /// A fix is read again with this many bytes before it, for patterns that look behind.
    reread_bytes_before: usize = 256,
    /// It is read with this many bytes after its window.
    reread_bytes_after: usize = 4096,
    /// A name needs this many bytes for each slip to be taken for a known one. Shorter names are near too many others.
    name_bytes_per_slip: usize = 4,
    /// At most this many names of a text are looked up.
    name_lookups: usize = 2_000,
}
