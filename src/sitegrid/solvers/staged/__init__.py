"""An interior-point method for linear programs that repeat over periods. docs/solver.md explains it and its terms.

``solver.py`` runs the steps in this order:

1. ``structure`` finds the pattern that repeats, and gives a ``program.StagedProgram``.
2. ``tighten``, ``idle``, ``merge``, ``parallel`` and ``shorten`` presolve it.
3. ``layout`` plans the elimination (``ordering``, ``pattern``), and scales the program (``scaling``).
4. ``effort`` estimates the work, and hands the model over to HiGHS if that is faster.
5. ``attempts`` guesses the capacities from a ``sample`` of the periods, and leaves out what ``screen`` expects to stay
   unbuilt.
6. ``converge`` iterates. ``interior`` makes each step from ``start``, with the guesses in ``border``. Its linear
   algebra is in ``newton``, ``core_system`` and ``refine``.
7. If there is no optimum, the programs of ``auxiliary`` show why.

The files named ``*_kernels`` hold the compiled loops. They work on the batches that ``lanes`` and ``batches`` define.
"""
