"""Whatever is done to a public file, reading it gives a result or our own error. `FUZZ_ROUNDS` runs it longer."""

import os
import random
import re
from contextlib import suppress

import pytest

import cosim
from cosim.scenarios.formats import limits, matlab_values

from .public_files import COMMITMENT, GAS, LINK, RTS, dcline, matpower, piecewise, polynomial, saved
from .test_imports import PYPSA

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "40"))
POWER = matpower(
    gencost=[piecewise((0, 0), (50, 400), (200, 3000)), polynomial(0.1, 20, 5)], dcline=[dcline(1, 2, -5, 5)]
)
CONVERSION = "[A, B, C] = idx_bus;\nk = 2^2;\nmpc.bus(:, [C 4]) = mpc.bus(:, [C, 4]) ./ (ones(2, 1) * [k sqrt(k)]);\n"
SAMPLES = {
    "matpower": {"case.m": POWER + CONVERSION},
    "matgas": {"gas.m": GAS, "grid.m": matpower(), "link.json": LINK},
    "pglib-uc": {"case.json": COMMITMENT},
    "rts-gmlc": RTS,
    "pypsa": {path.name: path.read_text() for path in sorted((PYPSA / "network").glob("*.csv"))},
}
NUMBERS = [
    "0",
    "-1",
    "1",
    "2",
    "3",
    "4",
    "0.5",
    "1e-320",
    "1e-12",
    "9e14",
    "-9e14",
    "1e308",
    "Inf",
    "-Inf",
    "NaN",
    "9" * 400,
]
STRAYS = [
    *"[]{}();,:='\"%\n\\^*é",
    "",
    "...",
    "%{\n",
    "null",
    "true",
    "[]",
    "{}",
    "'a'",
    '"a"',
    "\\ud800",
    "../",
    "=1+1",
]


def damaged(text, draw):
    words = re.findall(r"-?\d[\d.e-]*|\w+|\W", text)
    numbers = [at for at, word in enumerate(words) if word[-1].isdigit()]
    for _ in range(draw.randint(1, 3)):
        at, kind = draw.randrange(len(words)), draw.random()
        if kind < 0.65 and numbers:
            words[draw.choice(numbers)] = draw.choice(NUMBERS)
        elif kind < 0.97:
            words[at] = draw.choice(STRAYS if kind < 0.85 else words)
        else:
            return "".join(words[:at])
    return "".join(words)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", SAMPLES)
def test_damaged_files(tmp_path, kind):
    written = 0
    for seed in range(ROUNDS):
        draw, files, folder = random.Random(seed), SAMPLES[kind], tmp_path / str(seed)
        name = draw.choice(list(files))
        first = saved(folder / "in", files | {name: damaged(files[name], draw)})
        if kind in ("matpower", "matgas", "pglib-uc"):
            with suppress(cosim.CosimError):
                result = cosim.clear(first, 0.5)
                assert result.status == "infeasible" or result.bound <= result.cost
        try:
            scenario = cosim.import_scenario(kind, folder / "in" if len(files) > 1 else first, folder / "out")
        except cosim.CosimError:
            assert not (folder / "out").exists()
        else:
            assert cosim.check(scenario) == [], f"seed {seed}"
            written += 1
    assert 0 < written < ROUNDS


def test_a_table_beyond_the_limit_is_refused(tmp_path):
    with pytest.raises(cosim.InputError, match="line 1: has more than the limit of 500,000 rows"):
        cosim.clear(saved(tmp_path, {"case.m": f"mpc.bus = [ones({limits.MOST_ELEMENTS}, 1); 1];"}))


def test_a_file_cannot_multiply_itself(tmp_path, monkeypatch):
    monkeypatch.setattr(matlab_values, "MOST_COMPUTED_NUMBERS", 1000)
    with pytest.raises(cosim.InputError, match="line 10: the file computes more than 1,000 numbers"):
        cosim.clear(saved(tmp_path, {"case.m": "x = 1;\n" + "x = [x x];\n" * 99}))
