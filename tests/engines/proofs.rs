//! Every claim of a proof, where a search is bounded or the input is long. Languages with a closed form are the oracle.

use crate::brute::{self, Subject, cases, distance, found, letters, spaced};
use crate::next::Weary;
use crate::{builtin, cfg, engines};
use rand::RngExt;
use rand_pcg::Pcg64;
use spackle::{Count, Engine, Language, Options, Solver, Status, Task, limits};
use std::collections::BTreeSet;

const WCW: &str = "S -> C &&& D    C -> X C X | c    D -> a A &&& a D | b B &&& b D | c E
    A -> X A X | c E a    B -> X B X | c E b    E -> X E | ε    X -> a | b";

/// A language whose sentences can be told without a grammar, and a long one of them.
struct ClosedForm {
    language: Language,
    alphabet: &'static str,
    holds: fn(&str) -> bool,
    sentence: String,
}

fn abc(n: usize) -> String {
    ["a", "b", "c"].map(|letter| letter.repeat(n)).concat()
}

fn is_balanced(word: &str) -> bool {
    let mut open = Vec::new();
    for letter in word.chars() {
        match letter {
            '(' => open.push(')'),
            '[' => open.push(']'),
            _ if open.pop() == Some(letter) => {}
            _ => return false,
        }
    }
    open.is_empty() && !word.is_empty()
}

fn closed_forms(random: &mut Pcg64) -> [ClosedForm; 3] {
    let length = random.random_range(25..=40);
    let half = letters(random, "ab", length);
    let mut brackets = String::new();
    for _ in 0..random.random_range(50..=100) {
        let pair = if random.random_bool(0.5) { "()" } else { "[]" };
        brackets.insert_str(random.random_range(0..=brackets.len()), pair);
    }
    let is_abc = |word: &str| !word.is_empty() && word == abc(word.len() / 3);
    let is_wcw = |word: &str| word.split_once('c').is_some_and(|(left, right)| left == right);
    let sentence = abc(random.random_range(17..=40));
    [
        ClosedForm { language: builtin("anbncn"), alphabet: "abc", holds: is_abc, sentence },
        ClosedForm { language: cfg(WCW), alphabet: "abc", holds: is_wcw, sentence: format!("{half}c{half}") },
        ClosedForm { language: builtin("dyck2"), alphabet: "()[]", holds: is_balanced, sentence: brackets },
    ]
}

impl ClosedForm {
    /// Every string within one edit of `word`.
    fn neighbours(&self, word: &str) -> BTreeSet<String> {
        let mut all = BTreeSet::new();
        for at in 0..=word.len() {
            for rest in [&word[at..], word.get(at + 1..).unwrap_or("")] {
                all.insert([&word[..at], rest].concat());
                all.extend(self.alphabet.chars().map(|letter| format!("{}{letter}{rest}", &word[..at])));
            }
        }
        all
    }

    fn completions(&self, porous: &str) -> BTreeSet<String> {
        if !porous.contains('_') {
            return (self.holds)(porous).then(|| porous.to_owned()).into_iter().collect();
        }
        self.alphabet
            .chars()
            .flat_map(|letter| self.completions(&porous.replacen('_', &letter.to_string(), 1)))
            .collect()
    }

    /// The sentence after `slips` random edits, which leave it invalid.
    fn broken(&self, random: &mut Pcg64, slips: usize) -> String {
        let mut word = self.sentence.clone();
        for _ in 0..slips {
            let wrong: Vec<_> = self.neighbours(&word).into_iter().filter(|word| !(self.holds)(word)).collect();
            word = wrong[random.random_range(0..wrong.len())].clone();
        }
        word
    }
}

fn words(answer: &spackle::Answer) -> Vec<String> {
    found(answer).into_iter().map(|(word, _)| word).collect()
}

#[test]
fn long_repairs_counts_and_verdicts_are_those_of_the_closed_form() {
    for (case, mut random) in cases(4).enumerate() {
        for form in closed_forms(&mut random) {
            let (language, typed) = (&form.language, form.broken(&mut random, 1 + case % 2));
            let (text, near) = (spaced(&typed), Options::new().all().max_edits(1));
            let expected: Vec<_> = form.neighbours(&typed).into_iter().filter(|word| (form.holds)(word)).collect();
            let mut all = engines();
            all.push(("best first".into(), near.clone().engine(Engine::Chart).caret(0)));
            all.push(("adaptive".into(), near.clone().engine(Engine::Sample).adaptive(true)));
            for (name, options) in all {
                let answer = language.repair(&text, &options.max_edits(1)).unwrap();
                assert_eq!((words(&answer), answer.exhaustive), (expected.clone(), true), "{name}: {typed}");
            }
            assert_eq!(language.count(&text, Task::Repair, &near).unwrap(), Count::Exact(expected.len().into()));
            let drawn = language.sample(&text, Task::Repair, &near).unwrap();
            assert_eq!((words(&drawn), drawn.exhaustive), (expected, true), "{typed}");

            let mut document = language.document(&text, &Options::new()).unwrap();
            assert_eq!(document.status().unwrap(), Status::Invalid, "{typed}");
            assert_eq!(language.parse(&text, &Options::new()).unwrap().status, Status::Invalid, "{typed}");
            document.edit(0..text.len(), &spaced(&form.sentence)).unwrap();
            assert_eq!(document.status().unwrap(), Status::Valid);
            assert_eq!(language.parse(document.text(), &Options::new()).unwrap().status, Status::Valid);
        }
    }
}

#[test]
fn long_completions_and_conflicts_are_those_of_the_closed_form() {
    for (case, mut random) in cases(4).enumerate() {
        for form in closed_forms(&mut random) {
            let (language, mut porous) = (&form.language, form.broken(&mut random, case % 2));
            for _ in 0..4 {
                let at = random.random_range(0..porous.len());
                porous.replace_range(at..=at, "_");
            }
            let (text, expected) = (spaced(&porous), Vec::from_iter(form.completions(&porous)));
            for (name, options) in engines() {
                // A repair without edits is a completion that is not explained.
                let answer = language.repair(&text, &options.max_edits(0)).unwrap();
                assert_eq!((words(&answer), answer.exhaustive), (expected.clone(), true), "{name}: {porous}");
            }
            let count = language.count(&text, Task::Complete, &Options::new()).unwrap();
            assert_eq!(count, Count::Exact(expected.len().into()), "{porous}");
            let status = language.document(&text, &Options::new()).unwrap().status().unwrap();
            assert_eq!(status, if expected.is_empty() { Status::None } else { Status::Found }, "{porous}");
        }
    }
    // Of 60 tokens, only one sentence has to be ruled out, and one wrong token does that.
    let text = spaced(&format!("{}b{}_", &abc(20)[..45], &abc(20)[46..59]));
    let answer = builtin("anbncn").complete(&text, &Options::new()).unwrap();
    assert_eq!((answer.status, answer.exhaustive), (Status::None, true));
    match answer.conflict {
        Some(conflict) => assert_eq!(conflict.iter().map(|range| range.start / 2).collect::<Vec<_>>(), [45]),
        None => assert!(answer.notes[0].contains("not found"), "{:?}", answer.notes),
    }
}

#[test]
fn the_default_radius_of_a_long_input_is_one_past_the_nearest_sentence() {
    for mut random in cases(2) {
        let [form, ..] = closed_forms(&mut random);
        let typed = form.broken(&mut random, 2);
        let mut expected: Vec<_> = (1..60).map(abc).map(|word| (word.clone(), distance(&typed, &word, ""))).collect();
        let nearest = expected.iter().map(|entry| entry.1).min().unwrap();
        expected.retain(|entry| entry.1 <= nearest + 1);
        expected.sort();
        let answer = form.language.repair(&spaced(&typed), &Options::new().all()).unwrap();
        assert_eq!((found(&answer), answer.exhaustive), (expected, true), "{typed}");
    }
}

#[test]
fn a_radius_that_runs_out_proves_nothing() {
    let far = cfg(&format!("S -> {}", "a ".repeat(limits::RADIUS as usize + 20)));
    for engine in [Engine::Chart, Engine::Sat] {
        let answer = far.repair("", &Options::new().engine(engine)).unwrap();
        assert_eq!((answer.status, answer.exhaustive, answer.stopped), (Status::None, false, true), "{engine:?}");
    }
}

#[test]
fn best_first_loses_nothing_once_its_effort_is_spent() {
    // Under a complement the walk meets every string of the ball, and few of them are results.
    let language = builtin("anbncn").complement().unwrap().complement().unwrap();
    let typed = "aaaabbbbbcccca";
    let options = Options::new().all().engine(Engine::Chart).caret(0).max_edits(3);
    let answer = language.repair(&spaced(typed), &options).unwrap();
    let expected = brute::near(&(1..9).map(abc).collect(), typed, 3, "");
    assert_eq!((found(&answer), answer.exhaustive), (expected, true));
}

#[test]
fn a_full_ranking_pool_is_not_exhaustive() {
    let language = cfg("S -> X X X X X X X    X -> a | b | c");
    let options = Options::new().engine(Engine::Sat).cost("a", 2).max_edits(7);
    let pooled = language.repair("", &options.clone().top(limits::RANKING_POOL + 1)).unwrap();
    assert_eq!((pooled.results.len(), pooled.exhaustive), (limits::RANKING_POOL + 1, false));
    let whole = language.repair("", &options.all()).unwrap();
    assert_eq!((whole.results.len(), whole.exhaustive), (3usize.pow(7), true));
}

#[test]
fn a_solver_that_gives_up_proves_nothing() {
    let options = Options::new().engine(Engine::Sat).backend(|| Weary { solver: Solver::Batsat.backend(), clauses: 0 });
    let (dyck, holes) = (builtin("dyck2"), "_ _ _ _ _ _");
    for answer in [dyck.complete(holes, &options), dyck.repair("( [ )", &options)] {
        let answer = answer.unwrap();
        assert!(answer.stopped && !answer.exhaustive && answer.conflict.is_none(), "{answer:?}");
    }
    assert!(dyck.count(holes, Task::Complete, &options.clone().filter(|_| true)).is_err());
    assert!(dyck.and(&dyck).unwrap().document(holes, &options).unwrap().status().is_err());
    let ambiguity = dyck.find_ambiguity(8, &options).unwrap();
    assert!(ambiguity.stopped.is_some() && ambiguity.proved < Some(6), "{ambiguity:?}");
    let difference = dyck.find_difference(&builtin("dyck1"), 8, &options).unwrap();
    assert!(difference.stopped.is_some() && difference.proved < Some(2), "{difference:?}");
}

#[test]
fn a_filter_that_passes_everything_changes_no_count() {
    let dyck = builtin("dyck2");
    for options in [Options::new(), Options::new().max_edits(0), Options::new().max_edits(2)] {
        let count = |options: &Options| dyck.count("( )", Task::Repair, options).unwrap();
        assert_eq!(count(&options.clone().filter(|_| true)), count(&options));
        assert_eq!(count(&options.max_edits(2).filter(|_| false)), Count::Exact(0u32.into()));
    }
}

#[test]
fn the_default_radius_of_a_sample_looks_past_filtered_strings() {
    let (dyck, options) = (builtin("dyck1"), Options::new().all().filter(|text| text.matches('(').count() > 2));
    let drawn = dyck.sample("(", Task::Repair, &options).unwrap();
    assert_eq!(found(&drawn), found(&dyck.repair("(", &options).unwrap()));
}

#[test]
fn an_error_under_conjunction_denies_no_token_that_a_sentence_has() {
    for mut random in cases(300) {
        let Subject { language, words, description } = brute::random_language(&mut random);
        let length = random.random_range(0..brute::LONGEST);
        let typed = letters(&mut random, "abc", length);
        for error in language.check(&spaced(&typed), &Options::new()).unwrap().errors {
            let at = error.start.div_ceil(2);
            for token in words.iter().filter_map(|word| word.strip_prefix(&typed[..at])?.get(..1)) {
                assert!(error.expected.contains(&token.into()), "{typed}: {error:?}\n{description}");
                assert_ne!(Some(token), typed.get(at..=at), "{typed}\n{description}");
            }
        }
    }
}

#[test]
fn a_parse_is_exhaustive_only_with_every_tree() {
    const MOST: usize = 6;
    for mut random in cases(100) {
        let rules = brute::random_rules(&mut random, 0.2);
        let language = cfg(&brute::source(&rules));
        for (word, trees) in brute::tree_counts(&rules, MOST).into_iter().take(8) {
            for top in 0..MOST {
                let parse = language.parse(&spaced(&word), &Options::new().top(top)).unwrap();
                assert!(!parse.exhaustive || parse.trees.len() == trees, "{word}, {top}\n{}", language.source());
            }
        }
    }
}
