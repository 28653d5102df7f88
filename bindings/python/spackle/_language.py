"""Languages, and the objects that their questions return."""

from __future__ import annotations

import functools
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _answers, _decoder, _gaps, _native
from ._answers import Answer, Count, Diagnostic, Next, Parse, Status, Suggestion
from ._calls import call
from ._decoder import Decoder, Vocabulary
from ._errors import UsageError
from ._gaps import Porous
from ._options import Options, split

if TYPE_CHECKING:
    from typing_extensions import Unpack

Task = Literal["complete", "repair"]


def schema_text(schema: object) -> str:
    """The JSON Schema of a dict, of JSON text, or of a Pydantic model or type adapter."""
    for method in ("model_json_schema", "json_schema"):
        if hasattr(schema, method):
            # For Pydantic, `\w` and `\d` take in all of Unicode.
            return json.dumps({**getattr(schema, method)(), "x-unicode-patterns": True})
    if isinstance(schema, (dict, bool)):
        return json.dumps(schema)
    if isinstance(schema, str):
        return schema
    raise TypeError(f"a schema is a dict, JSON text or a Pydantic model, not {type(schema).__name__}")


class Model:
    """What training learned about a language: statistics of tokens and slips, and no text."""

    def __init__(self, handle: _native.Handle) -> None:
        self._handle = handle

    @classmethod
    def from_bytes(cls, data: bytes) -> Model:
        """Reads the contents of a model file."""
        return cls(call("model", data=data))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Model:
        """Reads a model file."""
        return cls.from_bytes(Path(path).read_bytes())

    def to_bytes(self) -> bytes:
        """The contents of a model file, which every later release reads."""
        data: bytes = call("bytes", [self._handle])
        return data


class Results(Iterator[Suggestion]):
    """Completions or repairs, best first, each found when it is asked for."""

    def __init__(self, handle: _native.Handle, watch: _native.Watch) -> None:
        self._handle = handle
        self._watch = watch

    def __next__(self) -> Suggestion:
        result = call("next", [self._handle], watch=self._watch)
        if result is None:
            raise StopIteration
        return _answers.suggestion(result)

    def finish(self) -> Answer:
        """Runs the search to its end. The answer has the results that were not yet given out."""
        return _answers.answer(call("finish", [self._handle], watch=self._watch))


class Document:
    """A text that is edited and asked about again and again, with the work on it kept. One thread uses it at a time."""

    def __init__(self, handle: _native.Handle, options: Options) -> None:
        self._handle = handle
        self._options = options

    def _ask(self, method: str, **more: object) -> Any:
        settings, watch = split(self._options)
        return call(method, [self._handle], {"options": settings, **more}, watch=watch)

    @property
    def text(self) -> str:
        """The text as it now stands."""
        text: str = call("text", [self._handle], {})
        return text

    def edit(self, start: int, end: int, text: str) -> None:
        """Replaces `self.text[start:end]` with `text`."""
        call("edit", [self._handle], {"start": start, "end": end, "text": text})

    def status(self) -> Status:
        """`valid` or `invalid`; with holes or gaps, `found` if they can be filled and `none` if not."""
        status: Status = self._ask("status")
        return status

    def check(self) -> Answer:
        """As `Language.check`."""
        return _answers.answer(self._ask("check"))

    def complete(self) -> Answer:
        """As `Language.complete`."""
        return _answers.answer(self._ask("complete"))

    def viable(self) -> bool | None:
        """As `Language.viable`."""
        return _answers.viability(self._ask("viable"))

    def next(self, at: int | None = None) -> Next:
        """As `Language.next`."""
        return Next(**self._ask("next", start=len(self.text) if at is None else at))

    def repair(self) -> Answer:
        """As `Language.repair`."""
        return _answers.answer(self._ask("repair"))


class Language:
    """A grammar, ready for questions from any number of threads.

    `a & b`, `a | b` and `~a` are the intersection, the union and the complement. Each question takes the keyword
    arguments that `Options` lists.
    """

    def __init__(self, handle: _native.Handle) -> None:
        if not isinstance(handle, _native.Handle):
            raise TypeError("a Language comes from Language.builtin, load, from_source, from_files or from_cfg")
        self._handle = handle

    @staticmethod
    @functools.cache
    def builtin(name: str) -> Language:
        """One of the languages that `builtin_names` lists."""
        return Language(call("builtin", arguments=name))

    @staticmethod
    def builtin_names() -> list[str]:
        """The names of the languages that are part of the package."""
        return _native.builtin_names()

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Language:
        """Reads a grammar or language file, in the notation that its extension names."""
        return Language(call("load", arguments=os.fspath(path)))

    @staticmethod
    def from_source(file_name: str, text: str) -> Language:
        """Reads `text` in the notation that the extension of `file_name` names. It opens no file."""
        return Language(call("from_source", arguments=[file_name, text]))

    @staticmethod
    def from_files(file_name: str, files: Mapping[str, str | bytes]) -> Language:
        """As `load`, with `files` in place of a folder."""
        contents = {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}
        lengths = [(name, len(data)) for name, data in contents.items()]
        return Language(call("from_files", arguments=[file_name, lengths], data=b"".join(contents.values())))

    @staticmethod
    def from_cfg(text: str) -> Language:
        """Reads a grammar in the `.cfg` notation."""
        return Language.from_source("grammar.cfg", text)

    @functools.cached_property
    def _about(self) -> dict[str, Any]:
        about: dict[str, Any] = call("describe", [self._handle])
        return about

    @property
    def name(self) -> str:
        """The built-in name, or that of the grammar's file."""
        return str(self._about["name"])

    @property
    def source(self) -> str:
        """The text of the grammar."""
        return str(self._about["source"])

    @property
    def has_lexer(self) -> bool:
        """Whether it reads free text, rather than tokens between white space."""
        return bool(self._about["has_lexer"])

    def __repr__(self) -> str:
        return f"<Language {self.name}>"

    def __and__(self, other: Language) -> Language:
        return Language(call("and", [self._handle, other._handle])) if isinstance(other, Language) else NotImplemented

    def __or__(self, other: Language) -> Language:
        return Language(call("or", [self._handle, other._handle])) if isinstance(other, Language) else NotImplemented

    def __invert__(self) -> Language:
        return Language(call("not", [self._handle]))

    def with_start(self, rule: str) -> Language:
        """The language of another rule of the same grammar."""
        return Language(call("with_start", [self._handle], rule))

    def with_source(self, grammar: str) -> Language:
        """The language with another text for its grammar. Its language file and model stay."""
        return Language(call("with_source", [self._handle], grammar))

    def with_schema(self, schema: object) -> Language:
        """The JSON documents that conform to a JSON Schema: a dict, JSON text or a Pydantic model."""
        return Language(call("with_schema", [self._handle], schema_text(schema)))

    def with_model(self, model: Model) -> Language:
        """The language with its repairs ranked by `model`."""
        return Language(call("with_model", [self._handle, model._handle]))

    def locale(self, name: str) -> Language:
        """The language as one of the locales of its language file writes it."""
        return Language(call("locale", [self._handle], name))

    def lint(self) -> list[Diagnostic]:
        """What is likely to be a slip in the grammar."""
        return [_answers.diagnostic(fault) for fault in call("lint", [self._handle])]

    def _ask(self, method: str, text: str, options: Options, **more: object) -> tuple[Any, _native.Watch]:
        if not isinstance(text, str):
            raise TypeError(f"the text must be a str, not {type(text).__name__}")
        return self._ask_porous(method, text, options, **more)

    def _ask_porous(self, method: str, text: Porous, options: Options, **more: object) -> tuple[Any, _native.Watch]:
        settings, watch = split(options)
        return call(method, [self._handle], {**_gaps.arguments(text), "options": settings, **more}, watch=watch), watch

    def is_valid(self, text: str) -> bool:
        """Whether `text` is in the language, without the search for its errors."""
        return bool(self._ask("is_valid", text, {})[0])

    def check(self, text: str, **options: Unpack[Options]) -> Answer:
        """Whether `text` is in the language, and its errors if not."""
        return _answers.answer(self._ask("check", text, options)[0])

    def parse(self, text: str, **options: Unpack[Options]) -> Parse:
        """The trees of `text`, or its well-formed fragments."""
        return _answers.parse(self._ask("parse", text, options)[0])

    def complete(self, text: Porous, **options: Unpack[Options]) -> Answer:
        """Fills the holes and gaps of `text`: `_` is one token, `_?` one or none, and `...` in a list any text."""
        return _answers.answer(self._ask_porous("complete", text, options)[0])

    def viable(self, text: Porous, **options: Unpack[Options]) -> bool | None:
        """Whether some text fits the holes and gaps of `text`. None if none was found, and none is ruled out."""
        return _answers.viability(self._ask_porous("viable", text, options)[0])

    def repair(self, text: str, **options: Unpack[Options]) -> Answer:
        """Finds the valid texts that `text` is likeliest to stand for, or that are nearest to it."""
        return _answers.answer(self._ask("repair", text, options)[0])

    def completions(self, text: Porous, **options: Unpack[Options]) -> Results:
        """The results of `complete`, each found when it is asked for."""
        return Results(*self._ask_porous("results", text, options, task="complete"))

    def repairs(self, text: str, **options: Unpack[Options]) -> Results:
        """The results of `repair`, each found when it is asked for."""
        return Results(*self._ask("results", text, options, task="repair"))

    def next(self, text: Porous, at: int | None = None, **options: Unpack[Options]) -> Next:
        """The tokens that can stand at the offset `at`, or else at the end, and how the text stands."""
        return Next(**self._ask_porous("next", text, options, start=_gaps.length(text) if at is None else at)[0])

    def count(self, text: Porous, task: Task = "complete", **options: Unpack[Options]) -> Count:
        """The number of distinct sentences that complete `text`, or that lie within the radius of it."""
        reply = self._ask_porous("count", text, options, task=task)[0]
        return Count(int(reply["hex"], 16), reply["exact"], reply.get("sequences", False))

    def sample(self, text: Porous = (...,), task: Task = "complete", **options: Unpack[Options]) -> Answer:
        """Draws `top` results: uniformly for holes, and of varied lengths for gaps. The default text is one gap."""
        return _answers.answer(self._ask_porous("sample", text, options, task=task)[0])

    def dimacs(self, text: str, task: Task = "complete", **options: Unpack[Options]) -> str:
        """The SAT formula of a question."""
        return str(self._ask("dimacs", text, options, task=task)[0])

    def document(self, text: str, **options: Unpack[Options]) -> Document:
        """Opens `text` as a document. `options` hold for all of its questions, and `gap` marks its gaps."""
        return Document(self._ask("document", text, options)[0], options)

    def decoder(
        self, vocabulary: Vocabulary, prefix: str = "", suffix: Porous = "", max_tokens: int | None = None
    ) -> Decoder:
        """Holds a model to the language while it writes the text between `prefix` and `suffix`.

        `suffix` may be a list with gaps of its own. With `max_tokens` the text is closed after that many at the latest.
        """
        return _decoder.start(self._handle, vocabulary, prefix, suffix, max_tokens)

    def train(
        self,
        valid: Iterable[str] = (),
        pairs: Iterable[tuple[str, str]] = (),
        *,
        slips: int | None = None,
        seed: int = 0,
    ) -> Model:
        """Learns a model from valid texts, and from pairs of a broken text and its fix.

        `slips` is the number of broken texts to make from the valid ones. The default is 10,000.
        """
        if isinstance(valid, str):
            raise UsageError("`valid` is a list of texts, not one text")
        course = {"valid": list(valid), "pairs": list(pairs), "slips": slips, "seed": seed}
        return Model(call("train", [self._handle], course))
