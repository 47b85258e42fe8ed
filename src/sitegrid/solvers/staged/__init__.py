"""An interior-point method for linear programs that repeat over periods. docs/solver.md explains it and its terms.

``solver.py`` runs the steps in this order:

1. ``structure`` finds the pattern that repeats, and gives a ``program.StagedProgram``.
2. ``tighten``, ``merge`` and ``shorten`` presolve it.
3. ``layout`` plans the elimination (``ordering``, ``pattern``), and scales the program (``scaling``).
4. ``converge`` iterates. ``interior`` makes each step from ``start``, with the linear algebra of ``newton`` and
   ``core_system``. The files named ``*_kernels`` hold their compiled loops.
5. If there is no optimum, the programs of ``auxiliary`` show why.
"""
