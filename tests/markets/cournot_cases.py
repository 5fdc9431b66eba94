"""Synthetic Cournot cases."""

import numpy as np

from cosim.markets import CournotCase, CournotDay, CournotPlant, Line


def random_case(seed, firms=2, sources=2, nodes=2, days=1):
    """Cheaper sources are dirtier, so merit orders flip. With more than two sources, the last is renewable."""
    random = np.random.default_rng(seed)
    names = tuple(f"n{node}" for node in range(nodes))
    cost, emissions = np.sort(random.uniform(10, 60, sources)), -np.sort(-random.uniform(0.1, 1, sources))
    emissions[-1] *= sources <= 2
    plants = tuple(
        CournotPlant(f"f{firm}", str(random.choice(names)), f"s{j}", cost[j], emissions[j], emissions[j] == 0)
        for firm in range(firms)
        for j in range(sources)
    )
    lines = tuple(
        Line(f"l{k}", names[k], names[(k + 1) % nodes], random.uniform(1, 3), limit_mw=random.uniform(300, 2500))
        for k in range(nodes if nodes > 2 else nodes - 1)
    )
    return CournotCase(
        names,
        lines,
        plants,
        tuple(
            CournotDay(
                str(day),
                weight,
                random.uniform(120, 220, nodes),
                random.uniform(0.01, 0.04, nodes),
                random.uniform(500, 5000, len(plants)),
            )
            for day, weight in enumerate(random.dirichlet(np.full(days, 5.0)))
        ),
    )


def one_node(*plants):
    """The price is 100 − 0.01 × MW. Each plant is (firm, cost, emissions, MW), and renewable if it is clean."""
    made = tuple(CournotPlant(firm, "n", f"s{at}", cost, t, t == 0) for at, (firm, cost, t, _) in enumerate(plants))
    day = CournotDay("1", 1.0, np.array([100.0]), np.array([0.01]), np.array([plant[3] for plant in plants], float))
    return CournotCase(("n",), (), made, (day,))
