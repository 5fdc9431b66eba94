"""JSON and TOML, within the limits on size and nesting."""

import json
import re
import tomllib
from collections import Counter
from pathlib import Path
from typing import Any

from cosim.errors import InputError

from ..problems import quoted
from .limits import MOST_NESTING, check_nesting, too_deep
from .text import read_text

# tomllib needs time and memory by the square of a dotted key's length, so a long one must not reach it.
_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_LONG_KEY = re.compile(rf"(?:^|[\[{{,])[ \t]*+(?:{_KEY_PART}[ \t]*+\.[ \t]*+){{{MOST_NESTING + 1}}}", re.MULTILINE)


def read_json(path: Path) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(table := dict(pairs)) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{path}: the key {quoted(key)} appears twice in one object")
        return table

    try:
        document = json.loads(read_text(path), object_pairs_hook=without_repeats)
    except RecursionError:
        raise too_deep(path) from None
    except ValueError as error:
        raise InputError(f"{path}: is not valid JSON: {error}") from None
    check_nesting(path, document)
    return document


def parse_toml(place: object, text: str) -> dict[str, Any]:
    if _LONG_KEY.search(text):
        raise too_deep(place)
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise too_deep(place) from None
    except ValueError as error:
        raise InputError(f"{place}: is not valid TOML: {error}") from None
    check_nesting(place, document)
    return document
