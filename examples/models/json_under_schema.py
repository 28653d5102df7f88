"""A small chat model answers in JSON under a schema. `jsonschema` judges the answers."""

import itertools
import json
from collections.abc import Sequence
from typing import Any

import jsonschema
import spackle
from common import Stopwatch, Writer, arguments, compare

MAX_TOKENS = 64


def record(**properties: Any) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "required": list(properties), "additionalProperties": False}


SCHEMAS = {
    "Describe a pet": record(
        name={"type": "string", "maxLength": 20},
        kind={"enum": ["cat", "dog", "bird"]},
        age={"type": "integer", "minimum": 0, "maximum": 30},
    ),
    "Give the weather in a city": record(
        city={"type": "string", "minLength": 2}, celsius={"type": "number"}, rain={"type": "boolean"}
    ),
    "Book a meeting room": record(
        date={"type": "string", "pattern": "^[0-9]{4}-[0-9]{2}-[0-9]{2}$"},
        people={"type": "array", "items": {"type": "string"}, "minItems": 1, "maxItems": 3},
    ),
    "Order something to drink": record(
        item=record(name={"type": "string"}, count={"type": "integer", "minimum": 1}), note={"type": ["string", "null"]}
    ),
}


def is_valid(task: str, text: str) -> bool:
    try:
        jsonschema.validate(json.loads(text), SCHEMAS[task])
    except (ValueError, jsonschema.ValidationError):
        return False
    return True


def main() -> None:
    options = arguments(__doc__, "HuggingFaceTB/SmolLM2-135M-Instruct", cases=40)
    writer = Writer(options.model)
    languages = {task: spackle.Language.builtin("json").with_schema(schema) for task, schema in SCHEMAS.items()}

    def prompt(task: str) -> str:
        request = f"{task}. Answer with nothing but JSON for this schema: {json.dumps(SCHEMAS[task])}"
        chat = [{"role": "user", "content": request}]
        return str(writer.tokenizer.apply_chat_template(chat, tokenize=False, add_generation_prompt=True))

    def write(tasks: Sequence[str], is_held: bool, stopwatch: Stopwatch) -> list[str]:
        with stopwatch:
            decoders = [languages[task].decoder(writer.vocabulary, max_tokens=MAX_TOKENS) for task in tasks if is_held]
        return writer.write([prompt(task) for task in tasks], MAX_TOKENS, decoders, stopwatch)

    compare(options, list(itertools.islice(itertools.cycle(SCHEMAS), options.cases)), write, is_valid)


if __name__ == "__main__":
    main()
