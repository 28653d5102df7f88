"""Masks of tokens, which hold a language model to a language."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from types import EllipsisType
from typing import Any, SupportsIndex

from . import _native
from ._errors import UsageError, exception
from ._gaps import Gap, Porous


def _several(end: object) -> list[Any]:
    return list(end) if isinstance(end, (list, tuple, set, frozenset)) else [end]


def _tokenizer_text(tokenizer: Any) -> str:
    if isinstance(tokenizer, (str, os.PathLike)):
        return Path(tokenizer).read_text(encoding="utf-8")
    backend = getattr(tokenizer, "backend_tokenizer", tokenizer)
    if not hasattr(backend, "to_str"):
        raise TypeError(f"a tokenizer is the path of a tokenizer.json or has one, unlike {type(tokenizer).__name__}")
    return str(backend.to_str())


def _suffix_pieces(suffix: Porous) -> list[str]:
    """The texts of `suffix`, with a gap between each two."""
    if isinstance(suffix, str):
        return [suffix]
    if not isinstance(suffix, (list, tuple)):
        raise TypeError(f"the suffix must be a str or a list of pieces, not {type(suffix).__name__}")
    pieces = [""]
    for piece in suffix:
        if isinstance(piece, str):
            pieces[-1] += piece
        elif isinstance(piece, Gap) and piece.rule is not None:
            raise UsageError("a gap in a suffix stands for any text, and cannot name a rule")
        elif isinstance(piece, (Gap, EllipsisType)):
            pieces.append("")
        else:
            raise TypeError(f"a piece is a str, `...` or a Gap, not {type(piece).__name__}")
    return pieces


class Vocabulary:
    """The tokens of a language model. Make it once: decoders for one language and one vocabulary share their work.

    Token `n` has the bytes `pieces[n]`, and one that has none is never allowed. `end` is the token that ends the text,
    or a list of them. `size` pads the masks for a model that has more logits than tokens.
    """

    def __init__(self, pieces: Iterable[bytes], end: int | Sequence[int], size: int | None = None) -> None:
        try:
            self._adopt(_native.Vocabulary(list(pieces), _several(end)), size)
        except _native.Fault as fault:
            raise exception(fault) from None

    def _adopt(self, native: _native.Vocabulary, size: int | None) -> None:
        self._native = native if size is None else native.padded(size)

    @classmethod
    def from_tokenizer(
        cls, tokenizer: object, end: int | str | Sequence[int | str] | None = None, size: int | None = None
    ) -> Vocabulary:
        """Reads a byte-level or SentencePiece tokenizer: a `tokenizer.json`, or one of `tokenizers` or `transformers`.

        `end` may name tokens, as `"</s>"` does. Only a tokenizer of `transformers` knows its own.
        """
        text = _tokenizer_text(tokenizer)
        end = getattr(tokenizer, "eos_token_id", None) if end is None else end
        if end is None:
            raise UsageError("this tokenizer does not say which token ends a text; pass it as `end`")
        vocabulary = cls.__new__(cls)
        try:
            vocabulary._adopt(_native.Vocabulary.from_tokenizer_json(text, _several(end)), size)
        except _native.Fault as fault:
            raise exception(fault) from None
        return vocabulary

    def __len__(self) -> int:
        return self._native.size()

    def __getitem__(self, token: SupportsIndex) -> bytes:
        piece = self._native.piece(operator.index(token))
        if piece is None:
            raise IndexError(f"there is no token {token} among the {len(self)} of the vocabulary")
        return piece

    def __repr__(self) -> str:
        return f"<Vocabulary of {len(self)} tokens>"

    @property
    def ends(self) -> list[int]:
        """The tokens that end the text."""
        return self._native.ends()

    @property
    def mask_words(self) -> int:
        """The number of 32-bit integers that `Decoder.fill_mask` writes."""
        return (len(self) + 31) // 32


class Decoder:
    """One text that a model writes, from `Language.decoder`. An exception changes nothing. Calls release the GIL.

    A token is allowed if the prefix, the tokens so far, that token, some further text and the suffix make a sentence.
    The end is allowed if they do with no further text. `notes` says where a mask may allow more.
    """

    def __init__(self, native: _native.Decoder, vocabulary: Vocabulary) -> None:
        if not isinstance(native, _native.Decoder):
            raise TypeError("a Decoder comes from Language.decoder")
        self._native = native
        self.vocabulary = vocabulary

    def _call(self, method: Any, *arguments: object) -> Any:
        try:
            return method(*arguments)
        except _native.Fault as fault:
            raise exception(fault) from None

    def mask(self) -> bytes:
        """The allowed tokens: token `n` is allowed if `mask[n // 8] >> n % 8 & 1`. It raises if none is."""
        try:
            return self._native.mask(False)
        except _native.Fault as fault:
            raise exception(fault) from None

    def fill_mask(self, row: Any) -> None:
        """Writes the mask into `vocabulary.mask_words` integers of 32 bits: token `n` is bit `n % 32` of `row[n // 32]`.

        `row` is a writable buffer, such as a NumPy array or an `array("i")`, or a PyTorch tensor on the CPU.
        """
        view = memoryview(row.numpy() if hasattr(row, "numpy") else row)
        words = self.vocabulary.mask_words
        if view.itemsize != 4 or view.format.lstrip("@=") not in ("i", "I", "l", "L"):
            raise UsageError(
                f"a mask is written into integers of 32 bits, not into items of the format {view.format!r}"
            )
        if view.nbytes != 4 * words:
            raise UsageError(f"a mask of {len(self.vocabulary)} tokens has {words} words, not {view.nbytes // 4}")
        if view.readonly or not view.c_contiguous:
            raise UsageError("a mask is written into a buffer that is writable and contiguous")
        view.cast("B")[:] = self._call(self._native.mask, True)

    def allows(self, token: SupportsIndex) -> bool:
        """Whether the mask allows `token`."""
        return bool(self._call(self._native.allows, token))

    def may_end(self) -> bool:
        """Whether the mask allows the end tokens."""
        return bool(self._call(self._native.may_end))

    def push(self, token: SupportsIndex) -> None:
        """Takes the next token, or raises `UsageError` if the mask forbids it. After an end token only those come."""
        self._call(self._native.push, token)

    def rollback(self, count: int = 1) -> None:
        """Takes back the last `count` tokens."""
        self._call(self._native.rollback, count)

    def copy(self) -> Decoder:
        """A decoder in the same place, which goes on by itself."""
        return Decoder(self._native.copy(), self.vocabulary)

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> Decoder:
        return self.copy()

    def closing(self) -> bytes:
        """A short text after which the end is allowed. It starts inside a character if the last token ends in one."""
        return bytes(self._call(self._native.closing))

    @property
    def tokens(self) -> list[int]:
        """The tokens so far."""
        return self._native.tokens()

    @property
    def text(self) -> bytes:
        """Their bytes, without the prefix."""
        return self._native.text()

    @property
    def is_finished(self) -> bool:
        """Whether the last token is an end token."""
        return self._native.is_finished()

    @property
    def notes(self) -> list[str]:
        """The known reasons why a mask may allow a token that leads to no valid text. The end is always exact."""
        return self._native.notes()

    def __repr__(self) -> str:
        return f"<Decoder after {self.text[-40:]!r}>"


def start(
    language: _native.Handle, vocabulary: Vocabulary, prefix: str, suffix: Porous, max_tokens: int | None
) -> Decoder:
    """The work of `Language.decoder`."""
    if not isinstance(vocabulary, Vocabulary):
        raise TypeError(f"the vocabulary must be a Vocabulary, not {type(vocabulary).__name__}")
    try:
        return Decoder(
            _native.Decoder(language, vocabulary._native, prefix, _suffix_pieces(suffix), max_tokens), vocabulary
        )
    except _native.Fault as fault:
        raise exception(fault) from None
