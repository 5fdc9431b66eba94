"""`cosim study carbon-tax`."""


def carbon_tax() -> None:
    raise NotImplementedError
