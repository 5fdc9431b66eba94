"""The distribution system operator."""


def dso_agents(model, system, context):
    return []
