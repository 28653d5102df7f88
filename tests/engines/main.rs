//! The library's engines, through the public API alone.

mod brute;
mod cases;
mod document;
mod encodings;
mod exactness;
mod gaps;
mod limits;
mod long_conjunctions;
mod next;
mod notation;
mod order;
mod proofs;
mod sampling;
mod trees;
mod workbench;

use spackle::{Answer, Engine, Language, Options, Solver, Sparsify};

fn cfg(text: &str) -> Language {
    Language::from_cfg(text).unwrap()
}

fn builtin(name: &str) -> Language {
    Language::builtin(name).unwrap()
}

fn texts(answer: &Answer) -> Vec<&str> {
    answer.results.iter().map(|result| result.text.as_str()).collect()
}

fn sorted(answer: &Answer) -> Vec<&str> {
    let mut texts = texts(answer);
    texts.sort_unstable();
    texts
}

/// Each engine, with its name, asking for all results.
fn engines() -> Vec<(String, Options)> {
    let engines = [Engine::Auto, Engine::Chart, Engine::Sat, Engine::Sample];
    engines.map(|engine| (format!("{engine:?}"), Options::new().all().engine(engine))).into()
}

/// Each engine, and then each again with one optimisation off or one part changed.
fn configurations() -> Vec<(String, Options)> {
    let (all, mut configurations) = (Options::new().all(), engines());
    let sat = all.clone().engine(Engine::Sat);
    configurations.push(("portable".into(), all.clone().portable(true)));
    configurations.push(("best first".into(), all.clone().engine(Engine::Chart).caret(0)));
    configurations.push(("adaptive".into(), all.engine(Engine::Sample).adaptive(true)));
    configurations
        .extend([Solver::Varisat, Solver::Splr].map(|solver| (format!("{solver:?}"), sat.clone().solver(solver))));
    configurations.extend(
        Sparsify::names().chain(["none"]).map(|pass| (pass.into(), sat.clone().sparsify(pass.parse().unwrap()))),
    );
    configurations
}

fn patched(text: &str, edits: &[spackle::Edit]) -> String {
    assert!(edits.windows(2).all(|pair| pair[0].end <= pair[1].start), "{edits:?}");
    edits.iter().rev().fold(text.to_owned(), |text, edit| [&text[..edit.start], &edit.text, &text[edit.end..]].concat())
}
