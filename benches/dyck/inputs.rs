//! Random Dyck sentences, with holes or with tokens deleted. The same seeds give every contender the same inputs.

use rand::seq::index::sample;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use spackle::{Language, Options, Status};

pub const PAIRS: [[&str; 2]; 4] = [["(", ")"], ["[", "]"], ["{", "}"], ["<", ">"]];

pub fn dyck(kinds: usize) -> Language {
    Language::builtin(&format!("dyck{kinds}")).unwrap()
}

fn sentence(random: &mut Pcg64, kinds: usize, length: usize) -> Vec<&'static str> {
    if length == 0 {
        return Vec::new();
    }
    let (inner, [open, close]) = (2 * random.random_range(0..length / 2), PAIRS[random.random_range(0..kinds)]);
    [vec![open], sentence(random, kinds, inner), vec![close], sentence(random, kinds, length - 2 - inner)].concat()
}

/// Endless sentences in which `count` tokens are replaced by `with`, or else deleted.
fn spoilt(kinds: usize, length: usize, count: usize, with: Option<&'static str>) -> impl Iterator<Item = String> {
    let mut random = Pcg64::seed_from_u64(1);
    std::iter::repeat_with(move || {
        let mut tokens: Vec<_> = sentence(&mut random, kinds, length).into_iter().map(Some).collect();
        sample(&mut random, length, count).into_iter().for_each(|at| tokens[at] = with);
        tokens.into_iter().flatten().collect::<Vec<_>>().join(" ")
    })
}

pub fn porous(kinds: usize, length: usize, holes: usize) -> impl Iterator<Item = String> {
    spoilt(kinds, length, holes, Some("_"))
}

pub fn broken(kinds: usize, length: usize, deleted: usize) -> impl Iterator<Item = String> {
    let language = dyck(kinds);
    spoilt(kinds, length, deleted, None)
        .filter(move |text| language.check(text, &Options::new()).unwrap().status == Status::Invalid)
}
