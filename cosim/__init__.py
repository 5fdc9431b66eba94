"""Agent-based co-simulation of energy markets that clear one after another."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from .errors import CosimError, InputError, RunError
from .version import __version__

# In a checkout, agents/, markets/, scenarios/ and analysis/ stand beside this folder and not inside it.
if not (Path(__file__).parent / "markets").is_dir():
    __path__.append(str(Path(__file__).parent.parent))

__all__ = [
    "Comparison",
    "CosimError",
    "InputError",
    "Run",
    "RunError",
    "Sweep",
    "Verdict",
    "__version__",
    "catalogue",
    "check",
    "clear",
    "compare",
    "explain",
    "export",
    "fetch",
    "import_scenario",
    "init",
    "open_results",
    "report",
    "run",
    "sweep",
    "verify",
]

if TYPE_CHECKING:
    from cosim.analysis import Verdict
    from cosim.simulation import Comparison, Run

    from .api import (
        Sweep,
        catalogue,
        check,
        clear,
        compare,
        explain,
        export,
        fetch,
        import_scenario,
        init,
        open_results,
        report,
        run,
        sweep,
        verify,
    )
else:

    def __getattr__(name: str) -> object:
        # On first use, so that `cosim --help` and `cosim.mimlsf` do not wait for pandas and Mesa.
        if name in ("figures", "strategies"):
            return import_module(f"cosim.{name}")
        if name not in __all__:
            raise AttributeError(f"module 'cosim' has no attribute {name!r}")
        return getattr(import_module("cosim.api"), name)

    def __dir__() -> list[str]:
        return __all__
