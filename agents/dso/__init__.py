"""The distribution system operator."""

from .agent import dso_agents

__all__ = ["dso_agents"]
