//! The members of the outermost object that a suffix of JSON already holds.
//!
//! A schema does not mind the order of keys. So a text can reach such a suffix only if it could also follow those
//! members, which is far quicker to refute: it may repeat one of their keys, or choose another branch than they do.

/// Where the whole members start that the outermost object has in `end`, which is the end of a text without comments
/// and lacks the last brace.
fn first_whole_member(end: &[u8]) -> Option<usize> {
    let (mut depth, mut is_in_string, mut is_key, mut first) = (0usize, false, false, None);
    for (at, &byte) in end.iter().enumerate().rev() {
        match byte {
            b'"' => {
                // Backslashes that reach the gap leave it open whether this quote is escaped.
                let Some(backslashes) = end[..at].iter().rev().position(|&byte| byte != b'\\') else { break };
                is_in_string ^= backslashes % 2 == 0;
                if !is_in_string && std::mem::take(&mut is_key) {
                    first = Some(at);
                }
            }
            _ if is_in_string => {}
            b':' => is_key = depth == 0,
            b']' | b'}' => depth += 1,
            b'[' | b'{' if depth == 0 => break,
            b'[' | b'{' => depth -= 1,
            _ => {}
        }
    }
    first
}

/// `text` with the members of `suffix` moved before its own. `None` unless both have some.
pub(super) fn with_last_members_first(text: &[u8], suffix: &[u8]) -> Option<Vec<u8>> {
    let own = text.trim_ascii().strip_prefix(b"{")?.trim_ascii_start();
    let end = suffix.trim_ascii_end().strip_suffix(b"}")?;
    let (before, members) = end.split_at(first_whole_member(end)?);
    // A last comma calls for another member, unless it is the one before the suffix's first.
    let own = if before.trim_ascii().is_empty() { own.strip_suffix(b",").unwrap_or(own) } else { own };
    own.starts_with(b"\"").then(|| [b"{", members, b",", own].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_members_are_moved() {
        let moved = |text: &str, suffix: &str| {
            with_last_members_first(text.as_bytes(), suffix.as_bytes()).map(|text| String::from_utf8(text).unwrap())
        };
        assert_eq!(moved(r#"{"a"#, r#"x": 1}, "b": {"c": "\":"}}"#).unwrap(), r#"{"b": {"c": "\":"},"a"#);
        assert_eq!(moved(r#"{"a": 1, "#, r#" "b": 2}"#).unwrap(), r#"{"b": 2,"a": 1"#);
        assert_eq!([moved("{", r#", "b": 2}"#), moved(r#"{"a"#, r#""b": 2}"#), moved("[1", "]")], [None, None, None]);
    }
}
