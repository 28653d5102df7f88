"""The logits processor and the examples, on a small model that is downloaded."""

import json
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
import spackle
import torch
import transformers
from spackle.transformers import LogitsProcessor

MODEL = "HuggingFaceTB/SmolLM2-135M-Instruct"
EXAMPLES = Path(__file__).parents[4] / "examples" / "models"
SCHEMAS = [
    {"type": "array", "items": {"enum": ["red", "grün"]}, "minItems": 2},
    {"type": "object", "properties": {"n": {"type": "integer"}}, "required": ["n"]},
]
MAX_TOKENS = 14


@pytest.fixture(scope="module")
def tokenizer():
    return transformers.AutoTokenizer.from_pretrained(MODEL, padding_side="left")


@pytest.fixture(scope="module")
def model():
    return transformers.AutoModelForCausalLM.from_pretrained(MODEL, dtype=torch.float32)


@pytest.fixture(scope="module")
def decoders(tokenizer):
    vocabulary = spackle.Vocabulary.from_tokenizer(tokenizer)
    json_language = spackle.Language.builtin("json")
    return [json_language.with_schema(schema).decoder(vocabulary, max_tokens=MAX_TOKENS) for schema in SCHEMAS]


@pytest.mark.parametrize(
    "strategy",
    [{"do_sample": False}, {"do_sample": True, "num_return_sequences": 3}, {"num_beams": 3, "num_return_sequences": 2}],
)
def test_each_row_of_a_batch_is_held_to_its_own_schema(tokenizer, model, decoders, strategy):
    torch.manual_seed(1)
    inputs = tokenizer(["Tell me a long story.", "Hello"], return_tensors="pt", padding=True)
    output = model.generate(
        **inputs, **strategy, logits_processor=[LogitsProcessor(decoders)], max_new_tokens=MAX_TOKENS + 1
    )
    texts = tokenizer.batch_decode(output[:, inputs["input_ids"].shape[1] :], skip_special_tokens=True)
    each = strategy.get("num_return_sequences", 1)
    assert len(texts) == 2 * each
    for row, text in enumerate(texts):
        jsonschema.validate(json.loads(text), SCHEMAS[row // each])
    assert [decoder.tokens for decoder in decoders] == [[], []]


def test_drafts_are_taken_back_and_further_logits_are_forbidden(tokenizer, decoders):
    processor = LogitsProcessor(decoders[0])
    scores = torch.zeros(1, len(tokenizer) + 100)

    def allowed(text):
        return processor(torch.tensor([[5, *tokenizer.encode(text)]]), scores)[0].isfinite()

    first = allowed("")
    assert not torch.equal(allowed('["red", "'), first)
    assert torch.equal(allowed(""), first) and not first[len(tokenizer) :].any()
    with pytest.raises(spackle.UsageError, match="forbids"):
        allowed("{")
    with pytest.raises(spackle.UsageError, match="one call"):
        processor(torch.tensor([[6]]), scores)


@pytest.mark.parametrize("example", ["json_under_schema.py", "python_middle.py"])
def test_an_example_gives_only_valid_texts(example):
    command = [sys.executable, EXAMPLES / example, "--model", MODEL, "--cases", "4"]
    assert "with spackle: 4 of 4 valid" in subprocess.run(command, check=True, capture_output=True, text=True).stdout
