"""The exceptions."""

import json
import os
from collections.abc import Sequence

from ._answers import Diagnostic, diagnostic
from ._native import Fault


class SpackleError(Exception):
    """The base of all of this package's own exceptions."""


class UsageError(SpackleError, ValueError):
    """An argument makes no sense for this language or question."""


class GrammarError(SpackleError, ValueError):
    """A grammar, a language file or a schema is malformed. The message shows each fault in its line."""

    def __init__(self, message: str, file: str = "", diagnostics: Sequence[Diagnostic] = ()) -> None:
        super().__init__(message)
        self.file = file
        self.diagnostics = list(diagnostics)


class ModelError(SpackleError, ValueError):
    """A model is damaged, or comes from a newer release."""


class LimitError(SpackleError):
    """A stated limit was passed."""


class RepairError(SpackleError, ValueError):
    """A JSON text has no repair, or none that is sure enough. `text` is that text."""

    def __init__(self, message: str, text: str = "") -> None:
        super().__init__(message)
        self.text = text


def exception(error: Fault) -> Exception:
    """The exception that stands for an error of the library."""
    fault = json.loads(str(error))
    kind, message = fault["kind"], fault["message"]
    if kind == "grammar":
        return GrammarError(message, fault["file"], [diagnostic(one) for one in fault["diagnostics"]])
    if kind == "read":
        number = fault["errno"]
        return OSError(number, os.strerror(number), fault["file"]) if number else OSError(message)
    if kind == "model":
        return ModelError(message)
    return LimitError(message) if kind == "limit" else UsageError(message)
