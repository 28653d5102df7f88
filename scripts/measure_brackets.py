#!/usr/bin/env python3
"""Deletes one bracket from real statements, and asks CPython or javac whether the first repair parses.

Usage: measure_brackets.py SPACKLE LINES [FLAG...]   (LINES comes from source_lines.py; javac must be on the PATH)
"""

import json
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from source_lines import LITERAL, is_python

PARSE_ONLY = ["-proc:none", "-XDshould-stop.ifError=PARSE", "-XDshould-stop.ifNoError=PARSE", "-Xmaxerrs", "999999"]


def parse(language: str, statements: list[str]) -> list[bool]:
    """Whether the language's own parser takes each statement."""
    if language == "python":
        return [bool(statement) and is_python(statement) for statement in statements]
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"S{number}.java") for number in range(len(statements))]
        for path, statement in zip(paths, statements, strict=True):
            path.write_text(f"class {path.stem} {{ void run() {{\n{statement or '('}\n}} }}\n", "utf-8")
        command = ["javac", "-encoding", "utf-8", *PARSE_ONLY, *map(str, paths)]
        errors = subprocess.run(command, capture_output=True, text=True, check=False).stderr
    refused = {int(number) for number in re.findall(r"S(\d+)\.java:\d+: error", errors)}
    return [number not in refused for number in range(len(statements))]


def without_a_bracket(statement: str, rng: random.Random) -> str:
    """The statement less one of the brackets outside its literals and comments."""
    code = re.split("#|//", LITERAL.sub(lambda literal: " " * len(literal[0]), statement))[0]
    place = rng.choice([index for index, character in enumerate(code) if character in "()[]{}"] or [len(statement)])
    return statement[:place] + statement[place + 1 :]


def main() -> None:
    """Prints the share of first repairs that parse, and that restore the statement."""
    rows, rng = [json.loads(row) for row in Path(sys.argv[2]).read_text("utf-8").splitlines()], random.Random(0)
    for language in ("java", "python"):
        found = [row["text"] for row in rows if row["language"] == language]
        whole = [statement for statement, parses in zip(found, parse(language, found), strict=True) if parses]
        requests = "".join(json.dumps({"text": without_a_bracket(statement, rng)}) + "\n" for statement in whole)
        command = [sys.argv[1], "repair", "brackets", "--top", "1", "--batch", *sys.argv[3:]]
        answers = subprocess.run(command, input=requests, capture_output=True, text=True, check=True).stdout
        best = [(json.loads(answer)["results"] or [{"text": ""}])[0]["text"] for answer in answers.splitlines()]
        valid, same = sum(parse(language, best)), sum(map(str.__eq__, best, whole))
        print(f"{language}: {len(whole)} lines, {valid / len(whole):.1%} parse, {same / len(whole):.1%} restored")


if __name__ == "__main__":
    main()
