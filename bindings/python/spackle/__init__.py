"""Fills holes in strings and repairs syntax errors, for any context-free or conjunctive grammar.

>>> import spackle
>>> spackle.Language.builtin("python").repair("print(1", top=3).results[0].text
'print(1)'
>>> spackle.json.loads("{'a': 1,")
{'a': 1}

Offsets count code points, as Python's strings do.
"""

from . import json
from ._answers import (
    Answer,
    Count,
    Diagnostic,
    Edit,
    ErrorPlace,
    Fix,
    Next,
    NextState,
    Parse,
    RelatedPlace,
    Status,
    Suggestion,
    Tree,
)
from ._decoder import Decoder, Vocabulary
from ._errors import GrammarError, LimitError, ModelError, RepairError, SpackleError, UsageError
from ._gaps import Gap
from ._language import Document, Language, Model, Results
from ._native import VERSION
from ._options import Constraint, Options

__version__ = VERSION

__all__ = [
    "Answer",
    "Constraint",
    "Count",
    "Decoder",
    "Diagnostic",
    "Document",
    "Edit",
    "ErrorPlace",
    "Fix",
    "Gap",
    "GrammarError",
    "Language",
    "LimitError",
    "Model",
    "ModelError",
    "Next",
    "NextState",
    "Options",
    "Parse",
    "RelatedPlace",
    "RepairError",
    "Results",
    "SpackleError",
    "Status",
    "Suggestion",
    "Tree",
    "UsageError",
    "Vocabulary",
    "json",
]
