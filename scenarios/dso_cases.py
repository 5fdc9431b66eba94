"""The tables of the shipped DSO scenarios."""


def build_dso_case(source, data, seed):
    raise NotImplementedError
