#!/usr/bin/env python3
"""Prints made-up formulas of the kinds that people ask about, as JSON Lines.

Usage: everyday_formulas.py excel|powerfx COUNT

The public corpora are old workbooks and a compiler's tests, which hardly use look-ups, criteria or data sources. These
formulas fill that gap for training. The templates are model-written, and stand in `<language>/everyday.txt` under
`grammars/`: a line `name:` starts a kind of phrase, and each line under it is a weight and a template in which
`<name>` stands for any phrase of that kind.
"""

import json
import random
import re
import sys
from pathlib import Path

Templates = dict[str, list[tuple[float, str]]]
DEEPEST = 7
LONGEST = 400


def read(path: Path) -> Templates:
    """The weighted templates of each kind of phrase."""
    templates: Templates = {}
    current: list[tuple[float, str]] = []
    for line in path.read_text("utf-8").splitlines():
        if line.startswith(" "):
            weight, template = line.split(maxsplit=1)
            current.append((float(weight), template))
        elif line.endswith(":"):
            current = templates.setdefault(line[:-1], [])
    return templates


def phrase(templates: Templates, kind: str, depth: int, rng: random.Random) -> str:
    """A random phrase. Deep down, the first template of each kind, which is its simplest, takes over."""
    weights = [weight for weight, _ in templates[kind]]
    weights[0] *= 1 + max(0, depth - 2) ** 2
    template = rng.choices(templates[kind], weights)[0][1] if depth < DEEPEST else templates[kind][0][1]
    return re.sub(r"<([a-z]+)>", lambda inner: phrase(templates, inner[1], depth + 1, rng), template)


def spaced(formula: str, rng: random.Random) -> str:
    """The formula in one of the usual styles of spacing."""
    signs = rng.choice([None, None, ",", r",|<>|[<>]=?|&&|\|\||(?<!^)=|&|\*"])
    if signs is None:
        return formula

    def space(match: re.Match[str]) -> str:
        return match[0] if match[1] else ", " if match[0] == "," else f" {match[0]} "

    return re.sub(rf"""("[^"]*"|'[^']*')|{signs}""", space, formula)


def main() -> None:
    """Prints COUNT formulas, the same ones on every run."""
    templates = read(Path(__file__).resolve().parent.parent / "grammars" / sys.argv[1] / "everyday.txt")
    rng, left = random.Random(0), int(sys.argv[2])
    while left:
        formula = phrase(templates, "start", 0, rng)
        if len(formula) <= LONGEST:
            print(json.dumps({"text": spaced(formula, rng)}))
            left -= 1


if __name__ == "__main__":
    main()
