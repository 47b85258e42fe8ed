import pytest
from support import ordinary_network

from sitegrid import InputError, SolverError, optimize


@pytest.mark.parametrize("options", [{}, {"Method": 2, "Crossover": 0}])
def test_gurobi_agrees_with_highs(options):
    gurobi, highs = ordinary_network(), ordinary_network()
    optimize(gurobi, "gurobi", solver_options=options, threads=1)
    optimize(highs)
    assert gurobi.objective == pytest.approx(highs.objective)
    assert gurobi.buses_t.marginal_price.to_numpy() == pytest.approx(highs.buses_t.marginal_price.to_numpy(), abs=1e-3)
    assert gurobi.meta["solution"] == {"solver": "gurobi", "gap": pytest.approx(0, abs=1e-6)}


def test_gurobi_fails_as_highs_does():
    with pytest.raises(InputError, match="no parameter 'timlimit'"):
        optimize(ordinary_network(), "gurobi", solver_options={"TimLimit": 1})
    with pytest.raises(SolverError, match="iteration limit"):
        optimize(ordinary_network(), "gurobi", solver_options={"Method": 1, "IterationLimit": 1})
    short = ordinary_network()
    short.generators["p_nom_max"] = 6.0
    with pytest.raises(SolverError, match="infeasible"):
        optimize(short, "gurobi")
