#!/usr/bin/env python3
"""Prints each JSON document of a JSON Lines file as it is, on one line, without spaces, and with harder strings.

The harder strings hold quotes, backslashes, lines and other documents, as those of language models do.

Usage: json_styles.py FILE   (one {"text": ...} a line, in and out)
"""

import json
import random
import sys
from pathlib import Path

rng = random.Random(1)
rows = [json.loads(row)["text"] for row in Path(sys.argv[1]).read_text("utf-8").splitlines()]


def parts(value: object) -> list[object]:
    inner = list(value.values()) if isinstance(value, dict) else value if isinstance(value, list) else []
    return [value, *(part for one in inner for part in parts(one))]


everything = [part for row in rows for part in parts(json.loads(row))]
words = [word for part in everything if isinstance(part, str) for word in part.split() if word.isalpha()]
records = [part for part in everything if isinstance(part, dict) and 0 < len(json.dumps(part)) < 100]


def phrase() -> str:
    return " ".join(rng.choices(words, k=rng.randint(1, 4)))


def hard_string() -> str:
    first, second = rng.choices(words, k=2)
    return rng.choice(
        [
            f'{phrase()} "{phrase()}" {phrase()}',
            f'{phrase()} "{phrase()}"',
            f'"{first}", {phrase()}',
            f'{phrase()} "{first}", "{second}" {phrase()}.',
            f'{first} {rng.randint(1, 40)}" {phrase()}',
            f'<{first} {second}="{phrase()}">{phrase()}</{first}>',
            f'{first}("{phrase()}", {second}["{first}"])',
            f'{phrase()}:\n```\n{first} = "{second}"\n```\n{phrase()}',
            f"{phrase()}\n```json\n{json.dumps(rng.choice(records))}\n```",
            json.dumps(rng.choice(records)),
            "\\".join(["C:", *rng.choices(words, k=rng.randint(0, 3)), *rng.choice([[first], [""]])]),
            f"{phrase()}\n{phrase()}",
        ]
    )


def hardened(value: object) -> object:
    if isinstance(value, dict):
        return {key: hardened(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [hardened(inner) for inner in value]
    return hard_string() if isinstance(value, str) and rng.random() < 0.3 else value


for text in rows:
    value = json.loads(text)
    compact = json.dumps(value, separators=(",", ":"))
    hard = [json.dumps(hardened(value), indent=rng.choice([None, 2])) for _ in range(2)]
    for styled in (text, json.dumps(value), compact, *hard):
        print(json.dumps({"text": styled}))
