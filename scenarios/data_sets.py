"""Public data sets: where they come from, where they are kept, and their download."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

import pooch

from cosim.errors import CosimError, InputError

from .problems import quoted

_GITHUB_RAW = "https://raw.githubusercontent.com"
_TIMEOUT_S = 30


@dataclass(frozen=True)
class DataFile:
    path: str
    """Inside the data set's folder."""
    origin: str
    """Owner, repository, commit and path on GitHub."""
    sha256: str


@dataclass(frozen=True)
class DataSet:
    description: str
    files: tuple[DataFile, ...]


_GAS_POWER_MODELS = "lanl-ansi/GasPowerModels.jl/736126caf0692431d281638d7c3e49b86c31315e/examples/data"
_HEAT_CASE = "Lesia-Mitridati/Electricity-Aware-Heat-Unit-Commitment----Case-Study"
_HEAT_24BUS = f"{_HEAT_CASE}-1/8f1191afbcba3e17e104243bf412323e42a9417b"
_HEAT_DENMARK = f"{_HEAT_CASE}-2/487deda93e32faabf9f839005fd53c78c1a95081"
DATA_SETS = {
    "northeast": DataSet(
        "The north-eastern US grid and gas network of Bent, Blumsack, Van Hentenryck, Borraz-Sánchez and Shahriari.",
        (
            DataFile(
                "case36.m",
                f"{_GAS_POWER_MODELS}/matpower/case36.m",
                "4bfcd920dfaeebf89b7f8a066bd1e954c6e94bf91c066940aecf2e0259de2eec",
            ),
            DataFile(
                "northeast.m",
                f"{_GAS_POWER_MODELS}/matgas/northeast.m",
                "7e6b12a45a95887d3b4f7d7d1ce1f4420e899e7d7812826783c9d597e16c4929",
            ),
            DataFile(
                "northeast-case36.json",
                f"{_GAS_POWER_MODELS}/json/northeast-case36.json",
                "29911566028fd4a361a5dd4c74484e7b3a04f41bb7885bbce85964765c5433d3",
            ),
        ),
    ),
    "new-england-year": DataSet(
        "ISO New England's hourly load and temperature, and the EIA's daily Henry Hub prices.",
        (
            DataFile(
                "iso-ne/selected_data_ISONE.csv",
                "yalickj/load-forecasting-resnet/30f7932472ba2b966ba0b85f970c64d0622c100f/ISO-NE/selected_data_ISONE.csv",
                "854390bb4e07bf3d6a6fbf53f1b7f297bf2cbd41f3f273de3250bc34b739740c",
            ),
            DataFile(
                "henry-hub/daily.csv",
                "datasets/natural-gas/f7771269b6241e01e6b88408da03723029e2e82d/data/daily.csv",
                "f0ecf69a093f7e6053a9cbba07053a54adf85bd4c23dd1994f0732d4770905da",
            ),
        ),
    ),
    "heat-24bus": DataSet(
        "Lesia Mitridati's heat and power case on a modified IEEE 24-bus system (GPL-3.0).",
        (
            DataFile(
                "input_gen_data.csv",
                f"{_HEAT_24BUS}/input_gen_data.csv",
                "478358e6eeec238063ec82961d4256e7c6a1ca7ff1e7ffdb0c8e405e759585f1",
            ),
            DataFile(
                "input_load_data.csv",
                f"{_HEAT_24BUS}/input_load_data.csv",
                "6e6404acac9effcee2273cff489a60ae88755146477901f2d68001d8db5fae42",
            ),
            DataFile(
                "input_time_series.csv",
                f"{_HEAT_24BUS}/input_time_series.csv",
                "d79bbad6e244c512d7b54cda959750c53b4e0bf17f2cdcbfa055bb1309a0f57f",
            ),
        ),
    ),
    "heat-denmark": DataSet(
        "Lesia Mitridati's Danish heat and power case (GPL-3.0).",
        (
            DataFile(
                "ATC_lower.csv",
                f"{_HEAT_DENMARK}/ATC_lower.csv",
                "90d2a0faa0b9c96cb2e8a4611a84d8d5423e4a4b570765b906cc804499117ba0",
            ),
            DataFile(
                "ATC_upper.csv",
                f"{_HEAT_DENMARK}/ATC_upper.csv",
                "37b29f306f3e412dd65df037b7eefa4731dc802c16e0f0f1399cbc07494eadf4",
            ),
            DataFile(
                "elec_load.csv",
                f"{_HEAT_DENMARK}/elec_load.csv",
                "a1e6544cf3278cbfed29dc817e333e154f3e928f1762e66a5ef44dddb0588a7c",
            ),
            DataFile(
                "generators.csv",
                f"{_HEAT_DENMARK}/generators.csv",
                "ea4e6944d23884847a3737d50a8356ab15d97731682858138092721e23f02c9f",
            ),
            DataFile(
                "heat_load.csv",
                f"{_HEAT_DENMARK}/heat_load.csv",
                "e40472535e6eece871011a65cef5dea015fa702f10b71436ffc028fae5160307",
            ),
            DataFile(
                "heat_network_topology.csv",
                f"{_HEAT_DENMARK}/heat_network_topology.csv",
                "f788d6b6a50aba81846160199f27f362653242d77c0b9b930eea4247855afb7c",
            ),
        ),
    ),
}
_NEEDS = {
    "northeast-2014": ("northeast", "new-england-year"),
    "heat-24bus": ("heat-24bus",),
    "denmark": ("heat-denmark",),
    "demo": (),
}


def data_folder(data: str | Path | None = None) -> Path:
    return Path(data or os.environ.get("COSIM_DATA") or pooch.os_cache("cosim")).expanduser()


def require_data(scenario: str, data: str | Path | None) -> Path:
    """The data folder, once it is known to hold the files of a shipped scenario."""
    folder = data_folder(data)
    wanted = [f"{name}/{file.path}" for name in _NEEDS[scenario] for file in DATA_SETS[name].files]
    if missing := [path for path in wanted if not os.path.isfile(folder / path)]:  # noqa: PTH113 (never raises)
        raise InputError(
            f"{folder}: lacks the data files {', '.join(missing)}. "
            f"Download them with `cosim fetch {scenario}`, or name the folder that holds them with --data"
        )
    return folder


def fetch(name: str, *, data: str | Path | None = None, base_url: str | None = None) -> Path:
    """Downloads a data set, or all that a shipped scenario needs, and returns the data folder.

    Files that are there with the right checksum are kept. `base_url`, or else `COSIM_MIRROR`, names a mirror of
    GitHub's raw files: it serves each at `OWNER/REPOSITORY/COMMIT/PATH`.
    """
    if name not in _NEEDS and name not in DATA_SETS:
        raise InputError(f"unknown data set {quoted(name)}; choose from {', '.join(_NEEDS | DATA_SETS)}")
    base_url = (base_url or os.environ.get("COSIM_MIRROR") or _GITHUB_RAW).rstrip("/")
    if not base_url.startswith(("http://", "https://")):
        raise InputError(f"the mirror {quoted(base_url)} must begin with http:// or https://")
    folder = data_folder(data)
    for data_set in _NEEDS.get(name, (name,)):
        for file in DATA_SETS[data_set].files:
            _download(f"{base_url}/{file.origin}", folder / data_set / file.path, file.sha256)
    return folder


def _download(url: str, target: Path, sha256: str) -> None:
    """pooch writes to a temporary file, and moves it into place only when its checksum is right."""
    logger = pooch.get_logger()
    was_disabled, logger.disabled = logger.disabled, True
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        pooch.retrieve(
            url, f"sha256:{sha256}", target.name, target.parent, downloader=pooch.HTTPDownloader(timeout=_TIMEOUT_S)
        )
    except OSError as error:
        if error.filename:
            raise CosimError(f"cannot write {target}: {error.strerror}") from None
        response = getattr(error, "response", None)
        why = "no connection, or it broke off" if response is None else f"the server answered {response.status_code}"
        raise CosimError(
            f"cannot download {url}: {why}. Try again, set COSIM_MIRROR, or save that file as {target}"
        ) from error
    except ValueError as error:
        raise CosimError(f"{url} does not have the pinned checksum {sha256}, so it was not kept") from error
    finally:
        logger.disabled = was_disabled
