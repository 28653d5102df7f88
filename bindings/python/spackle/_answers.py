"""What questions return. Offsets count the code points of the input; lines and columns count from 1."""

from dataclasses import dataclass, field
from typing import Any, Literal

Status = Literal["valid", "invalid", "found", "none"]
NextState = Literal["finished", "open", "dead", "unknown"]
Json = dict[str, Any]


@dataclass(frozen=True)
class Edit:
    """`input[start:end]` becomes `text`."""

    start: int
    end: int
    text: str
    placeholder: bool = False
    """Whether `text` holds an invented name or value."""
    lossy: bool = False
    """Whether it removes or changes a word, number, string or comment."""
    conversion: str | None = None
    """The name of the conversion from a related format that it makes, if it makes one."""
    from_schema: bool = False
    """Whether the placeholder is only what a JSON Schema gives: its `default`, or the one value that it allows."""


@dataclass(frozen=True)
class Fix:
    """One way to mend one error, leaving the others alone."""

    distance: int
    edits: list[Edit]
    confidence: float | None


@dataclass(frozen=True)
class Suggestion:
    """One completion or repair of the whole input."""

    text: str
    distance: int
    """The number of tokens edited."""
    edits: list[Edit]
    confidence: float | None
    """The chance that this is what the author meant, names and literals aside. An exact engine gives none."""

    @property
    def is_lossy(self) -> bool:
        """Whether any edit loses something that the author wrote."""
        return any(edit.lossy for edit in self.edits)

    @property
    def has_placeholder(self) -> bool:
        """Whether any edit holds an invented name or value."""
        return any(edit.placeholder for edit in self.edits)


@dataclass(frozen=True)
class RelatedPlace:
    """A place that helps to explain an error, such as the bracket that was never closed."""

    start: int
    end: int
    line: int
    column: int
    message: str


@dataclass(frozen=True)
class ErrorPlace:
    """One place where the input leaves the language."""

    start: int
    end: int
    line: int
    column: int
    message: str
    expected: list[str]
    expected_summary: list[str]
    """A shorter way to say `expected`, where that is long."""
    related: list[RelatedPlace]
    fixes: list[Fix]


@dataclass(frozen=True)
class Answer:
    """Everything known about one input after one question."""

    status: Status
    exhaustive: bool
    """True only when `results` is proved to be the whole answer."""
    results: list[Suggestion]
    errors: list[ErrorPlace]
    conflict: list[tuple[int, int]] | None
    """When holes or gaps cannot be filled: the ranges of tokens that already rule it out."""
    notes: list[str]
    foreign: str | None
    """Why the input seems not to be in this language at all."""
    stopped: bool
    """Whether a deadline or a limit ended the search early."""
    cut: bool = False
    """Whether the text, which is JSON, stopped early and was closed."""


@dataclass(frozen=True)
class Tree:
    """A node of a parse tree."""

    label: str
    start: int
    end: int
    is_token: bool
    children: list["Tree"] = field(default_factory=list)


@dataclass(frozen=True)
class Parse:
    """The trees of a valid input, or the well-formed fragments and the errors of an invalid one."""

    status: Status
    exhaustive: bool
    trees: list[Tree]
    fragments: list[Tree]
    errors: list[ErrorPlace]
    notes: list[str]
    stopped: bool


@dataclass(frozen=True)
class Next:
    """The tokens that can stand at a caret."""

    tokens: list[str]
    exhaustive: bool
    notes: list[str] = field(default_factory=list)
    stopped: bool = False
    state: NextState = "unknown"
    """`finished` if the text is a sentence, `open` if text at the caret can make it one, and `dead` if none can."""
    endings: list[str] = field(default_factory=list)
    """What can finish a half-typed token: `ue` after `[tr`."""
    soft_keywords: list[str] = field(default_factory=list)
    """Those of `tokens` that are only names here, as `match` is after `os.` in Python."""


@dataclass(frozen=True)
class Count:
    """A number of distinct strings. Unless it is `exact`, it is an upper bound or a number of `sequences`."""

    value: int
    exact: bool
    sequences: bool = field(default=False, repr=False)
    """Whether it counts sequences of tokens, each of which may have many texts."""


@dataclass(frozen=True)
class Diagnostic:
    """One fault in a grammar. Its offsets count in the grammar's text."""

    start: int
    end: int
    message: str
    help: str | None
    fixes: list[Fix]


def _fix(fix: Json) -> Fix:
    return Fix(fix["distance"], [Edit(**edit) for edit in fix["edits"]], fix.get("confidence"))


def suggestion(result: Json) -> Suggestion:
    edits = [Edit(**edit) for edit in result["edits"]]
    return Suggestion(result["text"], result["distance"], edits, result.get("confidence"))


def diagnostic(fault: Json) -> Diagnostic:
    return Diagnostic(**{**fault, "fixes": [_fix(fix) for fix in fault["fixes"]]})


def _error(error: Json) -> ErrorPlace:
    related = [RelatedPlace(**place) for place in error.get("related", [])]
    fixes = [_fix(fix) for fix in error["fixes"]]
    return ErrorPlace(**{"expected_summary": [], **error, "related": related, "fixes": fixes})


def answer(reply: Json) -> Answer:
    conflict = reply.get("conflict")
    return Answer(
        status=reply["status"],
        exhaustive=reply["exhaustive"],
        results=[suggestion(result) for result in reply["results"]],
        errors=[_error(error) for error in reply.get("errors", [])],
        conflict=None if conflict is None else [(span["start"], span["end"]) for span in conflict],
        notes=reply.get("notes", []),
        foreign=reply.get("foreign"),
        stopped=reply.get("stopped", False),
        cut=reply.get("cut", False),
    )


def viability(reply: str) -> bool | None:
    return {"viable": True, "dead": False}.get(reply)


def _trees(nodes: list[Json]) -> list[Tree]:
    """Each of `nodes` comes after its parent."""
    roots: list[Tree] = []
    built: list[Tree] = []
    for node in nodes:
        parent = node.pop("parent")
        built.append(Tree(**node))
        (roots if parent is None else built[parent].children).append(built[-1])
    return roots


def parse(reply: Json) -> Parse:
    return Parse(
        status=reply["status"],
        exhaustive=reply["exhaustive"],
        trees=_trees(reply["trees"]),
        fragments=_trees(reply["fragments"]),
        errors=[_error(error) for error in reply.get("errors", [])],
        notes=reply.get("notes", []),
        stopped=reply.get("stopped", False),
    )
