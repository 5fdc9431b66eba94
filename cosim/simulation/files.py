"""Small files that are whole or absent, whenever the process dies."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from cosim.errors import InputError, RunError

FORMAT_VERSION = 1
PARTIAL = ".partial"


def write_whole(path: Path, content: bytes) -> None:
    partial = path.with_name(f".{path.name}{PARTIAL}")  # pandas and DuckDB pass over this name
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content)
        partial.replace(path)
    except PermissionError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error
    except OSError as error:
        raise RunError(f"{path}: cannot be written: {error.strerror}. Mend that and repeat the command") from error


def write_json(path: Path, document: object) -> None:
    write_whole(path, (json.dumps(document, indent=1, allow_nan=False) + "\n").encode())


def read_versioned(path: Path, *keys: str) -> dict[str, Any]:
    """A JSON object of ours that has `keys`."""
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is damaged: {error}") from error
    if not isinstance(document, dict) or not isinstance(document.get("format_version"), int):
        raise InputError(f"{path}: has no format_version, so cosim did not write it")
    if document["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path}: has format version {document['format_version']}. Upgrade cosim to open it")
    if missing := [key for key in keys if key not in document]:
        raise InputError(f"{path}: is damaged: it lacks {', '.join(missing)}")
    return document
