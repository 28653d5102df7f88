//! What a model is trained under. A model records a fingerprint of each part, so that one which is stale can be told.
//!
//! Comments, layout, wording and the rules of a grammar are in no fingerprint: a model holds nothing of them.

use crate::ranked::TextLanguage;
use crate::ranked::model::TEMPLATES;
use crate::ranked::roles::ROLES;
use crate::ranked::search::{SLIP_NAMES, act_numbers};
use crate::ranked::tuning::tuned_numbers;
use toml::Value;

/// Raise this when a change to the code alters the candidates of the search, what a feature says, or the made-up slips.
const SEARCH_VERSION: u32 = 1;

/// The tuned numbers that no training reads have one of these in their names.
const UNTRAINED_NUMBERS: [&str; 10] = [
    "narrow_",
    "_chance",
    "foreign_",
    "_guesses",
    "_per_guess",
    "caret_",
    "name_lookups",
    "role_edit_cost",
    "role_placeholder_cost",
    "role_reranked_",
];
/// Those that only a model by roles reads have this.
const ROLE_NUMBERS: &str = "role";

/// The keys of a language file that change the candidates or the made-up slips.
const TRAINED_KEYS: [&str; 7] = ["quotes", "rewrites", "mistakes", "slips", "edits", "names", "classes"];
/// The keys inside those that only word an answer.
const WORDING_KEYS: [&str; 3] = ["doubt", "cause", "conversion"];

fn fingerprint(lines: impl IntoIterator<Item = String>) -> u32 {
    let mut lines: Vec<String> = lines.into_iter().collect();
    lines.sort_unstable();
    crc32fast::hash(lines.join("\n").as_bytes())
}

/// `value` as a text that depends on neither the order of its keys nor its layout.
fn plain(value: &Value) -> String {
    match value {
        Value::Table(table) => {
            let entries = table.iter().filter(|(key, _)| !WORDING_KEYS.contains(&key.as_str()));
            fingerprint(entries.map(|(key, inner)| format!("{key}={}", plain(inner)))).to_string()
        }
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(","),
        Value::String(text) => text.clone(),
        Value::Integer(number) => number.to_string(),
        Value::Float(number) => number.to_string(),
        Value::Boolean(truth) => truth.to_string(),
        Value::Datetime(time) => time.to_string(),
    }
}

/// A grammar without a language file has no settings.
fn settings(language_file: &str) -> u32 {
    let table: toml::Table = toml::from_str(language_file).unwrap_or_default();
    fingerprint(TRAINED_KEYS.iter().filter_map(|key| Some(format!("{key}={}", plain(table.get(*key)?)))))
}

fn tuning(goes_by_roles: bool) -> u32 {
    let is_trained = |name: &str| {
        let is_for_others = name.contains(ROLE_NUMBERS) && !goes_by_roles;
        !is_for_others && !UNTRAINED_NUMBERS.iter().any(|part| name.contains(part))
    };
    let numbers = tuned_numbers().into_iter().chain(act_numbers()).filter(|(name, _)| is_trained(name));
    fingerprint(numbers.map(|(name, value)| format!("{name}={value}")))
}

/// The conditions of a model that is trained now for `language`, or else by roles.
pub(crate) fn current(language: Option<&TextLanguage>) -> Vec<(String, u32)> {
    let mut parts = vec![
        ("the search's version", SEARCH_VERSION),
        ("the tuned numbers", tuning(language.is_none())),
        ("the features", fingerprint(TEMPLATES.iter().map(|(_, number)| number.to_string()))),
        ("the kinds of slip", fingerprint(SLIP_NAMES.iter().map(ToString::to_string))),
    ];
    match language {
        Some(language) => parts.extend([
            ("the grammar's terminals", fingerprint(language.syntax.symbols.iter().cloned())),
            ("the language file", settings(&language.source.text)),
        ]),
        None => parts.push(("the roles", fingerprint(ROLES.map(String::from)))),
    }
    parts.into_iter().map(|(name, print)| (name.into(), print)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_training_reads_of_a_language_file_counts() {
        let file = "rewrites = [{ name = 'a', cost = 1, doubt = 'why' }]";
        let same = "extensions = ['x']\n# A remark.\n[[rewrites]]\ncost = 1.0\nname = \"a\"";
        assert_eq!(settings(file), settings(same));
        assert_ne!(settings(file), settings(&file.replace('1', "2")));
    }

    #[test]
    fn each_exception_names_a_tuned_number() {
        for part in UNTRAINED_NUMBERS {
            assert!(tuned_numbers().iter().any(|(name, _)| name.contains(part)), "{part}");
        }
    }
}
