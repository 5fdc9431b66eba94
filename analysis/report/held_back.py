"""What the operators that look ahead held back on one day, and why."""

from __future__ import annotations

from collections.abc import Iterator
from math import isfinite

import pandas as pd

from .drawing import lines, price_lines
from .outcome import NothingToShowError, Outcome, chosen
from .shell import Chart, Part, Picker, Table, Text
from .style import GREY, INK, OTHER_COLOURS, Pen
from .words import count, hour_spans

_PLANTS_DRAWN = 6
_HOURS = pd.RangeIndex(1, 25, name="hour")
_FORESEEN, _BREAK_EVEN, _PLANNED = "foreseen_gas_per_mmbtu", "break_even_gas_per_mmbtu", "planned_gas_per_mmbtu"


def summary(day: Outcome, design: str) -> Iterator[Part]:
    if not (held := _by_plant(day, design)):
        return
    name, rows = next(iter(held.items()))
    worst = _worst_hour(rows)
    total_mwh = sum(each["held_mw"].sum() for each in held.values())
    yield Text(
        f"Under {design}, the ISO held back {total_mwh:,.0f} MWh from {count(len(held), 'gas plant')}, most of all "
        f"from {name}. For that plant in hour {worst['hour']}, it foresaw gas at {_price(worst[_FORESEEN])}/MMBtu, "
        f"against a break-even price of {_price(worst[_BREAK_EVEN])}. With its changed plan it expected "
        f"{_price(worst[_PLANNED])}."
    )


def plants(day: Outcome, design: str) -> Iterator[Part]:
    if not (held := _by_plant(day, design)):
        return
    caption = (
        "Gas prices are those of the plant's worst hour, in which the foreseen price lay furthest above its break-even "
        "price. A plant that is never above it was cut back to keep gas cheap for others, or by its own running limits."
    )
    cells = pd.DataFrame({name: _plant_row(rows) for name, rows in held.items()}).T.rename_axis("Plant")
    yield Table(cells, f"Plants held back under {design}", caption, rows_shown=_PLANTS_DRAWN)
    drawn = list(held)[:_PLANTS_DRAWN]
    yield Picker(
        "Hour by hour for", {name: [output(day, design, name), gas_prices(day, design, name)] for name in drawn}
    )


def output(day: Outcome, design: str | None = None, unit: str | None = None) -> Chart:
    design, unit, rows = _one_plant(day, design, unit)
    values = pd.DataFrame({"first plan": rows["myopic_mw"], "changed plan": rows["planned_mw"]})
    pens = dict(zip(values.columns, (Pen(GREY, "solid", 3.5), day.pens[design]._replace(width=2)), strict=True))
    caption = "In the plan that ignores invalid bids, and in the one that the ISO chose."
    return Chart(f"{unit}: output", caption, lines(values, pens, "Output", "MW"), half_width=True)


def gas_prices(day: Outcome, design: str | None = None, unit: str | None = None) -> Chart:
    design, unit, rows = _one_plant(day, design, unit)
    looks = {
        "foreseen": (_FORESEEN, Pen(OTHER_COLOURS[1], "solid", 3.5)),
        "break-even": (_BREAK_EVEN, Pen(INK, "dash", 1.5)),
        "with the changed plan": (_PLANNED, day.pens[design]._replace(width=2)),
    }
    values = pd.DataFrame({name: rows[column] for name, (column, _) in looks.items()})
    figure = price_lines(values, {name: pen for name, (_, pen) in looks.items()}, "$/MMBtu", wide_range=4)
    caption = "Foreseen is the price had nothing been held back. Above break-even, the plant's bid is invalid."
    return Chart(f"{unit}: gas price", caption, figure, half_width=True)


def heat_bids(day: Outcome, design: str) -> Iterator[Part]:
    offers = day.tables("heat_offers").get(design)
    if offers is None or not offers["dropped"].any():
        return
    links = {unit.plant.unit.name: unit.power for unit in day.scenario(design).system.heat_units}
    power_prices = day.tables("buses")[design].set_index(["bus", "hour"])["price_per_mwh"]
    cells = {}
    for unit, dropped in offers[offers["dropped"]].groupby("unit"):
        link = links[str(unit)]
        bid = dropped.iloc[(dropped["cost_per_mwh"] - dropped["offer_per_mwh"]).argmax()]
        cells[unit] = {
            "Hours": hour_spans(dropped["hour"]),
            "Dropped (MWh)": f"{(dropped['size_mw'] - dropped['heat_mw']).sum():z,.0f}",
            "Worst hour": f"{bid['hour']}",
            "Offer ($/MWh)": f"{bid['offer_per_mwh']:,.2f}",
            "Cost ($/MWh)": f"{bid['cost_per_mwh']:,.2f}",
            "Valid at power prices ($/MWh)": _range(bid["valid_from_per_mwh"], bid["valid_to_per_mwh"]) if link else "",
            "Power price ($/MWh)": f"{power_prices[link.bus, bid['hour']]:,.2f}" if link else "",
        }
    caption = (
        "Prices are those of the unit's worst dropped bid. Its cost and the power price are as they came out, after "
        "the bids were dropped. The range holds at the gas and carbon prices that the unit forecast."
    )
    yield Table(pd.DataFrame(cells).T.rename_axis("Heat unit"), f"Heat bids dropped under {design}", caption)


def _by_plant(day: Outcome, design: str) -> dict[str, pd.DataFrame]:
    """The plant that gave up most comes first."""
    if (rows := day.tables("held_back").get(design)) is None:
        return {}
    rows = rows.assign(held_mw=(rows["myopic_mw"] - rows["planned_mw"]).clip(lower=0))
    held_mwh = rows.groupby("unit")["held_mw"].sum().sort_values(ascending=False, kind="stable")
    return {unit: rows[rows["unit"] == unit] for unit in held_mwh.index[held_mwh > 0]}


def _one_plant(day: Outcome, design: str | None, unit: str | None) -> tuple[str, str, pd.DataFrame]:
    if not (held := {name: found for name in day.shown if (found := _by_plant(day, name))}):
        raise NothingToShowError(f"no plant was held back on {day.dates[0]}")
    design = chosen("design", design, list(held))
    unit = chosen("unit", unit, list(held[design]))
    return design, unit, held[design][unit].set_index("hour").reindex(_HOURS)


def _worst_hour(rows: pd.DataFrame) -> pd.Series[float]:
    held = rows[rows["held_mw"] > 0]
    return held.iloc[(held[_FORESEEN] - held[_BREAK_EVEN]).argmax()]


def _plant_row(rows: pd.DataFrame) -> dict[str, str]:
    worst = _worst_hour(rows)
    return {
        "Hours": hour_spans(rows.loc[rows["held_mw"] > 0, "hour"]),
        "Held back (MWh)": f"{rows['held_mw'].sum():,.0f}",
        "Foreseen ($/MMBtu)": f"{worst[_FORESEEN]:,.2f}",
        "Break-even ($/MMBtu)": f"{worst[_BREAK_EVEN]:,.2f}",
        "With the changed plan ($/MMBtu)": f"{worst[_PLANNED]:,.2f}",
    }


def _price(amount: float) -> str:
    return f"{'-' if amount < 0 else ''}${abs(amount):,.2f}"


def _range(lowest: float, highest: float) -> str:
    if lowest > highest:
        return "none"
    ends = [f"{word} {price:,.2f}" for word, price in (("from", lowest), ("up to", highest)) if isfinite(price)]
    return " ".join(ends) or "any"
