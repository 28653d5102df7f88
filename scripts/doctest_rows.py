#!/usr/bin/env python3
"""Prints the examples in Python docstrings as JSON Lines, with all those of one docstring as one `text`.

Usage: doctest_rows.py FOLDER...
Examples are short and call well-known libraries, as the snippets that people break do. They train the `python` language.
"""

import ast
import doctest
import json
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

FEWEST_CHARACTERS = 40


def examples(path: Path) -> Iterator[str]:
    """The code of each string in the file that has examples, if it is valid."""
    source = path.read_text("utf-8", "replace")
    if ">>>" not in source:
        return
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and ">>>" in node.value:
            try:
                code = "".join(example.source for example in doctest.DocTestParser().get_examples(node.value))
                ast.parse(code)
            except (SyntaxError, ValueError):
                continue
            yield code


def main() -> None:
    """Prints each distinct text once, in a fixed order."""
    warnings.simplefilter("ignore")
    texts = {text for folder in sys.argv[1:] for path in Path(folder).rglob("*.py") for text in examples(path)}
    for text in sorted(texts):
        if len(text) >= FEWEST_CHARACTERS:
            print(json.dumps({"text": text}))


if __name__ == "__main__":
    main()
