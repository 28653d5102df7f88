//! Whole files: the speed of `check` beside CPython and serde_json, and how repair grows with the size of its input.
//!
//! It needs `python3`, whose standard library is its Python text. Each repair runs in a process of its own, so that its
//! peak memory can be read.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};
use spackle::{Language, Options, Status};
use std::process::Command;
use std::time::Instant;

/// Prints the top-level modules of the standard library as JSON, and the seconds that `ast.parse` takes on them.
const READ_PYTHON: &str = "
import ast, json, pathlib, sysconfig, time
texts = [p.read_text('utf-8') for p in sorted(pathlib.Path(sysconfig.get_path('stdlib')).glob('*.py'))]
start = time.perf_counter()
for text in texts:
    ast.parse(text)
print(json.dumps([texts, time.perf_counter() - start]))
";

/// The least time of three runs, in seconds.
fn seconds(mut work: impl FnMut()) -> f64 {
    let mut once = || {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    once().min(once()).min(once())
}

fn value(rng: &mut Pcg64, depth: u32) -> Value {
    let count = rng.random_range(1..7);
    match rng.random_range(if depth == 0 { 0..4 } else { 0..9 }) {
        0 => json!(rng.random_range(0..100_000)),
        1 => json!(rng.random_bool(0.5)),
        2 | 3 => json!("a few words, more or less"[..rng.random_range(3..25)]),
        4 | 5 => (0..count).map(|_| value(rng, depth - 1)).collect(),
        _ => (0..count).map(|key| (format!("field_{key}"), value(rng, depth - 1))).collect(),
    }
}

/// An indented array of random records, of about `bytes`.
fn document(bytes: usize, rng: &mut Pcg64) -> String {
    let mut text = String::from("[");
    while text.len() < bytes {
        let record = json!({"id": text.len(), "body": value(rng, 4)});
        text += &format!("\n  {},", serde_json::to_string_pretty(&record).unwrap().replace('\n', "\n  "));
    }
    text.pop();
    text + "\n]\n"
}

/// `text` less `count` of its `signs` that stand at the end of a line, or before a comma there.
fn without(text: &str, signs: &str, count: usize, rng: &mut Pcg64) -> String {
    let ends_line = |&index: &usize| text[index + 1..].trim_start_matches(',').starts_with('\n');
    let places: Vec<usize> = text.match_indices(|c| signs.contains(c)).map(|found| found.0).filter(ends_line).collect();
    let mut chosen: Vec<usize> = places.sample(rng, count).copied().collect();
    chosen.sort_unstable();
    let starts = [0].into_iter().chain(chosen.iter().map(|index| index + 1));
    starts.zip(chosen.iter().copied().chain([text.len()])).map(|(start, end)| &text[start..end]).collect()
}

/// Slips differ widely in cost, so each size gets 100 in all, and the time is the mean over its documents.
fn repair_json(megabytes: usize) {
    let (rng, json) = (&mut Pcg64::seed_from_u64(1), Language::builtin("json").unwrap());
    let (documents, mut time) = (10 / megabytes, 0.0);
    for _ in 0..documents {
        let broken = without(&document(megabytes * 1_000_000, rng), ",[]{}", 10 * megabytes, rng);
        let mut mended = String::new();
        time += seconds(|| mended = json.repair(&broken, &Options::new().top(1)).unwrap().results.swap_remove(0).text);
        assert!(serde_json::from_str::<serde::de::IgnoredAny>(&mended).is_ok());
    }
    let time = time / documents as f64;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("unknown").trim();
    println!("repair JSON, {megabytes} MB, {} slips: {time:.3} s, peak {peak}", 10 * megabytes);
}

fn main() {
    if let Some(megabytes) = std::env::args().find_map(|argument| argument.strip_prefix("json=")?.parse().ok()) {
        return repair_json(megabytes);
    }
    let rng = &mut Pcg64::seed_from_u64(0);
    let output = Command::new("python3").args(["-c", READ_PYTHON]).output().expect("python3 runs");
    let (modules, cpython): (Vec<String>, f64) = serde_json::from_slice(&output.stdout).unwrap();
    let check = |name: &str, texts: &[String]| {
        // A new language each time, so that nothing is remembered from the run before.
        seconds(|| {
            let language = Language::builtin(name).unwrap();
            assert!(texts.iter().all(|text| language.check(text, &Options::new()).unwrap().status == Status::Valid));
        })
    };
    let size = modules.iter().map(String::len).sum::<usize>() as f64 / 1e6;
    println!(
        "check Python, {size:.1} MB: {:.1} MB/s; ast.parse {:.1} MB/s",
        size / check("python", &modules),
        size / cpython
    );
    let text = [document(10_000_000, rng)];
    let serde = seconds(|| drop(serde_json::from_str::<Value>(&text[0]).unwrap()));
    println!("check JSON, 10 MB: {:.1} MB/s; serde_json {:.1} MB/s", 10.0 / check("json", &text), 10.0 / serde);

    let python = Language::builtin("python").unwrap();
    let long = modules.iter().filter(|text| (800..1_300).contains(&text.lines().count()));
    let broken =
        long.flat_map(|text| [(); 5].map(|()| without(text, ":)]", 1, rng))).filter(|text| !python.is_valid(text));
    let timed = |text: String| {
        1e3 * seconds(|| assert_eq!(python.repair(&text, &Options::new()).unwrap().status, Status::Found))
    };
    let mut times: Vec<f64> = broken.map(timed).collect();
    times.sort_by(f64::total_cmp);
    let (count, median, most) = (times.len(), times[times.len() / 2], times[times.len() - 1]);
    println!("repair Python, 1,000 lines, one slip: {count} files, median {median:.1} ms, most {most:.1} ms");
    for megabytes in [1, 10] {
        assert!(
            Command::new(std::env::current_exe().unwrap()).arg(format!("json={megabytes}")).status().unwrap().success()
        );
    }
}
