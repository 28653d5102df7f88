//! Questions under conjunction, which only the SAT engine answers well.

use rand::seq::index::sample;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use spackle::{Language, Options, Status};

/// The language of `w c w`, for any `w` over `a` and `b`.
const COPY: &str = "S -> C &&& D\nC -> X C X | c\nD -> a A &&& a D | b B &&& b D | c E
A -> X A X | c E a\nB -> X B X | c E b\nE -> X E | ε\nX -> a | b";
/// The language of `aⁿbⁿcⁿdⁿ`.
const FOURFOLD: &str =
    "S -> P Q &&& A M D\nP -> a b | a P b\nQ -> c d | c Q d\nM -> b c | b M c\nA -> a | a A\nD -> d | d D";

/// One question at any size, which is a number of tokens or of slips.
pub struct Case {
    pub name: &'static str,
    language: Language,
    pub input: fn(usize) -> String,
    options: Options,
}

impl Case {
    pub fn ask(&self, text: &str) {
        let answer = if text.contains('_') {
            self.language.complete(text, &self.options)
        } else {
            self.language.repair(text, &self.options)
        };
        assert_eq!(answer.unwrap().status, Status::Found);
    }
}

fn copy_with_a_gap(length: usize) -> String {
    let mut random = Pcg64::seed_from_u64(1);
    let half: Vec<&str> = (0..length / 2).map(|_| ["a", "b"][random.random_range(0..2)]).collect();
    let mut tokens = [&half[..], &["c"], &half[..]].concat();
    tokens.remove(random.random_range(0..half.len()));
    tokens.join(" ")
}

fn fourfold_with_slips(slips: usize) -> String {
    let mut random = Pcg64::seed_from_u64(1);
    let mut letters: Vec<usize> = (0..120).map(|at| at / 30).collect();
    for at in sample(&mut random, letters.len(), slips) {
        letters[at] = (letters[at] + random.random_range(1..4)) % 4;
    }
    letters.into_iter().map(|letter| ["a", "b", "c", "d"][letter]).collect::<Vec<_>>().join(" ")
}

fn case(name: &'static str, grammar: &str, input: fn(usize) -> String, top: usize) -> Case {
    Case { name, language: Language::from_cfg(grammar).unwrap(), input, options: Options::new().top(top) }
}

pub const LENGTHS: [usize; 4] = [50, 160, 300, 500];
pub const SLIPS: [usize; 4] = [2, 4, 8, 16];

pub fn by_length() -> [Case; 3] {
    [
        case("repair, w c w", COPY, copy_with_a_gap, 10),
        case("complete, w c w", COPY, |length| "_ ".repeat(length | 1), 10),
        case("complete, aⁿbⁿcⁿdⁿ", FOURFOLD, |length| "_ ".repeat(length / 4 * 4), 10),
    ]
}

pub fn by_slips() -> Case {
    case("repair, aⁿbⁿcⁿdⁿ", FOURFOLD, fourfold_with_slips, 1)
}
