//! The encoder alone: the strings that the models of one layer spell, with and without sparsification.

use super::{Encoder, Formula, TRUE};
use crate::ask::{Solver, Sparsify};
use crate::base::budget::Budget;
use crate::exact::chart::Tables;
use crate::exact::lattice::{Ball, Fits, Slot};
use crate::exact::problem::Problem;
use crate::grammar::{Alphabet, Grammar, Root, normalize};

const ANY: &str = "S -> ε | S a | S b";

/// In `input`, `_` is a hole and `?` an optional one. `adjust` adds locks and constraints.
fn spelled(grammar: &Grammar, input: &str, radius: u32, adjust: impl Fn(&mut Problem<'_>)) -> Vec<String> {
    let budget = Budget::default();
    let form = normalize(grammar, &budget).unwrap();
    let alphabet = Alphabet::new(&form, grammar.terminals.len(), &budget).unwrap();
    let slots = input.chars().map(|letter| match letter {
        '_' => Slot::new(Fits::Any),
        '?' => Slot::OPTIONAL,
        _ => Slot::new(Fits::Token(grammar.word(&letter.to_string())[0])),
    });
    let tables = Tables { form: &form, alphabet: &alphabet, portable: true };
    let mut problem = Problem::new(tables, Ball::new(slots.collect(), alphabet.size), budget.clone());
    adjust(&mut problem);
    let [dense, sparse] = [Sparsify::NONE, Sparsify::ALL].map(|passes| {
        let mut encoder = Encoder::new(Formula::default(), &problem, radius, passes);
        let live = encoder.liveness(&problem, radius).unwrap();
        encoder.add_layer(&problem, radius, &live, TRUE).unwrap();
        let mut solver = Solver::Batsat.backend();
        let mut words = Vec::new();
        while let Some(model) = encoder.formula.solve(&mut *solver, &[], &budget).unwrap() {
            let word = encoder.word(&model).unwrap();
            encoder.block(&word, TRUE);
            words.push(grammar.spell(word));
        }
        words.sort();
        words
    });
    assert_eq!(dense, sparse);
    sparse
}

#[test]
fn the_matrix_spells_a_string_once_however_many_parses_it_has() {
    assert_eq!(spelled(&Grammar::of("S -> a | S S"), "____", 0, |_| {}), ["aaaa"]);
    assert_eq!(spelled(&Grammar::of("S -> a b | a S b | S S"), "____", 0, |_| {}), ["aabb", "abab"]);
}

#[test]
fn the_matrix_makes_conjuncts_agree_on_each_token() {
    let grammar = Grammar::of("S -> a X X &&& X X b    X -> a | b");
    assert_eq!(spelled(&grammar, "___", 0, |_| {}), ["aab", "abb"]);
}

#[test]
fn under_a_complement_a_false_cell_is_really_false() {
    let grammar = Grammar::of("S -> a X    X -> a | b");
    let others = Grammar { root: Root::Not(Box::new(grammar.root.clone())), ..grammar };
    assert_eq!(spelled(&others, "__", 0, |_| {}), ["ba", "bb"]);
}

#[test]
fn the_edits_spell_the_whole_ball() {
    let any = Grammar::of(ANY);
    assert_eq!(spelled(&any, "a", 1, |_| {}), ["", "a", "aa", "ab", "b", "ba"]);
    assert_eq!(spelled(&any, "a?", 0, |_| {}), ["a", "aa", "ab"]);
    let lock = |problem: &mut Problem<'_>| {
        problem.ball = Ball::new(vec![Slot { locked: true, ..problem.ball.slots[0].clone() }], problem.ball.alphabet);
    };
    assert_eq!(spelled(&any, "a", 1, lock), ["a", "aa", "ab", "ba"]);
}

#[test]
fn equal_holes_agree_whether_or_not_they_can_move() {
    let any = Grammar::of(ANY);
    assert_eq!(spelled(&any, "_a_", 0, |problem| problem.equal.push((0, 2))), ["aaa", "bab"]);
    assert_eq!(spelled(&any, "_?_", 0, |problem| problem.equal.push((0, 2))), ["aa", "aaa", "aba", "bab", "bb", "bbb"]);
}

#[test]
fn a_count_bounds_a_token_from_both_sides() {
    let any = Grammar::of(ANY);
    let b = any.word("b")[0];
    assert_eq!(spelled(&any, "___", 0, |problem| problem.counts.push((b, 2..=2))), ["abb", "bab", "bba"]);
    assert_eq!(spelled(&any, "??", 0, |problem| problem.counts.push((b, 1..=1))), ["ab", "b", "ba"]);
}
