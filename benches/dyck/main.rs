//! The engines on Dyck and conjunctive languages. `cargo bench --bench dyck` runs criterion; with `-- --tables [NAME]` it prints
//! the tables of `docs/benchmarks/engines.md` instead.

mod conjunctive;
mod inputs;
mod memory;
mod peer;
mod plot;
mod tables;

use criterion::{BenchmarkGroup, Criterion, measurement::WallTime};
use inputs::{broken, dyck, porous};
use spackle::{Engine, Options, Solver, Sparsify};
use std::time::Duration;

/// The chart, and the SAT engine with each back end.
fn contenders() -> [(&'static str, Options); 4] {
    let sat = |solver| Options::new().engine(Engine::Sat).solver(solver);
    [
        ("chart", Options::new()),
        ("batsat", sat(Solver::Batsat)),
        ("varisat", sat(Solver::Varisat)),
        ("splr", sat(Solver::Splr)),
    ]
}

fn cycle<T>(
    group: &mut BenchmarkGroup<'_, WallTime>,
    name: String,
    inputs: impl Iterator<Item = String>,
    work: impl Fn(&str) -> T,
) {
    let inputs: Vec<String> = inputs.take(31).collect();
    let mut inputs = inputs.iter().cycle();
    group.bench_function(name, |bencher| bencher.iter(|| inputs.next().map(|text| work(text))));
}

fn benchmarks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("dyck");
    for kinds in 1..=4 {
        let (language, peer) = (dyck(kinds), peer::Peer::dyck(kinds));
        for (name, options) in contenders() {
            for holes in [8, 16] {
                cycle(&mut group, format!("{kinds}/complete/{holes}/{name}"), porous(kinds, 50, holes), |text| {
                    language.complete(text, &options)
                });
            }
            let options = options.top(1);
            for deleted in 1..=3 {
                cycle(&mut group, format!("{kinds}/repair/{deleted}/{name}"), broken(kinds, 50, deleted), |text| {
                    language.repair(text, &options)
                });
            }
        }
        for deleted in 1..=3 {
            cycle(&mut group, format!("{kinds}/repair/{deleted}/lrpar"), broken(kinds, 50, deleted), |text| {
                peer.repair(text)
            });
        }
    }
    let language = dyck(4);
    for pass in ["none"].into_iter().chain(Sparsify::names()).chain(["all"]) {
        let options = Options::new().engine(Engine::Sat).sparsify(pass.parse().unwrap());
        cycle(&mut group, format!("sparsify/{pass}"), porous(4, 50, 16), |text| language.complete(text, &options));
    }
    for (name, options) in &contenders()[..2] {
        for length in [50, 100, 200, 500] {
            cycle(&mut group, format!("growth/{length}/complete/{name}"), porous(4, length, 16), |text| {
                language.complete(text, options)
            });
            let options = options.clone().top(1);
            cycle(&mut group, format!("growth/{length}/repair/{name}"), broken(4, length, 2), |text| {
                language.repair(text, &options)
            });
        }
    }
}

fn conjunctions(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("conjunctive");
    let by_length = conjunctive::by_length().map(|case| (case, "tokens", conjunctive::LENGTHS));
    for (case, unit, sizes) in by_length.into_iter().chain([(conjunctive::by_slips(), "slips", conjunctive::SLIPS)]) {
        for size in sizes {
            let inputs = std::iter::once((case.input)(size));
            cycle(&mut group, format!("{}/{size} {unit}", case.name), inputs, |text| case.ask(text));
        }
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [flag, names @ ..] = &arguments[..]
        && flag == "--tables"
    {
        return tables::print(names);
    }
    let brief = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    let mut criterion = brief.configure_from_args();
    benchmarks(&mut criterion);
    conjunctions(&mut criterion);
    criterion.final_summary();
}
