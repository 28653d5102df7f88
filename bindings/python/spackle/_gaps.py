"""Texts with gaps."""

from collections.abc import Sequence
from dataclasses import dataclass
from types import EllipsisType
from typing import Any


@dataclass(frozen=True)
class Gap:
    """A gap in a list of pieces: a text of `rule`, or without one any text, as `...` is."""

    rule: str | None = None


Porous = str | Sequence[str | EllipsisType | Gap]
"""A text, or a list of its pieces and gaps. In a list, offsets count in the joined pieces."""


def _piece(piece: object) -> object:
    if isinstance(piece, str):
        return piece
    if piece is ...:
        return {"rule": None}
    if isinstance(piece, Gap):
        return {"rule": piece.rule}
    raise TypeError(f"a piece is a str, `...` or a Gap, not {type(piece).__name__}")


def arguments(text: Porous) -> dict[str, Any]:
    """How the native module takes `text`."""
    if isinstance(text, str):
        return {"text": text}
    if not isinstance(text, (list, tuple)):
        raise TypeError(f"the text must be a str or a list of pieces, not {type(text).__name__}")
    return {"pieces": [_piece(piece) for piece in text]}


def length(text: Porous) -> int:
    """The offset of the end of `text`."""
    return len(text) if isinstance(text, str) else sum(len(piece) for piece in text if isinstance(piece, str))
