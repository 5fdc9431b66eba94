import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def data():
    """The folder of public data: COSIM_DATA, or ../shared/data beside the checkout."""
    folder = Path(os.environ.get("COSIM_DATA") or ROOT.parent / "shared" / "data")
    if not (folder / "northeast").is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no public data in {folder}: set COSIM_DATA")
    return folder
