"""JSON as programs and language models write it.

>>> loads("{'city': 'Oslo', rain: True,")
{'city': 'Oslo', 'rain': True}

`loads`, `load`, `from_file` and `repair_json` take the arguments of json_repair's functions of those names.
"""

import copy
import functools
import json
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any, Literal, NamedTuple

from . import _native
from ._calls import call
from ._errors import LimitError, RepairError, UsageError, exception
from ._language import Language, schema_text

__all__ = ["Change", "RepairError", "Stream", "from_file", "load", "loads", "repair", "repair_json"]

Text = str | bytes | bytearray

_SURROGATE = re.compile("[\ud800-\udfff]")
_KEPT_SCHEMAS = 64
_LOG_CONTEXT = 10
# A longer text goes to the standard library first, which shares the keys of its many objects.
_SHORT_TEXT = 8192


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


def _parsed(text: Text) -> Any:
    try:
        return json.loads(text)
    except RecursionError:
        raise LimitError("the nesting of brackets would pass the limit of Python's own parser") from None


def repair(
    text: Text,
    *,
    schema: object = None,
    min_confidence: float = 0.0,
    timeout: float | None = None,
    strict: bool = False,
    placeholders: bool = False,
) -> str:
    """The likeliest valid JSON for `text`, with all else in it as it was. Valid JSON comes back unchanged.

    `schema` is a JSON Schema as a dict or as text, or a Pydantic model. It guides the repair, and the result conforms
    to it. `timeout` is in seconds.

    Raises `RepairError` if there is no repair with a confidence of at least `min_confidence`. So it does if a value
    that the schema demands would have to be made up, unless that is its `default` or `const`, or `placeholders` is set.
    With `strict` it does if the repair loses or invents anything, or the text is cut short.
    """
    text = _decoded(text)
    is_plain = schema is None and (timeout is None or timeout > 0)
    if is_plain and (read := _native.read_text(text, min_confidence, strict)) is not None:
        return read
    handle = _language(schema)._handle
    try:
        is_found, best = _native.best_json(
            handle, text, min_confidence, timeout, strict, placeholders or schema is None
        )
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
    placeholders: bool = False,
) -> Any:
    """The value that `json_str` stands for, repaired if need be. See `repair` for the arguments that both have.

    With `logging`, the result is the value and a list of the errors. `stream_stable` changes nothing, since a text that
    is cut off is always closed where it stops.
    """
    if schema_repair_mode != "standard":
        raise UsageError("`schema_repair_mode` must be 'standard': no repair drops values to fit a schema")
    is_plain = schema is None and not logging and (timeout is None or timeout > 0)
    is_short = type(json_str) is str and len(json_str) < _SHORT_TEXT
    if is_plain and is_short and (value := _native.read_value(json_str, min_confidence, strict)) is not NotImplemented:
        return value
    if schema is None and not skip_json_loads:
        try:
            value = _parsed(json_str)
        except ValueError:
            pass
        else:
            return (value, []) if logging else value
    text = _decoded(json_str)
    if is_plain and not is_short and (value := _native.read_value(text, min_confidence, strict)) is not NotImplemented:
        return value
    value = _parsed(
        repair(
            text,
            schema=schema,
            min_confidence=min_confidence,
            timeout=timeout,
            strict=strict,
            placeholders=placeholders,
        )
    )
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
    placeholders: bool = False,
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
        placeholders=placeholders,
    )
    return value if return_objects or logging else json.dumps(value, **json_dumps_args)


class Change(NamedTuple):
    """One change of a `Stream`."""

    document: int
    """The index of the document."""
    path: tuple[str | int, ...]
    """The keys and indices that lead from the document to the value."""
    kind: Literal["set", "append", "done", "violation"]
    value: Any
    """What the value is set to, what is appended to the string, or the words of the violation."""


class Stream:
    """Reads JSON objects and arrays from chunks, and has the value so far after each. The value only grows.

    >>> stream = Stream()
    >>> stream.push('{"city": "Os')
    >>> stream.value
    {'city': 'Os'}

    With a `schema`, each document is mended to conform once it is whole, or else has a violation. At an error that it
    would have to guess about, the stream stalls. `finish` then repairs the whole text.
    """

    def __init__(self, *, schema: object = None) -> None:
        self._schema = schema
        self._handle = call("stream", arguments=None if schema is None else schema_text(schema))
        self._watch = _native.Watch()
        self._documents: list[Any] = []
        self._changes: list[Any] = []
        self._violations: list[Change] = []

    def push(self, chunk: Text) -> None:
        """Reads the next chunk. Bytes are UTF-8, and may end inside a character."""
        data = bytes(chunk) if isinstance(chunk, (bytes, bytearray)) else _decoded(chunk).encode()
        try:
            changes = call("push", [self._handle], data=data, watch=self._watch)
        except LimitError:
            self._apply(call("changes", [self._handle]))
            raise
        self._apply(changes)

    def _apply(self, changes: bytes) -> None:
        self._changes = json.loads(changes.decode())
        for document, path, kind, value in self._changes:
            holder, place = self._documents, document
            for step in path:
                holder, place = holder[place], step
            if kind == "append":
                # A string that nothing else refers to grows in place.
                string, holder[place] = holder[place], None
                string += value
                holder[place] = string
            elif kind == "set":
                own = copy.deepcopy(value) if value and not path else copy.copy(value)
                if isinstance(holder, list) and place == len(holder):
                    holder.append(own)
                else:
                    holder[place] = own
            elif kind == "violation":
                self._violations.append(Change(document, (), kind, value))

    @property
    def value(self) -> Any:
        """The first document so far, or None. Later chunks change it in place, and nothing else may."""
        return self._documents[0] if self._documents else None

    def snapshot(self) -> Any:
        """A copy of `value` that is the caller's own. It takes time for all of the value."""
        text = call("value", [self._handle])
        return None if text is None else json.loads(text)

    @property
    def documents(self) -> Sequence[Any]:
        """All documents so far, each as `value` is. Only the last may be unfinished."""
        return self._documents

    @property
    def changes(self) -> list[Change]:
        """What the last chunk changed, in order."""
        return [Change(document, tuple(path), kind, value) for document, path, kind, value in self._changes]

    @property
    def violations(self) -> Sequence[Change]:
        """The ways in which the whole documents so far break the schema."""
        return self._violations

    @property
    def text(self) -> str:
        """All chunks so far."""
        return str(call("text", [self._handle]))

    @property
    def is_complete(self) -> bool:
        """Whether the first document's last bracket has come."""
        return bool(call("is_complete", [self._handle]))

    @property
    def stalled_at(self) -> int | None:
        """The offset of the error at which the documents stopped growing, if there is one."""
        offset: int | None = call("stalled_at", [self._handle])
        return offset

    def finish(
        self, *, schema: object = None, min_confidence: float = 0.0, strict: bool = False, placeholders: bool = False
    ) -> Any:
        """The value of all chunks so far, as `loads` gives it. The schema is the stream's own unless another is given.

        Several documents give a list. The stream's schema then holds for each, and another for the list.
        """
        more: dict[str, Any] = {"min_confidence": min_confidence, "strict": strict, "placeholders": placeholders}
        if schema is None and self._schema is not None and len(self._documents) > 1:
            return [loads(json.dumps(one), schema=self._schema, **more) for one in loads(self.text, **more)]
        return loads(self.text, schema=self._schema if schema is None else schema, **more)
