"""Times masks of tokens, beside llguidance. Usage: masks.py DOCUMENTS [SEED]

Each line of DOCUMENTS is a JSON object with a `schema` and a conforming `text`. The Python texts are functions of the
standard library. It needs: pip install llguidance tokenizers huggingface_hub
"""

import ast
import json
import random
import statistics
import sys
import sysconfig
import textwrap
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import llguidance
import tokenizers
from huggingface_hub import hf_hub_download
from spackle import Language, Vocabulary

TOKENIZER = hf_hub_download("HuggingFaceTB/SmolLM2-135M", "tokenizer.json")
END = 0
TEXTS = 60
MIDDLE_CHARACTERS = 120
# The tokens that a budget has beyond those of the text.
SPARE_TOKENS = 100

tokenizer = tokenizers.Tokenizer.from_file(TOKENIZER)
peer_tokenizer = llguidance.LLTokenizer(TOKENIZER, eos_token=END)


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def report(name: str, times: Iterable[float]) -> None:
    ordered = sorted(1e6 * one for one in times)
    figures = [statistics.mean(ordered), statistics.median(ordered), ordered[len(ordered) * 99 // 100], ordered[-1]]
    print(f"| {name} | {len(ordered):,} |", " | ".join(f"{figure:,.0f}" for figure in figures), "|", flush=True)


def walk(
    language: Language, vocabulary: Vocabulary, text: tuple[str, str, str], has_budget: bool = False
) -> tuple[float, list[float]]:
    """The time to make a decoder, and that of the mask before each token of the middle of `text`."""
    prefix, middle, suffix = text
    tokens = tokenizer.encode(middle).ids
    start = time.perf_counter()
    decoder = language.decoder(vocabulary, prefix, suffix, len(tokens) + SPARE_TOKENS if has_budget else None)
    made, times = time.perf_counter() - start, []
    for token in tokens:
        times.append(seconds(decoder.mask))
        decoder.push(token)
    return made, times


def peer_walk(schema: object, text: str) -> list[float]:
    """The times of llguidance, as far as it follows the text."""
    options: Any = {"whitespace_flexible": True, "lenient": True}
    grammar = llguidance.LLMatcher.grammar_from_json_schema(json.dumps(schema), options)
    matcher, times = llguidance.LLMatcher(peer_tokenizer, grammar, log_level=0), []
    for token in tokenizer.encode(text).ids:
        if not matcher.is_error():
            times.append(seconds(matcher.compute_bitmask))
            matcher.consume_token(token)
    return times


def functions(rng: random.Random) -> list[str]:
    """A function of 5 to 30 lines from each of some modules."""
    found = []
    for path in sorted(Path(sysconfig.get_path("stdlib")).glob("*.py")):
        text = path.read_text("utf-8")
        nodes = [node for node in ast.parse(text).body if isinstance(node, ast.FunctionDef)]
        short = [node for node in nodes if 4 <= (node.end_lineno or 0) - node.lineno < 30]
        if short:
            found.append(textwrap.dedent(ast.get_source_segment(text, rng.choice(short)) or "") + "\n")
    return rng.sample(found, TEXTS)


def main(documents: str, seed: str = "1") -> None:
    rng, vocabulary = random.Random(int(seed)), Vocabulary.from_tokenizer(TOKENIZER, END)
    rows = [json.loads(line) for line in Path(documents).read_text("utf-8").splitlines()]
    plain, python = Language.builtin("json"), Language.builtin("python")
    print("| µs | count | mean | median | 99th percentile | slowest |\n|---|---|---|---|---|---|")

    ours, theirs, compiled = [], [], []
    for row in rows:
        start = time.perf_counter()
        language = plain.with_schema(row["schema"])
        compiled.append(time.perf_counter() - start)
        ours.append(walk(language, vocabulary, ("", row["text"], "")))
        theirs.append(peer_walk(row["schema"], row["text"]))
    report("llguidance, under a schema", (one for times in theirs for one in times))
    report("the same masks", (one for (_, times), peer in zip(ours, theirs) for one in times[: len(peer)]))
    report("all masks under a schema", (one for _, times in ours for one in times))
    report("a new schema: decoder and first mask", (made + times[0] for made, times in ours))
    report("the same, with `with_schema`", (made + times[0] + more for (made, times), more in zip(ours, compiled)))

    def cut(text: str) -> tuple[str, str, str]:
        start = rng.randrange(len(text))
        return text[:start], text[start : start + MIDDLE_CHARACTERS], text[start + MIDDLE_CHARACTERS :]

    code, some = functions(rng), rng.sample(rows, TEXTS)
    for name, cases, has_budget in [
        ("JSON with a suffix", [(plain, cut(row["text"])) for row in some], False),
        ("Python", [(python, ("", text, "")) for text in code], False),
        ("Python with a suffix", [(python, cut(text)) for text in code], False),
        (
            "a schema and a budget",
            [(plain.with_schema(row["schema"]), ("", row["text"], "")) for row in some[:5]],
            True,
        ),
        ("Python with a suffix and a budget", [(python, cut(text)) for text in code[:10]], True),
    ]:
        walks = [walk(language, vocabulary, text, has_budget) for language, text in cases]
        report(name, (one for _, times in walks for one in times))
        report(f"{name}: making the decoder", (made for made, _ in walks))

    walk(python, vocabulary, (code[1], code[0], ""))
    for copies in (1, 10, 100):
        prefix = "".join(code[1:]) * copies
        _, times = walk(python, vocabulary, (prefix, code[0], ""))
        report(f"Python after {len(prefix) // 1000:,} kB", times)


if __name__ == "__main__":
    main(*sys.argv[1:])
