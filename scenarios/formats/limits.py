"""How large and how deeply nested input may be. Each limit lies far above real use."""

from pathlib import Path

from cosim.errors import InputError

MOST_BYTES = 256 * 10**6
MOST_SETTINGS_BYTES = 4 * 10**6
MOST_UNPACKED_BYTES = 512 * 10**6
"""Of a workbook, which is a zip archive."""
MOST_CELLS = 25_000_000
MOST_ROWS = 4_000_000
MOST_COLUMNS = 16_384
MOST_ELEMENTS = 500_000
"""Of one kind in a network: buses, lines, units, pipes and so on."""
MOST_NESTING = 32


def read_bytes(path: Path, most: int = MOST_BYTES) -> bytes:
    """A file that is too large is refused unread. A pipe has no size, so it is read up to the limit."""
    try:
        if path.stat().st_size <= most:
            with path.open("rb") as file:
                if len(content := file.read(most + 1)) <= most:
                    return content
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    raise InputError(f"{path}: is larger than the limit of {most / 1e6:g} MB")


def check_count(place: object, count: int, things: str, most: int = MOST_ELEMENTS) -> None:
    if count > most:
        raise InputError(f"{place}: has more than the limit of {most:,} {things}")


def too_deep(place: object) -> InputError:
    return InputError(f"{place}: is nested deeper than the limit of {MOST_NESTING} levels")


def check_nesting(place: object, document: object) -> None:
    """Level by level, so that no depth can exhaust the stack."""
    level = [document]
    for _ in range(MOST_NESTING + 1):
        nested = [item for item in level if isinstance(item, dict | list | tuple)]
        if not nested:
            return
        level = [inner for item in nested for inner in (item.values() if isinstance(item, dict) else item)]
    raise too_deep(place)
