//! Gaps in Python: the time to complete a function, to ask about a document after an edit, and how both grow.
//!
//! It needs `python3`, whose standard library is its text.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use spackle::{Language, NextState, Options, Viability};
use std::process::Command;
use std::time::Instant;

/// Prints as JSON the functions of 25 to 35 lines at the top level of the standard library's modules.
const READ_FUNCTIONS: &str = "
import ast, json, pathlib, sysconfig
texts = [p.read_text('utf-8') for p in sorted(pathlib.Path(sysconfig.get_path('stdlib')).glob('*.py'))]
found = [(t.splitlines(True), n) for t in texts for n in ast.parse(t).body if isinstance(n, ast.FunctionDef)]
print(json.dumps([''.join(t[n.lineno - 1 : n.end_lineno]) for t, n in found if 24 <= n.end_lineno - n.lineno < 35]))
";
const GAP: &str = "§";
const LONGEST_CUT: usize = 40;
const CASES: usize = 200;

fn milliseconds<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64() * 1e3)
}

fn report(what: &str, mut times: Vec<f64>, target: &str) {
    times.sort_by(f64::total_cmp);
    let (median, slow) = (times[times.len() / 2], times[times.len() * 95 / 100]);
    println!("{what}: median {median:.2} ms, 95th percentile {slow:.2} ms{target}");
}

/// Up to `longest` bytes of `text`, anywhere.
fn span(text: &str, longest: usize, random: &mut Pcg64) -> std::ops::Range<usize> {
    let start = text.floor_char_boundary(random.random_range(0..text.len()));
    start..text.floor_char_boundary(start + random.random_range(0..=longest))
}

fn complete(python: &Language, texts: &[String], cases: usize, random: &mut Pcg64) -> Vec<f64> {
    let one = |_| {
        let mut text = texts.choose(random).unwrap().clone();
        text.replace_range(span(&text, LONGEST_CUT, random), GAP);
        let (answer, time) = milliseconds(|| python.complete(&text, &Options::new().gap(GAP)).unwrap());
        assert!(!answer.results.is_empty(), "{answer:?}");
        time
    };
    (0..cases).map(one).collect()
}

/// The times of `next` after a few bytes are taken out somewhere, and of `viable` after a gap is put there.
fn edit(python: &Language, text: &str, random: &mut Pcg64) -> [Vec<f64>; 2] {
    let mut document = python.document(text, &Options::new().gap(GAP)).unwrap();
    document.next(0).unwrap();
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..CASES {
        let cut = span(text, 4, random);
        let (next, time) =
            milliseconds(|| document.edit(cut.clone(), "").and_then(|()| document.next(cut.start)).unwrap());
        assert!(matches!(next.state, NextState::Finished | NextState::Open));
        times[0].push(time);
        let (viable, time) =
            milliseconds(|| document.edit(cut.start..cut.start, GAP).and_then(|()| document.viable()).unwrap());
        assert_eq!(viable, Viability::Viable);
        times[1].push(time);
        document.edit(cut.start..cut.start + GAP.len(), &text[cut]).unwrap();
        document.next(0).unwrap();
    }
    times
}

fn main() {
    let output = Command::new("python3").args(["-c", READ_FUNCTIONS]).output().expect("python3 runs");
    let mut functions: Vec<String> = serde_json::from_slice(&output.stdout).unwrap();
    functions.retain(|function| !function.contains(GAP));
    let (python, mut random) = (Language::builtin("python").unwrap(), Pcg64::seed_from_u64(0));
    let file = |lines: usize| {
        functions.iter().cycle().take(lines / 30).map(|function| function.clone() + "\n").collect::<String>()
    };
    report("complete, 30 lines", complete(&python, &functions, CASES, &mut random), " (target: median 10)");
    for lines in [300, 3_000] {
        report(&format!("complete, {lines} lines"), complete(&python, &[file(lines)], CASES / 5, &mut random), "");
    }
    for (lines, target) in [(1_000, " (target: median 1)"), (10_000, "")] {
        let [next, viable] = edit(&python, &file(lines), &mut random);
        report(&format!("edit and next, {lines} lines"), next, target);
        report(&format!("edit and viable, {lines} lines"), viable, target);
    }
}
