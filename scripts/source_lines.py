#!/usr/bin/env python3
"""Prints random one-line Python and Java statements with nested brackets, as JSON Lines.

Usage: source_lines.py SEED COUNT SOURCE...   (each a folder of .py files, or a zip of .java files)
Each row has the statement as `text` and its `language`. They train and measure the `brackets` language.
"""

import ast
import json
import random
import re
import sys
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path

LITERAL = re.compile(r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'""")
DEPTH = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


def depth(line: str) -> int:
    """How deep the brackets outside literals nest; 0 unless they balance."""
    now = deepest = 0
    for character in LITERAL.sub("", line):
        now += DEPTH.get(character, 0)
        deepest = max(deepest, now)
        if now < 0:
            return 0
    return 0 if now else deepest


def is_python(line: str) -> bool:
    """Whether CPython parses the line."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            ast.parse(line)
    except (SyntaxError, ValueError):
        return False
    return True


def lines(source: Path) -> Iterator[tuple[str, str]]:
    """The language and text of each line of `source` that may be a whole statement."""
    if source.is_dir():
        for path in sorted(source.rglob("*.py")):
            yield from (("python", line.strip()) for line in path.read_text("utf-8", "replace").splitlines())
        return
    with zipfile.ZipFile(source) as archive:
        for name in sorted(name for name in archive.namelist() if name.endswith(".java"))[::3]:
            stripped = (line.strip() for line in archive.read(name).decode("utf-8", "replace").splitlines())
            yield from (("java", line) for line in stripped if line.endswith(";") and line[0].isalpha())


def main() -> None:
    """Takes COUNT statements from each source."""
    rng, count = random.Random(int(sys.argv[1])), int(sys.argv[2])
    for source in sys.argv[3:]:
        nested = sorted({row for row in lines(Path(source)) if row[1].count("(") and len(row[1]) < 200})
        rng.shuffle(nested)
        left = count
        for language, line in nested:
            if left and depth(line) >= 2 and (language == "java" or is_python(line)):
                print(json.dumps({"text": line, "language": language}))
                left -= 1


if __name__ == "__main__":
    main()
