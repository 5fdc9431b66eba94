"""`cosim study market-power`."""


def market_power() -> None:
    raise NotImplementedError
