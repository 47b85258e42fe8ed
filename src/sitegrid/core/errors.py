"""Errors whose message is meant for the user."""

from collections.abc import Iterable

_ENDINGS = {
    "infeasible": "the model is infeasible",
    "unbounded": "the model is unbounded",
    "infeasible_or_unbounded": "the model is infeasible or unbounded",
    "time_limit": "it reached its time limit (`solver_options`)",
    "iteration_limit": "it reached its iteration limit (`solver_options`)",
}


class InputError(ValueError):
    """A setting or a file cannot be used. The message names it."""


class SolverError(RuntimeError):
    """A model was not solved to optimality. ``condition`` says how the solver ended."""

    def __init__(self, message: str, condition: str = "unknown") -> None:
        super().__init__(message)
        self.condition = condition

    @property
    def infeasible(self) -> bool:
        """Also where the solver cannot tell that from an unbounded model."""
        return self.condition.startswith("infeasible")

    @classmethod
    def without_optimum(cls, solver: str, condition: str) -> "SolverError":
        reason = _ENDINGS.get(condition, f"it ended with the condition {condition!r}")
        return cls(f"The solver {solver} found no optimum: {reason}.", condition)


def listing(items: Iterable[object], most: int = 8) -> str:
    """Join items for a message, cutting a long list short."""
    names = [str(item) for item in items]
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
