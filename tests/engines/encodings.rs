//! The worked files of `encodings/`: regenerated, then solved from their text alone. `UPDATE=1` rewrites them.

use crate::{builtin, cfg, sorted};
use spackle::{Constraint, Language, Options, Outcome, Solver, Sparsify, Task};
use std::sync::Arc;

/// The strings that the models of a DIMACS file spell, by its legend.
fn strings(dimacs: &str, input: &str) -> Vec<String> {
    let (mut solver, mut tokens, mut lengths) = (Solver::Varisat.backend(), Vec::new(), Vec::new());
    for line in dimacs.lines() {
        let number = |word: &str| word.parse::<i32>().unwrap();
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["c", "var", variable, "token", at, token] => {
                tokens.push((number(variable), number(at), token.trim_matches('"')))
            }
            ["c", "var", variable, "length", length] => lengths.push((number(variable), number(length))),
            ["c" | "p", ..] => {}
            ref clause => {
                solver.add_clause(&clause[..clause.len() - 1].iter().map(|word| number(word)).collect::<Vec<_>>())
            }
        }
    }
    let (given, mut strings): (Vec<_>, _) = (input.split(' ').collect(), Vec::new());
    while let Outcome::Satisfiable(model) = solver.solve(&[], Arc::new(|| false)) {
        let holds = |variable: i32| model.get(variable as usize - 1) == Some(&true);
        let length = lengths.iter().find(|length| holds(length.0));
        let chosen = |at| tokens.iter().find(|token| token.1 == at && holds(token.0));
        let positions = 0..length.map_or(given.len() as i32, |length| length.1);
        strings.push(
            positions
                .clone()
                .map(|at| chosen(at).map_or_else(|| given[at as usize], |token| token.2))
                .collect::<Vec<_>>()
                .join(" "),
        );
        solver.add_clause(
            &positions
                .filter_map(chosen)
                .map(|token| -token.0)
                .chain(length.map(|length| -length.0))
                .collect::<Vec<_>>(),
        );
    }
    strings.sort();
    strings
}

#[test]
fn the_worked_files_are_current_and_spell_the_results() {
    let (all, pairs) = (Options::new().all(), cfg("S -> X X    X -> a | b"));
    let constrained = all.clone().constraint(Constraint::equal(0, 3)).constraint(Constraint::count("[", 0..=0));
    let files: [(&str, Language, &str, u32, Options); 7] = [
        ("completion", builtin("dyck1"), "( _ _ )", 0, all.clone()),
        ("dense", builtin("dyck1"), "( _ _ )", 0, all.clone().sparsify(Sparsify::NONE)),
        ("repair", builtin("dyck2"), "( [ )", 1, all.clone()),
        ("conjunction", builtin("anbncn"), "_ _ _ _ _ _", 0, all.clone()),
        ("complement", pairs.and(&cfg("S -> a a | b b").complement().unwrap()).unwrap(), "_ _", 0, all.clone()),
        ("constraints", builtin("dyck2"), "_ _ _ _ _ _", 0, constrained),
        ("unsatisfiable", builtin("anbncn"), "_ _ _ _", 0, all),
    ];
    for (name, language, input, radius, options) in files {
        let (options, path) =
            (options.max_edits(radius), format!("{}/encodings/{name}.cnf", env!("CARGO_MANIFEST_DIR")));
        let dimacs = language.encode(input, Task::Repair, &options).unwrap().dimacs();
        if std::env::var_os("UPDATE").is_some() {
            std::fs::write(&path, &dimacs).unwrap();
        }
        assert_eq!(std::fs::read_to_string(&path).unwrap(), dimacs, "{path} is out of date");
        assert_eq!(strings(&dimacs, input), sorted(&language.repair(input, &options).unwrap()), "{name}");
    }
}

#[test]
fn each_pass_alone_makes_the_formula_smaller() {
    let clauses = |passes: &str| {
        let options = Options::new().sparsify(passes.parse().unwrap());
        builtin("typed-arithmetic")
            .encode("if n < _ then ( 1 _ 2 ) else _", Task::Complete, &options)
            .unwrap()
            .passes()
            .last()
            .unwrap()
            .clauses
    };
    assert!(Sparsify::names().all(|pass| clauses("all") <= clauses(pass) && clauses(pass) < clauses("none")));
    assert!(25 * clauses("all") < clauses("none"));
}

#[test]
fn control_characters_stay_text_in_comments() {
    let dimacs = cfg("S\u{7} -> \u{1b}[2J a | a \u{9b}\"")
        .encode("_\n1 0\r\u{0}", Task::Repair, &Options::new().max_edits(3))
        .unwrap()
        .dimacs();
    assert!(dimacs.chars().all(|c| c == '\n' || !c.is_control()));
    assert!(dimacs.contains(r#"c input "_\n1 0\r\0""#) && dimacs.contains(r#""\u{1b}[2J""#));
}
