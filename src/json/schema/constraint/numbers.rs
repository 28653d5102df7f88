//! Sets of numbers, and how a number that is half written can end in one.
//!
//! An exponent can move the point anywhere, so `1.5` begins an integer and `1234` begins a number below 100.

use super::pool::sorted;
use std::hash::{Hash, Hasher};

/// Exponents up to this one are tried for a number without an upper bound.
const FARTHEST_POWER: i32 = 999;
/// Digits that fit nowhere within this many powers of ten of the least value fit nowhere at all.
const TRIED_POWERS: i32 = 24;
/// The multiples that are tried in a row, where some are ruled out.
const TRIED_MULTIPLES: u8 = 12;
/// A double keeps this many decimal digits.
const SURE_DIGITS: usize = 15;
/// From this size on a double no longer holds every integer.
pub(super) const LEAST_INEXACT: f64 = (1u64 << 53) as f64;

/// A positive number as `digits` times ten to the `power`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Divisor {
    digits: u64,
    power: i32,
}

impl Divisor {
    pub const ONE: Self = Self { digits: 1, power: 0 };

    /// The shortest decimal that reads as the size of `value`.
    pub fn of(value: f64) -> Option<Self> {
        let text = format!("{:e}", value.abs());
        let (mantissa, power) = text.split_once('e')?;
        let digits = mantissa.replace('.', "");
        let power = power.parse::<i32>().ok()? + 1 - digits.len() as i32;
        Some(Self { digits: digits.parse().ok().filter(|&digits| digits > 0)?, power })
    }

    pub fn value(self) -> f64 {
        scaled(&self.digits.to_string(), self.power)
    }

    fn whole(self) -> Option<u128> {
        u128::from(self.digits).checked_mul(10u128.checked_pow(self.power.try_into().ok()?)?)
    }

    /// Whether it divides the number `text`, whose nearest double is `value`. An integer of 64 bits is exact.
    fn divides_text(self, text: &str, value: f64) -> bool {
        match (self.whole(), text.parse().map(i64::unsigned_abs).or_else(|_| text.parse())) {
            (Some(divisor), Ok(size)) => u128::from(size).is_multiple_of(divisor),
            _ => self.divides(value),
        }
    }

    /// The fewest digits that make the integer `typed` a multiple.
    fn digits_after(self, typed: &str) -> Option<String> {
        let (divisor, begun) = (self.whole()?, typed.trim_start_matches('-').parse::<u64>().ok()?);
        (1..=u64::MAX.ilog10()).find_map(|width| {
            let least = u128::from(begun) * 10u128.pow(width);
            let lacking = least.checked_next_multiple_of(divisor)? - least;
            (lacking < 10u128.pow(width)).then(|| format!("{lacking:0width$}", width = width as usize))
        })
    }

    fn divides(self, value: f64) -> bool {
        if self == Self::ONE {
            return value.fract() == 0.0;
        }
        if self.power >= 0 {
            return value % self.value() == 0.0;
        }
        let Some(own) = Self::of(value) else { return true };
        let divisor = u128::from(self.digits);
        let shifted = (self.power..own.power).fold(u128::from(own.digits), |rest, _| rest * 10 % divisor);
        own.power >= self.power && shifted.is_multiple_of(divisor)
    }

    /// The least number that both divide, if it has few enough digits.
    fn common_multiple(self, other: Self) -> Option<Self> {
        let power = self.power.min(other.power);
        let widen = |one: Self| u128::from(one.digits).checked_mul(10u128.checked_pow((one.power - power) as u32)?);
        let (first, second) = (widen(self)?, widen(other)?);
        let (mut common, mut rest) = (first, second);
        while rest > 0 {
            (common, rest) = (rest, common % rest);
        }
        let (mut digits, mut power) = ((first / common).checked_mul(second)?, power);
        while digits.is_multiple_of(10) {
            (digits, power) = (digits / 10, power + 1);
        }
        Some(Self { digits: digits.try_into().ok()?, power })
    }
}

fn scaled(digits: &str, power: i32) -> f64 {
    format!("{digits}e{power}").parse().unwrap_or(0.0)
}

/// The numbers between two bounds that meet some conditions. An exclusive bound is the next double.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct NumberRule {
    pub low: f64,
    pub high: f64,
    pub divisor: Option<Divisor>,
    pub non_divisors: Vec<Divisor>,
    /// Whether it must be written with digits alone, as an integer of draft 4.
    pub is_bare: bool,
}

impl Eq for NumberRule {}

impl Hash for NumberRule {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        // Adding zero makes the two zeros one.
        ((self.low + 0.0).to_bits(), (self.high + 0.0).to_bits(), self.divisor).hash(hasher);
    }
}

impl NumberRule {
    pub const ANY: Self =
        Self { low: f64::MIN, high: f64::MAX, divisor: None, non_divisors: Vec::new(), is_bare: false };

    /// The numbers of both, or a few more if the divisors have no common multiple that can be kept. `None` for none.
    pub fn meet(&self, other: &Self) -> Option<Self> {
        let divisor = match (self.divisor, other.divisor) {
            (Some(one), Some(other)) => one.common_multiple(other).or(Some(one)),
            (one, other) => one.or(other),
        };
        let non_divisors = sorted(self.non_divisors.iter().chain(&other.non_divisors).copied());
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        let clashes = divisor.is_some_and(|divisor| non_divisors.iter().any(|other| other.divides(divisor.value())));
        (low <= high && !clashes).then_some(Self {
            low,
            high,
            divisor,
            non_divisors,
            is_bare: self.is_bare || other.is_bare,
        })
    }

    fn has(&self, text: &str, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
            && self.divisor.is_none_or(|divisor| divisor.divides_text(text, value))
            && !self.non_divisors.iter().any(|divisor| divisor.divides_text(text, value))
    }

    /// Whether `text`, which begins a number, is a whole one of these.
    pub fn takes(&self, text: &str) -> bool {
        let Ok(value) = text.parse::<f64>() else { return false };
        // A number that is too small for a double is still not zero.
        let is_tiny = value == 0.0 && !significant(text).is_empty();
        text.ends_with(|c: char| c.is_ascii_digit())
            && !(self.is_bare && text.contains(['.', 'e', 'E']))
            && self.has(text, value.clamp(f64::MIN, f64::MAX))
            && (!is_tiny || self.has(text, f64::MIN_POSITIVE.copysign(value)))
    }

    /// A short text that makes `typed`, which begins a number or is empty, one of these.
    pub fn ending(&self, typed: &str) -> Option<String> {
        if self.takes(typed) {
            return Some(String::new());
        }
        if self.is_bare && typed.contains(['.', 'e', 'E']) {
            return None;
        }
        if let Some((mantissa, exponent)) = typed.split_once(['e', 'E']) {
            return self.exponent_ending(typed, mantissa, exponent);
        }
        let may_grow = !matches!(typed, "0" | "-0");
        let fits = |ending: &String| self.takes(&format!("{typed}{ending}"));
        if let Some(digit) = ('0'..='9').filter(|_| may_grow).map(String::from).find(fits) {
            return Some(digit);
        }
        if typed.is_empty() {
            let negative = self.ending("-").map(|ending| format!("-{ending}"));
            return self.mantissa_ending(typed).into_iter().chain(negative).min_by_key(String::len);
        }
        // An integer may have more digits than a double keeps.
        self.mantissa_ending(typed).or_else(|| self.divisor?.digits_after(typed).filter(|_| may_grow).filter(fits))
    }

    /// The least and the greatest size of a number with the sign of `typed`.
    fn sizes(&self, typed: &str) -> (f64, f64) {
        if typed.starts_with('-') { ((-self.high).max(0.0), -self.low) } else { (self.low.max(0.0), self.high) }
    }

    fn exponent_ending(&self, typed: &str, mantissa: &str, exponent: &str) -> Option<String> {
        let size = mantissa.parse::<f64>().ok()?.abs().min(f64::MAX);
        let (least, greatest) = self.sizes(typed);
        let least = least.max(self.divisor.map_or(0.0, Divisor::value));
        if size == 0.0 || greatest < least || greatest == 0.0 {
            return self.takes(&format!("{typed}0")).then(|| "0".into());
        }
        let power = |bound: f64| (bound.max(f64::MIN_POSITIVE).log10() - size.log10()) as i32;
        let highest =
            if greatest == f64::MAX { FARTHEST_POWER.max(power(least) + TRIED_POWERS) } else { power(greatest) + 1 };
        let lowest = power(least) - 1;
        let powers = (0..=highest.max(-lowest)).flat_map(|size| [size, -size]);
        let begun = exponent.trim_start_matches(['+', '-', '0']);
        let ending = |power: i32| {
            let sign = if exponent.is_empty() && power < 0 { "-" } else { "" };
            let has_sign = exponent.is_empty() || power == 0 || exponent.starts_with('-') == (power < 0);
            Some(format!("{sign}{}", has_sign.then(|| power.abs().to_string())?.strip_prefix(begun)?))
        };
        let mut endings = powers.filter(|power| (lowest..=highest).contains(power)).filter_map(ending);
        endings.find(|ending| self.takes(&format!("{typed}{ending}")))
    }

    fn mantissa_ending(&self, typed: &str) -> Option<String> {
        let (least, greatest) = self.sizes(typed);
        let least = least.max(self.divisor.map_or(0.0, Divisor::value));
        if greatest < least || greatest == 0.0 {
            return None;
        }
        let begun = significant(typed);
        let head = if begun.is_empty() { "1" } else { &begun };
        // The digits are put at each power of ten in turn, from where they stand or as near to that as the bounds let.
        let power = |size: f64| size.max(f64::MIN_POSITIVE).log10().floor() as i32 + 1 - head.len() as i32;
        let (lowest, highest) = (power(least) - 1, power(greatest) + 1);
        let as_typed = -(typed.split_once('.').map_or(0, |(_, fraction)| fraction.len()) as i32);
        let first = as_typed.clamp(lowest, highest);
        let upward = first..=highest.min(first + TRIED_POWERS + head.len() as i32);
        let downward = (lowest.max(first - TRIED_POWERS)..first).rev();
        let endings = |power| {
            let values = self.values_from(scaled(head, power).max(least), greatest, power);
            let endings = values.into_iter().filter_map(|value| spell(typed, &begun, value, self.is_bare));
            endings.filter(|ending| self.takes(&format!("{typed}{ending}"))).min_by_key(String::len)
        };
        upward.chain(downward).find_map(endings)
    }

    /// Some sizes from `least` up that may be allowed, among them round ones whose last digit is at `power` or below.
    fn values_from(&self, least: f64, greatest: f64, power: i32) -> Vec<f64> {
        if least > greatest {
            return Vec::new();
        }
        let tried = if self.non_divisors.is_empty() { 2 } else { TRIED_MULTIPLES };
        let multiples = |unit: f64| {
            let rounded = |value: f64| format!("{value:.*e}", SURE_DIGITS - 1).parse().unwrap_or(value);
            (0..=tried).map(move |more| rounded(((least / unit).floor() + f64::from(more)) * unit))
        };
        let units = match self.divisor {
            Some(divisor) => vec![divisor.value()],
            None => [0, 1, 2, 4, 8].map(|finer| scaled("1", power - finer)).into(),
        };
        let values = units.into_iter().flat_map(multiples).chain([least, greatest]);
        values.filter(|value| (least..=greatest).contains(value)).collect()
    }
}

/// The digits of a mantissa from the first that is not zero.
fn significant(text: &str) -> String {
    let digits = text.chars().take_while(|c| !matches!(c, 'e' | 'E')).filter(char::is_ascii_digit);
    digits.skip_while(|&digit| digit == '0').collect()
}

/// What to write after `typed`, whose significant digits are `begun`, to get a number of the size `value`.
fn spell(typed: &str, begun: &str, value: f64, is_bare: bool) -> Option<String> {
    let Divisor { digits, power } = Divisor::of(value)?;
    let unsigned = typed.trim_start_matches('-');
    let mut plain = value.to_string();
    if unsigned.contains('.') && !plain.contains('.') {
        plain += ".0";
    }
    let plain = plain.strip_prefix(unsigned).map(String::from);

    let digits = digits.to_string();
    let padded = format!("{digits:0<width$}", width = begun.len());
    let mut more = padded.strip_prefix(begun)?.to_owned();
    let mut power = power - (padded.len() - digits.len()) as i32;
    if more.is_empty() && unsigned.ends_with('.') {
        (more, power) = ("0".into(), power - 1);
    }
    if unsigned == "0" {
        more.insert(0, '.');
    }
    power += format!("{unsigned}{more}").split_once('.').map_or(0, |(_, fraction)| fraction.len()) as i32;
    let with_exponent = if power == 0 { more } else { format!("{more}e{power}") };
    plain.into_iter().chain((!is_bare).then_some(with_exponent)).min_by_key(String::len)
}
