"""Choosing the equipment of an off-grid plant with wind turbines, solar panels, diesel sets and batteries.

``appraisal.appraise`` is the entry point. It calls ``design`` to solve the MILP in ``model``, and ``replay`` to run the
chosen plant through every hour.

Equation and block numbers are those of docs/hybrid.md, and so are the marks after them. [P] is printed in the paper,
[P?] is partly legible there, and [R] is reconstructed.
"""
