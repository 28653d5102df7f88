"""JSON as programs and language models write it.

>>> loads("{'city': 'Oslo', rain: True,")
{'city': 'Oslo', 'rain': True}

`loads`, `load`, `from_file` and `repair_json` take the arguments of json_repair's functions of those names.
"""

import functools
import json
import os
import re
from pathlib import Path
from typing import IO, Any

from . import _native
from ._calls import call
from ._errors import RepairError, UsageError, exception
from ._language import Language, schema_text

__all__ = ["RepairError", "Stream", "from_file", "load", "loads", "repair", "repair_json"]

Text = str | bytes | bytearray

_SURROGATE = re.compile("[\ud800-\udfff]")
_KEPT_SCHEMAS = 64
_LOG_CONTEXT = 10


@functools.lru_cache(_KEPT_SCHEMAS)
def _with_schema(text: str) -> Language:
    return Language.builtin("json").with_schema(text)


@functools.lru_cache(_KEPT_SCHEMAS)
def _with_model(model: type) -> Language:
    return _with_schema(schema_text(model))


def _language(schema: object) -> Language:
    if schema is None:
        return Language.builtin("json")
    return _with_model(schema) if isinstance(schema, type) else _with_schema(schema_text(schema))


def _decoded(text: Text) -> str:
    """`text` with each half of a surrogate pair escaped, since only so does it have a form in UTF-8."""
    if isinstance(text, (bytes, bytearray)):
        text = text.decode(json.detect_encoding(text), "surrogatepass")
    elif not isinstance(text, str):
        raise TypeError(f"the JSON text must be a str or bytes, not {type(text).__name__}")
    return text if text.isascii() else _SURROGATE.sub(lambda half: f"\\u{ord(half.group()):04x}", text)


def repair(text: Text, *, schema: object = None, min_confidence: float = 0.0, timeout: float | None = None) -> str:
    """The likeliest valid JSON for `text`, with all else in it as it was. Valid JSON comes back unchanged.

    `schema` is a JSON Schema as a dict or as text, or a Pydantic model. It guides the repair, and the result conforms
    to it. `timeout` is in seconds.

    Raises `RepairError` if there is no repair with a confidence of at least `min_confidence`.
    """
    text = _decoded(text)
    try:
        is_found, best = _native.best_json(_language(schema)._handle, text, min_confidence, timeout)
    except _native.Fault as fault:
        raise exception(fault) from None
    if not is_found:
        raise RepairError(best, text)
    return best


def _log(text: str, schema: object) -> list[dict[str, str]]:
    """One entry for each error, in json_repair's form."""
    errors = _language(schema).repair(text, top=1, hole="\uffff").errors
    return [
        {"text": error.message, "context": text[max(error.start - _LOG_CONTEXT, 0) : error.start + _LOG_CONTEXT]}
        for error in errors
    ]


def loads(
    json_str: Text,
    skip_json_loads: bool = False,
    logging: bool = False,
    stream_stable: bool = False,
    strict: bool = False,
    schema: object = None,
    schema_repair_mode: str = "standard",
    *,
    min_confidence: float = 0.0,
    timeout: float | None = None,
) -> Any:
    """The value that `json_str` stands for, repaired if need be. See `repair` for the arguments that both have.

    With `strict`, a repair that would lose or invent something raises `RepairError`. With `logging`, the result is the
    value and a list of the errors. `stream_stable` changes nothing, since a text that is cut off is always closed where
    it stops.
    """
    if schema_repair_mode != "standard":
        raise UsageError("`schema_repair_mode` must be 'standard': no repair drops values to fit a schema")
    if schema is None and not skip_json_loads:
        try:
            value = json.loads(json_str)
        except ValueError:
            pass
        else:
            return (value, []) if logging else value
    text = _decoded(json_str)
    repaired = repair(text, schema=schema, min_confidence=min_confidence, timeout=timeout)
    if strict and repaired != text:
        results = _language(schema).repair(text, top=1, hole="\uffff", timeout=timeout).results
        if not results or results[0].is_lossy or results[0].has_placeholder:
            raise RepairError("the best repair loses or invents something", text)
    value = json.loads(repaired)
    return (value, _log(text, schema)) if logging else value


def load(
    fd: IO[str] | IO[bytes], skip_json_loads: bool = False, logging: bool = False, chunk_length: int = 0, **more: Any
) -> Any:
    """As `loads`, for all that the open file `fd` holds. `chunk_length` changes nothing."""
    return loads(fd.read(), skip_json_loads, logging, **more)


def from_file(
    filename: str | os.PathLike[str],
    skip_json_loads: bool = False,
    logging: bool = False,
    chunk_length: int = 0,
    **more: Any,
) -> Any:
    """As `loads`, for the file at a path. It is in UTF-8, UTF-16 or UTF-32."""
    return loads(Path(filename).read_bytes(), skip_json_loads, logging, **more)


def repair_json(
    json_str: Text = "",
    return_objects: bool = False,
    skip_json_loads: bool = False,
    logging: bool = False,
    json_fd: IO[str] | None = None,
    chunk_length: int = 0,
    stream_stable: bool = False,
    strict: bool = False,
    schema: object = None,
    schema_repair_mode: str = "standard",
    *,
    min_confidence: float = 0.0,
    timeout: float | None = None,
    **json_dumps_args: Any,
) -> Any:
    """The value of `loads`, written anew by `json.dumps` unless `return_objects` or `logging` is set."""
    text = json_str if json_fd is None else json_fd.read()
    value = loads(
        text,
        skip_json_loads,
        logging,
        stream_stable,
        strict,
        schema,
        schema_repair_mode,
        min_confidence=min_confidence,
        timeout=timeout,
    )
    return value if return_objects or logging else json.dumps(value, **json_dumps_args)


class Stream:
    """Reads one JSON object or array from chunks, and has the value so far after each. The value only grows.

    >>> stream = Stream()
    >>> stream.push('{"city": "Os')
    >>> stream.value
    {'city': 'Os'}

    At an error that it would have to guess about, it stalls. `finish` then repairs the whole text.
    """

    def __init__(self) -> None:
        self._handle = call("stream")

    def push(self, chunk: Text) -> None:
        """Reads the next chunk. Bytes are UTF-8, and may end inside a character."""
        call(
            "push",
            [self._handle],
            data=bytes(chunk) if isinstance(chunk, (bytes, bytearray)) else _decoded(chunk).encode(),
        )

    @property
    def value(self) -> Any:
        """A new copy of the value so far. It is None until the document has begun."""
        text = call("value", [self._handle])
        return None if text is None else json.loads(text)

    @property
    def text(self) -> str:
        """All chunks so far."""
        return str(call("text", [self._handle]))

    @property
    def is_complete(self) -> bool:
        """Whether the document's last bracket has come."""
        return bool(call("is_complete", [self._handle]))

    @property
    def stalled_at(self) -> int | None:
        """The offset of the error at which the value stopped growing, if there is one."""
        offset: int | None = call("stalled_at", [self._handle])
        return offset

    def finish(self, *, schema: object = None, min_confidence: float = 0.0) -> Any:
        """The value of all chunks so far, as `loads` gives it."""
        return loads(self.text, schema=schema, min_confidence=min_confidence)
