//! Which backslashes of a badly escaped string stand for themselves. What the string holds decides.

use super::characters::is_word;
use std::ops::Range;

/// The commands of LaTeX that start like the escape of a line break or a tab.
const COMMANDS: &str = "nabla natural ne nearrow neg neq newcommand newline newpage nexists ngeq ni nleq nmid noindent \
    nolimits nonumber not notin nu rangle rbrace rceil ref renewcommand rfloor rho rm rule rvert tag tan tanh tau tbinom \
    tfrac therefore theta tilde times tiny title to top triangle tt";
/// The starts of whole families of them.
const FAMILIES: [&str; 2] = ["right", "text"];
/// No path has these signs, or else code has them far more often.
const NOT_IN_PATHS: &[char] = &['"', '\'', '<', '>', '|', '?', '*', ';', ',', '=', '`', '\n', '\r', '\t'];

/// The offset of each backslash that no other escapes, with the text after it.
fn backslashes(content: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut escaped = None;
    content.match_indices('\\').filter_map(move |(at, _)| {
        let is_free = escaped.take() != Some(at);
        escaped = is_free.then_some(at + 1);
        is_free.then(|| (at, &content[at + 1..]))
    })
}

/// Whether a backslash before `rest` starts one of the escapes that most languages have.
pub(crate) fn starts_escape(rest: &str) -> bool {
    match rest.as_bytes() {
        [b'u', digits @ ..] => digits.len() >= 4 && digits[..4].iter().all(u8::is_ascii_hexdigit),
        [sign, ..] => b"\"'\\/bfnrt".contains(sign),
        [] => false,
    }
}

fn first_word(text: &str) -> &str {
    &text[..text.bytes().position(|byte| !byte.is_ascii_alphabetic()).unwrap_or(text.len())]
}

/// Whether `before` ends with the drive of a Windows path, such as `C:`.
pub(crate) fn ends_in_drive(before: &str) -> bool {
    let rest = before.strip_suffix(':').and_then(|rest| rest.strip_suffix(|c: char| c.is_ascii_alphabetic()));
    rest.is_some_and(|rest| !rest.ends_with(|c| is_word(c) || c == '\\') || rest.ends_with("\\n"))
}

/// The Windows paths in `content` whose backslashes are not doubled.
fn paths(content: &str) -> Vec<Range<usize>> {
    let is_name = |rest: &str| rest.chars().take_while(|&c| is_word(c)).count() > 1;
    let is_in_name = |c: char| is_word(c) || "\\.-~%$ ".contains(c);
    let is_relative = content.chars().all(is_in_name)
        && !content.contains(" \\")
        && !content.trim_start_matches('\\').contains("\\\\")
        && (!content.contains(' ') || !content.contains(". "))
        && backslashes(content).any(|(_, rest)| !starts_escape(rest) && is_name(rest) && !rest.starts_with('_'));
    if is_relative {
        return vec![Range { start: 0, end: content.len() }];
    }
    let mut paths = Vec::new();
    let mut passed = 0;
    for (at, rest) in backslashes(content) {
        if passed <= at && ends_in_drive(&content[..at]) && !rest.starts_with('\\') {
            // A path that starts the string may have spaces in it. One in a sentence ends with its word.
            let is_first = at == "C:".len();
            let ends = |c: char| NOT_IN_PATHS.contains(&c) || (c == ' ' && !is_first);
            let path = at..at + 1 + rest.find(ends).unwrap_or(rest.len());
            // In `as e:\n` there is no drive.
            let has_lone = || backslashes(&content[path.clone()]).any(|(_, rest)| !starts_escape(rest));
            let is_quoted = content[..at - "C:".len()].ends_with(['"', '\'']);
            if is_first || (is_name(rest) && (is_quoted || !paths.is_empty() || has_lone())) {
                paths.push(path.clone());
            }
            passed = path.end;
        }
    }
    paths
}

/// The offsets of the backslashes of `content` that look like escapes and are none. An author who escapes every other
/// backslash properly has none of these, and so has one who merely forgot one in a regular expression.
pub(crate) fn false_escapes(content: &str) -> Vec<usize> {
    let lone = || backslashes(content).filter(|(_, rest)| !starts_escape(rest));
    let escapes_any = backslashes(content).any(|(at, rest)| at > 0 && rest.starts_with('\\'));
    let line_breaks = content.matches('\n').count();
    let has_lone = lone().next().is_some();
    // Text that was pasted as it stood has its line breaks raw, so there `\n` is two characters.
    let is_pasted = !escapes_any
        && (has_lone || content.contains('"'))
        && !content.contains("\\\"")
        && line_breaks > content.matches("\\n").count();
    if !has_lone && !is_pasted {
        return Vec::new();
    }
    let is_latex = lone().any(|(_, rest)| first_word(rest).len() > 1 || rest.starts_with(['(', '[']));
    let is_command = |word: &str| {
        COMMANDS.split(' ').any(|known| known == word) || FAMILIES.iter().any(|start| word.starts_with(start))
    };
    let paths = paths(content);
    let mut found = Vec::new();
    for (at, rest) in backslashes(content).filter(|(_, rest)| starts_escape(rest) && !rest.starts_with(['"', '\''])) {
        let is_in_path = paths.get(paths.partition_point(|path| path.end <= at)).is_some_and(|path| path.start <= at);
        if rest.starts_with('\\') {
            // Only the name of a server starts with two.
            found.extend([at, at + 1].into_iter().filter(|_| at == 0 && is_in_path));
        } else if is_pasted
            || is_in_path
            || (rest.starts_with(['b', 'f']) && !escapes_any)
            || (is_latex && (rest.starts_with(['b', 'f']) || is_command(first_word(rest))))
        {
            found.push(at);
        }
    }
    found
}

/// Whether the only backslashes of `content` that start no escape are those that Markdown puts before `_`.
pub(crate) fn is_markdown(content: &str) -> bool {
    let is_markdowns =
        |(at, rest): (usize, &str)| starts_escape(rest) || (rest.starts_with('_') && !ends_in_drive(&content[..at]));
    !content.contains('$') && backslashes(content).all(is_markdowns)
}
