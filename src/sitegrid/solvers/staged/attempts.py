"""Solve a presolved program: first with shortcuts that a sample of its periods suggests, and then without."""

from collections.abc import Generator
from contextlib import closing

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


def candidate_solutions(layout: Layout, threads: int | None, progress: Progress) -> Solutions:
    """Yield solutions until the caller accepts one. No shortcut changes the optimum, but any may fail to reach it."""
    program = layout.program
    guesses, options = _preview(program, threads, progress)
    has_guessed = bool(guesses)
    for attempt in range(_MAX_ATTEMPTS_WITH_GUESSES):
        if not guesses:
            break
        is_last = attempt == _MAX_ATTEMPTS_WITH_GUESSES - 1
        screening = Screening(program, [] if is_last else options)
        guesses, options = yield from _attempt(screening, guesses, threads, progress)
    if has_guessed:
        progress.log("Starting again without the sample's guesses.")
    yield from Iteration(layout, threads, progress, {}).solutions()


def _preview(program: StagedProgram, threads: int | None, progress: Progress) -> tuple[dict[int, Guess], list[Option]]:
    """Solve a sample of the periods roughly. Return guesses for the global columns, and the options to leave out."""
    stride = choose_stride(program)
    if stride == 1:
        return {}, []
    sample = sample_periods(program, stride)
    iteration = Iteration(Layout(sample), threads, progress.silent(), {})
    solution = iteration.rough_solution(_SAMPLE_GAP, _MAX_SAMPLE_ITERATIONS)
    if solution is None:
        return {}, []
    guesses = iteration.guesses
    margins = {key: guess.margin for key, guess in guesses.items()}
    options = unbuilt_options(program, solution, margins, sample.periods * iteration.mu)
    progress.log(
        f"A sample of {sample.periods} periods leaves {len(options)} options unbuilt, after {progress.elapsed_s:.2f} s."
    )
    return guesses, options


def _attempt(
    screening: Screening, guesses: dict[int, Guess], threads: int | None, progress: Progress
) -> Generator[Solution, None, tuple[dict[int, Guess], list[Option]]]:
    """Yield solutions without the options. If none is accepted, return the guesses and options for another attempt."""
    try:
        reduced, restore = tighten(screening.reduced)
    except InfeasibleBoundsError:
        return (guesses if screening.options else {}), []
    iteration = Iteration(Layout(reduced), threads, progress, guesses)
    with closing(iteration.solutions()) as solutions:
        for reduced_solution in solutions:
            solution = restore(reduced_solution, True)
            if not screening.options:
                yield solution
                continue
            pricing = screening.pricing_program(solution)
            with closing(Iteration(Layout(pricing), threads, progress.silent(), {}).solutions()) as pricings:
                priced = next(pricings, None)
            if priced is None:
                return guesses | iteration.guesses, []
            options = screening.unprofitable(pricing, priced)
            paying = len(screening.options) - len(options)
            progress.log(f"{paying} of the options that were left out would pay, after {progress.elapsed_s:.2f} s.")
            if paying:
                return guesses | iteration.guesses, options
            yield screening.restore(solution, priced)
    if iteration.held_wrongly:
        progress.log("A capacity does not end at the limit where the sample put it.")
        return guesses | iteration.guesses, screening.options
    return {}, []
