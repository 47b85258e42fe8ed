"""The model's equations, written out row by row for SciPy."""

from collections import defaultdict
from itertools import product

import numpy as np
from scipy.optimize import linprog


def least_cost(case):
    """TC, or None if there is no plan. Energy is in MWh, and money in millions."""
    policy, printed = case.policy, case.printed
    s, ct, pmax = case.share.values, case.construction_years.values, case.potential_mw.values
    ucc, ucop = case.construction_cost_per_mw.values / 1e6, case.operating_cost_per_mwh.values / 1e6
    d, dmin, b = case.demand_mwh.values, case.renewable_share.values, case.budget.values / 1e6
    hours = 8760 * (np.ones_like(pmax) if printed else case.capacity_factor.values)
    R, P, T = (range(size) for size in ucc.shape)
    pairs = [(*map(case.regions.get_loc, row[:2]), row[2]) for row in case.links.to_numpy()]
    arcs = pairs + [(j, i, km) for i, j, km in pairs]
    size = 2 * ucc.size + (1 + len(arcs)) * len(T)
    basis = iter(np.eye(size))
    v = defaultdict(lambda: next(basis))

    def X(r, p, t):
        return v["X", r, p, t]

    def G(r, t):
        return sum(hours[r, p] * X(r, p, t) for p in P)

    def spent(r, t):
        paid = [X(r, p, t) if printed else sum(v["N", r, p, k] for k in T[t : t + ct[p]]) for p in P]
        return sum(ucc[r, p, t] / ct[p] * paid[p] + ucop[r, p, t] * hours[r, p] * X(r, p, t) for p in P)

    def Cd(t):
        return sum(policy.transmission_cost_per_mwh_km / 1e6 * km * v[i, j, 0 if printed else t] for i, j, km in arcs)

    def sent(r, t):
        return sum(((i == r) - (j == r)) * v[i, j, t] for i, j, _ in arcs)

    below, equal = [], []
    for r, p, t in product(R, P, T):
        below.append((X(r, p, t), pmax[r, p]))
        if not printed:
            before, start = (X(r, p, t - 1), 0) if t else (0, case.existing_mw.values[r, p])
            equal += [(X(r, p, t) - before - v["N", r, p, t], start)] + [(v["N", r, p, t], 0)] * int(t + 1 < ct[p])
    for t in T:
        made, total = sum(G(r, t) for r in R), sum(X(r, p, t) for r in R for p in P)
        below += [(-made, -d[t] * dmin[t]), (sum(spent(r, t) for r in R) + Cd(t), b[t])]
        below += [(spent(r, t), s[r] * b[t]) for r in R]
        equal.append((made + v["Y", t], d[t]))
        equal += [(sent(r, t) - G(r, t) - s[r] * v["Y", t], -s[r] * d[t]) for r in R if not printed]
        for p in P:
            own = sum(X(r, p, t) for r in R)
            below += [(own - policy.max_source_share * total, 0), (policy.min_source_share * total - own, 0)]
            below += [(own, case.max_mw.values[p, t]), (-own, -case.min_mw.values[p, t])]
    for r in R:
        used = sum(X(r, p, t) for p in P for t in (T if printed else T[-1:]))
        below.append((-used, -policy.min_potential_use * pmax[r].sum()))
        equal += [(sent(r, 0) - sum(G(r, t) for t in T), -s[r] * d.sum())] * printed
    cost = sum(spent(r, t) for r in R for t in T) + Cd(0)
    if not printed:
        yearly = [sum(spent(r, t) for r in R) + Cd(t) + policy.fossil_price_per_mwh / 1e6 * v["Y", t] for t in T]
        cost = sum(yearly[t] / (1 + policy.discount_rate) ** t for t in T)
    below = [(row, limit) for row, limit in below if np.isfinite(limit)]
    found = linprog(cost, *zip(*below, strict=True), *zip(*equal, strict=True))
    assert found.status in (0, 2), found.message
    return found.fun * 1e6 if found.status == 0 else None
