//! `spackle train` and `spackle eval`: building a language's model, and measuring it on pairs.

use crate::commands::across;
use crate::exit::{Exit, Failure};
use crate::files::languages::{LanguageArgs, open, takes};
use crate::files::read::rows;
use crate::files::save;
use crate::logger::timed;
use crate::report::confidence::{FirstResult, Reliability};
use crate::terminal::UserTerminal;
use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressStyle};
use serde::{Deserialize, Serialize};
use spackle::{Language, Learned, Options, Status, Trainer};
use std::path::PathBuf;
use std::time::Instant;

#[derive(Args)]
pub struct TrainArgs {
    #[command(flatten)]
    pub language: LanguageArgs,

    /// Valid files, or folders of them. A `.jsonl` file holds one `{"text": ...}` a line
    files: Vec<PathBuf>,

    /// A file with one `{"broken": ..., "fixed": ...}` a line; may be repeated
    #[arg(long, value_name = "FILE")]
    pairs: Vec<PathBuf>,

    /// Learn from this language too, and only the roles of tokens; may be repeated. All files are then JSON Lines whose
    /// rows name their `"language"`
    #[arg(long, value_name = "GRAMMAR")]
    across: Vec<PathBuf>,

    /// Where to write the model
    #[arg(short, long, value_name = "FILE")]
    out: PathBuf,

    /// How many broken texts to make from the valid ones
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    slips: usize,

    /// Seeds the breaking and the order of learning
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// The last part of the ranking to learn
    #[arg(long, value_name = "PART", default_value = "all")]
    learn: Part,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    Tokens,
    Slips,
    Localiser,
    All,
}

#[derive(Args)]
pub struct EvalArgs {
    #[command(flatten)]
    language: LanguageArgs,

    /// A file with one `{"broken": ..., "fixed": ...}` a line
    pairs: PathBuf,

    /// How many results to look at
    #[arg(short = 'k', long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u16).range(1..))]
    top: u16,

    /// When a result counts as the fix
    #[arg(long = "match", value_name = "WHAT", default_value = "tokens")]
    matching: Matching,

    /// Print the figures, and the lines of the cases that were missed, as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Matching {
    /// The same text
    Text,
    /// The same tokens, whatever stands between them
    Tokens,
    /// The same terminals, whatever the names and literals
    Shape,
}

#[derive(Deserialize)]
struct Valid {
    text: String,
}

#[derive(Deserialize)]
struct PairRow {
    broken: String,
    fixed: String,
}

#[derive(Serialize)]
struct Figures {
    cases: usize,
    /// For each k from 1, the percentage of cases whose fix is among the first k results.
    top: Vec<f64>,
    /// The percentages of cases whose first result is the fix's very text, and has its shape.
    first_text: f64,
    first_shape: f64,
    /// A confidence is about the shape, so here a result is right when it has that of the fix.
    #[serde(flatten)]
    reliability: Option<Reliability>,
    median_ms: f64,
    p95_ms: f64,
    /// The lines of the cases whose fix is not first.
    missed: Vec<usize>,
}

/// The texts of the files and folders. In a folder, only files with one of the language's extensions, if it has any.
fn valid_texts(paths: &[PathBuf], language: &Language) -> Result<Vec<String>, Failure> {
    let mut texts = Vec::new();
    for root in paths {
        if !root.is_dir() && root.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("jsonl")) {
            texts.extend(rows::<Valid>(root)?.into_iter().map(|(_, row)| row.text));
        } else if !root.is_dir() {
            texts.push(spackle::source::read(root, None)?.text().to_owned());
        } else {
            for entry in ignore::WalkBuilder::new(root).sort_by_file_name(Ord::cmp).build() {
                let path = entry.map_err(|error| Failure::usage(error.to_string()))?.into_path();
                if path.is_file() && takes(language, &path) {
                    match spackle::source::read(&path, None) {
                        Ok(source) => texts.push(source.text().to_owned()),
                        Err(error) => log::warn!("left out: {error}"),
                    }
                }
            }
        }
    }
    Ok(texts)
}

/// A trainer with the texts and pairs of `args`, and some words on how many those are.
fn trainer_for<'a>(args: &TrainArgs, language: &Language) -> Result<(Trainer<'a>, String), Failure> {
    let mut trainer = Trainer::new(language)?;
    let (mut used, mut given) = ([0usize; 2], [0usize; 2]);
    let mut count = |kind: usize, text: &str| {
        given[kind] += 1;
        used[kind] += usize::from(language.is_valid(text));
    };
    for text in timed("reading the valid texts", || valid_texts(&args.files, language))? {
        count(0, &text);
        trainer = trainer.valid(text);
    }
    for path in &args.pairs {
        for (_, PairRow { broken, fixed }) in rows(path)? {
            count(1, &fixed);
            trainer = trainer.pair(broken, fixed);
        }
    }
    let left_out = given[0] + given[1] - used[0] - used[1];
    Ok((trainer, format!("{} texts and {} pairs; {left_out} left out as not valid", used[0], used[1])))
}

fn trainer_across<'a>(args: &TrainArgs, first: Language) -> Result<(Trainer<'a>, String), Failure> {
    let files: Vec<&PathBuf> = args.files.iter().chain(&args.pairs).collect();
    let rows = across::tagged_rows(&files)?;
    let mut trainer = across::trainer(&first, &rows)?;
    for grammar in &args.across {
        trainer = trainer.and(across::trainer(&open(grammar, None)?, &rows)?.slips(args.slips));
    }
    Ok((trainer, format!("{} languages", args.across.len() + 1)))
}

pub fn train(args: &TrainArgs, terminal: UserTerminal) -> Result<Exit, Failure> {
    let language = args.language.load()?;
    let unwritable = |error: std::io::Error| Failure::usage(format!("cannot write {}: {error}", args.out.display()));
    // A bad path must not cost a training run.
    save::check_writable(&args.out).map_err(unwritable)?;
    // Without a handler Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(|| save::exit_between_saves(Exit::Interrupted));
    let bar = ProgressBar::no_length();
    bar.set_style(
        ProgressStyle::with_template("training {wide_bar} {percent}% {eta}")
            .unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    let learned = match args.learn {
        Part::Tokens => Learned::Tokens,
        Part::Slips => Learned::Slips,
        Part::Localiser => Learned::Localiser,
        Part::All => Learned::All,
    };
    let (trainer, sources) =
        if args.across.is_empty() { trainer_for(args, &language)? } else { trainer_across(args, language)? };
    let trainer = trainer.slips(args.slips).seed(args.seed).learn(learned).progress(|done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    });
    let bytes = timed("training", || trainer.train())?.to_bytes();
    bar.finish_and_clear();
    save::create(&args.out, &bytes).map_err(unwritable)?;
    terminal.print(format!("{}: {} bytes, from {sources}\n", args.out.display(), bytes.len()))?;
    Ok(Exit::Success)
}

/// What is compared of `text`: its tokens as terminals and texts. `None` when it is not valid.
fn tokens(language: &Language, text: &str, matching: Matching) -> Option<Vec<(String, String)>> {
    if matching == Matching::Text {
        return Some(vec![(String::new(), text.into())]);
    }
    let parse = language.parse(text, &Options::new().top(1)).ok().filter(|parse| parse.status == Status::Valid)?;
    let (mut stack, mut tokens): (Vec<_>, _) = (parse.trees.iter().collect(), Vec::new());
    while let Some(tree) = stack.pop() {
        let typed = text
            .get(tree.start..tree.end)
            .filter(|typed| matching == Matching::Tokens && !typed.starts_with(['\n', '\r']));
        tokens.extend(tree.is_token.then(|| (tree.label.clone(), typed.unwrap_or_default().to_owned())));
        stack.extend(tree.children.iter().rev());
    }
    Some(tokens)
}

pub fn eval(args: &EvalArgs, terminal: UserTerminal) -> Result<Exit, Failure> {
    let (language, pairs, top) = (args.language.load()?, rows::<PairRow>(&args.pairs)?, usize::from(args.top));
    if pairs.is_empty() {
        return Err(Failure::usage("it holds no pairs").at(args.pairs.display()));
    }
    let (mut ranks, mut times, mut missed) = (Vec::new(), Vec::new(), Vec::new());
    let mut firsts = Vec::new();
    let mut same_text = 0;
    let mut same_shape = 0;
    for (line, PairRow { broken, fixed }) in &pairs {
        let start = Instant::now();
        let answer = language.repair(broken, &Options::new().top(top))?;
        times.push(start.elapsed().as_secs_f64() * 1e3);
        let wanted = tokens(&language, fixed, args.matching);
        let rank = answer
            .results
            .iter()
            .position(|result| wanted.is_some() && tokens(&language, &result.text, args.matching) == wanted);
        ranks.extend(rank);
        missed.extend((rank != Some(0)).then_some(line));
        if let Some(first) = answer.results.first() {
            let shape = |text| tokens(&language, text, Matching::Shape);
            let is_right = shape(fixed).is_some_and(|wanted| shape(&first.text) == Some(wanted));
            same_text += usize::from(first.text == *fixed);
            same_shape += usize::from(is_right);
            firsts.extend(first.confidence().map(|confidence| FirstResult { confidence, is_right }));
        }
    }
    times.sort_by(f64::total_cmp);
    let cases = pairs.len();
    let within = |count| 100.0 * ranks.iter().filter(|&&rank| rank < count).count() as f64 / cases as f64;
    let figures = Figures {
        cases,
        top: (1..=top).map(within).collect(),
        first_text: 100.0 * same_text as f64 / cases as f64,
        first_shape: 100.0 * same_shape as f64 / cases as f64,
        reliability: Reliability::of(&firsts, cases),
        median_ms: times[cases / 2],
        p95_ms: times[cases * 95 / 100],
        missed,
    };
    if args.json {
        terminal.print(serde_json::to_string(&figures).unwrap_or_default() + "\n")?;
    } else {
        let shown = (1..=top).filter(|count| [1, 3, 5, 10, top].contains(count));
        let accuracy: String =
            shown.map(|count| format!("{:<8}{:.1}%\n", format!("top-{count}"), figures.top[count - 1])).collect();
        terminal.print(format!(
            "cases   {cases}\n{accuracy}median  {:.2} ms\np95     {:.2} ms\n",
            figures.median_ms, figures.p95_ms
        ))?;
        let Figures { first_text, first_shape, reliability, .. } = figures;
        let tables = reliability.as_ref().map(Reliability::tables).unwrap_or_default();
        terminal.print(format!("first   {first_text:.1}% by text, {first_shape:.1}% by shape\n{tables}"))?;
    }
    Ok(Exit::Success)
}
