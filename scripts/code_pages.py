#!/usr/bin/env python3
"""Writes the table of the names that Python gives to encodings.

Usage: code_pages.py > src/base/source/code_pages.txt

A line has the names of one encoding, a tab, and either its label in the Encoding Standard or, for a code page that the
standard lacks, the characters of the bytes 128 to 255. U+FFFD stands for a byte without a character.
"""

import encodings
import pkgutil
import sys
from encodings.aliases import aliases

ASCII = bytes(range(128))
UPPER_HALF = bytes(range(128, 256))

# Where the standard has only a near relative, text in the part that the two share is read.
LABELS = {
    "utf_8": "utf-8",
    "utf_16": "utf-16",
    "utf_16_le": "utf-16le",
    "utf_16_be": "utf-16be",
    "cp874": "windows-874",
    "cp866": "ibm866",
    "koi8_r": "koi8-r",
    "koi8_u": "koi8-u",
    "mac_roman": "macintosh",
    "mac_cyrillic": "x-mac-cyrillic",
    "iso8859_9": "windows-1254",
    "euc_kr": "euc-kr",
    "cp949": "euc-kr",
    "gb18030": "gb18030",
    **dict.fromkeys(["ascii", "latin_1", "iso8859_1", "charmap"], "windows-1252"),
    **dict.fromkeys(["tis_620", "iso8859_11"], "windows-874"),
    **dict.fromkeys(["gbk", "gb2312"], "gbk"),
    **dict.fromkeys(["big5", "big5hkscs", "cp950"], "big5"),
    **dict.fromkeys(["euc_jp", "euc_jis_2004", "euc_jisx0213"], "euc-jp"),
    **dict.fromkeys(["shift_jis", "cp932", "shift_jis_2004", "shift_jisx0213"], "shift_jis"),
    **{f"iso2022_jp{variant}": "iso-2022-jp" for variant in ["", "_1", "_2", "_2004", "_3", "_ext"]},
    **{f"cp{number}": f"windows-{number}" for number in range(1250, 1259)},
    **{f"iso8859_{part}": f"iso-8859-{part}" for part in [2, 3, 4, 5, 6, 7, 8, 10, 13, 14, 15, 16]},
}


def meaning(codec: str) -> str | None:
    """The second column for `codec`, if it has a label or is a code page that extends ASCII."""
    if codec in LABELS:
        return LABELS[codec]
    try:
        module = __import__(f"encodings.{codec}", fromlist=["decoding_table"])
    except ImportError:
        return None
    if hasattr(module, "decoding_table") and ASCII.decode(codec, "replace") == ASCII.decode():
        return UPPER_HALF.decode(codec, "replace")
    return None


def main() -> None:
    for codec in sorted(module.name for module in pkgutil.iter_modules(encodings.__path__)):
        if second := meaning(codec):
            others = sorted({alias.lower() for alias, target in aliases.items() if target == codec})
            names = " ".join([codec, *others]).replace("_", "-")
            sys.stdout.buffer.write(f"{names}\t{second}\n".encode())


if __name__ == "__main__":
    main()
