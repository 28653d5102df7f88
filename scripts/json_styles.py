#!/usr/bin/env python3
"""Prints each JSON document of a JSON Lines file as it is, on one line, and without spaces.

Usage: json_styles.py FILE   (one {"text": ...} a line, in and out)
"""

import json
import sys
from pathlib import Path

for row in Path(sys.argv[1]).read_text("utf-8").splitlines():
    text = json.loads(row)["text"]
    value = json.loads(text)
    for styled in (text, json.dumps(value), json.dumps(value, separators=(",", ":"))):
        print(json.dumps({"text": styled}))
