//! The encodings that have a name: those of the Encoding Standard, and the other code pages that Python knows.

use encoding_rs::Encoding;

/// Written by `scripts/code_pages.py`, which describes the format.
const PYTHON_CODECS: &str = include_str!("code_pages.txt");
/// Python reads any name that starts with one of these and a dash as that encoding.
const OPEN_ENDED_NAMES: [&str; 4] = ["utf-8", "latin-1", "iso-8859-1", "iso-latin-1"];
/// What Emacs adds to a name to say how lines end.
const LINE_END_SUFFIXES: [&str; 3] = ["-unix", "-dos", "-mac"];
const FIRST_UPPER_BYTE: u8 = 0x80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Codec {
    Standard(&'static Encoding),
    Page(CodePage),
}

/// An encoding of one byte a character that extends ASCII.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct CodePage {
    pub name: &'static str,
    /// The characters of the bytes past ASCII, with the replacement character where a byte has none.
    upper_half: &'static str,
}

impl CodePage {
    /// The text up to the first byte that has no character, and that byte.
    pub fn decode(self, bytes: &[u8]) -> (String, Option<u8>) {
        let characters: Vec<char> = (0..FIRST_UPPER_BYTE).map(char::from).chain(self.upper_half.chars()).collect();
        let mut text = String::with_capacity(bytes.len());
        for &byte in bytes {
            match characters.get(usize::from(byte)) {
                None | Some(&char::REPLACEMENT_CHARACTER) => return (text, Some(byte)),
                Some(&character) => text.push(character),
            }
        }
        (text, None)
    }

    /// The bytes of `text`, or its first character that has none.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, char> {
        let byte = |character: char| match character {
            '\0'..='\x7F' => Ok(character as u8),
            char::REPLACEMENT_CHARACTER => Err(character),
            _ => {
                let mut pairs = self.upper_half.chars().zip(FIRST_UPPER_BYTE..=u8::MAX);
                pairs.find(|pair| pair.0 == character).map(|pair| pair.1).ok_or(character)
            }
        };
        text.chars().map(byte).collect()
    }
}

/// The encoding with this label in the Encoding Standard, or with this name in Python.
pub(super) fn by_name(name: &str) -> Option<Codec> {
    let name = name.trim().to_ascii_lowercase().replace('_', "-");
    let starts = |known: &&str| name.strip_prefix(known).is_some_and(|rest| rest.starts_with('-'));
    let name = OPEN_ENDED_NAMES.into_iter().find(starts).unwrap_or(&name);
    let name = LINE_END_SUFFIXES.iter().find_map(|end| name.strip_suffix(end)).unwrap_or(name);
    let name = match name {
        "iso-latin-1" => "latin1",
        "latin-9" => "latin9",
        other => other,
    };
    standard(name).or_else(|| standard(&name.replace('-', ""))).or_else(|| in_python(name))
}

fn standard(label: &str) -> Option<Codec> {
    Encoding::for_label_no_replacement(label.as_bytes()).map(Codec::Standard)
}

fn in_python(name: &str) -> Option<Codec> {
    let plain = |name: &str| name.replace(['-', '.'], "");
    let wanted = plain(name);
    let mut rows = PYTHON_CODECS.lines().filter_map(|line| line.split_once('\t'));
    let (names, meaning) = rows.find(|(names, _)| names.split(' ').any(|known| plain(known) == wanted))?;
    if meaning.is_ascii() {
        return standard(meaning);
    }
    Some(Codec::Page(CodePage { name: names.split(' ').next()?, upper_half: meaning }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_in_the_table_has_a_whole_encoding() {
        for name in PYTHON_CODECS.lines().flat_map(|line| line.split_once('\t').unwrap().0.split(' ')) {
            if let Codec::Page(page) = by_name(name).unwrap_or_else(|| panic!("{name}")) {
                assert_eq!(page.upper_half.chars().count(), 128, "{name}");
            }
        }
    }
}
