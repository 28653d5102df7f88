//! Files as people save them. This is the one place where bytes become text, and text becomes bytes again.
//!
//! The encoding is the first of these that applies: a byte-order mark; the name that the caller gives; UTF-16, known
//! by its zero bytes; a comment such as `# coding: latin-1` in the first two lines; UTF-8. Line ends are left alone.

mod codecs;

use crate::base::position::Lines;
use crate::{Error, Result, limits};
use codecs::{CodePage, Codec, by_name};
use encoding_rs::{DecoderResult, Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// A decoded file, which remembers how it was saved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    text: String,
    codec: Codec,
    mark: bool,
    /// Some code pages spell one character in two ways, so that encoding `text` may not give the bytes back.
    reversible: bool,
}

/// Decodes a file's bytes. `encoding` names a code page for bytes without a byte-order mark.
///
/// ```
/// let source = spackle::source::decode(b"# coding: latin-1\ncaf\xe9 = (1", None)?;
/// assert!(source.text().ends_with("café = (1"));
/// assert_eq!(source.encode("café = (1)")?, b"caf\xe9 = (1)");
/// # Ok::<(), spackle::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Encoding`] for an unknown name, and for bytes that are not text in the encoding, with their place.
pub fn decode(bytes: &[u8], encoding: Option<&str>) -> Result<Source> {
    let named = encoding.map(|name| by_name(name).ok_or_else(|| unknown(name))).transpose()?;
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(Error::Encoding("the text is in UTF-32, which is not supported; save it as UTF-8".into()));
    }
    if let Some((encoding, length)) = Encoding::for_bom(bytes) {
        return decode_as(&bytes[length..], encoding, true, "although its byte-order mark says so");
    }
    if let Some(codec) = named {
        return decode_by(bytes, codec, "the encoding that was named");
    }
    if let Some(source) = unmarked_utf16(bytes) {
        return Ok(source);
    }
    let declared = coding_line(bytes);
    if let Some(codec) = declared.and_then(by_name).filter(|&codec| can_declare_itself(codec)) {
        return decode_by(bytes, codec, "although its coding line says so");
    }
    let advice = "so it may be in a legacy code page; name its encoding (such as windows-1252) or save it as UTF-8";
    // A comment that only looks like a coding line does no harm to a file in UTF-8.
    decode_as(bytes, UTF_8, false, advice).map_err(|error| declared.map_or(error, unknown))
}

/// Reads and [decodes](decode) a file.
///
/// ```
/// let source = spackle::source::read("Cargo.toml", None)?;
/// assert!(source.text().contains("[package]"));
/// # Ok::<(), spackle::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Read`], [`Error::Encoding`], or [`Error::Limit`] for a file too large to be an input. Each names the file.
pub fn read(path: impl AsRef<Path>, encoding: Option<&str>) -> Result<Source> {
    let path = path.as_ref();
    let (mut bytes, most) = (Vec::new(), limits::TEXT_BYTES);
    let read = File::open(path).and_then(|file| file.take(most as u64 + 1).read_to_end(&mut bytes));
    if read.map_err(|source| Error::Read { path: path.into(), source })? > most {
        return Err(Error::Limit(format!("{} is larger than the limit of {} MiB", path.display(), most >> 20)));
    }
    decode(&bytes, encoding).map_err(|error| Error::Encoding(format!("{}: {error}", path.display())))
}

impl Source {
    /// The text, without the byte-order mark.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The bytes of `text` when saved as this file was: in the same encoding, and with a mark if it had one.
    ///
    /// # Errors
    ///
    /// [`Error::Encoding`] when the encoding lacks a character of `text`, or would change the file's other bytes.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>> {
        let encoding = match self.codec {
            Codec::Standard(encoding) => encoding,
            Codec::Page(page) if self.reversible => {
                return page.encode(text).map_err(|lacked| lacks(page.name, lacked));
            }
            Codec::Page(page) => return Err(irreversible(page.name)),
        };
        let mark = if self.mark { "\u{FEFF}" } else { "" };
        let units = mark.encode_utf16().chain(text.encode_utf16());
        let name = encoding.name();
        if encoding == UTF_8 {
            Ok([mark, text].concat().into_bytes())
        } else if encoding == UTF_16LE {
            Ok(units.flat_map(u16::to_le_bytes).collect())
        } else if encoding == UTF_16BE {
            Ok(units.flat_map(u16::to_be_bytes).collect())
        } else if !self.reversible {
            Err(irreversible(name))
        } else if let (bytes, _, false) = encoding.encode(text) {
            Ok(bytes.into_owned())
        } else {
            let is_lacked = |c: &char| encoding.encode(c.encode_utf8(&mut [0; 4])).2;
            let lacked = text.chars().find(is_lacked).unwrap_or(char::REPLACEMENT_CHARACTER);
            Err(lacks(name, lacked))
        }
    }
}

/// Whether a coding line, which is read as ASCII, means the same in this encoding.
fn can_declare_itself(codec: Codec) -> bool {
    match codec {
        Codec::Standard(encoding) => encoding.is_ascii_compatible() || encoding == ISO_2022_JP,
        Codec::Page(_) => true,
    }
}

fn decode_by(bytes: &[u8], codec: Codec, advice: &str) -> Result<Source> {
    match codec {
        Codec::Standard(encoding) => decode_as(bytes, encoding, false, advice),
        Codec::Page(page) => decode_page(bytes, page, advice),
    }
}

fn decode_page(bytes: &[u8], page: CodePage, advice: &str) -> Result<Source> {
    let (text, refused) = page.decode(bytes);
    if let Some(byte) = refused {
        return Err(bad_byte(&text, byte, page.name, advice));
    }
    let reversible = page.encode(&text).is_ok_and(|again| again == bytes);
    Ok(Source { text, codec: Codec::Page(page), mark: false, reversible })
}

fn decode_as(bytes: &[u8], encoding: &'static Encoding, mark: bool, advice: &str) -> Result<Source> {
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) else {
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let mut sound = String::with_capacity(bytes.len().saturating_mul(3).saturating_add(8));
        let (result, read) = decoder.decode_to_string_without_replacement(bytes, &mut sound, true);
        let DecoderResult::Malformed(length, after) = result else { return Err(unknown(encoding.name())) };
        let byte = bytes.get(read.saturating_sub(usize::from(length + after))).copied().unwrap_or_default();
        let advice = if encoding == UTF_8 && bytes.contains(&0) { "and the file seems not to be text" } else { advice };
        return Err(bad_byte(&sound, byte, encoding.name(), advice));
    };
    let reversible = encoding.output_encoding() == UTF_8 || *encoding.encode(&text).0 == *bytes;
    Ok(Source { text: text.into_owned(), codec: Codec::Standard(encoding), mark, reversible })
}

/// In UTF-16 the high byte of a space, a line end or a Latin, Greek, Cyrillic or Arabic letter is a control character
/// that text in other encodings hardly holds.
fn unmarked_utf16(bytes: &[u8]) -> Option<Source> {
    if !bytes.len().is_multiple_of(2) || !bytes.contains(&0) {
        return None;
    }
    let high_bytes = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte < b'\t').count();
    let (big, little) = (high_bytes(0), high_bytes(1));
    // A stray zero in UTF-8 is a slip to repair, so there it takes most of the text to convince.
    if str::from_utf8(bytes).is_ok() && big.max(little) <= bytes.len() / 4 {
        return None;
    }
    let source = decode_as(bytes, if big > little { UTF_16BE } else { UTF_16LE }, false, "").ok()?;
    (!source.text.contains('\0')).then_some(source)
}

/// The name in a comment such as `# -*- coding: cp1252 -*-`, on the first line or after one without code.
fn coding_line(bytes: &[u8]) -> Option<&str> {
    let mut rest = bytes;
    for _ in 0..2 {
        let indent = rest.iter().position(|byte| !b" \t\x0C".contains(byte))?;
        if !b"#\r\n".contains(&rest[indent]) {
            return None;
        }
        let (line, after) = rest.split_at(rest.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(rest.len()));
        if let Some(index) = line.windows(7).position(|word| word == b"coding:" || word == b"coding=") {
            let value = line[index + 7..].trim_ascii_start();
            let name = value.split(|byte| !byte.is_ascii_alphanumeric() && !b"-_.".contains(byte)).next()?;
            return str::from_utf8(name).ok().filter(|name| !name.is_empty());
        }
        rest = after.strip_prefix(b"\r\n").or(after.get(1..))?;
    }
    None
}

/// The error for a `byte` that follows the `sound` part of a text.
fn bad_byte(sound: &str, byte: u8, name: &str, advice: &str) -> Error {
    let (line, column) = Lines::new(sound).place(sound.len());
    Error::Encoding(format!("line {line}, column {column}: byte {byte:#04X} is not {name}, {advice}"))
}

fn lacks(name: &str, character: char) -> Error {
    Error::Encoding(format!("{name} has no character {character:?}"))
}

fn irreversible(name: &str) -> Error {
    Error::Encoding(format!("saving the text as {name} would change bytes outside the edits"))
}

fn unknown(name: &str) -> Error {
    Error::Encoding(format!("unknown encoding {name:?}; known ones include utf-8, utf-16, windows-1252 and shift_jis"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    fn message(bytes: &[u8], encoding: Option<&str>) -> String {
        decode(bytes, encoding).unwrap_err().to_string()
    }

    #[test]
    fn unicode_with_or_without_a_mark_comes_back_as_it_was() {
        for text in ["x", "a = 'é😀'\r\n", "слово дело\n", "語 値 名"] {
            for saved in [text.to_owned(), format!("\u{FEFF}{text}")] {
                for bytes in [utf16(&saved, u16::to_le_bytes), utf16(&saved, u16::to_be_bytes), saved.into_bytes()] {
                    let source = decode(&bytes, None).unwrap();
                    assert_eq!(source.text(), text);
                    assert_eq!(source.encode(text).unwrap(), bytes);
                }
            }
        }
    }

    #[test]
    fn a_stray_zero_does_not_make_utf16() {
        assert_eq!(decode(b"123\0", None).unwrap().text(), "123\0");
    }

    #[test]
    fn a_coding_line_counts_in_the_first_two_lines_only() {
        let source = decode(b"#!/bin/python\r\n# -*- coding: cp1251 -*-\r\n\xE4\xE0", None).unwrap();
        assert!(source.text().ends_with("да"));
        assert!(decode(b"\n\n# coding: cp1251\n\xE4", None).is_err());
        assert!(decode(b"x = 1\n# coding: cp1251\n\xE4", None).is_err());
        assert!(decode("# encoding: of café orders".as_bytes(), None).is_ok());
        assert!(message(b"# coding: klingon\n\xE4", None).contains("unknown encoding \"klingon\""));
    }

    #[test]
    fn names_are_known_as_python_spells_them() {
        for name in ["latin-1", "Latin_1", "utf_8", "utf-8-sig", "iso8859_5", "cp932", "shift_jis", "euc_jp", "koi8_r"]
        {
            assert!(by_name(name).is_some(), "{name}");
        }
    }

    #[test]
    fn every_kind_of_coding_comes_back_as_it_was() {
        let cases: [(&str, &[u8], &str); 8] = [
            ("cp437", b"\x82\xE1", "éß"),
            ("IBM850", b"\x9B", "ø"),
            ("mac_greek", b"\xE1", "α"),
            ("kz1048", b"\xA3", "Ә"),
            ("L2", b"\xB1", "ą"),
            ("latin-1-whatever", b"\xE9", "é"),
            ("ujis", b"\xA4\xA2", "あ"),
            ("iso2022_jp", b"\x1B$B$\"\x1B(B", "あ"),
        ];
        for (name, bytes, text) in cases {
            let saved = [format!("# coding: {name}\n").as_bytes(), bytes].concat();
            let source = decode(&saved, None).unwrap();
            assert_eq!(source.text().lines().last(), Some(text), "{name}");
            assert_eq!(source.encode(source.text()).unwrap(), saved, "{name}");
        }
        assert!(message(b"# coding: cp857\nx\xD5", None).starts_with("line 2, column 2: byte 0xD5 is not cp857"));
        let dos = decode(b"\x82", Some("cp437")).unwrap();
        assert_eq!(dos.encode("д").unwrap_err().to_string(), "cp437 has no character 'д'");
    }

    #[test]
    fn bad_bytes_are_named_with_their_place() {
        assert!(message(b"a\r\ncaf\xE9 x", None).starts_with("line 2, column 4: byte 0xE9 is not UTF-8"));
        assert!(message(b"\xFF\xFEa\0b", None).starts_with("line 1, column 2: byte 0x62 is not UTF-16LE"));
        assert!(message(b"\x89PNG\0\0\0", None).contains("not to be text"));
        assert!(message(b"\xFF\xFE\0\0a\0\0\0", None).contains("UTF-32"));
    }

    #[test]
    fn encoding_refuses_to_lose_anything() {
        let western = decode(b"caf\xE9", Some("windows-1252")).unwrap();
        assert_eq!(western.encode("да").unwrap_err().to_string(), "windows-1252 has no character 'д'");
        let second_spelling = decode(b"\x87\x90", Some("shift_jis")).unwrap();
        assert!(second_spelling.encode(second_spelling.text()).is_err());
    }
}
