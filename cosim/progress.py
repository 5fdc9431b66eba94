"""Progress and time left, on standard error: bars in a terminal, an occasional line in a log."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from time import monotonic

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

_SECONDS_BETWEEN_LINES = 15


class _Pace:
    """Days that were finished before this command began say nothing about its speed."""

    def __init__(self, finished: int) -> None:
        self._first, self._began = finished, monotonic()
        self.last_line = self._began

    def note(self, finished: int, days: int) -> str:
        if finished == days:
            return "done"
        if finished == self._first:
            return "resumed" if finished else "started"
        seconds = (monotonic() - self._began) / (finished - self._first) * (days - finished)
        return f"{timedelta(seconds=round(seconds))} left"


@contextmanager
def day_counters(runs: Mapping[Path, tuple[str, int]], *, shown: bool) -> Iterator[Callable[[Path, int], None]]:
    """`runs` has each folder's label and number of days."""
    console = Console(stderr=True, quiet=not shown, markup=False, highlight=False)
    live = console.is_interactive or console.is_jupyter
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TextColumn("{task.fields[note]}")
    paces: dict[Path, _Pace] = {}
    with Progress(*columns, console=console, disable=not (live and shown)) as bars:
        tasks = {folder: bars.add_task(design, total=days, note="waiting") for folder, (design, days) in runs.items()}

        def on_progress(folder: Path, finished: int) -> None:
            (design, days), first = runs[folder], folder not in paces
            pace = paces.setdefault(folder, _Pace(finished))
            bars.update(tasks[folder], completed=finished, note=pace.note(finished, days))
            if not live and (first or finished == days or monotonic() - pace.last_line > _SECONDS_BETWEEN_LINES):
                pace.last_line = monotonic()
                console.print(f"{design}: {finished}/{days} days, {pace.note(finished, days)}")

        yield on_progress
