#!/usr/bin/env python3
"""Trains the shipped models from a folder of data, and writes them under `grammars/`.

The folder holds the files that `training_data.toml` lists. This needs Python 3.11, whose parser and random numbers
choose some of the texts. Build spackle again afterwards, since the models are part of it.
"""

import argparse
import hashlib
import io
import json
import random
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import tomllib

SCRIPTS = Path(__file__).resolve().parent
GRAMMARS = SCRIPTS.parent / "grammars"
LISTED: dict[str, dict[str, object]] = tomllib.loads((SCRIPTS / "training_data.toml").read_text("utf-8"))

# A Debian package is an `ar` archive: a signature, then members, each after a header that ends with its size.
AR_SIGNATURE_BYTES = 8
AR_HEADER_BYTES = 60
AR_SIZE = slice(48, 58)

# The default model learns from at most so many rows of each of these files.
DEFAULT_SAMPLES = {
    "python-fixes": 2000,
    "c-fixes": 690,
    "json-valid": 150,
    "excel-fixes": 137,
    "excel-valid": 1500,
    "powerfx-fixes": 100,
    "powerfx-valid": 1500,
}

Arguments = Sequence[str | Path]


@dataclass
class Data:
    """The folder of data, and a scratch folder for what is made from it."""

    folder: Path
    scratch: Path

    def file(self, start: str) -> Path:
        """The listed file whose name starts so, once its checksum is found right."""
        name = next(name for name in LISTED if name.startswith(start))
        path = self.folder / name
        if not path.is_file():
            sys.exit(f"{path} is missing; its source: {LISTED[name]['source']}")
        if hashlib.sha256(path.read_bytes()).hexdigest() != LISTED[name]["sha256"]:
            sys.exit(f"{path} does not have the checksum that training_data.toml lists")
        return path

    def wheel(self, package: str) -> Path:
        """A folder with the Python files of a wheel."""
        with zipfile.ZipFile(self.file(f"{package}-")) as wheel:
            wheel.extractall(self.scratch / package, [name for name in wheel.namelist() if name.endswith(".py")])
        return self.scratch / package

    def debian(self, package: str, suffix: str) -> Path:
        """A folder with the files of a Debian package that end in `suffix`."""
        rest = self.file(f"{package}_").read_bytes()[AR_SIGNATURE_BYTES:]
        while not rest.startswith(b"data.tar"):
            size = int(rest[AR_SIZE])
            rest = rest[AR_HEADER_BYTES + size + size % 2 :]
        with tarfile.open(fileobj=io.BytesIO(rest[AR_HEADER_BYTES:][: int(rest[AR_SIZE])])) as archive:
            wanted = [member for member in archive if member.isfile() and member.name.endswith(suffix)]
            archive.extractall(self.scratch / package, wanted, filter="data")
        return self.scratch / package

    def rows(self, script: str, *arguments: str | Path) -> Path:
        """A file with what another of these scripts prints."""
        path = self.scratch / f"{script}.jsonl"
        with path.open("wb") as out:
            subprocess.run([sys.executable, SCRIPTS / f"{script}.py", *arguments], stdout=out, check=True)
        return path


def python(data: Data) -> Arguments:
    """Two whole packages, the short examples in the docstrings of five more, and real fixes."""
    documented = map(data.wheel, ["numpy", "pandas", "scipy", "scikit_learn", "matplotlib"])
    valid = [data.wheel("pip"), data.wheel("setuptools"), data.rows("doctest_rows", *documented)]
    return ["python", *valid, "--pairs", data.file("python-fixes"), "--slips", "12000"]


def formulas(name: str, data: Data) -> Arguments:
    """A corpus, formulas from templates, and real fixes."""
    valid = [data.file(f"{name}-valid"), data.rows("everyday_formulas", name, "20000")]
    return [name, *valid, "--pairs", data.file(f"{name}-fixes"), "--slips", "20000"]


def brackets(data: Data) -> Arguments:
    """Single statements of Python and Java."""
    tests = data.debian("libpython3.11-testsuite", ".py")
    java = next(data.debian("openjdk-17-source", "src.zip").rglob("src.zip"))
    return ["brackets", data.rows("source_lines", "1", "12000", tests, java), "--slips", "12000"]


def default(data: Data) -> Arguments:
    """A sample of the data of five languages, each row with the name of its language."""
    path = data.scratch / "across.jsonl"
    with path.open("w", encoding="utf-8") as out:
        for name, count in DEFAULT_SAMPLES.items():
            rows = [json.loads(line) for line in data.file(name).read_bytes().splitlines()]
            for row in random.Random(1).sample(rows, min(count, len(rows))):
                print(json.dumps({**row, "language": name.split("-")[0]}), file=out)
    return ["python", path, *(f"--across={name}" for name in ("c", "json", "excel", "powerfx")), "--slips", "800"]


# For each model, the arguments of `spackle train`.
RECIPES: dict[str, Callable[[Data], Arguments]] = {
    "python": python,
    "c": lambda data: ["c", "--pairs", data.file("c-fixes"), "--slips", "2500"],
    "json": lambda data: ["json", data.rows("json_styles", data.file("json-valid")), "--slips", "8000"],
    "excel": lambda data: formulas("excel", data),
    "powerfx": lambda data: formulas("powerfx", data),
    "brackets": brackets,
    "default": default,
}


def main() -> None:
    """Trains the chosen models, one after the other."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("spackle", type=Path, help="a binary that is built from this source")
    parser.add_argument("data", type=Path, help="the folder of data")
    parser.add_argument("--only", nargs="+", choices=RECIPES, default=list(RECIPES), help="train only these models")
    arguments = parser.parse_args()
    for name in arguments.only:
        out = GRAMMARS / "default.model" if name == "default" else GRAMMARS / name / f"{name}.model"
        with tempfile.TemporaryDirectory() as scratch:
            recipe = RECIPES[name](Data(arguments.data, Path(scratch)))
            status = subprocess.run([arguments.spackle.resolve(), "train", *recipe, "--out", out], check=False)
        if status.returncode:
            sys.exit(f"training the model `{name}` failed")


if __name__ == "__main__":
    main()
