//! Fills holes, counts the ways to do so, and explains why some holes cannot be filled.

use spackle::{Constraint, Language, Options, Task};

fn main() -> spackle::Result<()> {
    let (arithmetic, text) = (Language::builtin("arithmetic")?, "( _ + _ _ * _");
    let options = Options::new().top(5).constraint(Constraint::allow(0, ["x", "y"]));
    println!("{text} has {} completions, among them:", arithmetic.count(text, Task::Complete, &options)?);
    for result in arithmetic.completions(text, &options)? {
        println!("  {}", result.text);
    }

    let hopeless = "1 + _ * / 2";
    let conflict = arithmetic.complete(hopeless, &Options::new())?.conflict.unwrap_or_default();
    println!(
        "{hopeless} has none, because of {:?}",
        conflict.into_iter().map(|range| &hopeless[range]).collect::<Vec<_>>()
    );
    Ok(())
}
