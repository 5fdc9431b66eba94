import shutil
import subprocess
import sys
from zipfile import ZipFile

from .conftest import ROOT

FOLDERS = ["cosim", "agents", "analysis", "markets", "scenarios"]


def test_the_wheel_holds_every_module_and_data_file_under_one_import_name(tmp_path):
    source = tmp_path / "source"
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    files = [path.relative_to(source) for folder in FOLDERS for path in (source / folder).rglob("*") if path.is_file()]
    expected = {"cosim/" + path.as_posix().removeprefix("cosim/") for path in files if path.suffix != ".pyi"}

    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)

    with ZipFile(next(source.glob("dist/*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected
