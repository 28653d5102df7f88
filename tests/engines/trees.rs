//! Trees and fragments.

use crate::brute::{cases, random_rules, source, spaced, tree_counts};
use crate::{builtin, cfg};
use spackle::{Language, Options, Status, Tree};
use std::collections::BTreeSet;

fn shown(trees: &[Tree]) -> Vec<String> {
    trees.iter().map(Tree::to_string).collect()
}

fn trees(language: &Language, text: &str) -> Vec<String> {
    shown(&language.parse(text, &Options::new()).unwrap().trees)
}

#[test]
fn every_tree_comes_once() {
    for mut random in cases(100) {
        let rules = random_rules(&mut random, 0.1);
        let language = cfg(&source(&rules));
        for (word, count) in tree_counts(&rules, 9).into_iter().take(30) {
            let parse = language.parse(&spaced(&word), &Options::new().top(8)).unwrap();
            let distinct: BTreeSet<_> = shown(&parse.trees).into_iter().collect();
            assert_eq!(
                (distinct.len(), parse.trees.len(), parse.exhaustive),
                (count.min(8), count.min(8), count <= 8),
                "{word:?}\n{}",
                source(&rules)
            );
        }
    }
}

#[test]
fn trees_keep_the_authors_rules() {
    assert_eq!(trees(&cfg("S -> A b A c    A -> B | ε    B -> a"), "a b c"), ["S[A[B[a]] b A[] c]"]);
    assert_eq!(trees(&cfg("S -> A b &&& a B    A -> a    B -> b"), "a b"), ["S[&&&[A[a] b] &&&[a B[b]]]"]);
    assert_eq!(trees(&cfg("S -> a &&& T -> a ||| U -> a"), "a"), ["&&&[S[a] T[a]]", "U[a]"]);
    assert_eq!(trees(&cfg("S -> a").complement().unwrap(), "a a"), ["not[a a]"]);
    assert_eq!(trees(&builtin("dyck1"), "( <S> )"), ["S[( S[<S>] )]"]);
    let tree = &builtin("dyck1").parse(" ( (  ) ) ", &Options::new()).unwrap().trees[0];
    assert_eq!([tree.start, tree.end, tree.children[1].start, tree.children[1].end], [1, 9, 3, 7]);
}

#[test]
fn endless_trees_are_cut_off_and_say_so() {
    let parse = cfg("S -> S | a").parse("a", &Options::new().all()).unwrap();
    assert!(parse.stopped && !parse.exhaustive && parse.notes[0].contains("cycle"));
    assert_eq!(shown(&parse.trees[..2]), ["S[a]", "S[S[a]]"]);
}

#[test]
fn fragments_are_the_longest_well_formed_runs() {
    let parse = builtin("dyck2").parse("( ) ] ( [ ] ( ) ? [ ]", &Options::new()).unwrap();
    assert_eq!((parse.status, parse.errors[0].start), (Status::Invalid, 4));
    assert_eq!(parse.fragments.iter().map(|tree| tree.start..tree.end).collect::<Vec<_>>(), [0..3, 8..15, 18..21]);
}

#[test]
fn a_long_list_is_one_fragment() {
    let list = "true and ".repeat(4_000) + "true";
    let parse = builtin("boolean").parse(&format!("{list} ) {list}"), &Options::new()).unwrap();
    assert_eq!(parse.fragments.iter().map(|tree| tree.end - tree.start).collect::<Vec<_>>(), [list.len(); 2]);
}

#[test]
fn deep_trees_overflow_no_stack() {
    for (grammar, text) in
        [("S -> a S | a", "a ".repeat(60_000)), ("S -> ε | ( S )", "( ".repeat(30_000) + &") ".repeat(30_000))]
    {
        let parse = cfg(grammar).parse(&text, &Options::new()).unwrap();
        assert!(parse.exhaustive && parse.clone() == parse);
        assert!(serde_json::to_string(&parse).unwrap().len() > format!("{parse:?}").len());
    }
}
