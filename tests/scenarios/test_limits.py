"""Input beyond the stated limits is refused, and the limit is named."""

import json
import struct

import pytest

from cosim.errors import InputError
from cosim.mimlsf import read_problem
from cosim.scenarios.formats import read_json

from .cases import load_case, problems_of
from .test_workbooks import FORMS, edited


def sparse_file(path, size):
    with path.open("wb") as file:
        file.truncate(size)
    return path


@pytest.mark.parametrize(("table", "name", "mb"), [("units", "units.csv", 256), ("toml", "scenario.toml", 4)])
def test_a_huge_file(tmp_path, table, name, mb):
    sparse_file(tmp_path / name, mb * 10**6 + 1)
    assert problems_of(tmp_path, **{table: None}) == [f"{name}: is larger than the limit of {mb} MB"]


@pytest.mark.parametrize(
    ("rows", "columns", "limit"), [(500_001, 1, "500,000 rows"), (1, 16_385, "16,384 columns"), (1600, 16_000, "cells")]
)
def test_a_huge_table(tmp_path, rows, columns, limit):
    rest = "," * (columns - 1) + "\n"
    (problem,) = problems_of(tmp_path, buses=f"name{rest}" + f"b{rest}" * rows)
    assert problem.startswith("buses.csv: has more than the limit of")
    assert problem.endswith(limit)


def declaring(size):
    """A workbook whose last part claims to unpack to `size` bytes."""
    content = FORMS["plain"]
    at = content.rindex(b"PK\x01\x02") + 24
    return content[:at] + struct.pack("<I", size) + content[at + 4 :]


WORKBOOKS = {
    "unpacks to more than the limit of 512 MB": declaring(600 * 10**6),
    "cannot be read as an xlsx workbook": declaring(10),
    "has more than the limit of 1,048,576 rows": edited(FORMS["plain"], b'<row r="3"', b'<row r="999999999999"'),
}


@pytest.mark.parametrize("expected", WORKBOOKS)
def test_a_small_workbook_that_would_swell(tmp_path, expected):
    (tmp_path / "units.xlsx").write_bytes(WORKBOOKS[expected])
    (problem,) = problems_of(tmp_path, units=None)
    assert problem.startswith(f"units.xlsx: {expected}")


NESTED_TOML = {
    "lists": lambda depth: "a = " + "[" * depth + "]" * depth,
    "tables": lambda depth: "a = " + "{a=" * depth + "1" + "}" * depth,
    "keys": lambda depth: "a." * depth + "a = 1",
    "quoted keys": lambda depth: "a = {" + '"a" . ' * depth + "a = 1}",
    "headings": lambda depth: "[provenance" + ".a" * depth + "]",
}


@pytest.mark.parametrize("form", NESTED_TOML)
def test_nested_settings(tmp_path, form):
    assert load_case(tmp_path, toml=f"[provenance]\n{NESTED_TOML[form](25)}").settings.provenance
    for depth in (33, 100_000):
        problems = problems_of(tmp_path, toml=f"[provenance]\n{NESTED_TOML[form](depth)}")
        assert problems == ["scenario.toml: is nested deeper than the limit of 32 levels"]


def test_nested_overrides(tmp_path):
    assert "nested deeper" in problems_of(tmp_path, {"provenance" + ".a" * 5000: 1})[0]
    assert "must be a list" in problems_of(tmp_path, {"bidding.gas_price_multiples": "[" * 5000})[0]


@pytest.mark.parametrize("depth", [33, 900, 100_000])
def test_nested_json(tmp_path, depth):
    (path := tmp_path / "deep.json").write_text('{"cz": ' + "[" * depth + "]" * depth + "}")
    with pytest.raises(InputError, match="nested deeper than the limit of 32"):
        read_json(path)
    with pytest.raises(InputError, match=r"nested too deeply|cz\[0\] must be a finite number"):
        read_problem(path)


def test_a_huge_problem(tmp_path):
    path = tmp_path / "problem.json"
    for levels, limit in ([{"c": [1] * 11_000, "b": [1] * 11_000}], "000 entries"), ([{"c": [1]}] * 1001, "000 levels"):
        path.write_text(json.dumps({"levels": levels}))
        with pytest.raises(InputError, match=limit):
            read_problem(path)
    with pytest.raises(InputError, match="limit of 256 MB"):
        read_problem(sparse_file(path, 257 * 10**6))
