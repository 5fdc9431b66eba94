"""From the feeders' tables to what DSOs own."""


def feeders_of(tables, rules):
    return ()
