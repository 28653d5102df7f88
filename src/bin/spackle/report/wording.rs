//! The words for an error, which the terminal, the language server and the playground share.

/// Said of an invalid input in which no one place is at fault.
pub const NOT_IN_LANGUAGE: &str = "not in the language";

/// Said of a text that is not in `language` at all.
pub fn foreign(language: &str, why: &str) -> String {
    format!("this does not seem to be {language}: {why}")
}

/// An error on one line, with the description of its likely fix, or else with the tokens that were expected.
pub fn advised(error: &spackle::SyntaxError, likely_fix: Option<String>) -> String {
    match (likely_fix, expectation(error)) {
        (Some(fix), _) => format!("{}; likely fix: {fix}", error.message),
        (None, Some(expected)) => format!("{}; {expected}", error.message),
        (None, None) => error.message.clone(),
    }
}

/// The tokens that could stand at an error, as a phrase.
pub fn expectation(error: &spackle::SyntaxError) -> Option<String> {
    const MOST: usize = 12;
    // A name with spaces, such as "end of line", is no token's text.
    let quoted =
        |name: &String| if name.contains(' ') && !name.contains('"') { name.clone() } else { format!("`{name}`") };
    let mut names = error.expected_summary.clone();
    if names.is_empty() {
        names = error.expected.iter().map(quoted).collect();
    }
    if names.len() > MOST {
        let more = names.split_off(MOST).len();
        names.push(format!("{more} more"));
    }
    let last = names.pop()?;
    Some(if names.is_empty() { format!("expected {last}") } else { format!("expected {} or {last}", names.join(", ")) })
}

/// A grammar's fault and its help on one line.
pub fn sentence(fault: &spackle::Diagnostic) -> String {
    fault.help.iter().flat_map(|help| help.lines()).fold(fault.message.clone(), |sentence, help| sentence + "; " + help)
}

/// `count` and its noun, as in "1 edit" and "2 edits".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
