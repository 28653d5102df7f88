//! The parts of a model that come from counting.

use super::corpus::Corpus;
use crate::ranked::model::{Code, Ngram, Parts, SlipCounts};
use crate::ranked::spelling::spelling;
use rustc_hash::{FxHashMap, FxHashSet};

/// The token model takes a weight for that many sightings, and would be too sure of a heavier text's every turn.
const MAX_WEIGHT: u32 = 5;

/// A word is common if at least this many texts have it.
const COMMON_TEXTS: usize = 25;
const MOST_COMMON_WORDS: usize = 2_000;

/// The sorted hashes of the names that many texts have.
pub(super) fn common_words(corpus: &Corpus<'_>) -> Vec<u32> {
    let syntax = &corpus.language.syntax;
    let mut counts: FxHashMap<u32, usize> = FxHashMap::default();
    for text in &corpus.texts {
        let names = text.tokens.iter().filter(|lexed| syntax.is_name(lexed.token.kind));
        let words: FxHashSet<u32> = names.map(|lexed| spelling(lexed.token.text(&text.text))).collect();
        words.into_iter().for_each(|word| *counts.entry(word).or_default() += 1);
    }
    let mut common: Vec<(usize, u32)> =
        counts.into_iter().filter(|&(_, count)| count >= COMMON_TEXTS).map(|(word, count)| (count, word)).collect();
    common.sort_unstable_by(|a, b| b.cmp(a));
    let mut words: Vec<u32> = common.into_iter().take(MOST_COMMON_WORDS).map(|(_, word)| word).collect();
    words.sort_unstable();
    words
}

/// The token and slip models of the texts whose index passes `is_seen`. All of `corpora` have the same codes.
pub(super) fn count(corpora: &[Corpus<'_>], is_seen: impl Fn(usize) -> bool) -> Parts {
    let names = &corpora[0].names;
    let mut slips = SlipCounts::new(names.len());
    let mut sentences: Vec<(Vec<Code>, u32)> = Vec::new();
    let texts = corpora
        .iter()
        .flat_map(|corpus| corpus.texts.iter().enumerate().map(move |(index, text)| (corpus, index, text)));
    for (corpus, _, text) in texts.filter(|&(_, index, _)| is_seen(index)) {
        for pair in text.tokens.windows(2) {
            pair[1].gap.into_iter().for_each(|gap| slips.gap(pair[0].code, pair[1].code, gap, text.weight.into()));
        }
        let codes = text.tokens.iter().map(|lexed| lexed.code);
        sentences.push(([corpus.edge()].into_iter().chain(codes).chain([corpus.edge()]).collect(), text.weight));
    }
    // A workbook repeats one formula down a column, and a project one file's pattern: repeats count less and less.
    sentences.sort_unstable();
    let distinct = sentences
        .chunk_by(|a, b| a.0 == b.0)
        .map(|same| (&same[0].0[..], same[same.len() - 1].1.min(MAX_WEIGHT) + same.len().ilog2()));
    for pair in corpora.iter().flat_map(|corpus| &corpus.pairs).filter(|pair| is_seen(pair.text)) {
        pair.places.iter().for_each(|&(_, typed, meant, next)| slips.place(typed, meant, next, pair.weight.into()));
    }
    let tokens = Ngram::train(&distinct.collect::<Vec<_>>(), names.len());
    Parts { symbols: names.clone(), tokens, slips: slips.finish(), ..Parts::flat() }
}
