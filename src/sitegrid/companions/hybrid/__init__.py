"""Choosing the equipment of an off-grid wind, solar, diesel and battery plant.

Equation numbers are those of docs/hybrid.md, with its marks: [P] printed in the paper, [P?] partly legible there,
[R] reconstructed.
"""
