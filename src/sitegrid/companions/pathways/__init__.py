"""Pathways: the cost of a higher share of wind and solar in a national power system over decades (Prebeg et al.).

A *design* is one value for each variable, such as the yearly growth of a wind site. ``search`` proposes designs,
``model`` evaluates one, and ``simulation`` dispatches its hours with the compiled functions in ``*_kernels``.
Equation numbers are those of the paper.
"""
