import pytest

from tests.analysis.conftest import browser

from .cases import dice_case

__all__ = ["browser"]


@pytest.fixture
def case(tmp_path):
    return dice_case(tmp_path / "case")
