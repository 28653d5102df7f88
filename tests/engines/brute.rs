//! Random grammars over `a`, `b` and `c`, and their sentences by brute force. It shares no code with the library.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use spackle::Language;
use std::collections::{BTreeMap, BTreeSet};

pub const LONGEST: usize = 5;

pub type Words = BTreeSet<String>;

/// A head, and its conjuncts as strings of one-letter symbols.
pub type Rule = (char, Vec<String>);

/// The generators of `count` cases. `SEED` in the environment picks other cases.
pub fn cases(count: u64) -> impl Iterator<Item = Pcg64> {
    let seed: u64 = std::env::var("SEED").map_or(0, |seed| seed.parse().unwrap());
    (0..count).map(move |case| Pcg64::seed_from_u64(seed << 32 | case))
}

pub fn letters(random: &mut Pcg64, from: &str, length: usize) -> String {
    (0..length).map(|_| char::from(*from.as_bytes().choose(random).unwrap())).collect()
}

/// `?` stands for an optional hole.
pub fn spaced(word: &str) -> String {
    word.chars()
        .map(|letter| if letter == '?' { "_?".into() } else { letter.to_string() })
        .collect::<Vec<_>>()
        .join(" ")
}

pub fn random_rules(random: &mut Pcg64, conjunction: f64) -> Vec<Rule> {
    let heads = &"SAB"[..random.random_range(1..=3)];
    let mut rules = BTreeSet::new();
    for head in heads.chars() {
        for _ in 0..random.random_range(2..=4) {
            let conjuncts = (0..1 + usize::from(random.random_bool(conjunction))).map(|_| {
                let length = *[0, 1, 1, 2, 2, 2, 3, 3].choose(random).unwrap();
                letters(random, &format!("{heads}abc"), length)
            });
            rules.insert((head, conjuncts.collect()));
        }
    }
    rules.into_iter().rev().collect()
}

pub fn source(rules: &[Rule]) -> String {
    let conjunct = |symbols: &String| if symbols.is_empty() { "ε".into() } else { spaced(symbols) };
    let lines = rules
        .iter()
        .map(|(head, parts)| format!("{head} -> {}\n", parts.iter().map(conjunct).collect::<Vec<_>>().join(" &&& ")));
    lines.collect::<String>() + "Unused -> a b c\n"
}

/// The number of trees of each sentence, counted up to `most`.
pub fn tree_counts(rules: &[Rule], most: usize) -> BTreeMap<String, usize> {
    let mut known: BTreeMap<char, BTreeMap<String, usize>> = BTreeMap::new();
    loop {
        let mut next: BTreeMap<_, _> =
            "abc".chars().map(|token| (token, BTreeMap::from([(token.to_string(), 1)]))).collect();
        for (head, conjuncts) in rules {
            let derive = |symbols: &String| {
                symbols.chars().fold(BTreeMap::from([(String::new(), 1)]), |starts, symbol| {
                    let mut joined = BTreeMap::new();
                    for (start, ways) in &starts {
                        for (end, more) in
                            known.get(&symbol).into_iter().flatten().filter(|end| start.len() + end.0.len() <= LONGEST)
                        {
                            let count: &mut usize = joined.entry(format!("{start}{end}")).or_default();
                            *count = most.min(*count + ways * more);
                        }
                    }
                    joined
                })
            };
            let parts: Vec<_> = conjuncts.iter().map(derive).collect();
            for word in parts[0].keys() {
                if let Some(ways) = parts.iter().map(|part| part.get(word)).product::<Option<usize>>() {
                    let count = next.entry(*head).or_default().entry(word.clone()).or_default();
                    *count = most.min(*count + ways);
                }
            }
        }
        if next == known {
            return known.remove(&'S').unwrap_or_default();
        }
        known = next;
    }
}

pub fn all_words() -> Words {
    let longer = |words: &Vec<String>| {
        Some(words.iter().flat_map(|word| "abc".chars().map(move |token| format!("{word}{token}"))).collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(LONGEST + 1).flatten().collect()
}

pub struct Subject {
    pub language: Language,
    pub words: Words,
    pub description: String,
}

pub fn random_grammar(random: &mut Pcg64, conjunction: f64) -> Subject {
    let rules = random_rules(random, conjunction);
    let description = source(&rules);
    Subject { language: crate::cfg(&description), words: tree_counts(&rules, 1).into_keys().collect(), description }
}

/// A grammar, or a Boolean combination of two, with at least four sentences.
pub fn random_language(random: &mut Pcg64) -> Subject {
    loop {
        let conjunction = *[0.0, 0.0, 0.3].choose(random).unwrap();
        let (a, b) = (random_grammar(random, conjunction), random_grammar(random, 0.0));
        let (operator, language, words) = match random.random_range(0..8) {
            0 => ("and", a.language.and(&b.language), &a.words & &b.words),
            1 => ("or", a.language.or(&b.language), &a.words | &b.words),
            2 => ("and not", a.language.and(&b.language.complement().unwrap()), &a.words - &b.words),
            3 => ("nor", a.language.or(&b.language).unwrap().complement(), &all_words() - &(&a.words | &b.words)),
            _ => ("without", Ok(a.language), a.words),
        };
        if words.len() >= 4 {
            return Subject {
                language: language.unwrap(),
                words,
                description: format!("{}{operator}\n{}", a.description, b.description),
            };
        }
    }
}

/// The Levenshtein distance from `typed`, in which `_` and `?` are holes and the letters of `locked` cannot be edited.
pub fn distance(typed: &str, word: &str, locked: &str) -> u32 {
    let mut row: Vec<u32> = (0..=word.len() as u32).collect();
    for given in typed.chars() {
        let edit = if locked.contains(given) { 99 } else { 1 };
        let deletion = if given == '?' { 0 } else { edit };
        let mut next = vec![row[0] + deletion];
        for (at, token) in word.chars().enumerate() {
            let reading = if "_?".contains(given) || given == token { 0 } else { edit };
            next.push((row[at] + reading).min(row[at + 1] + deletion).min(next[at] + 1));
        }
        row = next;
    }
    row[word.len()]
}

/// The results of an answer without their spaces, with their distances, in order of text.
pub fn found(answer: &spackle::Answer) -> Vec<(String, u32)> {
    let mut found: Vec<_> =
        answer.results.iter().map(|result| (result.text.replace(' ', ""), result.distance)).collect();
    found.sort();
    found
}

pub fn near(words: &Words, typed: &str, radius: u32, locked: &str) -> Vec<(String, u32)> {
    words.iter().map(|word| (word.clone(), distance(typed, word, locked))).filter(|found| found.1 <= radius).collect()
}

/// A radius and an input that is not a sentence, all of whose repairs are short enough for the brute force.
pub fn random_input(random: &mut Pcg64, words: &Words) -> (u32, String) {
    loop {
        let radius = random.random_range(0..=2);
        let length = random.random_range(0..=LONGEST - radius);
        let typed = letters(random, if radius == 0 { "abc___?" } else { "aaabbbcccz_?" }, length);
        if !words.contains(&typed) {
            return (radius as u32, typed);
        }
    }
}
