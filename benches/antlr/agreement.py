#!/usr/bin/env python3
"""Compares spackle's verdicts with those of ANTLR's own interpreter, on examples and on damaged copies of them.

It needs a JDK, ANTLR 4.13's complete jar, and a checkout of github.com/antlr/grammars-v4. Grammars with code are left
out, since neither side runs it. Each disagreement is printed; the exit status is 1 if there is one.
"""

import argparse
import base64
import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

QUOTED = re.compile(r"/\*.*?\*/|//[^\n]*|'(?:\\.|[^'\\\n])*'|\[(?:\\.|[^\]\\])*\]", re.DOTALL)
DECLARATIONS = re.compile(r"\b(options|tokens|channels)\s*\{[^}]*\}")
PIECE = re.compile(r"\w+|\s+|.", re.DOTALL)
LARGEST_EXAMPLE = 3_000
EXAMPLES = 5
SECONDS = 20


@dataclass
class Subject:
    start: str
    parser: Path
    lexer: Path | None
    examples: list[str]


def examples_in(folder: Path) -> Iterator[str]:
    for path in sorted(folder.rglob("*")):
        if path.is_file() and path.suffix not in (".tree", ".errors", ".md") and path.stat().st_size < LARGEST_EXAMPLE:
            try:
                text = path.read_bytes().decode("utf-8-sig")
            except UnicodeDecodeError:
                continue
            if text:
                yield text


def subjects(root: Path) -> Iterator[Subject]:
    for project in sorted(root.rglob("pom.xml")):
        folder = project.parent
        sources = {path: QUOTED.sub(" ", path.read_text("utf-8", "replace")) for path in folder.glob("*.g4")}
        parsers = [path for path, text in sources.items() if not re.search(r"\blexer\s+grammar\b", text)]
        starts = re.findall(r"<entryPoint>(\w+)<", project.read_text("utf-8", "replace"))
        has_code = any("{" in DECLARATIONS.sub("", text) or "superClass" in text for text in sources.values())
        examples = list(examples_in(folder / "examples"))
        if len(parsers) == 1 and len(starts) == 1 and examples and not has_code:
            lexer = re.search(r"\btokenVocab\s*=\s*(\w+)", sources[parsers[0]])
            yield Subject(starts[0], parsers[0], folder / f"{lexer[1]}.g4" if lexer else None, examples)


def damaged(text: str, rng: random.Random) -> str:
    """The text with one word, sign or space lost, doubled, added, replaced or moved; or a character lost; or cut off."""
    pieces = PIECE.findall(text)
    at = rng.randrange(len(pieces))
    other = rng.choice(pieces)
    change = rng.randrange(7)
    if change >= 5:
        cut = rng.randrange(len(text))
        return text[:cut] + (text[cut + 1 :] if change == 5 else "")
    if change == 4:
        pieces[at : at + 3] = reversed(pieces[at : at + 3])
    else:
        pieces[at] = ["", f"{pieces[at]} {pieces[at]}", other + pieces[at], other][change]
    return "".join(pieces)


def answers(command: list[str], lines: list[str]) -> list[str]:
    """The lines that the command writes before it ends or its time is up."""
    request = "".join(f"{line}\n" for line in lines).encode()
    try:
        output = subprocess.run(command, input=request, capture_output=True, timeout=SECONDS, check=False).stdout
    except subprocess.TimeoutExpired as late:
        output = late.stdout or b""
    return output.decode().split("\n")[:-1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grammars", type=Path)
    parser.add_argument("jar")
    parser.add_argument("--spackle", default="target/release/spackle")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=60, help="how many grammars to draw")
    parser.add_argument("--damaged", type=int, default=60, help="damaged texts for each grammar")
    parser.add_argument("--only", default="", help="a pattern that a grammar's path must hold")
    args = parser.parse_args()
    rng = random.Random(args.seed)
    chosen = [subject for subject in subjects(args.grammars) if re.search(args.only, str(subject.parser))]
    rng.shuffle(chosen)
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as classes:
        subprocess.run(["javac", "-cp", args.jar, "-d", classes, Path(__file__).with_name("Judge.java")], check=True)
        for subject in chosen[: args.count]:
            texts = rng.sample(subject.examples, min(EXAMPLES, len(subject.examples)))
            texts += [damaged(text, rng) for text in rng.choices(texts, k=args.damaged)]
            files = [str(path) for path in (subject.parser, subject.lexer) if path]
            java = ["java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xss64m", "-cp", f"{args.jar}:{classes}"]
            encoded = [base64.b64encode(text.encode()).decode() for text in texts]
            theirs = answers([*java, "Judge", subject.start, *files], encoded)
            # No text holds this mark, so that an `_` is no hole.
            check = [args.spackle, "check", files[0], "--start", subject.start, "--hole", "\uffff", "--batch"]
            ours = [json.loads(line)["status"] for line in answers(check, [json.dumps({"text": t}) for t in texts])]
            tally["grammars"] += bool(theirs)
            tally["texts that ANTLR did not judge"] += len(texts) - len(theirs)
            ours += ["no answer"] * len(texts)
            for text, their, our in zip(texts, theirs, ours, strict=False):
                tally[f"ANTLR {their}, spackle {our}"] += 1
                if their != our:
                    tally["disagreements"] += 1
                    print(json.dumps({"grammar": files[0], "start": subject.start, "antlr": their, "text": text}))
    for name, count in sorted(tally.items()):
        print(f"{name}: {count}")
    sys.exit(tally["disagreements"] > 0)


if __name__ == "__main__":
    main()
