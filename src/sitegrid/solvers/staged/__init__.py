"""An interior-point method for linear programs that repeat over periods. docs/solver.md explains it."""
