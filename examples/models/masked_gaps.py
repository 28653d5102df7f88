"""A masked model fills several gaps in a Python function, the surest token first, wherever it is. CPython judges."""

import sys
from collections.abc import Sequence
from itertools import groupby
from random import Random
from types import EllipsisType
from typing import Any

import spackle
import transformers
from common import Stopwatch, arguments, compare, functions, is_python

GAPS = 3
TOKENS_PER_GAP = 3
#: So many of the likeliest tokens are tried at each step.
CANDIDATES = 50


class Filler:
    """A masked model. Its texts are lists of tokens, in which a mask is still open."""

    def __init__(self, name: str) -> None:
        self.tokenizer: Any = transformers.AutoTokenizer.from_pretrained(name)
        self.model: Any = transformers.AutoModelForMaskedLM.from_pretrained(name)
        self.mask: int = self.tokenizer.mask_token_id
        self.vocabulary = spackle.Vocabulary.from_tokenizer(self.tokenizer)
        self.python = spackle.Language.builtin("python").locale(f"3.{sys.version_info.minor}")

    def masked(self, random: Random, text: str) -> list[int]:
        tokens: list[int] = self.tokenizer(text)["input_ids"]
        for start in random.sample(range(1, len(tokens) - TOKENS_PER_GAP, TOKENS_PER_GAP + 1), GAPS):
            tokens[start : start + TOKENS_PER_GAP] = [self.mask] * TOKENS_PER_GAP
        return tokens

    def pieces(self, tokens: list[int]) -> list[str | EllipsisType]:
        """The text, with a gap for each run of masks."""
        runs = groupby(tokens, lambda token: token == self.mask)
        return [
            ... if is_open else b"".join(map(self.vocabulary.__getitem__, run)).decode(errors="replace")
            for is_open, run in runs
        ]

    def guesses(self, tokens: list[int]) -> list[list[int]]:
        """The text with one more token, at any of the masks, likeliest first."""
        places = [place for place, token in enumerate(tokens) if token == self.mask]
        inputs = self.tokenizer.pad({"input_ids": [tokens]}, return_tensors="pt")
        chances = self.model(**inputs).logits[0, places].softmax(-1)
        best = [divmod(index, chances.shape[1]) for index in chances.flatten().topk(CANDIDATES).indices.tolist()]
        return [
            [*tokens[: places[row]], token, *tokens[places[row] + 1 :]] for row, token in best if self.vocabulary[token]
        ]

    def fill(self, tokens: list[int], is_held: bool, stopwatch: Stopwatch) -> str:
        while self.mask in tokens:
            guesses = self.guesses(tokens)
            with stopwatch:
                chosen = next((one for one in guesses if not is_held or self.python.viable(self.pieces(one))), None)
                if chosen is None:
                    # No likely token will do, or the gap needs more tokens than it has masks.
                    return self.python.complete(self.pieces(tokens), top=1).results[0].text
            tokens = chosen
        return str(self.pieces(tokens)[0])


def main() -> None:
    options = arguments(__doc__, "FacebookAI/roberta-base", cases=40)
    filler = Filler(options.model)
    random = Random(options.seed)
    cases = [filler.masked(random, function) for function in functions(random, options.cases, range(3, 6))]

    def write(batch: Sequence[list[int]], is_held: bool, stopwatch: Stopwatch) -> list[str]:
        return [filler.fill(tokens, is_held, stopwatch) for tokens in batch]

    compare(options, cases, write, lambda _, text: is_python(text))


if __name__ == "__main__":
    main()
