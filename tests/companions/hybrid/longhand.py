"""The equations of docs/hybrid.md written out one scalar at a time, to check the model that sitegrid builds.

It shares no code with that model. Flows are energies, the reserve is taken at the start of an interval, every item has
its binary, and each diesel set has an output of its own.
"""

import math
from collections import defaultdict

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

MANY = 500
"""More of any item than a test's plant has."""


class Program:
    def __init__(self):
        self.columns, self.rows = defaultdict(lambda: len(self.columns)), []

    def add(self, terms, low=-np.inf, high=np.inf):
        self.rows.append(([(self.columns[name], value) for name, value in terms], low, high))

    def minimum(self, terms, whole):
        """None if there is no solution."""
        self.add(terms)
        entries = [(row, column, value) for row, (line, _, _) in enumerate(self.rows) for column, value in line]
        rows, columns, values = zip(*entries, strict=True)
        matrix = sparse.csr_array((values, (rows, columns)), (len(self.rows), len(self.columns)))
        limits = LinearConstraint(matrix, [row[1] for row in self.rows], [row[2] for row in self.rows])
        bounds = Bounds(0, [1 if name[0][0] == "z" else np.inf for name in self.columns])
        integral = [name[0][0] == "z" or name in whole for name in self.columns]
        cost = matrix[[-1]].toarray()[0]
        result = milp(cost, constraints=limits, bounds=bounds, integrality=integral, options={"mip_rel_gap": 0})
        assert result.status in (0, 2), result.message
        return result.fun


def cycles_of(problem):
    """Each cycle as a list of intervals, and each interval as the positions of its hours."""
    hours, dt = problem.year.hours, problem.settings.time.interval_hours
    if problem.settings.time.base == "chronological":
        return [list(np.arange(len(hours)).reshape(-1, dt))]
    slots = range(24 // dt)
    return [[np.flatnonzero((hours.month == m) & (hours.hour // dt == t)) for t in slots] for m in set(hours.month)]


def least_cost(problem):
    program, settings, load = Program(), problem.settings, problem.year.load_kw.to_numpy()
    add, e, dt, kpr = (
        program.add,
        settings.efficiency,
        settings.time.interval_hours,
        settings.reliability.reserve_factor,
    )
    items = list(problem.items.itertuples())
    of = defaultdict(list)
    for row in items:
        of[row.kind].append(row)

    def rated(kind, scale=1):
        return [(("n", row.Index), scale * row.power_kw) for row in of[kind]]

    def interval(at, hours, demand_kw, exact=False, windy=True):
        wi, wb, pi, pb, bi, s = ((name, at) for name in ("WI", "WB", "PI", "PB", "BI", "S"))
        for kind, flows, running in (("turbine", (wi, wb), windy), ("panel", (pi, pb), True)):
            means = {row: problem.year.factors[row.Index].to_numpy()[hours].mean() for row in of[kind]}
            made = [(("n", row.Index), -dt * running * mean * row.power_kw) for row, mean in means.items()]
            add([(flow, 1) for flow in flows] + made, high=0)
        inverted = [(wi, e.wind_to_inverter), (pi, e.pv_to_inverter), (bi, e.battery_to_inverter)]
        supply = [(flow, e.inverter_to_load * share) for flow, share in inverted]
        for row in of["diesel"]:
            add([(("DG", at, row.Index), 1), (("n", row.Index), -dt * row.power_kw)], high=0)
            supply.append((("DG", at, row.Index), e.diesel_to_load))
        add(supply, dt * demand_kw, dt * demand_kw if exact else np.inf)
        if of["inverter"]:
            add(inverted + rated("inverter", -dt), high=0)
        add([(s, 1)] + [(("n", b.Index), -b.energy_kwh * (1 - b.min_charge_share)) for b in of["bank"]], high=0)
        rates = [(("n", b.Index), -dt * b.energy_kwh * min(b.c_rate, 100)) for b in of["bank"]]
        add([(wb, 1), (pb, 1), (bi, 1), *rates], high=0)
        after = [(s, 1), (wb, e.wind_to_battery), (pb, e.pv_to_battery), (bi, -1)]
        add(after, low=0)
        return after

    fuel = []
    for c, cycle in enumerate(cycles_of(problem)):
        for t, hours in enumerate(cycle):
            for case, demand_kw in (("expected", load[hours].mean()), ("adequacy", kpr * load[hours].max())):
                after = interval((case, c, t), hours, demand_kw, exact=case == "expected")
                add([*after, (("S", (case, c, (t + 1) % len(cycle))), -1)], 0, 0)
            price = settings.economics.fuel_price_per_l * len(hours) / dt
            fuel += [(("DG", ("expected", c, t), g.Index), price * g.fuel_l_per_kwh) for g in of["diesel"]]
        months = [problem.year.hours.month[hours[0]] for hours in cycle]
        for month in set(months):
            first, length = months.index(month), math.ceil(settings.reliability.calm_hours[month - 1] / dt)
            before = [(("S", ("adequacy", c, first)), 1)]
            for t in range(length + 1 if length else 0):
                hours, at = cycle[(first + t) % len(cycle)], ("calm", month, t)
                add([*before, (("S", at), -1)], 0, 0 if t else np.inf)
                before = interval(at, hours, kpr * load[hours].max(), windy=t == length)

    for row in items:
        n, z = ("n", row.Index), ("z", row.Index)
        add([(n, 1), (z, -row.min_count)], low=0)
        add([(n, 1), (z, -min(row.max_count, MANY))], high=0)
        if row.dc_voltage_v > 0:
            add([(z, 1), (("zV", row.dc_voltage_v), -1)], high=0)
    choice, heights = settings.choice, {row.hub_height_m for row in of["turbine"]}
    for height in heights:
        there = [(("z", row.Index), 1) for row in of["turbine"] if row.hub_height_m == height]
        add([*there, (("zH", height), -(choice.max_turbine_types or MANY))], high=0)
    add([(("zH", height), 1) for height in heights], high=choice.max_hub_heights or MANY)
    add([(("z", row.Index), 1) for row in of["panel"]], high=choice.max_panel_types or MANY)
    add([(("z", row.Index), 1) for row in of["bank"]], high=1)
    add([(("zV", volts), 1) for volts in set(problem.items.dc_voltage_v.dropna())], high=1)
    for stage, source in (("rectifier", "turbine"), ("converter", "panel")):
        if of[stage]:
            add(rated(stage) + rated(source, -1), low=0)
    if of["inverter"]:
        add(rated("diesel", e.diesel_to_load) + rated("inverter", e.inverter_to_load), low=kpr * load.max())
    if of["transformer"]:
        add(rated("transformer"), low=kpr * problem.year.medium_voltage_peak_kw)

    limits, r = settings.limits, settings.economics.discount_rate
    add([(("n", row.Index), row.price) for row in items], high=limits.investment or np.inf)
    add([(("n", row.Index), row.area_m2) for row in items], high=limits.land_m2 or np.inf)
    if years := limits.payback_years:
        outgoings = [(("n", row.Index), row.price / years + row.om_per_year) for row in items]
        add(outgoings + fuel, high=settings.economics.tariff_per_kwh * load.sum())
    yearly = [(("n", row.Index), row.price * r / (1 - (1 + r) ** -row.life_years) + row.om_per_year) for row in items]
    return program.minimum(yearly + fuel, {("n", row.Index) for row in items if row.kind not in choice.continuous})
