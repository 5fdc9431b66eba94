"""`cosim study strategic-dso`."""


def strategic_dso() -> None:
    raise NotImplementedError
