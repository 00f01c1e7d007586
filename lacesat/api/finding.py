"""The public function for finding a few grounds, or the best one."""

from collections.abc import Callable, Generator
from contextlib import closing, suppress
from itertools import product
from pathlib import Path
from typing import Any, Unpack

from lacesat.api.problems import with_sources_read
from lacesat.api.sources import log
from lacesat.backends.external import external_solver
from lacesat.errors import InputError, require_positive, require_whole
from lacesat.model.graph import Graph
from lacesat.model.ground import Ground
from lacesat.search.encoding.recipe import RecipeLike
from lacesat.search.engines.sat.direct import method_for
from lacesat.search.problem.constraints import Constraints
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import PeriodLike, Problem
from lacesat.search.proofs.certify import require_room_for_proof
from lacesat.search.runs.find import Wanted, found_grounds
from lacesat.search.runs.optimise import Optimisation, best_ground
from lacesat.support.programs import CommandLike
from lacesat.support.workers.progress import Reporter

UP_TO, MAX_UP_TO = 10, 32


def _every_period(side: int, constraints: dict[str, Any]) -> list[Problem]:
    """Return a problem for each period of up to `side` a side that the constraints allow.

    They are ordered by area, then with the squarer first, then with the fewer rows first.
    """
    if constraints.get("like") is None:
        raise InputError("give a period such as 8x8, or with --like a graph to find one for")
    require_whole("the longest side", side, 1)
    if side > MAX_UP_TO:
        raise InputError(f"periods are tried up to {MAX_UP_TO} a side, not {side}; name one")
    sides = range(1, side + 1)
    sizes = sorted(product(sides, sides), key=lambda s: (s[0] * s[1], max(s), s))
    problems = []
    for size in sizes:
        with suppress(InputError):  # an odd side on the triangular lattice, or too small to match
            problems.append(Problem.of(size, **constraints))
    return problems or [Problem.of((max(side - side % 2, 1),) * 2, **constraints)]


def _smallest(
    grounds: Generator[Ground, None, None], problem: Problem, side: int
) -> Generator[Ground, None, None]:
    """Pass on the grounds of a search over periods, and log which period has them, if any."""
    from lacesat.search.graphs.reach import is_out_of_reach  # not sooner: SciPy is slow to load

    ground = None
    if is_out_of_reach(list(Graph.parse(str(problem.value("like"))).links), problem.steps):
        log.info("there is none up to %sx%s, nor of any size; try other --steps", side, side)
        return
    with closing(grounds):
        for ground in grounds:
            yield ground
    if ground:
        log.info("the smallest period up to %sx%s is %s", side, side, ground.period)
    else:
        log.info("there is none up to %sx%s; try other --steps, or a larger --up-to", side, side)


def find(
    period: PeriodLike | None = None,
    *,
    limit: int = 1,
    seed: int = 0,
    timeout: float | None = None,
    encoding: RecipeLike | None = None,
    solver: str | None = None,
    solver_command: CommandLike | None = None,
    solver_library: str | Path | None = None,
    proof: str | Path | None = None,
    progress: Reporter | None = None,
    up_to: int | None = None,
    minimize: str | None = None,
    maximize: str | None = None,
    on_proved: Callable[[Ground], None] | None = None,
    **constraints: Unpack[Constraints],
) -> Generator[Ground, None, None]:
    """Yield up to `limit` distinct, verified grounds of a period, found by a SAT solver.

    `period` is "3x4", `(3, 4)` or a `Period`, and the constraints are those of `enumerate_grounds`.
    The same `seed` gives the same grounds. The stream ends early only if there are no more. After
    `timeout` seconds it raises SearchTimeout.

    With the constraint `like` and no period, it searches the smallest period that has such a
    ground, with sides of at most `up_to` (by default 10).

    `encoding` names a recipe, `solver` a built-in solver, `solver_command` an external solver's
    program, and `solver_library` an IPASIR library. Given any of these, that method alone runs. If
    a user's variant lets through a model that is no lace, it raises WrongVariant.

    If there is no ground at all, a DRAT proof of that is written to the file `proof`, with its
    formula beside it. `progress` is called with a `Progress`.

    `minimize` or `maximize` names a measure: "vertices", "pairs", "largest-hole" or "hole-kinds".
    The stream then has one ground, which is proved to be the best, and `proof` is a folder for its
    certificate. After `timeout` seconds it has the best so far, and then raises SearchTimeout.
    The ground comes only when its certificate is written, but `on_proved` is called with it before.

    >>> [str(ground) for ground in find("2x2", symmetry="p4m", steps="motzkin", limit=5)]
    ['5-,-5']
    """
    objective = Objective.of(minimize, maximize)
    if objective and period is None:
        raise InputError(f"a {objective.extreme} is about one period; name it, such as 8x8")
    if proof is not None and period is None:
        raise InputError("a proof is about one period; name it")
    if up_to is not None and period is not None:
        raise InputError("give a period or a size to search up to, not both")
    read = with_sources_read(constraints)
    side = UP_TO if up_to is None else up_to
    problems = _every_period(side, read) if period is None else [Problem.of(period, **read)]
    require_whole("the limit", limit, 1)
    require_whole("the seed", seed, 0)
    if timeout is not None:
        require_positive("the timeout", timeout)
    external = external_solver(solver_command, solver_library)
    method = method_for(encoding, solver, external, seed)
    own = method.recipe.own_variants() if method.recipe else []
    if own and proof is None:
        log.info("note: only the grounds that your own %s accepts are searched", ", ".join(own))
    elif own:
        raise InputError(
            "a proof is about all grounds, and a variant of your own may leave some out; "
            "ask for it with a shipped encoding"
        )
    path = None if proof is None else Path(proof)
    if objective and limit > 1:
        raise InputError(
            f"a search for the {objective.extreme} gives one ground, so it takes no limit; for "
            "more, give its value as a constraint, such as --vertices 16"
        )
    if objective:
        request = Optimisation(problems[0], objective, method, path)
        return best_ground(request, timeout, progress, on_proved)
    if path is not None:
        require_room_for_proof(problems[0], path)
    names_solver = solver is not None or external is not None
    wanted = Wanted(problems, limit, method, encoding is not None, names_solver, path)
    grounds = found_grounds(wanted, timeout, progress)
    return _smallest(grounds, problems[0], side) if period is None else grounds
