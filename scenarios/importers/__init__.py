"""Scenarios from public formats, and the clearing of their files."""

from .files import clear_file, import_files
from .imported import NOTES_FILE
from .rts_gmlc import build_rts_gmlc

__all__ = ["NOTES_FILE", "build_rts_gmlc", "clear_file", "import_files"]
