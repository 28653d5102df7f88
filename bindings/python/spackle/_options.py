"""The options of a question."""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

from ._answers import Suggestion, suggestion
from ._native import Watch


@dataclass(frozen=True)
class Constraint:
    """A condition on results besides the grammar. Holes are numbered from 0, left to right."""

    _fields: Mapping[str, object]

    @classmethod
    def allow(cls, hole: int, tokens: Collection[str]) -> "Constraint":
        """The hole takes one of `tokens`."""
        return cls({"kind": "allow", "hole": hole, "tokens": tokens})

    @classmethod
    def forbid(cls, hole: int, tokens: Collection[str]) -> "Constraint":
        """The hole takes none of `tokens`."""
        return cls({"kind": "forbid", "hole": hole, "tokens": tokens})

    @classmethod
    def equal(cls, first: int, second: int) -> "Constraint":
        """Two holes take the same token."""
        return cls({"kind": "equal", "first": first, "second": second})

    @classmethod
    def count(cls, token: str, least: int = 0, most: int | None = None) -> "Constraint":
        """A result holds `token` from `least` to `most` times."""
        return cls({"kind": "count", "token": token, "least": least, "most": most})


class Options(TypedDict, total=False):
    """The keyword arguments that every question takes."""

    top: int
    """At most this many results. The default is 10."""
    all: bool
    """Every result, from an exact engine."""
    max_edits: int | None
    """The radius of a repair. Without it the radius grows until a repair exists, and then by one more edit."""
    engine: Literal["auto", "chart", "sat", "sample"]
    timeout: float | None
    """In seconds. On expiry the answer has the results so far, and is marked as stopped."""
    hole: str
    """The mark of a hole, in place of `_`."""
    gap: str | None
    """The mark of a gap in a str. `MARK<rule>` is a text of that rule. A list needs no mark."""
    max_length: int | None
    """The most tokens that a gap takes. `count` and `all` need it."""
    caret: int | None
    """Favours edits near this offset."""
    minimal: bool
    """Only the repairs that have no valid proper sub-patch."""
    costs: Mapping[str, int]
    """What an edit of each token weighs, in place of 1."""
    lock: Collection[str]
    """Tokens that stay as they are."""
    symbols: Collection[str]
    """Names that exist, as targets for misspelt ones."""
    stubs: bool
    """Lets results hold stubs such as `<S>`."""
    seed: int
    constraints: Sequence[Constraint]
    min_confidence: float
    force: bool
    """Goes on through a long text that seems to be in another language."""
    filter: Callable[[str], object] | None
    """Keeps only the results whose text it finds true."""
    ranker: Callable[[Suggestion], float] | None
    """The cost of a result. The lowest comes first."""


def split(options: Options) -> tuple[dict[str, Any], Watch]:
    """The options that JSON can hold, and a watch with the functions."""
    unknown = options.keys() - Options.__annotations__.keys()
    if unknown:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    settings: dict[str, Any] = dict(options)
    keep, cost = settings.pop("filter", None), settings.pop("ranker", None)
    settings["constraints"] = [dict(constraint._fields) for constraint in options.get("constraints", ())]
    settings["costs"] = dict(options.get("costs", {}))
    watch = Watch(
        None if keep is None else lambda text: float(bool(keep(json.loads(text)))),
        None if cost is None else lambda result: cost(suggestion(json.loads(result))),
    )
    return settings, watch
