"""Testing a user's variants before a search, on the images of a few hundred grounds.

A search looks at each ground in one position only. Two kinds of mistake would so lose grounds
without a trace, and the test looks for both:

    a variant promises to be symmetric     it must accept all images of a ground, or none
    a variant breaks symmetry              it must accept at least one image of each ground

Two more kinds show only during the search: a model that is no lace (see `require_lace`), and a
lazy check whose clauses rule out too much (see `guard_cuts`).
"""

import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial

import numpy as np

from lacesat.backends import builtin
from lacesat.backends.interrupts import in_slices
from lacesat.errors import InputError, WrongVariant
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.verify import check
from lacesat.search.encoding.build import plain_formula
from lacesat.search.encoding.formula import Clause, Formula, LazyCheck
from lacesat.search.encoding.images import strings
from lacesat.search.encoding.literals import assignments, not_all, random_phases
from lacesat.search.encoding.recipe import Recipe
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Rows, Torus, torus_of

MAX_GROUNDS = 300
MAX_LITERALS = 4e7
"""The most arc literals in all the images together. Past about 8x8, it allows fewer grounds."""

_CONFLICTS = 2000
"""A solver gives up on a random ground after so many conflicts, unless it is the first."""


def require_lace(ground: Ground) -> None:
    """Raise WrongVariant if a model of a user's encoding fails the verifier."""
    verdict = check(ground)
    if not verdict:
        raise WrongVariant(f"the model {ground} is no ground: it is {verdict}", str(ground))


def _images(torus: Torus, row: Rows) -> Rows:
    """Return the distinct images of one ground, the canonical one first."""
    return torus.images(row[None], least_first=False)[0]


def _symmetry_selectors(formula: Formula) -> list[int]:
    """Return a new variable for each equivalence. If it is true, that one fixes the ground."""
    own, *images = strings(formula.torus).tolist()
    selectors = [formula.variable() for _ in images]
    for selector, image in zip(selectors, images):
        for mine, theirs in zip(own, image):
            formula.add([-selector, -mine, theirs])  # round each cycle, this makes them equal
    return selectors


def _random_grounds(formula: Formula) -> list[Rows]:
    """Return some inequivalent models of a formula for lace, each as a row of labels.

    Chance alone would hardly find a symmetric ground, on which symmetry breaking most often fails.
    So unless the period is large, every second one is asked to equal one of its images.
    """
    torus, rng = formula.torus, random.Random(0)
    arcs = len(torus.arcs)
    affordable = MAX_LITERALS / (len(torus.alphabet.flips) * len(torus.points) * arcs)
    selectors = _symmetry_selectors(formula) if affordable >= MAX_GROUNDS else []
    formula.add_true()
    found: list[Rows] = []
    with builtin.new_solver(builtin.DEFAULT_SOLVER) as solver:
        solver.append_formula(formula.clauses)
        while len(found) < min(MAX_GROUNDS, affordable):
            assumptions = [rng.choice(selectors)] if selectors and len(found) % 2 else []
            solver.conf_budget(_CONFLICTS)
            has_model = solver.solve_limited(assumptions) if found else in_slices(solver)
            if has_model:
                present = np.flatnonzero(np.array(solver.get_model()[:arcs]) > 0)
                found.append(torus.rows_of_arcs(present, [len(present)])[0])
                for numbers in torus.arcs_of(_images(torus, found[-1])):
                    solver.add_clause(not_all(numbers))
            elif assumptions:
                selectors.remove(assumptions[0])
            else:
                break
            phases = random_phases(range(1, arcs + 1), rng)
            solver.set_phases(phases + [-selector for selector in selectors])
    return found


@lru_cache(maxsize=8)
def _any_grounds(problem: Problem) -> list[Rows]:
    return _random_grounds(plain_formula(problem))


def _add_variant(formula: Formula, recipe: Recipe, family: str) -> Formula:
    formula.family = family
    recipe.variants[family].encode(formula)
    return formula


@contextmanager
def _judge(formula: Formula) -> Iterator[Callable[[Rows], Iterator[bool]]]:
    """Give a function that says for each of some rows whether the formula accepts it."""
    torus = formula.torus

    def verdicts(rows: Rows) -> Iterator[bool]:
        for literals in assignments(torus.has_arcs(rows)):
            is_accepted = in_slices(solver, literals)
            if is_accepted and formula.lazy:
                arcs = {arc for arc, literal in zip(torus.arcs, literals) if literal > 0}
                is_accepted = not formula.cuts(arcs)
            yield bool(is_accepted)

    with builtin.new_solver(builtin.DEFAULT_SOLVER) as solver:
        solver.append_formula(formula.clauses)
        yield verdicts


def _accepted_count(recipe: Recipe, family: str, alone: Formula, grounds: list[Rows]) -> int:
    """Return how many grounds a variant accepts. Raise WrongVariant if it tells images apart.

    The formula `alone` has that variant and no other.
    """
    count = 0
    with _judge(alone) as verdicts:
        for row in grounds:
            images = _images(alone.torus, row)
            accepted = list(verdicts(images))
            if all(accepted):
                count += 1
            elif any(accepted):
                examples = images[[accepted.index(True), accepted.index(False)]]
                kept, lost = alone.torus.grounds(examples)
                raise WrongVariant(
                    f"{family}={getattr(recipe, family)} promises to be symmetric, but that is "
                    f"false: it accepts the ground {kept} and rejects its image {lost}. Mend it, "
                    "or drop the promise",
                    str(kept),
                )
    return count


def _test_promise(problem: Problem, recipe: Recipe, family: str) -> None:
    """Raise WrongVariant if a variant accepts one image of a ground and rejects another."""
    alone = _add_variant(Formula(torus_of(problem)), recipe, family)
    if not alone.clauses and not alone.lazy:
        return
    grounds = _any_grounds(problem)
    if _accepted_count(recipe, family, alone, grounds) < len(grounds) / 2:
        # It narrows the set so much that chance finds few of its own grounds.
        its_own = _random_grounds(_add_variant(plain_formula(problem), recipe, family))
        _accepted_count(recipe, family, alone, its_own)


def _test_symmetry_breaking(problem: Problem, recipe: Recipe) -> None:
    """Raise WrongVariant if a variant of the family `symmetry` rejects every image of a ground."""
    torus = torus_of(problem)
    with _judge(_add_variant(Formula(torus), recipe, "symmetry")) as verdicts:
        for row in _any_grounds(problem):
            images = _images(torus, row)
            if not any(verdicts(images)):
                lost = next(torus.grounds(images))
                raise WrongVariant(
                    f"the ground {lost} is missing: symmetry={recipe.symmetry} rejects every "
                    "image of it",
                    str(lost),
                )


def require_sound(problem: Problem, recipe: Recipe) -> None:
    """Test a recipe's own variants on grounds of the problem's period. Raise WrongVariant."""
    for family in recipe.own_families:
        if family == "symmetry":
            _test_symmetry_breaking(problem.unconstrained, recipe)
        elif recipe.variants[family].invariant:
            _test_promise(problem.unconstrained, recipe, family)


def _accepted_images(problem: Problem, recipe: Recipe) -> Rows:
    """Return those images of the test grounds that all of a recipe's own variants accept."""
    torus = torus_of(problem)
    own = Formula(torus)
    for family in recipe.own_families:
        _add_variant(own, recipe, family)
    images = [_images(torus, row) for row in _any_grounds(problem)]
    rows = np.concatenate(images) if images else torus.rows_of([])
    with _judge(own) as verdicts:
        return rows[np.fromiter(verdicts(rows), bool, len(rows))]


def guard_cuts(formula: Formula, problem: Problem, recipe: Recipe) -> None:
    """Make a user's lazy checks raise WrongVariant if a cut rules out a ground that they accept.

    Cuts are made only during a search, so each is then held against the test grounds.
    """
    own_checks = formula.lazy_checks_of(recipe.own_families)
    if not own_checks:
        return
    torus = formula.torus
    accepted = _accepted_images(problem.unconstrained, recipe)
    has_arc = np.ascontiguousarray(torus.has_arcs(accepted).T)  # by [arc, image]

    def guarded(check: LazyCheck, arcs: set[Arc]) -> list[Clause]:
        cuts = check(arcs)
        for cut in cuts:
            if any(abs(literal) > len(torus.arcs) for literal in cut):
                raise InputError("a lazy check must return clauses over the arcs' variables")
            is_ruled_out = np.ones(len(accepted), bool)
            for literal in cut:
                is_ruled_out &= has_arc[abs(literal) - 1] != (literal > 0)
            if is_ruled_out.any():
                lost = next(torus.grounds(accepted[is_ruled_out][:1]))
                raise WrongVariant(
                    f"the ground {lost} is missing: your lazy check accepts it, but for another "
                    f"model it gave the clause {cut}, which rules it out",
                    str(lost),
                )
        return cuts

    for name, own_check in own_checks.items():
        formula.lazy[name] = partial(guarded, own_check)
