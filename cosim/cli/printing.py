"""JSON on standard output."""

import json
import math
from typing import Any


def print_json(answer: dict[str, Any]) -> None:
    print(json.dumps(_finite(answer)))


def _finite(value: Any) -> Any:
    """JSON has no NaN."""
    if isinstance(value, dict):
        return {key: _finite(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_finite(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
