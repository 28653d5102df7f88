#!/usr/bin/env python3
"""Runs the required cases of github.com/json-schema-org/JSON-Schema-Test-Suite through `spackle check`.

Usage: schema_suite.py BINARY SUITE_FOLDER
"""

import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

DRAFTS = {
    "draft4": "http://json-schema.org/draft-04/schema#",
    "draft6": "http://json-schema.org/draft-06/schema#",
    "draft7": "http://json-schema.org/draft-07/schema#",
    "draft2019-09": "https://json-schema.org/draft/2019-09/schema",
    "draft2020-12": "https://json-schema.org/draft/2020-12/schema",
}
# The suite expects a server for its remote schemas at this address. Nothing is fetched, so those cases are refused.
REMOTE = "localhost:1234"


def outcomes(binary: str, folder: Path, dialect: str) -> Counter[str]:
    """How many of the cases in `folder` are answered rightly, refused as remote, and answered wrongly."""
    cases: list[tuple[str, str]] = []
    for path in sorted(folder.glob("*.json")):
        for group in json.loads(path.read_text(encoding="utf-8")):
            schema = {"$schema": dialect, **group["schema"]} if isinstance(group["schema"], dict) else group["schema"]
            for test in group["tests"]:
                request = json.dumps({"text": json.dumps(test["data"]), "schema": schema})
                cases.append((request, "valid" if test["valid"] else "invalid"))
    requests = "".join(f"{request}\n" for request, _ in cases)
    command = [binary, "check", "json", "--batch"]
    run = subprocess.run(command, check=False, input=requests, capture_output=True, text=True)
    counts: Counter[str] = Counter()
    for (request, wanted), answer in zip(cases, run.stdout.rstrip("\n").split("\n"), strict=True):
        if json.loads(answer).get("status") == wanted:
            counts["right"] += 1
        elif REMOTE in request and "does not resolve" in answer:
            counts["refused as remote"] += 1
        else:
            counts["wrong"] += 1
    return counts


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    for draft, dialect in DRAFTS.items():
        print(draft, dict(outcomes(sys.argv[1], Path(sys.argv[2], "tests", draft), dialect)))


if __name__ == "__main__":
    main()
