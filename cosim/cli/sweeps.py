"""`cosim sweep`, `cosim export` and `cosim explain`."""


def sweep() -> None:
    raise NotImplementedError


def export() -> None:
    raise NotImplementedError


def explain() -> None:
    raise NotImplementedError
