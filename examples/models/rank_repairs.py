"""A language model ranks the repairs of a grammar that has no trained model, through `ranker`."""

import argparse
import json
import math
import sys
from pathlib import Path
from typing import Any

import spackle
import torch
import transformers

#: The model reads this before each text.
CONTEXT = "-- SQL queries\n"
#: The weight of the model's surprise, beside that of spackle's own confidence.
MODEL_WEIGHT = 0.5
#: A lower confidence counts as this.
LEAST_CONFIDENCE = 1e-4
#: So many of spackle's own best repairs are ranked.
CANDIDATES = 20


class Judge:
    """The cost of a repair under a language model. That alone would favour short texts, so spackle has a say too."""

    def __init__(self, name: str) -> None:
        self.tokenizer: Any = transformers.AutoTokenizer.from_pretrained(name)
        self.model: Any = transformers.AutoModelForCausalLM.from_pretrained(name, dtype=torch.float32)

    def cost(self, repair: spackle.Suggestion) -> float:
        tokens = self.tokenizer(f"{CONTEXT}{repair.text}\n", return_tensors="pt")["input_ids"]
        with torch.inference_mode():
            surprise = float(self.model(tokens, labels=tokens).loss) * (tokens.shape[1] - 1)
        return float(MODEL_WEIGHT * surprise - math.log(max(repair.confidence or 0.0, LEAST_CONFIDENCE)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grammar", help="such as SQLiteParser.g4 of ANTLR's public grammars")
    parser.add_argument("pairs", nargs="?", default=Path(__file__).with_name("sql-slips.jsonl"), type=Path)
    parser.add_argument("--model", default="HuggingFaceTB/SmolLM2-135M")
    options = parser.parse_args()
    language, judge = spackle.Language.load(options.grammar), Judge(options.model)

    pairs = [json.loads(line) for line in options.pairs.read_text(encoding="utf-8").splitlines()]
    alone = ranked = 0
    for pair in pairs:
        own = [repair.text for repair in language.repair(pair["broken"], top=CANDIDATES).results]

        def cost(repair: spackle.Suggestion, own: list[str] = own) -> float:
            return judge.cost(repair) if repair.text in own else sys.float_info.max

        best = [repair.text for repair in language.repair(pair["broken"], top=1, ranker=cost).results]
        alone += own[:1] == [pair["fixed"]]
        ranked += best == [pair["fixed"]]
    print(f"the fix is first in {alone} of {len(pairs)} alone, and in {ranked} under the model")


if __name__ == "__main__":
    main()
