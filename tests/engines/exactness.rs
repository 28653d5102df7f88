//! Every question against brute force, on random grammars with empty rules, cycles, conjunction and complement.

use crate::brute::{self, LONGEST, Subject, cases, distance, found, near, random_input, random_language, spaced};
use crate::{builtin, configurations, engines, patched, sorted, texts};
use rand::RngExt;
use spackle::{Constraint, Count, Engine, Options, Status, Task};

#[test]
fn every_configuration_lists_exactly_the_sentences_in_the_ball() {
    for mut random in cases(60) {
        let Subject { language, words, description } = random_language(&mut random);
        for _ in 0..3 {
            let (radius, typed) = random_input(&mut random, &words);
            let (text, locked) = (spaced(&typed), if random.random_bool(0.2) { "a" } else { "" });
            for (name, options) in configurations() {
                let options = locked.chars().fold(options.max_edits(radius), Options::lock);
                let answer =
                    if radius == 0 { language.complete(&text, &options) } else { language.repair(&text, &options) };
                let (answer, case) =
                    (answer.unwrap(), format!("{name}, {typed:?} within {radius}, locked {locked:?}\n{description}"));
                assert_eq!(found(&answer), near(&words, &typed, radius, locked), "{case}");
                assert!(answer.exhaustive, "{case}");
                assert!(answer.results.iter().all(|result| patched(&text, &result.edits) == result.text), "{case}");
                assert!(name == "adaptive" || answer.results.is_sorted_by_key(|result| result.distance), "{case}");
            }
        }
    }
}

#[test]
fn counts_and_samples_cover_exactly_the_sentences_in_the_ball() {
    for mut random in cases(150) {
        let Subject { language, words, description } = random_language(&mut random);
        for _ in 0..4 {
            let (radius, typed) = random_input(&mut random, &words);
            let (expected, options) = (near(&words, &typed, radius, ""), Options::new().all().max_edits(radius));
            let count = language.count(&spaced(&typed), Task::Repair, &options).unwrap();
            assert_eq!(count, Count::Exact(expected.len().into()), "{typed:?} within {radius}\n{description}");
            assert_eq!(
                found(&language.sample(&spaced(&typed), Task::Repair, &options).unwrap()),
                expected,
                "{typed:?}\n{description}"
            );
        }
    }
}

#[test]
fn the_default_radius_is_one_past_the_nearest_sentence() {
    for mut random in cases(60) {
        let Subject { language, words, description } = random_language(&mut random);
        let typed = brute::letters(&mut random, "abcz", 2);
        let radius = 1 + words.iter().map(|word| distance(&typed, word, "")).min().unwrap();
        for (name, options) in engines().into_iter().filter(|_| (2..=3).contains(&radius)) {
            let answer = language.repair(&spaced(&typed), &options).unwrap();
            assert_eq!(found(&answer), near(&words, &typed, radius, ""), "{name}, {typed:?}\n{description}");
        }
    }
}

#[test]
fn minimal_repairs_have_no_sentence_on_the_way_to_them() {
    for mut random in cases(60) {
        let Subject { language, words, description } = random_language(&mut random);
        let (radius, typed) = random_input(&mut random, &words);
        let all = near(&words, &typed, radius, "");
        let is_minimal = |(word, far): &&(String, u32)| {
            !all.iter().any(|(via, less)| less < far && less + distance(via, word, "") == *far)
        };
        let expected: Vec<_> = all.iter().filter(is_minimal).cloned().collect();
        for (name, options) in engines() {
            let answer = language.repair(&spaced(&typed), &options.max_edits(radius).minimal(true)).unwrap();
            assert_eq!(found(&answer), expected, "{name}, {typed:?}\n{description}");
        }
    }
}

#[test]
fn constraints_hold_in_completions_and_repairs() {
    for mut random in cases(80) {
        let Subject { language, words, description } = random_language(&mut random);
        let (radius, middle, least) =
            (random.random_range(0..=1), brute::letters(&mut random, "abc?", 2), random.random_range(0..=2));
        let typed = format!("_{middle}_");
        let constraints = [
            Constraint::forbid(0, ["c"]),
            Constraint::equal(0, 1 + middle.matches('?').count()),
            Constraint::count("b", least..=least + 1),
        ];
        // The holes stay, whatever is edited around them.
        let cost = |word: &String| {
            let places = || word.char_indices().filter(|place| place.1 != 'c');
            let pairs = places().flat_map(|first| {
                places().filter(move |last| last.0 > first.0 && last.1 == first.1).map(move |last| (first.0, last.0))
            });
            pairs
                .map(|(first, last)| {
                    (first + word.len() - 1 - last) as u32 + distance(&middle, &word[first + 1..last], "")
                })
                .min()
        };
        let counted = words.iter().filter(|word| (least..=least + 1).contains(&word.matches('b').count()));
        let expected: Vec<_> =
            counted.filter_map(|word| Some((word.clone(), cost(word).filter(|&cost| cost <= radius)?))).collect();
        for (name, options) in engines() {
            let options = constraints.iter().cloned().fold(options.max_edits(radius), Options::constraint);
            match language.repair(&spaced(&typed), &options) {
                Ok(answer) => assert_eq!(found(&answer), expected, "{name}, {typed:?} within {radius}\n{description}"),
                Err(error) => {
                    assert!(["Chart", "Sample"].contains(&&*name) && error.to_string().contains("SAT engine"))
                }
            }
        }
    }
}

#[test]
fn a_conflict_rules_out_every_completion_and_none_of_it_is_spare() {
    for mut random in cases(150) {
        let Subject { language, words, description } = random_language(&mut random);
        let typed = brute::letters(&mut random, "aabbccz___", LONGEST);
        let answer = language.complete(&spaced(&typed), &Options::new()).unwrap();
        assert_eq!(answer.conflict.is_some(), answer.status == Status::None);
        let Some(conflict) = answer.conflict else { continue };
        let kept: Vec<usize> = conflict.iter().map(|range| range.start / 2).collect();
        let can_fill = |without: usize| {
            let porous: String = typed
                .char_indices()
                .map(|(at, given)| if kept.contains(&at) && at != without { given } else { '_' })
                .collect();
            !near(&words, &porous, 0, "").is_empty()
        };
        assert!(!can_fill(LONGEST) && kept.iter().all(|&at| can_fill(at)), "{typed:?}, {kept:?}\n{description}");
    }
}

#[test]
fn checking_and_parsing_accept_exactly_the_sentences() {
    for mut random in cases(40) {
        let Subject { language, words, description } = random_language(&mut random);
        for word in brute::all_words() {
            let expected = if words.contains(&word) { Status::Valid } else { Status::Invalid };
            assert_eq!(
                language.check(&spaced(&word), &Options::new()).unwrap().status,
                expected,
                "{word:?}\n{description}"
            );
            assert_eq!(
                language.parse(&spaced(&word), &Options::new().top(1)).unwrap().status,
                expected,
                "{word:?}\n{description}"
            );
        }
    }
}

#[test]
fn next_and_expected_tokens_are_those_that_a_long_run_of_holes_allows() {
    for mut random in cases(100) {
        let Subject { language, description, .. } = brute::random_grammar(&mut random, 0.0);
        let [before, after] = [3, 2].map(|most| {
            let length = random.random_range(0..=most);
            spaced(&brute::letters(&mut random, "abc", length))
        });
        let can_follow = |before: &str, after: &str| {
            let fits = |token: &&str| {
                language.complete(&format!("{before} {token} {}{after}", "_? ".repeat(40)), &Options::new().top(1))
            };
            ["a", "b", "c"].into_iter().filter(|token| fits(token).unwrap().status == Status::Found).collect::<Vec<_>>()
        };
        let mut next = language.next_tokens(&format!("{before}  {after}"), before.len() + 1, &Options::new()).unwrap();
        next.sort();
        assert_eq!(next, can_follow(&before, &after), "{before:?}, {after:?}\n{description}");
        for mut error in language.check(&before, &Options::new()).unwrap().errors {
            error.expected.sort();
            assert_eq!(error.expected, can_follow(&before[..error.start], ""), "{before:?}\n{description}");
            assert!(!error.expected.iter().any(|token| *token == before[error.start..error.end]));
        }
    }
}

#[test]
fn the_engines_agree_on_inputs_longer_than_a_machine_word() {
    let (dyck, all) = (builtin("dyck3"), Options::new().all());
    for mut random in cases(6) {
        let length = 2 * random.random_range(31..=100);
        let first = dyck
            .sample("_ _ _ _ _ _ _ _", Task::Complete, &Options::new().top(length / 8 + 1).seed(random.random()))
            .unwrap();
        let whole = format!("( {} )", texts(&first).join(" "));
        let mut tokens: Vec<&str> = whole.split(' ').collect();
        tokens.remove(random.random_range(0..tokens.len()));
        let at = random.random_range(0..tokens.len());
        tokens[at] = "_";
        let text = tokens.join(" ");
        let chart = dyck.repair(&text, &all.clone().max_edits(1)).unwrap();
        assert!(texts(&chart).contains(&&*whole));
        assert_eq!(chart, dyck.repair(&text, &all.clone().max_edits(1).portable(true)).unwrap());
        for engine in [Engine::Sat, Engine::Sample] {
            assert_eq!(sorted(&chart), sorted(&dyck.repair(&text, &all.clone().max_edits(1).engine(engine)).unwrap()));
        }
        let wider = dyck.repair(&text, &all.clone().max_edits(2)).unwrap().results.len();
        assert_eq!(dyck.count(&text, Task::Repair, &all.clone().max_edits(2)).unwrap(), Count::Exact(wider.into()));
    }
}
