"""Options that list the values of a study's axes."""

from typing import Any

from cosim.errors import InputError


def parse_axes(**given: str | None) -> dict[str, Any]:
    return {key: _listed(key, text) for key, text in given.items() if text is not None}


def _listed(key: str, text: str) -> tuple[str | float, ...]:
    flag, parts = "--" + key.replace("_", "-"), [part.strip() for part in text.split(",")]
    try:
        return tuple(parts) if key == "methods" else tuple(map(float, parts))
    except ValueError:
        raise InputError(f"{flag} {text}: write numbers with commas between them, such as 1,1.2") from None
