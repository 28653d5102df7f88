//! `--write` and `--diff`.

use crate::support::{Folder, utf16};
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

/// Broken files, each with the bytes that its repair must have.
fn cases() -> Vec<(&'static str, Vec<u8>, Vec<u8>)> {
    let filler = "x = 1\n".repeat(20);
    vec![
        ("plain.py", format!("f(1\n{filler}g(2\n").into(), format!("f(1)\n{filler}g(2)\n").into()),
        ("no end.json", b"[1, 2".into(), b"[1, 2]".into()),
        ("sub/\"é\".py", "\u{FEFF}if é\r\n    pass\r\n".into(), "\u{FEFF}if é:\r\n    pass\r\n".into()),
        ("mac.py", b"if x\r    pass\r".into(), b"if x:\r    pass\r".into()),
        ("latin.py", b"# coding: latin-1\nf('\xE9'\n".into(), b"# coding: latin-1\nf('\xE9')\n".into()),
        ("wide.json", utf16("\u{FEFF}[\"é\",\r\n 2\r\n"), utf16("\u{FEFF}[\"é\",\r\n 2]\r\n")),
    ]
}

#[test]
fn write_keeps_encoding_mark_and_line_ends() {
    for (name, broken, fixed) in cases() {
        let folder = Folder::new().with(name, broken);
        let run = folder.run("repair auto . --write");
        assert_eq!((run.code, folder.read(name)), (0, fixed), "{name}: {run:?}");
    }
}

#[test]
fn git_applies_the_patch() {
    let folder = cases().into_iter().fold(Folder::new(), |folder, (name, broken, _)| folder.with(name, broken));
    let run = folder.shell("git init -q && spackle repair auto \"$PWD\" --diff | git apply --whitespace=nowarn");
    assert_eq!(run.code, 0, "{run:?}");
    for (name, _, fixed) in cases() {
        assert_eq!(folder.read(name), fixed, "{name}");
    }
}

#[test]
fn the_best_result_alone_is_piped_exactly() {
    let run = Folder::new().with("a.py", "if x\r\n\tpass").run("repair python a.py -k 1");
    assert_eq!(run.bytes, b"if x:\r\n\tpass");
}

#[test]
fn each_line_is_mended_in_its_place() {
    let folder = Folder::new().with("input", "( _\r\n\r\n( )\n) _\n  [ _");
    folder.run("complete dyck2 input --write").fails_with(1, "input:4: no completion");
    assert_eq!(folder.read("input"), b"( )\r\n\r\n( )\n) _\n  [ ]");
}

#[test]
fn write_keeps_links_and_permissions_and_leaves_valid_files_alone() {
    let folder = Folder::new().with("real/a.json", "[1").with("valid.json", "[1]");
    fs::set_permissions(folder.path("real/a.json"), Permissions::from_mode(0o750)).unwrap();
    symlink("real/a.json", folder.path("link.json")).unwrap();
    let inode = || fs::metadata(folder.path("valid.json")).unwrap().ino();
    let before = inode();
    assert_eq!(folder.run("repair json link.json valid.json --write").code, 0);
    assert!(folder.path("link.json").is_symlink() && inode() == before);
    assert_eq!(folder.read("real/a.json"), b"[1]");
    assert_eq!(fs::metadata(folder.path("real/a.json")).unwrap().mode() & 0o777, 0o750);
}

#[test]
fn write_refuses_a_placeholder() {
    let grammar = "start: \"let\" NAME \";\"\nNAME: /[A-Z]+/\n%ignore \" \"\n";
    let folder = Folder::new().with("g.lark", grammar).with("input", "let ;");
    folder.run("repair g.lark input --write").fails_with(1, "placeholder");
    assert_eq!(folder.read("input"), b"let ;");
}

#[test]
fn a_write_that_fails_leaves_the_file_whole() {
    let broken = format!("[{}1", "1, ".repeat(2000));
    let folder = Folder::new().with("a.json", &broken);
    folder.shell("trap '' XFSZ; ulimit -f 1; spackle repair json a.json --write").fails_with(2, "not written");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
    // Without the trap, the process is killed in the middle of writing.
    assert_ne!(folder.shell("ulimit -c 0; ulimit -f 1; spackle repair json a.json --write").code, 0);
    assert_eq!(folder.read("a.json"), broken.as_bytes());
}
