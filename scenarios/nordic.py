"""Reads the Nordic case."""
