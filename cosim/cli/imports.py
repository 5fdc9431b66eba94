"""`cosim import` and `cosim clear`."""


def import_scenario() -> None:
    raise NotImplementedError


def clear() -> None:
    raise NotImplementedError
