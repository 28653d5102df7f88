//! The pieces of strings and numbers, read from text that may stop anywhere.

/// What reading a piece came to.
pub(super) enum Progressed<T> {
    /// The piece, and its length in bytes.
    Read(T, usize),
    /// The text ends before that is known.
    Waiting,
    Wrong,
}

fn code_unit(text: &str) -> Progressed<u32> {
    let bytes = &text.as_bytes()[..text.len().min(6)];
    let (marker, digits) = bytes.split_at(bytes.len().min(2));
    if !b"\\u".starts_with(marker) || !digits.iter().all(u8::is_ascii_hexdigit) {
        return Progressed::Wrong;
    }
    match text.get(2..6).and_then(|digits| u32::from_str_radix(digits, 16).ok()) {
        Some(unit) => Progressed::Read(unit, 6),
        None => Progressed::Waiting,
    }
}

/// The character of the escape that `text` starts with. Half a surrogate pair is U+FFFD.
pub(super) fn escape(text: &str) -> Progressed<char> {
    let plain = match text[1..].chars().next() {
        None => return Progressed::Waiting,
        Some(c @ ('"' | '\'' | '\\' | '/')) => c,
        Some('b') => '\x08',
        Some('f') => '\x0c',
        Some('n') => '\n',
        Some('r') => '\r',
        Some('t') => '\t',
        Some(_) => return unicode_escape(text),
    };
    Progressed::Read(plain, 2)
}

fn unicode_escape(text: &str) -> Progressed<char> {
    let first = match code_unit(text) {
        Progressed::Read(unit, _) => unit,
        Progressed::Waiting => return Progressed::Waiting,
        Progressed::Wrong => return Progressed::Wrong,
    };
    let (code, length) = match (first, code_unit(&text[6..])) {
        (0xd800..0xdc00, Progressed::Waiting) => return Progressed::Waiting,
        (0xd800..0xdc00, Progressed::Read(low @ 0xdc00..0xe000, _)) => {
            (0x10000 + ((first - 0xd800) << 10) + low - 0xdc00, 12)
        }
        _ => (first, 6),
    };
    Progressed::Read(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER), length)
}

/// The part of a number that its last digit is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NumberPart {
    Start,
    Zero,
    Whole,
    Fraction,
    Exponent,
}

/// The next digit of a number with the signs before it, and the part that it is in.
pub(super) fn digit(text: &str, part: NumberPart) -> Progressed<NumberPart> {
    let (signs, next) = match (part, text.as_bytes()) {
        (NumberPart::Start, [b'-', ..]) => (1, NumberPart::Whole),
        (NumberPart::Start, _) => (0, NumberPart::Whole),
        (NumberPart::Zero | NumberPart::Whole, [b'.', ..]) => (1, NumberPart::Fraction),
        (NumberPart::Exponent, _) => (0, part),
        (_, [b'e' | b'E', b'+' | b'-', ..]) => (2, NumberPart::Exponent),
        (_, [b'e' | b'E', ..]) => (1, NumberPart::Exponent),
        _ => (0, part),
    };
    match text.as_bytes().get(signs) {
        None => Progressed::Waiting,
        Some(b'0') if part == NumberPart::Start => Progressed::Read(NumberPart::Zero, signs + 1),
        Some(b'0'..=b'9') if next != NumberPart::Zero => Progressed::Read(next, signs + 1),
        Some(_) => Progressed::Wrong,
    }
}
