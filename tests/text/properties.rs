//! Seeded comparisons with brute force.

use crate::support::*;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use spackle::{Engine, Language, Options, Status};
use std::collections::{BTreeMap, BTreeSet};

const LONGEST: usize = 6;

/// A random grammar over `a`, `b` and `c`, and its sentences of up to `LONGEST` tokens.
fn random_language(rng: &mut Pcg64) -> (Language, BTreeSet<String>) {
    let body = |rng: &mut Pcg64| {
        (0..rng.random_range(0..4)).map(|_| *b"abcstu".choose(rng).unwrap() as char).collect::<String>()
    };
    let rules: Vec<(char, String)> = "ssstttuu".chars().map(|head| (head, body(rng))).collect();
    let mut known: BTreeMap<char, BTreeSet<String>> = "abc".chars().map(|c| (c, [c.into()].into())).collect();
    known.extend("stu".chars().map(|head| (head, BTreeSet::new())));
    loop {
        let before = known.clone();
        for (head, body) in &rules {
            let words = body.chars().fold(BTreeSet::from([String::new()]), |words, symbol| {
                let joined = |left: &String| {
                    before[&symbol]
                        .iter()
                        .filter(|right| left.len() + right.len() <= LONGEST)
                        .map(|right| format!("{left}{right}"))
                        .collect::<Vec<_>>()
                };
                words.iter().flat_map(joined).collect()
            });
            known.get_mut(head).unwrap().extend(words);
        }
        if known == before {
            break;
        }
    }
    let spell = |body: &str| {
        body.chars().map(|c| if c < 's' { format!("\"{c}\" ") } else { format!("{c} ") }).collect::<String>()
    };
    let line = |head| {
        format!(
            "{head}: {}\n",
            rules.iter().filter(|rule| rule.0 == head).map(|rule| spell(&rule.1)).collect::<Vec<_>>().join("| ")
        )
    };
    (lark(&format!("{}{}{}%ignore \" \"", line('s'), line('t'), line('u'))), known.remove(&'s').unwrap())
}

fn random_word(rng: &mut Pcg64, longest: usize) -> String {
    (0..rng.random_range(0..=longest)).map(|_| *b"abc".choose(rng).unwrap() as char).collect()
}

fn spaced(word: &str) -> String {
    word.chars().flat_map(|c| [c, ' ']).collect()
}

#[test]
fn the_recogniser_agrees_with_brute_force() {
    let rng = &mut Pcg64::seed_from_u64(1);
    for _ in 0..150 {
        let (language, words) = random_language(rng);
        for word in words.iter().cloned().chain((0..100).map(|_| random_word(rng, LONGEST))) {
            assert_eq!(language.is_valid(&word), words.contains(&word), "{word:?} in\n{}", language.source());
        }
    }
}

#[test]
fn narrowing_keeps_the_least_distance_or_says_that_it_may_not_have() {
    let (rng, mut asked, mut least) = (&mut Pcg64::seed_from_u64(2), 0, 0);
    for _ in 0..60 {
        let (language, words) = random_language(rng);
        for typed in (0..6).map(|_| random_word(rng, LONGEST - 2)).filter(|typed| !words.contains(typed)) {
            let distances = words.iter().map(|word| (word.clone(), strsim::levenshtein(&typed, word) as u32));
            let near: BTreeMap<String, u32> = distances.filter(|(_, distance)| *distance <= 2).collect();
            let found = |options: Options| {
                let answer = repair(&language, &spaced(&typed), &options.max_edits(2));
                let words = answer.results.iter().map(|result| (result.text.replace(' ', ""), result.distance));
                (words.collect::<BTreeMap<_, _>>(), answer.exhaustive)
            };
            let context = format!("{typed:?} in\n{}", language.source());
            for engine in [Engine::Auto, Engine::Sat] {
                assert_eq!(found(Options::new().all().engine(engine)), (near.clone(), true), "{context}");
            }
            let (ranked, exhaustive) = found(Options::new());
            assert!(ranked.iter().all(|(word, distance)| near.get(word) == Some(distance)), "{ranked:?} for {context}");
            assert!(ranked.is_empty() == near.is_empty() && (!exhaustive || ranked == near), "{context}");
            asked += 1;
            least += usize::from(ranked.values().min() == near.values().min());
        }
    }
    assert!(asked > 150 && least * 100 >= asked * 98, "{least} of {asked}");
}

#[test]
fn any_damage_to_any_text_gets_valid_repairs_that_do_not_depend_on_earlier_questions() {
    let rng = &mut Pcg64::seed_from_u64(3);
    let pieces = [
        "(", ")", "[", "}", "\"", "'", ",", ":", "\n", "\r\n", "\t", "  ", "é", "\\", "#", "f'{", "_", "$", "if ",
        "\u{feff}",
    ];
    for (name, whole) in [
        ("python", "def f(a, b=2):\n    if a[0]:  # é\n        return f'{b:>3}', \"x\"\n    g(\n        1,\n    )\n"),
        ("json", "{\n  \"é\": [1, true, {\"b\": \"c d\"}],\n  \"e\": null\n}\n"),
        ("excel", "=IF(SUM('a é'!A1:B2)>={1,2},\"x\",T[c])"),
        ("powerfx", "Set(x, {a: $\"é{1}\", 'b c': T[@d]}); Back()"),
        ("brackets", "if (a[0] == \"é)\") { f(x); } // ]\n"),
    ] {
        let language = builtin(name);
        for round in 0..40 {
            let mut text = whole.to_owned();
            for _ in 0..rng.random_range(1..4) {
                let start = text.floor_char_boundary(rng.random_range(0..=text.len()));
                let end = text.floor_char_boundary(start + rng.random_range(0..4));
                text.replace_range(start..end, if rng.random() { pieces.choose(rng).unwrap() } else { "" });
            }
            let answer = repair(&language, &text, &Options::new());
            assert_ne!(answer.status, Status::None, "{name}: {text:?}");
            assert!(round % 10 != 0 || answer == repair(&builtin(name), &text, &Options::new()), "{name}: {text:?}");
        }
    }
}
