//! The flags for conditions on results besides the grammar.

use clap::Args;
use spackle::{Constraint, Options};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

#[derive(Args)]
#[command(next_help_heading = "Constraints")]
pub struct ConstraintArgs {
    /// The hole with this number, from 0, takes TOKEN; repeat it to allow several
    #[arg(long, value_name = "HOLE=TOKEN", value_parser = hole_and_token)]
    allow: Vec<(usize, String)>,

    /// The hole does not take TOKEN; may be repeated
    #[arg(long, value_name = "HOLE=TOKEN", value_parser = hole_and_token)]
    forbid: Vec<(usize, String)>,

    /// Two holes take the same token; may be repeated
    #[arg(long, value_name = "HOLE=HOLE", value_parser = two_holes)]
    equal: Vec<(usize, usize)>,

    /// A result holds TOKEN so often: N, MIN..MAX, MIN.. or ..MAX times; may be repeated
    #[arg(long, value_name = "TOKEN=TIMES", value_parser = token_and_times, allow_hyphen_values = true)]
    count: Vec<(String, RangeInclusive<usize>)>,
}

fn hole_and_token(text: &str) -> Result<(usize, String), &'static str> {
    let parts = text.split_once('=').filter(|(_, token)| !token.is_empty());
    let parsed = parts.and_then(|(hole, token)| Some((hole.parse().ok()?, token.into())));
    parsed.ok_or("expected the number of a hole and a token, such as '0=('")
}

fn two_holes(text: &str) -> Result<(usize, usize), &'static str> {
    let parsed = text.split_once('=').and_then(|(first, second)| first.parse().ok().zip(second.parse().ok()));
    parsed.ok_or("expected the numbers of two holes, such as 0=2")
}

fn token_and_times(text: &str) -> Result<(String, RangeInclusive<usize>), &'static str> {
    let usage = "expected a token and how often it occurs, such as night=4 or night=2..6";
    let (token, times) =
        text.rsplit_once('=').filter(|(token, times)| !token.is_empty() && !times.is_empty()).ok_or(usage)?;
    let (least, most) = times.split_once("..").unwrap_or((times, times));
    let bound =
        |number: &str, open: usize| if number.is_empty() { Ok(open) } else { number.parse().map_err(|_| usage) };
    let times = bound(least, 0)?..=bound(most, usize::MAX)?;
    if times.is_empty() { Err("the least number is above the greatest") } else { Ok((token.into(), times)) }
}

impl ConstraintArgs {
    /// Undoes the flag with this long name, if it is one of these.
    pub fn forget(&mut self, flag: &str) {
        match flag {
            "allow" => self.allow.clear(),
            "forbid" => self.forbid.clear(),
            "equal" => self.equal.clear(),
            "count" => self.count.clear(),
            _ => {}
        }
    }

    pub fn added_to(&self, options: Options) -> Options {
        let mut allowed = BTreeMap::<usize, Vec<&String>>::new();
        self.allow.iter().for_each(|(hole, token)| allowed.entry(*hole).or_default().push(token));
        let allow = allowed.into_iter().map(|(hole, tokens)| Constraint::allow(hole, tokens));
        let forbid = self.forbid.iter().map(|(hole, token)| Constraint::forbid(*hole, [token]));
        let equal = self.equal.iter().map(|&(first, second)| Constraint::equal(first, second));
        let count = self.count.iter().map(|(token, times)| Constraint::count(token, times.clone()));
        allow.chain(forbid).chain(equal).chain(count).fold(options, Options::constraint)
    }
}
