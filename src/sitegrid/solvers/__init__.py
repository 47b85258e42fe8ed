"""Solve linear programs, and check the answers. This package knows nothing of energy. Start reading at ``solve.py``."""
