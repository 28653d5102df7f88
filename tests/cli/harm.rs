//! What `--write` refuses.

use crate::support::Folder;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

const COMMENTED: &str = "{\n  // why it is 3\n  \"tries\": 3\n}\n";

#[test]
fn a_write_shows_its_changes() {
    let run = Folder::new().with("a.py", "x = 1\nfor row in rows\n    print(row)\n").run("repair a.py --write");
    run.fails_with(0, "a.py:2:16: insert `:`  [9");
    run.fails_with(0, "%]\n     2 | for row in rows:\n");
    assert!(!run.err.contains("warning"), "{run:?}");
}

#[test]
fn a_write_warns_of_a_guess() {
    let run = Folder::new().with("a.c", "#include stdio.h\n").run("repair a.c --write");
    run.fails_with(0, "a.c: warning: this repair is a guess, with a confidence of ");
}

#[test]
fn an_invented_body_and_a_word_that_is_cut_off_are_not_written() {
    for text in ["import os\n\ndef get_na", "def f():\n", "for row in rows:\n    if row:\n", "x = 1\nclass Fo"] {
        let folder = Folder::new().with("a.py", text);
        folder.run("repair a.py --write").fails_with(1, "not written");
        assert_eq!(folder.read("a.py"), text.as_bytes());
    }
}

#[test]
fn a_table_is_not_made_into_json() {
    for text in [
        "item,cost\ntea,3\nbun,2\n",
        "\"item\",\"cost\"\r\n\"tea\",3\r\n",
        "when;what\n10:30;tea [hot]\n",
        "1,2,3\n4,5,6\n",
        "id,tags,\n1,\"{a}\",\n",
        "start:end\tname\n1\tx\n",
    ] {
        let folder = Folder::new().with("a.json", text);
        folder.run("repair json a.json --write").fails_with(1, "does not seem to be json");
        assert_eq!(folder.read("a.json"), text.as_bytes());
    }
}

#[test]
fn a_conversion_is_written_only_for_a_named_language() {
    let folder = Folder::new().with("a.json", COMMENTED);
    let run = folder.run("repair auto a.json --write");
    for part in ["not written", "name `json`", "-  // why it is 3\n", "--force"] {
        run.fails_with(1, part);
    }
    assert_eq!(folder.read("a.json"), COMMENTED.as_bytes());
    folder.run("repair json a.json --write").fails_with(0, "converted");
    assert_eq!(folder.run("check a.json").code, 0);
}

#[test]
fn what_is_lossy_invented_or_foreign_takes_force() {
    let conflict = "{\n<<<<<<< HEAD\n  \"v\": 1\n=======\n  \"v\": 2\n>>>>>>> other\n}\n";
    for (language, text, cause) in [
        (
            "python",
            "def f():\n    This line is a note that I forgot to comment out, ok?\n    return 1\n",
            "not written",
        ),
        ("json", "{\"a\": }", "placeholder"),
        ("json", conflict, "does not seem to be json"),
    ] {
        let folder = Folder::new().with("input", text);
        let run = folder.run(&format!("repair {language} input --write"));
        run.fails_with(1, cause);
        run.fails_with(1, "--force");
        assert_eq!(folder.read("input"), text.as_bytes());
        assert_eq!(folder.run(&format!("repair {language} input --write --force")).code, 0, "{text}");
        assert_eq!(folder.run(&format!("check {language} input")).code, 0, "{text}");
    }
}

#[test]
fn a_result_below_the_least_confidence_is_not_written() {
    let folder = Folder::new().with("a.py", "x = a b\n");
    folder.run("repair a.py --write --min-confidence 0.99").fails_with(1, "below 0.99");
    assert_eq!(folder.read("a.py"), b"x = a b\n");
    folder.run("repair a.py --min-confidence 90").fails_with(2, "from 0 to 1");
    // The last one counts, so that the arguments of a hook can lower it.
    assert!(folder.run("repair a.py --min-confidence 0.99 --min-confidence 0 --format pretty").out.contains("%]"));
}

#[test]
fn check_says_that_a_file_is_foreign() {
    let run = Folder::new().with("page.json", "<html><body>502 Bad Gateway</body></html>\n").run("check page.json");
    assert!(run.code == 1 && run.out.starts_with("page.json: error: this does not seem to be json: "), "{run:?}");
}

const SAMPLES: [(&str, &str); 4] = [
    (
        "py",
        "import os\n\ndef walk(top, depth=30):  # every file\n    for name in os.listdir(top):\n        yield (name, 'seen', [depth - 17])\n",
    ),
    (
        "json",
        "{\n  \"name\": \"left pad\",\n  \"sizes\": [120, 4.75],\n  \"owner\": {\"admin\": true, \"team\": null}\n}\n",
    ),
    ("jsonc", "{\n  // the port\n  \"port\": 8080, /* spare */\n  \"hosts\": [\"alpha\", \"beta\"]\n}\n"),
    ("jsonl", "{\"step\": 100, \"loss\": 0.25}\n{\"step\": 200, \"tags\": [\"warm\"]}\n"),
];
const INTRUDERS: [&str; 14] = [
    " stray ",
    " 4096 ",
    "\"",
    "'",
    "(",
    "]",
    "{",
    ",",
    ":",
    "\n",
    " # remark ",
    " // remark ",
    " NaN ",
    "\nsome plain prose\n",
];

fn below(random: &mut TestRng, bound: usize) -> usize {
    random.next_u32() as usize % bound
}

fn broken(text: &str, random: &mut TestRng) -> String {
    let mut text = text.to_owned();
    for _ in 0..=below(random, 3) {
        let place = below(random, text.len());
        let end = text.len().min(place + 1 + below(random, 3));
        match below(random, 3) {
            0 => text.replace_range(place..end, ""),
            _ => text.insert_str(place, INTRUDERS[below(random, INTRUDERS.len())]),
        }
    }
    text
}

fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// The words of `old` whose letters `new` lacks in their order, and which it has neither elsewhere nor in a near spelling.
fn lost_words(old: &str, new: &str) -> Vec<String> {
    let (old, new) = (words(old), words(new));
    let mut lost = Vec::new();
    for change in similar::capture_diff_slices(similar::Algorithm::Myers, &old, &new) {
        let gone = old[change.old_range()].concat();
        let come = new[change.new_range()].concat();
        let mut letters = come.chars();
        let is_kept = gone.chars().all(|letter| letters.any(|other| other == letter));
        let is_same_number = gone.parse::<u64>().is_ok_and(|number| come.parse() == Ok(number));
        let is_word = !come.is_empty() && !gone.contains(|c: char| c.is_ascii_digit());
        let is_near = is_word && strsim::osa_distance(&gone, &come) <= 2;
        let count = |words: &[String], word: &String| words.iter().filter(|other| *other == word).count();
        let is_moved = old[change.old_range()].iter().all(|word| count(&new, word) >= count(&old, word));
        if !(is_kept || is_same_number || is_near || is_moved) {
            lost.push(gone);
        }
    }
    lost
}

#[test]
fn no_write_under_auto_loses_a_letter_or_digit_beyond_a_near_spelling() {
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    let samples = SAMPLES.iter().cycle().take(400).enumerate();
    let files: Vec<_> =
        samples.map(|(index, (kind, text))| (format!("{index}.{kind}"), broken(text, &mut random))).collect();
    let folder = files.iter().fold(Folder::new(), |folder, (name, text)| folder.with(name, text));
    folder.run("repair auto . --write").fails_with(1, "not written");
    let mut written = 0;
    let mut harmed = Vec::new();
    for (name, old) in &files {
        let new = String::from_utf8(folder.read(name)).unwrap();
        written += usize::from(new != *old);
        let lost = lost_words(old, &new);
        if !lost.is_empty() {
            harmed.push(format!("{name} lost {lost:?}: {old:?} became {new:?}"));
        }
    }
    assert!(harmed.is_empty(), "\n{}", harmed.join("\n"));
    assert!(written > files.len() / 8, "only {written} files were written");
}
