//! Jupyter notebooks.

use crate::support::Folder;

/// A notebook whose code cells have these JSON values as their sources, after one cell of Markdown.
fn notebook(language: &str, sources: &[&str]) -> String {
    let cell = |source: &&str| format!(",\r\n  {{\"source\": {source}, \"outputs\": [1.50], \"cell_type\": \"code\"}}");
    let cells: String = sources.iter().map(cell).collect();
    let metadata = format!("{{\"kernelspec\": {{\"language\": \"{language}\"}}}}");
    format!(
        "{{\"cells\": [{{\"cell_type\": \"markdown\", \"source\": \"(\\u00e9\"}}{cells}],\t\"metadata\": {metadata}}}"
    )
}

const MAGICS: [&str; 4] = [
    r#"["%matplotlib inline\n", "if x:\n", "    !echo it's\n", "files = !ls\n", "len?"]"#,
    r#"["%%bash\n", "for f in *; do echo $f; done"]"#,
    r#""pip install numpy""#,
    "[]",
];

#[test]
fn magics_are_valid() {
    let run = Folder::new().with("a.ipynb", notebook("python", &MAGICS)).run("check a.ipynb");
    assert_eq!((run.code, run.out.as_str()), (0, "a.ipynb: valid\n"), "{run:?}");
}

#[test]
fn cells_are_mended_and_every_other_byte_stays() {
    let broken =
        [r#"["%%time\n", "s = \"\ud83d\ude00\u00e9\/\"\n", "for x in s\n", "    print(x"]"#, r#""print(1\n!ls\n""#];
    let fixed =
        [r#"["%%time\n", "s = \"\ud83d\ude00\u00e9\/\"\n", "for x in s:\n", "    print(x)"]"#, r#""print(1)\n!ls\n""#];
    let [broken, fixed] = [broken, fixed].map(|cells| notebook("python", &[&MAGICS[..], &cells].concat()));
    for command in ["spackle repair . --write", "git init -q && spackle repair python . --diff | git apply"] {
        let folder = Folder::new().with("a.ipynb", &broken);
        let run = folder.shell(command);
        assert_eq!((run.code, String::from_utf8(folder.read("a.ipynb")).unwrap()), (0, fixed.clone()), "{run:?}");
    }
}

#[test]
fn a_place_is_a_cell_and_a_line() {
    let folder = Folder::new().with("a.ipynb", notebook("python", &[r#""x = 1""#, r#"["!ls\n", "print(x"]"#]));
    let run = folder.run("check a.ipynb");
    assert!(run.code == 1 && run.out.starts_with("a.ipynb:cell 3:2:8: error"), "{run:?}");
    let cell = &folder.run("repair a.ipynb --json").objects()[1];
    assert_eq!((&cell["cell"], &cell["results"][0]["text"]), (&3.into(), &"!ls\nprint(x)".into()));
}

#[test]
fn other_kernels_are_skipped_and_broken_json_is_named() {
    let folder =
        Folder::new().with("r.ipynb", notebook("R", &[r#""x <- function(a) {""#])).with("cut.ipynb", "{\"cells\": [");
    folder.run("repair r.ipynb --write").fails_with(0, "skipped: this notebook is in R");
    folder.run("repair cut.ipynb --write").fails_with(1, "cut.ipynb: this notebook is not valid JSON");
    assert_eq!(folder.read("cut.ipynb"), b"{\"cells\": [");
    assert_eq!(folder.run("check json r.ipynb").code, 0);
}
