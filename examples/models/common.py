"""What the examples share: their arguments, a model, and the comparison with and without spackle."""

import argparse
import sysconfig
import time
import warnings
from ast import FunctionDef, parse, walk
from collections.abc import Callable, Sequence
from pathlib import Path
from random import Random
from textwrap import dedent
from typing import Any, TypeVar

import spackle
import torch
import transformers
from spackle.transformers import LogitsProcessor

Case = TypeVar("Case")

BATCH = 8


def arguments(description: str | None, model: str, cases: int) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--model", default=model, help="a name on the Hugging Face hub, or a folder")
    parser.add_argument("--cases", type=int, default=cases)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--show", action="store_true", help="print each text")
    return parser.parse_args()


class Stopwatch:
    """Adds up the time spent in its `with` blocks."""

    seconds = 0.0

    def __enter__(self) -> None:
        self.seconds -= time.perf_counter()

    def __exit__(self, *_: object) -> None:
        self.seconds += time.perf_counter()


class Writer:
    """A model that continues prompts."""

    def __init__(self, name: str) -> None:
        self.tokenizer: Any = transformers.AutoTokenizer.from_pretrained(name, padding_side="left")
        self.tokenizer.pad_token = self.tokenizer.pad_token or self.tokenizer.eos_token
        self.model: Any = transformers.AutoModelForCausalLM.from_pretrained(name, dtype=torch.float32)
        self.vocabulary = spackle.Vocabulary.from_tokenizer(self.tokenizer)

    def write(
        self,
        prompts: Sequence[str],
        max_tokens: int,
        decoders: Sequence[spackle.Decoder],
        stopwatch: Stopwatch,
        after: Sequence[Callable[[Any, Any], Any]] = (),
    ) -> list[str]:
        """Samples a text for each prompt, under its decoder if there are any, and then under the processors `after`."""
        held = LogitsProcessor(decoders) if decoders else None

        def hold(input_ids: Any, scores: Any) -> Any:
            with stopwatch:
                return held(input_ids, scores) if held else scores

        inputs = self.tokenizer(list(prompts), return_tensors="pt", padding=True)
        output = self.model.generate(
            **inputs,
            logits_processor=[hold, *after],
            max_new_tokens=max_tokens + 1,
            do_sample=True,
            temperature=0.7,
            pad_token_id=self.tokenizer.eos_token_id,
        )
        rows = output[:, inputs["input_ids"].shape[1] :].tolist()
        return [b"".join(self.vocabulary[token] for token in row).decode(errors="replace") for row in rows]


def compare(
    options: argparse.Namespace,
    cases: Sequence[Case],
    write: Callable[[Sequence[Case], bool, Stopwatch], list[str]],
    is_valid: Callable[[Case, str], bool],
) -> None:
    """Prints the share of valid texts without spackle and with it. Exits with 1 if one with it is invalid."""
    for is_held in (False, True):
        torch.manual_seed(options.seed)
        whole, own = Stopwatch(), Stopwatch()
        with whole, torch.inference_mode():
            texts = [text for at in range(0, len(cases), BATCH) for text in write(cases[at : at + BATCH], is_held, own)]
        verdicts = [is_valid(case, text) for case, text in zip(cases, texts)]
        for verdict, text in zip(verdicts, texts) if options.show else ():
            print("valid:  " if verdict else "invalid:", repr(text))
        figures = f"{sum(verdicts)} of {len(cases)} valid, in {whole.seconds:.1f} s"
        print(f"with spackle: {figures}, of which {own.seconds:.2f} s are its own" if is_held else f"alone: {figures}")
    raise SystemExit(not all(verdicts))


def is_python(text: str) -> bool:
    """CPython's verdict."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            parse(text)
    except (SyntaxError, ValueError):
        return False
    return True


def functions(random: Random, count: int, lines: range) -> list[str]:
    """Functions of the standard library that have so many lines, and no docstring."""
    found = []
    for path in sorted(Path(sysconfig.get_path("stdlib")).glob("[a-f]*.py")):
        source = path.read_text(encoding="utf-8")
        typed = source.splitlines(keepends=True)
        nodes = [node for node in walk(parse(source)) if isinstance(node, FunctionDef)]
        found += [dedent("".join(typed[node.lineno - 1 : node.end_lineno])) for node in nodes]
    fitting = [text for text in found if text.count("\n") in lines and '"""' not in text and is_python(text)]
    return random.sample(fitting, count)
