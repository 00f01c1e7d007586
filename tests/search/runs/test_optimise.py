"""`find --minimize` and `--maximize`, and the certificates of their optima."""

import functools
import json
import shutil

import pytest
from conftest import in_process, long, require, slow, without_workers
from pysat.solvers import Solver

import lacesat
from lacesat import Ground, InputError, Period, RunError, SearchTimeout
from lacesat.search.encoding.build import build
from lacesat.search.encoding.claims import RECIPE, CubeClaims, Optimum
from lacesat.search.encoding.constraints import hole_counter
from lacesat.search.problem.constraints.holes import most_kinds, most_sides
from lacesat.search.problem.objective import MEASURES, Objective
from lacesat.search.problem.problem import Problem
from lacesat.search.runs import optimise

BY_DESCRIPTION = {
    "vertices": lambda facts: facts.vertices,
    "pairs": lambda facts: facts.pairs,
    "largest-hole": lambda facts: max(facts.holes),
    "hole-kinds": lambda facts: len(set(facts.holes)),
}
UP_TO_3X4 = [f"{rows}x{columns}" for rows in range(1, 5) for columns in range(1, 5)][:-2]
"""Not 4x3 or 4x4, which take the backtracker minutes or more."""


@functools.cache
def described(period, **constraints):
    found = lacesat.enumerate_grounds(period, engine="backtrack", **constraints)
    return {str(facts.ground): facts for facts in map(lacesat.describe, found)}


def require_the_extremes_of_the_list(period, **constraints):
    every = described(period, **constraints)
    for measure in MEASURES:
        values = list(map(BY_DESCRIPTION[measure], every.values()))
        for goal, best in (("minimize", min), ("maximize", max)):
            (ground,) = lacesat.find(period, **{goal: measure}, **constraints)
            assert BY_DESCRIPTION[measure](lacesat.describe(ground)) == best(values), measure
            assert str(ground) in every or "matching" in constraints


@in_process
@pytest.mark.parametrize(
    "period",
    [p if p in ("1x2", "2x2") else long(p) if p in ("2x3", "3x1") else slow(p) for p in UP_TO_3X4],
)
def test_the_extremes_are_those_of_the_backtrackers_list(period):
    require_the_extremes_of_the_list(period)


@in_process
@pytest.mark.parametrize(
    ("period", "constraints"),
    [
        long("2x3", {"symmetry": "p1"}),
        long("2x3", {"matching": "?4", "primitive": True}),
        slow("2x4", {"symmetry": "p2", "holes": "..5"}),
        slow("3x3", {"has_holes": "5", "pairs": "..3"}),
        slow("2x2", {"steps": "knight"}),
        slow("3x3", {"steps": "(-1,1) (0,1) (1,1) (1,0)"}),
        slow("4x4", {"lattice": "triangular"}),
    ],
    ids=str,
)
def test_the_extremes_under_constraints(period, constraints):
    require_the_extremes_of_the_list(period, **constraints)


@in_process
@pytest.mark.parametrize(
    ("period", "steps"),
    [("1x4", "paper"), ("2x3", "paper"), slow("3x2", "knight"), slow("3x4", "paper")],
)
def test_no_listed_ground_passes_the_bounds_on_holes(period, steps):
    for facts in described(period, steps=steps).values():
        assert max(facts.holes) <= most_sides(Period.parse(period))
        assert len(set(facts.holes)) <= most_kinds(facts.vertices)
        assert (3 in facts.holes) == (max(facts.holes) > 4)


@pytest.mark.parametrize(
    ("measure", "least", "constraints"),
    [
        ("largest-hole", 4, {}),
        ("largest-hole", 5, {"has_holes": "3"}),
        ("hole-kinds", 2, {"has_holes": "3"}),
    ],
    ids=str,
)
def test_a_minimum_that_follows_from_eulers_formula_is_refuted_quickly(measure, least, constraints):
    """Without the implied clauses, each of these takes tens of thousands of conflicts."""
    optimum = Optimum(Objective(measure, is_maximum=False), least)
    formula = CubeClaims(Problem.of("5x5", **constraints), optimum).formula
    with Solver(name="glucose3", bootstrap_with=formula.clauses) as solver:
        solver.conf_budget(4000)
        assert solver.solve_limited() is False


@pytest.mark.slow
def test_a_solver_confirms_the_bound_on_sides_without_being_told_it():
    formula = build(Problem.of("4x4"), RECIPE, canonical=False)
    most = most_sides(formula.period)
    hole_counter._count_sides(formula, most + 1)
    with Solver(name="cadical195", bootstrap_with=formula.clauses) as solver:
        reached = [hole_counter._sides_at_least(formula, (0, 0), k) for k in (most, most + 1)]
        assert [solver.solve([literal]) for literal in reached] == [True, False]


@in_process
def test_the_command_shows_each_better_value_and_prints_one_ground(cli):
    code, out, err = cli("find", "3x3", "--minimize", "vertices")
    *steps, verdict = err.splitlines()
    values = [int(line.split()[-1]) for line in steps]
    assert code == 0 and values == sorted(set(values), reverse=True)
    assert lacesat.describe(out.strip()).vertices == values[-1]
    assert f"proved: vertices {values[-1]} is the minimum" in verdict
    code, out, err = cli("find", "2x2", "--maximize", "pairs", "--has-holes", "9")
    assert (code, out) == (1, "") and "there is none" in err


@in_process
def test_the_best_so_far_is_printed_when_the_time_runs_out(cli, monkeypatch, tmp_path):
    def stopped_after_one(work, tasks, jobs, watch):
        yield next(work(*tasks))
        monkeypatch.setattr(optimise, "monotonic", lambda: float("inf"))
        watch()

    monkeypatch.setattr(optimise, "in_processes", stopped_after_one)
    words = "--minimize", "vertices", "--timeout", 60, "--proof", tmp_path / "proof"
    code, out, err = cli("find", "3x3", *words)
    value = lacesat.describe(out.strip()).vertices
    assert code == 3 and f"vertices {value} is the best so far, and is not proved" in err
    assert not (tmp_path / "proof").exists() and "no certificate was written" in err


@in_process
@pytest.mark.parametrize(("error", "status"), [(KeyboardInterrupt(), 130), (RunError("full"), 4)])
def test_the_optimum_is_printed_before_its_certificate(
    cli, monkeypatch, tmp_path, capsys, error, status
):
    before = []

    def fail(*_):
        before.extend(capsys.readouterr())
        raise error

    monkeypatch.setattr(optimise, "prove_optimum", fail)
    code, out, err = cli("find", "2x2", "--minimize", "vertices", "--proof", tmp_path / "proof")
    assert lacesat.describe(before[0].strip()).vertices == 2 and "proved: vertices 2" in before[1]
    assert (code, out) == (status, "")
    assert "is the minimum, but no certificate was written" in err


@pytest.mark.long
def test_a_real_time_limit_stops_the_solver():
    with pytest.raises(SearchTimeout, match="the time ran out"):
        list(lacesat.find("13x13", minimize="vertices", timeout=0.5))


@in_process
def test_a_wrong_count_of_the_measure_is_caught(monkeypatch):
    monkeypatch.setitem(MEASURES, "pairs", MEASURES["pairs"]._replace(of=lambda ground: 99))
    with pytest.raises(RunError, match="fails the verifier"):
        list(lacesat.find("2x2", minimize="pairs"))


@pytest.mark.long
@in_process
def test_an_external_solver_and_another_seed_reach_the_same_value():
    require("cadical")
    ways = {}, {"solver_command": "cadical"}, {"seed": 5}
    found = (next(lacesat.find("2x3", maximize="hole-kinds", **way)) for way in ways)
    assert len({len(set(lacesat.describe(ground).holes)) for ground in found}) == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("3x3 --minimize vertex", "did you mean 'vertices'"),
        ("3x3 --minimize pairs --maximize pairs", "not both"),
        ("3x3 --minimize pairs --limit 2", "takes no limit"),
        ("--like torchon --minimize pairs", "about one period"),
        ("40x40 --minimize pairs", "past the limit"),
    ],
)
def test_bad_requests(cli, words, message):
    code, out, err = cli("find", *words.split())
    assert (code, out) == (2, "") and message in err


@pytest.fixture(scope="module")
def certified(tmp_path_factory):
    """The certificate of a minimum that grounds with more symmetry would beat."""
    folder = tmp_path_factory.mktemp("optimum") / "proof"
    with without_workers():
        list(lacesat.find("2x3", minimize="largest-hole", symmetry="p1", proof=folder))
    return folder


@in_process
def test_a_certificate_says_its_value(certified, cli):
    least = min(max(facts.holes) for facts in described("2x3", symmetry="p1").values())
    code, out, _ = cli("certify", "--check", certified)
    assert code == 0 and f"largest-hole {least} is the minimum; checked by dratify" in out
    assert "c excluded " in (certified / "better.cnf").read_text()
    assert max(lacesat.describe(certified / "witness.txt").holes) == least


def _state(folder, **changes):
    manifest = folder / "certificate.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | changes))


def _worse_witness(folder):
    worst = max(described("2x3", symmetry="p1").values(), key=lambda facts: max(facts.holes))
    (folder / "witness.txt").write_text(f"{worst.ground}\n")
    return max(worst.holes)


def _worse_claim_with_its_own_formula(folder):
    """Forge everything that needs no solver, so that only the refutation is false."""
    from lacesat.search.proofs.folder import Folder

    _state(folder, value=_worse_witness(folder))
    read = Folder.read(folder)
    claims = CubeClaims(read.problem, read.optimum)
    rows = claims.torus.rows_of([Ground.parse((folder / "witness.txt").read_text().strip())])
    lines = claims.lines((), claims.own_clauses((), rows, rows[:0]), rows[:0])
    (folder / "better.cnf").write_text("\n".join(lines))


FORGERIES = {
    "but the witness has": _worse_witness,
    "claims largest-hole 3": lambda folder: _state(folder, value=3),
    "claims largest-hole None": lambda folder: _state(folder, value=None),
    "the witness is missing": lambda folder: (folder / "witness.txt").write_text(""),
    "breaks a constraint": lambda folder: (folder / "witness.txt").write_text("888,111\n"),
    "is not the formula": lambda folder: _state(folder, value=_worse_witness(folder)),
    "is not the formula of": lambda folder: _state(folder, objective="maximize largest-hole"),
    "does not accept": _worse_claim_with_its_own_formula,
}


@in_process
@pytest.mark.parametrize("fault", FORGERIES)
def test_a_changed_certificate_fails(certified, tmp_path, fault):
    folder = shutil.copytree(certified, tmp_path / "forged")
    FORGERIES[fault](folder)
    result = lacesat.check_certificate(folder)
    assert not result.passed and result.value is None and fault in result.faults[0]


@in_process
def test_a_certificate_that_there_is_no_ground(tmp_path):
    assert not list(lacesat.find("2x2", maximize="pairs", holes="5", proof=tmp_path))
    result = lacesat.check_certificate(tmp_path)
    assert result.passed and (result.count, result.value) == (0, None)


@in_process
def test_a_certificate_replaces_nothing_else(certified, tmp_path):
    (tmp_path / "mine.txt").write_text("mine")
    for proof, message in [
        (tmp_path, "no certificate"),
        (tmp_path / "mine.txt", "is a file"),
        (tmp_path / "mine.txt" / "proof", "mine.txt is a file"),
        (certified, "is the certificate of 2x3, symmetry p1, minimize largest-hole, not of"),
    ]:
        with pytest.raises(InputError, match=message):
            lacesat.find("2x3", maximize="pairs", symmetry="p1", proof=proof)
    with pytest.raises(InputError, match="is the certificate of"):
        lacesat.certify("2x3", certified, symmetry="p1")


@in_process
def test_the_stored_certificate_of_an_optimum_passes(stored):
    result = lacesat.check_certificate(stored("certificate-v2"))
    assert result.passed and (result.objective, result.value) == ("minimize vertices", 2)
