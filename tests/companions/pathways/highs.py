"""A day as a linear program, written from the equations and solved by HiGHS. It shares no code with the kernels."""

import highspy
import numpy as np
from scipy.sparse import bmat, csc_array, eye_array

HOURS = 24


def targets(grid, stores):
    """The working volume of each forced store, or as much as it can charge before the peak."""
    peak, found = grid["peak_hour"], []
    for store in stores:
        content = store["start_mwh"]
        for hour in range(peak):
            content = min(content, store["storage"][hour]) + store["charge_efficiency"] * store["charge_limit"][hour]
            content = min(content, store["storage"][hour])
        working = min(store["storage"][peak], 8 * store["charge_mw"][peak] * store["charge_efficiency"])
        found.append(min(working, content) if store["forced"] else 0.0)
    return found


def program(grid, units, stores):
    """Columns by the hour: each unit, imports, excess, and each store's charge, discharge, leaving and content."""
    one, nothing, endless = eye_array(HOURS), np.zeros(HOURS), np.full(HOURS, np.inf)
    balance = [one] * (len(units) + 1) + [-one] + [-one, one, None, None] * len(stores)
    cost = [*(np.full(HOURS, price) for price in units["price"]), grid["import_price"], nothing]
    lower, upper = [nothing] * len(cost), [*units["headroom"], endless, endless]
    rows, sides = [balance], [grid["residual"]]
    for number, (store, target) in enumerate(zip(stores, targets(grid, stores), strict=True)):
        own = [
            -store["charge_efficiency"] * one,
            one / store["discharge_efficiency"],
            one,
            one - eye_array(HOURS, k=-1),
        ]
        rows.append([None] * (len(units) + 2 + 4 * number) + own + [None] * 4 * (len(stores) - number - 1))
        start = min(store["start_mwh"], store["storage"][0])
        sides.append(np.r_[start, nothing[1:]])
        # The content is what is carried into the next hour. Energy can leave only with the capacity that does.
        following = np.r_[store["storage"][1:], store["storage"][-1]]
        carried = np.minimum(store["storage"], following)
        cost += [nothing] * 4
        lower += [nothing, nothing, nothing, target * (np.arange(HOURS) == grid["peak_hour"] - 1)]
        upper += [store["charge_limit"], store["discharge_limit"], store["storage"] - carried, carried]
    matrix, lp = csc_array(bmat(rows)), highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = map(np.concatenate, (cost, lower, upper))
    lp.row_lower_ = lp.row_upper_ = np.concatenate(sides)
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    return lp


def solver():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    return highs


def least_cost(highs, lp):
    highs.passModel(lp)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().objective_function_value


def cost_of(grid, units, stores):
    """What the load costs in merit order, once the stores have charged and discharged as they did."""
    load, cost = np.maximum(grid["residual"] + (stores["charge"] - stores["discharge"]).sum(axis=0), 0), 0.0
    for unit in np.sort(units, order="price"):
        output = np.minimum(load, unit["headroom"])
        load, cost = load - output, cost + unit["price"] * output.sum()
    return cost + load @ grid["import_price"]
