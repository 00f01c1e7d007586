"""The table of constraints drives every engine, the command line and the stored files."""

import functools
import json

import pytest
from conftest import grounds, in_process, long

import lacesat
from lacesat import Arc, InputError
from lacesat.search.engines.table import ENGINES
from lacesat.search.problem.constraints import CONSTRAINTS
from lacesat.search.problem.constraints.constraint import Constraint
from lacesat.search.problem.problem import Problem

PERIOD = "2x4"
LISTERS = [name for name, entry in ENGINES.items() if entry.lists]
EXAMPLES = {
    "symmetry": "p2",
    "primitive": True,
    "vertices": "..5",
    "pairs": 4,
    "holes": "3,4,5",
    "has_holes": "3,6",
    "matching": "5?",
    "clauses": [[Arc(0, 0, 2, 0)], [~Arc(1, 0, 1, 1)]],
    "like": "links1:3,2,1,0",
}
"""A value for each constraint. One that is missing here fails the tests below."""


def canonical(found):
    return sorted(map(canonical_text, found))


@functools.cache
def canonical_text(ground):
    return str(ground.canonical())


@functools.cache
def accepted(name):
    """Return the grounds that pass the predicate of a constraint's example."""
    problem = Problem.of(PERIOD, **{name: EXAMPLES[name]})
    return [ground for ground in grounds(PERIOD) if problem.accepts(ground, [name])]


@pytest.mark.parametrize("name", CONSTRAINTS)
@pytest.mark.parametrize("engine", [e if e in ("sat", "transfer") else long(e) for e in ENGINES])
def test_every_engine_agrees_with_every_predicate_or_refuses(engine, name):
    given, wanted = {name: EXAMPLES[name]}, accepted(name)
    assert 0 < len(wanted) < len(grounds(PERIOD))
    if ENGINES[engine].lists:
        found = lacesat.enumerate_grounds(PERIOD, engine=engine, **given)
        assert canonical(found) == canonical(wanted)
    elif name in ENGINES[engine].enforces:
        assert lacesat.count(PERIOD, engine=engine, **given) == len(wanted)
    else:
        with pytest.raises(InputError, match=f"cannot honour {name}"):
            lacesat.count(PERIOD, engine=engine, **given)


@pytest.mark.parametrize("name", CONSTRAINTS)
def test_every_constraint_survives_a_manifest(name):
    problem = Problem.of(PERIOD, **{name: EXAMPLES[name]})
    assert Problem.from_json(json.loads(json.dumps(problem.to_json()))) == problem
    assert problem.constraints == [name] and name in str(problem)


def has_arcs(ground, number):
    return len(ground.arcs) == number


@pytest.fixture(params=[None, "lacesat.search.encoding.constraints.isometries:primitive"])
def arcs(request, monkeypatch):
    """A new constraint: with only a predicate, or with an encoder too that is not exact."""
    entry = Constraint(
        help="arcs",
        parse=lambda given, space: given,
        holds=lambda ground, n: has_arcs(ground, n) and lacesat.describe(ground).primitive,
        encoder=request.param,
    )
    monkeypatch.setitem(CONSTRAINTS, "arcs", entry)
    return canonical(ground for ground in grounds("2x3") if entry.holds(ground, 8))


@pytest.mark.parametrize("engine", LISTERS)
def test_a_predicate_is_enough_for_every_engine_that_lists(arcs, engine):
    assert 0 < len(arcs) < 31
    assert canonical(lacesat.enumerate_grounds("2x3", engine=engine, arcs=8)) == arcs


def test_a_new_constraint_is_stored_and_exported_and_never_ignored(arcs, tmp_path):
    assert lacesat.count("2x3", arcs=8, out=tmp_path) == len(arcs)
    assert lacesat.status(tmp_path).run == "2x3, arcs 8"
    with pytest.raises(InputError, match="holds another run"):
        lacesat.count("2x3", arcs=10, out=tmp_path)
    assert "left to filter: keep models with exactly the wanted arcs" in lacesat.cnf("2x3", arcs=8)
    with pytest.raises(InputError, match="cannot honour arcs"):
        lacesat.count("2x3", arcs=8, engine="transfer")


@pytest.mark.long
@in_process
def test_like_takes_text_in_every_function(tmp_path):
    wanted = lacesat.count("2x2", like="torchon")
    assert lacesat.certify("2x2", tmp_path, like="torchon").count == wanted > 0
    assert lacesat.crosscheck("2x2", like="torchon").counts["backtrack"] == wanted
    assert lacesat.compare("2x2", like="torchon").trials[0].count == wanted
