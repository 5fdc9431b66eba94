"""`cosim study value-of-foresight`."""


def value_of_foresight() -> None:
    raise NotImplementedError
