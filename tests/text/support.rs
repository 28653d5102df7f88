use spackle::{Answer, Edit, Language, Options};

pub fn builtin(name: &str) -> Language {
    Language::builtin(name).unwrap()
}

pub fn lark(source: &str) -> Language {
    Language::from_source("test.lark", source).unwrap_or_else(|error| panic!("{error}"))
}

/// Writes `files` to a folder and loads the first.
pub fn load(files: &[(&str, &str)]) -> spackle::Result<Language> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    Language::load(folder.path().join(files[0].0))
}

pub fn patched(text: &str, edits: &[Edit]) -> String {
    assert!(edits.windows(2).all(|pair| pair[0].end <= pair[1].start), "{edits:?}");
    edits.iter().rev().fold(text.to_owned(), |mut text, edit| {
        text.replace_range(edit.start..edit.end, &edit.text);
        text
    })
}

/// The answer, once each result is found to be valid, distinct, and what its edits make.
pub fn repair(language: &Language, text: &str, options: &Options) -> Answer {
    let answer = language.repair(text, options).unwrap();
    for (rank, result) in answer.results.iter().enumerate() {
        assert_eq!(patched(text, &result.edits), result.text);
        assert!(language.is_valid(&result.text), "{text:?} gave {:?}", result.text);
        assert!(answer.results[..rank].iter().all(|earlier| earlier.text != result.text));
    }
    answer
}

pub fn texts(answer: &Answer) -> Vec<&str> {
    answer.results.iter().map(|result| result.text.as_str()).collect()
}

/// Asserts that the first repair of each broken text is the fixed one.
pub fn assert_first(language: &Language, cases: &[(&str, &str)]) {
    let first = |broken| repair(language, broken, &Options::new()).results.first().map(|result| result.text.clone());
    let wrong = cases
        .iter()
        .map(|&(broken, fixed)| (broken, first(broken), fixed))
        .filter(|case| case.1.as_deref() != Some(case.2));
    let wrong: Vec<String> =
        wrong.map(|(broken, got, fixed)| format!("{broken:?} gave {got:?}, not {fixed:?}")).collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

pub fn assert_validity(language: &Language, valid: &[&str], invalid: &[&str]) {
    let refused: Vec<_> = valid.iter().filter(|text| !language.is_valid(text)).collect();
    let accepted: Vec<_> = invalid.iter().filter(|text| language.is_valid(text)).collect();
    assert!(refused.is_empty() && accepted.is_empty(), "refused {refused:#?}, accepted {accepted:#?}");
}
