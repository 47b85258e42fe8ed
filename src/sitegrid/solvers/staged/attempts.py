"""Solve a presolved program: first with shortcuts that a sample of its periods suggests, and then without."""

from collections.abc import Generator
from contextlib import closing
from typing import NamedTuple

from sitegrid.solvers.staged.border import Guess
from sitegrid.solvers.staged.converge import Iteration, Progress
from sitegrid.solvers.staged.layout import Layout
from sitegrid.solvers.staged.program import InfeasibleBoundsError, Solution, StagedProgram
from sitegrid.solvers.staged.sample import choose_stride, sample_periods
from sitegrid.solvers.staged.screen import Option, Screening, unbuilt_options
from sitegrid.solvers.staged.tighten import tighten

_SAMPLE_GAP = 5e-3
_MAX_SAMPLE_ITERATIONS = 80
_MAX_ATTEMPTS_WITH_GUESSES = 4

Solutions = Generator[Solution, None, None]


class _Shortcuts(NamedTuple):
    """What an attempt assumes. Without guesses, no further attempt is made."""

    guesses: dict[int, Guess]
    left_out: list[Option]


_NO_SHORTCUTS = _Shortcuts({}, [])


def candidate_solutions(layout: Layout, threads: int | None, progress: Progress) -> Solutions:
    """Yield solutions until the caller accepts one. No shortcut changes the optimum, but any may fail to reach it."""
    program = layout.program
    shortcuts = _preview(program, threads, progress)
    has_guessed = bool(shortcuts.guesses)
    for attempt in range(_MAX_ATTEMPTS_WITH_GUESSES):
        if not shortcuts.guesses:
            break
        if attempt == _MAX_ATTEMPTS_WITH_GUESSES - 1:
            shortcuts = shortcuts._replace(left_out=[])
        shortcuts = yield from _attempt(program, shortcuts, threads, progress)
    if has_guessed:
        progress.log("Starting again without the sample's guesses.")
    yield from Iteration(layout, threads, progress, {}).solutions()


def _preview(program: StagedProgram, threads: int | None, progress: Progress) -> _Shortcuts:
    """Solve a sample of the periods roughly, and return the shortcuts that it suggests."""
    stride = choose_stride(program)
    if stride == 1:
        return _NO_SHORTCUTS
    sample = sample_periods(program, stride)
    iteration = Iteration(Layout(sample), threads, progress.silent(), {})
    solution = iteration.rough_solution(_SAMPLE_GAP, _MAX_SAMPLE_ITERATIONS)
    if solution is None:
        return _NO_SHORTCUTS
    margins = {key: guess.margin for key, guess in iteration.guesses.items()}
    options = unbuilt_options(program, solution, margins, sample.periods * iteration.mu)
    progress.log(
        f"A sample of {sample.periods} periods leaves {len(options)} options unbuilt, after {progress.elapsed_s:.2f} s."
    )
    return _Shortcuts(iteration.guesses, options)


def _attempt(
    program: StagedProgram, shortcuts: _Shortcuts, threads: int | None, progress: Progress
) -> Generator[Solution, None, _Shortcuts]:
    """Yield solutions with these shortcuts. If none is accepted, return the shortcuts for the next attempt."""
    screening = Screening(program, shortcuts.left_out)
    try:
        reduced, restore = tighten(screening.reduced)
    except InfeasibleBoundsError:
        return shortcuts._replace(left_out=[]) if shortcuts.left_out else _NO_SHORTCUTS
    iteration = Iteration(Layout(reduced), threads, progress, shortcuts.guesses, long_steps=True)

    def again_without(options: list[Option]) -> _Shortcuts:
        return _Shortcuts(shortcuts.guesses | iteration.guesses, options)

    with closing(iteration.solutions()) as solutions:
        for reduced_solution in solutions:
            solution = restore(reduced_solution, True)
            if shortcuts.left_out:
                priced, unprofitable = _price(screening, solution, threads, progress)
                if priced is None or len(unprofitable) < len(shortcuts.left_out):
                    return again_without(unprofitable)
                solution = screening.restore(solution, priced)
            yield solution
    if iteration.held_wrongly:
        progress.log("A capacity does not end at the limit where the sample put it.")
        return again_without(shortcuts.left_out)
    return _NO_SHORTCUTS


def _price(
    screening: Screening, solution: Solution, threads: int | None, progress: Progress
) -> tuple[Solution | None, list[Option]]:
    """Return the pricing program's solution, if one is found, and the options that it proves unprofitable."""
    pricing = screening.pricing_program(solution)
    with closing(Iteration(Layout(pricing), threads, progress.silent(), {}).solutions()) as solutions:
        priced = next(solutions, None)
    if priced is None:
        return None, []
    unprofitable = screening.unprofitable(pricing, priced)
    paying = len(screening.options) - len(unprofitable)
    progress.log(f"{paying} of the options that were left out would pay, after {progress.elapsed_s:.2f} s.")
    return priced, unprofitable
