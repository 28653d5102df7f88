//! Questions about grammars.

use crate::brute::{LONGEST, cases, random_grammar, random_language, random_rules, source, tree_counts};
use crate::{builtin, cfg};
use spackle::Options;

#[test]
fn the_shortest_ambiguous_sentence_is_found() {
    for mut random in cases(200) {
        let rules = random_rules(&mut random, 0.1);
        let counts = tree_counts(&rules, 2);
        let shortest = counts.iter().filter(|entry| *entry.1 == 2).map(|entry| entry.0.len()).min();
        let found = cfg(&source(&rules)).find_ambiguity(LONGEST, &Options::new()).unwrap();
        assert_eq!(found.proved, shortest.map_or(Some(LONGEST), |length| length.checked_sub(1)), "{}", source(&rules));
        assert_eq!(found.witness.is_some(), shortest.is_some());
        for witness in found.witness.iter() {
            assert_eq!(counts[&witness.text.replace(' ', "")], 2);
            assert_ne!(witness.trees[0], witness.trees[1]);
        }
    }
}

#[test]
fn a_deterministic_grammar_needs_no_search() {
    let found = builtin("ml").find_ambiguity(1000, &Options::new()).unwrap();
    assert_eq!((found.witness, found.proved), (None, Some(1000)));
}

#[test]
fn a_cycle_through_a_conjunction_is_an_ambiguity() {
    for source in ["S -> A    A -> a | S &&& a", "S -> a | S &&& A    A -> a"] {
        assert_eq!(cfg(source).find_ambiguity(3, &Options::new()).unwrap().witness.unwrap().text, "a");
    }
}

#[test]
fn the_shortest_difference_is_found() {
    for mut random in cases(80) {
        let (a, b) = (random_language(&mut random), random_language(&mut random));
        let b = if a.words.len().is_multiple_of(4) { &a } else { &b };
        let shortest = (&a.words ^ &b.words).iter().map(String::len).min();
        let found = a.language.find_difference(&b.language, LONGEST, &Options::new()).unwrap();
        assert_eq!(found.witness.as_ref().map(|witness| witness.text.split_whitespace().count()), shortest);
        for witness in found.witness.iter() {
            let word = witness.text.replace(' ', "");
            assert_eq!((a.words.contains(&word), b.words.contains(&word)), (witness.in_first, !witness.in_first));
        }
    }
}

#[test]
fn the_normal_form_reads_back_as_the_same_language() {
    let quoted = cfg("S -> `S` `|` `ε` | START.1 S    START -> S | `START`");
    let randoms = cases(60).map(|mut random| random_grammar(&mut random, 0.3).language);
    for language in randoms.chain([quoted, builtin("ml"), builtin("anbncn")]) {
        let form = language.normal_form().unwrap().to_string();
        let found = language.find_difference(&cfg(&form), LONGEST, &Options::new()).unwrap();
        assert_eq!((found.witness, found.proved), (None, Some(LONGEST)), "{}\n{form}", language.source());
    }
}

#[test]
fn lint_names_each_kind_of_mistake() {
    let messages = |source| cfg(source).lint().into_iter().map(|fault| fault.message).collect::<Vec<_>>();
    assert_eq!(messages("S -> a    T -> b"), ["`T` is unreachable from the start symbol"]);
    assert_eq!(messages("S -> S a"), ["`S` is unproductive: it derives no string", "the language is empty"]);
    assert_eq!(messages("Expr -> n | ( Exrp )"), ["`Exrp` is a terminal here; is it a misspelt `Expr`?"]);
    assert_eq!(messages("Expr -> n | ( `Exrp` )").len() + messages("If -> if Term    Term -> term").len(), 0);
    assert_eq!(
        messages("S -> a b\n&&&\nS -> b a | a"),
        ["the language may be empty: it has no sentence of up to 14 tokens"]
    );
}

#[test]
fn next_tokens_respect_every_conjunct() {
    let next = |text: &str, caret| builtin("declare-before-use").next_tokens(text, caret, &Options::new()).unwrap();
    assert_eq!(next("var y ; print  ;", 14), ["0", "1", "y"]);
    assert_eq!(builtin("anbncn").next_tokens("a a b  c", 6, &Options::new()).unwrap(), ["b"]);
}

#[test]
fn next_tokens_come_before_the_line_end_that_a_lexer_supplies() {
    for text in ["x = ", "if x:\n    y = "] {
        let next = builtin("python").next_tokens(text, text.len(), &Options::new()).unwrap();
        assert!(next.contains(&"lambda".into()) && !next.contains(&"pass".into()), "{next:?}");
    }
}
