"""Users' own strategy files."""


def read_plugins(settings, tables, folder, place, problems):
    return {}
