//! Gaps in grammars without a lexer, against brute force.

use crate::brute::{self, LONGEST, Subject, Words, cases, found, letters, random_language, spaced};
use crate::next::Weary;
use crate::{builtin, cfg, configurations, engines, patched, sorted, texts};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;
use spackle::{
    Cancel, Constraint, Count, Engine, Error, Language, NextState, Options, Solver, Status, Task, Viability,
};
use std::collections::BTreeSet;

fn gapped() -> Options {
    Options::new().gap("§")
}

/// Whether `word` fits `typed`, in which `§` is up to `most` letters, `_` is one, and `?` is one or none.
fn fits(typed: &str, word: &str, most: usize) -> bool {
    let Some(first) = typed.chars().next() else { return word.is_empty() };
    let lengths = match first {
        '§' => 0..=most,
        '?' => 0..=1,
        _ if first == '_' || word.starts_with(first) => 1..=1,
        _ => return false,
    };
    lengths
        .take_while(|&length| length <= word.len())
        .any(|length| fits(&typed[first.len_utf8()..], &word[length..], most))
}

fn fitting(words: &Words, typed: &str, most: usize) -> Vec<(String, u32)> {
    words.iter().filter(|word| fits(typed, word, most)).map(|word| (word.clone(), 0)).collect()
}

/// An input with gaps, and a length for them at which no completion is too long for the brute force.
fn random_template(random: &mut Pcg64) -> (String, usize) {
    let (fixed, gaps) = (random.random_range(0..=3), random.random_range(1..=2));
    let mut typed: Vec<char> = letters(random, "aabbcc_?", fixed).chars().collect();
    (0..gaps).for_each(|_| typed.insert(random.random_range(0..=typed.len()), '§'));
    (typed.into_iter().collect(), (LONGEST - fixed) / gaps)
}

/// A solver that gives up on long gaps keeps a test quick, and must not turn that into a proof.
fn weary(options: Options) -> Options {
    options.backend(|| Weary { solver: Solver::Batsat.backend(), clauses: 2_000 })
}

#[test]
fn every_configuration_lists_exactly_the_sentences_that_fit() {
    for mut random in cases(40) {
        let Subject { language, words, description } = random_language(&mut random);
        for _ in 0..2 {
            let (typed, most) = random_template(&mut random);
            // Tokens of one letter need no spaces.
            let text = if random.random_bool(0.5) { spaced(&typed) } else { typed.replace('?', "_?") };
            for (name, options) in configurations() {
                let answer = language.complete(&text, &options.gap("§").max_length(most)).unwrap();
                let case = format!("{name}, {text:?} up to {most}\n{description}");
                assert_eq!(found(&answer), fitting(&words, &typed, most), "{case}");
                assert!(answer.exhaustive, "{case}");
                assert!(answer.results.iter().all(|result| patched(&text, &result.edits) == result.text), "{case}");
                assert!(answer.results.is_sorted_by_key(|result| result.text.replace(' ', "").len()), "{case}");
            }
        }
    }
}

#[test]
fn counts_and_samples_cover_exactly_the_sentences_that_fit() {
    for mut random in cases(120) {
        let Subject { language, words, description } = random_language(&mut random);
        let (typed, most) = random_template(&mut random);
        let (mut expected, mut options) = (fitting(&words, &typed, most), gapped().all().max_length(most));
        if random.random_bool(0.4) {
            let least = random.random_range(0..=2);
            options = options.constraint(Constraint::count("a", least..=least + 1));
            expected.retain(|(word, _)| (least..=least + 1).contains(&word.matches('a').count()));
        }
        let (text, case) = (spaced(&typed), format!("{typed:?} up to {most}\n{description}"));
        let count = language.count(&text, Task::Complete, &options).unwrap();
        assert_eq!(count, Count::Exact(expected.len().into()), "{case}");
        let drawn = language.sample(&text, Task::Complete, &options).unwrap();
        assert_eq!((found(&drawn), drawn.exhaustive), (expected, true), "{case}");
    }
}

#[test]
fn endless_gaps_give_the_shortest_first_and_no_false_proof() {
    for mut random in cases(80) {
        let Subject { language, words, description } = random_language(&mut random);
        let (typed, _) = random_template(&mut random);
        let mut lengths: Vec<_> = fitting(&words, &typed, LONGEST).iter().map(|(word, _)| word.len()).collect();
        lengths.sort_unstable();
        lengths.truncate(3);
        let is_context_free = !description.contains("&&&") && description.contains("without");
        for (name, options) in engines().into_iter().filter(|(name, _)| !lengths.is_empty() || name == "Auto") {
            let options = weary(options.gap("§").top(lengths.len().max(1)));
            let (answer, case) =
                (language.complete(&spaced(&typed), &options).unwrap(), format!("{name}, {typed:?}\n{description}"));
            let got: Vec<_> = texts(&answer).iter().map(|text| text.replace(' ', "")).collect();
            assert!(
                got.iter().all(|word| fits(&typed, word, usize::MAX) && language.is_valid(&spaced(word))),
                "{case}"
            );
            assert_eq!(
                got.iter().map(String::len).filter(|&length| length <= LONGEST).collect::<Vec<_>>(),
                lengths,
                "{case}"
            );
            assert!(!got.is_empty() || answer.exhaustive || (answer.stopped && !is_context_free), "{case}");
        }
    }
}

#[test]
fn a_gap_of_a_rule_holds_just_its_texts() {
    for mut random in cases(100) {
        let conjunction = *[0.0, 0.0, 0.3].choose(&mut random).unwrap();
        let rules = brute::random_rules(&mut random, conjunction);
        let (source, rule) = (brute::source(&rules), rules.choose(&mut random).unwrap().0);
        let words = brute::tree_counts(&rules, 1);
        let swap = |symbol| {
            if symbol == rule {
                'S'
            } else if symbol == 'S' {
                rule
            } else {
                symbol
            }
        };
        let swapped = |(head, parts): &brute::Rule| {
            (swap(*head), parts.iter().map(|part| part.chars().map(swap).collect()).collect())
        };
        let own = brute::tree_counts(&rules.iter().map(swapped).collect::<Vec<_>>(), 1);
        let (before, after, most) = [("", "", 5), ("_", "", 4), ("a", "?", 3), ("§", "", 2), ("", "b§", 2)]
            .choose(&mut random)
            .copied()
            .unwrap();
        let holds = |word: &&String| {
            let spans =
                (0..=word.len()).flat_map(|start| (start..=word.len().min(start + most)).map(move |end| (start, end)));
            spans.into_iter().any(|(start, end)| {
                own.contains_key(&word[start..end])
                    && fits(before, &word[..start], most)
                    && fits(after, &word[end..], most)
            })
        };
        let expected: Vec<_> = words.keys().filter(holds).map(|word| (word.clone(), 0)).collect();
        let (language, text) = (cfg(&source), format!("{} §<{rule}> {}", spaced(before), spaced(after)));
        for (name, options) in engines() {
            let answer = language.complete(&text, &options.gap("§").max_length(most)).unwrap();
            assert_eq!((found(&answer), answer.exhaustive), (expected.clone(), true), "{name}, {text:?}\n{source}");
        }
        let options = gapped().all().max_length(most);
        assert_eq!(
            language.count(&text, Task::Complete, &options).unwrap(),
            Count::Exact(expected.len().into()),
            "{text:?}\n{source}"
        );
        assert_eq!(found(&language.sample(&text, Task::Complete, &options).unwrap()), expected, "{text:?}\n{source}");
    }
}

/// Whether `text` is `template` with any texts for its gaps.
fn matches(template: &str, text: &str) -> bool {
    fits(&template.replace(' ', "-"), &text.replace(' ', "-"), usize::MAX)
}

#[test]
fn a_gap_finishes_and_starts_the_words_that_it_touches() {
    let names = ["x", "xy", "y", "yxx", "xyx"];
    for mut random in cases(300) {
        let sentences: BTreeSet<Vec<&str>> = (0..6)
            .map(|_| (0..random.random_range(1..=3)).map(|_| *names.choose(&mut random).unwrap()).collect())
            .collect();
        let source: String = sentences.iter().map(|sentence| format!("S -> {}\n", sentence.join(" "))).collect();
        let file = *["words.cfg", "words.tidy"].choose(&mut random).unwrap();
        let language = Language::from_source(file, &source).unwrap();
        let length = random.random_range(1..=4);
        let mut template: Vec<char> = letters(&mut random, "xxyy *", length).replace('*', "§").chars().collect();
        template.insert(random.random_range(0..=template.len()), '§');
        let template: String = template.into_iter().collect();
        // Each way to space a sentence, of which the grammar's own reader is the judge.
        let has_text = |sentence: &&Vec<&str>| {
            (0..3usize.pow(sentence.len() as u32 + 1)).any(|code| {
                let space = |at: usize| " ".repeat([0, 1, 4][code / 3usize.pow(at as u32) % 3]);
                let text: String = sentence
                    .iter()
                    .enumerate()
                    .map(|(at, name)| space(at) + name)
                    .chain([space(sentence.len())])
                    .collect();
                let read = |text: &str| language.parse(text, &Options::new().top(1)).unwrap().trees.pop();
                matches(&template, &text)
                    && read(&text).is_some_and(|tree| tree.to_string() == format!("S[{}]", sentence.join(" ")))
            })
        };
        let options = gapped().all().max_length(3);
        let answer = language.complete(&template, &options).unwrap();
        let case = format!("{file}, {template:?}: {:?}\n{source}", texts(&answer));
        assert!(texts(&answer).iter().all(|text| matches(&template, text) && language.is_valid(text)), "{case}");
        let trees: BTreeSet<_> = texts(&answer)
            .iter()
            .map(|text| language.parse(text, &Options::new()).unwrap().trees[0].to_string())
            .collect();
        assert!(
            sentences.iter().filter(has_text).all(|sentence| trees.contains(&format!("S[{}]", sentence.join(" ")))),
            "{case}"
        );
        assert!(answer.exhaustive && trees.len() == answer.results.len(), "{case}");
        assert_eq!(
            language.count(&template, Task::Complete, &options).unwrap(),
            Count::Exact(trees.len().into()),
            "{case}"
        );
    }
}

#[test]
fn next_obeys_gaps_and_constraints() {
    for mut random in cases(100) {
        let Subject { language, words, description } = random_language(&mut random);
        let [before, after] = [2, 1].map(|most| {
            let length = random.random_range(0..=most);
            letters(&mut random, "abc*", length).replace('*', "§")
        });
        // With so few of each token, no sentence is too long for the brute force.
        let bounds = [("a", 2), ("b", 2), ("c", 1)];
        let options =
            bounds.iter().fold(gapped(), |all, &(token, most)| all.constraint(Constraint::count(token, 0..=most)));
        let allowed: Vec<_> = words
            .iter()
            .filter(|word| bounds.iter().all(|&(token, most)| word.matches(token).count() <= most))
            .collect();
        let can = |middle: &str| allowed.iter().any(|word| fits(&format!("{before}{middle}{after}"), word, LONGEST));
        let text = format!("{}  {}", spaced(&before), spaced(&after));
        let mut next = language.next(&text, spaced(&before).len() + 1, &options).unwrap();
        next.tokens.sort();
        let case = format!("{text:?}: {next:?}\n{description}");
        assert_eq!(
            next.tokens,
            ["a", "b", "c"].into_iter().filter(|token| can(&format!("{token}§"))).collect::<Vec<_>>(),
            "{case}"
        );
        let state = match (!text.contains('§') && can(""), can("§")) {
            (true, _) => NextState::Finished,
            (_, true) => NextState::Open,
            _ => NextState::Dead,
        };
        assert_eq!((next.state, next.exhaustive), (state, true), "{case}");
    }
}

#[test]
fn a_caret_has_a_state_and_endings() {
    let boolean = builtin("boolean");
    for (text, state, endings) in [
        ("true|", NextState::Finished, &[][..]),
        ("( true|", NextState::Open, &[]),
        ("true )|", NextState::Dead, &[]),
        ("(tr|", NextState::Open, &["ue"]),
        // The second is for `not false or true`.
        ("not f|e", NextState::Open, &["als", "alse"]),
        ("true tr|", NextState::Dead, &[]),
        ("§ ) a|", NextState::Open, &["nd"]),
    ] {
        let next = boolean.next(&text.replace('|', ""), text.find('|').unwrap(), &gapped()).unwrap();
        assert_eq!((next.state, next.endings), (state, endings.iter().map(ToString::to_string).collect()), "{text}");
    }
    assert_eq!(boolean.next("§ ) ", 5, &gapped()).unwrap().tokens, ["or", "and", ")"]);
}

#[test]
fn none_is_proved_at_any_length_with_the_tokens_that_rule_it_out() {
    for (name, options) in engines() {
        let answer = builtin("dyck2").complete("( ) § ( [ ) §", &options.gap("§").top(1)).unwrap();
        assert_eq!((answer.status, answer.exhaustive), (Status::None, true), "{name}");
        assert_eq!(answer.conflict, Some(vec![9..10, 11..12]), "{name}");
    }
    let answer = builtin("boolean").complete("( tx§", &gapped()).unwrap();
    assert_eq!((answer.exhaustive, answer.conflict.map(|ranges| ranges[0].clone())), (true, Some(2..4)));
}

#[test]
fn a_conjunction_states_the_bound_that_it_proved() {
    let never = cfg("S -> a a | a a S").and(&cfg("S -> a | a a S")).unwrap();
    let answer = never.complete("§", &gapped()).unwrap();
    assert_eq!((answer.status, answer.exhaustive, answer.stopped), (Status::None, false, true));
    assert!(answer.notes[0].starts_with("no completion adds 1"), "{:?}", answer.notes);
    assert_eq!(never.viable("§", &gapped()).unwrap(), Viability::Unknown);
    assert_eq!(never.viable("§", &gapped().max_length(40)).unwrap(), Viability::Dead);
    let answer = builtin("anbncn").complete("§ b b b b b b b §", &gapped().top(1)).unwrap();
    assert_eq!(texts(&answer)[0].replace(' ', ""), ["a", "b", "c"].map(|token| token.repeat(7)).concat());
}

#[test]
fn gaps_may_be_long_and_many() {
    let dyck = builtin("dyck2");
    let answer = dyck.complete(&("( [ ".repeat(200) + "§"), &gapped().top(1)).unwrap();
    assert_eq!(texts(&answer), [("( [ ".repeat(200) + &"] ) ".repeat(200)).trim_end()]);
    let answer = dyck.complete(&"( § ] § ".repeat(32), &gapped().top(3)).unwrap();
    assert!(answer.results.len() == 3 && texts(&answer).iter().all(|text| dyck.is_valid(text)));
    assert!(matches!(dyck.complete(&"§ ".repeat(65), &gapped()), Err(Error::Limit(_))));
    assert_eq!(texts(&dyck.complete(&"§ ".repeat(64), &gapped()).unwrap()).len(), 10);
    assert_eq!(texts(&builtin("dyck1").complete("§", &gapped().top(3)).unwrap()), ["( )", "( ) ( )", "( ( ) )"]);
}

#[test]
fn holes_beside_gaps_take_constraints() {
    let options =
        gapped().all().max_length(1).constraint(Constraint::equal(0, 1)).constraint(Constraint::forbid(0, ["a"]));
    for engine in [Engine::Auto, Engine::Chart, Engine::Sat, Engine::Sample] {
        let answer = cfg("S -> X X | X , X    X -> a | b").complete("_ § _", &options.clone().engine(engine)).unwrap();
        assert_eq!(sorted(&answer), ["b  b", "b , b"]);
    }
}

#[test]
fn samples_vary_in_length_and_branch() {
    for (name, text) in [("ml", "§"), ("boolean", "not §<Formula>"), ("anbncn", "§")] {
        let (language, options) = (builtin(name), gapped().top(if name == "anbncn" { 6 } else { 60 }).seed(3));
        let drawn = language.sample(text, Task::Complete, &options).unwrap();
        assert_eq!(drawn, language.sample(text, Task::Complete, &options).unwrap());
        assert!(texts(&drawn).iter().all(|text| language.is_valid(text)));
        let lengths: BTreeSet<_> = texts(&drawn).iter().map(|text| text.split(' ').count()).collect();
        assert!(lengths.len() >= drawn.results.len().min(10) && drawn.results.len() >= 6, "{name}: {lengths:?}");
        let tokens: BTreeSet<_> = texts(&drawn).into_iter().flat_map(|text| text.split(' ')).collect();
        assert!(language.next("", 0, &Options::new()).unwrap().tokens.iter().all(|token| tokens.contains(&**token)));
    }
}

#[test]
fn what_cannot_be_answered_is_refused_with_its_cause() {
    let dyck = builtin("dyck1");
    let message = |error: Error| matches!(error, Error::Usage(_)).then(|| error.to_string()).unwrap();
    assert!(message(dyck.complete("§", &gapped().all()).unwrap_err()).contains("max-length"));
    assert!(message(dyck.count("§", Task::Complete, &gapped()).unwrap_err()).contains("max-length"));
    assert!(message(dyck.complete("§<T>", &gapped()).unwrap_err()).contains("no rule `T`; it has `S`"));
    assert!(message(dyck.complete("( )", &Options::new().gap("")).unwrap_err()).contains("empty"));
    assert!(message(dyck.next("§<S>", 3, &gapped()).unwrap_err()).contains("inside the mark"));
    let cancel = Cancel::new();
    cancel.cancel();
    assert!(dyck.complete("(§<S>", &gapped().cancel(cancel.clone())).unwrap().stopped);
    assert_eq!(dyck.viable("(§", &gapped().cancel(cancel)).unwrap(), Viability::Unknown);
}

#[test]
fn a_document_follows_a_gap_as_it_is_filled() {
    let mut document = builtin("boolean").document("( § )", &gapped()).unwrap();
    assert_eq!((document.viable().unwrap(), document.status().unwrap()), (Viability::Viable, Status::Found));
    document.edit(2..2, "fa").unwrap();
    assert_eq!(texts(&document.complete().unwrap())[0], "( false )");
    assert_eq!(document.next(4).unwrap().endings, ["lse"]);
    document.edit(4..4, "x").unwrap();
    assert_eq!((document.viable().unwrap(), document.status().unwrap()), (Viability::Dead, Status::None));
    document.edit(4..7, "lse").unwrap();
    assert_eq!((document.viable().unwrap(), document.status().unwrap()), (Viability::Viable, Status::Valid));
}

#[test]
fn a_roster_is_counted_and_drawn_under_two_counts() {
    // No night is followed by a day.
    let roster = cfg("R -> day R | off R | night N | ε    N -> night N | off R | ε");
    let options =
        Options::new().constraint(Constraint::count("night", 6..=8)).constraint(Constraint::count("off", 8..=10));
    // The rosters so far by their nights and days off, and whether they end in a night.
    let mut ways = std::collections::BTreeMap::from([((0, 0, false), 1u64)]);
    for _ in 0..28 {
        for ((nights, offs, is_night), count) in std::mem::take(&mut ways) {
            let day = (!is_night).then_some((nights, offs, false));
            for next in day.into_iter().chain([(nights + 1, offs, true), (nights, offs + 1, false)]) {
                *ways.entry(next).or_default() += count;
            }
        }
    }
    let total: u64 = ways
        .iter()
        .filter(|((nights, offs, _), _)| (6..=8).contains(nights) && (8..=10).contains(offs))
        .map(|way| way.1)
        .sum();
    let month = "_ ".repeat(28);
    assert_eq!(roster.count(&month, Task::Complete, &options).unwrap(), Count::Exact(total.into()));
    let drawn = roster.sample(&month, Task::Complete, &options).unwrap();
    let is_right = |text: &&str| roster.is_valid(text) && (6..=8).contains(&text.matches("night").count());
    assert_eq!(texts(&drawn).into_iter().filter(is_right).count(), 10);
}

#[test]
fn with_a_lexer_the_exact_engines_claim_no_proof_about_texts() {
    let colours =
        Language::from_source("colours.lark", "start: COLOUR | \"none\"\nCOLOUR: \"red\" | \"green\"").unwrap();
    let answer = colours.complete("_", &Options::new().all()).unwrap();
    assert!(!answer.exhaustive && answer.notes[0].contains("`COLOUR` has more than one text"), "{answer:?}");
    assert_eq!(colours.count("_", Task::Complete, &Options::new()).unwrap(), Count::Sequences(2u32.into()));
    assert!(!colours.sample("_", Task::Complete, &Options::new()).unwrap().exhaustive);

    let (json, options) = (builtin("json"), gapped().all().max_length(2));
    assert_eq!(json.count("[1 _ 2]", Task::Complete, &Options::new()).unwrap(), Count::Exact(1u32.into()));
    let answer = json.complete("[[true§", &options).unwrap();
    assert_eq!((texts(&answer), answer.exhaustive), (vec!["[[true]]"], false));
    assert!(answer.notes[0].contains("up to 2 whole tokens"));
    assert_eq!(json.count("[[true§", Task::Complete, &options).unwrap(), Count::Sequences(1u32.into()));
    let answer = json.complete("[tr§]", &options).unwrap();
    assert_eq!((answer.status, answer.exhaustive), (Status::None, false));
    assert!(matches!(json.complete("[\"a§\"]", &options), Err(Error::Usage(_))));
}
