"""A language model ranks the repairs of a grammar that has no trained model, through `ranker`."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

import spackle
import torch
import transformers

#: The model reads this before each text.
CONTEXT = "-- SQL queries\n"
#: A shorter text is likelier, so each edit costs this many nats, and one that loses or invents something this many more.
EDIT_COST = 4.0
MARKED_COST = 6.0
#: So many of spackle's own best repairs are ranked.
CANDIDATES = 20


class Judge:
    """The cost of a repair under a language model."""

    def __init__(self, name: str) -> None:
        self.tokenizer: Any = transformers.AutoTokenizer.from_pretrained(name)
        self.model: Any = transformers.AutoModelForCausalLM.from_pretrained(name, dtype=torch.float32)

    def cost(self, repair: spackle.Suggestion) -> float:
        tokens = self.tokenizer(f"{CONTEXT}{repair.text}\n", return_tensors="pt")["input_ids"]
        with torch.inference_mode():
            surprise = float(self.model(tokens, labels=tokens).loss) * (tokens.shape[1] - 1)
        marked = sum(edit.lossy or edit.placeholder for edit in repair.edits)
        return float(surprise + EDIT_COST * repair.distance + MARKED_COST * marked)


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
