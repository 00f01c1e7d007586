"""Every listing engine, recipe and solver, against the paper's counts and each other."""

import functools
import itertools

import pytest
from conftest import grounds, in_process, long, slow

import lacesat
from lacesat import InputError
from lacesat.backends import builtin
from lacesat.backends.builtin import has_warm_start
from lacesat.search.engines import cpsat
from lacesat.search.engines.method import Method
from lacesat.search.engines.propagate import engine as propagate
from lacesat.search.engines.sat import engine as sat
from lacesat.search.engines.table import ENGINES
from lacesat.search.problem.cubes import plan
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import in_cube
from lacesat.search.runs.choice import can_take

PUBLISHED = {
    1: [1, 2, 2, 4, 4],
    2: [4, 12, 31, 126, 542],
    3: [6, 31, 274, 3527, 53196],
    4: [27, 188, 4029, 134012],
    5: [82, 937, 64050],
}
SMALL = [
    f"{n}x{m}" if n * m + n < 8 else long(f"{n}x{m}") if n * m + n < 10 else slow(f"{n}x{m}")
    for n in range(1, 6)
    for m in range(1, 6)
    if n * m <= 9
]
LISTERS = [name for name in ENGINES if ENGINES[name].lists]
THIN = ["3x3", "1x5", "5x1", "2x4"]


def found(period, **options):
    return sorted(map(str, lacesat.enumerate_grounds(period, **options)))


@functools.cache
def digest_of_4x4(part, **method):
    return lacesat.tally("4x4", part=part, jobs=1, **method).digest


def backtracked(period):
    """The reference's list, made without cubes."""
    engine = Method.of("backtrack").start(Problem.of(period))
    return sorted(str(g) for rows in engine.solve(()) for g in engine.torus.grounds(rows))


def expected(period):
    return sorted(map(str, grounds(period)))


@pytest.mark.parametrize(
    "engine, rows",
    [
        *((engine, rows) for engine in ("sat", "propagate") for rows in (1, 2)),
        *(long("propagate", rows) for rows in (3, 4, 5)),
        *(long("sat", rows) for rows in (3, 4, 5)),
    ],
)
@in_process
def test_the_papers_table(engine, rows):
    counts = [lacesat.count((rows, m + 1), engine=engine) for m in range(len(PUBLISHED[rows]))]
    assert counts == PUBLISHED[rows]


@pytest.mark.parametrize("period", [*SMALL, slow("3x4")])
def test_sat_equals_the_backtracker_run_without_cubes(period):
    assert backtracked(period) == expected(period)


def engines_and_periods():
    for engine, period in itertools.product(LISTERS, THIN):
        if engine == "backtrack":
            yield (long if period == "3x3" else slow)(engine, period)
        else:
            yield (long if period in ("3x3", "5x1") else pytest.param)(engine, period)


@pytest.mark.parametrize("engine, period", list(engines_and_periods()))
def test_every_engine(engine, period):
    assert found(period, engine=engine) == expected(period)


@pytest.mark.parametrize("recipe", [recipe.name for recipe in lacesat.recipes()])
@pytest.mark.parametrize(
    "periods", [long(["3x3", "1x1", "1x2", "2x1", "2x2", "3x1"]), slow(["1x5", "5x1", "2x4"])]
)
def test_every_recipe_lists_the_same_sets(recipe, periods):
    for period in periods:
        assert found(period, encoding=recipe) == expected(period)


@pytest.mark.parametrize("solver", lacesat.solvers())
@pytest.mark.parametrize("period", [long("2x3"), *map(slow, THIN)])
def test_every_solver(solver, period):
    for recipe in ("tuned", "native", "lazy"):
        assert found(period, solver=solver, encoding=recipe) == expected(period)


@pytest.mark.parametrize(
    "solver", [long(s) if s in ("minisatgh", "cadical195") else slow(s) for s in lacesat.solvers()]
)
@in_process
def test_every_solver_on_larger_cubes(solver):
    part = "1/40" if has_warm_start(solver) and "maple" not in solver else "41/200"
    assert digest_of_4x4(part, solver=solver) == digest_of_4x4(part, engine="propagate")


@pytest.mark.parametrize(
    "steps, periods",
    [
        long("motzkin", ["1x1", "2x2", "3x3"]),
        slow("motzkin", ["4x4"]),
        slow("short", ["1x4", "2x3", "3x3"]),
        long("knight", ["1x1", "2x2"]),
        slow("knight", ["1x4", "2x3", "3x1", "3x2"]),
        long("(1,0) (-1,1) (0,1) (1,1) (-2,1)", ["1x3", "2x4"]),
        slow("(1,0) (-1,1) (0,1) (1,1) (-2,1)", ["2x2", "3x3"]),
        long("(-3,1) (3,1) (1,3) (-1,3) (0,1) (3,0) (-1,0) (-1,2)", ["1x4", "3x2"]),
        slow("(-3,1) (3,1) (1,3) (-1,3) (0,1) (3,0) (-1,0) (-1,2)", ["2x3", "4x2"]),
        long("(0,1)", ["2x2"]),
    ],
)
@in_process
def test_engines_agree_on_other_steps(steps, periods):
    for period in periods:
        able = [name for name in LISTERS if can_take(name, Problem.of(period, steps=steps))]
        result = lacesat.crosscheck(period, able, steps=steps, jobs=1)
        assert result.differences == ()
        assert lacesat.count(period, steps=steps, encoding="textbook") == result.counts["sat"]
        assert lacesat.count(period, steps=steps, encoding="lazy") == result.counts["sat"]
        for recipe in ("circuits", "shatter", "short-lex", "ladder", "bitwise"):
            assert lacesat.count(period, steps=steps, encoding=recipe) == result.counts["sat"]


def test_a_lopsided_step_set_keeps_mirror_images_apart():
    lopsided = "(1,0) (-1,0) (0,1) (1,1) (-1,1) (2,0)"
    found = set(lacesat.enumerate_grounds("2x3", steps=lopsided))
    assert all(ground.canonical(lopsided) == ground for ground in found)
    assert len(found) > len({ground.canonical() for ground in found})


@pytest.mark.parametrize(
    "options",
    [
        {},
        long({"encoding": "filter"}),
        long({"encoding": "lazy"}),
        long({"encoding": "plain-blocking"}),
        long({"engine": "cpsat"}),
        {"engine": "propagate"},
    ],
)
def test_splitting_a_cube_loses_and_repeats_nothing(options, monkeypatch):
    monkeypatch.setattr(sat, "MODELS_PER_SOLVER", 3)
    monkeypatch.setattr(cpsat, "SOLUTION_POINTS", 90)
    monkeypatch.setattr(propagate, "MEMO_BYTES", 4000)
    assert found("3x3", **options) == expected("3x3")


@pytest.mark.parametrize(
    "recipe", [long("tuned"), slow("lazy"), slow("plain-blocking"), long("native")]
)
def test_splitting_a_dense_cube_loses_and_repeats_nothing(recipe, monkeypatch):
    monkeypatch.setattr(sat, "MODELS_PER_SOLVER", 2)
    problem = Problem.of("2x5")
    engine = Method.of("sat", recipe, "minicard").start(problem)
    rows = [rows for cube in plan(problem) for rows in engine.solve(cube)]
    assert engine.statistics["solvers"] > 2 * len(plan(problem))
    assert sorted("".join(map(engine.torus.text, rows)).split()) == expected("2x5")


def test_a_solver_whose_c_functions_have_changed_is_called_by_its_methods(monkeypatch):
    monkeypatch.setitem(builtin._C_PREFIXES, "minisatgh", "gone")
    monkeypatch.setattr(builtin, "_has_c_functions", builtin._has_c_functions.__wrapped__)
    assert found("2x3") == expected("2x3")


@pytest.mark.parametrize("engine", ["sat", "propagate", long("cpsat")])
def test_each_ground_comes_from_its_own_cube(engine):
    problem = Problem.of("2x5")
    solver, total = Method.of(engine).start(problem), 0
    for cube in plan(problem):
        for rows in solver.solve(cube):
            assert in_cube(rows, cube).all()
            total += len(rows)
    assert total == 542


@pytest.mark.parametrize("engine", [long("sat"), slow("propagate"), slow("rows")])
def test_the_order_depends_on_neither_jobs_nor_limit(engine):
    one = list(lacesat.enumerate_grounds("3x4", engine=engine, jobs=1))
    assert list(lacesat.enumerate_grounds("3x4", engine=engine, jobs=3)) == one
    assert list(lacesat.enumerate_grounds("3x4", engine=engine, limit=777)) == one[:777]


@pytest.mark.long
def test_a_huge_period_streams():
    first = list(lacesat.enumerate_grounds("12x12", limit=5))
    assert len(set(first)) == 5
    assert all(lacesat.verify(ground) and ground.canonical() == ground for ground in first)


def test_crosscheck_reports_a_lost_ground(cli, monkeypatch):
    whole = sat.SatEngine._search
    monkeypatch.setattr(sat.SatEngine, "_search", lambda *args: (r[1:] for r in whole(*args)))
    code, out, _ = cli("crosscheck", "2x2")
    assert code == 1
    assert "5-,-5\tmissing from sat" in out


@pytest.mark.parametrize("engine", ["propagate", "backtrack", "cpsat"])
def test_an_engine_says_what_it_cannot_do(engine):
    with pytest.raises(InputError, match="cannot prune for symmetry"):
        lacesat.count("8x8", engine=engine, symmetry="p4")
    with pytest.raises(InputError, match="takes no solver"):
        lacesat.count("2x2", engine=engine, solver="glucose4")


@pytest.mark.parametrize("period, exact", [("3x4", 3527), long("5x3", 64050), ("2x2", 12)])
def test_estimates_come_close(period, exact):
    estimate = lacesat.estimate(period, samples=40_000, seed=1)
    low, high = estimate.count_interval
    assert abs(estimate.count - exact) < high - low < 0.5 * exact
    assert estimate.core_hours > 0


@pytest.mark.parametrize(
    "period, group, exact",
    [
        long("3x3", "p2", 62),
        long("3x3", "p1", 204),
        ("1x1", "pg", 0),
        slow("4x4", "pg", 1411),
        slow("4x4", "cm", 52),
        slow("6x6", "p3", 1),
    ],
)
def test_estimates_of_one_group_come_close(period, group, exact):
    samples = 80_000 if period == "3x3" else 400_000
    estimate = lacesat.estimate(period, symmetry=group, samples=samples, seed=1)
    low, high = estimate.count_interval
    assert abs(estimate.count - exact) <= high - low + 1e-9 <= exact + 1e-9
    assert (estimate.engine, estimate.core_hours > 0) == ("sat", exact > 0)


def test_only_sat_is_timed_on_symmetric_grounds(cli):
    assert "cannot prune" in cli("estimate", "3x3", "--symmetry", "p2", "--engine", "rows").err
