#!/usr/bin/env python3
"""Prints a sample of the rows of JSON Lines files, each with its language, for `spackle train --across`.

Usage: default_rows.py LANGUAGE:COUNT:FILE...   (at most COUNT rows of each FILE, drawn with a fixed seed)
"""

import json
import random
import sys
from pathlib import Path

for argument in sys.argv[1:]:
    language, count, path = argument.split(":", 2)
    rows = [json.loads(line) for line in Path(path).read_text("utf-8").splitlines()]
    for row in random.Random(1).sample(rows, min(int(count), len(rows))):
        kept = {key: row[key] for key in ("text", "broken", "fixed") if key in row}
        print(json.dumps({"language": language, **kept}))
