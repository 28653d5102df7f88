//! Combines grammars into languages that no context-free grammar has.

use spackle::{Language, Options};

fn main() -> spackle::Result<()> {
    let as_many_a_as_b = Language::from_cfg("S -> L R    L -> a b | a L b    R -> c | c R")?;
    let as_many_b_as_c = Language::from_cfg("S -> L R    L -> a | a L    R -> b c | b R c")?;
    let options = Options::new().all();

    let both = as_many_a_as_b.and(&as_many_b_as_c)?;
    for result in both.repair("a a a b b c c c", &options)?.results {
        println!("in both, at distance {}: {}", result.distance, result.text);
    }

    let only_the_first = as_many_a_as_b.and(&as_many_b_as_c.complement()?)?;
    for result in only_the_first.complete("_ _ _ _ _ _", &options)?.results {
        println!("only in the first: {}", result.text);
    }
    Ok(())
}
