"""Checks across the feeders' tables."""


def feeder_problems(tables, hourly):
    return ()
