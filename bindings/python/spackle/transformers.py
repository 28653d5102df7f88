"""A logits processor for Hugging Face `transformers`. Only this module needs that package, and PyTorch."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ._decoder import Decoder
from ._errors import UsageError

try:
    import torch
    import transformers
except ImportError as error:
    raise ImportError("spackle.transformers needs two more packages: pip install transformers torch") from error

__all__ = ["LogitsProcessor"]

_WORD_BITS = 32

_Tokens = tuple[int, ...]


def _shared_length(first: _Tokens, second: _Tokens) -> int:
    return next(
        (at for at, (one, other) in enumerate(zip(first, second)) if one != other), min(len(first), len(second))
    )


class _Prompt:
    """The texts that one prompt's rows had at the last step. A decoder is `None` after a token that was forbidden."""

    def __init__(self, start: Decoder) -> None:
        self.start = start.copy()
        self.known: dict[_Tokens, Decoder | None] = {(): self.start}

    def step(self, rows: list[_Tokens]) -> list[Decoder | None]:
        """Beams change places and drafts are taken back, so each row goes on from the nearest text of the last step."""
        ends = self.start.vocabulary.ends
        # What follows an end token is padding.
        texts = [row[: min((row.index(end) + 1 for end in ends if end in row), default=len(row))] for row in rows]
        self.known = {text: self._reach(text) for text in set(texts)}
        return [self.known[text] for text in texts]

    def _reach(self, text: _Tokens) -> Decoder | None:
        if text in self.known:
            return self.known[text]
        alive = {known: decoder for known, decoder in self.known.items() if decoder is not None} or {(): self.start}
        nearest = text[:-1] if text[:-1] in alive else max(alive, key=lambda known: _shared_length(known, text))
        shared = len(nearest) if nearest == text[:-1] else _shared_length(nearest, text)
        decoder = alive[nearest].copy()
        decoder.rollback(len(nearest) - shared)
        for token in text[shared:]:
            if token >= len(decoder.vocabulary) or not decoder.allows(token):
                return None
            decoder.push(token)
        return decoder


class LogitsProcessor(transformers.LogitsProcessor):  # type: ignore[misc, unused-ignore]
    """Holds one call of `model.generate` to `decoders`: one for all prompts of the batch, or a list with one for each.

    It follows sampling, beams, several sequences for a prompt, and an assistant's drafts. The decoders are copied, so
    they can serve again. Give a decoder `max_tokens`, and `generate` one more, for the text to be closed in time.
    """

    def __init__(self, decoders: Decoder | Sequence[Decoder]) -> None:
        decoders = [decoders] if isinstance(decoders, Decoder) else list(decoders)
        if not decoders or not all(isinstance(decoder, Decoder) for decoder in decoders):
            raise TypeError("a LogitsProcessor takes a Decoder, or a list of them")
        self._size = len(decoders[0].vocabulary)
        if any(len(decoder.vocabulary) != self._size for decoder in decoders):
            raise UsageError("the decoders of one batch must have one vocabulary")
        self._words = decoders[0].vocabulary.mask_words
        self._prompts = [_Prompt(decoder) for decoder in decoders]
        self._prompt_ids: Any = None

    def __call__(self, input_ids: Any, scores: Any) -> Any:
        if self._prompt_ids is None:
            self._prompt_ids = input_ids.clone()
        start = self._prompt_ids.shape[1]
        if not torch.equal(input_ids[:, :start], self._prompt_ids):
            raise UsageError("a LogitsProcessor serves one call of `generate`; make another for other prompts")
        rows = [tuple(row) for row in input_ids[:, start:].tolist()]
        each, rest = divmod(len(rows), len(self._prompts))
        if rest:
            raise UsageError(f"a batch of {len(rows)} rows cannot be shared among {len(self._prompts)} decoders")

        masks = torch.zeros((len(rows), self._words), dtype=torch.int32)
        for number, prompt in enumerate(self._prompts):
            decoders = prompt.step(rows[number * each : (number + 1) * each])
            # Beam search fills its spare beams with forbidden tokens. Those stay impossible.
            if not any(decoders):
                raise UsageError("`generate` took a token that the mask forbids; another processor may have forced it")
            for row, decoder in enumerate(decoders, number * each):
                if decoder is not None:
                    decoder.fill_mask(masks[row])
        return scores.masked_fill(~self._allowed(masks.to(scores.device), scores.shape[1]), float("-inf"))

    def _allowed(self, masks: Any, logits: int) -> Any:
        """One flag for each logit. A model may have more of them than the vocabulary has tokens."""
        bits = torch.arange(_WORD_BITS, dtype=torch.int32, device=masks.device)
        allowed = (masks.unsqueeze(-1) >> bits & 1).bool().flatten(1)[:, :logits]
        return torch.nn.functional.pad(allowed, (0, logits - allowed.shape[1]))
