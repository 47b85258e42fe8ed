"""Regional plans: which renewable to build in which region and year (Taghizadeh-Yazdi and Mohammadi-Balani, 2020).

``optimum.make_plan`` is the entry point. It solves the linear program in ``model`` for a ``problem.PlanningProblem``.
"""
