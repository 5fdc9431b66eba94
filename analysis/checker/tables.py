"""Reads the stored tables into arrays, and checks that each has every row once and no NaN."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from cosim.errors import InputError
from cosim.simulation import Run

from .arrays import HOURS, Array
from .audit import Audit
from .case import Case

Columns = dict[str, Array]

TOTALS = (
    "resource_cost papers_total_cost invalid_bid_loss invalid_bid_hours override_hours power_shed_mwh "
    "power_surplus_mwh gas_shed_mmbtu last_resort_gas_mmbtu emissions_t fined_t fines "
    "shortage_days uplift anticipated_days mean_gap invalid_heat_bid_loss invalid_heat_bid_hours heat_shed_mwh "
    "heat_surplus_mwh power_cost heat_cost gas_cost carbon_cost curtailed_mwh"
)
_MAY_BE_NAN = {"limit_mw", "conditional_bound"}
_MAY_BE_INFINITE = {"valid_from_per_mwh", "valid_to_per_mwh"}
_FLAGS = {"on", "invalid", "anticipated", "dropped"}
_NODE_COLUMNS = "demand_mw shed_mw surplus_mw price_per_mwh"
_PLAN_COLUMNS = "offered_cost objective myopic_objective proven_bound gap anticipated"
_OVERRIDES = ("", "locked_on", "reliability")
NO_OVERRIDE, LOCKED_ON, RELIABILITY = range(3)


class Layout(NamedTuple):
    key: str | None
    """The column that names a row's subject."""
    subjects: Sequence[str]
    columns: str
    hourly: bool = True


def layouts(case: Case) -> dict[str, Layout]:
    fleet, network = case.fleet, case.system.gas_network
    plant_columns = "gas_mmbtu gas_price_per_mmbtu offer_per_mwh cost_per_mwh invalid invalid_bid_loss"
    allowance_columns = "opening_t allocated_t emitted_t offer_per_t sold_t bought_t fined_t closing_t"
    pipes, stations = (network.pipes, network.stations) if network else ((), ())
    market = ["market"] if case.settings.carbon.enabled else []
    return {
        "units": Layout("unit", fleet.names, "on output_mw limit_mw override"),
        "offers": Layout("unit", fleet.blocks, "offer_per_mwh no_load_offer_per_h", hourly=False),
        "gas_plants": Layout("unit", fleet.plants, plant_columns),
        "buses": Layout("bus", case.buses, _NODE_COLUMNS),
        "lines": Layout("line", case.lines, "flow_mw"),
        "transfers": Layout("transfer", case.transfers.names, "flow_mw"),
        **_heat_layouts(case),
        "gas_forward": Layout("account", case.early_traders, "bought_mmbtu price_per_mmbtu"),
        "gas_junctions": Layout("junction", case.junctions, "price_per_mmbtu pressure_bar last_resort_mmbtu"),
        "gas_zones": Layout("zone", case.zones, "price_per_mmbtu"),
        "gas_pipes": Layout("pipe", [pipe.name for pipe in pipes], "flow_mmbtu residual_bar2"),
        "gas_stations": Layout("station", [station.name for station in stations], "flow_mmbtu"),
        "gas_supplies": Layout("supply", [each.name for each in case.gas_supplies], "supplied_mmbtu offer_per_mmbtu"),
        "gas_loads": Layout("load", [load.name for load in case.gas_loads], "demand_mmbtu shed_mmbtu"),
        "emissions": Layout("account", case.emitters, "emitted_t", hourly=False),
        "allowances": Layout("account", case.accounts, allowance_columns, hourly=False),
        "carbon": Layout(None, market, "price_per_t outside_t uncovered_t", hourly=False),
        "commitment": Layout(None, ["plan"], _PLAN_COLUMNS + " conditional_bound", hourly=False),
        "totals": Layout(None, ["day"], TOTALS, hourly=False),
    }


def _heat_layouts(case: Case) -> dict[str, Layout]:
    unit_columns = "on heat_mw no_load_offer_per_h gas_mmbtu gas_price_per_mmbtu power_forecast_per_mwh invalid"
    offer_columns = "size_mw offer_per_mwh valid_from_per_mwh valid_to_per_mwh dropped heat_mw cost_per_mwh"
    indicated = case.is_gas_first or (case.links.is_linked.any() and not case.is_joint)
    plan = ["plan"] if case.heat_zones and not case.is_joint else []
    return {
        "indications": Layout("bus", case.buses if indicated else [], "price_per_mwh"),
        "heat_units": Layout("unit", case.heat_fleet.names, unit_columns + " invalid_bid_loss override"),
        "heat_offers": Layout("unit", case.links.blocks, offer_columns),
        "heat_zones": Layout("zone", case.heat_zones, _NODE_COLUMNS),
        "heat_pipes": Layout("pipe", case.heat_pipes.names, "flow_mw"),
        "heat_tanks": Layout("tank", [tank.name for tank in case.system.tanks], "charge_mw discharge_mw content_mwh"),
        "heat_plan": Layout(None, plan, _PLAN_COLUMNS, hourly=False),
    }


def read_tables(run: Run, case: Case, audit: Audit) -> dict[str, Columns] | None:
    """None if any table is not whole. One that the scenario has no use for comes back without rows."""
    tables = {name: _read(run, name, layout, audit) for name, layout in layouts(case).items()}
    whole = {name: columns for name, columns in tables.items() if columns is not None}
    return whole if len(whole) == len(tables) else None


def read_ledger(run: Run, audit: Audit) -> pd.DataFrame | None:
    """The payments, with `day` counted from the run's first."""
    frame = _frame(run, "ledger", ["date", "payer", "payee", "item", "amount"], audit)
    if frame is None:
        return None
    frame = frame.assign(day=_days(frame, audit), amount=_numbers(frame["amount"]))
    in_run = bool(frame["day"].between(0, len(audit.dates) - 1).all())
    filled = bool(np.isfinite(frame["amount"]).all() and frame.notna().all(axis=None))
    audit.confirm("files.rows", in_run, "ledger", "has payments dated outside the finished days")
    audit.confirm("files.values", filled, "ledger", "has a payment with a missing or infinite value")
    return frame if in_run and filled else None


def _read(run: Run, name: str, layout: Layout, audit: Audit) -> Columns | None:
    steps = len(audit.dates) * (HOURS if layout.hourly else 1)
    shape, names = (len(layout.subjects), steps), layout.columns.split()
    if not layout.subjects and not _is_stored(run, name):
        return {column: np.zeros(shape, dtype=bool if column in _FLAGS else float) for column in names}
    keys = ["date", *["hour"] * layout.hourly, *filter(None, [layout.key]), *["block"] * name.endswith("offers")]
    frame = _frame(run, name, keys + names, audit)
    if frame is None:
        return None
    faults = audit.failed.total()
    cells = _cells(frame, layout, steps, audit)
    strays = int((cells < 0).sum())
    audit.confirm("files.rows", not strays, name, f"has {strays:,} rows with a date, hour or name that the run lacks")
    counts = np.bincount(cells[cells >= 0], minlength=shape[0] * steps).reshape(shape)
    audit.about("files.rows", layout.subjects).require(counts == 1, f"has {{}} rows in {name}, not one", counts)
    if audit.failed.total() > faults:
        return None
    order = np.argsort(cells)
    columns = {column: _numbers(frame[column])[order].reshape(shape) for column in names}
    for column, values in columns.items():
        usable = np.where(np.isnan(values), column in _MAY_BE_NAN, np.isfinite(values) | (column in _MAY_BE_INFINITE))
        audit.about("files.values", layout.subjects).require(usable, f"{name}.{column} is missing or unusable")
    flags = {column: columns[column] != 0 for column in _FLAGS.intersection(names)}
    return columns | flags if audit.failed.total() == faults else None


def _is_stored(run: Run, name: str) -> bool:
    try:
        return name in run.table_names
    except InputError:  # a damaged checkpoint, which `files.checksums` reports
        return False


def _frame(run: Run, name: str, columns: list[str], audit: Audit) -> pd.DataFrame | None:
    try:
        frame = run.table(name, end=audit.dates[-1])
    except (InputError, pa.ArrowException) as error:
        audit.confirm("files.rows", False, name, f"cannot be read: {error}")
        return None
    missing = [column for column in columns if column not in frame]
    audit.confirm("files.rows", not missing, name, f"lacks the columns {', '.join(missing)}")
    return None if missing else frame


def _cells(frame: pd.DataFrame, layout: Layout, steps: int, audit: Audit) -> Array:
    """Each row's place in the flattened array, or -1 if it has none."""
    step = _days(frame, audit)
    if layout.hourly:
        hour = _numbers(frame["hour"])
        step = np.where(np.isin(hour, np.arange(1, HOURS + 1)), step * HOURS + hour - 1, -1)
    row = np.zeros(len(frame), dtype=int)
    if layout.key:
        names = frame[layout.key].astype(str)
        codes, distinct = pd.factorize(names + " block " + frame["block"].astype(str) if "block" in frame else names)
        row = np.append(pd.Index(list(layout.subjects)).get_indexer(distinct), -1)[codes]
    known = (row >= 0) & (row < len(layout.subjects)) & (step >= 0) & (step < steps)
    return np.where(known, row * steps + step, -1).astype(int)


def _days(frame: pd.DataFrame, audit: Audit) -> Array:
    since_start = pd.to_datetime(frame["date"], errors="coerce") - pd.Timestamp(audit.dates[0])
    return np.asarray(since_start.dt.days.fillna(-1), dtype=int)


def _numbers(values: pd.Series[float]) -> Array:
    if values.name == "override":
        codes, reasons = pd.factorize(values)
        known = [_OVERRIDES.index(reason) if reason in _OVERRIDES else np.nan for reason in reasons]
        return np.asarray(np.array([*known, np.nan])[codes])
    return pd.to_numeric(values, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
