"""Running an external model counter on a formula, and comparing its answer with the true count."""

import random
import re
import subprocess
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import pairwise
from time import perf_counter
from typing import Any, NamedTuple

from lacesat.backends.external import Program
from lacesat.errors import RunError
from lacesat.search.encoding.files.dimacs import dimacs_lines
from lacesat.search.engines.method import Method
from lacesat.search.problem.problem import Problem
from lacesat.support.programs import ending, last_words, scratch_files

COUNTER = "counter"
"""The name that a model counter's trials have in place of an engine's."""
DEFAULT_RECIPE = "textbook"
MAX_DIGITS = 1000

_ANSWER_PATTERNS = [
    ("exact", r"c s exact \S+ int (\S+)"),
    ("rounded", r"c s exact \S+ \S+ (\S+)"),
    ("approximate", r"c s approx \S+ \S+ (\S+)"),
    ("bare", r"s (?:p?mc )?([0-9]\S*)"),
    ("exact", r"(?:# solutions|s MODEL COUNT|s SOLUTIONS) (\S+)"),
    ("exact", r"s UNSATISFIABLE()"),
    ("logarithm", r"c s log10-estimate (\S+)"),
]
"""The answer lines of the model counting competition, and older ones, most precise first."""
_HEADINGS = ("# solutions", "s MODEL COUNT")
"""The lines of sharpSAT and of TabularAllSAT that have the count on the line below."""
_NUMBER = re.compile(r"[-+]?[0-9]++(\.[0-9]*+)?([eE][-+]?[0-9]{1,6})?|-inf")


class NoCount(RunError):
    """The error for a counter that ended normally, but whose output has no count that we know."""


class Count(NamedTuple):
    """A model counter's answer."""

    value: int
    tolerance: float | None
    """The relative error that the answer's form allows, or None if it is only an estimate."""


def count_in(lines: Iterable[str]) -> Count | None:
    """Parse the count in a counter's output, or return None if it has no usable one.

    >>> count_in(["s SATISFIABLE", "c s log10-estimate 2.4", "c s exact arb int 274"])
    Count(value=274, tolerance=0)
    """
    said = [" ".join(words) for words in map(str.split, lines) if words]
    said += [f"{line} {below}" for line, below in pairwise(said) if line in _HEADINGS]
    if "s SATISFIABLE" in said:  # then a later `s UNSATISFIABLE` only closes a list of models
        said = [line for line in said if line != "s UNSATISFIABLE"]
    for kind, form in _ANSWER_PATTERNS:
        if not (words := {match[1] for line in said if (match := re.fullmatch(form, line))}):
            continue
        word, *others = (word or "0" for word in words)
        if others or len(word) > 2 * MAX_DIGITS or not _NUMBER.fullmatch(word):
            return None
        try:
            number = Decimal(word)
            number = 10**number if kind == "logarithm" else number
        except ArithmeticError:
            return None
        if not number.is_finite() or number < 0 or number.adjusted() > MAX_DIGITS:
            return None
        if kind == "bare":  # ApproxMC writes its estimate so too
            is_estimate = any(re.search(r"(?i)\[appmc\]|approxmc", line) for line in said)
            kind = "approximate" if is_estimate else "exact"
        if kind == "exact" and number != round(number):
            return None
        return Count(round(number), {"exact": 0, "rounded": 1e-5}.get(kind))
    return None


def counted(task: tuple[Problem, Method]) -> Iterator[dict[str, Any]]:
    """Run a counter on a problem's formula, and yield the trial's measurements once.

    This runs in the trial's process. The formula is written before the clock starts, with its
    clauses shuffled unless the seed is 0.
    """
    problem, method = task
    assert method.recipe and isinstance(method.external, Program)
    lines = list(dimacs_lines(problem, method.recipe, "show"))
    header = next(i for i, line in enumerate(lines) if line.startswith("p cnf"))
    variables, size = map(int, lines[header].split()[2:])
    clauses = lines[len(lines) - size :]
    if method.seed:
        random.Random(method.seed).shuffle(clauses)
    with scratch_files("\n".join([*lines[: len(lines) - size], *clauses, ""])) as files:
        words = files.named_in(method.external.words, otherwise=["{cnf}"])
        began = perf_counter()
        with files.cnf.open("rb") as formula:
            code, output = files.run(words, formula, subprocess.STDOUT)
        seconds = round(perf_counter() - began, 4)
    if code not in (0, 10, 20):
        raise RunError(f"the counter {ending(code)}{last_words(output)}")
    if (count := count_in(output)) is None:
        raise NoCount(
            "the counter ended normally, but printed no count in a known form, such as "
            f"`c s exact arb int N`{last_words(output)}"
        )
    sizes = {"variables": variables, "clauses": size, "count": count}
    yield sizes | dict.fromkeys(["seconds", "solve_seconds", "solver_seconds"], seconds)


def judged(count: Count, truth: int) -> dict[str, Any]:
    """Compare a count with the true one, and return the trial's fields that give the outcome."""
    error = (count.value - truth) / max(truth, 1) if count.value < 1e300 else 1e300
    is_wrong = count.tolerance is not None and abs(error) > count.tolerance
    return {
        "status": "wrong" if is_wrong else "ok",
        "count": count.value,
        "truth": truth,
        "exact": count.tolerance is not None,
        "error": float(f"{error:.4g}"),
    }
