//! The layout of the source: imports run downward only, and each type name means one thing.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// From the top down. The parts of one layer do not know each other.
const LAYERS: [&[&str]; 10] = [
    &["api"],
    &["decode"],
    &["gaps"],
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
