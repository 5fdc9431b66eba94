"""Rolling days of RTS-GMLC with its network, beside PyPSA.

python -m benchmarks.peers.rolling NEW_FOLDER

The features that both have are the DC grid and link, cost curves, minimum outputs and times, ramps, one cost for a
start and one for a stop, and a look-ahead. PyPSA has no reserves, outages, warm starts or level at which a store
must end each plan.
"""

import sys
from datetime import date
from pathlib import Path

import cosim
from cosim.scenarios import load_scenario

from ..table import Row, as_markdown
from .trial import GAP, TIMES_FASTER, require_agreement, run_trial

START, DAYS = date(2020, 7, 5), 14
SETTINGS = {"rts_gmlc.like_plexos": True, "rts_gmlc.reserves": False, "power.search": True, "power.gap": GAP}


def measure(folder: Path) -> list[Row]:
    from .pypsa_network import as_network  # here, so that the other benchmarks run without PyPSA

    folder.mkdir(parents=True, exist_ok=True)
    scenario, network, out = load_scenario("rts-gmlc", overrides=SETTINGS), folder / "rts-gmlc.nc", folder / "rts-gmlc"
    if out.exists():
        raise FileExistsError(f"{out}: a run that is resumed cannot be timed")
    as_network(scenario, START, DAYS).export_to_netcdf(network)
    ours = run_trial("cosim_side", "roll", out, START, DAYS, SETTINGS)
    if not (verdict := cosim.verify(out)).passed:
        raise RuntimeError(f"{out}: {verdict}")
    theirs = run_trial("pypsa_side", "roll", network, scenario.settings.power.look_ahead_h, GAP)
    require_agreement("rts-gmlc", {"cosim": ours, "PyPSA": theirs}, GAP)
    ratio, dearer = theirs.seconds / ours.seconds, ours.cost / theirs.cost - 1
    return [
        Row(
            f"{DAYS} rolling days of `rts-gmlc` with its network, each to a proven gap of {GAP:.0%}",
            f"{TIMES_FASTER} times faster than PyPSA",
            f"{ratio:.1f} times: {ours.seconds:.1f} s against {theirs.seconds:.0f} s, at {dearer:+.2%} of its cost",
            ratio >= TIMES_FASTER,
        )
    ]


if __name__ == "__main__":
    print(as_markdown(measure(Path(sys.argv[1]))))
