//! Random scalars: strings from patterns and formats, and numbers within their bounds.

use super::super::numbers::NumberRule;
use super::super::text_search::plainest;
use super::super::texts::{CHARACTERS, TextSet, TextSets};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;

/// A string that has not ended this many characters after it was meant to is ended the shortest way.
const MOST_OVERRUN: usize = 64;
/// The most characters that a string is meant to have.
const LONGEST_MEANT: usize = 20;
/// How much likelier a character of each range is than a whole range of any others.
const WEIGHTS: [(char, char, u32); 6] =
    [('a', 'z', 400), ('0', '9', 200), ('A', 'Z', 60), ('-', '/', 60), ('_', '_', 60), (' ', '~', 6)];
/// How far from its bound, or from zero, a number may lie where nothing limits it. One is drawn for each.
const SPANS: [f64; 5] = [10.0, 10.0, 100.0, 1_000.0, 100_000.0];
const NEGATIVE_SHARE: f64 = 0.15;
const BOUND_SHARE: f64 = 0.15;

const WORD: &str = "([bdfgklmnprstv][aeiou]){2,4}";
const DATE: &str = "20[0-3][0-9]-(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])";
const TIME: &str = "([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]Z";
const OCTET: &str = "(1[0-9]{2}|2[0-4][0-9]|[1-9][0-9])";

/// A pattern for some typical strings of a `format`, or for words.
pub(super) fn typical_pattern(format: Option<&str>) -> String {
    let body = match format.unwrap_or_default() {
        "date" => DATE.into(),
        "time" => TIME.into(),
        "date-time" => format!("{DATE}T{TIME}"),
        "duration" => "P([1-9][0-9]?D|T[1-9][0-9]?[HMS])".into(),
        "email" | "idn-email" => format!("{WORD}@example\\.(com|org)"),
        "hostname" | "idn-hostname" => format!("{WORD}\\.example\\.(com|org)"),
        "ipv4" => format!("(192\\.0\\.2|198\\.51\\.100|203\\.0\\.113)\\.{OCTET}"),
        "ipv6" => "2001:db8(:[1-9a-f][0-9a-f]{3}){6}".into(),
        "uri" | "url" | "iri" | "uri-reference" | "iri-reference" | "uri-template" => {
            format!("https://example\\.(com|org)(/{WORD}){{1,2}}")
        }
        "uuid" => "[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}".into(),
        "json-pointer" => format!("(/{WORD}){{1,3}}"),
        "relative-json-pointer" => format!("[0-9](/{WORD}){{0,2}}"),
        "key" => WORD.into(),
        _ => format!("{WORD}( {WORD})*"),
    };
    format!("^({body})$")
}

/// A string of `set`. `None` if it has none that can be found.
pub(super) fn random_string(texts: &mut TextSets, mut set: TextSet, rng: &mut Pcg64) -> Option<String> {
    let meant = rng.random_range(0..=LONGEST_MEANT).min(rng.random_range(1..=2 * LONGEST_MEANT));
    let mut text = String::new();
    for length in 0..meant + MOST_OVERRUN {
        let edges = texts.edges(set);
        let mut ways = Vec::new();
        for (first, last, _) in edges.within(0, CHARACTERS - 1).filter(|range| texts.has_any(range.2)) {
            for (low, high, weight) in WEIGHTS {
                let (low, high) = (first.max(low.into()), last.min(high.into()));
                ways.extend((low <= high).then(|| (low..=high, weight * (high - low + 1))));
            }
            let plainest = plainest(first, last);
            ways.extend(plainest.map(|(_, character)| (character.into()..=character.into(), 1)));
        }
        if edges.has_empty && length >= meant {
            break;
        }
        let mut lot = rng.random_range(0..ways.iter().map(|way| way.1).sum::<u32>().max(1));
        let is_drawn = |way: &(_, u32)| lot.checked_sub(way.1).map(|rest| lot = rest).is_none();
        let Some((range, _)) = ways.into_iter().find(is_drawn) else { break };
        let character = rng.random_range(range);
        text.push(char::from_u32(character)?);
        set = edges.after(character);
    }
    Some(text + &texts.shortest(set)?)
}

/// A number that is likely to be one of `rule`.
pub(super) fn random_number(rule: &NumberRule, rng: &mut Pcg64) -> Option<String> {
    let span = *SPANS.choose(rng)?;
    let least = if rng.random_bool(NEGATIVE_SHARE) { -span } else { 0.0 };
    let low = if rule.low > f64::MIN { rule.low } else { least.min(rule.high - span) };
    let high = if rule.high < f64::MAX { rule.high } else { low.max(0.0) + span };
    let share = if rng.random_bool(BOUND_SHARE) { f64::from(rng.random_range(0..=1)) } else { rng.random() };
    let value = low * (1.0 - share) + high * share;
    let step = rule.divisor.map(|divisor| divisor.value());
    let value = step.map_or(value, |step| (value / step).round() * step) + 0.0;
    let decimals = if step.is_some() { 0 } else { rng.random_range(0..=2) };
    let mut texts = (decimals..=12).map(|decimals| format!("{value:.decimals$}"));
    texts.find(|text| {
        rule.takes(text)
            && step.is_none_or(|step| text.parse().is_ok_and(|read: f64| (read - value).abs() < step / 4.0))
    })
}
