//! Medians over inputs, as Markdown tables. Each input's time is its least over rounds that fill 0.3 s, three or more.

use crate::inputs::{broken, dyck, porous};
use crate::memory::peak;
use crate::{conjunctive, contenders, peer::Peer, plot};
use rayon::prelude::*;
use spackle::{Answer, Engine, Language, Options, Sparsify, Status, Task};
use std::hint::black_box;
use std::time::{Duration, Instant};

const TABLES: [(&str, fn()); 7] = [
    ("complete", complete),
    ("repair", repair),
    ("sparsify", sparsify),
    ("growth", growth),
    ("vectors", vectors),
    ("document", document),
    ("threads", threads),
];

pub fn print(names: &[String]) {
    for (name, table) in TABLES.into_iter().filter(|table| names.is_empty() || names.iter().any(|name| name == table.0))
    {
        println!("\n{name}\n");
        table();
    }
}

fn head(columns: &str) {
    println!("| {columns} |\n|{}", "---|".repeat(columns.split('|').count()));
}

/// Three significant digits.
fn figure(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize)
}

fn row(name: impl std::fmt::Display, values: impl IntoIterator<Item = f64>) {
    println!("| {name} | {} |", values.into_iter().map(figure).collect::<Vec<_>>().join(" | "));
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn millis<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64() * 1e3
}

fn time<T>(inputs: &[String], work: impl Fn(&str) -> T) -> f64 {
    let (start, mut best, mut rounds) = (Instant::now(), vec![f64::MAX; inputs.len()], 0);
    while rounds < 3 || start.elapsed() < Duration::from_millis(300) {
        best.iter_mut().zip(inputs).for_each(|(best, text)| *best = best.min(millis(|| work(text))));
        rounds += 1;
    }
    median(best.into_iter())
}

fn found(answer: spackle::Result<Answer>) {
    assert_eq!(answer.unwrap().status, Status::Found);
}

fn complete() {
    head("ten completions (ms) | chart | batsat | varisat | splr");
    for (kinds, holes) in (1..=4).flat_map(|kinds| [(kinds, 8), (kinds, 16)]) {
        let (language, inputs) = (dyck(kinds), Vec::from_iter(porous(kinds, 50, holes).take(31)));
        row(
            format!("Dyck-{kinds}, {holes} holes"),
            contenders().map(|(_, options)| time(&inputs, |text| found(language.complete(text, &options)))),
        );
    }
}

fn repair() {
    head("first repair (ms) | chart | batsat | varisat | splr | lrpar | chart / lrpar | mean edits | lrpar's");
    for (kinds, deleted) in (1..=4).flat_map(|kinds| (1..=3).map(move |deleted| (kinds, deleted))) {
        let (language, peer, inputs) =
            (dyck(kinds), Peer::dyck(kinds), Vec::from_iter(broken(kinds, 50, deleted).take(31)));
        let ours = contenders()
            .map(|(_, options)| options.top(1))
            .map(|options| time(&inputs, |text| found(language.repair(text, &options))));
        let theirs = time(&inputs, |text| peer.repair(text));
        let nearest = |text: &str| language.repair(text, &Options::new().top(1)).unwrap().results[0].distance;
        let edits: Vec<_> =
            inputs.iter().filter_map(|text| Some([f64::from(nearest(text)), peer.repair(text)? as f64])).collect();
        let means = [0, 1].map(|who| edits.iter().map(|pair| pair[who]).sum::<f64>() / edits.len() as f64);
        row(
            format!("Dyck-{kinds}, {deleted} deleted"),
            ours.into_iter().chain([theirs, ours[0] / theirs]).chain(means),
        );
    }
}

fn sparsify() {
    head("pass | clauses, 16 holes | ten completions (ms) | clauses, 2 deleted | first repair (ms)");
    let (language, porous, broken) =
        (dyck(4), Vec::from_iter(porous(4, 50, 16).take(9)), Vec::from_iter(broken(4, 50, 2).take(5)));
    for pass in ["none"].into_iter().chain(Sparsify::names()).chain(["all"]) {
        let options = Options::new().engine(Engine::Sat).sparsify(pass.parse().unwrap()).max_edits(2);
        let size = |text, task| language.encode(text, task, &options).unwrap().passes().last().unwrap().clauses as f64;
        let (completing, first) =
            (time(&porous, |text| found(language.complete(text, &options))), options.clone().top(1));
        let sizes = [(&porous, Task::Complete), (&broken, Task::Repair)]
            .map(|(texts, task)| median(texts.iter().map(|text| size(text, task))));
        row(
            format!("`{pass}`"),
            [sizes[0], completing, sizes[1], time(&broken, |text| found(language.repair(text, &first)))],
        );
    }
}

fn growth() {
    head("Dyck-4 | 50 tokens (ms) | (MB) | 500 tokens (ms) | (MB) | 5,000 tokens (ms) | (MB)");
    let (language, mut series) = (dyck(4), Vec::new());
    let questions = [("check", 0), ("complete", 16), ("repair", 2)];
    for (engine, name, questions) in [(Engine::Chart, "chart", &questions[..]), (Engine::Sat, "SAT", &questions[1..])] {
        for &(question, count) in questions {
            let options = Options::new().engine(engine).top(if question == "repair" { 1 } else { 10 });
            let ask = |text: &str| {
                let answer = if question == "repair" {
                    language.repair(text, &options)
                } else {
                    language.complete(text, &options)
                };
                assert!(!answer.unwrap().stopped);
            };
            let measure = |length| {
                let inputs: Vec<_> = if question == "repair" {
                    broken(4, length, count).take(5).collect()
                } else {
                    porous(4, length, count).take(5).collect()
                };
                (length, [time(&inputs, ask), median(inputs.iter().map(|text| peak(|| ask(text))))])
            };
            let points = [50, 160, 500, 1600, 5000].map(measure);
            row(format!("{question}, {name}"), points.iter().step_by(2).flat_map(|point| point.1));
            series.push((format!("{question}, {name}"), points.into()));
        }
    }
    println!();
    head("conjunctive (ms) | 50 tokens | 160 | 300 | 500");
    for case in conjunctive::by_length() {
        let points = conjunctive::LENGTHS.map(|length| {
            let inputs = [(case.input)(length)];
            (length, [time(&inputs, |text| case.ask(text)), peak(|| case.ask(&inputs[0]))])
        });
        row(case.name, points.iter().map(|point| point.1[0]));
        series.push((case.name.into(), points.into()));
    }
    println!();
    head("120 tokens (ms) | 2 slips | 4 | 8 | 16");
    let case = conjunctive::by_slips();
    row(case.name, conjunctive::SLIPS.map(|slips| time(&[(case.input)(slips)], |text| case.ask(text))));
    std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/benchmarks/growth.svg"), plot::svg(&series)).unwrap();
}

fn vectors() {
    head("question | portable (ms) | vectors (ms) | gain");
    let ambiguous = Language::from_cfg("S -> ( ) | ( S ) | T S    T -> S").unwrap();
    for (name, language, text) in [
        ("first completion, 5,000 tokens, 16 holes", dyck(4), porous(4, 5000, 16).next().unwrap()),
        ("first completion, 2,000 holes", dyck(4), "_ ".repeat(2000)),
        ("check, an ambiguous list of 1,000 pairs", ambiguous.clone(), "( ) ".repeat(1000)),
        ("check, an ambiguous list of 4,000 pairs", ambiguous, "( ) ".repeat(4000)),
    ] {
        // Taking turns spreads the machine's noise over both.
        let run = |portable| millis(|| language.complete(&text, &Options::new().top(1).portable(portable)));
        let [slow, fast] = (0..5).fold([f64::MAX; 2], |best, _| [best[0].min(run(true)), best[1].min(run(false))]);
        row(name, [slow, fast, slow / fast]);
    }
}

fn document() {
    head("one token changed, Dyck-4 | `check` afresh (ms) | `edit` and `status` (ms) | gain");
    for length in [50, 500, 5000] {
        let (language, options, mut times) = (dyck(4), Options::new(), Vec::new());
        for text in porous(4, length, 0).take(5) {
            let mut document = language.document(&text, &options).unwrap();
            document.status().unwrap();
            // Break a token, then put it back.
            for (at, token) in
                (0..25).map(|step| 2 * (step * length / 25)).flat_map(|at| [(at, "("), (at, &text[at..=at])])
            {
                if document.text()[at..=at] != *token {
                    let kept = millis(|| document.edit(at..at + 1, token).and_then(|()| document.status()));
                    times.push([millis(|| language.check(document.text(), &options)), kept]);
                }
            }
        }
        let [afresh, kept] = [0, 1].map(|who| median(times.iter().map(|pair| pair[who])));
        row(format!("{length} tokens"), [afresh, kept, afresh / kept]);
    }
}

fn threads() {
    head("work | one thread (ms) | two threads (ms) | gain");
    let (language, options, inputs) = (dyck(4), Options::new(), Vec::from_iter(broken(4, 50, 3).take(4000)));
    let sampling = Options::new().engine(Engine::Sample).max_edits(2).all();
    let many = || inputs.par_iter().map(|text| language.repair(text, &options).unwrap().results.len()).sum::<usize>();
    let sampled =
        || inputs[..1].iter().map(|text| language.repair(text, &sampling).unwrap().results.len()).sum::<usize>();
    for (name, work) in [
        ("ten repairs each of 4,000 inputs", &many as &(dyn Fn() -> usize + Sync)),
        ("the sampler at radius 2, one input", &sampled),
    ] {
        let pools = [1, 2].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
        let [one, two] =
            (0..3).fold([f64::MAX; 2], |best, _| [0, 1].map(|at| best[at].min(millis(|| pools[at].install(work)))));
        row(name, [one, two, one / two]);
    }
}
