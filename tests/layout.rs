//! The layout of the source: imports run downward only and never in a circle, and each type name means one thing.

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// From the top down. The parts of one layer do not know each other.
const LAYERS: [&[&str]; 9] = [
    &["api"],
    &["gaps", "decode"],
    &["json"],
    &["exact", "ranked"],
    &["ask"],
    &["patch"],
    &["syntax"],
    &["grammar"],
    &["base"],
];

fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let paths = std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let read = |path: PathBuf| match path.extension() {
        None => sources(&path),
        Some(extension) if extension == "rs" => {
            let text = std::fs::read_to_string(&path).unwrap();
            let code: Vec<_> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
            vec![(path, code.join("\n"))]
        }
        Some(_) => Vec::new(),
    };
    paths.flat_map(read).collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

#[test]
fn no_import_runs_upward_or_across() {
    // The part that each name at the crate's root comes from.
    let lib = std::fs::read_to_string(root().join("lib.rs")).unwrap();
    let mut homes: BTreeMap<&str, &str> = LAYERS.concat().into_iter().map(|part| (part, part)).collect();
    for export in lib.split("pub use ").skip(1) {
        let (part, rest) = export.split_once("::").unwrap();
        homes.extend(words(rest.rsplit("::").next().unwrap()).map(|name| (name, part)));
    }
    for (depth, parts) in LAYERS.iter().enumerate() {
        for part in *parts {
            let forbidden: Vec<_> = LAYERS[..=depth].concat().into_iter().filter(|other| other != part).collect();
            for (path, code) in sources(&root().join(part)) {
                let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
                for rest in code.split("crate::").skip(1) {
                    let named = if rest.starts_with('{') { rest.split('}').next() } else { words(rest).next() };
                    for home in words(named.unwrap()).filter_map(|name| homes.get(name)) {
                        assert!(!forbidden.contains(home), "{} uses {home}", path.display());
                    }
                }
            }
        }
    }
}

#[test]
fn no_type_name_is_defined_twice() {
    let mut places = BTreeMap::new();
    for (path, code) in sources(&root()) {
        for line in code.lines().filter(|line| !line.starts_with(' ')) {
            let mut words = words(line).skip_while(|word| ["pub", "crate", "super"].contains(word));
            if let (Some("struct" | "enum" | "trait" | "type"), Some(name)) = (words.next(), words.next())
                && let Some(other) = places.insert(name.to_owned(), path.clone())
            {
                panic!("`{name}` is defined in {} and in {}", other.display(), path.display());
            }
        }
    }
}

/// The path of a module from its crate's root, or of an item.
type ItemPath = Vec<String>;

/// What one file names.
struct Module {
    file: PathBuf,
    /// The paths of its `use` declarations.
    imports: Vec<ItemPath>,
    /// The paths and names in the rest of its code.
    mentions: BTreeSet<ItemPath>,
}

/// The paths that a tree such as `a::{b, c::{self, d}}` stands for.
fn flattened(tree: &str) -> Vec<ItemPath> {
    let (mut paths, mut prefixes) = (Vec::new(), vec![ItemPath::new()]);
    for piece in tree.split_inclusive(['{', '}', ',']) {
        let own: ItemPath = words(piece).take_while(|word| *word != "as").map(String::from).collect();
        let path: ItemPath =
            prefixes[prefixes.len() - 1].iter().chain(&own).filter(|word| *word != "self").cloned().collect();
        if piece.ends_with('{') {
            prefixes.push(path);
            continue;
        }
        paths.extend((!own.is_empty()).then_some(path));
        if piece.ends_with('}') {
            prefixes.pop();
        }
    }
    paths
}

/// The modules of the crate in `folder`, without their tests.
fn modules(folder: &Path) -> BTreeMap<ItemPath, Module> {
    let mut modules = BTreeMap::new();
    for (file, code) in sources(folder).into_iter().filter(|(file, _)| !file.starts_with(folder.join("bin"))) {
        let stem = file.strip_prefix(folder).unwrap().with_extension("");
        let names = stem.iter().map(|name| name.to_string_lossy().into_owned());
        let path: ItemPath = names.filter(|name| !["mod", "lib", "main"].contains(&&**name)).collect();
        let end = ["#[cfg(test)]\nmod tests {", "#[cfg(test)]\nimpl"].iter().filter_map(|test| code.find(test)).min();
        let mut module = Module { file, imports: Vec::new(), mentions: BTreeSet::new() };
        for statement in code[..end.unwrap_or(code.len())].split(';') {
            let import = statement.split_once("use ").filter(|(before, _)| {
                let line = before.rsplit('\n').next().unwrap().trim_start();
                line.is_empty() || line.starts_with("pub")
            });
            let (rest, tree) = import.unwrap_or((statement, ""));
            module.imports.extend(flattened(tree));
            let paths = rest
                .split(|c: char| !c.is_alphanumeric() && !"_:.".contains(c))
                .flat_map(|chain| chain.split('.').next());
            if !words(rest).take(3).any(|word| word == "mod") {
                module.mentions.extend(paths.map(|path| words(path).map(String::from).collect::<ItemPath>()));
            }
        }
        modules.insert(path, module);
    }
    modules
}

/// The module that defines what `path` names in the module `from`, through any re-exports. None for a module itself.
fn home(modules: &BTreeMap<ItemPath, Module>, from: &[String], path: &[String]) -> Option<ItemPath> {
    let (first, rest) = path.split_first()?;
    let child = [from, std::slice::from_ref(first)].concat();
    let import = modules.get(from)?.imports.iter().find(|import| import.len() > 1 && import.last() == Some(first));
    match (first.as_str(), import) {
        ("crate", _) => home(modules, &[], rest),
        ("super", _) => home(modules, from.split_last()?.1, rest),
        _ if modules.contains_key(&child) && !rest.is_empty() => home(modules, &child, rest),
        (_, Some(import)) if import[0] == *first => modules.contains_key(&child).then_some(child),
        (_, Some(import)) => home(modules, from, &[import, rest].concat()),
        _ => (!modules.contains_key(&child)).then(|| from.to_vec()),
    }
}

#[test]
fn no_imports_between_files_run_in_a_circle() {
    for folder in [root(), root().join("bin/spackle")] {
        let modules = modules(&folder);
        let mut graph = DiGraphMap::<&PathBuf, ()>::new();
        for (path, module) in &modules {
            for used in module.mentions.iter().filter_map(|mention| home(&modules, path, mention)) {
                graph.add_edge(&module.file, &modules[&used].file, ());
            }
        }
        assert!(graph.edge_count() > 2 * modules.len(), "the imports were not found");
        let circles: Vec<_> = tarjan_scc(&graph).into_iter().filter(|files| files.len() > 1).collect();
        assert!(circles.is_empty(), "these files import each other: {circles:#?}");
    }
}
