"""Small scenario folders, written by the tests."""

from pathlib import Path

import pytest

from cosim.errors import InputError
from cosim.scenarios import load_scenario


def series_text(days=("2025-01-01", "2025-01-02"), **columns):
    """Each column is a constant."""
    rows = [["date", "hour", *columns]]
    rows += [[day, hour, *columns.values()] for day in days for hour in range(1, 25)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


SMALLEST = {
    "toml": "",
    "buses": "name\nnorth\nsouth\n",
    "units": "name,bus,capacity_mw,cost_per_mwh\na,north,100,10\nb,south,100,50\n",
    "loads": "name,bus,demand_mw,profile\ntown,south,80,shape\n",
    "series": series_text(shape=0.5, gas_index_per_mmbtu=4),
}
GAS = {
    "units": "name,bus,capacity_mw,heat_rate_mmbtu_per_mwh,gas_junction\nplant,north,100,8,city\n",
    "gas_junctions": "name,min_pressure_bar,max_pressure_bar,zone\nwell,40,70,\ncity,30,70,East\n",
    "gas_pipes": "name,from_junction,to_junction,conductance_mmbtu_per_h_bar\nmain,well,city,100\n",
    "gas_supplies": "name,junction,index_share\nfield,well,1\n",
    "gas_loads": "name,junction,demand_mmbtu_per_h,profile\nhomes,city,500,shape\n",
}


def write_case(folder: Path, **files) -> Path:
    """The smallest case with some files replaced. Bytes are written as they are, and None leaves a file out."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in (SMALLEST | files).items():
        if content is not None:
            path = folder / ("scenario.toml" if name == "toml" else f"{name}.csv")
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def load_case(folder: Path, overrides=None, **files):
    return load_scenario(write_case(folder, **files), overrides=overrides)


def problems_of(folder: Path, overrides=None, **files) -> list[str]:
    """Without the folder's path."""
    with pytest.raises(InputError) as caught:
        load_case(folder, overrides, **files)
    return [problem.replace(str(folder / "x")[:-1], "") for problem in caught.value.problems]


def assert_same(one, other):
    assert one.system == other.system
    assert one.settings == other.settings
    assert one.checksums == other.checksums
    assert (one.series.first_day, one.series.days) == (other.series.first_day, other.series.days)
    columns = [{name: values.tolist() for name, values in case.series.columns.items()} for case in (one, other)]
    assert columns[0] == columns[1]
