"""Solving linear programs. Knows nothing of energy."""
