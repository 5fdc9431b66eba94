"""Scenarios from public formats, and the clearing of their files."""

from .files import IMPORT_FORMATS, clear_file, import_files
from .imported import NOTES_FILE
from .rts_gmlc import build_rts_gmlc

__all__ = ["IMPORT_FORMATS", "NOTES_FILE", "build_rts_gmlc", "clear_file", "import_files"]
