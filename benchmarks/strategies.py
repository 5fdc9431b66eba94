"""30 days of the demo with each kind of strategy, then the checker.

Run: python -m benchmarks.strategies NEW_FOLDER [DESIGN] [DAYS]
"""

import re
import sys
import time
from pathlib import Path

import cosim
from cosim.agents import SHIPPED_STRATEGIES
from cosim.strategies import measure_market_power

OWNERS = ("city-works", "eastern-energy")  # gas and oil plants, a CHP, a heat pump and boilers
# Assumed, so that Cournot owners have a slope.
DEMAND_BIDS = "name,bus,demand_mw,value_per_mwh,last_value_per_mwh,steps\nindustry,maple,1200,200,0,40\n"
MANUAL = Path(__file__).parent.parent / "docs" / "strategies.md"


def main(out: str, design: str = "anticipatory", days: str = "30") -> None:
    folder = Path(out)
    case = cosim.init(folder / "case")
    (case / "demand_bids.csv").write_text(DEMAND_BIDS, encoding="utf-8")
    example = re.findall(r"```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[0]
    (case / "mine.py").write_text(example, encoding="utf-8")

    runs, verdicts = {}, {}
    for kind in (*SHIPPED_STRATEGIES, "mine.py:Greedy"):
        settings, began = {f"strategies.{owner}.kind": kind for owner in OWNERS}, time.process_time()
        own = folder / kind.rpartition(":")[2]
        runs[kind] = cosim.run(case, design, out=own, days=int(days), settings=settings, progress=False)
        seconds, verdicts[kind] = time.process_time() - began, cosim.verify(own).passed
        print(f"{kind}: {seconds:.0f} s of CPU; cosim verify {'passed' if verdicts[kind] else 'FAILED'}", flush=True)
    print(measure_market_power(runs).markets[["mean_price_per_mwh", "mark_up", "hhi_output"]].round(2))
    sys.exit(not all(verdicts.values()))


if __name__ == "__main__":
    main(*sys.argv[1:])
