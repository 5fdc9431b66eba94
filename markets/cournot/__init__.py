"""Cournot producers under a system operator and a regulator."""
