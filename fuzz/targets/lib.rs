//! What the fuzz targets share: the languages, and what must hold of every answer.

use spackle::{Answer, Language, Options, Status};
use std::sync::LazyLock;
use std::time::Duration;

pub static BUILTINS: LazyLock<Vec<Language>> =
    LazyLock::new(|| Language::builtin_names().map(|name| Language::builtin(name).unwrap()).collect());

/// One of `choices` by the first byte, and the other bytes as text.
pub fn pick<'a, T>(choices: &'a [T], data: &[u8]) -> Option<(&'a T, String)> {
    let (first, rest) = data.split_first()?;
    Some((&choices[usize::from(*first) % choices.len()], String::from_utf8_lossy(rest).into()))
}

pub fn options() -> Options {
    Options::new().top(3).timeout(Duration::from_millis(20))
}

/// Edits turn the input into the result, the result is valid, and errors lie in the input.
pub fn verify(language: &Language, input: &str, answer: spackle::Result<Answer>) {
    let Ok(answer) = answer else { return };
    for error in &answer.errors {
        assert!(input.get(error.start..error.end).is_some(), "{error:?}");
        error.fixes.iter().for_each(|fix| drop(patched(input, &fix.edits)));
    }
    for result in &answer.results {
        assert_eq!(patched(input, &result.edits), result.text);
        // A mark that is longer than the text is not in it.
        let status = language
            .check(&result.text, &options().hole("@".repeat(result.text.len() + 1)))
            .map(|answer| answer.status);
        assert!(!matches!(status, Ok(Status::Invalid)), "{input:?} gave {:?}", result.text);
    }
}

fn patched(input: &str, edits: &[spackle::Edit]) -> String {
    let (mut text, mut position) = (String::new(), 0);
    for edit in edits {
        assert!(edit.start <= edit.end);
        text.extend([&input[position..edit.start], &edit.text]);
        position = edit.end;
    }
    text + &input[position..]
}

/// A language that loads can be asked; one that does not has an error that can be shown.
pub fn exercise(loaded: spackle::Result<Language>) {
    match loaded {
        Ok(language) => {
            language.lint();
            let samples = language.samples().iter().take(2).map(|sample| sample.text.as_str());
            for text in samples.chain(["", "a (1,\n  \"b"]) {
                verify(&language, text, language.repair(text, &options()));
            }
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}
