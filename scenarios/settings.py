"""The keys of `scenario.toml`."""

from __future__ import annotations

import re
import tomllib
from datetime import date, datetime, time
from typing import Annotated, Any, Self

import tomli_w
from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from cosim.agents import Design, RunRules
from cosim.markets import Rules
from cosim.optim import SOLVER_NAMES

from .clock import Clock
from .dso_sources import DsoCase
from .formats import parse_date
from .heat_sources import Denmark, Heat24Bus
from .problems import unknown
from .rts_sources import RtsGmlc

FORMAT_VERSION = 1
BUILDERS = ("northeast", "heat_24bus", "denmark", "dso_case", "rts_gmlc")
"""The source tables that build all tables of a scenario."""
SOURCES = ("weather", "clock", *BUILDERS)
_DEVICE_NAME = re.compile(r"con|prn|aux|nul|com\d|lpt\d")
MOST_WEATHER_YEARS = 100


def _day(value: object) -> date:
    if isinstance(value, datetime) and value.time() == time():
        return value.date()
    return value if type(value) is date else parse_date(str(value))


def _folder_name(name: str) -> str:
    """Lower case only, because some file systems take `Dear` and `dear` for one folder."""
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,63}", name) or _DEVICE_NAME.fullmatch(name):
        raise ValueError(
            "a design's name becomes a folder: use up to 64 lower-case letters, digits, - and _, "
            "and no name that Windows reserves"
        )
    return name


Day = Annotated[date, BeforeValidator(_day)]
Share = Annotated[float, Field(ge=0, le=1)]
Factor = Annotated[float, Field(ge=0, le=100)]


class Weather(Rules):
    """Makes synthetic series from `seed`, in place of `series.csv`."""

    first_day: Day = Field(description="The first day of the series.")
    years: int = Field(
        default=1,
        ge=1,
        le=MOST_WEATHER_YEARS,
        description="Their length. Default: as many as `start` and `days` need. More leave the earlier ones alone.",
    )
    cold_spells_per_year: int = Field(
        default=5, ge=0, le=30, description="Spells of 3 to 7 days, December to February."
    )
    cold_spell_depth_c: float = Field(default=10.0, ge=0, le=30, description="Their mean drop in temperature.")

    @field_validator("first_day")
    @classmethod
    def _leaves_room_in_the_calendar(cls, day: date) -> date:
        if not 1000 <= day.year <= 9000:
            raise ValueError(f"must lie in the years 1000 to 9000, not {day.year}")
        return day


class FuelAssumptions(Rules):
    """What the case file does not say about the units of one fuel."""

    intensity_t_per_mwh: float = Field(ge=0, le=10, description="CO₂ emitted.")
    variable_cost_per_mwh: float = Field(default=0.0, ge=0, le=1e4, description="Added to the case file's cost.")
    must_run: bool = Field(default=False, description="Whether the units are always on.")
    min_share: Share = Field(default=0.0, description="Lowest output, as a share of the commitment block.")
    no_load_share: Share = Field(
        default=0.0, description="No-load cost or gas, as a share of that block's at full output."
    )
    min_up_h: float = Field(default=0.0, ge=0, le=1e4, description="Shortest run.")
    min_down_h: float = Field(default=0.0, ge=0, le=1e4, description="Shortest stop.")
    ramp_share_per_h: float = Field(
        default=1.0, gt=0, le=1, description="Ramp limit, as a share of capacity. 1 is none."
    )
    hot_start_cost_per_mw: float = Field(default=0.0, ge=0, le=1e4, description="For each MW of the commitment block.")
    cold_start_cost_per_mw: float = Field(default=0.0, ge=0, le=1e4, description="Likewise, after `cold_after_h`.")
    cold_after_h: float = Field(default=24.0, gt=0, le=1e4, description="Hours offline from which a start is cold.")

    @model_validator(mode="after")
    def _cold_starts_cost_more(self) -> Self:
        if self.cold_start_cost_per_mw < self.hot_start_cost_per_mw:
            raise ValueError("cold_start_cost_per_mw must not be below hot_start_cost_per_mw")
        return self


class Fuels(Rules):
    coal: FuelAssumptions
    combined_cycle: FuelAssumptions
    hydro: FuelAssumptions
    nuclear: FuelAssumptions
    oil: FuelAssumptions
    open_cycle: FuelAssumptions
    refuse: FuelAssumptions


class Northeast(Rules):
    """Builds all tables from the public north-eastern data sets."""

    year: int = Field(ge=2004, le=2014, description="The year of load, temperature and gas prices.")
    power_load_scale: Factor = Field(description="Mean power load ÷ the case's load.")
    gas_load_base: Factor = Field(description="Firm gas load ÷ the case's, on a day without heating.")
    gas_load_per_degree_f: Factor = Field(description="Its rise for each heating degree.")
    heating_below_f: float = Field(
        ge=0, le=100, description="Heating degrees are the day's mean temperature below this."
    )
    flow_unit_mmbtu_per_h: float = Field(ge=1e3, le=1e7, description="One per-unit flow of the gas file.")
    pressure_divisor: float = Field(ge=0.1, le=100, description="Divides the gas file's pressure bounds.")
    dear_junctions: tuple[int, ...] = Field(description="Supply junctions priced at `dear_index_share`.")
    dear_index_share: Factor = Field(description="Their price ÷ the Henry Hub price.")
    cheap_index_share: Factor = Field(description="The same for all other supply junctions.")
    orientation_gas_load: Factor = Field(description="Firm gas load ÷ the case's in the flow that orients the arcs.")
    orientation_plant_share: Share = Field(description="Gas plants' output ÷ their capacity in that flow.")
    commitment_block_mw: float = Field(
        gt=0, le=1e6, description="Minimum output, no-load and start costs refer to at most this much of a unit."
    )
    heat_rate_steps: tuple[Annotated[float, Field(gt=0, le=5)], ...] = Field(
        description="A gas plant has one equal block for each: its heat rate ÷ the link file's."
    )
    unit_allocation_share: Factor = Field(description="A unit's free allowances ÷ its emissions at full output.")
    gas_load_allocation_share: Factor = Field(
        description="A gas load's free allowances ÷ its emissions at the case's load."
    )
    gas_load_intensity_t_per_mmbtu: Share = Field(description="CO₂ emitted by gas loads.")
    fuels: Fuels

    @field_validator("heat_rate_steps")
    @classmethod
    def _never_fall(cls, steps: tuple[float, ...]) -> tuple[float, ...]:
        if not steps or list(steps) != sorted(steps):
            raise ValueError("needs at least one step, and the steps must not fall")
        return steps


class Settings(RunRules):
    """A scenario's settings. Once it is loaded, its source tables have done their work and stand in `provenance`."""

    format_version: int = Field(default=FORMAT_VERSION, ge=1, description="The version of the scenario format.")
    name: str = Field(default="", description="Labels results. Default: the folder's name.")
    description: str = Field(default="", description="What it is, and what in it is synthetic or assumed.")
    start: Day = Field(default=date.min, description="The first day to run. Default: the first of the series.")
    days: int = Field(default=1, ge=1, le=100_000, description="Days to run. Default: to the end of the series.")
    designs: dict[Annotated[str, AfterValidator(_folder_name)], Design] = Field(
        default={}, description="The scenario's own market designs, by name."
    )
    provenance: dict[str, Any] = Field(
        default={}, description="A free record of where the tables came from. It changes no result."
    )
    weather: Weather | None = None
    northeast: Northeast | None = None
    heat_24bus: Heat24Bus | None = None
    denmark: Denmark | None = None
    dso_case: DsoCase | None = None
    rts_gmlc: RtsGmlc | None = None
    clock: Clock | None = None

    @field_validator("provenance")
    @classmethod
    def _can_be_written(cls, record: dict[str, Any]) -> dict[str, Any]:
        try:
            return tomllib.loads(tomli_w.dumps(record))
        except TypeError as error:
            raise ValueError(f"must hold only what TOML can: {error}") from None

    @field_validator("solver")
    @classmethod
    def _is_known(cls, solver: str) -> str:
        if solver not in SOLVER_NAMES:
            raise ValueError(unknown("solver", solver, SOLVER_NAMES))
        return solver
