"""Convex quadratic and cone programs."""
