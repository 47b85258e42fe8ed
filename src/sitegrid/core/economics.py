"""Turning investment and fuel prices into the costs that models minimise."""

HOURS_PER_YEAR = 8760


def annuity(lifetime_years: float, discount_rate: float) -> float:
    """The share of an investment that is paid each year."""
    if discount_rate == 0:
        return 1 / lifetime_years
    return float(discount_rate / (1 - (1 + discount_rate) ** -lifetime_years))


def fixed_cost(capex: float, fom: float, lifetime_years: float, discount_rate: float, hours: float) -> float:
    """Cost of one unit of new capacity over ``hours``: zeta + theta_f in equation 4a."""
    return (capex * annuity(lifetime_years, discount_rate) + fom) * hours / HOURS_PER_YEAR


def marginal_cost(vom: float, fuel: float, co2_content: float, co2_price: float, efficiency: float) -> float:
    """Cost of one unit of output: theta_v in equation 4a. Fuel and CO2 are per unit of heat."""
    return vom + (fuel + co2_price * co2_content) / efficiency
