"""The formula: each family of clauses, its variants, recipes, a user's clauses and DIMACS."""

import functools
import subprocess
import sys

import pytest
from conftest import grounds, long
from pysat.solvers import Solver

import lacesat
from lacesat import Arc, Ground, InputError
from lacesat.model.equivalence import equivalences
from lacesat.model.ground import image
from lacesat.search.encoding import recipe
from lacesat.search.encoding.build import build
from lacesat.search.encoding.families import horizontal
from lacesat.search.problem.problem import Problem


def models(formula):
    with Solver(name="minisat22", bootstrap_with=formula.clauses) as solver:
        while solver.solve():
            arcs = solver.get_model()[: len(formula.torus.arcs)]
            yield arcs
            solver.add_clause([-literal for literal in arcs])


def ground_of(formula, model):
    return Ground(formula.period, frozenset(a for a, v in zip(formula.torus.arcs, model) if v > 0))


def answer(formula):
    return "s SATISFIABLE\n" + "".join(f"v {' '.join(map(str, m))}\nv 0\n" for m in models(formula))


@pytest.mark.parametrize(
    "family, broken",
    [
        ("degree", "2-regular"),
        ("crossing", "non-crossing"),
        ("conservation", "conserved"),
        ("connectivity", "connected"),
    ],
)
def test_each_family_bites(family, broken):
    formula = build(Problem.of("2x2"), lacesat.load_recipe(), without=[family])
    verdicts = (lacesat.verify(ground_of(formula, model)) for model in models(formula))
    assert any(fault.property == broken for verdict in verdicts for fault in verdict.faults)


def test_symmetry_breaking_bites():
    textbook = lacesat.load_recipe("textbook")
    assert len(list(models(build(Problem.of("2x2"), textbook)))) == 12
    assert len(list(models(build(Problem.of("2x2"), textbook, without=["symmetry"])))) == 58


@pytest.mark.parametrize("period", ["1x1", "2x3", "5x5"])
def test_the_rule_on_horizontal_steps_is_implied(period):
    without = ["horizontal", "conservation", "connectivity"]
    formula = build(Problem.of(period), lacesat.load_recipe(), without=without)
    rule = lacesat.Formula(formula.torus)
    horizontal.on(rule)
    assert rule.clauses
    with Solver(name="minisat22", bootstrap_with=formula.clauses) as solver:
        assert not any(solver.solve([-literal for literal in clause]) for clause in rule.clauses)


@pytest.mark.parametrize(
    "key, variant",
    [(key, variant) for key, variants in recipe.FAMILIES.items() for variant in variants]
    + [("search", "single"), ("blocking", "all-arcs"), ("start", "cold")],
)
@pytest.mark.parametrize("periods", [["1x2", "2x1"], long(["2x3"])], ids="+".join)
def test_every_variant(key, variant, periods):
    changed = lacesat.load_recipe(**{key: variant})
    for period in periods:
        assert set(lacesat.enumerate_grounds(period, encoding=changed)) == set(grounds(period))


def test_shipped_recipes_really_differ():
    choices = [tuple(r.choices().values()) for r in lacesat.recipes()]
    assert len(set(choices)) == len(choices) >= 8


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_recipe_saved_on_windows(tmp_path, encoding):
    path = tmp_path / "mine.toml"
    path.write_bytes('# é\r\nconservation = "lazy"\r\n'.encode(encoding))
    assert lacesat.load_recipe(path).conservation == "lazy"


@pytest.mark.parametrize(
    "text, message",
    [
        ('degre = "direct"', "unknown key 'degre'.*degree, crossing"),
        ('degree = "drect"', "unknown degree variant 'drect'.*direct, seqcounter"),
        ("degree = 3", "unknown degree variant 3"),
        ("[degree]\nx = 1", "unknown degree variant"),
        ("degree = ", "line 1.*write the value whole"),
        ("version = 2", "format version 2"),
        ("", "is empty"),
    ],
)
def test_a_bad_recipe(tmp_path, text, message):
    (tmp_path / "bad.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        lacesat.load_recipe(tmp_path / "bad.toml")


@functools.cache
def images(period):
    """Map each ground to the arcs of its image under each equivalence."""
    group = list(equivalences(lacesat.Period.parse(period)))
    return {ground: [image(ground, move).arcs for move in group] for ground in grounds(period)}


def somewhere(period, test):
    """The grounds of which some image passes the test."""
    return {ground for ground, moved in images(period).items() if any(map(test, moved))}


@pytest.mark.parametrize(
    "options",
    [
        {},
        long({"encoding": "textbook"}),
        long({"encoding": "filter"}),
        long({"engine": "propagate"}),
    ],
)
def test_lopsided_clauses_lose_no_ground(options):
    a, b, c = Arc(1, 2, 2, 0), Arc(0, 0, 1, 1), Arc(2, 1, 0, 1)
    found = list(lacesat.enumerate_grounds("3x3", clauses=[[a], [~b, c], [~c]], **options))
    assert all(a in ground.arcs and b not in ground.arcs for ground in found)
    wanted = somewhere("3x3", lambda arcs: a in arcs and b not in arcs and c not in arcs)
    assert sorted(str(ground.canonical()) for ground in found) == sorted(map(str, wanted))
    assert len(wanted) > sum(a in ground.arcs for ground in grounds("3x3"))


@pytest.mark.long
def test_a_lopsided_variant_loses_no_ground_and_reaches_the_workers(monkeypatch):
    monkeypatch.setitem(recipe.FAMILIES, "horizontal", dict(recipe.FAMILIES["horizontal"]))
    lacesat.register_variant("horizontal", "mine", lambda f: f.add([f.arc(3, 1, -2, 0)]))
    mine = lacesat.load_recipe(horizontal="mine")
    wanted = somewhere("2x5", lambda arcs: Arc(3, 1, -2, 0) in arcs)
    assert set(lacesat.enumerate_grounds("2x5", encoding=mine, jobs=2)) == wanted


@pytest.mark.parametrize("period, count", [("3x3", 274), long("3x4", 3527)])
def test_clingo_counts_the_textbook_formula(period, count):
    command = [sys.executable, "-m", "clingo", "--mode=clasp", "-n0", "-q"]
    formula = lacesat.cnf(period, encoding="textbook")
    said = subprocess.run(command, input=formula, capture_output=True, text=True).stdout
    assert f"Models : {count} " in " ".join(said.split())
    assert "c p show 1 2 3 " in formula
    assert "c arc 1 0 0 -2 0\n" in formula
    assert "left to filter" not in formula


@pytest.mark.parametrize(
    "text, message",
    [("v 1 2", "cut short"), ("v 1 x 0", "line 1: 'x'"), ("v 1 -1 0", "both"), ("hi", "no `v`")],
)
def test_a_bad_answer(tmp_path, cli, text, message):
    (tmp_path / "out").write_text(text)
    code, _, err = cli("decode", "2x2", tmp_path / "out")
    assert code == 2
    assert message in err
