"""Agent-based co-simulation of energy markets that clear one after another."""

from pathlib import Path

from .version import __version__

# In a checkout, agents/, markets/, scenarios/ and analysis/ stand beside this folder and not inside it.
if not (Path(__file__).parent / "markets").is_dir():
    __path__.append(str(Path(__file__).parent.parent))

__all__ = ["__version__"]
