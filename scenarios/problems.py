"""The wording of input problems."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from pydantic_core import ErrorDetails

from cosim.errors import InputError

_LONGEST_QUOTE = 60
_MOST_CHOICES = 12
_CAUSES = {
    "bool_parsing": "must be true or false",
    "bool_type": "must be true or false",
    "dict_type": "must be a table",
    "finite_number": "must be a finite number",
    "float_parsing": "must be a number",
    "float_type": "must be a number",
    "greater_than": "must be above {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "int_from_float": "must be a whole number",
    "int_parsing": "must be a whole number",
    "int_type": "must be a whole number",
    "less_than": "must be below {lt:g}",
    "less_than_equal": "must be at most {le:g}",
    "literal_error": "must be {expected}",
    "model_type": "must be a table",
    "string_type": "must be text in quotes",
    "tuple_type": "must be a list",
}


@contextmanager
def noting(problems: list[str]) -> Iterator[None]:
    """Adds an InputError to `problems` and goes on, so that one pass finds them all."""
    try:
        yield
    except InputError as error:
        problems += error.problems


def refuse(problems: Iterable[str]) -> None:
    if distinct := list(dict.fromkeys(problems)):
        raise InputError(distinct)


def quoted(value: object) -> str:
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}..."


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_folded = {candidate.casefold(): candidate for candidate in sorted(known)}
    folded = name.casefold()
    # A name without its unit is the commonest slip, and too short for a similarity ratio to catch.
    with_unit = [candidate for candidate in by_folded if candidate.startswith(f"{folded}_")]
    matches = get_close_matches(folded, by_folded, n=1, cutoff=cutoff)
    return by_folded[(with_unit if len(with_unit) == 1 else matches)[0]] if matches or len(with_unit) == 1 else None


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    choices = sorted(known)
    if match := nearest(name, choices):
        return f"unknown {kind} {quoted(name)}; did you mean {match!r}?"
    listed = f"; choose from {', '.join(choices)}" if 0 < len(choices) <= _MOST_CHOICES else ""
    return f"unknown {kind} {quoted(name)}{listed}"


def cause(error: ErrorDetails) -> str:
    """One of pydantic's findings in plain words."""
    if error["type"] == "missing":
        return "needs a value"
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    wording = _CAUSES.get(error["type"])
    return f"{wording.format(**error.get('ctx', {})) if wording else error['msg']}, not {quoted(error['input'])}"
