#!/usr/bin/env python3
"""Compares spackle's verdicts with Lark's own, on sample files and on copies of them that lost a character.

It needs PyPI's `lark` and `regex`. Each disagreement is printed; the exit status is 1 if there is one.
"""

import argparse
import json
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

import lark


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grammar")
    parser.add_argument("samples", type=Path, nargs="+")
    parser.add_argument("--spackle", default="target/release/spackle")
    parser.add_argument("--start", default="start")
    parser.add_argument("--parser", choices=["lalr", "earley"], default="lalr")
    parser.add_argument("--largest", type=int, default=20_000, help="the bytes of the largest sample that is used")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    rng = random.Random(args.seed)
    judge = lark.Lark.open(args.grammar, parser=args.parser, start=args.start, regex=True)
    cases = []
    for path in args.samples:
        if 0 < path.stat().st_size <= args.largest:
            text = path.read_text("utf-8-sig", "replace")
            at = rng.choice([index for index, c in enumerate(text) if not c.isalnum()] or [0])
            cases += [("sample", path, text), ("damaged", path, text[:at] + text[at + 1 :])]
    # No text holds this mark, so that an `_` is no hole.
    command = [args.spackle, "check", args.grammar, "--start", args.start, "--hole", "\uffff", "--batch"]
    request = "".join(json.dumps({"text": text}) + "\n" for _, _, text in cases).encode()
    answers = subprocess.run(command, input=request, stdout=subprocess.PIPE, check=False).stdout.splitlines()
    tally: Counter[str] = Counter()
    for (kind, path, text), answer in zip(cases, map(json.loads, answers), strict=True):
        try:
            judge.parse(text)
            verdict, cause = "valid", ""
        except lark.UnexpectedInput as error:
            verdict, cause = "invalid", str(error).split("\n")[0]
        tally[f"{kind}: Lark {verdict}, spackle {answer['status']}"] += 1
        if verdict != answer["status"]:
            tally["disagreements"] += 1
            for fault in answer.get("errors", [])[:1]:
                cause = f"{fault['message']} in {text.encode()[max(0, fault['start'] - 30) : fault['end'] + 10]!r}"
            print(f"{path.name} ({kind}) is {verdict} for Lark: {cause}")
    for name, count in sorted(tally.items()):
        print(f"{name}: {count}")
    sys.exit(tally["disagreements"] > 0)


if __name__ == "__main__":
    main()
