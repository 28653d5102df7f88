//! What a repair costs beyond a reranker that cannot tell keywords apart, for what it does to the words of a text.
//!
//! Such a reranker has learned from languages that are written mostly in signs. To it, a keyword is a rare thing to lose,
//! and as good as any other.

use super::search::{Move, Reading, Search, SlipKind};
use super::tuning::TUNING;
use crate::patch::Step;
use crate::syntax::Syntax;
use crate::syntax::lex::{Kind, is_word};

/// A name of fewer letters is an abbreviation, whatever its case.
const SHORTEST_KEYWORD_LIKE: usize = 3;

fn is_operator(syntax: &Syntax, kind: Kind) -> bool {
    let is_sign = syntax.terminal(kind).is_some_and(|own| own.is_literal && !own.is_stray && !own.is_separator);
    let is_stop = [";", ":", "."].contains(&syntax.spelling(kind));
    is_sign && !is_stop && !syntax.is_keyword(kind) && !syntax.opens(kind) && !syntax.closes(kind)
}

/// The cost of taking away the token of `taken`, if that says what the text does.
fn removal_cost(search: &Search<'_, '_>, taken: &Move) -> f32 {
    let (syntax, kind) = (search.machine.syntax, taken.token.kind);
    if syntax.is_keyword(kind) {
        return TUNING.role_reranked_keyword_cost;
    }
    let is_quote = syntax.quotes.iter().any(|style| taken.token.text(search.text).chars().eq([style.quote]));
    if is_quote || is_operator(syntax, kind) { TUNING.role_reranked_operator_cost } else { 0.0 }
}

fn writing_cost(search: &Search<'_, '_>, kind: Kind) -> f32 {
    let syntax = search.machine.syntax;
    let choice = TUNING.role_reranked_choice_weight * search.scorer.choice(kind);
    if syntax.is_keyword(kind) {
        return choice - TUNING.role_reranked_keyword_gain;
    }
    choice + if syntax.opens(kind) { TUNING.role_reranked_opener_cost } else { 0.0 }
}

/// What it costs more, or less, that the token of `taken` becomes `kind` in one edit.
fn exchange_cost(search: &Search<'_, '_>, taken: &Move, kind: Kind) -> f32 {
    let syntax = search.machine.syntax;
    let typed = taken.token.text(search.text);
    if !syntax.is_keyword(kind) {
        return 0.0;
    }
    // A keyword that stands where it can be nothing else was typed on purpose, and so was a literal.
    let is_name = Some(taken.token.kind) == search.scorer.name || search.scorer.is_soft(taken.token.kind);
    if is_name {
        return -TUNING.role_reranked_word_gain
            - TUNING.role_reranked_likeness_gain * likeness(typed, syntax.spelling(kind));
    }
    if typed.contains(is_word) { TUNING.role_reranked_swap_cost } else { 0.0 }
}

/// The share of their letters in which two words agree.
fn likeness(typed: &str, keyword: &str) -> f32 {
    if typed.len() > TUNING.longest_word {
        return 0.0;
    }
    strsim::normalized_levenshtein(&typed.to_lowercase(), &keyword.to_lowercase()) as f32
}

fn reading_cost(search: &Search<'_, '_>, reading: &Reading) -> f32 {
    let new = &reading.new;
    let typed = &search.text[new.start..new.end];
    if reading.is_disguise() {
        let words = typed.split(|c| !is_word(c)).filter(|word| !word.is_empty());
        return search.scorer.stance.disguise_cost * words.count() as f32;
    }
    match reading.slip {
        SlipKind::Wrap => return TUNING.role_reranked_wrap_cost,
        SlipKind::LateClause | SlipKind::DoubledWords => return -TUNING.role_reranked_clause_gain,
        SlipKind::SwappedWords | SlipKind::LateItem => return -TUNING.role_reranked_order_gain,
        SlipKind::Comment => return TUNING.role_reranked_remark_cost,
        _ => {}
    }
    let [was, is] = [typed, &new.text].map(|text| text.chars().next().map(|first| first.to_ascii_lowercase()));
    if reading.is_respelling() {
        let changes_initial = was != is && [was, is].iter().all(|first| first.is_some_and(char::is_alphabetic));
        return if changes_initial { TUNING.role_reranked_initial_cost } else { 0.0 }
            - TUNING.role_reranked_respelling_gain;
    }
    let is_name = matches!(new.tokens[..], [(only, _)] if Some(only.kind) == search.scorer.name);
    let is_quoted = is_name && was != is && !new.text.starts_with(is_word);
    if is_quoted { TUNING.role_reranked_quoted_name_cost } else { 0.0 }
}

/// What the edit `taken` costs more, or less.
pub(super) fn edit_cost(search: &Search<'_, '_>, taken: &Move) -> f32 {
    match taken.step {
        _ if search.scorer.stance.knows_keywords => 0.0,
        Step::Insert(kind) => writing_cost(search, kind),
        Step::Delete => removal_cost(search, taken),
        Step::Substitute(kind) => {
            removal_cost(search, taken) + writing_cost(search, kind) + exchange_cost(search, taken, kind)
        }
        Step::Read(index) => reading_cost(search, &search.readings[index as usize]),
        _ => 0.0,
    }
}

/// The cost of the words that `moves` keep as names, and that look like keywords: they are keywords elsewhere, or they
/// are in capitals as the text's keywords are and most of its names are not. Brackets that group nothing cost too.
pub(super) fn kept_cost(search: &Search<'_, '_>, moves: &[Move]) -> f32 {
    let (syntax, scorer, text) = (search.machine.syntax, search.scorer, search.text);
    if scorer.stance.knows_keywords {
        return 0.0;
    }
    let is_kept = |taken: &&Move| matches!(taken.step, Step::Keep);
    let is_demoted = |taken: &&Move| scorer.is_soft(taken.token.kind) && taken.code != scorer.code(taken.token.kind);
    let mut count = moves.iter().filter(is_kept).filter(is_demoted).count();

    let is_capital = |taken: &&Move| taken.token.text(text).chars().all(char::is_uppercase);
    let keywords = moves.iter().filter(|taken| syntax.is_keyword(taken.token.kind));
    let is_called = |taken: &Move| text[taken.token.end..].starts_with('(');
    let names = moves.iter().filter(|taken| Some(taken.token.kind) == scorer.name && !is_called(taken));
    let names = names.filter(|taken| !matches!(taken.step, Step::Insert(_)));
    let are_most_capital = |all: &mut dyn Iterator<Item = &Move>| {
        all.map(|taken| if is_capital(&taken) { 1 } else { -1 }).sum::<isize>() > 0
    };
    if are_most_capital(&mut keywords.clone()) && !are_most_capital(&mut names.clone()) {
        let is_long = |taken: &&Move| taken.token.end - taken.token.start >= SHORTEST_KEYWORD_LIKE;
        count += names.filter(is_kept).filter(is_capital).filter(is_long).count();
    }
    TUNING.role_reranked_demotion_cost * count as f32
        + TUNING.role_reranked_idle_bracket_cost * idle_brackets(search, moves) as f32
}

/// How often `moves` close a bracket around one token, where that is no call.
fn idle_brackets(search: &Search<'_, '_>, moves: &[Move]) -> usize {
    let syntax = search.machine.syntax;
    let is_idle = |[opener, only, closer]: &&[Move; 3]| {
        let is_call = search.text[..opener.at].ends_with(is_word) || syntax.closes(opener.state.last);
        matches!((opener.step, only.step, closer.step), (Step::Keep, Step::Keep, Step::Insert(kind)) if syntax.closes(kind))
            && opener.token.text(search.text) == "("
            && !is_call
    };
    moves.array_windows().filter(is_idle).count()
}
