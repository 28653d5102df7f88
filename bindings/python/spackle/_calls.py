"""The one way into the native module."""

import json
from collections.abc import Sequence
from typing import Any

from . import _native
from ._errors import exception


def _listed(value: object) -> list[object]:
    if isinstance(value, (set, frozenset)):
        return list(value)
    raise TypeError(f"an argument cannot be of the type {type(value).__name__}")


def call(
    method: str,
    handles: Sequence[_native.Handle] = (),
    arguments: object = None,
    data: bytes = b"",
    watch: _native.Watch | None = None,
) -> Any:
    """The reply to `method`: a handle, bytes, or what its JSON stands for."""
    encoded = json.dumps(arguments, default=_listed)
    try:
        reply = _native.call(method, handles, encoded, data, watch or _native.Watch())
    except _native.Fault as fault:
        raise exception(fault) from None
    return json.loads(reply) if isinstance(reply, str) else reply
