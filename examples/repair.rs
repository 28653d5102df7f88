//! Says where a text goes wrong, and lists its nearest repairs with their edits.

use spackle::{Language, Options};
use std::time::Duration;

fn main() -> spackle::Result<()> {
    let language =
        Language::from_cfg("List -> [ ] | [ Items ]    Items -> Item | Items , Item    Item -> 0 | 1 | List")?;
    let text = "[ 0 , [ 1 0 ] , ]";
    for error in language.check(text, &Options::new())?.errors {
        println!("{}:{}: {}; expected {}", error.line, error.column, error.message, error.expected.join(" or "));
    }

    // Keep the data, and prefer edits of the punctuation.
    let options = Options::new().top(3).lock("0").lock("1").cost("0", 3).cost("1", 3).timeout(Duration::from_secs(1));
    for result in language.repair(text, &options)?.results {
        println!("{} edits: {}", result.distance, result.text);
        for edit in &result.edits {
            println!("  bytes {}..{} become {:?}", edit.start, edit.end, edit.text);
        }
    }
    Ok(())
}
