//! When one key or value was meant as another. Costs are on the scale of [`remedies`](super::remedies).

use super::facts::{is_same, type_of};
use super::lexemes::{content, in_quotes, scalar};
use jsonschema::JsonType;
use serde::de::IgnoredAny;
use serde_json::Value;

/// Only the case differs.
const CASE_COST: u32 = 10;
/// Separators differ too, as in `user_id` for `userId`.
const SEPARATOR_COST: u32 = 14;
/// Each slip of the finger.
const SLIP_COST: u32 = 20;
/// What that costs more if it is a wrong letter, which is how different words differ.
const WRONG_LETTER_COST: u32 = 2;
/// The same value as another type.
pub(super) const RETYPE_COST: u32 = 12;
/// A truth value or `null` in other words, such as `"yes"`, `1` or `"None"`. That changes the value.
pub(super) const TRUTH_COST: u32 = 40;
/// No longer words are compared letter by letter.
const LONGEST_WORD: usize = 100;

/// The letters that a word needs for each kind of slip. Shorter words are near too many others.
struct Leniency {
    one_slip: usize,
    wrong_letter: usize,
    two_slips: usize,
}

const KEYS: Leniency = Leniency { one_slip: 2, wrong_letter: 4, two_slips: 8 };
/// A value is the author's data, and `Iran` is no slip for `Iraq`.
const VALUES: Leniency = Leniency { one_slip: 4, wrong_letter: 5, two_slips: 10 };

fn folded(word: &str) -> Vec<char> {
    word.chars().filter(|&c| c != '_' && c != '-' && !c.is_whitespace()).flat_map(char::to_lowercase).collect()
}

fn digits(word: &str) -> Vec<&str> {
    word.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()).collect()
}

fn nearness(typed: &str, meant: &str, leniency: &Leniency) -> Option<u32> {
    if typed.len().max(meant.len()) > LONGEST_WORD {
        return typed.eq_ignore_ascii_case(meant).then_some(CASE_COST);
    }
    let mut one = folded(typed);
    let mut other = folded(meant);
    if one.len().abs_diff(other.len()) > 2 || !typed.contains(char::is_alphabetic) {
        return None;
    }
    if one == other {
        return Some(if typed.to_lowercase() == meant.to_lowercase() { CASE_COST } else { SEPARATOR_COST });
    }
    let slips = strsim::osa_distance(&String::from_iter(&one), &String::from_iter(&other));
    let letters = one.len().max(other.len());
    // Opposites mostly differ at the start: `minLength` and `maxLength`, `inactive` and `active`.
    let shared_start = one.iter().zip(&other).take_while(|(one, other)| one == other).count();
    one.sort_unstable();
    other.sort_unstable();
    let is_wrong_letter = one.len() == other.len() && one != other;
    let is_near = match slips {
        1 if is_wrong_letter => letters >= leniency.wrong_letter && digits(typed) == digits(meant),
        1 => letters >= leniency.one_slip,
        2 => letters >= leniency.two_slips && shared_start >= 2 && digits(typed) == digits(meant),
        _ => false,
    };
    is_near.then(|| SLIP_COST * slips as u32 + WRONG_LETTER_COST * u32::from(is_wrong_letter))
}

/// The cost of taking the key `typed` for `meant`, if it is near.
pub(super) fn near_key(typed: &str, meant: &str) -> Option<u32> {
    nearness(typed, meant, &KEYS)
}

/// The cost of taking the token `typed` for the listed value `meant`, if it is near. No digit ever changes.
pub(super) fn near_value(typed: &str, meant: &Value) -> Option<u32> {
    if let (true, Some(meant)) = (typed.starts_with('"'), meant.as_str()) {
        let typed = content(typed);
        return nearness(&typed, meant, &VALUES).filter(|_| digits(&typed) == digits(meant));
    }
    let (cost, text) = retyped(typed, type_of(meant)).filter(|_| !meant.is_array() && !meant.is_object())?;
    is_same(&scalar(&text), meant).then_some(cost)
}

/// The token `typed` as a value of type `wanted`, with the cost, if it can mean the same as one.
pub(super) fn retyped(typed: &str, wanted: JsonType) -> Option<(u32, String)> {
    let is_string = typed.starts_with('"');
    let held = content(typed);
    let held = held.trim();
    let is_json = |text: &str| serde_json::from_str::<IgnoredAny>(text).is_ok();
    let text = match wanted {
        JsonType::String if !is_string && typed != "null" => in_quotes(typed),
        JsonType::Boolean => match &*held.to_lowercase() {
            truth @ ("true" | "false") => truth.into(),
            "yes" | "1" => return Some((TRUTH_COST, "true".into())),
            "no" | "0" => return Some((TRUTH_COST, "false".into())),
            _ => return None,
        },
        // `"null"` may be the user's own word, so any other reading of it comes first.
        JsonType::Null if held.eq_ignore_ascii_case("null") || held == "None" => {
            return Some((TRUTH_COST, "null".into()));
        }
        JsonType::Integer | JsonType::Number => {
            let number = held.strip_prefix('+').unwrap_or(held);
            let is_number = number.starts_with(|c: char| c == '-' || c.is_ascii_digit()) && is_json(number);
            if !is_number || (wanted == JsonType::Integer && type_of(&scalar(number)) != wanted) {
                return None;
            }
            // In draft 4, a number with a point is no integer.
            let whole = number.split_once('.').filter(|(_, rest)| rest.bytes().all(|digit| digit == b'0'));
            whole.filter(|_| !is_string).map_or(number, |(whole, _)| whole).into()
        }
        JsonType::Array | JsonType::Object if held.starts_with(if wanted == JsonType::Array { '[' } else { '{' }) => {
            let requoted = if held.contains('"') { held.into() } else { held.replace('\'', "\"") };
            // A line break would end a line of JSON Lines. Inside a string there can be none.
            Some(requoted).filter(|text| is_json(text))?.replace(['\n', '\r'], " ")
        }
        _ => return None,
    };
    (text != typed).then_some((RETYPE_COST, text))
}
