"""How owners shape their units' bids."""

STRATEGIES = {"cost-based": "Offers its forecast cost plus its margin."}


def owner_agents(model, system, context):
    return []
