"""Scenarios from public formats."""


def build_rts_gmlc(source, data):
    raise NotImplementedError
