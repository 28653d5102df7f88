"""A model writes the middle of a Python function. It sees only the start; spackle knows the end. CPython judges."""

import sys
from collections.abc import Sequence
from random import Random
from typing import Any, NamedTuple

import spackle
import torch
from common import Stopwatch, Writer, arguments, compare, functions, is_python

MAX_TOKENS = 48
MISSING_LINES = 2


class Cut(NamedTuple):
    prefix: str
    suffix: str


def cut(random: Random, function: str) -> Cut:
    """The suffix starts with the line break, since a token often holds that and the next line's indentation."""
    lines = function.splitlines()
    first = random.randrange(1, len(lines) - MISSING_LINES)
    return Cut("\n".join(lines[:first]), "\n" + "\n".join(lines[first + MISSING_LINES :]) + "\n")


class LineCounter:
    """Ends a text in place of the next line break once it has its lines, if the end is allowed there."""

    def __init__(self, vocabulary: spackle.Vocabulary) -> None:
        self.end = vocabulary.ends[0]
        self.breaks = torch.tensor([vocabulary[token].count(b"\n") for token in range(len(vocabulary))])
        self.start: int | None = None

    def __call__(self, input_ids: Any, scores: Any) -> Any:
        self.start = self.start or input_ids.shape[1]
        has_lines = self.breaks[input_ids[:, self.start :]].sum(1) >= MISSING_LINES
        is_done = has_lines & (self.breaks[scores.argmax(1)] > 0) & scores[:, self.end].isfinite()
        scores[is_done] = float("-inf")
        scores[is_done, self.end] = 0.0
        return scores


def main() -> None:
    options = arguments(__doc__, "HuggingFaceTB/SmolLM2-135M", cases=40)
    writer = Writer(options.model)
    python = spackle.Language.builtin("python").locale(f"3.{sys.version_info.minor}")

    def write(cuts: Sequence[Cut], is_held: bool, stopwatch: Stopwatch) -> list[str]:
        with stopwatch:
            decoders = [
                python.decoder(writer.vocabulary, prefix=prefix, suffix=suffix, max_tokens=MAX_TOKENS)
                for prefix, suffix in cuts
                if is_held
            ]
        prompts = [prefix for prefix, _ in cuts]
        return writer.write(prompts, MAX_TOKENS, decoders, stopwatch, [LineCounter(writer.vocabulary)])

    random = Random(options.seed)
    cuts = [cut(random, function) for function in functions(random, options.cases, range(6, 16))]
    compare(options, cuts, write, lambda cut, middle: is_python(cut.prefix + middle + cut.suffix))


if __name__ == "__main__":
    main()
